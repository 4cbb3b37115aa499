"""The dashboard: every chart that has data, for each system, with the counts that the page's script selects from."""

import base64
import zlib
from html import escape
from string import Template
from typing import Any

import numpy as np
import polars as pl
from altair.utils.schemapi import debug_mode

from ..schema.findings import CODES
from .document import as_script, asset, document, specification, vega_script
from .easel import COLOURING, THEME, Easel
from .panels import PANELS, Panel
from .survey import UNCLASSIFIED, Survey


def _packed(numbers: pl.Series) -> dict[str, Any]:
    values = numbers.to_numpy()
    values = values.astype(np.min_scalar_type(values.max(initial=0)).newbyteorder("<"))
    return {"width": values.itemsize, "bytes": base64.b64encode(zlib.compress(values.tobytes(), 4)).decode()}


def _packed_cube(cube: pl.DataFrame) -> dict[str, Any]:
    """Each dimension as its distinct values and a deflated array of indices into them. Sorted rows deflate best."""
    labels = {name: cube[name].unique().sort(nulls_last=True) for name in cube.columns if name != "samples"}
    codes = cube.with_columns(
        pl.col(name).replace_strict(values, range(len(values)), return_dtype=pl.UInt16)
        for name, values in labels.items()
    ).sort(list(labels))
    return {
        "samples": _packed(codes["samples"]),
        "dimensions": {name: {"labels": values.to_list(), **_packed(codes[name])} for name, values in labels.items()},
    }


def _panel(panel: Panel, survey: Survey, system: str) -> dict[str, Any] | None:
    easel = Easel(survey, system, is_live=True)
    chart = panel.draw(easel)
    if chart is None:
        return None
    return {
        "title": panel.heading(easel),
        "note": " ".join(panel.notes(easel)),
        "picks": [dimension.format(system=system) for dimension in panel.picks],
        "spec": specification(chart),
        "feeds": easel.feeds,
    }


def _panels(survey: Survey) -> dict[str, dict[str, Any]]:
    with debug_mode(False):
        return {name: {system: _panel(panel, survey, system) for system in COLOURING} for name, panel in PANELS.items()}


def page(survey: Survey, system: str, name: str, where: str | None = None) -> str:
    """`name` heads the page, and `system` colours it at first."""
    content = {
        "system": Easel(survey, system).system,
        "systems": COLOURING,
        "unclassified": UNCLASSIFIED,
        "keys": {system: Easel(survey, system).key for system in COLOURING},
        "by": survey.by,
        "has_records": survey.has_records,
        "cell": survey.cell,
        "severities": {code: known.severity for code, known in CODES.items()},
        "theme": THEME,
        "panels": _panels(survey),
        "cube": _packed_cube(survey.cube),
        "points": survey.points.to_dict(as_series=False),
    }
    scope = f"Samples where <code>{escape(where)}</code>" if where else "All samples"
    loose = (
        f"Warnings and errors about rows or files that gave no sample: {survey.loose_findings:,}."
        if survey.loose_findings
        else ""
    )
    body = Template(asset("page.html")).substitute(name=escape(name), scope=scope, loose=loose)
    scripts = (f"const content = {as_script(content)};", asset("selection.js"), asset("table.js"), asset("page.js"))
    return document(f"{name}: soil classification", body, vega_script(), *scripts)
