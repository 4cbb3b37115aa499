"""Writes frames as CSV, JSON, GeoJSON and Excel. No text from an input can become a formula."""

import json
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import polars as pl

from ...schema.errors import SoilbatchError
from ...schema.precision import PRECISION
from ...schema.progress import Progress, Step, quiet
from ...schema.results import CLASS_COLUMNS

EXCEL_ROWS = 1_048_575
EXCEL_CHARACTERS = 32_767
_ROWS_AT_ONCE = 2000
_ROWS_FOR_WIDTHS = 500
_WIDEST_COLUMN = 80
_FORMULA = r"^\s*[=+@-]|^[\t\r]"
_PLAIN_NUMBER = r"^[+-]?\d+([.,]\d+)?$|^-$"


def flat(frame: pl.DataFrame) -> pl.DataFrame:
    """The frame with only values that a cell can hold. Lists are sorted and joined with `;`, and others become text."""

    def as_cells(column: pl.Series) -> pl.Series:
        dtype = column.dtype
        if isinstance(dtype, pl.List) and not dtype.inner.is_nested():
            return column.list.sort().cast(pl.List(pl.String)).list.join(";")
        if dtype.is_nested() or dtype in (pl.Binary, pl.Duration):
            texts = [None if value is None else str(value) for value in column.to_list()]
            return pl.Series(column.name, texts, pl.String)
        return column.cast(pl.String) if dtype in (pl.Enum, pl.Categorical, pl.Null) else column

    return pl.DataFrame([as_cells(column) for column in frame])


def escape_formulas(text: pl.Series) -> pl.Series:
    """Puts an apostrophe before each text that a spreadsheet would take for a formula. Empty texts become null."""
    is_formula = text.str.contains(_FORMULA) & ~text.str.contains(_PLAIN_NUMBER)
    return pl.select(pl.when(is_formula).then("'" + text).when(text != "").then(text).alias(text.name)).to_series()


def write_csv(frame: pl.DataFrame, file: Path | BytesIO) -> None:
    cells = pl.DataFrame([escape_formulas(column) if column.dtype == pl.String else column for column in flat(frame)])
    cells.columns = escape_formulas(pl.Series(cells.columns, dtype=pl.String)).fill_null("").to_list()
    cells.write_csv(file, float_scientific=False)


def write_json(frame: pl.DataFrame, file: Path | BytesIO) -> None:
    pl.DataFrame(
        [flat(column.to_frame()).to_series() if column.dtype == pl.Binary else column for column in frame]
    ).write_json(file)


def has_position() -> pl.Expr:
    return pl.col("latitude").is_not_null() & pl.col("longitude").is_not_null()


def warn_of_missing_positions(missing: int, total: int, outcome: str) -> None:
    if missing:
        message = f"{missing:,} of {total:,} rows have no latitude and longitude, and {outcome}."
        warnings.warn(f"{message} If they have eastings and northings, run them with --crs.", stacklevel=2)


def write_geojson(frame: pl.DataFrame, path: Path, metadata: Mapping[str, object]) -> int:
    """Writes the rows that have both coordinates, and returns their number. A warning counts the others."""
    located = frame.filter(has_position()) if {"latitude", "longitude"} <= set(frame.columns) else frame.clear()
    if located.is_empty():
        raise SoilbatchError(
            "No row has both a latitude and a longitude. Map those columns, name the grid of the eastings and "
            "northings with --crs, or export .csv instead."
        )
    point = pl.struct(type=pl.lit("Point"), coordinates=pl.concat_list("longitude", "latitude"))
    properties = [column.name for column in located if column.count()]
    features = flat(located).select(type=pl.lit("Feature"), geometry=point, properties=pl.struct(properties))
    head = json.dumps({"type": "FeatureCollection", **metadata}).removesuffix("}")
    path.write_bytes(f'{head}, "features": {features.write_json()}}}\n'.encode())
    warn_of_missing_positions(frame.height - located.height, frame.height, "are left out")
    return located.height


@contextmanager
def open_workbook(path: Path) -> Iterator[Any]:
    """Yields an xlsxwriter workbook. It keeps one row in memory, so a sheet's rows must be written in order."""
    import xlsxwriter

    options = {
        "constant_memory": True,
        "nan_inf_to_errors": True,
        "remove_timezone": True,
        "default_date_format": "yyyy-mm-dd",
    }
    try:
        with xlsxwriter.Workbook(path, options) as workbook:
            yield workbook
    except xlsxwriter.exceptions.XlsxFileError as error:
        raise OSError(str(error)) from None


def _cut_to_fit(text: pl.Series, sheet: str) -> pl.Series:
    """Cuts texts to the length of an Excel cell, with a warning. Excel counts a character beyond U+FFFF as two."""
    if not (text.str.len_bytes() > EXCEL_CHARACTERS).any():
        return text
    doubled = text.str.count_matches(r"[\x{10000}-\x{10FFFF}]").cast(pl.Int64)
    is_long = text.str.len_chars() + doubled > EXCEL_CHARACTERS
    if is_long.any():
        warnings.warn(
            f"Cells cut to Excel's {EXCEL_CHARACTERS:,} characters in the column {text.name[:60]!r} of {sheet}: "
            f"{is_long.sum():,}. A .csv or .parquet file holds them whole.",
            stacklevel=2,
        )
    cut = pl.lit(text).str.head((EXCEL_CHARACTERS - 1 - doubled).clip(EXCEL_CHARACTERS // 2)) + "…"
    return pl.select(pl.when(is_long).then(cut).otherwise(text).alias(text.name)).to_series()


def _set_columns(workbook: Any, sheet: Any, head: pl.DataFrame) -> None:
    """Sets each column's width, and a number format with a laboratory's precision. Cells keep their whole values."""
    for place, column in enumerate(head):
        precision = PRECISION.get(column.name) if column.dtype.is_float() else None
        shown = (column.round(precision.digits) if precision else column).cast(pl.String).drop_nulls()
        width = max([len(column.name) + 2, *shown.str.len_chars()]) + 2
        number_format = workbook.add_format({"num_format": precision.number_format}) if precision else None
        sheet.set_column(place, place, min(width, _WIDEST_COLUMN), number_format)


def _mark_finals(workbook: Any, sheet: Any, cells: pl.DataFrame) -> None:
    """Shades each final class that is not the computed one."""
    from xlsxwriter.utility import xl_col_to_name

    for system, computed in CLASS_COLUMNS.items():
        if {f"{system}_final", computed} <= set(cells.columns) and cells.height:
            final, other = (xl_col_to_name(cells.columns.index(name)) for name in (f"{system}_final", computed))
            shade = workbook.add_format({"bg_color": "#FCE4B0"})
            rule = {"type": "formula", "criteria": f"={final}2<>{other}2", "format": shade}
            sheet.conditional_format(f"{final}2:{final}{cells.height + 1}", rule)


def _check_height(name: str, frame: pl.DataFrame) -> None:
    if frame.height > EXCEL_ROWS:
        raise SoilbatchError(
            f"{name} has {frame.height:,} rows, and an Excel sheet holds {EXCEL_ROWS:,}. Write .csv or .parquet."
        )


def add_sheet(workbook: Any, name: str, frame: pl.DataFrame, progress: Progress = quiet) -> Any:
    """Adds a worksheet that holds the frame under a header with filters, and returns it."""
    _check_height(name, frame)
    cells = pl.DataFrame([_cut_to_fit(column, name) if column.dtype == pl.String else column for column in flat(frame)])
    sheet = workbook.add_worksheet(name)
    sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell) if cell[2] else 0)
    _set_columns(workbook, sheet, cells.head(_ROWS_FOR_WIDTHS))
    bold = workbook.add_format({"bold": True, "bg_color": "#E8E4DA", "bottom": 1})
    sheet.write_row(0, 0, [column[:EXCEL_CHARACTERS] for column in cells.columns], bold)
    sheet.freeze_panes(1, 2 if cells.columns[:2] == ["project", "sample_id"] else 0)
    _mark_finals(workbook, sheet, cells)
    sheet.autofilter(0, 0, cells.height, max(cells.width - 1, 0))
    for start in range(0, cells.height, _ROWS_AT_ONCE):
        progress(Step(f"Writing the sheet {name}", start, cells.height))
        for row, values in enumerate(cells.slice(start, _ROWS_AT_ONCE).rows(), start + 1):
            sheet.write_row(row, 0, values)
    return sheet


def write_workbook(sheets: Mapping[str, pl.DataFrame], path: Path, progress: Progress = quiet) -> None:
    for name, frame in sheets.items():
        _check_height(name, frame)
    with open_workbook(path) as workbook:
        for name, frame in sheets.items():
            add_sheet(workbook, name, frame, progress)
