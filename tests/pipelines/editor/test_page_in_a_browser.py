"""A sheet that is refused is corrected on the page, by pointer and by keyboard. The sheets are generated."""

from contextlib import ExitStack

import pytest
from editor_page import EditorPage, serving

import soilbatch
from support import write

# By the USCS chart: 72 % fines with LL 41 and PI 19 is CL, and 30 % fines above the A-line in a sand is SC.
TABLE = """
    Mintaszam,Melyseg,Kavics,Iszap+agyag,Folyasi hatar,Sodrasi hatar
    K1,150,5,72,41,22
    K2,300,10,30,38,18
    Kivant,0,20,50,45,25
"""
NEXT_MONTH = TABLE.replace("K1", "K3").replace("K2", "K4").replace("Kivant,0,20,50,45,25", "K5,90,0,90,62,25")
# 400 g with 280 g on the sieves has 30 % fines. The cup gives 40 % at 25 blows, and the threads 20 %: SC.
FORM = """
    Näyte,{id},,,,,
    Kuiva massa,400,,,,,
    Seula,Jäännös,,Iskut,16,25,39
    4.75,20,,Vesipit.,44,40,36
    2,30,,,,,
    0.425,70,,Kieritysraja,20,,
    0.075,{last},,,,,
"""


@pytest.fixture
def open_folder(browser, tmp_path):
    with ExitStack() as servers:
        pages = []

        def opened():
            pages.append(EditorPage(browser, servers.enter_context(serving("lab", cwd=tmp_path))))
            return pages[-1]

        yield opened
        for page in pages:
            page.page.context.close()
            assert page.complaints == []


def classes_of(folder):
    return dict(soilbatch.classify(folder).select("sample_id", "uscs_symbol").rows())


def test_a_table_with_unknown_headers_is_corrected_by_pointer(open_folder, tmp_path):
    write(tmp_path, "lab/january.csv", TABLE)
    page = open_folder()
    assert "needs an answer" in page.text("#layouts")[0] and page.page.is_disabled("#save")
    page.point("A2", "sample", "sample's id")
    page.point("B2", "depth cm", "depth")
    page.point("C2", "gravel", "gravel")
    page.point("D2", "fines", "fines")
    page.point("E2", "liquid limit", "liquid limit")
    page.point("F2", "plasticity index", "plasticity index")
    assert page.column("PI")[:2] == ["22", "18"]
    page.press("Undo")
    assert page.column("PI") == []
    page.point("F2", "plastic limit", "plastic limit")
    page.drag("A4")
    page.press("Skip row 4")
    assert (page.column("USCS"), page.column("Depth (m)")) == (["CL", "SC"], ["1.5", "3"])
    assert {"header", "liquid limit", "skipped"} <= set(page.text(".mark b"))
    page.press("Save")
    assert page.text("#saved code") == ["soilbatch run lab"]
    write(tmp_path, "lab/february.csv", NEXT_MONTH)
    assert classes_of(tmp_path / "lab") == {"K1": "CL", "K2": "SC", "K3": "CL", "K4": "SC", "K5": "CH"}


def test_a_table_with_unknown_headers_is_corrected_by_keyboard(open_folder, tmp_path):
    write(tmp_path, "lab/january.csv", TABLE)
    page = open_folder()
    fields = {"A2": "sample id", "C2": "gravel", "D2": "fines", "E2": "liquid limit", "F2": "plastic limit"}
    for cell, words in (fields | {"A4": "skip"}).items():
        page.keys(cell, words)
    assert page.column("USCS") == ["CL", "SC"]
    page.key("Control+z")
    assert page.column("Sample") == ["K1", "K2", "Kivant"]
    page.keys("A3", "end")
    page.key("Control+s")
    assert classes_of(tmp_path / "lab") == {"K1": "CL", "K2": "SC"}


@pytest.mark.parametrize("by", ["pointer", "keyboard"])
def test_a_form_in_an_unknown_language_is_marked_once_for_its_copies(open_folder, tmp_path, by):
    for name in ("R-1", "R-2"):
        write(tmp_path, f"lab/{name}.csv", FORM.format(id=name, last=160))
    page = open_folder()
    assert page.text("#layouts small") == ["2 files: needs an answer"]
    marks = {
        "A4:A7": "size",
        "B4:B7": "retained",
        "B1": "sample id",
        "B2": "total mass",
        "E3:G3": "blows",
        "E4:G4": "water content",
        "E6": "plastic limit",
    }
    page.press("Clear marks")
    page.page.focus("#grid")
    for cells, words in marks.items():
        page.point(cells, words, "") if by == "pointer" else page.keys(cells, words)
    assert [page.column(title) for title in ("Sample", "Fines", "LL", "USCS")] == [["R-1"], ["30"], ["40"], ["SC"]]
    page.press("Save") if by == "pointer" else page.key("Control+s")
    assert "fits 2 sheets" in page.text("#saved")[0]
    write(tmp_path, "lab/R-3.csv", FORM.format(id="R-3", last=40))
    assert classes_of(tmp_path / "lab") == {"R-1": "SC", "R-2": "SC", "R-3": "CL"}


def test_a_question_is_a_set_of_buttons_and_cells_stay_text(open_folder, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    write(tmp_path, "lab/a.csv", f"Sample,Gravel,Fines,LL,wL,PL\n{markup},0,80,40,60,20")
    page = open_folder()
    page.press("Use 'wL'")
    assert (page.column("Sample"), page.column("USCS")) == ([markup], ["CH"])
    assert page.text("[data-address=A2]") == [markup] and page.page.locator("img").count() == 0


def test_a_long_sheet_is_shown_by_windows(open_folder, tmp_path):
    write(tmp_path, "lab/long.csv", "Sample,Fines,LL,PL\n" + "".join(f"S{n},80,40,20\n" for n in range(2, 200_001)))
    page = open_folder()
    page.key("Control+End")
    assert page.page.inner_text("[data-address=A200000]") == "S200000"
    assert page.page.locator(".cell").count() < 1000
