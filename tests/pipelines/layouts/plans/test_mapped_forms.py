"""A `[[form]]` names the cells of each field. What is wrong with it, or with a sheet, is named."""

import json

import openpyxl
import pytest

from soilbatch.pipelines.readers import read_file
from soilbatch.pipelines.runs.options import split_options
from soilbatch.schema.errors import InputError, UsageError
from support import Results

FORM = """
[[form]]
sheets = "Test*"
cells = { sample_id = "C3", depth_m = { cell = "D3", unit = "ft" }, total_mass_g = "F3", washed = { value = "yes" } }
[[form.tables]]
size_mm = "B5:B12"
retained_g = "C5:C12"
[[form.tables]]
blows = "G5:J5"
water_content_pct = "G6:J6"
[[form.tables]]
test = { value = "PL" }
water_content_pct = ["G8", "I8"]
"""


def cells(sample, **changes):
    sieving = {"B5": 4.75, "C5": 20, "B6": 0.425, "C6": 100, "B7": 0.075, "C7": 160}
    return {"C3": sample, "D3": 10, "F3": "G0 = 400", "G5": 25, "G6": 40, "G8": 19, "I8": 21} | sieving | changes


@pytest.fixture
def workbook(tmp_path):
    def workbook(sheets, name="lab.xlsx"):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, values in sheets.items():
            sheet = book.create_sheet(title)
            for address, value in values.items():
                sheet[address] = value
        book.save(tmp_path / name)
        return tmp_path / name

    return workbook


def test_every_copy_is_one_sample_and_a_finding_names_its_cell(workbook, save):
    sheets = {
        "Cover": {"A1": "LL", "A2": 99},
        "Test 1": cells("A"),
        "test 2": cells(None),
        "Test 3": cells("C", I8="2l"),
    }
    results = Results(workbook(sheets | {"Test 4": {"B5": 4.75, "J12": "Signed"}}), mapping=save(FORM, "m.toml"))
    assert results.samples.select("sample_id", "depth_m", "fines_pct", "liquid_limit", "uscs_symbol").rows()[:2] == [
        ("A", 3.048, 30, 40, "SC"),
        ("lab.xlsx:test 2", 3.048, 30, 40, "SC"),
    ]
    assert results.ids[2:] == ["C"]
    finding = results.finding("C", "unreadable_value")
    assert (finding["source_sheet"], finding["source_row"], finding["source_column"]) == ("Test 3", 8, "I8")
    assert finding["message"].startswith("Cell I8: '2l'")


def test_delimited_text_has_addresses_too(save, tables_of):
    form = '[[form]] // sheets = "lab*" // [form.cells] // sample_id = ["B2", "C2"]'
    form += ' // passing_0.075mm = "D4" // liquid_limit = "A4"'
    path, mapping = save("Report // ,P7,3 //  // 40,,,62"), save(form, "m.toml")
    assert tables_of(path, mapping=mapping) == [{"sample_id": ["P7:3"], "passing_0.075mm": [62], "liquid_limit": [40]}]
    with pytest.raises(InputError, match="`sheets` is 'lab\\*', which 'other' does not match"):
        tables_of(save("a,b // 1,2", "other.csv"), mapping=mapping)


def test_a_form_may_reach_other_sheets_and_leave_some_to_the_usual_rules(workbook, save, tables_of):
    sheets = {"Front page": {"B2": "A"}, "Cup": {"B2": 25, "B3": 40}, "List": {"A1": "LL", "A2": 50}}
    form = """[[form]] // sheets = "Cup" // cells = { sample_id = "'Front page'!B2" } // [[form.tables]]
        blows = "B2:D2" // water_content_pct = "B3:D3" // [[form]] // sheets = ["List"]"""
    assert tables_of(workbook(sheets), mapping=save(form, "m.toml")) == [
        {"sample_id": ["A"], "blows": [25], "water_content_pct": [40]},
        {"liquid_limit": [50]},
    ]


def test_ranges_may_make_a_table_of_samples(save, tables_of):
    form = '[[form]] // [[form.tables]] // sample_id = "B1:C1" // liquid_limit = "B3:C3" // fines_pct = "E1:E2"'
    assert tables_of(save("x,A,B,,60 // ,,,,70 // y,40,50"), mapping=save(form, "m.toml")) == [
        {"sample_id": ["A", "B"], "liquid_limit": [40, 50], "fines_pct": [60, 70]}
    ]


def test_a_sheet_that_the_ranges_miss_is_named_and_the_others_go_on(workbook, save):
    options = split_options({"mapping": save(FORM, "m.toml")})[0]
    content = read_file(workbook({"Test 1": {"A1": "x", "C3": "A"}, "Test 2": cells("B")}), options)
    assert {table.layout.sheet for table in content.tables} == {"Test 2"}
    assert content.problems == [
        "sheet 'Test 1': blows = G5:J5 lies outside the sheet, which ends at C3. Correct the mapping file."
    ]
    assert json.loads(json.dumps(options.forms)) == list(options.forms)


def test_a_faulty_form_stops_only_its_own_sheets(workbook, save):
    faulty = '[[form]] // sheets = "Cup" // cells = { liquid_limit = "3C" }'
    options = split_options({"mapping": save(FORM + faulty, "m.toml")})[0]
    content = read_file(workbook({"Cup": {"C3": 40}, "Test 1": cells("A")}), options)
    assert {table.layout.sheet for table in content.tables} == {"Test 1"}
    [problem] = content.problems
    assert problem.startswith("sheet 'Cup': in the mapping file, form 2: liquid_limit is given '3C'")


def test_a_range_that_stops_short_is_said(save, read):
    form = '[[form]] // [[form.tables]] // size_mm = "A1:A2" // passing_pct = "B1:B2"'
    assert "go on past size_mm = A1:A2" in read("4.75,90 // 2,80 // 0.075,30", mapping=save(form, "m.toml")).notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[form.tables]] // size_mm = "B9:B20" // retained_g = "C9:C19"', "B9:B20 has 12; retained_g = C9:C19 has 11"),
        ('cells = { sample_id = "3C" }', "sample_id is given '3C', which is no address"),
        ('cells = { sample_id = "A0" }', "no address"),
        ('cells = { liquid_limt = "C3" }', "Did you mean liquid_limit"),
        ('cells = { depth_m = { cell = "C3", unit = "kg" } }', "takes m, cm"),
        ('cells = { liquid_limit = "C3:C4" }', "more than one cell"),
        ("cells = { depth_m = { value = 2020-01-01 } }", "must stand in quotes"),
        ('[[form.tables]] // size_mm = "B9:C20"', "down one column or along one row"),
        ('[[form.tables]] // test = { value = "PL" }', "names no cell"),
        ('[form.tables] // size_mm = "B9:B20"', "in double brackets"),
        ('sheet = "Test"', "may hold only `sheets`"),
        ("sheets = 3", "name or pattern"),
    ],
)
def test_a_faulty_form_is_named(text, message, save):
    with pytest.raises(UsageError, match=f"m.toml, form 1: .*{message}"):
        split_options({"mapping": save(f"[[form]] // {text}", "m.toml")})


def test_a_mapping_file_holds_class_codes_and_options(save):
    options = split_options({"mapping": save('fractions = "iso" // [classes] // "SF" = "SC"', "m.toml")})[0]
    assert (options.classes, options.fractions) == ({"SF": "SC"}, "iso")
    for text, message in {"SF = 3": "a class in quotes", 'SF = "SC" // sf = "SM"': "two meanings"}.items():
        with pytest.raises(UsageError, match=message):
            split_options({"mapping": save(f"[classes] // {text}", "m.toml")})
