"""Puts measured points in order, and deals with repeated, faulty and rising ones."""

import polars as pl

from .checks import Check, Checked, find, gather, say, shown
from .numbers import exact

# In order of precedence, where one size has a value from two of them.
METHOD = pl.Enum(["reported", "sieve", "hydrometer", "fractions"])
POINT_SCHEMA = pl.Schema(
    {
        "sample": pl.UInt32(),
        "origin": pl.Int64(),
        "size_mm": pl.Float64(),
        "passing_pct": pl.Float64(),
        "method": METHOD,
    }
)
SAME_SIEVE = {0.074: 0.075, 0.42: 0.425, 4.76: 4.75}
TOP_SIZE_MM = 75
FINES_MM, FRENCH_FINES_MM = 0.075, 0.08
FINE_END_MM = 0.063
RISE_ALLOWED = 2

_size, _passing = pl.col("size_mm"), pl.col("passing_pct")
_follows = (pl.col("sample") == pl.col("sample").shift(1)).fill_null(False)


def position(sample: pl.Expr, size: pl.Expr) -> pl.Expr:
    """One integer that orders points by sample, then from coarse to fine, to the nanometre."""
    return sample.cast(pl.Int64) * 2**32 - (size * 1e6 + 0.5).cast(pl.Int64)


def _are_clean(points: pl.DataFrame) -> bool:
    """True if, as in most files, the points are in order, with no faulty value, no size twice and no rise."""
    sample, size, passing = points["sample"], points["size_mm"], points["passing_pct"]
    goes_on = (sample[1:] == sample[:-1]) & (size[1:] < size[:-1]) & (passing[1:] <= passing[:-1])
    return ((sample[1:] > sample[:-1]) | goes_on).all() and not passing.is_nan().any()


def clean_points(points: pl.DataFrame) -> Checked:
    """The points in order, one per size, with capped values and four more columns.

    `is_used` is false where an error keeps a point out. `precedes_fault` marks a point whose finer neighbour was
    faulty, so that nothing is interpolated below it. `is_fine_end_faulty` marks the points of a sample that rises
    below 0.063 mm. The slower work is done only on the samples that need it.
    """
    if points["size_mm"].is_in(list(SAME_SIEVE)).any():
        points = points.with_columns(_size.replace(SAME_SIEVE))
    points = points.with_columns(is_used=True, precedes_fault=False, is_fine_end_faulty=False)
    if _are_clean(points):
        return points, gather([])
    place = points.select(position(pl.col("sample"), _size)).to_series()
    if not place.is_sorted():
        points = points[place.arg_sort()]
    is_suspect = _passing.is_nan() | (_follows & ((_passing > _passing.shift(1)) | (_size == _size.shift(1))))
    suspects = points.select(pl.col("sample").filter(is_suspect).unique()).to_series()
    if suspects.is_empty():
        return points, gather([])
    is_affected = points["sample"].is_in(suspects.implode())
    single, repeats = _merge_repeats(points.filter(is_affected))
    mended, rises = _cap_rises(_mark_faults(single))
    merged = points.filter(~is_affected).merge_sorted(mended.select(points.columns), key="sample")
    return merged.rechunk(), gather([repeats, rises])


def _merge_repeats(points: pl.DataFrame) -> Checked:
    """Merges the points that a sample has at one size.

    A reported value wins over one from masses. Two of one kind give their mean, if they are close.
    """
    by_size = ("sample", "size_mm")
    is_best = pl.col("method").to_physical() == pl.col("method").to_physical().min()
    # A sieve and a hydrometer that meet at one size are two reports, and neither outranks the other.
    is_best |= ~(pl.col("method") == "reported").any()
    merged = points.group_by(by_size, maintain_order=True).agg(
        pl.exclude("passing_pct", "origin").filter(is_best).first(),
        origin=pl.col("origin").filter(is_best).max(),
        low=_passing.filter(is_best).min(),
        high=_passing.filter(is_best).nan_max(),
        derived=_passing.filter(~is_best).mean(),
    )
    low, high, derived = pl.col("low"), pl.col("high"), pl.col("derived").fill_nan(None)
    conflicts = exact(high - low).fill_nan(None) > RISE_ALLOWED
    findings = find(
        merged,
        Check(
            "conflicting_points",
            conflicts,
            say("Both {} % and {} % are given as passing {} mm. Keep one.", low, high, _size),
            "passing_pct",
            size=_size,
        ),
        Check(
            "reported_differs",
            exact((high.fill_nan(None) - derived).abs()) > 1,
            say(
                "{} % is reported to pass {} mm, but the masses give {}. The reported value is used.",
                high,
                _size,
                derived,
            ),
            "passing_pct",
            shown(high),
            _size,
        ),
    )
    passing = pl.when(conflicts).then(float("nan")).otherwise(exact((low + high) / 2))
    return merged.with_columns(passing_pct=passing), findings


def _mark_faults(points: pl.DataFrame) -> pl.DataFrame:
    """Drops the faulty points. If the one that would give the oversize is faulty, the curve cannot be rebased.

    Where most of the reported points are faulty, as in a curve in g/kg, the unit of the others is in doubt too.
    """
    faults = _passing.filter(pl.col("method") == "reported").is_nan()
    is_in_doubt = (faults.sum() > 1) & (faults.mean() > 0.5)
    is_oversize = _size >= TOP_SIZE_MM
    base_is_faulty = _passing.filter(is_oversize).last().is_nan() & ~(_passing.filter(~is_oversize) == 100).any()
    return points.with_columns(
        precedes_fault=_passing.is_nan().shift(-1, fill_value=False).over("sample"),
        is_used=~(base_is_faulty | is_in_doubt).over("sample").fill_null(False),
    ).filter(_passing.is_not_nan())


def _cap_rises(points: pl.DataFrame) -> Checked:
    """Caps each point at the least percent above it.

    A rise of over `RISE_ALLOWED` makes the curve, or its fine end, unusable.
    """
    rise, least_above = pl.col("rise"), pl.col("least_above")
    is_steep = rise > RISE_ALLOWED
    marked = (
        points.with_columns(least_above=_passing.cum_min().over("sample"))
        .with_columns(rise=exact(_passing - least_above))
        .with_columns(
            is_broken=(is_steep & (_size >= FINE_END_MM)).any().over("sample"),
            steep_so_far=is_steep.cum_sum().over("sample"),
        )
    )
    is_broken, steep_so_far = pl.col("is_broken"), pl.col("steep_so_far")
    is_first_steep = is_steep & (steep_so_far == 1)
    is_used = pl.col("is_used") & ~is_broken & (steep_so_far == 0)
    found = "{} % passes {} mm, but only {} % passes a coarser size. "

    def rises(code: str, where: pl.Expr, outcome: str) -> Check:
        message = say(found + outcome, _passing, _size, least_above)
        return Check(code, where, message, "passing_pct", shown(_passing), _size)

    findings = find(
        marked,
        rises("curve_rises", is_first_steep & is_broken, "The curve is not used. Check the values and their order."),
        rises("fine_end_rises", is_first_steep & ~is_broken, "Silt, clay and textures are withheld. Check the values."),
        rises("curve_rises_slightly", is_used & (rise > 0), "It is capped at that."),
    )
    capped = marked.with_columns(
        passing_pct=pl.when(is_used).then(least_above).otherwise(_passing),
        is_used=is_used,
        is_fine_end_faulty=is_steep.any().over("sample"),
    )
    return capped, findings


def with_fines_sieve(points: pl.DataFrame) -> Checked:
    """Moves a finest point of 0.080 mm to 0.075 mm, with a note. French and Spanish stacks end at that sieve."""
    if not (points["size_mm"] == FRENCH_FINES_MM).any():
        return points, gather([])
    is_finest = ~_follows.shift(-1, fill_value=False) & ~pl.col("precedes_fault")
    marked = points.with_columns(stands_in=(_size == FRENCH_FINES_MM) & is_finest)
    message = pl.lit("The finest sieve is 0.080 mm, and stands for 0.075 mm.")
    findings = find(marked, Check("reading_assumed", pl.col("stands_in"), message, "passing_pct", size=_size))
    moved = marked.with_columns(size_mm=pl.when("stands_in").then(FINES_MM).otherwise(_size))
    return moved.drop("stands_in"), findings


def find_hydrometer_steps(points: pl.DataFrame) -> pl.DataFrame:
    """A finding where the curve drops by over 20 % from the last sieve to the first hydrometer reading."""
    if not (points["method"] == "hydrometer").any():
        return gather([])
    method, above = pl.col("method"), pl.col("above")
    meets = _follows & (method == "hydrometer") & (method.shift(1) != "hydrometer") & pl.col("is_used")
    return find(
        points.with_columns(above=_passing.shift(1), meets=meets),
        Check(
            "hydrometer_step",
            pl.col("meets") & (exact(above - _passing) > 20),
            say(
                "The curve drops from {} % at the last sieve to {} % at {} mm. Check the scaling.",
                above,
                _passing,
                _size,
            ),
            "passing_pct",
            shown(_passing),
            _size,
        ),
    )
