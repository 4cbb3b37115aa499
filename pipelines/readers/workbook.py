"""Excel and OpenDocument workbooks: every sheet that holds laboratory data."""

import re
import zipfile
import zlib
from pathlib import Path

import fastexcel
import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.limits import MAX_SHEET_CELLS, MAX_UNPACKED_WORKBOOK_BYTES
from ...schema.options import Reading
from ..layouts.cells import as_text
from ..layouts.grid import read_grid
from ..layouts.layout import ROW
from ..layouts.table import Content, check_width, in_chunks
from .percent_format import percent_cells


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _excel_reach(xml: bytes) -> tuple[int, int]:
    """The last row and column of a worksheet that hold a cell."""
    cell = rb'c\s[^<>]{0,200}?\br="%b"[^<>/]{0,200}>'
    rows = max(map(int, set(re.findall(cell % rb"[A-Z]{1,3}(\d{1,10})", xml))), default=0)
    return rows, max(map(_column_number, set(re.findall(cell % rb"([A-Z]{1,3})\d+", xml))), default=0)


def _open_document_reach(xml: bytes) -> tuple[int, int]:
    """There, a row or a cell stands for as many as it says."""
    row = rows = columns = 0
    for line in xml.split(b"<table:table-row")[1:]:
        row += sum(map(int, re.findall(rb'rows-repeated="(\d{1,12})', line))) or 1
        if (last := line.rfind(b"office:value-type")) >= 0:
            cells = line[: line.find(b">", last)]
            repeats = [int(count) - 1 for count in re.findall(rb'columns-repeated="(\d{1,12})', cells)]
            rows, columns = row, max(columns, cells.count(b"<table:") + sum(repeats))
    return rows, columns


def _check_reach(rows: int, columns: int) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away could take all the memory."""
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f"a sheet reaches row {rows:,} and column {columns:,}, and the limit is {MAX_SHEET_CELLS:,} cells. "
            "Delete the stray cells, or save it as CSV."
        )


def _check_archive(archive: zipfile.ZipFile) -> bool:
    """Refuses what is too large to load. True if it has a formula that was saved without its value."""
    has_bare_formula = False
    members = archive.infolist()
    if not any(m.filename in ("content.xml", "xl/workbook.xml", "xl/workbook.bin") for m in members):
        raise NotLabDataError("it is a zip archive and no workbook. Unpack it first.")
    unpacked = sum(member.file_size for member in members)
    if unpacked > MAX_UNPACKED_WORKBOOK_BYTES:
        raise InputError(
            f"it unpacks to {unpacked:,} bytes, and the limit is {MAX_UNPACKED_WORKBOOK_BYTES:,}. Save it as CSV."
        )
    for member in members:
        if member.filename == "content.xml":
            for sheet in archive.read(member).split(b"</table:table>"):
                _check_reach(*_open_document_reach(sheet))
        elif member.filename.startswith("xl/worksheets/") and member.filename.endswith(".xml"):
            xml = archive.read(member)
            _check_reach(*_excel_reach(xml))
            has_bare_formula |= bool(re.search(rb'(?<!t="str")><f>[^<]*</f>(<v ?/>|<v></v>)?</c>', xml))
    return has_bare_formula


def _exact(text: pl.Series, number: pl.Series) -> pl.Expr:
    """A number that is read as text keeps nine decimals, so 1.5e-10 comes out as 0. Long digits are an id."""
    rounded = number.round_sig_figs(15)
    is_cut = (text.cast(pl.Float64, strict=False) != rounded) & (text.str.len_chars() < 13)
    return pl.when(is_cut).then(rounded.cast(pl.String)).otherwise(text)


def _as_shown(text: pl.Expr, number: pl.Series, rows: pl.Series) -> pl.Expr:
    """In `rows`, 0.35 becomes `35%`."""
    is_percent = pl.int_range(1, number.len() + 1).is_in(rows.implode()) & number.is_not_null()
    return pl.when(is_percent).then(as_text((100 * number).round_sig_figs(15)) + "%").otherwise(text)


def _grid(workbook: fastexcel.ExcelReader, name: str, percents: pl.DataFrame | None) -> tuple[pl.DataFrame, int]:
    """The cells as text, and the number of the first column."""
    sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    check_width(sheet.width)
    texts = sheet.to_polars()
    if texts.is_empty():
        raise NotLabDataError("it is empty.")
    numbers = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    cells = {str(n): _exact(text, number) for n, (text, number) in enumerate(zip(texts, numbers, strict=True))}
    first = sheet.selected_columns[0].absolute_index + 1
    for (letters,), group in percents.group_by("letters") if percents is not None else ():
        if str(place := _column_number(str(letters).encode()) - first) in cells:
            cells[str(place)] = _as_shown(cells[str(place)], numbers.to_series(place), group["row"])
    cells[ROW] = pl.int_range(1, texts.height + 1)
    return pl.select(column.alias(name) for name, column in cells.items()), first


def read_workbook(path: Path, reading: Reading) -> Content:
    content, refusals = Content("workbook"), []
    try:
        has_bare_formula, percents = False, {}
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                has_bare_formula, percents = _check_archive(archive), percent_cells(archive)
        workbook = fastexcel.read_excel(path.read_bytes())
        wanted = {name.casefold() for name in reading.sheets}
        names = [name for name in workbook.sheet_names if not wanted or name.casefold() in wanted]
        if not names:
            raise InputError(
                f"it has no sheet {', '.join(reading.sheets)}. Its sheets are {', '.join(workbook.sheet_names)}."
            )
        for name in names:
            try:
                grid, first_column = _grid(workbook, name, percents.get(workbook.sheet_names.index(name)))
                read_grid(in_chunks(grid), name, reading, content, first_column)
            except NotLabDataError as error:
                content.skipped_sheets.append(name)
                refusals.append(error.within(f"sheet {name!r}"))
            except InputError as error:
                raise error.within(f"sheet {name!r}") from None
    except (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError) as error:
        detail = str(error).partition("\n")[0][:200]
        raise InputError(
            f"it is damaged, locked by a password or no workbook ({detail}). Open it and save it again."
        ) from None
    if not content.tables:
        raise max(refusals, key=lambda error: error.so_far[1].height if error.so_far else -1)
    if has_bare_formula:
        content.tables[0].note("Some formulas have no saved value, and count as blank. Open the workbook and save it.")
    return content
