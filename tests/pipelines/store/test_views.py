"""A store opens in a plain DuckDB through open.sql, and keeps the user's views."""

import shutil

import duckdb
import pytest

import soilbatch
from soilbatch.pipelines.outputs.exports.result_tables import NAMES
from support import command, write


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("views")
    lab = write(
        folder, "lab.csv", "sample_id,passing_2mm,passing_0.075mm,LL,PL,USCS\nA,100,90,60,25,MH\nB,90,60,40,20,"
    )
    soilbatch.run(lab, folder / "first", dashboard=False)
    write(folder / "first/views", "a_count.sql", "SELECT count(*) FROM fat;")
    write(folder / "first/views", "fat.sql", "SELECT sample_id FROM samples WHERE uscs_symbol = 'CH' -- fat clay")
    write(folder / "first/views", "faulty.sql", "SELECT no_such_column FROM samples")
    write(folder / "first/views", "two.sql", "DROP VIEW samples; SELECT 1")
    assert "views/faulty.sql is left out" in command("run", lab, "--store", folder / "first").stdout
    return shutil.move(folder / "first", folder / "moved")


def test_a_faulty_view_is_named_and_the_rest_open(store):
    with pytest.warns(UserWarning, match="faulty.sql|two.sql") as warned, soilbatch.connect(store) as database:
        assert database.sql("FROM a_count").fetchall() == [(1,)]
        shown = {name for (name,) in database.sql("SHOW TABLES").fetchall() if not name.startswith("is1498_")}
    assert shown == {*NAMES, "a_count", "fat"}
    assert len(warned) == 2


@pytest.mark.filterwarnings("ignore:The view")
def test_open_sql_gives_a_plain_duckdb_the_same_tables(store, monkeypatch):
    monkeypatch.chdir(store)
    with duckdb.connect() as plain, soilbatch.connect(store) as ours:
        plain.execute((store / "open.sql").read_text("utf-8") * 2)
        for table in (*NAMES, "fat", "passing_at(2)", "textures('uk')"):
            query = f"FROM {table} ORDER BY ALL"
            assert plain.sql(query).fetchall() == ours.sql(query).fetchall(), table
        assert plain.sql("FROM fat").fetchall() == [("A",)]


def test_create_view_says_where_to_save_it(store):
    assert "views/deep.sql" in command("sql", "CREATE VIEW deep AS FROM samples", "--store", store).stderr


@pytest.mark.filterwarnings("ignore:The view")
def test_an_attached_export_has_the_macros_that_read_its_tables(store, tmp_path):
    soilbatch.export(tmp_path / "soils.duckdb", store)
    with duckdb.connect() as plain:
        plain.execute(f"ATTACH '{tmp_path / 'soils.duckdb'}' AS soils (READ_ONLY); USE soils")
        assert plain.sql("SELECT passing_pct FROM passing_at(2) ORDER BY sample_id").fetchall() == [(100,), (90,)]
