"""The questions about a table that its values answer, where its headers leave them open."""

import re

import polars as pl

from ... import sql
from ...schema.errors import Choice
from ...schema.fields import FIELDS, FRACTIONS, GRADING_FIELDS, LIMITS
from ...schema.results import SYSTEMS
from ...schema.units import FACTORS, FRACTION_CUTS
from ...schema.vocabulary import pattern
from .cells import as_text, read_text, shown_marks
from .column_names import ANY_CLASS, ANY_GRADING, Header, Match, key, unit_of
from .draft import PROBE_ROWS, Draft, most, option
from .layout import Column
from .mapping import IGNORE
from .sieve_names import FINES_SIEVES


def unit_in_header(header: Header, field: str) -> str | None:
    """The unit of a mapped column, such as `Tiefe (ft)`."""
    units = (unit_of(text) for part in header.parts for text in (part, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", part)))
    known = FACTORS[FIELDS[field].unit] if FIELDS[field].kind == "number" else {}
    return next((unit for unit in units if unit in known), None)


def find_decimal_mark(draft: Draft) -> None:
    """The one mark that the table's numbers show to be decimal."""
    numeric = [name for name, field in FIELDS.items() if field.kind == "number"]
    columns = [column for column in draft.of(*numeric, ANY_GRADING) if draft.head[column.name].dtype == pl.String]
    texts = pl.concat([pl.Series(dtype=pl.String), *map(draft.texts, columns)])
    marks = shown_marks(texts)
    draft.decimal = marks if len(marks) == 1 else None


def check_samples_are_named(draft: Draft) -> None:
    """Readings with no id are one sample's, unless another column looks as if it tells samples apart."""
    if draft.kind == "samples" or draft.of("sample_id", "location_id", "depth_m"):
        return
    for name, column in draft.columns.items():
        texts = draft.texts(column)
        if column.field is None and name not in draft.stated and 1 < texts.n_unique() <= texts.len() / 2:
            draft.ask(
                name,
                f"no column names the samples of these {draft.kind} readings.",
                Choice({name: "sample_id"}, f"if {name!r} does"),
                Choice({name: IGNORE}, "if it does not"),
            )


def assign_class(draft: Draft, column: Column, is_texture: bool) -> None:
    """A column headed only `class` goes to the system that most of its values belong to."""
    written = read_text(as_text(draft.head[column.name]), column).drop_nulls().alias("recorded").value_counts(sort=True)
    with sql.open_database() as database:
        database.register("written", written.head(PROBE_ROWS).to_arrow())
        counts = dict(database.execute(sql.script("reports/system_of")).fetchall())
    # `Clay` and `Sand` are anybody's words. Only loam is USDA's own.
    if not is_texture and not written["recorded"].str.contains(f"(?i){pattern('loam')}").any():
        counts["usda"] = 0
    free = [
        system
        for system in ("uscs", "is1498", "aashto", "usda")
        if counts.get(system, 0) == max(counts.values(), default=0)
    ]
    free = [system for system in free if not draft.of(f"recorded_{system}")]
    if not free or counts.get(free[0], 0) <= written["count"].sum() / 2:
        draft.release(column, "Its values are not the classes of a system that has no column yet")
        return
    draft.change(column, field=f"recorded_{free[0]}")
    other = f" If it is {SYSTEMS[free[1]]}, give {option(column.name, f'recorded_{free[1]}')}." if len(free) > 1 else ""
    draft.assume(f"By its values, {column.name!r} is read as the recorded {SYSTEMS[free[0]]} class.{other}")


def assign_classes(draft: Draft) -> None:
    for column in draft.of(ANY_CLASS):
        assign_class(draft, column, is_texture=bool(re.search(pattern("texture"), key(column.name))))


def check_coefficients(draft: Draft) -> None:
    """`Cu` is often a strength and `Cc` a compression index, so the values must show them to be the coefficients."""
    doubtful = [c for c in draft.of("cu", "cc") if c.name not in draft.stated and c.name != c.field and len(c.name) < 8]
    if not doubtful:
        return
    unknown = pl.repeat(None, min(draft.head.height, PROBE_ROWS), dtype=pl.Float64, eager=True)

    def values(field: str) -> pl.Series:
        return next((draft.numbers(column) for column in draft.of(field)), unknown)

    finest = [column for column in draft.of("passing_pct") if column.size_mm in FINES_SIEVES]
    fines = (
        draft.numbers(finest[0]) if finest else values("fines_pct").fill_null(values("silt_pct") + values("clay_pct"))
    )
    cu, cc, d10, d30, d60 = map(values, ("cu", "cc", "d10_mm", "d30_mm", "d60_mm"))
    derived = {"cu": d60 / d10, "cc": d30 * d30 / (d10 * d60)}
    are_a_pair = most((cc <= cu) & (cc * cu >= 1) & (cc >= 0.6))
    for column in doubtful:
        field = column.field or ""
        given = values(field)
        agrees, its_fines = (given / derived[field]).is_between(0.75, 1.33), fines.filter(given.is_not_null())
        is_plausible = most(its_fines <= 12) or (are_a_pair and not most(its_fines > 50))
        if (most(agrees) if agrees.count() else is_plausible) or not given.count():
            continue
        advice = f"If it is the {FIELDS[field].description.split(',')[0].lower()}, give {option(column.name, field)}"
        draft.release(column, advice)
        draft.assume(f"{column.name!r} may be a strength or a compression index, and is not used. {advice}.")


def _schemes_in_headers(draft: Draft, matches: dict[str, Match]) -> list[str]:
    """The schemes that fit the sizes in the headers. Fractions that fit none together are set aside."""
    cut_at_2mm = [c for c in draft.of("gravel_pct") if "astm" not in matches[c.name].schemes]
    fine_earth = draft.of("sand_pct", "silt_pct", "clay_pct")
    if cut_at_2mm and len(fine_earth) == 3 and not draft.of("fines_pct"):
        total = pl.select(pl.sum_horizontal(map(draft.numbers, fine_earth))).to_series()
        if most(total.filter(draft.numbers(cut_at_2mm[0]) > 2).is_between(98, 102)):
            draft.release(cut_at_2mm[0], "Sand, silt and clay sum to 100 without it")
    schemes = [name for name in FRACTION_CUTS if all(name in matches[c.name].schemes for c in draft.of(*FRACTIONS))]
    if not schemes or (len(schemes) == 2 and draft.of(*GRADING_FIELDS)):
        for column in draft.of(*FRACTIONS):
            if "astm" not in matches[column.name].schemes or column.field == "sand_pct":
                draft.release(column, "The fractions are not all cut at the sizes of one scheme")
        return ["astm"]
    return schemes


def settle_fraction_scheme(draft: Draft) -> None:
    matches, given = draft.matches, draft.reading.fractions
    if odd := [column for column in draft.of(*FRACTIONS) if not matches[column.name].schemes]:
        for column in (*odd, *(sand for sand in draft.of("sand_pct") if sand.name not in draft.stated)):
            draft.release(column, f"{odd[0].name!r} is cut at a size that no scheme has")
    schemes = [given] if given else _schemes_in_headers(draft, matches)
    fields = {column.field for column in draft.of(*FRACTIONS)}
    if given or not fields:
        draft.fractions = given if fields else None
        return
    is_fine_earth = "sand_pct" in fields and len(fields) > 1 and not fields & {"gravel_pct", "fines_pct"}
    has_limits = any(read_text(draft.texts(column), column).count() for column in draft.of(*LIMITS))
    if len(schemes) > 1 and is_fine_earth and has_limits and not draft.of(*GRADING_FIELDS):
        draft.ask(
            None,
            "it has sand, silt and clay beside the limits, and no gravel, fines or curve. They could be an engineer's "
            "fractions or a soil survey's shares of the part under 2 mm.",
            *(Choice(options={"fractions": name}) for name in schemes),
        )
        return
    scheme = schemes[0] if len(schemes) == 1 else "usda" if is_fine_earth else "astm"
    if scheme not in schemes:
        name = next(c.name for c in draft.of(*FRACTIONS) if scheme not in matches[c.name].schemes)
        choices = (Choice(options={"fractions": name}) for name in schemes)
        draft.ask(name, f"{name!r} does not say where the fines begin.", *choices)
    cuts = "{:g}, {:g} and {:g}".format(*FRACTION_CUTS[scheme])
    draft.assume(f"Fractions are read as {scheme}, cut at {cuts} mm. --fractions sets another scheme.")
    draft.fractions = scheme


def sql_type(raw: pl.Series, decimal: str | None) -> str | None:
    """What a column that is no field is kept as. Text stays text unless every cell is a plain number."""
    if raw.dtype == pl.String:
        text = read_text(raw, Column(raw.name)).drop_nulls().str.strip_suffix("%")
        if text.str.contains(r"^(0|-?[1-9]\d{0,14})$").all():
            return "BIGINT" if text.len() else "NULL"
        return (
            "DOUBLE"
            if text.str.contains(rf"^-?(0|[1-9]\d{{0,14}})([{decimal or '.'}]\d+)?([eE][+-]?\d{{1,2}})?$").all()
            else "VARCHAR"
        )
    if raw.dtype.is_nested() or raw.dtype in (pl.Binary, pl.Object, pl.Duration):
        return None
    if raw.dtype.is_numeric():
        return "BIGINT" if raw.dtype.is_integer() and raw.dtype not in (pl.UInt64, pl.Int128) else "DOUBLE"
    return {pl.Boolean: "BOOLEAN", pl.Date: "DATE", pl.Null: "NULL"}.get(type(raw.dtype), "VARCHAR")


def keep_extras(draft: Draft) -> None:
    """Other columns go into `samples`. From a table of readings, only those with one value for each sample do."""
    keys = draft.keys().fill_null(strategy="forward")
    for name, column in draft.columns.items():
        raw = draft.head[name]
        if column.field or (re.fullmatch(r"column \d+", name) and not as_text(raw).count()):
            continue
        if draft.kind != "samples":
            seen = pl.DataFrame([*keys, as_text(raw.head(PROBE_ROWS))]).drop_nulls(name).unique()
            if seen.is_empty() or seen.height > (seen.drop(name).n_unique() if keys.width else 1):
                continue
        is_label = raw.dtype == pl.String and re.search(rf"(?i)(\b|_){pattern('label')}\W*$", name)
        draft.change(column, kept_as="VARCHAR" if is_label else sql_type(raw.head(PROBE_ROWS), draft.decimal))
