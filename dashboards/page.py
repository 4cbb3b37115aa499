"""The dashboard: every chart that has data, for each system, with the counts that the page's script selects from."""

import base64
import zlib
from concurrent.futures import ThreadPoolExecutor
from html import escape
from string import Template
from typing import Any

import numpy as np
import polars as pl
from altair.utils.schemapi import debug_mode
from numpy.typing import NDArray

from ..schema.findings import CODES
from .bundle import vega_script
from .chart_context import COLOURING, THEME, ChartContext
from .document import as_script, asset, document, specification
from .panels import PANELS, Panel
from .survey import UNCLASSIFIED, Survey


def _narrowed(numbers: pl.Series) -> NDArray[Any]:
    values = numbers.to_numpy()
    return values.astype(np.min_scalar_type(values.max(initial=0)).newbyteorder("<"))


def _packed(values: NDArray[Any]) -> dict[str, Any]:
    return {"width": values.itemsize, "bytes": base64.b64encode(zlib.compress(values.tobytes(), 1)).decode()}


def _code(values: pl.Series) -> pl.Expr:
    """The index of each row's value among the sorted `values`. A null comes after them all."""
    column = pl.col(values.name)
    if values.dtype == pl.String:
        index = column.cast(pl.Enum(values)).to_physical().cast(pl.UInt32)
    else:
        index = pl.when(column.is_not_null()).then(pl.lit(values).search_sorted(column))
    return index.fill_null(len(values)).alias(values.name)


def _packed_cube(survey: Survey) -> dict[str, Any]:
    """Each dimension as its labels and a deflated array of indices into them. Sorted rows deflate best."""
    codes = {column.name: _narrowed(column) for column in survey.cube.select(map(_code, survey.labels.values()))}
    order = np.lexsort(list(codes.values())[::-1])
    return {
        "samples": _packed(_narrowed(survey.cube["samples"])[order]),
        "dimensions": {
            name: {"labels": [*values, None], **_packed(codes[name][order])} for name, values in survey.labels.items()
        },
    }


def _panel(panel: Panel, survey: Survey, system: str) -> dict[str, Any] | None:
    context = ChartContext(survey, system, is_live=True)
    chart = panel.draw(context)
    if chart is None:
        return None
    return {
        "title": panel.heading(context),
        "note": " ".join(panel.notes(context)),
        "picks": [dimension.format(system=system) for dimension in panel.picks],
        "spec": specification(chart),
        "feeds": context.feeds,
    }


def _panels(survey: Survey) -> dict[str, dict[str, Any]]:
    with debug_mode(False):
        return {name: {system: _panel(panel, survey, system) for system in COLOURING} for name, panel in PANELS.items()}


def page(survey: Survey, system: str, name: str, where: str | None = None) -> str:
    """`name` heads the page, and `system` colours it at first."""
    # Sorting and deflating leave the interpreter free, so they go on while altair builds the charts.
    with ThreadPoolExecutor(1) as beside:
        packing = beside.submit(_packed_cube, survey)
        panels = _panels(survey)
    content = {
        "system": ChartContext(survey, system).system,
        "systems": COLOURING,
        "unclassified": UNCLASSIFIED,
        "keys": {system: ChartContext(survey, system).key for system in COLOURING},
        "by": survey.by,
        "has_records": survey.has_records,
        "cell": survey.cell,
        "severities": {code: known.severity for code, known in CODES.items()},
        "theme": THEME,
        "panels": panels,
        "cube": packing.result(),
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
