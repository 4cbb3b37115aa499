"""The dashboard: every chart that has data, for each system, with the counts and samples to select from."""

from concurrent.futures import ThreadPoolExecutor
from html import escape
from string import Template
from typing import Any

from altair.utils.schemapi import debug_mode

from ...schema import systems
from ...schema.results import SYSTEMS
from ..bundle import vega_script
from ..charts import borehole_logs, places
from ..charts.chart_context import THEME, ChartContext
from ..charts.panels import PANELS, Panel
from ..charts.pictures import as_script, specification
from ..document import PageInfo, asset, document
from ..labels import MARKS, label
from ..survey import DETAILS, REVIEW, UNCLASSIFIED, Survey
from .packing import pack_cube, pack_json, pack_rows

_SCRIPTS = ("elements.js", "selection.js", "details.js", "table.js", "panel_view.js", "page.js")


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


def _panels(survey: Survey, shown: list[str]) -> dict[str, dict[str, Any]]:
    with debug_mode(False):
        return {name: {system: _panel(panel, survey, system) for system in shown} for name, panel in PANELS.items()}


def _content(survey: Survey, system: str, name: str) -> dict[str, Any]:
    system = ChartContext(survey, system).system
    shown = list(dict.fromkeys([*survey.systems, system]))
    return {
        "name": name,
        "system": system,
        "systems": {name: SYSTEMS[name] for name in shown},
        "allSystems": SYSTEMS,
        "classColumns": {name: system.class_column for name, system in systems.ALL.items()},
        "review": REVIEW,
        "strata": borehole_logs.strata(survey).to_dicts(),
        "unclassified": UNCLASSIFIED,
        "keys": {system: ChartContext(survey, system).key for system in shown},
        "by": survey.by,
        "hasRecords": survey.has_records,
        "listsAll": survey.lists_all,
        "cell": survey.cell,
        "theme": THEME,
        "details": {heading: {column: label(column) for column in columns} for heading, columns in DETAILS.items()},
        "viewports": [[project, viewport._asdict()] for project, viewport in places.viewports(survey).items()],
        "panels": _panels(survey, shown),
    }


def page(survey: Survey, system: str, info: PageInfo) -> str:
    """The dashboard's HTML. It opens in the colours of `system`."""
    # Sorting and deflating release the GIL, so they run while altair builds the charts.
    with ThreadPoolExecutor(1) as beside:
        cube, rows = beside.submit(pack_cube, survey), beside.submit(pack_rows, survey.rows)
        content = pack_json(_content(survey, system, info.title))
    packed = {"content": content, "cube": cube.result(), "rows": rows.result()}
    loose = f"Warnings and errors about rows or files that gave no sample: {survey.loose_findings:,}."
    body = Template(asset("interactive/page.html")).substitute(
        name=escape(info.title),
        systems=", ".join(SYSTEMS[name] for name in survey.systems),
        groups="".join(f'<figure data-panel="groups" data-system="{name}"></figure>' for name in survey.systems),
        scope=escape(info.scope),
        rules=escape(info.options) if info.rules else "",
        marks=MARKS if survey.has_records else "",
        made=escape(info.made),
        loose=loose if survey.loose_findings else "",
    )
    scripts = (
        vega_script(),
        f"const packed = {as_script(packed)};",
        *(asset(f"interactive/{name}") for name in _SCRIPTS),
    )
    return document(f"{info.title}: soil classification", body, *scripts)
