"""The order of the transforms."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from ..schema.fields import CONSTANTS, ROW_FIELDS
from ..schema.options import Rules
from . import fractions
from .checks import Checked, gather
from .constants import with_sample_constants
from .curve import Curves
from .d_values import read_d_values
from .frames import align, blank
from .gradation import read_fractions
from .indices import add_indices
from .liquid_limit import fit_lines
from .measured import measured_points
from .places import locate
from .plasticity import resolve_limits
from .points import clean_points
from .records import Records
from .shrinkage import reduce_pats
from .texture import read_shares
from .water_content import mean_water_contents, reduce_trials

# Keeps a step's findings, and gives its frame.
Take = Callable[[Checked], pl.DataFrame]

# What the tests give, for a batch that has none of them.
_FROM_TRIALS = {
    **dict.fromkeys(("plastic_limit_mean", "natural_mean", "liquid_limit_fitted", "fitted_flow_index"), pl.Float64),
    **dict.fromkeys(("trial_is_np", "has_ll_trials", "has_pl_trials"), pl.Boolean),
    "trials_origin": pl.Int64,
}
_FROM_PATS = dict.fromkeys(
    ("measured_shrinkage_limit", "shrinkage_ratio", "degree_of_shrinkage_pct", "volumetric_shrinkage_pct"), pl.Float64
)


@dataclass(frozen=True)
class Parameters:
    samples: pl.DataFrame
    points: pl.DataFrame
    findings: pl.DataFrame


def _grade(samples: pl.DataFrame, records: Records, rules: Rules, take: Take) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The samples with their fractions, shares and D-values, and the points of their curves."""
    reported = take(fractions.complete(samples))
    fraction_points = fractions.as_points(reported)
    points = take(measured_points(records, fraction_points, rules))
    measured, from_fractions = Curves(points, rules.interpolation), None
    if not fraction_points.is_empty():
        extra_points = take(clean_points(take(fractions.beyond_curve(fraction_points, measured))))
        points, from_fractions = pl.concat([points, extra_points]), Curves(extra_points, rules.interpolation)
    graded = take(read_fractions(samples, measured, from_fractions, reported))
    shares = take(read_shares(samples, graded, reported))
    graded = graded.drop("^(least|most)_.*$").with_columns(shares)
    return samples.with_columns(*graded, *take(read_d_values(samples, measured))), points


def _with_trials(samples: pl.DataFrame, trials: pl.DataFrame, rules: Rules, take: Take) -> pl.DataFrame:
    if trials.is_empty():
        return samples.with_columns(blank(_FROM_TRIALS))
    reduced = take(reduce_trials(with_sample_constants(samples, trials, CONSTANTS["trials"])))
    samples = align(align(samples, mean_water_contents(reduced)), take(fit_lines(reduced, rules.cone_fit)))
    return samples.with_columns(limits_origin=pl.coalesce("limits_origin", "trials_origin"))


def _with_pats(samples: pl.DataFrame, pats: pl.DataFrame, take: Take) -> pl.DataFrame:
    if pats.is_empty():
        return samples.with_columns(blank(_FROM_PATS))
    return align(samples, take(reduce_pats(with_sample_constants(samples, pats, CONSTANTS["shrinkage"]))))


def compute(records: Records, rules: Rules) -> Parameters:
    """A row of parameters for each sample, the points of its curve, and the findings."""
    findings: list[pl.DataFrame] = []

    def take(checked: Checked) -> pl.DataFrame:
        findings.append(checked[1])
        return checked[0]

    samples = take(fractions.without_zeros_for_no_value(take(locate(records.samples))))
    samples, points = _grade(samples, records, rules, take)
    samples = _with_pats(_with_trials(samples, records.trials, rules, take), records.shrinkage, take)
    samples = samples.with_columns(take(resolve_limits(samples, rules.blank_limits)))
    samples = take(add_indices(samples)).drop(ROW_FIELDS["samples"], strict=False)
    return Parameters(samples, points, gather(findings))
