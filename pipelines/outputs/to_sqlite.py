"""The result tables as a SQLite database, or as a GeoPackage 1.2 in which each sample is a point."""

import sqlite3
import struct
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import polars as pl

from ... import sql
from ...schema.progress import Progress
from ...sql import identifier
from .formats import flat, has_position, tell_of_unplaced
from .result_tables import SAMPLE_KEY, ResultTable

WGS84 = 4326
_TYPES = {
    "DOUBLE": "REAL",
    "BIGINT": "INTEGER",
    "INTEGER": "INTEGER",
    "BOOLEAN": "BOOLEAN",
    "DATE": "DATE",
    "TIMESTAMP": "DATETIME",
}
_ROW_ID, _GEOMETRY = "fid", "geom"
# A GeoPackage geometry with no envelope, and then a point in WKB. Both are little-endian.
_POINT_START = struct.pack("<2sBBi", b"GP", 0, 1, WGS84) + struct.pack("<BI", 1, 1)


@contextmanager
def _new_database(path: Path) -> Iterator[sqlite3.Connection]:
    """It needs no journal: the file takes its place only when it is whole."""
    try:
        with closing(sqlite3.connect(path)) as connection:
            connection.execute("PRAGMA journal_mode = OFF")
            yield connection
            connection.commit()
    except sqlite3.Error as error:
        raise OSError(str(error)) from None


def _create(connection: sqlite3.Connection, table: ResultTable, names: dict[str, str], own: list[str]) -> None:
    """SQLite has no column comments, but keeps those in the statement. `own` are a GeoPackage's first columns."""
    sample_key = ", ".join(SAMPLE_KEY)
    lines = own + [
        f"{identifier(names[column])} {_TYPES.get(kind, 'TEXT')}{' NOT NULL' * (column in table.key)}"
        + ("" if own else f" /* {table.meaning(column)} */")
        for column, kind in table.types.items()
    ]
    if table.key:
        lines.append(f"{'UNIQUE' if own else 'PRIMARY KEY'} ({', '.join(table.key)})")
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
    with _new_database(path) as connection:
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


def _describe(connection: sqlite3.Connection, table: ResultTable, names: dict[str, str]) -> None:
    """A table is in a GeoPackage once `gpkg_contents` lists it."""
    connection.execute(
        "INSERT INTO gpkg_contents (table_name, identifier, data_type) VALUES (?, ?, 'attributes')", [table.name] * 2
    )
    connection.executemany(
        "INSERT INTO gpkg_data_columns (table_name, column_name, description) VALUES (?, ?, ?)",
        [(table.name, name, table.meaning(column)) for column, name in names.items()],
    )


def write_geopackage(tables: list[ResultTable], path: Path, progress: Progress) -> None:
    import pyproj

    with _new_database(path) as connection:
        connection.executescript(sql.script("geopackage/tables"))
        definition = pyproj.CRS(WGS84).to_wkt("WKT1_GDAL")
        connection.execute("UPDATE gpkg_spatial_ref_sys SET definition = ? WHERE srs_id = ?", (definition, WGS84))
        for table in tables:
            names, row_id = table.column_names(reserved=(_ROW_ID, _GEOMETRY)), f"{_ROW_ID} INTEGER PRIMARY KEY NOT NULL"
            if table.name == "samples":
                _create(connection, table, names, [row_id, f"{_GEOMETRY} POINT"])
                _fill(connection, table, [*names.values(), _GEOMETRY], progress, _cells_with_points)
            else:
                _create(connection, table, names, [row_id])
                _fill(connection, table, list(names.values()), progress)
            _describe(connection, table, names)
        connection.executescript(sql.script("geopackage/points"))
        placed, total = connection.execute(f"SELECT count({_GEOMETRY}), count(*) FROM samples").fetchone()
    tell_of_unplaced(total - placed, total, "are written with no point")
