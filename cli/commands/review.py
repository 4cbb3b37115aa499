"""The commands that reclassify an archive: `audit`, `decide` and `annotate`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ...schema.wording import plural
from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE, library_options, takes_library_options
from ..terminal import progress, quoted, show, tell
from ..terminal import table as as_table

if TYPE_CHECKING:
    import polars as pl

    from ...pipelines.outputs.review.audit import Audit

MOST_ROWS = 15


def _more(frame: "pl.DataFrame") -> str:
    return f"\n  … and {frame.height - MOST_ROWS:,} more" if frame.height > MOST_ROWS else ""


def _codes_to_paste(unreadable: "pl.DataFrame") -> str:
    lines = [
        f'  {json.dumps(code, ensure_ascii=False)} = ""  # {plural(samples, "record")} ({systems})'
        + (f", mostly computed as {computed}" if computed else "")
        for code, systems, samples, computed in unreadable.head(MOST_ROWS).iter_rows()
    ]
    title = "Recorded texts that are no class. Paste them into a mapping file, say what each means, and run again"
    return "\n".join([title, "  [classes]", *lines]) + _more(unreadable)


def _text_of_audit(audit: "Audit") -> str:
    from ...pipelines.outputs.review.audit import NOTHING_RECORDED

    parts = [NOTHING_RECORDED] if audit.by_system.is_empty() else []
    for title, frame in audit.overview().items():
        if frame.height:
            parts.append(f"{title}\n{as_table(frame.head(MOST_ROWS), '  ')}{_more(frame)}")
    if audit.unreadable.height:
        parts.append(_codes_to_paste(audit.unreadable))
    return "\n\n".join(parts)


@app.command()
def audit(store: shared.Store = DEFAULT_STORE, output: shared.Output = None) -> None:
    """Compare the recorded classes with the computed ones. -o writes the review list.

    soilbatch audit --store survey -o review.xlsx
    """
    from ...pipelines.outputs.review.audit import audit as run_audit

    report = run_audit(store, output)
    show(_text_of_audit(report))
    if output:
        tell(f"Wrote {plural(report.review.height, 'row')} to {output}.")
    if output and report.review.height:
        tell(f"Fill in its column `decision`, then: soilbatch decide {quoted(str(output))} --store {quoted(store)}")


@app.command()
def decide(
    file: Annotated[Path, Argument(help="A review list from `audit -o`.", show_default=False)],
    store: shared.Store = DEFAULT_STORE,
    reviewer: Annotated[str | None, Option(metavar="NAME", help="The reviewer, for rows that name none.")] = None,
) -> None:
    """Import a review list whose decision column says recorded, computed, retest or a class.

    soilbatch decide review.xlsx --store survey
    """
    from ...pipelines.outputs.review.decide import decide as run_decide

    decided = run_decide(file, store, reviewer)
    kinds = ", ".join(f"{kind} {number:,}" for kind, number in decided.taken.items())
    show(f"Took in {plural(sum(decided.taken.values()), 'row')}{f': {kinds}' if kinds else ''}.")
    if decided.known:
        show(f"The store had {plural(decided.known, 'row')} already.")
    if decided.lapsed:
        some = ", ".join(decided.lapsed[:5]) + (" and more" if len(decided.lapsed) > 5 else "")
        show(f"The classes of {plural(len(decided.lapsed), 'sample')} have changed since the list was written: {some}.")
        show("Those decisions have lapsed. `soilbatch audit -o FILE` lists what is open.")
    show(f"Recorded classes with no accepted class yet: {decided.still_open:,}.")


@app.command()
@takes_library_options()
def annotate(
    input: Annotated[str, Argument(help="A CSV file, a workbook, Parquet or a database.", show_default=False)],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The file to write.", show_default=False)],
    columns: Annotated[
        str | None, Option(metavar="A,B", help="The results to add: columns of samples, findings, uscs_accepted.")
    ] = None,
    store: Annotated[
        str | None, Option(metavar="DIR", help="Take the results and decisions from this store, which holds INPUT.")
    ] = None,
    **options: Any,
) -> None:
    """Write a copy of the input, with each row's results in new columns.

    soilbatch annotate archive.xlsx -o classified.xlsx
    """
    given = library_options(options)
    from ...pipelines import library

    new_names = {"columns": "map", "table": "from_table"}
    renamed: dict[str, Any] = {new_names.get(name, name): value for name, value in given.items()}
    with progress() as report:
        rows = library.annotate(input, columns, output=output, store=store, progress=report, **renamed)
    tell(f"Wrote {output}, with results for {plural(rows, 'row')}.")
