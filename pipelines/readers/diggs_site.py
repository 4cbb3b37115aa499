"""Finds the borehole, depth, position and description of each test in a DIGGS file, and the logged strata."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from ...schema.units import FACTORS
from ...transforms.grids import find_grid
from ..layouts.headers.meanings import unit_of
from ..layouts.layout import ROW
from .diggs_xml import Document, Element
from .exchange import joined_descriptions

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
    """A borehole's name and position as `cells`, and the `unit` of its depths."""

    cells: Row
    unit: str


class _Depth(NamedTuple):
    """A depth as written. `unit` comes from the linear reference system that it names, and is blank with none."""

    text: str
    unit: str


class Site:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._boreholes: dict[str, _Borehole] = {}
        self._first_project = document.root.first("Project")
        self.notes: list[str] = []

    def _degrees(self, first: str, second: str, is_latitude_first: bool, is_labelled: bool) -> Row:
        """A latitude and a longitude. Without axis labels, they are swapped if only that gives a likely latitude."""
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
        """The depth unit of a borehole or a linear reference system.

        It is given as text, or as a link like `#md_ft`.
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

    def _project(self, holder: Element) -> str:
        return (self._document.follow(holder.child("projectRef")) or self._first_project).title

    def _borehole(self, *holders: Element) -> _Borehole:
        """The borehole of the first of these elements that refers to one."""
        links = (holder.child("samplingFeatureRef").attributes.get("href") for holder in holders)
        return self._named_borehole(next(filter(None, links), "").rpartition("#")[2])

    def _named_borehole(self, name: str) -> _Borehole:
        if name not in self._boreholes:
            feature = self._document.named(name)
            cells = {"location_id": feature.title or name or None} | self._position(feature)
            self._boreholes[name] = _Borehole(cells, self._depth_unit(feature))
        return self._boreholes[name]

    def _depths(self, location: Element) -> list[_Depth]:
        """The depths of a location. Empty if it is given in coordinates."""
        positions = list(self._document.follow(location).all("posList", "pos"))
        if positions and positions[0].inherited("srsDimension") not in ("", "1"):
            return []
        units = (self._depth_unit(self._document.named(pos.inherited("srsName")), "") for pos in positions)
        return [_Depth(text, unit) for pos, unit in zip(positions, units, strict=True) for text in pos.text.split()]

    def _activity(self, sample: Element) -> Element:
        return self._document.follow(sample.child("samplingActivityRef"))

    def _sample_depths(self, sample: Element) -> list[_Depth]:
        produced = self._document.follow(sample.child("sampleProducedRef"))
        sampling_location = self._activity(sample).child("samplingLocation")
        return self._depths(produced.child("location")) or self._depths(sampling_location)

    def _keys(self, holder: Element, borehole: _Borehole, depth: _Depth | None) -> Row:
        top = depth.text if depth else None
        if top and (number := _number(top)) is not None:
            top = f"{number:.10g}"
        location = borehole.cells["location_id"]
        return borehole.cells | {
            "project": self._project(holder),
            "sample_id": f"{location}:{top}" if top and location else holder.attributes.get("id"),
            "depth_m": f"{top} {depth.unit or borehole.unit}" if depth else None,
        }

    def keys_of(self, test: Element, count: int) -> list[Row]:
        """The key cells for each of a test's `count` sets of results.

        Empty if several sets do not each have a depth.
        """
        sample = self._document.follow(test.first("sampleRef"))
        borehole = self._borehole(test, self._activity(sample))
        depths = self._depths(test.first("location")) or self._sample_depths(sample)
        if count == 1:
            keys = self._keys(test, borehole, next(iter(depths), None))
            base = f"{depths[1].text} {depths[1].unit or borehole.unit}" if len(depths) == 2 else None
            return [keys | {"description": sample.child("description").text or None, "base_depth_m": base}]
        return [self._keys(test, borehole, top) for top in depths] if len(depths) == count else []

    def _descriptions(self) -> pl.DataFrame:
        rows = []
        for sample in self._document.root.all("Sample"):
            text = sample.child("description").text or sample.first("lithDescription").text
            if text and (depths := self._sample_depths(sample)):
                keys = self._keys(sample, self._borehole(sample, self._activity(sample)), depths[0])
                rows.append((keys["sample_id"], text))
        return pl.DataFrame(rows, {"sample_id": pl.String, "description": pl.String}, orient="row")

    def sites(self) -> list[Row]:
        """A row for each borehole, and for each other feature that a test or a log has referred to."""
        names = [*(hole.attributes.get("id", "") for hole in self._document.root.all("Borehole")), *self._boreholes]
        features = {name: self._document.named(name) for name in names if name}
        return [
            self._named_borehole(name).cells | {"project": self._project(feature), ROW: feature.line}
            for name, feature in sorted(features.items(), key=lambda named: named[1].line)
        ]

    def strata(self) -> list[Row]:
        """A row for each logged stratum. A log with no descriptions may list the soil's constituents."""
        rows: list[Row] = []
        for log in self._document.root.all("LithologySystem"):
            for stratum in log.all("LithologyObservation"):
                constituents = ", ".join(filter(None, (part.text for part in stratum.all("codeValue"))))
                text = stratum.first("lithDescription").text or constituents or stratum.first("classificationCode").text
                if text and len(depths := self._depths(stratum.child("location"))) == 2:
                    borehole = self._borehole(log)
                    top, base = (f"{depth.text} {depth.unit or borehole.unit}" for depth in depths)
                    keys: Row = {"project": self._project(log), "location_id": borehole.cells["location_id"]}
                    cells: Row = {"depth_m": top, "base_depth_m": base, "stratum_description": " ".join(text.split())}
                    rows.append(keys | cells | {ROW: stratum.line})
        return rows

    def described(self, tables: list[pl.DataFrame]) -> list[pl.DataFrame]:
        """The tables, with each row's description replaced by all the descriptions of its sample."""
        written = pl.concat([self._descriptions(), *(table.select("sample_id", "description") for table in tables)])
        descriptions = written.group_by("sample_id").agg(joined_descriptions(pl.col("description")))
        return [
            table.drop("description").join(descriptions, on="sample_id", how="left", maintain_order="left")
            for table in tables
        ]
