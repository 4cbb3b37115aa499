"""Percent passing from the masses retained on sieves."""

import polars as pl

from .checks import Check, Checked, find, say, shown
from .numbers import exact, is_faulty, shared

PAN = 0.0
# A stated mass up to this many times what the sieves hold is only their sum.
MERE_SUM = 1.01


def passing_from_masses(masses: pl.DataFrame) -> Checked:
    """Passing = 100 (1 − cumulative mass / total), in percent.

    The total is `total_mass_g`, else a `row_total` that is more than the sum, else the sum with the pan. There are no
    points where none is known. A faulty single mass leaves every finer sieve faulty too.
    """
    size, mass, total = pl.col("size_mm"), pl.col("retained"), pl.col("total")
    given, is_second_stage = pl.col("total_mass_g").fill_nan(None), pl.col("is_second_stage")
    stacked = (
        masses.with_columns(shared("total_mass_g"), shared("washed"), shared("row_total"))
        .with_columns(is_twice=pl.struct("sample", "size_mm", "retained").is_duplicated())
        .unique(["sample", "size_mm", "retained"], keep="first", maintain_order=True)
        .sort("sample", "size_mm", descending=[False, True], maintain_order=True)
        .with_columns(is_repeat=pl.len().over("sample", "size_mm") > 1)
        .with_columns(is_second_stage=(given != given.first().over("sample")).cum_max().over("sample").fill_null(False))
        .with_columns(
            retained=pl.when(pl.col("is_repeat") | is_second_stage | is_faulty("size_mm"))
            .then(float("nan"))
            .otherwise(mass)
        )
        .with_columns(cumulative=pl.when("is_cumulative").then(mass).otherwise(mass.cum_sum().over("sample")))
    )
    cumulative = pl.col("cumulative")
    with_pan = cumulative.filter(size == PAN).first().over("sample")
    on_sieves = cumulative.filter(size > PAN).fill_nan(None).max().over("sample")
    is_dry = pl.col("washed").fill_null(0) == 0
    beyond_sum = pl.when(pl.col("row_total") > MERE_SUM * cumulative.fill_nan(None).max().over("sample")).then(
        "row_total"
    )
    weighed = stacked.with_columns(
        recovered=pl.when(is_dry & (with_pan >= on_sieves) & (with_pan > 0)).then(with_pan),
        on_sieves=on_sieves,
        is_top=pl.col("sample").is_first_distinct(),
    ).with_columns(total=pl.coalesce("total_mass_g", beyond_sum, "recovered"))
    overfull = (exact(100 * pl.col("on_sieves") / total.fill_nan(None)) > 101).fill_null(False)
    change = exact(100 * (pl.col("recovered") / total - 1)).fill_nan(None)
    stated = pl.col("cumulative_retained_g").fill_nan(None)
    strays = (exact(100 * (stated - cumulative).abs() / total).fill_nan(None) > 1).fill_null(False)
    findings = find(
        weighed,
        Check(
            "reported_differs",
            strays & (strays.cum_sum().over("sample") == 1),
            say(
                "The cumulative mass is given as {}, but the single ones sum to {}, which is used.", stated, cumulative
            ),
            "cumulative_retained_g",
            shown(stated),
        ),
        Check(
            "fines_unknown",
            pl.col("is_top") & total.is_null(),
            pl.when(is_dry)
            .then(pl.lit("The sieving has no mass in the pan and no total, so the fines are unknown. Add either."))
            .otherwise(pl.lit("The sieving was washed and has no total, so the fines are unknown. Add total_mass_g.")),
        ),
        Check(
            "mass_exceeds_total",
            pl.col("is_top") & overfull,
            say("The sieves hold {}, more than the total of {}. Check the masses.", "on_sieves", total),
            "total_mass_g",
            shown(total),
        ),
        Check(
            "mass_loss",
            pl.col("is_top") & ~overfull & (change.abs() > 1),
            say(
                "The sieves and pan hold {} of a total of {}: a change of {} %. Was it washed?",
                "recovered",
                total,
                change,
            ),
            "total_mass_g",
            shown(total),
        ),
        Check(
            "fines_unknown",
            is_second_stage & (is_second_stage.cum_sum().over("sample") == 1),
            say(
                "The total changes to {} at {} mm. Scale the masses of a second stage to the whole sample.", given, size
            ),
            "total_mass_g",
        ),
        Check(
            "repeated_record",
            pl.col("is_twice") & (mass > 0) & ~pl.col("is_twice").all().over("sample"),
            say(
                "The {} mm sieve is listed twice with one mass, which counts once. If it had two lots, add them.", size
            ),
            "retained_g",
            size=size,
        ),
        Check(
            "conflicting_points",
            pl.col("is_repeat") & ~pl.struct("sample", "size_mm").is_first_distinct(),
            say("The {} mm sieve has two different masses. Keep one.", size),
            "retained_g",
            size=size,
        ),
    )
    passing = exact(100 * (1 - cumulative / total))
    points = weighed.filter(size > PAN, ~is_faulty("size_mm"), total.is_not_null(), ~overfull).select(
        "sample", "origin", "size_mm", passing_pct=pl.when(passing < 0).then(0.0).otherwise(passing)
    )
    return points, findings
