"""What a workbook's XML says and fastexcel does not: sizes, percent formats, merged cells and uncalculated formulas.

Regular expressions find the few cells that matter. An XML parser would take longer than loading the sheet.
"""

import html
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from ...schema.errors import InputError, NotLabDataError
from ...schema.limits import MAX_SHEET_CELLS, MAX_UNPACKED_WORKBOOK_BYTES
from ..layouts.grid import Range, column_number
from .old_workbook import OldWorkbook

_BOOK = "xl/workbook.xml"
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}
_TAG = r"<(?:\w+:)?"
_IN_TAG = "[^<>]{0,200}?"
_ADDRESS = r"([A-Z]{1,3})(\d{1,7})"
_MODULE_SHEET = rf'{_TAG}sheet\s[^<>]*\w:id=""[^<>]*/>'


@dataclass
class SheetMarkup:
    """Each dictionary is keyed by the column's number. Rows and columns count from 1.

    `uncalculated` has the formulas whose saved value is a placeholder, or missing.
    """

    percents: dict[int, list[int]] = field(default_factory=dict)
    uncalculated: dict[int, list[int]] = field(default_factory=dict)
    merged: tuple[Range, ...] = ()
    has_unknown_formats: bool = False


def _rows_by_column(cells: Iterable[tuple[str, str]]) -> dict[int, list[int]]:
    rows = defaultdict(list)
    for letters, row in cells:
        rows[letters].append(int(row))
    return {column_number(letters): numbers for letters, numbers in rows.items()}


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    """The attributes of each such element."""
    return [dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in re.findall(rf"{_TAG}{name}\s[^<>]*>", xml)]


def _member_text(archive: zipfile.ZipFile, name: str) -> str:
    return archive.read(name).decode(errors="replace") if name in archive.NameToInfo else ""


def sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    """The member of the archive that holds each sheet, by the sheet's name."""
    links = _tags(_member_text(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
    paths = {link.get("Id"): "xl/" + link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
    sheets = _tags(_member_text(archive, _BOOK), "sheet")
    return {
        html.unescape(sheet.get("name", "")): paths[sheet["id"]] for sheet in sheets if sheet.get("id", "") in paths
    }


def _excel_reach(xml: str) -> tuple[int, int]:
    """The last row and column of a worksheet that hold a cell."""
    cell = r'c\s[^<>]{0,200}?\br="%s"[^<>/]{0,200}>'
    rows = max(map(int, set(re.findall(cell % r"[A-Z]{1,3}(\d{1,10})", xml))), default=0)
    return rows, max(map(column_number, set(re.findall(cell % r"([A-Z]{1,3})\d+", xml))), default=0)


def _open_document_reach(xml: str) -> tuple[int, int]:
    """The last row and column of an OpenDocument sheet, where one row or cell may say that it is repeated."""
    row = rows = columns = 0
    for line in xml.split("<table:table-row")[1:]:
        row += sum(map(int, re.findall(r'rows-repeated="(\d{1,12})', line))) or 1
        if (last := line.rfind("office:value-type")) >= 0:
            cells = line[: line.find(">", last)]
            repeats = [int(count) - 1 for count in re.findall(r'columns-repeated="(\d{1,12})', cells)]
            rows, columns = row, max(columns, cells.count("<table:") + sum(repeats))
    return rows, columns


def _check_reach(rows: int, columns: int) -> None:
    """Refuses a sheet that is too large.

    It is loaded as a full rectangle, so one stray cell far away could take all the memory.
    """
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f"a sheet reaches row {rows:,} and column {columns:,}, and the limit is {MAX_SHEET_CELLS:,} cells. "
            "Delete the stray cells, or save it as CSV."
        )


def _percent_styles(styles: str) -> list[str]:
    """The numbers of the cell styles that show a percentage.

    A percent sign in quotes, or after a backslash, is only text.
    """
    formats = _BUILT_IN_PERCENT_FORMATS | {
        tag.get("numFmtId")
        for tag in _tags(styles, "numFmt")
        if "%" in re.sub(r"&quot;.*?&quot;|\\.", "", tag.get("formatCode", ""))
    }
    of_cells = styles.partition("cellXfs")[2].partition("cellXfs")[0].replace("xf/>", "xf />").replace("<xf>", "<xf >")
    return [str(place) for place, tag in enumerate(_tags(of_cells, "xf")) if tag.get("numFmtId") in formats]


def _percent_cells(xml: str, styles: list[str]) -> dict[int, list[int]]:
    """The cells that hold 0.35 and show 35 %."""
    cell = rf'{_TAG}c(?={_IN_TAG}\ss="(?:{"|".join(styles)})"){_IN_TAG}\sr="{_ADDRESS}"'
    return _rows_by_column(re.findall(cell, xml) if styles else ())


def _open_document_percents(xml: str, sheet: str) -> dict[int, list[int]]:
    """The cells of an OpenDocument sheet that are percentages."""
    tables = xml.split("<table:table ")[1:] if '"percentage"' in xml else []
    own = (table for table in tables if html.unescape(re.findall(r'table:name="([^"]*)"', table)[0]) == sheet)
    rows, row = defaultdict[int, list[int]](list), 1
    for line in re.split(r"<table:table-row[\s>]", next(own, ""))[1:]:
        height, column = int(next(iter(re.findall(r'rows-repeated="(\d{1,12})', line)), 1)), 1
        for cell in re.findall(r"<table:(?:covered-)?table-cell\b[^<>]*>", line) if '"percentage"' in line else ():
            width = int(next(iter(re.findall(r'columns-repeated="(\d{1,12})', cell)), 1))
            for place in range(column, column + width) if 'office:value-type="percentage"' in cell else ():
                rows[place] += range(row, row + height)
            column += width
        row += height
    return dict(rows)


def _uncalculated_cells(xml: str, awaits_calculation: bool) -> dict[int, list[int]]:
    """The cells whose formula was never calculated.

    A library that cannot calculate saves a formula with no value, or with 0 and a request to calculate on opening. A 0
    is believed where another formula of its column has a real value.
    """
    if not re.search(rf"{_TAG}f[\s>]", xml):
        return {}
    formula = rf"{_TAG}f\b[^<>]*?(?:/>|>[^<]*</[\w:]+>)"
    cell = rf'{_TAG}c\b{_IN_TAG}\sr="{_ADDRESS}"([^<>]{{0,200}})>\s*{formula}\s*(?:{_TAG}v>([^<]*))?'
    formulas = re.findall(cell, xml)
    calculated_columns = {letters for letters, _, _, value in formulas if value not in ("", "0")}
    return _rows_by_column(
        (letters, row)
        for letters, row, attributes, value in formulas
        if (value == "" and 't="str"' not in attributes)
        or (value == "0" and awaits_calculation and letters not in calculated_columns)
    )


def _merged_ranges(xml: str) -> tuple[Range, ...]:
    return tuple(filter(None, map(Range.parse, re.findall(r'mergeCell\s+ref="([^"]{1,30})"', xml))))


class WorkbookXml:
    """The XML inside an .xlsx, .xlsm or .ods file. An .xls has none, and its markup is its percent cells."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        self._old = None if self._archive else OldWorkbook(content)
        self._names = set(self._archive.namelist() if self._archive else ())
        if self._archive:
            self._check_size(self._archive)
        self._book = self._text(_BOOK)
        self._percent_styles = _percent_styles(self._text("xl/styles.xml"))
        self._sheet_paths = sheet_paths(self._archive) if self._archive else {}

    def _text(self, name: str) -> str:
        return _member_text(self._archive, name) if self._archive else ""

    def _check_size(self, archive: zipfile.ZipFile) -> None:
        if not self._names & {"content.xml", _BOOK, "xl/workbook.bin"}:
            raise NotLabDataError("it is a zip archive and no workbook. Unpack it first.")
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_WORKBOOK_BYTES:
            raise InputError(
                f"it unpacks to {unpacked:,} bytes, and the limit is {MAX_UNPACKED_WORKBOOK_BYTES:,}. Save it as CSV."
            )
        # The sheets of an OpenDocument file are all loaded when it is opened.
        for sheet in self._text("content.xml").split("</table:table>"):
            _check_reach(*_open_document_reach(sheet))

    def without_macro_modules(self) -> bytes:
        """The file without its old macro modules.

        Excel lists one as a sheet that links to nothing, and fastexcel then refuses the file.
        """
        if not self._archive or not re.search(_MODULE_SHEET, self._book):
            return self._content
        mended = io.BytesIO()
        with zipfile.ZipFile(mended, "w") as copy:
            for name in self._names - {_BOOK}:
                copy.writestr(name, self._archive.read(name))
            copy.writestr(_BOOK, re.sub(_MODULE_SHEET, "", self._book))
        return mended.getvalue()

    def markup(self, sheet: str) -> SheetMarkup:
        """The markup of one sheet. Refuses a sheet that is too large to load."""
        if self._old:
            percents = self._old.percent_cells(sheet)
            return SheetMarkup(percents or {}, has_unknown_formats=percents is None)
        if "content.xml" in self._names:
            return SheetMarkup(_open_document_percents(self._text("content.xml"), sheet))
        xml = self._text(self._sheet_paths.get(sheet, ""))
        _check_reach(*_excel_reach(xml))
        awaits_calculation = bool(re.search('fullCalcOnLoad="(1|true)"', self._book))
        return SheetMarkup(
            _percent_cells(xml, self._percent_styles), _uncalculated_cells(xml, awaits_calculation), _merged_ranges(xml)
        )
