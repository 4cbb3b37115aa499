"""Borehole logs: classes, water content and limits down the depth, side by side."""

from typing import Any, NamedTuple

import altair as alt
import polars as pl

from ..schema.errors import UsageError
from .chart_context import Chart, ChartContext, Data, inline
from .palette import INK
from .survey import UNCLASSIFIED, Survey


class Arrangement(NamedTuple):
    """So many logs to a row, each so many pixels high."""

    columns: int = 6
    height: int = 360
    shares_depths: bool = True


_USUAL = Arrangement()
_WIDTH = 176
# In pixels: the strip of classes at the left of a log, and the height of a class's name.
_STRIP, _LINE = 72, 11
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


def _best_tested(rows: pl.DataFrame, shade: str) -> list[str]:
    """The locations with most samples that have a class or a fines symbol, and then with most samples."""
    tested = rows.group_by("borehole", maintain_order=True).agg(
        known=(pl.col(shade) != UNCLASSIFIED).sum(), all=pl.len()
    )
    return tested.sort("known", "all", descending=True, maintain_order=True)["borehole"].head(_USUAL.columns).to_list()


def _asked_for(rows: pl.DataFrame, locations: list[str]) -> list[str]:
    found = {name: rows.filter(location_id=name)["borehole"].unique(maintain_order=True) for name in locations}
    if lacking := [name for name, boreholes in found.items() if boreholes.is_empty()]:
        raise UsageError(f"There is no location {', '.join(map(repr, lacking))} that has samples with a depth.")
    return [borehole for boreholes in found.values() for borehole in boreholes]


def _symbol_columns(context: ChartContext) -> tuple[str, str]:
    """Those of a sample's own symbol, and of its fines'."""
    return context.declared.class_column, context.declared.fines_column or "uscs_fines_symbol"


def _columns(context: ChartContext) -> list[str]:
    place = ["number", "sample_id", "location_id", "borehole", "depth_m", "is_coarse"]
    return list(dict.fromkeys([*place, context.system, context.shade, *_symbol_columns(context), *_VALUES]))


def _names(context: ChartContext, base: alt.Chart, height: int) -> alt.Chart:
    """The log is ruled in lines of text, each with one name at most. A name close to another is set on its line."""
    own, fines = _symbol_columns(context)
    share_of_fines = "isValid(datum.fines_pct) ? 'fines ' + round(datum.fines_pct) : ''"
    what_is_known = f"datum.{fines} && !datum.is_coarse ? '(' + datum.{fines} + ')' : {share_of_fines}"
    is_crowded = "abs(datum.line - datum.above) == 1 || abs(datum.line - datum.below) == 1"
    names: alt.Chart = (
        base.transform_calculate(
            name=f"{context.is_unclassified()} ? ({what_is_known}) : datum.{own}",
            doubt=context.doubt(),
            line_m=f"datum.foot / {height // _LINE}",
            line="1 + round(datum.depth_m / datum.line_m)",
        )
        .transform_filter("datum.name")
        .transform_window(rank="row_number()", sort=[alt.SortField("doubt")], groupby=["borehole", "line"])
        .transform_filter("datum.rank == 1")
        .transform_window(above="lag(line)", below="lead(line)", sort=[alt.SortField("line")], groupby=["borehole"])
        .transform_calculate(depth_m=f"{is_crowded} ? (datum.line - 1) * datum.line_m : datum.depth_m")
        .mark_text(align="left", fontSize=10)
        .encode(x=alt.value(17), text=alt.Text("name:N"), tooltip=alt.value(None))
    )
    return names


def _class_strip(context: ChartContext, base: alt.Chart, height: int) -> list[alt.Chart]:
    marks = base.mark_point(filled=True, size=60, strokeWidth=1.3, opacity=1, cursor="pointer")
    marks, order = marks.transform_calculate(doubt=context.doubt()), alt.Order("doubt:Q", sort="descending")
    return [
        marks.encode(x=alt.value(9), order=order, **context.symbols()).properties(name="classes"),
        _names(context, base, height),
    ]


def _water_and_limits(base: alt.Chart) -> list[alt.Chart]:
    title: dict[str, Any] = {"titleFontSize": 10, "titlePadding": 2, "titleAnchor": "end"}
    axis = alt.Axis(orient="top", tickCount=3, labelFlush=False, labelFontSize=10, **title)
    x = alt.X("shown:Q", title="Water content (%)", scale=alt.Scale(range=[_STRIP, _WIDTH], zero=True), axis=axis)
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


def _side_by_side(context: ChartContext, data: Data, arrangement: Arrangement) -> alt.FacetChart:
    columns, height, shares_depths = arrangement
    scale = alt.Scale(reverse=True, zero=True, nice=False)
    y = alt.Y("depth_m:Q", title="Depth (m)", scale=scale, axis=alt.Axis(tickCount=8))
    base = alt.Chart().encode(y=y, tooltip=context.sample_tooltips(**_VALUES))
    foot = alt.Chart().mark_point(opacity=0, aria=False).encode(y=alt.Y("foot:Q"), x=alt.value(0))
    layers = [*_water_and_limits(base), *_class_strip(context, base, height), foot]
    depths = (
        alt.Chart()
        .transform_joinaggregate(deepest="max(depth_m)", groupby=[] if shares_depths else ["borehole"])
        .transform_calculate(foot="max(1, 1.04 * datum.deepest)")
    )
    header = alt.Header(labelLimit=_WIDTH)
    return alt.FacetChart(
        data=data,
        transform=depths.transform,
        facet=alt.Facet("borehole:N", title=None, header=header, sort={"field": "place", "op": "min"}),
        spec=alt.LayerChart(layer=layers, width=_WIDTH, height=height, view=alt.ViewBackground(stroke="#c5ccd3")),
        columns=columns,
        spacing={"row": 28, "column": 18},
        resolve={"scale": {"y": "shared" if shares_depths else "independent"}, "axis": {"x": "independent"}},
    )


def of_boreholes(context: ChartContext, boreholes: list[str], arrangement: Arrangement) -> alt.FacetChart:
    places = pl.DataFrame({"borehole": boreholes}).with_row_index("place")
    rows = logged(context.survey).select(_columns(context)).join(places, on="borehole", maintain_order="left")
    return _side_by_side(context, inline(rows), arrangement)


def logs(context: ChartContext) -> Chart | None:
    rows = logged(context.survey)
    asked_for = _asked_for(rows, context.locations) if context.locations else None
    if rows.is_empty():
        return None
    if not context.survey.lists_all:
        context.remarks.append("Of so many samples, only some are here. For whole logs, choose fewer with --where.")
    if context.is_live:
        return _side_by_side(context, context.feed(logs=_columns(context)), _USUAL)
    return of_boreholes(context, asked_for or _best_tested(rows, context.shade), _USUAL)
