"""The printable sheet of one sample."""

import html
import re

import pytest

import soilbatch
from support import write


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheet")
    write(folder / "in", "curves.csv", "sample_id,size_mm,passing_pct\nA,0.01,10\nA,0.1,30\nA,1,60\nA,10,100")
    write(folder / "in", "cup.csv", "sample_id,blows,water_content_pct\nA,12.5,44\nA,50,36")
    write(folder / "in", "cone.csv", "sample_id,penetration_mm,water_content_pct\nB,16,50\nB,25,60")
    write(folder / "in", "limits.csv", "sample_id,plastic_limit,water_content_pct\nA,20,\nB,25,\nC,,12")
    soilbatch.run(folder / "in", folder / "store", dashboard=False)
    return folder / "store"


def texts(store, sample_id, folder):
    explanation = soilbatch.explain(sample_id, store, output=folder / "sheet.html")
    page = (folder / "sheet.html").read_text(encoding="utf-8")
    return explanation, {html.unescape(text) for text in re.findall(r">([^<]+)<", page)}


def test_the_sheet_marks_its_readings_and_lists_the_decisions(store, tmp_path):
    explanation, shown = texts(store, "A", tmp_path)
    assert {"D10 = 0.01 mm", "D30 = 0.1 mm", "D60 = 1 mm", "Flow curve", "LL = 40.0 %"} <= shown
    assert {"Plasticity chart: LL 40, PI 20", "A-line", "D10 (mm)", *explanation.steps["uscs"]} <= shown


def test_cone_trials_are_read_at_20_mm(store, tmp_path):
    shown = texts(store, "B", tmp_path)[1]
    assert {"Penetration (mm)", "LL = 55.0 %"} <= shown
    assert "Grading curve" not in shown


def test_a_sample_with_no_tests_to_draw_still_has_a_sheet(store, tmp_path):
    assert "Sample C" in texts(store, "C", tmp_path)[1]
    assert "<svg" not in (tmp_path / "sheet.html").read_text(encoding="utf-8")
