"""Which sample each input row went to. A sample's first row is in `samples`, so only the others are listed."""

import polars as pl

from ...schema.origins import origin_of, row_of, slice_of
from ..layouts.layout import ROW
from .raw_slices import RawSlice

_origin, _sample = pl.col("origin"), pl.col("sample")


def _every_row(raws: list[pl.DataFrame], records: pl.DataFrame, set_aside: pl.Series) -> pl.DataFrame:
    """The `origin` and `sample` of each raw row.

    A row belongs to the last record that starts at it or above it, unless it was set aside.
    """
    origins = pl.concat(origin_of(number, raw[ROW].cast(pl.Int64)) for number, raw in enumerate(raws))
    rows = origins.to_frame("origin").join_asof(records.select("origin", "sample"), on="origin", check_sortedness=False)
    return rows.with_columns(pl.when(~_origin.is_in(set_aside.implode())).then(_sample))


def _by_sheet(rows: pl.DataFrame, slices: tuple[RawSlice, ...]) -> pl.DataFrame:
    """Gives each origin the number of the first slice of its sheet, so that a row has one origin."""
    first: dict[tuple[str, str | None], int] = {}
    numbers = pl.Series([first.setdefault((s.source_name, s.layout.sheet), n) for n, s in enumerate(slices)])
    return rows.with_columns(origin=origin_of(numbers.gather(slice_of(rows["origin"])), row_of(rows["origin"])))


def _once(rows: pl.DataFrame) -> pl.DataFrame:
    """Lists once each row that tables side by side share. Such a row is set aside only if no table uses it."""
    return rows.unique().filter(_sample.is_not_null() | (pl.len().over("origin") == 1)).sort("sample", "origin")


def other_rows(
    slices: tuple[RawSlice, ...],
    raws: list[pl.DataFrame],
    records: pl.DataFrame,
    samples: pl.DataFrame,
    set_aside: pl.Series,
) -> pl.DataFrame:
    """The `sample`, first `origin` and `last_row` of each range of rows. `set_aside` are origins with no sample."""
    if sum(raw.height for raw in raws) == samples.height:
        return pl.DataFrame(schema={"sample": pl.UInt32, "origin": pl.Int64, "last_row": pl.Int64})
    rows, first_rows = _every_row(raws, records, set_aside), samples.select("origin")
    sheets = [sheet for sheet, _ in {((s.source_name, s.layout.sheet), s.table) for s in slices}]
    if len(set(sheets)) < len(sheets):
        rows, first_rows = _once(_by_sheet(rows, slices)), _by_sheet(first_rows, slices)
    rows = rows.filter(_origin.ne_missing(first_rows["origin"].gather(rows["sample"])))
    is_first = (_origin.diff() != 1).fill_null(True) | _sample.ne_missing(_sample.shift(1))
    return rows.select(
        pl.col("sample", "origin").filter(is_first),
        last_row=row_of(_origin).filter(is_first.shift(-1, fill_value=True)),
    )
