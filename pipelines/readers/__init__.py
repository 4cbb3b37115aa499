"""In: a file or a database as it is. Out: its tables of raw cells, each with its layout. Each format has one module."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...schema.addresses import is_address as is_address
from ...schema.addresses import without_password as without_password
from ...schema.errors import InputError, NotLabDataError
from ...schema.options import ReadOptions
from ..layouts.content import Content
from ..layouts.fields.surveys import with_survey_file
from ..layouts.grid import Book
from ..layouts.sheets import as_content
from . import frames, nrcs, ssurgo, text
from .databases.access import Access
from .databases.database import Database, DatabaseFile
from .databases.database_tables import read_database
from .databases.duckdb_file import DuckDB
from .databases.file_tables import FileTables
from .databases.postgres import PostgreSQL
from .databases.sqlite import SQLite
from .own_results import check_is_no_review_list, file_header, has_result_columns

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


class Format(NamedTuple):
    """`recognises` takes a file's path and first bytes. `companions` gives the other files that are read with it."""

    recognises: Callable[[Path, bytes], bool]
    read: Callable[[Path, ReadOptions], Content | Book]
    companions: Callable[[Path], list[Path]] = lambda _: []


def _database(kind: type[DatabaseFile]) -> Format:
    return Format(kind.recognises, lambda path, options: read_database(kind(path), options), kind.companions)


def _is_workbook(_: Path, start: bytes) -> bool:
    return start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _read_workbook(path: Path, options: ReadOptions) -> Book:
    from .workbook import read_workbook

    try:
        return read_workbook(path, options)
    except InputError as error:
        is_other_document = path.suffix.lower() not in _WORKBOOK_SUFFIXES and "no workbook" in str(error)
        raise NotLabDataError(str(error)) if is_other_document else error from None


DATABASES: tuple[type[DatabaseFile], ...] = (SQLite, DuckDB, Access)
# The first that recognises a file reads it.
FORMATS = (
    Format(ssurgo.recognises, ssurgo.read_files, ssurgo.companions),
    Format(frames.is_parquet, frames.read_parquet),
    Format(_is_workbook, _read_workbook),
    *map(_database, DATABASES),
    Format(lambda *_: True, text.read_text),
)


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(32)


def companions(path: Path) -> list[Path]:
    """The other files that are read with this one, and are no inputs of their own."""
    return [other for format in FORMATS for other in format.companions(path)]


def open_file(path: Path, options: ReadOptions) -> Content | Book:
    """The tables of a file, or the sheets in which they are still to be found. Its content decides, not its name."""
    start = _start(path)
    if not start:
        if path.suffix.lower() in (*_WORKBOOK_SUFFIXES, *(suffix for kind in DATABASES for suffix in kind.suffixes)):
            raise InputError("it is empty: 0 bytes. Copy or save it again.")
        raise NotLabDataError("it is empty.")
    check_is_no_review_list(path)
    format = next(format for format in FORMATS if format.recognises(path, start))
    return format.read(path, options)


def read_file(path: Path, options: ReadOptions) -> Content:
    """The tables of a file. Their later chunks are read as they are asked for.

    What its sheets or tables leave open is in the content's `refusal` or `problems`. Only damage raises an error.
    """
    if options.query and not is_database_file(path):
        return read_opened(_file_tables(path, options), options)
    options = with_survey_file(path.stem, options)
    return nrcs.apply_conventions(as_content(open_file(path, options), options))


def _file_tables(path: Path, options: ReadOptions) -> FileTables:
    """Reads a file's tables for a query to run on. The user's mappings are left for the query's columns."""
    return FileTables(path, read_file(path, replace(options, query=None, columns={})))


def read_opened(database: Database, options: ReadOptions) -> Content:
    return nrcs.apply_conventions(read_database(database, options))


def read_address(address: str, options: ReadOptions) -> Content:
    """As `read_file`, for a database on a server."""
    return read_opened(PostgreSQL(address), options)


def is_database_file(path: Path) -> bool:
    return any(kind.recognises(path, _start(path)) for kind in DATABASES)


def open_database(source: str | os.PathLike[str], options: ReadOptions | None = None) -> Database | None:
    """The database at an address or a path. Any other kind of file is one only for a `options` with a query."""
    if is_address(os.fspath(source)):
        return PostgreSQL(os.fspath(source))
    path = Path(source)
    if options and options.query and not is_database_file(path):
        return _file_tables(path, options)
    start = _start(path)
    return next((kind(path) for kind in DATABASES if kind.recognises(path, start)), None)


def is_own_results(path: Path) -> bool:
    """Whether the file is one that soilbatch exported. One that cannot be read is not."""
    try:
        database = open_database(path)
        return database.is_own_export() if database else has_result_columns(file_header(path))
    except (OSError, InputError):
        return False
