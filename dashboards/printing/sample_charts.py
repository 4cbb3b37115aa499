"""The charts of one sample: its grading curve, its liquid limit trials and its place on the plasticity chart."""

from collections.abc import Sequence
from math import ceil, floor, log10, sqrt
from statistics import linear_regression
from typing import Any

import polars as pl

from ..charts.guides import COARSEST, DECADES, FINEST, SIZE_BANDS, Point, plasticity_lines, plasticity_zones
from ..labels import shown
from ..palette import MUTED
from .plot import Axis, Plot

Sample = dict[str, Any]
# The size, the least and the most passing of each sieve of a specification.
Envelope = Sequence[tuple[float, float, float]]

_CURVE = "#1f4e79"
_READING = "#b3372f"
_HEIGHT = 215


def _even_axis(title: str, low: float, high: float) -> Axis:
    """A linear axis that covers both values and ends on round numbers, in about six steps."""
    power = 10.0 ** floor(log10((high - low) / 6))
    step = next(factor * power for factor in (1, 2, 5, 10) if 6 * factor * power >= high - low)
    ticks = [step * count for count in range(floor(low / step), ceil(high / step) + 1)]
    return Axis(title, ticks[0], ticks[-1], ticks)


def _read_off(plot: Plot, point: Point, label: str, is_label_above: bool) -> None:
    """Dashed lines from both axes to a reading. Its label stands on the side that has room."""
    plot.lines([(plot.x.low, point[1]), point, (point[0], plot.y.low)], colour=_READING, is_dashed=True)
    plot.dot(point, _READING, 2.5)
    side, dx = ("end", -5) if plot.x.share(point[0]) > 0.7 else ("start", 5)
    plot.text(point, label, f"reading {side}", dx, -4 if is_label_above or side == "end" else 10)


def grading_curve(sample: Sample, curve: pl.DataFrame, envelope: Envelope, width: int) -> str:
    """The grading curve as SVG, with unused points hollow. Empty if the sample has no curve.

    D-values are those of the part under 75 mm, so each is marked at its share of that part.
    """
    points = sorted(
        (size, min(max(passing, 0), 100), is_used)
        for size, passing, is_used in curve.select("size_mm", "passing_pct", "is_used").drop_nulls().iter_rows()
        if FINEST <= size <= COARSEST
    )
    # Reported fractions alone make no curve.
    if len(points) < 2 or (curve["method"] != "fractions").sum() < 2:
        return ""
    sizes = Axis("Particle size (mm)", FINEST, COARSEST, DECADES, is_log=True)
    plot = Plot("Grading curve", sizes, _even_axis("Passing (%)", 0, 100), width, _HEIGHT)
    for band, (lower, upper) in SIZE_BANDS.items():
        plot.lines([(upper, 0), (upper, 100)], colour=MUTED, width=0.5, is_dashed=True)
        plot.text((sqrt(lower * upper), 100), band, dy=-5)
    required = [((size, low), (size, high)) for size, low, high in envelope if FINEST <= size <= COARSEST]
    for limits in zip(*required, strict=True):
        plot.lines(limits, colour="black", width=0.7)
        for limit in limits:
            plot.dot(limit, "black", 1)
    if used := [(size, passing) for size, passing, is_used in points if is_used]:
        plot.lines(used, colour=_CURVE, width=1.4)
    for size, passing, is_used in points:
        plot.dot((size, passing), _CURVE, 1.7, is_hollow=not is_used)
    soil = 1 - (sample["oversize_pct"] or 0) / 100
    for share in (10, 30, 60):
        if FINEST <= (size := sample[f"d{share}_mm"] or 0) <= COARSEST:
            _read_off(plot, (size, share * soil), f"D{share} = {shown('d10_mm', size)} mm", is_label_above=False)
    return plot.svg()


def _trend(trials: list[Point], axis: Axis) -> list[Point]:
    """The ends of the straight line that fits the trials best, as the axis draws them."""
    slope, intercept = linear_regression([axis.share(at) for at, _ in trials], [water for _, water in trials])
    return [(at, intercept + slope * axis.share(at)) for at in (min(trials)[0], max(trials)[0])]


def flow_curve(sample: Sample, trials: pl.DataFrame, is_cone_linear: bool, width: int) -> str:
    """The cup trials, or else the cone trials, as SVG, with the line that gave the liquid limit.

    Empty with no trials.
    """
    rows = trials.select("kind", "blows", "penetration_mm", "water").rows()
    cup = [(blows, water) for kind, blows, _, water in rows if kind == "cup" and blows and water is not None]
    cone = [(depth, water) for kind, _, depth, water in rows if kind == "cone" and depth and water is not None]
    if not (points := cup or cone):
        return ""
    reference = next(iter(trials["cone_reference_mm"].drop_nulls()), 20)
    title, measure, target = ("Flow curve", "Blows", 25) if cup else ("Cone penetration", "Penetration (mm)", reference)
    low, high = min(10, target / 2, min(points)[0]), max(2 * target, max(points)[0])
    ticks = [tick for tick in (1, 5, 10, 15, 20, 25, 30, 40, 50, 100) if low <= tick <= high]
    x = Axis(measure, low, high, ticks, is_log=bool(cup) or not is_cone_linear)
    limit = sample["liquid_limit_fitted"]
    line = _trend(points, x) if limit is not None and min(points)[0] < max(points)[0] else []
    waters = [water for _, water in points + line] + ([] if limit is None else [limit])
    plot = Plot(title, x, _even_axis("Water content (%)", min(waters) - 1, max(waters) + 1), width, _HEIGHT)
    for point in points:
        plot.dot(point, _CURVE)
    if line:
        plot.lines(line, colour=_CURVE, width=1.4)
    if limit is not None:
        label = f"LL = {shown('liquid_limit_fitted', limit)} %"
        _read_off(plot, (target, limit), label, is_label_above=bool(cup))
    return plot.svg()


def plasticity_point(sample: Sample, system: str, width: int) -> str:
    ll, pi = sample["liquid_limit"], sample["plasticity_index"]
    if not ll or pi is None:
        return ""
    x = _even_axis("Liquid limit (%)", 0, max(100, 1.05 * ll))
    y = _even_axis("Plasticity index (%)", 0, max(60, 0.6 * ll, 1.05 * pi))
    index = f"PI {shown('plasticity_index', pi)}" if pi else "non-plastic"
    plot = Plot(f"Plasticity chart: LL {shown('liquid_limit', ll)}, {index}", x, y, width, _HEIGHT)
    for line in plasticity_lines(system, x.high, y.high):
        end = (line.ll2, line.pi2)
        plot.lines(
            [(line.ll, line.pi), end], width=0.4 if line.kind == "hatch" else 0.8, is_dashed=line.kind == "dashed"
        )
        if line.label and line.label.endswith("-line"):
            plot.text(end, line.label, "end", dy=-4)
    for label, place in plasticity_zones(system, x.high).items():
        # There is room only for the inorganic symbol, and none beside the hatched zone.
        if "ML-" not in label and "-ML" not in label:
            plot.text(place, label.partition(",")[0], "zone middle", dy=3)
    plot.dot((ll, pi), _READING, 3.2)
    return plot.svg()
