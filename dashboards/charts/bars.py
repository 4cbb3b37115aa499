"""Bar charts: the classes overall, by a chosen column and by depth, and what unclassified samples lack."""

from typing import Any

import altair as alt

from ...schema.results import SYSTEMS
from ..palette import INK, MUTED, NO_CLASS
from .chart_context import WIDTH, Chart, ChartContext, count_tooltip, dimmed, tooltips

_GROUPS_HEIGHT = 390
_BAR = 26


def count_axis() -> alt.X:
    return alt.X(
        "samples:Q",
        title="Samples",
        axis=alt.Axis(
            tickCount=4,
            labelExpr="datum.value % 1 ? '' : datum.label",
            labelSeparation=10,
            labelFlush=False,
            format=",d",
        ),
    )


def groups(context: ChartContext) -> Chart | None:
    if not context.classes:
        return None
    system = context.system
    base = alt.Chart(context.counts(system, classified=True)).encode(
        x=count_axis(),
        y=alt.Y(
            f"{system}:N",
            title=None,
            scale=alt.Scale(domain=context.classes),
            axis=alt.Axis(ticks=False, labelPadding=5),
        ),
        opacity=dimmed(system),
        tooltip=[*tooltips(**{system: SYSTEMS[system]}), count_tooltip()],
    )
    bars = base.mark_bar(cursor="pointer").encode(color=context.class_colour(has_legend=False)).properties(name="bars")
    numbers = base.mark_text(align="left", dx=4, cursor="pointer").encode(text=alt.Text("samples:Q", format=","))
    return alt.layer(bars, numbers, width=WIDTH, height=min(_GROUPS_HEIGHT, 32 * len(context.classes)))


def incomplete(context: ChartContext) -> Chart | None:
    """A bar for each `gap`, such as "Limits only: needs a grading", with the two halves of that text above it."""
    gaps = context.totals("gap", classified=False).sort("samples", descending=True, maintain_order=True)["gap"]
    if gaps.is_empty() or context.declared.triangles:
        return None
    base = (
        alt.Chart(context.counts("gap", context.system, classified=False))
        .transform_calculate(has="split(datum.gap, ': ')[0]", needs="split(datum.gap, ': ')[1]")
        .encode(y=alt.Y("gap:N", scale=alt.Scale(domain=gaps.to_list()), axis=None), opacity=dimmed("gap"))
    )
    bars = base.mark_bar(color=NO_CLASS.colour, cursor="pointer", height=12, yOffset=14).encode(x=count_axis())
    words = base.encode(x=alt.value(0))
    text: dict[str, Any] = {"align": "left", "cursor": "pointer"}
    return alt.LayerChart(
        layer=[
            bars.properties(name="bars"),
            base.mark_text(dx=4, dy=14, **text).encode(x=count_axis(), text=alt.Text("samples:Q", format=",")),
            words.mark_text(dy=-13, fontSize=12, fontWeight="bold", **text).encode(text=alt.Text("has:N")),
            words.mark_text(dy=0, color=MUTED, **text).encode(text=alt.Text("needs:N")),
        ],
        width=WIDTH,
        height=max(46 * gaps.len(), min(_GROUPS_HEIGHT - 20, 64 * gaps.len())),
    )


def _shares(context: ChartContext, dimension: str, rows: list[str], title: str | None, tip: str) -> Chart:
    """A bar for each row, cut into the shares of its classes, with its number of samples beside it."""
    system = context.system
    y = alt.Y(
        f"{dimension}:N",
        title=title,
        scale=alt.Scale(domain=rows),
        axis=alt.Axis(ticks=False, labelPadding=5, labelLimit=150),
    )
    share_tooltip = alt.Tooltip("share:Q", title="Share", format=".1%")
    base = (
        alt.Chart(context.counts(dimension, system, classified=True))
        # Vega's stack fails on a value such as "constructor", so it groups by the value with a prefix.
        .transform_calculate(place=context.place(), row=f"'=' + datum.{dimension}")
        .transform_stack(["start", "end"], "samples", ["row"], offset="normalize", sort=[alt.SortField("place")])
        .transform_calculate(share="datum.end - datum.start", middle="(datum.start + datum.end) / 2")
        .encode(
            y=y,
            opacity=dimmed(dimension),
            tooltip=[*tooltips(**{dimension: tip, system: SYSTEMS[system]}), count_tooltip(), share_tooltip],
        )
    )
    axis = alt.Axis(tickCount=5, labelExpr="round(100 * datum.value)")
    bars = base.mark_bar(cursor="pointer", stroke="white", strokeWidth=0.5).encode(
        x=alt.X("start:Q", title="Share of classified samples (%)", scale=alt.Scale(domain=[0, 1]), axis=axis),
        x2=alt.X2("end:Q"),
        color=context.class_colour(),
    )
    ink = alt.ExprRef(f"luminance(scale('color', datum.{system})) < 0.3 ? 'white' : '{INK}'")
    if_it_fits = alt.ExprRef(f"datum.share * width > 8 + 6.5 * length(datum.{system}) ? 1 : 0")
    symbols = base.mark_text(fontSize=10, cursor="pointer", color=ink, fillOpacity=if_it_fits).encode(
        x=alt.X("middle:Q"), text=alt.Text(f"{system}:N")
    )
    totals = (
        alt.Chart(context.counts(dimension, classified=True))
        .transform_calculate(total="'n = ' + format(datum.samples, ',')")
        .mark_text(align="left", dx=6, color=MUTED)
        .encode(x=alt.value("width"), y=y, text=alt.Text("total:N"))
    )
    return alt.layer(
        bars.properties(name="bars"),
        symbols,
        totals,
        width=WIDTH,
        height=max(_BAR * len(rows), min(46 * len(rows), 280)),
    )


def split(context: ChartContext) -> Chart | None:
    if context.survey.by is None or not context.classes:
        return None
    present = context.values("split", classified=True)
    listed = [value for value in dict.fromkeys(context.survey.splits) if value in present]
    return _shares(context, "split", listed + sorted(present - set(listed)), None, "Value")


def depth(context: ChartContext) -> Chart | None:
    bands = sorted(context.values("depth", classified=True), key=lambda band: float(band.split()[0]))
    return _shares(context, "depth", bands, "Depth (m)", "Depth (m)") if bands else None
