"""The expected positions follow from each grid's definition: its false origin lies on its central meridian."""

import polars as pl
import pytest

from soilbatch.schema.errors import UsageError
from soilbatch.transforms.grids import check_crs, find_grid
from soilbatch.transforms.places import IN_GRID_UNITS, locate

SCHEMA = dict.fromkeys(["easting_m", "northing_m", "latitude", "longitude"], pl.Float64) | {
    "crs": pl.String,
    "project": pl.String,
    IN_GRID_UNITS: pl.Boolean,
}
US_FOOT = 1200 / 3937


def at(easting, northing, crs, **others):
    return {"easting_m": easting, "northing_m": northing, "crs": crs, "project": "", IN_GRID_UNITS: True} | others


def located(*rows):
    frame = pl.DataFrame(list(rows), SCHEMA).with_row_index("sample").with_columns(origin=pl.lit(1, pl.Int64))
    samples, findings = locate(frame)
    return samples.to_dicts(), findings.select("sample", "code").rows()


def test_each_sample_is_converted_in_its_own_grid():
    rows, findings = located(
        at(200000, 250000, "OSI"), at(500000, 0, "epsg 32643"), at(600000, 750000, "ITM"), at(1, 2, None)
    )
    assert [row["crs"] for row in rows] == ["EPSG:29903", "EPSG:32643", "EPSG:2157", None]
    # The old Irish datum lies about 50 m from WGS 84.
    assert [row["latitude"] for row in rows] == pytest.approx([53.5, 0, 53.5, None], abs=0.001)
    assert [row["longitude"] for row in rows] == pytest.approx([-8, 75, -8, None], abs=0.001)
    assert findings == []


def test_a_grid_in_feet_takes_feet_unless_the_file_says_metres():
    """Ohio North has its false easting of 600,000 m at 39° 40′ N, 82° 30′ W."""
    rows, _ = located(at(600000 / US_FOOT, 1, "EPSG:3734"), at(600000, 1, "EPSG:3734", **{IN_GRID_UNITS: False}))
    for row in rows:
        assert (row["easting_m"], row["latitude"], row["longitude"]) == pytest.approx(
            (600000, 39.6667, -82.5), abs=1e-3
        )


def test_a_point_outside_its_grid_gets_a_warning_and_no_latitude():
    rows, findings = located(at(387416, 3742645, "OSGB"), at(9e7, 9e7, "32643"), at(float("nan"), 5, "OSGB"))
    assert [row["latitude"] for row in rows] == [None] * 3
    assert findings == [(0, "position_doubtful"), (1, "position_doubtful")]


def test_a_given_latitude_is_kept_and_zeros_are_no_position():
    rows, findings = located(at(400000, 300000, "OSGB", latitude=52, longitude=-1), at(0, 0, "OSGB"))
    assert [(row["latitude"], row["easting_m"], row["crs"]) for row in rows] == [
        (52, 400000, "EPSG:27700"),
        (None, None, None),
    ]
    assert findings == []


def test_the_local_grids_of_two_projects_differ():
    rows, _ = located(at(10, 20, "LOCAL", project="Dam"), at(10, 20, "LOCAL", project="Road"))
    assert [(row["crs"], row["latitude"]) for row in rows] == [("LOCAL (Dam)", None), ("LOCAL (Road)", None)]


def test_degrees_are_no_eastings():
    [row], _ = located(at(-82.5, 40, "EPSG:4326"))
    assert [row[name] for name in ("longitude", "latitude", "easting_m", "crs")] == [-82.5, 40, None, None]


def test_a_grid_given_as_wkt_or_with_a_height():
    rows, _ = located(at(400000, 300000, find_grid("OSGB").crs.to_wkt()), at(400000, 300000, "EPSG:7405"))
    assert [row["longitude"] for row in rows] == pytest.approx([-2, -2], abs=0.002)


@pytest.mark.parametrize("name", ["EPSG:999999", "local", "", "EPSG:5703", "+proj=utm +zone=43"])
def test_an_option_that_is_no_grid_is_refused(name):
    with pytest.raises(UsageError, match="no known grid"):
        check_crs(name)
