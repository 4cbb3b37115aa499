"""Plans the batches of a store. Each holds whole samples, so that they can be computed apart and kept apart."""

from functools import reduce
from pathlib import Path

from ...schema.results import SAMPLES
from ..layouts.layout import Column
from ..samples.batch import Batch
from ..samples.raw_slices import RawSlice, slices_of
from ..samples.records import Extras
from ..samples.stacks import is_kept_as_result
from ..store.manifest import Manifest
from .landing import wider

PART_SAMPLES = 100_000


def _kept_columns(slices: list[RawSlice]) -> list[Column]:
    layouts = dict.fromkeys(raw_slice.layout for raw_slice in slices)
    return [column for layout in layouts for column in layout.extras() if not is_kept_as_result(column)]


def _free_name(name: str, kept: set[str]) -> str:
    """`status` becomes `input_status`, since the results have a column of that name."""
    others = kept - {name.lower()}
    while name.lower() in SAMPLES or name.lower() in others:
        name = f"input_{name}"
    return name


def _extras(slices: list[RawSlice]) -> Extras:
    """A kept column has one name and one type in all files, whatever its letter case."""
    namesakes: dict[str, list[Column]] = {}
    for column in _kept_columns(slices):
        namesakes.setdefault(column.name.lower(), []).append(column)
    extras: Extras = {}
    for columns in namesakes.values():
        name, kind = _free_name(columns[0].name, set(namesakes)), reduce(wider, (c.kept_as for c in columns))
        extras |= {column.name: (name, kind if kind and kind != "NULL" else "VARCHAR") for column in columns}
    return extras


def plan(folder: Path, manifest: Manifest) -> list[Batch]:
    """In the order of the input."""
    slices = slices_of(manifest)
    shares = [slices] if slices else []
    if sum(raw_slice.part.rows for raw_slice in slices) > PART_SAMPLES:
        # Only a large store waits for numpy to load.
        from .cutting import cut

        shares = cut(slices, folder, manifest.rules, PART_SAMPLES)
    extras = _extras(slices)
    return [
        Batch(folder, manifest.rules, tuple(share), {c.name: extras[c.name] for c in _kept_columns(share)})
        for share in shares
    ]
