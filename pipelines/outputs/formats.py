"""Frames as CSV, JSON, GeoJSON and Excel. Users' text stays text in each."""

import json
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

import polars as pl

from ...schema.errors import SoilbatchError

EXCEL_ROWS = 1_048_575
_FORMULA = r"^\s*[=+@-]|^[\t\r]"
_PLAIN_NUMBER = r"^[+-]?\d+([.,]\d+)?$|^-$"


def flat(frame: pl.DataFrame) -> pl.DataFrame:
    """A list is sorted and joined with `;`. Other values that a cell cannot hold become text."""

    def as_cells(column: pl.Series) -> pl.Series:
        dtype = column.dtype
        if isinstance(dtype, pl.List) and not dtype.inner.is_nested():
            return column.list.sort().cast(pl.List(pl.String)).list.join(";")
        if dtype.is_nested() or dtype in (pl.Binary, pl.Duration):
            return pl.Series(
                column.name, [None if value is None else str(value) for value in column.to_list()], pl.String
            )
        return column.cast(pl.String) if dtype in (pl.Enum, pl.Categorical, pl.Null) else column

    return pl.DataFrame([as_cells(column) for column in frame])


def _defused(text: pl.Series) -> pl.Series:
    is_formula = text.str.contains(_FORMULA) & ~text.str.contains(_PLAIN_NUMBER)
    return pl.select(pl.when(is_formula).then("'" + text).when(text != "").then(text).alias(text.name)).to_series()


def write_csv(frame: pl.DataFrame, file: Path | BytesIO) -> None:
    """An apostrophe goes before text that a spreadsheet would take for a formula."""
    cells = pl.DataFrame([_defused(column) if column.dtype == pl.String else column for column in flat(frame)])
    cells.columns = _defused(pl.Series(cells.columns, dtype=pl.String)).fill_null("").to_list()
    cells.write_csv(file, float_scientific=False)


def write_json(frame: pl.DataFrame, file: Path | BytesIO) -> None:
    pl.DataFrame(
        [flat(column.to_frame()).to_series() if column.dtype == pl.Binary else column for column in frame]
    ).write_json(file)


def write_geojson(frame: pl.DataFrame, path: Path) -> int:
    """Returns how many rows have both coordinates, and were written."""
    located = (
        frame.drop_nulls(["latitude", "longitude"])
        if {"latitude", "longitude"} <= set(frame.columns)
        else frame.clear()
    )
    if located.is_empty():
        raise SoilbatchError("No row has both a latitude and a longitude. Map those columns, or export .csv instead.")
    point = pl.struct(type=pl.lit("Point"), coordinates=pl.concat_list("longitude", "latitude"))
    properties = [column.name for column in located if column.count()]
    features = flat(located).select(type=pl.lit("Feature"), geometry=point, properties=pl.struct(properties))
    with path.open("wb") as file:
        file.write(json.dumps({"type": "FeatureCollection", "features": None}).removesuffix("null}").encode())
        file.write(features.write_json().encode() + b"}\n")
    return located.height


def write_workbook(sheets: Mapping[str, pl.DataFrame], path: Path) -> None:
    import xlsxwriter

    for name, frame in sheets.items():
        if frame.height > EXCEL_ROWS:
            raise SoilbatchError(
                f"{name} has {frame.height:,} rows, and an Excel sheet holds {EXCEL_ROWS:,}. Write .csv or .parquet."
            )
    options = {
        "constant_memory": True,
        "nan_inf_to_errors": True,
        "remove_timezone": True,
        "default_date_format": "yyyy-mm-dd",
    }
    try:
        with xlsxwriter.Workbook(path, options) as workbook:
            bold = workbook.add_format({"bold": True, "bg_color": "#E8E4DA", "bottom": 1})
            for name, frame in sheets.items():
                sheet, cells = workbook.add_worksheet(name), flat(frame)
                sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell) if cell[2] else 0)
                for place, column in enumerate(cells.head(500)):
                    longest = (
                        column.cast(pl.String)
                        .str.len_chars()
                        .append(pl.Series([len(column.name) + 2], dtype=pl.UInt32))
                    )
                    sheet.set_column(place, place, min(max(longest.drop_nulls()) + 2, 80))
                sheet.write_row(0, 0, cells.columns, bold)
                sheet.freeze_panes(1, 2 if cells.columns[:2] == ["project", "sample_id"] else 0)
                sheet.autofilter(0, 0, cells.height, max(cells.width - 1, 0))
                for row, values in enumerate(cells.iter_rows(), 1):
                    sheet.write_row(row, 0, values)
    except xlsxwriter.exceptions.XlsxFileError as error:
        raise OSError(str(error)) from None
