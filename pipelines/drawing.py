"""Writes a store's dashboard, one of its charts, or the sheet of one sample."""

import re
from pathlib import Path

import polars as pl

from ..dashboards import document, page, panels, sheet, specimen, survey
from ..dashboards.easel import Easel
from ..schema.errors import UsageError
from ..schema.results import SAMPLES, SYSTEMS
from .explain import Explanation
from .output import PathLike, suffix_of, writing
from .query import connect, sql_errors
from .store import DASHBOARD, Store


def _chart_file(name: str, easel: Easel, suffix: str) -> bytes:
    chart = panels.standalone(name, easel)
    if suffix == ".png":
        return document.as_png(chart)
    return (document.as_svg(chart) if suffix == ".svg" else document.as_html(chart, name)).encode()


def write_dashboard(
    store: PathLike,
    output: PathLike | None = None,
    *,
    where: str | None = None,
    by: str | None = None,
    system: str = "is1498",
    chart: str | None = None,
) -> Path:
    """The whole page as .html; or with `chart`, that chart alone as .html, .png or .svg."""
    if chart:
        panels.find(chart)
    target = Path(output or Path(store, f"{chart}.html" if chart else DASHBOARD))
    suffix = suffix_of(target, ".html", ".htm", ".png", ".svg")
    if not chart and suffix in (".png", ".svg"):
        raise UsageError(f"A {suffix} file holds one chart. Add --chart with one of {', '.join(panels.PANELS)}.")
    with connect(store) as database, sql_errors(f"--where {where!r}" if where else "Reading the store"):
        chosen = survey.read(database, where, by)
    if chart:
        content = _chart_file(chart, Easel(chosen, system), suffix)
    else:
        content = page.page(chosen, system, Path(store).expanduser().resolve().name, where).encode()
    with writing(target, store) as path:
        path.write_bytes(content)
    return target


def _in_words(column: str) -> str:
    """`d10_mm` is "D10 (mm)"."""
    words = re.sub(r"^is_|_(pct|mm|kpa)$", "", column).replace("_", " ").capitalize()
    words = re.sub(r"^(Usda|Iso|Bpr|Ucs|Bs5930)\b", lambda initials: initials[0].upper(), words)
    description, unit = SAMPLES[column].description, SAMPLES[column].unit
    return (description if column in ("p2_pct", "p425_pct") else words) + (f" ({unit})" if unit else "")


def write_sheet(explanation: Explanation, output: PathLike, store: PathLike) -> None:
    suffix_of(output, ".html", ".htm")
    sample, is_cone_linear = explanation.sample, Store(store).read().rules.cone_fit == "linear"
    values = ((_in_words(name), value) for group in explanation.values for name, value in group.items())
    findings = explanation.findings.select(pl.format("{}: {}", "severity", "code"), "message").iter_rows()
    inputs = (
        (", ".join(filter(None, (file, part, f"row {row}"))), cells or "no values")
        for file, part, row, cells in explanation.inputs.iter_rows()
    )
    content = sheet.sheet(
        explanation.title,
        sheet.outcomes({SYSTEMS[system]: outcome for system, outcome in explanation.outcomes.items()}),
        sheet.charts(specimen.grading_curve(sample, explanation.curve)),
        sheet.charts(
            specimen.flow_curve(sample, explanation.trials, is_cone_linear), specimen.plasticity_point(sample)
        ),
        sheet.decisions({SYSTEMS[system]: steps for system, steps in explanation.steps.items()}),
        sheet.table("Findings", findings),
        sheet.table("Values", values, in_columns=True),
        sheet.table("Engineering use (IS 1498 Tables 5 to 7: guidance only)", explanation.use.items()),
        sheet.table("Inputs", inputs),
    )
    with writing(output, store) as path:
        path.write_bytes(content.encode())
