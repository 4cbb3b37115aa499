"""The working state of one table's inference: its columns' fields so far, and the first chunk of its values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add
from typing import Any

import polars as pl

from ....schema.errors import Choice, Question
from ....schema.fields import FIELDS, Kind
from ....schema.options import ReadOptions
from ....schema.units import FACTORS
from ....schema.vocabulary import pattern
from ..grid import Address
from ..headers.meanings import Header, Match
from ..layout import Column, Layout, Role
from ..plan import Entry
from ..reading_kinds import SAMPLE_KEYS
from ..values.cells import as_text, blanked, read_numbers

PROBE_ROWS = 2000
_ANY_NUMBER = replace(FIELDS["plasticity_index"], high=1e12)


def most(holds: pl.Series) -> bool:
    """Whether a condition holds in more than half of the rows where it is known."""
    return holds.sum() > holds.count() / 2


def nearly_all(holds: pl.Series) -> bool:
    """Whether a condition holds in nine of ten rows where it is known, and in at least one."""
    return holds.sum() >= 0.9 * holds.count() > 0


def is_about_100(totals: pl.Series) -> pl.Series:
    """True for each sum of percentages that is 100, allowing for the rounding of its parts."""
    return totals.is_between(98, 102)


@dataclass(frozen=True)
class Surroundings:
    """The `rows` of cells around a table. A sieving that `is_later_stage` follows another on its form."""

    rows: Sequence[Sequence[tuple[Address, str]]] = ()
    is_on_a_form: bool = False
    is_later_stage: bool = False


@dataclass
class Draft:
    """What the steps of `inference` know and have decided. `head` is the first chunk of the table's rows."""

    head: pl.DataFrame
    columns: dict[str, Column] = field(default_factory=dict)
    headers: list[Header] = field(default_factory=list)
    options: ReadOptions = field(default_factory=ReadOptions)
    sheet: str | None = None
    surroundings: Surroundings = field(default_factory=Surroundings)
    # What each header says, the columns that the user mapped, and those that carry a field's own name.
    matches: dict[str, Match] = field(default_factory=dict)
    mapped: set[str] = field(default_factory=set)
    exact: set[str] = field(default_factory=set)
    # The columns that are named as sieves, and those whose field has no use in this kind of table.
    sieve_columns: list[str] = field(default_factory=list)
    unused: list[Column] = field(default_factory=list)
    # These become the layout's.
    kind: Kind = "samples"
    role: Role = "tests"
    decimal: str | None = None
    fractions: str | None = None
    sieves: tuple[tuple[str, float], ...] = ()
    total_mass_g: float | None = None
    notes: list[tuple[str, str]] = field(default_factory=list)
    unread_tests: list[tuple[str, str, str]] = field(default_factory=list)
    # These become the table's. A step that sets `refusal` is the last.
    questions: list[Question] = field(default_factory=list)
    refusal: str | None = None
    total_entry: Entry | None = None
    # Many steps look at the same column, which is read once.
    _cells: dict[str, pl.Series] = field(default_factory=dict)
    _numbers: dict[tuple[Any, ...], pl.Series] = field(default_factory=dict)

    @property
    def certain(self) -> set[str]:
        """The names of the columns whose field is not a guess: they are mapped, or carry the field's own name."""
        return self.mapped | self.exact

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
            unread=tuple(self.unread_tests),
            role=self.role,
        )

    def ask(self, column: str | None, message: str, *choices: Choice | str) -> None:
        """Records a question. Inference goes on, and the table is refused at the end.

        The message says what was found, and the choices follow it. A choice that is text is a field for this column.
        """
        answers = tuple(Choice({column or "": c}) if isinstance(c, str) else c for c in choices)
        self.questions.append(Question(column, message, answers))

    def of(self, *fields: str) -> list[Column]:
        """The columns that have any of these fields, in the table's order."""
        return [column for column in self.columns.values() if column.field in fields]

    def unmatched(self) -> list[Column]:
        """The columns that have no field, except those that the user mapped to `ignore`."""
        return [column for column in self.columns.values() if column.field is None and column.name not in self.mapped]

    def claim(self, name: str, match: Match, missing: tuple[str, ...] = ()) -> None:
        """Gives a column the field, size and unit of a match."""
        self.matches[name] = match
        self.columns[name] = Column(name, match.field, match.size_mm, match.unit, self.options.missing + missing)

    def change(self, column: Column, **changes: Any) -> None:
        self.columns[column.name] = replace(self.columns[column.name], **changes)

    def release(self, column: Column, remark: str = "") -> None:
        """Takes a column's field away. `remark` tells the user why."""
        self.columns[column.name] = Column(column.name, remark=remark)

    def key_cells(self) -> pl.DataFrame:
        """The id, location and depth cells of the first rows."""
        return pl.DataFrame([self.cells(column) for column in self.of(*SAMPLE_KEYS)])

    def sample_numbers(self) -> pl.Series:
        """A hash of the keys of each of the first rows, which is the same for all the readings of a sample."""
        keys = self.key_cells().fill_null(strategy="forward")
        return keys.hash_rows() if keys.width else pl.zeros(min(self.head.height, PROBE_ROWS), eager=True)

    def assume(self, message: str, code: str = "reading_assumed") -> None:
        """Records a note of something that was assumed."""
        self.notes.append((code, message))

    def cells(self, column: Column) -> pl.Series:
        """The text of the first rows, row by row."""
        if column.name not in self._cells:
            self._cells[column.name] = as_text(self.head[column.name].head(PROBE_ROWS))
        return self._cells[column.name]

    def texts(self, column: Column) -> pl.Series:
        """The first cells that are not blank."""
        cells = self.cells(column)
        if cells.has_nulls() and self.head.height > PROBE_ROWS:
            cells = as_text(self.head[column.name].drop_nulls().head(PROBE_ROWS))
        return cells.drop_nulls() if cells.has_nulls() else cells

    def total(self, columns: Iterable[Column]) -> pl.Series:
        """The sum of these percentages in each first row.

        Null in a row that lacks one, or is labelled as a statistic.
        """
        total = reduce(add, (self.numbers(c) * float(FACTORS["%"].get(c.unit or "", 1)) for c in columns))
        labels = self.cells(next(iter([*self.of("sample_id"), *self.columns.values()])))
        return total.set(labels.str.contains(rf"(?i)^{pattern('statistic')}\W*$").fill_null(False), None)

    def row_sums(self, columns: Iterable[Column]) -> pl.Series:
        """The sum of these columns in each of the first rows, as written. A blank counts as 0."""
        return pl.select(pl.sum_horizontal(map(self.numbers, columns))).to_series()

    def numbers(self, column: Column, rows: int | None = PROBE_ROWS) -> pl.Series:
        """The column's first `rows` as numbers, without unit conversion, and null where there is no number."""
        rows = min(rows or self.head.height, self.head.height)
        asked = column.name, column.missing, self.decimal, rows
        if asked not in self._numbers:
            raw = self.head[column.name].head(rows)
            values = read_numbers(raw, Column(column.name, missing=column.missing), self.decimal, _ANY_NUMBER).values
            self._numbers[asked] = blanked(values, [float("nan")])
        return self._numbers[asked]
