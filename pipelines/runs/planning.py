"""Cuts the raw rows into batches that each hold whole samples, so that they can be computed apart and kept apart."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from itertools import pairwise
from pathlib import Path

import numpy as np
import numpy.typing as npt
import polars as pl

from ...schema.options import Rules
from ...schema.results import SAMPLES
from ..layouts.layout import Column
from ..samples.batch import Batch
from ..samples.raw_slices import RawSlice, Rows, slices_of
from ..samples.stacks import is_kept_as_result
from ..store.manifest import Manifest
from .landing import wider

PART_SAMPLES = 270_000

Integers = npt.NDArray[np.integer]


def _kept_columns(slices: list[RawSlice]) -> list[Column]:
    layouts = dict.fromkeys(raw_slice.layout for raw_slice in slices)
    return [column for layout in layouts for column in layout.extras() if not is_kept_as_result(column)]


def _extras(slices: list[RawSlice]) -> dict[str, tuple[str, str]]:
    """A column has one name and one type in all files, whatever its letter case."""
    spellings: dict[str, dict[str, list[str | None]]] = {}
    for column in _kept_columns(slices):
        spellings.setdefault(column.name.lower(), {}).setdefault(column.name, []).append(column.kept_as)
    extras: dict[str, tuple[str, str]] = {}
    for lower, group in spellings.items():
        name = next(iter(group))
        while name.lower() in SAMPLES or (name.lower() != lower and name.lower() in spellings):
            name = f"input_{name}"
        kind = reduce(wider, (kind for kinds in group.values() for kind in kinds))
        extras |= dict.fromkeys(group, (name, "VARCHAR" if kind in ("NULL", None) else kind or ""))
    return extras


def _runs(raw_slice: RawSlice, folder: Path, rules: Rules) -> tuple[Integers, Integers | None]:
    """A hash for each run of rows that must stay together, and the row at which each starts if runs have several."""
    raw, starts = raw_slice.load(folder, raw_slice.key_columns()), None
    if raw_slice.layout.kind != "samples":
        starts = raw_slice.key_changes(raw).arg_true()
        raw = raw[starts]
    # Pairing by depth reaches across ids, so a whole project stays together.
    together = ["project"] if rules.pair_by_depth else ["project", "sample_id"]
    return raw_slice.keys(raw).select(together).hash_rows().to_numpy(), None if starts is None else starts.to_numpy()


def _first_appearances(hashes: Integers) -> Integers:
    """For each hash, the place at which it first appears."""
    first = np.arange(len(hashes), dtype=np.uint32)
    order = pl.Series(hashes).arg_sort().to_numpy()
    ordered = hashes[order]
    is_new = np.append(True, ordered[1:] != ordered[:-1])
    if not is_new.all():
        starts = np.flatnonzero(is_new)
        first[order] = np.repeat(np.minimum.reduceat(order, starts), np.diff(starts, append=len(order)))
    return first


def _batch_starts(is_new: npt.NDArray[np.bool_], offsets: list[int]) -> list[int]:
    """Small slices share a batch, and a large one is cut evenly. Later slices never move an earlier cut."""
    starts, held = [0], 0
    for start, stop in pairwise(offsets):
        new = np.flatnonzero(is_new[start:stop]) + start
        if held and held + len(new) > PART_SAMPLES:
            starts.append(start)
            held = 0
        share = math.ceil(len(new) / max(math.ceil(len(new) / PART_SAMPLES), 1))
        starts += new[share :: share or 1].tolist()
        held += share
    return starts


def _rows(is_taken: npt.NDArray[np.bool_]) -> Rows:
    taken = np.flatnonzero(is_taken)
    start, stop = int(taken[0]), int(taken[-1]) + 1
    return Rows(start, stop, b"" if stop - start == len(taken) else np.packbits(is_taken[start:stop]).tobytes())


def plan(folder: Path, manifest: Manifest) -> list[Batch]:
    """A sample belongs to the batch in which it first appears, so the batches are in the order of the input."""
    slices = slices_of(manifest)
    if not slices:
        return []
    extras = _extras(slices)
    shares: dict[int, list[RawSlice]] = {0: slices}
    if sum(raw_slice.part.rows for raw_slice in slices) > PART_SAMPLES:
        with ThreadPoolExecutor(2) as threads:
            hashes, run_starts = zip(
                *threads.map(lambda raw_slice: _runs(raw_slice, folder, manifest.rules), slices), strict=True
            )
        offsets = [0, *np.cumsum([len(run) for run in hashes]).tolist()]
        first = _first_appearances(np.concatenate(hashes))
        batch_starts, shares = _batch_starts(first == np.arange(len(first), dtype=np.uint32), offsets), {}
        for raw_slice, starts, start, stop in zip(slices, run_starts, offsets, offsets[1:], strict=False):
            owners = np.searchsorted(batch_starts, first[start:stop], side="right")
            batches = np.flatnonzero(np.bincount(owners)).tolist()
            if starts is not None:
                owners = np.repeat(owners, np.diff(starts, append=raw_slice.part.rows))
            for batch in batches:
                shares.setdefault(batch, []).append(raw_slice.taking(_rows(owners == batch)))
    return [
        Batch(
            folder,
            manifest.rules,
            tuple(share),
            {c.name: extras[c.name] for c in _kept_columns(share)},
        )
        for _, share in sorted(shares.items())
    ]
