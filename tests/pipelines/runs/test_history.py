"""The tables `runs` and `changes`, and the `changes` command."""

import shutil

import pytest

import soilbatch
from soilbatch import changes
from soilbatch.pipelines.runs import planning
from soilbatch.pipelines.store import soils
from support import command, from_csv, write

HEADER = "sample_id,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit\n"
COUNTS = "SELECT run, cause, rule_options, samples_added, samples_removed, samples_reclassified FROM runs"


def run(inputs, store, **options):
    return soilbatch.run(inputs, store, dashboard=False, **options)


def rows(store, query):
    with soilbatch.connect(store) as database:
        return database.execute(query).fetchall()


def uscs(found):
    return found.filter(system="uscs").select("sample_id", "old_class", "new_class").rows()


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """A goes from CL to CH and back, B has no limits until blank ones are non-plastic, C goes and D comes."""
    folder = tmp_path_factory.mktemp("history")
    store = folder / "store"
    run(write(folder, "a.csv", HEADER + "A,100,80,45,20\nB,100,80,,\nC,100,30,35,18"), store)
    file = write(folder, "a.csv", HEADER + "D,100,80,45,20\nB,100,80,,\nA,100,80,60,20")
    run(file, store)
    assert run(file, store).run is None
    assert run(None, store).run is None
    run(None, store, blank_limits="np")
    run(write(folder, "a.csv", HEADER + "D,100,80,45,20\nB,100,80,,\nA,100,80,45,20"), store)
    return store


def test_only_a_run_that_changes_the_store_is_recorded_with_its_cause(store):
    assert rows(store, COUNTS) == [
        (1, "files", "", 3, 0, 0),
        (2, "files", "", 1, 1, 1),
        (3, "options", "--blank-limits np", 0, 0, 1),
        (4, "files", "--blank-limits np", 0, 0, 1),
    ]
    assert rows(store, "SELECT system, old_class, new_class FROM changes WHERE run = 2") == [
        ("is1498", "CI", "CH"),
        ("uscs", "CL", "CH"),
    ]


def test_changes_are_the_last_runs_or_the_net_ones(store):
    assert uscs(changes(store)) == [("A", "CH", "CL")]
    assert uscs(changes(store, since=2)) == [("A", "CH", "CL"), ("B", None, "ML")]
    assert uscs(changes(store, since=1)) == [("B", None, "ML")]
    assert changes(store, since=4).is_empty()
    with pytest.raises(soilbatch.UsageError, match="0 to 4"):
        changes(store, since=5)


def test_the_command_says_why_and_writes_the_list(store, tmp_path):
    done = command("changes", "--store", store, "--since", 2, "-o", tmp_path / "changes.csv")
    assert "blank_limits from unknown to np" in done.stderr
    assert uscs(from_csv((tmp_path / "changes.csv").read_text("utf-8-sig"))) == [("A", "CH", "CL"), ("B", None, "ML")]


def test_history_outlives_the_results_and_its_own_damage_is_named(store, tmp_path):
    copy = shutil.copytree(store, tmp_path / "copy")
    shutil.rmtree(copy / "results")
    run(None, copy)
    assert rows(copy, "FROM changes") == rows(store, "FROM changes")
    next((copy / "history").iterdir()).write_bytes(b"PAR1")
    with pytest.raises(soilbatch.StoreError, match="history"):
        soilbatch.connect(copy)
    assert "changes are lost" in run(None, copy).problems[0]
    assert rows(copy, COUNTS) == rows(store, COUNTS)


def test_samples_are_matched_across_parts_and_untouched_parts_are_not_read(tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "PART_SAMPLES", 4)
    lines = [f"S{number},100,80,45,20" for number in range(8)]
    files = [write(tmp_path, "a.csv", HEADER + "\n".join(f"K{line}" for line in lines[:4])), tmp_path / "b.csv"]
    write(tmp_path, "b.csv", HEADER + "\n".join(lines))
    run(files, tmp_path / "store")
    read, of_part = [], soils.of_part
    monkeypatch.setattr(soils, "of_part", lambda *given: read.append(of_part(*given)) or read[-1])
    write(tmp_path, "b.csv", HEADER + "\n".join([*reversed(lines[2:]), "S0,100,80,60,20", "NEW,100,70,45,20"]))
    done = run(files, tmp_path / "store").run
    assert (done.samples_added, done.samples_removed, done.samples_reclassified) == (1, 1, 1)
    assert sum(part.height for part in read) == 16


def test_a_sample_that_leaves_with_an_old_file_and_comes_back_is_among_the_net_changes(tmp_path):
    store = tmp_path / "store"
    run(write(tmp_path, "v1.csv", HEADER + "A,100,80,45,20\nB,100,80,45,20"), store)
    run(write(tmp_path, "v2.csv", HEADER + "A,100,80,60,20\nB,100,80,46,20"), store)
    soilbatch.remove("v1.csv", store)
    assert uscs(changes(store, since=1)) == [("A", "CL", "CH")]
