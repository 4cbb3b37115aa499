"""Frames to and from the store's Parquet parts."""

import io
from pathlib import Path

import polars as pl

from .folder import Store
from .manifest import Blob


def put(store: Store, kind: str, frame: pl.DataFrame) -> Blob:
    buffer = io.BytesIO()
    frame.write_parquet(buffer, compression="snappy", statistics=False)
    return store.put(kind, buffer.getbuffer())


def scan(path: Path) -> pl.LazyFrame:
    """A path is never a pattern."""
    return pl.scan_parquet(path, glob=False, hive_partitioning=False)
