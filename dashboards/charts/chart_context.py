"""What a chart is drawn with: a survey's data, the system that colours it, and the encodings that charts share."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import altair as alt
import polars as pl

from ...schema import systems
from ...schema.errors import UsageError
from ...schema.results import SYSTEMS
from ..palette import FAINT, INK, MUTED, NO_CLASS, Swatch, swatches
from ..survey import UNCLASSIFIED, Survey

Chart = alt.Chart | alt.LayerChart | alt.FacetChart
Data = alt.InlineData | alt.NamedData

WIDTH = 600
# With more samples than this, the marks are smaller.
_CROWDED = 3000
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
    """An opacity that fades the marks outside the user's selection. The page adds what was `picked` to each row."""
    differs = " || ".join(f"datum.picked.{name} !== datum.{name}" for name in picks)
    return alt.OpacityValue(1, condition={"test": f"datum.picked && ({differs})", "value": 0.3})


def outlined_text(labels: alt.Chart, **style: Any) -> list[alt.Chart]:
    """Text on a white outline, so that it can be read over points."""
    halo = labels.mark_text(stroke="white", strokeWidth=3.5, strokeJoin="round", aria=False, **style)
    return [halo, labels.mark_text(**style)]


def layered(layers: list[alt.Chart], shared: alt.Chart, **properties: Any) -> alt.LayerChart:
    """The layers, under the encodings and transforms of `shared`.

    Adding those afterwards would be slow: each call on a layered chart copies all its layers three times.
    """
    return alt.LayerChart(layer=layers, encoding=shared.encoding, transform=shared.transform, **properties)


def tooltips(**titles: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(field=name, type="nominal", title=title) for name, title in titles.items()]


def count_tooltip() -> alt.Tooltip:
    return alt.Tooltip("samples:Q", title="Samples", format=",")


@dataclass
class ChartContext:
    """The data and settings that one chart is drawn with.

    On the dashboard (`is_live`), a chart only names its data, and `feeds` tells the page's script how to fill it. A
    blank `system` means the survey's first. `locations` are those whose logs are wanted. `envelope` is a
    specification's limits, to draw behind the grading curves. Drawing adds notes for the reader to `remarks`.
    """

    survey: Survey
    system: str
    is_live: bool = False
    locations: list[str] | None = None
    envelope: list[tuple[float, float, float]] = field(default_factory=list)
    feeds: dict[str, dict[str, Any]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.system = self.system or self.survey.systems[0]
        if self.system not in SYSTEMS:
            raise UsageError(f"There is no system {self.system!r} to colour by. Choose {', '.join(SYSTEMS)}.")

    @property
    def declared(self) -> systems.System:
        return systems.ALL[self.system]

    @property
    def shade(self) -> str:
        """The column of the class whose colour a sample takes: its own, or else that of its fines."""
        return f"{self.system}_shade"

    @property
    def shown(self) -> str:
        """The column of a sample's class as it is written, with its mark."""
        return f"{self.system}_shown"

    @property
    def depth_title(self) -> str:
        return f"Depth ({self.survey.depth_unit})"

    def feed(self, **recipe: Any) -> alt.NamedData:
        """Named data that the page's script fills, as `recipe` describes."""
        name = next((name for name, known in self.feeds.items() if known == recipe), f"feed{len(self.feeds)}")
        self.feeds[name] = recipe
        return alt.NamedData(name=name)

    def counts(self, *dimensions: str, classified: bool | None = None) -> Data:
        """The number of `samples` for each set of values of the dimensions, where none is null.

        With `classified`, only the samples that have a class in the system are counted, or only those that have none.
        """
        if self.is_live:
            return self.feed(counts=dimensions, system=self.system, classified=classified)
        return inline(self.totals(*dimensions, classified=classified))

    def totals(self, *dimensions: str, classified: bool | None = None) -> pl.DataFrame:
        """The same counts as `counts`, as a frame, for all the samples."""
        cube = self.survey.cube.lazy().drop_nulls(dimensions)
        if classified is not None:
            cube = cube.filter((pl.col(self.system) != UNCLASSIFIED) == classified)
        return cube.group_by(dimensions).agg(pl.col("samples").sum()).sort(dimensions).collect()

    def values(self, dimension: str, classified: bool | None = None) -> set[str]:
        if classified is None:
            return set(self.survey.labels[dimension])
        return set(self.totals(dimension, classified=classified)[dimension])

    def points(self, *needed: str, also: tuple[str, ...] = (), is_thinned: bool = True) -> Data:
        """The drawn samples that have all the `needed` values, those with no class first so that they lie beneath."""
        survey = self.survey
        named = ["number", "sample_id", "shown_name", "location_id", "depth_m", self.system, self.shade, self.shown]
        columns = list(dict.fromkeys([*named, *needed, *also]))
        rows = survey.drawn.select(columns).drop_nulls(needed)
        most = survey.most_drawn if is_thinned else rows.height
        lacks_curves = not survey.has_all_curves and isinstance(rows.schema[needed[0]], pl.List)
        if rows.height > most or lacks_curves or not survey.lists_all:
            self.remarks.append(f"Draws at most {min(most, rows.height):,} of the samples, picked at random.")
        if self.is_live:
            return self.feed(points=columns, needed=needed, most=most, system=self.system)
        rows = rows.sample(most, seed=0) if rows.height > most else rows
        return inline(rows.sort(pl.col(self.system) != UNCLASSIFIED, "number"))

    def has_points(self, *needed: str) -> bool:
        return not self.survey.drawn.select(needed).drop_nulls().is_empty()

    @cached_property
    def key(self) -> dict[str, Swatch]:
        """The swatch of each class that colours a mark, in the standard's order, with the symbols of fines."""
        fines_system = systems.ALL[(self.declared.fines_column or self.system).partition("_")[0]]
        known = swatches(self.declared.hues) | swatches(fines_system.hues) | {UNCLASSIFIED: NO_CLASS}
        present = {*self.classes, *self.survey.rows[self.shade].unique()}
        return {name: swatch for name, swatch in known.items() if name in present}

    @cached_property
    def classes(self) -> list[str]:
        """The classes that some sample has, in the standard's order."""
        present = self.values(self.system)
        return [name for name in self.declared.hues if name in present]

    def place(self) -> str:
        """A Vega expression for a row's place in the standard's order."""
        return f"indexof({self.classes}, datum.{self.system})"

    def is_unclassified(self) -> str:
        """A Vega expression that is true for a sample with no class."""
        return f"datum.{self.system} == '{UNCLASSIFIED}'"

    def doubt(self) -> str:
        """A Vega expression: 0 for a sample with a class, 1 for one with only a fines symbol, 2 for the others."""
        return f"({self.is_unclassified()}) + (datum.{self.shade} == '{UNCLASSIFIED}')"

    def _legend(self) -> alt.Legend | None:
        """The legend, or None on the dashboard, which has one key for all its charts."""
        if self.is_live:
            return None
        label = f"datum.value == '{UNCLASSIFIED}' ? 'no class' : datum.value"
        return alt.Legend(title=SYSTEMS[self.system], orient="bottom", columns=10, symbolOpacity=1, labelExpr=label)

    def _colours(self, names: list[str]) -> alt.Scale:
        return alt.Scale(domain=names, range=[self.key[name].colour for name in names])

    def class_colour(self, has_legend: bool = True) -> alt.Color:
        legend = self._legend() if has_legend else None
        return alt.Color(f"{self.system}:N", scale=self._colours(self.classes), legend=legend)

    def shade_colour(self) -> alt.Color:
        return alt.Color(f"{self.shade}:N", scale=self._colours(list(self.key)), legend=self._legend())

    def sample_tooltips(self, **titles: str) -> list[alt.Tooltip]:
        named = tooltips(shown_name="Sample", location_id="Location", depth_m=self.depth_title)
        return named + tooltips(**{self.shown: SYSTEMS[self.system]}, **titles)

    def symbols(self) -> dict[str, Any]:
        """The encodings that give a mark its class's colour and shape. A sample with no class is hollow."""
        shapes = alt.Scale(domain=list(self.key), range=[swatch.shape for swatch in self.key.values()])
        return {
            "color": self.shade_colour(),
            "shape": alt.Shape(f"{self.shade}:N", scale=shapes, legend=self._legend()),
            "stroke": alt.Stroke(f"{self.shade}:N", scale=self._colours(list(self.key)), legend=None),
            "fillOpacity": alt.FillOpacityValue(1, condition={"test": self.is_unclassified(), "value": 0}),
        }

    def dots(self, data: Data, size: int | None = None, clip: bool = False, **titles: str) -> alt.Chart:
        """A mark for each sample. `titles` add to its tooltip."""
        size = size or (16 if self.survey.drawn.height > _CROWDED else 34)
        dots: alt.Chart = (
            alt.Chart(data, name="samples")
            .mark_point(filled=True, size=size, strokeWidth=1.1, opacity=0.85, cursor="pointer", aria=False, clip=clip)
            .encode(**self.symbols(), tooltip=self.sample_tooltips(**titles))
        )
        return dots
