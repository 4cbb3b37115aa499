"""Stores reviewers' decisions, and keeps each attached to its soil when sample ids change.

`decisions.parquet` is the user's own data, and is only appended to. It has each sample's id at the time of the
decision. The manifest names a copy that also has the soil's present id, if any, and the values that identify it.
Either file can be rebuilt from the other. Of several decisions on one question, the last applies.
"""

import polars as pl

from ...schema.errors import StoreError
from . import moves, parquet, soils
from .folder import Store, write_atomically
from .manifest import Manifest

DECISIONS = "decisions.parquet"
QUESTION = ("project", "sample_id", "system", "recorded", "computed")
SCHEMA = pl.Schema(
    dict.fromkeys((*QUESTION, "decision", "note"), pl.String)
    | {"taken_at": pl.Datetime("ms"), "reviewer": pl.String, "run": pl.Int32}
)
# `is_unique` is true while no other sample has ever been seen with the same content.
SOIL = pl.Schema(
    {name: soils.SCHEMA[name] for name in (*soils.CONTENT, *soils.RECORD) if name != "project"}
    | {"is_unique": pl.Boolean}
)
# In the copy, `project` and `sample_id` are the present ones, as of the run `as_of`.
PLACED = pl.Schema(SCHEMA | pl.Schema({"given_project": pl.String, "given_id": pl.String, "as_of": pl.Int32}) | SOIL)
_GIVEN = ("given_project", "given_id", "system", "taken_at")


def read(store: Store) -> pl.DataFrame:
    """Every decision in `decisions.parquet`, oldest first. Those of format 2 have no reviewer and no run."""
    path = store.folder / DECISIONS
    if not path.exists():
        return SCHEMA.to_frame()
    try:
        given = pl.read_parquet(path.read_bytes())
        return pl.concat([SCHEMA.to_frame(), given.select(*QUESTION, pl.exclude(QUESTION))], how="diagonal")
    except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException):
        raise StoreError(
            f"{path} is damaged. Restore it from a copy; or move it away, and `soilbatch run --store {store.shown}` "
            "writes it again from the store's own copy."
        ) from None


def _write(store: Store, decisions: pl.DataFrame) -> None:
    data = parquet.as_bytes(decisions.select(SCHEMA.names()).cast(SCHEMA))
    write_atomically(store.folder / DECISIONS, data, sync=True)


def add(store: Store, decisions: pl.DataFrame) -> None:
    """Appends decisions to `decisions.parquet`, atomically. The caller holds the writer's lock."""
    _write(store, pl.concat([read(store), decisions.select(SCHEMA.names()).cast(SCHEMA)]))


def placed(store: Store, manifest: Manifest) -> pl.DataFrame:
    """Every decision with the present id of its soil, which is null where the soil cannot be found for certain."""
    known = PLACED.to_frame()
    if manifest.decisions and store.is_sound(manifest.decisions):
        known = parquet.scan(store.path(manifest.decisions)).collect()
    given = read(store).with_columns(given_project="project", given_id="sample_id", as_of=pl.col("run").fill_null(0))
    every = pl.concat([known, given.join(known, on=_GIVEN, how="anti", maintain_order="left")], how="diagonal")
    return moves.with_present_ids(store, manifest, every.sort("taken_at", maintain_order=True))


def keep(store: Store, manifest: Manifest, decisions: pl.DataFrame) -> int:
    """Saves the manifest's copy, and restores any decisions that `decisions.parquet` has lost. Returns their number."""
    if decisions.is_empty():
        return 0
    manifest.decisions = parquet.put(store, "history/decisions", decisions.select(PLACED.names()))
    lost = decisions.height - read(store).height
    if lost > 0:
        _write(store, decisions.with_columns(project="given_project", sample_id="given_id"))
    return max(lost, 0)


def standing(decisions: pl.DataFrame) -> pl.DataFrame:
    """The last decision on each question. Soils that were not found are told apart by their original id and record."""
    lost = pl.when(pl.col("sample_id").is_null()).then(pl.struct("given_id", *soils.RECORD))
    return decisions.filter(pl.struct(*QUESTION, lost=lost).is_last_distinct())


def unplaced(decisions: pl.DataFrame) -> pl.DataFrame:
    """The standing decisions that apply to no sample, each with the id that it was given with."""
    lost = standing(decisions).filter(pl.col("sample_id").is_null(), pl.col("decision").is_not_null())
    return lost.select(
        "project", pl.col("given_id").alias("sample_id"), *QUESTION[2:], "decision", "note", "reviewer"
    ).with_columns(decided_at=lost["taken_at"])
