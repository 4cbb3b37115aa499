"""What one cell is, before anything is known of its neighbours: a value, or words."""

import re

from ....schema.vocabulary import cell_texts
from ..caching import cache_by_text
from ..grid import Cell
from ..headers.meanings import unit_of
from ..headers.sieve_names import named_size
from .numbers import is_non_plastic, spelled_numbers

_NUMBER = re.compile(r"[<>≤≥#]?\s?([-+−]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_DATE_OR_TIME = re.compile(r"\d[\d:/. -]*\d(?: ?[AaPp]\.?[Mm]\.?)?")
# In characters. A longer cell is no value, and only this much of any cell is searched for labels.
_LONGEST_VALUE, LONGEST_LABEL = 39, 300


@cache_by_text
def is_no_value(text: str) -> bool:
    return text.lower() in cell_texts("no_value")


def numbers_in(text: str) -> tuple[float, ...]:
    """The numbers that a cell such as `12.5`, `1,200` or `500 g` may be. Empty for words."""
    found = _NUMBER.fullmatch(text)
    return spelled_numbers(found[1].replace("−", "-")) if found and (not found[2] or unit_of(found[2])) else ()


@cache_by_text
def number_in(text: str) -> float | None:
    """The first of `numbers_in`, or None. It is for finding layouts: results are read by `cells.py`."""
    return next(iter(numbers_in(text)), None)


@cache_by_text
def is_result(text: Cell) -> bool:
    """Whether a cell holds a number or `NP`."""
    return text is not None and (number_in(text) is not None or is_non_plastic(text))


@cache_by_text
def is_sieve(text: str) -> bool:
    """Whether a cell could be a sieve: any number, or a name such as `No. 4`."""
    return number_in(text) is not None or named_size(text) is not None


@cache_by_text
def is_value(text: str) -> bool:
    """Whether a cell is a number, a sieve, a time, `NP` or a marker for no value."""
    return 0 < len(text) <= _LONGEST_VALUE and (
        is_sieve(text) or is_no_value(text) or is_non_plastic(text) or bool(_DATE_OR_TIME.fullmatch(text))
    )


def is_filled_in(text: Cell) -> bool:
    """Whether a cell holds anything but the zeros and errors that the formulas of a blank form show."""
    return text is not None and not is_no_value(text) and number_in(text) != 0


@cache_by_text
def split_label(text: str) -> tuple[str, str] | None:
    """Splits `Sample No: M-31` or `D10 = 0.2` into label and value, which may be empty. None for `BH1:1.5`."""
    found = re.fullmatch(r"(?s)([^:=]*[^\W\d_][^:=]*?)\s*(?::-\s|(?<!\d):|:(?!\d)|=)\s*(.*)", text[:LONGEST_LABEL])
    return (found[1], found[2]) if found else None


def agree(first: str, second: str) -> bool:
    """Whether two cells are the same text, or numbers that differ no more than a result and its rounding do."""
    one, other = number_in(first), number_in(second)
    return first == second if one is None or other is None else abs(one - other) <= min(1, abs(one) / 20)
