"""A table to print, cut into pages by an estimate of each row's height."""

from collections.abc import Iterator, Sequence
from html import escape
from textwrap import wrap
from typing import Literal, NamedTuple

# A page's room: the characters in a line, its lines, and the lines that a row takes beyond its text.
_WIDTH, _HEIGHT, _ROW_PADDING = 136, 66, 0.32
_NARROWEST_WORDS = 16
# A longer text wraps.
_LONGEST_UNWRAPPED = 18


class Column(NamedTuple):
    """One column of a printed table. A `page` column holds page numbers, which become links."""

    title: str
    cells: Sequence[str]
    kind: Literal["text", "number", "page"] = "text"

    @property
    def longest(self) -> int:
        return max(map(len, [*self.cells, *self.title.split()]))


def _widths(columns: list[Column]) -> dict[int, int]:
    """The width in characters of each column that wraps, by its index. They share the room that the others leave."""
    wrapping = {n: column.longest for n, column in enumerate(columns) if column.longest > _LONGEST_UNWRAPPED}
    room = _WIDTH - sum(column.longest + 2 for n, column in enumerate(columns) if n not in wrapping)
    widths = {}
    for left, place in zip(range(len(wrapping), 0, -1), sorted(wrapping, key=wrapping.__getitem__), strict=True):
        widths[place] = max(min(wrapping[place] + 2, room // left), _NARROWEST_WORDS)
        room -= widths[place]
    return widths


def _cell(column: Column, row: int, wraps: bool) -> str:
    text = escape(column.cells[row])
    if column.kind == "page":
        return f'<td class="number"><a href="#page-{text}">{text}</a>' if text else "<td>"
    return f'<td class="{"words" if wraps else column.kind}">{text}'


def _pages(columns: list[Column], widths: dict[int, int], groups: Sequence[str]) -> Iterator[range]:
    start, used = 0, 0.0
    for row, group in enumerate(groups):
        texts = ((columns[place].cells[row], width - 2) for place, width in widths.items())
        lines = max([1, *(len(wrap(text, width)) for text, width in texts if len(text) > width)]) + _ROW_PADDING
        heading = (1 + _ROW_PADDING) * bool(group)
        if row > start and used + heading + lines > _HEIGHT:
            yield range(start, row)
            start, used = row, 0
        used += lines + (heading if row == start or group != groups[row - 1] else 0)
    yield range(start, len(groups))


def tables(columns: list[Column], groups: Sequence[str] = (), is_cut: bool = True) -> list[str]:
    """An HTML table for each page, without empty columns. `groups` has the heading that each row stands under."""
    columns = [column for column in columns if any(column.cells)]
    if not columns:
        return []
    groups, widths = groups or [""] * len(columns[0].cells), _widths(columns)
    head = "".join(
        f'<th class="{"text" if column.kind == "text" else "number"}"'
        + (f' style="width: {100 * widths[place] // _WIDTH}%"' if place in widths else "")
        + f">{escape(column.title)}"
        for place, column in enumerate(columns)
    )

    def line(row: int, is_first: bool) -> str:
        is_new = groups[row] and (is_first or groups[row] != groups[row - 1])
        heading = f'<tr><th colspan="{len(columns)}">{escape(groups[row])}' if is_new else ""
        return f"{heading}<tr>{''.join(_cell(column, row, place in widths) for place, column in enumerate(columns))}"

    pages = _pages(columns, widths, groups) if is_cut else [range(len(groups))]
    bodies = ("".join(line(row, row == rows.start) for row in rows) for rows in pages)
    return [f"<table><thead><tr>{head}<tbody>{body}</table>" for body in bodies]
