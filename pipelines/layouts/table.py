"""A table of raw cells in chunks, with the layout that says what its columns hold."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import polars as pl

from ...schema.errors import Question
from ...schema.fields import KEYS
from .grid import Cell
from .layout import RESERVED, Layout
from .plan import Entry


@dataclass
class Table:
    """A layout and its chunks. Each chunk has the layout's columns and an ascending `_row`.

    A table with `questions`, or with a `refusal` that says why it holds no test, has an incomplete layout and is not
    stored. `total` names the cell in which the layout's `total_mass_g` was found.
    """

    layout: Layout
    chunks: Iterator[pl.DataFrame]
    questions: tuple[Question, ...] = ()
    refusal: str | None = None
    total: Entry | None = None

    def note(self, message: str, code: str = "reading_assumed") -> None:
        self.layout = replace(self.layout, notes=(*self.layout.notes, (code, message)))

    def head(self) -> pl.DataFrame:
        """The first chunk, without consuming it."""
        head = next(self.chunks)
        self.chunks = chain([head], self.chunks)
        return head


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


def sample_count(table: Table) -> int:
    """About how many samples the first chunk holds: one for each row, or for each key of a table of readings."""
    head = table.head()
    keys = [column.name for column in table.layout.columns if column.field in KEYS]
    if table.layout.kind == "samples":
        return head.height
    return max(head.select(keys).fill_null(strategy="forward").n_unique(), 1) if keys else 1
