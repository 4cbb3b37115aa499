"""Matches the text of cells to fields and topics, with the user's mapping: headers, labels and titles of tests."""

import re
from collections.abc import Sequence

from ....schema.fields import FIELDS
from ....schema.options import Assignment, ReadOptions
from ....schema.vocabulary import pattern
from ..assignments import IGNORE
from ..caching import cache_by_text
from ..grid import Cell
from ..reading_kinds import NUMBER_FIELDS
from .meanings import Header, Match, key, match_header, match_text, unit_of
from .sieve_names import bare_number, plain

# Where some words start among the cells that were tried, the words, and their meaning.
LabelWords = tuple[int, tuple[str, ...], Match]
_TESTS = {"LL": "liquid_limit_test", "PL": "plastic_limit_test", "natural": "water_content_test"}
# `W1`, `(A)` and `100 - C` stand beside the words, and add nothing to them.
_SYMBOL = re.compile(r"\W*(?:[A-Za-z]{1,2} ?\d?\W*)?|.*=.*|[\d\W]*(?:\b[A-Za-z]\d?\b[\d\W]*)+", re.DOTALL)
# A text of this many characters is too long to be a symbol, or to be a one-word header.
_LONG_SYMBOL, _LONG_HEADER = 40, 30
_ITEM_NUMBER = re.compile(r"^\(?(?:\d{1,2}|[a-z])[.)]\s+(?=\w)")


@cache_by_text
def is_symbol(text: str) -> bool:
    """Whether a text is only a symbol or a formula, such as `W1`, `(A)` or `100 - C`."""
    return len(text) < _LONG_SYMBOL and bool(_SYMBOL.fullmatch(text))


@cache_by_text
def without_item_number(text: str) -> str:
    return _ITEM_NUMBER.sub("", text)


@cache_by_text
def _by_vocabulary(parts: tuple[str, ...]) -> Match | None:
    return next((match for match in match_header(Header("", parts)) if not match.group and not match.bare), None)


def _mapped(text: str, options: ReadOptions) -> Assignment | None:
    """The assignment that the user's mapping gives this text, in any case and spacing."""
    return next((given for name, given in options.columns.items() if key(name) == key(text) != ""), None)


def match_label(parts: Sequence[str], options: ReadOptions) -> Match | None:
    """The field that these cells name together, by the user's mapping or else by the vocabulary."""
    if options.columns and (given := _mapped(" ".join(parts), options)):
        return None if given.field == IGNORE else match_text(given.field)[0]
    return _by_vocabulary(tuple(parts))


def match_last_cells(texts: Sequence[str], options: ReadOptions) -> LabelWords | None:
    """Matches the longest run of cells that ends with the last one. Symbols that prevent a match are left out."""
    cells = [without_item_number(text) for text in texts]
    for start in range(len(cells)):
        first, *others = cells[start:]
        if others and is_symbol(first) and unit_of(first) != "%" and not match_label([first], options):
            continue
        for parts in ((first, *others), (first, *(text for text in others if unit_of(text) or not is_symbol(text)))):
            if match := match_label(parts, options):
                return start, parts, match
    return None


@cache_by_text
def tests_named(text: str) -> tuple[str, ...]:
    """Which of `LL`, `PL` and `natural` a title names. It may have spaces between its letters."""
    words = plain(text[:200])
    if re.fullmatch(r"(?:\S ){4,}\S", words):
        words = words.replace(" ", "")
    return tuple(test for test, topic in _TESTS.items() if re.search(pattern(topic).replace(" ", " ?"), words))


@cache_by_text
def mentions(topic: str, text: str) -> bool:
    """Whether a text has a word of this topic of the vocabulary."""
    return bool(re.search(pattern(topic), plain(text)))


def is_label_or_title(text: str, options: ReadOptions) -> bool:
    """Whether a cell is a label, a header or a test's title. `Passing No. 200` is not, since it may name a pan."""
    words = text.partition(":")[0]
    match = match_label([without_item_number(words)], options)
    return not match.is_sieve if match else ":" in text or bool(tests_named(text))


@cache_by_text
def _as_header(cell: str) -> tuple[Match, ...]:
    """The fields that the vocabulary gives a cell. `35 %` and `3.1 g` are values and get none, unlike `Passing 200`."""
    return tuple(match for match in match_text(cell) if match.bare is None or re.search("[A-Za-z]{4}", cell))


def match_cell(cell: Cell, options: ReadOptions) -> tuple[Match, ...]:
    """The fields that a cell could head, by its words or else by the user's mapping. A bare number heads none."""
    if cell is None or bare_number(cell) is not None:
        return ()
    matches = _as_header(cell)
    if not matches and options.columns and (given := _mapped(cell, options)):
        return match_text(given.field)
    return matches


@cache_by_text
def is_header_of(topic: str, cell: str) -> bool:
    """Whether a whole cell is a word of this topic of the vocabulary."""
    return len(cell) < _LONG_HEADER and bool(re.fullmatch(pattern(topic), plain(cell).replace("_", " ").strip(" (%)")))


def heads_numbers(match: Match | None) -> bool:
    """Whether a header with this match is expected to have numbers under it. A field that is still open counts."""
    return match is not None and (match.field not in FIELDS or match.field in NUMBER_FIELDS)


def header_field(header: Header, options: ReadOptions) -> str | None:
    """The field that a header seems to mean, before any values are seen."""
    match = match_label([header.name], options) or next(iter(match_header(header)), None)
    return match.field if match else None
