"""Recorded classes against computed ones, summed up for the archive's owner."""

from dataclasses import dataclass

import polars as pl

from ... import sql
from ..store.connection import connect
from ..store.folder import PathLike
from .files import save


@dataclass
class Audit:
    """`review` lists each recorded class that does not simply agree, the worst first."""

    by_system: pl.DataFrame
    by_source: pl.DataFrame
    changes: pl.DataFrame
    retests: pl.DataFrame
    review: pl.DataFrame


def audit(store: PathLike, output: PathLike | None = None) -> Audit:
    """Sum up a store's verdicts. With `output`, also write the review list as CSV or Excel."""
    with connect(store) as database:
        database.execute(sql.script("reports/audit"))
        frames = {name: database.table(f"audit_{name}").pl() for name in Audit.__annotations__}
    if output:
        save({"review": frames["review"]} | frames, output, store)
    return Audit(**frames)
