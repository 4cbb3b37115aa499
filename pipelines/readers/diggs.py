"""DIGGS 2.5. Tests join by their borehole and top depth. Entities and DTDs are refused."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.fields import FIELDS, Kind
from ...schema.limits import MAX_XML_DEPTH
from ...schema.units import FACTORS
from ..layouts.column_names import unit_of
from ..layouts.draft import Draft
from ..layouts.layout import ROW, Column, Layout
from ..layouts.table import Content, Table, check_cells, in_chunks
from ..layouts.value_checks import assign_class

PROPERTIES = {
    "liquid_limit": "liquid_limit",
    "plastic_limit": "plastic_limit",
    "plasticity_index": "plasticity_index",
    "shrinkage_limit": "shrinkage_limit",
    "water_content": "water_content_pct",
    "water_content_natural": "water_content_pct",
    "lab_classification": "lab_classification",
    "group_index": "group_index",
}
POINTS = {"Grading": ("particleSize", "sieve"), "Sedimentation": ("particleDiameter", "hydrometer")}

Row = dict[str, str | int | None]


@dataclass(slots=True)
class Element:
    """Names have lost their namespace prefixes."""

    name: str
    attributes: dict[str, str]
    line: int
    pieces: list[str] = field(default_factory=list)
    children: list["Element"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def all(self, *names: str) -> Iterator["Element"]:
        for child in self.children:
            if not names or child.name in names:
                yield child
            yield from child.all(*names)

    def first(self, *names: str) -> "Element":
        return next(self.all(*names), Element("", {}, self.line))

    @property
    def title(self) -> str:
        return next((child.text for child in self.children if child.name == "name"), "") or self.attributes.get(
            "id", ""
        )


def _parse(text: str) -> Element:
    parser = expat.ParserCreate()
    open_elements = [Element("", {}, 0)]

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > MAX_XML_DEPTH:
            raise InputError(
                f"its elements nest over {MAX_XML_DEPTH} deep at line {parser.CurrentLineNumber}. Is it DIGGS?"
            )
        local = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        element = Element(name.rpartition(":")[2], local, parser.CurrentLineNumber)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def refuse_doctype(*_: object) -> None:
        raise InputError("it has a DOCTYPE, which DIGGS does not use and which is not read. Remove it.")

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda text: open_elements[-1].pieces.append(text)
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(text.rstrip("\0\x1a"), True)
    except expat.ExpatError as error:
        raise InputError(f"its XML is broken: {error}. Export it again.") from None
    return open_elements[0]


def _place(feature: Element) -> Row:
    position = feature.first("referencePoint").first("pos")
    numbers = position.text.split()
    place: Row = {"location_id": feature.title or None}
    if len(numbers) > 1 and "4326" in position.attributes.get("srsName", ""):
        # DIGGS's own reference systems put the longitude first. EPSG's put the latitude first.
        is_own = "diggs" in position.attributes["srsName"].lower()
        place |= {"longitude": numbers[not is_own], "latitude": numbers[is_own]}
    return place


def _results(test: Element) -> Row:
    classes = [element.first("propertyClass").text for element in test.all("Property")]
    data = test.first("dataValues")
    separator = data.attributes.get("cs") or ","
    values = data.text.split(separator) if separator in data.text or len(classes) == 1 else data.text.split()
    if len(values) != len(classes):
        # Which value is which cannot be told, so each is reported as unreadable.
        values = [
            f"{data.text} (for {len(classes)} properties)" if data.text and data.text != "NP" else data.text
        ] * len(classes)
    return {
        PROPERTIES[name]: value.strip()
        for name, value in zip(classes, values, strict=True)
        if name in PROPERTIES and value.strip()
    }


def _table(rows: list[Row], kind: Kind, sheet: str) -> Table:
    names = dict.fromkeys(name for row in rows for name in row)
    frame = pl.DataFrame(rows, schema=dict.fromkeys(names, pl.String) | {ROW: pl.Int64})
    # Several tests may share a line, but a row's number must be its own.
    step = pl.int_range(pl.len())
    frame = frame.with_columns((pl.col(ROW) - step).cum_max() + step)
    check_cells(frame)
    draft = Draft(frame, {name: Column(name, name if name in FIELDS else None) for name in names if name != ROW})
    if "lab_classification" in names:
        assign_class(draft, draft.columns["lab_classification"], is_texture=False)
    if "group_index" in names:
        draft.change(draft.columns["group_index"], kept_as="VARCHAR")
    layout = Layout(tuple(draft.columns.values()), kind, sheet, ".", is_exchange=True, notes=tuple(draft.notes))
    return Table(layout, in_chunks(frame))


def _with_unit(element: Element, unit: str) -> str:
    given = element.attributes.get("uom", unit)
    return element.text if given == unit or not element.text else f"{element.text} {given}"


def read_diggs(text: str) -> Content:
    root = _parse(text)
    by_id = {element.attributes["id"]: element for element in root.all() if "id" in element.attributes}
    first_project, features = root.first("Project"), dict[str, tuple[Row, str]]()
    results: list[Row] = []
    points: list[Row] = []
    for test in root.all("Test"):
        reference = test.first("samplingFeatureRef").attributes.get("href", "").lstrip("#")
        if reference not in features:
            feature = by_id.get(reference, Element("", {"id": reference}, test.line))
            features[reference] = (
                _place(feature),
                feature.first("units").text or feature.first("totalMeasuredDepth").attributes.get("uom", "m"),
            )
        place, unit = features[reference]
        top = next(iter(test.first("location").first("posList", "pos").text.split()), None)
        if top and top.replace(".", "", 1).isdecimal():
            top = f"{float(top):.10g}"
        keys = place | {
            "project": by_id.get(test.first("projectRef").attributes.get("href", "").lstrip("#"), first_project).title,
            "sample_id": f"{place['location_id']}:{top}" if top and place["location_id"] else test.attributes.get("id"),
            "depth_m": top and f"{top} {unit_of(unit) if unit_of(unit) in FACTORS['m'] else unit}",
        }
        if values := _results(test):
            results.append(keys | values | {ROW: test.line})
        for point in test.all(*POINTS):
            size, method = POINTS[point.name]
            measured = {
                "size_mm": _with_unit(point.first(size), "mm"),
                "passing_pct": point.first("percentPassing").text,
            }
            points.append(keys | measured | {"grading_method": method, ROW: point.line})
    tables: list[tuple[list[Row], Kind, str]] = [(results, "samples", "results"), (points, "curve", "ParticleSizeTest")]
    if not results and not points:
        raise NotLabDataError("it is a DIGGS file with no particle sizes, limits or water contents.")
    return Content(
        "DIGGS",
        [_table(*table) for table in tables if table[0]],
        [(None, row, [line]) for row, line in enumerate(text.splitlines(), 1)],
    )
