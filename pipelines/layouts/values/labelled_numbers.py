"""Finds the numbers that follow some words, in one cell or the next, whether or not the words are understood."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ....schema.vocabulary import pattern
from ..grid import Address, Range
from ..headers.label_words import is_symbol
from ..headers.meanings import unit_of
from ..plan import Entry
from .cell_kinds import LONGEST_LABEL, is_value, number_in, split_label

_INSIDE = re.compile(
    r"(?i)(?<![\w./-])(?P<number>\d+(?:[ .,]\d{3}(?!\d))?(?:[.,]\d+)?)"
    rf"(?:(?P<unit> ?{pattern('mass_unit')}\b)|(?= *(?:$|[,;]|\. )))"
)


@dataclass(frozen=True)
class LabelledNumber:
    """A number after some words. `text` includes its unit. `entry` names its cell, if known, and has no field yet."""

    words: str
    text: str
    entry: Entry | None


def value_pattern(cell: str, before: str, value: str) -> str | None:
    """The `text` of an entry that finds a value in a cell that holds more. `before` are the words that lead to it."""
    start = max(cell.find(before), 0) if before else 0
    place = cell.find(value, start + len(before))
    if cell == value or place < 0:
        return None
    following = re.match(r"\W*\w*", rest := cell[place + len(value) :])
    end = following[0] if following else ""
    return f"{'*' * bool(start)}{cell[start:place]}{{}}{end}{'*' * (end != rest)}".replace("**", "*")


def _found(words: str, number: str, unit: str, address: Address | None, cell: str) -> LabelledNumber:
    text = value_pattern(cell, words if words in cell else "", number)
    entry = address and Entry(words, None, (Range(address, address),), text=text)
    return LabelledNumber(words.rstrip(":= "), f"{number} {unit}".strip(), entry)


def _inside(address: Address | None, cell: str) -> Iterator[LabelledNumber]:
    """The numbers among the words of one cell. Each must have a unit of mass, or follow `:`, `=` or a bracket."""
    for found in _INSIDE.finditer(cell[:LONGEST_LABEL]):
        before = cell[: found.start()].rstrip()
        words = re.split(r"[:;=]|\.\s(?=[A-Z])", before.rstrip(":=- "))[-1].strip()
        if re.search(r"[^\W\d]", words) and (found["unit"] or before.endswith((":", "=", ")", "]"))):
            yield _found(words, found["number"], (found["unit"] or "").strip(), address, cell)


def labelled_numbers(row: Sequence[tuple[Address | None, str]]) -> Iterator[LabelledNumber]:
    """The labelled numbers in the filled cells of one row. A symbol or a unit may stand between label and number."""
    words = ""
    for place, (address, text) in enumerate(row):
        if number_in(text) is not None:
            unit = next((after for _, after in row[place + 1 : place + 2] if unit_of(after) and text[-1].isdigit()), "")
            if words:
                yield _found(words, text, unit, address, text)
            words = ""
        elif inside := list(_inside(address, text)):
            yield from inside
            words = ""
        elif not is_value(text) and not (words and is_symbol(text)):
            label, value = split_label(text) or (text, "")
            words = "" if value else label
