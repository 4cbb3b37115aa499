"""The view `engineering_use` against the figures of IS 1498 Tables 5, 6 and 7."""

import pytest

import soilbatch
from support import write

FIGURES = """
heavy_dry_density_min_g_cm3, heavy_dry_density_max_g_cm3, cbr_min, cbr_max,
subgrade_modulus_min_kg_cm3, subgrade_modulus_max_kg_cm3, log10(permeability_min_cm_s), log10(permeability_max_cm_s),
light_dry_density_min_g_cm3, light_dry_density_max_g_cm3, canal_erosion_rank, canal_lining_rank
"""
NONE = " ".join("-" * 12)
SILT, CLAY = "1.44 2.08 - 15 2.77 5.53 -6 -3 1.52 1.92 - 6", "1.44 2.08 - 15 1.38 4.15 -8 -6 1.52 1.92 9 3"
ORGANIC = "1.44 1.68 - 5 1.38 2.77 -6 -4 1.28 1.60 - 7"

# gravel, sand, fines, Cu, Cc, LL, PI, organic, peat; then the figures, with - where the tables give none
SOILS = {
    "GW": ("70,28,2,9,2,,,,", "2.00 2.24 40 80 8.3 13.84 -2 - 2.00 2.16 1 -"),
    "GP": ("70,28,2,2,1,,,,", "1.76 2.24 30 60 8.3 13.84 -2 - 1.84 2.00 2 -"),
    "GM-d": ("60,20,20,,,25,5,,", "2.00 2.32 40 60 8.3 13.84 -6 -3 1.92 2.16 4 4"),
    "GM-u": ("60,20,20,,,25.1,3,,", "1.84 2.16 20 30 5.53 8.3 -6 -3 1.92 2.16 4 4"),
    "GC": ("60,20,20,,,40,20,,", "2.08 2.32 20 40 5.53 8.3 -8 -6 1.84 2.08 3 1"),
    "SW": ("10,88,2,9,2,,,,", "1.76 2.08 20 40 5.53 11.07 -3 - 1.76 2.08 6 -"),
    "SP": ("10,88,2,2,1,,,,", "1.68 2.16 10 40 4.15 11.07 -3 - 1.60 1.92 7 -"),
    "SM-d": ("10,70,20,,,NP,NP,,", "1.92 2.16 15 40 4.15 11.07 -6 -3 1.76 2.00 8 5"),
    "SM-u": ("10,70,20,,,25,5.1,,", "1.60 2.08 10 20 2.77 8.3 -6 -3 1.76 2.00 8 5"),
    "SM-undivided": ("10,70,20,,,,2,,", "- - - - - - -6 -3 1.76 2.00 8 5"),
    "SC": ("10,70,20,,,40,20,,", "1.60 2.16 5 20 2.77 8.3 -8 -6 1.68 2.00 5 2"),
    "ML": ("0,10,90,,,30,3,,", SILT),
    "MI": ("0,10,90,,,40,8,,", SILT),
    "CL": ("0,10,90,,,30,15,,", CLAY),
    "CI": ("0,10,90,,,40,20,,", CLAY),
    "OL": ("0,10,90,,,30,3,yes,", ORGANIC),
    "OI": ("0,10,90,,,40,8,yes,", ORGANIC),
    "MH": ("0,10,90,,,60,15,,", "1.28 1.68 - 10 1.38 2.77 -6 -4 1.12 1.52 - -"),
    "CH": ("0,10,90,,,60,40,,", "1.44 1.84 - 15 1.38 4.15 -8 -6 1.20 1.68 10 8"),
    "OH": ("0,10,90,,,60,15,yes,", "1.28 1.76 - 5 0.69 2.77 -8 -6 1.04 1.60 - -"),
    "Pt": (",,,,,,,,yes", NONE),
    "unclassified": ("0,10,90,,,,,,", NONE),
}


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("use")
    header = "sample_id,gravel_pct,sand_pct,fines_pct,cu,cc,liquid_limit,plasticity_index,organic,peat\n"
    table = write(folder, "soils.csv", header + "\n".join(f"{name},{soil}" for name, (soil, _) in SOILS.items()))
    soilbatch.run(table, folder / "store", dashboard=False)
    with soilbatch.connect(folder / "store") as connection:
        yield connection


@pytest.mark.parametrize("name", SOILS)
def test_one_row_with_the_figures_of_the_standard(database, name):
    (row,) = database.execute(f"SELECT {FIGURES} FROM engineering_use WHERE sample_id = ?", [name]).fetchall()
    assert list(row) == pytest.approx([None if figure == "-" else float(figure) for figure in SOILS[name][1].split()])


def test_groups_fit_for_an_impervious_core(database):
    rows = database.sql("SELECT DISTINCT is1498_group FROM engineering_use WHERE suits_impervious_core").fetchall()
    assert {group for (group,) in rows} == {"GM", "GC", "SM", "SC", "CL", "CI", "CH"}
