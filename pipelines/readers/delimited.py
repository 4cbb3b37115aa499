"""Delimited text. polars reads each chunk as text cells; the csv module reads a chunk that is not so regular."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

import polars as pl

from ...schema.errors import InputError
from ...schema.limits import MAX_LINE_BYTES
from ...schema.options import Reading
from ..layouts.grid import HEADER_SEARCH_ROWS, read_grid
from ..layouts.header_rows import find_header_rows
from ..layouts.layout import BROKEN, ROW
from ..layouts.table import Content, check_width
from ..layouts.transposed import find_header_column

SEPARATORS = "\t;|,"
csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))


def _whole_lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Chunks that end at the end of a line, and outside quotes where such a line is near."""
    pending = b""
    for chunk in chunks:
        if pending:
            end = last = pending.rfind(b"\n") + 1
            is_open = pending.count(b'"', 0, end) % 2
            while is_open and end > max(last - 100_000, 0):
                previous = pending.rfind(b"\n", 0, end - 1) + 1
                is_open, end = (is_open + pending.count(b'"', previous, end)) % 2, previous
            end = last if is_open or not end else end
            if len(pending) - end > MAX_LINE_BYTES:
                raise InputError(f"it has a line of over {MAX_LINE_BYTES:,} bytes. Is it a table?")
            yield pending[:end]
            pending = pending[end:]
        pending += chunk if b"\n" in chunk or b"\n" in pending else chunk.replace(b"\r", b"\n")
    yield pending.rstrip(b"\x1a\0")


def split_records(text: str, separator: str) -> list[list[str]]:
    """A quote that is never closed spoils only its own line."""
    lines = io.StringIO(text.replace("\0", ""), newline="").readlines()
    records: list[list[str]] = []
    start = 0
    while start < len(lines):
        reader = csv.reader(
            (lines[n] for n in range(start, len(lines))), delimiter=separator, strict=True, skipinitialspace=True
        )
        read = 0
        try:
            for record in reader:
                records.append(record)
                read = reader.line_num
        except csv.Error:
            line = lines[start + read].rstrip("\r\n")
            if len(line) > MAX_LINE_BYTES:
                raise InputError(f"it has a line of over {MAX_LINE_BYTES:,} bytes. Is it a table?") from None
            is_closed = line.count('"') % 2 == 0
            records.append(next(csv.reader([line], delimiter=separator)) if is_closed else line.split(separator))
            read += 1
        start += read
    return records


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
    cells = pl.Series(records, dtype=pl.List(pl.String))
    beyond = pl.lit(cells).list.slice(width)
    return pl.select(
        *(
            pl.lit(cells).list.get(place, null_on_oob=True).replace("", None).alias(str(place))
            for place in range(width)
        ),
        pl.when(beyond.list.join("").str.strip_chars() != "").then(beyond.list.join(separator)).alias(BROKEN),
    )


def _read_regular(chunk: bytes, width: int, separator: str) -> pl.DataFrame | None:
    """None unless each line is one row, and each quote opens or closes a cell."""
    try:
        schema = dict.fromkeys(map(str, range(width)), pl.String)
        frame = pl.read_csv(chunk, has_header=False, separator=separator, schema=schema)
    except pl.exceptions.PolarsError:
        return None
    lines = chunk.count(b"\n") + (not chunk.endswith(b"\n"))
    if frame.height != lines or (b'"' in chunk and any(cells.str.contains('"', literal=True).any() for cells in frame)):
        return None
    return frame.with_columns(pl.lit(None, pl.String).alias(BROKEN))


def _frames(chunks: Iterable[bytes], width: int, separator: str, row: int) -> Iterator[pl.DataFrame]:
    for chunk in filter(None, chunks):
        frame = _read_regular(chunk, width, separator)
        if frame is None:
            frame = _frame(split_records(chunk.decode(), separator), width, separator)
        yield frame.with_columns(pl.int_range(row, row + frame.height).alias(ROW))
        row += frame.height


def read_delimited(utf8: Iterable[bytes], reading: Reading, first_row: int) -> Content:
    chunks = filter(None, _whole_lines(utf8))
    first = next(chunks, b"")
    separators = SEPARATORS
    if declared := re.match(rb'"?sep=([\t -!#-~])"?[^\n]{0,200}\n', first, re.IGNORECASE):
        separators, first_row, first = declared[1].decode(), 2, first[declared.end() :]
    top = b"\n".join(first.split(b"\n", 2 * HEADER_SEARCH_ROWS)[: 2 * HEADER_SEARCH_ROWS])[: 2 * MAX_LINE_BYTES]
    shapes = {separator: _shape(top.decode(errors="ignore"), separator, reading) for separator in separators}
    separator = max(shapes, key=lambda separator: shapes[separator][:2])
    content = Content("delimited text")
    read_grid(_frames(chain([first], chunks), shapes[separator][2], separator, first_row), None, reading, content)
    return content
