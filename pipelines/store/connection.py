"""Opens a store for SQL: an in-memory DuckDB with views of the parts that the manifest names."""

import glob
import warnings
from collections.abc import Iterable
from contextlib import suppress

import duckdb

from ... import sql
from ...schema.errors import StoreError
from ...schema.results import SAMPLES, STORED_TABLES, SYSTEMS, UNDECIDED_FINALS
from . import decisions, user_views
from .folder import PathLike, Store, write_atomically
from .manifest import Manifest

OPEN_SCRIPT = "open.sql"
# The stored tables that the documented ones are made from. Their schema keeps them out of SHOW TABLES.
_WORKINGS = {
    "samples": "workings.sample_parts",
    "audit": "workings.audit_parts",
    **{name: f"workings.{name}" for name in ("row_ranges", "removed_samples", "sites")},
}
_DECIDED = """
    CREATE OR REPLACE TABLE workings.decided AS
    SELECT project, sample_id, map(list(system), list(if(decision = 'retest', null, accepted))) AS _decided
    FROM audit WHERE decision IS NOT null GROUP BY project, sample_id;
"""
# A join alone would change the order of the rows.
_BESIDE_DECISIONS = """
    (SELECT *, row_number() OVER () AS _row FROM workings.sample_parts)
    LEFT JOIN workings.decided USING (project, sample_id) ORDER BY _row
"""


def _rebuild_advice(store: Store) -> str:
    return f"`soilbatch run --store {store.shown}` rebuilds the results from raw/."


def _read_parquet(paths: Iterable[str]) -> str:
    listed = ", ".join(sql.literal(glob.escape(path)) for path in paths)
    return f"read_parquet([{listed}], union_by_name := true, hive_partitioning := false)"


def _parts_query(database: duckdb.DuckDBPyConnection, table: str, paths: list[str]) -> str:
    """A SELECT of a table's parts. Tables and columns that were added after the store was written are empty."""
    blanks = {name: f'null::{column.type} AS "{name}"' for name, column in STORED_TABLES[table].items()}
    if not paths:
        return f"SELECT {', '.join(blanks.values())} WHERE false"
    ours = {name.lower() for name in database.sql(f"FROM {_read_parquet(paths[:1])}").columns}
    absent = {name: blank for name, blank in blanks.items() if name not in ours}
    star = "*"
    if absent and table == "samples":
        # In an older store, a column of the user's may have a name that has since become one of ours.
        later = absent.keys() | UNDECIDED_FINALS.keys()
        if clashes := [name for name in database.sql(f"FROM {_read_parquet(paths)}").columns if name.lower() in later]:
            renamed = ", ".join(f'"{name}" AS "input_{name}"' for name in clashes)
            star = f"* RENAME ({renamed})"
        for name in absent.keys() & set(map(str.lower, clashes)):
            absent[name] = f'try_cast("{name}" AS {SAMPLES[name].type}) AS "{name}"'
    return f"SELECT {', '.join([star, *absent.values()])} FROM {_read_parquet(paths)}"


def _samples_view(has_decisions: bool) -> str:
    """The statements that add each system's final class to the stored samples."""
    finals = dict(UNDECIDED_FINALS)
    for system in SYSTEMS if has_decisions else ():
        name = f"{system}_final"
        finals[name] = f"if(map_contains(_decided, '{system}'), _decided['{system}'], {finals[name]})"
    # The star brings the last of our columns and then the user's own, so that it is never empty.
    listed = list(SAMPLES)[:-1]
    ours = ", ".join(f"{finals[name]} AS {name}" if name in finals else f'"{name}"' for name in listed)
    excluded = [*(f'"{name}"' for name in listed if name not in finals), *["_row", "_decided"] * has_decisions]
    rows = _BESIDE_DECISIONS if has_decisions else "workings.sample_parts"
    own = f"* EXCLUDE ({', '.join(excluded)})"
    return f"{_DECIDED * has_decisions} CREATE OR REPLACE VIEW samples AS SELECT {ours}, {own} FROM {rows};"


def _views(has_decisions: bool) -> str:
    return (
        sql.scripts("store/standing_decisions", "store/decided")
        + _samples_view(has_decisions)
        + sql.scripts("store/source_rows")
    )


def add_parts(database: duckdb.DuckDBPyConnection, store: Store, manifest: Manifest, *tables: str) -> None:
    """Creates a view of the parts of each table, without reviewers' decisions. `tables` must include `samples`."""
    try:
        database.execute("CREATE SCHEMA workings")
        for table in tables:
            paths = [store.path(blob).as_posix() for blob in manifest.result_blobs(table)]
            database.execute(f"CREATE VIEW {_WORKINGS.get(table, table)} AS {_parts_query(database, table, paths)}")
        database.execute(_samples_view(has_decisions=False))
    except duckdb.Error as error:
        raise StoreError(f"A part cannot be read: {error}. {_rebuild_advice(store)}") from None


def add_tables(database: duckdb.DuckDBPyConnection, store: Store, manifest: Manifest) -> None:
    """Checks the result parts, and creates the documented tables with reviewers' decisions applied."""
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
    placed = decisions.placed(store, manifest).select(decisions.SCHEMA.names())
    sql.register(database, "placed_decisions", placed)
    database.execute("CREATE VIEW workings.every_decision AS FROM placed_decisions;" + _views(placed.height > 0))
    database.unregister("placed_decisions")


def store_macros(manifest: Manifest) -> str:
    """The SQL that creates the macros which read a store's tables."""
    interpolation = f"CREATE OR REPLACE MACRO store_interpolation() AS {sql.literal(manifest.rules.interpolation)};"
    return f"{interpolation}\n{sql.scripts('store/macros', 'store/intervals')}"


def open_tables(store: Store, manifest: Manifest) -> duckdb.DuckDBPyConnection:
    """A connection with the stored tables alone. It opens in less than half the time that `open_state` takes."""
    database = sql.open_database()
    add_tables(database, store, manifest)
    return database


def open_state(store: Store, manifest: Manifest) -> duckdb.DuckDBPyConnection:
    """A connection to the state that a manifest describes, without the user's saved views."""
    database = sql.open_database(*sql.FOR_ANALYSTS)
    add_tables(database, store, manifest)
    database.execute(store_macros(manifest) + sql.scripts("store/views", "store/ground"))
    return database


def connect(store: PathLike | None = None) -> duckdb.DuckDBPyConnection:
    """A DuckDB connection with the macros, the reference tables and, given a store, its tables and saved views.

    It goes on seeing the results as they were when it was made, for at least a day, whatever runs meanwhile.
    """
    if store is None:
        return sql.open_database(*sql.FOR_ANALYSTS)
    opened = Store(store)
    database = open_state(opened, opened.read())
    for fault in user_views.create(database, opened)[1]:
        warnings.warn(fault, stacklevel=2)
    return database


def write_open_script(store: Store, manifest: Manifest) -> list[str]:
    """Writes the script that opens a store in a plain DuckDB. Returns a message for each faulty view of the user's."""
    views, faults = list[str](), list[str]()
    if any((store.folder / user_views.VIEWS).glob("*.sql")):
        with open_state(store, manifest) as database:
            views, faults = user_views.create(database, store)
    parts = {_WORKINGS.get(table, table): manifest.result_blobs(table) for table in STORED_TABLES}
    tables = {name: f"FROM {_read_parquet(blob.name for blob in blobs)}" for name, blobs in parts.items()}
    texts = (f"null::{'TIMESTAMP' if name == 'taken_at' else 'VARCHAR'} AS {name}" for name in decisions.SCHEMA)
    copy = manifest.decisions and f"FROM {_read_parquet([manifest.decisions.name])}"
    tables["workings.every_decision"] = copy or f"SELECT {', '.join(texts)}"
    lines = [
        "-- Run this in DuckDB from the store's folder: duckdb -init open.sql. soilbatch writes it again at each run.",
        sql.scripts("made/lists", *sql.FOR_ANALYSTS),
        "CREATE SCHEMA IF NOT EXISTS workings;",
        *(f"CREATE OR REPLACE VIEW {name} AS {rows};" for name, rows in tables.items()),
        _views(manifest.decisions is not None),
        store_macros(manifest),
        sql.scripts("store/views", "store/ground"),
        *(view.replace("CREATE", "CREATE OR REPLACE", 1) for view in views),
    ]
    text, path = "\n".join([*lines, ""]).encode(), store.folder / OPEN_SCRIPT
    # The results are already published, and do not depend on this script.
    with suppress(OSError):
        if not path.exists() or path.read_bytes() != text:
            write_atomically(path, text, sync=False)
    return faults
