"""The classes that runs have changed."""

import polars as pl

from ... import sql
from ...schema.errors import UsageError
from ..store.connection import add_tables
from ..store.folder import PathLike, Store
from .files import save


def changes(store: PathLike, since: int | None = None, output: PathLike | None = None) -> pl.DataFrame:
    """The classes that the last run changed; or with `since`, the net changes after that run. 0 gives all of them.

    The columns are those of the table `changes`. With `output`, they are also written to that file.
    """
    opened = Store(store)
    manifest = opened.read()
    last = len(manifest.history)
    if since is not None and not 0 <= since <= last:
        raise UsageError(
            f"There is no run {since} in {opened.shown}. Give a run from 0 to {last}, as `runs` lists them."
        )
    with sql.bare_database() as database:
        add_tables(database, opened, manifest)
        database.execute("SET VARIABLE since = ?", [last - 1 if since is None else since])
        found = sql.fetch(database, sql.script("reports/changes"))
    if output:
        save({"changes": found}, output, store)
    return found
