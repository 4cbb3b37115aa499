"""`annotate` gives every row and cell back, with its own sample's results beside it."""

import csv
import datetime
import io
import sqlite3
import zipfile
from contextlib import closing

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest
import xlsxwriter

import soilbatch
from support import REAL, command, needs_real_files, write

# By the plasticity chart: LL 60 with PI 35 is CH, and LL 40 with PI 20 is CL.
CELLS = {
    "Sample": ["A", "B", "A", None, "C", "Mean"],
    "Gravel": [0, 0, 0, None, 0, 0],
    "Fines": [90, 90, 90, None, 90, 90],
    "LL": ["60", "40", "60", None, "4o", "50"],
    "PL": [25.0, 20.0, 25.0, None, 20.0, 22.0],
    "Status": ["kept"] * 6,
}
SYMBOLS = ["CH", "CL", "CH", None, None, None]


def cells_of(path, **options):
    book = openpyxl.load_workbook(path, **options)
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


def test_a_polars_table_keeps_repeats_faults_and_rows_with_no_test():
    table = pl.DataFrame(CELLS)
    annotated = soilbatch.annotate(table)
    assert annotated[:, : table.width].equals(table)
    assert annotated.columns[table.width :] == [
        *("is1498_symbol", "uscs_symbol", "uscs_name", "aashto_symbol", "usda_texture", "soilbatch_status", "findings")
    ]
    assert annotated["uscs_symbol"].to_list() == SYMBOLS
    assert annotated["soilbatch_status"].to_list() == ["warning", "ok", "warning", None, "error", None]
    assert "'4o' cannot be read" in annotated["findings"][4]
    assert "statistic" in annotated["findings"][5]


def test_pandas_keeps_its_index_and_arrow_its_types():
    frame = pd.DataFrame(CELLS, index=[9, 9, 3, 1, 0, 7])
    annotated = soilbatch.annotate(frame, ["uscs_symbol"])
    pd.testing.assert_frame_equal(annotated.drop(columns="uscs_symbol"), frame)
    assert [symbol if isinstance(symbol, str) else None for symbol in annotated["uscs_symbol"]] == SYMBOLS
    table = pa.table(CELLS | {"PL": pa.array(CELLS["PL"], pa.float32())})
    annotated = soilbatch.annotate(table, "uscs_symbol")
    assert annotated.drop_columns("uscs_symbol").equals(table)
    assert annotated["uscs_symbol"].to_pylist() == SYMBOLS


def test_text_comes_back_byte_for_byte(tmp_path):
    lines = [
        "sep=;",
        "Campaña 1998",
        "",
        "Muestra;Grava;Finos;LL;LP;Obs",
        ";%;%;%;%;",
        '007; 0;90,5;60,0;25;"dos\r\nlíneas"',
        "008;0;90;40;20;=1+1",
        "009;0;90;40;20;x;of a stray separator",
        "010;0;90;40;20",
    ]
    (tmp_path / "lab.csv").write_bytes("".join(line + "\r\n" for line in lines).encode("cp1252"))
    soilbatch.annotate(tmp_path / "lab.csv", "uscs_symbol,sand_pct,status", output=tmp_path / "out.csv")
    added = [
        "",
        ";;;;;;;;;",
        "",
        ";;uscs_symbol;sand_pct;status",
        ";;;;",
        ";;CH;9,5;ok",
        ";;CL;10;ok",
        ";;;error",
        ";;;CL;10;ok",
    ]
    expected = "".join(line + end + "\r\n" for line, end in zip(lines, added, strict=True))
    assert (tmp_path / "out.csv").read_bytes() == expected.encode("cp1252")


def test_ditto_marks_and_readings_keep_their_rows(tmp_path):
    lab = write(tmp_path, "lab.csv", 'Sample,Sieve (mm),Passing (%)\nA,4.75,100\n",0.075,80\nB,4.75,100\n",0.075,20')
    soilbatch.annotate(lab, "fines_pct", output=tmp_path / "out.csv")
    ends = [line.rpartition(",")[2] for line in (tmp_path / "out.csv").read_text().splitlines()]
    assert ends == ["fines_pct", "80", "80", "20", "20"]


def test_samples_in_columns_get_a_table_of_their_own(tmp_path):
    lab = write(tmp_path, "lab.csv", "Sample,A,B\nGravel,0,0\nFines,90,90\nLL,60,40\nPL,25,20")
    soilbatch.annotate(lab, "uscs_symbol", output=tmp_path / "out.csv")
    rows = list(csv.reader(io.StringIO((tmp_path / "out.csv").read_text())))
    assert [row[3:] for row in rows[:4]] == [["sample_id", "uscs_symbol"], ["A", "CH"], ["B", "CL"], ["", ""]]


def test_a_workbook_keeps_its_sheets_types_formulas_and_charts(tmp_path):
    path, output = tmp_path / "lab.xlsx", tmp_path / "out.xlsx"
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Cover").write("B2", "Report")
        sheet = book.add_worksheet("R&D")
        sheet.set_column(0, 30, 11)
        sheet.write_row("B3", ["Sample", "Gravel", "Fines", "LL", "PL", "PI", "Date"])
        sheet.write_row("B4", ["007", 0, 90, 60, 25])
        sheet.write_row("B6", ["<b>", 0, 90, "40", 20])
        sheet.write_formula("G4", "=E4-F4", None, 35)
        sheet.write_datetime("H4", datetime.datetime(1998, 3, 4), book.add_format({"num_format": "dd/mm/yy"}))
        sheet.write_blank("J4", None, book.add_format({"bold": True}))
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "='R&D'!$E$4:$E$6"})
        sheet.insert_chart("B9", chart)
    soilbatch.annotate(path, ["sample_id", "uscs_symbol", "sand_pct"], output=output)
    for options in ({}, {"data_only": True}):
        before, after = cells_of(path, **options), cells_of(output, **options)
        assert after["Cover"] == before["Cover"]
        assert [row[:8] for row in after["R&D"]] == [row[:8] for row in before["R&D"]]
    assert [row[8:] for row in after["R&D"][2:]] == [
        *(["sample_id", "uscs_symbol", "sand_pct"], ["007", "CH", 10], [None] * 3, ["<b>", "CL", 10])
    ]
    with zipfile.ZipFile(output) as archive:
        assert "xl/charts/chart1.xml" in archive.namelist()


@pytest.mark.parametrize("name", ["lab.xls", "lab.ods", "lab.csv"])
def test_other_sheets_come_back_as_xlsx(save, tmp_path, name):
    lab = save("Sample,Gravel,Fines,LL,PL // 007,0,90,60,25.5", name)
    soilbatch.annotate(lab, "uscs_symbol", output=tmp_path / "out.xlsx")
    (rows,) = cells_of(tmp_path / "out.xlsx").values()
    assert rows == [["Sample", "Gravel", "Fines", "LL", "PL", "uscs_symbol"], ["007", 0, 90, 60, 25.5, "CH"]]


def test_parquet_and_a_database_table(tmp_path):
    table = pa.table(CELLS)
    pyarrow.parquet.write_table(table, tmp_path / "lab.parquet")
    with closing(sqlite3.connect(tmp_path / "lab.sqlite")) as database:
        pd.DataFrame(CELLS).to_sql("tests", database, index=False)
    for name in ("lab.parquet", "lab.sqlite"):
        soilbatch.annotate(tmp_path / name, "uscs_symbol", output=tmp_path / "out.parquet")
        assert pl.read_parquet(tmp_path / "out.parquet").to_dict(as_series=False) == CELLS | {"uscs_symbol": SYMBOLS}


def test_a_store_gives_its_decisions_and_refuses_a_file_that_has_changed(tmp_path):
    lab, store = write(tmp_path, "lab.csv", "Sample,Gravel,Fines,LL,PL,USCS\nA,0,90,60,25,CL"), tmp_path / "store"
    soilbatch.run(lab, store, dashboard=False)
    soilbatch.decide(write(tmp_path, "list.csv", "sample_id,decision\nA,recorded"), store)
    done = command(
        "annotate", lab, "-o", tmp_path / "out.csv", "--store", store, "--columns", "uscs_symbol,uscs_accepted"
    )
    assert (tmp_path / "out.csv").read_text().splitlines()[1] == "A,0,90,60,25,CL,CH,CL", done.stderr
    write(tmp_path, "lab.csv", "Sample,Gravel,Fines,LL,PL,USCS\nB,0,90,40,25,CL\nA,0,90,60,25,CL")
    with pytest.raises(soilbatch.InputError, match="Run it first"):
        soilbatch.annotate(lab, output=tmp_path / "out.csv", store=store)


def test_the_input_is_never_overwritten_and_an_unknown_column_is_named(tmp_path):
    lab = write(tmp_path, "lab.csv", "Sample,LL,PL\nA,60,25")
    with pytest.raises(soilbatch.SoilbatchError, match="is an input"):
        soilbatch.annotate(lab, output=lab)
    with pytest.raises(soilbatch.UsageError, match="Did you mean uscs_symbol"):
        soilbatch.annotate(lab, "uscs_symbl", output=tmp_path / "out.csv")


@needs_real_files
def test_a_real_workbook_comes_back_cell_for_cell(tmp_path):
    path = REAL / "tables" / "mtrd-standard-tests.xlsx"
    assert soilbatch.annotate(path, output=tmp_path / "out.xlsx") == 495
    before, after = (openpyxl.load_workbook(book, data_only=True) for book in (path, tmp_path / "out.xlsx"))
    assert after.sheetnames == before.sheetnames
    for sheet in before:
        filled = [cell for row in sheet for cell in row if cell.value is not None]
        copies = [after[sheet.title][cell.coordinate] for cell in filled]
        assert [(c.value, c.data_type, c.number_format) for c in copies] == [
            (c.value, c.data_type, c.number_format) for c in filled
        ]


def test_an_annotated_file_with_a_title_does_not_come_back_as_an_input(tmp_path):
    path = write(tmp_path / "in", "lab.csv", "Road survey\nSample,Fines,LL,PL\nA,90,60,25")
    assert command("annotate", path, "-o", path.with_name("annotated.csv")).returncode == 0
    assert "own results" in command("classify", path.parent).stderr
