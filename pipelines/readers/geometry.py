"""Reads positions from a column of point geometries: plain WKB, or the forms that PostGIS and GeoPackage use."""

from collections.abc import Mapping

import polars as pl

from ...schema.options import Assignment
from ...transforms.grids import offline

# The size of a GeoPackage geometry's envelope, by the three bits that give its kind.
_ENVELOPE_BYTES = {0: 0, 1: 32, 2: 48, 3: 48, 4: 64}
_HAS_SRID, _FLAGS = 0x2000_0000, 0x1000_0000
_POINT, _MULTIPOINT = 1, 4
# The key, among a file's coordinate systems, of the one for points that have no SRID.
NO_SRID = -2
_FIELDS = ("easting_m", "northing_m", "crs", "latitude", "longitude")
_blob, _start, _type = pl.col("blob"), pl.col("start"), pl.col("type")


def _byte(place: pl.Expr | int) -> pl.Expr:
    return _blob.bin.get(place, null_on_oob=True)


def _number(place: pl.Expr | int, dtype: type[pl.DataType], is_little_endian: pl.Expr) -> pl.Expr:
    data = _blob.bin.slice(place, 8 if dtype == pl.Float64 else 4)
    little, big = (data.bin.reinterpret(dtype=dtype, endianness=order) for order in ("little", "big"))
    return pl.when(is_little_endian).then(little).otherwise(big)


def _points(blobs: pl.Series) -> pl.DataFrame:
    """The `x`, `y` and `srid` of each point, or multipoint with one point. Any other value gives nulls."""
    has_header, is_little = _blob.bin.starts_with(b"GP"), _byte(_start) == 1
    envelope = (_byte(3) // 2 % 8).replace_strict(_ENVELOPE_BYTES, default=None, return_dtype=pl.Int64)
    has_srid, shape, body = (_type & _HAS_SRID) > 0, _type % _FLAGS % 1000, pl.col("body")
    is_one_of_a_set = (shape == _MULTIPOINT) & (_number(body, pl.UInt32, is_little) == 1)
    return (
        blobs.to_frame("blob")
        .lazy()
        .with_columns(start=pl.when(has_header).then(8 + envelope).otherwise(0))
        .with_columns(type=pl.when(_byte(_start) <= 1).then(_number(_start + 1, pl.UInt32, is_little)))
        .with_columns(body=_start + 5 + 4 * has_srid.cast(pl.Int64))
        .with_columns(at=pl.when(shape == _POINT).then(body).when(is_one_of_a_set).then(body + 9))
        .select(
            x=_number(pl.col("at"), pl.Float64, is_little).fill_nan(None),
            y=_number(pl.col("at") + 8, pl.Float64, is_little).fill_nan(None),
            srid=pl.when(has_header).then(_number(4, pl.Int32, _byte(3) % 2 == 1))
            .when(has_srid).then(_number(_start + 5, pl.Int32, is_little)),
        )
        .collect()
    )  # fmt: skip


def _in_system(points: pl.DataFrame, system: str | None) -> pl.DataFrame:
    """Converts geographic points to WGS 84. Any others are kept as eastings and northings, with their system."""
    import pyproj

    try:
        crs = pyproj.CRS(system) if system else None
    except pyproj.exceptions.CRSError:
        crs = None
    if crs and crs.is_geographic:
        with offline():
            to_wgs84 = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
            longitude, latitude = to_wgs84.transform(points["x"].to_numpy(), points["y"].to_numpy())
        return points.select("index", latitude=pl.Series(latitude), longitude=pl.Series(longitude))
    code = crs.to_authority() if crs else None
    name = ":".join(code) if code and code[0] in ("EPSG", "ESRI") else crs.to_wkt() if crs else system
    return points.select("index", easting_m="x", northing_m="y", crs=pl.lit(name, pl.String))


def positions(blobs: pl.Series, systems: Mapping[int, str]) -> pl.DataFrame:
    """A column for each field of a place, named as `geom.latitude`. An SRID that `systems` lacks is an EPSG code."""
    points = _points(blobs.cast(pl.Binary)).with_row_index()
    empty = pl.DataFrame(schema={"index": pl.UInt32} | dict.fromkeys(_FIELDS, pl.Float64) | {"crs": pl.String})
    located = [
        _in_system(group, systems.get(srid, f"EPSG:{srid}") if srid > 0 else systems.get(NO_SRID))
        for (srid,), group in points.drop_nulls(["x", "y"]).group_by(pl.col("srid").fill_null(NO_SRID))
    ]
    placed = points.join(pl.concat([empty, *located], how="diagonal"), on="index", how="left", maintain_order="left")
    return placed.select(pl.col(field).alias(f"{blobs.name}.{field.removesuffix('_m')}") for field in _FIELDS)


def find_points(head: pl.DataFrame, systems: Mapping[int, str]) -> tuple[str, dict[str, Assignment]] | None:
    """The first column that holds points, and the fields of those columns of its `positions` that have values."""
    for column in head.select(pl.selectors.binary()):
        blobs = column.drop_nulls()
        if blobs.len() and _points(blobs)["x"].count() > blobs.len() / 2:
            found = zip(positions(blobs, systems), _FIELDS, strict=True)
            return column.name, {values.name: Assignment(field) for values, field in found if values.count()}
    return None
