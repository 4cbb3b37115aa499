"""Excel and OpenDocument workbooks: a grid for each sheet, with its cells as they are shown."""

import zipfile
import zlib
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import fastexcel
import polars as pl

from ...schema.errors import EmptySheetError, HiddenSheetError, InputError
from ...schema.options import ReadOptions
from ...schema.wording import first_line
from ..layouts.grid import Book, Grid, check_width, in_chunks
from ..layouts.layout import ROW
from ..layouts.values.cells import as_text
from .workbook_xml import SheetMarkup, WorkbookXml

_DAMAGE = (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError)
_UNCALCULATED = "Some formulas have no saved value, and count as blank. Open the workbook, recalculate it and save it."
_NO_FORMATS = "The number formats cannot be read, so a cell that shows 60% gives 0.6. Save the workbook as .xlsx."


def _with_all_digits(text: pl.Series, number: pl.Series) -> pl.Series:
    """The text of each cell, with all the digits of a small number.

    fastexcel's text keeps nine decimals, so 1.5e-10 comes out as 0. A long run of digits is an id, and stays as it is.
    """
    written = text.cast(pl.Float64, strict=False)
    if not (written != number).any():
        return text
    rounded = number.round_sig_figs(15)
    is_cut = (written != rounded) & (text.str.len_chars() < 13)
    return rounded.cast(pl.String).zip_with(is_cut.fill_null(False), text)


def _as_shown(text: pl.Series, number: pl.Series, column: int, markup: SheetMarkup) -> pl.Series:
    """One column as Excel shows it: 0.35 in a percent format is `35%`, and a formula never calculated is blank."""

    def is_among(rows: list[int]) -> pl.Series:
        return pl.int_range(1, number.len() + 1, eager=True).is_in(rows)

    cells = _with_all_digits(text, number)
    if rows := markup.percents.get(column):
        percent = as_text((100 * number).round_sig_figs(15)) + "%"
        cells = percent.zip_with(is_among(rows) & number.is_not_null(), cells)
    if rows := markup.uncalculated.get(column):
        cells = cells.set(is_among(rows), None)
    return cells.alias(str(column))


def _grid(workbook: fastexcel.ExcelReader, name: str, markup: SheetMarkup, is_asked_for: bool) -> Grid:
    sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    if sheet.visible != "visible" and not is_asked_for:
        raise HiddenSheetError("it is hidden.")
    check_width(sheet.width)
    texts = sheet.to_polars()
    if texts.is_empty():
        raise EmptySheetError("it is empty.")
    numbers = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    columns = enumerate(zip(texts, numbers, strict=True), sheet.selected_columns[0].absolute_index + 1)
    cells = pl.DataFrame([_as_shown(text, number, column, markup) for column, (text, number) in columns])
    grid = Grid.of(name, in_chunks(cells.hstack([pl.int_range(1, texts.height + 1, eager=True).alias(ROW)])))
    notes = (_UNCALCULATED,) if markup.uncalculated else (_NO_FORMATS,) if markup.has_unknown_formats else ()
    return replace(grid, merged=markup.merged, notes=notes)


def _damaged(error: Exception) -> InputError:
    detail = first_line(error)
    return InputError(f"it is damaged, locked by a password or no workbook ({detail}). Open it and save it again.")


def _chosen_sheets(names: list[str], wanted: Collection[str]) -> list[str]:
    """Those that are wanted, in any letter case. All of them, where none is named."""
    chosen = [name for name in names if not wanted or name.casefold() in map(str.casefold, wanted)]
    if wanted and not chosen:
        raise InputError(f"it has no sheet {', '.join(wanted)}. Its sheets are {', '.join(names)}.")
    return chosen


def read_workbook(path: Path, options: ReadOptions) -> Book:
    """Opens a workbook. Each sheet is loaded when it is asked for."""
    try:
        xml = WorkbookXml(path.read_bytes())
        workbook = fastexcel.read_excel(xml.without_macro_modules())
    except _DAMAGE as error:
        raise _damaged(error) from None

    def load(wanted: str | None, is_asked_for: bool) -> Grid:
        name = _chosen_sheets(workbook.sheet_names, [wanted or ""])[0]
        try:
            return _grid(workbook, name, xml.markup(name), is_asked_for)
        except _DAMAGE as error:
            raise _damaged(error) from None

    return Book("workbook", path.name, [*_chosen_sheets(workbook.sheet_names, options.sheets)], load)
