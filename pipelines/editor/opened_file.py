"""Holds one input in memory, so that its sheets can be shown by windows and read again after each change."""

from dataclasses import dataclass, field, replace
from typing import Any

from ...schema.errors import InputError
from ...schema.options import ReadOptions
from .. import readers
from ..layouts.content import Content
from ..layouts.grid import Book, Grid, Range, Sheet
from ..layouts.read_plan import SheetReading
from ..layouts.sheets import read_sheets
from ..layouts.values.cell_kinds import is_result
from ..runs.discovery import Input
from ..runs.landing import reading_errors

# More than the rows from which the fields of a table are decided.
ROWS_TRIED = 2500
_LONGEST_CELL_SHOWN = 300


@dataclass
class OpenedFile:
    """One input in memory. `book` is None if it has no sheets, as a database has not, or could not be opened."""

    found: Input
    book: Book | None = None
    _grids: dict[str | None, Grid] = field(default_factory=dict)
    _content: tuple[ReadOptions, Content] | None = None

    @staticmethod
    def of(found: Input, options: ReadOptions) -> "OpenedFile":
        try:
            with reading_errors():
                opened = readers.open_file(found.path, options)
        except InputError:
            # `content` reads the file again, and reports the error.
            return OpenedFile(found)
        return OpenedFile(found, opened if isinstance(opened, Book) else None)

    def whole_grid(self, name: str | None, is_asked_for: bool = True) -> Grid:
        """Every row of a sheet."""
        assert self.book
        if name not in self._grids:
            with reading_errors():
                grid = self.book.load(name, is_asked_for)
                grid.load()
            self._grids[name] = grid
        return self._grids[name]

    def tried_grid(self, name: str | None, is_asked_for: bool = True, from_row: int = 0) -> Grid:
        """The rows on which a plan is tried: from the top down to `ROWS_TRIED` rows below `from_row`."""
        grid = self.whole_grid(name, is_asked_for)
        stop = grid.index(from_row) + ROWS_TRIED
        return grid if grid.height <= stop else grid.between(0, stop)

    def open_sheet(self, name: str) -> Sheet:
        return self.tried_grid(name).sheet

    def content(self, options: ReadOptions) -> Content:
        """The file as a run with these options would read it. The latest result is cached."""
        if self._content is None or self._content[0] != options:
            try:
                with reading_errors():
                    book = self.book and replace(self.book, load=self.tried_grid)
                    self._content = options, read_sheets(book, options) if book else self.found.read(options)
            except InputError as error:
                self._content = options, Content("", refusal=error)
        return self._content[1]

    def sheets(self, options: ReadOptions) -> list[SheetReading]:
        """The reading of each visible sheet. A file with no sheets has one, with all its tables."""
        content = self.content(options)
        if self.book and content.sheets:
            return content.sheets
        asking = next((sheet.error for sheet in content.sheets if sheet.questions), None)
        return [SheetReading(None, content.tables, content.refusal or asking)]

    def cells(self, name: str | None, window: Range) -> dict[str, Any]:
        """The row, column and text of each filled cell in a window, and whether it is a number."""
        grid = self.whole_grid(name)
        merged = [cells for cells in grid.merged if cells.overlaps(window)]
        top, left = Range.around([window.first, *(cells.first for cells in merged)]).first
        rows = grid.between(grid.index(top), grid.index(window.last.row + 1))
        columns = [column for column in grid.columns if left <= column <= window.last.column]
        cells = rows.beside(columns).sheet.cells if columns and rows.height else {}
        return {
            "cells": [[*address, text[:_LONGEST_CELL_SHOWN], is_result(text)] for address, text in cells.items()],
            "merged": [[*cells.first, *cells.last] for cells in merged],
        }
