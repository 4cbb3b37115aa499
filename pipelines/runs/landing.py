"""Reads one input, and writes its cells to `raw/`."""

import hashlib
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path

import polars as pl

from ...schema.errors import InputError, OwnOutputError, SoilbatchError
from ...schema.options import ReadOptions
from ...schema.wording import first_line
from .. import readers
from ..layouts.content import Content
from ..layouts.fields.grouped_keys import carry_down
from ..layouts.fields.value_checks import sql_type
from ..layouts.grid import Row
from ..layouts.layout import BROKEN, ROW
from ..layouts.plan_text import plan_text
from ..layouts.table import Table
from ..readers.own_results import has_result_columns
from ..store import parquet
from ..store.folder import Store
from ..store.manifest import RawPart, RawTable, Source
from .discovery import Input, printable

OWN_RESULTS = "it holds soilbatch's own results. Name it as an input to read it."
READING_ATTEMPTS = 3
# A chunk of fewer cells is all but surely the table's last.
_FULL_CHUNK_CELLS = 100_000


def wider(first: str | None, second: str | None) -> str | None:
    """The SQL type that holds the values of both."""
    types = {first, second} - {"NULL"}
    if len(types) < 2:
        return types.pop() if types else "NULL"
    return "DOUBLE" if types == {"BIGINT", "DOUBLE"} else "VARCHAR"


@contextmanager
def reading_errors() -> Iterator[None]:
    """Turns whatever a damaged file makes a library raise into an InputError, so that the other files go on."""
    try:
        yield
    except (SoilbatchError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except PermissionError:
        # Windows gives this error for a file that another program has open.
        raise InputError(
            "it is locked by a program that has it open, or you have no permission to read it. Close it, and run again."
        ) from None
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror or error}. Check that it is whole.") from None
    except BaseException as error:  # A panic in a Rust library is no Exception.
        detail = first_line(error) or type(error).__name__
        raise InputError(f"it is damaged, or in a form that is not known ({detail}). Save it again as CSV.") from error


def _next_chunk(table: Table) -> pl.DataFrame | None:
    with reading_errors():
        return next(table.chunks, None)


def _chunks(table: Table) -> Iterator[pl.DataFrame]:
    """Yields a table's chunks. While a large one is written, the next is read."""
    with ThreadPoolExecutor(1) as reader:
        chunk = _next_chunk(table)
        while chunk is not None:
            coming = reader.submit(_next_chunk, table) if chunk.height * chunk.width > _FULL_CHUNK_CELLS else None
            yield chunk
            chunk = coming.result() if coming else _next_chunk(table)


def _repeated(name: str, text: str | None, length: int) -> pl.Series:
    return pl.Series(name, [text], pl.String).new_from_index(0, length)


def _land_table(store: Store, table: Table, file_name: str) -> RawTable:
    layout, parts = table.layout, []
    carry: dict[str, str] = {}
    types = {column.name: column.kept_as for column in layout.extras()}
    for chunk in _chunks(table):
        placed = chunk.hstack(
            [_repeated("_file", file_name, chunk.height), _repeated("_sheet", layout.sheet, chunk.height)]
        )
        if BROKEN in chunk.columns and not chunk[BROKEN].count():
            placed.drop_in_place(BROKEN)
        parts.append(RawPart(parquet.put(store, "raw/table", placed), chunk.height, dict(carry)))
        carry = carry_down(chunk, layout, carry).carry
        types = {n: t if t == "VARCHAR" else wider(t, sql_type(chunk[n], layout.decimal)) for n, t in types.items()}
    columns = tuple(replace(column, kept_as=types.get(column.name)) for column in layout.columns)
    return RawTable(replace(layout, columns=columns), parts)


def relative_path(store: Store, path: Path) -> str:
    try:
        return printable(Path(os.path.relpath(path, store.folder)).as_posix())
    except ValueError:  # On Windows, there is none to another drive.
        return printable(path.as_posix())


def _as_lists(lines: list[Row]) -> pl.Series:
    """Lines of one length as a list column. polars would build it slowly from a list for each line."""
    if not lines[0]:
        return pl.Series("cells", lines, pl.List(pl.String))
    cells = pl.Series("cells", list(chain.from_iterable(lines)), pl.String)
    return cells.reshape((len(lines), -1)).cast(pl.List(pl.String))


def _other_lines(content: Content) -> pl.DataFrame | None:
    """The `_sheet`, `_row` and `cells` of the lines that are in no table, if there are any."""
    if not content.rest:
        return content.rest_frame
    sheets, rows, cells = zip(*content.rest, strict=True)
    lists = pl.concat(_as_lists(list(lines)) for _, lines in groupby(cells, len))
    return pl.DataFrame([pl.Series("_sheet", sheets, pl.String), pl.Series(ROW, rows, pl.Int64), lists])


def land_content(store: Store, content: Content, path: Path, digest: str, options: ReadOptions) -> Source:
    """Writes the tables and the other lines of an input to `raw/`, and returns its source."""
    name = printable(path.name)
    for table in content.tables:
        table.layout = replace(
            table.layout, crs=options.crs or table.layout.crs, classes=tuple(options.classes.items())
        )
    tables = [_land_table(store, table, name) for table in content.tables]
    lines = _other_lines(content)
    rest = (
        None if lines is None else parquet.put(store, "raw/rest", lines.hstack([_repeated("_file", name, len(lines))]))
    )
    place, relative = printable(path.as_posix()), relative_path(store, path)
    plan = "\n\n".join(plan_text(sheet.plan, sheet.name) for sheet in content.sheets if sheet.plan and not sheet.error)
    return Source(place, relative, digest, content.format, options, tables, rest, tuple(content.problems), plan=plan)


def digest_of(path: Path) -> str:
    """The hash of a file, together with those that are read beside it."""
    digests = []
    with reading_errors():
        for member in (path, *readers.companions(path)):
            with member.open("rb") as file:
                digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()


def _read(found: Input, options: ReadOptions) -> Content:
    with reading_errors():
        if not found.is_named and readers.is_own_results(found.path):
            raise OwnOutputError(OWN_RESULTS)
        content = found.read(options).checked()
    # An annotated file has the names of the results wherever its own header is.
    if not found.is_named and any(has_result_columns(filter(None, cells)) for *_, cells in content.rest):
        raise OwnOutputError(OWN_RESULTS)
    return content


def land_file(store: Store, found: Input, digest: str, options: ReadOptions) -> Source:
    """Reads a file into `raw/`.

    One that is edited meanwhile is read again, so that its hash is that of what was read.
    """
    for _ in range(READING_ATTEMPTS):
        source = land_content(store, _read(found, options), found.path, digest, options)
        if (digest := digest_of(found.path)) == source.hash:
            with reading_errors():
                return replace(source, size=found.path.stat().st_size)
    raise InputError("it keeps changing while it is read. Run it again when it is no longer being written.")


def land_address(store: Store, found: Input, options: ReadOptions) -> Source:
    """Reads a database on a server into `raw/`. With no file to hash, its hash is that of the rows that it gave."""
    source = land_content(store, _read(found, options), found.path, "", options)
    digest = hashlib.sha256("".join(blob.name for blob in source.blobs()).encode()).hexdigest()
    return replace(source, path=found.place, relative=found.place, hash=digest)
