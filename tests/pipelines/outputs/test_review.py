"""The review loop: `audit -o`, a reviewer's work in a spreadsheet, and `decide`."""

import csv
import shutil

import openpyxl
import polars as pl
import pytest

import soilbatch
from support import command, write

# By the plasticity chart: LL 60 with PI 35 is CH, and LL 40 with PI 20 is CL.
ARCHIVE = """
    Sample,Gravel,Fines,LL,PL,USCS,District,Note
    007,0,90,60,25,CL,North,old
    7,0,90,60,25,ML,South,older
    =A1,0,90,40,20,CH,North,
    fine,0,90,40,20,CL,North,
    untested,0,90,,,CL,North,
    coded,0,30,40,20,SF,North,
"""


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    soilbatch.run(write(folder, "archive.csv", ARCHIVE), folder / "store", dashboard=False)
    return folder


@pytest.fixture
def store(pristine, tmp_path):
    shutil.copytree(pristine, tmp_path, dirs_exist_ok=True)
    return tmp_path / "store"


def decided(store):
    with soilbatch.connect(store) as database:
        rows = database.sql("SELECT sample_id, decision, note, accepted FROM audit").fetchall()
    return {sample: tuple(rest) for sample, *rest in rows}


def review_in_excel(path, choices):
    """Fills in the cells, turns the order of the rows round, and saves."""
    book = openpyxl.load_workbook(path)
    sheet = book["review"]
    header, *rows = [list(row) for row in sheet.values]
    for number, row in enumerate(reversed(rows), 2):
        place = header.index("decision")
        row[place : place + 2] = choices.get(row[header.index("sample_id")], row[place : place + 2])
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column)
            cell.value = value
            cell.data_type = "s" if isinstance(value, str) else cell.data_type
    book.save(path)


def test_the_list_has_a_choice_the_values_and_the_archives_own_columns(store, tmp_path):
    review = soilbatch.audit(store, tmp_path / "review.xlsx").review
    row = review.row(by_predicate=pl.col("sample_id") == "007", named=True)
    assert (row["plastic_limit"], row["District"], row["input_Note"], row["cu"]) == (25, "North", "old", None)
    sheet = openpyxl.load_workbook(tmp_path / "review.xlsx")["review"]
    (choice,) = sheet.data_validations.dataValidation
    assert choice.formula1 == '"recorded,computed,retest"'
    assert sheet[f"{str(choice.sqref)[0]}1"].value == "decision"
    assert {cell.data_type for row in sheet for cell in row} <= {"s", "n"}


def test_decisions_are_taken_in_after_sorting_and_outlast_a_rebuild(store, tmp_path):
    path = tmp_path / "review.xlsx"
    soilbatch.audit(store, path)
    review_in_excel(
        path, {"007": [" Recorded", "seen in the pit"], "=A1": ["computed", None], "untested": ["retest", None]}
    )
    assert soilbatch.decide(path, store).taken == {"recorded": 1, "computed": 1, "retest": 1}
    shutil.rmtree(store / "results")
    soilbatch.run(None, store, dashboard=False)
    assert decided(store) == {
        "007": ("recorded", "seen in the pit", "CL"),
        "7": (None, None, None),
        "=A1": ("computed", None, "CL"),
        "fine": (None, None, "CL"),
        "untested": ("retest", None, None),
        "coded": (None, None, None),
    }
    again = soilbatch.decide(path, store)
    assert (again.taken, again.known, again.still_open) == ({}, 3, 3)


def test_a_csv_that_excel_saved_in_europe_still_tells_007_from_7(store, tmp_path):
    path = tmp_path / "review.csv"
    soilbatch.audit(store, path)
    rows = list(csv.DictReader(path.read_text("utf-8").splitlines()))
    for row in rows:
        row["decision"], row["note"] = {"007": ("recorded", "révisé"), "'=A1": ("retest", "")}.get(
            row["sample_id"], ("", "")
        )
        row["sample_id"] = row["sample_id"].lstrip("0")
    with path.open("w", encoding="cp1252", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        writer.writerows(rows)
    soilbatch.decide(path, store)
    found = decided(store)
    assert (found["007"], found["7"], found["=A1"][0]) == (("recorded", "révisé", "CL"), (None, None, None), "retest")
    soilbatch.audit(store, path)


def test_every_fault_is_named_and_nothing_is_half_applied(store, tmp_path):
    lines = "sample_id,decision\n007,recorded\nnobody,recorded\ncoded,maybe\nuntested,computed\n7,retest\n7,computed"
    with pytest.raises(soilbatch.InputError) as refusal:
        soilbatch.decide(write(tmp_path, "list.csv", lines), store)
    message = str(refusal.value)
    for expected in (
        "row 3: the store has no",
        "'nobody'",
        "row 4: 'maybe'",
        "row 5: the tests give",
        "row 7: '7' is listed",
    ):
        assert expected in message
    assert {decision for decision, _, _ in decided(store).values()} == {None}


def test_a_decision_lapses_when_a_class_changes(store, tmp_path):
    path = tmp_path / "review.xlsx"
    soilbatch.audit(store, path)
    review_in_excel(path, {"007": ["recorded", "kept"], "7": ["recorded", None]})
    soilbatch.decide(path, store)
    # PI 15 at LL 60 is below the A-line: MH.
    soilbatch.run(
        write(tmp_path, "archive.csv", ARCHIVE.replace("007,0,90,60,25", "007,0,90,60,45")), store, dashboard=False
    )
    assert (decided(store)["007"], decided(store)["7"]) == ((None, None, None), ("recorded", None, "ML"))
    assert soilbatch.decide(path, store).lapsed == ["007"]
    assert decided(store)["007"] == (None, None, None)
    assert soilbatch.audit(store).review["lapsed_decision"].drop_nulls().to_list() == ["CL against CH: recorded; kept"]


def test_a_blank_changes_nothing_and_open_takes_a_decision_back(store, tmp_path):
    soilbatch.decide(write(tmp_path, "a.csv", "sample_id,decision,note\n007,recorded,\n7,computed,sure"), store)
    soilbatch.decide(write(tmp_path, "b.csv", "sample_id,decision,note\n007,,a second look\n7,open,"), store)
    assert (decided(store)["007"], decided(store)["7"]) == (("recorded", "a second look", "CL"), (None, "sure", None))


@pytest.mark.parametrize("work", [["retest", None], [None, "only a note"]])
def test_a_list_with_work_that_was_not_taken_in_is_never_overwritten(store, tmp_path, work):
    path = tmp_path / "review.xlsx"
    soilbatch.audit(store, path)
    soilbatch.audit(store, path)
    review_in_excel(path, {"007": work})
    before = path.read_bytes()
    for overwrite in (lambda: soilbatch.audit(store, path), lambda: soilbatch.export(path, store)):
        with pytest.raises(soilbatch.SoilbatchError, match="soilbatch decide"):
            overwrite()
    assert path.read_bytes() == before
    soilbatch.decide(path, store)
    review = soilbatch.audit(store, path).review
    assert list(review.filter(sample_id="007").select("decision", "note").row(0)) == work


@pytest.mark.parametrize("name", ["review.xlsx", "review.csv"])
def test_a_list_that_is_given_to_run_is_pointed_to_decide(store, tmp_path, name):
    soilbatch.audit(store, tmp_path / name)
    with pytest.raises(soilbatch.InputError, match="soilbatch decide"):
        soilbatch.run(tmp_path / name, store, dashboard=False)


def test_a_failed_write_leaves_the_earlier_decisions(store, tmp_path, monkeypatch):
    soilbatch.decide(write(tmp_path, "a.csv", "sample_id,decision\n007,recorded"), store)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(soilbatch.StoreError, match="No space"):
        patch.setattr("soilbatch.pipelines.store.folder._flush_to_drive", full_disk)
        soilbatch.decide(write(tmp_path, "b.csv", "sample_id,decision\n007,computed\n7,computed"), store)
    assert (decided(store)["007"][0], decided(store)["7"][0]) == ("recorded", None)


def test_unreadable_codes_can_be_pasted_into_a_mapping_file(store, tmp_path):
    pasted = command("audit", "--store", store).stdout.partition("  [classes]")
    mapping = write(tmp_path, "codes.toml", (pasted[1] + pasted[2]).replace('"SF" = ""', '"SF" = "SC"'))
    soilbatch.run(tmp_path / "archive.csv", store, mapping=mapping, dashboard=False)
    with soilbatch.connect(store) as database:
        assert database.sql("SELECT recorded, verdict FROM audit WHERE sample_id = 'coded'").fetchall() == [
            ("SF", "agrees")
        ]
