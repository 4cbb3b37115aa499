"""Reads a table that a user fills in for soilbatch, such as a review list, in any format that a spreadsheet saves."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from ..readers import encoding

_HEADER_SEARCH_ROWS = 10
_HEADER_SEARCH_CHARACTERS = 20_000

Rows = list[list[str]]


def _as_text(cell: object) -> str:
    return "" if cell is None else str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _header_row(rows: Rows, needed: set[str]) -> int | None:
    names = ({cell.strip().lower() for cell in row} for row in rows[:_HEADER_SEARCH_ROWS])
    return next((place for place, found in enumerate(names) if found >= needed), None)


def _workbook_grids(path: Path) -> Iterator[Rows]:
    from python_calamine import CalamineWorkbook

    with CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes())) as workbook:
        for name in workbook.sheet_names:
            yield [list(map(_as_text, row)) for row in workbook.get_sheet_by_name(name).to_python(False)]


def _text_grids(path: Path, needed: set[str]) -> Iterator[Rows]:
    """Yields a text file's rows for each separator that gives the needed headers. Excel's choice varies by country."""
    text = b"".join(encoding.as_utf8(path, encoding.detect(path), is_given=False)).decode()
    for separator in ",;\t":
        first_rows = list(csv.reader(text[:_HEADER_SEARCH_CHARACTERS].splitlines(), delimiter=separator))
        if _header_row(first_rows, needed) is not None:
            yield list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))


def _grids(path: Path, needed: set[str]) -> Iterator[Rows]:
    suffix = path.suffix.lower()
    if suffix in (".parquet", ".json"):
        frame = (pl.read_parquet if suffix == ".parquet" else pl.read_json)(path.read_bytes())
        yield [frame.columns, *(list(map(_as_text, row)) for row in frame.iter_rows())]
    elif suffix in (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"):
        yield from _workbook_grids(path)
    else:
        yield from _text_grids(path, needed)


def table_with(path: Path, needed: set[str]) -> tuple[Rows, int] | None:
    """The rows of the first sheet that has these headers, in lower case, and the index of its header row."""
    found = ((rows, _header_row(rows, needed)) for rows in _grids(path, needed))
    return next(((rows, place) for rows, place in found if place is not None), None)
