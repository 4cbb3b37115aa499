"""The commands that write the dashboard and the report, or explain a sample."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...schema.results import SYSTEMS
from ...schema.wording import plural
from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import finding_line, progress, quoted, show, tell

if TYPE_CHECKING:
    from ...pipelines.outputs.explaining.explain import Explanation, LocationExplanation

_DEFAULT_REPORT = Path("report.html")
_LINE_WIDTH = 110
_MAIN_VALUES = {
    "water_content_pct": "water",
    "liquid_limit": "LL",
    "plastic_limit": "PL",
    "plasticity_index": "PI",
    "gravel_pct": "gravel",
    "sand_pct": "sand",
    "fines_pct": "fines",
}


@app.command()
def dashboard(
    store: shared.Store = DEFAULT_STORE,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="An .html page; with --chart, also .png or .svg.")
    ] = None,
    where: Annotated[str | None, Option(metavar="SQL", help='Draw only these samples, as "depth_m < 3".')] = None,
    by: Annotated[str | None, Option(metavar="COLUMN", help="Split the groups by this column.")] = None,
    system: Annotated[shared.System | None, Option(help="The system whose colours the page opens with.")] = None,
    chart: Annotated[str | None, Option(metavar="NAME", help="Write one chart alone, such as plasticity.")] = None,
) -> None:
    """Write one HTML page that works offline, or one of its charts.

    soilbatch dashboard --store survey --by district -o survey.html
    """
    from ...pipelines.outputs.documents.pages import write_dashboard

    tell(f"Wrote {write_dashboard(store, output, where=where, by=by, system=system or '', chart=chart)}.")


@app.command()
def report(
    store: shared.Store = DEFAULT_STORE,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="An .html or .pdf file.")] = _DEFAULT_REPORT,
    where: Annotated[str | None, Option(metavar="SQL", help="Only these samples, as \"project = 'P1'\".")] = None,
    title: Annotated[
        str | None, Option(metavar="TEXT", help="The title on every page. Default: the job, or the store's name.")
    ] = None,
    system: Annotated[shared.System | None, Option(help="The system that colours the charts and logs.")] = None,
    details: Annotated[
        Path | None, Option(metavar="FILE.toml", help="A file that names the firm, client, job, systems and columns.")
    ] = None,
    spec: Annotated[str | None, Option(metavar="FILE", help="A specification to test against, as for `check`.")] = None,
) -> None:
    """Write a report to print: a summary table, charts, borehole logs and a page for each sample.

    soilbatch report --store survey --where "location_id = 'BH-1'" --title "Ring road" -o ring-road.html
    """
    from ...pipelines.outputs.documents.report import report as write_report

    with progress() as on_progress:
        written = write_report(
            output,
            store,
            where=where,
            title=title,
            system=system or "",
            details=details,
            spec=spec,
            progress=on_progress,
        )
    size = f"{plural(written.samples, 'sample')} on {plural(written.pages, 'page')}"
    advice = "" if output.suffix.lower() == ".pdf" else " Open it in a browser to print it, or give -o FILE.pdf."
    tell(f"Wrote {written.path}: {size}.{advice}")
    if written.notice:
        tell(written.notice)


def _indented(lines: list[str]) -> list[str]:
    return [
        textwrap.fill(line, _LINE_WIDTH, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False)
        for line in lines
    ]


def _decisions(explanation: "Explanation") -> dict[str, list[str]]:
    return {f"{SYSTEMS[system]}: {explanation.outcomes[system]}": steps for system, steps in explanation.steps.items()}


def _heading(title: str, explanation: "Explanation", description: str | None = None) -> str:
    rules = explanation.rules.non_default()
    lines = [description or "", f"Rule options: {' '.join(rules)}" if rules else ""]
    return "\n".join([title, *_indented([line for line in lines if line])])


def _text_of_sample(explanation: "Explanation") -> str:
    from ...dashboards.printing.sheet import USE_HEADING

    inputs = [
        f"{', '.join(filter(None, (file, sheet)))}, row {row}: {cells or 'no values'}"
        for file, sheet, row, cells in explanation.inputs.iter_rows()
    ]
    sections = {
        "Inputs": inputs,
        "Values": [
            ", ".join(f"{name} {value}".replace(" ", "\xa0") for name, value in group.items())
            for group in explanation.values
            if group
        ],
        **_decisions(explanation),
        "Findings": [finding_line(finding) for finding in explanation.findings.iter_rows(named=True)],
        USE_HEADING: [f"{name}: {value}" for name, value in explanation.use.items()],
    }
    parts = ["\n".join([title, *_indented(lines)]) for title, lines in sections.items() if lines]
    heading = _heading(explanation.title, explanation, explanation.sample["description"])
    return "\n\n".join([heading, *parts]).replace("\xa0", " ")


def _text_in_brief(explanation: "Explanation") -> str:
    """A sample's main values, its classes with their reasons, and its warnings and errors."""
    values = {name: value for group in explanation.values for name, value in group.items()}
    main = ", ".join(f"{word} {values[name]}" for name, word in _MAIN_VALUES.items() if name in values)
    decisions = [f"{outcome} ({'; '.join(steps)})" for outcome, steps in _decisions(explanation).items()]
    if set(explanation.outcomes.values()) == {"not decided"}:
        needs = explanation.steps["uscs"][-1] if explanation.sample["missing_tests"] else "it has no test"
        decisions = [f"No class; {needs}"]
    doubts = [finding_line(each) for each in explanation.findings.iter_rows(named=True) if each["severity"] != "note"]
    lines = [line for line in (explanation.sample["description"], main, *decisions, *doubts) if line]
    return "\n".join([explanation.title, *_indented(lines)])


def _text_of_location(location: "LocationExplanation", store: str) -> str:
    first = location.samples[0]
    project = f" --project {quoted(location.project)}" if location.project else ""
    command = f"soilbatch explain {quoted(first.sample['sample_id'])}{project} --store {quoted(store)}"
    heading = _heading(f"{location.title}: {plural(len(location.samples), 'sample')}", first)
    return "\n\n".join([heading, *map(_text_in_brief, location.samples), f"For one sample in full: {command}"])


@app.command()
def explain(
    sample_id: Annotated[str, Argument(metavar="ID", help="A sample's or a location's id.", show_default=False)],
    store: shared.Store = DEFAULT_STORE,
    project: Annotated[str | None, Option(metavar="NAME", help="The project, if several have this id.")] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE.html", help="Write a sheet to print; for a location, its report."),
    ] = None,
) -> None:
    """Show why a sample, or each sample of a location, has its classes.

    soilbatch explain BH-1/2 --store survey
    """
    from ...pipelines import library
    from ...pipelines.outputs.explaining.explain import LocationExplanation

    explanation = library.explain(sample_id, store, project, output)
    if output:
        tell(f"Wrote {output}.")
    elif isinstance(explanation, LocationExplanation):
        show(_text_of_location(explanation, store))
    else:
        show(_text_of_sample(explanation))
