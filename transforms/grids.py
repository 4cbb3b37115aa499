"""Survey grids by their names and codes, and their conversion to WGS 84. pyproj is imported when a grid is met."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import polars as pl

from ..schema.errors import UsageError
from ..schema.vocabulary import by_word

if TYPE_CHECKING:
    import pyproj

# Grids are used a little beyond their stated area, and a UTM zone often for a whole country.
MARGIN_DEGREES, UTM_MARGIN_DEGREES = 1, 6
_NETWORK_SETTING = threading.Lock()


@contextmanager
def offline() -> Iterator[None]:
    """Keeps PROJ off the network. It can be set to download datum shifts, and a result must not depend on that."""
    from pyproj import network

    with _NETWORK_SETTING:
        was_enabled = network.is_network_enabled()  # type: ignore[attr-defined]
        network.set_network_enabled(False)  # type: ignore[attr-defined]
        try:
            yield
        finally:
            network.set_network_enabled(was_enabled)  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Grid:
    """A projected grid, or else latitude and longitude on some datum."""

    code: str
    crs: "pyproj.CRS"
    to_wgs84: "pyproj.Transformer"

    @property
    def metres_per_unit(self) -> float:
        return 1.0 if self.crs.is_geographic else self.crs.axis_info[0].unit_conversion_factor

    @property
    def is_northing_first(self) -> bool:
        return self.crs.axis_info[0].direction == "north"

    def degrees(self, easting: pl.Series, northing: pl.Series) -> list[pl.Series]:
        """`longitude` and `latitude`, from coordinates in the grid's own unit."""
        points = pl.DataFrame({"x": easting, "y": northing})
        # The samples of a borehole share one point, and PROJ is slow.
        distinct = points.unique().drop_nulls()
        with offline():
            longitude, latitude = self.to_wgs84.transform(distinct["x"].to_numpy(), distinct["y"].to_numpy())
        distinct = distinct.with_columns(longitude=pl.Series(longitude).round(7), latitude=pl.Series(latitude).round(7))
        converted = points.join(distinct, ["x", "y"], "left", maintain_order="left")
        return [converted[name].fill_null(float("nan")) for name in ("longitude", "latitude")]

    def covers(self, longitude: pl.Expr, latitude: pl.Expr) -> pl.Expr:
        """True where a point lies in the grid's area of use, or near it."""
        west, south, east, north = self.crs.area_of_use.bounds if self.crs.area_of_use else (-180, -90, 180, 90)
        margin = UTM_MARGIN_DEGREES if self.crs.utm_zone else MARGIN_DEGREES
        # Counted eastward from the western edge, since an area may lie across the 180th meridian.
        width = east - west if east > west else east - west + 360
        is_within_width = (longitude.abs() <= 180) & ((longitude - west + margin) % 360 <= width + 2 * margin)
        return is_within_width & latitude.is_between(max(south - MARGIN_DEGREES, -90), min(north + MARGIN_DEGREES, 90))


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def grid_code(name: str) -> str | None:
    """`EPSG:27700` for `OSGB`, `27700` or `epsg 27700`. Names are never matched by likeness, as PROJ would."""
    if written := re.fullmatch(r"(epsg|esri)?(\d{4,6})", _squeezed(name)):
        return f"{(written[1] or 'epsg').upper()}:{written[2]}"
    codes = {_squeezed(word): code for word, code in by_word("values").items() if code.startswith("EPSG:")}
    return codes.get(_squeezed(name))


@cache
def find_grid(name: str) -> Grid | None:
    """The grid with this name or code, or with the WKT that a database gives for one with no code.

    None if it is unknown.
    """
    code = grid_code(name)
    if not code and not re.match(r"\s*[A-Z_]+(CS|CRS)\[", name):
        return None
    import pyproj

    try:
        with offline():
            crs = pyproj.CRS(code) if code else pyproj.CRS.from_wkt(name)
            crs = crs.sub_crs_list[0] if crs.is_compound else crs
            if not (crs.is_projected or crs.is_geographic):
                return None
            return Grid(code or crs.name, crs, pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True))
    except pyproj.exceptions.ProjError:
        return None


def check_crs(name: str | None) -> None:
    """Refuses a `--crs` that is no known grid."""
    if name is not None and not find_grid(name):
        raise UsageError(
            f"--crs is {name!r}, which is no known grid. Give its EPSG code, as in --crs EPSG:27700 for the British "
            "National Grid or --crs EPSG:32643 for UTM zone 43N."
        )
