"""Exports with one row for each result, with sizes in pairs of columns, and with units under their sieves."""

import polars as pl
import pytest

from soilbatch.pipelines.readers.frames import typed_table
from soilbatch.schema.options import ReadOptions
from support import classify_text

RESULTS = """
    Lab no,Sample,Test,Value,Unit
    1,L1,Fines,72,%
    2,L2,Passing 0.075 mm,25,%
    2,L2,Passing 4.75 mm,86,%
    1,L1,Liquid limit,47,%
    1,L1,Plastic limit,22,%
    1,L1,Cu,55,kPa
    1,L1,D60,0.05,mm
    2,L2,D60,900,µm
    2,L2,Liquid limit,2T,%
    3,L3,Plastic limit,NP,-
"""
PAIRS = """
    Sample,size_1,passing_1,size_2,passing_2,size_3,passing_3,LL,PL
    U1,4.75,96,0.425,70,0.075,34,35,19
    U2,2,100,0.075,68,,,52,33
    U3,,,,,,,40,20
"""


@pytest.fixture(scope="module")
def results():
    return classify_text(RESULTS, PAIRS)


def test_the_results_of_a_sample_are_gathered_from_their_rows(results):
    assert [results["L1"][name] for name in ("fines_pct", "liquid_limit", "plastic_limit")] == [72, 47, 22]
    assert (results["L2"]["gravel_pct"], results["L2"]["fines_pct"]) == (14, 25)


def test_a_results_unit_counts(results):
    assert (results["L1"]["d60_mm"], results["L2"]["d60_mm"], results["L1"]["cu"]) == (0.05, 0.9, None)


def test_a_finding_names_the_row_of_its_result(results):
    finding = results.finding("L2", "unreadable_value")
    assert (finding["source_row"], finding["source_column"], finding["original_text"]) == (10, "Liquid limit", "2T")


def test_each_sample_has_its_own_sizes(results):
    rows = [
        [results[name][column] for column in ("fines_pct", "liquid_limit", "source_row")] for name in ("U1", "U2", "U3")
    ]
    assert rows == [[34, 35, 2], [68, 52, 3], [None, 40, 4]]


def test_an_id_that_is_written_once_holds_for_its_results(read):
    table = read("Sample,Parameter,Result // A,LL,40 // ,PL,20 // B,LL,50 // ,PL,25")
    assert (table["sample_id"], table["plastic_limit"]) == ([*"AABB"], [None, 20, None, 25])


def test_a_column_of_results_beside_no_names_of_tests_is_just_kept(read):
    assert read("Sample,LL,Check,Result // A,40,weekly,passed") == {"sample_id": ["A"], "liquid_limit": [40]}


def test_a_unit_under_a_sieve_repeats_its_own(read):
    assert read("Sample,4.75 mm,75 µm,LL // ,mm,µm,- // A,90,30,40")["passing_0.075mm"] == [30]


def test_typed_columns_are_reshaped_too():
    rows = pl.DataFrame({"Sample": [1, 1, 2], "Parameter": ["LL", "PL", "LL"], "Result": [40.0, 20.0, 50.5]})
    table = typed_table([rows], ReadOptions(), None, {})
    assert [column.field for column in table.layout.columns] == ["sample_id", "liquid_limit", "plastic_limit"]
    assert next(table.chunks)["LL"].to_list() == ["40", None, "50.5"]


def test_a_column_of_results_may_name_its_unit(read):
    table = read("Sample,Test,Result (%) // A,LL,40 // A,PL,20")
    assert (table["liquid_limit"], table["plastic_limit"]) == ([40, None], [None, 20])
