"""Tables whose columns already have types: Parquet files, and polars, pandas and Arrow tables."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import polars as pl

from ...schema.errors import NotLabDataError, UsageError
from ...schema.options import Reading
from ..layouts.cells import as_text
from ..layouts.column_names import Header, match_text
from ..layouts.grid import MOST_TRANSPOSED_ROWS, read_grid
from ..layouts.inference import infer_layout
from ..layouts.layout import RESERVED, ROW
from ..layouts.table import CHUNK_CELLS, Content, Table, check_cells, check_width, in_chunks, unique_names


def _content(chunks: Iterator[pl.DataFrame], format: str, reading: Reading) -> Content:
    def numbered() -> Iterator[pl.DataFrame]:
        row = 1
        for chunk in chunks:
            chunk.columns = unique_names(chunk.columns)
            chunk = chunk.with_columns(pl.int_range(row, row + chunk.height).alias(ROW))
            check_cells(chunk)
            yield chunk
            row += chunk.height

    rest = numbered()
    head = next(rest, None)
    if head is None:
        raise NotLabDataError("it has no rows.")
    headers = [Header(name, (name,)) for name in head.columns if name not in RESERVED]
    try:
        return Content(format, [Table(infer_layout(headers, head, reading, None), chain([head], rest))])
    except NotLabDataError:
        if head.is_empty() or head.height >= MOST_TRANSPOSED_ROWS:
            raise
    # A small frame may have its samples in columns, or its header in its first rows.
    grid = pl.DataFrame({str(n): pl.Series([h.name]).append(as_text(head[h.name])) for n, h in enumerate(headers)})
    content = Content(format)
    read_grid(iter([grid.with_columns(pl.int_range(pl.len()).alias(ROW))]), None, reading, content)
    return content


def _parquet_chunks(path: Path) -> Iterator[pl.DataFrame]:
    """By pyarrow, which reads a huge row group in pieces, and raises on damage that makes polars abort the process."""
    import pyarrow.parquet

    with path.open("rb") as file:
        parquet = pyarrow.parquet.ParquetFile(file)
        width = len(parquet.schema_arrow)
        check_width(width)
        for batch in parquet.iter_batches(max(CHUNK_CELLS // width, 1000)) if width else ():
            batch.validate(full=True)
            yield pl.DataFrame(batch.rename_columns(unique_names(batch.schema.names)))


def read_parquet(path: Path, reading: Reading) -> Content:
    return _content(_parquet_chunks(path), "Parquet", reading)


def _pandas_name(label: Any) -> str:
    """A header of several levels is named by its lowest, unless they mean something together."""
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
        table = pl.DataFrame(table.rename_columns(unique_names(table.column_names)))
    elif hasattr(table, "__arrow_c_stream__") and not isinstance(table, pl.DataFrame):
        table = pl.DataFrame(table)
    if not isinstance(table, pl.DataFrame):
        raise UsageError(f"Give paths, or a polars, pandas or Arrow table, and not a {type(table).__name__}.")
    objects = [column for column in table if column.dtype == pl.Object]
    return table.with_columns(pl.Series(c.name, [None if v is None else str(v) for v in c], pl.String) for c in objects)


def read_frame(frame: pl.DataFrame, reading: Reading) -> Content:
    check_width(frame.width)
    return _content(in_chunks(frame) if frame.width else iter(()), "table", reading)
