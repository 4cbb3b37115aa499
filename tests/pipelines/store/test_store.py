"""Adding, replacing and removing sources, and what the store does about damage."""

import json
import os
import shutil
import sys

import polars as pl
import pytest

import soilbatch
from soilbatch.pipelines.runs import planning
from soilbatch.pipelines.runs.results import write_part
from soilbatch.schema.results import TABLES
from support import DEMO, ROOT, write

HEADER = "sample_id,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit\n"
HISTORY = {"runs", "changes"}


def run(inputs, store, **options):
    return soilbatch.run(inputs, store, dashboard=False, **options)


def rows(store, query="SELECT sample_id, uscs_symbol FROM samples"):
    with soilbatch.connect(store) as database:
        return database.execute(query).fetchall()


def contents(store):
    return {table: rows(store, f"SELECT * FROM {table} ORDER BY ALL") for table in TABLES.keys() - HISTORY}


def parts(store, folder):
    return set((store / folder).iterdir())


def sample_parts(store):
    return [path for path in store.glob("results/samples-*") if pl.read_parquet(path, glob=False).height]


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pristine")
    run(
        [write(folder, "a.csv", HEADER + "A,100,80,45,20"), write(folder, "b.csv", HEADER + "B,100,30,35,18")],
        folder / "store",
    )
    return folder


@pytest.fixture
def store(pristine, tmp_path):
    """A copy of a store of two files, which lie beside it."""
    shutil.copytree(pristine, tmp_path, dirs_exist_ok=True)
    return tmp_path / "store"


BOTH = [("A", "CL"), ("B", "SC")]


def test_raw_keeps_every_cell_with_its_origin(tmp_path):
    run(write(tmp_path, "lab.csv", "Site report\nSample,LL,PL,Note\n007,45.0,NP,wet\nTotal,45,,"), tmp_path / "store")
    table, rest = (pl.read_parquet(next((tmp_path / "store/raw").glob(f"{kind}-*"))) for kind in ("table", "rest"))
    assert table.drop("_sheet").rows() == [
        ("007", "45.0", "NP", "wet", 3, "lab.csv"),
        ("Total", "45", None, None, 4, "lab.csv"),
    ]
    assert rest["cells"][0][0] == "Site report"
    assert rows(tmp_path / "store", "SELECT rows_read, rows_used, rows_set_aside FROM sources") == [(2, 1, 1)]


def test_known_content_is_a_no_op_wherever_it_lies(store, tmp_path):
    before = parts(store, "raw"), parts(store, "results")
    summary = run(shutil.copy(tmp_path / "a.csv", tmp_path / "copy.csv"), store)
    assert (summary.added, len(summary.unchanged)) == ([], 1)
    assert (parts(store, "raw"), parts(store, "results")) == before


def test_a_changed_file_replaces_its_records_and_the_old_part_stays(store, tmp_path):
    before = parts(store, "raw")
    summary = run(write(tmp_path, "a.csv", HEADER + "A,100,80,60,20"), store)
    assert summary.replaced == ["a.csv"]
    assert rows(store) == [("A", "CH"), ("B", "SC")]
    assert parts(store, "raw") > before


def test_a_changed_file_that_cannot_be_read_keeps_its_records(store, tmp_path):
    summary = run([write(tmp_path, "a.csv", "nothing,here\n1,2"), tmp_path / "b.csv"], store)
    assert "a.csv" in summary.problems[0]
    assert rows(store) == BOTH


def test_two_files_that_swap_contents_lose_nothing(store, tmp_path):
    run(
        [write(tmp_path, "b.csv", HEADER + "A,100,80,45,20"), write(tmp_path, "a.csv", HEADER + "B,100,30,35,18")],
        store,
    )
    assert sorted(rows(store)) == BOTH


def test_a_changed_file_keeps_its_mapping(tmp_path):
    run(
        write(tmp_path, "de.csv", "Probe,Fliessgrenze\nA,45"),
        tmp_path / "s",
        columns={"Probe": "sample_id", "Fliessgrenze": "liquid_limit"},
    )
    run(write(tmp_path, "de.csv", "Probe,Fliessgrenze\nA,50"), tmp_path / "s")
    assert rows(tmp_path / "s", "SELECT sample_id, liquid_limit FROM samples") == [("A", 50)]


def test_remove_takes_records_out_and_leaves_raw(store):
    before = parts(store, "raw")
    assert soilbatch.remove("a.csv", store).removed == ["a.csv"]
    assert rows(store) == [("B", "SC")]
    soilbatch.remove("b.csv", store)
    assert rows(store) == rows(store, "FROM engineering_use") == []
    assert parts(store, "raw") == before
    with pytest.raises(soilbatch.SoilbatchError, match="not a source"):
        soilbatch.remove("a.csv", store)


def test_results_rebuild_from_raw_alone(store, tmp_path):
    before = contents(store)
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).unlink()
    shutil.rmtree(store / "results")
    run(None, store)
    assert contents(store) == before


def test_the_store_remembers_its_rules(tmp_path):
    run(write(tmp_path, "a.csv", HEADER + "A,100,80,,"), tmp_path / "s", blank_limits="np")
    run(write(tmp_path, "b.csv", HEADER + "B,100,80,,"), tmp_path / "s")
    assert rows(tmp_path / "s") == [("A", "ML"), ("B", "ML")]
    run(None, tmp_path / "s", blank_limits="unknown")
    assert rows(tmp_path / "s") == [("A", None), ("B", None)]


def test_files_added_one_by_one_give_the_results_of_one_run(demo_store, tmp_path):
    files = sorted(DEMO.glob("*.csv"))
    for batch in (files[:1], files[1:2], files[2:]):
        run(batch, tmp_path)
    assert contents(tmp_path) == contents(demo_store)


def test_results_do_not_depend_on_how_they_are_cut_into_parts(demo_store, tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "PART_SAMPLES", 1700)
    run(DEMO, tmp_path)
    assert len(sample_parts(tmp_path)) >= 3
    assert contents(tmp_path) == contents(demo_store)
    assert rows(tmp_path) == rows(demo_store)


def test_a_small_addition_leaves_other_parts_untouched(tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "PART_SAMPLES", 10)
    run(write(tmp_path, "a.csv", HEADER + "\n".join(f"S{n},100,80,45,20" for n in range(30))), tmp_path / "s")
    computed = []
    monkeypatch.setattr(
        "soilbatch.pipelines.runs.workers.write_part", lambda task: computed.append(task) or write_part(task)
    )
    run(write(tmp_path, "b.csv", "sample_id,water_content_pct\nS15,30"), tmp_path / "s")
    assert len(computed) == 1
    assert rows(tmp_path / "s", "SELECT sample_id FROM samples WHERE liquidity_index = 0.4") == [("S15",)]


WILDCARDS = "" if sys.platform == "win32" else "*?"


@pytest.mark.parametrize("name", ["with space", f"it's [1] (x){WILDCARDS}", "मिट्टी 土", "year=2020"])
def test_a_store_works_after_a_move_to_an_odd_path(store, tmp_path, name):
    moved = shutil.move(store, tmp_path / name)
    assert rows(moved) == BOTH
    run(write(tmp_path / f"in {name}", f"{name}.csv", HEADER + "C,100,80,60,20"), moved)
    assert rows(moved) == [*BOTH, ("C", "CH")]


def test_a_connected_reader_keeps_the_state_that_it_opened(store, tmp_path):
    with soilbatch.connect(store) as reader:
        for limit in (60, 70):
            run(write(tmp_path, "a.csv", HEADER + f"A2,100,80,{limit},20"), store)
        assert reader.execute("SELECT sample_id, uscs_symbol FROM samples").fetchall() == BOTH
        assert reader.execute("SELECT DISTINCT sample_id FROM curves ORDER BY 1").fetchall() == [("A",), ("B",)]


def test_superseded_results_go_after_a_day(store, tmp_path, monkeypatch):
    old = sample_parts(store)[0]
    run(write(tmp_path, "a.csv", HEADER + "A,100,80,60,20"), store)
    assert old.exists()
    monkeypatch.setattr("soilbatch.pipelines.store.folder.SUPERSEDED_KEPT_SECONDS", 0)
    run(None, store)
    assert not old.exists()


def flip_a_byte(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize("damage", [flip_a_byte, os.remove, lambda path: path.write_bytes(b"PAR1")])
def test_a_damaged_result_is_named_and_rebuilt(store, damage):
    part = sample_parts(store)[0]
    damage(part)
    with pytest.raises(soilbatch.StoreError, match=rf"{part.name}.*soilbatch run --store"):
        soilbatch.connect(store)
    run(None, store)
    assert rows(store) == BOTH


def test_a_damaged_raw_part_is_named_and_mended_from_its_file(store, tmp_path):
    part = next(path for path in store.glob("raw/table-*") if pl.read_parquet(path)["_file"][0] == "a.csv")
    flip_a_byte(part)
    with pytest.raises(soilbatch.StoreError, match=rf"{part.name}.*a\.csv"):
        run(None, store)
    assert rows(store) == BOTH
    run(tmp_path / "a.csv", store)
    assert run(None, store).samples == 2


@pytest.mark.parametrize("text", ["", "{", "[]", '{"format": 1}', None])
def test_a_damaged_manifest_is_named_and_nothing_is_cleared(store, tmp_path, text):
    before = parts(store, "raw")
    (store / "manifest.json").unlink() if text is None else (store / "manifest.json").write_text(text)
    with pytest.raises(soilbatch.StoreError, match=r"manifest\.json is .*Copy manifest\.backup\.json"):
        run(tmp_path / "a.csv", store)
    assert parts(store, "raw") == before
    shutil.copy(store / "manifest.backup.json", store / "manifest.json")
    assert rows(store) == BOTH


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_newer_format_is_refused_untouched(store, tmp_path):
    (store / "manifest.json").write_text(json.dumps({"format": 4}))
    before = snapshot(store)
    for attempt in (lambda: run(tmp_path / "a.csv", store), lambda: soilbatch.connect(store)):
        with pytest.raises(soilbatch.StoreError, match=r"format 4.*Upgrade"):
            attempt()
    assert snapshot(store) == before


@pytest.mark.parametrize("name", ["raw/thesis.docx", "manifest.json"])
def test_a_folder_of_other_things_is_left_alone(tmp_path, name):
    write(tmp_path, f"mine/{name}", '{"name": "an app"}')
    before = snapshot(tmp_path / "mine")
    with pytest.raises(soilbatch.StoreError, match="folder"):
        run(write(tmp_path, "a.csv", HEADER + "A,100,80,45,20"), tmp_path / "mine")
    assert snapshot(tmp_path / "mine") == before


def test_a_store_inside_the_archive_is_not_read_as_input(tmp_path):
    write(tmp_path, "a.csv", HEADER + "A,100,80,45,20")
    run(tmp_path, tmp_path / "store")
    soilbatch.export(tmp_path / "results.csv", tmp_path / "store")
    assert run(tmp_path, tmp_path / "store").added == []
    assert rows(tmp_path / "store") == [("A", "CL")]


def test_a_store_of_format_1_opens_whole_and_takes_more(tmp_path):
    store = shutil.copytree(ROOT / "tests/stores/format-1", tmp_path / "store")
    expected = [
        ("clay", "CL", "CI", "A-7-6", "North"),
        ("sand", "SC", "SC", "A-2-6", "South"),
        ("typo", None, None, None, "South"),
    ]
    classes = "SELECT sample_id, uscs_symbol, is1498_symbol, aashto_group, district FROM samples"
    for _ in ("as written", "rebuilt from raw"):
        assert rows(store, classes) == expected
        assert rows(store, "SELECT count(*) FROM curves") == [(6,)]
        assert rows(store, "SELECT sample_id, verdict FROM audit") == [("clay", "agrees"), ("sand", "differs")]
        assert rows(store, "SELECT original_text FROM findings WHERE severity = 'error'") == [("4o",)]
        assert rows(store, "SELECT source_file FROM sources") == [("sieves.csv",), ("limits.csv",)]
        assert rows(store, "SELECT count(cbr_max) FROM engineering_use") == [(2,)]
        run(None, store)
    assert run(write(tmp_path, "a.csv", HEADER + "A,100,80,45,20"), store).samples == 4
