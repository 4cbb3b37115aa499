"""Turns the values of a table's rows into the readings that `transforms/` reduces: a function for each kind."""

import polars as pl

from ...schema.fields import CONSTANTS, FIELDS, RETAINED_FIELDS, ROW_FIELDS, WEIGHED_SIEVE
from ...transforms.points import METHOD
from ..layouts.layout import Layout

_NAN = float("nan")


def dtype_of(field: str) -> type[pl.DataType]:
    return {"number": pl.Float64, "flag": pl.Float64, "date": pl.Date}.get(FIELDS[field].kind, pl.String)


def _schema(*fields: str, **others: pl.DataType | type[pl.DataType]) -> pl.Schema:
    return pl.Schema({"sample": pl.UInt32, "origin": pl.Int64} | {name: dtype_of(name) for name in fields} | others)


READING_SCHEMAS = {
    "points": _schema("size_mm", "passing_pct", method=METHOD),
    "masses": _schema(
        *("size_mm", "cumulative_retained_g", *WEIGHED_SIEVE, *CONSTANTS["curve"]),
        retained=pl.Float64,
        is_cumulative=pl.Boolean,
        is_percent=pl.Boolean,
        row_total=pl.Float64,
    ),
    "hydrometer": _schema(*ROW_FIELDS["hydrometer"]),
    "trials": _schema(*ROW_FIELDS["trials"], is_np=pl.Boolean),
    "shrinkage": _schema(*ROW_FIELDS["shrinkage"]),
}


def conformed(frame: pl.DataFrame, kind: str) -> pl.DataFrame:
    """The frame with exactly the columns of this kind of reading."""
    schema = READING_SCHEMAS[kind]
    absent = (pl.lit(None, dtype).alias(name) for name, dtype in schema.items() if name not in frame.columns)
    return frame.with_columns(absent).select(schema.names())


def _masses(rows: pl.DataFrame, field: str) -> pl.DataFrame:
    """The readings of retained masses. Percentages are taken as the masses of a washed sample of 100 g."""
    is_percent = field.endswith("_pct")
    if is_percent:
        rows = rows.drop(CONSTANTS["curve"], strict=False).with_columns(total_mass_g=100.0, washed=1.0)
    return conformed(rows.with_columns(is_cumulative=field.startswith("cumulative"), is_percent=is_percent), "masses")


def _by_sieve(rows: pl.DataFrame, values: dict[str, pl.Series], layout: Layout, field: str) -> pl.DataFrame:
    """A row for each cell of the field that has a value, by sample and then from coarse to fine."""
    columns = layout.sieve_columns(field)
    cells = pl.select(pl.concat_arr(pl.lit(values[column.name]) for column in columns)).to_series().explode()
    places = pl.int_range(cells.len(), dtype=pl.UInt32, eager=True)
    if cells.has_nulls():
        places, cells = places.filter(cells.is_not_null()), cells.drop_nulls()
    sizes = pl.Series("size_mm", [column.size_mm for column in columns], pl.Float64)
    return rows[places // len(columns)].with_columns(sizes.gather(places % len(columns)), cells.alias(field))


def _split_by_position(layout: Layout) -> float | None:
    """The size at which a sub-sample was taken, if the column of its mass stands among the sieves: the last sieve on
    its left.
    """
    for place, column in enumerate(layout.columns):
        if column.field in ("subsample_mass_g", "air_dry_mass_g"):
            left, right = (
                [c.size_mm for c in side if c.size_mm and c.field != "passing_pct"]
                for side in (layout.columns[:place], layout.columns[place:])
            )
            if left and right and min(left) > max(right):
                return min(left)
    return None


def of_sieve_columns(rows: pl.DataFrame, values: dict[str, pl.Series], layout: Layout) -> dict[str, pl.DataFrame]:
    """The readings of a table that has a column for each sieve.

    Of several ways to give what is retained, the first in the registry is used.
    """
    readings, keys = {}, rows.select("sample", "origin")
    if layout.sieve_columns("passing_pct"):
        points = _by_sieve(keys, values, layout, "passing_pct")
        readings["points"] = points.with_columns(method=pl.lit("reported", METHOD))
    if field := next(filter(layout.sieve_columns, (*RETAINED_FIELDS, "sieve_and_soil_g")), None):
        constants = keys.with_columns(rows[name] for name in CONSTANTS["curve"] if name in rows.columns)
        if "split_size_mm" not in rows.columns:
            constants = constants.with_columns(split_size_mm=pl.lit(_split_by_position(layout), pl.Float64))
        masses = _by_sieve(constants, values, layout, field)
        if field in RETAINED_FIELDS:
            masses = masses.rename({field: "retained"})
        elif layout.sieve_columns("sieve_mass_g"):
            empty = _by_sieve(keys.select("sample"), values, layout, "sieve_mass_g")
            masses = masses.join(empty, on=["sample", "size_mm"], how="left", maintain_order="left")
        readings["masses"] = _masses(masses, field)
    return readings


def of_curve_rows(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """The readings of a table that has a row for each sieve.

    A row with no mass is kept for any constant that it gives. A mass with no size makes its stage faulty.
    """
    readings, size = {}, pl.col("size_mm")
    if "passing_pct" in rows.columns:
        method = pl.col("grading_method") if "grading_method" in rows.columns else pl.lit(None, pl.String)
        points = rows.select("sample", "origin", size, "passing_pct", method=method.fill_null("reported").cast(METHOD))
        readings["points"] = points.filter(size.is_between(0, 1e9, closed="right"), pl.col("passing_pct").is_not_null())
    if fields := [field for field in (*RETAINED_FIELDS, "sieve_and_soil_g") if field in rows.columns]:
        field = "retained_g" if "sieve_and_soil_g" in fields else fields[0]
        masses = _masses(
            rows.with_columns(retained=pl.col(field) if field in fields else pl.lit(None, pl.Float64)), field
        )
        has_mass = pl.coalesce("retained", "sieve_and_soil_g").is_not_null()
        is_kept = (
            has_mass
            if field.endswith("_pct")
            else pl.coalesce("retained", "sieve_and_soil_g", *CONSTANTS["curve"]).is_not_null()
        )
        masses = masses.filter(is_kept, has_mass.any().over("sample"))
        readings["masses"] = masses.with_columns(size.fill_null(pl.when(has_mass).then(_NAN)))
    return readings
