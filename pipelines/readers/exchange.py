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
    """Adds `stratum_description`. A stratum holds the depths from its top down to, but not at, its base.

    Logs put remarks such as "from 5.5 m with pockets of sand" inside a stratum, often with no base. So the thickest
    row that holds the depth is taken, and one with no base only where there is no other.
    """
    top, base = pl.col("top"), pl.col("base")
    logged = strata.drop_nulls(["location_id", "top", "stratum_description"]).sort(top, maintain_order=True)
    logged = logged.with_columns(end=pl.coalesce(base, top.shift(-1).over("location_id"), float("inf")))
    depths, place = rows.select("location_id", depth=depth), ["location_id", "depth"]
    found = (
        depths.unique()
        .join(logged, on="location_id")
        .filter(pl.col("depth").is_between(top, pl.col("end"), closed="left"))
        .sort(base - top, "stratum_description", descending=True, nulls_last=True)
        .unique(place, keep="first")
    )
    return rows.with_columns(depths.join(found, on=place, how="left", maintain_order="left")["stratum_description"])


def with_markers(column: Column, reading: Reading) -> Column:
    """Adds what a mapping file lists as `missing`, for all columns or for this one."""
    given = reading.columns.get(column.name)
    markers = (*column.missing, *reading.missing, *(given.missing if given else ()))
    return replace(column, missing=tuple(dict.fromkeys(markers))) if column.field else column
