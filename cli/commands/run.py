"""The commands that read inputs or change a store's sources."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from ...schema.wording import plural
from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE, library_options, takes_library_options
from ..terminal import progress, quoted, show, show_frame, tell

if TYPE_CHECKING:
    from ...pipelines.runs.summary import Summary

# Each process takes about 150 MB, and more than eight gain little.
_USUAL_WORKERS = min(len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1, 8)
_INPUTS = Argument(
    metavar="INPUT...",
    help="Files, folders or postgresql://…: CSV, Excel, Parquet, AGS, DIGGS, SSURGO, databases.",
    show_default=False,
)


@contextmanager
def _reporting_interruption(store: str) -> Iterator[None]:
    """On Ctrl-C, tells the user whether the store has the new results or the earlier ones."""
    from ...pipelines.store.folder import Store

    opened = Store(store)
    runs_before = len(opened.read().history) if opened.exists() else 0
    try:
        yield
    except KeyboardInterrupt:
        manifest = opened.read() if opened.exists() else None
        if manifest and len(manifest.history) > runs_before:
            tell(f"Stopped, but the new results stand. `soilbatch dashboard --store {quoted(store)}` draws them.")
        elif manifest and manifest.results:
            tell(f"Stopped. Nothing was changed: the earlier results in {store} stand.")
        else:
            tell(f"Stopped. {store} has no results yet.")
        raise


def _finish(summary: "Summary", strict: bool) -> None:
    """Prints the inputs that could not be read, and exits with the command's status."""
    for problem in summary.problems:
        tell(f"Error: {problem}")
    for line in summary.where_to_answer:
        tell(line)
    if errors := sum(summary.findings["error"].values()) if strict else 0:
        tell(f"Error: --strict met {plural(errors, 'error finding')}.")
    raise Exit(1 if summary.problems or errors else 0)


@app.command()
@takes_library_options()
def run(
    inputs: Annotated[list[str] | None, _INPUTS] = None,
    store: shared.Store = DEFAULT_STORE,
    dashboard: Annotated[bool, Option(help="Write dashboard.html in the store.")] = True,
    prune: Annotated[bool, Option("--prune", help="Remove the sources that are gone from these folders.")] = False,
    strict: shared.Strict = False,
    workers: Annotated[int, Option(min=1, help="How many processes may read files at once.")] = _USUAL_WORKERS,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A Dask scheduler that shares the store's folder.")
    ] = None,
    **options: Any,
) -> None:
    """Add files to a store and classify them. With no INPUT, reclassify what it holds.

    soilbatch run archive/ --store survey
    """
    given = library_options(options)
    from ...pipelines import library
    from .. import summary as summaries

    with _reporting_interruption(store), progress() as report:
        summary = library.run(
            inputs,
            store,
            dashboard=dashboard,
            prune=prune,
            scheduler=scheduler,
            workers=workers,
            progress=report,
            **given,
        )
    show(summaries.of_run(summary))
    _finish(summary, strict)


@app.command()
@takes_library_options()
def classify(
    inputs: Annotated[list[str], _INPUTS],
    output: shared.Output = None,
    format: shared.Format = "table",
    strict: shared.Strict = False,
    **options: Any,
) -> None:
    """Classify files without keeping a store.

    soilbatch classify lab.xlsx -o classes.xlsx
    """
    given = library_options(options)
    from ...pipelines import library
    from .. import summary as summaries

    with progress() as report:
        samples, findings, summary = library.classify_tables(inputs, output=output, progress=report, **given)
    if not output:
        show_frame(summaries.main_columns(samples) if format == "table" else samples, format)
    tell(summaries.of_classify(summary, findings, output))
    _finish(summary, strict)


@app.command()
def remove(
    source: Annotated[str, Argument(help="A name from the sources table, or a path.", show_default=False)],
    store: shared.Store = DEFAULT_STORE,
) -> None:
    """Remove one input's records from the results. The store keeps its raw cells.

    soilbatch remove old-lab.csv --store survey
    """
    from ...pipelines import library
    from .. import summary as summaries

    with _reporting_interruption(store):
        summary = library.remove(source, store)
    show(summaries.of_run(summary))


@app.command()
def demo(
    store: shared.Store = "soilbatch-demo",
    road: Annotated[bool, Option("--road", help="Only write road-survey.xlsx, for the road tutorial.")] = False,
) -> None:
    """Classify a generated survey of about 5,000 samples."""
    from ...pipelines import library
    from .. import summary as summaries

    if road:
        show(f"Wrote {library.write_road_survey()}. It is generated, and describes no real road.")
        return
    with _reporting_interruption(store), progress() as report:
        summary = library.run(library.demo_survey(), store, progress=report)
    show("The demo survey is generated. It describes no real ground.\n")
    show(summaries.of_run(summary))
    _finish(summary, strict=False)
