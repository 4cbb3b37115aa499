"""The USDA texture triangle."""

from functools import cache
from math import sqrt
from typing import Any

import altair as alt
import polars as pl

from ..palette import INK, MUTED
from .chart_context import Chart, ChartContext, inline, layered, outlined_text
from .guides import TEXTURES

_SIDE = 470
_RISE = sqrt(3) / 2
_STEPS = pl.DataFrame({"step": range(10, 101, 10)})


def _on_triangle(rows: pl.DataFrame) -> alt.Chart:
    """A chart of rows placed on the triangle by `sand` and `clay`. Clay is at the apex, and sand at the left corner."""
    return alt.Chart(inline(rows.with_columns(across=100 - pl.col("sand") - pl.col("clay") / 2, up="clay")))


@cache
def _sides() -> list[alt.Chart]:
    step = pl.col("step")
    ticks: list[tuple[pl.DataFrame, dict[str, Any]]] = [
        (_STEPS.with_columns(sand=100 - step, clay=step), {"align": "right", "dx": -6}),
        (_STEPS.with_columns(sand=0, clay=100 - step), {"align": "left", "dx": 6}),
        (_STEPS.with_columns(sand=step, clay=0), {"baseline": "top", "dy": 6}),
    ]
    titles: list[tuple[str, int, int, dict[str, Any]]] = [
        ("Clay, under 0.002 mm (%)", 50, 50, {"angle": 300, "dy": -36}),
        ("Silt, 0.002 to 0.05 mm (%)", 0, 50, {"angle": 60, "dy": -36}),
        ("Sand, 0.05 to 2 mm (%)", 50, 0, {"dy": 32}),
    ]
    return [
        *(_on_triangle(rows).mark_text(color=MUTED, **style).encode(text=alt.Text("step:Q")) for rows, style in ticks),
        *(
            _on_triangle(pl.DataFrame({"sand": sand, "clay": clay})).mark_text(text=title, fontSize=12, **style)
            for title, sand, clay, style in titles
        ),
    ]


@cache
def _zones() -> list[alt.Chart]:
    corners = pl.DataFrame(
        {"label": label, "sand": sand, "clay": clay} for label, zone in TEXTURES.items() for sand, clay in zone
    )
    closed = pl.concat([corners, corners.unique("label", keep="first", maintain_order=True)]).with_row_index("place")
    borders = _on_triangle(closed).mark_line(color=INK, strokeWidth=0.8, aria=False)
    names = corners.group_by("label", maintain_order=True).mean()
    names = names.with_columns(pl.col("label").str.replace(" (\\w+)$", "\n$1"))
    return [
        borders.encode(detail=alt.Detail("label:N"), order=alt.Order("place:Q")),
        *outlined_text(
            _on_triangle(names).encode(text=alt.Text("label:N")),
            fontSize=10,
            fontWeight="bold",
            lineBreak="\n",
            lineHeight=10,
        ),
    ]


def texture(context: ChartContext) -> Chart | None:
    needed = ("usda_sand_pct", "usda_clay_pct")
    if not context.has_points(*needed):
        return None
    dots = context.dots(
        context.points(*needed, also=("usda_texture",)),
        usda_texture="USDA",
        usda_sand_pct="Sand (%)",
        usda_clay_pct="Clay (%)",
    ).transform_calculate(across="100 - datum.usda_sand_pct - datum.usda_clay_pct / 2", up="datum.usda_clay_pct")
    # The foot of the y scale is room for the sand axis, which a legend would otherwise cover.
    axes = alt.Chart().encode(
        x=alt.X("across:Q", scale=alt.Scale(domain=[0, 100]), axis=None),
        y=alt.Y("up:Q", scale=alt.Scale(domain=[-10, 100], nice=False), axis=None),
    )
    return layered([dots, *_zones(), *_sides()], axes, width=_SIDE, height=1.1 * _SIDE * _RISE)
