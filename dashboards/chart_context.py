"""What a chart is drawn with: a survey's data, the system that colours it, and the encodings that charts share."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import altair as alt
import polars as pl

from ..schema.errors import UsageError
from ..schema.results import SYSTEMS
from .palette import FAINT, INK, MUTED, Swatch, swatches
from .survey import Survey

Chart = alt.Chart | alt.LayerChart | alt.FacetChart
Data = alt.InlineData | alt.NamedData

COLOURING = {system: SYSTEMS[system] for system in ("is1498", "uscs", "aashto")}
WIDTH = 600
_FONT = "Helvetica, Arial, Liberation Sans, sans-serif"
_TEXT = {"labelColor": MUTED, "labelFontSize": 11, "titleColor": INK, "titleFontSize": 12, "titleFontWeight": "normal"}
THEME: dict[str, Any] = {
    "font": _FONT,
    "view": {"stroke": None},
    "axis": {**_TEXT, "gridColor": FAINT, "domainColor": "#9aa5af", "tickColor": "#9aa5af", "titlePadding": 8},
    "legend": _TEXT,
    "header": {"labelColor": INK, "labelFontSize": 12, "labelFontWeight": "bold", "labelPadding": 4},
    "text": {"color": INK, "fontSize": 11},
    "title": {"color": INK, "anchor": "start", "fontSize": 14, "subtitleColor": MUTED, "offset": 12},
}


def inline(rows: pl.DataFrame) -> alt.InlineData:
    """Rows as one JSON text, which altair neither limits to 5,000 nor validates one by one."""
    return alt.InlineData(values=rows.write_json().replace("<", "\\u003c"), format={"type": "json"})


def dimmed(*picks: str) -> alt.OpacityValue:
    """Fades the marks that a click left out. The page adds what was `picked` to each row."""
    differs = " || ".join(f"datum.picked.{name} !== datum.{name}" for name in picks)
    return alt.OpacityValue(1, condition={"test": f"datum.picked && ({differs})", "value": 0.3})


def haloed(labels: alt.Chart, **style: Any) -> list[alt.Chart]:
    """Text on a white outline, so that it can be read over points."""
    halo = labels.mark_text(stroke="white", strokeWidth=3.5, strokeJoin="round", aria=False, **style)
    return [halo, labels.mark_text(**style)]


def tips(**titles: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(field=name, type="nominal", title=title) for name, title in titles.items()]


def count_tip() -> alt.Tooltip:
    return alt.Tooltip("samples:Q", title="Samples", format=",")


@dataclass
class ChartContext:
    """On the page (`is_live`) a chart only names its data, and `feeds` tells the page's script how to fill it."""

    survey: Survey
    system: str
    is_live: bool = False
    feeds: dict[str, dict[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.system not in COLOURING:
            raise UsageError(f"There is no system {self.system!r} to colour by. Choose {', '.join(COLOURING)}.")

    def _feed(self, **recipe: Any) -> alt.NamedData:
        name = next((name for name, known in self.feeds.items() if known == recipe), f"feed{len(self.feeds)}")
        self.feeds[name] = recipe
        return alt.NamedData(name=name)

    def counts(self, *dimensions: str) -> Data:
        """The number of `samples` for each set of values of the dimensions, where none is null."""
        if self.is_live:
            return self._feed(counts=dimensions)
        known = self.survey.cube.drop_nulls(dimensions)
        return inline(known.group_by(dimensions).agg(pl.col("samples").sum()).sort(dimensions))

    def points(self, *needed: str, also: tuple[str, ...] = ()) -> Data:
        """The drawn samples that have all the `needed` values."""
        columns = list(dict.fromkeys(["number", "sample_id", "location_id", "depth_m", self.system, *needed, *also]))
        if self.is_live:
            return self._feed(points=columns, needed=needed)
        return inline(self.survey.points.drop_nulls(needed).select(columns))

    def has_points(self, *needed: str) -> bool:
        return not self.survey.points.select(needed).drop_nulls().is_empty()

    def values(self, dimension: str) -> set[str]:
        return set(self.survey.labels[dimension])

    @cached_property
    def key(self) -> dict[str, Swatch]:
        """The classes that occur, in the standard's order."""
        present = self.values(self.system)
        return {name: swatch for name, swatch in swatches(self.survey.classes[self.system]).items() if name in present}

    def place(self) -> str:
        """A Vega expression for a row's place in the standard's order."""
        return f"indexof({list(self.key)}, datum.{self.system})"

    def _legend(self) -> alt.Legend | None:
        """The page has one key for all its charts."""
        if self.is_live:
            return None
        return alt.Legend(title=COLOURING[self.system], orient="bottom", columns=9, symbolOpacity=1)

    def colour(self, has_legend: bool = True) -> alt.Color:
        scale = alt.Scale(domain=list(self.key), range=[swatch.colour for swatch in self.key.values()])
        return alt.Color(f"{self.system}:N", scale=scale, legend=self._legend() if has_legend else None)

    def sample_tips(self, **titles: str) -> list[alt.Tooltip]:
        named = tips(sample_id="Sample", location_id="Location", depth_m="Depth (m)")
        return named + tips(**{self.system: COLOURING[self.system]}, **titles)

    def dots(self, data: Data, size: int | None = None, **titles: str) -> alt.Chart:
        """A mark for each sample, in its class's colour and shape. `titles` add to its tooltip."""
        size = size or (22 if self.survey.points.height > 1000 else 46)
        shapes = alt.Scale(domain=list(self.key), range=[swatch.shape for swatch in self.key.values()])
        dots: alt.Chart = (
            alt.Chart(data, name="samples")
            .mark_point(filled=True, size=size, opacity=0.8, aria=False)
            .encode(
                color=self.colour(),
                shape=alt.Shape(f"{self.system}:N", scale=shapes, legend=self._legend()),
                tooltip=self.sample_tips(**titles),
            )
        )
        return dots
