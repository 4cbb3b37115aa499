"""The shares of sand, silt and clay in the part under 2 mm, which the texture triangles read."""

import polars as pl

from .checks import Check, Checked, find, say
from .fractions import SUM_WRONG, sum_checks
from .gradation import align, least, most
from .numbers import exact, is_faulty

_SHARES = ("sand", "silt", "clay")
_sand, _silt, _clay = (pl.col(name) for name in _SHARES)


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
    """Scaled to sum to 100. One blank share is what the others leave. A set with a faulty value is left out."""
    columns = [f"usda_{name}_pct" for name in _SHARES]
    given = (
        align(samples.select("sample", "origin", "grading_origin", *columns), fractions.select("sample", "^share_.*$"))
        .with_columns(pl.coalesce(f"usda_{name}_pct", f"share_{name}").alias(name) for name in _SHARES)
        .filter(pl.any_horizontal(pl.col(*_SHARES).is_not_null()), ~is_faulty(*_SHARES))
        .with_columns(known=pl.sum_horizontal(_SHARES), count=pl.sum_horizontal(pl.col(*_SHARES).is_not_null()))
        .with_columns(total=pl.when(pl.col("count") == 3).then("known").otherwise(pl.col("known").clip(100)))
    )
    total = pl.col("total")
    left = pl.when(pl.col("count") == 2).then(total - pl.col("known"))
    shares = given.filter(exact((total - 100).abs()) <= SUM_WRONG).select(
        "sample", *(exact(100 * pl.coalesce(name, left) / total).alias(name) for name in _SHARES)
    )
    return shares, find(given, *sum_checks(total, "Sand, silt and clay"))


def read_shares(samples: pl.DataFrame, graded: pl.DataFrame, fractions: pl.DataFrame) -> Checked:
    """The USDA shares in percent, with their ranges and those of the Bureau of Public Roads' clay (under 0.005 mm).

    A curve that gives all the shares wins over reported ones. With neither, the ranges are null.
    """
    reported, sum_findings = _reported(samples, fractions)
    (fines_min, fines_max), clay, bpr_clay = _share_under(0.05), _share_under(0.002), _share_under(0.005)
    has_curve = pl.col("has_grading") & (most(2) > 0) & ~pl.col("is_fine_end_faulty").fill_null(False)
    from_curve = {
        "usda_sand_min": exact(100 - fines_max),
        "usda_sand_max": exact(100 - fines_min),
        "usda_clay_min": clay[0],
        "usda_clay_max": clay[1],
        "bpr_clay_min": bpr_clay[0],
        "bpr_clay_max": bpr_clay[1],
    }
    frame = align(graded.with_columns(samples["origin"], samples["grading_origin"]), reported).with_columns(
        pl.when(has_curve).then(value).alias(name) for name, value in from_curve.items()
    )
    sand_min, sand_max, clay_min, clay_max = (pl.col(name) for name in list(from_curve)[:4])
    curve_decides = ((sand_min == sand_max) & (clay_min == clay_max)).fill_null(False)
    findings = find(
        frame,
        Check(
            "fractions_differ_from_curve",
            curve_decides & ((exact((_sand - sand_min).abs()) > 1) | (exact((_clay - clay_min).abs()) > 1)),
            say(
                "USDA sand {} and clay {} are reported, but the curve gives {} and {}. The curve is used.",
                _sand,
                _clay,
                sand_min,
                clay_min,
            ),
            origin="grading_origin",
        ),
    )
    if not reported.is_empty():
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
        frame = frame.with_columns(
            pl.when(is_used).then(value).otherwise(name).alias(name) for name, value in from_report.items()
        )
    sand, clay_share = pl.when(sand_min == sand_max).then(sand_min), pl.when(clay_min == clay_max).then(clay_min)
    # With the percent under 2 mm known, a reported share of clay gives the clay of the whole sample.
    whole_clay = exact(_clay * pl.col("p2_pct") / 100)
    clay_pct = pl.coalesce("clay_pct", pl.when(whole_clay <= pl.col("fines_max")).then(whole_clay))
    shares = frame.select(
        *from_curve,
        usda_sand_pct=sand,
        usda_silt_pct=pl.coalesce(exact(100 - sand - clay_share).clip(0), _silt),
        usda_clay_pct=clay_share,
        clay_pct=clay_pct,
        silt_pct=exact(pl.col("fines_pct") - clay_pct),
    )
    return shares, pl.concat([sum_findings, findings])
