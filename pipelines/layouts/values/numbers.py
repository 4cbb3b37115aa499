"""Reads one cell that is no plain number: `35 %`, `1.200,5`, `NP`, `<0.002`, `12°30'S`."""

import re
import unicodedata
from functools import cache
from typing import Literal, NamedTuple

from ....schema.fields import FRACTIONS, OVERSIZE, RETAINED_FIELDS, Field
from ....schema.units import FACTORS, HEMISPHERES
from ....schema.vocabulary import by_word, cell_texts, pattern
from ..caching import cache_by_text
from ..headers.sieve_names import plain

TAKES_NON_PLASTIC = ("liquid_limit", "plastic_limit", "plasticity_index", "water_content_pct")
# Under a sieve's percent passing, `Nil` may as well mean that nothing was retained.
_NIL_IS_ZERO = (*FRACTIONS, *OVERSIZE, *RETAINED_FIELDS, "plasticity_index", "free_swell_pct")
_NO_VALUE = {*cell_texts("no_value"), *cell_texts("no_number")}
# A sieve with no value is taken as not used. One whose value is lost would shift every finer sieve.
_SUMMED = ("retained_g", "retained_pct", "sieve_and_soil_g")

CellStatus = Literal["number", "assumed", "blank", "non-plastic", "bound", "unreadable"]


class CellValue(NamedTuple):
    status: CellStatus
    value: float | None = None


class Notation(NamedTuple):
    """How a column writes its numbers. `factor` converts a number with no unit of its own to the field's unit.

    `own_marks` are the decimal marks that the column's cells show, and `decimal` is the one that its table shows.
    """

    field: Field
    factor: float
    own_marks: str
    decimal: str | None


def spelled_numbers(digits: str) -> tuple[float, ...]:
    """The numbers that some digits and marks may be. `1,234` may be two: first 1.234, and then 1234."""
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", digits.strip())
    by_point, by_comma = text.replace(",", ""), text.replace(".", "").replace(",", ".")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", text):
        return float(text.replace(",", ".")), float(re.sub("[.,]", "", text))
    if re.fullmatch(r"(?i)[+-]?(\d*,\d+(e[+-]?\d+)?|\d{1,3}(\.\d{3})+,\d+|\d{1,3}(\.\d{3}){2,})", text):
        text = by_comma
    elif re.fullmatch(r"[+-]?\d{1,3}(,\d{2,3})*,\d{3}(\.\d+)?", text):
        text = by_point
    try:
        return (float(text),)
    except ValueError:
        return ()


def _digits(text: str, notation: Notation) -> float | None:
    """The number that some digits are. None for `1,234` if neither the column nor the table shows its decimal mark."""
    numbers = spelled_numbers(text)
    if len(numbers) < 2 or abs(numbers[1]) * notation.factor > notation.field.high:
        return next(iter(numbers), None)
    (decimal, thousands), mark = numbers, notation.own_marks or notation.decimal or ""
    if "," in text:
        return {".": thousands, ",": decimal}.get(mark)
    return decimal if "," not in mark else thousands if notation.own_marks == "," else None


@cache
def _number_and_unit(may_be_a_range: bool) -> re.Pattern[str]:
    until = rf"(?:\s*(?:m|ft|cm|')?\s*(?:-|–|{pattern('up_to')})\s*\d[\d.,]*)?" if may_be_a_range else ""
    return re.compile(rf"([+-]?[\d.,]*\d\.?(?:e[+-]?\d+)?){until}\s*(\D*|\D+[23])")


def _quantity(text: str, notation: Notation) -> float | None:
    """Reads a number, with or without its unit. A depth that is given as a range is read at its top."""
    text = re.sub(r"(\d)[ '’](\d{3})\b", r"\1\2", text)
    found = _number_and_unit(notation.field.name == "depth_m").fullmatch(text)
    if not found:
        return None
    number, unit = _digits(found[1], notation), re.sub("[ .]", "", found[2])
    factor = FACTORS[notation.field.unit].get(by_word("units").get(unit, "")) if unit else notation.factor
    return None if number is None or factor is None else round(number * factor, 9)


def _angle(text: str, positive: str, negative: str) -> float | None:
    """Reads degrees, minutes and seconds, with a sign or a hemisphere: `12°30'15"S`, `W 77 2.5`, `-12:30`."""
    number = r"\d{1,3}(?:[.,]\d+)?"
    found = re.fullmatch(
        rf"(?P<before>[a-z]*) ?(?P<sign>[+-]?)(?P<degrees>{number})"
        rf"(?:(?: ?[°o] ?|[ :-])(?P<minutes>{number})(?:(?: ?['′’] ?|[ :-])(?P<seconds>{number}))?)?"
        r"[ °'′’\"”]*(?P<after>[a-z]*)",
        text,
    )
    if not found:
        return None
    parts = [float(part.replace(",", ".")) for part in found.group("degrees", "minutes", "seconds") if part]
    side = found["before"] + found["after"]
    is_negative = side in cell_texts(negative) or (not side and found["sign"] == "-")
    is_positive = found["sign"] != "-" and (not side or side in cell_texts(positive))
    if any(part % 1 for part in parts[:-1]) or any(part >= 60 for part in parts[1:]) or is_negative == is_positive:
        return None
    degrees = round(sum(part / 60**place for place, part in enumerate(parts)), 9)
    return -degrees if is_negative else degrees


def _value(text: str, notation: Notation) -> float | None:
    field = notation.field
    if field.name == "depth_m":
        text = re.sub(rf"^{pattern('ground_level')}(?![a-z])", "0", text)
    if text in cell_texts("nil") and field.name in _NIL_IS_ZERO:
        return 0
    value = _quantity(text, notation)
    return _angle(text, *HEMISPHERES[field.name][:2]) if value is None and field.name in HEMISPHERES else value


@cache_by_text
def is_non_plastic(text: str) -> bool:
    return re.sub(r"[\W_]", "", plain(text)) in cell_texts("non_plastic")


@cache_by_text
def read_number(cell: str, notation: Notation, missing: tuple[str, ...] = ()) -> CellValue:
    """Reads one cell in the field's unit. `missing` are the user's own markers for no value."""
    text = unicodedata.normalize("NFKC", cell).strip().removeprefix("'").lower()
    if text in map(str.lower, missing):
        return CellValue("blank")
    if text in _NO_VALUE:
        is_lost_mass = notation.field.name in _SUMMED and text in cell_texts("broken_formula")
        return CellValue("unreadable" if is_lost_mass else "blank")
    is_nil_limit = notation.field.name in ("liquid_limit", "plastic_limit") and text in cell_texts("nil")
    if is_nil_limit or (notation.field.name in TAKES_NON_PLASTIC and is_non_plastic(text)):
        return CellValue("non-plastic")
    if re.fullmatch(r"[<>≤≥]=?\s*[\d.,]*\d\s*\D{0,3}", text):
        return CellValue("bound")
    # AGS marks an assumed particle density so.
    is_assumed = notation.field.name == "specific_gravity" and text.startswith("#")
    value = _value(re.sub("^[−–]", "-", text.lstrip("# ") if is_assumed else text), notation)
    return CellValue("unreadable") if value is None else CellValue("assumed" if is_assumed else "number", value)
