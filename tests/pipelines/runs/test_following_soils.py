"""A decision and a change of class stay with their soil, whatever happens to its row, its id or its file."""

import csv
import random
import shutil

import polars as pl
import pytest

import soilbatch
from support import ROOT, command, write

HEADER = "Gravel,Fines,LL,PL,USCS,Tag"
# With PL 20 every soil here is above the A-line: CH from LL 50, and CL below. All are recorded as ML.
A, B, C = "0,88,62,20,ML,a", "0,91,65,20,ML,b", "0,70,40,20,ML,c"


class Archive:
    def __init__(self, folder):
        self.folder, self.lab, self.store = folder, folder / "lab", folder / "store"

    def save(self, *rows, name="road.csv", header=HEADER):
        write(self.lab, name, "\n".join([header, *rows]))
        return self.run()

    def run(self, **options):
        return soilbatch.run(self.lab, self.store, dashboard=False, prune=True, **options)

    def listed(self, *tags, drop=()):
        """A review list in which these soils are decided, each with its tag as the note."""
        path = self.folder / f"review-{len(list(self.folder.glob('review*')))}.csv"
        review = soilbatch.audit(self.store).review.filter(pl.col("Tag").is_in(tags))
        review.with_columns(decision=pl.lit("recorded"), note="Tag").drop(
            "candidates", "missing_tests", *drop
        ).write_csv(path)
        return path

    def decide(self, *tags):
        return soilbatch.decide(self.listed(*tags), self.store)

    def notes(self):
        """For each sample that has a decision: its own tag, and the tag of the soil that the decision was made for."""
        with soilbatch.connect(self.store) as database:
            query = "SELECT Tag, note FROM samples JOIN audit USING (project, sample_id) WHERE note IS NOT null"
            return sorted(database.execute(query).fetchall())


@pytest.fixture
def archive(tmp_path):
    return Archive(tmp_path)


def test_a_deleted_row_changes_no_class_and_its_decision_goes_to_no_other(archive):
    archive.save(A, B, C)
    archive.decide("a", "b")
    summary = archive.save(B, C)
    assert (archive.notes(), summary.unplaced_decisions) == ([("b", "b")], ["road.csv:2"])
    assert soilbatch.audit(archive.store).unplaced["note"].to_list() == ["a"]
    assert soilbatch.changes(archive.store).is_empty()
    assert soilbatch.changes(archive.store, removed=True).select("sample_id", "uscs_symbol").rows() == [
        ("road.csv:2", "CH")
    ]
    assert "road.csv:2" in command("changes", "--store", archive.store).stdout
    assert archive.save(C, B, A).unplaced_decisions == []
    assert archive.notes() == [("a", "a"), ("b", "b")]


def test_a_corrected_cell_is_a_change_of_class_though_its_row_has_moved(archive):
    archive.save(A, B, C)
    archive.save(C.replace("40", "60"), B)
    archive.save(A, B, C.replace("40", "60"))
    changes = soilbatch.changes(archive.store, since=1).filter(system="uscs")
    assert changes.select("sample_id", "old_class", "new_class").rows() == [("road.csv:4", "CL", "CH")]


def test_equal_rows_keep_a_decision_only_while_they_stay_in_place(archive, tmp_path):
    archive.save(A, A)
    soilbatch.decide(write(tmp_path, "one.csv", "sample_id,decision,note\nroad.csv:3,recorded,a"), archive.store)
    assert archive.save(A, A, C).unplaced_decisions == []
    assert archive.save(C, A, A).unplaced_decisions == ["road.csv:3"]
    archive.save(C, A)
    assert archive.notes() == []


@pytest.mark.parametrize("other", ["S1,BH2,0,91,65,20,ML,b", "S1,BH1,0,91,65,20,ML,b"], ids=["place", "dispute"])
def test_a_decision_follows_an_id_that_gains_a_suffix_and_never_passes_to_the_namesake(archive, other):
    header = f"Sample,Borehole,{HEADER}"
    archive.save(f"S1,BH1,{A}", header=header)
    archive.decide("a")
    archive.save(other, f"S1,BH1,{A}", header=header)
    assert archive.notes() == [("a", "a")]
    assert archive.save(other, header=header).unplaced_decisions == ["S1"]
    assert archive.notes() == []


def test_a_named_soil_keeps_its_decision_through_a_correction_but_serial_numbers_do_not_mislead(archive):
    header = f"Sample,{HEADER}"
    archive.save(f"1,{A}", f"2,{B}", header=header)
    archive.decide("a")
    archive.save(f"1,{A.replace('62', '63')}", f"2,{B}", header=header)
    assert archive.notes() == [("a", "a")]
    archive.save("1,0,95,70,20,ML,new", f"2,{A.replace('62', '63')}", f"3,{B}", header=header)
    assert archive.notes() in ([], [("a", "a")])


def test_a_list_that_was_written_before_an_edit_is_followed_or_refused(archive):
    archive.save(A, B)
    stamped, older = archive.listed("a"), archive.listed("a", drop=["as_of"])
    archive.save(B, A)
    with pytest.raises(soilbatch.InputError, match="changed or removed since"):
        soilbatch.decide(older, archive.store)
    soilbatch.decide(stamped, archive.store)
    assert archive.notes() == [("a", "a")]
    soilbatch.audit(archive.store, stamped)
    gone = archive.listed("b")
    archive.save(A)
    with pytest.raises(soilbatch.InputError, match="changed or removed since"):
        soilbatch.decide(gone, archive.store)


@pytest.mark.parametrize("drop", [[], ["as_of"]])
def test_1_10_is_not_taken_for_1_1(archive, drop):
    header = f"Sample,{HEADER}"
    archive.save(f"1.1,{A}", f"1.10,{B}", header=header)
    listed = archive.listed("b", drop=drop)
    archive.save(f"1.0,{C}", f"1.1,{A}", f"1.10,{B}", header=header)
    soilbatch.decide(listed, archive.store)
    assert archive.notes() == [("b", "b")]


def test_a_corrected_copy_with_no_ids_is_pointed_out_and_takes_the_decisions_over(archive):
    archive.save(A, B, C)
    archive.decide("a")
    assert archive.save(A, B, C.replace("40", "41"), name="road-2.csv").repeats == [("road-2.csv", "road.csv", 2, 3)]
    (archive.lab / "road.csv").unlink()
    archive.run()
    assert archive.notes() == [("a", "a")]


@pytest.mark.parametrize("lost", ["decisions.parquet", "history/decisions-*", "results/*"])
def test_decisions_outlast_the_loss_of_either_copy_or_of_the_results(archive, lost):
    archive.save(A, B)
    archive.decide("a")
    archive.save(B, A)
    for path in archive.store.glob(lost):
        path.unlink()
    summary = archive.save(C, B, A)
    assert archive.notes() == [("a", "a")] and (archive.store / "decisions.parquet").exists()
    assert any("decisions" in note for note in summary.assumed) == (lost == "decisions.parquet")


def test_the_store_keeps_who_decided_and_when(archive):
    archive.save(A, B)
    soilbatch.decide(archive.listed("a"), archive.store, reviewer="First")
    soilbatch.decide(archive.listed("a", "b"), archive.store, reviewer="Second")
    with soilbatch.connect(archive.store) as database:
        rows = database.execute("SELECT reviewer, decided_at IS NOT null FROM audit ORDER BY sample_id").fetchall()
    assert rows == [("First", True), ("Second", True)]


def test_a_decision_of_format_2_follows_its_soil(tmp_path):
    store = shutil.copytree(ROOT / "tests/stores/format-2", tmp_path / "store")
    other = write(tmp_path, "other.csv", "Sample,Gravel,Fines,LL,PL,USCS\nsand,0,20,45,20,SM")
    with soilbatch.connect(store) as database:
        [(project,)] = database.execute("SELECT project FROM samples WHERE sample_id = 'sand'").fetchall()
    soilbatch.run(other, store, dashboard=False, project=project or None)
    with soilbatch.connect(store) as database:
        assert database.execute("SELECT sample_id FROM audit WHERE decision IS NOT null").fetchall() == [("sand#1",)]


class Model:
    """Files of soils, each with a tag of its own. Their values come from a small range, so that many are alike."""

    def __init__(self, archive, seed):
        self.archive, self.random, self.made, self.has_ids = archive, random.Random(seed), 0, seed % 2
        self.files = {"a.csv": [self.soil() for _ in range(8)]}
        self.edited = set()

    def soil(self):
        self.made += 1
        values = {"Gravel": 0, "Fines": self.random.choice([80, 90]), "LL": self.random.choice([45, 60, 62]), "PL": 20}
        named = {"Sample": f"S{self.random.randrange(12)}"} if self.has_ids else {}
        return named | values | {"USCS": "ML", "Tag": f"t{self.made}", "Station": self.made}

    def change(self):
        name = self.random.choice(sorted(self.files))
        rows, new_name = self.files[name], f"f{self.random.randrange(10**6)}.csv"
        place = self.random.randrange(len(rows))
        match self.random.choice(["insert", "delete", "sort", "edit", "split", "rename"]):
            case "insert":
                rows.insert(place, self.soil())
            case "delete" if len(rows) > 1:
                del rows[place]
            case "sort":
                self.random.shuffle(rows)
            case "edit":
                rows[place]["LL"] += 1
                self.edited.add(rows[place]["Tag"])
            case "split" if place:
                self.files[name], self.files[new_name] = rows[:place], rows[place:]
            case "rename":
                self.files[new_name] = self.files.pop(name)

    def run(self):
        shutil.rmtree(self.archive.lab, ignore_errors=True)
        self.archive.lab.mkdir()
        for name, rows in self.files.items():
            with (self.archive.lab / name).open("w", newline="") as file:
                writer = csv.DictWriter(file, rows[0])
                writer.writeheader()
                writer.writerows(rows)
        return self.archive.run()

    def tags(self):
        return {row["Tag"] for rows in self.files.values() for row in rows}


@pytest.mark.parametrize("seed", range(4))
def test_through_random_edits_a_decision_is_on_its_own_soil_or_is_reported(archive, seed):
    model, decided = Model(archive, seed), set()
    model.run()
    for _ in range(5):
        chosen = model.random.sample(sorted(model.tags() - decided), min(2, len(model.tags() - decided)))
        decided |= set(chosen)
        archive.decide(*chosen)
        for _ in range(3):
            model.change()
        summary, notes = model.run(), archive.notes()
        assert all(own == meant for own, meant in notes)
        assert {own for own, _ in notes} >= (decided & model.tags()) - model.edited
        assert len(notes) + len(summary.unplaced_decisions) == len(decided)
        # No edit here takes a liquid limit across 50.
        assert soilbatch.changes(archive.store, since=0).filter(system="uscs").is_empty()
