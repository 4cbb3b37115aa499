"""DuckDB databases."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar

import duckdb
import polars as pl

from ....schema.wording import first_line
from ....sql import identifier
from ..frames import from_arrow
from ..geometry import NO_SRID
from .database import FETCHED_ROWS, NO_TABLE, Database, DatabaseError, DatabaseFile, listed, query_failed

# A query reaches no other file, and downloads nothing.
SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
}
_CATALOGUE = """
    SELECT table_schema, table_name, table_type = 'BASE TABLE' FROM information_schema.tables
    WHERE table_catalog = current_database() ORDER BY ALL
"""
_GEOMETRY_SYSTEMS = r"""
    SELECT DISTINCT regexp_extract(data_type, '\(''(.*)''\)', 1) FROM duckdb_columns() WHERE data_type LIKE 'GEOMETRY%'
"""
_TYPES_THAT_POLARS_LACKS = r"INTERVAL|MAP|UNION|BIGNUM|\bBIT\b|TIME WITH|VARIANT|HUGEINT"


def _plain(column: str, kind: str) -> str:
    """The SQL that selects a column in a type that polars has. An infinite date becomes null."""
    if re.fullmatch(r"DATE|TIMESTAMP[\w ]*", kind):
        return f"CASE WHEN isfinite({column}) THEN {column} END"
    return f"{column}::VARCHAR" if re.search(_TYPES_THAT_POLARS_LACKS, kind) else column


def query_rows(connection: duckdb.DuckDBPyConnection, statement: str) -> Iterator[pl.DataFrame]:
    relation = connection.sql(statement)
    if relation is None:
        raise query_failed(NO_TABLE)
    columns = [
        f"{_plain(f'#{place}', str(kind))} AS {identifier(name)}"
        for place, (name, kind) in enumerate(zip(relation.columns, relation.types, strict=True), 1)
    ]
    with relation.select(", ".join(columns)).to_arrow_reader(FETCHED_ROWS) as batches:
        yield from_arrow(batches.schema.empty_table())
        yield from map(from_arrow, batches)


def query_tables(database: Database, statement: str) -> Iterator[pl.DataFrame]:
    """Runs DuckDB's SQL on the tables of a source that has no SQL of its own."""
    try:
        with duckdb.connect(config=SETTINGS) as connection:
            for table in database.tables:
                if table.replace('"', '""').casefold() in statement.casefold():
                    connection.register(table, database.whole_table(table).to_arrow())
            yield from query_rows(connection, statement)
    except (duckdb.CatalogException, duckdb.PermissionException) as error:
        raise query_failed(f"{first_line(error)} The tables are {listed(database.tables)}") from None
    except (duckdb.Error, OSError) as error:
        raise query_failed(first_line(error)) from None


class DuckDB(DatabaseFile):
    marks: ClassVar = {b"DUCK": 8}
    suffixes = (".duckdb",)
    format = "DuckDB"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.tables, self.others, self._quoted = [], [], {}
        for schema, table, is_table in pl.concat(self._read(_CATALOGUE)).rows():
            name = table if schema == "main" else f"{schema}.{table}"
            (self.tables if is_table else self.others).append(name)
            self._quoted[name] = f"{identifier(schema)}.{identifier(table)}"
        systems = pl.concat(self._read(_GEOMETRY_SYSTEMS)).to_series()
        self.systems = {NO_SRID: systems[0]} if systems.len() == 1 else {}

    @staticmethod
    def companions(path: Path) -> list[Path]:
        """The write-ahead log, if there is one. It holds changes that are not yet in the database's file."""
        log = Path(f"{path}.wal")
        return [log] if os.path.isfile(log) else []  # noqa: PTH113 - `is_file` raises on a long name

    def _connect(self) -> duckdb.DuckDBPyConnection:
        try:
            return duckdb.connect(self.path.resolve(), read_only=True, config=SETTINGS)
        except duckdb.Error as error:
            if isinstance(error, duckdb.ConnectionException) or "lock" in str(error).lower().split():
                raise DatabaseError("it is locked by a program that has it open. Close that, and run again.") from None
            raise DatabaseError(
                f"it is damaged, or no DuckDB database that is known ({first_line(error)}). Restore it from a copy."
            ) from None

    def _read(self, statement: str, is_query: bool = False) -> Iterator[pl.DataFrame]:
        try:
            with self._connect() as connection:
                yield from query_rows(connection, statement)
        # An error in a late row comes through Arrow, as an OSError.
        except (duckdb.Error, OSError) as error:
            unread = DatabaseError(f"it cannot be read: {first_line(error)}. Check it with duckdb.")
            raise (query_failed(first_line(error)) if is_query else unread) from None

    def rows(self, table: str, limit: int | None = None) -> Iterator[pl.DataFrame]:
        return self._read(f"FROM {self._quoted[table]} LIMIT {limit or 'ALL'}")

    def query(self, statement: str) -> Iterator[pl.DataFrame]:
        return self._read(statement, is_query=True)
