"""Makes a table of a grid of text cells, which a delimited file or a worksheet gives."""

from collections.abc import Iterator
from itertools import chain

import polars as pl

from ...schema.errors import NotLabDataError
from ...schema.options import Reading
from ..layout import BROKEN, ROW
from .heading import Row, find_heading, find_side_heading, first_full_row
from .table import Content, Line, Table, check_cells, check_width, in_blocks
from .understand import understand

HEADER_SEARCH_ROWS = 60
MOST_TRANSPOSED_ROWS = 400


def _rows(cells: pl.DataFrame) -> list[Row]:
    return [[(cell or "").strip() or None for cell in row] for row in cells.iter_rows()]


def _lines(sheet: str | None, grid: pl.DataFrame) -> list[Line]:
    return [(sheet, row, list(cells)) for row, *cells in grid.select(ROW, pl.exclude(ROW)).iter_rows()]


def _without_blank_rows(grid: pl.DataFrame) -> pl.DataFrame:
    check_cells(grid)
    first = grid.to_series(0)
    if not first.has_nulls() and (first.str.strip_chars() != "").all():
        return grid
    return grid.filter(pl.any_horizontal(pl.exclude(ROW).str.strip_chars() != ""))


def read_grid(
    blocks: Iterator[pl.DataFrame], sheet: str | None, reading: Reading, content: Content, first_column: int = 1
) -> None:
    """Add the grid's table to `content`. A block has a text column for each of the grid's, and then `_row`."""
    filled = (block for block in map(_without_blank_rows, blocks) if not block.is_empty())
    grid = next(filled, None)
    if grid is None:
        raise NotLabDataError("it is empty.")
    cells = grid.drop(ROW, BROKEN, strict=False)
    check_width(cells.width)
    top = _rows(cells.head(HEADER_SEARCH_ROWS))
    heading = find_heading(top, reading) or first_full_row(top)
    is_small = grid.height <= MOST_TRANSPOSED_ROWS and not (BROKEN in grid.columns and grid[BROKEN].count())
    side = find_side_heading(_rows(cells), reading) if is_small else None
    if side is None or side.score <= heading.score:
        try:
            names = dict(zip(cells.columns, (header.name for header in heading.headers), strict=True))
            head = grid.slice(heading.rows).rename(names)
            layout = understand(heading.headers, head, reading, sheet)
            content.tables.append(Table(layout, chain([head], (block.rename(names) for block in filled))))
            content.rest += _lines(sheet, grid.head(heading.rows))
            return
        except NotLabDataError:
            if side is None:
                raise
    turned = cells[side.rows, side.samples].transpose(column_names=[header.name for header in side.headers])
    turned = _without_blank_rows(turned.with_columns(pl.Series(ROW, side.samples) + first_column))
    content.tables.append(Table(understand(side.headers, turned, reading, sheet), in_blocks(turned)))
    content.rest += _lines(sheet, grid)
