"""The worked examples in data/examples. `printed_instead` holds what a text prints where it is corrected here."""

import polars as pl
import pytest

from support import ROOT, Results

from .answered import is_answer

EXAMPLES = ROOT / "data" / "examples"
ANSWERS = pl.read_csv(EXAMPLES / "answers.csv", infer_schema=False)


@pytest.fixture(scope="module")
def results():
    return Results([path for path in EXAMPLES.glob("*.csv") if path.stem not in ("answers", "stokes-constants")])


@pytest.mark.parametrize(("example", "result", "answer"), ANSWERS.drop("printed_instead").rows())
def test_answer(results, example, result, answer):
    assert is_answer(results[example][result], answer), results[example][result]


def test_every_example_has_an_answer(results):
    assert sorted(results.ids) == sorted(set(ANSWERS["example"]))
