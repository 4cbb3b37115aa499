"""The final class of each sample: the computed one, none while it is open, or a reviewer's."""

import duckdb
import pytest

import soilbatch
from support import command, from_csv, write

LAB = """
    sample_id,Chainage,LL,PL,Fines,USCS
    agrees,0+100,60,25,90,CH
    differs,0+200,60,40,90,CH
    boundary,0+300,49.5,20,90,CH
    unrecorded,0+400,40,20,90,
    untested,0+500,,,90,
"""
FINALS = "SELECT uscs_final FROM samples"


@pytest.fixture
def store(tmp_path):
    return soilbatch.run(write(tmp_path, "lab.csv", LAB), tmp_path / "store", dashboard=False).store


def column(store, query):
    with soilbatch.connect(store) as database:
        return [value for (value,) in database.sql(query).fetchall()]


def decide(store, rows, **options):
    return soilbatch.decide(write(f"{store}/..", "list.csv", "sample_id,system,decision\n" + rows), store, **options)


def test_a_decision_gives_the_final_class_in_every_output(store, tmp_path, monkeypatch):
    undecided = ["CH", None, None, "CL", None]
    assert column(store, FINALS) == soilbatch.classify(tmp_path / "lab.csv")["uscs_final"].to_list() == undecided
    rows = (
        "agrees,uscs,retest\ndiffers,uscs,recorded\nboundary,uscs,computed\nunrecorded,USCS,cl/ml\nuntested,IS 1498,ci"
    )
    assert decide(store, rows, reviewer="R. One").taken == {
        "another class": 2,
        "retest": 1,
        "recorded": 1,
        "computed": 1,
    }
    finals = [None, "CH", "CL", "CL-ML", None]
    assert column(store, FINALS) == finals
    assert column(store, "SELECT is1498_final FROM samples")[-1] == "CI"
    assert column(store, "SELECT accepted FROM audit WHERE reviewer = 'R. One' AND decided_at NOTNULL ORDER BY 1") == [
        "CH", "CH", "CI", "CL", "CL-ML",
    ]  # fmt: skip
    soilbatch.export(tmp_path / "all.csv", store)
    soilbatch.annotate(tmp_path / "lab.csv", output=tmp_path / "back.csv", store=store)
    for name in ("all.csv", "back.csv"):
        assert from_csv((tmp_path / name).read_text("utf-8-sig"))["uscs_final"].to_list() == finals
    assert "USCS: CH, as R. One decided" in command("explain", "differs", "--store", store).stdout
    monkeypatch.chdir(store)
    with duckdb.connect() as plain:
        assert plain.execute((tmp_path / "store/open.sql").read_text("utf-8") + FINALS).fetchall() == [
            (x,) for x in finals
        ]


def test_an_own_class_is_listed_can_be_taken_back_and_lapses_with_the_computed_one(store, tmp_path):
    decide(store, "unrecorded,uscs,CH\nuntested,uscs,ML")
    review = soilbatch.audit(store, tmp_path / "review.csv").review
    assert review.filter(decision="CH").select("recorded", "computed").rows() == [(None, "CL")]
    assert soilbatch.decide(tmp_path / "review.csv", store).taken == {}
    decide(store, "untested,uscs,open")
    soilbatch.run(write(tmp_path, "lab.csv", LAB.replace("40,20", "40,30")), store, dashboard=False)
    assert column(store, FINALS)[3:] == ["ML", None]


def test_the_list_starts_with_the_place_and_has_no_empty_columns(store, tmp_path):
    soilbatch.audit(store, tmp_path / "review.csv")
    listed = from_csv((tmp_path / "review.csv").read_text("utf-8"))
    assert listed.columns[1:9] == [
        "sample_id",
        "chainage_m",
        "system",
        "recorded",
        "computed",
        "verdict",
        "cause",
        "decision",
    ]
    assert {column.name for column in listed if not column.count()} == {"project", "decision", "note", "reviewer"}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("differs,uscs,CI", "a class of USCS"),
        ("unrecorded,uscs,recorded", "has no recorded class"),
        ("untested,uscs,computed", "no computed class"),
        ("nobody,uscs,CL", "no sample 'nobody'"),
        ("agrees,bs,CL", "'bs' is no system"),
    ],
)
def test_a_decision_that_cannot_stand_is_refused(store, row, message):
    with pytest.raises(soilbatch.InputError, match=message):
        decide(store, row)
