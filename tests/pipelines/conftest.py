"""Reads a file as far as its values, which is much quicker than a run."""

import csv
import io

import openpyxl
import pandas as pd
import polars as pl
import pytest
import xlwt

from soilbatch.pipelines.layouts.assignments import field_name
from soilbatch.pipelines.layouts.values import cells
from soilbatch.pipelines.readers import read_file
from soilbatch.pipelines.runs.options import split_options
from soilbatch.pipelines.samples import skipped_rows
from soilbatch.schema.fields import GROUND


class Read(dict):
    """The keys and tests of one table by field, with `NP` and `fault` in place of those that are no number."""

    def __init__(self, table):
        self.layout, raw = table.layout, pl.concat(table.chunks)
        self.notes = " ".join(message for _, message in self.layout.messages())
        set_aside = skipped_rows.find_rows(raw, self.layout, pl.Series(dtype=pl.UInt32))
        self.set_aside = dict(zip(raw["_row"].gather(set_aside["index"]), set_aside["code"], strict=True))
        self.raw = raw.filter(~pl.col("_row").is_in(list(self.set_aside)))
        for column in (column for column in self.layout.columns if column.field and column.field not in GROUND):
            read = cells.read_sizes if column.field in ("sieve", "size_mm") else cells.read_cells
            written = cells.without_dittos(self.raw[column.name]) if column.is_filled else self.raw[column.name]
            values, _, non_plastic = read(written, column, self.layout)
            non_plastic = set(non_plastic)
            values = values.forward_fill() if column.is_filled else values
            self[field_name(column)] = [
                "NP" if row in non_plastic else "fault" if value != value else value for row, value in enumerate(values)
            ]


@pytest.fixture
def tables_of():
    return lambda path, **options: [
        Read(table) for table in read_file(path, split_options(options)[0]).checked().tables if table.layout.has_tests
    ]


@pytest.fixture
def save(tmp_path):
    """Saves bytes, or text in which ` // ` ends a line. In a workbook, plain numbers become number cells."""

    def typed(cell):
        is_number = cell.replace(".", "", 1).isdigit() and str(float(cell)).removesuffix(".0") == cell
        return float(cell) if is_number else cell or None

    def save(content, name="lab.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, bytes) or path.suffix not in (".xlsx", ".xls", ".ods"):
            path.write_bytes(content if isinstance(content, bytes) else content.replace(" // ", "\n").encode())
            return path
        rows = [list(map(typed, row)) for row in csv.reader(io.StringIO(content.replace(" // ", "\n")))]
        if path.suffix == ".ods":
            pd.DataFrame(map(dict, map(enumerate, rows))).to_excel(path, header=False, index=False)
        elif path.suffix == ".xls":
            book = xlwt.Workbook()
            sheet = book.add_sheet("Data")
            for number, row in enumerate(rows):
                for place, cell in enumerate(row):
                    sheet.write(number, place, cell)
            book.save(path)
        else:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(path)
        return path

    return save


@pytest.fixture
def read(save, tables_of):
    return lambda content, name="lab.csv", **options: tables_of(save(content, name), **options)[0]
