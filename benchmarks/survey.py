"""A generated survey of any size, with twelve sizes and both limits for each sample."""

from pathlib import Path

import numpy as np
import polars as pl
import pyarrow.parquet as pq

import soilbatch

SIZES = (75, 37.5, 19, 9.5, 4.75, 2, 0.85, 0.425, 0.15, 0.075, 0.02, 0.002)
COLUMNS = [f"passing_{size}mm" for size in SIZES]
BLOCK = 1_000_000


def samples(count: int, first: int = 0) -> pl.DataFrame:
    """Each curve is logistic in log size. The medians run from clay to gravel, so that every group occurs."""
    rng = np.random.default_rng([1498, first])
    median, spread = 10 ** rng.uniform(-2.6, 1.1, (count, 1)), rng.uniform(0.4, 1.9, (count, 1))
    under = 1 / (1 + (median / np.array(SIZES)) ** (1 / spread))
    liquid = rng.uniform(20, 90, count).round(1)
    index = np.clip(0.73 * (liquid - 20) + rng.normal(1, 6, count), 1, 0.88 * (liquid - 8))
    return pl.DataFrame((100 * under / under[:, :1]).round(1), COLUMNS).select(
        pl.format("S{}", pl.int_range(first, first + count)).alias("sample_id"),
        pl.all(),
        liquid_limit=liquid,
        plastic_limit=(liquid - index).round(1),
    )


def legacy(count: int) -> pl.DataFrame:
    """The survey as an old archive: whole-number limits, a third of the records incomplete, classes recorded."""
    rng = np.random.default_rng(2487)

    def kept(share: float, *names: str) -> pl.Expr:
        return pl.when(pl.Series(rng.random(count) < share)).then(pl.col(*names)).name.keep()

    whole = samples(count).with_columns(pl.col("liquid_limit", "plastic_limit").round())
    seen = whole.with_columns(pl.col("liquid_limit") + rng.normal(0, 2, count).round())
    recorded = soilbatch.classify(seen).select(recorded_uscs="uscs_symbol", recorded_aashto="aashto_group")
    return (
        whole.with_columns(kept(0.75, "liquid_limit", "plastic_limit"), kept(0.4, *COLUMNS[-2:]))
        .with_columns(kept(0.9, *COLUMNS))
        .hstack(recorded)
    )


def write_parquet(path: Path, count: int, first: int = 0) -> None:
    with pq.ParquetWriter(path, samples(1).to_arrow().schema, compression="zstd") as writer:
        for start in range(0, count, BLOCK):
            writer.write_table(samples(min(BLOCK, count - start), first + start).to_arrow(), row_group_size=250_000)


def write_points(folder: Path, count: int) -> None:
    """The same survey as a table of curve points and a table of limits."""
    wide = samples(count)
    folder.mkdir(exist_ok=True)
    pl.DataFrame(
        {
            "sample_id": wide["sample_id"].gather(np.repeat(np.arange(count), len(SIZES))),
            "size_mm": np.tile(SIZES, count),
            "passing_pct": wide.select(COLUMNS).to_numpy(order="c").ravel(),
        }
    ).write_parquet(folder / "curves.parquet")
    wide.drop(COLUMNS).write_parquet(folder / "limits.parquet")


def write_small_files(folder: Path, count: int) -> None:
    """Ten samples in each CSV file."""
    folder.mkdir()
    for number, rows in enumerate(samples(10 * count).iter_slices(10)):
        rows.write_csv(folder / f"{number:03}.csv")
