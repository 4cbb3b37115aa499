"""`--pair-by-depth`: laboratories often grade the bulk bag, and run the limits on a jar from the same depth."""

from dataclasses import replace

import polars as pl

from ...schema.fields import FRACTIONS, LIMITS
from ...transforms import Records
from ...transforms.checks import Check, find

_PLACE = ("project", "location_id", "depth_m")
_COPIED = (*LIMITS, "is_np", "limits_origin")


def pair_by_depth(records: Records) -> tuple[Records, pl.DataFrame]:
    """Copies limits to each graded sample that has none, if there is just one set of them at its place."""
    sample = pl.col("sample")
    trials = records.trials.filter(pl.col("test").ne_missing("natural"))
    has_trials = sample.is_in(trials["sample"].implode())
    has_limits = pl.any_horizontal(pl.col(*LIMITS).is_not_null(), "is_np", has_trials)
    sieved = pl.concat([records.points["sample"], records.masses["sample"]]).unique()
    gradings = [name for name in (*FRACTIONS, "washed_mass_g") if name in records.samples.columns]
    is_graded = pl.any_horizontal(pl.col(gradings).is_not_null(), sample.is_in(sieved.implode()))
    # Trials are not yet reduced to limits, so each sample with trials counts as a set of its own.
    limits = pl.struct(*LIMITS, "is_np", pl.when(has_trials).then(sample))
    donors = (
        records.samples.filter(has_limits)
        .filter(limits.n_unique().over(_PLACE) == 1)
        .unique(_PLACE, keep="first")
        .select(*_PLACE, *_COPIED, donor="sample", donor_id="sample_id")
    )
    pairs = records.samples.filter(is_graded & ~has_limits).select("sample", "origin", *_PLACE).join(donors, on=_PLACE)
    copied = trials.rename({"sample": "donor"}).join(pairs.select("sample", "donor"), on="donor")
    message = pl.format("The limits are those of {}, from the same location and depth.", "donor_id")
    paired = replace(
        records,
        samples=records.samples.update(pairs.select("sample", *_COPIED), on="sample"),
        trials=pl.concat([records.trials, copied.select(records.trials.columns)]),
    )
    return paired, find(pairs, Check("paired_by_depth", sample.is_not_null(), message))
