"""The liquid limit, plastic limit and plasticity index that the rules read, from whichever of them a record gives."""

import polars as pl

from ..schema.options import BlankLimits
from .checks import Check, Checked, find, gather, reported_differs, say, shown
from .frames import filled
from .numbers import exact, is_faulty, ratio, usable, whole

# No soil has limits this low, in percent.
LEAST_LL, LEAST_PL, LEAST_SL = 5, 1.5, 1
_LEAST = {
    "liquid_limit": ("LL", LEAST_LL),
    "plastic_limit": ("PL", LEAST_PL),
    "plastic_limit_mean": ("The PL of the thread trials", LEAST_PL),
    "liquid_limit_oven_dried": ("The oven-dried LL", LEAST_LL),
    "shrinkage_limit": ("SL", LEAST_SL),
}
# PL a little over LL is a silt, and further over it is a slip.
MOST_PL_OVER_LL = 5
_LIMITS = ("liquid_limit", "plastic_limit", "plasticity_index")
_ll, _pl, _pi = (pl.col(name) for name in _LIMITS)
_threads = pl.col("plastic_limit_mean")


def u_line(liquid_limit: pl.Expr) -> pl.Expr:
    """PI = 0.9 (LL − 8): the upper edge of natural soils on the plasticity chart."""
    return 0.9 * (liquid_limit - 8)


def _check(code: str, fails: pl.Expr, message: pl.Expr, field: str) -> Check:
    return Check(code, fails, message, field, shown(field), origin="limits_origin")


def _screen(frame: pl.DataFrame) -> Checked:
    """Marks the reported limits that cannot be used as faulty. LL 0 is no LL."""
    frame = frame.with_columns(_ll.replace(0, None))
    is_small = {name: pl.col(name).is_between(0, _LEAST[name][1], closed="none") for name in filled(frame, _LEAST)}
    ll_is_small, pl_is_small = (is_small.get(name, pl.lit(False)).fill_null(False) for name in _LIMITS[:2])
    checks = [
        Check(
            "limits_as_fractions",
            small & ~ll_is_small if name == "plastic_limit" else small,
            say(f"{_LEAST[name][0]} is {{}}, too low for a percentage. If it is a fraction, multiply it by 100.", name),
            name,
            shown(name),
            origin="trials_origin" if name == "plastic_limit_mean" else "limits_origin",
        )
        for name, small in is_small.items()
    ]
    faults = dict(is_small)
    if filled(frame, ["plasticity_index"]):
        pi_exceeds = (usable("plasticity_index") > _ll) & ~ll_is_small
        message = say("PI is {}, above LL {}. Are the columns swapped?", _pi, _ll)
        checks.append(_check("pi_exceeds_ll", pi_exceeds, message, "plasticity_index"))
        faults["plasticity_index"] = pi_exceeds | (
            (ll_is_small | pl_is_small) & _pi.is_between(0, LEAST_LL, closed="none")
        )
    screened = frame.with_columns(
        pl.when(fault).then(None if name == "plastic_limit_mean" else float("nan")).otherwise(name).alias(name)
        for name, fault in faults.items()
    )
    return screened, find(frame, *checks)


def _without_swapped(tried: pl.DataFrame) -> Checked:
    """Withholds limits whose PL is far above their LL.

    A reported PI or NP is withheld with them, since a sheet's formula may have made it from the swapped values.
    """
    ll, plastic, are_swapped = pl.col("ll"), pl.col("pl"), pl.col("are_swapped")
    marked = tried.with_columns(are_swapped=(exact(plastic - ll) > MOST_PL_OVER_LL).fill_null(False))
    if not marked["are_swapped"].any():
        return tried, gather([])
    message = say("PL is {}, far above LL {}, so neither is used. Are they swapped?", plastic, ll)
    withheld = marked.with_columns(
        pl.when(are_swapped).then(float("nan")).otherwise(pl.col(*_LIMITS)).name.keep(),
        pl.when(~are_swapped).then(pl.col("ll", "pl")).name.keep(),
        says_np=pl.col("says_np") & ~are_swapped,
        ll_was_tried=pl.col("ll_was_tried") | are_swapped,
    )
    return withheld, find(marked, _check("limits_swapped", are_swapped, message, "plastic_limit"))


def resolve_limits(frame: pl.DataFrame, blank_limits: BlankLimits) -> Checked:
    """LL, PL and PI in percent, with PI 0 for a non-plastic soil. `frame` has the reported and the fitted values.

    LL − PL wins over a reported PI or NP. Any two of the three give the third. All are null for an untested soil.
    """
    screened, screening = _screen(frame)
    ll, plastic, reported_pi = pl.col("ll"), pl.col("pl"), usable("plasticity_index")
    tried, swaps = _without_swapped(
        screened.with_columns(
            ll=pl.coalesce(_ll, whole(pl.col("liquid_limit_fitted"))).fill_nan(None),
            pl=pl.coalesce(_pl, whole(_threads)).fill_nan(None),
            says_np=pl.col("is_np").fill_null(False) | pl.col("trial_is_np").fill_null(False),
            pl_is_blank=_pl.is_null() & _pi.is_null() & ~pl.col("has_pl_trials").fill_null(False),
            ll_was_tried=is_faulty("liquid_limit") | pl.col("has_ll_trials").fill_null(False),
        )
    )
    says_np = pl.col("says_np")
    pl_is_zero = (plastic == 0) | (plastic.is_null() & (reported_pi == ll) & ~says_np)
    has_faulty_ll = pl.col("ll_was_tried") & ll.is_null()
    is_blank = pl.col("pl_is_blank") & ~says_np & ~has_faulty_ll & ~pl.col("has_unused_limits")
    by_option = is_blank & (blank_limits == "np")
    pi = pl.col("pi")
    resolved = tried.with_columns(
        pi=pl.when((plastic > 0) & ll.is_not_null()).then(exact(ll - plastic).clip(0))
        .when(says_np | pl_is_zero | by_option).then(0.0)
        .otherwise(exact(reported_pi))
    )  # fmt: skip
    resolved = resolved.with_columns(
        final_ll=exact(pl.coalesce(ll, pl.when((pi > 0) & ~has_faulty_ll).then(plastic + pi)))
    )
    liquid_limit = pl.col("final_ll")
    findings = find(
        resolved,
        reported_differs("liquid_limit", "LL", whole(pl.col("liquid_limit_fitted")), origin="limits_origin"),
        reported_differs("plastic_limit", "PL", whole(_threads), origin="limits_origin"),
        _check(
            "pi_differs",
            (exact((reported_pi - pi).abs()) > 1) & ~(reported_pi.eq_missing(ll) & (pi == 0)),
            say("PI is reported as {}, but the other limits give {}, which is used.", reported_pi, pi),
            "plasticity_index",
        ),
        _check(
            "pi_differs",
            says_np & (pi > 1),
            say("The soil is reported as non-plastic, but LL − PL is {}, which is used.", pi),
            "plasticity_index",
        ),
        _check(
            "plastic_limit_zero",
            pl_is_zero,
            pl.lit("PL is 0, which databases write for non-plastic, and is taken so. Check that it is not a blank."),
            "plastic_limit",
        ),
        _check(
            "above_u_line",
            (pi > 0) & (exact(pi - u_line(liquid_limit)) > 0),
            say("PI {} at LL {} is above the U-line at {}. Check the limits.", pi, liquid_limit, u_line(liquid_limit)),
            "liquid_limit",
        ),
        Check(
            "assumed_non_plastic", by_option, pl.lit("The plastic limit is blank: non-plastic, by --blank-limits np.")
        ),
    )
    dried_ratio = ratio(usable("liquid_limit_oven_dried").replace(0, None), liquid_limit)
    limits = resolved.select(
        "liquid_limit_oven_dried",
        "shrinkage_limit",
        liquid_limit=liquid_limit,
        plastic_limit=exact(
            pl.coalesce(plastic.replace(0, None), pl.when((pi > 0) & ~is_faulty("plastic_limit")).then(ll - pi))
        ),
        plasticity_index=pi,
        has_faulty_ll=has_faulty_ll,
        has_blank_limits=is_blank,
        oven_dried_ll_ratio=dried_ratio,
        # Null where a cell that would show it could not be read.
        organic=pl.when(pl.col("organic") == 1)
        .then(True)
        .when(~is_faulty("organic", "liquid_limit_oven_dried"))
        .then(False),
        peat=pl.col("peat").fill_null(0).fill_nan(None) == 1,
        has_organic_test=usable("organic").is_not_null() | dried_ratio.is_not_null(),
        has_peat_flag=usable("peat").is_not_null(),
    )
    return limits, gather([screening, swaps, findings])
