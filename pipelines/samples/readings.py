"""Turns the values of a table's rows into the readings that `transforms/` reduces: a function for each kind."""

import numpy as np
import polars as pl

from ...schema.fields import FIELDS, GRADING_FIELDS, RETAINED_FIELDS, ROW_FIELDS
from ...transforms.points import METHOD
from ..layouts.layout import Column, Layout

_NAN = float("nan")


def dtype_of(field: str) -> type[pl.DataType]:
    return pl.Float64 if FIELDS[field].kind in ("number", "flag") else pl.String


def _schema(*fields: str, **others: pl.DataType | type[pl.DataType]) -> pl.Schema:
    return pl.Schema({"sample": pl.UInt32, "origin": pl.Int64} | {name: dtype_of(name) for name in fields} | others)


READING_SCHEMAS = {
    "points": _schema("size_mm", "passing_pct", method=METHOD),
    "masses": _schema(
        "size_mm",
        "total_mass_g",
        "washed",
        "cumulative_retained_g",
        retained=pl.Float64,
        is_cumulative=pl.Boolean,
        row_total=pl.Float64,
    ),
    "hydrometer": _schema(*ROW_FIELDS["hydrometer"]),
    "trials": _schema(*ROW_FIELDS["trials"], is_np=pl.Boolean),
    "shrinkage": _schema(*ROW_FIELDS["shrinkage"]),
}


def conformed(frame: pl.DataFrame, kind: str) -> pl.DataFrame:
    schema = READING_SCHEMAS[kind]
    absent = (pl.lit(None, dtype).alias(name) for name, dtype in schema.items() if name not in frame.columns)
    return frame.with_columns(absent).select(schema.names())


def _by_sieve(rows: pl.DataFrame, sieves: list[tuple[Column, pl.Series]], name: str) -> pl.DataFrame:
    """A row for each cell with a value, by sample and then from coarse to fine."""
    cells = pl.DataFrame({str(place): values for place, (_, values) in enumerate(sieves)})
    # No value is below 0, so -1 can stand for a blank on the way through numpy.
    values = cells.fill_null(-1).to_numpy(order="c").ravel()
    long = rows[np.repeat(np.arange(rows.height, dtype=np.uint32), len(sieves))].with_columns(
        pl.Series("size_mm", np.tile(np.array([column.size_mm for column, _ in sieves], float), rows.height)),
        pl.Series(name, values),
    )
    return long.filter(pl.col(name) != -1) if any(column.has_nulls() for column in cells) else long


def _masses(rows: pl.DataFrame, field: str) -> pl.DataFrame:
    total = {"total_mass_g": 100.0, "washed": 1.0} if field.endswith("_pct") else {}
    return conformed(rows.with_columns(is_cumulative=field.startswith("cumulative"), **total), "masses")


def of_sieve_columns(rows: pl.DataFrame, values: dict[str, pl.Series], layout: Layout) -> dict[str, pl.DataFrame]:
    """Of several ways to give what is retained, the first in the registry is used."""
    readings = {}
    sieves = {field: [(c, values[c.name]) for c in layout.sieve_columns(field)] for field in GRADING_FIELDS}
    if sieves["passing_pct"]:
        points = _by_sieve(rows.select("sample", "origin"), sieves["passing_pct"], "passing_pct")
        readings["points"] = points.with_columns(method=pl.lit("reported", METHOD))
    if field := next((field for field in RETAINED_FIELDS if sieves[field]), None):
        constants = rows.select("sample", "origin", *(name for name in ROW_FIELDS["samples"] if name in rows.columns))
        readings["masses"] = _masses(_by_sieve(constants, sieves[field], "retained"), field)
    return readings


def of_curve_rows(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    readings = {}
    if "passing_pct" in rows.columns:
        method = (
            pl.col("grading_method").fill_null("reported").cast(METHOD)
            if "grading_method" in rows.columns
            else pl.lit("reported", METHOD)
        )
        points = rows.select("sample", "origin", "size_mm", "passing_pct", method=method)
        readings["points"] = points.filter(
            pl.col("size_mm").is_between(0, 1e9, closed="right"), pl.col("passing_pct").is_not_null()
        )
    if field := next((field for field in RETAINED_FIELDS if field in rows.columns), None):
        masses = rows.with_columns(
            *(
                pl.col(name).fill_null(pl.col(name).max().over("sample"))
                for name in ROW_FIELDS["samples"]
                if name in rows.columns
            ),
            pl.col("size_mm").fill_null(_NAN),
            retained=field,
        )
        readings["masses"] = _masses(masses.drop_nulls("retained"), field)
    return readings
