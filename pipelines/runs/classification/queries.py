"""Runs one SELECT of the rules on a frame.

DuckDB takes 5 to 40 ms to plan a step, however few its rows, and it keeps a plan only if that reads no table. So a
small frame goes in as a parameter, in JSON, to a statement that is prepared once.
"""

import math
from functools import lru_cache

import duckdb
import polars as pl

from .... import sql

# With more cells than this, reading the JSON takes longer than planning does.
MOST_CELLS_AS_JSON = 12_000


def _cursor(needs: tuple[str, ...], tolerance: float) -> duckdb.DuckDBPyConnection:
    cursor = sql.cursor_with(*needs)
    cursor.execute(f"CREATE TEMP MACRO boundary_tolerance() AS {float(tolerance)}::DOUBLE")
    return cursor


def _fits_json(rows: pl.DataFrame) -> bool:
    """True for a small frame that loses nothing as JSON, which has no infinity and no column without a type."""
    if rows.height * rows.width > MOST_CELLS_AS_JSON or pl.Null in rows.dtypes:
        return False
    return all(math.isfinite(column.sum()) for column in rows.get_columns() if column.dtype.is_float())


@lru_cache(128)
def _idle_cursors(*statement: object) -> list[duckdb.DuckDBPyConnection]:
    """The cursors on which one statement is prepared, and that no thread is using."""
    return []


def _prepare(cursor: duckdb.DuckDBPyConnection, query: str, table: str, rows: pl.DataFrame) -> None:
    sql.register(cursor, "example", rows.clear())
    example = cursor.table("example")
    columns = ", ".join(f"{sql.identifier(n)} {kind}" for n, kind in zip(example.columns, example.types, strict=True))
    given = f"SELECT unnest(one) FROM (SELECT unnest($1::VARCHAR::JSON::STRUCT({columns})[]) AS one)"
    cursor.execute(f"PREPARE step AS WITH {table} AS ({given}) FROM ({query.rstrip().removesuffix(';')})")


def run_query(query: str, needs: tuple[str, ...], tolerance: float, table: str, rows: pl.DataFrame) -> pl.DataFrame:
    """The result of a query that reads `rows` as `table`, and needs the macros of these scripts."""
    if not _fits_json(rows):
        with _cursor(needs, tolerance) as cursor:
            sql.register(cursor, table, rows)
            # DuckDB's client would bind a bare SELECT twice.
            return sql.fetch(cursor, f"CALL query({sql.literal(query)})").rechunk()
    # Loading another script makes DuckDB drop the plans that it has kept.
    idle = _idle_cursors(query, tolerance, sql.load(*needs), *rows.schema.items())
    try:
        cursor = idle.pop()
    except IndexError:
        cursor = _cursor(needs, tolerance)
        _prepare(cursor, query, table, rows)
    result = sql.fetch(cursor, f"EXECUTE step({sql.literal(rows.write_json())})")
    idle.append(cursor)
    return result
