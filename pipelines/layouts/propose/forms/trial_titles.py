"""Says which test each tin of a form belongs to, by the titles around its block."""

from dataclasses import replace

from .....schema.fields import KEYS
from ...grid import Address, Range, Sheet
from ...headers.label_words import mentions, tests_named
from ...reading_kinds import STROKES
from ...values.cell_kinds import is_filled_in, is_value
from ..labels import entry_of_tests
from .blocks import Block, BlockColumn

_MOST_ROWS_ABOVE = 6
_MOST_COLUMNS_LEFT = 8


def _test_of(title: str) -> str | None:
    """The one test that a title names, or None. A plain `Moisture content` names none, since any tins have one."""
    limits = [test for test in tests_named(title) if test != "natural"]
    is_natural = "natural" in tests_named(title) and mentions("natural_water", title)
    named = [*limits, *["natural"] * is_natural]
    return named[0] if len(named) == 1 else None


def titles_of(block: Block, others: list[Block], sheet: Sheet, taken: set[Address]) -> dict[Address, str]:
    """The words in and above a block, up to the next block above it or to its left."""
    first, last = block.area.first, block.area.last
    left = first.column - _MOST_COLUMNS_LEFT
    areas = [other.area for other in others if other is not block]
    beside = [a for a in areas if a.last.column < first.column and a.first.row <= last.row and a.last.row >= first.row]
    left = max([left, *(area.last.column + 1 for area in beside)])
    above = [
        a for a in areas if a.last.row < first.row and a.first.column <= last.column and a.last.column >= first.column
    ]
    top = max([first.row - _MOST_ROWS_ABOVE, *(area.last.row + 1 for area in above)])
    cells = (address for address in Range(Address(top, left), last) if address not in taken)
    return {address: text for address in cells if (text := sheet.cells.get(address)) and not is_value(text)}


def _by_position(block: Block, titles: dict[Address, str]) -> list[str | None]:
    """The test of each tin, by the last title before it. For tins in columns, only the nearest row of titles counts."""
    tests = {address: test for address, text in titles.items() if (test := _test_of(text))}
    cells = block.first_range
    if cells.is_along_a_row:
        rows = [address.row for address in tests]
        nearest = max((row for row in rows if row <= cells.first.row), default=min(rows, default=0))
        places = {address.column: test for address, test in tests.items() if address.row == nearest}
    else:
        places = {address.row: test for address, test in tests.items()}
    own = [address.column if cells.is_along_a_row else address.row for address in cells]
    return [places.get(max((p for p in places if p <= place), default=min(places, default=0))) for place in own]


def with_tests(block: Block, titles: dict[Address, str], sheet: Sheet, is_alone: bool) -> Block | None:
    """The block with the test of each tin. None if nothing gives one. `is_alone` means the sample's only block."""
    block = replace(block, nearby=tuple(titles))
    if "test" in block.fields:
        return block
    around = " | ".join([sheet.name or "", *titles.values()])
    is_water_test = is_alone and tests_named(around) == ("natural",)
    usual = _test_of(sheet.name or "") or ("natural" if is_water_test else None)
    strokes = block.column(*STROKES)
    is_cup = [is_filled_in(text) for text in strokes.texts] if strokes else [False] * len(block.columns[0].texts)
    tests = [test or usual for test in _by_position(block, titles)]
    is_blank = [not any(texts) for texts in zip(*(c.texts for c in block.columns if c.field not in KEYS), strict=True)]
    if all(cup or blank for cup, blank in zip(is_cup, is_blank, strict=True)):
        return block
    if not strokes and (not any(tests) or (set(tests) == {"natural"} and mentions("other_water", around))):
        return None
    cells = [None if blank else "LL" if cup else test for test, cup, blank in zip(tests, is_cup, is_blank, strict=True)]
    return replace(block, columns=[*block.columns, BlockColumn(entry_of_tests(cells), cells)])
