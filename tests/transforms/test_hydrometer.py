"""Stokes' law, and the curve that hydrometer readings give."""

import polars as pl
import pytest

import soilbatch
from soilbatch.transforms.hydrometer import stokes_constant
from support import ROOT, write

from ..sql.answered import Answered

READINGS = (
    "sample_id,hydrometer,elapsed_min,reading,temperature_c,specific_gravity,dry_mass_g,meniscus_correction,"
    "composite_correction,dispersant_correction,temperature_correction,split_size_mm,effective_depth_cm,"
    "calibration_intercept_cm,calibration_slope_cm,bulb_height_cm,bulb_volume_cm3,cylinder_area_cm2"
)

# The readings, then D in mm and the percent finer. At 20 °C with Gs 2.65 the table gives K = 0.01365.
POINTS = {
    "problem-5.9": ("152H,60,43,24,2.60,50,,,,,,,,,,,", 0.0052, 87.0),
    "problem-5.10": ("152H,120,25,23,2.70,50,,,,,,,,,,,", 0.0041, 49.4),
    "composite": ("152H,2,30,20,2.65,50,1,5,,,,,,,,,", 0.03232, 50),  # L = 11.211
    "by-parts": ("152H,2,30,20,2.65,50,1,,4,0.5,,,,,,,", 0.03232, 55),
    "split": ("152H,2,30,20,2.65,50,1,5,,,2,,,,,,", 0.03232, 40),
    "density": ("151H,2,1.025,20,2.65,50,,0.003,,,,,,,,,", 0.03003, 70.7),  # L = 9.6825
    "divisions": ("151H,2,25.0,20,2.65,50,,3,,,,,,,,,", 0.03003, 70.7),
    "control-cylinder": ("151H,2,1.025,20,2.65,50,,1.003,,,,,,,,,", 0.03003, 70.7),
    "calibrated": (",2,25,20,2.65,50,,3,,,,,14,0.4,16,90,30", 0.03128, 70.7),  # L = 4 + (16 − 3) / 2
    "depth-given": (",2,25,20,2.65,50,,3,,,,8,,,,,", 0.0273, 70.7),
}

TESTS = """
sample_id,hydrometer,elapsed_min,reading,temperature_c,specific_gravity,dry_mass_g,composite_correction,\
split_size_mm | codes,fines_pct,clay_pct
sound,152H,2,35,20,2.65,50,5,2       | null,70,26.8~0.1
sound,152H,250,22,20,2.65,50,5,2
sound,152H,1440,15,20,2.65,50,5,2
no-instrument,,2,35,20,2.65,50,5,2   | incomplete_reading,70,null
no-gs,152H,2,35,20,,50,5,2           | incomplete_reading,70,null
too-hot,152H,2,35,41,2.65,50,5,2     | out_of_range,70,null
over-100,152H,2,60,20,2.65,50,5,2    | out_of_range,70
wrong-scale,152H,2,1.025,20,2.65,50,0,2 | out_of_range,70,null
uncorrected,152H,2,35,20,2.65,50,,2  | hydrometer_assumed
no-split,152H,2,35,20,2.65,50,5,     | split_size_unknown,70,null
step,152H,2,25,20,2.65,50,5,2        | hydrometer_step
mistyped,151H,2,1.020,20,2.65,50,0,2 | out_of_range,70,20.2~0.1
mistyped,151H,30,101.5,20,2.65,50,0,2
mistyped,151H,250,1.008,20,2.65,50,0,2
mistyped,151H,1440,1.005,20,2.65,50,0,2
shifted-point,151H,2,1.020,20,2.65,50,0,2 | ,70,20.2~0.1
shifted-point,151H,30,10.15,20,2.65,50,0,2
shifted-point,151H,250,1.008,20,2.65,50,0,2
shifted-point,151H,1440,1.005,20,2.65,50,0,2
"""
SIEVED = dict.fromkeys(line.split(",")[0] for line in TESTS.split("\n")[2:-1])

CHECKED = Answered(TESTS, "sample_id,passing_2mm,passing_0.075mm\n" + "\n".join(f"{name},100,70" for name in SIEVED))


def test_stokes_constant_matches_the_published_table():
    table = pl.read_csv(ROOT / "data" / "examples" / "stokes-constants.csv").unpivot(index="celsius")
    computed = table.select(stokes_constant(pl.col("celsius").cast(float), pl.col("variable").cast(float)))
    assert table.height == 135
    assert computed.to_series().to_list() == pytest.approx(table["value"].to_list(), rel=0.005)


@pytest.fixture(scope="module")
def points(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hydrometer")
    rows = [f"{name},{reading}" for name, (reading, _, _) in POINTS.items()]
    sieves = write(folder, "sieves.csv", "sample_id,passing_4.75mm,passing_2mm\nsplit,100,80")
    soilbatch.run([write(folder, "h.csv", "\n".join([READINGS, *rows])), sieves], folder / "store", dashboard=False)
    with soilbatch.connect(folder / "store") as database:
        found = database.sql("SELECT sample_id, size_mm, passing_pct FROM curves WHERE method = 'hydrometer'")
        return {sample: point for sample, *point in found.fetchall()}


@pytest.mark.parametrize("name", POINTS)
def test_point_from_a_reading(points, name):
    _, size, finer = POINTS[name]
    assert points[name] == [pytest.approx(size, rel=0.01), pytest.approx(finer, abs=0.05)]


@CHECKED.each
def test_merged_curve_and_findings(sample):
    CHECKED.check(sample)
