"""The German, UK and HYPRES triangles at their limits, and `textures` on a store."""

import duckdb
import pytest

import soilbatch
from support import write

# Each class of KA5 as its ranges of clay and silt. The lower limit belongs to the class.
KA5 = """
Ss 0 5 0 10, Su2 0 5 10 25, Su3 0 8 25 40, Su4 0 8 40 50, Sl2 5 8 10 25, Sl3 8 12 10 40, Sl4 12 17 10 40,
Slu 8 17 40 50, St2 5 17 0 10, St3 17 25 0 15, Us 0 8 50 80, Uu 0 8 80 101, Uls 8 17 50 65, Ut2 8 12 65 101,
Ut3 12 17 65 101, Ut4 17 25 65 101, Ls2 17 25 40 50, Ls3 17 25 30 40, Ls4 17 25 15 30, Lu 17 30 50 65,
Lt2 25 35 30 50, Lt3 35 45 30 50, Lts 25 45 15 30, Ts4 25 35 0 15, Ts3 35 45 0 15, Ts2 45 65 0 15, Tl 45 65 15 30,
Tu2 45 65 30 101, Tu3 30 45 50 65, Tu4 25 35 65 101, Tt 65 101 0 101
"""
# By triangle, then by sand and clay.
LIMITS = {
    "hypres": {
        (10, 60): "very fine", (10, 59.9): "fine", (10, 35): "fine", (14.9, 34.9): "medium fine", (15, 30): "medium",
        (65, 10): "medium", (65.1, 17.9): "coarse", (70, 18): "medium",
    },
    "uk": {
        (45.1, 35.1): "sandy clay", (45, 36): "clay", (18.9, 36): "silty clay", (19, 36): "clay", (30, 35): "clay loam",
        (50, 30.1): "sandy clay", (55, 30): "sandy clay loam", (48, 32): "clay loam", (50.1, 18): "sandy clay loam",
        (50, 18): "clay loam", (19.9, 18): "silty clay loam", (20, 18): "clay loam", (85.1, 0): "sand",
        (85, 0): "loamy sand", (70.1, 0): "loamy sand", (70, 0): "sandy loam", (50.1, 17.9): "sandy loam",
        (50, 10): "sandy silt loam", (20, 10): "sandy silt loam", (19.9, 10): "silt loam",
    },
}  # fmt: skip


def test_each_half_percent_of_ka5_has_the_class_whose_ranges_hold_it():
    ranges = [(name, *map(int, ends)) for name, *ends in map(str.split, KA5.split(","))]
    lattice = "SELECT c / 2 AS clay, s / 2 AS silt FROM range(201) a(c), range(201) b(s) WHERE c + s <= 200"
    with soilbatch.connect() as database:
        points = database.sql(f"SELECT *, ka5_texture(100 - silt - clay, silt, clay) FROM ({lattice})").fetchall()
    for clay, silt, texture in points:
        holders = [name for name, c0, c1, s0, s1 in ranges if c0 <= clay < c1 and s0 <= silt < s1]
        assert [texture] == (["Tu3"] if (clay, silt) == (35, 65) else holders), (clay, silt)


@pytest.mark.parametrize("triangle", LIMITS)
def test_a_triangle_at_its_limits(triangle):
    with soilbatch.connect() as database:
        for (sand, clay), texture in (LIMITS[triangle] | {("null", "null"): None}).items():
            query = f"SELECT {triangle}_texture({sand}, 100 - {sand} - {clay}, {clay})"
            assert database.sql(query).fetchall() == [(texture,)], query


def test_textures_cuts_the_part_under_2_mm_at_the_triangles_own_sizes(tmp_path):
    sizes = ",".join(f"passing_{size}mm" for size in (20, 2, 0.063, 0.06, 0.05, 0.002))
    soilbatch.run(write(tmp_path, "a.csv", f"id,{sizes},LL\nA,100,80,48,44,40,16,\nB,,,,,,,40"), tmp_path / "store")
    with soilbatch.connect(tmp_path / "store") as database:

        def of(triangle):
            return database.sql(f"SELECT * EXCLUDE (project) FROM textures('{triangle}') ORDER BY 1").fetchall()

        assert of("ka5") == [("A", 40, 40, 20, "Ls2"), ("B", None, None, None, None)]
        assert of("uk")[0] == ("A", 45, 35, 20, "clay loam")
        assert of("hypres")[0] == ("A", 50, 30, 20, "medium")
        assert of("usda")[0] == ("A", 50, 30, 20, "loam")
        with pytest.raises(duckdb.Error, match="The triangles are usda"):
            of("french")
