"""The results of AGS specimens that are not used: those of treated soil, and a lone point beside a grading."""

import polars as pl

from ...schema.fields import DESCRIPTIONS, FRACTIONS, WHEREABOUTS
from ..layouts.layout import Layout
from ..readers.exchange import WHY_NOT_NATURAL


def set_aside(raw: pl.DataFrame, layout: Layout) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """Blanks the results that are not those of the natural soil. Also returns a fault for each such row."""
    if not layout.is_exchange or WHY_NOT_NATURAL not in raw.columns:
        return raw, []
    tests = [c for c in layout.columns if c.field and c.field not in (*WHEREABOUTS, *DESCRIPTIONS)]
    faults = raw.select(
        index=pl.int_range(pl.len(), dtype=pl.UInt32),
        code=pl.lit("specimen_set_aside"),
        message=WHY_NOT_NATURAL,
        field=pl.lit(tests[0].field),
        size_mm=pl.lit(None, pl.Float64),
    )
    blanked = raw.with_columns(pl.when(pl.col(WHY_NOT_NATURAL).is_null()).then(c.name).alias(c.name) for c in tests)
    return blanked, [faults.drop_nulls("message")]


def without_lesser_points(points: pl.DataFrame, records: pl.DataFrame, slices: pl.DataFrame) -> pl.DataFrame:
    """Drops the percent passing 0.425 mm that AGS gives with the limits, where any file grades the sample."""
    is_lesser = (slices["is_exchange"] & ~slices["is_long"]).gather(records["slice"])
    if not is_lesser.any():
        return points
    is_graded = records["sample"].is_in(points["sample"].unique().implode()) & ~is_lesser
    if fractions := [name for name in FRACTIONS if name in records.columns]:
        is_graded |= records.select(pl.any_horizontal(pl.col(fractions).is_not_null())).to_series()
    yielding = records.filter(is_lesser, pl.col("group").is_in(records["group"].filter(is_graded).implode()))
    return points.filter(~pl.col("sample").is_in(yielding["sample"].implode()))
