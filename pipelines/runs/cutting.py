"""Shares the rows of a large store out among batches, so that all the rows of one sample are in one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import numpy.typing as npt
import polars as pl

from ...schema.options import Rules
from ...schema.origins import slice_of
from ..layouts.values.places import read_chainages
from ..samples.raw_slices import MOST_STACKED_ROWS, RawSlice, Rows, load_all
from ..samples.stacks import stacks

Integers = npt.NDArray[np.integer]
# A run is rows next to each other with one key. This is the hash of each run's key, and the row at which each starts.
# There are no starts where each row is a run.
Runs = tuple[Integers, Integers | None]


def _groups(slices: list[RawSlice]) -> Iterator[list[RawSlice]]:
    """Groups the slices for loading: small ones many at a time, and large ones alone."""
    group: list[RawSlice] = []
    rows = 0
    for raw_slice in slices:
        if group and rows + raw_slice.part.rows > 10 * MOST_STACKED_ROWS:
            yield group
            group, rows = [], 0
        group.append(raw_slice)
        rows += raw_slice.part.rows
    yield group


def _with_keys_only(raw_slice: RawSlice) -> RawSlice:
    names = raw_slice.key_columns()
    columns = tuple(column for column in raw_slice.layout.columns if column.name in names)
    return replace(raw_slice, layout=replace(raw_slice.layout, columns=columns))


def _runs(slices: list[RawSlice], folder: Path, rules: Rules) -> list[Runs]:
    """The runs of equal keys in each slice."""
    raws = load_all(slices, folder, keys_only=True)
    starts = [
        None if raw_slice.layout.kind == "samples" else raw_slice.key_changes(raw).arg_true()
        for raw_slice, raw in zip(slices, raws, strict=True)
    ]
    firsts = [raw if rows is None else raw[rows] for raw, rows in zip(raws, starts, strict=True)]
    # Pairing by depth reaches across ids, so a whole project stays together.
    together = ["project"] if rules.pair_by_depth else ["project", "sample_id"]
    keys = pl.concat(stack.keys for stack in stacks([*map(_with_keys_only, slices)], firsts))
    order = np.argsort(slice_of(keys["origin"]).to_numpy(), kind="stable")
    hashes = np.split(keys.select(together).hash_rows().to_numpy()[order], np.cumsum([f.height for f in firsts[:-1]]))
    for place, (one, raw) in enumerate(zip(slices, raws, strict=True)):
        # Rows with no id may join at their chainage.
        if (column := one.chainages) and not rules.pair_by_depth:
            metres = read_chainages(raw[column.name], column, one.layout.decimal).values
            hashes[place] = np.where(metres.is_null(), hashes[place], metres.hash())
    return [(own, None if rows is None else rows.to_numpy()) for own, rows in zip(hashes, starts, strict=True)]


def _first_appearances(hashes: Integers) -> Integers:
    """For each hash, the place at which it first appears."""
    first = np.arange(len(hashes), dtype=np.uint32)
    if np.diff(np.sort(hashes)).all():
        return first
    # polars would sort with several times the memory, and still hold that while the first parts are computed.
    order = np.argsort(hashes).astype(np.uint32)
    ordered = hashes[order]
    is_new = np.append(True, ordered[1:] != ordered[:-1])
    starts = np.flatnonzero(is_new)
    first[order] = np.repeat(np.minimum.reduceat(order, starts), np.diff(starts, append=len(order)))
    return first


def _batch_starts(is_new: npt.NDArray[np.bool_], offsets: list[int], most_samples: int) -> list[int]:
    """The index of the first run of each batch.

    Small slices share a batch, and a large one is cut evenly. Later slices never move an earlier cut.
    """
    starts, held = [0], 0
    for start, stop in pairwise(offsets):
        new = np.flatnonzero(is_new[start:stop]) + start
        if held and held + len(new) > most_samples:
            starts.append(start)
            held = 0
        share = math.ceil(len(new) / max(math.ceil(len(new) / most_samples), 1))
        starts += new[share :: share or 1].tolist()
        held += share
    return starts


def _rows(is_taken: npt.NDArray[np.bool_]) -> Rows:
    taken = np.flatnonzero(is_taken)
    start, stop = int(taken[0]), int(taken[-1]) + 1
    return Rows(start, stop, b"" if stop - start == len(taken) else np.packbits(is_taken[start:stop]).tobytes())


def cut(slices: list[RawSlice], folder: Path, rules: Rules, most_samples: int) -> list[list[RawSlice]]:
    """The slices of each batch. A sample goes to the batch where it first appears, which keeps the input's order."""
    runs = [found for group in _groups(slices) for found in _runs(group, folder, rules)]
    offsets = [0, *np.cumsum([len(hashes) for hashes, _ in runs]).tolist()]
    first = _first_appearances(np.concatenate([hashes for hashes, _ in runs]))
    batch_starts = _batch_starts(first == np.arange(len(first), dtype=np.uint32), offsets, most_samples)
    shares: dict[int, list[RawSlice]] = {}
    for raw_slice, (_, run_starts), (start, stop) in zip(slices, runs, pairwise(offsets), strict=True):
        batch_of = np.searchsorted(batch_starts, first[start:stop], side="right")
        batches = np.flatnonzero(np.bincount(batch_of)).tolist()
        if run_starts is not None:
            batch_of = np.repeat(batch_of, np.diff(run_starts, append=raw_slice.part.rows))
        for batch in batches:
            shares.setdefault(batch, []).append(raw_slice.taking(_rows(batch_of == batch)))
    return [share for _, share in sorted(shares.items())]
