"""Gives samples what the site tables and the logs say of their locations, wherever those tables came from."""

import polars as pl

from ...schema.fields import PLACE
from ...schema.origins import slice_of
from ...transforms.checks import Checked, gather
from ...transforms.layers import find_overlaps, stratum_descriptions, usable_bases
from ...transforms.places import IN_GRID_UNITS, without_zero_pairs
from ..layouts.values.cells import as_text
from ..store import parquet
from .batch import Batch
from .records import EXTRA

LOCATION = ("project", "location_id")
# A row of a lookup holds in one scope: everywhere, or, where the tables disagree, in its own source or folder.
SCOPED = (*LOCATION, "scope")
EVERYWHERE = ""


def scopes_of(rows: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    """The `source` and the `folder` that each row came from, as scopes, and whether it `is_exchange`."""
    of_slices = pl.DataFrame(
        {
            "source": f"{one.source_name}\0{one.schema}",
            "folder": f"\0{one.folder}",
            "is_exchange": one.layout.is_exchange,
        }
        for one in batch.slices
    )
    return of_slices[slice_of(rows["origin"])]


def _keys(samples: pl.DataFrame, lookup: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    """Each sample's location, with the narrowest scope in which the lookup has it."""
    keys, narrow = samples.select(LOCATION), lookup.filter(pl.col("scope") != EVERYWHERE).select(SCOPED)
    if narrow.is_empty():
        return keys.with_columns(scope=pl.lit(EVERYWHERE))
    known, scopes = narrow.hash_rows().implode(), scopes_of(samples, batch)
    usable = (
        pl.when(keys.with_columns(scope=scopes[level]).hash_rows().is_in(known)).then(scopes[level])
        for level in ("source", "folder")
    )
    return keys.with_columns(scope=pl.coalesce(*usable, pl.lit(EVERYWHERE)))


def _with_sites(samples: pl.DataFrame, sites: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    """Fills the samples' blanks from their sites. A position is taken whole, and only by a sample that has none."""
    found = _keys(samples, sites, batch).join(sites, on=SCOPED, how="left", maintain_order="left").drop(SCOPED)
    is_unplaced = without_zero_pairs(samples).select(pl.all_horizontal(pl.col(*PLACE.keys() - {"crs"}).is_null()))
    filled = []
    # A site's own columns are kept even where they are empty, so that their order is the same in every part.
    for column in (column for column in found if column.count() or column.name.startswith(EXTRA)):
        own = pl.col(column.name) if column.name in samples.columns else pl.lit(None)
        is_position = column.name in (*PLACE, IN_GRID_UNITS)
        takes = is_unplaced.to_series() & column.is_not_null() if is_position else own.is_null()
        filled.append(pl.when(takes).then(column).otherwise(own).alias(column.name))
    return samples.with_columns(filled)


def _with_strata(samples: pl.DataFrame, strata: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    depths = samples.select(log=_keys(samples, strata, batch).hash_rows(), depth_m="depth_m")
    found = stratum_descriptions(depths, strata.with_columns(log=strata.select(SCOPED).hash_rows()))
    return samples.with_columns(pl.col("stratum_description").fill_null(found))


def with_ground(samples: pl.DataFrame, batch: Batch) -> Checked:
    """The samples with their locations, sites and strata, and the findings about their layers."""
    names = (as_text(samples[name]) for name in ("site_id", *batch.lookups.site_keys) if name in samples.columns)
    samples = samples.with_columns(location_id=pl.coalesce("location_id", *names))
    for part, look_up in ((batch.lookups.sites, _with_sites), (batch.lookups.strata, _with_strata)):
        if part and samples["location_id"].count():
            samples = look_up(samples, parquet.scan(batch.folder / part).collect(), batch)
    if not samples["base_depth_m"].count():
        return samples, gather([])
    samples, findings = usable_bases(samples)
    # The samples of a borehole overlap by design: a jar is taken from within the depths of a bulk bag.
    return samples, gather([findings, find_overlaps(samples.filter(~scopes_of(samples, batch)["is_exchange"]))])
