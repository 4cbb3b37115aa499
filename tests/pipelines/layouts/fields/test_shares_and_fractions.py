"""Columns that hold shares of a whole, and values whose scale or absence the other columns show."""

import pytest

from support import classify_text


@pytest.fixture(scope="module")
def results():
    return classify_text(
        "Sample,>2 mm,2-0.25 mm,0.25-0.075 mm,0.075-0.002 mm,<0.002 mm\nranges,4,16,25,40,15",
        "size_mm,pan,other\n2,3,1\n0.5,17,9\n0.063,72,86\n<0.063,8,4",
        "Sample,Gravel,Sand,,Fines\n,,Coarse,Fine,\nparts,10,10,20,60",
        "Sample,WL,WP,IP\nfractions,0.44,0.21,23\nmore fractions,0.37,0.2,17",
        "Sample,sand,silt,clay\nmeasured,40,40,20\nzeros,0,,0\nsilt,0,100,0",
        "Sample,Fines,LL,PL,Group symbol (IS 1498)\nindian,80,40,20,CI",
    )


def test_shares_between_sizes_are_summed_from_the_fine_end(results):
    assert results["ranges"]["fines_pct"] == 40 + 15


def test_shares_on_sieves_end_in_the_pan(results):
    assert [results[name]["iso_fines_pct"] for name in ("pan", "other")] == pytest.approx([8, 4])


def test_the_parts_of_a_fraction_are_summed(results):
    assert results["parts"]["sand_pct"] == 10 + 20


def test_an_index_in_percent_shows_that_the_limits_are_fractions(results):
    assert (results["fractions"]["liquid_limit"], results["fractions"]["plastic_limit"]) == pytest.approx((44, 21))


def test_zeros_beside_a_blank_are_no_measurement(results):
    assert [results[name]["usda_texture"] for name in ("measured", "zeros", "silt")] == ["loam", None, "silt"]
    assert "zeros_for_no_value" in results.codes("zeros")


def test_a_header_that_names_the_system_is_audited_by_it(results):
    assert (results["indian"]["recorded_is1498"], results["indian"]["recorded_uscs"]) == ("CI", None)
