"""Scales a hydrometer or pipette test to its sample, by what the sieves say passes the split size."""

import polars as pl

from ..schema.options import Rules
from .checks import Check, Checked, find, gather, say
from .curve import Curves
from .hydrometer import points_from_readings, with_test_constants
from .points import FINES_MM, FRENCH_FINES_MM, SAME_SIEVE, clean_points, with_fines_sieve

# With this much fines, it hardly matters which sieve the specimen passed.
ALL_FINES_PCT = 95


def _sieving_of(readings: pl.DataFrame, sieved: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """For each reading: `split_pct`, `fines_at_least`, `under_75` and `finest_sieve_mm`, where the sieves give them."""
    sieves = with_fines_sieve(clean_points(sieved.join(readings, on="sample", how="semi"))[0])[0]
    curves = Curves(sieves, rules.interpolation)
    heads = curves.heads.select("sample", "under_75", fines_at_least=next(curves.passing_at([FINES_MM]))["low"])
    readings = readings.join(heads, on="sample", how="left", maintain_order="left").join(
        sieves.group_by("sample").agg(finest_sieve_mm=pl.col("size_mm").min()),
        on="sample",
        how="left",
        maintain_order="left",
    )
    split = pl.col("split_size_mm").fill_nan(None)
    is_fines_sieve = split.is_between(0.074, FRENCH_FINES_MM) & (pl.col("finest_sieve_mm") == FINES_MM)
    readings = readings.with_columns(
        split_at=pl.when(is_fines_sieve).then(FINES_MM).otherwise(split.replace(SAME_SIEVE))
    )
    splits = readings.select("sample", size_mm="split_at").drop_nulls().unique()
    at_split = curves.passing_for(splits).filter(pl.col("low") == pl.col("high"))
    return readings.join(
        at_split.select("sample", split_at="size_mm", split_pct="low"),
        on=["sample", "split_at"],
        how="left",
        maintain_order="left",
    )


def sedimentation_points(readings: pl.DataFrame, sieved: pl.DataFrame, rules: Rules) -> Checked:
    """The points of hydrometer or pipette tests, in percent of the whole sample.

    `sieved` are the points that the samples have without this test. Each reading says whether its sample `is_sieved`.
    """
    split, is_sieved = pl.col("split_size_mm"), pl.col("is_sieved")
    by_option = pl.when(is_sieved).then(pl.lit(rules.split_size, pl.Float64))
    readings = _sieving_of(with_test_constants(readings).with_columns(split.fill_null(by_option)), sieved, rules)
    is_whole = split.is_null() & (~is_sieved | (pl.col("fines_at_least") >= ALL_FINES_PCT).fill_null(False))
    of_rebased = pl.when(is_whole).then(100.0).otherwise("split_pct")
    is_first = pl.col("sample").is_first_distinct()
    findings = find(
        readings,
        Check(
            "hydrometer_assumed",
            is_first & is_whole,
            pl.lit("No split_size_mm is given, so the specimen is taken as the whole sample."),
        ),
        Check(
            "split_size_unknown",
            is_first & split.is_null() & ~is_whole,
            pl.lit(
                "Nothing says which sieve the specimen passed, so its readings are not used. Give split_size_mm or "
                "--split-size MM: 0.075 in Indian practice, and 2 in ASTM's."
            ),
        ),
        Check(
            "incomplete_reading",
            is_first & split.is_not_nan() & pl.col("split_pct").is_null(),
            say("The readings need the percent that passes the split size of {} mm.", split),
            "split_size_mm",
        ),
    )
    points, reading_findings = points_from_readings(
        readings.with_columns(specimen_pct=of_rebased * pl.col("under_75").fill_null(100) / 100)
    )
    return points, gather([findings, reading_findings])
