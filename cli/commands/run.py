"""The commands that read inputs or change a store's sources."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE, library_options
from ..terminal import count, progress, quoted, show, show_frame, tell

if TYPE_CHECKING:
    from ...pipelines.runs.summary import Summary

# Each process takes about 150 MB, and more than eight gain little.
_USUAL_WORKERS = min(os.cpu_count() or 1, 8)
_INPUTS = Argument(
    metavar="INPUT...",
    help="Files, folders or postgresql://…: CSV, Excel, Parquet, AGS, DIGGS, SSURGO, databases.",
    show_default=False,
)


@contextmanager
def _saying_what_stands(store: str) -> Iterator[None]:
    """Ctrl-C may come before a run is published, or after."""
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
    for problem in summary.problems:
        tell(f"Error: {problem}")
    for line in summary.where_to_answer:
        tell(line)
    if errors := sum(summary.findings["error"].values()) if strict else 0:
        tell(f"Error: --strict met {count(errors, 'error finding')}.")
    raise Exit(1 if summary.problems or errors else 0)


@app.command()
def run(
    inputs: Annotated[list[str] | None, _INPUTS] = None,
    store: shared.Store = DEFAULT_STORE,
    dashboard: Annotated[bool, Option(help="Write dashboard.html in the store.")] = True,
    prune: Annotated[bool, Option("--prune", help="Take out the sources that are gone from these folders.")] = False,
    strict: shared.Strict = False,
    workers: Annotated[int, Option(min=1, help="How many processes may read files at once.")] = _USUAL_WORKERS,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A Dask scheduler that shares the store's folder.")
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
    """Add files to a store and classify them. With no INPUT, reclassify what it holds.

    soilbatch run archive/ --store survey
    """
    options = library_options(locals())
    from ...pipelines import library
    from .. import summary as summaries

    with _saying_what_stands(store), progress() as report:
        summary = library.run(
            inputs,
            store,
            dashboard=dashboard,
            prune=prune,
            scheduler=scheduler,
            workers=workers,
            progress=report,
            **options,
        )
    show(summaries.of_run(summary))
    _finish(summary, strict)


@app.command()
def classify(
    inputs: Annotated[list[str], _INPUTS],
    output: shared.Output = None,
    format: shared.Format = "table",
    strict: shared.Strict = False,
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
    """Classify files, and keep no store.

    soilbatch classify lab.xlsx -o classes.xlsx
    """
    options = library_options(locals())
    from ...pipelines import library
    from .. import summary as summaries

    with progress() as report:
        samples, findings, summary = library.classify_tables(inputs, output=output, progress=report, **options)
    if not output:
        show_frame(summaries.main_columns(samples) if format == "table" else samples, format)
    tell(summaries.of_classify(summary, findings, output))
    _finish(summary, strict)


@app.command()
def remove(
    source: Annotated[str, Argument(help="A name from the sources table, or a path.", show_default=False)],
    store: shared.Store = DEFAULT_STORE,
) -> None:
    """Take one input's records out of the results. Its raw parts stay.

    soilbatch remove old-lab.csv --store survey
    """
    from ...pipelines import library
    from .. import summary as summaries

    with _saying_what_stands(store):
        summary = library.remove(source, store)
    show(summaries.of_run(summary))


@app.command()
def demo(
    store: shared.Store = "soilbatch-demo",
    road: Annotated[bool, Option("--road", help="Only write road-survey.xlsx, for the road tutorial.")] = False,
) -> None:
    """Run a generated survey of about 5,000 samples."""
    from ...pipelines import library
    from .. import summary as summaries

    if road:
        show(f"Wrote {library.write_road_survey()}. It is generated, and describes no real road.")
        return
    with _saying_what_stands(store), progress() as report:
        summary = library.run(library.demo_survey(), store, progress=report)
    show("The demo survey is generated. It describes no real ground.\n")
    show(summaries.of_run(summary))
    _finish(summary, strict=False)
