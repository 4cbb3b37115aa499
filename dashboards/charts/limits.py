"""The charts of the Atterberg limits: plasticity and activity."""

import altair as alt
import polars as pl

from ..palette import INK, MUTED
from .chart_context import WIDTH, Chart, ChartContext, count_tooltip, inline, layered, outlined_text
from .guides import ACTIVITIES, plasticity_lines, plasticity_zones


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
            tooltip=[count_tooltip()],
        )
    )
    return cells


def _guides(system: str, ll_end: float, pi_end: float) -> list[alt.Chart]:
    lines = pl.DataFrame([line._asdict() for line in plasticity_lines(system, ll_end, pi_end)], strict=False)
    rules = (
        alt.Chart(inline(lines))
        .mark_rule(color=INK)
        .encode(
            x2=alt.X2("ll2:Q"),
            y2=alt.Y2("pi2:Q"),
            strokeDash=alt.StrokeDashValue([1, 0], condition={"test": "datum.kind == 'dashed'", "value": [6, 4]}),
            strokeWidth=alt.StrokeWidthValue(1.1, condition={"test": "datum.kind == 'hatch'", "value": 0.6}),
        )
    )
    names = lines.drop_nulls("label").select("label", "align", ll="ll2", pi="pi2")
    zones = [{"label": label, "ll": ll, "pi": pi} for label, (ll, pi) in plasticity_zones(system, ll_end).items()]
    label = alt.Text("label:N")
    return [
        rules,
        *outlined_text(
            alt.Chart(inline(names)).encode(text=label), align=alt.ExprRef("datum.align"), baseline="bottom", dy=-3
        ),
        *outlined_text(alt.Chart(inline(pl.DataFrame(zones))).encode(text=label), fontWeight="bold", fontSize=12),
    ]


def _against_pi(layers: list[alt.Chart], x: str, x_title: str, x_end: float, pi_end: float) -> alt.LayerChart:
    """The layers on axes of PI against the column `x`. Their rows must have `pi` and that column."""
    axes = alt.Chart().encode(
        x=alt.X(f"{x}:Q", title=x_title, scale=_from_zero(x_end), axis=alt.Axis(tickCount=10)),
        y=alt.Y("pi:Q", title="Plasticity index, PI (%)", scale=_from_zero(pi_end), axis=alt.Axis(tickCount=7)),
    )
    return layered(layers, axes, width=WIDTH, height=400)


def plasticity(context: ChartContext) -> Chart | None:
    survey = context.survey
    if not context.values("limits") - {"unknown"}:
        return None
    fines_symbol = context.declared.fines_column or "uscs_fines_symbol"
    titles = {fines_symbol: "Fines", "liquid_limit": "LL (%)", "plasticity_index": "PI (%)"}
    dots = context.dots(context.points("ll", also=tuple(titles)), size=None, clip=False, **titles)
    dots = dots.transform_calculate(
        ll=f"min(datum.liquid_limit, {survey.ll_end})", pi=f"min(datum.plasticity_index, {survey.pi_end})"
    )
    if context.is_live:
        dots = dots.add_params(alt.selection_interval(name="brush", encodings=["x", "y"], zoom=False))
    density = []
    if survey.cell:
        density.append(_density(context, survey.cell))
        context.remarks.append("The grey cells count them all.")
    layers = [*density, dots, *_guides(context.system, survey.ll_end, survey.pi_end)]
    return _against_pi(layers, "ll", "Liquid limit, LL (%)", survey.ll_end, survey.pi_end)


def activity(context: ChartContext) -> Chart | None:
    needed = ("activity", "clay_pct", "plasticity_index")
    if not context.has_points(*needed):
        return None
    pi_end = context.survey.pi_end
    classes = pl.DataFrame([{"label": label, "low": low, "high": high} for label, (low, high) in ACTIVITIES.items()])

    def ray(slope: pl.Expr, reach: float) -> dict[str, pl.Expr]:
        clay = reach * pl.min_horizontal(100, pi_end / slope)
        return {"clay_pct": clay, "pi": clay * slope}

    slope = pl.col("slope")
    rays = classes.filter(label="normal").unpivot(["low", "high"], value_name="slope").with_columns(**ray(slope, 1))
    lines = alt.Chart(inline(rays.with_columns(label=pl.format("A = {}", slope))))
    zones = classes.select("label", **ray((pl.col("low") + pl.col("high")) / 2, 0.9))
    dots = context.dots(context.points(*needed), clay_pct="Clay (%)", plasticity_index="PI (%)", activity="Activity")
    layers = [
        dots.transform_calculate(pi=f"min(datum.plasticity_index, {pi_end})"),
        lines.mark_rule(color=INK).encode(x2=alt.X2Datum(0), y2=alt.Y2Datum(0)),
        lines.mark_text(align="right", baseline="bottom", dy=-3, color=MUTED).encode(text=alt.Text("label:N")),
        *outlined_text(alt.Chart(inline(zones)).encode(text=alt.Text("label:N")), fontWeight="bold", fontSize=12),
    ]
    return _against_pi(layers, "clay_pct", "Clay, under 0.002 mm (%)", 100, pi_end)
