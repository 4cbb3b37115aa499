"""Writes a store's dashboard, one of its charts, or the sheet of one sample."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl

from ..dashboards import survey
from ..schema.errors import UsageError
from ..schema.results import SAMPLES, SYSTEMS
from .explain import Explanation
from .output import PathLike, suffix_of, writing
from .query import connect, sql_errors
from .store import DASHBOARD, Store


def _read(store: PathLike, where: str | None, by: str | None) -> survey.Survey:
    with connect(store) as database, sql_errors(f"--where {where!r}" if where else "Reading the store"):
        return survey.read(database, where, by)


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
    # altair takes about as long to load as DuckDB takes to count a million samples.
    with ThreadPoolExecutor(1) as beside:
        reading = beside.submit(_read, store, where, by)
        from ..dashboards import document, page, panels
        from ..dashboards.easel import Easel
    if chart:
        panels.find(chart)
    target = Path(output or Path(store, f"{chart}.html" if chart else DASHBOARD))
    suffix = suffix_of(target, ".html", ".htm", ".png", ".svg")
    if not chart and suffix in (".png", ".svg"):
        raise UsageError(f"A {suffix} file holds one chart. Add --chart with one of {', '.join(panels.PANELS)}.")
    if not chart:
        content = page.page(reading.result(), system, Path(store).expanduser().resolve().name, where).encode()
    elif suffix == ".png":
        content = document.as_png(panels.standalone(chart, Easel(reading.result(), system)))
    else:
        drawn = panels.standalone(chart, Easel(reading.result(), system))
        content = (document.as_svg(drawn) if suffix == ".svg" else document.as_html(drawn, chart)).encode()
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
    from ..dashboards import sheet, specimen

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
