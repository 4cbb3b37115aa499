"""The generated survey's raw sheets: the bench readings that would give some of its soils' true properties."""

from collections.abc import Sequence

import numpy as np
import polars as pl

_liquid, _plastic = pl.col("liquid_limit"), pl.col("plastic_limit")


def _each(soils: pl.DataFrame, name: str, values: Sequence[float | str]) -> pl.DataFrame:
    return soils.join(pl.DataFrame({name: values}, strict=False), how="cross", maintain_order="left_right")


def _weighed(trials: pl.DataFrame, water: pl.Expr, rng: np.random.Generator, *columns: str) -> pl.DataFrame:
    tare, solids = rng.uniform(14, 22, trials.height).round(2), rng.uniform(9, 20, trials.height).round(2)
    wet = (water + rng.normal(0, 0.35, trials.height)) / 100 * solids + solids + tare
    return trials.select("sample_id", *columns, tare_g=tare, wet_g=wet.round(2), dry_g=(tare + solids).round(2))


def _sieve_masses(soils: pl.DataFrame) -> pl.DataFrame:
    passing = (
        soils.unpivot(pl.selectors.starts_with("passing_"), index="sample_id")
        .with_columns(size_mm=pl.col("variable").str.extract(r"([\d.]+)mm").cast(pl.Float64))
        .filter(pl.col("size_mm") >= 0.075)
        .sort("sample_id", maintain_order=True)
    )
    retained = (pl.col("value").shift(1, fill_value=100).over("sample_id") - pl.col("value")) * 10
    return passing.select("sample_id", "size_mm", retained_g=retained.round(1), total_mass_g=1000, washed=pl.lit("yes"))


def _hydrometer(soils: pl.DataFrame) -> pl.DataFrame:
    # A reading at t minutes is for about 0.043 / √t mm.
    along = ((0.043 / pl.col("elapsed_min").sqrt()) / 0.002).log10()
    finer = pl.col("passing_0.002mm") + along * (pl.col("passing_0.02mm") - pl.col("passing_0.002mm"))
    return _each(soils, "elapsed_min", [4, 15, 60, 240, 1440]).select(
        "sample_id",
        "elapsed_min",
        reading=(finer.clip(0) / pl.col("passing_2mm") * 50.5 + 4).round(),
        hydrometer=pl.lit("152H"),
        temperature_c=27,
        specific_gravity=2.7,
        dry_mass_g=50,
        meniscus_correction=0.5,
        composite_correction=4,
        split_size_mm=2,
    )


def _shrinkage(soils: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    solids = 24 / (1 / 2.7 + _liquid / 100)
    limit = (_plastic * 0.55 + rng.normal(0, 1, soils.height)).clip(8)
    return soils.select(
        "sample_id",
        tare_g=31.5,
        wet_g=(31.5 + solids * (1 + _liquid / 100)).round(2),
        dry_g=(31.5 + solids).round(2),
        wet_volume_cm3=24,
        mercury_g=(13.6 * solids * (1 / 2.7 + limit / 100)).round(1),
    )


def bench_sheets(soils: pl.DataFrame, rng: np.random.Generator) -> dict[str, pl.DataFrame]:
    by_cone = pl.int_range(pl.len()) % 4 == 3
    cup = _each(soils.filter(~by_cone), "blows", [15, 21, 28, 37])
    cup = cup.with_columns(pl.col("blows") + rng.integers(-2, 3, cup.height))
    cone = _each(soils.filter(by_cone), "penetration_mm", [15.5, 18.5, 21.5, 24.5])
    cone = cone.with_columns((pl.col("penetration_mm") + rng.uniform(-1, 1, cone.height)).round(1))
    threads = _each(soils, "test", ["PL", "PL", "natural"])
    water = pl.when(pl.col("test") == "PL").then(_plastic).otherwise("water_content_pct")
    return {
        "sieve-masses.csv": _sieve_masses(soils),
        "hydrometer.csv": _hydrometer(soils.gather_every(2)),
        "cup-trials.csv": _weighed(cup, _liquid * (25 / pl.col("blows")) ** 0.121, rng, "blows"),
        "cone-trials.csv": _weighed(cone, _liquid * (pl.col("penetration_mm") / 20) ** 0.3, rng, "penetration_mm"),
        "water-contents.csv": _weighed(threads, water, rng, "test"),
        "shrinkage.csv": _shrinkage(soils.filter(_liquid > 45), rng),
    }
