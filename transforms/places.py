"""Where a sample was taken. An easting and northing in a known grid give its latitude and longitude."""

import polars as pl

from .checks import Check, Checked, find, gather, say
from .grids import Grid, find_grid
from .numbers import usable

# True where the file did not state the unit of its eastings and northings.
IN_GRID_UNITS = "is_in_grid_units"
_PAIRS = (("latitude", "longitude"), ("easting_m", "northing_m"))
_crs, _easting, _northing = pl.col("crs"), pl.col("easting_m"), pl.col("northing_m")


def without_zero_pairs(samples: pl.DataFrame) -> pl.DataFrame:
    """Blanks coordinates that are both 0, which is a way of writing no position."""
    return samples.with_columns(
        pl.when(pl.col(first).ne_missing(0) | pl.col(second).ne_missing(0)).then(pl.col(first, second)).name.keep()
        for first, second in _PAIRS
        if {first, second} <= set(samples.columns)
    )


def _in_metres(samples: pl.DataFrame, grid: Grid) -> pl.DataFrame:
    """Converts coordinates with no stated unit from the grid's own, which may be feet, to metres."""
    if IN_GRID_UNITS not in samples.columns or grid.metres_per_unit == 1:
        return samples
    factor = pl.when(IN_GRID_UNITS).then(grid.metres_per_unit).otherwise(1)
    return samples.with_columns((pl.col("easting_m", "northing_m") * factor).round(4))


def _converted(samples: pl.DataFrame, grid: Grid) -> Checked:
    """Fills in the latitude and longitude of samples in one grid. Those that the file gives are kept."""
    samples = _in_metres(samples, grid).with_columns(crs=pl.lit(grid.code))
    easting, northing = samples.select(usable(name) / grid.metres_per_unit for name in ("easting_m", "northing_m"))
    found = pl.DataFrame(grid.degrees(easting, northing))
    is_inside = pl.lit(found.select(grid.covers(pl.col("longitude"), pl.col("latitude"))).to_series())
    is_wanted = pl.all_horizontal(pl.col("latitude", "longitude").is_null(), (easting + northing).is_not_null())
    message = say("Easting {} and northing {} lie outside ", _easting, _northing) + pl.lit(
        f"{grid.code}, {grid.crs.name}. Check the grid, their unit and their order."
    )
    findings = find(
        samples.with_columns(is_outside=is_wanted & ~is_inside),
        Check("position_doubtful", pl.col("is_outside"), message, "easting_m"),
    )
    samples = samples.with_columns(
        pl.when(is_wanted & is_inside).then(degrees).otherwise(degrees.name).alias(degrees.name) for degrees in found
    )
    if grid.crs.is_geographic:
        samples = samples.with_columns(pl.lit(None, samples.schema[n]).alias(n) for n in (*_PAIRS[1], "crs"))
    return samples, findings


def _of_its_project(samples: pl.DataFrame) -> Checked:
    """Adds the project to the name of an unknown grid, since two projects that both write `LOCAL` do not share one."""
    project = pl.col("project")
    named = pl.when(project != "").then(_crs + " (" + project + ")").otherwise(_crs)
    return samples.with_columns(crs=named), gather([])


def locate(samples: pl.DataFrame) -> Checked:
    """Adds latitudes and longitudes from grid coordinates.

    `crs` becomes the grid's code where it is known, and null where there is no easting.
    """
    samples = without_zero_pairs(samples).with_columns(crs=pl.when(_easting.is_not_null()).then(_crs))
    findings = []
    if samples["crs"].count():
        columns = ["sample", "crs", *_PAIRS[0], *_PAIRS[1]]
        needed = [name for name in (*columns, "origin", "project", IN_GRID_UNITS) if name in samples.columns]
        placed = []
        for (name,), in_grid in samples.select(needed).drop_nulls("crs").group_by("crs", maintain_order=True):
            grid = find_grid(str(name))
            in_grid, found = _converted(in_grid, grid) if grid else _of_its_project(in_grid)
            placed.append(in_grid.select(columns))
            findings.append(found)
        samples = samples.update(pl.concat(placed), on="sample", include_nulls=True)
    return samples.drop(IN_GRID_UNITS, strict=False), gather(findings)
