"""Follows samples whose ids change between runs. Each run's history lists the ids that it changed or removed."""

import hashlib

import polars as pl

from . import parquet
from .folder import Store
from .manifest import Manifest, Run
from .soils import KEY

# `new_id` is null for a sample that was removed. Without `is_certain`, the two ids are only probably of one soil.
SCHEMA = pl.Schema({"is_certain": pl.Boolean} | dict.fromkeys((*KEY, "new_project", "new_id"), pl.String))


def stamp(run: Run) -> str:
    """A label that identifies one run of one store. It is text that a spreadsheet does not convert."""
    return f"run {run.run}-{hashlib.sha256(f'{run.time} {run.detail}'.encode()).hexdigest()[:6]}"


def after_run(store: Store, run: Run, rows: pl.DataFrame, only_certain: bool) -> pl.DataFrame:
    """`rows` with the `project` and `sample_id` that they have after one run. The id is null where there is none.

    Only rows whose `as_of` is an earlier run are changed.
    """
    if run.moved_samples is None or not (rows["as_of"] < run.run).any():
        return rows
    moves = parquet.scan(store.path(run.moved_samples)).select(*SCHEMA)
    joined = rows.lazy().join(moves, on=KEY, how="left", maintain_order="left")
    has_moved = pl.col("is_certain").is_not_null() & (pl.col("as_of") < run.run)
    new_id = pl.when(pl.col("is_certain") | (not only_certain)).then("new_id")
    moved = joined.with_columns(
        project=pl.when(has_moved).then(pl.coalesce("new_project", "project")).otherwise("project"),
        sample_id=pl.when(has_moved).then(new_id).otherwise("sample_id"),
    )
    return moved.select(rows.columns).collect()


def before_run(store: Store, run: Run, rows: pl.DataFrame) -> pl.DataFrame:
    """`rows` with the `first_id` that they had before one run. Only rows whose `as_of` is no earlier are changed."""
    if run.moved_samples is None:
        return rows
    moves = parquet.scan(store.path(run.moved_samples)).select(
        project="new_project", first_id="new_id", old="sample_id"
    )
    joined = rows.lazy().join(moves, on=["project", "first_id"], how="left", maintain_order="left")
    earlier = pl.when(pl.col("as_of") >= run.run).then("old")
    return joined.with_columns(first_id=pl.coalesce(earlier, "first_id")).drop("old").collect()


def undo_run(store: Store, run: Run, rows: pl.DataFrame) -> pl.DataFrame:
    """Sets `project_then` and `sample_id_then` to their values before a run. Rows with no certain value are dropped."""
    if run.moved_samples is None:
        return rows
    moves, then = parquet.scan(store.path(run.moved_samples)).collect(), [f"{name}_then" for name in KEY]
    arrivals = moves.filter("is_certain").select(pl.col("new_project", "new_id"), pl.col(KEY).name.suffix("_before"))
    moved = rows.join(arrivals, left_on=then, right_on=["new_project", "new_id"])
    moved = moved.with_columns(pl.col(f"{name}_before").alias(f"{name}_then") for name in KEY).select(rows.columns)
    stayed = rows.join(moves, left_on=then, right_on=KEY, how="anti")
    return pl.concat([moved, stayed.join(moves, left_on=then, right_on=["new_project", "new_id"], how="anti")])


def with_present_ids(store: Store, manifest: Manifest, rows: pl.DataFrame) -> pl.DataFrame:
    """`rows` with their present ids, or null ids. Each row's given id is the one that it had after the run `as_of`."""
    for run in manifest.history:
        rows = after_run(store, run, rows, only_certain=True)
    return rows.with_columns(as_of=pl.lit(len(manifest.history), pl.Int32))
