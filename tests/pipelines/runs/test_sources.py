"""Moves, copies, edits and removals of input files, and the options that each source keeps."""

import hashlib
import random
import shutil
import sqlite3
from contextlib import closing

import pytest

import soilbatch
from soilbatch.pipelines import readers
from support import write

HEADER = "sample_id,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit\n"
JANUARY, FEBRUARY = HEADER + "JAN,100,80,45,20", HEADER + "FEB,100,30,35,18"


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "lab").mkdir()
    return tmp_path / "lab"


@pytest.fixture
def run(tmp_path):
    return lambda inputs, **options: soilbatch.run(inputs, tmp_path / "store", dashboard=False, **options)


def rows(store, query):
    with soilbatch.connect(store) as database:
        return database.execute(query).fetchall()


@pytest.fixture
def held(tmp_path):
    return lambda columns="source_file, sample_id": sorted(rows(tmp_path / "store", f"SELECT {columns} FROM samples"))


@pytest.mark.parametrize("keep", [shutil.move, shutil.copy])
def test_a_file_that_is_put_by_keeps_its_records_when_a_new_one_takes_its_name(lab, run, held, keep):
    run(write(lab, "latest.csv", JANUARY))
    summary = run(keep(lab / "latest.csv", lab / "january.csv"))
    assert (summary.added, summary.samples) == ([], 1)
    run(write(lab, "latest.csv", FEBRUARY))
    assert held() == [("january.csv", "JAN"), ("latest.csv", "FEB")]


def test_a_rename_and_a_new_file_are_told_apart_in_one_run(lab, run, held):
    run(write(lab, "latest.csv", JANUARY), project="North")
    (lab / "latest.csv").rename(lab / "old.csv")
    write(lab, "latest.csv", FEBRUARY)
    summary = run(lab)
    assert (summary.moved, summary.added, summary.replaced) == ([("latest.csv", "old.csv")], ["latest.csv"], [])
    assert held("project, sample_id") == [("", "FEB"), ("North", "JAN")]


def test_a_backup_that_no_run_has_seen_does_not_stop_a_correction(lab, run, held):
    run(write(lab, "a.csv", JANUARY))
    shutil.copy(lab / "a.csv", lab / "a.bak.csv")
    run(write(lab, "a.csv", JANUARY.replace("45", "60")))
    assert held("sample_id, uscs_symbol") == [("JAN", "CH")]


def test_a_copy_adds_records_only_under_another_project(lab, run, held, tmp_path):
    run(write(lab, "a.csv", JANUARY + "\nTotal,1,1,1,1"), project="North")
    copy = shutil.copy(lab / "a.csv", lab / "b.csv")
    assert run(copy, project="North").samples == 1
    run(copy, project="South")
    assert run(lab).run is None
    assert held("project, source_file") == [("North", "a.csv"), ("South", "b.csv")]
    assert rows(tmp_path / "store", "SELECT rows_set_aside FROM sources") == [(1,), (1,)]
    run(lab, project="Both")
    assert held("project, source_file") == [("Both", "a.csv")]


def test_a_gone_file_is_named_and_kept_until_it_is_pruned(lab, run, held, tmp_path):
    run([write(lab, "sub/a.csv", JANUARY), write(tmp_path, "elsewhere.csv", FEBRUARY)])
    (lab / "sub/a.csv").unlink()
    (tmp_path / "elsewhere.csv").unlink()
    summary = run(lab)
    assert (summary.gone, summary.samples, summary.problems) == (["a.csv"], 2, [])
    assert run(lab, prune=True).removed == ["a.csv"]
    assert held() == [("elsewhere.csv", "FEB")]
    with pytest.raises(soilbatch.UsageError, match="folder"):
        run(None, prune=True)
    with pytest.raises(soilbatch.InputError, match="no such file"):
        run(tmp_path / "unmounted", prune=True)


def test_a_store_that_moves_with_its_files_still_knows_them(lab, run, tmp_path_factory, tmp_path):
    run([write(lab, "a.csv", JANUARY), write(lab, "b.csv", FEBRUARY)])
    there = shutil.copytree(tmp_path, tmp_path_factory.mktemp("there") / "project")
    shutil.rmtree(lab)
    write(there, "lab/a.csv", JANUARY.replace("45", "60"))
    (there / "lab/b.csv").unlink()
    summary = soilbatch.run(there / "lab", there / "store", dashboard=False)
    assert (summary.replaced, summary.gone) == (["a.csv"], ["b.csv"])


def test_each_reading_option_is_kept_until_it_is_given_again(lab, run, held):
    file = write(lab, "de.csv", "Probe,Fliess,Ausroll,Zweite\nA,45,20,60")
    run(file, project="North", columns={"Probe": "sample_id", "Fliess": "liquid_limit"})
    run(file, columns={"Ausroll": "plastic_limit"})
    values = "project, sample_id, liquid_limit, plastic_limit"
    assert held(values) == [("North", "A", 45, 20)]
    run(file, project_per_file=True, columns={"fliess": "ignore", "Zweite": "liquid_limit"})
    assert held(values) == [("de.csv", "A", 60, 20)]


@pytest.mark.parametrize("moment", ["before", "after"])
def test_a_file_edited_during_a_run_is_stored_under_the_hash_of_what_was_read(lab, run, tmp_path, monkeypatch, moment):
    file, read_file = write(lab, "a.csv", JANUARY), readers.read_file

    def edited_meanwhile(path, options):
        if moment == "before":
            write(lab, "a.csv", FEBRUARY)
        content = read_file(path, options)
        write(lab, "a.csv", FEBRUARY)
        return content

    monkeypatch.setattr(readers, "read_file", edited_meanwhile)
    run(file)
    stored = rows(tmp_path / "store", "SELECT sample_id, hash FROM samples, sources")
    assert stored == [("FEB", hashlib.sha256(file.read_bytes()).hexdigest())]


def test_a_database_is_one_source_and_its_log_counts(lab, run, held):
    with closing(sqlite3.connect(lab / "lab.sqlite", isolation_level=None)) as database:
        database.executescript(
            "PRAGMA journal_mode = WAL; CREATE TABLE tests (sample_id, liquid_limit, plastic_limit);"
            "INSERT INTO tests VALUES ('A', 45, 20)"
        )
        assert run(lab).skipped == []
        assert run(lab).run is None
        database.execute("INSERT INTO tests VALUES ('B', 60, 20)")
        assert run(lab).samples == 2
    run(lab, query="SELECT * FROM tests WHERE sample_id = 'A'")
    summary = run(lab, query="SELECT * FROM tests WHERE sample_id = 'B'")
    assert "sample_id = 'A'" in summary.assumed[0]
    assert held() == [("lab.sqlite", "B")]


def change_at_random(lab, generator):
    """Ids come from a few, so that files meet and conflict, and one file in four has none."""
    files = sorted(lab.rglob("*.csv"))
    target = lab / generator.choice(["", "north", "south"]) / f"{generator.choice('abcd')}.csv"
    target.parent.mkdir(exist_ok=True)
    event = generator.choice(["add", "edit", "move", "copy", "remove", "swap"]) if len(files) > 1 else "add"
    one, other = generator.sample(files, 2) if len(files) > 1 else (None, None)
    if event in ("add", "edit"):
        header = HEADER if generator.random() < 0.75 else HEADER.replace("sample_id", "remark")
        lines = (f"S{number},100,80,{generator.randint(30, 90)},20" for number in generator.sample(range(8), 2))
        (one if event == "edit" else target).write_text(header + "\n".join(lines) + "\n")
    elif event == "remove":
        one.unlink()
    elif event == "swap":
        texts = one.read_text(), other.read_text()
        other.write_text(texts[0])
        one.write_text(texts[1])
    elif one != target:
        (shutil.move if event == "move" else shutil.copy)(one, target)


@pytest.mark.parametrize("seed", range(2))
def test_after_any_changes_a_pruned_store_equals_a_fresh_run(lab, run, tmp_path, seed):
    generator = random.Random(seed)
    for turn in range(3):
        for _ in range(2):
            for _ in range(4):
                change_at_random(lab, generator)
            run(generator.choice([lab, *sorted(lab.rglob("*.csv"))]))
        change_at_random(lab, generator)
        run(lab, prune=True)
        fresh = soilbatch.run(lab, tmp_path / f"fresh-{turn}", dashboard=False).store
        with soilbatch.connect(tmp_path / "store") as kept, soilbatch.connect(fresh) as expected:
            for table in ("samples", "curves", "findings", "sources", "source_rows"):
                assert kept.table(table).fetchall() == expected.table(table).fetchall()
