import json
import shutil

import duckdb
import openpyxl
import polars as pl
import pytest

import soilbatch
from support import write

NAMES = ["=1+1", "@SUM(A1)", "-2+3", "{=A1}", "http://example.invalid", "007"]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    lines = [f"{name},100,80,45,{'20,21.5,-79.25' if name == '007' else ',,'},=2+2" for name in NAMES]
    header = "sample_id,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit,latitude,longitude,=note\n"
    soilbatch.run(write(folder, "lab.csv", header + "\n".join(lines)), folder / "store", dashboard=False)
    return folder / "store"


def test_csv_keeps_formulas_as_text_and_numbers_as_numbers(store, tmp_path):
    soilbatch.export(tmp_path / "out.csv", store)
    table = pl.read_csv(tmp_path / "out.csv", infer_schema=False)
    assert table["sample_id"].to_list() == ["'=1+1", "'@SUM(A1)", "'-2+3", "{=A1}", "http://example.invalid", "007"]
    assert table.select("longitude", "is_non_plastic", "'=note", "project").row(5) == ("-79.25", "false", "'=2+2", None)
    assert table["uscs_candidates"][0] == "CL;ML"


def test_a_workbook_has_results_findings_and_meanings_and_no_formula(store, tmp_path):
    soilbatch.export(tmp_path / "out.xlsx", store)
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert workbook.sheetnames == ["results", "findings", "columns"]
    assert [cell.value for cell in workbook["results"]["B"]] == ["sample_id", *NAMES]
    cells = [cell for sheet in workbook for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert ("results", "liquid_limit", "Liquid limit, LL (%)") in list(workbook["columns"].values)


def test_parquet_holds_the_table(store, tmp_path):
    soilbatch.export(tmp_path / "out.parquet", store, "curves")
    assert pl.read_parquet(tmp_path / "out.parquet").select("sample_id", "size_mm", "passing_pct").row(1) == (
        "=1+1",
        0.075,
        80,
    )


def test_geojson_has_the_located_samples_longitude_first(store, tmp_path):
    with pytest.warns(UserWarning, match="5 of 6 rows"):
        assert soilbatch.export(tmp_path / "out.geojson", store) == 1
    collection = json.loads((tmp_path / "out.geojson").read_text("utf-8"))
    (feature,) = collection["features"]
    assert (collection["type"], feature["type"]) == ("FeatureCollection", "Feature")
    assert feature["geometry"] == {"type": "Point", "coordinates": [-79.25, 21.5]}
    assert feature["properties"]["uscs_symbol"] == "CL"


def test_a_duckdb_file_stands_alone(store, tmp_path):
    copy = shutil.copytree(store, tmp_path / "store")
    soilbatch.export(tmp_path / "it's.duckdb", copy)
    shutil.rmtree(copy)
    with duckdb.connect(tmp_path / "it's.duckdb", read_only=True) as database:
        assert database.execute("SELECT count(*), count(cbr_max) FROM engineering_use").fetchall() == [(6, 1)]
        assert database.execute("SELECT uscs_symbol(0, 20, 80, null, null, 45, 25)").fetchall() == [("CL",)]
        comments = "SELECT comment FROM duckdb_columns() WHERE table_name = 'samples' AND column_name = 'd10_mm'"
        assert database.execute(comments).fetchall() == [("Size that 10 % passes (mm)",)]
        assert "v1.4" in str(database.execute("SELECT tags FROM duckdb_databases() WHERE NOT internal").fetchall())


def test_an_export_never_overwrites_an_input_or_a_part(store, tmp_path):
    source = store.parent / "lab.csv"
    for target in (source, shutil.copy(source, tmp_path / "moved.csv"), next(store.glob("raw/*"))):
        before = target.read_bytes()
        with pytest.raises(soilbatch.SoilbatchError, match="another name"):
            soilbatch.export(target, store)
        assert target.read_bytes() == before


def test_an_unknown_ending_lists_the_known_ones(store, tmp_path):
    with pytest.raises(soilbatch.UsageError, match=r"\.geojson"):
        soilbatch.export(tmp_path / "out.shp", store)


def test_a_column_that_is_read_as_a_field_keeps_its_spelling_in_frames_and_files(tmp_path):
    source = write(tmp_path, "lab.csv", "sample_id,LL,PL,Description\nA,40,20,Brown clay")
    samples, _, _ = soilbatch.classify_tables(source, output=tmp_path / "out.csv")
    for table in (samples, pl.read_csv(tmp_path / "out.csv")):
        assert table.select("description", "Description").row(0) == ("Brown clay", "Brown clay")
