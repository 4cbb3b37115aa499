"""PostgreSQL in and out, against a server that these tests start. LL 42 and PL 20 is CL; 60 and 25 is CH."""

import sqlite3
import sys
from contextlib import closing

import polars as pl
import pytest

import soilbatch
from postgres_server import HOST, PASSWORD, USER, reserved_port
from soilbatch import InputError, SoilbatchError
from soilbatch.pipelines import readers
from soilbatch.pipelines.outputs.exports.result_tables import NAMES
from soilbatch.pipelines.readers.databases import database
from soilbatch.schema.options import ReadOptions
from support import REAL, command, needs_real_files, write

dbapi = pytest.importorskip("adbc_driver_postgresql.dbapi", reason="the extra `postgres` is not installed")

LAB = """
    CREATE TABLE lab (sample_id text PRIMARY KEY, ll numeric(5, 2), pl real, fines integer);
    INSERT INTO lab VALUES ('S2', 60, 25.1, 90), ('S1', 42.5, 20, 80);
"""
HEADER = "sample_id,liquid_limit,plastic_limit,fines_pct,latitude,longitude"


@pytest.fixture
def postgis(db):
    if not db.sql("SELECT name FROM pg_available_extensions WHERE name = 'postgis'"):
        pytest.skip("PostGIS is not installed")
    db.sql("CREATE EXTENSION postgis")
    return db


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("postgres")
    long = "é" * 40
    text = f'{HEADER},lot,xmin,{long}a,{long}b,"x"");--"\nS1,42,20,80,21.5,79.25,1,2,3,4,it\'s\nS2,60,,90,,,2,,,,'
    soilbatch.run(write(folder, "lab.csv", text), folder / "store", dashboard=False)
    return folder / "store"


def rows_of(address, **options):
    return {t.layout.sheet: pl.concat(t.chunks) for t in readers.read_address(address, ReadOptions(**options)).tables}


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ("postgresql://ann:secret@db.example:5432/soil", "postgresql://ann@db.example:5432/soil"),
        ("postgres://ann:se@c/r?e#t:@db.example/soil", "postgres://ann@db.example/soil"),
        ("postgresql://ann:123/secret@db.example/soil", "postgresql://ann@db.example/soil"),
        ("postgresql+psycopg://ann:secret@[::1]:5432/soil", "postgresql://ann@[::1]:5432/soil"),
        ("postgresql://h:5432/soil?password=se&cret&user=a@b", "postgresql://h:5432/soil?user=a@b"),
        ("postgresql://ann:secret/soil", "postgresql://ann"),
        ("mysql://ann:secret@db.example/soil", "mysql://ann@db.example/soil"),
        ("C:/labs/a:b@c.csv", "C:/labs/a:b@c.csv"),
    ],
)
def test_an_address_is_shown_without_its_password(given, shown):
    assert readers.without_password(given) == shown


def test_a_run_keeps_no_password_and_unchanged_content_is_a_no_op(db, tmp_path):
    db.sql(LAB)
    done = command("run", db.address, "--store", tmp_path, "--no-dashboard")
    assert done.returncode == 0, done.stderr
    db.sql("UPDATE lab SET ll = ll WHERE sample_id = 'S1'")
    assert soilbatch.run(db.address, tmp_path, dashboard=False).unchanged
    db.sql("UPDATE lab SET ll = 45 WHERE sample_id = 'S2'")
    soilbatch.run(db.address, tmp_path, dashboard=False)
    with soilbatch.connect(tmp_path) as results:
        assert results.sql("SELECT sample_id, uscs_symbol, source_sheet, source_row FROM samples").fetchall() == [
            ("S1", "CL", "lab", 1),
            ("S2", "CL", "lab", 2),
        ]
        assert results.sql("SELECT path, format FROM sources").fetchall() == [(db.shown, "PostgreSQL")]
    stored = [path.read_bytes() for path in tmp_path.rglob("*.*")]
    assert not any(b"25off" in data or b"%off" in data for data in (*stored, (done.stdout + done.stderr).encode()))


def test_the_password_may_be_typed_as_it_is_or_come_from_the_environment(db, tmp_path, monkeypatch):
    db.sql(LAB)
    assert "lab" in rows_of(f"postgresql://{USER}:{PASSWORD}@{HOST}:{db.port}/{db.name}")
    with pytest.raises(InputError, match="PGPASSWORD"):
        rows_of(db.shown)
    passwords = write(tmp_path, "pgpass", f"{HOST}:{db.port}:*:{USER}:{PASSWORD}")
    passwords.chmod(0o600)
    for name, value in (("PGPASSFILE", str(passwords)), ("PGPASSWORD", PASSWORD)):
        with monkeypatch.context() as patch:
            patch.setenv(name, value)
            assert "lab" in rows_of(db.shown)


def test_a_connection_that_fails_says_why_without_the_password(db, store):
    with reserved_port() as closed:
        for place, said in (
            (f"{db.port}/{db.name}", "refused the user or the password"),
            (f"{closed}/soil", "no server answers"),
            (f"{db.port}/soil?colour=red", "cannot be opened"),
            (f"{db.port}/so%il", "cannot be opened"),
        ):
            address = f"postgresql://{USER}:wr%ong-horse@{HOST}:{place}"
            for attempt in (soilbatch.classify, lambda address: soilbatch.export(address, store)):
                with pytest.raises(SoilbatchError, match=said) as refusal:
                    attempt(address)
                assert "horse" not in str(refusal.value)


def test_a_missing_extra_says_what_to_install(db, monkeypatch):
    monkeypatch.setitem(sys.modules, "adbc_driver_postgresql", None)
    with pytest.raises(InputError, match=r"pip install 'soilbatch\[postgres\]'"):
        rows_of(db.address)


def test_tables_are_found_in_every_schema_and_their_types_are_read(db):
    db.sql(f"""
        {LAB} CREATE SCHEMA "Old; work"; CREATE TYPE state AS ENUM ('moist');
        CREATE TABLE "Old; work"."La""b" (
            sample_id uuid, "LL" numeric, kept state, took interval, notes jsonb, lots integer[], until date
        );
        INSERT INTO "Old; work"."La""b"
        VALUES ('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 100 / 3.0, 'moist', '1 day', '[]', '{{1}}', 'infinity');
        CREATE TABLE parts (sample_id text, ll integer) PARTITION BY RANGE (ll);
        CREATE TABLE every_part PARTITION OF parts DEFAULT; INSERT INTO parts VALUES ('P', 30);
        CREATE VIEW fat AS SELECT * FROM lab WHERE ll > 50;
    """)
    tables = rows_of(db.address)
    assert list(tables) == ['Old; work.La"b', "lab", "parts"]
    assert tables["lab"].rows() == [("S1", 42.5, 20, 80, 1), ("S2", 60, 25.1, 90, 2)]
    assert tables['Old; work.La"b'].row(0)[:7] == (
        *("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "33.3333333333333333", "moist", "1 day", "[]", "{1}", None),
    )
    assert list(rows_of(db.address, tables=('la"b', "public.fat"))) == ['Old; work.La"b', "fat"]
    assert rows_of(db.address, query="SELECT * FROM lab ORDER BY ll DESC; -- both")["query"]["ll"][0] == 60
    with pytest.raises(InputError, match=r"no table 'labs'.*lab, parts, every_part, fat"):
        rows_of(db.address, tables=("labs",))


def test_a_query_that_fails_or_writes_is_refused(db):
    db.sql(f"{LAB} CREATE SEQUENCE counter")
    for query in (
        "SELECT nonsense FROM lab",
        "DELETE FROM lab",
        "DELETE FROM lab RETURNING *",
        "COMMIT; DROP TABLE lab",
        "SELECT *, nextval('counter') FROM lab",
        "SELECT 'S' || n AS sample_id, 40 / (50000 - n) AS ll FROM generate_series(1, 50000) AS n",
    ):
        with pytest.raises(InputError, match="the query failed"):
            rows_of(db.address, query=query)
    assert db.sql("SELECT count(*), nextval('counter') FROM lab") == ["2|1"]


def test_a_connection_lost_after_the_first_chunk_leaves_the_store_as_it_was(db, tmp_path, monkeypatch):
    db.sql(LAB)
    soilbatch.run(db.address, tmp_path, dashboard=False)
    before = (tmp_path / "manifest.json").read_text()
    monkeypatch.setattr(database, "CHUNK_CELLS", 1000)
    query = """
        SELECT 'S' || n AS sample_id, 40 AS ll, repeat('x', 1000) AS notes FROM generate_series(1, 40000) AS n
        WHERE n < 30000 OR pg_terminate_backend(pg_backend_pid())
    """
    with pytest.raises(InputError, match="connection was lost"):
        soilbatch.run(db.address, tmp_path, dashboard=False, query=query)
    assert (tmp_path / "manifest.json").read_text() == before


def test_postgis_points_give_positions_also_from_parquet_saved_by_the_driver(postgis, tmp_path):
    """The Ordnance Survey's worked example: 651409.903 E, 313177.270 N is 52.6580° N, 1.7161° E in WGS 84."""
    import pyarrow.parquet

    postgis.sql("""
        CREATE TABLE lab (sample_id uuid, ll numeric, pl numeric, fines numeric, geom geometry);
        INSERT INTO lab VALUES
            ('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 42, 20, 80, 'SRID=27700;POINT(651409.903 313177.27)'),
            ('b0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 60, 25, 90, 'SRID=4326;POINT(1.7161 52.658 4)');
    """)
    with dbapi.connect(postgis.address) as connection, connection.cursor() as cursor:
        cursor.execute("SELECT * FROM lab")
        pyarrow.parquet.write_table(cursor.fetch_arrow_table(), tmp_path / "lab.parquet")
    for source in (postgis.address, tmp_path / "lab.parquet"):
        samples = soilbatch.classify(source)
        assert samples.select("sample_id", "uscs_symbol").row(0) == ("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "CL")
        assert samples.select("latitude", "longitude").rows() == [pytest.approx((52.658, 1.7161), abs=1e-4)] * 2


def test_an_export_has_every_table_with_types_keys_comments_and_points(postgis, store):
    assert soilbatch.export(postgis.address, store) == 2
    ask = postgis.sql
    assert set(ask("SELECT tablename FROM pg_tables WHERE schemaname = 'soilbatch'")) == set(NAMES)
    assert ask("SELECT uscs_symbol, uscs_candidates, ST_AsEWKT(geom), lot + 1 FROM soilbatch.samples") == [
        "CL||SRID=4326;POINT(79.25 21.5)|2",
        "|{CH,MH}||3",
    ]
    odd_names = f'xmin_2, "{"é" * 31}", "{"é" * 30}_2", "x"");--"'
    assert ask(f"SELECT {odd_names} FROM soilbatch.samples LIMIT 1") == ["2|3|4|it's"]
    assert ask("SELECT col_description('soilbatch.curves'::regclass, 3)") == ["Particle size (mm)"]
    assert ask(
        "SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname ~ '^(samples|curves)' ORDER BY 1"
    ) == [
        "FOREIGN KEY (project, sample_id) REFERENCES soilbatch.samples(project, sample_id)",
        "PRIMARY KEY (project, sample_id)",
    ]
    ask(LAB)
    assert list(rows_of(postgis.address)) == ["lab"]


def test_an_export_is_repeated_under_views_as_the_columns_change(db, store, tmp_path):
    def export(extras, values):
        source = write(tmp_path, "lab.csv", f"{HEADER},{extras}\nS3,60,25,90,,,{values}")
        soilbatch.run(source, tmp_path / "store", dashboard=False)
        soilbatch.export(db.address, tmp_path / "store", schema="Soil; 1")

    soilbatch.export(db.address, store, schema="Soil; 1")
    db.sql('CREATE VIEW classes AS SELECT sample_id, uscs_symbol, xmin_2 FROM "Soil; 1".samples')
    export("lot,rig", "2.5,7")
    assert db.sql("SELECT * FROM classes") == ["S3|CH|"]
    db.sql('CREATE VIEW lots AS SELECT lot, rig FROM "Soil; 1".samples')
    assert db.sql("SELECT * FROM lots") == ["2.5|7"]
    export("lot,rig", "3,8")
    with pytest.raises(SoilbatchError, match=r"Nothing was written.*'rig'.*the view lots"):
        export("lot,rig", "4,8.5")
    assert db.sql("SELECT * FROM lots") == ["3|8"]


def test_an_export_touches_no_table_of_the_users_and_is_all_or_nothing(db, store):
    db.sql("CREATE TABLE audit (who text); INSERT INTO audit VALUES ('me')")
    with pytest.raises(SoilbatchError, match=r"public\.audit was not made by soilbatch"):
        soilbatch.export(db.address, store, schema="public")
    assert db.sql("SELECT who, to_regclass('samples') FROM audit") == ["me|"]
    soilbatch.export(db.address, store, where="sample_id = 'S2'")
    db.sql("ALTER TABLE soilbatch.engineering_use ADD CHECK (sample_id != 'S1')")
    with pytest.raises(SoilbatchError, match=r"Nothing was written.*check constraint"):
        soilbatch.export(db.address, store)
    assert db.sql("SELECT sample_id FROM soilbatch.samples") == ["S2"]
    db.sql("""
        CREATE TABLE mine (project text, id text);
        ALTER TABLE mine ADD FOREIGN KEY (project, id) REFERENCES soilbatch.samples ON DELETE CASCADE;
        INSERT INTO mine VALUES ('', 'S2');
    """)
    with pytest.raises(SoilbatchError, match=r"Nothing was written.*mine"):
        soilbatch.export(db.address, store, where="false")
    assert db.sql("SELECT id FROM mine") == ["S2"]


@needs_real_files
def test_ssurgo_in_sqlite_and_postgresql_gives_the_audit_of_its_files(db, tmp_path):
    names = {"chunifie": "chunified", "chtexgrp": "chtexturegrp", "chtextur": "chtexture"}
    with closing(sqlite3.connect(tmp_path / "ssurgo.sqlite")) as lite, lite:
        for path in (REAL / "ssurgo").iterdir():
            name, rows = names.get(path.stem, path.stem), pl.read_csv(path, separator="|", infer_schema_length=None)
            columns = ", ".join(f"{c.name} {'numeric' if c.dtype.is_numeric() else 'text'}" for c in rows)
            db.sql(f"CREATE TABLE {name} ({columns}); COPY {name} FROM STDIN (FORMAT csv, HEADER)", rows.write_csv())
            lite.execute(f"CREATE TABLE {name} ({columns})")
            lite.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * rows.width)})", rows.rows())
    audits = []
    for place, source in enumerate((REAL / "ssurgo", tmp_path / "ssurgo.sqlite", db.address)):
        soilbatch.run(source, tmp_path / str(place), dashboard=False)
        with soilbatch.connect(tmp_path / str(place)) as results:
            assert results.sql("SELECT count(*) FROM samples").fetchall() == [(662,)]
            audits.append(results.sql("SELECT * EXCLUDE (source_file, source_sheet, source_row) FROM audit").pl())
    assert audits[0].height > 1900
    assert audits[1].equals(audits[0]) and audits[2].equals(audits[0])


def test_a_table_that_inherits_is_read_once_and_one_with_no_columns_is_passed_over(db):
    db.sql(f"""{LAB} CREATE TABLE scrap (); CREATE TABLE part () INHERITS (lab);
        CREATE TABLE wet (water_content real) INHERITS (lab);
        INSERT INTO part VALUES ('S3', 40, 20, 80); INSERT INTO wet VALUES ('S4', 40, 20, 80, 31)""")
    samples, findings, _ = soilbatch.classify_tables(db.address)
    assert samples.select("sample_id", "source_sheet").rows()[2:] == [("S3", "lab"), ("S4", "wet")]
    assert "repeated_record" not in findings["code"]


def test_an_srid_is_a_key_of_the_table_of_systems(postgis):
    postgis.sql(f"""{LAB} INSERT INTO spatial_ref_sys SELECT 900001, 'own', 1, srtext, proj4text
        FROM spatial_ref_sys WHERE srid = 32631;
        ALTER TABLE lab ADD geom geometry DEFAULT ST_SetSRID(ST_MakePoint(500000, 0), 900001)""")
    # The false easting of a UTM zone lies on its central meridian, which in zone 31 is 3° east.
    assert soilbatch.classify(postgis.address)["longitude"].to_list() == [3, 3]


def test_an_export_goes_into_a_database_of_an_older_encoding(db, store):
    db.sql("CREATE DATABASE old ENCODING 'LATIN1' TEMPLATE template0")
    assert soilbatch.export(db.address.replace(db.name, "old"), store) == 2


def test_annotate_refuses_a_table_that_has_changed_since_the_run(db, tmp_path):
    db.sql(LAB)
    soilbatch.run(db.address, tmp_path / "store", dashboard=False)
    assert soilbatch.annotate(db.address, output=tmp_path / "out.csv", store=tmp_path / "store") == 2
    db.sql("INSERT INTO lab VALUES ('S0', 30, 28, 20)")
    with pytest.raises(InputError, match="changed since the run"):
        soilbatch.annotate(db.address, output=tmp_path / "out.csv", store=tmp_path / "store")
