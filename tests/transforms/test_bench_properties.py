"""Generated bench sheets: sound ones give back the curve they were made from, and damaged ones give findings."""

import random

import polars as pl
import pytest

import soilbatch

SIZES = (37.5, 19, 9.5, 4.75, 2, 0.425, 0.075)
RESULTS = {2: "p2_pct", 0.425: "p425_pct", 0.075: "fines_pct"}


def sieved_in_stages(name, passing, rng):
    """The rows that a laboratory would write for this curve, if it took a sub-sample after some of the sieves."""
    total, start, above, is_subsample = rng.uniform(5000, 20000), 100, 100, False
    for size, percent in zip(SIZES, passing, strict=True):
        row = {"sample_id": name, "size_mm": size, "retained_g": total * (above - percent) / start}
        yield row | {"subsample_mass_g" if is_subsample else "total_mass_g": total}
        above = percent
        if rng.random() < 0.3:
            total, start = total * percent / start * rng.uniform(0.1, 1), percent
            is_subsample = is_subsample or rng.random() < 0.5


def test_any_stages_give_back_their_curve():
    rng = random.Random(2720)
    curves = {f"S{n}": sorted((rng.uniform(1, 100) for _ in SIZES), reverse=True) for n in range(300)}
    rows = [row for name, passing in curves.items() for row in sieved_in_stages(name, passing, rng)]
    samples = soilbatch.classify(pl.DataFrame(rows, infer_schema_length=None))
    assert samples["sample_id"].to_list() == list(curves)
    for size, result in RESULTS.items():
        assert samples[result].to_list() == pytest.approx([c[SIZES.index(size)] for c in curves.values()], abs=1e-5)


SHEETS = {
    "sieving": {
        "size_mm": [4.75, 2, 0.08, "pan"],
        "retained_g": [20, 50],
        "sieve_mass_g": [300],
        "sieve_and_soil_g": [299, 350],
        "total_mass_g": [500, 300],
        "subsample_mass_g": [100],
        "air_dry_mass_g": [52, 520],
        "hygroscopic_moisture_pct": [4],
        "washed_mass_g": [150],
        "split_size_mm": [2],
    },
    "settling": {
        "start_time": ["09:00", "31/12/2024 23:00"],
        "clock_time": ["09:02", "1:10", "2025-01-01 08:00", "99/99/99 25:00"],
        "reading_date": ["2025-01-01", "2/1/25"],
        "reading": [25, 1.02],
        "residue_g": [0.3],
        "pipette_volume_cm3": [10],
        "suspension_volume_cm3": [500],
        "temperature_c": [20],
        "specific_gravity": [2.65],
        "dry_mass_g": [50],
        "effective_depth_cm": [10],
        "correction_added": [-2],
    },
    "cone": {
        "initial_reading_mm": [2],
        "final_reading_mm": [12, 22, 26],
        "water_content_pct": [40, 55],
        "one_point_factor": [1.04],
        "cone_reference_mm": [10, 20],
    },
}


@pytest.mark.parametrize("sheet", SHEETS)
def test_damaged_sheets_give_no_impossible_number_and_no_empty_message(sheet):
    rng = random.Random(sheet)
    cells = {
        name: [rng.choice([*map(str, usual * 8), None, None, None, "0", "-3", "x1"]) for _ in range(600)]
        for name, usual in SHEETS[sheet].items()
    }
    table = pl.DataFrame({"sample_id": [f"S{row // 4}" for row in range(600)]} | cells)
    samples, findings, _ = soilbatch.classify_tables(table)
    numbers = samples.select(pl.col(pl.Float64))
    assert all(column.is_finite().all() for column in numbers)
    assert all(column.is_between(0, 100).all() for column in numbers.select("^.*(fines|clay|gravel)_pct$"))
    assert findings.height and not findings["message"].has_nulls()
