"""The fractions of the classification systems, from the curve and from any fractions that fill it out."""

import polars as pl

from ..schema.fields import OVERSIZE
from .checks import Check, Checked, find, say
from .curve import Curves
from .fractions import lone_bands
from .frames import align, blank, filled
from .numbers import exact
from .points import FINE_END_MM

SIZES = (63, 20, 4.75, 2, 0.425, 0.075, 0.063, 0.05, 0.0075, 0.005, 0.002)
D_VALUES = {"d10_mm": 10, "d30_mm": 30, "d50_mm": 50, "d60_mm": 60}
BANDS = {
    "sand_pct": (4.75, 0.075),
    "fine_gravel_pct": (20, 4.75),
    "coarse_sand_pct": (4.75, 2),
    "medium_sand_pct": (2, 0.425),
    "fine_sand_pct": (0.425, 0.075),
    "coarse_silt_pct": (0.075, 0.0075),
    "fine_silt_pct": (0.0075, 0.002),
}
_REPORTED = ("gravel", "sand", "oversize", "boulders")
_under_75, _under_300 = pl.col("under_75"), pl.col("under_300")


def least(size: float) -> pl.Expr:
    return pl.col(f"least_{size}")


def most(size: float) -> pl.Expr:
    return pl.col(f"most_{size}")


def passing(size: float) -> pl.Expr:
    """Null where the curve only bounds it."""
    return pl.when(least(size) == most(size)).then(least(size))


def _ranges(samples: pl.DataFrame, curves: Curves) -> pl.DataFrame:
    """The least and the most that can pass each size: null with no curve."""
    columns = {}
    for size, bounds in zip(SIZES, curves.passing_at(SIZES), strict=True):
        columns[f"least_{size}"], columns[f"most_{size}"] = bounds
    ranges = curves.heads.hstack([bound.alias(name) for name, bound in columns.items()])
    # What a top sieve of 4.75 mm or more retains is gravel.
    is_topped_by_gravel = pl.col("top_mm").is_between(4.75, 63, closed="left")
    ranges = ranges.with_columns(least_63=pl.when(is_topped_by_gravel).then(100.0).otherwise(least(63)))
    if ranges["is_fine_end_faulty"].any():
        fine_end, is_faulty = [size for size in SIZES if size < FINE_END_MM], pl.col("is_fine_end_faulty")
        ranges = ranges.with_columns(
            *(pl.when(is_faulty).then(0.0).otherwise(least(size)).alias(f"least_{size}") for size in fine_end),
            *(
                pl.when(is_faulty).then(most(FINE_END_MM)).otherwise(most(size)).alias(f"most_{size}")
                for size in fine_end
            ),
        )
    return align(samples.select("sample"), ranges.filter(pl.col("under_75").ne_missing(0)))


def _narrowed(ranges: pl.DataFrame, upper: float, lower: float, bands: pl.DataFrame) -> pl.DataFrame:
    """Narrows the ranges with `band`, the percent that lies between two sizes.

    The curve wins, so a band that it gives or rules out is not used.
    """
    band = pl.col("band")
    narrowest, widest = exact(least(upper) - most(lower)), exact(most(upper) - least(lower))
    ranges = align(ranges, bands).with_columns(
        band=pl.when(band.is_between(narrowest, widest), narrowest < widest).then(band)
    )
    for size, other, drop in ((upper, lower, band), (lower, upper, -band)):
        ranges = ranges.with_columns(
            *(pl.max_horizontal(least(coarser), exact(least(other) + drop)) for coarser in SIZES if coarser >= size),
            *(pl.min_horizontal(most(finer), exact(most(other) + drop)) for finer in SIZES if finer <= size),
        )
    if (upper, lower) == BANDS["sand_pct"]:
        ranges = ranges.with_columns(lone_sand=band)
    return ranges.with_columns(has_grading=pl.col("has_grading") | band.is_not_null()).drop("band")


def _bounded_by_d_values(ranges: pl.DataFrame, samples: pl.DataFrame) -> pl.DataFrame:
    """Narrows the ranges with reported D-values.

    With a D60 of 0.2 mm, at least 60 % passes any larger size, and at most 60 % any smaller one. D-values that the
    grading rules out, or that may be of a sample with its oversize, are not used.
    """
    d_values = {D_VALUES[name]: name for name in filled(samples, D_VALUES)}
    given = samples.select(pl.col(*d_values.values()).replace(0, None).fill_nan(None))
    bounds = {}
    for size in SIZES:
        at_least = (pl.when(pl.col(name) <= size).then(float(percent)) for percent, name in d_values.items())
        at_most = (pl.when(pl.col(name) >= size).then(float(percent)) for percent, name in d_values.items())
        bounds[f"least_{size}"] = pl.max_horizontal(least(size), *at_least)
        bounds[f"most_{size}"] = pl.min_horizontal(most(size), *at_most)
    bounded = ranges.hstack(given).with_columns(**bounds)
    is_used = bounded.select(
        pl.all_horizontal(least(size) <= most(size) for size in SIZES)
        & pl.any_horizontal(pl.col(*d_values.values()).is_not_null())
        & (pl.col("under_75").fill_null(100) == 100)
    ).to_series()
    return ranges.with_columns(
        *(bounded[name].zip_with(is_used, ranges[name]) for name in bounds), has_grading=pl.col("has_grading") | is_used
    )


def _filled_out(ranges: pl.DataFrame, extra: pl.DataFrame) -> pl.DataFrame:
    """The measured ranges, narrowed by those that fractions give as far as the two agree."""
    return ranges.with_columns(
        *(
            pl.max_horizontal(least(size), extra[f"least_{size}"].clip(None, ranges[f"most_{size}"].fill_null(100)))
            for size in SIZES
        ),
        *(
            pl.min_horizontal(most(size), extra[f"most_{size}"].clip(ranges[f"least_{size}"].fill_null(0)))
            for size in SIZES
        ),
        is_fine_end_faulty=pl.col("is_fine_end_faulty").fill_null(False) | extra["is_fine_end_faulty"],
    )


def _with_reported(ranges: pl.DataFrame, fractions: pl.DataFrame) -> pl.DataFrame:
    """Adds the reported fractions.

    Where there is no curve they are kept as reported, even if they miss 100 a little.
    """
    for (upper, lower), lone in lone_bands(fractions):
        ranges = _narrowed(ranges, upper, lower, lone)
    reported = fractions.filter(pl.col("fraction_scheme") == "astm").select("sample", *_REPORTED)
    return (
        align(ranges, reported)
        .with_columns(pl.when(~pl.col("is_measured")).then(pl.col(*_REPORTED)).name.keep())
        .with_columns(
            _under_75.fill_null(100 - pl.col("oversize")), _under_300.fill_null(100 - pl.col("boulders").fill_null(0))
        )
    )


def _with_oversize_beside(ranges: pl.DataFrame, samples: pl.DataFrame) -> pl.DataFrame:
    """Takes the oversize from cobbles and boulders that are reported beside a sieving of the part under 75 mm."""
    oversize = pl.sum_horizontal(*OVERSIZE)
    is_beside = (
        oversize.is_between(0, 100, closed="none")
        & pl.coalesce("gravel_pct", "fines_pct").is_null()
        & (_under_75.fill_null(100) == 100)
    )
    beside = samples.hstack(ranges.select(_under_75, _under_300)).select(
        under_75=pl.when(is_beside).then(100 - oversize).otherwise(_under_75),
        under_300=pl.when(is_beside).then(100 - pl.col("boulders_pct").fill_null(0)).otherwise(_under_300),
    )
    return ranges.with_columns(beside)


def _fractions(ranges: pl.DataFrame) -> pl.DataFrame:
    """Turns the ranges into fractions. One that is only bounded is null, and has a least and a most value instead."""
    of_whole = _under_75.fill_null(100) / 100
    # The curve's own value at each size, where it has one.
    at = {size: pl.col(f"at_{size}") for size in (63, 20, 4.75, 2, 0.425, 0.075, 0.063, 0.0075, 0.002)}
    bands = {name: exact(at[upper] - at[lower]) for name, (upper, lower) in BANDS.items()}
    graded = ranges.with_columns(passing(size).alias(f"at_{size}") for size in at).with_columns(
        **bands | {"sand_pct": pl.coalesce("sand", "lone_sand", bands["sand_pct"])},
        gravel_pct=pl.coalesce("gravel", exact(100 - at[4.75])),
        fines_pct=at[0.075],
        clay_pct=at[0.002],
        coarse_gravel_pct=exact(100 - at[20]),
        iso_gravel_pct=exact((at[63] - at[2]) * of_whole),
        iso_sand_pct=exact((at[2] - at[0.063]) * of_whole),
        iso_fines_pct=exact(at[0.063] * of_whole),
        p2_pct=at[2],
        p425_pct=at[0.425],
        oversize_pct=exact(100 - _under_75),
        has_cobbles=(_under_75 < _under_300).fill_null(False),
        has_boulders=(_under_300 < 100).fill_null(False),
        gravel_min=pl.coalesce("gravel", exact(100 - most(4.75))),
        gravel_max=pl.coalesce("gravel", exact(100 - least(4.75))),
        fines_min=least(0.075),
        fines_max=most(0.075),
        p2_min=least(2),
        p2_max=most(2),
        p425_min=least(0.425),
        p425_max=most(0.425),
    )
    return graded.drop(*_REPORTED, *(f"at_{size}" for size in at)).with_columns(
        pl.when(pl.col("has_grading") & pl.col(f"{name}_pct").is_null())
        .then(pl.col(f"{name}_{end}"))
        .alias(f"{name}_{end}_pct")
        for name in ("gravel", "fines")
        for end in ("min", "max")
    )


def _check_tops(curves: Curves) -> pl.DataFrame:
    message = "Only {} % passes the largest sieve, {} mm, and is used so. Check for fractions, or zeros for blanks."
    return find(
        curves.heads.rename({"curve_origin": "origin"}),
        Check("nothing_under_75mm", _under_75 == 0, pl.lit("Nothing passes 75 mm, so there is no soil to classify.")),
        Check(
            "curve_as_fractions",
            (pl.col("top_mm") >= 2) & (pl.col("top_pct") <= 1) & _under_75.ne_missing(0),
            say(message, "top_pct", "top_mm"),
            "passing_pct",
            size=pl.col("top_mm"),
        ),
    )


def read_fractions(
    samples: pl.DataFrame, measured: Curves, from_fractions: Curves | None, fractions: pl.DataFrame
) -> Checked:
    """The result fractions, and the ranges of those that decide a class. With no curve, a range is 0 to 100."""
    ranges = _ranges(samples, measured).with_columns(is_measured=least(2).is_not_null())
    if from_fractions:
        ranges = _filled_out(ranges, _ranges(samples, from_fractions))
    ranges = ranges.with_columns(
        pl.col("^least_.*$").fill_null(0),
        pl.col("^most_.*$").fill_null(100),
        *blank(dict.fromkeys(("lone_sand", *(_REPORTED if fractions.is_empty() else ())), pl.Float64)),
        has_grading=least(2).is_not_null(),
    )
    if not fractions.is_empty():
        ranges = _with_reported(ranges, fractions)
    if filled(samples, D_VALUES):
        ranges = _bounded_by_d_values(ranges, samples)
    if filled(samples, OVERSIZE):
        ranges = _with_oversize_beside(ranges, samples)
    return _fractions(ranges), _check_tops(measured)
