"""Classifies the samples of a trial, by the same steps as a run, in a temporary store."""

from dataclasses import replace
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl

from ...schema import systems
from ...schema.findings import CODES
from ..layouts.content import Content
from ..layouts.plan import TablePlan
from ..layouts.table import Table
from ..readers.nrcs import apply_conventions
from ..runs.ground_part import GroundPart
from ..runs.landing import land_content
from ..runs.planning import plan
from ..runs.results import compute_tables
from ..store.folder import Store
from ..store.manifest import Manifest
from .marks import line_mark
from .opened_file import ROWS_TRIED
from .trial import Trial

_MOST_SAMPLES = 200
_MOST_FINDINGS = 50
_COLUMNS = {
    "sample_id": "Sample",
    **{system.symbol_column: system.title for system in systems.ALL.values()},
    "status": "Status",
    "gravel_pct": "Gravel",
    "sand_pct": "Sand",
    "fines_pct": "Fines",
    "liquid_limit": "LL",
    "plastic_limit": "PL",
    "plasticity_index": "PI",
    "usda_sand_pct": "USDA sand",
    "usda_clay_pct": "USDA clay",
    "water_content_pct": "Water",
    "project": "Project",
    "location_id": "Location",
    "depth_m": "Depth (m)",
    "base_depth_m": "Base (m)",
    "chainage_m": "Chainage (m)",
    "sampled_on": "Sampled on",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "missing_tests": "Missing",
}
_SEVERITIES = ("error", "warning", "note")


def _first_rows(table: Table) -> Table:
    return replace(table, chunks=iter([table.head().head(2 * ROWS_TRIED)]))


def _computed(trial: Trial) -> dict[str, pl.DataFrame]:
    """The result tables of the sheet and the file's other sheets, which may hold more tests of the same samples."""
    others = (s for s in trial.file.sheets(trial.options) if s.name != trial.name and not s.error)
    tables = [_first_rows(table) for sheet in (trial.sheet, *others) for table in sheet.tables]
    content = apply_conventions(Content("", tables)) if trial.file.book else Content("", tables)
    with TemporaryDirectory(prefix="soilbatch-") as folder:
        store = Store(folder, is_temporary=True)
        with store.writing():
            source = land_content(store, content, trial.file.found.path, "", trial.options)
            manifest = Manifest(sources=[source])
            batches = plan(store.folder, replace(manifest, results=GroundPart(store, manifest).parts))
            return compute_tables(batches[0])[0] if batches else {}


def _of_sheet(frame: pl.DataFrame, trial: Trial) -> pl.DataFrame:
    return frame.filter(source_sheet=trial.name) if trial.name and "source_sheet" in frame.columns else frame


def _shown(value: Any, column: str) -> str:
    if isinstance(value, float):
        return f"{round(value, 5 if column in ('latitude', 'longitude') else 2):.10g}"
    if isinstance(value, list):
        return ", ".join(value).replace("_", " ")
    return "" if value is None else str(value)


def _short_id(sample_id: str | None, trial: Trial) -> str | None:
    """An id that soilbatch made, without the file and sheet that the page already names."""
    prefix = ":".join(filter(None, (trial.file.found.path.name, trial.name))) + ":"
    return sample_id and sample_id.replace(prefix, "row ")


def _grouped(findings: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The first finding with each message, worst first, with the number of `others` that have that message."""
    alike: dict[str, list[dict[str, Any]]] = {}
    for finding in sorted(findings, key=lambda finding: _SEVERITIES.index(finding["severity"])):
        alike.setdefault(finding["message"], []).append(finding)
    keys = ("severity", "sample_id", "source_row", "source_column", "message")
    return [{key: first.get(key) for key in keys} | {"others": len(rest)} for first, *rest in alike.values()]


def preview(trial: Trial) -> dict[str, Any]:
    """The first samples with their values and classes, the first findings, and marks for the rows set aside."""
    tables = {} if trial.sheet.error else _computed(trial)
    samples = _of_sheet(tables.get("samples", pl.DataFrame()), trial)
    findings = _of_sheet(tables.get("findings", pl.DataFrame()), trial).to_dicts()
    rows = samples.head(_MOST_SAMPLES).to_dicts()
    columns = [name for name in _COLUMNS if any(_shown(row.get(name), name) for row in rows)]
    table = trial.parts[0] if len(trial.parts) == 1 and isinstance(trial.parts[0], TablePlan) else None
    set_aside = [one.get("source_row") for one in findings if one["code"] in ("row_set_aside", "broken_row")]
    notes = [] if trial.sheet.error else [note for one in trial.sheet.tables for note in one.layout.notes]
    findings += [{"severity": CODES[code].severity, "message": message} for code, message in dict.fromkeys(notes)]
    for row in (*rows, *findings):
        row["sample_id"] = _short_id(row.get("sample_id"), trial)
    return {
        "count": samples.height,
        "columns": [_COLUMNS[name] for name in columns],
        "rows": [[_shown(row[name], name) for name in columns] for row in rows],
        "finding_count": len(findings),
        "findings": _grouped(findings)[:_MOST_FINDINGS],
        "marks": [line_mark(table, line, "set aside") for line in set_aside if table and line],
    }
