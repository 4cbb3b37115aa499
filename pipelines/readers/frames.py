"""Tables whose columns already have types: Parquet files, databases' tables, and polars, pandas and Arrow tables."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import polars as pl

from ...schema.errors import NotLabDataError, UsageError
from ...schema.options import ReadOptions
from ..layouts.content import Content
from ..layouts.fields.inference import infer_table
from ..layouts.fields.surveys import with_defaults
from ..layouts.grid import Book, Grid, check_cells, check_width, chunk_length, in_chunks
from ..layouts.headers.meanings import Header, match_text
from ..layouts.layout import RESERVED, ROW
from ..layouts.propose.table_body import MOST_ROWS_JUDGED
from ..layouts.propose.table_shapes import find_pairs, find_result_columns
from ..layouts.read_plan import SheetReading, error_of
from ..layouts.reshapes import Shaped, reshaped
from ..layouts.sheets import as_content
from ..layouts.table import Table, unique_names
from ..layouts.values.cells import as_text
from . import geometry, nrcs

# A float holds a decimal of this many digits exactly.
_FLOAT_DIGITS = 15


def _numbered(chunks: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    row = 1
    for chunk in chunks:
        chunk.columns = unique_names(chunk.columns)
        chunk = chunk.with_columns(pl.int_range(row, row + chunk.height).alias(ROW))
        check_cells(chunk)
        yield chunk
        row += chunk.height


def raw_chunks(
    chunks: Iterable[pl.DataFrame], options: ReadOptions, systems: Mapping[int, str]
) -> tuple[Iterator[pl.DataFrame], ReadOptions]:
    """The chunks with their row numbers and the positions of their points, and the reading that maps those."""
    later = _numbered(chunks)
    head = next(later, None)
    if head is None:
        raise NotLabDataError("it has no rows.")
    points = geometry.find_points(head, systems)
    if points is None:
        return chain([head], later), options
    name, fields = points
    located = (
        chunk.with_columns(geometry.positions(chunk[name], systems)[list(fields)]) for chunk in chain([head], later)
    )
    return located, with_defaults(options, fields)


def typed_table(
    chunks: Iterable[pl.DataFrame], options: ReadOptions, name: str | None, systems: Mapping[int, str]
) -> Table:
    """The table with its layout, questions or refusal. `systems` are the database's own coordinate systems, by SRID."""
    later, options = raw_chunks(chunks, options, systems)
    head = next(later)
    headers = [Header(column, (column,)) for column in head.columns if column not in RESERVED]
    results = find_result_columns(headers, head, options)
    pairs = () if results else find_pairs(headers, options)
    return infer_table(reshaped(Shaped(headers, chain([head], later)), results, pairs, options), options, name)


def content_of(table: Table, format: str) -> Content:
    """The content of an input that is one table."""
    error = error_of([table])
    return Content(
        format, [] if error else [table], sheets=[SheetReading(table.layout.sheet, [table], error)], refusal=error
    )


def _content(
    chunks: Iterator[pl.DataFrame], format: str, name: str, options: ReadOptions, systems: Mapping[int, str]
) -> Content | Book:
    """Reads a typed table.

    A small one with no test under its column names is returned as a sheet, since its samples may stand in columns, or
    its header in its rows.
    """
    head = next(chunks, None)
    if head is None:
        raise NotLabDataError("it has no rows.")
    table = typed_table(chain([head], chunks), options, None, systems)
    if not table.refusal or not 0 < head.height < MOST_ROWS_JUDGED:
        return content_of(table, format)
    cells = pl.DataFrame({str(n): pl.Series([column.name]).append(as_text(column)) for n, column in enumerate(head, 1)})
    return Book.of(Grid.of(None, [cells.with_columns(pl.int_range(pl.len()).alias(ROW))]), format, name)


def _plain(column: pl.Series) -> pl.Series:
    """Converts an extension type to a plain one.

    PostgreSQL's NUMERIC and geometry come as such, also in Parquet that was saved from it.
    """
    if not isinstance(column.dtype, pl.BaseExtension):
        return column
    stored = column.ext.storage()
    is_numeric = stored.dtype == pl.String and '"numeric"' in (column.dtype.ext_metadata() or "")
    is_short = is_numeric and not (stored.str.len_bytes() > _FLOAT_DIGITS).any()
    return stored.cast(pl.Float64, strict=False) if is_short else stored


def _uuid_text(column: pl.Series) -> pl.Series:
    return column.bin.encode("hex").str.replace(r"^(.{8})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-")


def from_arrow(batch: Any) -> pl.DataFrame:
    """An Arrow table or batch, with plain types and names that differ."""
    frame = pl.DataFrame(batch.rename_columns(unique_names(batch.schema.names)))
    are_uuids = [re.match(r"extension<.*\buuid\b", str(kind)) for kind in batch.schema.types]
    columns = zip(map(_plain, frame), are_uuids, strict=True)
    return pl.DataFrame([_uuid_text(column) if is_uuid else column for column, is_uuid in columns])


def parquet_chunks(path: Path) -> Iterator[pl.DataFrame]:
    """Yields the file in chunks. pyarrow reads a huge row group in pieces, and raises on damage that makes polars
    abort.
    """
    import pyarrow.parquet

    with path.open("rb") as file:
        parquet = pyarrow.parquet.ParquetFile(file)
        width = len(parquet.schema_arrow)
        check_width(width)
        for batch in parquet.iter_batches(chunk_length(width)) if width else ():
            batch.validate(full=True)
            yield from_arrow(batch)


def is_parquet(_: Path, start: bytes) -> bool:
    return start.startswith(b"PAR1")


def _geoparquet_systems(path: Path) -> dict[int, str]:
    """The coordinate system of a GeoParquet file.

    A column that names none is in WGS 84, and one whose system is null is in an unknown one.
    """
    import pyarrow.parquet

    with path.open("rb") as file:
        metadata = pyarrow.parquet.read_metadata(file).metadata or {}
    systems = [c.get("crs", "OGC:CRS84") for c in json.loads(metadata.get(b"geo", "{}")).get("columns", {}).values()]
    if len(systems) != 1 or not systems[0]:
        return {}
    return {geometry.NO_SRID: systems[0] if isinstance(systems[0], str) else json.dumps(systems[0])}


def read_parquet(path: Path, options: ReadOptions) -> Content | Book:
    return _content(parquet_chunks(path), "Parquet", path.name, options, _geoparquet_systems(path))


def _pandas_name(label: Any) -> str:
    """The name of a pandas column.

    A header of several levels is named by its lowest, unless they mean something together.
    """
    parts = [str(part) for part in (label if isinstance(label, tuple) else [label])]
    parts = [part for part in parts if part and not part.startswith("Unnamed: ")]
    return " ".join(parts if match_text(" ".join(parts)) else parts[-1:])


def _from_pandas(table: Any) -> pl.DataFrame:
    is_index_data = any(table.index.names) and not set(table.index.names) & set(table.columns)
    table = table.reset_index() if is_index_data else table.copy(deep=False)
    table.columns = unique_names(map(_pandas_name, table.columns))
    # A column of limits with `NP` among the numbers has no one Arrow type, and complex numbers have none at all.
    as_words = {name: "string" for name, dtype in table.dtypes.items() if dtype.kind in "Oc"}
    return pl.DataFrame(pl.from_pandas(table.astype(as_words)))


def to_polars(table: Any) -> pl.DataFrame:
    if isinstance(table, pl.LazyFrame):
        table = table.collect()
    elif type(table).__module__.startswith("pandas") and hasattr(table, "columns"):
        table = _from_pandas(table)
    elif hasattr(table, "rename_columns"):
        table = from_arrow(table)
    elif hasattr(table, "__arrow_c_stream__") and not isinstance(table, pl.DataFrame):
        table = pl.DataFrame(table)
    if not isinstance(table, pl.DataFrame):
        raise UsageError(f"Give paths, or a polars, pandas or Arrow table, and not a {type(table).__name__}.")
    objects = [column for column in table if column.dtype == pl.Object]
    texts = [pl.Series(c.name, [None if v is None else str(v) for v in c], pl.String) for c in objects]
    return table.with_columns(*texts, *(_plain(c) for c in table if isinstance(c.dtype, pl.BaseExtension)))


def read_frame(frame: pl.DataFrame, options: ReadOptions) -> Content:
    check_width(frame.width)
    found = _content(in_chunks(frame) if frame.width else iter(()), "table", "table", options, {})
    return nrcs.apply_conventions(as_content(found, options).checked())
