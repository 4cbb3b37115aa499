"""The unit of work: whole samples that are computed together, and become one result part."""

from dataclasses import dataclass, field
from pathlib import Path

from ...schema.options import Rules
from .raw_slices import RawSlice

# The two tables of a result part that batches read.
LOOKUPS = ("site_lookup", "strata_lookup")


@dataclass(frozen=True)
class Lookups:
    """The names of the parts in which a sample's site and stratum are looked up.

    `site_keys` are the kept columns that have the header of some site table's key, and so name a sample's site.
    """

    sites: str | None = None
    strata: str | None = None
    site_keys: tuple[str, ...] = ()


@dataclass(frozen=True)
class Batch:
    """`extras` gives the result column and SQL type of each raw column that is kept under its own name."""

    folder: Path
    rules: Rules
    slices: tuple[RawSlice, ...]
    extras: dict[str, tuple[str, str]]
    lookups: Lookups = field(default_factory=Lookups)
