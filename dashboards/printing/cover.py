"""The first pages of the report: its cover, and then the counts of its classes with its method."""

from html import escape

import polars as pl

from ...schema.results import CLASS_COLUMNS, SYSTEMS
from ...schema.wording import plural
from ..document import PageInfo
from ..labels import DECIDED, OPEN
from ..survey import UNCLASSIFIED, Survey
from .report_details import Details
from .sheet import pairs, section

_MOST_PROJECTS = 20


def _facts(survey: Survey, in_store: int, info: PageInfo, details: Details) -> list[tuple[str, str]]:
    projects = [name for name in survey.labels["project_choice"] if name != "(no project)"]
    locations = survey.rows["borehole"].drop_nulls().n_unique() if survey.lists_all else 0
    chainages = survey.rows.sort("chainage_m")["shown_chainage"].drop_nulls()
    facts = {
        "Client": details.client,
        "Job": details.job if details.job != info.title else "",
        "Revision": details.revision,
        "Projects" if projects[1:] else "Project": ", ".join(projects[:_MOST_PROJECTS])
        + " and others" * bool(projects[_MOST_PROJECTS:]),
        "Chainage": f"{chainages[0]} to {chainages[-1]}" if len(chainages) and survey.lists_all else "",
        "Samples": f"{survey.samples:,}"
        + f", from {plural(locations, 'location')}" * bool(locations)
        + f", chosen from the archive's {in_store:,}" * (survey.samples < in_store),
        "Date and version": info.made,
    }
    return [(name, fact) for name, fact in facts.items() if fact]


def _block_to_sign(details: Details) -> str:
    roles = {"Prepared by": details.prepared_by, "Checked by": details.checked_by, "Approved by": details.approved_by}
    rows = "".join(f'<tr><td>{role}<td class="words">{escape(name)}<td><td>' for role, name in roles.items())
    return f'<table class="signatures"><thead><tr><th><th>Name<th>Signature<th>Date<tbody>{rows}</table>'


def cover(
    survey: Survey, in_store: int, info: PageInfo, details: Details, contents: dict[str, int], notice: str
) -> str:
    """The cover page. `contents` has the first page number of each part of the report."""
    logo = details.logo and f'<img src="{details.logo}" alt="">'
    links = "".join(
        f'<div><dt><a href="#page-{page}">{name}</a></dt><dd><a href="#page-{page}">Page {page}</a></dd></div>'
        for name, page in contents.items()
    )
    content = (
        f'<div class="firm"><b>{escape(details.firm)}</b>{logo}</div>',
        f'<p class="kind">Soil classification report</p><h1>{escape(info.title)}</h1>',
        pairs(_facts(survey, in_store, info, details), "facts"),
        notice and f'<p class="notice">{escape(notice)}</p>',
        section("Contents", f'<dl class="facts">{links}</dl>'),
        section("Approval", _block_to_sign(details)) if details != Details(systems=details.systems) else "",
    )
    return f'<div class="cover">{"".join(content)}</div>'


def _listed(classes: pl.Series, counts: pl.Series) -> str:
    totals = pl.DataFrame({"class": classes, "count": counts}).drop_nulls().group_by("class").sum()
    # No-break spaces and word joiners keep a class and its count on one line.
    lines = (
        f"{name}:\xa0{count:,}".replace("-", "-\u2060")
        for name, count in totals.sort("count", "class", descending=[True, False]).rows()
    )
    return " · ".join(lines)


def _classes(survey: Survey, system: str) -> list[tuple[str, str]]:
    """The counts of a system's final, open and missing classes, or of its groups if the report lists no samples."""
    if not survey.lists_all:
        groups = survey.cube.filter(pl.col(system) != UNCLASSIFIED)
        return [(f"By group: {groups['samples'].sum():,}", _listed(groups[system], groups["samples"]))]
    finals, computed = survey.rows[f"{system}_final"], survey.rows[CLASS_COLUMNS[system]]
    marks, ones = survey.rows[f"{system}_shown"].fill_null("").str.tail(1), pl.ones(finals.len(), pl.UInt32, eager=True)
    is_open, decided = marks == OPEN, int((marks == DECIDED).sum())
    no_class = (finals.is_null() & ~is_open).sum()
    changed = f" ({decided:,} changed on review {DECIDED})" if decided else ""
    open_classes = computed.fill_null("no class").set(~is_open, None)
    lines = {
        f"Final: {finals.count():,}{changed}": _listed(finals, ones),
        f"Awaiting a decision or a retest {OPEN}: {is_open.sum():,}": _listed(open_classes, ones),
        f"No class: {no_class:,}": "The tests do not decide one." if no_class else "",
    }
    return [(name, line) for name, line in lines.items() if line]


def _gaps(survey: Survey, system: str) -> list[tuple[str, str]]:
    lacking = survey.cube.filter(pl.col(system) == UNCLASSIFIED, system != "usda").drop_nulls("gap")
    totals = lacking.group_by("gap").agg(pl.col("samples").sum()).sort("samples", "gap", descending=[True, False])
    return [(plural(count, "sample"), gap) for gap, count in totals.rows()]


def overview(survey: Survey, system: str, details: Details, method: str) -> str:
    doubtful = int(survey.cube.filter("is_doubtful")["samples"].sum())
    content = (
        "<h1>Classes and method</h1>",
        f"<p>{plural(survey.samples, 'sample')}, of which {doubtful:,} with a warning or an error.</p>",
        *(section(SYSTEMS[name], pairs(_classes(survey, name), "facts")) for name in details.systems),
        section(f"What the samples with no {SYSTEMS[system]} class lack", pairs(_gaps(survey, system), "facts")),
        section("Method", method),
    )
    return f'<div class="overview">{"".join(content)}</div>'
