"""A plan of the locations, to one scale in both directions."""

from math import cos, radians
from typing import NamedTuple

import altair as alt
import polars as pl

from .chart_context import Chart, ChartContext

_WIDTH, _HEIGHT = 540, 400


class _Grid(NamedTuple):
    """`least_span` frames a single location."""

    x: str
    y: str
    x_title: str
    y_title: str
    least_span: float


_DEGREES = _Grid("longitude", "latitude", "Longitude (°)", "Latitude (°)", 0.002)
_METRES = _Grid("easting_m", "northing_m", "Easting (m)", "Northing (m)", 100)


def _domains(places: pl.DataFrame, grid: _Grid) -> tuple[list[float], list[float]]:
    (west, south), (east, north) = places.min().row(0), places.max().row(0)
    x, y = (west + east) / 2, (south + north) / 2
    shrinking = max(cos(radians(y)), 0.05) if grid is _DEGREES else 1
    half_height = 0.55 * max(north - south, (east - west) * shrinking * _HEIGHT / _WIDTH, grid.least_span)
    half_width = half_height * _WIDTH / _HEIGHT / shrinking
    return [x - half_width, x + half_width], [y - half_height, y + half_height]


def plan(context: ChartContext) -> Chart | None:
    placed = {grid: context.survey.points.select(grid.x, grid.y).drop_nulls() for grid in (_DEGREES, _METRES)}
    grid = max(placed, key=lambda grid: placed[grid].height)
    if placed[grid].is_empty():
        return None
    x_scale, y_scale = (alt.Scale(domain=ends, nice=False, zero=False) for ends in _domains(placed[grid], grid))
    return (
        context.dots(context.points(grid.x, grid.y), size=50, here="Samples here")
        .transform_joinaggregate(here="count()", groupby=[grid.x, grid.y])
        .transform_window(rank="row_number()", sort=[alt.SortField("depth_m")], groupby=[grid.x, grid.y])
        .transform_filter("datum.rank == 1")
        .encode(
            x=alt.X(f"{grid.x}:Q", title=grid.x_title, scale=x_scale, axis=alt.Axis(tickCount=5)),
            y=alt.Y(f"{grid.y}:Q", title=grid.y_title, scale=y_scale, axis=alt.Axis(tickCount=5)),
        )
        .properties(width=_WIDTH, height=_HEIGHT)
    )
