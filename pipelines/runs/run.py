"""The order of a run: land the inputs, compute the parts that are out of date, record what changed, publish."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import polars as pl

from ...schema.errors import InputError, SoilbatchError, StoreError, UsageError
from ...schema.options import ReadOptions
from ...schema.progress import Progress, Step, quiet
from ..layouts.content import Content
from ..readers import frames, without_password
from ..store.connection import write_open_script
from ..store.decisions import DECISIONS
from ..store.folder import BACKUP, MANIFEST, PathLike, Store, user_path
from ..store.manifest import Manifest, ResultPart, Source
from . import advice, history, locations, placing, sources, upgrade
from .changed_sources import changed_by_upgrade
from .classification.steps import rules_database
from .digests import batch_digest, engine
from .discovery import NO_FILES, discover, folders_among
from .ground_part import GroundPart
from .landed import Landed
from .landing import land_content, reading_errors
from .planning import plan
from .results import write_overview
from .summary import Summary, summarise
from .workers import start_workers

THE_TABLE = "The table"


def check_raw(store: Store, manifest: Manifest, thorough: bool) -> None:
    """Raises a StoreError if a raw part is missing or damaged."""
    for source, name in zip(manifest.sources, manifest.source_names(), strict=True):
        for blob in (part.blob for table in source.tables for part in table.parts):
            if not store.is_sound(blob, thorough):
                raise StoreError(
                    f"{store.path(blob)} is missing or damaged. It holds rows of {name}. Restore it from a copy; "
                    f"or copy {BACKUP} over {MANIFEST}, if they differ; or delete it and run that file again; "
                    f"or take the file out with `soilbatch remove {name} --store {store.shown}`."
                )


def _compute(
    store: Store, manifest: Manifest, sound: list[ResultPart], scheduler: str | None, progress: Progress
) -> list[ResultPart]:
    """The parts that the manifest's sources and rules give. Those that are `sound` already are not computed."""
    progress("Planning")
    ground = GroundPart(store, manifest)
    batches = {batch_digest(batch): batch for batch in plan(store.folder, replace(manifest, results=ground.parts))}
    parts = {part.recipe: part for part in sound}
    due = [batch for digest, batch in batches.items() if digest not in parts]
    with start_workers(scheduler) as workers:
        progress(Step(f"Classifying part 1 of {len(due)}", 0, len(due)))
        coming = workers(due)
        ground.finish()
        # Waiting for the drive takes no processor time from the workers.
        store.sync(blob for source in manifest.sources for blob in source.blobs())
        for done, part in enumerate(coming, 1):
            parts[part.recipe] = part
            progress(Step(f"Classifying part {min(done + 1, len(due))} of {len(due)}", done, len(due)))
    return [*ground.parts, *(parts[digest] for digest in batches)]


def _as_named(manifest: Manifest) -> list[tuple[str, tuple[str, ...]]]:
    """Each source's name and problems. They are in the results, and can change without a cause in the history."""
    return [(name, source.problems) for source, name in zip(manifest.sources, manifest.source_names(), strict=True)]


def update(
    store: Store,
    manifest: Manifest,
    previous: Manifest,
    landed: Landed,
    *,
    rebuild: bool = False,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> None:
    """Bring the results into line with the manifest's sources and rules, and publish them."""
    manifest.engine = engine()
    upgrade.read_again(store, manifest, manifest.engine != previous.engine, landed, progress)
    check_raw(store, manifest, thorough=rebuild)
    history.forget_damaged(store, manifest, landed)
    causes = history.causes(manifest, previous, landed)
    sound = [] if rebuild else [part for part in previous.results if all(map(store.is_sound, part.tables.values()))]
    if causes or not sound or sound != previous.results or _as_named(manifest) != _as_named(previous):
        parts = _compute(store, manifest, sound, scheduler, progress)
        manifest.results = [ResultPart("", {}, {}), *parts]
        if causes:
            history.record(store, manifest, previous, causes)
        manifest.results[0] = write_overview(store, manifest, parts)
        landed.changed = changed_by_upgrade(store, manifest, previous, landed.upgraded)
    if lost := placing.renew(store, manifest, previous):
        landed.notes.append(f"{DECISIONS} had lost {lost:,} decisions. It was written again from the store's own copy.")
    store.publish(manifest, previous)
    if not store.is_temporary:
        landed.notes += write_open_script(store, manifest)


@contextmanager
def _changing(store: Store, rule_changes: dict[str, Any]) -> Iterator[tuple[Manifest, Manifest]]:
    """Locks the store, and yields the manifest that is to be published and the present one."""
    with store.writing() as previous, ThreadPoolExecutor(1) as meanwhile:
        # Loading the rules keeps one core busy for a moment, while reading leaves one idle.
        meanwhile.submit(rules_database)
        manifest = replace(previous.copy(), rules=replace(previous.rules, **rule_changes))
        for source in manifest.sources:
            source.is_outdated |= previous.engine != engine()
        yield manifest, previous


def _why_nothing_is_read(landed: Landed) -> InputError | None:
    if landed.gone:
        landed.problems = [problem for problem in landed.problems if not problem.endswith(NO_FILES)]
    elif not (landed.added or landed.replaced or landed.unchanged or landed.moved):
        reasons = landed.problems or ["No file holds soil tests that can be read.", *landed.skipped[:10]]
        names = {missed.like.path: Path(missed.like.path).name for missed in landed.missing_options}
        hints = [*advice.options_to_save(landed.missing_options, names), *advice.where_to_answer(landed.unanswered)]
        return InputError("\n".join([*reasons, *hints]))
    return None


def run(
    paths: Iterable[PathLike],
    folder: PathLike | Store,
    options: ReadOptions,
    rule_changes: dict[str, Any],
    scheduler: str | None = None,
    progress: Progress = quiet,
    prune: bool = False,
    workers: int = 1,
) -> Summary:
    """Reads the paths into the store, and updates its results.

    With no paths, every result is computed again from `raw/`.
    """
    paths, store = list(paths), folder if isinstance(folder, Store) else Store(folder)
    (inputs, problems), folders = discover(paths), folders_among(paths)
    if paths and not inputs and not (folders and store.exists()):
        raise InputError("\n".join(problems))
    if prune and not folders:
        raise UsageError("--prune takes out the sources that are gone from a folder. Give that folder as an input.")
    if not paths:
        store.read()
    with _changing(store, rule_changes) as (manifest, previous):
        landed = sources.take_in(store, manifest, inputs, folders, options, progress, workers)
        landed.problems[:0] = problems
        if paths and (refusal := _why_nothing_is_read(landed)):
            if previous.results and landed.unread:
                store.publish(replace(previous.copy(), unread=manifest.unread), previous)
            raise refusal
        if prune:
            sources.prune(store, manifest, inputs, folders, landed)
        update(store, manifest, previous, landed, rebuild=not paths, scheduler=scheduler, progress=progress)
        return summarise(store, manifest, landed, options, previous)


def run_content(
    read: Callable[[], Content], shown: str, store: Store, options: ReadOptions, rule_changes: dict[str, Any]
) -> Summary:
    """Makes what `read` returns the one source of a new store. `shown` names it in messages."""
    with _changing(store, rule_changes) as (manifest, previous):
        try:
            with reading_errors():
                content = read().checked()
            path = Path("table" if shown == THE_TABLE else shown)
            manifest.sources = [land_content(store, content, path, "", options)]
        except InputError as error:
            raise error.within(shown) from None
        landed = Landed(added=[*manifest.sources], problems=[f"{shown}: {problem}" for problem in content.problems])
        update(store, manifest, previous, landed)
        return summarise(store, manifest, landed, options, previous)


def run_frame(frame: pl.DataFrame, store: Store, options: ReadOptions, rule_changes: dict[str, Any]) -> Summary:
    return run_content(lambda: frames.read_frame(frame, options), THE_TABLE, store, options, rule_changes)


def _named_sources(store: Store, manifest: Manifest, given: str) -> list[Source]:
    named, path = dict(zip(manifest.source_names(), manifest.sources, strict=True)), user_path(given).resolve()
    if source := named.get(Path(given).as_posix()):
        return [source]
    if given and (found := [s for s in manifest.sources if s.path == given or locations.is_under(store, s, path)]):
        return found
    near = [name for name in named if name.endswith(f"/{given}")] or get_close_matches(given, named, 5, 0)
    raise SoilbatchError(f"{given} is not a source of {store.shown}. The nearest are: {', '.join(near) or 'none'}.")


def remove(source: PathLike, folder: PathLike) -> Summary:
    """Takes a source out of the store.

    `source` is a name from the `sources` table, a path or address, or a folder for all the files under it.
    """
    store = Store(folder)
    store.read()
    with _changing(store, {}) as (manifest, previous):
        given = without_password(os.fspath(source))
        locations.follow_store(store, manifest, discover([given])[0])
        landed = Landed(removed=_named_sources(store, manifest, given))
        for named in landed.removed:
            manifest.retire(named)
        update(store, manifest, previous, landed)
        return summarise(store, manifest, landed, ReadOptions(), previous)
