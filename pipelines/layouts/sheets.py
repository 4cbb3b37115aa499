"""Reads the sheets of a file: each by the plan that a mapping file gives it, or else by the one that is chosen."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import PurePath

import polars as pl

from ...schema.errors import (
    BlankFormError,
    EmptySheetError,
    HiddenSheetError,
    InputError,
    NotLabDataError,
    UnreadTestsError,
)
from ...schema.options import ReadOptions
from .apply import OpenSheet, header_line_width
from .choose import choose_plan
from .content import Content
from .grid import LAST_ROW, Book, Grid, Line, Row
from .layout import ROW
from .one_sample import join_sheets
from .plan import FormPlan, Part, Plan, TablePlan
from .plan_parsing import MappedPart
from .propose.given_plans import given_plan, parts_in_force, parts_named_for
from .propose.header_rows import HeaderRows
from .propose.table_cuts import next_table
from .questions import with_questions, with_tried_choices
from .read_plan import SheetReading, read_plan
from .reading_kinds import SAMPLE_KEYS


def _lines(grid: Grid, chunk: pl.DataFrame, from_first_column: bool) -> list[Line]:
    """A chunk's rows as the store keeps them. A line of delimited text ends with an empty cell for `_broken`."""
    blanks: Row = [None] * (grid.columns[0] - 1 if from_first_column else 0)
    lines: list[Line] = []
    for *cells, row in chunk.rows():
        width = grid.line_widths.get(row)
        lines.append((grid.name, row, [*blanks, *cells] if width is None else [*cells[:width], None]))
    return lines


def _only_table(plan: Plan, grid: Grid) -> TablePlan | None:
    """The plan's only table, if it is upright and as wide as the sheet, so that its raw parts hold whole rows."""
    table = plan.parts[0]
    if len(plan.parts) > 1 or not isinstance(table, TablePlan) or table.is_across or table.results or table.pairs:
        return None
    width = min(grid.columns[-1], header_line_width(grid, table.header.last.row) or LAST_ROW)
    first = 1 if plan.is_given else grid.columns[0]
    is_whole_width = table.header.first.column == grid.columns[0] == first and table.header.last.column >= width
    return table if is_whole_width else None


def _keep_other_lines(sheet: SheetReading, options: ReadOptions, rest: list[Line]) -> None:
    """Adds to `rest` the lines that no raw part holds in full: those around a plain table, or else all of them.

    The lines of later chunks are added as those are read. If another table begins in one, it raises `InputError`.
    """
    assert sheet.grid and sheet.plan
    grid, plan = sheet.grid, sheet.plan
    table = _only_table(plan, grid)

    def keep(chunk: pl.DataFrame) -> None:
        if table and not table.skip and not table.last:
            chunk = chunk[: bisect_right(chunk[ROW], table.header.last.row)]
        elif table:
            is_record = pl.col(ROW).is_between(table.header.last.row + 1, table.last or LAST_ROW)
            chunk = chunk.filter(~is_record | pl.col(ROW).is_in(table.skip))
        rest.extend(_lines(grid, chunk, from_first_column=table is None))

    def later(chunks: Iterator[pl.DataFrame], last: Part) -> Iterator[pl.DataFrame]:
        for chunk in chunks:
            if isinstance(last, TablePlan) and not plan.is_given:
                _check_is_one_table(replace(grid, head=chunk), last, grid, options)
            keep(chunk)
            yield chunk

    keep(grid.head)
    grid.later = grid.later and later(grid.later, plan.parts[-1])


def _referenced_lines(sheets: list[SheetReading]) -> list[Line]:
    """The lines of each sheet that gives no table, but has cells that the plan of another sheet reads."""
    reached = {name for sheet in sheets if sheet.plan and not sheet.error for name in sheet.plan.other_sheets}
    grids = (sheet.grid for sheet in sheets if sheet.error and sheet.grid and sheet.name in reached)
    return [line for grid in grids for line in _lines(grid, grid.head, from_first_column=True)]


def _check_is_one_table(rows: Grid, table: TablePlan, grid: Grid, options: ReadOptions) -> None:
    """Raises `InputError` if another table begins in `rows`, which are a later chunk of the grid."""
    header = HeaderRows.at(grid, table.header.first.row, table.header.last.row)
    if (place := next_table(rows, header, options)) is not None:
        raise InputError(f"another table begins at row {rows.number(place)}. Give it a file or sheet of its own.")


def read_grid(grid: Grid, named: list[MappedPart], options: ReadOptions, open_sheet: OpenSheet) -> SheetReading:
    """Reads one sheet. `named` are the parts of the mapping file whose patterns match it."""

    def read(tried: ReadOptions) -> SheetReading:
        plan = given_plan(named, grid, tried, open_sheet)
        if plan is None:
            return with_questions(choose_plan(grid, tried, open_sheet), tried)
        if not plan.parts:
            return SheetReading(grid.name, [], NotLabDataError("the mapping file says to ignore it."), plan, grid)
        keys = [entry for part in plan.parts for entry in part.cells if entry.field in SAMPLE_KEYS]
        # A form with no `expect` chooses its sheets by name, so no other sheet is joined to its sample.
        is_saved = all(mapped.scope and mapped.scope.expect for mapped in parts_in_force(named, grid))
        is_one_form = is_saved and len(plan.parts) == 1 and isinstance(plan.parts[0], FormPlan)
        return replace(read_plan(plan, grid, tried, open_sheet), keys=tuple(keys) if is_one_form else ())

    try:
        return with_tried_choices(read(options), options, read)
    except InputError as error:
        return SheetReading(grid.name, error=error, grid=grid)


def _read_sheet(book: Book, name: str | None, options: ReadOptions, open_sheet: OpenSheet) -> SheetReading:
    try:
        named = parts_named_for(book.file_name, name or PurePath(book.file_name).stem, options)
        grid = book.load(name, bool(options.sheets))
    except InputError as error:
        return SheetReading(name, error=error)
    return read_grid(grid, named, options, open_sheet)


def _reason(sheet: SheetReading) -> str:
    return f"sheet {sheet.name!r}: {sheet.error}" if sheet.name else str(sheet.error)


def _refusal(sheets: list[SheetReading], notes: list[str]) -> InputError:
    """The error for a file of which no sheet was read: the questions of all sheets, or what the likeliest lacks."""

    def of_kind(kind: type[InputError]) -> list[SheetReading]:
        return [sheet for sheet in sheets if isinstance(sheet.error, kind)]

    asking = [sheet for sheet in sheets if not sheet.holds_no_test]
    filled = [sheet for sheet in sheets if not isinstance(sheet.error, EmptySheetError) or not sheet.name]
    fullest = sorted(filled, key=lambda sheet: -sum(table.head().height for table in sheet.tables))[:1]
    shown = asking or of_kind(UnreadTestsError) or of_kind(BlankFormError)[:1] or fullest
    if not shown or shown[0].error is None:
        return InputError("\n".join(["its sheets are empty. Check that it was saved.", *notes]))
    refusal = type(shown[0].error)("\n".join([*map(_reason, shown), *notes]))
    refusal.questions = tuple(question for sheet in shown for question in sheet.questions)
    return refusal


def _add_notes(content: Content, file_notes: list[str]) -> None:
    """Adds the notes about the whole file, and about its sheets that were not read."""
    unread = [sheet for sheet in content.sheets if isinstance(sheet.error, UnreadTestsError)]
    for sheet in unread:
        content.note(f"A sheet seems to hold a test, and is not read: {_reason(sheet)}", "not_read")
    for note in file_notes:
        content.note(note)
    if skipped := [sheet.name or "" for sheet in content.sheets if sheet.holds_no_test and sheet not in unread]:
        content.note(f"These sheets hold no soil tests of their own, and are skipped: {', '.join(skipped)}.")


def read_sheets(book: Book, options: ReadOptions) -> Content:
    """The tables of all the sheets. One that cannot be read is named in `problems`, and the others go on."""
    open_sheet: OpenSheet = cache(lambda name: book.load(name, True).sheet)
    sheets = join_sheets([_read_sheet(book, name, options, open_sheet) for name in book.names], options, open_sheet)
    hidden = [sheet.name or "" for sheet in sheets if isinstance(sheet.error, HiddenSheetError)]
    hidden_notes = (
        [f"These sheets are hidden, and are skipped: {', '.join(hidden)}. --sheet NAME reads one."] if hidden else []
    )
    sheets = [sheet for sheet in sheets if sheet.name not in hidden]
    content = Content(book.format, sheets=sheets)
    for sheet in (sheet for sheet in sheets if not sheet.error):
        content.tables += sheet.tables
        _keep_other_lines(sheet, options, content.rest)
    is_unread = any(
        not sheet.holds_no_test or isinstance(sheet.error, UnreadTestsError) for sheet in sheets if sheet.error
    )
    if not content.tables or (is_unread and not any(table.layout.has_tests for table in content.tables)):
        content.tables = []
        content.refusal = _refusal([sheet for sheet in sheets if sheet.error], hidden_notes)
        return content
    content.rest += _referenced_lines(sheets)
    content.problems = [_reason(sheet) for sheet in sheets if sheet.error and not sheet.holds_no_test]
    _add_notes(content, [*book.notes, *hidden_notes])
    return content


def as_content(found: Content | Book, options: ReadOptions) -> Content:
    """Reads the sheets of a `Book`. A `Content` is returned as it is."""
    return read_sheets(found, options) if isinstance(found, Book) else found
