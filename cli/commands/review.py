"""The commands of a reclassification: set the recorded classes against the computed ones, decide, and write back."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE, library_options
from ..terminal import count, progress, quoted, show, tell
from ..terminal import table as as_table

if TYPE_CHECKING:
    import polars as pl

    from ...pipelines.outputs.review.audit import Audit

MOST_ROWS = 15


def _more(frame: "pl.DataFrame") -> str:
    return f"\n  … and {frame.height - MOST_ROWS:,} more" if frame.height > MOST_ROWS else ""


def _codes_to_paste(unreadable: "pl.DataFrame") -> str:
    lines = [
        f'  {json.dumps(code, ensure_ascii=False)} = ""  # {count(samples, "record")} ({systems})'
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
        tell(f"Wrote {count(report.review.height, 'row')} to {output}.")
        tell(f"Fill in its column `decision`, then: soilbatch decide {quoted(str(output))} --store {quoted(store)}")


@app.command()
def decide(
    file: Annotated[Path, Argument(help="A review list from `audit -o`.", show_default=False)],
    store: shared.Store = DEFAULT_STORE,
    reviewer: Annotated[str | None, Option(metavar="NAME", help="Who decided, where the list does not say.")] = None,
) -> None:
    """Take in a review list whose decision column says recorded, computed, retest or a class.

    soilbatch decide review.xlsx --store survey
    """
    from ...pipelines.outputs.review.decide import decide as run_decide

    decided = run_decide(file, store, reviewer)
    kinds = ", ".join(f"{kind} {number:,}" for kind, number in decided.taken.items())
    show(f"Took in {count(sum(decided.taken.values()), 'row')}{f': {kinds}' if kinds else ''}.")
    if decided.known:
        show(f"The store had {count(decided.known, 'row')} already.")
    if decided.lapsed:
        some = ", ".join(decided.lapsed[:5]) + (" and more" if len(decided.lapsed) > 5 else "")
        show(f"The classes of {count(len(decided.lapsed), 'sample')} have changed since the list was written: {some}.")
        show("Those decisions have lapsed. `soilbatch audit -o FILE` lists what is open.")
    show(f"Recorded classes with no accepted class yet: {decided.still_open:,}.")


@app.command()
def annotate(
    input: Annotated[str, Argument(help="A CSV file, a workbook, Parquet or a database.", show_default=False)],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The file to write.", show_default=False)],
    columns: Annotated[
        str | None, Option(metavar="A,B", help="The results to add: columns of samples, findings, uscs_accepted.")
    ] = None,
    store: Annotated[
        str | None, Option(metavar="DIR", help="Take the results and decisions from this store, which holds INPUT.")
    ] = None,
    map: shared.Map = None,
    mapping: shared.MappingFile = None,
    sheet: shared.Sheet = None,
    table: shared.Table = None,
    query: shared.Query = None,
    encoding: shared.Encoding = None,
    depth_unit: shared.DepthUnit = None,
    date_order: shared.DateOrder = None,
    crs: shared.Crs = None,
    fractions: shared.Fractions = None,
    project: shared.Project = None,
    project_per_file: shared.ProjectPerFile = False,
    interpolation: shared.Interpolation = None,
    cone_fit: shared.ConeFit = None,
    boundary_tolerance: shared.Tolerance = None,
    blank_limits: shared.BlankLimits = None,
    pair_by_depth: shared.PairByDepth = None,
    split_size: shared.SplitSize = None,
) -> None:
    """Write the input as it is, with each row's results after its own cells.

    soilbatch annotate archive.xlsx -o classified.xlsx
    """
    options = library_options(locals())
    from ...pipelines import library

    renamed: dict[str, Any] = {
        {"columns": "map", "table": "from_table"}.get(name, name): v for name, v in options.items()
    }
    with progress() as report:
        rows = library.annotate(input, columns, output=output, store=store, progress=report, **renamed)
    tell(f"Wrote {output}, with results for {count(rows, 'row')}.")
