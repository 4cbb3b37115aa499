"""What reading one input gives: its tables, and whatever else it held."""

from dataclasses import dataclass, field

import polars as pl

from ...schema.errors import InputError
from .grid import Line
from .read_plan import SheetReading
from .table import Table


@dataclass
class Content:
    """`rest` holds the sheet, row and cells of titles, headers and groups that are not laboratory tests.

    `problems` has a message for each sheet or table that could not be read, while the others were. Where none was,
    `refusal` says why. `sheets` has the reading of each sheet, and of each table of a database that was refused.
    """

    format: str
    tables: list[Table] = field(default_factory=list)
    rest: list[Line] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    sheets: list[SheetReading] = field(default_factory=list)
    refusal: InputError | None = None
    # In place of `rest`, from a reader that has those lines as a frame of `_sheet`, `_row` and `cells`.
    rest_frame: pl.DataFrame | None = None

    def note(self, message: str, code: str = "reading_assumed") -> None:
        """Adds a note about the whole input to its first table."""
        for table in self.tables[:1]:
            table.note(message, code)

    def checked(self) -> "Content":
        """Raises the refusal, if there is one, and otherwise returns the content."""
        if self.refusal:
            raise self.refusal
        return self
