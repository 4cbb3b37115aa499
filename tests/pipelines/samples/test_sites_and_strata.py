"""Site tables and logs reach the samples in one way, from any kind of source and in any order."""

import sqlite3
from contextlib import closing
from itertools import permutations

import polars as pl
import pytest
import xlsxwriter

import soilbatch
from support import Results, classify_text, command, from_csv, write

TABLES = {
    "sites": "Borehole,Latitude,Longitude,Elevation (m),District,Land use\n"
    "B1,12.5,76.25,101.5,North,A\nB9,13,77,90,South,G",
    "strata": "Borehole,From (m),To (m),Description,Geology\nB1,0,2,Firm CLAY,Alluvium\nB1,2,5,Fibrous PEAT,Fen",
    "lab": "sample_id,Borehole,Depth (m),LL,PL,Fines\nA,B1,1,60,25,90\nB,B1,2,200,90,90\nC,B2,1,40,20,90",
}
QUERY = 'SELECT sample_id, latitude, ground_level_m, "Land use", description, uscs_symbol FROM samples ORDER BY 1'
JOINED = [
    ("A", 12.5, 101.5, "A", "Firm CLAY", "CH"),
    ("B", 12.5, 101.5, "A", "Fibrous PEAT", "PT"),
    ("C", None, None, None, None, "CL"),
]


def rows(store, query):
    with soilbatch.connect(store) as database:
        return database.sql(query).fetchall()


def as_workbook(path):
    with xlsxwriter.Workbook(path) as book:
        for name, text in TABLES.items():
            from_csv(text).write_excel(book, name)


def as_database(path):
    with closing(sqlite3.connect(path)) as database, database:
        for name, text in TABLES.items():
            table = from_csv(text)
            database.execute(f"CREATE TABLE {name} ({', '.join(map(repr, table.columns))})")
            database.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * table.width)})", table.rows())


@pytest.mark.parametrize("order", list(permutations(TABLES))[::2], ids="-".join)
def test_files_join_in_any_order(tmp_path, order):
    for name in order:
        summary = soilbatch.run(write(tmp_path, f"{name}.csv", TABLES[name]), tmp_path / "store", dashboard=False)
    assert rows(tmp_path / "store", QUERY) == JOINED
    assert summary.unmatched == [
        "sites.csv: 1 of 2 sites have samples; 1 match no sample, such as B9.",
        "strata.csv: 1 of 1 logs have samples.",
        "1 of the samples' 2 locations are in no site table, such as B2.",
    ]
    soilbatch.remove("sites.csv", tmp_path / "store")
    assert rows(tmp_path / "store", "SELECT count(latitude), count(description) FROM samples") == [(0, 2)]


@pytest.mark.parametrize(("name", "save"), [("survey.xlsx", as_workbook), ("survey.sqlite", as_database)])
def test_sheets_and_database_tables_join_as_files_do(tmp_path, name, save):
    save(tmp_path / name)
    soilbatch.run(tmp_path / name, store := tmp_path / "store", dashboard=False)
    assert rows(store, QUERY) == JOINED
    locations = "SELECT location_id, longitude, District FROM sample_locations"
    assert rows(store, locations) == [("B1", 76.25, "North"), ("B2", None, None), ("B9", 77, "South")]
    strata = "SELECT top_m, base_m, description, geology FROM logged_strata"
    assert rows(store, strata) == [(0, 2, "Firm CLAY", "Alluvium"), (2, 5, "Fibrous PEAT", "Fen")]


def test_two_different_rows_for_one_site_are_named_and_neither_is_used():
    sites = "Borehole,Lat,Lon,District\nB1,12,76,North\nB2,13,77,South\nB1,12,76,East\nB2,13,77,South"
    results = classify_text(sites, TABLES["lab"])
    assert [results[name]["latitude"] for name in "ABC"] == [None, None, 13]
    named = results.findings.filter(code="conflicting_sites")
    assert named.select("source_file", "source_row").rows() == [("table-1.csv", 2), ("table-1.csv", 4)]
    assert "B1 differ in District" in named["message"][0]


def test_each_folder_keeps_its_own_site_and_log_of_one_name(tmp_path):
    for folder, latitude, soil in (("a", 10, "CLAY"), ("b", 20, "SILT")):
        write(tmp_path / folder, "sites.csv", f"Borehole,Lat,Lon\nB1,{latitude},70")
        write(tmp_path / folder, "log.csv", f"Borehole,From,To,Description\nB1,0,3,{soil}")
        write(tmp_path / folder, "lab.csv", f"sample_id,Borehole,Depth,LL,PL\n{folder},B1,1,40,20")
    write(tmp_path / "c", "lab.csv", "sample_id,Borehole,Depth,LL,PL\nc,B1,1,40,20")
    samples = Results(tmp_path).samples.select("sample_id", "latitude", "description")
    assert samples.rows() == [("a", 10, "CLAY"), ("b", 20, "SILT"), ("c", None, None)]


def test_a_site_with_no_project_goes_to_the_only_project_that_has_it():
    lab = "project,sample_id,Borehole,LL,PL\nX,A,B1,40,20\nX,B,B2,40,20\nY,C,B2,40,20"
    results = classify_text(lab, "Borehole,Lat,Lon\nB1,10,70\nB2,20,70")
    assert [results[name]["latitude"] for name in "ABC"] == [10, None, None]


def test_a_key_in_another_language_joins_by_its_header_and_changes_no_id():
    results = classify_text(
        "Punkt,Lat,Lon,Nutzung\n7,52,13,Acker\n8,53,14,Wald", "Punkt,Depth,Sand,Silt,Clay\n8,0,40,40,20"
    )
    assert results.samples.select("sample_id", "location_id", "Nutzung").rows() == [("table-2.csv:2", "8", "Wald")]


def test_a_samples_own_values_win_and_its_position_is_whole():
    lab = "sample_id,Borehole,Easting,Northing,District,LL,PL\nA,B1,5000,6000,West,40,20\nB,B1,,,,40,20"
    samples = classify_text(lab, TABLES["sites"]).samples
    assert samples.select("latitude", "easting_m", "District").rows() == [(None, 5000, "West"), (12.5, None, "North")]


@pytest.mark.parametrize(
    "table",
    [
        "Borehole,Fliessgrenze,Ausrollgrenze\nB1,40,20\nB2,50,20",
        "Borehole,Depth,Description,Fliess,Ausroll,Fein\nB1,1,Clay,40,20,80\nB1,2,Clay,50,20,80",
    ],
)
def test_a_table_of_unknown_tests_is_neither_sites_nor_strata(tmp_path, table):
    with pytest.raises(soilbatch.InputError, match=r"no column holds a soil test.*Fliess"):
        soilbatch.run(write(tmp_path, "a.csv", table), tmp_path / "store", dashboard=False)


def test_a_site_table_alone_gives_a_store_but_nothing_to_classify(tmp_path):
    path = write(tmp_path, "sites.csv", "id,Borehole,Lat,Lon,Soil type,Slope\n1,B1,10,70,LL,12\n2,B2,11,71,PP,3")
    assert "0 samples" in command("run", path, cwd=tmp_path).stdout
    done = command("classify", path)
    assert (done.returncode, "only sites or strata" in done.stderr) == (1, True)


def test_a_row_of_a_bore_log_with_no_test_needs_none():
    log = """
        Borehole,Depth (m),SPT N,Description,LL,PL
        B1,1,12,Firm clay,40,20
        B1,2,35,Dense sand,,
        B1,3,,Weathered rock,,
    """
    results = classify_text(log)
    assert results.samples["missing_tests"].to_list() == [["grading"], None, None]
    assert (results.summary.unclassified, results.summary.poor_tables) == ({"untested": 2, "grading": 1}, [])


def test_a_geopackage_gets_locations_and_a_query_gets_a_layer(tmp_path):
    soilbatch.run([write(tmp_path, f"{n}.csv", text) for n, text in TABLES.items()], tmp_path / "s", dashboard=False)
    with pytest.warns(UserWarning, match="no point"):
        soilbatch.export(tmp_path / "all.gpkg", tmp_path / "s", where="sample_id != 'B'")
    query = """
        SELECT latitude, longitude, mean, 1.5 AS one
        FROM depth_mean('liquid_limit', 0, 4) JOIN sample_locations USING (location_id)
    """
    for _ in range(2):
        assert command("sql", query, "--store", "s", "-o", "Mean LL.gpkg", cwd=tmp_path).returncode == 0
    with closing(sqlite3.connect(tmp_path / "all.gpkg")) as whole:
        assert whole.execute("SELECT location_id, geom IS NULL FROM sample_locations").fetchall() == [
            ("B1", 0),
            ("B2", 1),
        ]
        assert whole.execute("SELECT count(*) FROM rtree_sample_locations_geom").fetchall() == [(1,)]
    with closing(sqlite3.connect(tmp_path / "Mean LL.gpkg")) as layer:
        assert layer.execute("SELECT mean, one FROM layer_mean_ll WHERE geom IS NOT NULL").fetchall() == [(130, 1.5)]
    for refused, why in ((("SELECT 1", "new.gpkg"), "needs the numbers"), ((query, "all.gpkg"), "left as it is")):
        assert why in command("sql", refused[0], "--store", "s", "-o", refused[1], cwd=tmp_path).stderr


def test_a_users_table_of_a_newer_name_outlasts_an_export(tmp_path):
    soilbatch.run(write(tmp_path, "lab.csv", TABLES["lab"]), tmp_path / "store", dashboard=False)
    soilbatch.export(target := tmp_path / "out.sqlite", tmp_path / "store")
    soilbatch.export(target, tmp_path / "store")
    with closing(sqlite3.connect(target)) as database:
        database.executescript("DROP TABLE logged_strata; CREATE TABLE logged_strata AS SELECT 'mine' AS note")
        with pytest.warns(UserWarning, match="of your own"):
            soilbatch.export(target, tmp_path / "store")
        assert database.execute("SELECT * FROM logged_strata").fetchall() == [("mine",)]


def test_a_large_store_joins_by_chainage_across_its_parts(tmp_path, monkeypatch):
    monkeypatch.setattr("soilbatch.pipelines.runs.planning.PART_SAMPLES", 4)
    places = pl.select(Chainage=pl.format("{}+500", pl.int_range(10)))
    places.with_columns(Gravel=0, Sand=10, Fines=90).write_csv(tmp_path / "grading.csv")
    places.reverse().with_columns(LL=60, PL=25).write_csv(tmp_path / "limits.csv")
    assert Results(tmp_path).samples["uscs_symbol"].to_list() == ["CH"] * 10
