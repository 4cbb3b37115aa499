"""The order of the transforms."""

from dataclasses import dataclass

import polars as pl

from ..schema.options import Rules
from . import fractions, hydrometer
from .checks import Checked, gather
from .curve import Curves
from .d_values import read_d_values
from .gradation import align, read_fractions
from .indices import add_indices
from .liquid_limit import fit_lines
from .places import locate
from .plasticity import settle_limits
from .points import METHOD, POINT_SCHEMA, find_hydrometer_steps, settle
from .shrinkage import reduce_pats
from .sieve import passing_from_masses
from .texture import read_shares
from .water_content import mean_water_contents, reduce_trials


@dataclass(frozen=True)
class Records:
    """What was measured. Every frame has `sample`, the row number in `samples`, and `origin`, its row in a file."""

    samples: pl.DataFrame
    points: pl.DataFrame
    masses: pl.DataFrame
    hydrometer: pl.DataFrame
    trials: pl.DataFrame
    shrinkage: pl.DataFrame


@dataclass(frozen=True)
class Parameters:
    samples: pl.DataFrame
    points: pl.DataFrame
    findings: pl.DataFrame


def _by(method: str, points: pl.DataFrame) -> pl.DataFrame:
    return points.with_columns(method=pl.lit(method, METHOD)).select(POINT_SCHEMA.names())


def _sedimentation(records: Records, sieved: pl.DataFrame, rules: Rules) -> Checked:
    """The hydrometer's points, scaled by what the sieves say passes the split size."""
    known_gs = records.samples.select("sample", sample_gs="specific_gravity")
    readings = hydrometer.with_test_constants(records.hydrometer).join(known_gs, on="sample", maintain_order="left")
    sieves, _ = settle(sieved.join(readings, on="sample", how="semi"))
    curves = Curves(sieves, rules.interpolation)
    splits = readings.select("sample", size_mm=pl.col("split_size_mm").fill_nan(None)).drop_nulls().unique()
    at_split = (
        curves.passing_for(splits)
        .join(curves.heads, on="sample")
        .filter(pl.col("low") == pl.col("high"))
        .select(
            "sample", split_size_mm="size_mm", split_passing=pl.col("low") * pl.col("under_75").fill_null(100) / 100
        )
    )
    finest = sieves.group_by("sample").agg(finest_sieve_mm=pl.col("size_mm").min())
    return hydrometer.points_from_readings(
        readings.with_columns(specific_gravity=pl.coalesce("specific_gravity", "sample_gs"))
        .join(at_split, on=["sample", "split_size_mm"], how="left", maintain_order="left")
        .join(finest, on="sample", how="left", maintain_order="left")
    )


def compute(records: Records, rules: Rules) -> Parameters:
    """A row of parameters for each sample, the points of its curve, and the findings."""
    findings: list[pl.DataFrame] = []

    def take(checked: Checked) -> pl.DataFrame:
        findings.append(checked[1])
        return checked[0]

    samples, points = take(locate(records.samples)), records.points.select(POINT_SCHEMA.names())
    if not records.masses.is_empty():
        # The mass before washing may stand in a register, apart from the sieves.
        masses = records.masses.with_columns(
            pl.col(name).fill_null(
                pl.when(pl.col(name).count().over("sample") == 0).then(samples[name].gather(records.masses["sample"]))
            )
            for name in ("total_mass_g", "washed")
        )
        points = pl.concat([points, _by("sieve", take(passing_from_masses(masses)))])
    if not records.hydrometer.is_empty():
        points = pl.concat([points, _by("hydrometer", take(_sedimentation(records, points, rules)))])
    points = take(settle(points))
    findings.append(find_hydrometer_steps(points))
    measured = Curves(points, rules.interpolation)

    reported = take(fractions.complete(samples))
    extra_points = take(settle(take(fractions.beyond_curve(fractions.as_points(reported), measured))))
    graded = take(read_fractions(samples, measured, Curves(extra_points, rules.interpolation), reported))
    shares = take(read_shares(samples, graded, reported))
    d_values = take(read_d_values(samples, measured))

    trials = take(reduce_trials(records.trials))
    for reduced in (
        mean_water_contents(trials),
        take(fit_lines(trials, rules.cone_fit)),
        take(reduce_pats(records.shrinkage)),
    ):
        samples = align(samples, reduced)
    samples = samples.with_columns(limits_origin=pl.coalesce("limits_origin", "trials_origin"))
    limits = take(settle_limits(samples, rules.blank_limits))

    for settled in (graded.drop("^(least|most)_.*$"), shares, d_values, limits):
        samples = samples.with_columns(settled)
    return Parameters(take(add_indices(samples)), pl.concat([points, extra_points]), gather(findings))
