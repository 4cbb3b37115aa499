"""An origin is one integer that says where a value was read: the number of its slice in a batch, and its source row."""

from typing import TypeVar

import polars as pl

_ROWS_PER_SLICE = 2**32

Origins = TypeVar("Origins", int, pl.Expr, pl.Series)


def origin_of(slice_number: Origins | int, row: Origins) -> Origins:
    return row + slice_number * _ROWS_PER_SLICE


def slice_of(origin: Origins) -> Origins:
    return origin // _ROWS_PER_SLICE


def row_of(origin: Origins) -> Origins:
    return origin % _ROWS_PER_SLICE
