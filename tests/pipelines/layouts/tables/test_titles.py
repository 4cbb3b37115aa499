"""What a sheet says once, in a title, its name or a row across it, and sheets with a column for each trial."""

import openpyxl
import pytest

from support import Results, classify_text

HEADER = ["Depth (m)", "Sample No", "Gravel", "Sand", "Fines", "LL", "PL"]
GRADED, LIMITED = [1.5, "SPT-1", 5, 65, 30], [1.5, "SPT-1", None, None, None, 45, 20]
TINS = ["Sample", "Tare (g)", "Wet soil + tare (g)", "Dry soil + tare (g)"]


def workbook(folder, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "lab.xlsx")
    return Results(folder / "lab.xlsx")


@pytest.mark.parametrize(
    "sheets",
    [
        {"A": [["Borehole No: BH-1"], HEADER, GRADED], "B": [["Borehole No.", "BH-2"], HEADER, LIMITED]},
        {"BH-1": [HEADER, GRADED], "BH-2": [HEADER, LIMITED]},
        {"All": [HEADER, ["Borehole No. BH-1"], GRADED, ["BH-2 (Ch 0+200)"], LIMITED]},
    ],
)
def test_two_boreholes_never_make_one_soil(sheets, tmp_path):
    samples = workbook(tmp_path, sheets).samples
    assert samples.select("location_id", "fines_pct", "liquid_limit").rows() == [("BH-1", 30, None), ("BH-2", None, 45)]


def test_sheets_of_one_sample_join_on_their_titles(tmp_path):
    sheets = {
        "Sieving": [["Sample No: S7", "Depth: 5 ft"], ["Sieve", "% passing"], ["No. 4", 100], ["No. 200", 80]],
        "Cup": [["Sample No", "S7"], ["Blows", "Water content"], [25, 40]],
        "Plastic limit": [["Sample S7"], ["Water content"], [20], [22]],
    }
    samples = workbook(tmp_path, sheets).samples
    assert samples.select("sample_id", "depth_m", "plastic_limit", "uscs_symbol").rows() == [("S7", 1.524, 21, "CL")]


def test_a_sheets_name_says_which_water_content_its_tins_hold(tmp_path):
    sheets = {"Plastic limit": [TINS, ["A", 10, 22, 20]], "Moisture": [TINS, ["A", 10, 23, 20]]}
    assert workbook(tmp_path, sheets).samples.select("plastic_limit", "water_content_pct").rows() == [(20, 30)]


@pytest.mark.parametrize(
    "text",
    [
        "Depth: 20 m // Sample,LL // A,40 // B,41",
        "Borehole BH1-BH5 // Sample,LL // A,40",
        "Boreholes 1 to 5 // Sample,LL // A,40",
        "Borehole: BH1 and BH2 // Sample,LL // A,40",
        "Sample,LL // BH-1, // BH-2,41",
    ],
)
def test_a_title_that_does_not_name_these_rows_is_not_used(text, read):
    assert not read(text).keys() & {"location_id", "depth_m"}


def test_trials_in_columns_are_one_sample():
    results = classify_text(
        """
        Sample No:,S7
        ,Liquid limit,,Plastic limit,,
        Tin no,A1,A2,B1,B2,Average
        No. of blows,10,40,,
        Mass of container (g),10,10,10,10
        Container + wet soil (g),153.9794,147.9588,22,22.2
        Container + dry soil (g),110,110,20,20,65
        """
    )
    assert results.samples.select("sample_id", "liquid_limit", "plastic_limit", "status").rows() == [
        ("S7", 40, 21, "ok")
    ]


@pytest.mark.parametrize("title", ["Non-plastic soils", "Hygroscopic moisture"])
def test_a_title_that_only_sounds_like_a_test_names_none(title, read):
    assert "test" not in read(f"{title} // {','.join(TINS)} // A,10,22,20")
