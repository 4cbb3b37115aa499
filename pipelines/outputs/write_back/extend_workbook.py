"""Adds cells to the right of a workbook's sheets.

An .xlsx is changed in its XML, since a library that loads and saves one loses its charts and its formulas' values.
"""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from html import escape
from itertools import chain, count
from pathlib import Path

from ....schema.errors import InputError
from ...layouts.grid import Range, column_letters, column_number
from ...readers.workbook_xml import WorkbookXml, sheet_paths
from .. import formats
from .row_results import NewColumns
from .sorted_ranges import SortedRange, sorted_ranges, widened, with_filter_name

Rows = list[list[object]]

_BOOK = "xl/workbook.xml"
_LAST_COLUMN = 16_384
_LONGEST_SHEET_NAME = 31
_COLUMN_WIDTH = 18
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ROW = re.compile(r"<(?:\w+:)?row\b([^<>]*?)(?:/>|>(.*?)</(?:\w+:)?row>)", re.DOTALL)
_CELL = re.compile(r"<(?:\w+:)?c\b([^<>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_SHEET_DATA = re.compile(r"<(\w+:)?sheetData\b[^<>]*>(.*)</(?:\w+:)?sheetData>", re.DOTALL)
_TIME_FORMATS = {"datetime": "yyyy-mm-dd hh:mm:ss", "date": "yyyy-mm-dd", "time": "hh:mm:ss", "timedelta": "[h]:mm:ss"}


def read_sheets(path: Path) -> dict[str, Rows]:
    """Each sheet's cells from A1, with their types."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with CalamineWorkbook.from_filelike(io.BytesIO(WorkbookXml(path.read_bytes()).without_macro_modules())) as workbook:
        names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        return {name: [list(row) for row in workbook.get_sheet_by_name(name).to_python(False)] for name in names}


def _excel_names(names: Iterable[str]) -> dict[str, str]:
    """For each sheet's name, one that Excel allows: short, unique in any letter case, and without some signs."""
    allowed: dict[str, str] = {}
    for name in names:
        plain = re.sub(r"[\[\]:*?/\\]|^'|'$", " ", name[:_LONGEST_SHEET_NAME])
        numbered = (f"{plain[: _LONGEST_SHEET_NAME - len(f' ({n})')]} ({n})" for n in count(2))
        taken = set(map(str.lower, allowed.values()))
        allowed[name] = next(new for new in chain([plain], numbered) if new.lower() not in taken)
    return allowed


def _as_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_formulas": False, "strings_to_urls": False}) as workbook:
        styles = {kind: workbook.add_format({"num_format": shown}) for kind, shown in _TIME_FORMATS.items()}
        for name, rows in sheets.items():
            if len(rows) > formats.EXCEL_ROWS:
                raise InputError(f"it has {len(rows):,} rows, which is more than an Excel sheet holds. Write .csv.")
            sheet = workbook.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, date | time | timedelta):
                        sheet.write_datetime(row, column, cell, styles[type(cell).__name__])
                    elif isinstance(cell, str) and cell:
                        sheet.write_string(row, column, cell)
                    else:
                        sheet.write(row, column, cell)
    return file.getvalue()


def _cells_of(row: str) -> dict[int, re.Match[str]]:
    """The cells in a row's XML, by column number. A cell with no address follows the one before it."""
    cells, column = {}, 0
    for cell in _CELL.finditer(row):
        address = re.search(r'\br="([A-Z]+)', cell[1])
        column = column_number(address[1]) if address else column + 1
        cells[column] = cell
    return cells


def _rows_of(sheet_data: str) -> dict[int, tuple[str, str]]:
    """The other attributes and the cells' XML of each row, by row number."""
    rows, number = {}, 0
    for row in _ROW.finditer(sheet_data):
        given = re.search(r'\br="(\d+)"', row[1])
        number = int(given[1]) if given else number + 1
        rows[number] = re.sub(r'\s(r|spans)="[^"]*"', "", row[1]), row[2] or ""
    return rows


def _first_free_column(xml: str, rows: Mapping[int, tuple[str, str]], within: range) -> int:
    """The column after the last one that holds a value, or is part of a merged cell, in these rows."""
    cells = (item for number, (_, row) in rows.items() if number in within for item in _cells_of(row).items())
    filled = [column for column, cell in cells if cell[2]]
    merged = filter(None, map(Range.parse, re.findall(r'mergeCell\s+ref="([^"]+)"', xml)))
    reach = [cells.last.column for cells in merged if cells.first.row < within.stop and cells.last.row >= within.start]
    return max([0, *filled, *reach]) + 1


def _new_cell(address: str, value: object, style: str, prefix: str) -> str:
    start, end = f'<{prefix}c r="{address}"{style}', f"</{prefix}c>"
    if isinstance(value, bool):
        return f'{start} t="b"><{prefix}v>{int(value)}</{prefix}v>{end}'
    if isinstance(value, int | float):
        return f"{start}><{prefix}v>{value}</{prefix}v>{end}" if math.isfinite(value) else ""
    text = escape(_NOT_IN_XML.sub("\ufffd", str(value))[: formats.EXCEL_CHARACTERS], quote=False)
    return f'{start} t="inlineStr"><{prefix}is><{prefix}t>{text}</{prefix}t></{prefix}is>{end}'


def _with_cells(row: str, number: int, first: int, values: Iterable[object], is_header: bool, prefix: str) -> str:
    """A row's XML with `values` from column `first` on, in place of any empty cells there.

    A new header takes the format of the last existing one.
    """
    own = [cell for column, cell in _cells_of(row).items() if column < first]
    styles = re.findall(r'\ss="\d+"', "".join(cell[1] for cell in own if cell[2])) if is_header else []
    new = (
        _new_cell(f"{column_letters(column)}{number}", value, styles[-1] if styles else "", prefix)
        for column, value in zip(count(first), values)
        if value is not None
    )
    return "".join([*(cell[0] for cell in own), *new])


def _with_widths(head: str, first: int, last: int, prefix: str) -> str:
    """`head`, the XML before the rows, with a width set for the new columns, so that none of them is hidden."""

    def before_first(column: re.Match[str]) -> str:
        start, end = (int(re.findall(rf'\b{name}="(\d+)"', column[0])[0]) for name in ("min", "max"))
        return "" if start >= first else re.sub(r'\bmax="\d+"', f'max="{min(end, first - 1)}"', column[0])

    own = "".join(map(before_first, re.finditer(rf"<{prefix}col\s[^<>]*/>", head)))
    new = f'<{prefix}col min="{first}" max="{last}" width="{_COLUMN_WIDTH}" customWidth="1"/>'
    without = re.sub(rf"<{prefix}cols\b.*</{prefix}cols>|<{prefix}cols ?/>", "", head, flags=re.DOTALL)
    return f"{without}<{prefix}cols>{own}{new}</{prefix}cols>"


def _extended_sheet(xml: str, added: NewColumns, ranges: list[SortedRange]) -> tuple[str, list[SortedRange]]:
    """The sheet's XML with the new columns, and the Tables and filters that they adjoin."""
    data = _SHEET_DATA.search(xml)
    if data is None:
        raise InputError("a sheet is in a form that cannot be added to. Open the workbook and save it as .xlsx.")
    prefix, rows = data[1] or "", _rows_of(data[2])
    new = dict(zip(added.rows, formats.flat(added.cells).iter_rows(), strict=True))
    free = _first_free_column(xml, rows, range(1, formats.EXCEL_ROWS + 2))
    first, top = free, 1
    if ranges:
        # A title that is wider than the table must not separate the new columns from it.
        top, bottom = min(one.cells.first.row for one in ranges), max(*new, *(one.cells.last.row for one in ranges))
        beside = _first_free_column(xml, rows, range(min(top, *new), bottom + 1))
        first = max(beside, *(one.cells.last.column + 1 for one in ranges))
    joined = [one for one in ranges if one.cells.last.column == first - 1 and not one.is_fixed]
    first = first if joined else max(first, free)
    last = first + added.cells.width - 1
    if last > _LAST_COLUMN:
        raise InputError("a sheet has no room for more columns. Delete the stray cells at its right end.")
    headers = [one.cells.first.row for one in joined if one.has_header]
    if not headers and added.header_row and (first >= free or added.header_row >= top):
        headers = [added.header_row]
    new |= dict.fromkeys(headers, tuple(added.cells.columns))
    for number, values in new.items():
        attributes, cells = rows.get(number, ("", ""))
        rows[number] = attributes, _with_cells(cells, number, first, values, number in headers, prefix)
    extent = f"A1:{column_letters(max(last, free - 1))}{max(rows)}"
    head = re.sub(r'(dimension\s+ref=")[^"]*', rf"\g<1>{extent}", xml[: data.start()])
    body = (f'<{prefix}row r="{number}"{rest}>{cells}</{prefix}row>' for number, (rest, cells) in sorted(rows.items()))
    sheet_data = f"<{prefix}sheetData>{''.join(body)}</{prefix}sheetData>"
    return _with_widths(head, first, last, prefix) + sheet_data + xml[data.end() :], joined


def _extend(archive: zipfile.ZipFile, sheet: str, member: str, added: NewColumns, changed: dict[str, str]) -> None:
    """Puts the new XML of one sheet, its Tables and the workbook into `changed`."""
    xml = archive.read(member).decode()
    ranges = sorted_ranges(archive, member, xml) if added.is_beside_records else []
    ranges = [one for one in ranges if any(one.cells.first.row <= row <= one.cells.last.row for row in added.rows)]
    changed[member], joined = _extended_sheet(xml, added, ranges)
    for one in joined:
        changed[one.member] = widened(
            changed.get(one.member) or archive.read(one.member).decode(), one, added.cells.columns
        )
        if one.member == member:
            book = changed.get(_BOOK) or archive.read(_BOOK).decode()
            changed[_BOOK] = with_filter_name(book, sheet, one, added.cells.width)
    for one in (one for one in ranges if one not in joined):
        warnings.warn(
            f"In the sheet {sheet}, the new columns could not join the Table or filter at {one.cells}. "
            "Extend it over them before you sort, or the results will part from their rows.",
            stacklevel=2,
        )


def extended(xlsx: bytes, by_sheet: Mapping[str, NewColumns]) -> bytes:
    """The workbook with new columns on the named sheets. Every other member of the archive is copied unchanged."""
    result, changed = io.BytesIO(), dict[str, str]()
    with zipfile.ZipFile(io.BytesIO(xlsx)) as old, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new:
        for sheet, member in sheet_paths(old).items():
            if added := by_sheet.get(sheet):
                _extend(old, sheet, member, added, changed)
        for member in old.namelist():
            new.writestr(member, changed[member].encode() if member in changed else old.read(member))
    return result.getvalue()


def from_values(sheets: Mapping[str, Rows], by_sheet: Mapping[str, NewColumns]) -> bytes:
    """A new workbook of these values with the new columns, for cells that did not come from an .xlsx."""
    names = _excel_names(sheets)
    xlsx = _as_xlsx({names[name]: rows for name, rows in sheets.items()})
    return extended(xlsx, {names[name]: added for name, added in by_sheet.items()})
