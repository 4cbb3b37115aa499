"""Clocks, corrections, split sizes and the pipette. At 20 °C with Gs 2.65, the published K is 0.01365."""

import pytest

import soilbatch
from soilbatch.schema.errors import InputError
from support import classify_text, write

from ..sql.answered import Answered

CONSTANTS = "20,2.65,50,10,0,25"
HEADER = "temperature_c,specific_gravity,dry_mass_g,effective_depth_cm,composite_correction,reading"

# The start, each reading's time (and date), and the minutes since the start of those that can be used.
CLOCKS = {
    "next-morning": ("09:00", ["09:02", "13:10", "08:00"], [2, 250, 1380]),
    "stands-still": ("09:00", ["09:30", "10:00", "10:00", "10:00"], [30, 60, 1500, 2940]),
    "same-minute": ("09:00", ["09:00", "09:02"], [2]),
    "seconds": ("09:00:00", ["09:00:30"], [0.5]),
    "am-pm": ("11:30 AM", ["12:30 p.m.", "1:10 PM", "12:30 am"], [60, 100, 780]),
    "french": ("9h00", ["9h15"], [15]),
    "midnight": ("23:00", ["23:30", "03:10"], [30, 250]),
    "no-afternoon": ("09:00", ["11:00", "1:10", "5:00"], [120]),
    "spreadsheet": ("1899-12-31 09:00:00", ["1899-12-31 09:02:00", "1899-12-31 08:00:00"], [2, 1380]),
    "day-fractions": ("0.375", ["0.5"], [180]),
    "iso-dates": ("2024-03-01 09:00", ["2024-03-01T09:02:00", "2024-03-03 10:00"], [2, 2940]),
    "day-first": ("01/02/2024 09:00", ["02/02/2024 10:00"], [1500]),
    "month-first": ("02/01/24 09:00", ["02/02/24 10:00"], [1500]),
    "date-column": ("09:00", ["09:30,2024-02-28", "10:00,2024-02-29"], [30, 1500]),
    "date-of-test": ("09:00", ["13:00,2024-02-28", "09:00,2024-02-28"], [240, 1440]),
    "unreadable": ("09:00", ["soon", "09:30"], [30]),
    "no-start": ("", ["09:30"], []),
}

PIPETTE = """
Sample,Elapsed time (min),Sampling depth (cm),Temperature,Gs,Dry mass,Residue (g),Blank residue (g),\
Pipette volume (ml),Suspension volume (ml)
pipette,4,10,20,2.65,25,0.32,0.02,10,500
pipette,400,,,,,0.12,,,
no-volume,4,10,20,2.65,25,0.32,0.02,10,
"""


@pytest.fixture(scope="module")
def points(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sedimentation")
    rows = [
        f"{name},{CONSTANTS},{start},{time}{'' if ',' in time else ','}"
        for name, (start, times, _) in CLOCKS.items()
        for time in times
    ]
    tables = (
        "\n".join([f"sample_id,{HEADER},Start time,Time,Date", *rows]),
        f"sample_id,{HEADER},Elapsed time\nstopwatch,{CONSTANTS},0:02:00\nstopwatch,{CONSTANTS},24:00:00",
        f"sample_id,{HEADER},elapsed_min,start_time,clock_time\ngiven,{CONSTANTS},4,09:00,09:30",
        "sample_id,elapsed_min,reading,effective_depth_cm\nlent,4,25,10",
        "Sample,Temperature,Gs,Air-dry mass (g),Hygroscopic moisture (%),Composite correction\nlent,20,2.65,52,4,3",
        PIPETTE,
    )
    soilbatch.run([write(folder, f"{n}.csv", text) for n, text in enumerate(tables)], folder / "store", dashboard=False)
    with soilbatch.connect(folder / "store") as database:
        return database.sql("SELECT sample_id, size_mm, passing_pct FROM curves ORDER BY size_mm DESC").pl()


def sizes_after(minutes):
    return pytest.approx([0.01365 * (10 / time) ** 0.5 for time in minutes], rel=0.003)


@pytest.mark.parametrize("name", CLOCKS)
def test_elapsed_time_from_a_clock(points, name):
    assert points.filter(sample_id=name)["size_mm"].to_list() == sizes_after(CLOCKS[name][2])


@pytest.mark.parametrize(("name", "minutes"), [("stopwatch", [2, 1440]), ("given", [4])])
def test_an_elapsed_time_that_is_given(points, name, minutes):
    assert points.filter(sample_id=name)["size_mm"].to_list() == sizes_after(minutes)


def test_constants_may_stand_in_another_table(points):
    assert points.filter(sample_id="lent")["passing_pct"].to_list() == pytest.approx([100 * 2.65 / 1.65 * 22 / 50])


def test_pipette(points):
    found = points.filter(sample_id="pipette")
    assert (found["size_mm"].to_list(), found["passing_pct"].to_list()) == (sizes_after([4, 400]), [60, 20])
    assert points.filter(sample_id="no-volume").is_empty()


def test_a_column_of_am_and_pm_is_asked_about():
    with pytest.raises(InputError, match="Half=ignore"):
        classify_text(f"sample_id,{HEADER},start_time,clock_time,Half\nA,{CONSTANTS},7:59,8:02,PM")


# A corrected reading of 20 is 20 g of the 50 in suspension: 40 % of the specimen.
READ = "sample_id,hydrometer,elapsed_min,temperature_c,specific_gravity,dry_mass_g,effective_depth_cm,reading"


def readings(column, *rows):
    """A row is a name, its reading and the column's value, and the answers. It is read on each side of 0.002 mm."""
    lines = [f"{READ},{column} | clay_pct,status"]
    for name, cells, answers in rows:
        lines += [f"{name},152H,{time},20,2.65,50,10,{cells} | {answers}" for time in (100, 1000)]
    return "\n".join(lines)


UNSAID = readings("Composite correction", ("positive", "25,5", "40~0.01,ok"), ("negative", "25,-5", "null,error"))
UNSPLIT = readings(
    "split_size_mm",
    ("not-sieved", "20,", "40~0.01,ok"),
    ("fines-95", "20,", "40~0.01,"),
    ("fines-94.9", "20,", "null,error"),
    ("by-fractions", "20,", "null,error"),
    ("split-by-fractions", "20,0.075", "20~0.01,ok"),
    ("french-split", "20,0.08", "20~0.01,"),
    ("split-not-sieved", "20,2", "null,error"),
)
SIEVES = """
sample_id,passing_2mm,passing_0.08mm,passing_0.075mm,fines_pct
fines-95,100,,95,
fines-94.9,100,,94.9,
by-fractions,,,,50
split-by-fractions,,,,50
french-split,100,50,,
"""
SCALED = Answered(
    UNSAID,
    readings("composite_correction", ("named", "15,-5", "40~0.01,ok")),
    readings("correction_added", ("added", "25,-5", "40~0.01,ok")),
    UNSPLIT,
    SIEVES,
)


@SCALED.each
def test_corrections_and_split_sizes(sample):
    SCALED.check(sample)


@pytest.mark.parametrize(("field", "clay"), [("correction_added", 40), ("composite_correction", 60)])
def test_each_cure_for_a_negative_correction(field, clay):
    finding = SCALED.results.finding("negative", "correction_sign_unknown")
    assert f"COLUMN={field}" in finding["message"]
    cured = Answered(UNSAID, columns={finding["source_column"]: field}).results
    assert cured["negative"]["clay_pct"] == pytest.approx(clay, abs=0.01)


def test_the_option_gives_the_split_size_of_sieved_samples_that_have_none():
    cured = Answered(UNSPLIT, SIEVES, split_size=0.075).results
    clays = [cured[name]["clay_pct"] for name in ("fines-94.9", "by-fractions", "not-sieved")]
    assert clays == pytest.approx([37.96, 20, 40], abs=0.01)
