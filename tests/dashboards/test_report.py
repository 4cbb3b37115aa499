"""The report, as Chromium prints it."""

from datetime import date
from importlib.metadata import version

import polars as pl
import pytest

import soilbatch
from soilbatch.dashboards.printing import report as layout
from soilbatch.pipelines.outputs.documents.report import report
from support import command


def test_each_sample_has_one_numbered_page(open_file, demo_store, tmp_path):
    title, where = "<u>Ring</u> road\x07", "location_id IN ('BH-001', 'BH-761')"
    written = report(tmp_path / "report.html", demo_store, where=where, title=title)
    tab = open_file(written.path)
    # A cover, the method, the table, the register, two pages of charts, the logs, and ten sheets.
    assert tab.printed_pages() == written.pages == 4 + 2 + 1 + 10
    assert set(tab.page.locator(".page > header b").all_inner_texts()) == {"<u>Ring</u> road�"}
    made = f"{date.today()}, soilbatch {version('soilbatch')}"
    assert tab.page.locator(".page > footer span").all_inner_texts() == [
        text for page in range(1, 18) for text in (made, "", f"Page {page} of 17")
    ]
    rows = tab.page.locator("#page-3 tr:has(td)").all()
    assert len(rows) == 10
    for row in rows:
        cells = row.locator("td").all_inner_texts()
        assert tab.page.inner_text(f"#page-{cells[-1]} h1") == f"Sample {cells[1].removesuffix(' *')}"
    assert rows[1].locator("td").all_inner_texts()[4:8] == ["29.0", "79", "26", "53"]
    assert {"BH-001", "BH-761"} <= {text[:6] for text in tab.page.locator("#page-7 svg text").all_text_contents()}


def test_markup_and_control_characters_stay_text(open_file, tmp_path):
    texts = dict.fromkeys(("project", "sample_id", "location_id", "description", "recorded_uscs"), "</td><u>x\x01")
    numbers = {"depth_m": 1, "liquid_limit": 45, "plastic_limit": 20, "easting_m": 1, "northing_m": 1}
    pl.DataFrame([texts | numbers]).write_parquet(tmp_path / "lab.parquet")
    store = soilbatch.run(tmp_path / "lab.parquet", tmp_path / "store", dashboard=False).store
    tab = open_file(report(tmp_path / "report.html", store).path)
    assert tab.page.locator("u").count() == 0
    assert all("</td><u>x�" in tab.page.text_content(f"#page-{page}") for page in (1, 3, 4))
    assert "</td><u>x�" in tab.page.locator(".page").last.text_content()


def test_a_very_long_record_still_fits_its_page(open_file, store_of, tmp_path):
    store = store_of(f"sample_id,description,liquid_limit,plastic_limit\nA,{'Firm grey CLAY. ' * 600},45,20")
    soilbatch.explain("A", store, output=tmp_path / "sheet.html")
    tab = open_file(tmp_path / "sheet.html")
    assert tab.printed_pages() == 1
    last, footer = (tab.page.locator(part).last.bounding_box() for part in ("article dd", "footer"))
    assert last["y"] + last["height"] <= footer["y"]


def test_very_many_samples_give_the_summary_alone(open_file, demo_store, tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "MOST_SHEETS", 100)
    written = report(tmp_path / "report.html", demo_store, where="location_id BETWEEN 'BH-830' AND 'BH-999'")
    tab = open_file(written.path)
    assert tab.page.locator("tr:has(td)").count() == written.samples > 150
    assert tab.printed_pages() == written.pages < 20
    assert tab.page.locator(".decisions").count() == 0
    assert tab.page.inner_text(".notice") in written.notice
    assert "--where" in written.notice


def test_the_command_shows_the_rule_options(store_of, tmp_path):
    store = store_of("sample_id,fines_pct,sand_pct\nA,30,70", blank_limits="np")
    done = command("report", "--store", store, cwd=tmp_path)
    assert "1 sample on 5 pages" in done.stderr
    assert (tmp_path / "report.html").read_text("utf-8").count("Rule options: --blank-limits np") == 5


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.docx", {}, "must end in one of .html"),
        ("a.html", {"where": "depth_m > 999"}, "No sample meets --where"),
        ("a.html", {"where": "deep < 3"}, "--where 'deep < 3' failed"),
    ],
)
def test_a_wrong_request_gets_a_message_and_no_file(demo_store, tmp_path, name, options, message):
    with pytest.raises(soilbatch.SoilbatchError, match=message):
        report(tmp_path / name, demo_store, **options)
    assert not list(tmp_path.iterdir())
