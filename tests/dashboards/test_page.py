"""The page in Chromium. Every test also fails on a console error or a request."""

import re

import pytest

import soilbatch
from soilbatch.dashboards import survey
from soilbatch.pipelines.outputs.documents.pages import write_dashboard
from support import REAL, needs_real_files

CHARTED = "liquid_limit > 0 AND plasticity_index > 0"
DIFFERS = "sample_id IN (SELECT sample_id FROM audit WHERE verdict = 'differs')"
CLASSIFIED = "is1498_symbol IS NOT null"


@pytest.fixture(scope="module")
def demo(demo_store):
    with soilbatch.connect(demo_store) as database:
        yield database


def count(database, where="true"):
    return database.sql(f"SELECT count(*) FROM samples WHERE {where}").fetchall()[0][0]


def counts(database, column, where="true"):
    query = f"SELECT {column}, count(*) FROM samples WHERE {where} AND {column} IS NOT null GROUP BY 1"
    return dict(database.sql(query).fetchall())


def findings(database, where="true"):
    query = (
        f"SELECT code, count(DISTINCT sample_id) FROM findings SEMI JOIN (FROM samples WHERE {where}) USING (sample_id)"
    )
    return dict(database.sql(f"{query} GROUP BY 1").fetchall())


def numbers(text):
    return [float(number) for number in re.findall(r"[\d.]+", text)]


def overflowing(tab):
    return tab.page.evaluate(
        "[...document.querySelectorAll('html, figure:not(#matrix) .plot')]"
        ".filter(box => box.scrollWidth > box.clientWidth + 1).length"
    )


def test_the_demo_draws_what_sql_counts(open_dashboard, demo_store, demo):
    tab = open_dashboard(demo_store, width=390)
    assert len(tab.panels()) == 18
    assert not overflowing(tab)
    assert tab.count("samples") == count(demo)
    assert tab.count("classified") == count(demo, CLASSIFIED)
    assert tab.count("incomplete") == count(demo, f"NOT {CLASSIFIED}") == sum(tab.bars("incomplete", "gap").values())
    assert tab.count("doubtful") == count(demo, "status != 'ok'")
    assert tab.count("differing") == count(demo, DIFFERS)
    assert tab.bars("groups-is1498", "is1498") == counts(demo, "is1498_group", CLASSIFIED)
    assert tab.bars("groups-uscs", "uscs") == counts(demo, "uscs_symbol")
    assert tab.bars("groups-aashto", "aashto") == counts(demo, "aashto_group")
    assert tab.bars("findings", "code") == findings(demo)
    assert len(tab.marks("plasticity", "samples")) == count(demo, CHARTED)
    assert f"{count(demo, 'is_non_plastic'):,} non-plastic" in tab.page.inner_text("#plasticity .tally")
    assert len(tab.marks("texture", "samples")) == count(demo, "usda_sand_pct + usda_clay_pct IS NOT null")
    assert len(tab.marks("activity", "samples")) == count(demo, "activity IS NOT null")
    assert sum(cell["samples"] for cell in tab.marks("matrix", "cells")) == count(demo, "is1498_verdict IS NOT null")
    assert sum(bar["samples"] for bar in tab.marks("depth", "bars")) == count(demo, CLASSIFIED)


def test_a_brush_a_click_and_the_switch_work_together(open_dashboard, demo_store, demo):
    shallow = "depth_m < 1"
    tab = open_dashboard(demo_store, where=shallow)
    assert tab.count("samples") == count(demo, shallow)

    ends = numbers(tab.brush((30.5, 10.5), (70.5, 40.5)))
    assert ends == pytest.approx([30.5, 70.5, 10.5, 40.5], abs=0.4)
    brushed = "{} AND liquid_limit BETWEEN {} AND {} AND plasticity_index BETWEEN {} AND {}".format(shallow, *ends)
    assert tab.bars("groups-uscs", "uscs") == counts(demo, "uscs_symbol", brushed)
    assert tab.bars("findings", "code") == findings(demo, brushed)

    tab.click("groups-is1498", "bars", is1498="CI")
    both = f"{brushed} AND {CLASSIFIED} AND is1498_group = 'CI'"
    assert tab.count("samples") == count(demo, both) > 20
    assert tab.bars("groups-is1498", "is1498") == counts(demo, "is1498_group", f"{brushed} AND {CLASSIFIED}")
    assert len(tab.marks("plasticity", "samples")) == count(demo, f"{shallow} AND {CLASSIFIED} AND is1498_group = 'CI'")
    assert tab.page.inner_text("#listed") == f"1 to 20 of {count(demo, both)}"
    listed = tab.column("Sample")
    assert count(demo, f"{both} AND sample_id IN {listed}") == 20

    colours = "marks => new Set(marks.map(mark => mark.getAttribute('fill'))).size"
    assert tab.page.eval_on_selector_all("#plasticity .samples_marks > path", colours) == 1
    tab.page.click("#switch >> text=AASHTO")
    tab.settle()
    groups = counts(demo, "aashto_group", f"{shallow} AND {CLASSIFIED} AND is1498_group = 'CI'")
    assert tab.page.eval_on_selector_all("#plasticity .samples_marks > path", colours) == len(groups) > 1
    assert tab.page.inner_text("#split h3") == "AASHTO groups by district"
    assert tab.count("samples") == count(demo, both)

    tab.page.click("#count-samples")
    assert tab.settle().count("samples") == count(demo, shallow)
    tab.click("findings", "bars", code="black_cotton")
    assert tab.count("samples") == findings(demo, shallow)["black_cotton"]
    tab.brush((2, 40), (10, 50))
    assert (tab.count("samples"), tab.bars("groups-uscs", "uscs"), tab.page.inner_text("#listed")) == (0, {}, "None")


def test_counts_stay_exact_when_only_some_samples_are_drawn(open_dashboard, demo_store, demo, monkeypatch):
    monkeypatch.setattr(survey, "MOST_LISTED", 1000)
    monkeypatch.setattr(survey, "LISTED_OF_MANY", 600)
    monkeypatch.setattr(survey, "DRAWN_OF_MANY", 200)
    tab = open_dashboard(demo_store)
    assert "picked at random" in tab.page.inner_text("#plasticity .note")
    assert f"Of these {count(demo):,} samples" in tab.page.inner_text("#partial")
    held = tab.download()
    assert len(held) == 600
    assert sum(row["status"] != "ok" for row in held) == count(demo, "status != 'ok'")
    assert sum("differs" in row.values() for row in held) == count(demo, DIFFERS)
    assert 0 < len(tab.marks("plasticity", "samples")) <= 200
    assert sum(cell["samples"] for cell in tab.marks("plasticity", "cells")) == count(demo, CHARTED)

    assert tab.brush((30.3, 9.8), (59.6, 30.4)) == "LL 30 to under 60, PI 10 to under 30"
    tab.click("split", "bars", split="Delta")
    chosen = "liquid_limit >= 30 AND liquid_limit < 60 AND plasticity_index >= 10 AND plasticity_index < 30"
    chosen += " AND district = 'Delta'"
    assert tab.bars("groups-aashto", "aashto") == counts(demo, "aashto_group", chosen)
    assert tab.bars("findings", "code") == findings(demo, chosen)
    assert tab.count("differing") == count(demo, f"{chosen} AND {DIFFERS}")


def test_markup_in_ids_columns_and_file_names_stays_text(open_dashboard, open_file, store_of, tmp_path):
    name, column = "</script><img src=x onerror=alert(1)>", "<b>zone.a</b> {by} $x"
    store = store_of(
        f"""
        sample_id,location_id,{column},gravel_pct,sand_pct,fines_pct,liquid_limit,plastic_limit,recorded_uscs
        {name},<!--<script>,<u>north</u>,0,20,80,45,20,<u>CL
        S2,__proto__,constructor,0,10,90,70,30,CH
        """,
        name="a&amp;b 'c'.csv",
    )
    tab = open_dashboard(store, by=column, where="sample_id != '<u>'")
    assert tab.page.inner_text("#split h3") == f"IS 1498 groups by {column}"
    assert set(tab.bars("split", "split")) == {"<u>north</u>", "constructor"}
    assert name in tab.page.locator("#samples td").all_inner_texts()
    place = [mark["sample_id"] for mark in tab.marks("plasticity", "samples")].index(name)
    tab.page.locator("#plasticity .samples_marks > path").nth(place).hover()
    assert name in tab.page.inner_text("#vg-tooltip-element")
    tab.click("split", "bars", split="<u>north</u>")
    assert tab.count("samples") == 1

    alone = open_file(write_dashboard(store, tmp_path / "split.html", by=column, chart="split"))
    alone.page.wait_for_selector("svg >> text=<u>north</u>")
    soilbatch.explain(name, store, output=tmp_path / "sheet.html")
    sheet = open_file(tmp_path / "sheet.html")
    assert name in sheet.page.inner_text("h1")
    assert "a&amp;b 'c'.csv" in sheet.page.inner_text("article")
    tab.page.click("#samples tbody tr")
    assert tab.page.inner_text("#details h3") == name
    assert [each.page.locator("img, u").count() for each in (tab, alone, sheet)] == [0, 0, 0]


def test_limits_alone_then_one_sample_then_none(open_dashboard, store_of):
    store = store_of("sample_id,liquid_limit,plastic_limit\nA,45,20\nB,700,100\nC,60,35\nD,NP,NP")
    tab = open_dashboard(store)
    assert tab.panels() - {"findings"} == {"incomplete", "plasticity"}
    assert {mark["sample_id"]: mark["ll"] for mark in tab.marks("plasticity", "samples")} == {
        "A": 45,
        "B": 100,
        "C": 60,
    }
    assert {mark["sample_id"]: mark["is1498_shade"] for mark in tab.marks("plasticity", "samples")} == {
        "A": "CI",
        "B": "CH",
        "C": "MH",
    }
    assert tab.bars("incomplete", "gap") == {"Limits only: needs a grading": 4}
    assert tab.page.locator("#plasticity .tally span").all_inner_texts() == [
        "2 on the chart",
        "1 non-plastic",
        "1 beyond the axes, at the edge",
    ]

    tab = open_dashboard(store, where="sample_id = 'A'")
    assert (tab.count("samples"), len(tab.marks("plasticity", "samples"))) == (1, 1)

    soilbatch.remove("lab.csv", store)
    tab = open_dashboard(store)
    assert (tab.count("samples"), tab.panels()) == (0, set())
    assert tab.page.is_visible("text=There are no samples to draw.")


@needs_real_files
def test_every_ssurgo_horizon_is_drawn(open_dashboard, tmp_path):
    soilbatch.run(REAL / "ssurgo", tmp_path / "store", dashboard=False)
    tab = open_dashboard(tmp_path / "store")
    with soilbatch.connect(tmp_path / "store") as database:
        assert len(tab.marks("plasticity", "samples")) == count(database, CHARTED)
        assert tab.bars("groups-uscs", "uscs") == counts(database, "uscs_symbol")
    assert tab.page.inner_text("#matrix h3") == "Recorded against computed, USCS"
