"""A layout in the making, with the first chunk of values to judge it by."""

from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from ...schema.errors import Choice, Question, map_option
from ...schema.fields import FIELDS, Kind
from ...schema.options import Reading
from .cells import as_text, read_numbers
from .column_names import Header, Match
from .layout import Column, Layout

PROBE_ROWS = 2000
option = map_option
_ANY_NUMBER = replace(FIELDS["plasticity_index"], high=1e12)


def most(holds: pl.Series) -> bool:
    return holds.sum() > holds.count() / 2


@dataclass
class Draft:
    """What the steps of `inference` know and have decided. `head` is the first chunk of the table's rows."""

    head: pl.DataFrame
    columns: dict[str, Column] = field(default_factory=dict)
    headers: list[Header] = field(default_factory=list)
    reading: Reading = field(default_factory=Reading)
    sheet: str | None = None
    # What each header says, the columns that the user mapped, and those that carry a field's own name.
    matches: dict[str, Match] = field(default_factory=dict)
    stated: set[str] = field(default_factory=set)
    exact: set[str] = field(default_factory=set)
    # The columns that are named as sieves, and those whose field has no use in this kind of table.
    sieve_columns: list[str] = field(default_factory=list)
    unused: list[Column] = field(default_factory=list)
    # These become the layout's.
    kind: Kind = "samples"
    decimal: str | None = None
    fractions: str | None = None
    sieves: tuple[tuple[str, float], ...] = ()
    total_mass_g: float | None = None
    notes: list[tuple[str, str]] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def layout(self) -> Layout:
        return Layout(
            tuple(self.columns.values()),
            self.kind,
            self.sheet,
            self.decimal,
            self.fractions,
            self.sieves,
            self.total_mass_g,
            notes=tuple(self.notes),
        )

    def ask(self, column: str | None, message: str, *choices: Choice | str) -> None:
        """Record what is open. The step then goes on as well as it can, and the table is refused at the end.

        The message says what was found, and the choices follow it. A choice that is text is a field for this column.
        """
        answers = tuple(Choice({column or "": c}) if isinstance(c, str) else c for c in choices)
        self.questions.append(Question(column, message, answers))

    def of(self, *fields: str) -> list[Column]:
        return [column for column in self.columns.values() if column.field in fields]

    def change(self, column: Column, **changes: Any) -> None:
        self.columns[column.name] = replace(self.columns[column.name], **changes)

    def release(self, column: Column, remark: str = "") -> None:
        """The column is no field after all."""
        self.columns[column.name] = Column(column.name, remark=remark)

    def keys(self) -> pl.DataFrame:
        """The cells that say which sample each of the first rows belongs to."""
        names = [column.name for column in self.of("sample_id", "location_id", "depth_m")]
        return pl.DataFrame([as_text(self.head[name].head(PROBE_ROWS)) for name in names])

    def sample_marks(self) -> pl.Series:
        """A number for each of the first rows of a table of readings, the same for all the rows of a sample."""
        keys = self.keys().fill_null(strategy="forward")
        return keys.hash_rows() if keys.width else pl.zeros(min(self.head.height, PROBE_ROWS), eager=True)

    def assume(self, message: str, code: str = "reading_assumed") -> None:
        self.notes.append((code, message))

    def texts(self, column: Column) -> pl.Series:
        return as_text(self.head[column.name].drop_nulls().head(PROBE_ROWS)).drop_nulls()

    def numbers(self, column: Column, rows: int | None = PROBE_ROWS) -> pl.Series:
        """Row by row, as written, and null where there is no number."""
        raw = self.head[column.name]
        cells = read_numbers(
            raw if rows is None else raw.head(rows), replace(column, unit=None), self.decimal, _ANY_NUMBER
        )
        return cells.values.fill_nan(None)
