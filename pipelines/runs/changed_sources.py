"""Finds the sources whose samples an upgrade has changed, so that the summary can name them."""

import polars as pl

from ...schema.results import CLASS_COLUMNS
from ..store import parquet
from ..store.folder import Store
from ..store.manifest import Manifest, Source

_TEXTS = ("project", "sample_id", *CLASS_COLUMNS.values())
_VALUES = ("gravel_pct", "sand_pct", "fines_pct", "liquid_limit", "plastic_limit", "water_content_pct")


def _fingerprints(store: Store, manifest: Manifest) -> dict[str, tuple[int, int]]:
    """For the path of each source: how many samples it gives, and a digest of their ids, values and classes."""

    def of_part(samples: pl.LazyFrame) -> pl.LazyFrame:
        # A part leaves out the columns that are null throughout.
        present = samples.collect_schema()
        column = {name: pl.col(name) if name in present else pl.lit(None).alias(name) for name in (*_TEXTS, *_VALUES)}
        compared = [
            *(column[n].cast(pl.String) for n in _TEXTS),
            *(column[n].cast(pl.Float64).round(6) for n in _VALUES),
        ]
        digests = samples.select(pl.col("source_file").cast(pl.String), digest=pl.struct(compared).hash() % 2**32)
        return digests.group_by("source_file").agg(pl.len(), pl.sum("digest"))

    parts = pl.concat(of_part(parquet.scan(store.path(blob))) for blob in manifest.result_blobs("samples"))
    paths = dict(zip(manifest.source_names(), (source.path for source in manifest.sources), strict=True))
    totals = parts.group_by("source_file").sum().collect()
    return {paths[name]: (samples, digest) for name, samples, digest in totals.iter_rows() if name in paths}


def changed_by_upgrade(
    store: Store, manifest: Manifest, previous: Manifest, read_again: list[Source]
) -> list[tuple[Source, int, int]]:
    """Each source that gives other samples, values or classes than it did, with its samples before and now."""
    old_parts = previous.result_blobs("samples")
    if not read_again or not old_parts or not all(map(store.is_sound, old_parts)):
        return []
    before, now = _fingerprints(store, previous), _fingerprints(store, manifest)
    states = ((source, before.get(source.path, (0, 0)), now.get(source.path, (0, 0))) for source in read_again)
    return [(source, old[0], new[0]) for source, old, new in states if old != new]
