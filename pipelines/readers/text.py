"""A file of text, in any encoding: AGS, DIGGS, or else a delimited table."""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

from ...schema.errors import InputError, NotLabDataError
from ...schema.limits import MAX_EXCHANGE_FILE_BYTES
from ...schema.options import Reading
from ..layouts.table import Content
from . import ags, encoding
from .delimited import read_delimited
from .diggs import read_diggs


def _whole_text(path: Path, chunks: Iterator[bytes]) -> str:
    if path.stat().st_size > MAX_EXCHANGE_FILE_BYTES:
        raise InputError(f"it is larger than {MAX_EXCHANGE_FILE_BYTES:,} bytes, the limit for AGS and DIGGS. Split it.")
    return b"".join(chunks).decode()


def read_text(path: Path, reading: Reading, missing_header: Callable[[str], bytes] = lambda _: b"") -> Content:
    """`missing_header` takes the start of a table, and gives its header line if it has none."""
    name = reading.encoding or encoding.detect(path)
    later = encoding.as_utf8(path, name, is_given=bool(reading.encoding))
    first = next(later, b"")
    start = first[:20_000].decode(errors="ignore")
    if re.match(r"\s*<[?!A-Za-z]", start):
        if not re.search(r"<(\w+:)?Diggs\b", start):
            raise NotLabDataError("it is XML or HTML, and not DIGGS.")
        content = read_diggs(_whole_text(path, chain([first], later)), reading)
    elif version := ags.edition(start):
        content = ags.read_ags(_whole_text(path, chain([first], later)), version, reading)
    else:
        header = missing_header(start)
        content = read_delimited(chain([header + first], later), reading, first_row=0 if header else 1, name=path.stem)
        if header:
            content.tables[0].note("The file has no header, and is read in its format's order of columns.")
    if not reading.encoding and not name.startswith("utf"):
        content.tables[0].note(f"The text is not UTF-8, and is read as {name}. --encoding sets another.")
    return content
