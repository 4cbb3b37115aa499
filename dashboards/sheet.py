"""The sheet of one sample, as HTML that fits one printed page."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Any

import polars as pl

from ..schema.options import Rules
from ..schema.results import SYSTEMS
from . import sample_charts
from .labels import label, shown

USE_HEADING = "Engineering use (IS 1498 Tables 5 to 7: guidance only)"
MOST_FINDINGS = 8

_PAGE_WIDTH = 700
_PLACE = ("project", "location_id", "depth_m", "latitude", "longitude", "easting_m", "northing_m", "crs")


@dataclass
class Sheet:
    """`sample` is its row of `samples`. `values`, `outcomes`, `steps` and `use` are worded for reading.

    `readings` has what the files hold for it, by the rows that they stand in. `trials` has the `kind` (cup, cone, pl
    or natural), `blows`, `penetration_mm`, `cone_reference_mm` and `water` content of each trial.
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


def pairs(rows: Iterable[tuple[str, str]], style: str) -> str:
    """Names with their values. `style` is a class of sheet.css."""
    cells = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in rows)
    return cells and f'<dl class="{style}">{cells}</dl>'


def section(title: str, content: str) -> str:
    """Left out if it has no content."""
    return content and f"<h2>{escape(title)}</h2>{content}"


def _heading(sample: dict[str, Any]) -> str:
    place = pairs(((label(name), text) for name in _PLACE if (text := shown(name, sample.get(name)))), "inline")
    description = sample.get("description")
    described = f'<p class="description">{escape(description)}</p>' if description else ""
    return f"<h1>Sample {escape(sample['sample_id'])}</h1>{place}{described}"


def _decisions(sheet: Sheet) -> str:
    def tile(system: str) -> str:
        steps = "".join(f"<li>{escape(step)}</li>" for step in sheet.steps[system])
        return f"<div><span>{SYSTEMS[system]}</span><b>{escape(sheet.outcomes[system])}</b><ol>{steps}</ol></div>"

    return f'<div class="decisions">{"".join(map(tile, sheet.outcomes))}</div>'


def _charts(sheet: Sheet) -> str:
    flow = sample_charts.flow_curve(sheet.sample, sheet.trials, sheet.rules.cone_fit == "linear", 175)
    point = sample_charts.plasticity_point(sheet.sample, 200 if flow else 270)
    grading = sample_charts.grading_curve(sheet.sample, sheet.curve, 325 if flow else 430 if point else _PAGE_WIDTH)
    return (grading or flow or point) and f'<div class="charts">{grading}{flow}{point}</div>'


def _findings(findings: pl.DataFrame) -> str:
    """The worst come first."""
    order = ("error", "warning", "note")
    found = sorted(findings.select("severity", "message").rows(), key=lambda finding: order.index(finding[0]))
    listed = [(severity.capitalize(), message) for severity, message in found[:MOST_FINDINGS]]
    if len(found) > MOST_FINDINGS:
        listed.append(("And", f"{len(found) - MOST_FINDINGS:,} more, which `soilbatch explain` lists."))
    return pairs(listed, "run-in")


def sheet_html(sheet: Sheet) -> str:
    values = ((label(name), value) for group in sheet.values for name, value in group.items())
    parts = (
        _heading(sheet.sample),
        _decisions(sheet),
        _charts(sheet),
        section("Findings", _findings(sheet.findings)),
        section("Values", pairs(values, "values")),
        section(USE_HEADING, pairs(sheet.use.items(), "run-in halves")),
        section("Inputs", pairs(sheet.readings.items(), "run-in small")),
    )
    return "".join(parts)
