"""Cuts the cells that a plan names out of a grid. It uses no vocabulary, and guesses nothing."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, islice

import polars as pl

from ...schema.errors import InputError
from ...schema.fields import KEYS
from .grid import LAST_ROW, Address, Cell, Grid, Range, Row, Sheet, without_blank_rows
from .layout import BROKEN, ROW, Layout
from .plan import SHEET_NAME, Entry, FormPlan, FormTable, Part, Plan, TablePlan
from .reading_kinds import takes_constant

OpenSheet = Callable[[str], Sheet]
# The cells of one row that are not blank, each with its address.
Words = list[tuple[Address, str]]
# A form's last rows or columns may be blank on some of its copies, so a range may start just past the last cell.
_MARGIN = 3
_LONGEST_MATCHED_TEXT = 300


@dataclass
class TableCells:
    """One table with its records in rows. `band` has the rows of its header, and `titles` the cells before it.

    Each call of `chunks` gives the records from the start. A chunk has a column for each of `places`, named by that
    number. `constants` are the values of the plan's `cells`.
    """

    plan: TablePlan
    places: list[int]
    band: list[Row]
    titles: list[Words]
    constants: list[Cell]
    chunks: Callable[[], Iterator[pl.DataFrame]]
    is_whole_width: bool


@dataclass
class BlockCells:
    """One table of a form. `texts` has, for each of the table's entries, a cell for each of the `rows`."""

    form: FormPlan
    table: FormTable
    texts: list[list[Cell]]
    rows: list[int]
    nearby: list[Words]


def find_in(text: str, pattern: str) -> re.Match[str] | None:
    """Matches a cell against a text in which `*` is anything, and `{}` the value. Case and spacing do not matter."""
    marks = {"*": ".*?", "{}": r"\s*(.*?)\s*"}
    pieces = re.split(r"(\*|\{\})", pattern)
    expression = "".join(marks.get(piece) or r"\s*".join(map(re.escape, re.findall(r"\S", piece))) for piece in pieces)
    return re.fullmatch(expression, " ".join(text[:_LONGEST_MATCHED_TEXT].split()), re.IGNORECASE)


def _value_in(text: Cell, entry: Entry) -> Cell:
    """The value in a cell, cut out by the entry's `text` pattern and followed by the entry's unit."""
    if text and entry.text and (found := find_in(text, entry.text)):
        text = found[1] or None
    return f"{text} {entry.unit}" if text and entry.unit else text


def _range_texts(cells: Range, entry: Entry, sheet: Sheet) -> list[Cell]:
    last = sheet.extent.last
    if cells.first.row > last.row + _MARGIN or cells.first.column > last.column + _MARGIN:
        raise InputError(f"{entry} lies outside the sheet, which ends at {last}. Correct the mapping file.")
    filled = [_value_in(sheet.cells.get(address), entry) for address in islice(cells, max(last))]
    return filled + [None] * (len(cells) - len(filled))


def texts_of(entry: Entry, sheet: Sheet, open_sheet: OpenSheet) -> list[Cell]:
    """The value of each of an entry's cells. If the entry `is_for_all`, they are joined into one, as `P7:3`."""
    texts = [
        text
        for cells in entry.ranges
        for text in _range_texts(cells, entry, open_sheet(cells.sheet) if cells.sheet else sheet)
    ]
    texts += [value.replace(SHEET_NAME, sheet.name or "").strip() or None for value in entry.values]
    return [":".join(filter(None, texts)) or None] if entry.is_for_all else texts


def _by_row(cells: Iterable[tuple[Address, str]]) -> list[Words]:
    return [list(row) for _, row in groupby(sorted(cells), lambda cell: cell[0].row)]


def _with_merged_cells(rows: pl.DataFrame, view: Grid, first_row: int) -> pl.DataFrame:
    """The rows with the value of each vertically merged cell repeated in all the rows that it covers."""
    ranges: dict[str, list[Range]] = {}
    for cells in view.merged:
        if first_row <= cells.first.row < cells.last.row and str(cells.first.column) in rows.columns:
            ranges.setdefault(str(cells.first.column), []).append(cells)
    numbers = rows[ROW].to_list() if ranges else []
    for name, merged in ranges.items():
        column = rows[name].to_list()
        for cells in merged:
            top, stop = bisect_right(numbers, cells.first.row) - 1, bisect_right(numbers, cells.last.row)
            if top >= 0 and numbers[top] == cells.first.row:
                column[top:stop] = [column[top]] * (stop - top)
        rows = rows.with_columns(pl.Series(name, column, pl.String))
    return rows


def header_line_width(grid: Grid, last_header_row: int) -> int | None:
    """The most cells in a line of delimited text, down to the header's last row. None for a workbook."""
    return max((width for row, width in grid.line_widths.items() if row <= last_header_row), default=None)


def _with_broken_rows(rows: pl.DataFrame, view: Grid, width: int | None) -> pl.DataFrame:
    """The rows with any cells beyond `width` copied into `_broken`, which marks the row as faulty."""
    beyond = [str(column) for column in view.columns if width and column > width]
    if not beyond:
        return rows
    text = pl.concat_str(
        (pl.col(*beyond).str.strip_chars().replace("", None), BROKEN), separator=" | ", ignore_nulls=True
    )
    return rows.with_columns(pl.when(text != "").then(text).otherwise(BROKEN).alias(BROKEN))


def _records(plan: TablePlan, view: Grid, places: list[int]) -> Iterator[pl.DataFrame]:
    """The chunks of a table's records. There is always a first chunk, though it may be empty."""
    header = plan.upright_header
    width = header_line_width(view, header.last.row)
    # A plan may name columns that the header's own line does not reach.
    width = width and max(width, header.last.column)
    for number, chunk in enumerate(view.chunks()):
        start, stop = (bisect_right(chunk[ROW], row) for row in (header.last.row, plan.last or LAST_ROW))
        rows = chunk[start:stop]
        if len(places) < len(view.columns):
            rows = _with_broken_rows(rows, view, width)
            rows = without_blank_rows(rows[[*map(str, places), *(n for n in (BROKEN, ROW) if n in rows.columns)]])
        rows = _with_merged_cells(rows, view, header.last.row + 1)
        rows = rows.filter(~pl.col(ROW).is_in(plan.skip)) if plan.skip else rows
        if number == 0 or not rows.is_empty():
            yield rows


def titles_of_table(plan: TablePlan, grid: Grid, others: list[Part]) -> list[Words]:
    """The cells above a table, row by row, from the end of the part before it. Those above a neighbour are left out."""
    area = plan.area
    above = (other.area.last.row for other in others if other.area.last.row < area.first.row)
    start, stop = grid.index(max(above, default=0) + 1), grid.index(area.first.row)
    if start >= stop:
        return []
    beside = [other.area for other in others if other.area.last.row >= area.first.row >= other.area.first.row]
    cells = grid.between(start, stop).sheet.cells.items()
    return _by_row(
        (at, text) for at, text in cells if not any(a.first.column <= at.column <= a.last.column for a in beside)
    )


def _table_cells(plan: TablePlan, grid: Grid, others: list[Part], open_sheet: OpenSheet) -> TableCells:
    view, header = grid.turned() if plan.is_across else grid, plan.upright_header
    indexes = [n for n, column in enumerate(view.columns) if header.first.column <= column <= header.last.column]
    rows = view.rows(view.index(header.first.row), view.index(header.last.row + 1))
    band, places = [[row[n] for n in indexes] for row in rows], [view.columns[n] for n in indexes]
    if not places or not (plan.columns or any(map(any, band))):
        raise InputError(f"`header` is {plan.header}, and those cells are blank. Correct the mapping file.")
    own_rows = [cells.last.row for entry in plan.cells for cells in entry.ranges if not cells.sheet]
    sheet = grid.between(0, grid.index(max(own_rows, default=0) + _MARGIN + 2)).sheet if plan.cells else Sheet(None, {})
    constants = [texts_of(entry, sheet, open_sheet)[0] for entry in plan.cells]
    is_whole_width = not plan.is_across and not any(
        isinstance(other, TablePlan) and other.area.first.row <= header.last.row <= other.area.last.row
        for other in others
    )
    chunks = partial(_records, plan, view, places)
    return TableCells(plan, places, band, titles_of_table(plan, grid, others), constants, chunks, is_whole_width)


def first_number(cells: Range | None) -> int:
    """The row number of a form's first reading, or its column number if the readings run along a row."""
    return 1 if cells is None else cells.first.column if cells.is_along_a_row else cells.first.row


def _merged_texts(entry: Entry, texts: list[Cell], grid: Grid) -> list[Cell]:
    """An entry's texts, with the value of each vertically merged cell repeated for all the readings it covers."""
    cells = entry.ranges[0] if len(entry.ranges) == 1 and not entry.ranges[0].sheet else None
    for merged in grid.merged if cells and not cells.is_along_a_row else ():
        if cells and merged.first in cells:
            top, stop = merged.first.row - cells.first.row, min(merged.last.row - cells.first.row + 1, len(texts))
            texts = [*texts[:top], *[texts[top]] * (stop - top), *texts[stop:]]
    return texts


def _block_cells(form: FormPlan, table: FormTable, grid: Grid, open_sheet: OpenSheet) -> BlockCells:
    """The cells of one table of a form, without the readings that are blank or skipped."""
    columns = [(entry, texts_of(entry, grid.sheet, open_sheet)) for entry in table.entries]
    own = [texts for entry, texts in columns if entry.ranges and not entry.is_for_all] or [[""]]
    start = first_number(next((entry.ranges[0] for entry in table.entries if entry.ranges), None))
    kept = [
        index
        for index, texts in enumerate(zip(*own, strict=True))
        if texts != (None,) * len(own) and start + index not in table.skip
    ]
    filled = (texts * len(own[0]) if e.is_for_all else _merged_texts(e, texts, grid) for e, texts in columns)
    nearby = _by_row((address, grid.sheet.cells[address]) for address in table.nearby)
    return BlockCells(form, table, [[texts[n] for n in kept] for texts in filled], [start + n for n in kept], nearby)


def _form_tables(form: FormPlan, grid: Grid, open_sheet: OpenSheet) -> list[FormTable]:
    """A form's tables, each with the keys and the constants of its test. Other cells make a last table of one row."""
    filled = [entry for entry in form.cells if texts_of(entry, grid.sheet, open_sheet)[0]]
    keys, others = [e for e in filled if e.field in KEYS], [e for e in filled if e.field not in KEYS]
    tables, taken = [], set()
    for table in form.tables:
        fields = {entry.field for entry in table.entries if entry.field}
        constants = [entry for entry in others if takes_constant(fields, entry.field)]
        own_keys = [entry for entry in keys if entry.field not in fields]
        tables.append(replace(table, entries=(*table.entries, *constants, *own_keys)))
        taken.update(constants)
    results = [entry for entry in others if entry not in taken]
    return tables + ([FormTable((*results, *keys))] if results else [])


def apply_plan(plan: Plan, grid: Grid, open_sheet: OpenSheet) -> list[TableCells | BlockCells]:
    """The cells of each table that the plan names, in the plan's order. `open_sheet` gives another sheet by name."""
    tables: list[TableCells | BlockCells] = []
    for part in plan.parts:
        if isinstance(part, TablePlan):
            tables.append(_table_cells(part, grid, [other for other in plan.parts if other is not part], open_sheet))
        else:
            tables += [_block_cells(part, table, grid, open_sheet) for table in _form_tables(part, grid, open_sheet)]
    return tables


def cell_of(layout: Layout, name: str, row: int) -> Range | None:
    """The cell that a value of a form came from, by its raw column and `_row`."""
    ranges = [cells for column, text in layout.cells if column == name and (cells := Range.parse(text))]
    if sum(map(len, ranges)) <= 1:
        return next(iter(ranges), None)
    index = row - first_number(Range.parse(layout.cells[0][1]))
    for cells in ranges:
        if index < len(cells):
            return cells.cell(index)
        index -= len(cells)
    return None
