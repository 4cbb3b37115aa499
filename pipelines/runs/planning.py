"""Plans the batches of a store. Each holds whole samples, so that they can be computed apart and kept apart."""

from functools import reduce
from pathlib import Path

from ...schema.results import SAMPLES
from ..layouts.layout import Column
from ..samples.batch import LOOKUPS, Batch, Lookups
from ..samples.raw_slices import RawSlice, slices_of
from ..samples.records import EXTRA, Extras
from ..samples.stacks import is_kept_as_result
from ..store.manifest import Manifest
from .landing import wider

PART_SAMPLES = 100_000


def _kept_columns(slices: list[RawSlice]) -> list[Column]:
    layouts = dict.fromkeys(raw_slice.layout for raw_slice in slices)
    return [column for layout in layouts for column in layout.extras() if not is_kept_as_result(column)]


def _free_name(name: str, kept: set[str]) -> str:
    """A name for a kept column that no result column has: `status` becomes `input_status`."""
    others = kept - {name.lower()}
    while name.lower() in SAMPLES or name.lower() in others:
        name = f"input_{name}"
    return name


def _extras(slices: list[RawSlice]) -> Extras:
    """The name and SQL type of each kept column. Names that differ only in letter case become one column."""
    namesakes: dict[str, list[Column]] = {}
    for column in _kept_columns(slices):
        namesakes.setdefault(column.name.lower(), []).append(column)
    extras: Extras = {}
    for columns in namesakes.values():
        name, kind = _free_name(columns[0].name, set(namesakes)), reduce(wider, (c.kept_as for c in columns))
        extras |= {column.name: (name, kind if kind and kind != "NULL" else "VARCHAR") for column in columns}
    return extras


def _lookups(manifest: Manifest, ground: list[RawSlice], extras: Extras) -> Lookups:
    keys = (one.layout.column("location_id") or one.layout.column("site_id") for one in ground)
    kept = dict.fromkeys(EXTRA + extras[key.name][0] for key in keys if key and key.name in extras)
    sites, strata = (next((blob.name for blob in manifest.result_blobs(name)), None) for name in LOOKUPS)
    return Lookups(sites, strata, tuple(kept))


def _by_role(manifest: Manifest) -> tuple[list[RawSlice], list[RawSlice], Extras]:
    """The slices of tests, those of sites and strata, and the kept columns of both."""
    slices = slices_of(manifest)
    tests, ground = [one for one in slices if one.layout.has_tests], [one for one in slices if not one.layout.has_tests]
    return tests, ground, _extras(tests + ground)


def plan_ground(folder: Path, manifest: Manifest) -> tuple[Batch, list[RawSlice]]:
    """The one batch of all the site tables and logs, and the slices of tests."""
    tests, ground, extras = _by_role(manifest)
    return Batch(folder, manifest.rules, tuple(ground), extras), tests


def plan(folder: Path, manifest: Manifest) -> list[Batch]:
    """The batches of samples, in the order of the input. They look sites and strata up in the manifest's results."""
    slices, ground, extras = _by_role(manifest)
    shares = [slices] if slices else []
    # A test in a table of readings takes at least two rows.
    if sum(one.part.rows / (1 if one.layout.kind == "samples" else 2) for one in slices) > PART_SAMPLES:
        # Only a large store waits for numpy to load.
        from .cutting import cut

        shares = cut(slices, folder, manifest.rules, PART_SAMPLES)
    lookups = _lookups(manifest, ground, extras)
    return [
        Batch(folder, manifest.rules, tuple(share), {c.name: extras[c.name] for c in _kept_columns(share)}, lookups)
        for share in shares
    ]
