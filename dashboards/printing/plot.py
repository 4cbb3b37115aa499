"""A small chart written straight as SVG. Vega takes a fifth of a second for one, and a report has thousands."""

from collections.abc import Sequence
from html import escape
from math import log10
from typing import NamedTuple

from ..charts.guides import Point
from ..palette import FAINT, INK, MUTED

# Around the plotted area, in pixels.
_LEFT, _RIGHT, _TOP, _FOOT = 34, 10, 28, 29


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    ticks: Sequence[float]
    is_log: bool = False

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        if self.is_log:
            return log10(value / self.low) / log10(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


class Plot:
    """An SVG chart to draw on. Points are in the units of the axes, and `dx` and `dy` are in pixels."""

    def __init__(self, title: str, x: Axis, y: Axis, width: int, height: int) -> None:
        self.x, self.y, self._width, self._height = x, y, width, height
        self._parts = [f'<text y="10" class="title">{escape(title)}</text>']
        self._draw_axes()

    def _pixels(self, point: Point) -> Point:
        across = _LEFT + self.x.share(point[0]) * (self._width - _LEFT - _RIGHT)
        down = self._height - _FOOT - self.y.share(point[1]) * (self._height - _TOP - _FOOT)
        return round(across, 1), round(down, 1)

    def _draw_axes(self) -> None:
        x, y = self.x, self.y
        grid = [[(tick, y.low), (tick, y.high)] for tick in x.ticks]
        self.lines(*grid, *([(x.low, tick), (x.high, tick)] for tick in y.ticks), colour=FAINT)
        self.lines([(x.low, y.high), (x.low, y.low), (x.high, y.low)], colour=MUTED)
        for tick in x.ticks:
            self.text((tick, y.low), f"{tick:g}", dy=12)
        for tick in y.ticks:
            self.text((x.low, tick), f"{tick:g}", "end", dx=-4, dy=3)
        across, down = (_LEFT + self._width - _RIGHT) // 2, (_TOP + self._height - _FOOT) // 2
        self._parts.append(f'<text x="{across}" y="{self._height - 4}" class="middle">{escape(x.title)}</text>')
        self._parts.append(f'<text transform="translate(8 {down}) rotate(-90)" class="middle">{escape(y.title)}</text>')

    def lines(self, *paths: Sequence[Point], colour: str = INK, width: float = 0.8, is_dashed: bool = False) -> None:
        steps = "".join("M" + "L".join("{:g} {:g}".format(*self._pixels(point)) for point in path) for path in paths)
        dashes = ' stroke-dasharray="4 3"' if is_dashed else ""
        self._parts.append(f'<path d="{steps}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>')

    def dot(self, point: Point, colour: str, radius: float = 2, is_hollow: bool = False) -> None:
        across, down = self._pixels(point)
        fill = "white" if is_hollow else colour
        self._parts.append(f'<circle cx="{across:g}" cy="{down:g}" r="{radius}" fill="{fill}" stroke="{colour}"/>')

    def text(self, point: Point, words: str, style: str = "middle", dx: float = 0, dy: float = 0) -> None:
        """Draws text. `style` names classes of sheet.css: `start`, `middle` or `end`, and also `zone` or `reading`."""
        across, down = self._pixels(point)
        self._parts.append(f'<text x="{across + dx:g}" y="{down + dy:g}" class="{style}">{escape(words)}</text>')

    def svg(self) -> str:
        size = f'viewBox="0 0 {self._width} {self._height}" width="{self._width}"'
        return f'<svg class="plot" role="img" {size}>{"".join(self._parts)}</svg>'
