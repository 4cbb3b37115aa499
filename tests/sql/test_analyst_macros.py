"""The macros take columns as they are, and `passing_at` reads a curve as a run does."""

import pytest

import soilbatch
from soilbatch import sql

CALLS = {
    "uscs_symbol(0, 10, 90, null, null, 16.3::FLOAT, 16.3::FLOAT - 12.3::FLOAT)": "CL-ML",
    "uscs_symbol(0, 10, 90, null, null, 20.1::DECIMAL(3, 1), 7.0::DECIMAL(2, 1))": "CL-ML",
    "uscs_symbol(0::TINYINT, 100::TINYINT - 30::TINYINT, 30::UTINYINT, null, null, 45, 25)": "SC",
    "uscs_symbol(null, 64.9::DOUBLE, 35.1::DOUBLE, null, null, 24.5, 9)": "SC",
    "uscs_symbol('0', ' 70 ', '30', '', '', '', 'NP')": "SM",
    "uscs_symbol('0', '70', '30', '', '', 'N.P.', null)": "SM",
    "uscs_symbol('0', '70', '30', '', '', '', '')": None,
    "uscs_symbol(0, 70, 30, null, null, '45', plasticity_index('45', '20'))": "SC",
    "uscs_symbol(0, 70, 30, null, null, '45', plasticity_index('45', 'np'))": "SM",
    "uscs_symbol(0, 10, 90, null, null, 45, 25, organic := 'yes', peat := '')": "OL",
    "uscs_symbol(0, 70, 30, null, null, 20, -5)": "SM",
    "uscs_symbol(0, 70, 30, null, null, 20, -5.1)": None,
    "uscs_name('20', '50', '30', '', '', '45', '25', cobbles := 1)": "Clayey sand with gravel and cobbles",
    "is1498_symbol('0', '10', '90', '', '', 'NP', 'NP')": "ML",
    "aashto_group('100', '80', '8', '', 'NP')": "A-3",
    "aashto_group_index('', '', '60', '42', '22')": 11,
    "usda_texture('40', '', '18')": "loam",
}


@pytest.mark.parametrize("is_portable", [False, True])
def test_the_macros_take_text_decimals_and_single_floats(is_portable):
    with sql.bare_database() as database:
        if is_portable:
            database.execute(sql.script("engine/portable"))
        database.execute(sql.scripts(*sql.RULES))
        assert dict(zip(CALLS, database.execute(f"SELECT {', '.join(CALLS)}").fetchall()[0], strict=True)) == CALLS


def test_try_cast_works_on_a_column_of_a_file(tmp_path):
    (tmp_path / "limits.csv").write_text("pl\n20\nNP\n")
    with soilbatch.connect() as database:
        query = "SELECT try_cast(pl AS DOUBLE) FROM read_csv(?)"
        assert database.execute(query, [str(tmp_path / "limits.csv")]).fetchall() == [(20.0,), (None,)]


@pytest.mark.parametrize(("interpolation", "at_2_mm"), [("log", 70), ("linear", 66.666667)])
def test_passing_at(tmp_path, interpolation, at_2_mm):
    """2 mm is half way from 1 to 4 mm in log size, and a third of the way in size."""
    (tmp_path / "curves.csv").write_text(
        "sample_id,passing_20mm,passing_4mm,passing_1mm,passing_0.05mm,liquid_limit\n"
        "whole,100,80,60,0,\nopen,95,80,60,10,\nnone,,,,,40\n"
    )
    soilbatch.run(tmp_path / "curves.csv", tmp_path / "store", interpolation=interpolation, dashboard=False)
    with soilbatch.connect(tmp_path / "store") as database:

        def at(size):
            rows = dict(database.sql(f"SELECT sample_id, passing_pct FROM passing_at({size})").fetchall())
            return rows["whole"], rows["open"], rows["none"]

        assert at(4) == (80, 80, None)
        assert at(2) == (at_2_mm, at_2_mm, None)
        assert at(37.5) == (100, None, None)
        assert at(0.01) == (0, None, None)
        # 1 and 0.05 mm are 20 times apart, so they give only what lies within a factor of 1.3 of one of them.
        assert at(0.76) == (None, None, None)
        assert 40 < at(0.77)[0] < 60
        assert at(0) == at("null") == (None, None, None)
