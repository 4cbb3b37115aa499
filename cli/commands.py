"""The commands. Each is one call to the library, and then its output."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from ..schema.errors import UsageError
from . import options as shared
from .options import DEFAULT_STORE, library_options
from .terminal import count, progress, show, show_frame, tell

if TYPE_CHECKING:
    from ..pipelines.summary import Summary

app = Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
_INPUTS = Argument(
    metavar="INPUT...", help="Files or folders: CSV, Excel, Parquet, AGS, DIGGS, SSURGO.", show_default=False
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        show(f"soilbatch {version('soilbatch')}")
        raise Exit


@app.callback()
def _soilbatch(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Classify whole archives of soil tests by IS 1498, USCS and AASHTO. To start: soilbatch demo"""


def _finish(summary: "Summary", strict: bool) -> None:
    for problem in summary.problems:
        tell(f"Error: {problem}")
    if errors := sum(summary.findings["error"].values()) if strict else 0:
        tell(f"Error: --strict met {count(errors, 'error finding')}.")
    raise Exit(1 if summary.problems or errors else 0)


@app.command()
def run(
    inputs: Annotated[list[Path] | None, _INPUTS] = None,
    store: shared.Store = DEFAULT_STORE,
    dashboard: Annotated[bool, Option(help="Write dashboard.html in the store.")] = True,
    strict: shared.Strict = False,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A Dask scheduler that shares the store's folder.")
    ] = None,
    map: shared.Map = None,
    mapping: shared.MappingFile = None,
    sheet: shared.Sheet = None,
    encoding: shared.Encoding = None,
    fractions: shared.Fractions = None,
    project: shared.Project = None,
    project_per_file: shared.ProjectPerFile = False,
    interpolation: shared.Interpolation = None,
    cone_fit: shared.ConeFit = None,
    boundary_tolerance: shared.Tolerance = None,
    blank_limits: shared.BlankLimits = None,
    pair_by_depth: shared.PairByDepth = None,
) -> None:
    """Add files to a store and classify them. With no INPUT, reclassify what it holds.

    soilbatch run archive/ --store survey
    """
    options = library_options(locals())
    from ..pipelines import library
    from . import summary as summaries

    with progress() as report:
        summary = library.run(inputs, store, dashboard=dashboard, scheduler=scheduler, progress=report, **options)
    show(summaries.of_run(summary))
    _finish(summary, strict)


@app.command()
def classify(
    inputs: Annotated[list[Path], _INPUTS],
    output: shared.Output = None,
    format: shared.Format = "table",
    strict: shared.Strict = False,
    map: shared.Map = None,
    mapping: shared.MappingFile = None,
    sheet: shared.Sheet = None,
    encoding: shared.Encoding = None,
    fractions: shared.Fractions = None,
    project: shared.Project = None,
    project_per_file: shared.ProjectPerFile = False,
    interpolation: shared.Interpolation = None,
    cone_fit: shared.ConeFit = None,
    boundary_tolerance: shared.Tolerance = None,
    blank_limits: shared.BlankLimits = None,
    pair_by_depth: shared.PairByDepth = None,
) -> None:
    """Classify files, and keep no store.

    soilbatch classify lab.xlsx -o classes.xlsx
    """
    options = library_options(locals())
    from ..pipelines import library
    from . import summary as summaries

    with progress() as report:
        samples, findings, summary = library.classify_tables(inputs, output=output, progress=report, **options)
    if not output:
        show_frame(summaries.main_columns(samples) if format == "table" else samples, format)
    tell(summaries.of_classify(summary, findings, output))
    _finish(summary, strict)


@app.command()
def sql(
    query: Annotated[str | None, Argument(help="DuckDB SQL.", show_default=False)] = None,
    file: Annotated[Path | None, Option("--file", "-f", metavar="FILE", help="Read the query from a file.")] = None,
    store: Annotated[
        str | None, Option(metavar="DIR", help=f"The store's folder. Default: {DEFAULT_STORE}, if it is there.")
    ] = None,
    format: shared.Format = "table",
    output: shared.Output = None,
) -> None:
    """Query samples, curves, findings, audit, sources and engineering_use.

    soilbatch sql "SELECT uscs_symbol, count(*) FROM samples GROUP BY ALL" --store survey
    """
    if (query is None) == (file is None):
        raise UsageError('Give a query or -f FILE, as in: soilbatch sql "SELECT * FROM samples" --store DIR')
    from ..pipelines.query import query as run_query

    result = run_query(query or file or "", store or (DEFAULT_STORE if Path(DEFAULT_STORE).is_dir() else None), output)
    if output:
        tell(f"Wrote {count(result.height, 'row')} to {output}.")
    else:
        show_frame(result, format)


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
    from ..pipelines.drawing import write_dashboard

    tell(f"Wrote {write_dashboard(store, output, where=where, by=by, system=system, chart=chart)}.")


@app.command()
def audit(store: shared.Store = DEFAULT_STORE, output: shared.Output = None) -> None:
    """Compare the recorded classes with the computed ones. -o writes the review list.

    soilbatch audit --store survey -o review.xlsx
    """
    from ..pipelines.audit import audit as run_audit
    from . import reports

    report = run_audit(store, output)
    show(reports.of_audit(report))
    if output:
        tell(f"Wrote {count(report.review.height, 'row')} to {output}.")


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
    from ..pipelines.explain import explain as run_explain
    from . import reports

    explanation = run_explain(sample_id, store, project, output)
    if output:
        tell(f"Wrote {output}.")
    else:
        show(reports.of_explanation(explanation))


@app.command()
def inspect(
    input: Annotated[Path | None, Argument(help="A file or folder.", show_default=False)] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.toml", help="Where to write the mapping file.")
    ] = None,
    fields: Annotated[bool, Option("--fields", help="List the fields and their units.")] = False,
    map: shared.Map = None,
    mapping: shared.MappingFile = None,
    sheet: shared.Sheet = None,
    encoding: shared.Encoding = None,
    fractions: shared.Fractions = None,
) -> None:
    """Show how each column is understood, and write a mapping file to edit.

    soilbatch inspect lab.xlsx
    """
    options = library_options(locals())
    from ..pipelines import inspection, library
    from . import reports
    from .terminal import table

    if fields:
        show(table(inspection.field_list()))
        return
    if input is None:
        raise UsageError("Give a file to inspect, or --fields.")
    report = inspection.inspect(input, library.split_options(options)[0], output)
    show(reports.of_inspection(report, str(input)))
    for problem in report.problems:
        tell(f"Error: {problem}")
    raise Exit(1 if report.problems else 0)


@app.command()
def export(
    file: Annotated[Path, Argument(help=".csv, .xlsx, .parquet, .json, .geojson or .duckdb", show_default=False)],
    store: shared.Store = DEFAULT_STORE,
    table: Annotated[str, Option(metavar="NAME", help="Another table, such as findings.")] = "samples",
) -> None:
    """Write the results as one file.

    soilbatch export results.xlsx --store survey
    """
    from ..pipelines.export import export as run_export

    tell(f"Wrote {count(run_export(file, store, table), 'row')} of {table} to {file}.")


@app.command()
def remove(
    source: Annotated[str, Argument(help="A name from the sources table, or a path.", show_default=False)],
    store: shared.Store = DEFAULT_STORE,
) -> None:
    """Take one input's records out of the results. Its raw parts stay.

    soilbatch remove old-lab.csv --store survey
    """
    from ..pipelines.run import remove as run_remove
    from . import summary as summaries

    show(summaries.of_run(run_remove(source, store)))


@app.command()
def demo(store: shared.Store = "soilbatch-demo") -> None:
    """Run a generated survey of about 5,000 samples."""
    from ..pipelines import library
    from . import summary as summaries

    with progress() as report:
        summary = library.run(library.demo_survey(), store, progress=report)
    show("The demo survey is generated. It describes no real ground.\n")
    show(summaries.of_run(summary))
    _finish(summary, strict=False)
