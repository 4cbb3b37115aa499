"""A remembered answer is the one that asking again would give."""

import polars as pl
import pytest

from soilbatch.pipelines.runs.classification import memory
from support import classify_text


@pytest.fixture
def divisors():
    """A function that gives the proper divisors of each number through the memory, and the numbers worked out."""
    question, worked_out = object(), []

    def answer(rows):
        worked_out.extend(rows["number"])
        pairs = rows.join(pl.DataFrame({"divisor": range(1, 10)}), how="cross", maintain_order="left_right")
        return pairs.filter(pl.col("number") % pl.col("divisor") == 0, pl.col("divisor") < pl.col("number"))

    def ask(*numbers):
        found = memory.remembered(question, pl.DataFrame({"number": numbers}), answer)
        assert found["row"].is_sorted()
        return [sorted(found.filter(row=index)["divisor"]) for index in range(len(numbers))]

    return ask, worked_out


def test_only_new_rows_are_worked_out_and_each_once(divisors):
    ask, worked_out = divisors
    assert ask(6, 4, 6) == [[1, 2, 3], [1, 2], [1, 2, 3]]
    assert ask(9, 1, 4) == [[1, 3], [], [1, 2]]
    assert ask(4, 9) == [[1, 2], [1, 3]]
    assert worked_out == [6, 4, 9, 1]


def test_a_full_memory_starts_again(divisors, monkeypatch):
    ask, worked_out = divisors
    monkeypatch.setattr(memory, "MOST_ROWS", 3)
    assert ask(6) == [[1, 2, 3]]
    assert ask(6, 4) == [[1, 2, 3], [1, 2]]
    assert ask(4, 6) == [[1, 2], [1, 2, 3]]
    assert worked_out == [6, 4, 6]


def test_an_answer_under_one_tolerance_is_not_used_under_another():
    # PI 2 is far under the A-line, so with any grading over half fines this is a silt. LL 51.4 is within 2 of the limit
    # at 50, and not within 0.5. The sieve at 0.002 mm only bounds the fines, so the class comes from the search.
    table = "Sample,passing_4.75mm,passing_0.002mm,LL,PL\nA,100,60,51.4,49.4"
    rows = [classify_text(table, boundary_tolerance=tolerance)["A"] for tolerance in (0.5, 2)]
    assert [(row["fines_pct"], row["is1498_symbol"]) for row in rows] == [(None, "MH"), (None, "MI-MH")]
