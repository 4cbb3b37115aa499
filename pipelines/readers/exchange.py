"""What AGS and DIGGS share: descriptions of samples and strata, and the user's markers of no value."""

from dataclasses import replace

import polars as pl

from ...schema.options import ReadOptions
from ..layouts.grid import in_chunks
from ..layouts.layout import ROW, Column, Layout, Role
from ..layouts.table import Table

# The raw column that says why a row's results are not those of the natural soil.
WHY_NOT_NATURAL = "set aside because"
# Stands between the descriptions of one sample's specimens.
DESCRIPTION_SEPARATOR = " | "
# These are in their grid's own unit, which the field's name would belie.
COORDINATES = {"easting": "easting_m", "northing": "northing_m"}


def single_spaced(text: pl.Expr) -> pl.Expr:
    """The text with one space for each run of white space. A lone space is not matched, which is much faster."""
    return text.str.replace_all(r"[^\S ]\s*| \s+", " ")


def joined_descriptions(text: pl.Expr) -> pl.Expr:
    """An aggregation that joins the different descriptions of a group, so that none is lost."""
    each = single_spaced(text.drop_nulls())
    different = each.filter(each.str.to_lowercase().str.strip_chars(" .").is_first_distinct())
    return different.str.join(DESCRIPTION_SEPARATOR).replace("", None)


def ground_table(
    rows: pl.DataFrame, role: Role, sheet: str, units: dict[str, str | None], options: ReadOptions
) -> Table:
    """A table of sites or strata, from `_row` and columns of text that have the names of their fields."""
    rows = rows[[column.name for column in rows if column.count() or column.name in ("location_id", ROW)]]
    fields = {name: COORDINATES.get(name, name) for name in rows.columns if name != ROW}
    columns = tuple(with_markers(Column(name, field, unit=units.get(name)), options) for name, field in fields.items())
    return Table(Layout(columns, sheet=sheet, decimal=".", is_exchange=True, role=role), in_chunks(rows))


def with_markers(column: Column, options: ReadOptions) -> Column:
    """Adds what a mapping file lists as `missing`, for all columns or for this one."""
    given = options.columns.get(column.name)
    markers = (*column.missing, *options.missing, *(given.missing if given else ()))
    return replace(column, missing=tuple(dict.fromkeys(markers))) if column.field else column
