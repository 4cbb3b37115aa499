"""Reads the cells that say where and when a sample was taken: chainages, dates and the ends of depth ranges."""

import polars as pl

from ....schema.fields import FIELDS
from ....schema.units import FACTORS
from ....schema.vocabulary import pattern
from ..layout import Column
from .cells import FAULT_SCHEMA, Cells, as_text, faults_of, read_numbers, read_text

_BEFORE = rf"(?i)^(?:{pattern('before_chainage')}[\s.:]*)*"
_STATION = rf"{_BEFORE}(?<whole>\d{{1,4}})\s*(?:[+/]\s*(?<of_km>\d{{3}}(?:[.,]\d+)?)|\+\s*(?<of_100>\d\d(?:[.,]\d+)?))$"
_KILOMETRES = rf"{_BEFORE}km[\s.:]*(\d+(?:[.,]\d+)?)$|^(\d+(?:[.,]\d+)?)\s*km$"
_RANGE = (
    rf"(?i)^(?:[+-]?[\d.,]*\d\.?|{pattern('ground_level')})\s*(?:m|ft|cm|')?\s*(?:-|–|{pattern('up_to')})\s*(\d.*)$"
)
_YEAR_FIRST = r"^(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))(?:[T ].*)?$"
_YEAR_LAST = r"^(?<first>\d\d?)[-/.](?<second>\d\d?)[-/.](?<year>\d{4}|\d\d)(?:\s.*)?$"
_MONTHS = 12


def _number(text: pl.Expr) -> pl.Expr:
    return text.str.replace(",", ".").cast(pl.Float64)


def written_chainages(text: pl.Series, unit: str | None = None) -> pl.Series:
    """The metres of the cells that are written as a chainage, as `12+500` or `Km 12.5`. Null for any other."""
    part, kilometres = pl.first().str.extract_groups(_STATION).struct, pl.first().str.extract_groups(_KILOMETRES).struct
    whole, factor = _number(part["whole"]), FACTORS["m"]["ft"] if unit == "ft" else 1
    metres = pl.coalesce(
        whole * 1000 + _number(part["of_km"]),
        (whole * 100 + _number(part["of_100"])) * factor,
        _number(pl.coalesce(kilometres[0], kilometres[1])) * 1000,
    )
    return text.to_frame().select(metres.round(6)).to_series()


def read_chainages(raw: pl.Series, column: Column, decimal: str | None) -> Cells:
    """Reads a column of chainages in metres. A plain number is in the column's unit."""
    text = as_text(raw)
    written = written_chainages(text, column.unit)
    plain = read_numbers(text.set(written.is_not_null(), None).str.replace(_BEFORE, ""), column, decimal)
    return Cells(written.fill_null(plain.values), plain.faults)


def range_ends(raw: pl.Series, column: Column, decimal: str | None) -> pl.Series | None:
    """The base in metres of each depth that is written as a range. None where the column has no range."""
    if raw.dtype != pl.String or raw.cast(pl.Float64, strict=False).count() == raw.count():
        return None
    ends = as_text(raw).str.extract(_RANGE)
    return read_numbers(ends, column, decimal, FIELDS["base_depth_m"]).values if ends.count() else None


def shown_date_orders(text: pl.Series) -> set[str]:
    """The orders of day and month that some cell proves, as 14/06/2020 proves `dmy`."""
    parts = text.str.extract_groups(_YEAR_LAST).struct.unnest().cast(pl.Int32)
    return {order for order, day in (("dmy", "first"), ("mdy", "second")) if (parts[day] > _MONTHS).any()}


def _date(text: pl.Expr, *forms: str) -> pl.Expr:
    """Parses dates in the first of these formats that fits, followed by a year. Two digits mean 1969 to 2068."""
    is_short = text.str.contains(r"\D\d\d$")
    dates = (
        pl.when(is_short)
        .then(text.str.to_date(f"{form} %y", strict=False))
        .otherwise(text.str.to_date(f"{form} %Y", strict=False))
        for form in forms
    )
    return pl.coalesce(dates)


def read_dates(raw: pl.Series, column: Column) -> Cells:
    """Reads a column of dates in the order that its `unit` gives. With none, an ambiguous date is null."""
    text, cell = read_text(raw, column), pl.first()
    iso = cell.str.extract_groups(_YEAR_FIRST).struct
    numbers = pl.when(cell.str.contains(_YEAR_LAST)).then(cell.str.replace(_YEAR_LAST, "$1 $2 $3"))
    words = cell.str.replace_all(r"(\d)(?:st|nd|rd|th)\b", "$1").str.replace_all(r"[\s,./-]+", " ")
    distinct = text.unique().to_frame("text")
    either = distinct.select(
        "text",
        sure=pl.coalesce(
            _date(
                pl.concat_str(pl.coalesce(iso[2], iso[4]), pl.coalesce(iso[1], iso[3]), iso[0], separator=" "), "%d %m"
            ),
            _date(words, "%d %B", "%B %d"),
        ),
        dmy=_date(numbers, "%d %m"),
        mdy=_date(numbers, "%m %d"),
    )
    either = text.to_frame("text").join(either, "text", "left", maintain_order="left")
    is_open = (either["dmy"] != either["mdy"]).fill_null(False) & (column.unit is None)
    dates = either.select(pl.when(~is_open).then(pl.coalesce("sure", column.unit or "dmy", "dmy", "mdy"))).to_series()
    findings = (
        (
            is_open,
            "date_ambiguous",
            "may have its day or its month first, and is not used. Give --date-order (date_order).",
        ),
        (dates.is_null() & text.is_not_null() & ~is_open, "unreadable_value", "is no date. Write it as 2020-06-14."),
    )
    faults = (faults_of(where.arg_true(), code, message, text.filter(where)) for where, code, message in findings)
    return Cells(dates, pl.concat([FAULT_SCHEMA.to_frame(), *faults]))
