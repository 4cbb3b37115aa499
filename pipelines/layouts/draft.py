"""A layout in the making, with the first chunk of values to judge it by."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from ...schema.fields import FIELDS
from .cells import as_text, read_numbers
from .layout import Column

PROBE_ROWS = 2000
_ANY_NUMBER = replace(FIELDS["plasticity_index"], high=1e12)


def option(column: str, field: str) -> str:
    """The `--map` that gives a column a field, ready to paste."""
    assignment = f"{column}={field}"
    is_plain = all(character.isalnum() or character in "_=:." for character in assignment)
    return f"--map {assignment if is_plain else json.dumps(assignment, ensure_ascii=False)}"


def most(holds: pl.Series) -> bool:
    return holds.sum() > holds.count() / 2


@dataclass
class Draft:
    """`stated` columns were mapped by the user, and `exact` ones carry a field's own name."""

    head: pl.DataFrame
    columns: dict[str, Column] = field(default_factory=dict)
    stated: set[str] = field(default_factory=set)
    exact: set[str] = field(default_factory=set)
    decimal: str | None = None
    notes: list[tuple[str, str]] = field(default_factory=list)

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
