"""Records a run that changed the store: its cause, and the classes that it changed."""

from dataclasses import fields
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import version
from pathlib import PurePosixPath

import polars as pl

from ...schema.options import Rules
from ...schema.results import CLASS_COLUMNS, STORED_TABLES
from ...schema.wording import first_few
from ..store import moves, parquet, soils
from ..store.folder import Store
from ..store.manifest import Blob, Manifest, ResultPart, Run, Source
from ..store.soils import KEY
from .landed import Landed
from .matching import OLD, Matching

MOST_NAMES = 5
_NO_CHANGES = pl.Schema(dict.fromkeys((*KEY, "system", "old_class", "new_class"), pl.String)).to_frame()
_REMOVED = [name for name in STORED_TABLES["removed_samples"] if name != "run"]


def _named(verb: str, sources: list[Source]) -> str:
    names = first_few((PurePosixPath(source.path).name for source in sources), MOST_NAMES)
    return f"{verb} {names}" if sources else ""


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


def _recomputed(manifest: Manifest, other: Manifest) -> list[ResultPart]:
    """The parts that the other manifest does not have: one with the same recipe has the same samples."""
    recipes = {part.recipe for part in other.results}
    return [part for part in soils.parts_with_samples(manifest) if part.recipe not in recipes]


def _differences(pairs: pl.DataFrame) -> pl.DataFrame:
    """A row for each pair of samples and each system in which the class changed."""
    by_system = (
        pairs.filter(pl.col(name).ne_missing(pl.col(name + OLD))).select(
            "index", *KEY, system=pl.lit(system), old_class=name + OLD, new_class=name
        )
        for system, name in CLASS_COLUMNS.items()
    )
    return pl.concat(by_system).sort("index", maintain_order=True).drop("index")


def _moves(pairs: pl.DataFrame) -> pl.DataFrame:
    """The pairs after which an id no longer surely means the same soil."""
    is_renamed = pl.any_horizontal(pl.col(name) != pl.col(name + OLD) for name in KEY)
    return pairs.filter(is_renamed | ~pl.col("is_certain")).select(
        "is_certain", project="project" + OLD, sample_id="sample_id" + OLD, new_project="project", new_id="sample_id"
    )


def _keep(store: Store, run: Run, table: str, rows: pl.DataFrame) -> Blob | None:
    """Writes rows to the history with the run's number, if there are any."""
    if rows.is_empty():
        return None
    return parquet.put(store, f"history/{table}", rows.select(pl.lit(run.run, pl.Int32).alias("run"), pl.all()))


def _compare(store: Store, run: Run, manifest: Manifest, previous: Manifest) -> None:
    """Fills in a run's counts and its parts of the history."""
    old, new = _recomputed(previous, manifest), _recomputed(manifest, previous)
    if not all(store.is_sound(blob) for part in old for blob in part.tables.values()):
        return
    if not old:
        counts = (parquet.scan(store.path(part.tables["samples"])).select(pl.len()).collect().item() for part in new)
        run.samples_added, run.samples_removed, run.samples_reclassified, run.classes_changed = sum(counts), 0, 0, 0
        return
    matching = Matching(soils.SCHEMA.to_frame(), soils.SCHEMA.to_frame())
    differences, moved = [_NO_CHANGES], [moves.SCHEMA.to_frame()]
    olds = [partial(soils.of_part, store, previous, part) for part in old]
    for pairs in matching.pairs(olds, [partial(soils.of_part, store, manifest, part) for part in new]):
        differences.append(_differences(pairs))
        moved.append(_moves(pairs))
    changes, removed = pl.concat(differences), matching.old.with_columns(has_made_id=pl.col("name").is_null())
    run.samples_added, run.samples_removed = matching.new.height, removed.height
    run.samples_reclassified, run.classes_changed = changes.n_unique(KEY), changes.height
    run.changes = _keep(store, run, "changes", changes)
    run.removed_samples = _keep(store, run, "removed_samples", removed.select(_REMOVED))
    gone = removed.select(*KEY, is_certain=False)
    run.moved_samples = _keep(store, run, "moved_samples", pl.concat([*moved, gone], how="diagonal"))


def record(store: Store, manifest: Manifest, previous: Manifest, why: dict[str, list[str]]) -> None:
    """Add a run to the manifest's history. Only the parts that were computed again are compared."""
    run = Run(
        run=len(manifest.history) + 1,
        time=datetime.now(UTC).replace(tzinfo=None).isoformat(timespec="seconds"),
        version=version("soilbatch"),
        cause=", ".join(why),
        detail="; ".join(detail for details in why.values() for detail in details),
        rule_options=" ".join(manifest.rules.non_default()),
    )
    _compare(store, run, manifest, previous)
    manifest.history.append(run)


def forget_damaged(store: Store, manifest: Manifest, landed: Landed) -> None:
    """Drops the parts of the history that are damaged, with a message. Nothing can compute them again."""
    for run in manifest.history:
        for table, blob in run.tables().items():
            if not store.is_sound(blob):
                landed.problems.append(f"{store.path(blob)} is missing or damaged: run {run.run}'s changes are lost.")
                setattr(run, table, None)
