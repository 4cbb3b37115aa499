"""Delimited text. polars reads each chunk as text cells; the csv module reads a chunk that is not so regular."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile, islice

import polars as pl

from ...schema.errors import InputError
from ...schema.limits import MAX_LINE_BYTES
from ...schema.options import Reading
from ..layouts.grid import Sheet
from ..layouts.layout import BROKEN, ROW
from ..layouts.propose.forms.mapped_forms import forms_for, read_forms
from ..layouts.propose.grid import HEADER_SEARCH_ROWS, read_grid
from ..layouts.propose.header_rows import find_header_rows
from ..layouts.propose.transposed import find_header_column
from ..layouts.table import Content, check_width
from .csv_records import check_line_length, split_records

SEPARATORS = "\t;|,"
_LAST_BYTES = 100_000
_MOST_FORM_BYTES = 200_000
# Python splits this much text sooner than polars wakes its threads, which counts where files are many and small.
_FEW_BYTES = 5000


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


def _shape(top: str, separator: str, reading: Reading) -> tuple[int, int, int]:
    """How well the separator splits the first lines, and the width of the table that it gives."""
    records = [record for record in split_records(top, separator) if any(map(str.strip, record))][:HEADER_SEARCH_ROWS]
    widest = max(map(len, records), default=1)
    check_width(widest)
    rows = [[cell.strip() or None for cell in record] + [None] * (widest - len(record)) for record in records]
    header_rows, side = find_header_rows(rows, reading), find_header_column(rows, reading)
    score, width = (header_rows.score, max(map(len, records[: header_rows.rows]))) if header_rows else (0, widest)
    if side and side.score > score:
        score, width = side.score, widest if side.id_row is None else len(records[side.id_row])
    usual = Counter(map(len, records)).most_common(1)[0][0] if records else 1
    return score, int(usual > 1), width


def _frame(records: list[list[str]], width: int, separator: str) -> pl.DataFrame:
    """Cells beyond the width make a row broken, unless they are blank."""
    rows = [
        [
            *(cell or None for cell in record[:width]),
            *[None] * (width - len(record)),
            separator.join(record[width:]) if "".join(record[width:]).strip() else None,
        ]
        for record in records
    ]
    return pl.DataFrame(rows, dict.fromkeys([*map(str, range(width)), BROKEN], pl.String), orient="row")


def _read_regular(chunk: bytes, width: int, separator: str) -> pl.DataFrame | None:
    """None unless each line is one row, and each quote opens or closes a cell."""
    if len(chunk) < _FEW_BYTES and not re.search(rb'["\0]|\r(?!\n)', chunk):
        return _frame([line.decode().split(separator) for line in chunk.splitlines()], width, separator)
    try:
        schema = dict.fromkeys(map(str, range(width)), pl.String)
        frame = pl.read_csv(chunk, has_header=False, separator=separator, schema=schema)
    except pl.exceptions.PolarsError:
        return None
    lines = chunk.count(b"\n") + (not chunk.endswith(b"\n"))
    # Two ditto marks in a line look like the quotes of a cell that starts with the separator.
    stray_quote = f'"|^ *{pl.escape_regex(separator)}'
    if frame.height != lines or (b'"' in chunk and any(cells.str.contains(stray_quote).any() for cells in frame)):
        return None
    return frame.hstack([pl.Series(BROKEN, [None], pl.String).new_from_index(0, frame.height)])


def _is_cut_short(chunk: bytes, width: int, separator: str) -> bool:
    """The last row has no line end, and fewer cells than each row above it. Its last number may be half of one."""
    if chunk.endswith((b"\n", b"\r")):
        return False
    last_lines = chunk[-_LAST_BYTES:].decode(errors="ignore")
    *above, last = map(len, split_records(last_lines, separator, width) or [[]])
    below_titles = list(dropwhile(lambda cells: cells < width, above))
    return 1 < last < min([width, *(cells for cells in below_titles if cells > 1)])


def _frames(chunks: Iterable[bytes], width: int, separator: str, row: int) -> Iterator[pl.DataFrame]:
    for chunk in filter(None, chunks):
        frame = _read_regular(chunk, width, separator)
        if frame is None:
            frame = _frame(split_records(chunk.decode(), separator, width), width, separator)
        if _is_cut_short(chunk, width, separator):
            frame[-1, BROKEN] = ""
        yield frame.hstack([pl.int_range(row, row + frame.height, eager=True).alias(ROW)])
        row += frame.height


def _all_cells(text: bytes, separator: str, first_row: int) -> pl.DataFrame:
    """The grid as wide as its longest line. The lines of a form differ in length, and none is broken for that."""
    records = split_records(text.decode(), separator)
    width = max(map(len, records), default=1)
    check_width(width)
    return _frame(records, width, separator).with_columns(pl.int_range(first_row, first_row + len(records)).alias(ROW))


def _no_other_sheet(name: str) -> Sheet:
    raise InputError(f"the [[form]] names the sheet {name!r}, and delimited text has no sheets.")


def _without_sep_line(start: bytes) -> tuple[str | None, bytes]:
    declared = re.match(rb'"?sep=([\t -!#-~])"?[^\n]{0,200}\n', start, re.IGNORECASE)
    return (declared[1].decode(), start[declared.end() :]) if declared else (None, start)


def dialect(start: bytes, reading: Reading) -> tuple[str, int]:
    """The separator and the width of the table, by the first bytes of a file in UTF-8."""
    declared, text = _without_sep_line(start)
    top = b"\n".join(text.split(b"\n", 2 * HEADER_SEARCH_ROWS)[: 2 * HEADER_SEARCH_ROWS])[: 2 * MAX_LINE_BYTES]
    check_line_length(max(map(len, top.splitlines()), default=0))
    lines = top.decode(errors="ignore")
    separators = declared or [separator for separator in SEPARATORS if separator in lines] or SEPARATORS[0]
    if len(separators) == 1 and len(widths := set(map(len, split_records(lines, separators[0]))) - {0}) == 1:
        check_width(max(widths))
        return separators[0], max(widths)
    shapes = {separator: _shape(lines, separator, reading) for separator in separators}
    separator = max(shapes, key=lambda separator: shapes[separator][:2])
    return separator, shapes[separator][2]


def read_delimited(utf8: Iterable[bytes], reading: Reading, first_row: int, name: str = "") -> Content:
    """`name` is the file's, without its ending. A form's `sheets` is matched against it."""
    chunks = filter(None, _whole_lines(utf8))
    start = next(chunks, b"")
    separator, width = dialect(start, reading)
    declared, first = _without_sep_line(start)
    first_row = 2 if declared else first_row
    content = Content("delimited text")
    if reading.forms and (forms := forms_for(name, reading)):
        sheet = Sheet.of(_all_cells(b"".join([first, *chunks]), separator, first_row), None, 1)
        read_forms(forms, sheet, reading, content, _no_other_sheet)
        return content
    frames = _frames(chain([first], chunks), width, separator, first_row)
    head = list(islice(frames, 1))
    is_ragged = len(first) < _MOST_FORM_BYTES and any(any(frame[BROKEN]) for frame in head)
    whole = _all_cells(first, separator, first_row) if is_ragged else None
    read_grid(chain(head, frames), None, reading, content, whole=whole)
    return content
