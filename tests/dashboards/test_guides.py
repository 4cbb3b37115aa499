"""The lines and labels behind the samples lie where the rules put the limits."""

from itertools import pairwise

import polars as pl
import pytest

import soilbatch
from soilbatch.dashboards.charts import guides
from soilbatch.transforms.plasticity import u_line

SYSTEMS = {"is1498": "is1498_group", "uscs": "uscs_symbol", "aashto": "aashto_group"}


def classes_at(system, points):
    """Those of a fine soil at each (LL, PI)."""
    table = pl.DataFrame(points, {"liquid_limit": pl.Float64, "plasticity_index": pl.Float64}, orient="row")
    soils = table.with_columns(sample_id=pl.format("S{}", pl.int_range(pl.len())), fines_pct=90, sand_pct=10)
    return soilbatch.classify(soils, boundary_tolerance=0)[SYSTEMS[system]].to_list()


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_zone_is_named_for_its_class_and_each_line_parts_two_classes(system):
    zones = {label: place for label, place in guides.plasticity_zones(system, 100).items() if place[0] > 5}
    # AASHTO rounds, so its classes part half a point from its lines.
    step = 0.6 if system == "aashto" else 0.02
    sides = []
    for line in guides.plasticity_lines(system, 100, 60):
        ll, pi = round((line.ll + line.ll2) / 2, 3), round((line.pi + line.pi2) / 2, 3)
        if line.kind == "line" and (system, line.pi, line.pi2) != ("is1498", 4, 4):
            sides += [(ll - step, pi + step), (ll + step, pi - step)]
    found = classes_at(system, [*zones.values(), *sides])
    assert found[: len(zones)] == [label.split(",")[0] for label in zones]
    assert len(sides) >= 6
    assert all(left != right for left, right in zip(found[len(zones) :: 2], found[len(zones) + 1 :: 2], strict=True))


def test_the_u_line_drawn_is_the_one_that_findings_use():
    (line,) = (line for line in guides.plasticity_lines("uscs", 100, 60) if line.label == "U-line")
    assert pl.select(u_line(pl.lit(pl.Series([line.ll, line.ll2])))).to_series().to_list() == pytest.approx([7, 60])


def is_inside(corners, sand, clay):
    edges = [(a, b) for a, b in pairwise([*corners, corners[0]]) if (a[1] > clay) != (b[1] > clay)]
    return sum(sand < a[0] + (b[0] - a[0]) * (clay - a[1]) / (b[1] - a[1]) for a, b in edges) % 2


def test_the_zones_of_the_triangle_and_of_activity_are_those_of_the_rules():
    lattice = "SELECT a + 0.23 AS sand, b + 0.31 AS clay FROM range(100) s(a), range(100) c(b) WHERE a + b < 100"
    with soilbatch.connect() as database:
        textures = database.sql(f"SELECT *, usda_texture(sand, 100 - sand - clay, clay) FROM ({lattice})").fetchall()
        for label, (low, high) in guides.ACTIVITIES.items():
            ends = database.execute("SELECT activity_class(? + 0.001), activity_class(? - 0.001)", [low, high])
            assert ends.fetchall() == [(label, label)]
    for sand, clay, texture in textures:
        zones = [name for name, corners in guides.TEXTURES.items() if is_inside(corners, float(sand), float(clay))]
        assert zones == [texture], (sand, clay)
