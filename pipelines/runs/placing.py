"""Keeps each decision on its soil from run to run, and finds a soil again after it has been out of the store."""

import polars as pl

from ..store import decisions, soils
from ..store.folder import Store
from ..store.manifest import Manifest
from ..store.soils import CONTENT, KEY, RECORD

_SOIL = [name for name in decisions.SOIL if name != "is_unique"]
_is_lost = pl.col("sample_id").is_null()


def _samples_like(store: Store, manifest: Manifest, wanted: pl.DataFrame) -> pl.DataFrame:
    """The samples that have the id, the record or the content of one of `wanted`."""
    found = [soils.SCHEMA.to_frame()]
    for part in soils.parts_with_samples(manifest):
        own = soils.of_part(store, manifest, part)
        keys = ((own.select(key).hash_rows(), wanted.select(key).hash_rows()) for key in (KEY, RECORD, CONTENT))
        found.append(own.filter(pl.any_horizontal(mine.is_in(theirs.implode()) for mine, theirs in keys)))
    return pl.concat(found)


def with_soils(store: Store, manifest: Manifest, placed: pl.DataFrame) -> pl.DataFrame:
    """Adds to each decision the values that now tell its soil from the others.

    A decision with no sample keeps those it has.
    """
    described = placed.update(
        _samples_like(store, manifest, placed).select(*KEY, *_SOIL), on=KEY, include_nulls=True, maintain_order="left"
    )
    alike = _samples_like(store, manifest, described).group_by(CONTENT).len()
    counted = described.join(alike, on=CONTENT, how="left", nulls_equal=True, maintain_order="left")
    is_unique = pl.col("is_unique").fill_null(True) & (pl.col("len").fill_null(0) <= 1)
    # A copy that comes later, such as a corrected file, is the same soil once the first is taken out.
    is_known = pl.col("is_unique").is_not_null() & ~_is_lost
    return counted.with_columns(is_unique=pl.when(is_known).then("is_unique").otherwise(is_unique)).drop("len")


def _found_again(store: Store, manifest: Manifest, placed: pl.DataFrame) -> pl.DataFrame:
    """Gives each decision that has lost its sample the one sample with the same record, if there is one.

    Failing that, it takes the one with the same content, if that content was unique when it was lost.
    """
    lost = placed.filter(_is_lost, pl.col("source").is_not_null())
    if lost.is_empty():
        return placed
    samples = _samples_like(store, manifest, lost)
    for key, is_allowed in ((("project", *RECORD), pl.lit(True)), (CONTENT, pl.col("is_unique"))):
        alone = samples.filter(pl.struct(key).is_unique()).select(*key, found="sample_id")
        placed = placed.join(alone, on=key, how="left", nulls_equal=True, maintain_order="left")
        is_found = _is_lost & is_allowed & pl.col("source").is_not_null()
        placed = placed.with_columns(sample_id=pl.when(is_found).then("found").otherwise("sample_id")).drop("found")
    return placed


def renew(store: Store, manifest: Manifest, previous: Manifest) -> int:
    """Places the decisions on the new results. Returns how many the decisions file had lost."""
    placed = decisions.placed(store, manifest)
    is_new_run = len(manifest.history) > len(previous.history)
    if is_new_run and manifest.history[-1].classes_changed is None:
        # The old results were lost, so nothing shows what became of each id.
        placed = placed.with_columns(sample_id=pl.when(pl.col("source").is_null()).then("sample_id"))
    if placed.height and (is_new_run or placed["is_unique"].has_nulls()):
        placed = with_soils(store, manifest, _found_again(store, manifest, placed))
    return decisions.keep(store, manifest, placed)
