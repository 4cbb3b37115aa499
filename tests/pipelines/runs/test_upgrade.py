"""After an upgrade, each source is read again: from its file, or from the cells in `raw/`."""

import json
import shutil

import openpyxl
import polars as pl
import pytest

import soilbatch
from soilbatch.schema.errors import NotLabDataError
from support import ROOT, command, write

TABLE = "Site report,,,\n\nSample,LL,PL,Note\nA,45,20,wet\n\nB,60,20,\nC,1,2,3,4\nTotal,,,"
AGS4 = """
    "GROUP","LLPL"
    "HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","LLPL_LL","LLPL_PL"
    "UNIT","","m","","","","%","%"
    "DATA","BH1","1.00","1","B","","45","20"
"""
AGS3 = """
    "**CLSS"
    "*HOLE_ID","*SAMP_TOP","*SAMP_REF",
    "*SAMP_TYPE","*CLSS_LL","*CLSS_PL"
    "<UNITS>","m","","","%","%"
    "BH2","1.00","1","B","4","20"
    "<CONT>","","","","5",""
    "**GRAD"
    "*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*GRAD_SIZE","*GRAD_PERP","*GRAD_TYPE"
    "<UNITS>","m","","","mm","%",""
    "BH2","1.00","1","B","0.063","60","WS"
    "BH2","1.00","1","B","2","100","WS"
"""


def run(inputs, store, **options):
    return soilbatch.run(inputs, store, dashboard=False, **options)


def contents(store):
    with soilbatch.connect(store) as database:
        return {table: database.table(table).fetchall() for table in ("samples", "findings", "sources", "source_rows")}


def as_if_misread(store):
    """Makes it the store of an earlier version, which knew no plastic limit."""
    manifest = json.loads((store / "manifest.json").read_text())
    manifest["engine"] = "earlier"
    for layout in manifest["layouts"]:
        for column in (column for column in layout["columns"] if column.get("field") == "plastic_limit"):
            del column["field"]
    (store / "manifest.json").write_text(json.dumps(manifest))


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    write(folder, "lab/titled.csv", TABLE)
    write(folder, "lab/commas.csv", "Sample;LL;PL\nD;45,5;20,5")
    write(folder, "lab/turned.csv", "Sample,E,F\nLiquid limit,45,60\nPlastic limit,20,25\nFines,80,90")
    write(folder, "lab/four.ags", AGS4)
    write(folder, "lab/three.ags", AGS3)
    pl.DataFrame({"sample_id": ["G"], "ll": [45.0], "pl": [20]}).write_parquet(folder / "lab/typed.parquet")
    book = openpyxl.Workbook()
    for row in ([], ["Sample", "LL", "PL"], ["H", 45, 20.5]):
        book.active.append(row)
    book.save(folder / "lab/book.xlsx")
    assert run(folder / "lab", folder / "store").samples == 9
    return folder


@pytest.fixture
def folder(archive, tmp_path):
    """A copy whose store knows only the copied files."""
    shutil.copytree(archive, tmp_path, dirs_exist_ok=True)
    run(None, tmp_path / "store")
    return tmp_path


def test_sources_are_read_again_from_their_files_whatever_the_run_is_given(folder):
    expected = contents(folder / "store")
    as_if_misread(folder / "store")
    summary = run(folder / "lab/titled.csv", folder / "store")
    assert (len(summary.read_again), summary.not_read_again, summary.run.cause) == (7, [], "upgrade")
    assert contents(folder / "store") == expected


def test_without_their_files_they_are_read_from_raw_until_the_files_come_back(archive, folder):
    expected = contents(folder / "store")
    as_if_misread(folder / "store")
    shutil.rmtree(folder / "lab")
    write(folder, "lab/commas.csv", "Sample;LL;PL\nOTHER;45,5;20,5")
    summary = run(None, folder / "store")
    assert len(summary.not_read_again) == 7
    assert "commas.csv: its file has changed" in " ".join(summary.not_read_again)
    assert contents(folder / "store") == expected
    shutil.copy(archive / "lab/titled.csv", folder / "lab")
    summary = run(None, folder / "store")
    assert (summary.read_again, summary.not_read_again) == (["titled.csv"], [])


@pytest.mark.parametrize(("error", "samples"), [(soilbatch.InputError, 1), (NotLabDataError, 0)])
def test_a_file_that_is_now_refused_is_named_and_leaves_only_if_it_holds_no_tests(
    tmp_path, monkeypatch, error, samples
):
    def refuse(path, options):
        raise error("it is refused.")

    run(write(tmp_path, "a.csv", "Sample,LL,PL\nA,45,20"), tmp_path / "store")
    as_if_misread(tmp_path / "store")
    monkeypatch.setattr("soilbatch.pipelines.readers.read_file", refuse)
    summary = run(None, tmp_path / "store")
    assert summary.samples == summary.findings["warning"].get("not_read", 0) == samples
    assert summary.not_read_again[0].endswith("it is refused.")


def test_the_summary_names_each_source_whose_samples_changed(tmp_path):
    """The store was written when a table with no ids was taken for one sample's form."""
    store = shutil.copytree(ROOT / "tests/stores/format-2-misread", tmp_path / "store")
    done = command("run", "--store", store)
    assert "Samples changed after the upgrade:\n  road.csv: 1 sample before, 2 now\nCould not" in done.stdout
    with soilbatch.connect(store) as database:
        limits = database.execute("SELECT plastic_limit FROM samples WHERE source_file = 'road.csv'").fetchall()
    assert limits == [(22,), (21,)]
    assert run(None, store).changed_by_upgrade == []


def test_what_was_around_the_tests_is_still_there_when_the_file_is_gone(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/cut.csv").write_text("Sample,PL,LL,District\nwhole,25,60,North\ncut,25,6")
    write(tmp_path, "lab/peat.csv", "phiid,sandtotest,claytotest,lieutex\n1,40,18,\n2,,,muck")
    book = openpyxl.Workbook()
    book.active.append(["Sample No:", "from the cover"])
    book.active.append(["Client:", "County"])
    limits = book.create_sheet("Limits")
    for row in (["Liquid limit", 40], ["Plastic limit", 20]):
        limits.append(row)
    book.save(tmp_path / "lab/book.xlsx")
    run(tmp_path / "lab", tmp_path / "store")
    expected = contents(tmp_path / "store")["samples"]
    as_if_misread(tmp_path / "store")
    shutil.rmtree(tmp_path / "lab")
    assert run(None, tmp_path / "store").samples == 4
    assert contents(tmp_path / "store")["samples"] == expected
