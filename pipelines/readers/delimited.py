"""Delimited text, as a grid. polars reads each chunk, and the csv module one that is not so regular."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, dropwhile
from typing import NamedTuple

import polars as pl

from ...schema.limits import MAX_LINE_BYTES
from ..layouts.grid import Grid, check_width
from ..layouts.layout import BROKEN, ROW
from .csv_records import check_line_length, split_records

SEPARATORS = "\t;|,"
_LAST_BYTES = 100_000
_FIRST_LINES = 120
# The lines of a form differ in length, so a file of up to this size gets a grid as wide as its longest line.
_MOST_FORM_BYTES = 200_000
# Python splits this much text sooner than polars wakes its threads, which counts where files are many and small.
_FEW_BYTES = 5000


class Dialect(NamedTuple):
    """`width` is the usual number of cells in a line, and `line_widths` the number in each of the first lines."""

    separator: str
    width: int
    line_widths: list[int]


def _last_line_end(data: bytes) -> int:
    """Where the last whole line ends. If that is inside quotes, a near line end that is not."""
    end = last = data.rfind(b"\n") + 1
    quotes = data.count(b'"', 0, end)
    while quotes % 2 and end > max(last - _LAST_BYTES, 0):
        previous = data.rfind(b"\n", 0, end - 1) + 1
        quotes, end = quotes - data.count(b'"', previous, end), previous
    return last if quotes % 2 or not end else end


def _whole_lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The same text, in chunks that end with a record."""
    pending = b""
    for chunk in chunks:
        if pending:
            end = _last_line_end(pending)
            check_line_length(len(pending) - end)
            yield pending[:end]
            pending = pending[end:]
        pending += chunk if b"\n" in chunk or b"\n" in pending else chunk.replace(b"\r", b"\n")
    yield pending.rstrip(b"\x1a\0")


def _fit(records: list[list[str]]) -> tuple[int, bool]:
    """How well a separator has split some lines: by the cells that it leaves as whole numbers, then by their widths.

    A cell that still holds another separator beside a digit counts against it, unless that is a decimal comma.
    """
    cells = [cell.strip() for record in records for cell in record]
    numbers = sum(bool(re.fullmatch(r"[-+]?[\d.,]*\d%?", cell)) for cell in cells)
    unsplit = sum(len(re.findall(r"[\t;|]\d|\d[\t;|]|\D,\d|\d,\D", cell)) for cell in cells)
    return numbers - unsplit, _usual_width(records) > 1


def _usual_width(records: list[list[str]]) -> int:
    """The commonest number of cells in a line. Of two that are as common, the one that comes first."""
    widths = Counter(len(record) for record in records if len(record) > 1)
    return widths.most_common(1)[0][0] if widths and widths.total() > len(records) / 4 else 1


def _names(width: int) -> list[str]:
    return [str(column) for column in range(1, width + 1)]


def _frame(records: list[list[str]], width: int, separator: str) -> pl.DataFrame:
    """The records as a frame of this width. Cells beyond it make a row broken, unless they are blank."""
    rows = [
        [
            *(cell or None for cell in record[:width]),
            *[None] * (width - len(record)),
            separator.join(record[width:]) if "".join(record[width:]).strip() else None,
        ]
        for record in records
    ]
    return pl.DataFrame(rows, dict.fromkeys([*_names(width), BROKEN], pl.String), orient="row")


def _read_regular(chunk: bytes, width: int, separator: str) -> pl.DataFrame | None:
    """Reads a chunk in which each line is one row, and each quote opens or closes a cell. None for any other."""
    if len(chunk) < _FEW_BYTES and not re.search(rb'["\0]|\r(?!\n)', chunk):
        return _frame([line.decode().split(separator) for line in chunk.splitlines()], width, separator)
    try:
        schema = dict.fromkeys(_names(width), pl.String)
        # polars takes the width from the first line, which may be a short title.
        is_short = chunk[: chunk.find(b"\n")].count(separator.encode()) < width - 1
        lines = (separator * (width - 1)).encode() + b"\n" + chunk if is_short else chunk
        frame = pl.read_csv(lines, has_header=False, separator=separator, schema=schema).slice(is_short)
    except pl.exceptions.PolarsError:
        return None
    line_count = chunk.count(b"\n") + (not chunk.endswith(b"\n"))
    # Two ditto marks in a line look like the quotes of a cell that starts with the separator.
    stray_quote = f'"|^ *{pl.escape_regex(separator)}'
    if frame.height != line_count or (b'"' in chunk and any(cells.str.contains(stray_quote).any() for cells in frame)):
        return None
    return frame.hstack([pl.Series(BROKEN, [None], pl.String).new_from_index(0, frame.height)])


def _is_cut_short(chunk: bytes, width: int, separator: str) -> bool:
    """True if the last row has no line end, and fewer cells than each row above it.

    Its last number may be half of one.
    """
    if chunk.endswith((b"\n", b"\r")):
        return False
    last_lines = chunk[-_LAST_BYTES:].decode(errors="ignore")
    *above, last = map(len, split_records(last_lines, separator, width) or [[]])
    below_titles = list(dropwhile(lambda cells: cells < width, above))
    return 1 < last < min([width, *(cells for cells in below_titles if cells > 1)])


def _frames(chunks: Iterable[bytes], width: int, dialect: Dialect, row: int) -> Iterator[pl.DataFrame]:
    separator = dialect.separator
    for chunk in filter(None, chunks):
        frame = _read_regular(chunk, width, separator)
        if frame is None:
            frame = _frame(split_records(chunk.decode(), separator, dialect.width), width, separator)
        if _is_cut_short(chunk, dialect.width, separator):
            frame[-1, BROKEN] = ""
        yield frame.hstack([pl.int_range(row, row + frame.height, eager=True).alias(ROW)])
        row += frame.height


def _without_sep_line(start: bytes) -> tuple[str | None, bytes]:
    declared = re.match(rb'"?sep=([\t -!#-~])"?[^\n]{0,200}\n', start, re.IGNORECASE)
    return (declared[1].decode(), start[declared.end() :]) if declared else (None, start)


def find_dialect(start: bytes) -> Dialect:
    """Finds the separator and the widths from the first bytes of a file in UTF-8."""
    declared, text = _without_sep_line(start)
    top = b"\n".join(text.split(b"\n", _FIRST_LINES)[:_FIRST_LINES])[: 2 * MAX_LINE_BYTES]
    check_line_length(max(map(len, top.splitlines()), default=0))
    lines = top.decode(errors="ignore")
    separators = declared or [separator for separator in SEPARATORS if separator in lines] or SEPARATORS[0]
    splits = {separator: split_records(lines, separator) for separator in separators}
    separator = max(splits, key=lambda mark: _fit(splits[mark])) if len(splits) > 1 else separators[0]
    width = _usual_width(splits[separator])
    records = split_records(lines, separator, width) if '"' in lines else splits[separator]
    return Dialect(separator, width, list(map(len, records)))


def read_delimited(utf8: Iterable[bytes], first_row: int) -> Grid:
    """Reads delimited text as a grid that is as wide as the longest of the first lines.

    What a later line has beyond that is its `_broken` cell.
    """
    chunks = filter(None, _whole_lines(utf8))
    start = next(chunks, b"")
    dialect = find_dialect(start)
    declared, first = _without_sep_line(start)
    first_row, widths = 2 if declared else first_row, dialect.line_widths
    later_lines = first.splitlines()[_FIRST_LINES:] if len(first) < _MOST_FORM_BYTES else []
    most_separators = max((line.count(dialect.separator.encode()) for line in later_lines), default=-1)
    if most_separators >= max(widths, default=1):
        widths = list(map(len, split_records(first.decode(), dialect.separator, dialect.width)))
    width = max([1, *widths])
    check_width(width)
    grid = Grid.of(None, _frames(chain([first], chunks), width, dialect, first_row))
    return replace(grid, line_widths=dict(enumerate(widths, first_row)))
