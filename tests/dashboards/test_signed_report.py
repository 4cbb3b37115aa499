"""The report with its details, its register and a specification."""

import base64
import re
import shutil

import pytest

import soilbatch
from support import write

ROAD = """
Chainage,Side,Depth (m),No. 4,No. 10,No. 40,No. 200,LL,PL,IS classification,Proctor MDD (g/cc)
1+000,LHS,1.524,100,99,95,90,62,36,CH,1.61
0+500,RHS,1.524,100,99,95,90,30,15,CL,1.85
1+500,LHS,1.524,100,99,95,90,45,20,CL,1.72
"""
DETAILS = """
firm = "<u>Firm</u>"
client = "<u>Client</u>"
logo = "logo.png"
checked_by = "<u>Checker</u>"
systems = ["IS 1498"]
columns = ["mdd"]
depth_unit = "ft"
"""
ONE_PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg=="


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("road")
    store = soilbatch.run(write(folder, "road.csv", ROAD), folder / "store", dashboard=False).store
    decisions = write(folder, "review.csv", "sample_id,decision,note\nroad.csv:2,recorded,<u>Fissured</u>")
    soilbatch.decide(decisions, store, reviewer="Checker")
    return store


def table_on(tab, heading):
    page = tab.page.locator(".page", has=tab.page.locator("h1", has_text=heading))
    header, *rows = (
        [" ".join(cell.split()) for cell in row.locator("th, td").all_inner_texts()] for row in page.locator("tr").all()
    )
    return {name: [row[place] for row in rows] for place, name in enumerate(header)}


def test_the_report_shows_the_details_the_decisions_and_the_specification(open_file, store, tmp_path):
    (tmp_path / "logo.png").write_bytes(base64.b64decode(ONE_PIXEL))
    spec = write(tmp_path, "spec.csv", "# <u>Remark</u>\nquantity,min,max\nLL,,50\nNo. 200,20,95\nNo. 4,90,100")
    written = soilbatch.report(tmp_path / "report.html", store, details=write(tmp_path, "job.toml", DETAILS), spec=spec)
    tab = open_file(written.path)
    assert tab.printed_pages() == written.pages
    assert tab.page.locator("u").count() == 0
    assert all(f"<u>{name}</u>" in tab.page.inner_text("#page-1") for name in ("Firm", "Client", "Checker"))
    assert tab.page.get_attribute("#page-1 img", "src") == f"data:image/png;base64,{ONE_PIXEL}"
    assert "less than 0.5 from the A-line" in tab.page.inner_text("#page-2")

    summary = table_on(tab, "Summary of results")
    # In feet, 500 m is station 16+40.4.
    assert summary["Chainage"] == ["16+40.4", "32+80.8", "49+21.3"]
    assert summary["IS 1498"] == ["CL", "CH †", "CI ‡"]
    assert summary["Spec."] == ["pass", "fail", "pass"]
    assert (summary["Depth (ft)"], summary["Proctor MDD (g/cc)"]) == (["5.00"] * 3, ["1.85", "1.61", "1.72"])
    assert "USCS" not in summary

    register = table_on(tab, "Register of recorded classes")
    assert [register[name] for name in ("Recorded", "Computed", "Accepted", "Note")] == [
        ["CH", "CL"],
        ["MH", "CI"],
        ["CH", "open"],
        ["<u>Fissured</u>", ""],
    ]
    links = tab.page.eval_on_selector_all("#page-1 a", "links => links.map(link => link.hash)")
    assert links
    assert all(tab.page.locator(link).count() == 1 for link in links)


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_a_pdf_has_every_page(store, tmp_path):
    written = soilbatch.report(tmp_path / "report.pdf", store)
    assert len(re.findall(rb"/Type\s*/Page\b", written.path.read_bytes())) == written.pages


def test_with_no_browser_it_says_how_to_print(store, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    with pytest.raises(soilbatch.SoilbatchError, match="print it to PDF"):
        soilbatch.report(tmp_path / "report.pdf", store)


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ('company = "A"', "it has the key 'company'"),
        ('logo = "job.toml"', "must be a PNG or JPEG"),
        ('logo = "none.png"', "cannot be read"),
        ('columns = ["MDX"]', "names 'MDX', which is not known"),
        ('systems = ["bs"]', "names 'bs', which is not known"),
        ('depth_unit = "yd"', 'must be "m" or "ft"'),
        ("firm = ", "job.toml: Invalid value"),
    ],
)
def test_wrong_details_get_a_message_and_no_file(store, tmp_path, details, message):
    with pytest.raises(soilbatch.UsageError, match=message):
        soilbatch.report(tmp_path / "report.html", store, details=write(tmp_path, "job.toml", details))
    assert not (tmp_path / "report.html").exists()
