"""A store of each released format opens as it is, and takes a run. The fixtures' input files do not exist."""

import json
import shutil

import soilbatch
from support import ROOT


def rows(store, query):
    with soilbatch.connect(store) as database:
        return database.execute(query).fetchall()


def snapshot(store):
    return {path: path.read_bytes() for path in store.rglob("*") if path.is_file()}


def test_format_1_has_an_empty_history_and_only_a_run_migrates_it(tmp_path):
    store = shutil.copytree(ROOT / "tests/stores/format-1", tmp_path / "store")
    before = snapshot(store)
    assert rows(store, "FROM runs") == rows(store, "FROM changes") == soilbatch.changes(store).rows() == []
    assert soilbatch.export(tmp_path / "all.duckdb", store) == 3
    assert soilbatch.audit(store).review["sample_id"].to_list() == ["sand"]
    assert soilbatch.explain("clay", store).sample["uscs_symbol"] == "CL"
    assert snapshot(store) == before
    assert soilbatch.run(None, store, dashboard=False).read_again == ["sieves.csv", "limits.csv"]
    assert json.loads((store / "manifest.json").read_text())["format"] == 3
    assert rows(store, "SELECT run, cause, samples_reclassified FROM runs") == [(1, "upgrade", 0)]


def test_format_2_keeps_its_history_options_and_decisions(tmp_path):
    store = shutil.copytree(ROOT / "tests/stores/format-2", tmp_path / "store")
    for _ in ("as written", "after an upgrade"):
        assert rows(store, "SELECT uscs_symbol FROM samples") == [("CL",), ("SC",), (None,)]
        assert rows(store, "SELECT count(*), count(sample_id) FROM source_rows") == [(10, 9)]
        assert rows(store, "SELECT run, old_class, new_class FROM changes WHERE system = 'uscs'") == [(2, "CH", "CL")]
        assert rows(store, "SELECT DISTINCT rule_options FROM runs") == [("--boundary-tolerance 1",)]
        assert rows(store, "SELECT sample_id, accepted FROM audit WHERE decision = 'recorded'") == [("sand", "SM")]
        soilbatch.run(None, store, dashboard=False)


def test_format_3_keeps_the_plan_of_each_source(tmp_path):
    store = shutil.copytree(ROOT / "tests/stores/format-3", tmp_path / "store")
    for _ in ("as written", "after an upgrade"):
        assert rows(store, "SELECT sample_id, uscs_symbol FROM samples") == [("clay", "CL"), ("sand", "SC")]
        [(plan,)] = rows(store, "SELECT plan FROM sources")
        assert 'header = "A2:F2"' in plan
        soilbatch.run(None, store, dashboard=False)


def test_a_column_of_the_users_stays_when_its_name_becomes_one_of_ours(tmp_path):
    """The table had `uscs_final` with "mine" and "yours", and `chainage_m` with "250" and "km 3"."""
    store = shutil.copytree(ROOT / "tests/stores/format-2-own-names", tmp_path / "store")
    assert rows(store, "SELECT chainage_m, input_chainage_m FROM samples") == [(250, "250"), (None, "km 3")]
    for _ in ("as written", "after an upgrade"):
        assert rows(store, "SELECT uscs_final, input_uscs_final FROM samples") == [("CH", "mine"), ("CL", "yours")]
        soilbatch.run(None, store, dashboard=False)
    assert rows(store, "SELECT chainage_m FROM samples") == [(250,), (3000,)]
