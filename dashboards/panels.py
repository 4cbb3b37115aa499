"""The charts by name, each with its heading."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from ..schema.errors import SoilbatchError, UsageError
from . import bars, gradings, limits, places, records, triangle
from .chart_context import COLOURING, THEME, Chart, ChartContext


class Panel(NamedTuple):
    """`draw` gives None where the samples lack what the chart `needs`. A click on a mark selects by its `picks`."""

    draw: Callable[[ChartContext], Chart | None]
    title: str
    needs: str
    note: str = ""
    picks: tuple[str, ...] = ()
    draws_points: bool = False
    dense_note: str = ""

    def heading(self, context: ChartContext) -> str:
        return self.title.format(system=COLOURING[context.system], by=context.survey.by)

    def notes(self, context: ChartContext) -> list[str]:
        survey = context.survey
        is_sampled = self.draws_points and survey.cell
        sampled = f"Shows {survey.points.height:,} of the {survey.samples:,} samples, taken at random."
        return [note for note in (self.note, *((sampled, self.dense_note) if is_sampled else ())) if note]


PANELS = {
    "plasticity": Panel(
        limits.plasticity,
        "Plasticity chart",
        "liquid and plastic limits",
        draws_points=True,
        dense_note="The grey cells count them all.",
    ),
    "groups": Panel(bars.groups, "{system} groups", "samples", picks=("{system}",)),
    "split": Panel(bars.split, "{system} groups by {by}", "a column to split by (--by)", picks=("split",)),
    "depth": Panel(bars.depth, "{system} groups by depth", "depths", picks=("depth",)),
    "grading": Panel(gradings.grading, "Grading curves", "a store with grading curves", draws_points=True),
    "envelopes": Panel(
        gradings.envelopes,
        "Grading envelope of each {system} group",
        "a store with grading curves",
        "The band holds all of a group's curves. The line is their median.",
        draws_points=True,
    ),
    "texture": Panel(
        triangle.texture,
        "USDA texture",
        "sand, silt and clay fractions",
        "Shares of the part under 2 mm.",
        draws_points=True,
    ),
    "activity": Panel(
        limits.activity,
        "Activity",
        "a plasticity index and a clay fraction",
        "A = PI / clay. A PI beyond the axis is drawn at the edge.",
        draws_points=True,
    ),
    "plan": Panel(
        places.plan,
        "Plan of locations",
        "latitude and longitude, or easting and northing",
        "Each location has the colour of its shallowest sample.",
        draws_points=True,
    ),
    "matrix": Panel(
        records.matrix,
        "Recorded against computed, {system}",
        "recorded classes of that system (--system)",
        "Each cell counts samples, and has the colour of their commonest verdict.",
        picks=("{system}_record", "{system}"),
    ),
    "findings": Panel(
        records.findings,
        "Findings by kind",
        "a store with findings",
        "An error is a value that cannot be used, a warning is doubtful, and a note is an assumption.",
        picks=("code",),
    ),
}


def _off_the_chart(context: ChartContext) -> str:
    counts = dict(context.survey.cube.group_by("limits").agg(pl.col("samples").sum()).iter_rows())
    words = {"non-plastic": "non-plastic", "unknown": "without both limits", "beyond": "beyond the axes, at the edge"}
    return "; ".join(f"{counts[kind]:,} {wording}" for kind, wording in words.items() if kind in counts)


def find(name: str) -> Panel:
    if name not in PANELS:
        raise UsageError(f"There is no chart {name!r}. The charts are {', '.join(PANELS)}.")
    return PANELS[name]


def standalone(name: str, context: ChartContext) -> Chart:
    """One chart with its data, title and legend."""
    panel = find(name)
    chart = panel.draw(context)
    if chart is None:
        raise SoilbatchError(f"There is nothing to draw: the {name} chart needs {panel.needs}.")
    notes = [*panel.notes(context), *filter(None, [_off_the_chart(context)] if name == "plasticity" else [])]
    titled: Chart = chart.properties(title={"text": panel.heading(context), "subtitle": notes}).configure(**THEME)
    return titled
