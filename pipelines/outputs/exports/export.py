"""Exports a store's results to one file, or to tables in PostgreSQL."""

import os
import warnings
from contextlib import ExitStack
from pathlib import Path

import duckdb
import polars as pl

from ....schema.errors import InputError, SoilbatchError, UsageError
from ....schema.progress import Progress, quiet
from ....schema.results import TABLES
from ...readers import is_address, open_database
from ...runs.folder_options import ABOUT
from ...runs.results import with_own_spellings
from ...store.connection import connect, store_macros
from ...store.folder import PathLike, Store
from ..files import TABLE_SUFFIXES, checked_target, save, suffix_of, writing
from ..query import sql_errors
from .result_tables import NAMES, ResultTable, result_table
from .to_duckdb import write_duckdb
from .to_postgres import DEFAULT_SCHEMA, write_postgres
from .to_sqlite import write_geopackage, write_sqlite

_DATABASE_FORMATS = {".duckdb": "DuckDB", ".sqlite": "SQLite", ".gpkg": "GeoPackage"}
DATABASE_SUFFIXES = tuple(_DATABASE_FORMATS)
SUFFIXES = (*TABLE_SUFFIXES, *DATABASE_SUFFIXES)
_LATER_TABLES = ("sample_locations", "logged_strata", "sample_intervals")


def _is_earlier_export(path: Path) -> bool:
    """True if the file is a database that soilbatch exported. Raises for any other database, which may be an input."""
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        old = open_database(path)
        if old and old.is_own_export() and old.format == _DATABASE_FORMATS[path.suffix.lower()]:
            return True
    except InputError as error:
        raise SoilbatchError(f"{path} is in the way, and {error} Or choose another name.") from None
    if old and old.names:
        raise SoilbatchError(
            f"{path} is a database that soilbatch did not make, with tables such as {old.names[0]}. "
            "It is left as it is. Choose another name."
        )
    return False


def _without_users_tables(tables: list[ResultTable], path: Path) -> list[ResultTable]:
    """The tables to write, less any whose name the user gave to a table in an export of an earlier release."""
    old, free = open_database(path), []
    for table in tables:
        name = next((name for name in old.names if name.lower() == table.name), None) if old else None
        columns = old.whole_table(name, limit=1).columns if old and name and table.name in _LATER_TABLES else None
        if columns and not set(columns) >= TABLES[table.name].keys():
            warnings.warn(f"{path} has a table {name} of your own. It stays, and ours is left out.", stacklevel=2)
        else:
            free.append(table)
    return free


def _write_database(
    database: duckdb.DuckDBPyConnection,
    tables: list[ResultTable],
    target: PathLike,
    store: PathLike,
    progress: Progress,
) -> None:
    """Writes a database file. An earlier export is updated in one transaction, and keeps what the user added."""
    with checked_target(target, store) as path, ExitStack() as stack:
        written = path if _is_earlier_export(path) else stack.enter_context(writing(target, store))
        tables = _without_users_tables(tables, path) if written == path else tables
        if (suffix := path.suffix.lower()) == ".duckdb":
            write_duckdb(database, tables, store_macros(Store(store).read()), written)
        else:
            (write_sqlite if suffix == ".sqlite" else write_geopackage)(tables, written, progress)


def _workbook(tables: list[ResultTable], first: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """The sheets of a workbook, and one that describes their columns.

    `first` has the rows of the first table, whose empty columns are left out.
    """
    sheets: dict[str, pl.DataFrame] = {}
    meanings = []
    for table in tables:
        name = "results" if table.name == "samples" else table.name
        frame = table.rows.pl() if sheets else first
        if not sheets and frame.height:
            frame = frame.drop(column.name for column in frame[:, 2:] if not column.count())
        sheets[name] = frame
        meanings += [(name, column, table.meaning(column).replace("`", "")) for column in frame.columns]
    return sheets | {"columns": pl.DataFrame(meanings, ["sheet", "column", "meaning"], orient="row")}


def _credits(database: duckdb.DuckDBPyConnection) -> pl.DataFrame:
    """Each distinct title, licence and citation of the store's sources."""
    credits = pl.DataFrame(database.table("sources").select(*ABOUT)).unique(maintain_order=True)
    return credits.filter(pl.any_horizontal(pl.all().is_not_null()))


def takes_every_table(target: PathLike) -> bool:
    return is_address(os.fspath(target)) or suffix_of(target, *SUFFIXES) in DATABASE_SUFFIXES


def export(
    target: PathLike,
    store: PathLike,
    table: str = "samples",
    *,
    where: str | None = None,
    schema: str | None = None,
    progress: Progress = quiet,
) -> int:
    """Write a table in the format that the name ends in. Returns how many of its rows were written.

    A database takes every table: `.duckdb`, `.sqlite`, `.gpkg`, or a `postgresql://` address with its `schema`.
    `where` is a condition on `samples`, in SQL, or on the one table that is written.
    """
    is_server, is_database = is_address(os.fspath(target)), takes_every_table(target)
    suffix = None if is_server else suffix_of(target, *SUFFIXES)
    if table not in NAMES:
        raise UsageError(f"There is no table {table!r}. Give one of {', '.join(NAMES)}.")
    if schema is not None and not is_server:
        raise UsageError("--schema is for PostgreSQL. Give an address such as postgresql://USER@HOST/DATABASE.")
    names = NAMES if is_database else (table, "findings") if (suffix, table) == (".xlsx", "samples") else (table,)
    with connect(store) as database, sql_errors("The export"):
        tables = [result_table(database, name, where, is_alone=len(names) == 1) for name in names]
        if not is_database:
            first = tables[0].rows.pl()
            if table == "samples":
                first = with_own_spellings(first, Store(store).read())
            credits = _credits(database)
            sheets = _workbook(tables, first) if suffix == ".xlsx" else {table: first}
            return save(sheets | ({"about": credits} if credits.height else {}), target, store, progress)
        count = tables[names.index(table)].count()
        if is_server:
            write_postgres(tables, os.fspath(target), DEFAULT_SCHEMA if schema is None else schema, progress)
        else:
            _write_database(database, tables, target, store, progress)
        return count
