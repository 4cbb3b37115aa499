"""The classes along a road or a line of boreholes, by depth or by level."""

from dataclasses import replace

import altair as alt
import polars as pl

from ...schema.units import FACTORS
from ...schema.vocabulary import cell_texts
from ..palette import MUTED
from ..survey import Survey
from .chart_context import Chart, ChartContext, layered

_WIDTH, _HEIGHT = 640, 240
_METRES_PER_DEGREE = 111_195
# In pixels: the width of a layer's bar, and how far a side of the road stands from its chainage.
_BAR, _SIDE = 7, 4


def has_chainages(survey: Survey) -> bool:
    return not survey.drawn.drop_nulls(["chainage_m", "depth_m"]).is_empty()


def _along_a_line(survey: Survey, locations: list[str] | None) -> Survey:
    """The survey with chainages measured from location to location, in the given order or along their longer extent."""
    in_degrees = pl.when(grid="degrees")
    east = in_degrees.then(pl.col("longitude") * pl.col("latitude").mean().radians().cos() * _METRES_PER_DEGREE)
    north = in_degrees.then(pl.col("latitude") * _METRES_PER_DEGREE)
    places = survey.rows.drop_nulls(["grid", "borehole"]).unique("borehole", keep="first", maintain_order=True)
    places = places.filter(pl.col("grid") == pl.col("grid").mode().min())
    places = places.select("borehole", "location_id", x=east.otherwise("easting_m"), y=north.otherwise("northing_m"))
    x, y = pl.col("x"), pl.col("y")
    order = pl.when(x.max() - x.min() >= y.max() - y.min()).then(x).otherwise(y)
    if locations:
        order = pl.col("location_id").replace_strict({name: n for n, name in enumerate(locations)}, default=None)
    steps = (x.diff() ** 2 + y.diff() ** 2).sqrt().fill_null(0)
    along = places.sort(order).select("borehole", chainage_m=steps.cum_sum().round(1))
    return replace(survey, rows=survey.rows.drop("chainage_m").join(along, on="borehole", maintain_order="left"))


def _x_axis(context: ChartContext, is_road: bool) -> alt.X:
    unit = context.survey.depth_unit
    step, digits = (100, 2) if unit == "ft" else (1000, 3)
    station = f"floor(abs(datum.value) / {step}) + '+' + format(abs(datum.value) % {step}, '0{digits}d')"
    axis = alt.Axis(tickCount=8, labelExpr=f"(datum.value < 0 ? '-' : '') + {station}" if is_road else "datum.label")
    title = "Chainage" if is_road else f"Distance along the line ({unit})"
    return alt.X("along:Q", title=title, scale=alt.Scale(zero=False, nice=False, padding=14), axis=axis)


def _section(context: ChartContext, is_by_level: bool) -> Chart | None:
    is_road = has_chainages(context.survey)
    if not is_road and not context.is_live:
        context = replace(context, survey=_along_a_line(context.survey, context.locations))
    needed, unit = ("chainage_m", "depth_m", *["ground_level_m"] * is_by_level), context.survey.depth_unit
    if not context.has_points(*needed):
        return None
    points = context.points(*needed, also=("base_depth_m", "road_side", "shown_chainage"))
    height = "datum.ground_level_m - datum.{}" if is_by_level else "datum.{}"
    side = "lower(datum.road_side || '')"
    shift = f"(indexof({cell_texts('right')}, {side}) >= 0) - (indexof({cell_texts('left')}, {side}) >= 0)"
    offset, has_base = alt.ExprRef(f"{_SIDE} * ({shift})"), "isValid(datum.base_depth_m)"
    titles = {"shown_chainage": "Chainage", "road_side": "Side"}
    bars = (
        alt.Chart(points, name="layers")
        .transform_filter(has_base)
        .mark_bar(width=_BAR, xOffset=offset, stroke="white", strokeWidth=0.5, cursor="pointer", aria=False, clip=True)
        .encode(
            y2=alt.Y2("foot:Q"),
            color=context.shade_colour(),
            opacity=alt.OpacityValue(1, condition={"test": context.is_unclassified(), "value": 0.35}),
            tooltip=context.sample_tooltips(**titles),
        )
    )
    dots = context.dots(points, size=50, clip=True, **titles).transform_filter(f"!{has_base}")
    dots.mark.xOffset = offset
    ground = alt.Chart(points).mark_line(color=MUTED, strokeWidth=1, clip=True).encode(y=alt.Y("ground_level_m:Q"))
    if context.is_live:
        bars = bars.add_params(
            alt.selection_interval(name="zoom", bind="scales", encodings=["x"], zoom="wheel![event.shiftKey]")
        )
    scale = alt.Scale(zero=False) if is_by_level else alt.Scale(reverse=True, zero=True)
    shared = (
        alt.Chart()
        .transform_calculate(
            along=f"datum.chainage_m / {FACTORS['m'][unit]}",
            head=height.format("depth_m"),
            foot=height.format("base_depth_m"),
        )
        .encode(
            x=_x_axis(context, is_road),
            y=alt.Y("head:Q", title=f"Level ({unit})" if is_by_level else context.depth_title, scale=scale),
        )
    )
    if context.is_live:
        context.remarks.append("Shift and the wheel zoom in.")
    return layered([*[ground] * is_by_level, bars, dots], shared, width=_WIDTH, height=_HEIGHT)


def by_depth(context: ChartContext) -> Chart | None:
    return _section(context, is_by_level=False)


def by_level(context: ChartContext) -> Chart | None:
    return _section(context, is_by_level=True)
