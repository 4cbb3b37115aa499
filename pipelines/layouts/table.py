"""What a reader hands on: tables of raw cells in chunks, each with its layout, and whatever else the file held."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import polars as pl

from ...schema.errors import InputError, NotLabDataError, Question
from ...schema.limits import MAX_CELL_CHARACTERS, MAX_COLUMNS
from .grid import Line as Line
from .grid import SheetReport
from .layout import RESERVED, Layout

# A chunk becomes one raw part, and bounds the memory that a run needs.
CHUNK_CELLS = 4_000_000

Cell = str | None


@dataclass
class Table:
    """Each chunk has the layout's columns, and `_row`, which rises."""

    layout: Layout
    chunks: Iterator[pl.DataFrame]

    def note(self, message: str, code: str = "reading_assumed") -> None:
        self.layout = replace(self.layout, notes=(*self.layout.notes, (code, message)))


@dataclass
class Content:
    """`rest` holds the sheet, row and cells of titles, headers and groups that are not laboratory tests.

    `problems` has a message for each sheet or table that could not be read, while the others were.
    """

    format: str
    tables: list[Table] = field(default_factory=list)
    rest: list[Line] = field(default_factory=list)
    skipped_sheets: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    sheets: list[SheetReport] = field(default_factory=list)


class UnreadTestsError(NotLabDataError):
    """A sheet gives no table, though it seems to hold a test."""


def one_refusal(errors: list[InputError]) -> InputError:
    """The questions of several tables in one round. Where there are none, why the first holds no test."""
    asking = [error for error in errors if not isinstance(error, NotLabDataError)]
    if len(asking) < 2:
        return (asking or errors)[0]
    questions = {str(q): q for error in asking for q in error.questions or [Question(None, str(error))]}
    refusal = InputError.asking(list(questions.values()))
    refusal.so_far = asking[0].so_far
    return refusal


def unique_names(names: Iterable[Cell]) -> list[str]:
    """A name for each column: `column 3` for a blank one, and `LL (2)` for a repeat in any letter case."""
    taken, result = set(RESERVED), []
    for place, given in enumerate(names, 1):
        base = " ".join((given or "").replace("\0", "").split()) or f"column {place}"
        # polars would take these for patterns of names.
        name = base = f"[{base}]" if base == "*" or (base.startswith("^") and base.endswith("$")) else base
        count = 1
        while name.lower() in taken:
            count += 1
            name = f"{base} ({count})"
        taken.add(name.lower())
        result.append(name)
    return result


def check_width(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"it has {columns:,} columns, and the limit is {MAX_COLUMNS:,}. Split it, or remove some.")


def check_cells(chunk: pl.DataFrame) -> None:
    for column in chunk if chunk.estimated_size() > MAX_CELL_CHARACTERS else ():
        if column.dtype == pl.String and (column.str.len_bytes() > MAX_CELL_CHARACTERS).any():
            too_long = chunk.filter(column.str.len_chars() > MAX_CELL_CHARACTERS)
            if not too_long.is_empty():
                raise InputError(
                    f"row {too_long['_row'][0]} has a cell of over {MAX_CELL_CHARACTERS:,} characters. Shorten it."
                )


def in_chunks(frame: pl.DataFrame) -> Iterator[pl.DataFrame]:
    return frame.iter_slices(max(CHUNK_CELLS // frame.width, 1000))
