"""Names that are written in two ways, or that must be changed, still mean the same file, sheet or project."""

import zipfile

import polars as pl
import pytest

import soilbatch
from soilbatch.pipelines.outputs.inspecting.inspection import inspect
from soilbatch.pipelines.outputs.query import query
from soilbatch.schema.options import ReadOptions

HEADER = "sample_id,liquid_limit,plastic_limit,fines_pct,gravel_pct"
LAB = f"{HEADER}\nA,40,20,80,0\nB,60,20,80,0\n"


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The home and working folder, with `lab.csv` in it."""
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lab.csv").write_text(LAB)
    return tmp_path


@pytest.mark.parametrize(("read", "written"), [("~/lab.csv", "lab.csv"), ("lab.csv", "~/lab.csv")])
def test_an_input_is_kept_when_one_of_its_paths_has_a_tilde(home, read, written):
    with pytest.raises(soilbatch.SoilbatchError, match="is an input"):
        query(f"SELECT 1 AS n FROM '{read}'", None, written)
    with pytest.raises(soilbatch.SoilbatchError, match="is an input"):
        inspect(read, ReadOptions(), written)
    assert (home / "lab.csv").read_text() == LAB


def test_an_edited_mapping_file_is_kept_when_its_path_has_a_tilde(home):
    (home / "own.toml").write_text('missing = ["none"]\n')
    with pytest.raises(soilbatch.SoilbatchError, match="has been edited"):
        inspect("lab.csv", ReadOptions(), "~/own.toml")
    assert (home / "own.toml").read_text() == 'missing = ["none"]\n'


def test_a_name_may_start_with_a_tilde(home):
    for _ in range(2):
        query("SELECT '~ no such user' AS note", None, "~ new.csv")
    assert (home / "~ new.csv").read_text() == "note\n~ no such user\n"


def test_a_source_whose_name_starts_with_a_tilde_is_annotated_and_removed(home):
    (home / "~ a.csv").write_text(LAB)
    soilbatch.run("~ a.csv", "store", dashboard=False)
    assert soilbatch.annotate("~ a.csv", "uscs_symbol", store="store", output="out.csv") == 2
    assert soilbatch.remove("~ a.csv", store="store").removed == ["~ a.csv"]


def write_ods(path, sheets):
    def row(line):
        cells = (
            f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
            for cell in line.split(",")
        )
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    tables = (
        f'<table:table table:name="{name}">{"".join(map(row, text.splitlines()))}</table:table>'
        for name, text in sheets.items()
    )
    body = f"<office:body><office:spreadsheet>{''.join(tables)}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content>{body}</office:document-content>")


def test_sheets_whose_names_excel_does_not_allow_get_their_results(home):
    """The symbols are those of ASTM D2487 for 80 % fines and a PL of 20."""
    sheets = {
        "Classification tests of the ring road 2023": f"{HEADER}\nA,40,20,80,0\nB,60,20,80,0",
        "Classification tests of the ring road 2024": f"{HEADER}\nC,60,20,80,0\nD,40,20,80,0",
        "'Pits 1/2'": f"{HEADER}\nE,60,20,80,0\nF,60,20,80,0",
    }
    write_ods(home / "lab.ods", sheets)
    assert soilbatch.annotate("lab.ods", "uscs_symbol", output="lab.xlsx") == 6
    written = pl.read_excel(home / "lab.xlsx", sheet_id=0).values()
    assert [sheet["uscs_symbol"].to_list() for sheet in written] == [["CL", "CH"], ["CH", "CL"], ["CH", "CH"]]


def test_the_report_of_a_location_with_no_project_leaves_out_other_projects(home):
    (home / "holes.csv").write_text(f"project,location_id,{HEADER}\n,BH1,ours,40,20,80,0\n")
    (home / "other.csv").write_text(f"project,location_id,{HEADER}\nP2,BH1,foreign,60,20,80,0\n")
    soilbatch.run(["holes.csv", "other.csv"], "store", dashboard=False)
    soilbatch.explain("BH1", "store", project="", output="hole.html")
    page = (home / "hole.html").read_text("utf-8")
    assert "Sample ours" in page
    assert "Sample foreign" not in page
