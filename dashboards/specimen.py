"""The charts of one sample: its grading curve, its liquid limit trials and its place on the plasticity chart."""

from math import ceil
from typing import Any

import altair as alt
import polars as pl

from .chart_context import Chart, haloed, inline
from .gradings import COARSEST, FINEST, passing_axis, size_axis, size_bands
from .limits import framed, guide_layers
from .palette import INK
from .survey import plasticity_guides

Sample = dict[str, Any]

_CURVE = "#1f4e79"
_READING = "#b3372f"
_HALF = {"width": 300, "height": 220}


def _read_off(readings: pl.DataFrame, x: alt.X, y: alt.Y, **label_style: Any) -> list[alt.Chart]:
    """Dashed lines from both axes to each reading, and its `label`."""
    base = alt.Chart(inline(readings)).encode(x=x, y=y)
    dashed = base.mark_rule(color=_READING, strokeDash=[4, 3])
    return [
        dashed.encode(x2=alt.value(0)),
        dashed.encode(y2=alt.value("height")),
        base.mark_point(color=_READING, filled=True, shape="diamond", size=70, opacity=1),
        *haloed(base.encode(text=alt.Text("label:N")), color=_READING, fontWeight="bold", **label_style),
    ]


def grading_curve(sample: Sample, curve: pl.DataFrame) -> Chart | None:
    """D-values belong to the part under 75 mm, so each is marked at that share of it."""
    curve = (
        curve.filter(pl.col("size_mm").is_between(FINEST, COARSEST))
        .select("size_mm", "passing_pct", "is_used")
        .drop_nulls()
    )
    if curve.is_empty():
        return None
    soil = 1 - (sample["oversize_pct"] or 0) / 100
    sizes = {share: size for share in (10, 30, 60) if (size := sample[f"d{share}_mm"] or 0) >= FINEST}
    readings = pl.DataFrame(
        [
            {"size_mm": size, "passing_pct": share * soil, "label": f"D{share} = {size:.3g} mm"}
            for share, size in sizes.items()
        ]
    )
    points = alt.Chart(inline(curve)).encode(x=size_axis(), y=passing_axis())
    hollow_if_unused = alt.FillValue("white", condition={"test": "datum.is_used", "value": _CURVE})
    side = (
        {"align": "right", "dx": -8, "dy": -8}
        if max(sizes.values(), default=0) > 5
        else {"align": "left", "dx": 9, "dy": 7}
    )
    return alt.layer(
        *size_bands(),
        points.transform_filter("datum.is_used").mark_line(color=_CURVE),
        points.mark_point(color=_CURVE, opacity=1).encode(fill=hollow_if_unused),
        *(_read_off(readings, size_axis(), passing_axis(), **side) if sizes else []),
        width=680,
        height=220,
        title="Grading curve",
    )


def flow_curve(sample: Sample, trials: pl.DataFrame, is_cone_linear: bool) -> Chart | None:
    """The cup trials, or else the cone trials, with the line that gave the liquid limit."""
    is_cup = not trials.filter(kind="cup").drop_nulls(["blows", "water"]).is_empty()
    kind, column, title, target = (
        ("cup", "blows", "Blows (number)", 25) if is_cup else ("cone", "penetration_mm", "Penetration (mm)", 20)
    )
    used = trials.filter(pl.col(column) > 0, kind=kind).select(pl.col(column).alias("at"), "water").drop_nulls()
    if used.is_empty():
        return None
    is_log = is_cup or not is_cone_linear
    ends = [min(10, *used["at"]), max(2 * target, *used["at"])]
    scale = alt.Scale(type="log" if is_log else "linear", domain=ends, nice=False, zero=False)
    ticks = [tick for tick in (1, 5, 10, 15, 20, 25, 30, 40, 50, 70, 100) if ends[0] <= tick <= ends[1]]
    x = alt.X("at:Q", title=title, scale=scale, axis=alt.Axis(values=ticks, format="d"))
    y = alt.Y("water:Q", title="Water content (%)", scale=alt.Scale(zero=False, padding=20), axis=alt.Axis(tickCount=6))
    points = alt.Chart(inline(used)).encode(x=x, y=y)
    layers = [points.mark_point(color=_CURVE, filled=True, size=45, opacity=1)]
    if (limit := sample["liquid_limit_fitted"]) is not None:
        if used["at"].n_unique() > 1:
            line = points.transform_regression("at", "water", method="log" if is_log else "linear")
            layers.append(line.mark_line(color=_CURVE))
        reading = pl.DataFrame({"at": target, "water": limit, "label": f"LL = {limit:.1f} %"})
        layers += _read_off(reading, x, y, align="left", dx=9, dy=-8 if is_cup else 10)
    return alt.layer(*layers).properties(**_HALF, title="Flow curve" if is_cup else "Cone penetration")


def plasticity_point(sample: Sample) -> Chart | None:
    ll, pi = sample["liquid_limit"], sample["plasticity_index"]
    if not ll or pi is None:
        return None
    ll_end, pi_end = max(100, 10 * ceil(ll / 9)), max(60, 10 * ceil(pi / 9))
    point = alt.Chart(inline(pl.DataFrame({"ll": ll, "pi": pi})))
    layers = [
        *guide_layers(plasticity_guides(ll_end, pi_end), "is1498", font_size=8),
        point.mark_point(color=_READING, stroke=INK, strokeWidth=1, filled=True, size=80, opacity=1),
    ]
    title = f"Plasticity chart: LL {ll:.4g}, {f'PI {pi:.4g}' if pi else 'non-plastic'}"
    return framed(layers, ll_end, pi_end).properties(**_HALF, title=title)
