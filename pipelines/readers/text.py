"""A file of text, in any encoding: AGS, DIGGS, or else a delimited table."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path

from ...schema.errors import InputError, NotLabDataError
from ...schema.limits import MAX_EXCHANGE_FILE_BYTES
from ...schema.options import ReadOptions
from ..layouts.content import Content
from ..layouts.grid import Book
from . import ags, encoding
from .ags_records import edition
from .delimited import read_delimited
from .diggs import read_diggs


def _whole_text(path: Path, chunks: Iterator[bytes]) -> str:
    if path.stat().st_size > MAX_EXCHANGE_FILE_BYTES:
        raise InputError(f"it is larger than {MAX_EXCHANGE_FILE_BYTES:,} bytes, the limit for AGS and DIGGS. Split it.")
    return b"".join(chunks).decode()


def read_text(
    path: Path, options: ReadOptions, missing_header: Callable[[str], bytes] = lambda _: b""
) -> Content | Book:
    """Reads a text file by its content.

    `missing_header` takes the start of a table, and returns a header line if it has none.
    """
    name = options.encoding or encoding.detect(path)
    later = encoding.as_utf8(path, name, is_given=bool(options.encoding))
    first = next(later, b"")
    start = first[:20_000].decode(errors="ignore")
    is_guessed = not options.encoding and not name.startswith("utf")
    notes = [f"The text is not UTF-8, and is read as {name}. --encoding sets another."] if is_guessed else []
    if re.match(r"\s*<[?!A-Za-z]", start):
        if not re.search(r"<(\w+:)?Diggs\b", start):
            raise NotLabDataError("it is XML or HTML, and not DIGGS.")
        content = read_diggs(_whole_text(path, chain([first], later)), options)
    elif version := edition(start):
        content = ags.read_ags(_whole_text(path, chain([first], later)), version, options)
    else:
        if header := missing_header(start):
            notes.append("The file has no header, and is read in its format's order of columns.")
        grid = read_delimited(chain([header + first], later), first_row=0 if header else 1)
        return replace(Book.of(grid, "delimited text", path.name), notes=notes)
    for note in notes:
        content.note(note)
    return content
