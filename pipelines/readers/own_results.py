"""Recognises soilbatch's own outputs by their columns, so that one saved among the inputs is not read as data."""

import re
import zipfile
from collections.abc import Iterable
from pathlib import Path

from ...schema.errors import OwnOutputError
from ...schema.results import TABLES

_REVIEW_LIST = {"sample_id", "verdict", "computed", "decision"}
# Columns that a table of results has together, and a laboratory's table has not.
_RESULTS = (
    {"source_file", "source_row"},
    {"source_file", "rows_read"},
    {"passing_pct", "method", "is_used"},
    {"is1498_symbol", "is1498_group"},
    {"is1498_symbol", "uscs_name", "aashto_symbol", "status"},
    {"old_class", "new_class"},
    {"sample_id", "result", "reasons"},
)
_FIRST_SHEETS = {*TABLES, "results", "engineering_use", "review", "query", "check"}
_START_BYTES = 100_000


def _workbook_header(path: Path) -> list[str]:
    """The header of the first sheet. Loading a sheet is slow, so it is empty unless the sheet has one of our names."""
    with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as part:
        first = re.search(rb'<sheet [^>]*?name="([^"]*)"', part.read(_START_BYTES))
    if not first or first[1].decode() not in _FIRST_SHEETS:
        return []
    import fastexcel

    return [column.name for column in fastexcel.read_excel(path).load_sheet(0, n_rows=0).available_columns()]


def _header(path: Path) -> list[str]:
    with path.open("rb") as file:
        start = file.read(_START_BYTES)
        if start.startswith(b"PAR1"):
            import pyarrow.parquet

            return list(pyarrow.parquet.read_schema(file).names)
    if start.startswith(b"PK"):
        return _workbook_header(path)
    # A CSV file's first line. JSON is written on one line, so its keys are found in the same way.
    return re.findall(r"\w+", start.partition(b"\n")[0].decode(errors="ignore"))


def file_header(path: Path) -> set[str]:
    """The column names of a CSV, JSON, Parquet or .xlsx file, from its start. Empty if they cannot be read."""
    try:
        return set(_header(path))
    except Exception:  # The file's own reader says what is wrong with it.
        return set()


def has_result_columns(header: Iterable[str]) -> bool:
    """True for the header of one of our outputs, except a review list, which `check_is_no_review_list` reports."""
    names = {name.removeprefix("soilbatch_") for name in header}
    return any(names >= columns for columns in _RESULTS) and not (names >= _REVIEW_LIST and "accepted" not in names)


def check_is_no_review_list(path: Path) -> None:
    if file_header(path) >= _REVIEW_LIST:
        raise OwnOutputError("it is a review list. Take its decisions in with `soilbatch decide FILE`.")
