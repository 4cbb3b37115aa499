"""Turns a raw column into values. A clean column is one cast; only the cells that fail it are looked at closely."""

import math
import re
from contextlib import suppress
from typing import NamedTuple, get_args

import polars as pl

from ....schema.fields import FIELDS, KEYS, RETAINED_FIELDS, Field
from ....schema.units import FACTORS, HEMISPHERES
from ....schema.vocabulary import by_word, cell_texts
from ..grid import FEW_ROWS
from ..headers.sieve_names import PAN, bare_number, named_size, names_the_fines
from ..layout import Column, Layout
from .numbers import CellStatus, Notation, read_number

FAULT_SCHEMA = pl.Schema({"index": pl.UInt32, "code": pl.String, "message": pl.String})

_NO_FAULTS = FAULT_SCHEMA.to_frame()
_STATUSES = pl.Enum(get_args(CellStatus))
_NAN = float("nan")
_SENTINELS = [-999.0, -9999.0]


def _in_any_case(texts: list[str]) -> set[str]:
    return {spell(text) for text in texts for spell in (str.lower, str.upper, str.title)}


_DITTOS = _in_any_case(cell_texts("ditto"))
_MARKERS = _in_any_case(cell_texts("no_value")) | {"NaN"}
# `ND` and `NT` mean that a test was not done, but may well name a pit.
_KEY_MARKERS = _MARKERS - _in_any_case(cell_texts("may_be_a_name"))
_FLAGS = dict.fromkeys(cell_texts("yes"), 1.0) | dict.fromkeys(cell_texts("no"), 0.0)
# Whether each way of sieving washes the fines out.
SIEVING_METHODS = dict.fromkeys(cell_texts("washed"), 1.0) | dict.fromkeys(cell_texts("unwashed"), 0.0)


class Cells(NamedTuple):
    """A column's values, with null for no value and NaN for a faulty one. `faults` has a row for each finding."""

    values: pl.Series
    faults: pl.DataFrame
    non_plastic: pl.Series = pl.Series(dtype=pl.UInt32)


def true_indexes(mask: pl.Series) -> pl.Series:
    """The same as `mask.arg_true()`.

    That method and `gather` each run a query, which takes 0.1 ms however short the series is. Code that runs for each
    column of each file uses this function and `series[indexes]` instead.
    """
    return mask.alias("mask").to_frame().with_row_index().to_series().filter(mask).alias(mask.name)


def _is_trimmed(cell: str | None) -> bool:
    return cell is None or cell.strip() == cell != ""


def as_text(raw: pl.Series) -> pl.Series:
    """A column as trimmed text, with null where it is blank. The float 7.0 becomes `7`."""
    if raw.dtype == pl.String and raw.len() <= FEW_ROWS and all(map(_is_trimmed, raw.to_list())):
        return raw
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


def _without(text: pl.Series, markers: set[str]) -> pl.Series:
    if text.len() <= FEW_ROWS and markers.isdisjoint(text.to_list()):
        return text
    return text.set(text.is_in(list(markers)).fill_null(False), None)


def without_dittos(raw: pl.Series) -> pl.Series:
    """A column as text, with null in place of each ditto mark."""
    return _without(as_text(raw), _DITTOS)


def has_dittos(raw: pl.Series) -> bool:
    """Whether a column of text starts with a value, and has a ditto mark further down."""
    if raw.len() <= FEW_ROWS:
        marks = [cell.strip() in _DITTOS for cell in raw.to_list() if cell and cell.strip()]
        return any(marks) and not marks[0]
    is_ditto = as_text(raw).drop_nulls().is_in(list(_DITTOS))
    return bool(is_ditto.any() and not is_ditto[0])


def with_dittos_repeated(raw: pl.Series, above: str | None) -> pl.Series:
    """The column with the last value in place of each ditto mark. `above` is the last value before these rows."""
    text, written = as_text(raw), without_dittos(raw)
    return written.forward_fill().fill_null(above or "").replace("", None).zip_with(text.is_not_null(), text)


def read_text(raw: pl.Series, column: Column) -> pl.Series:
    """A column as text, with null in place of each marker for no value."""
    text = as_text(raw)
    markers = _KEY_MARKERS if column.field in KEYS else _MARKERS
    return _without(text, markers.union(column.missing))


def blank_numbers(column: Column) -> list[float]:
    """The column's own `missing` markers that are numbers."""
    if not column.missing:
        return []
    numbers = pl.Series(column.missing, dtype=pl.String).cast(pl.Float64, strict=False)
    return [number for number in numbers.to_list() if number is not None]


def shown_marks(*texts: pl.Series) -> str:
    """Which of `.` and `,` some cell clearly uses as its decimal mark. `1,234` and `1.234` show neither."""
    decimals = r"\d[{0}](\d{{1,2}}|\d{{4,}})\D*$|^0[{0}]\d"
    if all(text.len() <= FEW_ROWS for text in texts):
        cells = [cell for text in texts for cell in text.to_list() if cell]
        return "".join(m for m in ".," if any(m in cell and re.search(decimals.format(m), cell) for cell in cells))
    return "".join(mark for mark in ".," if pl.concat(texts).str.contains(decimals.format(mark)).any())


def faults_of(index: pl.Series, code: str, message: str, text: pl.Series) -> pl.DataFrame:
    """A finding for each of these cells. Its message is the cell's text, followed by `message`."""
    if index.is_empty():
        return _NO_FAULTS
    messages = "'" + text.str.slice(0, 60) + f"' {message}"
    return pl.DataFrame([index, pl.Series([code]).new_from_index(0, index.len()), messages], FAULT_SCHEMA)


def _read_distinct(texts: pl.Series, notation: Notation, missing: tuple[str, ...]) -> tuple[pl.Series, pl.Series]:
    """The value and status of each text. Of many texts, padded numbers and decimal commas are read by polars."""
    values = pl.Series([None], dtype=pl.Float64).new_from_index(0, texts.len())
    if texts.len() > FEW_ROWS:
        thousandths = r"|,\d{3}" if (notation.own_marks or notation.decimal) == "," else ""
        number = rf"\d+(?:[.,]\d{{1,2}}|[.,]\d{{4,}}{thousandths})?|0[.,]\d+"
        plain = texts.str.extract(rf"^ *(-?(?:{number})) *$").str.replace(",", ".")
        values = (plain.set(texts.is_in(missing), None).cast(pl.Float64, strict=False) * notation.factor).round(9)
    others = true_indexes(values.is_null())
    written = [read_number(text, notation, missing) for text in texts[others]]
    numbers = pl.Series([_NAN if status == "unreadable" else value for status, value in written], dtype=pl.Float64)
    statuses = pl.Series(["number"], dtype=_STATUSES).new_from_index(0, texts.len())
    if not written:
        return values, statuses
    return values.scatter(others, numbers), statuses.scatter(
        others, pl.Series([w.status for w in written], dtype=_STATUSES)
    )


def _odd_cells(text: pl.Series, values: pl.Series, decimal: str | None) -> tuple[pl.Series, str]:
    """The indexes of the cells that a cast does not read rightly, and the decimal marks that the column shows."""
    is_odd = values.is_null() & text.is_not_null()
    if decimal != "," and not text.filter(is_odd).str.contains(",", literal=True).any():
        return true_indexes(is_odd), ""
    may_be_thousands = text.str.contains(r"[.,]\d{3}(\D|$)").fill_null(False)
    return true_indexes(is_odd | may_be_thousands), shown_marks(text) if may_be_thousands.any() else ""


def _read_odd_cells(text: pl.Series, index: pl.Series, values: pl.Series, notation: Notation, column: Column) -> Cells:
    """Reads the cells at `index` into `values`. Each distinct text is parsed once, since a column has few."""
    texts = text[index]
    distinct = texts.unique()
    numbers, statuses = _read_distinct(distinct, notation, column.missing)
    place = texts.cast(pl.Enum(distinct)).to_physical()
    rows = {status: index.filter((statuses == status)[place]) for status in set(statuses.filter(statuses != "number"))}
    advice = (
        f"cannot be read as a number for {notation.field.name}. Correct it, or list it as `missing` in a mapping file."
    )
    findings = {
        "unreadable": ("unreadable_value", advice),
        "bound": ("bound_not_value", "is a bound, and counts as no value."),
        "assumed": ("reading_assumed", "is marked as assumed, not measured, and is used."),
    }
    faults = [faults_of(rows[status], *findings[status], text[rows[status]]) for status in findings if status in rows]
    return Cells(
        values.clone().scatter(index, numbers[place]),
        pl.concat(faults) if faults else _NO_FAULTS,
        rows.get("non-plastic", index.clear()),
    )


def _extremes(values: pl.Series) -> tuple[float, float]:
    """The least and the greatest value, NaN aside. Both are NaN where there is no number."""
    least, greatest = values.min(), values.max()
    return (least, greatest) if isinstance(least, float) and isinstance(greatest, float) else (_NAN, _NAN)


def blanked(values: pl.Series, markers: list[float]) -> pl.Series:
    """The values with null in place of each of the markers, of which NaN may be one."""
    for marker in markers:
        # The least value, or a sum that is NaN, rules out most markers with no look at each cell.
        may_be_there = math.isnan(values.sum()) if math.isnan(marker) else marker >= _extremes(values)[0]
        if may_be_there and (is_marker := values == marker).any():
            values = values.set(is_marker.fill_null(False), None)
    return values


def _in_range(cells: Cells, raw: pl.Series, field: Field) -> Cells:
    """Makes a fault of each value outside the field's range. A formula's residue, such as -6e-15, is rounded off."""
    values = cells.values
    least, greatest = _extremes(values)
    if not (least < field.low or greatest > field.high):
        return cells
    index = ((values < field.low) | ((values > field.high) & (values != _NAN))).arg_true()
    rounded = values.gather(index).round(6) + 0.0
    is_fault = ~rounded.is_between(field.low, field.high)
    span = f"{field.low:g} to {field.high:g} {field.unit}".strip()
    advice = f"is outside the range of {field.name}, {span}. Check the value and its unit."
    faulty = index.filter(is_fault)
    faults = pl.concat([cells.faults, faults_of(faulty, "out_of_range", advice, as_text(raw.gather(faulty)))])
    return Cells(values.clone().scatter(index, rounded.set(is_fault, _NAN)), faults, cells.non_plastic)


def read_numbers(raw: pl.Series, column: Column, decimal: str | None, field: Field | None = None) -> Cells:
    """Reads a column as numbers in the field's own unit. `decimal` is the table's decimal mark, if it is known."""
    field = field or FIELDS[column.field or ""]
    factor = float(FACTORS[field.unit].get(column.unit or "", 1))
    is_typed = raw.dtype.is_integer() or raw.dtype == pl.Float64
    text = raw if is_typed or raw.dtype == pl.String else as_text(raw)
    cast = text.cast(pl.Float64, strict=False)
    markers = [*blank_numbers(column), *(_SENTINELS if field.low >= -999 else ())]
    values = blanked(cast, [_NAN, *markers])
    cells = Cells(values if factor == 1 else (values * factor).round(9), _NO_FAULTS)
    if not is_typed and (decimal == "," or cast.null_count() > text.null_count()):
        index, own_marks = _odd_cells(text, cast, decimal)
        if not index.is_empty():
            cells = _read_odd_cells(text, index, cells.values, Notation(field, factor, own_marks, decimal), column)
            cells = cells._replace(values=blanked(cells.values, [round(marker * factor, 9) for marker in markers]))
    if field.name in HEMISPHERES and column.unit == HEMISPHERES[field.name][2]:
        has_own_side = as_text(raw).str.contains("^[A-Za-z]|[A-Za-z]$").fill_null(False)
        cells = cells._replace(values=cells.values.zip_with(has_own_side, -cells.values.abs()))
    return _in_range(cells, raw, field)


def read_words(raw: pl.Series, column: Column) -> Cells:
    """Reads a column of words in lower case, or a column of flags as 1 and 0."""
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
    faults = faults_of(
        is_unread.arg_true(),
        "unreadable_value",
        f"is no value of {field.name}. Write {allowed}.",
        text.filter(is_unread),
    )
    return Cells(values.set(is_unread, _NAN) if field.kind == "flag" else values, faults)


def read_cells(raw: pl.Series, column: Column, layout: Layout) -> Cells:
    kind = FIELDS[column.field or ""].kind
    if kind == "text":
        return Cells(read_text(raw, column), _NO_FAULTS)
    return read_numbers(raw, column, layout.decimal) if kind == "number" else read_words(raw, column)


def read_sizes(raw: pl.Series, column: Column, layout: Layout) -> Cells:
    """Reads a column of numbers or sieve names as sizes in mm. The pan is 0."""
    if column.field == "size_mm":
        cells = read_numbers(raw, column, layout.decimal)
        index = cells.faults["index"]
    else:
        cells = Cells(pl.repeat(None, raw.len(), dtype=pl.Float64, eager=True), _NO_FAULTS)
        index = read_text(raw, column).is_not_null().arg_true()
    if index.is_empty():
        return cells
    labels, bare = as_text(raw.gather(index)), dict(layout.sieves)
    is_passing_alone = layout.column("passing_pct") and not any(map(layout.column, RETAINED_FIELDS))

    def size_of(label: str) -> float | None:
        is_pan = bare_number(label) == 0 or (names_the_fines(label) and not is_passing_alone)
        return PAN if is_pan else bare.get(label, named_size(label))

    sizes = {label: size_of(label) for label in labels.unique()}
    found = labels.replace_strict(list(sizes), pl.Series(list(sizes.values()), dtype=pl.Float64))
    advice = "is no sieve or size that is known. Write it as 4.75 mm, No. 4, 3/8 in., 75 µm or pan."
    faults = faults_of(index.filter(found.is_null()), "unreadable_value", advice, labels.filter(found.is_null()))
    return Cells(cells.values.clone().scatter(index, found.fill_null(_NAN)), faults)
