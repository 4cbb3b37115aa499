"""Where a sample was taken."""

import polars as pl

from .checks import Checked, gather


def _unless_both_zero(first: str, second: str) -> list[pl.Expr]:
    is_blank = ((pl.col(first) == 0) & (pl.col(second) == 0)).fill_null(False)
    return [pl.when(~is_blank).then(name).alias(name) for name in (first, second)]


def locate(samples: pl.DataFrame) -> Checked:
    """A pair of zeros is no position."""
    pairs = [*_unless_both_zero("latitude", "longitude"), *_unless_both_zero("easting_m", "northing_m")]
    return samples.with_columns(pairs), gather([])
