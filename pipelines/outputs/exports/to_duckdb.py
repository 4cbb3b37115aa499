"""Writes the result tables, the reference tables and the macros to a DuckDB file, in one transaction."""

from contextlib import suppress
from pathlib import Path

import duckdb

from .... import sql
from .result_tables import ResultTable

# The oldest DuckDB that must open an export.
STORAGE_VERSION = "v1.4.0"
_INDEXES = """
    SELECT sql FROM duckdb_indexes()
    WHERE database_name = 'export' AND schema_name = 'main' AND table_name IN ? AND sql IS NOT null
"""


def _replace_tables(database: duckdb.DuckDBPyConnection, tables: list[ResultTable], macros: str) -> None:
    indexes = database.execute(_INDEXES, [[table.name for table in tables]]).fetchall()
    for table in tables:
        database.execute(f"CREATE OR REPLACE TABLE export.{table.name} AS SELECT * FROM exported_{table.name}")
        for column in table.rows.columns:
            meaning = sql.literal(table.meaning(column))
            database.execute(f"COMMENT ON COLUMN export.{table.name}.{sql.identifier(column)} IS {meaning}")
    database.execute("USE export")
    for (index,) in indexes:
        database.execute(index)
    database.execute(sql.scripts("engine/portable", *sql.FOR_ANALYSTS) + macros)


def write_duckdb(database: duckdb.DuckDBPyConnection, tables: list[ResultTable], macros: str, path: Path) -> None:
    """Replaces our tables and macros in the file. The user's own tables stay, and their indexes are created again."""
    version = "" if path.exists() else f", STORAGE_VERSION '{STORAGE_VERSION}'"
    for table in tables:
        table.rows.create_view(f"exported_{table.name}")
    database.execute(f"ATTACH {sql.literal(str(path))} AS export (TYPE duckdb{version})")
    try:
        database.execute("BEGIN")
        _replace_tables(database, tables, macros)
        database.execute("COMMIT; CHECKPOINT export")
    finally:
        for statement in ("ROLLBACK", "USE memory", "DETACH export"):
            with suppress(duckdb.Error):
                database.execute(statement)
