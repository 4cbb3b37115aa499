"""Getting about the dashboard in Chromium: by keyboard, by search, on the plan and on a phone."""

import pytest

import soilbatch
from soilbatch.pipelines.outputs.documents.pages import write_dashboard
from support import write

SAMPLES = """
project,sample_id,location_id,depth_m,gravel_pct,fines_pct,liquid_limit,plastic_limit,recorded_is1498,easting_m,northing_m
North,S10,BH1,1,0,90,30,15,CL,1000,2000
North,S11,BH1,2,0,90,45,20,CH,1000,2000
North,S1,BH2,1,0,90,70,25,CH,1100,2050
South,T1,BH1,3,0,90,65,25,,1200,2100
"""
DECISIONS = "sample_id,system,decision,note\nS11,is1498,recorded,Stiff and fissured"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("navigation")
    store = soilbatch.run(write(folder, "lab.csv", SAMPLES), folder / "store", dashboard=False).store
    soilbatch.decide(write(folder, "review.csv", DECISIONS), store, reviewer="Checker")
    return write_dashboard(store)


def focused(tab):
    return tab.page.evaluate("document.activeElement.innerText ?? document.activeElement.dataset.focus")


def press(tab, *keys):
    for key in keys:
        tab.page.keyboard.press(key)
        tab.settle()


def test_the_keyboard_goes_through_the_table(open_file, page):
    tab = open_file(page).settle()
    tab.page.locator("#samples th button").last.focus()
    seen = []
    for key in ("Tab", "Tab", "ArrowDown", "Tab", "Shift+Tab", "ArrowUp"):
        press(tab, key)
        seen.append(next(word for word in focused(tab).split() if word in ("S1", "S10", "S11", "T1")))
    assert seen == ["S10", "S11", "S1", "T1", "S1", "S11"]
    press(tab, "Enter")
    review = tab.page.locator("#details td").all_inner_texts()
    assert review == ["IS 1498", "CH", "CI", "CH", "differs: an LL limit", "recorded, by Checker: Stiff and fissured"]
    press(tab, "Escape")
    assert "S11" in focused(tab)


def test_a_heading_a_count_and_a_bar_keep_the_focus(open_file, page):
    tab = open_file(page).settle()
    tab.page.locator("#samples th button", has_text="Depth").focus()
    press(tab, "Enter", "Enter")
    assert tab.column("Sample")[0] == "T1"
    tab.page.focus("#count-differing")
    press(tab, "Enter")
    assert tab.column("Sample") == ["S11"]
    press(tab, "Enter")
    assert tab.count("samples") == 4
    tab.page.locator("#groups-is1498 .bars_marks > [tabindex='0']").focus()
    press(tab, "ArrowDown", "Enter")
    assert sorted(tab.column("Sample")) == ["S1", "S11", "T1"]
    press(tab, "Enter")
    assert tab.count("samples") == 4


def test_the_download_has_the_cause_and_the_final_class(open_file, page):
    (row,) = (row for row in open_file(page).settle().download() if row["sample_id"] == "S11")
    assert (row["is1498_symbol"], row["is1498_final"], row["is1498_cause"]) == ("CI", "CH", "an LL limit")


def test_a_search_puts_an_exact_id_first_and_counts_what_is_hidden(open_file, page):
    tab = open_file(page).settle()
    tab.page.fill("#search", "s1")
    assert tab.column("Sample") == ["S1", "S10", "S11"]
    tab.page.select_option("#project", "South")
    assert "The selection hides 3 more" in tab.settle().page.inner_text("#listed")


def test_a_typed_location_is_found_in_any_case_and_project(open_file, page):
    tab = open_file(page).settle()
    tab.page.fill("#add-log", "bh1")
    press(tab, "Enter")
    assert [chip.split(")")[0] for chip in tab.page.locator("#logs .chip").all_inner_texts()] == [
        "BH1 (North",
        "BH1 (South",
    ]


def test_a_stray_position_is_out_of_view_and_the_plan_zooms(open_dashboard, store_of):
    rows = [f"B{n},{1000 + 10 * n},{2000 + 10 * n},40,20" for n in range(20)]
    tab = open_dashboard(store_of("\n".join(["Sample,Easting,Northing,LL,PL", *rows, "Far,900000,900000,40,20"])))

    def width_m():
        west, east = tab.page.evaluate("dashboard.panels.find(one => one.name === 'plan').view.scale('x').domain()")
        return east - west

    before = width_m()
    assert before < 1000
    assert "far from the rest: 1" in tab.page.inner_text("#plan")
    tab.page.locator("#plan svg").hover()
    tab.page.mouse.wheel(0, -500)
    tab.page.wait_for_timeout(300)
    assert width_m() < before


def test_on_a_phone_the_search_comes_before_the_charts(open_file, page):
    tab = open_file(page, width=390).settle()
    assert tab.page.locator("#search").bounding_box()["y"] < tab.page.locator("#plasticity").bounding_box()["y"]
