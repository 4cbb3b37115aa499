"""The public functions that join stages: options become a run, and a run is followed by its dashboard."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack

import polars as pl

from ..schema.errors import InputError, UsageError
from .outputs import explain as explaining
from .outputs.export import SUFFIXES, export
from .outputs.files import refuse_input, suffix_of
from .readers import frames
from .runs import run as running
from .runs.discovery import discover
from .runs.landing import OWN_RESULTS, Landed, land_content, reading_errors
from .runs.options import Options, split_options
from .runs.summary import Summary, summarise
from .store.connection import connect
from .store.folder import DASHBOARD, MANIFEST, PathLike, Store
from .store.manifest import Manifest


def _paths(inputs: Any) -> list[PathLike] | None:
    """None for anything that is not one path or a collection of them."""
    if isinstance(inputs, str | os.PathLike):
        return [inputs]
    if (
        isinstance(inputs, Iterable)
        and not hasattr(inputs, "columns")
        and not hasattr(inputs, "schema")
        and not isinstance(inputs, Mapping)
    ):
        paths = list(inputs)
        return paths if all(isinstance(path, str | os.PathLike) for path in paths) else None
    return None


def _with_dashboard(summary: Summary, progress: running.Progress) -> Summary:
    folder = Store(summary.store).folder
    page = folder / DASHBOARD
    if not page.exists() or page.stat().st_mtime_ns <= (folder / MANIFEST).stat().st_mtime_ns:
        from .outputs.pages import write_dashboard

        progress("Drawing the dashboard")
        write_dashboard(summary.store)
    return replace(summary, dashboard=Path(summary.store, DASHBOARD))


def run(
    inputs: PathLike | Iterable[PathLike] | None,
    store: PathLike,
    *,
    dashboard: bool = True,
    scheduler: str | None = None,
    progress: running.Progress = running.quiet,
    **options: Unpack[Options],
) -> Summary:
    """Land files or folders in a store, classify, and draw its dashboard. With no inputs, reclassify from `raw/`.

    An input that cannot be read is listed in the summary's `problems`. If none can be, `InputError` is raised.
    """
    paths = [] if inputs is None else _paths(inputs)
    if paths is None:
        raise UsageError("run takes paths. Save a table as Parquet first, or give it to classify.")
    summary = running.run(paths, store, *split_options(options), scheduler, progress)
    return _with_dashboard(summary, progress) if dashboard else summary


def remove(source: PathLike, folder: PathLike) -> Summary:
    """Take a source out of a store: a name from the `sources` table, a file's path, or a folder of them."""
    summary = running.remove(source, folder)
    return _with_dashboard(summary, running.quiet) if (Store(folder).folder / DASHBOARD).exists() else summary


def explain(
    sample_id: str, store: PathLike, project: str | None = None, output: PathLike | None = None
) -> explaining.Explanation:
    """Why one sample has its classes. With `output`, also write a printable HTML sheet."""
    explanation = explaining.explain(sample_id, store, project)
    if output:
        from .outputs.sample_sheet import write_sheet

        write_sheet(explanation, output, store)
    return explanation


def _run_table(table: Any, folder: Path, options: Options) -> Summary:
    reading, rule_changes = split_options(options)
    frame, store = frames.to_polars(table), Store(folder)
    with store.writing() as previous:
        try:
            with reading_errors():
                content = frames.read_frame(frame, reading)
        except InputError as error:
            raise error.within("The table") from None
        source = land_content(store, content, Path("table"), "", reading)
        manifest = Manifest(replace(previous.rules, **rule_changes), sources=[source])
        running.update(store, manifest, previous)
        return summarise(store, manifest, Landed(added=[source]), reading)


def classify_tables(
    inputs: Any,
    *,
    output: PathLike | None = None,
    progress: running.Progress = running.quiet,
    **options: Unpack[Options],
) -> tuple[pl.DataFrame, pl.DataFrame, Summary]:
    """As `classify`, but with the findings and the summary too. Unreadable inputs are in the summary's `problems`."""
    paths = _paths(inputs)
    if paths == []:
        raise UsageError("Give at least one file, folder or table to classify.")
    if output:
        suffix_of(output, *SUFFIXES)
    with TemporaryDirectory(prefix="soilbatch-") as folder:
        summary = (
            run(paths, folder, dashboard=False, progress=progress, **options)
            if paths
            else _run_table(inputs, Path(folder), options)
        )
        if output:
            for found in discover(paths or [])[0]:
                if found.path == Path(output).resolve() and f"{found.shown}: {OWN_RESULTS}" not in summary.skipped:
                    raise refuse_input(output)
            export(output, folder)
        with connect(folder) as database:
            return database.table("samples").pl(), database.table("findings").pl(), summary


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


def demo_survey() -> Path:
    """The folder of the generated survey that comes with soilbatch."""
    return Path(str(files("soilbatch.data")), "demo")
