"""Rounding and division as the rules define them."""

import polars as pl


def exact(value: pl.Expr) -> pl.Expr:
    """Rounds to six decimals, so that 20.1 − 13.1 is 7 and 0.6 / 0.1 is 6."""
    return value.round(6, mode="half_away_from_zero")


def whole(value: pl.Expr) -> pl.Expr:
    """The nearest whole number, with halves going up."""
    return (exact(value) + 0.5).floor()


def ratio(top: pl.Expr, bottom: pl.Expr) -> pl.Expr:
    """The quotient to six decimals. Null where the divisor is zero."""
    return pl.when(bottom != 0).then(exact(top / bottom))


def usable(name: str) -> pl.Expr:
    """A column without its faulty values."""
    return pl.col(name).fill_nan(None)


def is_faulty(*names: str) -> pl.Expr:
    return pl.any_horizontal(pl.col(name).is_nan().fill_null(False) for name in names)
