"""The classes that runs have changed, and the samples that they have removed."""

import duckdb
import polars as pl

from .... import sql
from ....schema.errors import UsageError
from ...store import moves
from ...store.connection import open_tables
from ...store.folder import PathLike, Store
from ...store.manifest import Manifest
from ..files import save


def _events(database: duckdb.DuckDBPyConnection, store: Store, manifest: Manifest, since: int) -> pl.DataFrame:
    """The changes and removals after run `since`, each with its soil's present id and its `first_id` before them."""
    database.execute("SET VARIABLE since = ?", [since])
    events = sql.fetch(database, sql.script("reports/later_events")).with_columns(last_id="sample_id")
    first_ids = events.with_columns(first_id="sample_id")
    for run in reversed(manifest.history[since:]):
        first_ids = moves.before_run(store, run, first_ids)
    events = events.with_columns(first_ids["first_id"])
    for run in manifest.history[since:]:
        events = moves.after_run(store, run, events, only_certain=False)
    return events


def history_since(store: PathLike, since: int | None) -> dict[str, pl.DataFrame]:
    """The net `changes` after a run, and the samples that were `removed` and have not come back."""
    opened = Store(store)
    manifest = opened.read()
    last = len(manifest.history)
    if since is not None and not 0 <= since <= last:
        raise UsageError(
            f"There is no run {since} in {opened.shown}. Give a run from 0 to {last}, as `runs` lists them."
        )
    with open_tables(opened, manifest) as database:
        events = _events(database, opened, manifest, max(last - 1, 0) if since is None else since)
        sql.register(database, "later_events", events)
        database.execute(sql.script("reports/changes"))
        return {name: sql.fetch(database, f"FROM net_{name}") for name in ("changes", "removed")}


def changes(
    store: PathLike, since: int | None = None, output: PathLike | None = None, *, removed: bool = False
) -> pl.DataFrame:
    """The classes that the last run changed; or with `since`, the net changes after that run. 0 gives all of them.

    The columns are those of the table `changes`. With `removed`, the samples that were taken out are given instead,
    each with its last classes. With `output`, the rows are also written to that file. A workbook gets both lists.
    """
    found, name = history_since(store, since), "removed" if removed else "changes"
    if output:
        save({name: found[name]} | found, output, store)
    return found[name]
