"""What AGS and DIGGS share: descriptions of samples and strata, and the user's markers of no value."""

from dataclasses import replace

import polars as pl

from ...schema.options import Reading
from ..layouts.layout import Column

# The raw column that says why a row's results are not those of the natural soil.
WHY_NOT_NATURAL = "set aside because"
# Stands between the descriptions of one sample's specimens.
DESCRIPTION_SEPARATOR = " | "
STRATA_SCHEMA = pl.Schema(
    {"location_id": pl.String, "top": pl.Float64, "base": pl.Float64, "stratum_description": pl.String}
)


def joined_descriptions(text: pl.Expr) -> pl.Expr:
    """An aggregation: each different description once, so that none is lost."""
    each = text.drop_nulls().str.replace_all(r"\s+", " ")
    different = each.filter(each.str.to_lowercase().str.strip_chars(" .").is_first_distinct())
    return different.str.join(DESCRIPTION_SEPARATOR).replace("", None)


def with_strata(rows: pl.DataFrame, depth: pl.Expr, strata: pl.DataFrame) -> pl.DataFrame:
    """Adds `stratum_description`. A stratum holds the depths from its top down to, but not at, its base."""
    depths = rows.select("location_id", depth=depth).with_row_index().drop_nulls().sort("depth")
    logged = strata.drop_nulls(["location_id", "top", "stratum_description"]).sort("top", maintain_order=True)
    found = depths.join_asof(logged, left_on="depth", right_on="top", by="location_id", check_sortedness=False)
    found = found.filter((pl.col("depth") < pl.col("base")).fill_null(True))
    blank = pl.repeat(None, rows.height, dtype=pl.String, eager=True)
    return rows.with_columns(stratum_description=blank.scatter(found["index"], found["stratum_description"]))


def with_markers(column: Column, reading: Reading) -> Column:
    """Adds what a mapping file lists as `missing`, for all columns or for this one."""
    given = reading.columns.get(column.name)
    markers = (*column.missing, *reading.missing, *(given.missing if given else ()))
    return replace(column, missing=tuple(dict.fromkeys(markers))) if column.field else column
