"""The unit of work: whole samples that are computed together, and become one result part."""

from dataclasses import dataclass
from pathlib import Path

from ...schema.options import Rules
from .raw_slices import RawSlice


@dataclass(frozen=True)
class Batch:
    """`extras` gives the result column and SQL type of each raw column that is kept under its own name."""

    folder: Path
    rules: Rules
    slices: tuple[RawSlice, ...]
    extras: dict[str, tuple[str, str]]
