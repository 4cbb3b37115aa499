"""The results of an AGS specimen that are not those of the natural soil. The sample stays, with a note."""

import polars as pl

from ...schema.fields import KEYS, PLACE
from ..layouts.layout import Layout
from ..readers.exchange import DESCRIPTIONS, WHY_NOT_NATURAL


def set_aside(raw: pl.DataFrame, layout: Layout) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """The cells with those results blank, and a fault for each such row."""
    if not layout.is_exchange or WHY_NOT_NATURAL not in raw.columns:
        return raw, []
    tests = [c for c in layout.columns if c.field and c.field not in (*KEYS, *PLACE, *DESCRIPTIONS)]
    faults = raw.select(
        index=pl.int_range(pl.len(), dtype=pl.UInt32),
        code=pl.lit("specimen_set_aside"),
        message=WHY_NOT_NATURAL,
        field=pl.lit(tests[0].field),
        size_mm=pl.lit(None, pl.Float64),
    )
    blanked = raw.with_columns(pl.when(pl.col(WHY_NOT_NATURAL).is_null()).then(c.name).alias(c.name) for c in tests)
    return blanked, [faults.drop_nulls("message")]
