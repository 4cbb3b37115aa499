"""Writes one sample's explanation as a printable page."""

import re

import polars as pl

from ...schema.results import SAMPLES, SYSTEMS
from ..store.folder import PathLike, Store
from .explain import Explanation
from .files import suffix_of, writing


def _in_words(column: str) -> str:
    """`d10_mm` is "D10 (mm)"."""
    words = re.sub(r"^is_|_(pct|mm|kpa)$", "", column).replace("_", " ").capitalize()
    words = re.sub(r"^(Usda|Iso|Bpr|Ucs|Bs5930)\b", lambda initials: initials[0].upper(), words)
    description, unit = SAMPLES[column].description, SAMPLES[column].unit
    return (description if column in ("p2_pct", "p425_pct") else words) + (f" ({unit})" if unit else "")


def write_sheet(explanation: Explanation, output: PathLike, store: PathLike) -> None:
    from ...dashboards import sheet, specimen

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
