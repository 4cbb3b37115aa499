"""How the columns of one raw table are to be understood. The manifest keeps it beside the table's parts."""

from dataclasses import dataclass
from typing import Any, Literal

from ...schema.fields import ROW_FIELDS, SAMPLE_FIELDS, Kind

ROW = "_row"
BROKEN = "_broken"
FROM_TITLE = " (title)"
# A raw column in which a reader says why a row is not used.
SET_ASIDE = "_set_aside"
RESERVED = (ROW, BROKEN, SET_ASIDE, "_file", "_sheet")

# What the rows of a table are about. Only `tests` give samples.
Role = Literal["tests", "sites", "strata"]


@dataclass(frozen=True)
class Column:
    """A raw column. With `kept_as`, an SQL type, it goes into `samples` under its own name, whatever its `field`.

    `size_mm` is set for the sieves of a table with one row per sample, and is 0 for the pan. `is_filled` marks a key
    that is written only on the first row of its group, and `has_dittos` any other column with ditto marks.
    """

    name: str
    field: str | None = None
    size_mm: float | None = None
    unit: str | None = None
    missing: tuple[str, ...] = ()
    kept_as: str | None = None
    is_filled: bool = False
    remark: str = ""
    has_dittos: bool = False


@dataclass(frozen=True)
class Layout:
    """`decimal` is the table's decimal mark, where it shows one. `sieves` gives the size of each bare sieve number.

    `total_mass_g` is the one that a title gives. `is_exchange` marks AGS and DIGGS, whose several specimens of one
    sample are parts of one result. `notes` are the code and message of what was assumed. `crs` is the grid of
    rows that name none, and `classes` are an archive's own codes, each with the class that it means. `cells`
    gives the addresses that each column was taken from, as `H9:K9`, in a block that is not a plain table. `is_form`
    marks the blocks of a one-sample sheet. `is_upright` is false where `_row` is not the sheet's row of one record.

    `unread` are the tests that the sheet holds and no field takes. Each has its test, its message, and the raw column
    that holds it, which is blank for one that stands outside the table. It is a warning on each sample that has it.
    """

    columns: tuple[Column, ...]
    kind: Kind = "samples"
    sheet: str | None = None
    decimal: str | None = None
    fractions: str | None = None
    sieves: tuple[tuple[str, float], ...] = ()
    total_mass_g: float | None = None
    is_exchange: bool = False
    notes: tuple[tuple[str, str], ...] = ()
    crs: str | None = None
    classes: tuple[tuple[str, str], ...] = ()
    cells: tuple[tuple[str, str], ...] = ()
    is_form: bool = False
    is_upright: bool = True
    unread: tuple[tuple[str, str, str], ...] = ()
    role: Role = "tests"

    @property
    def has_tests(self) -> bool:
        return self.role == "tests"

    def messages(self) -> list[tuple[str, str]]:
        """The code and message of each note and each unread test."""
        return [*self.notes, *(("not_read", message) for _, message, _ in self.unread)]

    def column(self, field: str) -> Column | None:
        return next((c for c in self.columns if c.field == field and c.size_mm is None), None)

    def id_columns(self) -> list[Column]:
        """The columns that make the sample's id, in order. A user may map several."""
        return [c for c in self.columns if c.field == "sample_id"]

    def sieve_columns(self, field: str) -> list[Column]:
        """The columns of this field that each stand for one sieve, from coarse to fine."""
        sized = [c for c in self.columns if c.field == field and c.size_mm is not None]
        return sorted(sized, key=lambda column: -(column.size_mm or 0))

    def sample_columns(self) -> list[Column]:
        return [c for c in self.columns if c.field in SAMPLE_FIELDS and c.field not in ROW_FIELDS[self.kind]]

    def extras(self) -> list[Column]:
        return [c for c in self.columns if c.kept_as]

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Layout":
        columns = tuple(Column(**c | {"missing": tuple(c["missing"])}) for c in data["columns"])
        pairs = {
            name: tuple(map(tuple, data.get(name, ()))) for name in ("sieves", "notes", "classes", "cells", "unread")
        }
        values: dict[str, Any] = data | pairs | {"columns": columns}
        return Layout(**values)
