"""The public functions that combine several stages, such as a run followed by its dashboard."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, cast

import polars as pl

from ..schema.errors import InputError, SoilbatchError, UsageError
from ..schema.options import ReadOptions
from ..schema.progress import Progress, quiet
from ..schema.results import SAMPLES, UNDECIDED_FINALS
from .readers import frames, is_address, open_database, read_opened, without_password
from .readers.databases.cached import CachedDatabase
from .runs import run as running
from .runs.discovery import discover
from .runs.folder_options import FolderOptions
from .runs.landing import OWN_RESULTS, reading_errors
from .runs.locations import source_as_it_is
from .runs.options import Options, split_options
from .runs.results import with_own_spellings
from .runs.summary import Summary
from .store import parquet
from .store.folder import DASHBOARD, MANIFEST, PathLike, Store, user_path
from .store.manifest import Manifest, Source

if TYPE_CHECKING:
    from .outputs.explaining.explain import Explanation, LocationExplanation

_OPTIONS = """
    Reading options:
        columns: what columns hold, as {"Wl": "liquid_limit", "Tiefe": "depth_m:ft"}
        mapping: a mapping file, as `soilbatch inspect` writes
        sheet: the sheet, or the sheets, to read
        table: the table, or the tables, of a database to read
        query: SQL whose result is read, from a database or from the tables of a file
        encoding: the encoding of text files, as "cp1250"
        fractions: the sizes that separate gravel, sand, silt and clay: "astm", "iso" or "usda"
        depth_unit: the unit of depths whose header has none: "m", "cm" or "ft"
        date_order: the order of dates such as 03/04/2020, where their column does not show it: "dmy" or "mdy"
        crs: the coordinate system of eastings and northings, as "EPSG:27700"
        project: the project of these inputs
        project_per_file: True makes each file a project

    Rule options, which a store remembers:
        interpolation: the size scale between the points of a curve: "log" (the default) or "linear"
        cone_fit: the scale of the cone's penetration: "log" (the default) or "linear"
        boundary_tolerance: the distance from a line of the IS 1498 chart that counts as on the line (0.5)
        blank_limits: what blank limits mean: "unknown" (the default) or "np"
        pair_by_depth: True lets a grading take its limits from the same place and depth
        split_size: the sieve, in mm, that hydrometer specimens passed, if the file does not say
    """

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _document_options(function: _Function) -> _Function:
    """Appends the list of options to a function's docstring, so that `help` shows them."""
    function.__doc__ = f"{(function.__doc__ or '').rstrip()}\n{_OPTIONS}"
    return function


def _paths(inputs: Any) -> list[PathLike] | None:
    """The inputs as a list of paths. None if they are something else, such as a table."""
    if isinstance(inputs, str | os.PathLike):
        return [inputs]
    is_table = hasattr(inputs, "columns") or hasattr(inputs, "schema") or isinstance(inputs, Mapping)
    if is_table or not isinstance(inputs, Iterable):
        return None
    paths = list(inputs)
    return paths if all(isinstance(path, str | os.PathLike) for path in paths) else None


def _with_dashboard(summary: Summary, progress: Progress) -> Summary:
    """Draws the store's dashboard unless it is up to date, and adds its path to the summary."""
    folder = Store(summary.store).folder
    page = folder / DASHBOARD
    if not page.exists() or page.stat().st_mtime_ns <= (folder / MANIFEST).stat().st_mtime_ns:
        from .outputs.documents.pages import write_dashboard

        progress("Drawing the dashboard")
        write_dashboard(summary.store)
    return replace(summary, dashboard=Path(summary.store, DASHBOARD))


@_document_options
def run(
    inputs: PathLike | Iterable[PathLike] | None,
    store: PathLike,
    *,
    dashboard: bool = True,
    prune: bool = False,
    scheduler: str | None = None,
    workers: int = 1,
    progress: Progress = quiet,
    **options: Unpack[Options],
) -> Summary:
    """Add files or folders to a store, classify, and draw its dashboard. With no inputs, reclassify from `raw/`.

    An input that cannot be read is listed in the summary's `problems`. If none can be, `InputError` is raised.
    With `prune`, the sources that are gone from the given folders are taken out. With `workers` over 1, many files
    are read in that many processes: a script must then call `run` under `if __name__ == "__main__":`.
    """
    paths = [] if inputs is None else _paths(inputs)
    if paths is None:
        raise UsageError("run takes paths. Save a table as Parquet first, or give it to classify.")
    summary = running.run(
        paths, store, *split_options(options), scheduler=scheduler, progress=progress, prune=prune, workers=workers
    )
    return _with_dashboard(summary, progress) if dashboard else summary


def remove(source: PathLike, folder: PathLike | None = None, *, store: PathLike | None = None) -> Summary:
    """Take a source out of a store: a name from the `sources` table, a file's path, or a folder of them.

    The store is the second argument, which may be named `store` or `folder`.
    """
    if (given := folder if store is None else store) is None:
        raise UsageError("`remove` needs the store's folder, as `store`.")
    summary = running.remove(source, given)
    return _with_dashboard(summary, quiet) if (Store(given).folder / DASHBOARD).exists() else summary


def explain(
    sample_id: str, store: PathLike, project: str | None = None, output: PathLike | None = None
) -> "Explanation | LocationExplanation":
    """Explain the classes of a sample, or of a location's samples. With `output`, also write a page to print."""
    from .outputs.explaining import explain as explaining

    explanation = explaining.explain(sample_id, store, project)
    if output:
        from .outputs.explaining.sample_sheet import write_sheet

        write_sheet(explanation, output, store)
    return explanation


def _run_once(inputs: Any, store: Store, options: Options, progress: Progress) -> Summary:
    """Runs paths, or a table in memory, into a temporary store. Raises if they hold no tests."""
    paths = _paths(inputs)
    if paths is None:
        summary = running.run_frame(frames.to_polars(inputs), store, *split_options(options))
    elif paths:
        summary = running.run(paths, store, *split_options(options), progress=progress)
    else:
        raise UsageError("Give at least one file, folder or table to classify.")
    if not summary.samples and not any(table.layout.has_tests for s in store.read().sources for table in s.tables):
        unknown = ", ".join(repr(name) for names in summary.unknown_columns.values() for name in names[:12])
        refusal = (
            f"{', '.join(summary.added[:3])}: no column holds a soil test, so it describes only sites or strata. "
            f"Columns not understood: {unknown or 'none'}. Name them with --map COLUMN=FIELD, or add the tests' file."
        )
        raise InputError("\n".join([*summary.problems, refusal]))
    return summary


@_document_options
def classify_tables(
    inputs: Any,
    *,
    output: PathLike | None = None,
    progress: Progress = quiet,
    **options: Unpack[Options],
) -> tuple[pl.DataFrame, pl.DataFrame, Summary]:
    """As `classify`, but with the findings and the summary too. Unreadable inputs are in the summary's `problems`."""
    paths = _paths(inputs)
    if output:
        from .outputs.exports.export import SUFFIXES, export
        from .outputs.files import overwrite_error, suffix_of

        suffix_of(output, *SUFFIXES)
    with TemporaryDirectory(prefix="soilbatch-") as folder:
        store = Store(folder, is_temporary=True)
        summary = _run_once(inputs if paths is None else paths, store, options, progress)
        if output:
            for found in discover(paths or [])[0]:
                if found.path == user_path(output).resolve() and f"{found.shown}: {OWN_RESULTS}" not in summary.skipped:
                    raise overwrite_error(output)
            export(output, folder)
        manifest = store.read()
        samples, findings = (parquet.read_table(store, manifest, table) for table in ("samples", "findings"))
        samples = samples.with_columns(**{name: pl.sql_expr(rule) for name, rule in UNDECIDED_FINALS.items()})
        in_order = samples[[*SAMPLES, *(name for name in samples.columns if name not in SAMPLES)]]
        return with_own_spellings(in_order, manifest), findings, summary


@_document_options
def classify(inputs: Any, **options: Unpack[Options]) -> pl.DataFrame:
    """The `samples` table, in input order, for paths or for a polars, pandas or Arrow table. No store is kept.

    An input that cannot be read raises `InputError`. A faulty value does not: its sample's `status` is `error`.
    """
    samples, _, summary = classify_tables(inputs, **options)
    if summary.problems:
        raise InputError("\n".join(summary.problems))
    if set_aside := summary.findings["error"].get("broken_row"):
        warnings.warn(f"{set_aside} broken rows were set aside. `soilbatch.classify_tables` lists them.", stacklevel=2)
    return samples


def _stored_source(store: Store, manifest: Manifest, given: PathLike) -> Source:
    """The store's source for a file or an address. Raises if it is not there, or has changed since."""
    with reading_errors():
        source = source_as_it_is(manifest, given)
    given = without_password(os.fspath(given))
    if source is None:
        raise InputError(
            f"{given} is not in the store {store.shown} as it is now. Run it first, so that its rows are the store's: "
            f"soilbatch run {given} --store {store.shown}"
        )
    return source


def _database_of(given: PathLike, read_options: ReadOptions) -> tuple[CachedDatabase | None, ReadOptions]:
    """Opens the input if it is a database, or else gives None. Also returns the options with those of its folders."""
    text = os.fspath(given)
    if not is_address(text):
        text = str(user_path(text).absolute())
        if not Path(text).is_file():
            return None, read_options
        read_options = (
            read_options if read_options.folder_plans else FolderOptions().of(Path(text)).updated(read_options)
        )
    try:
        with reading_errors():
            database = open_database(text, read_options)
    except InputError as error:
        raise error.within(without_password(os.fspath(given))) from None
    return CachedDatabase(database) if database else None, read_options


def annotate(
    table: Any,
    columns: str | Iterable[str] | None = None,
    *,
    output: PathLike | None = None,
    store: PathLike | None = None,
    map: Mapping[str, str] | None = None,
    from_table: str | None = None,
    progress: Progress = quiet,
    **options: Any,
) -> Any:
    """Add each row's results to a table as new columns. Its own rows and cells are unchanged.

    A polars, pandas or Arrow table comes back as its own type, with its length and index. For a file or a database,
    give `output`, the file to write; the number of rows that got results is returned. With `store`, the results are
    those of that store, which must hold the file.

    `columns` are columns of `samples`, `findings` (in words), or decisions, as `uscs_accepted`, `uscs_decision` and
    `uscs_note`. By default they include the final class of each system in which a reviewer has decided.
    A result whose name the table has already gets the prefix `soilbatch_`.

    The other options are those of `classify`, whose `columns` is `map` here, and whose `table` is `from_table`.
    """
    from .outputs.write_back.annotate import Annotation
    from .outputs.write_back.row_results import chosen_columns

    chosen, is_path = chosen_columns(columns, store), isinstance(table, str | os.PathLike)
    renamed = options | {"columns": map, "table": from_table}
    given = cast(Options, {name: value for name, value in renamed.items() if value or value == 0})
    if is_path != bool(output) or (store and not is_path):
        raise UsageError("Give a table, which comes back with its results; or a path, with the `output` to write.")
    if is_path and user_path(table).is_dir():
        raise UsageError(
            f"{table} is a folder. Annotate its files one by one, each with --store for their joined results."
        )
    if store and any(value is not False for value in given.values()):
        raise UsageError("A store's results are made with its own options. Give the others to `run`, not with --store.")
    if not is_path:
        table = table.collect() if isinstance(table, pl.LazyFrame) else table
        is_known = isinstance(table, pl.DataFrame) or hasattr(table, "append_column") or hasattr(table, "assign")
        table = table if is_known else frames.to_polars(table)
    with TemporaryDirectory(prefix="soilbatch-") as folder:
        opened = Store(store) if store else Store(folder, is_temporary=True)
        source = _stored_source(opened, opened.read(), table) if store else None
        read_options, rule_changes = split_options(given)
        database, read_options = (
            _database_of(table, source.reading if source else read_options) if is_path else (None, read_options)
        )
        if source is None:
            if database:
                read, shown = partial(read_opened, database, read_options), without_password(os.fspath(table))
                summary = running.run_content(read, shown, opened, read_options, rule_changes)
            else:
                summary = _run_once(table, opened, given, progress)
            if summary.problems:
                raise InputError("\n".join(summary.problems))
        manifest = opened.read()
        annotation = Annotation(opened, manifest, source or manifest.sources[0], chosen)
        if output is None:
            return annotation.beside(table)
        annotation.write(table, database, output)
        return annotation.results["_sample"].count()


def demo_survey() -> Path:
    """The folder of the generated survey that comes with soilbatch."""
    return Path(str(files("soilbatch.data")), "demo")


def write_road_survey() -> Path:
    """Write the generated workbook of the road tutorial into the current folder, unless a file has its name."""
    from ..data.road import workbook
    from .outputs.files import writing

    path = Path("road-survey.xlsx")
    if path.exists():
        raise SoilbatchError(f"{path} is there already, and is left as it is. Move it away to get a new one.")
    with writing(path, None) as temporary:
        temporary.write_bytes(workbook())
    return path
