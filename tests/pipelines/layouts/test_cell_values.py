import polars as pl
import pytest

from soilbatch.pipelines.layouts.layout import Column
from soilbatch.pipelines.layouts.values import cells
from soilbatch.pipelines.layouts.values.cells import read_numbers


def numbers(field, *texts, decimal=None, **column):
    read = read_numbers(pl.Series(texts), Column("x", field, **column), decimal)
    return read.values.fill_nan(None).to_list(), read.faults["code"].to_list(), read.non_plastic.to_list()


def test_markers_are_no_value_and_no_fault():
    markers = ["", " ", "-", "—", "－", "─", "NA", "N/A", "n/a", "NULL", "#DIV/0!", "-999", "-9999", "-999.0", "-999,0"]
    assert numbers("liquid_limit", *markers) == ([None] * len(markers), [], [])
    assert numbers("liquid_limit", "n.m.", "-1.0", missing=("n.m.", "-1")) == ([None, None], [], [])


@pytest.mark.parametrize("field", ["retained_g", "retained_pct", "sieve_and_soil_g"])
def test_a_broken_formula_on_a_sieve_is_a_fault_and_no_empty_sieve(field):
    assert numbers(field, "10", "#REF!", "-", "#VALUE!")[:2] == ([10, None, None, None], ["unreadable_value"] * 2)


@pytest.mark.parametrize("field", ["liquid_limit", "plastic_limit", "plasticity_index"])
def test_non_plastic_is_read_in_every_limit(field):
    words = ["NP", "N.P.", "N/P", "non plastic", "Non-Plastic", "NV"]
    assert numbers(field, *words) == ([None] * 6, [], list(range(6)))


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("fines_pct", "35%", 35),
        ("fines_pct", " 35,5 % ", 35.5),
        ("fines_pct", "３５", 35),
        ("retained_g", "7.594 g", 7.594),
        ("retained_g", "1.2 kg", 1200),
        ("retained_g", "1,200.5", 1200.5),
        ("retained_g", "1.200,5", 1200.5),
        ("retained_g", "1 200,5", 1200.5),
        ("d10_mm", "75 µm", 0.075),
        ("d10_mm", "0,075", 0.075),
        ("depth_m", "10 ft", 3.048),
        ("depth_m", "1.5-2.0", 1.5),
        ("depth_m", "1.5m - 2.0m", 1.5),
        ("longitude", "−3.5", -3.5),
    ],
)
def test_a_number_is_read_with_its_unit(field, text, value):
    assert numbers(field, text) == ([value], [], [])


@pytest.mark.parametrize(
    ("field", "text", "code"),
    [
        ("d10_mm", "<0.002", "bound_not_value"),
        ("fines_pct", "NP", "unreadable_value"),
        ("fines_pct", "35 kPa", "unreadable_value"),
        ("fines_pct", "30-40", "unreadable_value"),
        ("fines_pct", "140", "out_of_range"),
        ("fines_pct", "inf", "out_of_range"),
        ("retained_g", "1,200", "unreadable_value"),
    ],
)
def test_other_text_is_a_finding(field, text, code):
    assert numbers(field, text) == ([None], [code], [])


def test_three_digits_after_a_mark_go_by_the_column_and_then_the_table():
    assert numbers("retained_g", "2.500", "12,5")[0] == [2500, 12.5]
    assert numbers("retained_g", "2,500", "12.5", decimal=",")[0] == [2500, 12.5]
    assert numbers("retained_g", "2,500", decimal=",")[0] == [2.5]
    assert numbers("retained_g", "2,500", decimal=".")[0] == [2500]
    assert numbers("retained_g", "2.500", decimal=",")[:2] == ([None], ["unreadable_value"])


def test_a_percent_sign_overrides_a_column_of_fractions():
    assert numbers("fines_pct", "0.35", "35%", unit="fraction")[0] == [35, 35]


def test_an_assumed_particle_density_is_used_with_a_note():
    assert numbers("specific_gravity", "#2.65") == ([2.65], ["reading_assumed"], [])


@pytest.mark.parametrize(("text", "value"), [("-6e-15", 0), ("100.0000000000001", 100), ("-0.0000004", 0)])
def test_the_residue_of_a_formula_is_in_range(text, value):
    assert numbers("gravel_pct", text) == ([value], [], [])
    assert read_numbers(pl.Series([float(text)]), Column("x", "gravel_pct"), None).values.to_list() == [value]


@pytest.mark.parametrize("text", ["-0.000001", "100.000001"])
def test_a_millionth_outside_is_out_of_range(text):
    assert numbers("gravel_pct", text) == ([None], ["out_of_range"], [])


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("latitude", "12°30'36\"S", -12.51),
        ("latitude", "12º 30′ 36″ N", 12.51),
        ("latitude", "S 12 30 36", -12.51),
        ("latitude", "12.51 S", -12.51),
        ("latitude", "12,51° sul", -12.51),
        ("latitude", "-0:30:36", -0.51),
        ("longitude", "77°30.6'W", -77.51),
        ("longitude", "77°30'36'' O", -77.51),
        ("longitude", "E077-30-36", 77.51),
    ],
)
def test_degrees_minutes_and_seconds(field, text, value):
    assert numbers(field, text) == ([value], [], [])


@pytest.mark.parametrize("text", ["12°30'E", "12°60'N", "12.5°30'N", "-12°30'N", "N12°30'S", "12d30m36s"])
def test_an_angle_that_contradicts_itself_is_unreadable(text):
    assert numbers("latitude", text) == ([None], ["unreadable_value"], [])


def test_markers_and_faults_are_found_beside_one_another():
    texts = ["NaN", "abc", "-999", "140", "-3", "50"]
    assert numbers("fines_pct", *texts) == ([None] * 5 + [50], ["unreadable_value", "out_of_range", "out_of_range"], [])


def test_many_decimal_commas_are_read_as_a_few_are():
    texts = [*(f" {number},5" for number in range(80)), "NP", "-999,0", "7,125", "7,7"]
    values = [*(number + 0.5 for number in range(80)), None, None, 7.125, None]
    assert numbers("liquid_limit", *texts, missing=("7,7",)) == (values, [], [80])


COLUMNS_OF_EACH_KIND = [
    ["35", "42.5", None, "-999"],
    [" 35 ", "", "  ", "NP", "n/a", "n.m."],
    ["35,5", "0,075", "1,234", "12,3456", "-1,5"],
    ["1.234", "35,5 %", "<2", "4o", "2000"],
    ["1,234", "12.5", "007"],
    ["BH1", '"', None, "do", "BH2"],
    ['"', "BH1", '"'],
    ["BH1", ' " '],
    [" ", '"', "BH1"],
    [None, None],
]


@pytest.mark.parametrize("texts", COLUMNS_OF_EACH_KIND, ids=str)
def test_short_and_long_columns_are_read_alike(texts, monkeypatch):
    raw = pl.Series("x", texts, pl.String)

    def read_with_limit(few_texts):
        monkeypatch.setattr(cells, "FEW_ROWS", few_texts)
        columns = [Column("x", "liquid_limit", missing=("n.m.",)), Column("x", "retained_g", unit="kg")]
        read = [read_numbers(raw, column, decimal) for column in columns for decimal in (None, ".", ",")]
        return (
            [(str(one.values.to_list()), one.faults.rows(), one.non_plastic.to_list()) for one in read],
            cells.read_text(raw, Column("x", "location_id")).to_list(),
            cells.without_dittos(raw).to_list(),
            cells.has_dittos(raw),
            cells.shown_marks(raw),
        )

    assert read_with_limit(0) == read_with_limit(len(texts))


@pytest.mark.parametrize("rows", [2, 200])
def test_a_ditto_mark_with_spaces_around_it_is_found_in_a_column_of_any_length(rows):
    assert cells.has_dittos(pl.Series(["Clay"] * rows + [' " ']))
