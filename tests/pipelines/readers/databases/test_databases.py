"""SQLite, GeoPackage, DuckDB and Access as inputs. By ASTM D2487, LL 42 and PL 20 is CL, and 60 and 25 is CH."""

import csv
import io
import json
import shutil
import sqlite3
import struct
import subprocess
import sys
import uuid
from contextlib import closing
from pathlib import PureWindowsPath

import duckdb
import polars as pl
import pytest
from pyproj import CRS

import soilbatch
from soilbatch import InputError
from soilbatch.pipelines import readers
from soilbatch.pipelines.readers import geometry
from soilbatch.pipelines.readers.databases import database, sqlite
from soilbatch.pipelines.runs.landing import reading_errors
from soilbatch.schema.options import Assignment, ReadOptions
from support import Results, write

LAB = """
    CREATE TABLE lab (sample_id TEXT, ll DOUBLE, pl DOUBLE, fines DOUBLE);
    INSERT INTO lab VALUES ('007', 42, 20, 80), ('S2', 60, 25, 90);
"""


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@pytest.fixture
def in_sqlite(tmp_path):
    def make(script, name="survey.sqlite"):
        with closing(sqlite3.connect(tmp_path / name)) as connection:
            connection.executescript(script)
        return tmp_path / name

    return make


@pytest.fixture
def in_duckdb(tmp_path):
    def make(script, name="survey.duckdb"):
        with duckdb.connect(tmp_path / name) as connection:
            connection.execute(script)
        return tmp_path / name

    return make


@pytest.fixture(params=["in_sqlite", "in_duckdb"])
def in_either(request):
    return request.getfixturevalue(request.param)


def test_a_database_is_known_by_its_content_and_left_as_it_was(in_either, tables_of, tmp_path):
    path = in_either(LAB, "data.bin")
    before = path.read_bytes()
    [table] = tables_of(path)
    assert (table.layout.sheet, table["sample_id"], table["liquid_limit"]) == ("lab", ["007", "S2"], [42, 60])
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_tests_in_several_tables_are_placed_by_the_register_and_the_boreholes(in_sqlite):
    path = in_sqlite("""
        CREATE TABLE boreholes (id INTEGER PRIMARY KEY, depth, latitude, longitude);
        INSERT INTO boreholes VALUES (7, 20, 21.5, 79.25), (8, 30, 22, 80);
        CREATE TABLE samples (id INTEGER PRIMARY KEY, borehole_id, "depth (m)", uscs);
        INSERT INTO samples VALUES (1, 7, 1.5, 'CL'), (2, 8, 3, 'MH'), (3, 8, 4.5, 'SM');
        CREATE TABLE limits (id INTEGER PRIMARY KEY, sample_id, ll, pl);
        INSERT INTO limits VALUES (1, 2, 60, 25), (2, 1, 42, 20);
        CREATE TABLE sieving (sample_id TEXT, size_mm, passing_pct);
        INSERT INTO sieving VALUES (1, 4.75, 100), (1, 0.075, 80), (2, 4.75, 100), (2, 0.075, 90);
        CREATE TABLE layers (borehole_id, depth, description, uscs);
        INSERT INTO layers VALUES (7, 0, 'Brown clay', 'CL'), (7, 2, 'Sand', 'SP');
        CREATE TABLE lithology (borehole_id, depth, gravel, sand, fines);
        INSERT INTO lithology VALUES (7, 0, 0, 20, 80);
        CREATE TABLE nothing_yet (sample_id, ll);
        CREATE VIEW again AS SELECT ll, pl FROM limits;
    """)
    samples = soilbatch.classify(path).sort("sample_id")
    assert samples.select("sample_id", "location_id", "depth_m", "latitude", "uscs_symbol", "uscs_verdict").rows() == [
        ("1", "7", 1.5, 21.5, "CL", "agrees"),
        ("2", "8", 3, 22, "CH", "differs"),
    ]


def test_what_is_looked_up_keeps_its_unit_and_an_ambiguous_key_is_left_out(in_sqlite, tables_of):
    script = f"""
        {LAB} CREATE TABLE samples (id, sample_id, borehole, depth, easting_m, northing_m);
        INSERT INTO samples VALUES ('S2', '007', 'B1', 10, 300000, 60000), (2, 'S2', 'B1', 20, 300000, 60000);
    """
    samples = soilbatch.classify(in_sqlite(script), depth_unit="ft", crs="EPSG:2263")
    assert samples["depth_m", "easting_m"].rows() == [(3.048, 300000), (6.096, 300000)]
    twice = in_sqlite(f"{script} INSERT INTO samples VALUES (3, 'S2', 'B2', 5, 0, 0);", "twice.sqlite")
    [table] = tables_of(twice)
    assert table["depth_m"] == [10, None]
    assert "Keys left out, since their rows there differ: 1" in table.notes


def test_the_number_that_other_tables_refer_to_is_the_id(in_sqlite):
    path = in_sqlite("""
        CREATE TABLE samples (id INTEGER PRIMARY KEY, sample_no, fines);
        INSERT INTO samples VALUES (1, 'A', 80), (2, 'B', 90);
        CREATE TABLE limits (id INTEGER PRIMARY KEY, sample_id, ll, pl);
        INSERT INTO limits VALUES (1, 2, 60, 25), (2, 1, 42, 20);
    """)
    assert soilbatch.classify(path).sort("sample_id")["sample_id", "sample_no", "uscs_symbol"].rows() == [
        ("1", "A", "CL"),
        ("2", "B", "CH"),
    ]


def test_tests_with_no_id_find_their_register_and_their_stratum_by_depth(in_either):
    path = in_either("""
        CREATE TABLE lab (borehole TEXT, depth DOUBLE, ll INT, pl INT, fines INT, "water content" INT);
        INSERT INTO lab VALUES ('B1', 1, 42, 20, 80, 25), ('B1', 3, 300, 200, 90, 400), ('B2', 1, 60, 25, 90, 30);
        CREATE TABLE samples (borehole TEXT, depth DOUBLE, uscs TEXT);
        INSERT INTO samples VALUES ('B1', 1, 'CL'), ('B2', 1, 'MH');
        CREATE TABLE lithology (borehole TEXT, depth DOUBLE, description TEXT);
        INSERT INTO lithology VALUES ('B1', 0, 'Brown CLAY'), ('B1', 2, 'Fibrous PEAT');
    """)
    assert soilbatch.classify(path)["description", "uscs_symbol", "uscs_verdict"].rows() == [
        ("Brown CLAY", "CL", "agrees"),
        ("Fibrous PEAT", "PT", None),
        (None, "CH", "differs"),
    ]


@pytest.mark.parametrize("depths", ["depth_from, depth_to", "top, base", "Depth, BottomDepth"])
def test_a_stratum_ends_at_its_base(depths, in_sqlite):
    path = in_sqlite(f"""
        CREATE TABLE lab (borehole, depth, ll, pl, fines);
        INSERT INTO lab VALUES ('B1', 2.9, 200, 50, 90), ('B1', 3, 200, 50, 90), ('B1', 10, 200, 50, 90);
        CREATE TABLE lithology (borehole, {depths}, description);
        INSERT INTO lithology VALUES ('B1', 0, 2, 'Brown CLAY'), ('B1', 2, 3, 'Fibrous PEAT');
    """)
    assert soilbatch.classify(path)["uscs_symbol"].to_list() == ["PT", "CH", "CH"]


def test_an_infinite_date_is_no_date(in_duckdb):
    path = in_duckdb(f"{LAB} ALTER TABLE lab ADD valid_to DATE; UPDATE lab SET valid_to = 'infinity';")
    assert soilbatch.classify(path)["valid_to"].to_list() == [None, None]


def test_row_numbers_join_no_tables(in_sqlite, tables_of):
    script = """
        CREATE TABLE limits (id INTEGER PRIMARY KEY, {0}, ll, pl); INSERT INTO limits VALUES (1, {1}, 42, 20);
        CREATE TABLE grading (id INTEGER PRIMARY KEY, {0}, fines); INSERT INTO grading VALUES (1, {2}, 80);
    """
    placed = in_sqlite(script.format("borehole, depth", "'B1', 1", "'B2', 2"), "placed.sqlite")
    assert ["sample_id" in table for table in tables_of(placed)] == [False, False]
    bare = in_sqlite(script.format("bag", "'a'", "'b'"), "bare.sqlite")
    with pytest.raises(InputError, match=r"'id' may only number its rows.*--map id=sample_id"):
        tables_of(bare)
    content = readers.read_file(bare, ReadOptions(columns={"bag": Assignment("sample_id")}))
    assert [table.layout.column("sample_id").name for table in content.tables] == ["bag", "bag"]


def test_a_table_that_asks_a_question_does_not_stop_the_others(in_sqlite):
    path = in_sqlite(f"{LAB} CREATE TABLE twice (sample_id, ll, wl); INSERT INTO twice VALUES ('S3', 30, 50);")
    content = readers.read_file(path, ReadOptions())
    assert [table.layout.sheet for table in content.tables] == ["lab"]
    assert content.problems[0].startswith("table 'twice'")


def test_names_stay_names_and_a_view_is_read_when_named(in_either, tables_of):
    path = in_either(f"""
        {LAB} CREATE TABLE "it's ""x""; DROP TABLE lab; --" (sample_id TEXT, ll INT, "a""b; --" TEXT, "^.*$" TEXT);
        INSERT INTO "it's ""x""; DROP TABLE lab; --" VALUES ('S9', 33, 'kept', 'too');
        CREATE VIEW fat AS SELECT * FROM lab WHERE ll > 50;
    """)
    odd, _ = tables_of(path)
    assert odd.raw.row(0)[2:4] == ("kept", "too")
    assert [table["sample_id"] for table in tables_of(path, table=["FAT"])] == [["S2"]]
    with pytest.raises(InputError, match=r"no table 'labs'. Its tables are .*lab, fat"):
        tables_of(path, table=["labs"])


def test_a_query_reshapes_layers_that_stand_in_columns(in_either, tables_of):
    path = in_either("""
        CREATE TABLE model (soil TEXT, sand1 INT, silt1 INT, clay1 INT, sand2 INT, silt2 INT, clay2 INT);
        INSERT INTO model VALUES ('A', 40, 42, 18, 20, 35, 45);
    """)
    with pytest.raises(InputError, match="--query"):
        tables_of(path)
    layer = "SELECT soil || '{0}' AS sample_id, sand{0} AS sand, silt{0} AS silt, clay{0} AS clay FROM model"
    [table] = tables_of(path, query=f"{layer.format(1)} UNION ALL {layer.format(2)};")
    assert (table.layout.sheet, table["sample_id"], table["clay_pct"]) == ("query", ["A1", "A2"], [18, 45])


@pytest.mark.parametrize(
    "query",
    [
        "SELECT nonsense FROM lab",
        "DELETE FROM lab RETURNING *",
        "SELECT 1; DROP TABLE lab",
        "VACUUM INTO '{other}'",
        "ATTACH '{other}' AS other",
        "COPY lab TO '{other}'",
        "-- nothing",
    ],
)
def test_a_query_that_fails_or_writes_is_refused(in_either, tables_of, tmp_path, query):
    path = in_either(LAB)
    before = path.read_bytes()
    with pytest.raises(InputError, match="the query failed"):
        tables_of(path, query=query.format(other=tmp_path / "other"))
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_sqlite_keeps_a_late_np_a_late_decimal_and_old_text(in_sqlite, tables_of, monkeypatch):
    monkeypatch.setattr(sqlite, "FETCHED_ROWS", 2)
    monkeypatch.setattr(database, "CHUNK_CELLS", 12)
    path = in_sqlite("""
        CREATE TABLE lab (sample_id, ll INTEGER, pl INTEGER);
        INSERT INTO lab VALUES (1, 40, NULL), (2, 41, NULL), (3, 42, 20), (4, 43, 20), (5.0, 44.5, 'NP'),
            (CAST(x'416ee3' AS TEXT), 45, 20.5);
    """)
    assert [chunk.height for chunk in readers.read_file(path, ReadOptions()).tables[0].chunks] == [4, 2]
    [table] = tables_of(path)
    assert table["sample_id"] == ["1", "2", "3", "4", "5", "Anã"]
    assert (table["liquid_limit"][4], table["plastic_limit"]) == (44.5, [None, None, 20, 20, "NP", 20.5])
    assert readers.open_database(path).whole_table("lab")["ll"].to_list() == [40, 41, 42, 43, 44.5, 45]


def test_changes_in_the_write_ahead_log_are_read_and_no_log_is_left(in_sqlite, tables_of, tmp_path):
    path = in_sqlite(f"PRAGMA journal_mode = WAL; {LAB}")
    tables_of(path)
    assert list(tmp_path.iterdir()) == [path]
    with closing(sqlite3.connect(path)) as writer:
        writer.executescript("INSERT INTO lab VALUES ('S3', 30, 20, 60)")
        assert readers.companions(path) == [tmp_path / "survey.sqlite-wal"]
        assert tables_of(path)[0]["sample_id"][-1] == "S3"


def test_a_name_too_long_for_a_log_has_no_companion(tmp_path):
    assert readers.companions(tmp_path / f"{'x' * 251}.csv") == []


def test_a_locked_file_is_named_as_such(in_sqlite, in_duckdb, tables_of, monkeypatch):
    monkeypatch.setattr(sqlite, "WAITS_SECONDS", 0)
    path = in_sqlite(LAB)
    with closing(sqlite3.connect(path)) as writer, pytest.raises(InputError, match="it is locked"):
        writer.execute("BEGIN EXCLUSIVE")
        tables_of(path)
    path = in_duckdb(LAB)
    with duckdb.connect(path), pytest.raises(InputError, match="it is locked"), reading_errors():
        tables_of(path)
    holding = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); sys.stdin.read()"
    with subprocess.Popen(
        [sys.executable, "-c", holding, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as other:
        other.stdout.readline()
        with pytest.raises(InputError, match="it is locked"), reading_errors():
            tables_of(path)


def test_a_damaged_file_leaves_the_store_as_it_was(in_either, tmp_path):
    path = in_either(LAB)
    soilbatch.run(path, tmp_path / "store", dashboard=False)
    before = (tmp_path / "store" / "manifest.json").read_text()
    for damaged in (path.read_bytes()[:5000], b"not a database at all, though it has the name"):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="it is damaged"):
            soilbatch.run(path, tmp_path / "store", dashboard=False)
    assert (tmp_path / "store" / "manifest.json").read_text() == before


def test_points_are_read_in_either_byte_order_and_other_shapes_are_not():
    point = struct.pack("<BIdd", 1, 1, 10.5, 50.25)
    blobs = [
        struct.pack(">BIidd", 0, 0x2000_0001, 4326, 10.5, 50.25),
        struct.pack("<BIiddd", 1, 0xA000_0001, 4326, 10.5, 50.25, 3),
        struct.pack("<2sBBi4d", b"GP", 0, 3, 4326, 0, 0, 0, 0) + point,
        struct.pack(">2sBBi", b"GP", 0, 0, 4326) + struct.pack("<BII", 1, 4, 1) + point,
        struct.pack("<BIiI4d", 1, 0x2000_0002, 4326, 2, 1, 2, 3, 4),
        struct.pack("<BIidd", 1, 0x2000_0001, 4326, float("nan"), float("nan")),
        b"\x89PNG",
        None,
        point,
    ]
    found = geometry.positions(pl.Series("g", blobs), {})
    assert found.select("g.longitude", "g.latitude").rows() == [(10.5, 50.25)] * 4 + [(None, None)] * 5
    assert found.select("g.easting", "g.northing", "g.crs").row(-1) == (10.5, 50.25, None)


@pytest.mark.parametrize(
    ("column", "latitude"), [({}, 50.25), ({"crs": None}, None), ({"crs": CRS(4326).to_json_dict()}, 50.25)]
)
def test_geoparquet_names_the_system_of_its_points(column, latitude, tmp_path):
    frame = pl.DataFrame({"ll": [42], "pl": [20], "geometry": [struct.pack("<BIdd", 1, 1, 10.5, 50.25)]})
    frame.write_parquet(tmp_path / "a.parquet", metadata={"geo": json.dumps({"columns": {"geometry": column}})})
    assert soilbatch.classify(tmp_path / "a.parquet")["latitude"].to_list() == [latitude]


@pytest.mark.skipif(duckdb.__version__ < "1.5", reason="this DuckDB has no geometry of its own")
def test_a_duckdb_geometry_names_its_system(tmp_path):
    with duckdb.connect(tmp_path / "a.duckdb", config={"storage_compatibility_version": "latest"}) as connection:
        connection.execute("CREATE TABLE lab AS SELECT 42 AS ll, 'POINT(10.5 50.25)'::GEOMETRY('OGC:CRS84') AS geom")
    assert soilbatch.classify(tmp_path / "a.duckdb")["longitude", "latitude"].rows() == [(10.5, 50.25)]


@needs("ogr2ogr")
def test_a_geopackage_from_gdal_gives_positions_in_its_own_system(tmp_path):
    """The Ordnance Survey's worked example: 651409.903 E, 313177.270 N is 52.6580° N, 1.7161° E in WGS 84."""
    for name, system, x, y in (("grid", "EPSG:27700", 651409.903, 313177.27), ("degrees", "EPSG:4326", 1.7161, 52.658)):
        source = write(tmp_path, f"{name}.csv", f"sample_id,ll,pl,fines,x,y\n{name},42,20,80,{x},{y}")
        options = ["-a_srs", system, "-oo", "X_POSSIBLE_NAMES=x", "-oo", "Y_POSSIBLE_NAMES=y", "-append"]
        subprocess.run(["ogr2ogr", tmp_path / "survey.gpkg", source, *options], check=True)
    results = Results(tmp_path / "survey.gpkg")
    assert (results["grid"]["easting_m"], results["grid"]["crs"]) == (651409.903, "EPSG:27700")
    for sample in map(results.__getitem__, ("grid", "degrees")):
        assert (sample["latitude"], sample["longitude"]) == pytest.approx((52.658, 1.7161), abs=1e-4)


@pytest.fixture(scope="module")
def gint_project(tmp_path_factory):
    library = pytest.importorskip("pyopenvba.access", reason="the extra `access` is not installed")
    path = tmp_path_factory.mktemp("gint") / "site.gpj"
    tables = {
        "PROJECT": ({"GintRecID": "long", "Input Units": "text"}, [(1, "E")]),
        "POINT": ({"PointID": "text", "North": "double", "East": "double"}, [("B-1", 2e5, 3e5), ("B-2", 2e5, 4e5)]),
        "BOREHOLE LOCATION": ({"PointID": "text", "Latitude": "double", "Longitude": "double"}, [("B-1", None, None)]),
        "LITHOLOGY": ({"PointID": "text", "Depth": "single", "USCS": "text"}, [("B-1", 0, "CL"), ("B-3", 2, "SM")]),
        "LAB SUMMARY": (
            {"PointID": "text", "Depth": "single", "LL": "text", "PL": "text", "Minus 200": "single", "Notes": "memo"},
            [("B-1", 5, "42", "20", 80.1, "é" * 3000), ("B-2", 6.905, "60", "25", 90, None)]
            + [("B-2", 10 + n, "NP", "NP", 95, None) for n in range(300)],
        ),
    }
    project = library.AccessDatabase.create_new(path)
    for name, (columns, rows) in tables.items():
        table = project.create_table(name, [library.ColumnSpec(*column) for column in columns.items()])
        for row in rows:
            table.insert_row(dict(zip(columns, row, strict=True)))
    path.write_bytes(project.to_bytes())
    return path


def test_a_gint_project_is_in_feet_and_placed_by_its_points(gint_project):
    samples = soilbatch.classify(gint_project)
    assert samples.height == 302
    assert samples.select("location_id", "depth_m", "fines_pct", "easting_m", "uscs_symbol").head(2).rows() == [
        ("B-1", pytest.approx(5 * 0.3048), 80.1, pytest.approx(3e5 * 0.3048), "CL"),
        ("B-2", pytest.approx(6.905 * 0.3048, abs=1e-9), 90, pytest.approx(4e5 * 0.3048), "CH"),
    ]


@needs("mdb-export")
def test_mdbtools_agrees_on_every_cell(gint_project):
    opened = readers.open_database(gint_project)
    for name in opened.tables:
        printed = subprocess.run(["mdb-export", gint_project, name], capture_output=True, check=True).stdout.decode()
        header, *rows = csv.reader(io.StringIO(printed))
        ours = opened.whole_table(name)
        assert (ours.columns, ours.height) == (header, len(rows))
        for row, theirs in zip(ours.rows(), rows, strict=True):
            cells = zip(row, theirs, strict=True)
            assert all(pytest.approx(float(t)) == o if isinstance(o, float) else str(o or "") == t for o, t in cells)


def test_a_query_on_access_is_duckdbs_sql(gint_project, tables_of):
    [table] = tables_of(gint_project, query="""FROM "lab summary" WHERE LL != 'NP' ORDER BY Depth DESC""")
    assert table["liquid_limit"] == [60, 42]
    for query, said in (("FROM lab", "LAB SUMMARY, LITHOLOGY"), ("DELETE FROM POINT", "query failed")):
        with pytest.raises(InputError, match=said):
            tables_of(gint_project, query=query)


def test_access_97_a_file_cut_short_and_a_missing_extra(gint_project, save, tables_of, monkeypatch):
    data = gint_project.read_bytes()
    with pytest.raises(InputError, match="Access 97"):
        tables_of(save(b"\0\1\0\0Standard Jet DB".ljust(4096, b"\0"), "old.mdb"))
    for length in (100, len(data) // 2, len(data) - 4096):
        with pytest.raises(InputError, match="it is damaged"):
            tables_of(save(data[:length], "cut.gpj"))
    monkeypatch.setitem(sys.modules, "pyopenvba", None)
    with pytest.raises(InputError, match=r"pip install 'soilbatch\[access\]'"):
        tables_of(gint_project)


def test_a_register_of_another_survey_is_not_joined(in_duckdb):
    lab = "CREATE SCHEMA {0}; CREATE TABLE {0}.lab AS SELECT '{1}' AS sample_id, 42 AS ll, 20 AS pl;"
    register = "CREATE TABLE {}.samples AS SELECT unnest(['1', '2', '3']) AS sample_id, {} AS depth_m;"
    script = "".join(lab.format(*one) for one in ("a1", "b2", "c3")) + register.format("a", 1) + register.format("b", 6)
    assert soilbatch.classify(in_duckdb(script))["depth_m"].to_list() == [1, 6, None]


def test_a_replication_id_is_text_and_a_share_has_no_host():
    guid = uuid.UUID(int=1)
    assert database.from_rows(["guid"], [[guid], [None]])["guid"].to_list() == [str(guid), None]
    assert sqlite._uri(PureWindowsPath("//server/share/a.sqlite")) == "file:////server/share/a.sqlite"


def test_a_geopackage_system_may_be_in_the_newer_wkt_alone():
    system = {"organization": "NONE", "definition": "undefined", "definition_12_063": CRS(27700).to_wkt()}
    assert CRS(sqlite._definition(system)).to_epsg() == 27700


@pytest.mark.parametrize("name", ["lab.csv", "lab.xlsx"])
def test_a_query_reads_a_text_file_or_a_workbook(save, name, tmp_path):
    path = save("Job 7 // Sample,Upper,PL,Fines // 1.10,60,25,90 // 1.1,42,20,80", name)
    query = "SELECT * RENAME (Upper AS LL) FROM lab WHERE Upper > 50"
    assert soilbatch.classify(path, query=query).select("sample_id", "liquid_limit").rows() == [("1.10", 60)]
    soilbatch.annotate(path, ["liquid_limit"], output=tmp_path / "out.csv", query=query)
    assert pl.read_csv(tmp_path / "out.csv")["liquid_limit"].to_list() == [60]
    with pytest.raises(InputError, match=r"The tables are .*lab"):
        soilbatch.classify(path, query="FROM data")
    other = save("Sample,LL,PL // other,40,20", "other.csv")
    assert soilbatch.classify([path, other], query=query)["sample_id"].to_list() == ["1.10", "other"]


@pytest.mark.parametrize("with_store", [False, True])
def test_annotate_keeps_rows_that_come_in_no_fixed_order_with_their_results(in_sqlite, tmp_path, with_store):
    rows = ", ".join(f"('S{n}', {30 + n}, 20, 90)" for n in range(60))
    path, query = in_sqlite(f"{LAB} INSERT INTO lab VALUES {rows};"), "SELECT * FROM lab ORDER BY random()"
    soilbatch.run(path, tmp_path / "store", query=query, dashboard=False)
    options = {"store": tmp_path / "store"} if with_store else {"query": f"{query} LIMIT 30"}
    soilbatch.annotate(path, ["liquid_limit"], output=tmp_path / "out.csv", **options)
    written = pl.read_csv(tmp_path / "out.csv")
    assert written["liquid_limit"].to_list() == written["ll"].to_list()
