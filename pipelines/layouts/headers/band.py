"""Joins the rows of a header into one name for each column."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ....schema.vocabulary import cell_texts, pattern
from ..caching import cache_by_text
from ..grid import Cell, Row
from ..table import unique_names
from .label_words import mentions
from .meanings import Header, key, match_text, unit_of
from .sieve_names import SizeRange, plain, size_range

# How many characters of the titles above a table its headers are matched with.
LONGEST_TITLES = 500
_DASHES = ("-", "–", "(-)", "[-]")


@cache_by_text
def names_a_standard(text: str) -> bool:
    """Whether a text cites a standard, as `AASHTO T 89` does. One for another test, such as `ASTM D698`, does not."""
    is_standard = re.match(rf"\W?{pattern('standard')}(?![a-z]{{2}}).*\d", plain(text))
    return bool(is_standard) and not mentions("other_test_standard", text)


def header_words(row: Sequence[Cell]) -> dict[int, str]:
    """The meaningful cells of a header row, by index. A row that numbers the columns or lists methods has none."""
    cells = {place: cell for place, cell in enumerate(row) if cell and cell not in _DASHES}
    first = min(cells, default=0)
    if cells.get(first, "").lower() in cell_texts("unit_label") and any(map(unit_of, cells.values())):
        del cells[first]
    is_numbering = len(cells) > 3 and all(key(cell) == str(n) for n, cell in enumerate(cells.values(), 1))
    methods = sum(names_a_standard(cell) and not match_text(cell) for cell in cells.values())
    is_silent = (is_numbering and not any("." in cell for cell in cells.values())) or 1 < methods >= len(cells) / 2
    return {} if is_silent else cells


def _without_repeated_unit(parts: list[str]) -> list[str]:
    """A header's parts without a last `mm` that only repeats the unit of the `4.75 mm` above it."""
    is_repeat = (
        len(parts) > 1 and unit_of(parts[-1]) in ("mm", "um", "in") and any(m.size_mm for m in match_text(parts[-2]))
    )
    return parts[:-1] if is_repeat else parts


def _last_words(parts: tuple[str, ...]) -> str:
    """The lowest part of a header that is not a unit."""
    return next((part for part in reversed(parts[1:]) if not unit_of(part)), "".join(parts[:1]))


def headers_of(band: list[Row], width: int, titles: str, is_across: bool = False) -> list[Header]:
    """A header for each column. A cell spans the columns to its right, up to the next cell at its level or above.

    A column is named by all its cells. A row of a table that runs across is named by its last words alone.
    """
    return list(_headers(tuple(map(tuple, band)), width, titles, is_across))


# An entry holds a whole header, so fewer are kept than of single texts.
@lru_cache(maxsize=100)
def _headers(band: tuple[tuple[Cell, ...], ...], width: int, titles: str, is_across: bool) -> tuple[Header, ...]:
    levels = list(map(header_words, band))
    parts, groups = [], []
    spans: Row = [None] * len(levels)
    for place in range(width):
        column = [words.get(place) for words in levels]
        for level, cell in enumerate(column):
            if cell:
                spans[level:] = [cell] + [None] * (len(levels) - level - 1)
        own = _without_repeated_unit(list(dict.fromkeys(filter(None, column))))
        parts.append(tuple(own))
        groups.append(" ".join(span for span in spans[:-1] if span and span not in own))
    names = unique_names(map(_last_words if is_across else " ".join, parts))
    return tuple(Header(name, own, group, titles) for name, own, group in zip(names, parts, groups, strict=True))


@cache_by_text
def header_range(header: Header) -> SizeRange | None:
    """The range of sizes that a header's lowest cells give. Its ends may stand on rows of their own."""
    return next(filter(None, (size_range(" ".join(header.parts[n:])) for n in range(len(header.parts)))), None)
