"""A store's results as one file."""

from pathlib import Path

import duckdb
import polars as pl

from ... import sql
from ...schema.errors import UsageError
from ...schema.results import ENGINEERING_USE, SAMPLES, TABLES
from ..store.connection import connect
from ..store.folder import PathLike
from .files import TABLE_SUFFIXES, save, suffix_of, writing
from .query import sql_errors

SUFFIXES = (*TABLE_SUFFIXES, ".duckdb")
# The oldest DuckDB that must open an export.
STORAGE_VERSION = "v1.4.0"


def _meanings(table: str) -> dict[str, str]:
    columns = {name: column.meaning for name, column in TABLES.get(table, SAMPLES).items()}
    return columns if table in TABLES else columns | ENGINEERING_USE


def _write_database(database: duckdb.DuckDBPyConnection, path: Path) -> None:
    database.execute(f"ATTACH {sql.literal(str(path))} AS export (TYPE duckdb, STORAGE_VERSION '{STORAGE_VERSION}')")
    for table in (*TABLES, "engineering_use"):
        database.execute(f"CREATE TABLE export.{table} AS SELECT * FROM {table}")
        meanings = _meanings(table)
        for column in database.table(table).columns:
            meaning = sql.literal(meanings.get(column, "A column of the input, kept as it was"))
            database.execute(f"COMMENT ON COLUMN export.{table}.{sql.identifier(column)} IS {meaning}")
    database.execute("USE export")
    database.execute(sql.script("steps/portable"))
    sql.install(database)
    database.execute("USE memory; DETACH export")


def _workbook(database: duckdb.DuckDBPyConnection, table: str, frame: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """Columns with no value at all are left out."""
    tables = {table: frame.drop(column.name for column in frame[:, 2:] if frame.height and not column.count())}
    if table == "samples":
        tables["findings"] = database.table("findings").pl()
    meanings = [
        (
            "results" if name == "samples" else name,
            column,
            _meanings(name).get(column, "From the input").replace("`", ""),
        )
        for name, frame in tables.items()
        for column in frame.columns
    ]
    sheets = {"results" if name == "samples" else name: frame for name, frame in tables.items()}
    return sheets | {"columns": pl.DataFrame(meanings, ["sheet", "column", "meaning"], orient="row")}


def export(target: PathLike, store: PathLike, table: str = "samples") -> int:
    """Write a table in the format that the name ends in; `.duckdb` takes them all. Returns the rows written."""
    suffix = suffix_of(target, *SUFFIXES)
    if table not in (*TABLES, "engineering_use"):
        raise UsageError(f"There is no table {table!r}. Give one of {', '.join(TABLES)} or engineering_use.")
    with connect(store) as database, sql_errors("The export"):
        if suffix == ".duckdb":
            with writing(target, store) as path:
                _write_database(database, path)
            return int(database.table(table).count("*").fetchall()[0][0])
        frame = database.table(table).pl()
        return save(_workbook(database, table, frame) if suffix == ".xlsx" else {table: frame}, target, store)
