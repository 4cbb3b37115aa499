"""The liquid limit from cup or cone trials."""

import polars as pl

from ..schema.options import Scale
from .checks import Check, Checked, find, gather, say
from .constants import shared
from .numbers import exact, usable
from .water_content import outlying_trial

CUP_BLOWS = 25
CONE_PENETRATION_MM = 20
# Trials that all stop short of this were probably made with a cone that is read at 10 mm.
LEAST_USUAL_PENETRATION_MM = 15
ONE_POINT_BLOWS = (20, 30)
ONE_POINT_SPREAD = 2

_is_cup = pl.col("kind") == "cup"
_at, _x, _water, _target, _slope, _lowest, _highest, _fitted = map(
    pl.col, ("at", "x", "water", "target", "slope", "lowest", "highest", "fitted")
)


def one_point(water: pl.Expr, blows: pl.Expr) -> pl.Expr:
    """LL = w (N / 25)^0.121. Null outside 20 to 30 blows."""
    return pl.when(blows.is_between(*ONE_POINT_BLOWS)).then(water * (blows / CUP_BLOWS) ** 0.121)


def _usable_trials(reduced: pl.DataFrame, cone_fit: Scale) -> pl.DataFrame:
    """x is measured from the reading point, so the line's intercept is the limit."""
    reference = pl.col("cone_reference_mm").fill_null(CONE_PENETRATION_MM).fill_nan(None)
    return (
        reduced.with_columns(shared("cone_reference_mm"))
        .filter(pl.col("kind").is_in(["cup", "cone"]))
        .with_columns(
            at=pl.when(_is_cup).then(usable("blows")).otherwise(usable("penetration_mm")),
            target=pl.when(_is_cup).then(float(CUP_BLOWS)).otherwise(reference),
        )
        .filter(_water.is_not_null(), _target.is_not_null(), pl.coalesce(_at, "one_point_factor").is_not_null())
        .with_columns(x=pl.when(_is_cup | (cone_fit == "log")).then((_at / _target).log10()).otherwise(_at - _target))
        .sort("sample", "at", "water")
    )


def _lines(trials: pl.DataFrame) -> pl.DataFrame:
    """A row for each test. Its limit is by the sheet's factors, on a line, or by one point: the first that fits."""
    placed_water, factor = _water.filter(_at.is_not_null()), pl.col("one_point_factor")
    x = _x.drop_nulls()
    tests = trials.group_by("sample", "kind").agg(
        pl.col("origin").min(),
        pl.col("target", "cone_reference_mm").first(),
        slope=((x - x.mean()) * (placed_water - placed_water.mean())).sum() / ((x - x.mean()) ** 2).sum(),
        mean_x=x.mean(),
        mean_water=placed_water.mean(),
        lowest=_at.min(),
        highest=_at.max(),
        by_exponent=one_point(_water, _at).mean(),
        by_factors=pl.when((factor.null_count() == 0) & (_at.n_unique() < 3)).then((_water * factor).mean()),
    )
    by_factors = pl.col("by_factors")
    is_one_point = (
        _is_cup
        & (_lowest >= ONE_POINT_BLOWS[0])
        & (_highest <= ONE_POINT_BLOWS[1])
        & (_highest - _lowest <= ONE_POINT_SPREAD)
    )
    is_other_cone = ~_is_cup & pl.col("cone_reference_mm").is_null() & (_highest < LEAST_USUAL_PENETRATION_MM)
    tests = tests.with_columns(
        is_line=(_lowest < _highest) & ~is_one_point & by_factors.is_null(),
        is_other_cone=is_other_cone & by_factors.is_null(),
    )
    fitted = exact(
        pl.when(by_factors.is_not_null()).then(by_factors)
        .when("is_other_cone").then(None)
        .when("is_line").then(pl.col("mean_water") - _slope * pl.col("mean_x"))
        .when(is_one_point).then("by_exponent")
        .when(_lowest == _target).then("mean_water")
    )  # fmt: skip
    return tests.with_columns(fitted=pl.when(fitted.is_between(5, 1000)).then(fitted)).sort("sample", "kind")


def _check_lines(lines: pl.DataFrame) -> pl.DataFrame:
    is_usable_line = pl.col("is_line") & _fitted.is_not_null()
    other_cone = (
        "No trial goes beyond {} mm, so the cone may not be one that is read at 20 mm. "
        "Give cone_reference_mm: 20, or 10 for the 60 g cone."
    )
    return find(
        lines,
        Check(
            "no_liquid_limit",
            _fitted.is_null(),
            pl.when("is_other_cone").then(say(other_cone, _highest))
            .when(pl.col("is_line") | pl.col("by_factors").is_not_null())
            .then(pl.lit("The trials give an impossible liquid limit. Check them."))
            .when(_is_cup)
            .then(say("One trial at {} blows gives no liquid limit. It needs 20 to 30, or a second trial.", _lowest))
            .otherwise(say("One trial at {} mm needs a second trial, or its one_point_factor.", _lowest)),
        ),
        Check(
            "flow_curve_slope",
            is_usable_line & pl.when(_is_cup).then(exact(_slope) >= 0).otherwise(exact(_slope) <= 0),
            pl.when(_is_cup).then(pl.lit("Water content does not fall as the blows rise. Check the trials."))
            .otherwise(pl.lit("Water content does not rise with the penetration. Check the trials.")),
        ),
        Check(
            "trials_do_not_span",
            is_usable_line & ~_target.is_between(_lowest, _highest),
            say(
                "The trials run from {} to {}, so the line is extended to {}. Add a trial beyond it.",
                _lowest, _highest, _target,
            ),
        ),
    )  # fmt: skip


def fit_lines(reduced: pl.DataFrame, cone_fit: Scale) -> Checked:
    """`liquid_limit_fitted` and `fitted_flow_index`, by least squares of water content on x.

    For the cup, x is log10 blows, read at 25. For the cone, x is log10 penetration or the penetration, read at
    `cone_reference_mm` or 20 mm. Where a sample has both, the cup is used, as the plasticity chart assumes.
    """
    trials = _usable_trials(reduced, cone_fit)
    lines = _lines(trials)
    sound = lines.drop_nulls("fitted")
    on_line = pl.col("mean_water") + pl.when("is_line").then(_slope * (_x - pl.col("mean_x"))).otherwise(0)
    fitted_trials = trials.join(sound, on=["sample", "kind"], maintain_order="left").with_columns(expected=on_line)
    departs = find(fitted_trials, outlying_trial("the line through the trials gives"))
    limits = sound.unique("sample", keep="last", maintain_order=True).select(
        "sample",
        liquid_limit_fitted=_fitted,
        fitted_flow_index=pl.when(_is_cup & pl.col("is_line") & (exact(_slope) < 0)).then(exact(-_slope)),
    )
    return limits, gather([_check_lines(lines), departs])
