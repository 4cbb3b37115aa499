"""What an AGS file says of a sample beside its tests: its key, project, position, description and log."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import polars as pl

from ...schema.options import ReadOptions
from ...schema.units import FACTORS
from ...schema.vocabulary import cell_texts, pattern
from ...transforms.grids import find_grid, grid_code
from ..layouts.grid import check_cells
from ..layouts.layout import BROKEN, ROW, Column
from ..layouts.table import Table
from ..layouts.values.cells import read_numbers
from .ags_groups import Group, Rows
from .ags_keys import LOCATION
from .exchange import ground_table, joined_descriptions, single_spaced

SITE_GROUPS = ("LOCA", "HOLE")
DESCRIPTION_HEADINGS = ("SAMP_DESC", "SPEC_DESC")
_PLACES = {"NATE": "easting_m", "NATN": "northing_m", "LAT": "latitude", "LON": "longitude", "GREF": "crs"}
_OF_A_SITE = {"GL": "ground_level_m", "CNGE": "chainage_m"}
_OF_A_STRATUM = {"TOP": "depth_m", "BASE": "base_depth_m", "DESC": "stratum_description", "GEOL": "stratum_geology"}
FROM_OTHER_GROUPS = (
    "project", "location_id", "sample_id", *_PLACES.values(), "description", "depth_m", "sampled_on", "base_depth_m",
)  # fmt: skip
_DATUMS = {
    "WGS84": "EPSG:4326", "ETRS89": "EPSG:4258", "OSGB36": "EPSG:4277", "ED50": "EPSG:4230", "TM65": "EPSG:4299",
    "TM75": "EPSG:4300", "IRENET95": "EPSG:4173", "NAD27": "EPSG:4267", "NAD83": "EPSG:4269", "AGD66": "EPSG:4202",
    "AGD84": "EPSG:4203", "GDA94": "EPSG:4283", "GDA2020": "EPSG:7844", "NZGD49": "EPSG:4272", "NZGD2000": "EPSG:4167",
}  # fmt: skip


def _degrees(text: pl.Expr) -> pl.Expr:
    """Converts text such as -3:11:20.5 to decimal degrees. Other text stays as it is."""
    part = text.str.extract_groups(r"^(?<sign>-?)(?<degrees>\d+):(?<minutes>\d+):(?<seconds>\d+\.?\d*)$").struct
    degrees, minutes, seconds = (part.field(name).cast(pl.Float64) for name in ("degrees", "minutes", "seconds"))
    return pl.coalesce(part.field("sign") + (degrees + minutes / 60 + seconds / 3600).round(7).cast(pl.String), text)


def _places(holes: Rows) -> pl.DataFrame:
    """The first row of each location, with its position, level and chainage as text."""
    columns = {name: holes.text(f"{{}}_{suffix}") for suffix, name in (_PLACES | _OF_A_SITE).items()}
    places = holes.select(location_id=holes.text(*LOCATION), **columns, datum=holes.text("LOCA_LLZ"))
    check_cells(places)
    for column in (places[name] for name in _PLACES.values()):
        if column.cast(pl.Float64, strict=False).count() < column.count() and column.str.contains(":").any():
            places = places.with_columns(_degrees(pl.col(column.name)).alias(column.name))
    return places.unique("location_id", keep="first", maintain_order=True)


def _distinct(texts: pl.Series) -> list[str]:
    return sorted(filter(None, texts.unique())) if texts.count() else []


def _in_wgs84(places: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """Converts latitudes and longitudes from the datum in LOCA_LLZ to WGS 84. Also returns the notes on that."""
    notes = []
    for datum in _distinct(places["datum"].filter(places["latitude"].is_not_null())) if places["datum"].count() else ():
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
    return places[[name for name in places.columns if name != "datum"]], notes


def _with_grids(places: pl.DataFrame, options: ReadOptions) -> tuple[pl.DataFrame, list[str]]:
    """Fills in `crs`, since the one grid that a file names holds for all its locations. Also returns the notes."""
    names = [name for name in _distinct(places["crs"]) if name.lower() not in cell_texts("no_value")]
    foreign = [name for name in names if not grid_code(name) and not re.search(pattern("local_grid"), name.lower())]
    # The option is the way through for a name that is not known.
    kept = [name for name in names if not (options.crs and name in foreign)]
    if kept != _distinct(places["crs"]):
        places = places.with_columns(crs=pl.when(pl.col("crs").is_in(kept)).then("crs"))
    is_unplaced = pl.col("easting_m").cast(pl.Float64, strict=False).ne(0) & pl.col("latitude").is_null()
    has_unnamed = places.select((is_unplaced & pl.col("crs").is_null()).any()).item()
    notes = []
    if has_unnamed and len(names) == len(kept) == 1:
        places = places.with_columns(pl.col("crs").fill_null(names[0]))
        notes.append(f"Locations that name no grid are taken to be in {names[0]}, as the others are.")
    elif not options.crs and (has_unnamed or foreign):
        notes.append(
            "The eastings and northings name no known grid, and give no latitude. "
            "--crs names it: EPSG:27700 is the British grid, and EPSG:29903 the Irish."
        )
    return places, notes


def _descriptions(rows: Rows) -> pl.DataFrame:
    """Each `sample_id` with its `description`: the sample's own, then those of its specimens in any test."""
    texts = rows.select(sample_id=pl.col("sample_id"), **{name: rows.text(name) for name in DESCRIPTION_HEADINGS})
    check_cells(texts)
    described = texts.unpivot(list(DESCRIPTION_HEADINGS), index="sample_id").drop_nulls()
    return described.group_by("sample_id").agg(description=joined_descriptions(pl.col("value")))


def _samplings(samples: Rows) -> pl.DataFrame:
    """Each `key` with its base depth and date. A sample that SAMP lists twice with different values is left out."""
    base, date = samples.text("SAMP_BASE"), samples.text("SAMP_DTIM", "SAMP_DATE")
    listed = samples.select(key=pl.col("key"), sampled_on=date, base_depth_m=base)
    return listed.drop(ROW).unique().unique("key", keep="none")


def _units(group: Group, fields: dict[str, str]) -> dict[str, str | None]:
    """The unit of length of each of these fields, which are given by the ends of their headings."""
    units = {name: group.unit(f"{group.name}_{suffix}") for suffix, name in fields.items()}
    return {
        name: unit if unit in FACTORS["m"] and name not in ("latitude", "longitude") else None
        for name, unit in units.items()
    }


def _project(projects: Rows) -> str | None:
    identifier = pl.coalesce(projects.cell("PROJ_ID").replace("", None), projects.cell("PROJ_NAME"))
    return next(iter(projects.frame.head(1).with_columns(project=identifier)["project"]), None)


@dataclass
class Site:
    """`places` has a row for each location. `units` has the units of the columns that `described` adds."""

    project: str | None
    places: pl.DataFrame
    units: dict[str, str | None]
    notes: list[str] = field(default_factory=list)

    def described(self, tests: Rows, all_rows: Rows) -> Rows:
        """The rows of tests, with the columns of `FROM_OTHER_GROUPS`. `all_rows` has those of SAMP too."""
        # Most samples of a file have no test.
        is_tested = pl.col("key").is_in(tests.frame["key"].implode()) & pl.col(BROKEN).is_null()
        tested = Rows(all_rows.groups, all_rows.frame.filter(is_tested))
        descriptions = _descriptions(tested)
        lookups = (
            ("location_id", self.places[["location_id", *_PLACES.values()]]),
            ("sample_id", descriptions),
            ("key", descriptions.rename({"sample_id": "key", "description": "of_whole_sample"})),
            ("key", _samplings(tested.of(group for group in tested.groups if group.name == "SAMP"))),
        )
        frame = tests.frame.lazy()
        for key, lookup in lookups:
            frame = frame.join(lookup.lazy(), key, "left", maintain_order="left")
        frame = frame.with_columns(
            project=pl.lit(self.project, pl.String),
            description=pl.coalesce("description", "of_whole_sample"),
            depth_m=pl.coalesce("own_depth_m", "top_m").cast(pl.String),
            base_depth_m=pl.when(pl.col("own_depth_m").is_null()).then("base_depth_m"),
        )
        return Rows(tests.groups, frame.collect(engine="in-memory", optimizations=pl.QueryOptFlags.none()))


def read_site(rows: Rows, options: ReadOptions) -> Site:
    """Reads the project and the locations."""
    holes = rows.of(group for group in rows.groups if group.name in SITE_GROUPS)
    places, datum_notes = _in_wgs84(_places(holes))
    places, notes = _with_grids(places, options)
    units = _units(holes.groups[0], _PLACES | _OF_A_SITE) if holes.groups else {}
    units["base_depth_m"] = next((group.unit("SAMP_BASE") for group in rows.groups if group.name == "SAMP"), None)
    project = _project(rows.of(group for group in rows.groups if group.name == "PROJ"))
    return Site(project, places, units, [*datum_notes, *notes])


def ground_tables(rows: Rows, site: Site, options: ReadOptions) -> Iterator[Table]:
    """The table of the file's locations, and those of its logged strata."""
    project = pl.lit(site.project, pl.String)
    if site.places.height:
        name = next(group.name for group in rows.groups if group.name in SITE_GROUPS)
        yield ground_table(site.places.with_columns(project=project), "sites", name, site.units, options)
    for group in (group for group in rows.groups if group.name == "GEOL"):
        log = rows.of([group])
        cells = {name: single_spaced(log.text(f"GEOL_{suffix}")) for suffix, name in _OF_A_STRATUM.items()}
        strata = log.select(project=project, location_id=log.text(*LOCATION), **cells)
        check_cells(strata)
        if strata.height:
            yield ground_table(strata, "strata", group.name, _units(group, _OF_A_STRATUM), options)
