"""Workbooks, typed tables and folders."""

import datetime
import sys
from decimal import Decimal

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import soilbatch
from soilbatch.pipelines.readers import frames
from soilbatch.pipelines.runs.discovery import discover
from soilbatch.schema.errors import InputError
from soilbatch.schema.options import ReadOptions
from support import Results


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        book.active["A1"] = "Cover"
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "lab.xlsx")
        return tmp_path / "lab.xlsx"

    return save


def test_every_sheet_with_tests_is_read_unless_one_is_named(workbook, tables_of):
    path = workbook(Limits=[["Sample", "LL"], ["A", 40]], Empty=[], Sieves=[["Sample", "#200"], ["A", 60]])
    assert [table.layout.sheet for table in tables_of(path)] == ["Limits", "Sieves"]
    assert tables_of(path, sheet="sieves") == [{"sample_id": ["A"], "passing_0.075mm": [60]}]
    with pytest.raises(InputError, match=r"no sheet Other\. Its sheets are Sheet, Limits, Empty, Sieves"):
        tables_of(path, sheet="Other")


def test_a_sheet_keeps_late_words_tiny_numbers_and_row_numbers(workbook, tables_of):
    rows = [[], [None, "Sample", "PL", "D10"], *([None, n, 20, 0.1] for n in range(1200)), [], [None, 7, "NP", 1.5e-10]]
    [table] = tables_of(workbook(Data=rows))
    assert [values[-1] for values in table.values()] == ["7", "NP", 1.5e-10]
    assert table.raw["_row"][-1] == len(rows)


def test_a_date_is_no_number_and_a_formula_without_a_value_is_noted(workbook, tables_of):
    [table] = tables_of(workbook(Data=[["Sample", "Depth", "LL", "PL"], ["A", datetime.date(2020, 1, 2), 40, "=4*5"]]))
    assert (table["depth_m"], table["plastic_limit"]) == (["fault"], [None])
    assert "formulas have no saved value" in table.notes


def test_parquet_columns_of_any_type(tmp_path, tables_of):
    columns = {
        "sample_id": [b"007", b"8"],
        "depth": pl.Series(["1.5", "NA"], dtype=pl.Categorical),
        "LL": pl.Series([40.1, float("nan")], dtype=pl.Float32),
        "PL": [Decimal("20.5"), Decimal("-999")],
        "PI": [[1], None],
        "Fines": pl.Series([60, 200], dtype=pl.UInt8),
        "peat": [True, None],
    }
    pl.DataFrame(columns).write_parquet(tmp_path / "s[1].parquet")
    assert list(tables_of(tmp_path / "s[1].parquet")[0].values()) == [
        *(["007", "8"], [1.5, None], [40.1, None], [20.5, None], ["fault", None], [60, "fault"], [1, None])
    ]


@pytest.mark.parametrize(
    "table",
    [
        pl.LazyFrame({"Sample": ["A"], "LL": [40], "PL": [20]}),
        pl.DataFrame({"Test": ["LL", "PL"], "A": [40, 20]}),
        pa.table([["A"], [40], [20], ["x"], ["y"]], names=["Sample", "LL", "PL", "note", "note"]),
        pd.DataFrame({"LL": [40], "PL": [20], "z": [1j]}, index=pd.Index(["A"], name="Sample")),
        pd.DataFrame({"Sample": ["A"], "LL": [40], "PL": [20]}).set_index("Sample", drop=False),
        pd.DataFrame({("Sample", ""): ["A"], ("Limits", "LL"): [40], ("Limits", "PL"): [20]}),
    ],
)
def test_tables_in_memory(table):
    [read] = frames.read_frame(frames.to_polars(table), ReadOptions()).tables
    names = [read.layout.column(field).name for field in ("sample_id", "liquid_limit", "plastic_limit")]
    assert next(read.chunks).select(names).cast(pl.String).rows() == [("A", "40", "20")]


def test_classify_takes_a_pandas_column_of_numbers_and_words():
    table = pd.DataFrame({"Sample": [7.0, 8.0], "LL": [40, "NP"], "PL": [20, None], "No. 4": 100, 200: [60, 20]})
    assert soilbatch.classify(table).select("sample_id", "uscs_symbol").rows() == [("7", "CL"), ("8", "SM")]


def test_junk_in_a_folder_is_skipped_and_a_bad_file_stops_nothing(save, tmp_path):
    save("Sample,LL,PL,Fines // A,40,20,60", "lab/2019/good.csv")
    save("Sample,LL,wL // B,40,41", "lab/doubtful.csv")
    save(b"PK\x03\x04 cut short", "lab/damaged.xlsx")
    junk = {"photo.jpg": b"\xff\xd8", "Thumbs.db": bytes(range(9)) * 9, "notes.txt": b"Call the lab", "empty.csv": b""}
    for name, content in (junk | {"~$lock.xlsx": b"x", ".DS_Store": b"x"}).items():
        save(content, f"lab/{name}")
    results = Results(tmp_path / "lab")
    assert results.ids == ["A"]
    assert len(results.summary.skipped) == len(junk)
    assert ["damaged.xlsx" in message for message in results.summary.problems] == [True, False]


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs special rights on Windows")
def test_linked_folders_are_walked_once_and_a_broken_link_is_named(save, tmp_path):
    inside, outside = save("x", "lab/a.csv"), save("x", "elsewhere/b.csv")
    for name, target in {"loop": inside.parent, "more": outside.parent, "gone.csv": tmp_path / "gone"}.items():
        (inside.parent / name).symlink_to(target)
    inputs, problems = discover([inside.parent, "~$no such file"])
    assert [found.path.name for found in inputs] == ["a.csv", "b.csv"]
    assert ["broken link" in problems[0], "no such file or folder" in problems[1]] == [True, True]
