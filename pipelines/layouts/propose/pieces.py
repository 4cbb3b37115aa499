"""A piece is some rows and columns of a grid: at first all of them, until it is found to hold several tables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from ..layout import BROKEN, ROW
from ..table import check_cells
from ..values.cells import as_text


def without_blank_rows(grid: pl.DataFrame) -> pl.DataFrame:
    check_cells(grid)
    if not as_text(grid.to_series(0)).has_nulls():
        return grid
    return grid.filter(pl.any_horizontal(pl.exclude(ROW).str.strip_chars() != ""))


def _columns_of(grid: pl.DataFrame, start: int, stop: int | None) -> pl.DataFrame:
    names = [name for name in grid.columns if name not in (ROW, BROKEN)][start:stop]
    return grid.select(*(pl.col(name).alias(str(place)) for place, name in enumerate(names)), ROW)


@dataclass
class Piece:
    """Rows of a grid, none blank. `later` are the chunks that follow them.

    `whole` is the same rows with all their cells, where delimited text has lines that are longer than its header.
    """

    grid: pl.DataFrame
    first_column: int
    later: Iterator[pl.DataFrame] | None = None
    whole: pl.DataFrame | None = None
    is_cut: bool = False
    is_beside_another: bool = False

    @property
    def cells(self) -> pl.DataFrame:
        return self.grid if self.whole is None else self.whole

    @property
    def broken_rows(self) -> pl.Series:
        rows = self.grid[ROW]
        return rows.filter(self.grid[BROKEN].is_not_null()) if BROKEN in self.grid.columns else rows.clear()

    def cut_at_row(self, place: int) -> list["Piece"]:
        upper = replace(self, grid=self.cells.head(place), later=None, whole=None, is_cut=True)
        return [upper, replace(self, grid=self.cells.slice(place), whole=None, is_cut=True)]

    def cut_at_column(self, place: int) -> list["Piece"]:
        sides = {0: _columns_of(self.cells, 0, place), place: _columns_of(self.cells, place, None)}
        return [
            Piece(without_blank_rows(side), self.first_column + start, is_cut=True, is_beside_another=True)
            for start, side in sides.items()
        ]
