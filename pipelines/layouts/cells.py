"""Turns a raw column into values. A clean column is one cast; only the cells that fail it are looked at closely."""

from contextlib import suppress
from typing import NamedTuple

import polars as pl

from ...schema.fields import (
    FIELDS,
    FRACTIONS,
    KEYS,
    OVERSIZE,
    RETAINED_FIELDS,
    Field,
)
from ...schema.units import FACTORS
from ...schema.vocabulary import by_word, cell_texts, pattern
from .layout import Column, Layout
from .sieve_names import PAN, bare_number, named_size

TAKES_NON_PLASTIC = ("liquid_limit", "plastic_limit", "plasticity_index", "water_content_pct")
FAULT_SCHEMA = pl.Schema({"index": pl.UInt32, "code": pl.String, "message": pl.String})

# Under a sieve's percent passing, `Nil` may as well mean that nothing was retained.
_NIL_IS_ZERO = (*FRACTIONS, *OVERSIZE, *RETAINED_FIELDS, "plasticity_index", "free_swell_pct")
_NAN = float("nan")
_SENTINELS = [-999.0, -9999.0]


def _in_any_case(texts: list[str]) -> list[str]:
    return sorted({spell(text) for text in texts for spell in (str.lower, str.upper, str.title)})


_DITTOS = _in_any_case(cell_texts("ditto"))
_MARKERS = [*_in_any_case(cell_texts("no_value")), "NaN"]
# `ND` and `NT` mean that a test was not done, but may well name a pit.
_KEY_MARKERS = [marker for marker in _MARKERS if marker.lower() not in cell_texts("may_be_a_name")]
_FLAGS = dict.fromkeys(cell_texts("yes"), 1.0) | dict.fromkeys(cell_texts("no"), 0.0)
# Whether each way of sieving washes the fines out.
SIEVING_METHODS = dict.fromkeys(cell_texts("washed"), 1.0) | dict.fromkeys(cell_texts("unwashed"), 0.0)
_text = pl.col("text")


class Cells(NamedTuple):
    """`values` has null for no value and NaN for a faulty one. `faults` has a row for each cell with a finding."""

    values: pl.Series
    faults: pl.DataFrame
    non_plastic: pl.Series = pl.Series(dtype=pl.UInt32)


def as_text(raw: pl.Series) -> pl.Series:
    """Trimmed, and null where blank. An id that a data frame holds as 7.0 is 7."""
    if raw.dtype.is_float():
        return raw.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if raw.dtype == pl.Binary:
        # Older Parquet writers store text as bytes.
        with suppress(pl.exceptions.PolarsError):
            raw = raw.cast(pl.String)
    if raw.dtype.is_nested() or raw.dtype in (pl.Binary, pl.Object, pl.Duration):
        return pl.select(pl.when(raw.is_not_null()).then(pl.lit(f"<{raw.dtype}>")).alias(raw.name)).to_series()
    text = raw.cast(pl.String).str.strip_chars()
    return text.set(text == "", None) if (text == "").any() else text


def without_dittos(raw: pl.Series) -> pl.Series:
    """The text of a key that is carried down."""
    text = as_text(raw)
    return text.set(text.is_in(_DITTOS).fill_null(False), None)


def read_text(raw: pl.Series, column: Column) -> pl.Series:
    text = as_text(raw)
    markers = _KEY_MARKERS if column.field in KEYS else _MARKERS
    is_marker = text.is_in([*markers, *column.missing]).fill_null(False)
    return text.set(is_marker, None) if is_marker.any() else text


def blank_numbers(column: Column) -> list[float]:
    """The numbers that the column's own markers spell."""
    return pl.Series(column.missing, dtype=pl.String).cast(pl.Float64, strict=False).drop_nulls().to_list()


def shown_marks(text: pl.Series) -> str:
    """The marks that some number uses as its decimal one. `1,234` and `1.234` show nothing."""
    decimals = r"\d[{0}](\d{{1,2}}|\d{{4,}})\D*$|^0[{0}]\d"
    return "".join(mark for mark in ".," if text.str.contains(decimals.format(mark)).any())


def _digits(text: pl.Expr, decimal: str | None, own_marks: str, high: float) -> pl.Expr:
    """The number that digits and marks spell. `1,234` is null where neither its column nor its table settles it."""
    no_commas, no_points = text.str.replace_all(",", "", literal=True), text.str.replace_all(".", "", literal=True)
    by_comma = no_points.str.replace(",", ".", literal=True)
    is_grouped = text.str.contains(r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$") & (
        text.str.replace("[.,]", "").cast(pl.Float64, strict=False).abs() <= high
    )
    has_comma = text.str.contains(",", literal=True)
    mark = own_marks or decimal or ""
    return (
        pl.when(is_grouped & has_comma).then({".": no_commas, ",": by_comma}.get(mark))
        .when(is_grouped & ("," in mark)).then(no_points if own_marks == "," else None)
        .when(text.str.contains(r"^[+-]?\d*,\d+([eE][+-]?\d+)?$|^[+-]?\d{1,3}(\.\d{3})+,\d+$")).then(by_comma)
        .when(text.str.contains(r"^[+-]?\d{1,3}(,\d{2,3})*,\d{3}(\.\d+)?$")).then(no_commas)
        .when(text.str.contains(r"^[+-]?\d{1,3}(\.\d{3}){2,}$")).then(no_points)
        .otherwise(text)
        .cast(pl.Float64, strict=False)
    )  # fmt: skip


def _look_closely(text: pl.Series, field: Field, column: Column, decimal: str | None, own_marks: str) -> pl.DataFrame:
    """For each text: its `value` in the field's unit, `is_blank`, `is_np`, `is_bound` and `is_assumed`."""
    factors = FACTORS[field.unit]
    column_factor = float(factors.get(column.unit or "", 1))
    number, unit = pl.col("number"), pl.col("unit")
    # A depth given as a range is read at its top.
    until = rf"(?:\s*(?:m|ft|cm|')?\s*(?:-|–|{pattern('up_to')})\s*\d[\d.,]*)?" if field.name == "depth_m" else ""
    number_and_unit = rf"^(?<number>[+-]?[\d.,]*\d\.?(?:e[+-]?\d+)?){until}\s*(?<unit>\D*|\D+[23])$"
    spelled = {spelling: float(factors[name]) for spelling, name in by_word("units").items() if name in factors}
    return (
        text.to_frame("text")
        .select(_text.str.normalize("NFKC").str.strip_chars().str.strip_prefix("'").str.to_lowercase())
        .with_columns(
            is_blank=_text.is_in([*cell_texts("no_value"), *cell_texts("no_number"), *map(str.lower, column.missing)])
        )
        .with_columns(is_assumed=_text.str.contains(r"^#\s*\d") & (field.name == "specific_gravity"))
        .with_columns(pl.when("is_assumed").then(_text.str.strip_chars_start("# ")).otherwise(_text))
        .with_columns(_text.replace(dict.fromkeys(cell_texts("nil"), "0")) if field.name in _NIL_IS_ZERO else _text)
        .with_columns(_text.str.replace("^[−–]", "-").str.replace_all(r"(\d)[ '’](\d{3})\b", "${1}${2}"))
        .with_columns(_text.str.extract_groups(number_and_unit).struct.unnest())
        .select(
            "is_blank",
            "is_assumed",
            value=_digits(number, decimal, own_marks, field.high / column_factor)
            * unit.str.replace_all("[ .]", "").replace_strict(
                spelled | {"": column_factor}, default=None, return_dtype=pl.Float64
            ),
            is_np=_text.str.replace_all(r"[\W_]", "").is_in(cell_texts("non_plastic"))
            & (field.name in TAKES_NON_PLASTIC),
            is_bound=_text.str.contains(r"^[<>≤≥]=?\s*[\d.,]*\d\s*\D{0,3}$"),
        )
    )


def _faults(index: pl.Series, code: str, message: str, text: pl.Series) -> pl.DataFrame:
    """`message` follows the cell's text."""
    return pl.select(index=index, code=pl.lit(code), message="'" + text.str.slice(0, 60) + "' " + message).cast(
        FAULT_SCHEMA
    )


def read_numbers(raw: pl.Series, column: Column, decimal: str | None, field: Field | None = None) -> Cells:
    """In the field's own unit."""
    field = field or FIELDS[column.field or ""]
    faults, non_plastic = [FAULT_SCHEMA.to_frame()], pl.Series(dtype=pl.UInt32)
    is_typed = raw.dtype.is_integer() or raw.dtype == pl.Float64
    text = raw if is_typed or raw.dtype == pl.String else as_text(raw)
    values = text.cast(pl.Float64, strict=False)
    blanks = blank_numbers(column)
    is_blank = (values.is_nan() | values.is_in(blanks if field.low < -999 else blanks + _SENTINELS)).fill_null(False)
    is_odd = values.is_null() & text.is_not_null()
    has_commas = not is_typed and (decimal == "," or text.filter(is_odd).str.contains(",", literal=True).any())
    if has_commas:
        is_odd |= text.str.contains(".", literal=True).fill_null(False) & ~is_blank
    if is_blank.any():
        values = values.set(is_blank, None)
    if (factor := FACTORS[field.unit].get(column.unit or "", 1)) != 1:
        values = (values * factor).round(9)
    if is_odd.any():
        index = is_odd.arg_true()
        own_marks = shown_marks(text) if has_commas else ""
        odd = _look_closely(text.gather(index), field, column, decimal, own_marks)
        odd = odd.with_columns(index=index, text=text.gather(index))
        value = pl.col("value").round(9)
        has_none = (
            pl.col("is_blank")
            | pl.col("is_np")
            | pl.col("is_bound")
            | value.is_in(_SENTINELS + blanks).fill_null(False)
        )
        values = values.clone().scatter(index, odd.select(pl.when(~has_none).then(value.fill_null(_NAN))).to_series())
        non_plastic = odd.filter("is_np")["index"]
        advice = f"cannot be read as a number for {field.name}. Correct it, or list it as `missing` in a mapping file."
        for rows, code, message in (
            (odd.filter(~has_none, value.is_null()), "unreadable_value", advice),
            (odd.filter("is_bound"), "bound_not_value", "is a bound, and counts as no value."),
            (odd.filter("is_assumed"), "reading_assumed", "is marked as assumed, not measured, and is used."),
        ):
            faults.append(_faults(rows["index"], code, message, rows["text"]))
    is_outside = (((values < field.low) | (values > field.high)) & values.is_not_nan()).fill_null(False)
    if is_outside.any():
        index = is_outside.arg_true()
        span = f"{field.low:g} to {field.high:g} {field.unit}".strip()
        advice = f"is outside the range of {field.name}, {span}. Check the value and its unit."
        faults.append(_faults(index, "out_of_range", advice, as_text(raw.gather(index))))
        values = values.set(is_outside, _NAN)
    return Cells(values, pl.concat(faults), non_plastic)


def read_words(raw: pl.Series, column: Column) -> Cells:
    """A word in lower case, or a flag as 1 or 0."""
    field = FIELDS[column.field or ""]
    text = read_text(raw, column)
    words = text.str.to_lowercase().str.replace_all(r"[\s_-]+", " ")
    if field.kind == "flag":
        allowed = "yes or no"
        flags = _FLAGS | (SIEVING_METHODS if field.name == "washed" else {})
        values = words.replace_strict(flags, default=None, return_dtype=pl.Float64)
    else:
        allowed = ", ".join(field.words)
        synonyms = {other: word for other, word in by_word("synonyms").items() if word in field.words}
        values = words.replace_strict(
            {word: word for word in field.words} | synonyms, default=None, return_dtype=pl.String
        )
    is_unread = values.is_null() & text.is_not_null()
    faults = _faults(
        is_unread.arg_true(),
        "unreadable_value",
        f"is no value of {field.name}. Write {allowed}.",
        text.filter(is_unread),
    )
    return Cells(values.set(is_unread, _NAN) if field.kind == "flag" else values, faults)


def read_cells(raw: pl.Series, column: Column, layout: Layout) -> Cells:
    kind = FIELDS[column.field or ""].kind
    if kind == "text":
        return Cells(read_text(raw, column), FAULT_SCHEMA.to_frame())
    return read_numbers(raw, column, layout.decimal) if kind == "number" else read_words(raw, column)


def read_sizes(raw: pl.Series, column: Column, layout: Layout) -> Cells:
    """Sizes in mm from numbers or from sieve names, of which a table has few. The pan is 0."""
    if column.field == "size_mm":
        cells = read_numbers(raw, column, layout.decimal)
        index = cells.faults["index"]
    else:
        cells = Cells(pl.repeat(None, raw.len(), dtype=pl.Float64, eager=True), FAULT_SCHEMA.to_frame())
        index = read_text(raw, column).is_not_null().arg_true()
    if index.is_empty():
        return cells
    labels, bare = as_text(raw.gather(index)), dict(layout.sieves)
    sizes = {label: PAN if bare_number(label) == 0 else bare.get(label, named_size(label)) for label in labels.unique()}
    found = labels.replace_strict(list(sizes), pl.Series(list(sizes.values()), dtype=pl.Float64))
    advice = "is no sieve or size that is known. Write it as 4.75 mm, No. 4, 3/8 in., 75 µm or pan."
    faults = _faults(index.filter(found.is_null()), "unreadable_value", advice, labels.filter(found.is_null()))
    return Cells(cells.values.clone().scatter(index, found.fill_null(_NAN)), faults)
