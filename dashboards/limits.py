"""The charts of the Atterberg limits: plasticity and activity."""

import altair as alt
import polars as pl

from .chart_context import WIDTH, Chart, ChartContext, count_tip, haloed, inline
from .palette import INK, MUTED

_HEIGHT = 400
_PI_TITLE = "Plasticity index, PI (%)"


def _from_zero(end: float) -> alt.Scale:
    return alt.Scale(domain=[0, end], nice=False)


def _density(context: ChartContext, cell: float) -> alt.Chart:
    shade = alt.Scale(type="log", range=["#eef0f3", "#7d8893"], interpolate="rgb")
    legend = alt.Legend(
        title=f"Samples in a {cell:g} × {cell:g} cell", orient="bottom", format="~s", titleOrient="left"
    )
    cells: alt.Chart = (
        alt.Chart(context.counts("ll", "pi"), name="cells")
        .transform_calculate(ll2=f"datum.ll + {cell}", pi2=f"datum.pi + {cell}")
        .mark_rect(aria=False, clip=True)
        .encode(
            x2=alt.X2("ll2:Q"),
            y2=alt.Y2("pi2:Q"),
            fill=alt.Fill("samples:Q", scale=shade, legend=legend),
            tooltip=[count_tip()],
        )
    )
    return cells


def guide_layers(guides: pl.DataFrame, system: str, font_size: int = 12) -> list[alt.Chart]:
    guides, kind = guides.filter(system=system), pl.col("kind")
    lines = (
        alt.Chart(inline(guides.filter(kind != "zone")))
        .mark_rule(color=INK)
        .encode(
            x2=alt.X2("ll2:Q"),
            y2=alt.Y2("pi2:Q"),
            strokeDash=alt.StrokeDashValue([1, 0], condition={"test": "datum.kind == 'dashed'", "value": [6, 4]}),
            strokeWidth=alt.StrokeWidthValue(1.1, condition={"test": "datum.kind == 'hatch'", "value": 0.6}),
        )
    )
    names = guides.filter(kind != "zone").drop_nulls("label").select("label", "align", ll="ll2", pi="pi2")
    zones = guides.filter(kind == "zone").select("label", "ll", "pi")
    return [
        lines,
        *haloed(
            alt.Chart(inline(names)).encode(text=alt.Text("label:N")),
            align=alt.ExprRef("datum.align"),
            baseline="bottom",
            dy=-3,
            fontSize=font_size - 1,
        ),
        *haloed(alt.Chart(inline(zones)).encode(text=alt.Text("label:N")), fontWeight="bold", fontSize=font_size),
    ]


def framed(layers: list[alt.Chart], ll_end: float, pi_end: float) -> alt.LayerChart:
    """The axes of the plasticity chart, for layers whose rows have `ll` and `pi`."""
    return alt.LayerChart(layer=layers).encode(
        x=alt.X("ll:Q", title="Liquid limit, LL (%)", scale=_from_zero(ll_end), axis=alt.Axis(tickCount=10)),
        y=alt.Y("pi:Q", title=_PI_TITLE, scale=_from_zero(pi_end), axis=alt.Axis(tickCount=7)),
    )


def plasticity(context: ChartContext) -> Chart | None:
    survey = context.survey
    if not context.values("limits") - {"unknown"}:
        return None
    dots = context.dots(
        context.points("ll", "liquid_limit", "plasticity_index"), liquid_limit="LL (%)", plasticity_index="PI (%)"
    )
    dots = dots.transform_calculate(
        ll=f"min(datum.liquid_limit, {survey.ll_end})", pi=f"min(datum.plasticity_index, {survey.pi_end})"
    )
    if context.is_live:
        dots = dots.add_params(alt.selection_interval(name="brush", encodings=["x", "y"], zoom=False))
    density = [_density(context, survey.cell)] if survey.cell else []
    layers = [*density, dots, *guide_layers(survey.plasticity_guides, context.system)]
    return framed(layers, survey.ll_end, survey.pi_end).properties(width=WIDTH, height=_HEIGHT)


def activity(context: ChartContext) -> Chart | None:
    needed = ("activity", "clay_pct", "plasticity_index")
    if not context.has_points(*needed):
        return None
    pi_end, classes = context.survey.pi_end, context.survey.activity_guides

    def ray(slope: pl.Expr, reach: float) -> dict[str, pl.Expr]:
        clay = reach * pl.min_horizontal(100, pi_end / slope)
        return {"clay_pct": clay, "pi": clay * slope}

    slope = pl.col("slope")
    rays = classes.slice(1, 1).unpivot(["low", "high"], value_name="slope").with_columns(**ray(slope, 1))
    lines = alt.Chart(inline(rays.with_columns(label=pl.format("A = {}", slope))))
    zones = classes.select("label", **ray((pl.col("low") + pl.col("high")) / 2, 0.9))
    dots = context.dots(context.points(*needed), clay_pct="Clay (%)", plasticity_index="PI (%)", activity="Activity")
    return alt.layer(
        dots.transform_calculate(pi=f"min(datum.plasticity_index, {pi_end})"),
        lines.mark_rule(color=INK).encode(x2=alt.X2Datum(0), y2=alt.Y2Datum(0)),
        lines.mark_text(align="right", baseline="bottom", dy=-3, color=MUTED).encode(text=alt.Text("label:N")),
        *haloed(alt.Chart(inline(zones)).encode(text=alt.Text("label:N")), fontWeight="bold", fontSize=12),
        width=WIDTH,
        height=_HEIGHT,
    ).encode(
        x=alt.X("clay_pct:Q", title="Clay, under 0.002 mm (%)", scale=_from_zero(100), axis=alt.Axis(tickCount=10)),
        y=alt.Y("pi:Q", title=_PI_TITLE, scale=_from_zero(pi_end), axis=alt.Axis(tickCount=7)),
    )
