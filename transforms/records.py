"""What goes into the transforms."""

from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True)
class Records:
    """What was measured. Every frame has `sample`, the row number in `samples`, and `origin`, its row in a file."""

    samples: pl.DataFrame
    points: pl.DataFrame
    masses: pl.DataFrame
    hydrometer: pl.DataFrame
    trials: pl.DataFrame
    shrinkage: pl.DataFrame
