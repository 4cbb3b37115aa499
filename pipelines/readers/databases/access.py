"""Reads Access databases from 2000 on, which include gINT projects. Queries on them are in DuckDB's SQL."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import ClassVar

import polars as pl

from ....schema.wording import first_line
from ...layouts.table import unique_names
from .database import FETCHED_ROWS, DatabaseError, DatabaseFile, from_rows, missing_extra
from .duckdb_file import query_tables

_VERSION_AT, _ACCESS_97 = 0x14, b"\0"
_SINGLE_FLOAT = 0x06
_REPAIR = "Open it in Access, remove any password, and run Compact and Repair."


@contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except DatabaseError:
        raise
    except Exception as error:  # The library trusts the file's own offsets, so damage can raise anything.
        raise DatabaseError(
            f"it is damaged, encrypted or no Access database ({first_line(error)}). {_REPAIR}"
        ) from None


class Access(DatabaseFile):
    marks: ClassVar = {b"Standard Jet DB": 4, b"Standard ACE DB": 4}
    suffixes = (".mdb", ".accdb", ".gpj")
    format = "Access"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        data = path.read_bytes()
        if data.startswith(b"Standard Jet DB", 4) and data.startswith(_ACCESS_97, _VERSION_AT):
            raise DatabaseError(
                "it is an Access 97 database, which is not read. Convert it in Access 2010 or earlier, "
                "or save its tables as CSV with mdb-export, from mdbtools."
            )
        try:
            from pyopenvba import AccessDatabase
        except ImportError:
            raise missing_extra("an Access database", "access") from None
        with _damage_explained():
            # Given bytes and no path, the library cannot write to the file.
            self._file = AccessDatabase(data)
            self.tables, self.others = self._file.table_names(), []

    def rows(self, table: str, limit: int | None = None) -> Iterator[pl.DataFrame]:
        with _damage_explained():
            stored = self._file.table(table)
            kinds = dict(zip(unique_names(stored.column_names), (c.type_code for c in stored.columns), strict=True))
            types = pl.Schema({name: pl.Float32() for name, kind in kinds.items() if kind == _SINGLE_FLOAT})
            rows, count = (list(row.values()) for row in islice(stored.rows(), limit)), 0
            yield from_rows(list(kinds), []).cast(types)
            while fetched := list(islice(rows, FETCHED_ROWS)):
                count += len(fetched)
                yield from_rows(list(kinds), fetched).cast(types)
        # The library reports no error for pages that are missing from the end of a file.
        if limit is None and count < stored.row_count:
            raise DatabaseError(
                f"it is damaged: its table {table} should have {stored.row_count:,} rows, and has {count:,}. {_REPAIR}"
            )

    def query(self, statement: str) -> Iterator[pl.DataFrame]:
        return query_tables(self, statement)
