"""Shows the cells of a sheet with their addresses, and the numbers that its plan leaves unread."""

from collections.abc import Iterator
from itertools import groupby, islice

from ...layouts.grid import Address, Range, Sheet
from ...layouts.plan import Plan
from ...layouts.values.cell_kinds import is_filled_in, is_value

_MOST_ROWS_SHOWN = 80
_MOST_CELLS_IN_A_ROW = 14
_MOST_HINTS = 30
_LONGEST_TEXT = 30


def _short(text: str) -> str:
    words = " ".join(text.split())
    try:
        return f"{float(words):.6g}" if "." in words else words[:_LONGEST_TEXT]
    except ValueError:
        return words[:_LONGEST_TEXT]


def cells_shown(sheet: Sheet) -> list[str]:
    """A line for each row: `B2 Borehole | C2 P7`."""
    lines = []
    for row, cells in islice(sheet.rows.items(), _MOST_ROWS_SHOWN):
        shown = [f"{Address(row, column)} {_short(text)}" for column, text in cells.items()]
        lines.append(" | ".join(shown[:_MOST_CELLS_IN_A_ROW] + ["…"] * (len(shown) > _MOST_CELLS_IN_A_ROW)))
    more = len(sheet.rows) - _MOST_ROWS_SHOWN
    return lines + [f"… and {more:,} more rows"] * (more > 0)


def _number_runs(sheet: Sheet) -> Iterator[tuple[Range, str]]:
    """Yields each run of consecutive values down a column, with the label just above it."""
    for column, cells in sheet.columns.items():
        words = ""
        for (are_values, _), run in groupby(enumerate(cells), lambda at: (is_value(cells[at[1]]), at[1] - at[0])):  # noqa: B023
            rows = [row for _, row in run]
            if are_values and words and any(is_filled_in(cells[row]) for row in rows):
                yield Range(Address(rows[0], column), Address(rows[-1], column)), words
            words = "" if are_values else cells[rows[-1]]


def unread_numbers(sheet: Sheet, plan: Plan) -> list[str]:
    """The labelled numbers that a plan neither uses nor keeps, each with its range."""
    down = [(cells, words) for cells, words in _number_runs(sheet) if len(cells) > 1]
    in_columns = {address for cells, _ in down for address in cells}
    along = [(cells.turned(), words) for cells, words in _number_runs(sheet.turned())]
    along = [(cells, words) for cells, words in along if not in_columns.issuperset(cells)]
    runs = sorted((run for run in (*down, *along) if not plan.covers(run[0].first)), key=lambda run: run[0].first)
    return [f'"{cells}" after {_short(words)!r}' for cells, words in runs[:_MOST_HINTS]]
