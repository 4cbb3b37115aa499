"""The values that hold for a whole test, wherever a sheet writes them."""

from collections.abc import Iterable

import polars as pl

from .frames import filled


def shared(name: str) -> pl.Expr:
    """A column with its blanks filled from the sample's first value, since a sheet may write a constant only once."""
    return pl.coalesce(name, pl.col(name).first(ignore_nulls=True).over("sample"))


def with_sample_constants(samples: pl.DataFrame, readings: pl.DataFrame, names: Iterable[str]) -> pl.DataFrame:
    """Fills each constant that a sample's readings do not give from the sample's other tables."""
    return readings.with_columns(
        pl.when(pl.col(name).count().over("sample") == 0)
        .then(samples[name].gather(readings["sample"]))
        .otherwise(name)
        .alias(name)
        for name in filled(samples, names)
    )


def oven_dry(air_dry_mass: pl.Expr, moisture_pct: pl.Expr) -> pl.Expr:
    """M = air-dry mass / (1 + hygroscopic moisture / 100)."""
    return air_dry_mass / (1 + moisture_pct / 100)
