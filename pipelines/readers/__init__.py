"""In: a file as it is. Out: its tables of raw cells, each with its layout. Each format has one module."""

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from ...schema.errors import InputError, NotLabDataError
from ...schema.limits import MAX_EXCHANGE_FILE_BYTES
from ...schema.options import Reading
from ..layouts.table import Content
from . import ags, encoding, ssurgo
from .delimited import read_delimited
from .diggs import read_diggs
from .frames import read_parquet

_FORMATS_OF_SEVERAL_FILES = (ssurgo,)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def _check_fits_in_memory(path: Path) -> None:
    if path.stat().st_size > MAX_EXCHANGE_FILE_BYTES:
        raise InputError(f"it is larger than {MAX_EXCHANGE_FILE_BYTES:,} bytes, the limit for AGS and DIGGS. Split it.")


def _read_chunks(path: Path, chunks: Iterator[bytes], reading: Reading) -> Content:
    first = next(chunks, b"")
    start = first[:20_000].decode(errors="ignore")
    is_markup, version = re.match(r"\s*<[?!A-Za-z]", start), ags.edition(start)
    if is_markup and not re.search(r"<(\w+:)?Diggs\b", start):
        raise NotLabDataError("it is XML or HTML, and not DIGGS.")
    if is_markup or version:
        _check_fits_in_memory(path)
        text = b"".join([first, *chunks]).decode()
        return ags.read_ags(text, version) if version and not is_markup else read_diggs(text)
    header = ssurgo.missing_header(path, start)
    content = read_delimited(chain([header + first], chunks), reading, first_row=0 if header else 1)
    if header:
        content.tables[0].note("The file has no header, and is read in SSURGO's order of columns.")
    return content


def _read_text(path: Path, reading: Reading) -> Content:
    name = reading.encoding or encoding.detect(path)
    content = _read_chunks(path, encoding.as_utf8(path, name, is_given=bool(reading.encoding)), reading)
    if not reading.encoding and not name.startswith("utf"):
        content.tables[0].note(f"The text is not UTF-8, and is read as {name}. --encoding sets another.")
    return content


def companions(path: Path) -> list[Path]:
    """The other files that are read with this one, and are no inputs of their own."""
    return [other for format in _FORMATS_OF_SEVERAL_FILES for other in format.companions(path)]


def read_file(path: Path, reading: Reading) -> Content:
    """By the file's content, whatever its name. The tables' later chunks are read as they are asked for."""
    with path.open("rb") as file:
        mark = file.read(4)
    if not mark:
        raise NotLabDataError("it is empty.")
    if mark == b"PAR1":
        content = read_parquet(path, reading)
    elif mark in _WORKBOOK_MARKS:
        from .workbook import read_workbook

        try:
            content = read_workbook(path, reading)
        except InputError as error:
            is_other_document = path.suffix.lower() not in _WORKBOOK_SUFFIXES and "no workbook" in str(error)
            raise NotLabDataError(str(error)) if is_other_document else error from None
    else:
        content = _read_text(path, reading)
    companions = ssurgo.companions(path)
    return ssurgo.add_classes(content, companions) if companions else content
