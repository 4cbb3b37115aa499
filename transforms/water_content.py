"""Water contents from masses, and the plastic limit and natural water content that are their means."""

import polars as pl

from ..schema.fields import DIAL, FIELDS, MASSES
from .checks import Check, Checked, find, gather, say, shown
from .numbers import exact, is_faulty, usable

OUTLIER_SHARE = 0.1
tare, wet, dry = (usable(name) for name in MASSES)


def water_content() -> pl.Expr:
    """w = 100 (wet − dry) / (dry − tare), in percent. Null where the masses are impossible."""
    return pl.when((wet >= dry) & (dry > tare)).then(100 * (wet - dry) / (dry - tare))


def impossible_masses() -> Check:
    return Check(
        "masses_impossible",
        (dry > wet) | (dry <= tare),
        say(
            "The dry mass of {} g must lie between the tare of {} g and the wet mass of {} g. This row is left out.",
            dry,
            tare,
            wet,
        ),
        "dry_g",
        shown(dry),
    )


def outlying_trial(label: str) -> Check:
    """A check that names the trial farthest from `expected`, if it is far.

    A mistyped mass would shift a limit unnoticed.
    """
    water, expected, origin = pl.col("water"), pl.col("expected"), pl.col("origin")
    gap = exact((water - expected).abs())
    is_farthest = origin == origin.filter(gap == gap.max()).min().over("sample", "kind")
    message = f"This trial has a water content of {{}}, but {label} {{}}. All the trials are used. Check them."
    return Check(
        "trials_scatter", is_farthest & (gap > exact(OUTLIER_SHARE * expected).clip(1)), say(message, water, expected)
    )


def _with_penetrations(trials: pl.DataFrame) -> Checked:
    """Penetration = final − initial reading of the cone's dial, where it is not given."""
    if not any(trials[name].count() for name in DIAL):
        return trials, gather([])
    initial, final = map(pl.col, DIAL)
    fall, field = exact(final - initial), FIELDS["penetration_mm"]
    is_needed = pl.col("penetration_mm").is_null() & pl.coalesce(DIAL).is_not_null()
    is_possible = fall.is_between(field.low, field.high).fill_null(False)
    message = say("The dial went from {} to {} mm, which is no penetration. This trial is left out.", initial, final)
    findings = find(trials, Check("out_of_range", is_needed & ~is_possible & ~is_faulty(*DIAL), message, DIAL[1]))
    by_dial = pl.when(is_possible).then(fall).otherwise(float("nan"))
    return trials.with_columns(penetration_mm=pl.when(is_needed).then(by_dial).otherwise("penetration_mm")), findings


def reduce_trials(trials: pl.DataFrame) -> Checked:
    """Each trial's `water` content, as reported or from its masses, and its `kind`: cup, cone, pl or natural."""
    kind, water = pl.col("kind"), pl.col("water")
    trials, dial_findings = _with_penetrations(trials)
    reduced = trials.with_columns(
        water=pl.coalesce("water_content_pct", water_content()).fill_nan(None),
        kind=pl.when(pl.col("test").is_in(["pl", "natural"])).then("test")
        .when(pl.col("blows").is_not_null()).then(pl.lit("cup"))
        .when(pl.coalesce("penetration_mm", "one_point_factor").is_not_null()).then(pl.lit("cone"))
        .otherwise("test"),
    )  # fmt: skip
    is_reported = is_faulty("water_content_pct", *MASSES) | impossible_masses().fails.fill_null(False) | pl.col("is_np")
    findings = find(
        reduced,
        impossible_masses(),
        Check(
            "incomplete_reading",
            water.is_null() & ~is_reported,
            pl.lit("This trial needs water_content_pct, or all of tare_g, wet_g and dry_g. It is left out."),
        ),
        Check(
            "incomplete_reading",
            water.is_not_null() & (kind.is_null() | (kind == "ll")),
            pl.lit("This trial needs blows, a penetration, or a test of PL or natural. It is left out."),
        ),
        Check(
            "reported_differs",
            exact((water - water_content()).abs()) > 1,
            say(
                "The water content is reported as {}, but the masses give {}. The reported one is used.",
                water,
                water_content(),
            ),
            "water_content_pct",
            shown(water),
        ),
    )
    averaged = reduced.filter(kind.is_in(["pl", "natural"])).with_columns(expected=water.mean().over("sample", "kind"))
    return reduced, gather([dial_findings, findings, find(averaged, outlying_trial("the mean of the trials is"))])


def mean_water_contents(reduced: pl.DataFrame) -> pl.DataFrame:
    """For each sample with trials of any kind: `plastic_limit_mean`, `natural_mean`, and what else was tried."""
    kind, water = pl.col("kind"), pl.col("water")
    return (
        reduced.group_by("sample")
        .agg(
            plastic_limit_mean=exact(water.filter(kind == "pl").mean()),
            natural_mean=exact(water.filter(kind == "natural").mean()),
            trial_is_np=(pl.col("is_np") & kind.ne_missing("natural")).any(),
            has_ll_trials=(kind.is_in(["cup", "cone", "ll"]) & ~pl.col("is_np")).any(),
            has_pl_trials=(kind == "pl").any(),
            trials_origin=pl.col("origin").min(),
        )
        .sort("sample")
    )
