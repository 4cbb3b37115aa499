"""Grading curves on a log axis, and the envelope of each class."""

import altair as alt
import polars as pl

from ..palette import INK, MUTED
from ..survey import UNCLASSIFIED
from .chart_context import WIDTH, Chart, ChartContext, inline, tooltips
from .guides import COARSEST, DECADES, FINEST, SIZE_BANDS

_BANDS = pl.DataFrame(
    [{"band": band, "size_mm": lower, "middle": (lower * upper) ** 0.5} for band, (lower, upper) in SIZE_BANDS.items()]
)


def _size_axis(field: str = "size_mm", ticks: list[float] = DECADES) -> alt.X:
    scale = alt.Scale(type="log", domain=[FINEST, COARSEST], nice=False)
    return alt.X(f"{field}:Q", title="Particle size (mm)", scale=scale, axis=alt.Axis(values=ticks, format="~g"))


def _passing_axis(field: str = "passing_pct", ticks: int = 5) -> alt.Y:
    return alt.Y(f"{field}:Q", title="Passing (%)", scale=alt.Scale(domain=[0, 100]), axis=alt.Axis(tickCount=ticks))


def _size_bands() -> list[alt.Chart]:
    borders = alt.Chart(inline(_BANDS.slice(1))).mark_rule(color=MUTED, strokeDash=[3, 3])
    middles = _BANDS.select("band", size_mm="middle")
    names = alt.Chart(inline(middles)).mark_text(baseline="bottom", dy=-6)
    return [
        borders.encode(x=_size_axis(), y=alt.value(-18), y2=alt.value("height")),
        names.encode(x=_size_axis(), y=alt.value(0), text=alt.Text("band:N")),
    ]


def _required(context: ChartContext) -> list[alt.Chart]:
    if not context.envelope:
        return []
    context.remarks.append("The black lines are the limits of the specification.")
    limits = pl.DataFrame(context.envelope, ["size_mm", "least", "most"], orient="row")
    ends = limits.unpivot(index="size_mm", variable_name="end", value_name="passing_pct")
    lines = alt.Chart(inline(ends)).encode(x=_size_axis(), y=_passing_axis(), detail=alt.Detail("end:N"))
    return [lines.mark_line(color="black", strokeWidth=1.8, clip=True), lines.mark_square(color="black", opacity=1)]


def grading(context: ChartContext) -> Chart | None:
    if not context.has_points("size_mm"):
        return None
    curves = (
        alt.Chart(context.points("size_mm", "passing_pct"), name="curves")
        .transform_joinaggregate(curves="count()")
        .transform_calculate(strength="clamp(6 / sqrt(datum.curves), 0.1, 0.9)")
        .transform_flatten(["size_mm", "passing_pct"])
        .mark_line(strokeWidth=1, clip=True, aria=False)
        .encode(
            x=_size_axis(),
            y=_passing_axis(),
            detail=alt.Detail("number:N"),
            color=context.shade_colour(),
            opacity=alt.Opacity("strength:Q", scale=None),
            tooltip=context.sample_tooltips(),
        )
    )
    return alt.layer(curves, *_required(context), *_size_bands(), width=WIDTH, height=400)


def envelopes(context: ChartContext) -> Chart | None:
    system = context.system
    if set(context.survey.drawn.drop_nulls("common_size_mm")[system]) <= {UNCLASSIFIED}:
        return None
    base = alt.Chart().encode(x=_size_axis("common_size_mm", [0.002, 0.075, 4.75, 75]))
    band = base.mark_area(opacity=0.7, aria=False).encode(y=_passing_axis("least", 2), y2=alt.Y2("most:Q"))
    middle = base.mark_line(strokeWidth=1.2, color=INK, aria=False).encode(y=_passing_axis("middle", 2))
    tooltip = tooltips(**{system: context.declared.title}, curves="Curves")
    passing = "common_passing_pct"
    return (
        alt.layer(
            band.encode(color=context.class_colour(has_legend=False), tooltip=tooltip),
            middle,
            data=context.points("common_size_mm", passing),
        )
        .properties(width=170, height=90)
        .facet(alt.Facet(f"{system}:N", title=None, sort={"field": "place", "op": "min"}), columns=4, spacing=24)
        .transform_filter(f"!({context.is_unclassified()})")
        .transform_joinaggregate(curves="count()", groupby=[system])
        .transform_flatten(["common_size_mm", passing])
        .transform_aggregate(
            least=f"min({passing})",
            middle=f"median({passing})",
            most=f"max({passing})",
            groupby=[system, "curves", "common_size_mm"],
        )
        .transform_calculate(place=context.place())
    )
