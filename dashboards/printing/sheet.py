"""The sheet of one sample, as HTML that fits one printed page."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import polars as pl

from ...schema.options import Rules
from ...schema.results import ENGINEERING_USE, SAMPLES, SYSTEMS
from ..labels import LENGTHS, label, shown
from . import sample_charts
from .report_details import NO_DETAILS, Details

USE_HEADING = "Engineering use (IS 1498 Tables 5 to 7: guidance only)"
MOST_FINDINGS = 8

_PAGE_WIDTH = 700
_PLACE = (
    "project",
    "location_id",
    "road_side",
    *LENGTHS,
    "sampled_on",
    "latitude",
    "longitude",
    "easting_m",
    "northing_m",
    "crs",
)
# The guidance that a sheet has room for. `explain` and the table `engineering_use` give all of it.
_USES = (*(ENGINEERING_USE[name] for name in ("subgrade_value", "drainage", "embankment_use")), "CBR, %")
_POINTS_IN_A_ROW = 16
_SIZES = {"sieve": "Sieve (mm)", "reported": "Size (mm)", "hydrometer": "Hydrometer diameter (mm)"}


@dataclass
class SampleSheet:
    """The content of one sample's sheet.

    `sample` is its row of `samples`, as pages show it. `values`, `outcomes`, `steps` and `use` are in words. `readings`
    has its input cells, by file and rows. `trials` has the `kind` (cup, cone, pl or natural), `blows`,
    `penetration_mm`, `cone_reference_mm` and `water` content of each trial.
    """

    title: str
    sample: dict[str, Any]
    readings: dict[str, str]
    values: list[dict[str, str]]
    outcomes: dict[str, str]
    steps: dict[str, list[str]]
    findings: pl.DataFrame
    use: dict[str, str]
    curve: pl.DataFrame
    trials: pl.DataFrame
    rules: Rules

    @property
    def has_tests(self) -> bool:
        """False for a row that only names or describes a sample."""
        return (
            any(self.values)
            or self.sample["status"] == "error"
            or any(self.sample[f"{name}_final"] for name in SYSTEMS)
        )


def pairs(rows: Iterable[tuple[str, str]], style: str) -> str:
    """Names and values as an HTML definition list. `style` is a class of sheet.css."""
    cells = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in rows)
    return cells and f'<dl class="{style}">{cells}</dl>'


def section(title: str, content: str) -> str:
    """A heading and its content, or nothing if the content is empty."""
    return content and f"<h2>{escape(title)}</h2>{content}"


def _heading(sample: dict[str, Any], unit: str) -> str:
    facts = [("Chainage", sample["shown_chainage"] or "")]
    facts += [(label(n).replace("(m)", f"({unit})") if n in LENGTHS else label(n), shown(n, sample[n])) for n in _PLACE]
    described = f'<p class="description">{escape(sample["description"])}</p>' if sample["description"] else ""
    place = pairs((fact for fact in facts if fact[1]), "inline")
    return f"<h1>Sample {escape(sample['shown_name'])}</h1>{place}{described}"


def _decisions(sheet: SampleSheet, systems: Sequence[str]) -> str:
    def tile(system: str) -> str:
        steps = "".join(f"<li>{escape(step)}</li>" for step in sheet.steps[system])
        return f"<div><span>{SYSTEMS[system]}</span><b>{escape(sheet.outcomes[system])}</b><ol>{steps}</ol></div>"

    return f'<div class="decisions">{"".join(tile(name) for name in sheet.outcomes if name in systems)}</div>'


def _charts(sheet: SampleSheet, system: str, envelope: sample_charts.Envelope) -> str:
    flow = sample_charts.flow_curve(sheet.sample, sheet.trials, sheet.rules.cone_fit == "linear", 175)
    point = sample_charts.plasticity_point(sheet.sample, system, 200 if flow else 270)
    width = 325 if flow else 430 if point else _PAGE_WIDTH
    grading = sample_charts.grading_curve(sheet.sample, sheet.curve, envelope, width)
    return (grading or flow or point) and f'<div class="charts">{grading}{flow}{point}</div>'


def _passing(curve: pl.DataFrame) -> str:
    """The measured points, from coarse to fine. One that an error keeps out of the results is struck through."""
    lines = []
    for method, title in _SIZES.items():
        own = curve.filter(method=method).drop_nulls("size_mm").sort("size_mm", descending=True)
        for points in own.select("size_mm", "passing_pct", "is_used").iter_slices(_POINTS_IN_A_ROW):
            sizes = "".join(f"<td>{shown('size_mm', size)}" for size in points["size_mm"])
            values = "".join(
                f"<td{'' if is_used else ' class=unused'}>{shown('passing_pct', passing)}"
                for _, passing, is_used in points.rows()
            )
            lines.append(f'<table class="passing"><tr><th>{title}{sizes}<tr><th>Passing (%){values}</table>')
    return "".join(lines)


def _findings(findings: pl.DataFrame) -> str:
    """The first `MOST_FINDINGS` findings as HTML, worst first."""
    order = ("error", "warning", "note")
    found = sorted(findings.select("severity", "message").rows(), key=lambda finding: order.index(finding[0]))
    listed = [(severity.capitalize(), message) for severity, message in found[:MOST_FINDINGS]]
    if len(found) > MOST_FINDINGS:
        listed.append(("And", f"{len(found) - MOST_FINDINGS:,} more, which `soilbatch explain` lists."))
    return pairs(listed, "run-in")


def sheet_html(
    sheet: SampleSheet, details: Details = NO_DETAILS, system: str = "is1498", envelope: sample_charts.Envelope = ()
) -> str:
    """The sheet as HTML. `system` chooses the plasticity chart, and `envelope` has a specification's limits."""
    systems = details.systems or list(SYSTEMS)
    others = tuple(f"{name}_" for name in SYSTEMS if name not in systems)
    values = [
        (label(name), value) for group in sheet.values for name, value in group.items() if not name.startswith(others)
    ]
    further = (
        (title, shown(name, sheet.sample[name])) for name, title in details.columns.items() if name not in SAMPLES
    )
    use = ((name, sheet.use[name]) for name in _USES if name in sheet.use and "is1498" in systems)
    parts = (
        _heading(sheet.sample, details.depth_unit),
        _decisions(sheet, systems),
        _charts(sheet, system, envelope),
        section("Grading", _passing(sheet.curve)),
        section("Findings", _findings(sheet.findings)),
        section("Values", pairs([*values, *(pair for pair in further if pair[1])], "values")),
        section(USE_HEADING, pairs(use, "run-in")),
        section("Inputs", pairs(sheet.readings.items(), "run-in small")),
    )
    return "".join(parts)
