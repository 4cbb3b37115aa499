"""The charts by name, each with its heading."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from ...schema.errors import SoilbatchError, UsageError
from ...schema.results import SYSTEMS
from . import bars, borehole_logs, gradings, limits, places, records, sections, triangle
from .chart_context import THEME, Chart, ChartContext


class Panel(NamedTuple):
    """One chart.

    `draw` gives None if the samples lack what it `needs`. A click selects by the dimensions in `picks`.
    """

    draw: Callable[[ChartContext], Chart | None]
    title: str
    needs: str
    note: str = ""
    picks: tuple[str, ...] = ()

    def heading(self, context: ChartContext) -> str:
        return self.title.format(system=SYSTEMS[context.system], by=context.survey.by)

    def notes(self, context: ChartContext) -> list[str]:
        """The notes for the reader. Call it after `draw`, which adds remarks to the context."""
        return [note for note in (self.note, *dict.fromkeys(context.remarks)) if note]


_ALONG = "chainages or the positions of locations"
_SECTION = "A bar is a layer, and a mark a sample with no base. A pale or hollow one has no class yet."

PANELS = {
    "plasticity": Panel(
        limits.plasticity,
        "Plasticity chart",
        "liquid and plastic limits",
        "A hollow mark has no class yet, and the colour of its fines.",
    ),
    "groups": Panel(bars.groups, "{system} groups", "classified samples", picks=("{system}",)),
    "incomplete": Panel(
        bars.incomplete,
        "No {system} class yet",
        "samples that have no class",
        "What they have, and what would settle them.",
        picks=("gap", "{system}"),
    ),
    "split": Panel(
        bars.split, "{system} groups by {by}", "classified samples, and a column to split by (--by)", picks=("split",)
    ),
    "depth": Panel(bars.depth, "{system} groups by depth", "classified samples with depths", picks=("depth",)),
    "grading": Panel(gradings.grading, "Grading curves", "a store with grading curves"),
    "envelopes": Panel(
        gradings.envelopes,
        "Grading envelope of each {system} group",
        "a store with grading curves",
        "The band holds all of a group's curves. The line is their median.",
    ),
    "texture": Panel(
        triangle.texture,
        "USDA texture",
        "sand, silt and clay fractions",
        "Shares of the part under 2 mm.",
    ),
    "activity": Panel(
        limits.activity,
        "Activity",
        "a plasticity index and a clay fraction",
        "A = PI / clay. A PI beyond the axis is drawn at the edge.",
    ),
    "plan": Panel(
        places.plan,
        "Plan of locations",
        "latitude and longitude, or easting and northing",
        "Each location has the colour of its shallowest classified sample.",
    ),
    "section": Panel(sections.by_depth, "{system} section, by depth", f"depths, and {_ALONG}", _SECTION),
    "section_by_level": Panel(
        sections.by_level, "{system} section, by level", f"depths, ground levels, and {_ALONG}", _SECTION
    ),
    "logs": Panel(
        borehole_logs.logs,
        "Borehole logs",
        "samples with a location and a depth",
        "A bar runs from PL to LL, and a dot is the water content. A symbol in brackets is that of the fines alone.",
    ),
    "matrix": Panel(
        records.matrix,
        "Recorded against computed, {system}",
        "recorded classes of that system (--system)",
        "Each cell counts samples, and has the colour of their commonest verdict.",
        picks=("{system}_record", "{system}_computed"),
    ),
    "findings": Panel(
        records.findings,
        "Findings by kind",
        "a store with findings",
        "An error is a value that cannot be used, a warning is doubtful, and a note is an assumption.",
        picks=("code",),
    ),
}


def _not_charted(context: ChartContext) -> str:
    counts = dict(context.survey.cube.group_by("limits").agg(pl.col("samples").sum()).iter_rows())
    words = {"non-plastic": "non-plastic", "unknown": "without both limits", "beyond": "beyond the axes, at the edge"}
    return "; ".join(f"{counts[kind]:,} {wording}" for kind, wording in words.items() if kind in counts)


def find(name: str) -> Panel:
    if name not in PANELS:
        raise UsageError(f"There is no chart {name!r}. The charts are {', '.join(PANELS)}.")
    return PANELS[name]


def titled(name: str, context: ChartContext, *more_notes: str) -> Chart | None:
    """One chart with its data, title and legend. None if there is nothing to draw."""
    panel = find(name)
    chart = panel.draw(context)
    if chart is None:
        return None
    notes = [*panel.notes(context), _not_charted(context) if name == "plasticity" else "", *more_notes]
    title = {"text": panel.heading(context), "subtitle": [note for note in notes if note]}
    whole: Chart = chart.properties(title=title).configure(**THEME)
    return whole


def standalone(name: str, context: ChartContext, *more_notes: str) -> Chart:
    """As `titled`, but raises if there is nothing to draw."""
    if (chart := titled(name, context, *more_notes)) is None:
        raise SoilbatchError(f"There is nothing to draw: the {name} chart needs {find(name).needs}.")
    return chart
