"""Intervals, means and thicknesses, against slicing each location by the millimetre."""

import random
from collections import Counter
from itertools import pairwise

import polars as pl
import pytest

import soilbatch

DEEPEST_MM = 1200
WINDOW = (150, 900)


def generated(seed):
    """Depths in mm, on a coarse grid so that ties, overlaps, gaps and layers of no thickness are common."""
    rng = random.Random(seed)
    samples = []
    for number in range(rng.randint(1, 7)):
        top = rng.randrange(0, 1000, 50)
        base = rng.choice([None, None, top, top + 50, top + 100, top + 200])
        samples.append((f"{seed}-{number}", top, base, rng.choice([None, 30, 42, 60, 75])))
    cuts = sorted(rng.sample(range(0, DEEPEST_MM + 1, 100), rng.choice([0, 2, 3, 5])))
    return samples, [pair for pair in pairwise(cuts) if rng.random() < 0.85]


LOCATIONS = {f"L{seed}": generated(seed) for seed in range(150)}


def owners(samples, strata, depth):
    if own := [one for one in samples if one[1] <= depth < (one[2] or one[1])]:
        return own
    inside = [one for top, base in strata if top <= depth < base for one in samples if top <= one[1] < base]
    distances = [max(one[1] - depth, depth - (one[2] or one[1])) for one in inside]
    return [one for one, distance in zip(inside, distances, strict=True) if distance == min(distances)]


def metres_by_value(samples, strata):
    valued, shares = [one for one in samples if one[3]], Counter()
    for depth in range(*WINDOW):
        for one in (sharing := owners(valued, strata, depth + 0.5)):
            shares[one[3]] += 0.001 / len(sharing)
    return shares


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("intervals")
    samples = [(name, *one, 20) for name, (own, _) in LOCATIONS.items() for one in own]
    strata = [(name, *one, "Clay") for name, (_, own) in LOCATIONS.items() for one in own]
    headers = ["Borehole", "sample_id", "Top (mm)", "Base (mm)", "LL", "PL"]
    pl.DataFrame(samples, headers, orient="row").write_csv(folder / "lab.csv")
    pl.DataFrame(strata, ["Borehole", *headers[2:4], "Description"], orient="row").write_csv(folder / "log.csv")
    soilbatch.run([folder / "lab.csv", folder / "log.csv"], folder / "store", dashboard=False)
    with soilbatch.connect(folder / "store") as connection:
        yield connection


def test_each_millimetre_goes_to_the_samples_that_stand_for_it(database):
    found = Counter()
    for name, top, base in database.sql("SELECT sample_id, top_m, base_m FROM sample_intervals").fetchall():
        found.update((name, depth) for depth in range(round(top * 1000), round(base * 1000)))
    sliced = ((own, depth) for own in LOCATIONS.values() for depth in range(DEEPEST_MM))
    assert found == Counter((one[0], depth) for own, depth in sliced for one in owners(*own, depth + 0.5))


def test_means_and_thicknesses_count_each_millimetre_once(database):
    arguments = f"'liquid_limit', {WINDOW[0] / 1000}, {WINDOW[1] / 1000}"
    means = database.sql(f"FROM depth_mean({arguments})").pl().rows_by_key("location_id", unique=True)
    classes = database.sql(f"FROM class_thickness({arguments})").pl()
    assert means.keys() == LOCATIONS.keys()
    for name, location in LOCATIONS.items():
        shares = metres_by_value(*location)
        mean = sum(value * metres for value, metres in shares.items()) / shares.total() if shares else None
        assert means[name][1:] == pytest.approx((mean, 1000 * shares.total() / (WINDOW[1] - WINDOW[0]))), name
        assert dict(classes.filter(location_id=name).select("class", "thickness_m").rows()) == pytest.approx(shares)


def test_among_chooses_the_samples(database):
    database.execute("CREATE VIEW fat AS FROM samples WHERE liquid_limit >= 50")
    query = "SELECT DISTINCT class FROM class_thickness('USCS_fines_symbol', 0, 5, among := 'fat')"
    assert database.sql(query).fetchall() == [("CH",)]
