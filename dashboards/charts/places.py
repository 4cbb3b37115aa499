"""The plan of the locations. Both axes have the same scale, and it shows one coordinate system at a time."""

from math import cos, radians
from typing import Any, NamedTuple

import altair as alt
import polars as pl

from ..palette import MUTED
from ..survey import MOST_DRAWN, Survey
from .chart_context import Chart, ChartContext, Data, layered

_WIDTH, _HEIGHT = 540, 400
_DEGREES = "degrees"
# More locations than these in view are too crowded to name.
_MOST_NAMED = 120
# The size of a label, in pixels.
_NAME_WIDTH, _NAME_HEIGHT = 68, 12
# A location is an outlier if it is this many times further from the middle than nine in ten locations.
_OUTLIER_FACTOR = 20


class Viewport(NamedTuple):
    """The grid that a plan shows, with the encodings of its axes, and a remark on the locations that it leaves out."""

    grid: str
    x: dict[str, Any]
    y: dict[str, Any]
    remark: str


def _positions(survey: Survey) -> pl.DataFrame:
    in_degrees = pl.when(grid=_DEGREES)
    return (
        survey.drawn.drop_nulls("grid")
        .select(
            "project_choice",
            "grid",
            x=in_degrees.then("longitude").otherwise("easting_m"),
            y=in_degrees.then("latitude").otherwise("northing_m"),
        )
        .unique()
    )


def _best_grid(positions: pl.DataFrame) -> str:
    """The coordinate system to draw in: degrees if a tenth of the locations have them, or else the commonest."""
    if (positions["grid"] == _DEGREES).sum() >= positions.height / 10:
        return _DEGREES
    return str(positions["grid"].mode().min())


def _axis(field: str, title: str, middle: float, reach: float) -> dict[str, Any]:
    scale = {"domain": [middle - reach, middle + reach], "nice": False, "zero": False}
    return {"field": field, "type": "quantitative", "title": title, "scale": scale, "axis": {"tickCount": 4}}


def _viewport(positions: pl.DataFrame) -> Viewport:
    grid = _best_grid(positions)
    in_grid = positions.filter(grid=grid).select("x", "y")
    away = pl.max_horizontal((pl.col("x", "y") - pl.col("x", "y").median()).abs())
    usual = away.quantile(0.9, "lower")
    shown = in_grid.filter((away <= _OUTLIER_FACTOR * usual) | (usual == 0))
    (west, south), (east, north) = shown.min().row(0), shown.max().row(0)
    x, y = (west + east) / 2, (south + north) / 2
    # A degree of longitude is shorter than one of latitude. The least span frames a single location.
    x_unit, least_span = (max(cos(radians(y)), 0.05), 0.002) if grid == _DEGREES else (1, 100)
    y_reach = 0.55 * max(north - south, (east - west) * x_unit * _HEIGHT / _WIDTH, least_span)
    x_reach = y_reach * _WIDTH / _HEIGHT / x_unit
    others, outliers = positions.height - in_grid.height, in_grid.height - shown.height
    remarks = {
        f"Leaves out {others:,} in other grids: choose a project to see its own.": others,
        f"Outside this view, far from the rest: {outliers:,}.": outliers,
    }
    remark = " ".join(words for words, count in remarks.items() if count)
    if grid == _DEGREES:
        longitude = _axis("longitude", "Longitude (°)", x, x_reach)
        return Viewport(grid, longitude, _axis("latitude", "Latitude (°)", y, y_reach), remark)
    easting = _axis("easting_m", f"Easting (m), in {grid}", x, x_reach)
    return Viewport(grid, easting, _axis("northing_m", "Northing (m)", y, y_reach), remark)


def viewports(survey: Survey) -> dict[str, Viewport]:
    """The viewport of each project that has positions, and under the empty name that of all the samples."""
    positions = _positions(survey)
    by_project = {str(project): _viewport(own) for (project,), own in positions.group_by("project_choice")}
    return {"": _viewport(positions), **dict(sorted(by_project.items()))} if by_project else {}


def _names(points: Data) -> alt.Chart:
    """The layer of location names. Close locations share a label, as "BH1 +2", and overlapping labels are hidden."""
    # Labels are sorted by row and column, so only about one row of earlier labels can touch a label.
    earlier = range(1, _WIDTH // _NAME_WIDTH + 4)
    lags = [
        alt.WindowFieldDef(op="lag", field=at, param=n, **{"as": f"{at}{n}"}) for at in ("px", "py") for n in earlier
    ]
    touches = " || ".join(
        f"(isValid(datum.px{n}) && abs(datum.px - datum.px{n}) < {_NAME_WIDTH} "
        f"&& abs(datum.py - datum.py{n}) < {_NAME_HEIGHT})"
        for n in earlier
    )
    names: alt.Chart = (
        alt.Chart(points, name="names")
        .transform_calculate(
            px=f"scale('x', datum.grid == '{_DEGREES}' ? datum.longitude : datum.easting_m)",
            py=f"scale('y', datum.grid == '{_DEGREES}' ? datum.latitude : datum.northing_m)",
        )
        .transform_filter(f"datum.location_id && inrange(datum.px, [0, {_WIDTH}]) && inrange(datum.py, [0, {_HEIGHT}])")
        .transform_joinaggregate(locations="count()")
        .transform_filter(f"datum.locations <= {_MOST_NAMED}")
        .transform_calculate(column=f"floor(datum.px / {_NAME_WIDTH})", row=f"floor(datum.py / {_NAME_HEIGHT})")
        .transform_joinaggregate(together="count()", first="min(number)", groupby=["column", "row"])
        .transform_filter("datum.number == datum.first")
        .transform_window(lags, sort=[alt.SortField("row"), alt.SortField("column")])
        .transform_filter(f"!({touches})")
        .transform_calculate(name="datum.location_id + (datum.together > 1 ? ' +' + (datum.together - 1) : '')")
        .mark_text(align="left", dx=6, dy=-5, fontSize=10, color=MUTED, limit=_NAME_WIDTH - 2, clip=True)
        .encode(text=alt.Text("name:N"))
    )
    return names


def plan(context: ChartContext) -> Chart | None:
    positions = _positions(context.survey)
    if positions.is_empty():
        return None
    viewport, place = _viewport(positions), ["longitude", "latitude", "easting_m", "northing_m"]
    points = context.points("grid", also=tuple(place), is_thinned=False)
    if positions.height > MOST_DRAWN:
        context.remarks.append(f"Draws at most {MOST_DRAWN:,} locations, picked at random.")
    if viewport.remark and not context.is_live:
        context.remarks.append(viewport.remark)
    dots = context.dots(points, size=44, clip=True, here="Samples here")
    if context.is_live:
        dots = dots.add_params(alt.selection_interval(name="zoom", bind="scales"))
    one_for_each_place = (
        alt.Chart()
        .transform_filter("datum.grid == shown_grid")
        .transform_calculate(doubt=context.doubt())
        .transform_joinaggregate(here="count()", groupby=[*place])
        .transform_window(
            rank="row_number()", sort=[alt.SortField("doubt"), alt.SortField("depth_m")], groupby=[*place]
        )
        .transform_filter("datum.rank == 1")
        .transform_sample(MOST_DRAWN)
        .encode(x=alt.X(**viewport.x), y=alt.Y(**viewport.y))
    )
    shown_grid = alt.VariableParameter(name="shown_grid", value=viewport.grid)
    return layered([_names(points), dots], one_for_each_place, params=[shown_grid], width=_WIDTH, height=_HEIGHT)
