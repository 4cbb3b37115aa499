"""What a workbook says beside its values."""

import zipfile

import odf.table
import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet

from soilbatch.pipelines.readers import read_file
from soilbatch.schema.errors import InputError, NotLabDataError
from soilbatch.schema.options import ReadOptions

LIMITS = [["Sample", "LL", "PL"], ["A", 40, 20]]
DOUBTFUL = [["Sample", "LL", "wL"], ["B", 40, 41]]


@pytest.fixture
def book(tmp_path):
    return xlsxwriter.Workbook(tmp_path / "lab.xlsx")


def add(book, rows, name=None):
    sheet = book.add_worksheet(name)
    for number, row in enumerate(rows):
        sheet.write_row(number, 0, row)
    return sheet


def saved(book):
    book.close()
    return book.filename


def test_a_formula_saved_as_zero_is_blank_unless_its_column_was_calculated(book, tables_of):
    sheet = add(book, [["Sample", "LL", "PI", "Gravel"], ["A", 40, "=B2-20"], ["B", 0, "=B3-20"]])
    sheet.write_formula("D2", "=5-5", value=0)
    sheet.write_formula("D3", "=9-5", value=4)
    [table] = tables_of(saved(book), columns={"PI": "plasticity_index"})
    assert (table["liquid_limit"], table["plasticity_index"], table["gravel_pct"]) == ([40, 0], [None, None], [0, 4])
    assert "formulas have no saved value" in table.notes


def test_a_hidden_sheet_is_read_only_by_name(book, tables_of):
    add(book, LIMITS, "Now")
    add(book, [LIMITS[0], ["A", 90, 20]], "Old").hide()
    [table] = tables_of(saved(book))
    assert table["liquid_limit"] == [40]
    assert "hidden, and are skipped: Old" in table.notes
    assert tables_of(book.filename, sheet="Old")[0]["liquid_limit"] == [90]


def test_merged_cells_hold_for_their_rows_but_a_header_is_not_repeated(book, tables_of):
    rows = [[], [], [], [None, None, None, 4.75, 0.075], [None, 1, None, 100, 60], [None, 2, None, 100, 70]]
    sheet = add(book, [*rows, [None, 3, 50, 90, 80], [None, None, 55], [], ["BH2", 1, 60, 100, 90]])
    ranges = {"A1:E2": "Tests", "A3:A4": "Borehole", "B3:B4": "Depth", "C3:C4": "LL", "D3:E3": "% passing (mm)"}
    for cells, value in (ranges | {"A5:A9": "BH1", "C5:C6": 40, "B8:B9": 4}).items():
        sheet.merge_range(cells, value)
    [table] = tables_of(saved(book))
    assert [column.name for column in table.layout.columns[:3]] == ["Borehole", "Depth", "LL"]
    assert table.raw["Borehole"].to_list() == ["BH1"] * 4 + ["BH2"]
    assert table["liquid_limit"] == [40, 40, 50, 55, 60]
    assert table["passing_0.075mm"] == [60, 70, 80, None, 90]


def test_a_macro_module_that_is_listed_as_a_sheet(book, tmp_path, tables_of):
    add(book, LIMITS)
    module = b'<sheets><sheet name="Module1" sheetId="9" state="veryHidden" r:id=""/>'
    with zipfile.ZipFile(saved(book)) as plain, zipfile.ZipFile(tmp_path / "lab.xlsm", "w") as macros:
        for name in plain.namelist():
            macros.writestr(name, plain.read(name).replace(b"<sheets>", module))
    assert tables_of(tmp_path / "lab.xlsm")[0]["liquid_limit"] == [40]


def test_a_sheet_with_a_question_does_not_stop_the_others(book):
    add(book, DOUBTFUL, "Doubtful")
    add(book, LIMITS, "Sound")
    content = read_file(saved(book), ReadOptions())
    assert [table.layout.sheet for table in content.tables] == ["Sound"]
    assert [problem.partition(":")[0] for problem in content.problems] == ["sheet 'Doubtful'"]


def test_the_questions_of_all_sheets_come_at_once(book, tables_of):
    add(book, DOUBTFUL, "First")
    add(book, DOUBTFUL, "Second")
    add(book, LIMITS, "Third").hide()
    with pytest.raises(InputError, match=r"(?s)sheet 'First'.*sheet 'Second'.*hidden.*Third"):
        tables_of(saved(book))


def test_an_empty_workbook_is_an_error(book, tables_of):
    add(book, [])
    with pytest.raises(InputError, match="its sheets are empty") as raised:
        tables_of(saved(book))
    assert not isinstance(raised.value, NotLabDataError)


def test_a_percent_cell_of_an_xls_or_ods_gives_what_it_shows(tables_of, tmp_path):
    book = xlwt.Workbook()
    sheet, percent = book.add_sheet("Lab"), xlwt.easyxf(num_format_str="0%")
    for row, cells in enumerate([["Sample", "LL", "Fines"], ["A", 40], ["B", 50, 12]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.write(1, 2, 0.6, percent)
    book.save(tmp_path / "lab.xls")
    document, table = OpenDocumentSpreadsheet(), odf.table.Table(name="Lab")
    for cells in (["Sample", "LL", "Fines"], ["A", 40, 0.6], ["B", 50, 12]):
        table.addElement(row := odf.table.TableRow())
        for cell in cells:
            kind = "string" if isinstance(cell, str) else "percentage" if cell < 1 else "float"
            row.addElement(
                odf.table.TableCell(valuetype=kind, **{"stringvalue" if kind == "string" else "value": cell})
            )
    document.spreadsheet.addElement(table)
    document.save(tmp_path / "lab.ods")
    assert [tables_of(tmp_path / name)[0]["fines_pct"] for name in ("lab.xls", "lab.ods")] == [[60, 12], [60, 12]]
