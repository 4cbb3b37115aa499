"""A sheet's cells as text, in chunks of rows, and the addresses that name them: `C3`, `B9:B20`, `Cover!C3`."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import polars as pl

from ...schema.errors import EmptySheetError, InputError
from ...schema.limits import MAX_CELL_CHARACTERS, MAX_COLUMNS
from .layout import BROKEN, ROW

# A chunk becomes one raw part, and bounds the memory that a run needs.
CHUNK_CELLS = 4_000_000
_FEWEST_CHUNK_ROWS = 1000
# Up to this many rows, a Python loop is faster than a polars query. That matters where files are many and small.
FEW_ROWS = 50
# Further down than any sheet or file reaches.
LAST_ROW = 10**12

Cell = str | None
Row = list[Cell]
# A row as the store keeps it: its sheet, its number and its cells.
Line = tuple[str | None, int, Row]
# Python counts four control characters as white space, and polars does not.
_NOT_BLANK = re.compile(r"[\S\x1c-\x1f]")
_CELL = r"\$?([A-Za-z]{1,3})\$?([1-9][0-9]{0,6})"


def column_letters(column: int) -> str:
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


class Address(NamedTuple):
    """The row and column of a cell. Both count from 1, as a spreadsheet does."""

    row: int
    column: int

    def __str__(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    def turned(self) -> "Address":
        return Address(self.column, self.row)


@dataclass(frozen=True)
class Range:
    """A rectangle of cells. `sheet` is set where it lies on another sheet than the one that is being read."""

    first: Address
    last: Address
    sheet: str | None = None

    @staticmethod
    def parse(text: str) -> "Range | None":
        found = re.fullmatch(rf"(?s)(?:(.+)!)?\s*{_CELL}(?:\s*:\s*{_CELL})?", text.strip())
        if not found:
            return None
        first = Address(int(found[3]), column_number(found[2]))
        last = Address(int(found[5]), column_number(found[4])) if found[4] else first
        return Range.around([first, last], found[1] and re.sub("^'(.*)'$", r"\1", found[1]))

    @staticmethod
    def around(addresses: list[Address], sheet: str | None = None) -> "Range":
        rows, columns = zip(*addresses, strict=True)
        return Range(Address(min(rows), min(columns)), Address(max(rows), max(columns)), sheet)

    def __str__(self) -> str:
        cells = f"{self.first}" if self.first == self.last else f"{self.first}:{self.last}"
        return f"{self.sheet}!{cells}" if self.sheet else cells

    def __len__(self) -> int:
        return (self.last.row - self.first.row + 1) * (self.last.column - self.first.column + 1)

    def __iter__(self) -> Iterator[Address]:
        columns = range(self.first.column, self.last.column + 1)
        return (Address(row, column) for row in range(self.first.row, self.last.row + 1) for column in columns)

    def __contains__(self, address: Address) -> bool:
        return (
            self.first.row <= address.row <= self.last.row and self.first.column <= address.column <= self.last.column
        )

    def overlaps(self, other: "Range") -> bool:
        rows = max(self.first.row, other.first.row) <= min(self.last.row, other.last.row)
        return rows and max(self.first.column, other.first.column) <= min(self.last.column, other.last.column)

    def cell(self, index: int) -> "Range":
        rows, columns = divmod(index, self.last.column - self.first.column + 1)
        address = Address(self.first.row + rows, self.first.column + columns)
        return Range(address, address, self.sheet)

    def turned(self) -> "Range":
        return Range(self.first.turned(), self.last.turned(), self.sheet)

    @property
    def is_along_a_row(self) -> bool:
        return self.last.column > self.first.column


@dataclass
class Sheet:
    """A small grid by address. `cells` holds those that are not blank, trimmed, in reading order."""

    name: str | None
    cells: dict[Address, str]

    def turned(self) -> "Sheet":
        """The sheet transposed, so that one search finds the tables that run either way."""
        return self._turned

    @cached_property
    def _turned(self) -> "Sheet":
        return Sheet(self.name, dict(sorted((address.turned(), text) for address, text in self.cells.items())))

    @cached_property
    def rows(self) -> dict[int, dict[int, str]]:
        rows: dict[int, dict[int, str]] = {}
        for (row, column), text in self.cells.items():
            rows.setdefault(row, {})[column] = text
        return rows

    @cached_property
    def columns(self) -> dict[int, dict[int, str]]:
        return self.turned().rows

    @cached_property
    def extent(self) -> Range:
        return Range.around(list(self.cells) or [Address(1, 1)])

    def at(self, row: int, column: int) -> str | None:
        return self.rows[row].get(column) if row in self.rows else None


def check_width(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"it has {columns:,} columns, and the limit is {MAX_COLUMNS:,}. Split it, or remove some.")


def check_cells(chunk: pl.DataFrame) -> None:
    """Raises `InputError` if a cell is longer than the limit."""
    for column in chunk if chunk.estimated_size() > MAX_CELL_CHARACTERS else ():
        may_be_long = column.dtype == pl.String and column.estimated_size() > MAX_CELL_CHARACTERS
        if may_be_long and (column.str.len_bytes() > MAX_CELL_CHARACTERS).any():
            too_long = chunk.filter(column.str.len_chars() > MAX_CELL_CHARACTERS)
            if not too_long.is_empty():
                raise InputError(
                    f"row {too_long['_row'][0]} has a cell of over {MAX_CELL_CHARACTERS:,} characters. Shorten it."
                )


def chunk_length(width: int) -> int:
    """How many rows of this width make a chunk."""
    return max(CHUNK_CELLS // width, _FEWEST_CHUNK_ROWS)


def in_chunks(frame: pl.DataFrame) -> Iterator[pl.DataFrame]:
    return frame.iter_slices(chunk_length(frame.width))


def _has_text(cells: Iterable[Cell]) -> bool:
    return any(cell and _NOT_BLANK.search(cell) for cell in cells)


def _rows_where(chunk: pl.DataFrame, is_kept: list[bool]) -> pl.DataFrame:
    """As `DataFrame.filter`, without the cost of a query."""
    mask = pl.Series(is_kept, dtype=pl.Boolean)
    return pl.DataFrame([column.filter(mask) for column in chunk.get_columns()])


def without_blank_rows(chunk: pl.DataFrame) -> pl.DataFrame:
    if chunk.height <= FEW_ROWS:
        place = chunk.get_column_index(ROW)
        is_filled = [_has_text(row[:place] + row[place + 1 :]) for row in chunk.rows()]
        return chunk if all(is_filled) else _rows_where(chunk, is_filled)
    first = chunk.to_series(0)
    if not first.has_nulls() and (first.str.strip_chars() != "").all():
        return chunk
    return chunk.filter(pl.any_horizontal(pl.exclude(ROW).str.strip_chars() != ""))


def renamed(chunk: pl.DataFrame, names: dict[str, str]) -> pl.DataFrame:
    """The chunk with new names for some columns. `DataFrame.rename` would run a query, which is slow on small ones."""
    chunk = chunk.clone()
    chunk.columns = [names.get(name, name) for name in chunk.columns]
    return chunk


@dataclass
class Grid:
    """The rows of a sheet that are not blank. `head` is their first chunk, and `later` the others, if there are any.

    A chunk has a text column for each of the sheet's, named by its number, and then `_row`. Delimited text has no
    `name`, and `line_widths` gives the number of cells in each of its first lines.
    """

    name: str | None
    head: pl.DataFrame
    later: Iterator[pl.DataFrame] | None = None
    merged: tuple[Range, ...] = ()
    line_widths: dict[int, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @staticmethod
    def of(name: str | None, chunks: Iterable[pl.DataFrame]) -> "Grid":
        """The grid of these chunks, without their blank rows. It reads two chunks, to know whether more follow."""

        def filled() -> Iterator[pl.DataFrame]:
            for chunk in chunks:
                check_cells(chunk)
                if not (rows := without_blank_rows(chunk)).is_empty():
                    yield rows

        later = filled()
        head, second = next(later, None), next(later, None)
        if head is None:
            raise EmptySheetError("it is empty.")
        return Grid(name, head, None if second is None else chain([second], later))

    @cached_property
    def columns(self) -> list[int]:
        return [int(name) for name in self.head.columns if name not in (ROW, BROKEN)]

    @property
    def height(self) -> int:
        return self.head.height

    @cached_property
    def _row_numbers(self) -> pl.Series:
        return self.head.get_column(ROW)

    def number(self, index: int) -> int:
        """The sheet's row number for an index into the first chunk."""
        return int(self._row_numbers.item(index))

    def index(self, row: int) -> int:
        """The index in the first chunk of this row of the sheet, or of the next row that is not blank."""
        return bisect_left(self._row_numbers, row)

    def rows(self, start: int = 0, stop: int | None = None) -> list[Row]:
        """Rows of the first chunk, with their cells trimmed."""
        width = len(self.columns)
        return [[(cell or "").strip() or None for cell in row[:width]] for row in self.head[start:stop].rows()]

    def chunks(self) -> Iterator[pl.DataFrame]:
        yield self.head
        yield from self.later or ()

    def load(self) -> None:
        """Reads the later chunks into the first, for a plan that needs the whole sheet at once."""
        if self.later:
            self.head, self.later = pl.concat(self.chunks()), None
            self.__dict__.pop("sheet", None)
            self.__dict__.pop("_row_numbers", None)

    def between(self, start: int, stop: int | None = None) -> "Grid":
        """The grid of a slice of the first chunk. With no `stop`, the later chunks follow it."""
        return replace(self, head=self.head[start:stop], later=self.later if stop is None else None)

    def beside(self, columns: list[int]) -> "Grid":
        """The grid of some columns of the first chunk."""
        return replace(self, head=without_blank_rows(self.head[[*map(str, columns), ROW]]), later=None)

    def turned(self) -> "Grid":
        """The first chunk transposed, so that one search finds the tables that run either way."""
        check_width(self.height)
        cells = self.head[list(map(str, self.columns))]
        rows = cells.transpose(column_names=[str(row) for row in self._row_numbers])
        head = _rows_where(rows.hstack([pl.Series(ROW, self.columns, pl.Int64)]), list(map(_has_text, cells)))
        return Grid(self.name, head, merged=tuple(area.turned() for area in self.merged))

    @cached_property
    def sheet(self) -> Sheet:
        """The cells of the first chunk."""
        cells = {
            Address(number, column): text
            for number, row in zip(self.head[ROW], self.rows(), strict=True)
            for column, text in zip(self.columns, row, strict=True)
            if text
        }
        return Sheet(self.name, cells)


@dataclass
class Book:
    """What a reader of sheets returns. `names` are the sheets to read, and `notes` are about the whole file.

    `load` takes the name of any sheet, and whether it is wanted even if it is hidden. It may raise `InputError`.
    """

    format: str
    file_name: str
    names: list[str | None]
    load: Callable[[str | None, bool], Grid]
    notes: list[str] = field(default_factory=list)

    @staticmethod
    def of(grid: Grid, format: str, file_name: str) -> "Book":
        """The book of a file that has one grid, and no sheets."""

        def load(name: str | None, _: bool) -> Grid:
            if name:
                raise InputError(f"the mapping file names the sheet {name!r}, and {format} has no sheets.")
            return grid

        return Book(format, file_name, [None], load)
