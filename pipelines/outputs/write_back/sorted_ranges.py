"""The Excel Tables and the filter of a sheet. A sort moves only the cells inside one, so new columns must join it."""

import posixpath
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from ...layouts.grid import Range, column_letters

_TAG = r"<(?:\w+:)?"


@dataclass(frozen=True)
class SortedRange:
    """An Excel Table or a filter, described in `member` of the archive. If `is_fixed`, an Excel query fills it."""

    member: str
    cells: Range
    has_header: bool = True
    is_fixed: bool = False


def _cells(xml: str, element: str) -> Range | None:
    found = re.search(rf'{_TAG}{element}\s[^<>]*?\bref="([^"]+)"', xml)
    return Range.parse(found[1]) if found else None


def sorted_ranges(archive: zipfile.ZipFile, sheet_member: str, sheet_xml: str) -> list[SortedRange]:
    folder, name = posixpath.split(sheet_member)
    links = f"{folder}/_rels/{name}.rels"
    targets = (
        re.findall(r'Target="([^"]*tables/[^"]*)"', archive.read(links).decode()) if links in archive.NameToInfo else []
    )
    ranges = [SortedRange(sheet_member, cells) for cells in [_cells(sheet_xml, "autoFilter")] if cells]
    for member in (posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/") for target in targets):
        xml = archive.read(member).decode() if member in archive.NameToInfo else ""
        if cells := _cells(xml, "table"):
            ranges.append(SortedRange(member, cells, 'headerRowCount="0"' not in xml, "queryTable" in xml))
    return ranges


def widened(xml: str, sorted_range: SortedRange, names: Sequence[str]) -> str:
    """The XML of a Table, or of a sheet with a filter, with these columns added at its right."""
    old, new = (column_letters(sorted_range.cells.last.column + more) for more in (0, len(names)))
    xml = re.sub(rf'({_TAG}(?:table|autoFilter|sortState)\s[^<>]*?\bref="[A-Z]+\d+:){old}(?=\d)', rf"\g<1>{new}", xml)
    if not (end := re.search(r"</(\w+:)?tableColumns>", xml)):
        return xml
    ids = list(map(int, re.findall(rf'{_TAG}tableColumn\s[^<>]*?\bid="(\d+)"', xml)))
    added = (
        f'<{end[1] or ""}tableColumn id="{n}" name="{escape(name)}"/>' for n, name in enumerate(names, max(ids) + 1)
    )
    xml = xml[: end.start()] + "".join(added) + xml[end.start() :]
    return re.sub(r'(tableColumns\s+count=")\d+', rf"\g<1>{len(ids) + len(names)}", xml)


def with_filter_name(book_xml: str, sheet: str, sorted_range: SortedRange, columns: int) -> str:
    """The workbook's XML with the hidden name of a sheet's filter widened, since it must cover the filter's cells."""
    old, new = (column_letters(sorted_range.cells.last.column + more) for more in (0, columns))
    name = re.escape(escape(sheet.replace("'", "''"), quote=False))
    return re.sub(rf"(_FilterDatabase[^<>]*>'?{name}'?!\$[A-Z]+\$\d+:\$){old}(?=\$)", rf"\g<1>{new}", book_xml)
