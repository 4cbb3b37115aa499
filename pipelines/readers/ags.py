"""AGS4 and AGS3: a table for each group of tests. The tests of a sample join on its key."""

from typing import cast

import polars as pl

from ...schema.errors import NotLabDataError
from ...schema.fields import FIELDS
from ...schema.options import Reading
from ...schema.units import FACTORS
from ...schema.vocabulary import cell_texts
from ..layouts.content import Content
from ..layouts.grid import in_chunks
from ..layouts.layout import BROKEN, ROW, Column, Layout
from ..layouts.table import Table
from .ags_groups import Group, split_groups
from .ags_groups import edition as edition
from .ags_keys import MOST_SPECIMEN_GAP_M, complete_keys, part_distant_specimens, sample_id
from .ags_site import Site, ground_tables, read_site
from .exchange import WHY_NOT_NATURAL, with_markers

_CURVE = {"SIZE": "size_mm", "PERP": "passing_pct"}
_LIMITS = {"LL": "liquid_limit", "PL": "plastic_limit", "PI": "plasticity_index"}
_FRACTIONS = {"GRAV": "gravel_pct", "SAND": "sand_pct", "SILT": "silt_pct", "CLAY": "clay_pct", "FINE": "fines_pct"}
# For each group, the field of each heading after the group's name.
TESTS = {
    "GRAT": _CURVE,
    "GRAD": _CURVE,
    "GRAG": _FRACTIONS | {"VCRE": "cobbles_pct"},
    "LLPL": _LIMITS,
    "CLSS": _LIMITS | {"NMC": "water_content_pct", "PD": "specific_gravity", "SLIM": "shrinkage_limit"},
    "LNMC": {"MC": "water_content_pct"},
    "LPDN": {"PDEN": "specific_gravity"},
    "LSLT": {"SLIM": "shrinkage_limit"},
}
_METHODS = {"WS": "sieve", "DS": "sieve", "HY": "hydrometer", "PP": "hydrometer"}
_ZERO_IS_BLANK = ("specific_gravity", "shrinkage_limit", "size_mm")
_PASSING_425 = "passing_0.425mm"


def _number(group: Group, suffix: str, reading: Reading) -> pl.Expr:
    text = group.text(f"{group.name}_{suffix}")
    return pl.when(~text.is_in(list(reading.missing))).then(text.cast(pl.Float64, strict=False))


def _samples_with(groups: list[Group], names: tuple[str, ...], reading: Reading) -> pl.Series:
    """The samples that have a point of a curve, or a fraction, in the groups of these names."""
    found = [pl.Series(dtype=pl.String)]
    for group in (group for group in groups if group.name in names):
        if TESTS[group.name] is _CURVE:
            has_value = (_number(group, "SIZE", reading) > 0) & (_number(group, "PERP", reading) >= 0)
        else:
            has_value = pl.any_horizontal(_number(group, suffix, reading) > 0 for suffix in _FRACTIONS)
        found.append(group.select(sample_id=sample_id(group), has_value=has_value).filter("has_value")["sample_id"])
    return pl.concat(found).unique()


def _why_set_aside(group: Group, reading: Reading) -> pl.Expr:
    """A stabiliser's amount of 0 marks the untreated specimen of a trial."""

    def stated(suffix: str) -> pl.Expr:
        text = group.text(f"{group.name}_{suffix}").str.to_lowercase()
        return pl.when(~text.is_in([*cell_texts("no_value"), *cell_texts("untreated"), *reading.missing])).then(text)

    has_amount = ~stated("STAB").str.contains(r"^0*\.?0+ ?%?$")
    is_treated = pl.coalesce(has_amount, stated("STYP").is_not_null())
    return (
        pl.when(is_treated)
        .then(pl.lit(f"The specimen was treated with a stabiliser ({group.name}_STAB), so its results are not used."))
        .when(group.text(f"{group.name}_ISNT").str.to_lowercase().is_in(cell_texts("no")))
        .then(pl.lit(f"The water content is not the natural one ({group.name}_ISNT), so it is not used."))
    )


def _derived(group: Group, graded: pl.Series, reading: Reading) -> dict[str, pl.Expr]:
    """The columns that are worked out from the group's own."""
    if TESTS[group.name] is _CURVE:
        method = group.text(f"{group.name}_TYPE").replace_strict(_METHODS, default=None, return_dtype=pl.String)
        return {"grading_method": method}
    columns = {WHY_NOT_NATURAL: _why_set_aside(group, reading)}
    if (heading := f"{group.name}_425") in group.headings:
        # Beside a grading it often disagrees. A word in its place, such as `N/R`, should not spoil the limits.
        is_used = ~sample_id(group).is_in(graded.implode()) & _number(group, "425", reading).is_not_null()
        columns[_PASSING_425] = pl.when(is_used).then(group.text(heading))
    return columns


def _column(name: str, field: str | None, unit: str | None) -> Column:
    if name == _PASSING_425:
        return Column(name, "passing_pct", 0.425, missing=("0",))
    if field == "sampled_on":
        # AGS3 writes dd/mm/yyyy.
        return Column(name, field, unit="dmy")
    is_known_unit = field and unit in FACTORS[FIELDS[field].unit]
    return Column(name, field, unit=unit if is_known_unit else None, missing=("0",) if field in _ZERO_IS_BLANK else ())


def _table(group: Group, rows: pl.DataFrame, site: Site, graded: pl.Series, reading: Reading) -> Table:
    fields = {f"{group.name}_{suffix}": name for suffix, name in TESTS[group.name].items()}
    fields |= {} if group.own_depths else {"SAMP_TOP": "depth_m"}
    frame = site.add_to(rows.with_columns(**_derived(group, graded, reading)), group)
    added = [name for name in frame.columns if name not in rows.columns]
    frame = frame.drop(name for name in added if not frame[name].count())
    fields |= {name: name for name in added if name in FIELDS}
    columns = tuple(
        with_markers(_column(name, fields.get(name), site.units.get(name) or group.unit(name)), reading)
        for name in frame.drop(ROW, BROKEN).columns
    )
    layout = Layout(
        columns,
        kind="curve" if TESTS[group.name] is _CURVE else "samples",
        sheet=group.name,
        decimal=".",
        fractions="iso" if group.name == "GRAG" else None,
        is_exchange=True,
    )
    return Table(layout, in_chunks(frame))


def _holds_tests(group: Group) -> bool:
    has_headings = [f"{group.name}_{suffix}" in group.headings for suffix in TESTS.get(group.name, ())]
    return all(has_headings) if TESTS.get(group.name) is _CURVE else any(has_headings)


def read_ags(text: str, version: int, reading: Reading) -> Content:
    """A sample's grading is its curve, or else its GRAG fractions, or else the percent passing 0.425 mm."""
    all_groups, lines = split_groups(text, version)
    groups = [group for group in all_groups if group.headings and group.rows]
    tests = list(filter(_holds_tests, groups))
    complete_keys([*tests, *(group for group in groups if group.name == "SAMP")])
    parted = part_distant_specimens(tests)
    site = read_site(groups, reading)
    if parted:
        site.notes.append(
            f"Specimens of one sample that lie over {MOST_SPECIMEN_GAP_M} m apart (SPEC_DPTH) are samples of their own."
        )
    with_curve, with_fractions = (_samples_with(tests, names, reading) for names in (("GRAT", "GRAD"), ("GRAG",)))
    content, landed = Content(f"AGS{version}"), set[int]()
    for group in tests:
        rows = group.frame()
        if group.name == "GRAG":
            is_needed = sample_id(group).is_in(with_fractions.implode()) | pl.col(BROKEN).is_not_null()
            rows = rows.filter(is_needed, ~sample_id(group).is_in(with_curve.implode()))
        if not rows.is_empty():
            content.tables.append(_table(group, rows, site, pl.concat([with_curve, with_fractions]), reading))
            landed.update(rows[ROW])
    content.tables += ground_tables(groups, site, reading)
    if all(column.field in ("project", "location_id") for table in content.tables for column in table.layout.columns):
        raise NotLabDataError(
            f"it is an AGS{version} file with no positions, no logs and none of the groups {', '.join(TESTS)}."
        )
    for note in site.notes:
        content.tables[0].note(note)
    content.problems = [
        f"group {group.name}: a curve needs the headings {group.name}_SIZE and {group.name}_PERP. Add what is missing."
        for group in groups
        if TESTS.get(group.name) is _CURVE and not _holds_tests(group)
    ]
    names = {row: group.name for group in all_groups for row in group.rows}
    # A line with no tag lands as a broken row without its cells, so it is kept here too.
    content.rest = [
        (names.get(row), row, cast("list[str | None]", cells))
        for row, cells in lines.items()
        if row not in landed or (version == 4 and cells[0] != "DATA")
    ]
    return content
