"""The values that hold for a whole test, wherever a sheet writes them."""

from collections.abc import Iterable

import polars as pl

from .frames import filled


def shared(name: str) -> pl.Expr:
    """A value that may be written on only one row of its test."""
    return pl.coalesce(name, pl.col(name).first(ignore_nulls=True).over("sample"))


def lend(samples: pl.DataFrame, readings: pl.DataFrame, names: Iterable[str]) -> pl.DataFrame:
    """Readings that nowhere give a constant take the one from another table of their sample."""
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
