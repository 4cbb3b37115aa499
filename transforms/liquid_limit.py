"""The liquid limit from cup or cone trials."""

import polars as pl

from ..schema.options import Scale
from .checks import Check, Checked, find, gather, say
from .numbers import exact, usable
from .water_content import stray_trial

CUP_BLOWS = 25
CONE_PENETRATION_MM = 20
ONE_POINT_BLOWS = (20, 30)


def one_point(water: pl.Expr, blows: pl.Expr) -> pl.Expr:
    """LL = w (N / 25)^0.121. Null outside 20 to 30 blows."""
    return pl.when(blows.is_between(*ONE_POINT_BLOWS)).then(water * (blows / CUP_BLOWS) ** 0.121)


def fit_lines(reduced: pl.DataFrame, cone_fit: Scale) -> Checked:
    """`liquid_limit_fitted` and `fitted_flow_index`, by least squares of water content on x.

    For the cup, x is log10 blows, read at 25. For the cone, x is log10 penetration or the penetration, read at
    20 mm. Where a sample has both, the cup is used, as the plasticity chart assumes.
    """
    is_cup, at, x, water = pl.col("kind") == "cup", pl.col("at"), pl.col("x"), pl.col("water")
    target = pl.when(is_cup).then(float(CUP_BLOWS)).otherwise(float(CONE_PENETRATION_MM))
    trials = (
        reduced.filter(pl.col("kind").is_in(["cup", "cone"]))
        .with_columns(at=pl.when(is_cup).then(usable("blows")).otherwise(usable("penetration_mm")), target=target)
        .drop_nulls(["at", "water"])
        # x is measured from the reading point, so the intercept is the limit.
        .with_columns(x=pl.when(is_cup | (cone_fit == "log")).then((at / target).log10()).otherwise(at - target))
        .sort("sample", "at", "water")
    )
    slope, lowest, highest = pl.col("slope"), pl.col("lowest"), pl.col("highest")
    is_line = lowest < highest
    lines = (
        trials.group_by("sample", "kind")
        .agg(
            pl.col("origin").min(),
            slope=((x - x.mean()) * (water - water.mean())).sum() / ((x - x.mean()) ** 2).sum(),
            mean_x=x.mean(),
            mean_water=water.mean(),
            lowest=at.min(),
            highest=at.max(),
        )
        .with_columns(
            fitted=exact(
                pl.when(is_line).then(pl.col("mean_water") - slope * pl.col("mean_x"))
                .when(is_cup).then(one_point(pl.col("mean_water"), lowest))
                .when(lowest == CONE_PENETRATION_MM).then("mean_water")
            )
        )
        .with_columns(fitted=pl.when(pl.col("fitted").is_between(5, 1000)).then("fitted"))
        .sort("sample", "kind")
    )  # fmt: skip
    fitted = pl.col("fitted")
    is_usable_line = is_line & fitted.is_not_null()
    findings = find(
        lines,
        Check(
            "no_liquid_limit",
            fitted.is_null(),
            pl.when(is_line).then(pl.lit("The line through the trials gives an impossible liquid limit. Check them."))
            .when(is_cup)
            .then(say("One trial at {} blows gives no liquid limit. It needs 20 to 30, or a second trial.", lowest))
            .otherwise(say("One trial at {} mm gives no liquid limit. It needs a second trial.", lowest)),
        ),
        Check(
            "flow_curve_slope",
            is_usable_line & pl.when(is_cup).then(exact(slope) >= 0).otherwise(exact(slope) <= 0),
            pl.when(is_cup).then(pl.lit("Water content does not fall as the blows rise. Check the trials."))
            .otherwise(pl.lit("Water content does not rise with the penetration. Check the trials.")),
        ),
        Check(
            "trials_do_not_span",
            is_usable_line & ~target.is_between(lowest, highest),
            say(
                "The trials run from {} to {}, so the line is extended to {}. Add a trial beyond it.",
                lowest, highest, target,
            ),
        ),
    )  # fmt: skip
    on_line = pl.col("mean_water") + pl.when(is_line).then(slope * (x - pl.col("mean_x"))).otherwise(0)
    fitted_trials = trials.join(lines.drop("origin").drop_nulls("fitted"), on=["sample", "kind"], maintain_order="left")
    strays = find(fitted_trials.with_columns(expected=on_line), stray_trial("the line through the trials gives"))
    limits = (
        lines.drop_nulls("fitted")
        .unique("sample", keep="last", maintain_order=True)
        .select(
            "sample",
            liquid_limit_fitted=fitted,
            fitted_flow_index=pl.when(is_cup & is_line & (exact(slope) < 0)).then(exact(-slope)),
        )
    )
    return limits, gather([findings, strays])
