"""Reviewers' decisions, each on the soil that it was made for.

`decisions.parquet` is the user's own data, and only grows. It names each sample as it was at the time. The manifest
names a copy in which each decision also has the id that its soil has now, or none, and what tells that soil from
others. Either can be made again from the other. Of several decisions on one question, the last stands.
"""

import polars as pl

from ...schema.errors import StoreError
from . import moves, parquet, soils
from .folder import Store, flush_to_drive, replacing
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
    """Every decision in `decisions.parquet`, the oldest first. One of format 2 has no reviewer and no run."""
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
    with replacing(store.folder / DECISIONS) as unfinished, unfinished.open("wb") as file:
        file.write(parquet.as_bytes(decisions.select(SCHEMA.names()).cast(SCHEMA)))
        file.flush()
        flush_to_drive(file.fileno())


def add(store: Store, decisions: pl.DataFrame) -> None:
    """All of them or none. The caller holds the writer's lock."""
    _write(store, pl.concat([read(store), decisions.select(SCHEMA.names()).cast(SCHEMA)]))


def placed(store: Store, manifest: Manifest) -> pl.DataFrame:
    """Every decision with the present id of its soil, which is null where the soil cannot be found for certain."""
    has_copy = manifest.decisions and store.is_sound(manifest.decisions)
    copy = parquet.scan(store.path(manifest.decisions)).collect() if manifest.decisions and has_copy else None
    known = PLACED.to_frame() if copy is None else copy
    given = read(store).with_columns(given_project="project", given_id="sample_id", as_of=pl.col("run").fill_null(0))
    every = pl.concat([known, given.join(known, on=_GIVEN, how="anti", maintain_order="left")], how="diagonal")
    return moves.followed(store, manifest, every.sort("taken_at", maintain_order=True))


def keep(store: Store, manifest: Manifest, decisions: pl.DataFrame) -> int:
    """Puts the copy into the manifest. Returns how many decisions `decisions.parquet` had lost, and now has again."""
    if decisions.is_empty():
        return 0
    manifest.decisions = parquet.put(store, "history/decisions", decisions.select(PLACED.names()))
    lost = decisions.height - read(store).height
    if lost > 0:
        _write(store, decisions.with_columns(project="given_project", sample_id="given_id"))
    return max(lost, 0)


def standing(decisions: pl.DataFrame) -> pl.DataFrame:
    """The last decision on each question. For a soil that is not found, the id that it was given with names it."""
    lost = pl.when(pl.col("sample_id").is_null()).then(pl.struct("given_id", *soils.RECORD))
    return decisions.filter(pl.struct(*QUESTION, lost=lost).is_last_distinct())


def unplaced(decisions: pl.DataFrame) -> pl.DataFrame:
    """The standing decisions that apply to no sample, each with the id that it was given with."""
    lost = standing(decisions).filter(pl.col("sample_id").is_null(), pl.col("decision").is_not_null())
    return lost.select(
        "project", pl.col("given_id").alias("sample_id"), *QUESTION[2:], "decision", "note", "reviewer"
    ).with_columns(decided_at=lost["taken_at"])
