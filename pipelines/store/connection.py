"""SQL on a store: an in-memory DuckDB with views of the parts that the manifest names at that moment."""

import glob

import duckdb

from ... import sql
from ...schema.errors import StoreError
from ...schema.results import TABLES
from . import decisions
from .folder import PathLike, Store
from .manifest import Manifest


def _rebuild_advice(store: Store) -> str:
    return f"`soilbatch run --store {store.shown}` rebuilds the results from raw/."


def add_tables(database: duckdb.DuckDBPyConnection, store: Store, manifest: Manifest) -> None:
    if not manifest.results:
        raise StoreError(
            f"The store {store.shown} has no results yet. Add some with `soilbatch run FILE --store {store.shown}`."
        )
    for blob in manifest.result_blobs():
        if not store.is_sound(blob):
            raise StoreError(f"{store.path(blob)} is missing or damaged. {_rebuild_advice(store)}")
    try:
        for table in TABLES:
            paths = [glob.escape(store.path(blob).as_posix()) for blob in manifest.result_blobs(table)]
            parts = database.read_parquet(paths, union_by_name=True, hive_partitioning=False)
            parts.create_view("audit_parts" if table == "audit" else table)
    except duckdb.Error as error:
        raise StoreError(f"A part cannot be read: {error}. {_rebuild_advice(store)}") from None
    decisions.join_to_audit(database, store)


def open_state(store: Store, manifest: Manifest) -> duckdb.DuckDBPyConnection:
    database = sql.open_database()
    add_tables(database, store, manifest)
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
