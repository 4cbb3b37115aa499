"""The `inspect` command."""

import sys
import webbrowser
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from ...schema.errors import UsageError
from ...schema.options import ReadOptions
from ...schema.wording import plural
from .. import terminal
from ..app import app
from ..options import library_options, takes_library_options
from ..terminal import quoted, show, tell

if TYPE_CHECKING:
    from ...pipelines.outputs.inspecting.inspection import Inspection


def _text_of_inspection(inspection: "Inspection", path: str) -> str:
    parts = ["\n  ".join([f"{title}: a form, with these cells", *lines]) for title, lines in inspection.forms]
    parts += ["\n  ".join([f"{title}: its plan", *lines]) for title, lines in inspection.plans]
    parts += [
        "\n".join([found.title, terminal.table(found.columns, "  "), *(f"  {note}" for note in found.notes)])
        for found in inspection.tables
    ]
    if inspection.alike:
        parts.append(f"Not shown, as laid out like one above: {plural(inspection.alike, 'more sheet')}.")
    if inspection.mapping:
        run = f"soilbatch run {quoted(path)} --mapping {quoted(str(inspection.mapping))}"
        parts.append(f"Wrote {inspection.mapping}. Edit it, then: {run}")
    if inspection.kept:
        parts.append(f"{inspection.kept} is there already, and is left as it is. -o FILE writes a new mapping file.")
    return "\n\n".join(parts)


def _serve(path: str, options: ReadOptions) -> None:
    from ...pipelines.editor.editor import Editor
    from ...pipelines.editor.server import PageServer

    editor = Editor(path, options)
    page = PageServer(editor)
    show(page.address)
    sys.stdout.flush()
    tell("Open that address if no browser does. Press Ctrl-C here to stop.")
    # A browser that runs in the terminal, or stays in the foreground, must not hold up the server.
    Thread(target=webbrowser.open, args=[page.address], daemon=True).start()
    page.server.serve_forever()
    editor.close()


@app.command()
@takes_library_options("map", "mapping", "sheet", "table", "query", "encoding", "depth_unit", "date_order", "fractions")
def inspect(
    input: Annotated[str | None, Argument(help="A file, folder or database.", show_default=False)] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.toml", help="Where to write the mapping file.")
    ] = None,
    fields: Annotated[bool, Option("--fields", help="List the fields and their units.")] = False,
    open: Annotated[bool, Option("--open", help="Correct how the sheets are read, in a browser.")] = False,
    **options: Any,
) -> None:
    """Show how each sheet and column is read, and write a mapping file to edit.

    soilbatch inspect archive/ --open
    """
    given = library_options(options)
    from ...pipelines.outputs.inspecting import inspection
    from ...pipelines.readers import without_password
    from ...pipelines.runs.options import split_options

    if fields:
        show(terminal.table(inspection.field_list()))
        return
    if input is None:
        raise UsageError("Give a file to inspect, or --fields.")
    if open:
        if output:
            raise UsageError("--open saves into the folder's soilbatch.toml. Leave out --output.")
        _serve(input, split_options(given)[0])
        return
    report = inspection.inspect(input, split_options(given)[0], output)
    show(_text_of_inspection(report, without_password(input)))
    for problem in report.problems:
        tell(f"Error: {problem}")
    if report.problems and Path(input).exists():
        tell(f"To see the sheets and answer by pointing: soilbatch inspect {quoted(input)} --open")
    raise Exit(1 if report.problems else 0)
