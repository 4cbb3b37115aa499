"""A small sheet as cells with addresses, and the ranges that name them: `C3`, `B9:B20`, `Cover!C3`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import polars as pl

from ...schema.errors import InputError
from .layout import BROKEN, ROW

Line = tuple[str | None, int, list[str | None]]
_CELL = r"\$?([A-Za-z]{1,3})\$?([1-9][0-9]{0,6})"


def column_letters(column: int) -> str:
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


class Address(NamedTuple):
    """Both count from 1, as a spreadsheet does."""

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
        first = Address(int(found[3]), _column_number(found[2]))
        last = Address(int(found[5]), _column_number(found[4])) if found[4] else first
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
    """`cells` holds those that are not blank, trimmed, in reading order. Delimited text has no `name`."""

    name: str | None
    cells: dict[Address, str]

    @staticmethod
    def of(grid: pl.DataFrame, name: str | None, first_column: int) -> "Sheet":
        rows = zip(grid[ROW], grid.drop(ROW, BROKEN, strict=False).iter_rows(), strict=True)
        cells = {
            Address(row, column): text
            for row, texts in rows
            for column, cell in enumerate(texts, first_column)
            if cell and (text := cell.strip())
        }
        return Sheet(name, cells)

    def turned(self) -> "Sheet":
        """Rows become columns, so that one search finds the tables that run either way."""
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
        return self.cells.get(Address(row, column))

    def lines(self) -> list[Line]:
        """All the rows, as the store keeps them."""
        return [
            (self.name, row, [cells.get(column) for column in range(1, max(cells) + 1)])
            for row, cells in self.rows.items()
        ]


@dataclass
class SheetReport:
    """What `inspect` shows of a sheet: why it was refused, and for a form its `cells` and the `blocks` found there.

    `keys` are the labels that name the sample of a sheet that has only one.
    """

    name: str | None
    error: InputError | None = None
    cells: Sheet | None = None
    blocks: list[Any] = field(default_factory=list)
    keys: list[Any] = field(default_factory=list)
