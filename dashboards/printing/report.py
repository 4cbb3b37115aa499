"""The report that a laboratory hands over: a cover, tables, charts, logs and each sample's sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from html import escape
from itertools import accumulate

import polars as pl
from altair.utils.schemapi import debug_mode

from ...schema.options import Rules
from ...schema.specification import Specification
from ..charts import borehole_logs, panels, sections
from ..charts.chart_context import THEME, ChartContext
from ..charts.pictures import as_svg
from ..document import PageInfo
from ..labels import as_on_pages
from ..survey import MOST_LISTED, Survey
from . import summary_table
from .cover import cover, overview
from .method import method
from .paper import printed
from .report_details import Details
from .sheet import SampleSheet, pairs, section, sheet_html

MOST_SHEETS = 1_000

_LOGS = borehole_logs.Arrangement(width=870, height=470, shares_depths=False)
_RESULTS = {"pass": "Pass", "fail": "Fail", "undecided": "Undecided: the tests do not settle some requirement"}


@dataclass(frozen=True)
class Contents:
    """The data of a report.

    `samples` and `sheets` are in the order of the survey's rows, and each is empty if there are too many. `in_store`
    counts the store's samples. `register` has rows of `audit`, and `results` are those of the `specification`.
    """

    survey: Survey
    samples: pl.DataFrame
    in_store: int
    register: pl.DataFrame
    sheets: Sequence[SampleSheet]
    rules: Rules
    specification: Specification | None
    results: pl.DataFrame | None

    @property
    def envelope(self) -> list[tuple[float, float, float]]:
        return self.specification.envelope if self.specification else []


def _chart_pages(contents: Contents, system: str) -> list[str]:
    survey = contents.survey
    names = ["texture" if system == "usda" else "plasticity", "grading", "groups", "plan"]
    names += ["section", "section_by_level"] * sections.has_chainages(survey)
    notes = {"groups": "A boundary class, such as ML-CL, is counted in its basic group."} if system == "is1498" else {}
    charts = (
        panels.titled(name, ChartContext(survey, system, envelope=contents.envelope), notes.get(name, ""))
        for name in names
    )
    figures = [f"<figure>{as_svg(chart)}</figure>" for chart in charts if chart is not None]
    return ["".join(figures[first : first + 2]) for first in range(0, len(figures), 2)]


def _log_pages(survey: Survey, system: str) -> list[str]:
    context, on_a_page = ChartContext(survey, system), 2 * borehole_logs.logs_in_a_row(survey, _LOGS)
    boreholes = borehole_logs.logged(survey)["borehole"].unique(maintain_order=True).to_list()
    heading = (
        f'<h1>Borehole logs</h1><p class="muted">{panels.PANELS["logs"].note} Each log has its own depth scale.</p>'
    )
    charts = (
        borehole_logs.of_boreholes(context, boreholes[first : first + on_a_page], _LOGS).configure(**THEME)
        for first in range(0, len(boreholes), on_a_page)
    )
    return [f'{heading}<figure class="whole">{as_svg(chart)}</figure>' for chart in charts]


def _specification_page(specification: Specification, results: pl.Series) -> str:
    counts = ((f"{(results == result).sum():,}", words) for result, words in _RESULTS.items())
    return (
        f'<div class="overview"><h1>Specification: {escape(specification.name)}</h1>'
        f"{section('Requirements', summary_table.requirements_table(specification))}"
        f"{section('Samples', pairs(counts, 'facts'))}</div>"
    )


def notice(survey: Survey) -> str:
    """A message that says what a large report leaves out, and how to get it. Empty if the report is complete."""
    if survey.samples <= MOST_SHEETS:
        return ""
    advice = (
        f"With over {MOST_SHEETS:,} samples, this is the summary alone. For the logs and a sheet for each sample, "
        "choose fewer with --where, such as one project or some locations."
    )
    no_table = f" The table of samples is given up to {MOST_LISTED:,}; `soilbatch export` writes them all."
    return advice if survey.lists_all else advice + no_table


def report(contents: Contents, system: str, info: PageInfo, details: Details) -> tuple[str, int]:
    """The document, and its number of pages. `system` colours its charts."""
    survey = contents.survey
    details = replace(details, systems=details.systems or tuple(survey.systems))
    system = ChartContext(survey, system or details.systems[0]).system
    samples, results, of_specification = as_on_pages(contents.samples, details.depth_unit).to_dicts(), [], []
    if contents.specification and contents.results is not None:
        in_order = contents.samples[["project", "sample_id"]].join(
            contents.results, on=["project", "sample_id"], maintain_order="left"
        )
        results = in_order["result"].to_list()
        of_specification = [
            _specification_page(contents.specification, contents.results["result"]),
            *summary_table.specification_pages(samples, in_order, details),
        ]
    codes = {code for listed in survey.labels["findings"] for code in listed.split(";")}
    tested = [place for place, sheet in enumerate(contents.sheets) if sheet.has_tests]
    with debug_mode(False):
        parts = {
            "Classes and method": [
                overview(survey, system, details, method(contents.rules, details.systems, codes, survey.has_records))
            ],
            "Summary of results": summary_table.summary_pages(samples, details, results, dict.fromkeys(tested, 1)),
            "Register of recorded classes": summary_table.register_pages(contents.register, samples, details),
            "Specification": of_specification,
            "Charts": _chart_pages(contents, system),
            "Borehole logs": _log_pages(survey, system) if contents.sheets else [],
            "A sheet for each tested sample": [
                sheet_html(contents.sheets[n], details, system, contents.envelope) for n in tested
            ],
        }
    starts = dict(zip(parts, accumulate((len(pages) for pages in parts.values()), initial=2), strict=False))
    if tested:
        sheet_pages = {place: page for page, place in enumerate(tested, max(starts.values()))}
        parts["Summary of results"] = summary_table.summary_pages(samples, details, results, sheet_pages)
    listed = {name: start for name, start in starts.items() if parts[name]}
    first = cover(survey, contents.in_store, info, details, listed, notice(survey).partition(" For the logs")[0])
    pages = [first, *(page for pages in parts.values() for page in pages)]
    return printed(info, pages, details), len(pages)
