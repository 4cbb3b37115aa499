"""Reviewers' decisions. They are the user's own data, so they have a file of their own, which no run writes.

The file only grows. Of several decisions on one question, the last stands.
"""

import os

import duckdb
import polars as pl

from ... import sql
from ...schema.errors import StoreError
from .folder import Store, replacing

DECISIONS = "decisions.parquet"
QUESTION = ("project", "sample_id", "system", "recorded", "computed")
SCHEMA = pl.Schema(dict.fromkeys((*QUESTION, "decision", "note"), pl.String) | {"taken_at": pl.Datetime("ms")})


def read(store: Store) -> pl.DataFrame:
    """Every decision that was ever taken in, the oldest first."""
    path = store.folder / DECISIONS
    if not path.exists():
        return SCHEMA.to_frame()
    try:
        return pl.read_parquet(path.read_bytes()).select(SCHEMA.names())
    except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException):
        raise StoreError(
            f"{path} is damaged. Restore it from a copy; or move it away, and give the review lists to "
            "`soilbatch decide` again."
        ) from None


def standing(store: Store) -> pl.DataFrame:
    return read(store).unique(QUESTION, keep="last", maintain_order=True)


def add(store: Store, decisions: pl.DataFrame) -> None:
    """All of them or none. The caller holds the writer's lock."""
    with replacing(store.folder / DECISIONS) as unfinished, unfinished.open("wb") as file:
        pl.concat([read(store), decisions.select(SCHEMA.names()).cast(SCHEMA)]).write_parquet(file)
        file.flush()
        os.fsync(file.fileno())


def join_to_audit(database: duckdb.DuckDBPyConnection, store: Store) -> None:
    """Make the view `audit` from `audit_parts`, with the decisions as they stand now."""
    sql.lend(database, "lent_decisions", standing(store))
    database.execute(sql.script("reports/decided"))
    database.unregister("lent_decisions")
