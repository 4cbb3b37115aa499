"""The digests that say whether stored results still stand, or must be computed again."""

import hashlib
import os
from collections.abc import Hashable, Iterable
from functools import cache
from importlib.resources import files
from pathlib import Path

from ..samples.batch import Batch

_PACKAGES = ("schema", "transforms", "sql", "pipelines")
_SUFFIXES = (".py", ".sql", ".toml")


def engine_files() -> list[Path]:
    """All the code and data that a result can depend on."""
    folders = (found for package in _PACKAGES for found in sorted(os.walk(str(files(f"soilbatch.{package}")))))
    return [Path(folder, name) for folder, _, names in folders for name in sorted(names) if name.endswith(_SUFFIXES)]


@cache
def engine() -> str:
    """A hash of `engine_files`. It changes with each upgrade."""
    digest = hashlib.sha256()
    for path in engine_files():
        digest.update(path.read_bytes())
    return digest.hexdigest()[:32]


def _numbered(values: Iterable[Hashable]) -> dict[Hashable, int]:
    return {value: number for number, value in enumerate(dict.fromkeys(values))}


def batch_digest(batch: Batch) -> str:
    """A hash of the code, rules and rows that a batch's results depend on.

    The manifest keeps it as the part's `recipe`.
    """
    folders = _numbered(raw_slice.folder for raw_slice in batch.slices)
    layouts = _numbered(raw_slice.layout for raw_slice in batch.slices)
    slices = [
        (s.part.blob.name, s.part.carry, layouts[s.layout], s.source_name, folders[s.folder], s.project, s.rows)
        for s in batch.slices
    ]
    return hashlib.sha256(
        repr((engine(), batch.rules, [*layouts], slices, batch.extras, batch.lookups)).encode()
    ).hexdigest()
