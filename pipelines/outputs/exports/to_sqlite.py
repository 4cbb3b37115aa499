"""Writes the result tables to a SQLite database, or to a GeoPackage 1.2 in which each sample is a point."""

import sqlite3
import struct
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import polars as pl

from .... import sql
from ....schema.progress import Progress
from ....sql import identifier
from ..formats import flat, has_position, warn_of_missing_positions
from .result_tables import SAMPLE_KEY, ResultTable

WGS84 = 4326
_TYPES = {
    "DOUBLE": "REAL",
    "FLOAT": "REAL",
    **dict.fromkeys(("BIGINT", "INTEGER", "SMALLINT", "TINYINT"), "INTEGER"),
    "BOOLEAN": "BOOLEAN",
    "DATE": "DATE",
    "TIMESTAMP": "DATETIME",
}
_ROW_ID, _GEOMETRY = "fid", "geom"
# A GeoPackage geometry with no envelope, and then a point in WKB. Both are little-endian.
_POINT_START = struct.pack("<2sBBi", b"GP", 0, 1, WGS84) + struct.pack("<BI", 1, 1)


# The indexes and triggers that a user has put on a table. Those of a spatial index and of GDAL's counts are not theirs.
_ADDED_TO_TABLE = """
    SELECT sql FROM sqlite_master
    WHERE tbl_name = ?1 AND type IN ('index', 'trigger') AND sql IS NOT null
        AND name != ?1 || '_by_sample' AND name NOT GLOB 'rtree_*'
"""


def _run_script(connection: sqlite3.Connection, script: str) -> None:
    """Runs a script one statement at a time, since `executescript` would end the transaction."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            connection.execute(statement)
            statement = ""


@contextmanager
def _replacing_tables(path: Path, tables: list[ResultTable]) -> Iterator[sqlite3.Connection]:
    """Yields a transaction in which these tables are dropped. At its end, the user's indexes and triggers are restored.

    A new file needs no journal, since it is renamed into place only when it is complete.
    """
    is_new = not path.exists()
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as connection:
            if is_new:
                connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN IMMEDIATE")
            added = [row for table in tables for row in connection.execute(_ADDED_TO_TABLE, [table.name]).fetchall()]
            for table in tables:
                connection.execute(f"DROP TABLE IF EXISTS {table.name}")
            yield connection
            for (statement,) in added:
                connection.execute(statement)
            connection.execute("COMMIT")
    except sqlite3.Error as error:
        is_write_error = getattr(error, "sqlite_errorname", "") == "SQLITE_IOERR_WRITE"
        raise OSError("disk is full, or the file is too large" if is_write_error else str(error)) from None


def _create(connection: sqlite3.Connection, table: ResultTable, names: dict[str, str], gpkg_columns: list[str]) -> None:
    """Creates a table. `gpkg_columns` are the first columns in a GeoPackage, and empty for plain SQLite.

    SQLite has no column comments, but it keeps the comments in the CREATE statement.
    """
    sample_key = ", ".join(SAMPLE_KEY)
    lines = gpkg_columns + [
        f"{identifier(names[column])} {_TYPES.get(kind, 'TEXT')}{' NOT NULL' * (column in table.key)}"
        + ("" if gpkg_columns else f" /* {table.meaning(column)} */")
        for column, kind in table.types.items()
    ]
    if table.key:
        lines.append(f"{'UNIQUE' if gpkg_columns else 'PRIMARY KEY'} ({', '.join(table.key)})")
    if table.refers_to_samples:
        lines.append(f"FOREIGN KEY ({sample_key}) REFERENCES samples ({sample_key})")
    connection.execute(f"CREATE TABLE {table.name} (\n    " + ",\n    ".join(lines) + "\n)")


def _cells(chunk: pl.DataFrame) -> pl.DataFrame:
    moment = pl.selectors.datetime().dt.to_string("%Y-%m-%dT%H:%M:%S%.3fZ")
    return flat(chunk).with_columns(moment, pl.selectors.date().cast(pl.String))


def _fill(
    connection: sqlite3.Connection,
    table: ResultTable,
    names: list[str],
    progress: Progress,
    cells: Callable[[pl.DataFrame], pl.DataFrame] = _cells,
) -> None:
    insert = f"INSERT INTO {table.name} ({', '.join(map(identifier, names))}) VALUES ({', '.join('?' * len(names))})"
    for chunk in table.chunks(progress):
        connection.executemany(insert, cells(chunk).iter_rows(buffer_size=5000))
    if table.needs_index:
        connection.execute(f"CREATE INDEX {table.name}_by_sample ON {table.name} ({', '.join(SAMPLE_KEY)})")


def write_sqlite(tables: list[ResultTable], path: Path, progress: Progress) -> None:
    with _replacing_tables(path, tables) as connection:
        for table in tables:
            names = table.column_names(reserved=())
            _create(connection, table, names, [])
            _fill(connection, table, list(names.values()), progress)


def _cells_with_points(chunk: pl.DataFrame) -> pl.DataFrame:
    import pyarrow

    pairs = chunk.select("longitude", "latitude").to_numpy(order="c").astype("<f8")
    xy = pyarrow.FixedSizeBinaryArray.from_buffers(pyarrow.binary(16), chunk.height, [None, pyarrow.py_buffer(pairs)])
    points = pl.when(has_position()).then(pl.lit(_POINT_START) + pl.Series(xy))
    return _cells(chunk).with_columns(points.alias("\0"))


def _has_table(connection: sqlite3.Connection, name: str) -> bool:
    return bool(connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [name]).fetchall())


def _describe(connection: sqlite3.Connection, table: ResultTable, names: dict[str, str]) -> None:
    """Lists a table and its columns in the GeoPackage's metadata. A title that the user gave it there is kept."""
    connection.execute(
        "INSERT OR IGNORE INTO gpkg_contents (table_name, identifier, data_type) VALUES (?1, ?1, 'attributes')",
        [table.name],
    )
    connection.execute("DELETE FROM gpkg_data_columns WHERE table_name = ?", [table.name])
    connection.executemany(
        "INSERT INTO gpkg_data_columns (table_name, column_name, description) VALUES (?, ?, ?)",
        [(table.name, name, table.meaning(column)) for column, name in names.items()],
    )
    if _has_table(connection, "gpkg_ogr_contents"):
        connection.execute("UPDATE gpkg_ogr_contents SET feature_count = null WHERE table_name = ?", [table.name])


def write_geopackage(tables: list[ResultTable], path: Path, progress: Progress) -> None:
    """Writes the tables. Each that has a latitude and a longitude is a layer of points, with a spatial index."""
    import pyproj

    with _replacing_tables(path, tables) as connection:
        if not _has_table(connection, "gpkg_contents"):
            _run_script(connection, sql.script("geopackage/tables"))
            definition = pyproj.CRS(WGS84).to_wkt("WKT1_GDAL")
            connection.execute("UPDATE gpkg_spatial_ref_sys SET definition = ? WHERE srs_id = ?", (definition, WGS84))
        for table in tables:
            names = table.column_names(reserved=(_ROW_ID, _GEOMETRY))
            row_id = f"{_ROW_ID} INTEGER PRIMARY KEY NOT NULL"
            is_layer = {"latitude", "longitude"} <= names.keys()
            _create(connection, table, names, [row_id, *[f"{_GEOMETRY} POINT"] * is_layer])
            columns = [*names.values(), *[_GEOMETRY] * is_layer]
            _fill(connection, table, columns, progress, _cells_with_points if is_layer else _cells)
            _describe(connection, table, names)
            if is_layer:
                _run_script(connection, sql.script("geopackage/points").replace("LAYER", table.name))
        placed, total = connection.execute(f"SELECT count({_GEOMETRY}), count(*) FROM {tables[0].name}").fetchone()
    warn_of_missing_positions(total - placed, total, "are written with no point")
