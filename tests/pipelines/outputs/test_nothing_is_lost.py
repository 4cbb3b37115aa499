"""What is the user's stays: views, styles, inputs, edits, raw data and passwords."""

import json
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import duckdb
import openpyxl
import pytest
import xlsxwriter

import soilbatch
from soilbatch import SoilbatchError
from soilbatch.pipelines.outputs.query import query
from support import COMMAND, ROOT, command, write

LAB = "Sample,Gravel,Fines,LL,PL,USCS,Latitude,Longitude\nA,0,88,62,24,CL,21,79\nB,0,88,40,20,CL,22,80"


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    write(folder, "lab/asks.csv", "Sample,LL,wL,PL\nS2,40,50,20")
    write(folder, "lab/a.csv", LAB)
    soilbatch.run(folder / "lab", folder / "store", dashboard=False)
    return folder


@pytest.fixture
def store(pristine, tmp_path):
    shutil.copytree(pristine, tmp_path, dirs_exist_ok=True)
    soilbatch.run(tmp_path / "lab", tmp_path / "store", dashboard=False)
    return tmp_path / "store"


def execute(path, *statements):
    with closing(
        duckdb.connect(path) if path.suffix == ".duckdb" else sqlite3.connect(path, isolation_level=None)
    ) as db:
        return [db.execute(statement).fetchall() for statement in statements][-1]


@pytest.mark.parametrize("name", ["r.duckdb", "r.sqlite", "r.gpkg"])
def test_a_second_export_replaces_our_tables_and_keeps_the_rest(store, tmp_path, name):
    path = tmp_path / name
    soilbatch.export(path, store)
    execute(
        path,
        "CREATE VIEW mine AS SELECT sample_id FROM samples",
        "CREATE TABLE layer_styles AS SELECT 'red' AS style",
        "CREATE UNIQUE INDEX by_limit ON samples (liquid_limit)",
    )
    soilbatch.export(path, store, where="sample_id = 'A'")
    assert execute(path, "SELECT * FROM mine, layer_styles") == [("A", "red")]
    soilbatch.run(write(tmp_path, "c.csv", "Sample,LL,PL\nC,62,20"), store, dashboard=False)
    with pytest.raises(SoilbatchError, match=r"(?i)unique|duplicate"):
        soilbatch.export(path, store)
    assert execute(path, "SELECT * FROM mine") == [("A",)]


def test_a_file_that_a_run_could_not_read_is_an_input_too(store, tmp_path):
    alone = write(tmp_path, "alone.csv", "Sample,LL,wL,PL\nS3,40,50,20")
    with pytest.raises(soilbatch.InputError):
        soilbatch.run(alone, store, dashboard=False)
    for path in (tmp_path / "lab/asks.csv", alone):
        with pytest.raises(SoilbatchError, match="is an input"):
            soilbatch.export(path, store)
        assert "wL" in path.read_text()
    for _ in ("new", "passed over by a run"):
        query("SELECT count(*) AS n, 2 AS m FROM samples", store, tmp_path / "lab/counts.csv")
        soilbatch.run(tmp_path / "lab", store, dashboard=False)


def test_inspect_overwrites_only_a_mapping_file_that_nobody_has_edited(tmp_path):
    arguments = ("inspect", write(tmp_path, "a.csv", LAB), "-o", tmp_path / "m.toml")
    assert [command(*arguments).returncode for _ in range(2)] == [0, 0]
    (tmp_path / "m.toml").write_text(edited := (tmp_path / "m.toml").read_text() + "# mine\n")
    assert "has been edited" in command(*arguments).stderr
    assert (tmp_path / "m.toml").read_text() == edited


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "sqlite"])
def test_an_export_named_as_an_input_gives_its_classes_again(demo_store, tmp_path, ending):
    soilbatch.export(path := tmp_path / f"out.{ending}", demo_store, where="status = 'ok' AND depth_m < 2")
    with soilbatch.connect(demo_store) as database:
        before = dict(database.execute("SELECT sample_id, uscs_symbol FROM samples").fetchall())
    again = soilbatch.classify(path).drop_nulls("uscs_symbol")
    assert again.height > 100
    assert [row for row in again.select("sample_id", "uscs_symbol").rows() if before[row[0]] != row[1]] == []


def test_an_older_manifest_deletes_no_raw_part(store, tmp_path):
    older = (store / "manifest.json").read_bytes()
    soilbatch.run(write(tmp_path, "c.csv", "Sample,LL,PL\nC,62,20"), store, dashboard=False)
    raw = set((store / "raw").iterdir())
    (store / "manifest.json").write_bytes(older)
    with pytest.raises(soilbatch.StoreError, match="older than"):
        soilbatch.run(None, store, dashboard=False)
    (store / "manifest.backup.json").unlink()
    soilbatch.run(None, store, dashboard=False)
    assert set((store / "raw").iterdir()) == raw
    assert (store / "manifest.backup.json").read_bytes() == (store / "manifest.json").read_bytes()


def test_a_folder_with_no_files_is_not_pruned(store, tmp_path):
    for path in (tmp_path / "lab").iterdir():
        path.unlink()
    with pytest.raises(soilbatch.InputError, match="drive is connected"):
        soilbatch.run(tmp_path / "lab", store, prune=True, dashboard=False)


def test_a_query_that_format_2_ignored_is_dropped(tmp_path):
    store = shutil.copytree(ROOT / "tests/stores/format-2", tmp_path / "store")
    manifest = json.loads((store / "manifest.json").read_text())
    manifest["readings"] = [options | {"query": "SELECT 1"} for options in manifest["readings"]]
    (store / "manifest.json").write_text(json.dumps(manifest))
    assert soilbatch.run(None, store, dashboard=False).samples == 3
    assert "SELECT 1" not in (store / "manifest.json").read_text()


# Each of these is taken for a path or is wrong usage, so nothing is connected to.
@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "a.csv", "--store", "postgresql://u:hunter2@127.0.0.1:1/soils"],
        ["audit", "--store=host=127.0.0.1 password=hunter2"],
        ["export", "out.csv", "postgresql://u:hunter2@127.0.0.1:1/soils"],
        ["classify", "a.csv", "-o", "postgresql://u:hunter2@127.0.0.1:1/soils.csv"],
        # As Windows writes that path.
        ["classify", "a.csv", "-o", "postgresql:\\u:hunter2@127.0.0.1:1\\soils.csv"],
        ["classify", "PG:host=127.0.0.1 password='a hunter2' user=u"],
        ["inspect", "jdbc:postgresql://127.0.0.1:1/soils?user=u&password=hunter2"],
    ],
)
def test_a_password_is_neither_printed_nor_stored(tmp_path, arguments):
    write(tmp_path, "a.csv", LAB)
    done = command(*arguments, cwd=tmp_path)
    assert done.returncode and "hunter2" not in done.stdout + done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX limit on the size of files")
@pytest.mark.parametrize("target", ["o.parquet", "o.xlsx", "o.csv", "o.sqlite", "o.duckdb", None])
def test_a_full_disk_is_named_as_the_cause(store, tmp_path, target):
    import resource

    listed = write(tmp_path, "list.csv", "sample_id,decision\nA,recorded")
    arguments = ["export", tmp_path / target] if target else ["decide", listed]
    done = subprocess.run(
        [*COMMAND, *arguments, "--store", store],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900)),
    )
    assert (done.returncode, "Free some space" in done.stderr, "Traceback" in done.stderr) == (1, True, False), (
        done.stderr
    )
    assert not list(tmp_path.rglob("*.tmp*")) and not list(tmp_path.glob("o.*"))


def workbook(path, as_table, beside=None):
    rows = [["Sample", "LL", "PL", "Fines"], ["A", 40, 20, 60], ["B", 55, 25, 80]]
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Lab's")
        sheet.merge_range("A1:G1", "A title that is wider than the table")
        for number, row in enumerate(rows, 2):
            sheet.write_row(number, 0, row)
        if as_table:
            sheet.add_table("A3:D5", {"columns": [{"header": name} for name in rows[0]]})
        else:
            sheet.autofilter("A3:D5")
        sheet.write("F4", beside)
    return path


@pytest.mark.parametrize("as_table", [True, False])
def test_new_columns_join_the_table_or_the_filter(tmp_path, as_table):
    out = tmp_path / "out.xlsx"
    soilbatch.annotate(workbook(tmp_path / "lab.xlsx", as_table), ["liquid_limit", "status"], output=out)
    sheet = openpyxl.load_workbook(out).active
    assert [cell.value for cell in sheet["E"]][2:] == ["liquid_limit", 40, 55]
    if as_table:
        [table] = sheet.tables.values()
        assert (table.ref, table.autoFilter.ref) == ("A3:F5", "A3:F5")
        assert table.column_names == [cell.value for cell in sheet[3]][:6]
    else:
        assert sheet.auto_filter.ref == "A3:F5" and b"$A$3:$F$5" in zipfile.ZipFile(out).read("xl/workbook.xml")


def test_a_table_that_cannot_be_joined_is_named(tmp_path):
    with pytest.warns(match="could not join the Table or filter at A3:D5"):
        soilbatch.annotate(workbook(tmp_path / "lab.xlsx", True, "Checked"), output=tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active["F4"].value == "Checked"


@pytest.mark.parametrize("encoding", ["utf-16-be", "utf-16-le", "utf-32-be", "utf-32-le"])
def test_text_keeps_its_byte_order(tmp_path, encoding):
    (tmp_path / "a.csv").write_bytes("\ufeffSample,LL,PL\nA,40,20\n".encode(encoding))
    soilbatch.annotate(tmp_path / "a.csv", ["status"], output=tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == "\ufeffSample,LL,PL,status\nA,40,20,ok\n".encode(encoding)
