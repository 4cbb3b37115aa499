"""The mapping file that `inspect` drafts changes nothing until it is edited, and each choice in it works."""

import re

import openpyxl
import pytest
from generated_forms import FORMS, SIEVED, SIEVING

from soilbatch.pipelines.outputs.inspecting.inspection import inspect
from soilbatch.pipelines.readers import read_file
from soilbatch.pipelines.runs.options import split_options
from soilbatch.schema.errors import InputError
from soilbatch.schema.options import ReadOptions


def choosing(text, number):
    """The draft with this choice of each question taken, or its last."""
    parts = []
    for part in text.split("\n\n"):
        start, *choices = re.split(r"(?m)^# Choice.*\n", part)
        chosen = choices[min(number, len(choices) - 1)] if choices else ""
        parts.append(start + re.sub("(?m)^# ", "", chosen))
    return "\n\n".join(parts)


@pytest.mark.parametrize("form", [name for name in FORMS if name != "a chart's A-line"])
def test_a_drafted_form_reads_what_the_rules_read(form, save, tables_of, tmp_path):
    path = save(FORMS[form][0])
    mapping = inspect(path, ReadOptions(), tmp_path / "m.toml").mapping
    tables = tables_of(path, mapping=mapping)
    assert [table for table in tables if table not in FORMS[form][1]] == []
    assert len(tables) == len(FORMS[form][1])


def test_one_draft_serves_the_copies_of_a_form_and_the_tables_beside_them(save, tables_of, tmp_path):
    for number in (1, 2):
        save(f"Sample No:,{number} // {SIEVING}", f"lab/form {number}.csv")
    register = save("Sample,LL // 1,40 // 2,50", "lab/limits.csv")
    report = inspect(tmp_path / "lab", ReadOptions(), tmp_path / "m.toml")
    assert (report.forms[0][1][0], report.alike) == ("A1 Sample No: | B1 1", 1)
    drafted = split_options({"mapping": report.mapping})[0]
    assert (len(drafted.forms), len(drafted.table_plans)) == (1, 1)
    later = save(f"Sample No:,3 // {SIEVING}", "another name.csv")
    assert read_file(later, drafted).sheets[0].plan.is_given
    assert tables_of(later, mapping=report.mapping) == [SIEVED | {"sample_id": ["3"] * 4}]
    assert tables_of(register, mapping=report.mapping)[0]["liquid_limit"] == [40, 50]


def test_forms_that_differ_under_one_name_are_told_apart_by_their_texts(save, tables_of, tmp_path):
    paths = save(f"Sample No:,1 // {SIEVING}", "lab/a.xlsx"), save(f"Report // Sample No:,2 // {SIEVING}", "lab/b.xlsx")
    mapping = inspect(tmp_path / "lab", ReadOptions(), tmp_path / "m.toml").mapping
    assert len(split_options({"mapping": mapping})[0].forms) == 2
    for sample, path in zip("12", paths, strict=True):
        assert tables_of(path, mapping=mapping) == [SIEVED | {"sample_id": [sample] * 4}]


def test_a_form_with_no_known_word_shows_its_cells_and_ranges(save, tmp_path):
    path = save("Nr.,R-1 //  // w,R // 4.75,20,,n,16,25 // 0.425,30,,G1,38.8,38 // 0.075,160", "lab.xlsx")
    report = inspect(path, ReadOptions(), tmp_path / "m.toml")
    assert "A4 4.75 | B4 20 | D4 n | E4 16 | F4 25" in report.forms[0][1]
    text = report.mapping.read_text(encoding="utf-8")
    assert "\"B4:B6\" after 'R'" in text
    assert "\"E5:F5\" after 'G1'" in text
    assert split_options({"mapping": report.mapping})[0].forms == ()


@pytest.mark.parametrize("choice", [0, 1, 2])
def test_all_the_questions_of_a_workbook_are_answered_in_one_round(choice, tables_of, tmp_path):
    sheets = {
        "Limits": [["Sample", "LL", "wL", "Moisture"], ["A", 40, 45, 0.25], ["B", 50, 56, 0.3]],
        "Fractions": [["Sample", "Sand", "Silt", "Clay", "PL"], ["A", 30, 40, 30, 20]],
        "Form": [["Sample No:", "C"], ["Sieve", "% retained"], ["No. 4", 10], ["No. 200", 40]],
    }
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "lab.xlsx")
    mapping = inspect(tmp_path / "lab.xlsx", ReadOptions(), tmp_path / "m.toml").mapping
    text = mapping.read_text(encoding="utf-8")
    assert text.count("# Open, in") == 4
    with pytest.raises(InputError):
        tables_of(tmp_path / "lab.xlsx", mapping=mapping)
    mapping.write_text(choosing(text, choice), encoding="utf-8")
    assert [table.layout.sheet for table in tables_of(tmp_path / "lab.xlsx", mapping=mapping)] == list(sheets)


def test_a_mapping_file_is_written_again_whole(save, tmp_path):
    text = """depth_unit = "ft" // [classes] // "S F" = "SC" // [[form]] // sheets = ["lab"]
        cells = { passing_0.075mm = "A1", depth_m = { cell = "B1", unit = "cm" } }"""
    options = split_options({"mapping": save(text, "m.toml")})[0]
    again = inspect(save("62,150"), options, tmp_path / "again.toml").mapping
    assert split_options({"mapping": again})[0] == options
