"""Lands inputs in `raw/`, and decides which are new, changed or already there."""

import hashlib
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from ...schema.errors import InputError, NotLabDataError, SoilbatchError
from ...schema.options import Reading
from ...schema.results import SAMPLES
from ..layouts.cells import without_dittos
from ..layouts.layout import BROKEN, ROW, Column
from ..layouts.table import Content, Table
from ..layouts.value_checks import sql_type
from ..readers import companions, read_file
from ..store import parquet
from ..store.folder import Store
from ..store.manifest import Manifest, RawPart, RawTable, Source
from .discovery import Input

OWN_RESULTS = "it holds soilbatch's own results."
_REST_SCHEMA = pl.Schema({"_sheet": pl.String(), ROW: pl.Int64(), "cells": pl.List(pl.String)})


@dataclass
class Landed:
    """What became of each input. `skipped` and `problems` are messages that start with the file."""

    added: list[Source] = field(default_factory=list)
    replaced: list[Source] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def wider(first: str | None, second: str | None) -> str | None:
    """The SQL type that holds the values of both."""
    types = {first, second} - {"NULL"}
    return (types or {"NULL"}).pop() if len(types) < 2 else "DOUBLE" if types == {"BIGINT", "DOUBLE"} else "VARCHAR"


@contextmanager
def reading_errors() -> Iterator[None]:
    """Whatever a damaged file makes a library raise, the user gets a message and the other files go on."""
    try:
        yield
    except (SoilbatchError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except OSError as error:
        raise InputError(
            f"it cannot be read: {error.strerror or error}. Check that it is whole and not locked."
        ) from None
    except BaseException as error:  # A panic in a Rust library is no Exception.
        detail = (str(error).splitlines() or [type(error).__name__])[0][:200]
        raise InputError(f"it is damaged, or in a form that is not known ({detail}). Save it again as CSV.") from error


def _chunks(table: Table) -> Iterator[pl.DataFrame]:
    """Each chunk is read while the one before it is written."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, table.chunks, None)
        while True:
            with reading_errors():
                chunk = coming.result()
            if chunk is None:
                return
            coming = reader.submit(next, table.chunks, None)
            yield chunk


def _is_a_result(column: Column) -> bool:
    """SQL ignores letter case, so `Description` is kept already when it is read as `description`."""
    return column.name.lower() == column.field and column.field in SAMPLES


def _land_table(store: Store, table: Table, file_name: str) -> RawTable:
    layout, parts = table.layout, []
    carry: dict[str, str] = {}
    types = {column.name: column.kept_as for column in layout.extras() if not _is_a_result(column)}
    for chunk in _chunks(table):
        if BROKEN in chunk.columns and not chunk[BROKEN].count():
            chunk = chunk.drop(BROKEN)
        origin = {"_file": pl.lit(file_name, pl.Enum([file_name])), "_sheet": pl.lit(layout.sheet, pl.String)}
        parts.append(RawPart(parquet.put(store, "raw/table", chunk.with_columns(**origin)), chunk.height, dict(carry)))
        for column in layout.columns:
            if column.is_filled and (written := without_dittos(chunk[column.name]).drop_nulls()).len():
                carry[column.name] = written[-1]
        types = {n: t if t == "VARCHAR" else wider(t, sql_type(chunk[n], layout.decimal)) for n, t in types.items()}
    columns = tuple(replace(column, kept_as=types.get(column.name)) for column in layout.columns)
    return RawTable(replace(layout, columns=columns), parts)


def _relative(store: Store, path: Path) -> str:
    try:
        return Path(os.path.relpath(path, store.folder)).as_posix()
    except ValueError:
        return path.as_posix()


def _printable(text: str) -> str:
    """A file's name need not be valid Unicode."""
    return text.encode(errors="backslashreplace").decode()


def land_content(store: Store, content: Content, path: Path, digest: str, reading: Reading) -> Source:
    name = _printable(path.name)
    if content.skipped_sheets:
        content.tables[0].note(
            f"These sheets hold no soil tests, and are skipped: {', '.join(content.skipped_sheets)}."
        )
    for table in content.tables:
        table.layout = replace(
            table.layout, crs=reading.crs or table.layout.crs, classes=tuple(reading.classes.items())
        )
    tables = [_land_table(store, table, name) for table in content.tables]
    lines = pl.DataFrame(content.rest, _REST_SCHEMA, orient="row").with_columns(_file=pl.lit(name))
    rest = parquet.put(store, "raw/rest", lines) if content.rest else None
    return Source(
        _printable(path.as_posix()), _printable(_relative(store, path)), digest, content.format, reading, tables, rest
    )


def _digest(path: Path) -> str:
    digests = []
    with reading_errors():
        for member in (path, *companions(path)):
            with member.open("rb") as file:
                digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()


def _read(found: Input, reading: Reading) -> Content:
    with reading_errors():
        content = read_file(found.path, reading)
    names = {column.name for table in content.tables for column in table.layout.columns}
    if not found.is_named and {"source_file", "source_row"} <= names:
        raise NotLabDataError(OWN_RESULTS)
    return content


def land(
    store: Store, manifest: Manifest, inputs: list[Input], reading: Reading, progress: Callable[[str], None]
) -> Landed:
    """Updates the manifest's sources. A file that is read again keeps its reading options, unless others are given."""
    landed, digests = Landed(), {}
    for found in inputs:
        try:
            if found.is_no_table:
                landed.skipped.append(f"{found.shown}: it is not a table.")
            else:
                digests[found] = _digest(found.path)
        except InputError as error:
            landed.problems.append(f"{found.shown}: {error}")
    by_path = {path: source for source in manifest.sources for path in (source.relative, source.path)}
    known = {
        found: by_path.get(_printable(found.path.as_posix())) or by_path.get(_printable(_relative(store, found.path)))
        for found in digests
    }
    outdated = {source.hash for found, source in known.items() if source and source.hash != digests[found]}
    by_content = {source.hash: source for source in manifest.sources if source.hash not in outdated}
    for found, digest in digests.items():
        progress(f"Reading {found.shown}")
        old, same = known[found], by_content.get(digest)
        if old and same and old is not same:
            manifest.sources.remove(old)
            manifest.retired.append(old)
        if same and reading in (same.reading, Reading()) and all(map(store.is_sound, same.blobs())):
            landed.unchanged.append(found.shown)
            continue
        old = same or old
        options = old.reading if old and reading == Reading() else reading
        try:
            source = land_content(store, _read(found, options), found.path, digest, options)
        except InputError as error:
            is_skipped = isinstance(error, NotLabDataError) and not found.is_named and not old
            (landed.skipped if is_skipped else landed.problems).append(f"{found.shown}: {error}")
            continue
        by_content[digest] = source
        if old:
            manifest.sources[manifest.sources.index(old)] = source
            manifest.retired.append(old)
        else:
            manifest.sources.append(source)
        (landed.replaced if old else landed.added).append(source)
    return landed
