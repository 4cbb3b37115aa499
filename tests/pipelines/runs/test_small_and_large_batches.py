"""A step gives the same for a frame that goes in as JSON as for one that goes in as a table."""

import math

import polars as pl
import pytest

from soilbatch import sql
from soilbatch.pipelines.runs.classification import memory, queries
from support import DEMO, Results

ROWS = pl.DataFrame(
    {
        "row": pl.Series([0, 2**64 - 1], dtype=pl.UInt64),
        "number": [0.1 + 0.2, None],
        "tiny": [5e-324, -1.7976931348623157e308],
        "text": ['it\'s "5" \\ $1 ?); --', "µ\0\n"],
        "flag": [None, True],
        "parts": [["CL", None], []],
        "codes": [{"uscs": 2**62 + 1}, {"uscs": None}],
    }
)


def passed_through(rows):
    return queries.run_query("FROM soils;", sql.FOR_RUNS, 0.5, "soils", rows)


@pytest.mark.parametrize("most_cells", [0, 1000])
def test_every_value_arrives_as_it_is(most_cells, monkeypatch):
    monkeypatch.setattr(queries, "MOST_CELLS_AS_JSON", most_cells)
    for rows in (ROWS, ROWS.reverse(), ROWS.clear(), ROWS.with_columns(number=math.inf)):
        assert passed_through(rows).equals(rows)


def test_the_demo_is_classified_alike_either_way(monkeypatch):
    results = []
    for most_cells in (0, 10**9):
        monkeypatch.setattr(queries, "MOST_CELLS_AS_JSON", most_cells)
        monkeypatch.setattr(memory, "_answers", {})
        results.append(Results(DEMO))
    assert results[0].samples.equals(results[1].samples)
    assert results[0].findings.equals(results[1].findings)
