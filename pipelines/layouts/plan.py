"""A plan says how one sheet is read: its tables and forms, the field of each column, and what is left unread.

It is a plain value, and a mapping file can say all of it. `plan_parsing.py` reads it, and `plan_text.py` writes it.
"""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Literal, NamedTuple

from ...schema.options import Assignment
from .grid import LAST_ROW, Address, Range, column_letters

Direction = Literal["down", "across"]
UnreadTest = Literal["limits", "grading", "other"]
# In a value, this stands for the name of the sheet.
SHEET_NAME = "{sheet}"


@dataclass(frozen=True)
class Entry:
    """One field, with the `ranges` that hold it or else its literal `values`.

    An entry that `is_for_all` has one value for every record. `text` says where the value stands in a cell that holds
    more, as in `LL = {} %`, and a `*` in it is any text. `name` is that of the raw column which the entry becomes.

    An entry from a mapping file has its assignment in `given`. A proposed one has the words of its `label` instead, and
    `field` is what those seem to mean.
    """

    name: str
    field: str | None
    ranges: tuple[Range, ...] = ()
    values: tuple[str, ...] = ()
    is_for_all: bool = True
    text: str | None = None
    unit: str | None = None
    given: Assignment | None = None
    label: tuple[str, ...] = ()

    @property
    def length(self) -> int:
        return sum(map(len, self.ranges)) + len(self.values)

    def __str__(self) -> str:
        return f"{self.field} = {', '.join(map(str, self.ranges or self.values))}"


@dataclass(frozen=True)
class Unread:
    """Cells that seem to hold a test, and are not read. `reason` starts with their address."""

    cells: Range
    test: UnreadTest
    reason: str


class Explained(NamedTuple):
    """The text of a cell that a plan reads, and the field that it reads it as."""

    field: str
    text: str


class ResultColumns(NamedTuple):
    """The columns of a table with one row for each result, by their names."""

    name: str
    value: str
    unit: str | None = None


@dataclass(frozen=True)
class TablePlan:
    """A header, and the records that follow it as far as `last`. Across, `last` and `skip` count columns.

    A key of `columns` is a header's text, or else a column's letter (across: a row's number), bare or as `column C`.
    `pairs` names the columns of each size and its value. With `location_rows`, a row that holds only a borehole's name
    gives the location of the records under it.
    """

    header: Range
    records: Direction = "down"
    last: int | None = None
    skip: tuple[int, ...] = ()
    cells: tuple[Entry, ...] = ()
    columns: dict[str, Assignment] = field(default_factory=dict)
    results: ResultColumns | None = None
    pairs: tuple[tuple[str, str], ...] = ()
    location_rows: bool = False
    unread: tuple[Unread, ...] = ()

    def entries(self) -> list[Entry]:
        return list(self.cells)

    @property
    def is_across(self) -> bool:
        return self.records == "across"

    @property
    def upright_header(self) -> Range:
        """The header's range, transposed if the table runs across, so that the records are rows under it."""
        return self.header.turned() if self.is_across else self.header

    @property
    def area(self) -> Range:
        header = self.upright_header
        cells = Range(header.first, Address(self.last or LAST_ROW, header.last.column))
        return cells.turned() if self.is_across else cells


def place_key(column: int, is_across: bool) -> str:
    """The key that names a column by its position, as `column C` or, in a table that runs across, `row 3`."""
    return f"row {column}" if is_across else f"column {column_letters(column)}"


@dataclass(frozen=True)
class FormTable:
    """The readings of one test on a form. `skip` has the rows, or along a row the columns, that hold no reading.

    A proposed table lists in `nearby` the unused cells whose words help to infer its fields. A sieving that
    `is_later_stage` follows another of the same sample.
    """

    entries: tuple[Entry, ...]
    skip: tuple[int, ...] = ()
    nearby: tuple[Address, ...] = ()
    is_later_stage: bool = False


@dataclass(frozen=True)
class FormPlan:
    """One sample: the `cells` that it has once, and its tables of readings."""

    cells: tuple[Entry, ...] = ()
    tables: tuple[FormTable, ...] = ()
    unread: tuple[Unread, ...] = ()

    def entries(self) -> list[Entry]:
        return [*self.cells, *(entry for table in self.tables for entry in table.entries)]

    @property
    def area(self) -> Range:
        own = (cells for entry in self.entries() for cells in entry.ranges if not cells.sheet)
        return Range.around([corner for cells in own for corner in (cells.first, cells.last)] or [Address(1, 1)])


Part = TablePlan | FormPlan


@dataclass(frozen=True)
class Plan:
    """The parts of one sheet. `notes` are the code and message of what was assumed in finding them.

    A plan that `is_given` comes from a mapping file. One with no parts says that its sheet is not read.
    """

    parts: tuple[Part, ...] = ()
    notes: tuple[tuple[str, str], ...] = ()
    is_given: bool = False

    @property
    def other_sheets(self) -> set[str]:
        """The names of the other sheets that it reads cells of."""
        return {cells.sheet for part in self.parts for entry in part.entries() for cells in entry.ranges if cells.sheet}

    def covers(self, address: Address) -> bool:
        """Whether the plan uses a cell, or keeps it in another column."""
        for part in self.parts:
            ranges = [cells for entry in part.entries() for cells in entry.ranges if not cells.sheet]
            if any(address in cells for cells in ranges) or (isinstance(part, TablePlan) and address in part.area):
                return True
        return False


@dataclass(frozen=True)
class Scope:
    """The sheets that a part of a mapping file is for. `expect` has the texts that some of their cells must hold."""

    files: tuple[str, ...] = ("*",)
    sheets: tuple[str, ...] = ("*",)
    expect: dict[Address, str] = field(default_factory=dict)

    @property
    def precision(self) -> tuple[bool, bool]:
        """A rank for parts that overlap: whether it names its files without wildcards, and whether it expects texts."""
        return not any(mark in name for name in self.files for mark in "*?"), bool(self.expect)

    def names(self, file: str, sheet: str) -> bool:
        """Whether the patterns match. Only `*` and `?` are special, and letter case does not matter."""
        return _matches(file, self.files) and _matches(sheet, self.sheets)


def _matches(name: str, patterns: tuple[str, ...]) -> bool:
    escaped = (pattern.strip().casefold().replace("[", "[[]") for pattern in patterns)
    return any(fnmatchcase(name.strip().casefold(), pattern) for pattern in escaped)
