"""Records a run that changed the store: its cause, and the classes that it changed."""

from collections import deque
from dataclasses import fields
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import PurePosixPath

import polars as pl

from ...schema.options import Rules
from ...schema.results import CLASS_COLUMNS
from ..store import parquet
from ..store.folder import Store
from ..store.manifest import Blob, Manifest, ResultPart, Run, Source
from .landed import Landed

MOST_NAMES = 5
_KEY = ["project", "sample_id"]
_CLASSES = pl.Schema(dict.fromkeys((*_KEY, *CLASS_COLUMNS.values()), pl.String))


def _named(verb: str, sources: list[Source]) -> str:
    names = ", ".join(PurePosixPath(source.path).name for source in sources[:MOST_NAMES])
    more = f" and {len(sources) - MOST_NAMES:,} more" if len(sources) > MOST_NAMES else ""
    return f"{verb} {names}{more}" if sources else ""


def _changed_rules(old: Rules, new: Rules) -> list[str]:
    values = ((rule.name, getattr(old, rule.name), getattr(new, rule.name)) for rule in fields(Rules))
    return [f"{name} from {before} to {after}" for name, before, after in values if before != after]


def causes(manifest: Manifest, previous: Manifest, landed: Landed) -> dict[str, list[str]]:
    """The details of each cause of this run. There is none if it leaves the store as it was."""
    hashes = {source.path: source.hash for source in previous.sources}
    reread = {source.path for source in landed.reread}
    edited = [s for s in landed.replaced if s.path not in reread or s.hash != hashes.get(s.path, s.hash)]
    is_upgrade = previous.engine not in ("", manifest.engine)
    is_reordered = [s.path for s in manifest.sources] != [*hashes] and {s.path for s in manifest.sources} == {*hashes}
    found = {
        "files": [
            _named("added", landed.added),
            _named("replaced", edited),
            _named("moved", [source for _, source in landed.moved]),
            _named("removed", landed.removed),
            "put in the folder's order" if is_reordered else "",
        ],
        "options": [
            _named("other reading options for", landed.reread),
            *(_changed_rules(previous.rules, manifest.rules) if previous.results else []),
        ],
        "upgrade": ["soilbatch has changed" if is_upgrade else _named("read again", landed.upgraded)],
    }
    return {cause: list(filter(None, details)) for cause, details in found.items() if any(details)}


def _samples(parts: list[ResultPart], others: list[ResultPart]) -> list[Blob]:
    """Of the parts that are not among the others: one with the same recipe has the same samples."""
    recipes = {part.recipe for part in others}
    return [part.tables["samples"] for part in parts if part.recipe not in recipes and "samples" in part.tables]


def _classes(store: Store, blob: Blob) -> pl.DataFrame:
    scan = parquet.scan(store.path(blob))
    present = scan.select(pl.col(name).cast(pl.String) for name in scan.collect_schema() if name in _CLASSES)
    return pl.concat([_CLASSES.to_frame(), present.collect()], how="diagonal")


def _differences(both: pl.DataFrame) -> pl.DataFrame:
    both = both.with_row_index()
    by_system = (
        both.filter(pl.col(name).ne_missing(pl.col(f"{name}_old"))).select(
            "index", *_KEY, system=pl.lit(system), old_class=f"{name}_old", new_class=name
        )
        for system, name in CLASS_COLUMNS.items()
    )
    return pl.concat(by_system).sort("index", maintain_order=True).drop("index")


def _compare(store: Store, old_parts: list[Blob], new_parts: list[Blob]) -> tuple[pl.DataFrame, pl.DataFrame, int]:
    """The changes, the samples that were removed, and how many were added.

    Both sides are in about the same order, so they are read in step, and only samples with no match yet are held.
    """
    old, new, changes = _CLASSES.to_frame(), _CLASSES.to_frame(), []
    olds, news = deque(old_parts), deque(new_parts)
    while olds or news:
        if olds and (old.height <= new.height or not news):
            old = pl.concat([old, _classes(store, olds.popleft())])
        else:
            new = pl.concat([new, _classes(store, news.popleft())])
        both = new.join(old, on=_KEY, suffix="_old", maintain_order="left")
        changes.append(_differences(both))
        old, new = (side.join(both, on=_KEY, how="anti", maintain_order="left") for side in (old, new))
    return pl.concat(changes), old, new.height


def _keep(store: Store, run: Run, table: str, rows: pl.DataFrame) -> Blob | None:
    if rows.is_empty():
        return None
    return parquet.put(store, f"history/{table}", rows.select(pl.lit(run.run, pl.Int32).alias("run"), pl.all()))


def _count(store: Store, run: Run, old: list[Blob], new: list[Blob]) -> None:
    if not old:
        run.samples_added = sum(parquet.scan(store.path(blob)).select(pl.len()).collect().item() for blob in new)
        run.samples_removed = run.samples_reclassified = run.classes_changed = 0
    elif all(map(store.is_sound, old)):
        changes, removed, run.samples_added = _compare(store, old, new)
        run.samples_removed = removed.height
        run.samples_reclassified, run.classes_changed = changes.n_unique(_KEY), changes.height
        run.changes = _keep(store, run, "changes", changes)
        run.removed_samples = _keep(store, run, "removed_samples", removed)


def record(
    store: Store, manifest: Manifest, why: dict[str, list[str]], old: list[ResultPart], new: list[ResultPart]
) -> None:
    """Add a run to the manifest's history. Only the parts that were computed again are compared."""
    run = Run(
        run=len(manifest.history) + 1,
        time=datetime.now(UTC).replace(tzinfo=None).isoformat(timespec="seconds"),
        version=version("soilbatch"),
        cause=", ".join(why),
        detail="; ".join(detail for details in why.values() for detail in details),
        rule_options=" ".join(manifest.rules.non_default()),
    )
    _count(store, run, _samples(old, new), _samples(new, old))
    manifest.history.append(run)


def forget_damaged(store: Store, manifest: Manifest, landed: Landed) -> None:
    """Nothing can compute a part of the history again."""
    for run in manifest.history:
        for table, blob in run.tables().items():
            if not store.is_sound(blob):
                landed.problems.append(f"{store.path(blob)} is missing or damaged: run {run.run}'s changes are lost.")
                setattr(run, table, None)
