"""The tables of a text file, a workbook or Parquet as a database, so that a query in DuckDB's SQL can read them."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from ....schema.errors import InputError
from ...layouts.content import Content
from ...layouts.fields.value_checks import sql_type
from ...layouts.layout import FROM_TITLE, Column
from ...layouts.table import Table
from ...layouts.values.cells import read_text
from .database import Database
from .duckdb_file import query_tables

_NAMES = ("project", "sample_id", "location_id")
_NUMBER_TYPES = {"BIGINT": pl.Int64, "DOUBLE": pl.Float64}


def _typed(cells: pl.Series, column: Column, decimal: str | None) -> pl.Series:
    """Converts a column of plain numbers to a numeric type. Ids stay text, since 1.10 is not the id 1.1."""
    number_type = _NUMBER_TYPES.get(sql_type(cells, decimal) or "")
    if cells.dtype != pl.String or number_type is None or column.field in _NAMES:
        return cells
    text = read_text(cells, Column(cells.name)).str.strip_suffix("%").str.replace(decimal or ".", ".", literal=True)
    return text.cast(number_type, strict=False).alias(cells.name)


def _frame(table: Table) -> pl.DataFrame:
    rows, layout = pl.concat(table.chunks, how="diagonal_relaxed"), table.layout
    columns = (column for column in layout.columns if not column.name.endswith(FROM_TITLE))
    return pl.DataFrame([_typed(rows[column.name], column, layout.decimal) for column in columns])


class FileTables(Database):
    """Has the first table of each sheet, under the sheet's name.

    The first of them also has the file's stem as a name.
    """

    def __init__(self, path: Path, content: Content) -> None:
        self.format, self.others = f"query of {content.format}", []
        found = {sheet.name or path.stem: sheet.tables[0] for sheet in content.sheets if sheet.tables}
        if not found:
            raise content.refusal or InputError(
                f"--query does not read {content.format}. Run it whole, and choose samples with `export --where`."
            )
        self._frames = {name: _frame(table) for name, table in found.items()}
        if path.stem.casefold() not in map(str.casefold, found):
            self._frames[path.stem] = next(iter(self._frames.values()))
        self.tables = list(self._frames)

    def rows(self, table: str, limit: int | None = None) -> Iterator[pl.DataFrame]:
        yield self._frames[table].slice(0, limit)

    def query(self, statement: str) -> Iterator[pl.DataFrame]:
        return query_tables(self, statement)
