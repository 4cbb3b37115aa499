"""Decides from a table's values what its headers leave open: the decimal mark, Cu and Cc, and the columns to keep."""

import re

import polars as pl

from ....schema.errors import Choice, map_option
from ....schema.fields import DESCRIPTIONS, FIELDS, ROW_FIELDS
from ....schema.vocabulary import pattern
from ..assignments import IGNORE
from ..headers.meanings import ANY_CLASS, ANY_GRADING, Match, is_absorbed_header
from ..headers.sieve_names import FINES_SIEVES
from ..layout import FROM_TITLE, Column
from ..reading_kinds import NUMBER_FIELDS, SAMPLE_KEYS
from ..values.cells import as_text, read_text, shown_marks
from .draft import PROBE_ROWS, Draft, most
from .terse_headers import terse_match

# `Cu` and `Cc (-)` may be other quantities. A longer header has words that say which it is.
_LONGEST_SYMBOL = 7
# The range of a given coefficient over the one from the D-values, within which the two agree.
_AGREEING_RATIOS = (0.75, 1.33)
# In percent fines. The coefficients classify soils up to the first, and are seldom given above the second.
_CLEAN_SOIL_FINES, _FINE_SOIL_FINES = 12, 50
# A compression index is usually under this, and a coefficient of curvature over it.
_LEAST_CURVATURE = 0.6


def find_decimal_mark(draft: Draft) -> None:
    """Sets `draft.decimal` if the table's numbers show exactly one decimal mark."""
    columns = [column for column in draft.of(*NUMBER_FIELDS, ANY_GRADING) if draft.head[column.name].dtype == pl.String]
    marks = shown_marks(*map(draft.texts, columns))
    draft.decimal = marks if len(marks) == 1 else None


def check_samples_are_named(draft: Draft) -> None:
    """Asks for the id column of readings that have none, if an unmatched column seems to tell samples apart."""
    if draft.kind == "samples" or draft.of(*SAMPLE_KEYS):
        return
    texts = {column.name: draft.texts(column) for column in draft.unmatched()}
    if names := [name for name, cells in texts.items() if 1 < cells.n_unique() <= cells.len() / 2]:
        draft.ask(
            names[0],
            f"no column names the samples of these {draft.kind} readings.",
            *(Choice({name: "sample_id"}, f"if {name!r} does") for name in names[:4]),
            Choice(dict.fromkeys(names, IGNORE), "if the file is one sample"),
        )


def check_coefficients(draft: Draft) -> None:
    """Releases `Cu` and `Cc` unless their values fit a grading. They are often a strength and a compression index."""
    doubtful = [
        c
        for c in draft.of("cu", "cc")
        if c.name not in draft.mapped and c.name != c.field and len(c.name) <= _LONGEST_SYMBOL
    ]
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
    are_a_pair = most((cc <= cu) & (cc * cu >= 1) & (cc >= _LEAST_CURVATURE))
    for column in doubtful:
        field = column.field or ""
        given = values(field)
        agrees, its_fines = (given / derived[field]).is_between(*_AGREEING_RATIOS), fines.filter(given.is_not_null())
        is_plausible = most(its_fines <= _CLEAN_SOIL_FINES) or (are_a_pair and not most(its_fines > _FINE_SOIL_FINES))
        if (most(agrees) if agrees.count() else is_plausible) or not given.count():
            continue
        advice = (
            f"If it is the {FIELDS[field].description.split(',')[0].lower()}, give {map_option(column.name, field)}"
        )
        draft.release(column, advice)
        draft.assume(f"{column.name!r} may be a strength or a compression index, and is not used. {advice}.")


def assign_depth_unit(draft: Draft) -> None:
    for column in draft.of("depth_m"):
        if column.unit or column.name in draft.exact or draft.texts(column).str.contains("[a-zA-Z']$").all():
            continue
        if draft.options.depth_unit:
            draft.change(column, unit=draft.options.depth_unit)
        else:
            draft.assume(f"{column.name!r} has no unit, and is read as metres. --depth-unit sets cm or ft.")


def _sql_type_of_text(text: pl.Series, decimal: str) -> str:
    if not text.count():
        return "NULL"
    if not text.str.contains(rf"^-?(0|[1-9]\d{{0,14}})([{decimal}]\d+)?([eE][+-]?\d{{1,2}})?%?$").all():
        return "VARCHAR"
    return "BIGINT" if text.str.contains(r"^(0|-?[1-9]\d{0,14})%?$").all() else "DOUBLE"


def sql_type(raw: pl.Series, decimal: str | None) -> str | None:
    """The SQL type that a column is kept as, or None if it cannot be. Text is numeric only if every cell is."""
    if raw.dtype == pl.String:
        return _sql_type_of_text(read_text(raw, Column(raw.name)), decimal or ".")
    if raw.dtype.is_nested() or raw.dtype in (pl.Binary, pl.Object, pl.Duration):
        return None
    if raw.dtype.is_numeric():
        return "BIGINT" if raw.dtype.is_integer() and raw.dtype not in (pl.UInt64, pl.Int128) else "DOUBLE"
    return {pl.Boolean: "BOOLEAN", pl.Date: "DATE", pl.Null: "NULL"}.get(type(raw.dtype), "VARCHAR")


def _is_absorbed(draft: Draft, column: Column) -> bool:
    """Whether a column goes into `samples` only as its field. `vocabulary/absorbed.toml` says which do, and why."""
    if column.field is None or column.name.endswith(FROM_TITLE):
        return column.field is not None
    is_of_these_sieves = bool(draft.sieve_columns) and column.field in ("total_mass_g", "washed")
    if draft.kind == "samples" and column.field in ROW_FIELDS["samples"] and not is_of_these_sieves:
        # The constant of a test in another table would otherwise be shown nowhere.
        return False
    match = draft.matches.get(column.name)
    return match is not None and match.is_absorbed and is_absorbed_header(column.field)


def has_one_value_for_each_sample(draft: Draft, column: Column) -> bool:
    seen = pl.DataFrame({"sample": draft.sample_numbers(), "value": draft.cells(column)}).drop_nulls().unique()
    return seen.height == seen["sample"].n_unique() > 0


def find_descriptions(draft: Draft) -> None:
    """Reads words under `Soil type` or `Material` that are no classes as a description, which may mention peat."""
    for column in draft.unmatched():
        match = draft.matches.get(column.name)
        is_named = terse_match(column.name, "description") or (match and match.field == ANY_CLASS)
        free = [field for field in DESCRIPTIONS if not draft.of(field)]
        if not is_named or not free or not most(draft.texts(column).str.contains(r"\p{L}{4}")):
            continue
        if draft.kind == "samples" or has_one_value_for_each_sample(draft, column):
            draft.claim(column.name, Match(free[0]))


def keep_extras(draft: Draft) -> None:
    """Marks the columns that keep their own names in `samples`. Among readings, each needs one value per sample."""
    for name, column in draft.columns.items():
        raw = draft.head[name]
        if _is_absorbed(draft, column) or (re.fullmatch(r"column \d+", name) and not as_text(raw).count()):
            continue
        if draft.kind != "samples" and not has_one_value_for_each_sample(draft, column):
            continue
        is_label = raw.dtype == pl.String and re.search(rf"(?i)(\b|_){pattern('label')}\W*$", name)
        draft.change(column, kept_as="VARCHAR" if is_label else sql_type(raw.head(PROBE_ROWS), draft.decimal))
