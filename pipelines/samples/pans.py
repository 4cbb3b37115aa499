"""The rows under a stack of sieves that have a mass and no size: the pan by another name, or a sum."""

import polars as pl

from ...schema.fields import RETAINED_FIELDS, STAGE_MASSES, WEIGHED_SIEVE
from ...schema.vocabulary import pattern
from ...transforms.stages import PAN

# `Passing No. 200` and `< 0.075` are the pan, but `No. 2OO` is a sieve that was mistyped.
_MAY_BE_THE_PAN = rf"(?i)^\D*$|^\s*(?:[<-]|{pattern('passing', 'under')})"
# Sums are written to the nearest gram or so.
_SAME_MASS = 0.005

_size, _mass = pl.col("size_mm"), pl.col("mass")
_is_sized = _size.fill_nan(None).is_not_null()


def _is_near(other: pl.Expr) -> pl.Expr:
    return ((_mass - other).abs() <= _SAME_MASS * other).fill_null(False)


def _masses_and_sums(columns: list[str]) -> tuple[pl.Expr, list[pl.Expr]]:
    """What each row retains, and the values that would make it a sum or a total."""
    field = next((name for name in RETAINED_FIELDS if name in columns), "")
    above = _mass.fill_null(0).cum_max() if field.startswith("cumulative") else _mass.fill_null(0).cum_sum()
    sums = [above.shift(1), pl.when(_is_sized).then(above).max()]
    totals = [pl.col(name).forward_fill().backward_fill() for name in STAGE_MASSES if name in columns]
    if field:
        return pl.col(field), sums + {"retained_g": totals, "retained_pct": [pl.lit(100.0)]}.get(field, [])
    if set(WEIGHED_SIEVE) <= set(columns):
        return pl.col("sieve_and_soil_g") - pl.col("sieve_mass_g"), sums + totals
    passes_nothing = pl.col("passing_pct") == 0 if "passing_pct" in columns else pl.lit(False)
    return pl.when(passes_nothing).then(0.0), sums


def find_last_rows(rows: pl.DataFrame, labels: pl.Series) -> pl.DataFrame:
    """`is_pan` and `is_sum` for each row of a table of sieves. `labels` is the text of its sieve and size cells."""
    mass, sums = _masses_and_sums(rows.columns)
    marked = rows.with_columns(mass=mass, may_be_pan=labels.str.contains(_MAY_BE_THE_PAN).fill_null(True))
    is_under_stack = ~_is_sized & (_is_sized.cum_sum() == _is_sized.sum()) & _is_sized.any()
    is_last = is_under_stack & _mass.is_not_null() & pl.col("may_be_pan")
    is_sum = is_last & (_mass > 0) & pl.any_horizontal(map(_is_near, sums))
    is_other = is_last & ~is_sum
    ends_on_finest_sieve = _size.filter(_is_sized).last() == _size.filter(_size > PAN).min()
    is_pan = is_other & (is_other.cum_sum() == 1) & ends_on_finest_sieve.fill_null(False)
    return marked.select(is_pan=is_pan.over("sample"), is_sum=is_sum.over("sample"))
