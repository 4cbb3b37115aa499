"""Turns an `origin` into the file, sheet and row that it stands for, and finds the cell that a finding is about."""

import polars as pl

from ...schema.fields import RETAINED_FIELDS
from ...schema.origins import origin_of, row_of, slice_of
from ...transforms.points import SAME_SIEVE
from ..layouts.apply import cell_of
from ..layouts.assignments import field_name
from ..layouts.layout import BROKEN, ROW, Layout
from ..layouts.values.cells import as_text
from .raw_slices import RawSlice

_origin = pl.col("origin")


def places(origins: pl.Series, slices: tuple[RawSlice, ...]) -> pl.DataFrame:
    """The `source_file`, `source_sheet` and `source_row` of each origin."""
    files = pl.Series("source_file", [one.source_name for one in slices], pl.Categorical)
    sheets = pl.Series("source_sheet", [one.layout.sheet for one in slices], pl.Categorical)
    numbers = slice_of(origins)
    return pl.DataFrame([files.gather(numbers), sheets.gather(numbers), row_of(origins).alias("source_row")])


def _column(layout: Layout, field: str | None, size: float | None) -> str | None:
    """The name of the raw column that holds a field, at a sieve's size if it has one.

    A finding about a point of the curve goes to its mass, where the table has no percent passing.
    """
    if field is None:
        return None
    for name in (field, *(RETAINED_FIELDS if field in ("passing_pct", "retained_g") else ())):
        for column in (column for column in layout.columns if column.field == name):
            if column.size_mm is None or size in (column.size_mm, SAME_SIEVE.get(column.size_mm, column.size_mm)):
                return column.name
    return None


def _in_block(findings: pl.DataFrame, layout: Layout, name: str | None) -> pl.DataFrame:
    """Moves findings about a block to the row of their cell, and names that cell.

    A finding about a whole reading goes to the reading's first cell. A form's columns have no names but their fields.
    """
    origins = findings["origin"].to_list()
    cells = [cell_of(layout, name or layout.cells[0][0], row_of(origin)) for origin in origins]
    rows = [origin_of(slice_of(o), cell.first.row) if cell else o for o, cell in zip(origins, cells, strict=True)]
    addresses = pl.Series([cell and str(cell) for cell in cells], dtype=pl.String)
    findings = findings.with_columns(origin=pl.Series(rows, dtype=pl.Int64))
    if name is None:
        return findings
    is_field = any(column.name == name == field_name(column) for column in layout.columns)
    return findings.with_columns(
        message=pl.concat_str("Cell " + pl.lit(addresses) + ":", "message", separator=" ", ignore_nulls=True),
        source_column=pl.coalesce(pl.when(is_field).then(addresses), "source_column"),
    ).unique(maintain_order=True)


def with_cells(findings: pl.DataFrame, slices: tuple[RawSlice, ...], raws: list[pl.DataFrame]) -> pl.DataFrame:
    """Adds `source_column` and `original_text`."""
    numbered = findings.with_columns(
        slice=slice_of(_origin), source_column=pl.lit(None, pl.String), original_text="text"
    )
    is_wide = pl.col("slice").is_in(
        [number for number, raw_slice in enumerate(slices) if raw_slice.layout.kind == "samples"]
    )
    numbered = numbered.with_columns(size_mm=pl.when(is_wide).then("size_mm"), is_broken=pl.col("code") == "broken_row")
    in_blocks = pl.col("slice").is_in([number for number, raw_slice in enumerate(slices) if raw_slice.layout.cells])
    has_cell = (pl.col("field").is_not_null() | pl.col("is_broken") | in_blocks).fill_null(False)
    located, numbered = [numbered.filter(~has_cell)], numbered.filter(has_cell)
    for (number, field, size, is_broken), group in numbered.group_by("slice", "field", "size_mm", "is_broken"):
        raw, name = raws[number], _column(slices[number].layout, field, size)
        rows = raw[ROW].search_sorted(row_of(group["origin"])) if name or is_broken else None
        if rows is not None and name:
            cells = raw[name].gather(rows)
            group = group.with_columns(
                source_column=pl.lit(name), original_text=cells if cells.dtype == pl.String else as_text(cells)
            )
        elif rows is not None:
            line = pl.concat_str(pl.exclude(ROW, BROKEN).fill_null(""), BROKEN, separator=" | ")
            group = group.with_columns(raw[rows].select(original_text=line))
        located.append(_in_block(group, slices[number].layout, name) if slices[number].layout.cells else group)
    return pl.concat(located)
