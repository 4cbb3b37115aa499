"""Splits delimited text into records, so that a stray quote or a ditto mark spoils no row but its own."""

import csv
import io
import re

from ...schema.errors import InputError
from ...schema.limits import MAX_LINE_BYTES

csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))

# A line may leave out its last blank cells, and still be a row.
_SHARE_OF_A_ROW = 0.75


def check_line_length(length: int) -> None:
    if length > MAX_LINE_BYTES:
        raise InputError(f"it has a line of over {MAX_LINE_BYTES:,} bytes. Is it a table?")


def split_line(line: str, separator: str) -> list[str]:
    """Splits one line into cells. A quote that does not enclose a cell is text, as in `D2,",3/4" gravel`."""
    check_line_length(len(line))
    mark = re.escape(separator)
    cell_ends = f" *(?:{mark}|$)"
    inside = f'""|[^"]|(?<!{mark})"(?!{cell_ends})'
    cell = f' *"(?!{mark})((?:{inside})*+)"(?={cell_ends}) *{mark}|([^{mark}]*){mark}'
    return [bare or quoted.replace('""', '"') for quoted, bare in re.findall(cell, line.rstrip("\r\n") + separator)]


def _is_between_dittos(cell: str, separator: str) -> bool:
    """True if the quotes around a cell were two ditto marks, each alone in its own cell."""
    text = cell.strip(" ")
    return bool(text) and {text[0], text[-1]} <= {separator, "\r", "\n"}


def _holds_number_cells(cell: str, separator: str) -> bool:
    pieces = (piece for line in cell.splitlines() if separator in line for piece in line.split(separator))
    return any(re.fullmatch(r" *-?[\d.,]*\d%? *", piece) for piece in pieces)


def _swallows_cells(record: list[str], lines: list[str], separator: str, width: int) -> bool:
    """Whether two quotes that have nothing to do with each other have made one cell of all that lies between them."""
    if len(lines) == 1:
        return len(record) < width and any(_is_between_dittos(cell, separator) for cell in record)
    long_cells = [cell for cell in record if "\n" in cell or "\r" in cell]
    if not any(_is_between_dittos(cell, separator) or _holds_number_cells(cell, separator) for cell in long_cells):
        return False
    return sum(len(split_line(line, separator)) >= _SHARE_OF_A_ROW * width for line in lines) > 1


def split_records(text: str, separator: str, width: int | None = None) -> list[list[str]]:
    """Splits text into records.

    A quoted cell may run over several lines, unless those lines have about the table's `width`.
    """
    lines = io.StringIO(text.replace("\0", ""), newline="").readlines()
    records: list[list[str]] = []
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[number] for number in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, strict=True, skipinitialspace=True)
        try:
            for record in reader:
                end = start + reader.line_num
                if width and '"' in lines[done] and _swallows_cells(record, lines[done:end], separator, width):
                    break
                records.append(record)
                done = end
        except csv.Error:
            pass
        # The reader stopped at this line for a stray quote, and starts again after it.
        if done < len(lines):
            records.append(split_line(lines[done], separator))
            done += 1
    return records
