"""Writes the result part that holds the sites and the logged strata. It comes before the parts of samples."""

import polars as pl

from ...schema.results import LOGGED_STRATA
from ...transforms.checks import gather
from ...transforms.places import locate
from ..samples import origins
from ..samples.batch import LOOKUPS, Batch
from ..samples.ground_lookup import EVERYWHERE, SCOPED
from ..samples.ground_tables import Ground, read_ground
from ..samples.records import EXTRA
from ..store import parquet
from ..store.folder import Store
from ..store.manifest import Blob, Manifest, ResultPart
from .planning import plan_ground
from .results import conform, located_findings

_AS_LOGGED = {
    "depth_m": "top_m",
    "base_depth_m": "base_m",
    "stratum_description": "description",
    "stratum_geology": "geology",
}


def _documented_tables(ground: Ground, batch: Batch) -> dict[str, pl.DataFrame]:
    """The sites and strata that hold everywhere, and the findings, which belong to no sample."""
    sites, place_findings = locate(ground.sites.filter(scope=EVERYWHERE))
    taken = [name for name in ground.strata.columns if name.lower() in {EXTRA + own for own in LOGGED_STRATA}]
    logged = ground.strata.filter(scope=EVERYWHERE).drop(taken).rename(_AS_LOGGED)
    tables = {
        name: rows.hstack(origins.places(rows["origin"], batch.slices))
        for name, rows in {"sites": sites, "logged_strata": logged}.items()
    }
    found = gather([ground.findings, place_findings]).with_columns(sample=pl.lit(None, pl.UInt32))
    tables["findings"] = located_findings([found], ground.raws, batch).with_columns(sample_id=pl.lit(None, pl.String))
    return {name: conform(rows, name) for name, rows in tables.items()}


class GroundPart:
    """The part is written in two steps, since the samples need only its lookups and can be computed meanwhile.

    `parts` is empty where the store has no site table and no log.
    """

    def __init__(self, store: Store, manifest: Manifest) -> None:
        self._store = store
        self._batch, tests = plan_ground(store.folder, manifest)
        self._ground = read_ground(self._batch, tests) if self._batch.slices else None
        self.parts: list[ResultPart] = []
        if ground := self._ground:
            lookups = ground.sites.drop("sample", "origin"), ground.strata.select(*SCOPED, *_AS_LOGGED)
            self.parts = [ResultPart("ground", self._written(dict(zip(LOOKUPS, lookups, strict=True))), {})]

    def _written(self, tables: dict[str, pl.DataFrame]) -> dict[str, Blob]:
        return {name: parquet.put(self._store, f"results/{name}", rows) for name, rows in tables.items() if rows.height}

    def finish(self) -> None:
        """Adds the documented tables to the part."""
        if self._ground:
            self.parts[0].tables.update(self._written(_documented_tables(self._ground, self._batch)))
            self._ground = None
