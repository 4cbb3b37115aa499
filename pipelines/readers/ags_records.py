"""Splits the text of an AGS4 or AGS3 file into records of cells. A faulty record does not affect the others."""

import csv
import re
from collections.abc import Iterable

import polars as pl

from ...schema.errors import InputError
from ..layouts.layout import ROW
from .csv_records import split_line

# Nearly every record has each cell in quotes and no other quote, so it can be split without a parser.
_REGULAR = r'^"[^"]*"(,"[^"]*")*$'
_RECORD_START = {4: re.compile(r'"?(GROUP|HEADING|UNIT|TYPE|DATA)"?,'), 3: re.compile(r'"[^,]|\*|<CONT>')}
_INCH_MARK_AT_END = re.compile(r'","[^"]*"[^",][^"]*$')
# A line that has only these characters is blank.
_PADDING = ' \t,"\x1a'


def edition(start: str) -> int | None:
    """3 or 4 if the text starts as an AGS file does. AGS3 is tried first, since it often has "GROUP" lines too."""
    start = "\n".join(filter(None, (line.strip(' \t",;') for line in start.replace('"', "").splitlines())))
    version_3 = re.search(r"^\*\*\??[A-Z]{3,4}\n\*[^,;\t\n]*(.?)", start, re.MULTILINE)
    found = version_3 or re.search(r"^GROUP *([,;\t]) *[A-Z0-9]{3,4}\n(?i:HEADING)", start, re.MULTILINE)
    if found and found[1] in (";", "\t"):
        raise InputError("it is AGS that was saved with semicolons or tabs. Use the original, or save it with commas.")
    return 3 if version_3 else 4 if found else None


def as_lists(records: Iterable[list[str]]) -> pl.Series:
    """The cells of each record as a list column. Splitting joined text is far faster than building Python lists."""
    return pl.Series("cells", ["\0".join(cells) for cells in records], pl.String).str.split("\0")


def _is_blank(line: str) -> bool:
    return not line.strip(_PADDING) and not line.startswith('"",')


def _lines_of_record(lines: pl.Series, first: int, version: int) -> dict[int, str]:
    """The lines of the record that starts at index `first`, by their indexes.

    A line continues the one above if that left a quote open, and this one does not start as a record does.
    """
    line = lines[first]
    own = {first: line}
    # A cell that holds an inch mark and a line break has an even number of quotes.
    is_open = line.count('"') % 2 == 1 or (line[-1] != '"' and bool(_INCH_MARK_AT_END.search(line)))
    index = first
    while is_open and (index := index + 1) < len(lines):
        line = lines[index]
        if line and not _RECORD_START[version].match(line):
            own[index] = line
            is_open = not re.search(r'"(,|$)', line) or line.count('"') % 2 == 0
        elif not _is_blank(line):
            break
    return own


def _parse(record: str) -> list[str]:
    try:
        return next(csv.reader([record], strict=True, skipinitialspace=True))
    except csv.Error:
        return split_line(record, ",")


def _irregular_records(lines: pl.Series, starts: Iterable[int], version: int) -> tuple[pl.DataFrame, set[int]]:
    """Parses the records that start at these indexes. Also returns the indexes of all their lines."""
    texts, taken = {}, set[int]()
    for start in starts:
        if start not in taken:
            own = _lines_of_record(lines, start, version)
            texts[start + 1] = "\n".join(own.values())
            taken.update(own)
    columns = [
        pl.Series(ROW, list(texts), pl.Int64),
        as_lists(map(_parse, texts.values())),
        pl.Series("ends_in_comma", [text.endswith('",') for text in texts.values()], pl.Boolean),
    ]
    return pl.DataFrame(columns), taken


def split_records(text: str, version: int) -> pl.DataFrame:
    """A row for each record: the number of its first line in `_row`, its `cells`, and whether it `ends_in_comma`."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    line = pl.col("line")
    lines = pl.DataFrame(pl.Series("line", text.replace("\0", "").split("\n"), pl.String)).select(
        line.str.strip_chars(), pl.int_range(1, pl.len() + 1).alias(ROW)
    )
    is_filled, is_regular = lines.select(
        is_filled=(line.str.strip_chars_start(_PADDING) != "") | line.str.starts_with('"",'),
        is_regular=line.str.contains(_REGULAR),
    )
    irregular, taken = _irregular_records(lines["line"], (is_filled & ~is_regular).arg_true(), version)
    if taken:
        is_filled = is_filled.scatter(sorted(taken), False)
    cells = line.str.strip_prefix('"').str.strip_suffix('"').str.split('","')
    regular = lines.filter(is_filled).select(ROW, cells=cells, ends_in_comma=False)
    return pl.concat([regular, irregular]).sort(ROW) if taken else regular
