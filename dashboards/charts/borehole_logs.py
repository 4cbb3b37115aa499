"""Borehole logs: strata, levels, classes, water content and limits down the depth, side by side."""

from typing import Any, NamedTuple

import altair as alt
import polars as pl

from ...schema.errors import UsageError
from ..palette import INK, MUTED
from ..survey import UNCLASSIFIED, Survey
from .chart_context import Chart, ChartContext, Data, inline, tooltips


class Arrangement(NamedTuple):
    """The width of a row of logs and the least height of one, in pixels, and whether they share a depth scale."""

    width: int = 1200
    height: int = 360
    shares_depths: bool = True


_USUAL = Arrangement()
# In pixels: the strata at the left of a log, then its classes, then its values; and the height of a line of text.
_STRATA, _STRIP, _VALUES_WIDTH, _LINE = 88, 90, 88, 11
_GAP, _WIDEST = 18, 560
_MOST_LINES = 6
_WRAPPED = r"\S.{0,17}(?:\s|$)|\S{18}"
# A wetter soil, such as peat, is drawn at the edge with its figure, so that the others can still be read.
_WETTEST = 150
_VALUES = {
    "water_content_pct": "Water content (%)",
    "liquid_limit": "LL (%)",
    "plastic_limit": "PL (%)",
    "fines_pct": "Fines (%)",
}


def logged(survey: Survey) -> pl.DataFrame:
    """The samples that a log can show."""
    return survey.rows.drop_nulls(["borehole", "depth_m"])


def _best_tested(rows: pl.DataFrame, shade: str, count: int) -> list[str]:
    """The locations with most samples that have a class or a fines symbol, and then with most samples."""
    tested = rows.group_by("borehole", maintain_order=True).agg(
        known=(pl.col(shade) != UNCLASSIFIED).sum(), all=pl.len()
    )
    return tested.sort("known", "all", descending=True, maintain_order=True)["borehole"].head(count).to_list()


def _asked_for(rows: pl.DataFrame, locations: list[str]) -> list[str]:
    found = {name: rows.filter(location_id=name)["borehole"].unique(maintain_order=True) for name in locations}
    if lacking := [name for name, boreholes in found.items() if boreholes.is_empty()]:
        raise UsageError(f"There is no location {', '.join(map(repr, lacking))} that has samples with a depth.")
    return [borehole for boreholes in found.values() for borehole in boreholes]


def _columns(context: ChartContext) -> list[str]:
    place = ["number", "sample_id", "shown_name", "location_id", "borehole", "depth_m", "ground_level_m"]
    return [*place, context.system, context.shade, context.shown, *_VALUES]


def strata(survey: Survey) -> pl.DataFrame:
    """The strata as rows of a log, each with its words cut into `lines`."""
    lines = pl.col("stratum").str.extract_all(_WRAPPED).list.head(_MOST_LINES).list.join("\n")
    return survey.strata.select("borehole", "base_m", "stratum", depth_m="top_m", lines=lines.fill_null(""))


def _strata_width(survey: Survey) -> int:
    return _STRATA if survey.strata.height else 0


def logs_in_a_row(survey: Survey, arrangement: Arrangement) -> int:
    return arrangement.width // (_strata_width(survey) + _STRIP + _VALUES_WIDTH + _GAP)


def _names(context: ChartContext, base: alt.Chart) -> list[alt.Chart]:
    """The layers that label each sample's class, at its depth or just below the label above, with a leader line."""
    share_of_fines = "isValid(datum.fines_pct) ? 'fines ' + round(datum.fines_pct) : ''"
    down: list[Any] = [alt.SortField("depth_m"), alt.SortField("number")]
    placed = (
        base.transform_calculate(name=f"datum.{context.shown} || ({share_of_fines})")
        .transform_filter("datum.name")
        .transform_window(twin="row_number()", groupby=["borehole", "depth_m", "name"])
        .transform_filter("datum.twin == 1")
        .transform_window(line="row_number()", sort=down, groupby=["borehole"])
        .transform_joinaggregate(lines="count()", groupby=["borehole"])
        .transform_calculate(start="datum.depth_m - datum.line * datum.line_m")
        .transform_window(lowest="max(start)", sort=down, groupby=["borehole"])
        .transform_calculate(
            named_at="min(datum.lowest, datum.foot - (datum.lines + 0.5) * datum.line_m) + datum.line * datum.line_m"
        )
        .encode(tooltip=alt.value(None))
    )
    left = _strata_width(context.survey)
    leaders = placed.mark_rule(color=MUTED, strokeWidth=0.5, aria=False)
    names = placed.mark_text(align="left", fontSize=10, limit=_STRIP - 28)
    return [
        leaders.encode(x=alt.value(left + 13), x2=alt.value(left + 26), y2=alt.Y2("named_at:Q")),
        names.encode(x=alt.value(left + 28), y=alt.Y("named_at:Q"), text=alt.Text("name:N")),
    ]


def _class_strip(context: ChartContext, base: alt.Chart) -> list[alt.Chart]:
    marks = base.mark_point(filled=True, size=60, strokeWidth=1.3, opacity=1, cursor="pointer")
    marks, order = marks.transform_calculate(doubt=context.doubt()), alt.Order("doubt:Q", sort="descending")
    marks = marks.encode(x=alt.value(_strata_width(context.survey) + 9), order=order, **context.symbols())
    return [marks.properties(name="classes"), *_names(context, base)]


def _strata_column(y: alt.Y) -> list[alt.Chart]:
    """The layers that draw each stratum, with as much of its description as fits and the level of its base."""
    room = "floor((datum.base_m - datum.depth_m) / datum.line_m - 0.2)"
    base = (
        alt.Chart()
        .transform_filter("!isValid(datum.number)")
        .transform_calculate(
            level=f"isValid(datum.ground) && {room} > 1 ? format(datum.ground - datum.base_m, '.2f') : ''",
            words=f"slice(split(datum.lines, '\\n'), 0, max({room} - (datum.level ? 1 : 0), 0))",
        )
        .encode(y=y, tooltip=tooltips(stratum="Stratum", depth_m="Top", base_m="Base"))
    )
    boxes = base.mark_rect(fill="#f5f1e8", stroke="#b8ad98", strokeWidth=0.7)
    small: dict[str, Any] = {"fontSize": 9, "aria": False}
    words = base.mark_text(align="left", baseline="top", dy=2, lineHeight=_LINE, limit=_STRATA - 5, **small)
    levels = base.mark_text(align="right", baseline="bottom", dy=-1, color=MUTED, **small)
    return [
        boxes.encode(x=alt.value(0), x2=alt.value(_STRATA), y2=alt.Y2("base_m:Q")).properties(name="strata"),
        words.encode(x=alt.value(3), text=alt.Text("words:N")),
        levels.encode(x=alt.value(_STRATA - 3), y=alt.Y("base_m:Q"), text=alt.Text("level:N")),
    ]


def _water_and_limits(base: alt.Chart, left: int) -> list[alt.Chart]:
    title: dict[str, Any] = {"titleFontSize": 10, "titlePadding": 2, "titleAnchor": "end"}
    axis = alt.Axis(orient="top", tickCount=3, labelFlush=False, labelFontSize=10, **title)
    scale = alt.Scale(range=[left + _STRIP, alt.ExprRef("log_width")], zero=True)
    x = alt.X("shown:Q", title="Water content (%)", scale=scale, axis=axis)
    # A liquid limit with no plastic limit is a short stub. A PL of 0 stands for none.
    limits = base.transform_filter("isValid(datum.liquid_limit)").transform_calculate(
        shown=f"min(datum.liquid_limit, {_WETTEST})", start="min(datum.plastic_limit || datum.shown, datum.shown - 1)"
    )
    bars = limits.mark_rule(color="#8fb4d6", strokeWidth=6, cursor="pointer").encode(x=x, x2=alt.X2("start:Q"))
    water = base.transform_filter("isValid(datum.water_content_pct)").transform_calculate(
        shown=f"min(datum.water_content_pct, {_WETTEST})",
        figure=f"datum.water_content_pct > {_WETTEST} ? round(datum.water_content_pct) : ''",
    )
    dots = water.mark_circle(color=INK, size=20, opacity=1, cursor="pointer").encode(x=x)
    figures = water.mark_text(align="right", dx=-5, fontSize=9, aria=False).encode(x=x, text=alt.Text("figure:N"))
    return [bars.properties(name="limits"), dots.properties(name="water"), figures]


def _side_by_side(
    context: ChartContext, data: Data, width: int, height: int, arrangement: Arrangement
) -> alt.FacetChart:
    """The chart, with a facet for each borehole. The page's script resets `log_width` and `log_height` to fit."""
    left, unit, shares_depths = _strata_width(context.survey), context.survey.depth_unit, arrangement.shares_depths
    scale = alt.Scale(reverse=True, zero=True, nice=False)
    y = alt.Y("depth_m:Q", title=context.depth_title, scale=scale, axis=alt.Axis(tickCount=8))
    base = alt.Chart().transform_filter("isValid(datum.number)").encode(y=y, tooltip=context.sample_tooltips(**_VALUES))
    foot = alt.Chart().mark_point(opacity=0, aria=False).encode(y=alt.Y("foot:Q"), x=alt.value(0))
    layers = [*(_strata_column(y) if left else ()), *_water_and_limits(base, left), *_class_strip(context, base), foot]
    level = f"isValid(datum.ground) ? ', ground ' + format(datum.ground, '.2f') + ' {unit}' : ''"
    depths = (
        alt.Chart()
        .transform_calculate(end="max(datum.depth_m, datum.base_m || 0)")
        .transform_joinaggregate(deepest="max(end)", groupby=[] if shares_depths else ["borehole"])
        .transform_joinaggregate(ground="max(ground_level_m)", groupby=["borehole"])
        .transform_calculate(
            foot="max(1, 1.04 * datum.deepest)",
            line_m=f"datum.foot * {_LINE} / log_height",
            heading=f"datum.borehole + ({level})",
        )
    )
    header = alt.Header(labelLimit=alt.ExprRef("log_width"))
    return alt.FacetChart(
        data=data,
        params=[
            alt.VariableParameter(name=f"log_{name}", value=size)
            for name, size in (("width", width), ("height", height))
        ],
        transform=depths.transform,
        facet=alt.Facet("heading:N", title=None, header=header, sort={"field": "place", "op": "min"}),
        spec=alt.LayerChart(layer=layers, width=width, height=height, view=alt.ViewBackground(stroke="#c5ccd3")),
        columns=logs_in_a_row(context.survey, arrangement),
        spacing={"row": 28, "column": _GAP},
        resolve={"scale": {"y": "shared" if shares_depths else "independent"}, "axis": {"x": "independent"}},
    )


def of_boreholes(context: ChartContext, boreholes: list[str], arrangement: Arrangement) -> alt.FacetChart:
    """The logs of these boreholes. They share the width of a row, and are as high as their labels need."""
    places, survey = pl.DataFrame({"borehole": boreholes}).with_row_index("place"), context.survey
    samples = logged(survey).select(_columns(context)).join(places, on="borehole", maintain_order="left")
    rows = pl.concat([samples, strata(survey).join(places, on="borehole", maintain_order="left")], how="diagonal")
    width = min(arrangement.width // min(len(boreholes), logs_in_a_row(survey, arrangement)) - _GAP, _WIDEST)
    most_names = max(samples.drop_nulls(context.shown)["borehole"].unique_counts(), default=0)
    return _side_by_side(context, inline(rows), width, max(arrangement.height, (_LINE + 3) * most_names), arrangement)


def logs(context: ChartContext) -> Chart | None:
    rows = logged(context.survey)
    asked_for = _asked_for(rows, context.locations) if context.locations else None
    if rows.is_empty():
        return None
    if not context.survey.lists_all:
        context.remarks.append("Of so many samples, only some are here. For whole logs, choose fewer with --where.")
    if context.is_live:
        width = _strata_width(context.survey) + _STRIP + _VALUES_WIDTH
        return _side_by_side(context, context.feed(logs=_columns(context)), width, _USUAL.height, _USUAL)
    boreholes = asked_for or _best_tested(rows, context.shade, logs_in_a_row(context.survey, _USUAL))
    return of_boreholes(context, boreholes, _USUAL)
