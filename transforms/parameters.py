"""The order of the transforms."""

from dataclasses import dataclass

import polars as pl

from ..schema.fields import CONSTANTS, ROW_FIELDS
from ..schema.options import Rules
from . import fractions
from .checks import Checked, gather
from .constants import lend
from .curve import Curves
from .d_values import read_d_values
from .gradation import align, read_fractions
from .indices import add_indices
from .liquid_limit import fit_lines
from .measured import measured_points
from .places import locate
from .plasticity import settle_limits
from .points import settle
from .records import Records
from .shrinkage import reduce_pats
from .texture import read_shares
from .water_content import mean_water_contents, reduce_trials


@dataclass(frozen=True)
class Parameters:
    samples: pl.DataFrame
    points: pl.DataFrame
    findings: pl.DataFrame


def compute(records: Records, rules: Rules) -> Parameters:
    """A row of parameters for each sample, the points of its curve, and the findings."""
    findings: list[pl.DataFrame] = []

    def take(checked: Checked) -> pl.DataFrame:
        findings.append(checked[1])
        return checked[0]

    samples = take(locate(records.samples))
    reported = take(fractions.complete(samples))
    fraction_points = fractions.as_points(reported)
    points = take(measured_points(records, fraction_points, rules))
    measured = Curves(points, rules.interpolation)

    extra_points = take(settle(take(fractions.beyond_curve(fraction_points, measured))))
    graded = take(read_fractions(samples, measured, Curves(extra_points, rules.interpolation), reported))
    shares = take(read_shares(samples, graded, reported))
    d_values = take(read_d_values(samples, measured))

    trials = take(reduce_trials(lend(samples, records.trials, CONSTANTS["trials"])))
    for reduced in (
        mean_water_contents(trials),
        take(fit_lines(trials, rules.cone_fit)),
        take(reduce_pats(lend(samples, records.shrinkage, CONSTANTS["shrinkage"]))),
    ):
        samples = align(samples, reduced)
    samples = samples.drop(ROW_FIELDS["samples"], strict=False)
    samples = samples.with_columns(limits_origin=pl.coalesce("limits_origin", "trials_origin"))
    limits = take(settle_limits(samples, rules.blank_limits))

    for settled in (graded.drop("^(least|most)_.*$"), shares, d_values, limits):
        samples = samples.with_columns(settled)
    return Parameters(take(add_indices(samples)), pl.concat([points, extra_points]), gather(findings))
