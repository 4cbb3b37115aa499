"""What an AGS file says of a sample beside its tests: its key, project, position, description and log."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import polars as pl

from ...schema.options import Reading
from ...schema.units import FACTORS
from ...schema.vocabulary import cell_texts, pattern
from ...transforms.grids import find_grid, grid_code
from ..layouts.layout import ROW, Column
from ..layouts.table import Table
from ..layouts.values.cells import read_numbers
from .ags_groups import Group
from .ags_keys import depth, location, own_depth, sample_id, sample_key
from .exchange import ground_table, joined_descriptions

_PLACES = {"NATE": "easting_m", "NATN": "northing_m", "LAT": "latitude", "LON": "longitude", "GREF": "crs"}
_OF_A_SITE = {"GL": "ground_level_m", "CNGE": "chainage_m"}
_OF_A_STRATUM = {"TOP": "depth_m", "BASE": "base_depth_m", "DESC": "stratum_description", "GEOL": "stratum_geology"}
_DATUMS = {
    "WGS84": "EPSG:4326", "ETRS89": "EPSG:4258", "OSGB36": "EPSG:4277", "ED50": "EPSG:4230", "TM65": "EPSG:4299",
    "TM75": "EPSG:4300", "IRENET95": "EPSG:4173", "NAD27": "EPSG:4267", "NAD83": "EPSG:4269", "AGD66": "EPSG:4202",
    "AGD84": "EPSG:4203", "GDA94": "EPSG:4283", "GDA2020": "EPSG:7844", "NZGD49": "EPSG:4272", "NZGD2000": "EPSG:4167",
}  # fmt: skip


def _degrees(text: pl.Expr) -> pl.Expr:
    """-3:11:20.5 becomes decimal degrees. Other text stays as it is."""
    part = text.str.extract_groups(r"^(?<sign>-?)(?<degrees>\d+):(?<minutes>\d+):(?<seconds>\d+\.?\d*)$").struct
    degrees, minutes, seconds = (part.field(name).cast(pl.Float64) for name in ("degrees", "minutes", "seconds"))
    return pl.coalesce(part.field("sign") + (degrees + minutes / 60 + seconds / 3600).round(7).cast(pl.String), text)


def _places(holes: list[Group]) -> pl.DataFrame:
    names = ["location_id", *_PLACES.values(), *_OF_A_SITE.values(), "datum"]
    frames = [pl.DataFrame(schema=dict.fromkeys(names, pl.String) | {ROW: pl.Int64})]
    for group in holes:
        cells = {name: _degrees(group.text(f"{group.name}_{suffix}")) for suffix, name in _PLACES.items()}
        cells |= {name: group.text(f"{group.name}_{suffix}") for suffix, name in _OF_A_SITE.items()}
        frames.append(
            group.select(location_id=location(group), **cells, datum=group.text("LOCA_LLZ"), _row=pl.col(ROW))
        )
    return pl.concat(frames).unique("location_id", keep="first", maintain_order=True)


def _in_wgs84(places: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """LOCA_LLZ names the datum of the latitude and longitude. Also gives the notes."""
    notes = []
    for datum in places.filter(pl.col("latitude").is_not_null())["datum"].drop_nulls().unique().sort():
        code = _DATUMS.get(re.sub(r"\W|19(?=\d\d$)", "", datum).upper()) or grid_code(datum)
        grid = find_grid(code) if code else None
        if grid and not grid.crs.is_geographic and grid.crs.geodetic_crs:
            grid = find_grid(grid.crs.geodetic_crs.to_wkt())
        if grid is None and datum.lower() not in cell_texts("no_value"):
            notes.append(f"The datum {datum!r} in LOCA_LLZ is not known. Its latitudes are taken to be in WGS 84.")
        if grid is None or code == _DATUMS["WGS84"]:
            continue
        given = [read_numbers(places[name], Column(name, name), ".").values for name in ("longitude", "latitude")]
        is_of_datum = (
            (pl.col("datum") == datum) & (given[0] + given[1]).is_finite() & ((given[0] != 0) | (given[1] != 0))
        )
        places = places.with_columns(
            pl.when(is_of_datum).then(degrees.cast(pl.String)).otherwise(degrees.name).alias(degrees.name)
            for degrees in grid.degrees(*given)
        )
        notes.append(f"Latitudes and longitudes in {datum} (LOCA_LLZ) are converted to WGS 84.")
    return places.drop("datum"), notes


def _with_grids(places: pl.DataFrame, reading: Reading) -> tuple[pl.DataFrame, list[str]]:
    """A file is one survey, so the one grid that it names holds for all its locations. Also gives the notes."""
    names = [name for name in places["crs"].drop_nulls().unique().sort() if name.lower() not in cell_texts("no_value")]
    foreign = [name for name in names if not grid_code(name) and not re.search(pattern("local_grid"), name.lower())]
    # The option is the way through for a name that is not known.
    kept = [name for name in names if not (reading.crs and name in foreign)]
    places = places.with_columns(crs=pl.when(pl.col("crs").is_in(kept)).then("crs"))
    is_unplaced = pl.col("easting_m").cast(pl.Float64, strict=False).ne(0) & pl.col("latitude").is_null()
    has_unnamed = not places.filter(is_unplaced, pl.col("crs").is_null()).is_empty()
    notes = []
    if has_unnamed and len(names) == len(kept) == 1:
        places = places.with_columns(pl.col("crs").fill_null(names[0]))
        notes.append(f"Locations that name no grid are taken to be in {names[0]}, as the others are.")
    elif not reading.crs and (has_unnamed or foreign):
        notes.append(
            "The eastings and northings name no known grid, and give no latitude. "
            "--crs names it: EPSG:27700 is the British grid, and EPSG:29903 the Irish."
        )
    return places, notes


def _descriptions(groups: list[Group]) -> pl.DataFrame:
    """The sample's own comes first, then those of its specimens in any test."""
    frames = [pl.DataFrame(schema={"sample_id": pl.String, "description": pl.String})]
    for heading in ("SAMP_DESC", "SPEC_DESC"):
        frames += [
            g.select(sample_id=sample_id(g), description=g.text(heading)) for g in groups if heading in g.headings
        ]
    return pl.concat(frames).group_by("sample_id").agg(joined_descriptions(pl.col("description")))


def _samplings(groups: list[Group]) -> pl.DataFrame:
    """A sample that SAMP lists twice with different values has none."""
    frames = [pl.DataFrame(schema=dict.fromkeys(("sample_id", "base_depth_m", "sampled_on"), pl.String))]
    for group in (group for group in groups if group.name == "SAMP"):
        base, date = group.text("SAMP_BASE"), group.text("SAMP_DTIM", "SAMP_DATE")
        frames.append(group.select(sample_id=sample_key(group), base_depth_m=base, sampled_on=date))
    return pl.concat(frames).unique().unique("sample_id", keep="none")


def _units(group: Group, fields: dict[str, str]) -> dict[str, str | None]:
    """The unit of length of each of these fields, which are given by the ends of their headings."""
    units = {name: group.unit(f"{group.name}_{suffix}") for suffix, name in fields.items()}
    return {
        name: unit if unit in FACTORS["m"] and name not in ("latitude", "longitude") else None
        for name, unit in units.items()
    }


def _project(groups: list[Group]) -> str | None:
    rows = (dict(zip(g.headings, cells, strict=False)) for g in groups if g.name == "PROJ" for cells in g.rows.values())
    return next((row.get("PROJ_ID") or row.get("PROJ_NAME") for row in rows), None)


@dataclass
class Site:
    """`units` has those of the columns that it adds. `samplings` has the base and the date of each sample."""

    project: str | None
    places: pl.DataFrame
    units: dict[str, str | None]
    descriptions: pl.DataFrame
    samplings: pl.DataFrame
    notes: list[str] = field(default_factory=list)

    def add_to(self, rows: pl.DataFrame, group: Group) -> pl.DataFrame:
        """The rows of a group of tests, with a column for each field that the rest of the file gives."""
        keyed = rows.with_columns(
            project=pl.lit(self.project, pl.String), location_id=location(group), sample_id=sample_id(group)
        )
        placed = keyed.join(
            self.places.select("location_id", *_PLACES.values()), on="location_id", how="left", maintain_order="left"
        )
        described = placed.join(self.descriptions, on="sample_id", how="left", maintain_order="left")
        if group.own_depths:
            whole = keyed.select(sample_id=sample_key(group)).join(
                self.descriptions, on="sample_id", how="left", maintain_order="left"
            )
            described = described.with_columns(
                pl.col("description").fill_null(whole["description"]), depth_m=depth(group).cast(pl.String)
            )
        taken = described.select(sample_id=sample_key(group), is_whole=own_depth(group).is_null()).join(
            self.samplings, on="sample_id", how="left", maintain_order="left"
        )
        return described.hstack(taken.select("sampled_on", pl.when("is_whole").then("base_depth_m")))


def read_site(groups: list[Group], reading: Reading) -> Site:
    holes = [group for group in groups if group.name in ("LOCA", "HOLE")]
    places, datum_notes = _in_wgs84(_places(holes))
    places, notes = _with_grids(places, reading)
    units = {name: unit for group in holes[:1] for name, unit in _units(group, _PLACES | _OF_A_SITE).items()}
    units |= {"base_depth_m": next((g.unit("SAMP_BASE") for g in groups if g.name == "SAMP"), None)}
    return Site(_project(groups), places, units, _descriptions(groups), _samplings(groups), [*datum_notes, *notes])


def ground_tables(groups: list[Group], site: Site, reading: Reading) -> Iterator[Table]:
    """The file's locations and its logged strata."""
    project = pl.lit(site.project, pl.String)
    for holes in [group for group in groups if group.name in ("LOCA", "HOLE")][:1] if site.places.height else ():
        yield ground_table(site.places.with_columns(project=project), "sites", holes.name, site.units, reading)
    for log in (group for group in groups if group.name == "GEOL"):
        cells = {
            name: log.text(f"GEOL_{suffix}").str.replace_all(r"\s+", " ") for suffix, name in _OF_A_STRATUM.items()
        }
        rows = log.select(project=project, location_id=location(log), **cells, _row=pl.col(ROW))
        if rows.height:
            yield ground_table(rows, "strata", log.name, _units(log, _OF_A_STRATUM), reading)
