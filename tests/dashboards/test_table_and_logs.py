"""The dashboard's table, its download and the logs, in Chromium."""

import pytest

import soilbatch
from soilbatch.dashboards import survey
from soilbatch.pipelines.outputs.documents.pages import write_dashboard
from support import REAL, needs_real_files, write

SITES = """
project,sample_id,location_id,depth_m,description,water_content_pct,liquid_limit,plastic_limit,fines_pct,sand_pct,easting_m,northing_m
North,N1,BH2,1,"Firm, ""mottled"" CLAY",13.6226,45,20,80,20,1000,2000
North,N2,BH2,4.5,Soft CLAY,9.05,60,25,,,1000,2000
North,N3,BH2,12,,408,,,,,1000,2000
North,N4,BH10,2,,,31,10,,,1100,2050
South,=1+1,BH2,3,@SUM(A1),22,,,,,500000,700000
South,-5,TP1,0.5,,,,,40,60,500100,700000
"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sites")
    soilbatch.run(write(folder, "sites.csv", SITES), folder / "store", dashboard=False, boundary_tolerance=1)
    return write_dashboard(folder / "store")


def logged(tab):
    return {(dot["borehole"], dot["depth_m"], dot["water_content_pct"]) for dot in tab.marks("logs", "water")}


def test_the_table_sorts_searches_filters_and_downloads(open_file, page):
    tab = open_file(page).settle()
    assert tab.page.inner_text("#rules") == "Rule options: --boundary-tolerance 1"
    assert tab.bars("incomplete", "gap") == {
        "Limits only: needs a grading": 2,
        "Water content only: needs limits and a grading": 2,
        "Grading only: needs limits": 1,
    }
    assert tab.column("Sample") == ["N1", "N2", "N3", "N4", "=1+1", "-5"]
    assert tab.column("USCS")[:3] == ["CL", "(CH)", ""]
    assert "above the U-line" in tab.column("Warnings and errors")[3]
    tab.page.click("#samples th >> text=Water")
    assert tab.column("Water (%)") == ["9.1", "13.6", "22.0", "408.0", "", ""]
    tab.page.click("#samples th >> text=Water")
    assert tab.column("Water (%)") == ["408.0", "22.0", "13.6", "9.1", "", ""]

    tab.page.fill("#search", "bh2")
    assert [(row["sample_id"], row["description"], row["water_content_pct"]) for row in tab.download()] == [
        ("N3", "", "408.0"),
        ("'=1+1", "'@SUM(A1)", "22.0"),
        ("N1", 'Firm, "mottled" CLAY', "13.6"),
        ("N2", "Soft CLAY", "9.1"),
    ]
    tab.page.fill("#search", "")
    assert {dot["location_id"] for dot in tab.marks("plan", "samples")} == {"BH2", "BH10"}
    tab.page.select_option("#project", "South")
    assert (tab.settle().count("samples"), tab.column("Sample")) == (2, ["=1+1", "-5"])
    assert {dot["location_id"] for dot in tab.marks("plan", "samples")} == {"BH2", "TP1"}
    tab.click("incomplete", "bars", gap="Grading only: needs limits")
    assert [row["sample_id"] for row in tab.download()] == ["-5"]
    tab.page.click("#count-samples")
    assert (tab.settle().count("samples"), tab.page.input_value("#project")) == (6, "")


def test_a_row_opens_its_values_and_its_log(open_file, page):
    tab = open_file(page).settle()
    north = {("BH2 (North)", 1, 13.6), ("BH2 (North)", 4.5, 9.1), ("BH2 (North)", 12, 408)}
    assert logged(tab) == {*north, ("BH2 (South)", 3, 22)}
    tab.page.click("#samples td >> text=N1")
    values = dict(zip(*(tab.page.locator(f"#details {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True))
    assert {"USCS name": "Lean clay with sand", "Plastic limit (%)": "20", "Source row": "2"}.items() <= values.items()
    tab.page.click("text=Show its log")
    assert logged(tab.settle()) == north
    tab.page.fill("#add-log", "BH10")
    tab.page.press("#add-log", "Enter")
    bars = {(bar["borehole"], bar["start"], bar["shown"]) for bar in tab.settle().marks("logs", "limits")}
    assert bars == {("BH2 (North)", 20, 45), ("BH2 (North)", 25, 60), ("BH10", 10, 31)}
    assert {"CI", "(CH)", "(CL)", "408"} <= set(tab.page.locator("#logs svg text").all_text_contents())
    tab.page.click("#logs .chip >> text=BH2 (North)")
    assert logged(tab.settle()) == set()


@needs_real_files
def test_the_table_holds_every_real_sample_though_the_charts_draw_only_some(open_dashboard, tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "MOST_DRAWN", 50)
    summary = soilbatch.run([REAL / "ags3/a1077.ags", REAL / "ags4/dlr-woolwich.ags"], tmp_path / "s", dashboard=False)
    tab = open_dashboard(tmp_path / "s")
    assert tab.count("classified") == sum(summary.classes["is1498"].values())
    assert 0 < len(tab.marks("plasticity", "samples")) <= 50
    assert len(tab.download()) == summary.samples
    doubtful = tab.count("doubtful")
    tab.page.click("#count-doubtful")
    assert len([row for row in tab.settle().download() if row["warnings_and_errors"]]) == doubtful > 0
