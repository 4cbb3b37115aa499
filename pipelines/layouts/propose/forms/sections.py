"""Sorts the blocks and labels of a sheet into samples. A form may be repeated down or across its sheet."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

from ...grid import Address
from ...headers.meanings import key
from ...reading_kinds import SAMPLE_KEYS
from ..labels import Label
from .blocks import Block

Item = TypeVar("Item")


def _names_another_sample(first: Label, other: Label, blocks: list[Block]) -> bool:
    """Whether a key starts another sample: it is the same label in line with the first, or has its own block.

    `Lab No` beside `Sample No` does not, and nor does a copy of the id among a form's workings.
    """
    is_in_line = first.start.row == other.start.row or first.start.column == other.start.column
    if is_in_line and key(first.parts[0]) == key(other.parts[0]):
        return True
    rows = [block.area.first.row for block in blocks]
    return any(first.start.row < row < other.start.row for row in rows) and max(rows) > other.start.row


def _section_starts(blocks: list[Block], labels: list[Label]) -> list[Label]:
    """The labels of the key that tells the most samples apart."""
    choices = []
    for name in SAMPLE_KEYS:
        keys = [label for label in labels if label.field == name]
        keys = [label for label in keys if not label.match.is_weak] or keys
        choices.append(keys[:1] + [label for label in keys[1:] if _names_another_sample(keys[0], label, blocks)])
    starts = max(choices, key=lambda keys: len({label.value for label in keys}))
    return starts if len({label.value for label in starts}) > 1 else []


def section_finder(blocks: list[Block], labels: list[Label]) -> tuple[int, Callable[[Address], int]]:
    """How many samples the sheet holds, and a function that gives the index of the one that a cell belongs to."""
    starts = list(dict.fromkeys(label.start for label in _section_starts(blocks, labels)))
    if not starts:
        return 1, lambda _: 0
    # Each copy of the form begins as far above and to the left of its key as the first one does.
    counts = Counter(label.field for label in labels)
    repeated = [block.area.first for block in blocks] + [
        one.start for one in labels if counts[one.field] >= len(starts)
    ]
    rise = starts[0].row - min(address.row for address in repeated)
    indent = starts[0].column - min(address.column for address in repeated)

    in_rows: dict[int, list[tuple[Address, int]]] = {}
    for index, start in enumerate(starts):
        in_rows.setdefault(start.row, []).append((start, index))
    rows = sorted(in_rows)

    def section(address: Address) -> int:
        above = bisect_right(rows, address.row + rise)
        in_row = in_rows[rows[above - 1] if above else starts[0].row]
        return max((one for one in in_row if one[0].column - indent <= address.column), default=in_row[0])[1]

    return len(starts), section


def by_section(items: Iterable[Item], section_of: Callable[[Item], int]) -> defaultdict[int, list[Item]]:
    """The items of each section, in their own order."""
    groups = defaultdict(list)
    for item in items:
        groups[section_of(item)].append(item)
    return groups
