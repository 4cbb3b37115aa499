"""AGS4 and AGS3: a table for each group of tests. The tests of a sample join on its key."""

from collections.abc import Callable

import polars as pl

from ...schema.errors import NotLabDataError
from ...schema.fields import FIELDS
from ...schema.options import ReadOptions
from ...schema.units import FACTORS
from ...schema.vocabulary import cell_texts
from ..layouts.content import Content
from ..layouts.grid import check_cells, in_chunks
from ..layouts.layout import BROKEN, ROW, Column, Layout
from ..layouts.table import Table, unique_names
from .ags_groups import NO_TEXT, Group, Rows, cell_at, split_groups
from .ags_keys import KEY_HEADINGS, MOST_SPECIMEN_GAP_M, with_sample_ids, with_sample_keys
from .ags_site import DESCRIPTION_HEADINGS, FROM_OTHER_GROUPS, SITE_GROUPS, Site, ground_tables, read_site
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


def _number(rows: Rows, suffix: str, options: ReadOptions) -> pl.Expr:
    text = rows.text(f"{{}}_{suffix}")
    return (text.replace(list(options.missing), None) if options.missing else text).cast(pl.Float64, strict=False)


def _with_gradings(tests: Rows, options: ReadOptions) -> Rows:
    """Adds `has_curve` and `has_fractions`, which say what the row's sample has in any group."""

    def in_any_row(has_value: Callable[[Rows], pl.Expr], *names: str) -> pl.Expr:
        rows = tests.of(group for group in tests.groups if group.name in names)
        if not rows.groups:
            return pl.lit(False)
        graded = rows.frame.select(pl.col("sample_id").filter(pl.col(BROKEN).is_null(), has_value(rows)).unique())
        return pl.col("sample_id").is_in(graded.to_series().implode())

    def has_point(rows: Rows) -> pl.Expr:
        return (_number(rows, "SIZE", options) > 0) & (_number(rows, "PERP", options) >= 0)

    def has_fraction(rows: Rows) -> pl.Expr:
        return pl.any_horizontal(_number(rows, suffix, options) > 0 for suffix in _FRACTIONS)

    frame = tests.frame.with_columns(
        has_curve=in_any_row(has_point, "GRAT", "GRAD"), has_fractions=in_any_row(has_fraction, "GRAG")
    )
    return Rows(tests.groups, frame)


def _why_set_aside(rows: Rows, group: Group, options: ReadOptions) -> pl.Expr:
    """The reason why a row's results are not those of the natural soil. Null where they are."""

    def stated(suffix: str) -> pl.Expr:
        text = rows.text(f"{{}}_{suffix}").str.to_lowercase()
        return pl.when(~text.is_in([*cell_texts("no_value"), *cell_texts("untreated"), *options.missing])).then(text)

    if group.place("{}_STAB", "{}_STYP", "{}_ISNT") is None:
        return NO_TEXT
    # A stabiliser's amount of 0 marks the untreated specimen of a trial.
    has_amount = ~stated("STAB").str.contains(r"^0*\.?0+ ?%?$")
    is_treated = pl.coalesce(has_amount, stated("STYP").is_not_null())
    return (
        pl.when(is_treated)
        .then(pl.lit(f"The specimen was treated with a stabiliser ({group.name}_STAB), so its results are not used."))
        .when(rows.text("{}_ISNT").str.to_lowercase().is_in(cell_texts("no")))
        .then(pl.lit(f"The water content is not the natural one ({group.name}_ISNT), so it is not used."))
    )


def _derived(rows: Rows, group: Group, options: ReadOptions) -> dict[str, pl.Expr]:
    """The columns that are worked out from the group's own."""
    if TESTS[group.name] is _CURVE:
        return {"grading_method": rows.text("{}_TYPE").replace_strict(_METHODS, default=None, return_dtype=pl.String)}
    columns = {WHY_NOT_NATURAL: _why_set_aside(rows, group, options)}
    if group.place("{}_425") is not None:
        # Beside a grading this value often disagrees. A word in its place, such as `N/R`, must not void the limits.
        is_used = ~(pl.col("has_curve") | pl.col("has_fractions")) & _number(rows, "425", options).is_not_null()
        columns[_PASSING_425] = pl.when(is_used).then(rows.text("{}_425"))
    return columns


def _column(name: str, field: str | None, unit: str | None) -> Column:
    if name == _PASSING_425:
        return Column(name, "passing_pct", 0.425, missing=("0",))
    if field == "sampled_on":
        # AGS3 writes dd/mm/yyyy.
        return Column(name, field, unit="dmy")
    is_known_unit = field and unit in FACTORS[FIELDS[field].unit]
    return Column(name, field, unit=unit if is_known_unit else None, missing=("0",) if field in _ZERO_IS_BLANK else ())


def _table(rows: Rows, site: Site, options: ReadOptions) -> Table:
    """The table of one group of tests: its own cells, then the columns that are worked out or looked up."""
    (group,) = rows.groups
    own = (
        (pl.col(name) if name in KEY_HEADINGS else cell_at(place)).alias(name)
        for place, name in enumerate(unique_names(group.headings))
    )
    derived = _derived(rows, group, options)
    has_own_depths = rows.frame["own_depth_m"].count() > 0
    looked_up = [name for name in FROM_OTHER_GROUPS if name != "depth_m" or has_own_depths]
    blanks_as_null = [pl.col("cells").list.eval(pl.element().replace("", None)), pl.col(KEY_HEADINGS).replace("", None)]
    frame = rows.frame.with_columns(*blanks_as_null, **derived).select(*own, BROKEN, ROW, *derived, *looked_up)
    check_cells(frame)
    added = [name for name in (*derived, *looked_up) if frame[name].count()]
    frame = frame[[*frame.columns[: frame.get_column_index(ROW) + 1], *added]]
    fields = {f"{group.name}_{suffix}": name for suffix, name in TESTS[group.name].items()}
    fields |= {} if has_own_depths else {"SAMP_TOP": "depth_m"}
    fields |= {name: name for name in added if name in FIELDS}
    columns = tuple(
        with_markers(_column(name, fields.get(name), site.units.get(name) or group.unit(name)), options)
        for name in frame.columns
        if name not in (ROW, BROKEN)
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


def _is_about_samples(group: Group) -> bool:
    return _holds_tests(group) or group.name == "SAMP" or group.place(*DESCRIPTION_HEADINGS) is not None


def _rows_of_tests(rows: Rows, site: Site, options: ReadOptions) -> list[Rows]:
    """The rows to use from each group of tests. A sample's curve takes the place of its GRAG fractions."""
    groups = list(filter(_holds_tests, rows.groups))
    if not groups:
        return []
    keyed = with_sample_ids(with_sample_keys(rows.of(filter(_is_about_samples, rows.groups)), groups), groups)
    if keyed.frame["own_depth_m"].count():
        site.notes.append(
            f"Specimens of one sample that lie over {MOST_SPECIMEN_GAP_M} m apart (SPEC_DPTH) are samples of their own."
        )
    tests = _with_gradings(site.described(keyed.of(groups), keyed), options)
    is_needed = (pl.col("has_fractions") | pl.col(BROKEN).is_not_null()) & ~pl.col("has_curve")
    by_group = (tests.of([group]) for group in groups)
    used = (Rows(own.groups, own.frame.filter(is_needed)) if own.groups[0].name == "GRAG" else own for own in by_group)
    return [own for own in used if own.frame.height]


def read_ags(text: str, version: int, options: ReadOptions) -> Content:
    """Reads the tests, locations and strata of an AGS file, and keeps its other records as they are."""
    file = split_groups(text, version)
    rows = file.rows([g for g in file.groups if g.name in ("PROJ", "GEOL", *SITE_GROUPS) or _is_about_samples(g)])
    site = read_site(rows, options)
    tests = _rows_of_tests(rows, site, options)
    tables = [*(_table(own, site, options) for own in tests), *ground_tables(rows, site, options)]
    if all(column.field in ("project", "location_id") for table in tables for column in table.layout.columns):
        raise NotLabDataError(
            f"it is an AGS{version} file with no positions, no logs and none of the groups {', '.join(TESTS)}."
        )
    for note in site.notes:
        tables[0].note(note)
    problems = [
        f"group {group.name}: a curve needs the headings {group.name}_SIZE and {group.name}_PERP. Add what is missing."
        for group in file.groups
        if TESTS.get(group.name) is _CURVE and not _holds_tests(group)
    ]
    landed = pl.concat([pl.Series(dtype=pl.Int64), *(own.frame[ROW] for own in tests)])
    return Content(f"AGS{version}", tables, problems=problems, rest_frame=file.other_records(landed))
