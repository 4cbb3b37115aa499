"""Excel and OpenDocument workbooks: every sheet that holds laboratory data."""

import re
import zipfile
from pathlib import Path

import fastexcel
import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.limits import MAX_SHEET_CELLS, MAX_UNPACKED_WORKBOOK_BYTES
from ...schema.options import Reading
from ..layout import ROW
from .grid import read_grid
from .table import Content, check_width, in_blocks


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_size(path: Path) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away could take all the memory."""
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if not any(m.filename in ("content.xml", "xl/workbook.xml", "xl/workbook.bin") for m in members):
            raise NotLabDataError("it is a zip archive and no workbook. Unpack it first.")
        unpacked = sum(member.file_size for member in members)
        if unpacked > MAX_UNPACKED_WORKBOOK_BYTES:
            raise InputError(
                f"it unpacks to {unpacked:,} bytes, and the limit is {MAX_UNPACKED_WORKBOOK_BYTES:,}. Save it as CSV."
            )
        for member in members:
            if member.filename.startswith("xl/worksheets/") and member.filename.endswith(".xml"):
                xml = archive.read(member)
                cell = rb'c\s[^<>]{0,200}?\br="%b"[^<>/]{0,200}>'
                columns = max(map(_column_number, set(re.findall(cell % rb"([A-Z]{1,3})\d+", xml))), default=0)
                rows = max(map(int, set(re.findall(cell % rb"[A-Z]{1,3}(\d{1,10})", xml))), default=0)
                if rows * columns > MAX_SHEET_CELLS:
                    raise InputError(
                        f"a sheet reaches row {rows:,} and column {columns:,}, and the limit is {MAX_SHEET_CELLS:,} "
                        "cells. Delete the stray cells, or save it as CSV."
                    )


def _grid(workbook: fastexcel.ExcelReader, name: str) -> tuple[pl.DataFrame, int]:
    """The cells as text, and the number of the first column. As text alone, 1.5e-10 would come out as 0."""
    sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    check_width(sheet.width)
    texts = sheet.to_polars()
    if texts.is_empty():
        raise NotLabDataError("it is empty.")
    numbers = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    cells = [
        pl.when(pl.lit(text).cast(pl.Float64, strict=False) != number.round_sig_figs(15))
        .then(
            pl.when(pl.lit(text).str.len_chars() < 13).then(number.round_sig_figs(15).cast(pl.String)).otherwise(text)
        )
        .otherwise(text)
        .alias(str(place))
        for place, (text, number) in enumerate(zip(texts, numbers, strict=True))
    ]
    return pl.select(*cells, pl.int_range(1, texts.height + 1).alias(ROW)), sheet.selected_columns[0].absolute_index + 1


def read_workbook(path: Path, reading: Reading) -> Content:
    content, refusals = Content("workbook"), []
    try:
        if zipfile.is_zipfile(path):
            _check_size(path)
        workbook = fastexcel.read_excel(path.read_bytes())
        wanted = {name.casefold() for name in reading.sheets}
        names = [name for name in workbook.sheet_names if not wanted or name.casefold() in wanted]
        if not names:
            raise InputError(
                f"it has no sheet {', '.join(reading.sheets)}. Its sheets are {', '.join(workbook.sheet_names)}."
            )
        for name in names:
            try:
                grid, first_column = _grid(workbook, name)
                read_grid(in_blocks(grid), name, reading, content, first_column)
            except NotLabDataError as error:
                content.skipped_sheets.append(name)
                refusals.append(error.within(f"sheet {name!r}"))
            except InputError as error:
                raise error.within(f"sheet {name!r}") from None
    except (fastexcel.FastExcelError, zipfile.BadZipFile) as error:
        detail = str(error).splitlines()[0][:200]
        raise InputError(
            f"it is damaged, locked by a password or no workbook ({detail}). Open it and save it again."
        ) from None
    if not content.tables:
        raise max(refusals, key=lambda error: error.so_far[1].height if error.so_far else -1)
    return content
