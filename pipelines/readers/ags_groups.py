"""Cuts the text of an AGS4 or AGS3 file into groups. Few real files are valid, so a fault spoils only its row."""

import csv
import re
from collections.abc import Container
from dataclasses import dataclass, field

import polars as pl

from ...schema.errors import InputError
from ..layouts.grid import check_cells, check_width
from ..layouts.headers.meanings import unit_of
from ..layouts.layout import BROKEN, ROW
from ..layouts.table import unique_names
from .csv_records import split_line

# The cells of each record, by the number of its first line.
Lines = dict[int, list[str]]
_RECORD_START = {4: re.compile(r'"?(GROUP|HEADING|UNIT|TYPE|DATA)"?,'), 3: re.compile(r'"[^,]|\*|<CONT>')}
_INCH_MARK_AT_END = re.compile(r'","[^"]*"[^",][^"]*$')


@dataclass
class Group:
    """`own_depths` has the depth in metres of each row whose specimen is a sample of its own."""

    name: str
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: Lines = field(default_factory=dict)
    own_depths: dict[int, float] = field(default_factory=dict)

    def frame(self, only: Container[str] | None = None) -> pl.DataFrame:
        """The cells under all headings, or `only` some. A row with too many or too few cells is marked as broken."""
        width, rows = len(self.headings), self.rows.values()
        check_width(width)
        whole = [cells if len(cells) >= width else cells + [""] * (width - len(cells)) for cells in rows]
        columns = [
            pl.Series(name, [cells[place] or None for cells in whole], pl.String)
            for place, name in enumerate(unique_names(self.headings))
            if only is None or name in only
        ]
        surplus = [",".join(cells[width:]) if len(cells) < width or any(cells[width:]) else None for cells in rows]
        frame = pl.DataFrame(
            [*columns, pl.Series(BROKEN, surplus, pl.String), pl.Series(ROW, list(self.rows), pl.Int64)]
        )
        check_cells(frame)
        return frame

    def select(self, **columns: pl.Expr) -> pl.DataFrame:
        """The given columns, for each row that is not broken."""
        needed = {name for column in columns.values() for name in column.meta.root_names()}
        return (
            self.frame(needed)
            .lazy()
            .filter(pl.col(BROKEN).is_null())
            .with_columns(**columns)
            .select(*columns)
            .collect()
        )

    def text(self, *headings: str) -> pl.Expr:
        """The first of the headings that the group has, trimmed. It is null where blank, or where there is none."""
        found = [heading for heading in headings if heading in self.headings]
        return pl.col(found[0]).str.strip_chars().replace("", None) if found else pl.lit(None, pl.String)

    def unit(self, heading: str) -> str | None:
        return unit_of(dict(zip(self.headings, self.units, strict=False)).get(heading, ""))


def edition(start: str) -> int | None:
    """AGS3 is tried first, since most of its files also have lines that start with "GROUP"."""
    start = "\n".join(filter(None, (line.strip(' \t",;') for line in start.replace('"', "").splitlines())))
    version_3 = re.search(r"^\*\*\??[A-Z]{3,4}\n\*[^,;\t\n]*(.?)", start, re.MULTILINE)
    found = version_3 or re.search(r"^GROUP *([,;\t]) *[A-Z0-9]{3,4}\n(?i:HEADING)", start, re.MULTILINE)
    if found and found[1] in (";", "\t"):
        raise InputError("it is AGS that was saved with semicolons or tabs. Use the original, or save it with commas.")
    return 3 if version_3 else 4 if found else None


def _record_texts(text: str, version: int) -> dict[int, str]:
    """A line continues the one above if that left a quote open, and this one does not start as a record does."""
    records: list[tuple[int, list[str]]] = []
    is_open = False
    lines = text.replace("\0", "").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for row, line in enumerate(map(str.strip, lines), 1):
        if is_open and line and not _RECORD_START[version].match(line):
            records[-1][1].append(line)
            is_open = not re.search(r'"(,|$)', line) or line.count('"') % 2 == 0
        elif line.strip(' \t,"\x1a') or line.startswith('"",'):
            records.append((row, [line]))
            # A cell that holds an inch mark and a line break has an even count.
            is_open = line.count('"') % 2 == 1 or (line[-1] != '"' and bool(_INCH_MARK_AT_END.search(line)))
    return {row: "\n".join(parts) for row, parts in records}


def _cells(record: str) -> list[str]:
    """Nearly every record has each cell in quotes and no other quote, and needs no parser."""
    cells = record[1:-1].split('","')
    if record[0] == record[-1] == '"' and record.count('"') == 2 * len(cells):
        return cells
    try:
        return next(csv.reader([record], strict=True, skipinitialspace=True))
    except csv.Error:
        return split_line(record, ",")


def _name(cell: str) -> str:
    """A tag, group or heading. AGS3 puts `*` before a name, and `?` before one of the user's own."""
    return cell.strip().lstrip("*?").upper()


def _groups_4(lines: Lines) -> list[Group]:
    groups = [Group("")]
    for row, record in lines.items():
        kind, cells = _name(record[0]), record[1:]
        if kind == "GROUP" and cells:
            groups.append(Group(_name(cells[0])))
        elif kind == "HEADING":
            groups[-1].headings = [_name(cell) for cell in cells if cell]
        elif kind == "UNIT":
            groups[-1].units = cells
        elif kind != "TYPE":
            # A line with no tag gets no cells, and so counts as broken.
            groups[-1].rows[row] = cells if kind == "DATA" else []
    return groups


def _groups_3(lines: Lines, open_ended: set[int]) -> list[Group]:
    """A line of headings or units that ends in a comma is `open_ended`, and goes on in the next."""
    groups, units_go_on = [Group("")], False
    for row, cells in lines.items():
        group, first = groups[-1], cells[0]
        if first.startswith("**"):
            groups.append(Group(_name(first)))
        elif not group.rows and not group.units and (first.startswith("*") or not group.headings):
            group.headings += [_name(cell) for cell in cells if cell]
        elif first == "<UNITS>" or (units_go_on and len(group.units) < len(group.headings)):
            group.units += cells[:-1] if row in open_ended else cells
            units_go_on = row in open_ended
            continue
        elif first == "<CONT>" and group.rows:
            above = group.rows[next(reversed(group.rows))]
            for place, cell in enumerate(cells[1 : len(above)], 1):
                above[place] += cell
        else:
            group.rows[row] = list(cells)
        units_go_on = False
    return groups


def split_groups(text: str, version: int) -> tuple[list[Group], Lines]:
    """The groups, and all the records as they were written."""
    texts = _record_texts(text, version)
    lines = {row: _cells(record) for row, record in texts.items()}
    if version == 4:
        return _groups_4(lines), lines
    return _groups_3(lines, {row for row, record in texts.items() if record.endswith('",')}), lines
