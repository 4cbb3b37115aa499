"""Keys that are carried down or made of several columns, and records that only look alike."""

import openpyxl
import polars as pl
import pytest

from soilbatch.pipelines.layouts.fields.grouped_keys import carry_down
from soilbatch.pipelines.readers import read_file
from soilbatch.schema.options import ReadOptions
from support import Results, classify_text

SITES = """Sample,Site,Borehole,Depth,LL
1,North,BH1,1,30
2,,,3,31
3,,,2,32
4,,BH2,1,33
5,,,2,34
6,Canal,,3,35
7,,,4,36
8,School,BH4,1,37
9,,",2,38
10,,,3,39
11,,,1,40
12,,,2,41
13,Yard,BH5,1,42
14,Gate,",2,43
"""
CURVES = """Borehole,Sample,Size (mm),% passing
BH1,S1,4.75,100
BH1,,0.075,60
BH2,,4.75,90
BH2,,0.075,20
"""


@pytest.mark.parametrize("rows_in_a_part", [1, 4, 100])
@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        (SITES, "Borehole", [*["BH1"] * 3, *["BH2"] * 2, None, None, *["BH4"] * 3, None, None, "BH5", "BH5"]),
        (CURVES, "Sample", ["S1", "S1", None, None]),
    ],
    ids=["a new site, or depths that start again", "a new borehole"],
)
def test_a_key_is_not_carried_beyond_its_group(text, name, expected, rows_in_a_part, save):
    [table] = read_file(save(text), ReadOptions()).tables
    keys, carry = [], {}
    for part in pl.concat(table.chunks).iter_slices(rows_in_a_part):
        carried = carry_down(part, table.layout, carry)
        keys, carry = keys + carried.rows[name].to_list(), carried.carry
    assert keys == expected


def test_several_columns_make_one_id():
    text = "survey,profile,layer,LL,PL\n7,1,A,40,20\n7,2,A,50,20\n7,,A,60,20\n7,A,,70,20"
    results = classify_text(text, columns=dict.fromkeys(("survey", "profile", "layer"), "sample_id"))
    assert results.ids == ["7:1:A", "7:2:A", "7::A", "7:A"]


def test_records_with_no_usable_value_are_compared_as_they_were_written():
    results = classify_text(
        """Sample,LL,PL,No. 200
        limits,4000,2000,
        limits,5000,2000,
        words,forty,,
        words,fifty,,
        sieves,,,600
        sieves,,,700
        same,4000,2000,600
        same,4000,2000,600""",
        columns={"LL": "liquid_limit", "PL": "plastic_limit", "No. 200": "passing_0.075mm"},
    )
    assert results.ids == [*(f"{name}#{n}" for name in ("limits", "words", "sieves") for n in (1, 2)), "same"]
    assert "repeated_record" in results.codes("same")


def test_two_forms_with_one_id_each_keep_their_own_tests(tmp_path):
    book = openpyxl.Workbook()
    for fines, limit in ((80, 60), (30, 40)):
        sheet = book.create_sheet()
        curve = [["Size (mm)", "% passing"], [4.75, 100], [0.425, fines + 10], [0.075, fines]]
        for row in (["Sample:", "S1"], [], *curve, [], ["Liquid limit:", limit], ["Plastic limit:", 20]):
            sheet.append(row)
    book.save(tmp_path / "forms.xlsx")
    results = Results(tmp_path / "forms.xlsx")
    assert results.samples.select("sample_id", "uscs_symbol").rows() == [("S1#1", "CH"), ("S1#2", "SC")]
