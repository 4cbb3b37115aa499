"""The commands that draw a page, or explain one sample."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...schema.results import SYSTEMS
from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import finding_line, show, tell

if TYPE_CHECKING:
    from ...pipelines.outputs.explain import Explanation


@app.command()
def dashboard(
    store: shared.Store = DEFAULT_STORE,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="An .html page; with --chart, also .png or .svg.")
    ] = None,
    where: Annotated[str | None, Option(metavar="SQL", help='Draw only these samples, as "depth_m < 3".')] = None,
    by: Annotated[str | None, Option(metavar="COLUMN", help="Split the groups by this column.")] = None,
    system: Annotated[shared.System, Option(help="The system that colours the page at first.")] = "is1498",
    chart: Annotated[str | None, Option(metavar="NAME", help="Write one chart alone, such as plasticity.")] = None,
) -> None:
    """Write one HTML page that works offline, or one of its charts.

    soilbatch dashboard --store survey --by district -o survey.html
    """
    from ...pipelines.outputs.pages import write_dashboard

    tell(f"Wrote {write_dashboard(store, output, where=where, by=by, system=system, chart=chart)}.")


def _indented(lines: list[str]) -> list[str]:
    return [
        textwrap.fill(line, 110, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False)
        for line in lines
    ]


def _text_of_explanation(explanation: "Explanation") -> str:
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
        **{f"{SYSTEMS[system]}: {explanation.outcomes[system]}": steps for system, steps in explanation.steps.items()},
        "Findings": [finding_line(finding) for finding in explanation.findings.iter_rows(named=True)],
        "Engineering use (IS 1498 Tables 5 to 7: guidance only)": [
            f"{name}: {value}" for name, value in explanation.use.items()
        ],
    }
    parts = ["\n".join([title, *_indented(lines)]) for title, lines in sections.items() if lines]
    return "\n\n".join([explanation.title, *parts]).replace("\xa0", " ")


@app.command()
def explain(
    sample_id: Annotated[str, Argument(show_default=False)],
    store: shared.Store = DEFAULT_STORE,
    project: Annotated[str | None, Option(metavar="NAME", help="Needed where several projects have the id.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.html", help="Write a printable sheet.")
    ] = None,
) -> None:
    """Show why one sample has its classes.

    soilbatch explain BH-1/2 --store survey
    """
    from ...pipelines import library

    explanation = library.explain(sample_id, store, project, output)
    if output:
        tell(f"Wrote {output}.")
    else:
        show(_text_of_explanation(explanation))
