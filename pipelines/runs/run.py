"""The order of a run: land the inputs, compute the parts that are out of date, publish."""

import copy
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ...schema.errors import InputError, SoilbatchError, StoreError
from ...schema.options import Reading
from ..store.folder import Store
from ..store.manifest import Manifest
from .classification import rules_database
from .digests import engine, recipe
from .discovery import discover
from .landing import Landed, land
from .planning import plan
from .results import write_overview
from .summary import Summary, summarise
from .workers import start_workers

Progress = Callable[[str], None]
Paths = Iterable[str | os.PathLike[str]]


def quiet(_: str) -> None:
    pass


def check_raw(store: Store, manifest: Manifest, thorough: bool) -> None:
    for source, name in zip(manifest.sources, manifest.source_names(), strict=True):
        for blob in (part.blob for table in source.tables for part in table.parts):
            if not store.is_sound(blob, thorough):
                raise StoreError(
                    f"{store.path(blob)} is missing or damaged. It holds rows of {name}. Restore it from a copy; "
                    "or delete it and run that file again; "
                    f"or take the file out with `soilbatch remove {name} --store {store.shown}`."
                )


def update(
    store: Store,
    manifest: Manifest,
    previous: Manifest,
    rebuild: bool = False,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> None:
    """Bring the results into line with the manifest's sources and rules, and publish them."""
    check_raw(store, manifest, thorough=rebuild)
    sound = [] if rebuild else [part for part in manifest.results if all(map(store.is_sound, part.tables.values()))]
    manifest.engine = engine()
    is_same = (manifest.engine, manifest.rules, [s.hash for s in manifest.sources], len(manifest.retired)) == (
        previous.engine, previous.rules, [s.hash for s in previous.sources], len(previous.retired)
    )  # fmt: skip
    if is_same and len(sound) == len(manifest.results):
        if manifest != previous:
            store.publish(manifest, previous)
        return
    progress("Planning")
    batches = {recipe(batch): batch for batch in plan(store.folder, manifest)}
    parts = {part.recipe: part for part in sound}
    due = [batch for digest, batch in batches.items() if digest not in parts]
    with start_workers(scheduler) as workers:
        progress(f"Classifying part 1 of {len(due)}")
        for count, part in enumerate(workers(due), 1):
            parts[part.recipe] = part
            progress(f"Classifying part {min(count + 1, len(due))} of {len(due)}")
    current = [parts[digest] for digest in batches]
    manifest.results = [write_overview(store, manifest, current), *current]
    store.publish(manifest, previous)


def run(
    paths: Paths,
    folder: str | os.PathLike[str],
    reading: Reading,
    rule_changes: dict[str, Any],
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Summary:
    """With no paths, every result is computed again from `raw/`."""
    paths, store = list(paths), Store(folder)
    inputs, problems = discover(paths)
    if not paths:
        store.read()
    elif not inputs:
        raise InputError("\n".join(problems))
    with store.writing() as previous, ThreadPoolExecutor(1) as meanwhile:
        # Loading the rules keeps one core busy for a moment, while reading leaves one idle.
        meanwhile.submit(rules_database)
        manifest = replace(copy.deepcopy(previous), rules=replace(previous.rules, **rule_changes))
        landed = land(store, manifest, inputs, reading, progress)
        landed.problems[:0] = problems
        if paths and not (landed.added or landed.replaced or landed.unchanged):
            raise InputError(
                "\n".join(landed.problems or ["No file holds soil tests that can be read.", *landed.skipped[:10]])
            )
        update(store, manifest, previous, not paths, scheduler, progress)
        return summarise(store, manifest, landed, reading)


def remove(source: str | os.PathLike[str], folder: str | os.PathLike[str]) -> Summary:
    """`source` is a name from the `sources` table, a file's path, or a folder for all the files under it."""
    store = Store(folder)
    store.read()
    with store.writing() as previous:
        manifest = copy.deepcopy(previous)
        names, path = manifest.source_names(), Path(source).expanduser().resolve()
        gone = [s for s, name in zip(manifest.sources, names, strict=True) if name == Path(source).as_posix()] or [
            s
            for s in manifest.sources
            if Path(s.path).is_relative_to(path) or (store.folder / s.relative).resolve() == path
        ]
        if not gone or not os.fspath(source):
            near = [name for name in names if name.endswith(f"/{source}")] or get_close_matches(
                os.fspath(source), names, 5, 0
            )
            raise SoilbatchError(
                f"{source} is not a source of {store.shown}. The nearest are: {', '.join(near) or 'none'}."
            )
        manifest.sources = [kept for kept in manifest.sources if kept not in gone]
        manifest.retired += gone
        update(store, manifest, previous)
        return replace(summarise(store, manifest, Landed(), Reading()), removed=[Path(s.path).name for s in gone])
