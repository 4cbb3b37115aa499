"""Cuts the raw rows into tasks that each hold whole samples, so that they can be computed apart and kept apart."""

import hashlib
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, reduce
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

import numpy as np
import numpy.typing as npt
import polars as pl

from ..schema.options import Rules
from ..schema.results import SAMPLES
from .landing import wider
from .manifest import Manifest
from .pieces import Piece, Rows, pieces_of

PART_SAMPLES = 270_000

Integers = npt.NDArray[np.integer]


@dataclass(frozen=True)
class Task:
    """`extras` gives the result column and SQL type of each raw column that is kept under its own name."""

    folder: Path
    rules: Rules
    pieces: tuple[Piece, ...]
    extras: dict[str, tuple[str, str]]

    @property
    def recipe(self) -> str:
        folders = list(dict.fromkeys(piece.folder for piece in self.pieces))
        pieces = [
            (p.part.blob.name, p.part.carry, p.layout, p.source_name, folders.index(p.folder), p.project, p.rows)
            for p in self.pieces
        ]
        return hashlib.sha256(repr((engine(), self.rules, pieces, self.extras)).encode()).hexdigest()


@cache
def engine() -> str:
    """A digest of the code that computes results. When it changes, a run computes them again."""
    digest = hashlib.sha256()
    for package in ("schema", "transforms", "sql", "pipelines"):
        folder = Path(str(files(f"soilbatch.{package}")))
        for path in sorted([*folder.glob("*.py"), *folder.glob("*/*.sql")]):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:32]


def _extras(pieces: list[Piece]) -> dict[str, tuple[str, str]]:
    """A column has one name and one type in all files, whatever its letter case."""
    spellings: dict[str, dict[str, list[str | None]]] = {}
    for piece in pieces:
        for column in piece.layout.extras():
            spellings.setdefault(column.name.lower(), {}).setdefault(column.name, []).append(column.kept_as)
    extras: dict[str, tuple[str, str]] = {}
    for lower, group in spellings.items():
        name = next(iter(group))
        while name.lower() in SAMPLES or (name.lower() != lower and name.lower() in spellings):
            name = f"input_{name}"
        kind = reduce(wider, (kind for kinds in group.values() for kind in kinds))
        extras |= dict.fromkeys(group, (name, "VARCHAR" if kind in ("NULL", None) else kind or ""))
    return extras


def _runs(piece: Piece, folder: Path, rules: Rules) -> tuple[Integers, Integers | None]:
    """A hash for each run of rows that must stay together, and the row at which each starts if runs have several."""
    raw, starts = piece.load(folder, piece.key_columns()), None
    if piece.layout.kind != "samples":
        starts = piece.key_changes(raw).arg_true()
        raw = raw[starts]
    # Pairing by depth reaches across ids, so a whole project stays together.
    together = ["project"] if rules.pair_by_depth else ["project", "sample_id"]
    return piece.keys(raw).select(together).hash_rows().to_numpy(), None if starts is None else starts.to_numpy()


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


def _task_starts(is_new: npt.NDArray[np.bool_], offsets: list[int]) -> list[int]:
    """Small pieces share a task, and a large one is cut evenly. Later pieces never move an earlier cut."""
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


def plan(folder: Path, manifest: Manifest) -> list[Task]:
    """A sample belongs to the task in which it first appears, so the tasks are in the order of the input."""
    pieces = pieces_of(manifest)
    if not pieces:
        return []
    extras = _extras(pieces)
    shares: dict[int, list[Piece]] = {0: pieces}
    if sum(piece.part.rows for piece in pieces) > PART_SAMPLES:
        with ThreadPoolExecutor(2) as threads:
            hashes, run_starts = zip(
                *threads.map(lambda piece: _runs(piece, folder, manifest.rules), pieces), strict=True
            )
        offsets = [0, *np.cumsum([len(run) for run in hashes]).tolist()]
        first = _first_appearances(np.concatenate(hashes))
        task_starts, shares = _task_starts(first == np.arange(len(first), dtype=np.uint32), offsets), {}
        for piece, starts, start, stop in zip(pieces, run_starts, offsets, offsets[1:], strict=False):
            owners = np.searchsorted(task_starts, first[start:stop], side="right")
            tasks = np.flatnonzero(np.bincount(owners)).tolist()
            if starts is not None:
                owners = np.repeat(owners, np.diff(starts, append=piece.part.rows))
            for task in tasks:
                shares.setdefault(task, []).append(piece.taking(_rows(owners == task)))
    return [
        Task(
            folder,
            manifest.rules,
            tuple(share),
            {c.name: extras[c.name] for piece in share for c in piece.layout.extras()},
        )
        for _, share in sorted(shares.items())
    ]
