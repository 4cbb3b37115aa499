"""Only records are samples, doubt is a question, and a test that is not read is a warning on its sample."""

import openpyxl
import pytest

from soilbatch.pipelines.readers import read_file
from soilbatch.schema.errors import InputError, NotLabDataError
from soilbatch.schema.options import ReadOptions
from support import Results, classify_text

RECORDS = "No.,Place,Gravel,Sand,Fines,LL,PL // 1,North,4,26,70,44,21 // 2,South,12,55,33,29,17"
CURVE = "Size (mm),% passing\n19,100\n4.75,40\n2,28\n0.425,14\n0.075,6"


@pytest.mark.parametrize(
    "footer",
    [
        ",Mean,8,40.5,51.5,36.5,19",
        "Maximum,,12,55,70,44,21",
        "Specification limit,,,,,45,",
        ",Prepared by,,,Approved by,,Engineer",
        "Note: all tests were made on air-dried soil",
    ],
)
def test_a_footer_is_no_sample(footer, read):
    assert read(f"{RECORDS} // {footer}")["liquid_limit"] == [44, 29]


def test_the_unused_rows_of_a_register_are_no_samples(read):
    assert read("Sample,Line,LL,PL // R-1,1,40,20 // R-2,2 // R-,3 // R-,4")["sample_id"] == ["R-1", "R-2"]


def test_columns_that_are_worked_out_are_no_samples(tables_of, save):
    rows = "4.75,50,10,10,90 // 0.425,250,50,60,40 // 0.075,150,30,90,10 // Pan,50,10,100,0"
    [table] = tables_of(save(f"Sieve (mm),Mass retained (g),Part,Running,Rest // {rows}"))
    assert table == {"size_mm": [4.75, 0.425, 0.075, 0], "retained_g": [50, 250, 150, 50]}


def save_book(path, sheets):
    book = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split(" // "):
            sheet.append(line.split(","))
    book.save(path)
    return path


def test_the_other_sheets_of_a_form_add_to_its_sample_or_are_skipped(tmp_path):
    sheets = {
        "Report": "Sample No:,T-3 // Size (mm),% passing // 4.75,95 // 0.425,70 // 0.075,30",
        "Chart data": "Size (mm),% passing // 4.75,95 // 0.425,70 // 0.075,30",
        "Limits": "Liquid limit,40 // Plastic limit,20",
        "Earlier work": "Sample,LL,PL // E1,50,25 // E2,60,30",
    }
    results = Results(save_book(tmp_path / "lab.xlsx", sheets))
    assert (results.ids, results["T-3"]["uscs_symbol"]) == (["T-3", "E1", "E2"], "SC")


def test_limits_that_are_not_read_are_a_warning_and_do_not_make_the_soil_non_plastic():
    results = classify_text(
        f"{CURVE}\nLiquid limit,31,47", f"{CURVE}\nLiquid limit = 31 %\nPlastic limit = 18 %", blank_limits="np"
    )
    unread, read = (results[f"table-{number}.csv"] for number in (1, 2))
    assert (unread["status"], unread["aashto_group"]) == ("warning", None)
    assert "not_read" in results.codes("table-1.csv")
    assert (read["status"], read["aashto_group"]) == ("ok", "A-2-6")


def test_a_column_that_is_mostly_no_values_of_its_field_is_a_question_and_each_answer_works(read):
    text = "Sample,LL,Fines // A,north,70 // B,south,60 // C,east,50 // D,west,40"
    with pytest.raises(InputError, match="most of the cells under 'LL'") as refusal:
        read(text)
    answers = [read(text, columns=choice.columns) for choice in refusal.value.questions[0].choices]
    assert [answer.get("liquid_limit") for answer in answers] == [None, ["fault"] * 4]


def test_a_report_that_is_not_filled_in_gives_no_sample(read):
    with pytest.raises(NotLabDataError, match="not filled in"):
        read(
            "Sample No:, // Sieve (mm),Mass retained (g) // 4.75,0 // 0.425,0 // 0.075,0 // Plastic limit,N.P",
            "lab.xlsx",
        )


def test_every_number_of_a_table_is_used_or_kept(save):
    [sheet] = read_file(save(f"Lot 12 // {RECORDS}"), ReadOptions()).sheets
    assert [str(cell) for cell in sheet.grid.sheet.cells if not sheet.plan.covers(cell)] == ["A1"]
