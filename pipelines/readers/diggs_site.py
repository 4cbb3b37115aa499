"""What a DIGGS file says of a test beside its results: its borehole, depth, position, description and stratum."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from ...schema.units import FACTORS
from ...transforms.grids import find_grid
from ..layouts.headers.meanings import unit_of
from .diggs_xml import Document, Element
from .exchange import STRATA_SCHEMA, joined_descriptions, with_strata

Row = dict[str, str | int | None]
# The first EPSG code of a reference system is the horizontal one.
_EPSG_CODE = r"(?i)(?:EPSG(?:/[\d.]+/|:[\d.]*:|:|\.xml#)|DIGGS:[\d.]+:|#diggs-crs-)(\d{4,5})"
_WGS_84 = ("EPSG:4326", "EPSG:4979")
_ANTARCTIC_LATITUDE = -60


def _number(text: str) -> float | None:
    with suppress(ValueError):
        return float(text)
    return None


@dataclass
class _Borehole:
    """`cells` are its name and position. `unit` is that of its depths."""

    cells: Row
    unit: str


class _Depth(NamedTuple):
    """`unit` is that of the linear system which the depth names, and blank where it names none."""

    text: str
    unit: str


def _metres(depth: pl.Expr) -> pl.Expr:
    """From text such as `10 ft`."""
    factors = {unit: float(factor) for unit, factor in FACTORS["m"].items()}
    factor = depth.str.extract(r" (\S+)$").replace_strict(factors, default=1.0)
    return (depth.str.extract(r"^(\S+)").cast(pl.Float64, strict=False) * factor).round(6)


class Site:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._boreholes: dict[str, _Borehole] = {}
        self._first_project = document.root.first("Project")
        self.notes: list[str] = []

    def _degrees(self, first: str, second: str, is_latitude_first: bool, is_labelled: bool) -> Row:
        """Files mistake the order. Without labels, the other order is taken if this one gives no inhabited place."""
        latitude, longitude = (first, second) if is_latitude_first else (second, first)
        is_likely = [_ANTARCTIC_LATITUDE <= (_number(text) or 0) <= 90 for text in (latitude, longitude)]
        if not is_labelled and is_likely == [False, True]:
            latitude, longitude = longitude, latitude
            self.notes.append(
                "A position's latitude and longitude seem to be swapped, and are turned round. "
                "`axisLabels` in the file would settle their order."
            )
        return {"latitude": latitude, "longitude": longitude}

    def _position(self, feature: Element) -> Row:
        position = self._document.follow(feature.first("referencePoint")).first("pos")
        system, labels = position.inherited("srsName"), position.inherited("axisLabels").lower()
        if len(numbers := position.text.split()) < 2 or not system:
            return {}
        crs = f"EPSG:{code[1]}" if (code := re.search(_EPSG_CODE, system)) else system
        grid = None if crs in _WGS_84 else find_grid(crs)
        if labels.startswith(("lat", "lon", "n", "e")):
            is_north_first = labels.startswith(("lat", "n"))
        else:
            # DIGGS's own systems put the easting first. EPSG's each have their order.
            is_north_first = "diggs:" not in system.lower() and (grid.is_northing_first if grid else crs in _WGS_84)
        if crs in _WGS_84:
            return self._degrees(numbers[0], numbers[1], is_north_first, labels.startswith(("lat", "lon")))
        if grid and grid.crs.is_geographic:
            degrees = self._degrees(numbers[0], numbers[1], is_north_first, labels.startswith(("lat", "lon")))
            return {"easting": degrees["longitude"], "northing": degrees["latitude"], "crs": crs}
        return {"easting": numbers[is_north_first], "northing": numbers[not is_north_first], "crs": crs}

    def _depth_unit(self, feature: Element, default: str = "m") -> str:
        """That of a borehole, or of one of its linear systems.

        The way of measuring down the hole is spelled out, or is a link such as `#md_ft`.
        """
        method = feature.first("lrm")
        given = (
            self._document.follow(method).first("units").text,
            feature.first("units").text,
            unit_of(method.attributes.get("href", "").rpartition("_")[2]),
            feature.first("totalMeasuredDepth").attributes.get("uom"),
        )
        unit = re.sub(r"ft\[?US\]?", "ft", next(filter(None, given), default))
        return known if (known := unit_of(unit) or "") in FACTORS["m"] else unit

    def _borehole(self, *holders: Element) -> _Borehole:
        """The one that the first of these elements refers to."""
        links = (holder.child("samplingFeatureRef").attributes.get("href") for holder in holders)
        name = next(filter(None, links), "").rpartition("#")[2]
        if name not in self._boreholes:
            feature = self._document.named(name)
            cells = {"location_id": feature.title or name or None} | self._position(feature)
            self._boreholes[name] = _Borehole(cells, self._depth_unit(feature))
        return self._boreholes[name]

    def _depths(self, location: Element) -> list[_Depth]:
        """A location that is given in coordinates has none."""
        positions = list(self._document.follow(location).all("posList", "pos"))
        if positions and positions[0].inherited("srsDimension") not in ("", "1"):
            return []
        units = (self._depth_unit(self._document.named(pos.inherited("srsName")), "") for pos in positions)
        return [_Depth(text, unit) for pos, unit in zip(positions, units, strict=True) for text in pos.text.split()]

    def _activity(self, sample: Element) -> Element:
        return self._document.follow(sample.child("samplingActivityRef"))

    def _sample_depths(self, sample: Element) -> list[_Depth]:
        produced = self._document.follow(sample.child("sampleProducedRef"))
        return self._depths(produced.child("location")) or self._depths(
            self._activity(sample).child("samplingLocation")
        )

    def _keys(self, holder: Element, borehole: _Borehole, depth: _Depth | None) -> Row:
        top = depth.text if depth else None
        if top and (number := _number(top)) is not None:
            top = f"{number:.10g}"
        location = borehole.cells["location_id"]
        return borehole.cells | {
            "project": (self._document.follow(holder.child("projectRef")) or self._first_project).title,
            "sample_id": f"{location}:{top}" if top and location else holder.attributes.get("id"),
            "depth_m": f"{top} {depth.unit or borehole.unit}" if depth else None,
        }

    def keys_of(self, test: Element, count: int) -> list[Row]:
        """For each of a test's `count` sets of results. There is none if it does not give a depth for each."""
        sample = self._document.follow(test.first("sampleRef"))
        borehole = self._borehole(test, self._activity(sample))
        depths = self._depths(test.first("location")) or self._sample_depths(sample)
        if count == 1:
            keys = self._keys(test, borehole, next(iter(depths), None))
            return [keys | {"description": sample.child("description").text or None}]
        return [self._keys(test, borehole, top) for top in depths] if len(depths) == count else []

    def _descriptions(self) -> pl.DataFrame:
        rows = []
        for sample in self._document.root.all("Sample"):
            text = sample.child("description").text or sample.first("lithDescription").text
            if text and (depths := self._sample_depths(sample)):
                keys = self._keys(sample, self._borehole(sample, self._activity(sample)), depths[0])
                rows.append((keys["sample_id"], text))
        return pl.DataFrame(rows, {"sample_id": pl.String, "description": pl.String}, orient="row")

    def _strata(self) -> pl.DataFrame:
        """A log with no descriptions may list the soil's constituents."""
        rows = []
        for log in self._document.root.all("LithologySystem"):
            for stratum in log.all("LithologyObservation"):
                constituents = ", ".join(filter(None, (part.text for part in stratum.all("codeValue"))))
                text = stratum.first("lithDescription").text or constituents or stratum.first("classificationCode").text
                if text and len(depths := self._depths(stratum.child("location"))) == 2:
                    borehole = self._borehole(log)
                    ends = (f"{depth.text} {depth.unit or borehole.unit}" for depth in depths)
                    rows.append((borehole.cells["location_id"], *ends, " ".join(text.split())))
        strata = pl.DataFrame(rows, dict.fromkeys(STRATA_SCHEMA, pl.String), orient="row")
        return strata.with_columns(top=_metres(pl.col("top")), base=_metres(pl.col("base")))

    def described(self, tables: list[pl.DataFrame]) -> list[pl.DataFrame]:
        """Each row gets all the descriptions of its sample, and that of its stratum."""
        written = pl.concat([self._descriptions(), *(table.select("sample_id", "description") for table in tables)])
        descriptions = written.group_by("sample_id").agg(joined_descriptions(pl.col("description")))
        depth, strata = _metres(pl.col("depth_m")), self._strata()
        return [
            with_strata(
                table.drop("description").join(descriptions, on="sample_id", how="left", maintain_order="left"),
                depth,
                strata,
            )
            for table in tables
        ]
