"""Writes a copy of an input with each row's results in new columns."""

import csv
import io
import os
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl

from ....schema.errors import InputError, StoreError, UsageError
from ...layouts.layout import ROW
from ...readers import read_opened, without_password
from ...readers.databases.database import Database
from ...runs.landing import land_content, reading_errors
from ...store import parquet
from ...store.connection import open_tables
from ...store.folder import PathLike, Store, user_path
from ...store.manifest import Manifest, Source
from .. import formats
from ..files import TABLE_SUFFIXES, overwrite_error, save, suffix_of, writing
from . import extend_text, extend_workbook
from .row_results import NewColumns, free_names, has_a_record_in_each_row, new_columns, results_by_row

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,11})(\.\d{0,8}[1-9])?")


class Annotation:
    """The results of one source of a store, row by row."""

    def __init__(self, store: Store, manifest: Manifest, source: Source, columns: list[str]) -> None:
        self.store, self.source = store, source
        if not any(table.layout.has_tests for table in source.tables):
            raise UsageError(f"{Path(source.path).name} lists sites or strata, and has no samples to annotate.")
        with open_tables(store, manifest) as database:
            name = manifest.source_names()[manifest.sources.index(source)]
            self.results = results_by_row(database, name, columns)
        if not manifest.result_blobs("row_ranges") and self.results.height < source.rows:
            raise StoreError(
                f"{store.shown} was written by an earlier soilbatch, which kept only the first row of each sample. "
                f"Run this once, and try again: soilbatch run --store {store.shown}"
            )

    def _for_rows(self, height: int, taken: list[Any]) -> pl.DataFrame:
        """The results, with one row for each of a table's `height` rows. The column names in `taken` are avoided."""
        sheets = self.results["_sheet"].unique().sort()
        if sheets.len() > 1:
            raise UsageError(f"The tables {', '.join(sheets)} all hold tests. Choose one with --table.")
        if not has_a_record_in_each_row(self.source, next(iter(sheets), None), self.results):
            raise UsageError("The table has its samples in columns, so its rows have no results. Use `classify`.")
        rows = pl.int_range(1, height + 1, eager=True).to_frame("_row")
        cells = rows.join(self.results, on="_row", how="left", maintain_order="left").drop("^_.*$")
        cells.columns = free_names(cells.columns, taken)
        return cells

    def beside(self, table: Any) -> Any:
        """A polars, pandas or Arrow table of the same type, length and index, with the results as its last columns."""
        if isinstance(table, pl.DataFrame):
            return table.hstack(self._for_rows(table.height, table.columns))
        if hasattr(table, "append_column"):
            cells = self._for_rows(table.num_rows, table.column_names).rechunk().to_arrow()
            for name, column in zip(cells.column_names, cells.columns, strict=True):
                table = table.append_column(name, column if hasattr(table, "to_batches") else column.combine_chunks())
            return table
        cells = self._for_rows(len(table), [*table.columns.get_level_values(0), *table.index.names]).to_pandas()
        return table.assign(**{name: cells[name].array for name in cells.columns})

    def _new_columns(self, top_rows: Mapping[Any, extend_workbook.Rows]) -> dict[Any, NewColumns]:
        by_sheet = self.results.partition_by("_sheet", as_dict=True)
        return {sheet: new_columns(self.source, sheet, rows, top_rows[sheet]) for (sheet,), rows in by_sheet.items()}

    def _from_text(self, path: Path, suffix: str) -> bytes:
        text = extend_text.read_text(path, self.source.reading)
        added = self._new_columns({None: text.rows(self.results["_row"][0])})[None]
        if suffix != ".xlsx":
            return extend_text.extended(text, added, self.source.tables[0].layout.decimal)
        typed = [[_as_typed(cell) for cell in row] for row in text.rows()]
        return extend_workbook.from_values({"data": typed}, {"data": added})

    def _from_workbook(self, path: Path, suffix: str) -> bytes:
        sheets = extend_workbook.read_sheets(path)
        by_sheet = self._new_columns(sheets)
        if suffix == ".csv":
            if len(by_sheet) > 1:
                raise UsageError(f"{len(by_sheet)} sheets hold tests. Write .xlsx, or choose one with --sheet.")
            ((name, added),) = by_sheet.items()
            return extend_text.extended(_as_text(sheets[name]), added, None)
        if _is_xlsx(path):
            return extend_workbook.extended(path.read_bytes(), by_sheet)
        return extend_workbook.from_values(sheets, by_sheet)

    def _write_parquet(self, path: Path, output: PathLike) -> None:
        import pyarrow.parquet

        with path.open("rb") as file:
            annotated = self.beside(pyarrow.parquet.ParquetFile(file).read())
        if suffix_of(output, *TABLE_SUFFIXES) == ".parquet":
            with writing(output, self.store.shown) as unfinished:
                pyarrow.parquet.write_table(annotated, unfinished)
        else:
            save({"annotated": pl.DataFrame(annotated)}, output, self.store.shown)

    def _write_cells(self, path: Path, output: PathLike) -> None:
        own_suffix = path.suffix.lower()
        if self.source.format == "workbook":
            extend, suffixes = self._from_workbook, [".xlsm" if own_suffix == ".xlsm" else ".xlsx", ".csv"]
        else:
            extend, suffixes = self._from_text, [".csv", ".tsv", ".txt", own_suffix or ".csv", ".xlsx"]
        suffix = suffix_of(output, *dict.fromkeys(suffixes))
        try:
            with reading_errors():
                content = extend(path, suffix)
        except InputError as error:
            raise error.within(str(path)) from None
        with writing(output, self.store.shown) as unfinished:
            unfinished.write_bytes(content)

    def _stored_rows(self, database: Database, shown: str) -> pl.DataFrame:
        """Pairs each `_row` of the database with the `stored_row` that has the same cells. Raises if they differ."""
        with TemporaryDirectory(prefix="soilbatch-") as folder, (now := Store(folder, is_temporary=True)).writing():
            options = self.source.reading
            fresh = land_content(now, read_opened(database, options).checked(), Path(self.source.path), "", options)
            new, old = _row_digests(now, fresh), _row_digests(self.store, self.source)
        if not new["digest"].equals(old["digest"]):
            raise InputError(
                f"its rows have changed since the run. Run it first: soilbatch run {shown} --store {self.store.shown}"
            )
        return new.select(ROW, stored_row=old[ROW])

    def _write_database(self, database: Database, shown: str, output: PathLike) -> None:
        """Writes a database's rows with their results.

        Rows are matched to a kept store's, as their order may differ.
        """
        query = self.source.reading.query
        try:
            with reading_errors():
                if not self.store.is_temporary and self.results["_sheet"].n_unique() == 1:
                    places = self._stored_rows(database, shown)
                    self.results = (
                        self.results.rename({ROW: "stored_row"}).join(places, on="stored_row").drop("stored_row")
                    )
                rows = database.whole_query(query) if query else database.whole_table(self.results["_sheet"][0])
        except InputError as error:
            raise error.within(shown) from None
        save({"annotated": self.beside(rows)}, output, self.store.shown)

    def write(self, given: PathLike, database: Database | None, output: PathLike) -> None:
        """Writes the annotated copy. `given` is the source's unchanged file, or the address of its `database`."""
        path, shown = user_path(given), without_password(os.fspath(given))
        if any(table.layout.is_exchange for table in self.source.tables):
            raise UsageError(f"{shown} is {self.source.format}, which has no room for results. Use `classify -o`.")
        if database:
            if path.is_file() and path.resolve() == user_path(output).resolve():
                raise overwrite_error(output)
            self._write_database(database, shown, output)
        elif self.source.format == "Parquet":
            self._write_parquet(path, output)
        else:
            self._write_cells(path, output)


def _row_digests(store: Store, source: Source) -> pl.DataFrame:
    """Each raw row's number and a digest of its cells, in the order of the digests."""
    tables = (table for table in source.tables if table.layout.has_tests)
    parts = (parquet.scan(store.path(part.blob)).collect() for table in tables for part in table.parts)
    rows = pl.concat(part.select(ROW, digest=part.drop(ROW, "_file").hash_rows()) for part in parts)
    return rows.sort("digest", ROW)


def _as_typed(cell: object) -> object:
    return float(str(cell)) if _PLAIN_NUMBER.fullmatch(str(cell)) else cell


def _is_xlsx(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return "xl/workbook.xml" in archive.namelist()


def _as_text(rows: extend_workbook.Rows) -> extend_text.Text:
    def record(cells: list[object]) -> str:
        texts = pl.Series([f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in cells], dtype=pl.String)
        line = io.StringIO()
        csv.writer(line).writerow(formats.escape_formulas(texts))
        return line.getvalue()

    return extend_text.Text("utf-8", ",", list(map(record, rows)), list(map(len, rows)))
