"""A cell that is merged down several rows of a table holds for each of them. Titles and headers are left alone."""

import polars as pl

from ...schema.options import Reading
from ..layouts.propose.header_rows import meanings

_HEADER_SEARCH_ROWS = 200


def _first_header_row(cells: pl.Series, reading: Reading) -> int:
    top = enumerate(cells.head(_HEADER_SEARCH_ROWS), 1)
    return next((row for row, cell in top if meanings(cell, reading)), cells.len())


def fill_down(cells: pl.DataFrame, merged: dict[str, list[tuple[int, int]]], reading: Reading) -> pl.DataFrame:
    """`merged` has the first and last row of each range, counted from 1, under the name of its column.

    A row that holds nothing of its own stays blank: its record is only drawn taller.
    """
    if not merged:
        return cells
    has_number = cells.select(pl.any_horizontal(pl.all().cast(pl.Float64, strict=False).is_not_null())).to_series()
    has_content = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series().to_list()
    for name, ranges in merged.items():
        column, header_row = cells[name].to_list(), _first_header_row(cells[name], reading)
        for top, bottom in ranges:
            if not 0 < top < len(column) or (value := column[top - 1]) is None:
                continue
            signs_of_a_record = (top > header_row, has_number[top - 1])
            # `Peat` and `LL` may be values or headers, so they need both signs.
            if all(signs_of_a_record) or (any(signs_of_a_record) and not meanings(value, reading)):
                for index in range(top, min(bottom, len(column))):
                    column[index] = value if has_content[index] else None
        cells = cells.with_columns(pl.Series(name, column, pl.String))
    return cells
