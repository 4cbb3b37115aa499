"""The interface of every kind of database: the names of its tables, and rows by table or by query."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import ClassVar
from uuid import UUID

import polars as pl

from ....schema.errors import InputError
from ....schema.wording import first_few
from ...layouts.grid import CHUNK_CELLS, check_width
from ...layouts.table import unique_names
from ...layouts.values.cells import as_text
from ..own_results import has_result_columns

# What `source_sheet` calls the rows of a query.
QUERY = "query"
NO_TABLE = "it would change the database, or gives no rows"
# Rows that a driver is asked for at once. Several such frames make a chunk.
FETCHED_ROWS = 10_000


class DatabaseError(InputError):
    """The database itself cannot be read, so none of its tables is taken."""


def listed(names: Sequence[str], most: int = 30) -> str:
    return first_few(names, most) or "none"


def query_failed(error: object) -> DatabaseError:
    return DatabaseError(
        f"the query failed: {str(error).strip().rstrip('.')}. Give --query one SELECT that only reads."
    )


def missing_extra(what: str, extra: str) -> DatabaseError:
    return DatabaseError(f"{what} needs the extra `{extra}`. Install it with: pip install 'soilbatch[{extra}]'")


def _series(name: str, values: Sequence[object]) -> pl.Series:
    """A driver's values as a series. Numbers become text only if there is text among them, such as `NP`."""
    kinds = set(map(type, values)) - {type(None)}
    if UUID in kinds:
        return pl.Series(name, [value and str(value) for value in values], pl.String)
    if kinds == {int, float}:
        return pl.Series(name, values, pl.Float64)
    if len(kinds) > 1:
        return pl.Series(name, [str(v).removesuffix(".0") if isinstance(v, int | float | bytes) else v for v in values])
    return pl.Series(name, values)


def from_rows(names: Sequence[str], rows: Sequence[Sequence[object]]) -> pl.DataFrame:
    columns = list(zip(*rows, strict=True)) or [()] * len(names)
    return pl.DataFrame([_series(name, values) for name, values in zip(unique_names(names), columns, strict=True)])


def _concat(frames: list[pl.DataFrame]) -> pl.DataFrame:
    """Concatenates frames. Float32 is widened through text, so that 6.905 does not become 6.90500020980835."""
    widened = pl.col(pl.Float32).cast(pl.String).cast(pl.Float64)
    return pl.concat(frames, how="vertical_relaxed").with_columns(widened, pl.col(pl.Null).cast(pl.String)).rechunk()


def _as_texts(frame: pl.DataFrame) -> pl.DataFrame:
    return pl.DataFrame([as_text(column) if column.dtype.is_numeric() else column for column in frame])


class Database(ABC):
    """A database to read. Each read opens its own read-only connection, and closes it when its iterator ends.

    `tables` are searched for tests. `others`, such as views, are read when they are named. `systems` are the coordinate
    systems that the database defines, by SRID. Where `is_loosely_typed`, a column may hold numbers in one frame and
    text in the next, so its chunks are all text.
    """

    format: str
    tables: list[str]
    others: list[str]
    systems: Mapping[int, str] = {}
    is_loosely_typed = False

    @abstractmethod
    def rows(self, table: str, limit: int | None = None) -> Iterator[pl.DataFrame]:
        """Yields a table's rows, in the same order each time. There is at least one frame, which may be empty."""

    @abstractmethod
    def query(self, statement: str) -> Iterator[pl.DataFrame]:
        """Yields a query's rows. A statement that would write is refused."""

    @property
    def names(self) -> list[str]:
        return [*self.tables, *self.others]

    def find(self, given: str) -> str:
        """The name of the table that the user means. Letter case and the schema matter only if it is ambiguous."""
        folded = given.casefold()
        for found in (
            [name for name in self.names if name == given],
            [name for name in self.names if name.casefold() == folded],
            [name for name in self.names if name.casefold().endswith(f".{folded}")],
            [name for name in self.names if folded in (f"public.{name.casefold()}", f"main.{name.casefold()}")],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                raise DatabaseError(f"{given!r} could be any of {listed(found)}. Give --table one of those.")
        raise DatabaseError(
            f"it has no table {given!r}. Its tables are {listed(self.names)}. Give --table one of those."
        )

    def chunks(self, frames: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        """The frames of `rows` or `query`, gathered into chunks for `raw/`."""
        waiting: list[pl.DataFrame] = []
        for frame in frames:
            check_width(frame.width)
            waiting.append(_as_texts(frame) if self.is_loosely_typed else frame)
            if sum(part.height for part in waiting) * frame.width >= CHUNK_CELLS:
                yield _concat(waiting)
                waiting = []
        if waiting:
            yield _concat(waiting)

    def whole_table(self, table: str, limit: int | None = None) -> pl.DataFrame:
        return _concat(list(self.rows(table, limit)))

    def whole_query(self, statement: str) -> pl.DataFrame:
        return _concat(list(self.query(statement)))

    def is_own_export(self) -> bool:
        has_tables = {"samples", "curves", "findings"} <= set(self.tables)
        return has_tables and has_result_columns(self.whole_table("samples", limit=1).columns)


class DatabaseFile(Database):
    """A database in one file.

    `marks` maps its magic bytes to their offsets. A file with one of the `suffixes` and no mark is reported as damaged.
    """

    marks: ClassVar[dict[bytes, int]]
    suffixes: ClassVar[tuple[str, ...]]

    def __init__(self, path: Path) -> None:
        self.path = path

    @classmethod
    def recognises(cls, path: Path, start: bytes) -> bool:
        return any(start.startswith(mark, place) for mark, place in cls.marks.items()) or (
            path.suffix.lower() in cls.suffixes
        )

    @staticmethod
    def companions(path: Path) -> list[Path]:
        return []
