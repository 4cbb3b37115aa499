"""SQL on a store: an in-memory DuckDB with views of the parts that the manifest names at that moment."""

import glob

import duckdb

from ... import sql
from ...schema.errors import StoreError
from ...schema.results import STORED_TABLES
from . import decisions
from .folder import PathLike, Store
from .manifest import Manifest


def _rebuild_advice(store: Store) -> str:
    return f"`soilbatch run --store {store.shown}` rebuilds the results from raw/."


def _view(database: duckdb.DuckDBPyConnection, table: str, paths: list[str]) -> duckdb.DuckDBPyRelation:
    """A table or column that came after the store was written is there, and empty."""
    blanks = {name: f'null::{column.type} AS "{name}"' for name, column in STORED_TABLES[table].items()}
    if not paths:
        return database.sql(f"SELECT {', '.join(blanks.values())} WHERE false")
    parts = database.read_parquet(list(map(glob.escape, paths)), union_by_name=True, hive_partitioning=False)
    present = {name.lower() for name in parts.columns}
    absent = [blank for name, blank in blanks.items() if name not in present]
    return parts.select(", ".join(["*", *absent])) if absent else parts


def add_parts(database: duckdb.DuckDBPyConnection, store: Store, manifest: Manifest, *tables: str) -> None:
    """A view of the parts of each of these stored tables. That of `audit` is `audit_parts`: it has no decisions."""
    try:
        for table in tables:
            paths = [store.path(blob).as_posix() for blob in manifest.result_blobs(table)]
            _view(database, table, paths).create_view("audit_parts" if table == "audit" else table)
    except duckdb.Error as error:
        raise StoreError(f"A part cannot be read: {error}. {_rebuild_advice(store)}") from None


def add_tables(database: duckdb.DuckDBPyConnection, store: Store, manifest: Manifest) -> None:
    if not manifest.results:
        raise StoreError(
            f"The store {store.shown} has no results yet. Add some with `soilbatch run FILE --store {store.shown}`."
        )
    for blob in manifest.result_blobs():
        if not store.is_sound(blob):
            way_out = f"Restore it from a copy, or `soilbatch run --store {store.shown}` drops that run's changes."
            advice = way_out if blob.name.startswith("history/") else _rebuild_advice(store)
            raise StoreError(f"{store.path(blob)} is missing or damaged. {advice}")
    add_parts(database, store, manifest, *STORED_TABLES)
    database.execute(sql.script("reports/source_rows"))
    decisions.join_to_audit(database, store, manifest)


def open_state(store: Store, manifest: Manifest) -> duckdb.DuckDBPyConnection:
    database = sql.open_database()
    add_tables(database, store, manifest)
    database.execute(f"SET VARIABLE interpolation = {sql.literal(manifest.rules.interpolation)}")
    database.execute(sql.script("steps/views"))
    return database


def connect(store: PathLike | None = None) -> duckdb.DuckDBPyConnection:
    """A DuckDB connection with the macros, the reference tables and, given a store, its tables.

    It goes on seeing the results as they were when it was made, for at least a day, whatever runs meanwhile.
    """
    if store is None:
        return sql.open_database()
    opened = Store(store)
    return open_state(opened, opened.read())
