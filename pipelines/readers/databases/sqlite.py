"""SQLite databases, and GeoPackages, which are SQLite with geometries."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path, PurePath
from typing import Any, ClassVar

import polars as pl

from ....sql import identifier
from .database import FETCHED_ROWS, NO_TABLE, DatabaseError, DatabaseFile, from_rows, query_failed

WAITS_SECONDS = 3
_MARK = b"SQLite format 3\0"
# The internal tables of SQLite, GeoPackage, GDAL and QGIS.
_SYSTEM_TABLES = re.compile(r"(sqlite|gpkg|gpkgext|rtree)_.*|layer_styles")
_CATALOGUE = """
    SELECT name, type = 'table' AND sql NOT LIKE 'CREATE VIRTUAL%' FROM sqlite_master
    WHERE type IN ('table', 'view') ORDER BY name
"""


def _decoded(data: bytes) -> str:
    """Decodes text as UTF-8, or else as Windows-1252, which older programs stored without SQLite checking it."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _definition(system: dict[str, Any]) -> str:
    """A coordinate system's EPSG code, or its WKT. One that needs the newer WKT is only in `definition_12_063`."""
    if str(system["organization"]).upper() == "EPSG":
        return f"EPSG:{system['organization_coordsys_id']}"
    texts = (system.get(name) for name in ("definition", "definition_12_063"))
    return next((str(text) for text in texts if text and text != "undefined"), "undefined")


def _uri(path: PurePath) -> str:
    """The path as a URI. SQLite takes no host in one, so the server of a Windows share goes into the path."""
    return re.sub(r"^file://(?!/)", "file:////", path.as_uri())


def _refuse_other_files(action: int, *_: str | None) -> int:
    """An authorizer that denies ATTACH and VACUUM INTO, which can write files even from a read-only connection."""
    return sqlite3.SQLITE_DENY if action == sqlite3.SQLITE_ATTACH else sqlite3.SQLITE_OK


def _explained(error: sqlite3.Error, is_query: bool) -> DatabaseError:
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return DatabaseError("it is locked by a program that is writing to it. Close that, and run again.")
    if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        return DatabaseError(f"it is damaged, encrypted or no SQLite database ({error}). Restore it from a copy.")
    return query_failed(error) if is_query else DatabaseError(f"it cannot be read: {error}. Check it with sqlite3.")


class SQLite(DatabaseFile):
    marks: ClassVar = {_MARK: 0}
    suffixes = (".sqlite", ".sqlite3", ".gpkg")
    is_loosely_typed = True

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        with path.open("rb") as file:
            header = file.read(20)
        # SQLite itself reads the missing end of a page as zeros.
        if header.startswith(_MARK) and path.stat().st_size % max(int.from_bytes(header[16:18]), 512):
            raise DatabaseError("it is damaged: it is cut short. Copy it again.")
        self._keeps_a_log = header[18:19] == b"\x02"
        catalogue = dict(pl.concat(self._read(_CATALOGUE)).rows())
        is_geopackage = "gpkg_spatial_ref_sys" in catalogue
        names = [name for name in catalogue if not _SYSTEM_TABLES.fullmatch(name)]
        self.format = "GeoPackage" if is_geopackage else "SQLite"
        self.tables = [name for name in names if catalogue[name]]
        self.others = [name for name in names if not catalogue[name]]
        systems = self.whole_table("gpkg_spatial_ref_sys").to_dicts() if is_geopackage else []
        self.systems = {system["srs_id"]: _definition(system) for system in systems}

    @staticmethod
    def companions(path: Path) -> list[Path]:
        """The write-ahead log, unless it is empty. It holds changes that are not yet in the database's file."""
        log = Path(f"{path}-wal")
        return [log] if os.path.isfile(log) and log.stat().st_size else []  # noqa: PTH113 - `is_file` raises on a long name

    def _connect(self) -> sqlite3.Connection:
        # Without `immutable`, even a reader would leave a new log beside a closed database in WAL mode.
        is_at_rest = self._keeps_a_log and not Path(f"{self.path}-wal").exists()
        address = f"{_uri(self.path.resolve())}?mode=ro&immutable={int(is_at_rest)}"
        connection = sqlite3.connect(address, uri=True, timeout=WAITS_SECONDS, check_same_thread=False)
        connection.text_factory = _decoded
        connection.set_authorizer(_refuse_other_files)
        return connection

    def _read(self, statement: str, is_query: bool = False) -> Iterator[pl.DataFrame]:
        try:
            with closing(self._connect()) as connection:
                cursor = connection.execute(statement)
                if cursor.description is None:
                    raise query_failed(NO_TABLE)
                names = [column[0] for column in cursor.description]
                yield from_rows(names, cursor.fetchmany(FETCHED_ROWS))
                while rows := cursor.fetchmany(FETCHED_ROWS):
                    yield from_rows(names, rows)
        except sqlite3.Error as error:
            raise _explained(error, is_query) from None

    def rows(self, table: str, limit: int | None = None) -> Iterator[pl.DataFrame]:
        return self._read(f"SELECT * FROM {identifier(table)} LIMIT {limit or -1}")

    def query(self, statement: str) -> Iterator[pl.DataFrame]:
        return self._read(statement, is_query=True)
