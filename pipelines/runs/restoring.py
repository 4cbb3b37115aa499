"""Writes a source's cells in `raw/` out as a file again, for a newer reader to read when the original is gone."""

import csv
import heapq
from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter
from pathlib import Path

import polars as pl

from ..layouts.grid import Cell
from ..layouts.layout import BROKEN, FROM_TITLE, ROW
from ..readers.nrcs import PEAT_COLUMN
from ..store import parquet
from ..store.folder import Store
from ..store.manifest import RawTable, Source

Lines = Iterable[tuple[int, list[Cell]]]


def _parts(store: Store, table: RawTable) -> Iterator[pl.DataFrame]:
    return (parquet.scan(store.path(part.blob)).collect() for part in table.parts)


def _rest(store: Store, source: Source) -> pl.DataFrame:
    if source.rest:
        return parquet.scan(store.path(source.rest)).collect()
    return pl.DataFrame(schema={"_sheet": pl.String, ROW: pl.Int64, "cells": pl.List(pl.String)})


def _rows(store: Store, table: RawTable, names: list[str]) -> Lines:
    """Yields each row of a raw table.

    Its last cell is None, or what stood beyond the header, so that a broken row stays broken.
    """
    for part in _parts(store, table):
        beyond = pl.col(BROKEN).replace("", "?") if BROKEN in part.columns else pl.lit(None)
        yield from ((row, cells) for row, *cells in part.select(ROW, *names, beyond).iter_rows())


def _grid(store: Store, source: Source, sheet: str | None) -> Lines:
    """The lines of a sheet. `raw/rest` has the titles and header of a plain table, and the whole of any other sheet."""
    lines = dict(_rest(store, source).filter(pl.col("_sheet").eq_missing(sheet)).select(ROW, "cells").iter_rows())
    tables = [table for table in source.tables if table.layout.sheet == sheet]
    is_whole = len(tables) != 1 or tables[0].layout.cells or not tables[0].layout.is_upright
    if is_whole or any(part[ROW].is_in(list(lines)).any() for part in _parts(store, tables[0])):
        return sorted(lines.items())
    table = tables[0]
    names = [c.name for c in table.layout.columns if not c.name.endswith(FROM_TITLE) and c.name != PEAT_COLUMN]
    return heapq.merge(sorted(lines.items()), _rows(store, table, names), key=itemgetter(0))


def _with_blank_lines(lines: Lines) -> Iterator[list[Cell]]:
    """Yields the lines with blank ones between them, so that each row keeps its number."""
    last = 0
    for row, cells in lines:
        yield from [[]] * (row - last - 1)
        yield cells
        last = row


def _write_delimited(store: Store, source: Source, path: Path) -> None:
    separator = ";" if source.tables[0].layout.decimal == "," else ","
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = _with_blank_lines(_grid(store, source, None))
        csv.writer(file, delimiter=separator).writerows(cells if any(cells[-1:]) else cells[:-1] for cells in rows)


def _write_workbook(store: Store, source: Source, path: Path) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        names = [
            *(table.layout.sheet for table in source.tables),
            *_rest(store, source)["_sheet"].unique(maintain_order=True),
        ]
        for name in dict.fromkeys(names):
            sheet = book.add_worksheet(name)
            for row, cells in _grid(store, source, name):
                for column, cell in enumerate(cells):
                    if cell:
                        sheet.write_string(row - 1, column, cell)


def _ags_line(cells: list[Cell]) -> str:
    """The cells as a line of AGS. The pieces of a line that broke inside a cell already have their quotes."""
    first, last = cells[0] or "", cells[-1] or ""
    if first.startswith('"') or (last.startswith('"') and last.endswith('"')):
        return ",".join(cell or "" for cell in cells)
    return ",".join('"' + (cell or "").replace('"', '""') + '"' for cell in cells)


def _ags_rest(store: Store, source: Source) -> dict[int, str]:
    """The text of each line that is in no table of tests, by its number.

    In AGS3, a test's row already holds its `<CONT>` lines, and a line of units that goes on ends in a comma.
    """
    test_groups = {table.layout.sheet for table in source.tables if table.layout.has_tests}
    lines, group, width = {}, None, 0
    for row, cells in _rest(store, source).sort(ROW).select(ROW, "cells").iter_rows():
        if cells[0].startswith("**"):
            group, width = cells[0].lstrip("*?"), 0
        elif cells[0].startswith("*"):
            width += sum(map(bool, cells))
        if cells[0] == "<UNITS>" and not cells[-1] and len(cells) < width:
            lines[row] = _ags_line(cells[:-1]) + ","
        elif cells[0] != "<CONT>" or group not in test_groups:
            lines[row] = _ags_line(cells)
    return lines


def _write_ags(store: Store, source: Source, path: Path) -> None:
    lines, tag = _ags_rest(store, source), ["DATA"] if source.format == "AGS4" else []
    for table in (table for table in source.tables if table.layout.has_tests):
        # The reader's own columns are in lower case.
        headings = [column.name for column in table.layout.columns if not column.name[0].islower()]
        for row, (*cells, beyond) in _rows(store, table, headings):
            lines.setdefault(row, _ags_line([*tag, *cells, *([beyond] if beyond else [])]))
    path.write_text("".join(lines.get(row, "") + "\n" for row in range(1, max(lines) + 1)), encoding="utf-8")


def _write_parquet(store: Store, source: Source, path: Path) -> None:
    table = source.tables[0]
    parts = pl.concat((parquet.scan(store.path(part.blob)) for part in table.parts), how="vertical_relaxed")
    parts.select(column.name for column in table.layout.columns).sink_parquet(path)


_WRITERS: dict[str, Callable[[Store, Source, Path], None]] = {
    "delimited text": _write_delimited,
    "workbook": _write_workbook,
    "AGS3": _write_ags,
    "AGS4": _write_ags,
    "Parquet": _write_parquet,
}


def can_restore(store: Store, source: Source) -> bool:
    """True if `raw/` holds enough to write the source's file again. For DIGGS and databases it holds only the tests."""
    return source.format in _WRITERS and all(store.is_sound(blob, thorough=True) for blob in source.blobs())


def restore(store: Store, source: Source, path: Path) -> None:
    _WRITERS[source.format](store, source, path)
