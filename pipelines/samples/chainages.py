"""Joins a grading and limits that have no id and no location, by their place on a road."""

import re

import polars as pl

from ...schema.fields import FRACTIONS, LIMITS
from ...schema.vocabulary import cell_texts, pattern
from ...transforms.checks import Check, Checked, find, gather
from .records import EXTRA

_record = pl.col("sample")
_SIDES = {text: side for side in ("left", "right", "centre") for text in cell_texts(side)}


def _word(column: str) -> pl.Expr:
    return pl.col(column).cast(pl.String).str.to_lowercase().str.replace_all(r"[^\w]", "")


def _place(columns: list[str]) -> pl.Expr:
    """A hash of the folder, project, chainage, side, layer and depth."""
    layers = [c for c in columns if c.startswith(EXTRA) and re.search(rf"(?i)\b{pattern('road_layer')}", c)]
    parts = [
        *map(pl.col, ("folder", "project", "chainage_m", "depth_m")),
        *(_word(name).replace(_SIDES) for name in ("road_side", "site_id") if name in columns),
        pl.concat_str(pl.lit(""), *map(_word, layers), ignore_nulls=True).alias("layer"),
    ]
    return pl.struct(parts).hash()


def _has_any(records: pl.DataFrame, fields: list[str], readings: list[pl.DataFrame]) -> pl.Expr:
    given = (pl.col(name).is_not_null() for name in fields if name in records.columns)
    return pl.any_horizontal(*given, *(_record.is_in(rows["sample"].implode()) for rows in readings), False)


def join_by_chainage(records: pl.DataFrame, readings: dict[str, pl.DataFrame], slices: pl.DataFrame) -> Checked:
    """`records`, where limits have the id of a grading in another table if each is the only one at its place."""
    if slices.filter("has_only_chainages")["table"].n_unique() < 2:
        return records, gather([])
    is_graded, has_limits = pl.col("is_graded"), pl.col("has_limits")
    placed = (
        records.hstack(slices.select("folder", "table", "has_only_chainages")[records["slice"]])
        .filter("has_only_chainages", pl.col("chainage_m").is_not_null())
        .with_columns(
            place=_place(records.columns),
            is_graded=_has_any(records, [*FRACTIONS], [readings["points"], readings["masses"]]),
            has_limits=_has_any(records, [*LIMITS], []) | pl.col("is_np").fill_null(False),
        )
        .filter((is_graded.sum().over("place") == 1) & (has_limits.sum().over("place") == 1))
    )
    gradings = placed.filter(is_graded).select("place", grading_id="sample_id", grading_table="table")
    pairs = placed.filter(has_limits).join(gradings, on="place").filter(pl.col("table") != pl.col("grading_table"))
    message = pl.lit("These limits are joined to the only grading at the same chainage, side, layer and depth.")
    findings = find(pairs, Check("joined_by_chainage", _record.is_not_null(), message))
    return records.update(pairs.select("sample", sample_id="grading_id"), on="sample"), findings
