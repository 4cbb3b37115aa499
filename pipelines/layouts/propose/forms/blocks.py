"""A block is a region of a form that holds the readings of one test. It becomes a table of the form's plan."""

from dataclasses import dataclass

from ...grid import Address, Cell, Range
from ...plan import Entry, FormTable


@dataclass(frozen=True)
class BlockColumn:
    """An entry, with its text for each reading, or one text for them all."""

    entry: Entry
    texts: list[Cell]

    @property
    def field(self) -> str | None:
        return self.entry.field


@dataclass
class Block:
    """The columns of one test's readings. The first gives their row numbers. The rest is as in `FormTable`."""

    columns: list[BlockColumn]
    skip: tuple[int, ...] = ()
    nearby: tuple[Address, ...] = ()
    is_later_stage: bool = False

    @property
    def fields(self) -> set[str]:
        return {column.field for column in self.columns if column.field}

    @property
    def first_range(self) -> Range:
        return self.columns[0].entry.ranges[0]

    @property
    def area(self) -> Range:
        """The cells of the readings, without the labelled values that the block was given."""
        ranges = (cells for column in self.columns if not column.entry.is_for_all for cells in column.entry.ranges)
        return Range.around([corner for cells in ranges for corner in (cells.first, cells.last)])

    def column(self, *fields: str) -> BlockColumn | None:
        return next((column for column in self.columns if column.field in fields), None)

    def table(self) -> FormTable:
        return FormTable(tuple(column.entry for column in self.columns), self.skip, self.nearby, self.is_later_stage)
