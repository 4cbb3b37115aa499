"""SQLite and GeoPackage exports, subsets, and what no export may overwrite or bring back."""

import json
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import duckdb
import openpyxl
import polars as pl
import pytest

import soilbatch
from soilbatch import SoilbatchError
from soilbatch.pipelines import readers
from soilbatch.pipelines.outputs.exports.export import SUFFIXES
from soilbatch.pipelines.outputs.exports.result_tables import NAMES
from soilbatch.pipelines.outputs.files import save
from support import command, write

pytestmark = pytest.mark.filterwarnings("ignore:.*no latitude and longitude")
# GDAL's validator comes with Debian's gdal-bin, for the system's Python.
VALIDATOR = Path("/usr/lib/python3/dist-packages/osgeo_utils/samples/validate_gpkg.py")


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    table = """
        sample_id,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit,latitude,longitude,uscs,fid,"a"" */ b"
        007,100,80.1226,42,20,21.5,-79.25,CL,5,x
        S2,100,90,60,,,,CH,5,y
        S3,100,90,sixty,25,-3,4,,6,z
    """
    soilbatch.run(write(folder, "lab.csv", table), folder / "store", dashboard=False)
    return folder / "store"


def ask(path, query):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(query).fetchall()


def test_sqlite_has_every_table_with_types_keys_and_meanings(store, tmp_path):
    out = tmp_path / "out.sqlite"
    assert soilbatch.export(out, store) == soilbatch.export(out, store) == 3
    with soilbatch.connect(store) as results:
        for name in NAMES:
            assert ask(out, f"SELECT count(*) FROM {name}") == results.table(name).count("*").fetchall()
    assert ask(out, 'SELECT sample_id, liquid_limit, is_non_plastic, uscs_candidates, "a"" */ b" FROM samples')[:2] == [
        ("007", 42.0, 0, None, "x"),
        ("S2", 60.0, None, "CH;MH", "y"),
    ]
    assert ask(out, "SELECT name FROM pragma_table_info('samples') WHERE pk") == [("project",), ("sample_id",)]
    assert ask(out, "SELECT DISTINCT \"table\" FROM pragma_foreign_key_list('curves')") == [("samples",)]
    assert ask(out, "PRAGMA foreign_key_check") == []
    assert '"size_mm" REAL /* Particle size (mm) */' in str(ask(out, "SELECT sql FROM sqlite_master"))


@pytest.mark.skipif(not (shutil.which("ogr2ogr") and VALIDATOR.exists()), reason="gdal-bin is not installed")
def test_gdal_accepts_the_geopackage(store, tmp_path):
    out = tmp_path / "out.gpkg"
    with pytest.warns(UserWarning, match="1 of 3 rows have no latitude and longitude, and are written with no point"):
        soilbatch.export(out, store)
    checked = subprocess.run(["/usr/bin/python3", VALIDATOR, "--extra", "--warning-as-error", out], capture_output=True)
    assert (checked.returncode, checked.stdout + checked.stderr) == (0, b"")
    seen = subprocess.run(["ogr2ogr", "-f", "GeoJSON", "/vsistdout/", out, "samples"], capture_output=True, check=True)
    features = json.loads(seen.stdout)["features"]
    assert [f["geometry"] and f["geometry"]["coordinates"] for f in features] == [[-79.25, 21.5], None, [4, -3]]
    assert (features[0]["properties"]["uscs_symbol"], features[0]["properties"]["fid_2"], seen.stderr) == ("CL", 5, b"")


def test_where_keeps_the_chosen_samples_in_every_table(store, tmp_path):
    for name, query in (("out.sqlite", ask), ("out.duckdb", lambda path, q: duckdb.connect(path).sql(q).fetchall())):
        assert soilbatch.export(tmp_path / name, store, where="uscs_symbol = 'CL'") == 1
        for table in ("samples", "curves", "audit", "engineering_use", "source_rows"):
            assert query(tmp_path / name, f"SELECT DISTINCT sample_id FROM {table}") == [("007",)]
        assert query(tmp_path / name, "SELECT source_file FROM sources") == [("lab.csv",)]


def test_where_on_one_table_takes_its_own_columns_or_those_of_samples(store, tmp_path):
    out = tmp_path / "out.parquet"
    assert soilbatch.export(out, store, "curves", where="size_mm < 1") == 3
    soilbatch.export(out, store, "curves", where="latitude IS NOT null")
    assert pl.read_parquet(out)["sample_id", "size_mm"].rows() == [(s, d) for s in ("007", "S3") for d in (4.75, 0.075)]
    for wrong in ("nonsense > 1", "true; DROP TABLE is1498_roads"):
        with pytest.raises(SoilbatchError, match="The export failed"):
            soilbatch.export(out, store, "curves", where=wrong)


def test_the_command_says_what_geojson_leaves_out(store, tmp_path):
    done = command("export", tmp_path / "out.geojson", "--store", store, "--where", "sample_id != 'S3'")
    assert "1 of 2 rows have no latitude and longitude, and are left out" in done.stderr
    assert "Wrote 1 row of samples" in done.stderr and "UserWarning" not in done.stderr


def test_a_workbook_shows_a_laboratorys_precision_and_keeps_the_value(store, tmp_path):
    soilbatch.export(tmp_path / "out.xlsx", store)
    header, first, *_ = openpyxl.load_workbook(tmp_path / "out.xlsx")["results"]
    fines = first[[cell.value for cell in header].index("fines_pct")]
    assert (fines.value, fines.number_format) == (80.1226, "0.0")


def test_a_cell_too_long_for_excel_is_cut_and_its_row_stays_whole(tmp_path):
    notes = ["x" * 32_767, "x" * 32_768, "🪨" * 20_000]
    with pytest.warns(UserWarning, match="'note' of results: 2"):
        save({"results": pl.DataFrame({"note": notes, "after": [1, 2, 3]})}, tmp_path / "out.xlsx", None)
    assert list(openpyxl.load_workbook(tmp_path / "out.xlsx")["results"].values)[1:] == [
        (notes[0], 1),
        ("x" * 32_766 + "…", 2),
        ("🪨" * 16_383 + "…", 3),
    ]


def test_no_output_replaces_a_companion_an_input_database_or_a_users_tables(tmp_path):
    write(tmp_path, "chorizon.csv", "chkey,ll_r\n1,40")
    companion = write(tmp_path, "chunified.csv", "unifiedcl,rvindicator,chkey\nCL,Yes,1")
    for name in ("lab.sqlite", "other.gpkg"):
        with closing(sqlite3.connect(tmp_path / name)) as connection:
            connection.executescript("CREATE TABLE lab (sample_id, ll); INSERT INTO lab VALUES ('A', 40);")
    soilbatch.run([tmp_path / "chorizon.csv", tmp_path / "lab.sqlite"], tmp_path / "store", dashboard=False)
    for target in (companion, tmp_path / "lab.sqlite", tmp_path / "other.gpkg"):
        before = target.read_bytes()
        with pytest.raises(SoilbatchError, match="another name"):
            soilbatch.export(target, tmp_path / "store")
        assert target.read_bytes() == before


def test_an_export_of_any_format_in_the_input_folder_does_not_come_back(store, tmp_path):
    source = shutil.copy(store.parent / "lab.csv", tmp_path)
    for suffix in SUFFIXES:
        soilbatch.export(tmp_path / f"samples{suffix}", store)
    for name in ("curves.csv", "curves.xlsx", "curves.parquet", "audit.csv", "engineering_use.csv"):
        soilbatch.export(tmp_path / name, store, name.partition(".")[0])
    assert [path for path in tmp_path.iterdir() if not readers.is_own_results(path)] == [Path(source)]
    summary = soilbatch.run(tmp_path, tmp_path / "store", dashboard=False)
    with soilbatch.connect(tmp_path / "store") as results:
        assert (results.sql("SELECT source_file FROM sources").fetchall(), summary.problems) == ([("lab.csv",)], [])
