"""The shares of sand, silt and clay in the part under 2 mm, which the texture triangles read."""

import polars as pl

from ..schema.fields import USDA_FRACTIONS
from .checks import Check, Checked, find, gather, say
from .fractions import SUM_WRONG, sum_checks
from .frames import align, filled
from .gradation import least, most
from .numbers import exact, is_faulty

_SHARES = ("sand", "silt", "clay")
_sand, _silt, _clay = (pl.col(name) for name in _SHARES)
_RANGES = ("usda_sand_min", "usda_sand_max", "usda_clay_min", "usda_clay_max", "bpr_clay_min", "bpr_clay_max")
_sand_min, _sand_max, _clay_min, _clay_max = map(pl.col, _RANGES[:4])


def _share_under(size: float) -> tuple[pl.Expr, pl.Expr]:
    """The least and the most of the part under 2 mm that can be under `size`."""
    greatest = (
        pl.when(most(size) == 0)
        .then(0.0)
        .when(least(2) <= most(size))
        .then(100.0)
        .otherwise(100 * most(size) / least(2))
    )
    return exact(100 * least(size) / most(2)), exact(greatest)


def _reported(samples: pl.DataFrame, fractions: pl.DataFrame) -> Checked:
    """The reported shares, scaled to sum to 100.

    One blank share is what the others leave. A set with a faulty value is left out.
    """
    given = samples.select("sample", "origin", "grading_origin", *USDA_FRACTIONS).rename(
        {f"usda_{name}_pct": name for name in _SHARES}
    )
    if not fractions.is_empty():
        given = align(given, fractions.select("sample", "^share_.*$"))
        given = given.with_columns(pl.coalesce(name, f"share_{name}") for name in _SHARES)
    if not filled(given, _SHARES):
        return given.select("sample", *_SHARES).clear(), gather([])
    given = (
        given.filter(pl.any_horizontal(pl.col(*_SHARES).is_not_null()), ~is_faulty(*_SHARES))
        .with_columns(known=pl.sum_horizontal(_SHARES), count=pl.sum_horizontal(pl.col(*_SHARES).is_not_null()))
        .with_columns(total=pl.when(pl.col("count") == 3).then("known").otherwise(pl.col("known").clip(100)))
    )
    total = pl.col("total")
    left = pl.when(pl.col("count") == 2).then(total - pl.col("known"))
    shares = given.filter(exact((total - 100).abs()) <= SUM_WRONG).select(
        "sample", *(exact(100 * pl.coalesce(name, left) / total).alias(name) for name in _SHARES)
    )
    return shares, find(given, *sum_checks(total, "Sand, silt and clay"))


def _from_curve(graded: pl.DataFrame) -> pl.DataFrame:
    (fines_min, fines_max), clay, bpr_clay = _share_under(0.05), _share_under(0.002), _share_under(0.005)
    has_curve = pl.col("has_grading") & (most(2) > 0) & ~pl.col("is_fine_end_faulty").fill_null(False)
    ranges = (exact(100 - fines_max), exact(100 - fines_min), *clay, *bpr_clay)
    return graded.with_columns(
        pl.when(has_curve).then(value).alias(name) for name, value in zip(_RANGES, ranges, strict=True)
    )


def _with_reported(frame: pl.DataFrame) -> Checked:
    """Puts reported shares in place of the curve's ranges, unless the curve gives all the shares."""
    curve_decides = ((_sand_min == _sand_max) & (_clay_min == _clay_max)).fill_null(False)
    message = "USDA sand {} and clay {} are reported, but the curve gives {} and {}. The curve is used."
    findings = find(
        frame,
        Check(
            "fractions_differ_from_curve",
            curve_decides & ((exact((_sand - _sand_min).abs()) > 1) | (exact((_clay - _clay_min).abs()) > 1)),
            say(message, _sand, _clay, _sand_min, _clay_min),
            origin="grading_origin",
        ),
    )
    unshared = exact(100 - pl.sum_horizontal(_SHARES))
    from_report = {
        "usda_sand_min": _sand.fill_null(0),
        "usda_sand_max": pl.coalesce(_sand, unshared),
        "usda_clay_min": _clay.fill_null(0),
        "usda_clay_max": pl.coalesce(_clay, unshared),
        "bpr_clay_min": _clay.fill_null(0),
        "bpr_clay_max": exact(100 - _sand.fill_null(0)),
    }
    is_used = pl.any_horizontal(pl.col(*_SHARES).is_not_null()) & ~curve_decides
    # With the percent under 2 mm known, a reported share of clay gives the clay of the whole sample.
    whole_clay = exact(_clay * pl.col("p2_pct") / 100)
    return frame.with_columns(
        *(pl.when(is_used).then(value).otherwise(name).alias(name) for name, value in from_report.items()),
        clay_pct=pl.coalesce("clay_pct", pl.when(whole_clay <= pl.col("fines_max")).then(whole_clay)),
    ), findings


def read_shares(samples: pl.DataFrame, graded: pl.DataFrame, fractions: pl.DataFrame) -> Checked:
    """The USDA shares in percent, with their ranges and those of the Bureau of Public Roads' clay (under 0.005 mm).

    With no curve and no reported shares, the ranges are null.
    """
    reported, findings = _reported(samples, fractions)
    frame = align(_from_curve(graded), reported)
    if not reported.is_empty():
        frame, differences = _with_reported(frame.hstack(samples.select("origin", "grading_origin")))
        findings = gather([findings, differences])
    sand, clay = pl.when(_sand_min == _sand_max).then(_sand_min), pl.when(_clay_min == _clay_max).then(_clay_min)
    shares = frame.select(
        *_RANGES,
        "clay_pct",
        usda_sand_pct=sand,
        usda_silt_pct=pl.coalesce(exact(100 - sand - clay).clip(0), _silt),
        usda_clay_pct=clay,
        silt_pct=exact(pl.col("fines_pct") - pl.col("clay_pct")),
    )
    return shares, findings
