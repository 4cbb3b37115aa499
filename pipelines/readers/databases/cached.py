"""A cache for a database's rows, for work that needs the same rows in the same order twice."""

from collections.abc import Iterator

import polars as pl

from .database import Database


class CachedDatabase(Database):
    """Wraps a database, and keeps each whole table and query result in memory once it has been read."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.format, self.tables, self.others = database.format, database.tables, database.others
        self.systems, self.is_loosely_typed = database.systems, database.is_loosely_typed
        self._tables: dict[str, list[pl.DataFrame]] = {}
        self._queries: dict[str, list[pl.DataFrame]] = {}

    def rows(self, table: str, limit: int | None = None) -> Iterator[pl.DataFrame]:
        if limit is not None:
            return self._database.rows(table, limit)
        if table not in self._tables:
            self._tables[table] = list(self._database.rows(table))
        return map(pl.DataFrame.clone, self._tables[table])

    def query(self, statement: str) -> Iterator[pl.DataFrame]:
        if statement not in self._queries:
            self._queries[statement] = list(self._database.query(statement))
        return map(pl.DataFrame.clone, self._queries[statement])
