"""Makes a table of a grid of text cells, which a delimited file or a worksheet gives."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.fields import FIELDS
from ...schema.options import Reading
from .column_names import match_header
from .header_rows import HeaderRows, Row, count_fields, find_header_rows, first_full_row, meanings
from .layout import BROKEN, ROW
from .sieve_names import bare_number
from .table import Content, Line, Table, check_cells, check_width
from .titles import captioned_table
from .transposed import HeaderColumn, find_header_column
from .trial_columns import turn_trials

HEADER_SEARCH_ROWS = 60
MOST_TRANSPOSED_ROWS = 400
MOST_WORDS_TRIED = 200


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


def _check_is_one_table(body: pl.DataFrame, header_rows: HeaderRows, reading: Reading) -> None:
    """A later row that names fields, and one of them where this table has another, heads another table."""
    own = [{(match.field, match.size_mm) for match in match_header(header)} for header in header_rows.headers]
    numeric = [n for n, found in enumerate(own) if any(f not in FIELDS or FIELDS[f].kind == "number" for f, _ in found)]
    suspects: set[int] = set()
    for cells in map(body.to_series, numeric[:2]):
        words = cells.filter(cells.cast(pl.Float64, strict=False).is_null()).drop_nulls().unique(maintain_order=True)
        names = [word for word in words.head(MOST_WORDS_TRIED) if meanings(word, reading)]
        suspects.update(cells.is_in(names).arg_true().head(MOST_WORDS_TRIED) if names else ())
    for place in sorted(suspects):
        row = _rows(body[place, : len(own)])[0]
        found = [{(match.field, match.size_mm) for match in meanings(cell, reading)} for cell in row]
        same = [cell in header.parts for cell, header in zip(row, header_rows.headers, strict=True)]
        moved = [new and not new & old and not is_same for new, old, is_same in zip(found, own, same, strict=True)]
        if any(moved) and count_fields(row, reading) > 1 and not any(bare_number(cell or "") for cell in row):
            raise InputError(
                f"row {body[ROW][place]} is the header of another table. Give each table its own file or sheet."
            )


def _read_upright(
    grid: pl.DataFrame, later: Iterator[pl.DataFrame], header_rows: HeaderRows, sheet: str | None, reading: Reading
) -> Table:
    names = {str(place): header.name for place, header in enumerate(header_rows.headers)}
    head = grid.slice(header_rows.rows).rename(names)
    chunks = chain([head], (chunk.rename(names) for chunk in later))
    table = captioned_table(header_rows.headers, chunks, header_rows.title_rows, reading, sheet)
    _check_is_one_table(head, header_rows, reading)
    return table


def _read_transposed(grid: pl.DataFrame, side: HeaderColumn, sheet: str | None, reading: Reading, first: int) -> Table:
    """A sample's row number is that of its column."""
    turned = grid[side.rows, side.samples].transpose(column_names=[header.name for header in side.headers])
    turned = _without_blank_rows(turned.with_columns(pl.Series(ROW, side.samples) + first))
    table = captioned_table(side.headers, iter([turned]), [], reading, sheet)
    table.layout = replace(table.layout, is_upright=False)
    for note in side.notes:
        table.note(note)
    return table


def read_grid(
    chunks: Iterator[pl.DataFrame], sheet: str | None, reading: Reading, content: Content, first_column: int = 1
) -> None:
    """Add the grid's table to `content`. A chunk has a text column for each of the grid's, and then `_row`."""
    filled = (chunk for chunk in map(_without_blank_rows, chunks) if not chunk.is_empty())
    grid = next(filled, None)
    if grid is None:
        raise NotLabDataError("it is empty.")
    cells = grid.drop(ROW, BROKEN, strict=False)
    check_width(cells.width)
    top = _rows(cells.head(HEADER_SEARCH_ROWS))
    header_rows = find_header_rows(top, reading) or first_full_row(top)
    is_small = grid.height <= MOST_TRANSPOSED_ROWS and not (BROKEN in grid.columns and grid[BROKEN].count())
    if is_small and (turned := turn_trials(_rows(cells), reading, first_column)):
        content.tables.append(captioned_table(turned.headers, iter([turned.trials]), turned.titles, reading, sheet))
        content.rest += _lines(sheet, grid)
        return
    side = find_header_column(_rows(cells), reading) if is_small else None
    if side is None or side.score <= header_rows.score:
        try:
            content.tables.append(_read_upright(grid, filled, header_rows, sheet, reading))
            content.rest += _lines(sheet, grid.head(header_rows.rows))
            return
        except NotLabDataError:
            if side is None:
                raise
    content.tables.append(_read_transposed(grid, side, sheet, reading, first_column))
    content.rest += _lines(sheet, grid)
