"""What `explain` gives: the sheet of one sample, and the samples of a location."""

import html
import re

import pytest

import soilbatch
from support import command, write


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheet")
    write(folder / "in", "curves.csv", "sample_id,size_mm,passing_pct\nA,0.01,10\nA,0.1,30\nA,1,60\nA,10,100")
    write(folder / "in", "cup.csv", "sample_id,blows,water_content_pct\nA,12.5,44\nA,50,36")
    write(folder / "in", "cone.csv", "sample_id,penetration_mm,water_content_pct\nB,16,50\nB,25,60")
    write(folder / "in", "limits.csv", "sample_id,plastic_limit,water_content_pct\nA,20,\nB,25,\nC,,12")
    write(
        folder / "in",
        "holes.csv",
        """
        sample_id,location_id,depth_m,description,water_content_pct,liquid_limit,plastic_limit
        BH-001/2,BH-001,10,Firm <b>grey</b> CLAY,13.6226,45,20
        BH-001/1,BH-001,2,,21,,
        BH-012/1,BH-012,2,,21,,
        """,
    )
    soilbatch.run(folder / "in", folder / "store", dashboard=False, boundary_tolerance=1)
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


def test_the_sheet_has_a_laboratorys_precision_the_description_and_the_rule_options(store, tmp_path):
    explanation, shown = texts(store, "BH-001/2", tmp_path)
    assert {"13.6", "Firm <b>grey</b> CLAY", "Rule options: --boundary-tolerance 1", "Page 1 of 1"} <= shown
    in_notebook = explanation._repr_html_()
    assert "Firm &lt;b&gt;grey&lt;/b&gt; CLAY" in in_notebook
    assert "--boundary-tolerance 1" in in_notebook
    assert "<script" not in in_notebook


def test_a_location_gives_its_samples_from_the_top_down(store, tmp_path):
    location, shown = texts(store, "BH-001", tmp_path)
    assert [each.sample["sample_id"] for each in location.samples] == ["BH-001/1", "BH-001/2"]
    assert {"Location BH-001", "Borehole logs", "Sample BH-001/1", "Sample BH-001/2"} <= shown
    assert "Sample BH-012/1" not in shown
    assert location._repr_html_().count("<details>") == 2
    text = command("explain", "BH-001", "--store", store).stdout
    assert "water 13.6, LL 45, PL 20, PI 25" in text
    assert "No class; to settle it: the limits and a grading" in text
    assert "Rule options: --boundary-tolerance 1" in text


@pytest.mark.parametrize(("asked", "meant"), [("BH-1/2", "BH-001/2"), ("bh12/1", "BH-012/1"), ("BH 1", "BH-001")])
def test_an_id_with_other_zeros_or_signs_is_suggested(store, asked, meant):
    with pytest.raises(soilbatch.SoilbatchError, match=re.escape(f"Did you mean {meant!r}?")):
        soilbatch.explain(asked, store)
