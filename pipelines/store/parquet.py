"""Frames to and from the store's Parquet parts."""

import io
from pathlib import Path

import polars as pl
import polars.selectors as cs

from .folder import Store
from .manifest import Blob, Manifest

# A batch reads a slice of a raw part, and must decode each group of rows that the slice touches.
ROW_GROUP = 50_000


def as_bytes(frame: pl.DataFrame) -> memoryview:
    buffer = io.BytesIO()
    frame.write_parquet(buffer, compression="snappy", statistics=False, row_group_size=ROW_GROUP)
    return buffer.getbuffer()


def put(store: Store, kind: str, frame: pl.DataFrame) -> Blob:
    return store.put(kind, as_bytes(frame))


def scan(path: Path) -> pl.LazyFrame:
    """A path is never a pattern."""
    return pl.scan_parquet(path, glob=False, hive_partitioning=False)


def scan_all(paths: list[Path], columns: dict[str, pl.DataType]) -> pl.LazyFrame:
    """These columns of several parts, one after another. They are null for a part that lacks them."""
    return pl.scan_parquet(
        paths, schema=columns, missing_columns="insert", extra_columns="ignore", glob=False, hive_partitioning=False
    )


def read_table(store: Store, manifest: Manifest, table: str) -> pl.DataFrame:
    """A stored table, whole. Its first part has every column with its type, and the others only those with values."""
    first, *others = (scan(store.path(blob)).collect() for blob in manifest.result_blobs(table))
    types, as_text = first.schema, (cs.categorical() | cs.enum()).cast(pl.String)
    parts = (part.cast({name: types[name] for name in part.columns if name in types}) for part in others)
    return pl.concat([first, *(part.with_columns(as_text) for part in parts)], how="diagonal")
