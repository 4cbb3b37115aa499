"""Helpers that keep blank columns from costing time and memory, since most archives fill few of the columns."""

from collections.abc import Iterable, Mapping

import polars as pl


def filled(frame: pl.DataFrame, names: Iterable[str]) -> list[str]:
    """Those of the columns that have a value."""
    columns = (frame.get_column(name, default=None) for name in names)
    return [column.name for column in columns if column is not None and column.null_count() < column.len()]


def blank(dtypes: Mapping[str, type[pl.DataType]]) -> list[pl.Expr]:
    """A column of nulls for each name."""
    return [pl.lit(None, dtype).alias(name) for name, dtype in dtypes.items()]


def with_formulas(frame: pl.DataFrame, **formulas: pl.Expr) -> pl.DataFrame:
    """Adds numbers that are null wherever one of their inputs is. One with a blank input is not worked out."""
    inputs = {name: formula.meta.root_names() for name, formula in formulas.items()}
    return frame.with_columns(
        (formulas[name] if filled(frame, needed) == needed else pl.lit(None, pl.Float64)).alias(name)
        for name, needed in inputs.items()
    )


def align(samples: pl.DataFrame, some: pl.DataFrame) -> pl.DataFrame:
    """`samples` with the columns of `some`. Both are in sample order, and `some` may lack rows."""
    if some.height == samples.height:
        return samples.hstack(some.drop("sample"))
    if some.is_empty():
        return samples.with_columns(
            pl.lit(None, dtype).alias(name) for name, dtype in some.drop("sample").schema.items()
        )
    # A join would copy every column of `samples`.
    return samples.hstack(samples[["sample"]].join(some, on="sample", how="left", maintain_order="left").drop("sample"))
