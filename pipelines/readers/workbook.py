"""Excel and OpenDocument workbooks: every visible sheet that holds laboratory data."""

import zipfile
import zlib
from dataclasses import replace
from functools import cache
from pathlib import Path

import fastexcel
import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.options import Reading
from ..layouts.grid import Sheet
from ..layouts.layout import ROW
from ..layouts.propose.forms.covers import lend_keys
from ..layouts.propose.forms.mapped_forms import forms_for, read_forms
from ..layouts.propose.grid import read_grid
from ..layouts.table import Content, UnreadTestsError, check_width, in_chunks
from ..layouts.values.cells import as_text
from .merged_cells import fill_down
from .workbook_xml import SheetMarkup, WorkbookXml

_DAMAGE = (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError)
_UNCALCULATED = "Some formulas have no saved value, and count as blank. Open the workbook, recalculate it and save it."


class _HiddenSheetError(Exception):
    """The sheet is hidden, and was not asked for."""


class _EmptySheetError(NotLabDataError):
    """The sheet has no cell."""


def _exact(text: pl.Series, number: pl.Series) -> pl.Expr:
    """A number that is read as text keeps nine decimals, so 1.5e-10 comes out as 0. Long digits are an id."""
    rounded = number.round_sig_figs(15)
    is_cut = (text.cast(pl.Float64, strict=False) != rounded) & (text.str.len_chars() < 13)
    return pl.when(is_cut).then(rounded.cast(pl.String)).otherwise(text)


def _as_shown(text: pl.Series, number: pl.Series, column: int, markup: SheetMarkup) -> pl.Expr:
    """In a percent format, 0.35 becomes `35%`. A formula that was never calculated becomes blank."""
    cells, row = _exact(text, number), pl.int_range(1, number.len() + 1)
    if rows := markup.percents.get(column):
        percent = as_text((100 * number).round_sig_figs(15)) + "%"
        cells = pl.when(row.is_in(rows) & number.is_not_null()).then(percent).otherwise(cells)
    if rows := markup.uncalculated.get(column):
        cells = pl.when(~row.is_in(rows)).then(cells)
    return cells


def _grid(
    workbook: fastexcel.ExcelReader, name: str, markup: SheetMarkup, reading: Reading
) -> tuple[pl.DataFrame, int]:
    """The cells as text, and the number of the first column."""
    sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    if sheet.visible != "visible" and not reading.sheets:
        raise _HiddenSheetError
    check_width(sheet.width)
    texts = sheet.to_polars()
    if texts.is_empty():
        raise _EmptySheetError("it is empty.")
    numbers = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    first = sheet.selected_columns[0].absolute_index + 1
    cells = pl.select(
        _as_shown(text, number, first + place, markup).alias(str(place))
        for place, (text, number) in enumerate(zip(texts, numbers, strict=True))
    )
    merged = {str(column - first): rows for column, rows in markup.merged.items() if 0 <= column - first < cells.width}
    return fill_down(cells, merged, reading).with_columns(pl.int_range(1, texts.height + 1).alias(ROW)), first


def _damaged(error: Exception) -> InputError:
    detail = str(error).partition("\n")[0][:200]
    return InputError(f"it is damaged, locked by a password or no workbook ({detail}). Open it and save it again.")


def _read_sheet(
    workbook: fastexcel.ExcelReader, xml: WorkbookXml, name: str, reading: Reading, content: Content
) -> None:
    @cache
    def open_sheet(wanted: str) -> Sheet:
        """One that an address of a form names. It may be hidden."""
        asked = replace(reading, sheets=(wanted,))
        other = _chosen_sheets(workbook.sheet_names, asked)[0]
        cells, first = _grid(workbook, other, xml.markup(other), asked)
        return Sheet.of(cells, other, first)

    forms, count = forms_for(name, reading) if reading.forms else [], len(content.tables)
    try:
        markup = xml.markup(name)
        grid, first_column = _grid(workbook, name, markup, reading)
        if forms:
            read_forms(forms, Sheet.of(grid, name, first_column), reading, content, open_sheet)
        else:
            read_grid(in_chunks(grid), name, reading, content, first_column)
    except _DAMAGE as error:
        raise _damaged(error) from None
    if markup.uncalculated and len(content.tables) > count:
        content.tables[count].note(_UNCALCULATED)


def _chosen_sheets(names: list[str], reading: Reading) -> list[str]:
    wanted = {name.casefold() for name in reading.sheets}
    chosen = [name for name in names if not wanted or name.casefold() in wanted]
    if wanted and not chosen:
        raise InputError(f"it has no sheet {', '.join(reading.sheets)}. Its sheets are {', '.join(names)}.")
    return chosen


def _hidden_note(names: list[str]) -> str:
    return f"These sheets are hidden, and are skipped: {', '.join(names)}. --sheet NAME reads one."


def _refusal(errors: list[InputError], hidden: list[str]) -> InputError:
    """Why no sheet was read: the questions of all the sheets, or else what the fullest one lacks."""
    questions = [error for error in errors if not isinstance(error, NotLabDataError)]
    filled = [error for error in errors if not isinstance(error, _EmptySheetError)]
    if questions:
        refusal, reasons = questions[0], [str(question) for question in questions]
    elif filled:
        unread: list[InputError] = [error for error in filled if isinstance(error, UnreadTestsError)]
        refusal = max(unread or filled, key=lambda error: error.so_far[1].height if error.so_far else -1)
        reasons = [str(error) for error in unread or [refusal]]
    else:
        refusal, reasons = InputError(), ["its sheets are empty. Check that it was saved."]
    refusal.args = ("\n".join([*reasons, _hidden_note(hidden)] if hidden else reasons),)
    return refusal


def read_workbook(path: Path, reading: Reading) -> Content:
    """A sheet that cannot be read is named in `problems`, and the others go on."""
    try:
        xml = WorkbookXml(path.read_bytes())
        workbook = fastexcel.read_excel(xml.without_macro_modules())
    except _DAMAGE as error:
        raise _damaged(error) from None
    content, errors, hidden = Content("workbook"), [], []
    for name in _chosen_sheets(workbook.sheet_names, reading):
        try:
            _read_sheet(workbook, xml, name, reading, content)
        except _HiddenSheetError:
            hidden.append(name)
        except InputError as error:
            errors.append(error.within(f"sheet {name!r}"))
            if not isinstance(error, NotLabDataError):
                content.problems.append(str(error))
            elif not isinstance(error, UnreadTestsError):
                content.skipped_sheets.append(name)
    if not content.tables:
        refusal = _refusal(errors, hidden)
        refusal.sheets = tuple(content.sheets)
        raise refusal
    if not reading.forms and not content.problems:
        lend_keys(content, reading)
    for reason in errors:
        if isinstance(reason, UnreadTestsError):
            content.tables[0].note(f"A sheet seems to hold a test, and is not read: {reason}", "not_read")
    if hidden:
        content.tables[0].note(_hidden_note(hidden))
    return content
