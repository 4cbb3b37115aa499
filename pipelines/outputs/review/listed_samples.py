"""Finds the sample that each row of a review list is about, though ids may have changed since it was written."""

import duckdb
import polars as pl

from .... import sql
from ...store import moves, soils
from ...store.folder import Store
from ...store.manifest import Manifest
from ...store.soils import KEY
from .review_list import VALUES, normalised

# A spreadsheet that saves a list as CSV rounds each number as it is shown.
_ROUNDING = 0.51
_UNRECORDED = """
    SELECT project, sample_id, system, class AS computed, source_file, source_row
    FROM by_system('samples') SEMI JOIN listed_ids USING (sample_id)
"""


def _ids_then(store: Store, manifest: Manifest, now: pl.DataFrame, run: int) -> pl.DataFrame:
    """Adds the key that each sample had after an earlier run. Samples with no certain key then are dropped."""
    then = now.with_columns(pl.col(f"{name}_now").alias(f"{name}_then") for name in KEY)
    for later in reversed(manifest.history[run:]):
        then = moves.undo_run(store, later, then)
    return then.with_columns(run=pl.lit(run, pl.Int32))


def _has_other_values() -> pl.Expr:
    listed = (pl.col(name).str.replace(",", ".").cast(pl.Float64, strict=False) for name in VALUES)
    gaps = (shown - pl.col(f"{name}_now") for name, shown in zip(VALUES, listed, strict=True))
    return pl.any_horizontal(gap.abs() > _ROUNDING for gap in gaps).fill_null(False)


def _with_soils(store: Store, manifest: Manifest, found: pl.DataFrame) -> pl.DataFrame:
    """Adds each sample's present values, and whether its id depends on row order and so can pass to another soil."""
    keys = found.select(project="project_now", sample_id="sample_id_now")
    parts = (soils.of_part(store, manifest, part) for part in soils.parts_with_samples(manifest))
    own = pl.concat([soils.SCHEMA.to_frame(), *(part.join(keys, on=KEY, how="semi") for part in parts)])
    own = own.select(*KEY, *VALUES, is_by_position=pl.col("name").is_null() | pl.col("is_disputed"))
    own = own.select(pl.all().name.suffix("_now"))
    return found.join(own, on=[f"{name}_now" for name in KEY], how="left", maintain_order="left")


def _questions(listed: pl.DataFrame, database: duckdb.DuckDBPyConnection) -> pl.DataFrame:
    """The rows of `audit`, and one like them for each listed sample and system that has no recorded class."""
    audit = sql.fetch(database, "FROM audit")
    if "system" not in listed.columns:
        return audit
    ids = sql.fetch(database, "SELECT sample_id FROM samples").join(listed, on=normalised("sample_id"), how="semi")
    sql.register(database, "listed_ids", ids)
    others = sql.fetch(database, _UNRECORDED).join(audit, on=[*KEY, "system"], how="anti")
    return pl.concat([audit, others], how="diagonal")


def with_samples(
    listed: pl.DataFrame, database: duckdb.DuckDBPyConnection, store: Store, manifest: Manifest
) -> pl.DataFrame:
    """Joins each row of the list to the audit rows that match it best, whose columns end in `_now`.

    An exact id is the best match. Where a spreadsheet has turned `007` into `7`, the record's file and row tell it from
    a sample `7`, provided that the list is from the latest run. `is_another_soil` marks a row whose values are not
    those of the sample that now has its id.
    """
    last, runs = len(manifest.history), {moves.stamp(run): run.run for run in manifest.history}
    listed = listed.with_columns(run=pl.col("as_of").replace_strict(runs, default=last, return_dtype=pl.Int32))
    now = _questions(listed, database).select(pl.all().cast(pl.String).name.suffix("_now"))
    now = now.with_columns(system_then="system_now")
    then = pl.concat(_ids_then(store, manifest, now, run) for run in {last, *listed["run"]})
    key = [name for name in ("project", "sample_id", "system") if name in listed.columns]
    pairs = listed.join(
        then,
        left_on=["run", *map(normalised, key)],
        right_on=["run", *(normalised(f"{name}_then") for name in key)],
        how="left",
    )
    pairs = _with_soils(store, manifest, pairs)
    is_exact = pl.col("sample_id").eq_missing(pl.col("sample_id_then"))
    is_same_record = pl.lit(False)
    if {"source_file", "source_row"} <= set(listed.columns):
        is_same_record = pl.all_horizontal(
            pl.col(n).eq_missing(pl.col(f"{n}_now")) for n in ("source_file", "source_row")
        )
    # A spreadsheet writes a number in its shortest form. Any other text is as soilbatch wrote it.
    may_be_altered = pl.col("sample_id").str.contains(r"^-?(0|[1-9]\d*)([.,]\d*[1-9])?$|\dE\+\d").fill_null(False)
    is_current = pl.col("as_of").is_in([stamp for stamp, run in runs.items() if run == last]).fill_null(False)
    is_doubted = may_be_altered & (is_same_record & ~is_exact).any().over("row")
    # Matches are ranked by their values (4 points), then by their record (2), and then by their exact id (1).
    fit = pl.when(is_current & may_be_altered).then(2 * is_same_record + is_exact).otherwise(is_exact | is_doubted)
    pairs = pairs.with_columns(fit=fit.cast(pl.Int8), has_other_values=_has_other_values())
    has_rival = may_be_altered & (pl.len().over("row", "system_now") > 1)
    pairs = pairs.with_columns(pl.col("fit") + 4 * (has_rival & ~pl.col("has_other_values")).cast(pl.Int8))
    best = pairs.filter(pl.col("fit") == pl.col("fit").max().over("row")).sort("row")
    is_in_doubt = pl.col("is_by_position_now") | ~is_exact
    return best.with_columns(is_another_soil=pl.col("has_other_values") & is_in_doubt)
