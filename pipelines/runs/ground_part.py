"""Writes the result part that holds the sites and the logged strata. It comes before the parts of samples."""

import polars as pl

from ...schema.results import LOGGED_STRATA
from ..samples import origins
from ..samples.batch import LOOKUPS
from ..samples.ground_lookup import EVERYWHERE, SCOPED
from ..samples.ground_tables import read_ground
from ..samples.records import EXTRA
from ..store import parquet
from ..store.folder import Store
from ..store.manifest import Manifest, ResultPart
from .planning import plan_ground
from .results import conform, located_findings

_AS_LOGGED = {
    "depth_m": "top_m",
    "base_depth_m": "base_m",
    "stratum_description": "description",
    "stratum_geology": "geology",
}


def write_ground_part(store: Store, manifest: Manifest) -> list[ResultPart]:
    """The part, in a list that is empty where the store has no site table and no log."""
    batch, tests = plan_ground(store.folder, manifest)
    if not batch.slices:
        return []
    ground = read_ground(batch, tests)
    taken = [name for name in ground.strata.columns if name.lower() in {EXTRA + own for own in LOGGED_STRATA}]
    logged = ground.strata.filter(scope=EVERYWHERE).drop(taken).rename(_AS_LOGGED)
    documented = {"sites": ground.placed_sites, "logged_strata": logged}
    tables = {
        name: conform(rows.hstack(origins.places(rows["origin"], batch.slices)), name)
        for name, rows in documented.items()
    }
    tables["findings"] = conform(
        located_findings([ground.findings], ground.raws, batch).with_columns(sample_id=pl.lit(None, pl.String)),
        "findings",
    )
    lookups = ground.sites.drop("sample", "origin"), ground.strata.select(*SCOPED, *_AS_LOGGED)
    tables |= dict(zip(LOOKUPS, lookups, strict=True))
    blobs = {name: parquet.put(store, f"results/{name}", rows) for name, rows in tables.items() if rows.height}
    return [ResultPart("ground", blobs, {})]
