"""Appends cells to the lines of delimited text, without changing any existing byte."""

import codecs
import io
import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import polars as pl

from ....schema.options import ReadOptions
from ...readers import delimited, encoding
from ...readers.csv_records import split_records
from .. import formats
from .row_results import NewColumns

_LINE_END = re.compile(r"\r\n|\n|\r")
_START_CHARACTERS = 1_000_000


@dataclass
class Text:
    """A delimited file. `records` has the text of each row with its line end, and `widths` its number of cells."""

    encoding: str
    separator: str
    records: list[str]
    widths: list[int]

    def rows(self, count: int | None = None) -> list[list[object]]:
        """The cells of the first rows."""
        split = (split_records(record, self.separator) for record in islice(self.records, count))
        return [list(records[0]) if records else [] for records in split]


def read_text(path: Path, options: ReadOptions) -> Text:
    """Reads a delimited file, split into the same rows as a run reads."""
    name = options.encoding or encoding.detect(path)
    content = path.read_bytes()
    if name in ("utf-16", "utf-32"):
        # Python would write either in the machine's byte order. With the order named, the mark stays in the text.
        name += "-be" if content.lstrip(b"\0").startswith(codecs.BOM_UTF16_BE) else "-le"
    text = content.decode(name, "surrogateescape")
    start = text[:_START_CHARACTERS].removeprefix("\ufeff").encode(errors="replace")
    separator, width, _ = delimited.find_dialect(start)
    lines = io.StringIO(text, newline="").readlines()
    if '"' not in text:
        return Text(name, separator, lines, [line.count(separator) + 1 for line in lines])
    cells, unread = split_records(text.removeprefix("\ufeff"), separator, width), iter(lines)
    line_counts = (1 + len(_LINE_END.findall(" ".join(record))) for record in cells)
    records = ["".join(islice(unread, count)) for count in line_counts]
    return Text(name, separator, records, [max(len(record), 1) for record in cells])


def _new_cells(columns: NewColumns, text: Text, decimal: str | None) -> dict[int, str]:
    """For each row, the text that follows its own cells."""
    cells = formats.flat(columns.cells)
    one_line = [
        formats.escape_formulas(column.str.replace_all(r"[\r\n]+", " "))
        for column in cells
        if column.dtype == pl.String
    ]
    written = cells.with_columns(one_line).write_csv(
        separator=text.separator, float_scientific=False, decimal_comma=decimal == ","
    )
    # The file's own encoding may lack a sign that a message has.
    header, *lines = written.encode(text.encoding, "replace").decode(text.encoding).split("\n")
    return dict(zip(columns.rows, lines, strict=False)) | {columns.header_row or 0: header}


def extended(text: Text, columns: NewColumns, decimal: str | None) -> bytes:
    """The file's bytes with the new columns appended to its rows."""
    new, blank = _new_cells(columns, text, decimal), text.separator * (columns.cells.width - 1)
    widest, line_end = max(text.widths), (_LINE_END.findall(text.records[0]) or ["\n"])[-1]
    rows = list(zip(text.records, text.widths, strict=True))
    rows += [("", 1)] * (max(new) - len(rows))
    lines = []
    for number, (record, width) in enumerate(rows, 1):
        own = record.rstrip("\r\n")
        is_no_row = number not in new and (not own.strip("\x1a\0") or re.match(r'(?i)\ufeff?"?sep=', own))
        added = "" if is_no_row else text.separator * (widest - width + 1) + new.get(number, blank)
        lines.append(own + added + (record[len(own) :] or line_end))
    return "".join(lines).encode(text.encoding, "surrogateescape")
