"""The report that a laboratory hands over: a cover, the summary table, the charts, the logs and each sample's sheet."""

from collections.abc import Sequence
from html import escape
from itertools import accumulate

import polars as pl
from altair.utils.schemapi import debug_mode

from ..schema.results import SYSTEMS
from . import borehole_logs, panels
from .chart_context import THEME, ChartContext
from .document import Origin
from .paper import printed
from .pictures import as_svg
from .sheet import Sheet, pairs, section, sheet_html
from .summary_table import table_pages
from .survey import MOST_LISTED, UNCLASSIFIED, Survey

MOST_SHEETS = 1_000

_CHARTS = ("plasticity", "grading", "groups", "plan")
_LOGS = borehole_logs.Arrangement(columns=4, height=470, shares_depths=False)
_LOGS_ON_A_PAGE = 2 * _LOGS.columns
_METHOD = (
    "Classes follow IS 1498, the Unified Soil Classification System (USCS, ASTM D2487) and AASHTO M 145. A class is "
    "given only where the tests decide it. Gravel is 75 to 4.75 mm, sand 4.75 to 0.075 mm, and fines are under "
    "0.075 mm, all as shares of the part under 75 mm. Classes are decided before the values are rounded for print."
)


def _chart_pages(survey: Survey, system: str) -> list[str]:
    charts = (panels.titled(name, ChartContext(survey, system)) for name in _CHARTS)
    figures = [f"<figure>{as_svg(chart)}</figure>" for chart in charts if chart is not None]
    return ["".join(figures[first : first + 2]) for first in range(0, len(figures), 2)]


def _log_pages(survey: Survey, system: str) -> list[str]:
    context = ChartContext(survey, system)
    boreholes = borehole_logs.logged(survey)["borehole"].unique(maintain_order=True).to_list()
    heading = (
        f'<h1>Borehole logs</h1><p class="muted">{panels.PANELS["logs"].note} Each log has its own depth scale.</p>'
    )
    charts = (
        borehole_logs.of_boreholes(context, boreholes[first : first + _LOGS_ON_A_PAGE], _LOGS).configure(**THEME)
        for first in range(0, len(boreholes), _LOGS_ON_A_PAGE)
    )
    return [f'{heading}<figure class="whole">{as_svg(chart)}</figure>' for chart in charts]


def _totals(cube: pl.DataFrame, dimension: str) -> dict[str, int]:
    """The largest first."""
    totals = cube.group_by(dimension).agg(pl.col("samples").sum())
    return dict(totals.sort(-pl.col("samples"), dimension).iter_rows())


def _facts(survey: Survey, origin: Origin) -> list[tuple[str, str]]:
    projects = [name for name in survey.labels["project_choice"] if name != "(no project)"]
    locations = survey.rows["borehole"].drop_nulls().n_unique() if survey.lists_all else 0
    facts = {
        "Projects" if len(projects) > 1 else "Project": ", ".join(projects[:20])
        + (" and others" if projects[20:] else ""),
        "Covers": origin.scope,
        "Samples": f"{survey.samples:,}"
        + (f", from {locations:,} location{'s' * (locations > 1)}" if locations else ""),
        "With a warning or an error": f"{survey.cube.filter('is_doubtful')['samples'].sum():,}",
        "Rule options": " ".join(origin.rules) or "The defaults",
        "Date and version": origin.made,
    }
    return [(name, fact) for name, fact in facts.items() if fact]


def _classes(survey: Survey, system: str) -> tuple[str, str]:
    totals = _totals(survey.cube, system)
    classified = survey.samples - totals.pop(UNCLASSIFIED, 0)
    # No-break spaces and word joiners keep a class and its count on one line.
    counts = " · ".join(f"{name}:\xa0{count:,}".replace("-", "-\u2060") for name, count in totals.items())
    return f"{SYSTEMS[system]}: {classified:,} classified", counts


def _gaps(survey: Survey, system: str) -> list[tuple[str, str]]:
    totals = {} if system == "usda" else _totals(survey.cube.filter(pl.col(system) == UNCLASSIFIED), "gap")
    return [(f"{count:,} sample{'s' * (count > 1)}", gap) for gap, count in totals.items()]


def notice(survey: Survey) -> str:
    """What a report of so many samples leaves out, and how to get it. Empty if it is whole."""
    if survey.samples <= MOST_SHEETS:
        return ""
    advice = (
        f"With over {MOST_SHEETS:,} samples, this is the summary alone. For the logs and a sheet for each sample, "
        "choose fewer with --where, such as one project or some locations."
    )
    no_table = f" The table of samples is given up to {MOST_LISTED:,}; `soilbatch export` writes them all."
    return advice if survey.lists_all else advice + no_table


def _cover(survey: Survey, system: str, origin: Origin, parts: dict[str, list[str]]) -> str:
    starts = accumulate((len(pages) for pages in parts.values()), initial=2)
    contents = [(name, f"Page {start}") for (name, pages), start in zip(parts.items(), starts, strict=False) if pages]
    content = (
        f"<h1>{escape(origin.title)}</h1>",
        pairs(_facts(survey, origin), "facts"),
        notice(survey) and f'<p class="notice">{escape(notice(survey))}</p>',
        section("Classes", pairs((_classes(survey, each) for each in survey.systems), "facts")),
        section(f"No {SYSTEMS[system]} class yet", pairs(_gaps(survey, system), "facts")),
        section("Contents", pairs(contents, "facts")),
        section("Method", f"<p>{_METHOD}</p>"),
    )
    return f'<div class="cover">{"".join(content)}</div>'


def report(survey: Survey, system: str, origin: Origin, sheets: Sequence[Sheet]) -> tuple[str, int]:
    """The document, and its number of pages. `sheets` are in the order of the survey's rows; with none, no logs."""
    system = ChartContext(survey, system).system
    with debug_mode(False):
        charts, log_pages = _chart_pages(survey, system), _log_pages(survey, system) if sheets else []
    samples = survey.rows.select(pl.exclude(pl.List(pl.Float64))).to_dicts() if survey.lists_all else []
    table = table_pages(samples, {})
    if sheets:
        first_sheet = 2 + len(table) + len(charts) + len(log_pages)
        table = table_pages(samples, {place: first_sheet + place for place in range(len(sheets))})
    parts = {
        "Summary of results": table,
        "Charts": charts,
        "Borehole logs": log_pages,
        "A sheet for each sample": [sheet_html(sheet) for sheet in sheets],
    }
    pages = [_cover(survey, system, origin, parts), *(page for pages in parts.values() for page in pages)]
    return printed(origin, pages), len(pages)
