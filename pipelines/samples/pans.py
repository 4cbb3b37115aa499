"""The rows under a stack of sieves that have a mass and no size: the pan by another name, or a sum."""

import polars as pl

from ...schema.fields import RETAINED_FIELDS, STAGE_MASSES
from ...schema.vocabulary import pattern
from ...transforms.stages import PAN

# `Passing No. 200` and `< 0.075` are the pan, but `No. 2OO` is a sieve that was mistyped.
_MAY_BE_THE_PAN = rf"(?i)^\D*$|^\s*(?:[<-]|{pattern('passing', 'under')})"
# Sums are written to the nearest gram or so.
_SAME_MASS = 0.005

_size, _mass = pl.col("size_mm"), pl.col("mass")


def _is_near(other: pl.Expr) -> pl.Expr:
    return ((_mass - other).abs() <= _SAME_MASS * other).fill_null(False)


def find_last_rows(rows: pl.DataFrame, labels: pl.Series) -> pl.DataFrame:
    """`is_pan` and `is_sum` for each row of a table of sieves. `labels` is the text of its sieve and size cells."""
    field = next((name for name in RETAINED_FIELDS if name in rows.columns), None)
    if field is None and "sieve_and_soil_g" in rows.columns:
        mass = pl.col("sieve_and_soil_g") - (pl.col("sieve_mass_g") if "sieve_mass_g" in rows.columns else None)
    else:
        mass = pl.col(field) if field else pl.when(pl.col("passing_pct") == 0).then(0.0)
    is_sized = _size.fill_nan(None).is_not_null()
    marked = rows.with_columns(
        mass=mass.cast(pl.Float64), is_wordy=labels.str.contains(_MAY_BE_THE_PAN).fill_null(True)
    )
    is_last = (
        (is_sized.cum_sum() == is_sized.sum())
        & (is_sized.sum() > 1)
        & ~is_sized
        & _mass.is_not_null()
        & pl.col("is_wordy")
    )
    above = _mass.fill_null(0).cum_max() if field and field.startswith("cumulative") else _mass.fill_null(0).cum_sum()
    sums = [above.shift(1), pl.when(~is_last).then(above).max()]
    if field == "retained_pct":
        sums.append(pl.lit(100.0))
    elif field is None or field == "retained_g":
        sums += [pl.col(name).forward_fill().backward_fill() for name in STAGE_MASSES if name in rows.columns]
    is_sum = is_last & (_mass > 0) & pl.any_horizontal(map(_is_near, sums))
    is_other = is_last & ~is_sum
    is_pan = is_other & (is_other.cum_sum() == 1) & ~(_size == PAN).any()
    return marked.select(is_pan=is_pan.over("sample"), is_sum=is_sum.over("sample"))
