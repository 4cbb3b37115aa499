"""Adds to a table the columns that another table, or a rule, gives for its rows."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import polars as pl

from ..layouts.layout import Column
from ..layouts.table import Table
from ..layouts.values.cells import as_text


def column_named(table: Table, name: str) -> Column | None:
    """The column with this name, which is given in lower case and matches any case."""
    return next((column for column in table.layout.columns if column.name.lower() == name), None)


def extend(table: Table, columns: Sequence[Column], add: Callable[[pl.DataFrame], pl.DataFrame]) -> None:
    """Adds columns to a table's layout. `add` takes a chunk, and returns it with those columns."""
    table.layout = replace(table.layout, columns=(*table.layout.columns, *columns))
    table.chunks = map(add, table.chunks)


def look_up(table: Table, keys: dict[str, str], lookup: pl.DataFrame, columns: Sequence[Column]) -> None:
    """Left-joins columns of `lookup`, which has at most one row per key. `keys` maps the table's columns to its own.

    Keys are compared as text, since one table may hold as a number what the other holds as text.
    """
    names, on = [column.name for column in columns], [f"_key {place}" for place in range(len(keys))]
    keyed = lookup.select(*names, **{name: as_text(lookup[key]) for name, key in zip(on, keys.values(), strict=True)})

    def joined(chunk: pl.DataFrame) -> pl.DataFrame:
        own = pl.DataFrame({name: as_text(chunk[key]) for name, key in zip(on, keys, strict=True)})
        return chunk.hstack(own.join(keyed, on=on, how="left", maintain_order="left")[names])

    extend(table, columns, joined)
