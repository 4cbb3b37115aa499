"""Reads DIGGS 2.5, 2.6 and 3 as tables of results and curve points. Tests join by their borehole and top depth."""

import csv
import re

import polars as pl

from ...schema.errors import NotLabDataError
from ...schema.fields import FIELDS, Kind
from ...schema.options import ReadOptions
from ..layouts.content import Content
from ..layouts.fields.draft import Draft
from ..layouts.fields.recorded_classes import assign_class
from ..layouts.grid import check_cells, in_chunks
from ..layouts.layout import ROW, Column, Layout
from ..layouts.table import Table
from .diggs_site import Row, Site
from .diggs_xml import Element, parse
from .exchange import COORDINATES, ground_table, with_markers

# The column of each code in DIGGS's dictionary of properties, and of those that older files use in their place.
PROPERTIES = {
    **{name: name for name in ("liquid_limit", "plastic_limit", "plasticity_index", "shrinkage_limit")},
    **{f"d{percent}": f"d{percent}_mm" for percent in (10, 30, 50, 60)},
    **{f"percent_{name}": f"{name}_pct" for name in ("cobbles", "gravel", "sand", "fines")},
    **dict.fromkeys(("water_content_natural", "natural_water_content", "water_content"), "water_content_pct"),
    **dict.fromkeys(("uscs_symbol", "usc_symbol"), "recorded_uscs"),
    **dict.fromkeys(("aashto_group_index", "group_index"), "group_index"),
    "aashto_symbol": "recorded_aashto",
    "clay_percent_2_micron": "clay_pct",
    "coef_uniformity": "cu",
    "coef_curvature": "cc",
    "lab_classification": "lab_classification",
    "liquid_limit_oven_dried": "liquid_limit_oven_dried",
    "non_plastic": "non_plastic",
    "specific_gravity_solids": "specific_gravity",
}
POINTS = {"Grading": ("particleSize", "sieve"), "Sedimentation": ("particleDiameter", "hydrometer")}
_PERCENT_PER_UNIT = {"Euc": 100, "g/g": 100, "kg/kg": 100, "ppk": 0.1, "g/kg": 0.1}
_ALWAYS = ("location_id", "project", "sample_id", "depth_m", "description")


def _code(prop: Element) -> str:
    """A property's code: the fragment of its `codeSpace` from DIGGS 2.6 on, and before that its text."""
    kind = prop.first("propertyClass")
    code = kind.attributes.get("codeSpace", "").partition("#")[2] or kind.text
    return "_".join(code.lower().split())


def _value_sets(data: Element, width: int) -> list[list[str]]:
    """Splits `dataValues` into sets of `width` values, by its separators `cs` and `ts`, or else by spaces."""
    separator = (data.attributes.get("cs") or ",")[0]

    def values(text: str) -> list[str]:
        return [value.strip() for value in next(csv.reader([" ".join(text.split())], delimiter=separator), [""])]

    if width > 1 and len(whole := values(data.text)) == width:
        return [whole]
    sets = [values(text) for text in data.text.split(data.attributes.get("ts", " ").strip() or None) if text.strip()]
    if sets and all(len(each) == width for each in sets):
        return sets
    return [data.text.split()]


def _cell(value: str, prop: Element, column: str, decimal: str) -> str:
    """The value as a table would have it: blank for the property's `nullValue`, and with any unusual unit."""
    if value.removesuffix(".0") in [null.text.removesuffix(".0") for null in prop.all("nullValue")]:
        return ""
    if column not in FIELDS or not re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", value):
        return value
    unit, usual = prop.first("uom").text, FIELDS[column].unit
    return value.replace(decimal, ".") + (f" {unit}" if usual and unit not in ("", usual) else "")


def _cells(properties: list[Element], values: list[str], data: Element) -> Row:
    if len(values) != len(properties):
        # Which value is which cannot be told, so each is reported as unreadable.
        text = data.text if data.text in ("", "NP") else f"{data.text[:100]} (for {len(properties)} properties)"
        values = [text] * len(properties)
    cells: Row = {}
    for prop, value in zip(properties, values, strict=True):
        column = PROPERTIES.get(_code(prop))
        if column and (cell := _cell(value, prop, column, data.attributes.get("decimal") or ".")):
            cells[column] = cell
    if str(cells.pop("non_plastic", "")).lower() in ("true", "1", "np"):
        cells["plasticity_index" if "plastic_limit" in cells else "plastic_limit"] = "NP"
    return cells


def _results(test: Element, site: Site) -> list[Row]:
    """A test's results: one row, or one for each of its depths."""
    outcome = test.child("outcome") or test
    properties = sorted(outcome.all("Property"), key=lambda prop: prop.attributes.get("index", "").zfill(9))
    if not any(_code(prop) in PROPERTIES for prop in properties):
        return []
    data = outcome.first("dataValues")
    sets = _value_sets(data, len(properties))
    if not (keys := site.keys_of(test, len(sets))):
        sets, keys = [[data.text]], site.keys_of(test, 1)
    rows = zip(keys, (_cells(properties, values, data) for values in sets), strict=True)
    return [key | cells | {ROW: test.line} for key, cells in rows if cells]


def _size(point: Element, name: str) -> str:
    size, sieve = point.first(name), point.first("sieveNumber").text
    if not size.text:
        return f"No. {sieve}" if sieve.isdecimal() else sieve
    unit = size.attributes.get("uom", "mm")
    return size.text if unit == "mm" else f"{size.text} {unit}"


def _passing(point: Element) -> str:
    """A point's percent passing, from `percentPassing` or the cumulative `percentRetained`, in any unit of ratio."""
    passing = point.first("percentPassing")
    given = passing if passing.text else point.first("percentRetained")
    factor = _PERCENT_PER_UNIT.get(given.attributes.get("uom", "%"), 1)
    if (given is passing and factor == 1) or not re.fullmatch(r"[-+]?\d*\.?\d+([eE][-+]?\d+)?", given.text):
        return given.text
    percent = float(given.text) * factor
    return f"{percent if given is passing else 100 - percent:.10g}"


def _points(test: Element, site: Site) -> list[Row]:
    points = list(test.all(*POINTS))
    keys = site.keys_of(test, 1)[0] if points else {}
    return [
        keys
        | {"size_mm": _size(point, POINTS[point.name][0]), "passing_pct": _passing(point)}
        | {"grading_method": POINTS[point.name][1], ROW: point.line}
        for point in points
    ]


def _frame(rows: list[Row]) -> pl.DataFrame:
    names = [*_ALWAYS, *(name for row in rows for name in row)]
    frame = pl.DataFrame(rows, schema=dict.fromkeys(names, pl.String) | {ROW: pl.Int64})
    # Several tests may share a line, but a row's number must be its own.
    step = pl.int_range(pl.len())
    return frame.with_columns((pl.col(ROW) - step).cum_max() + step)


def _table(frame: pl.DataFrame, kind: Kind, sheet: str, options: ReadOptions) -> Table:
    frame = frame.drop(c.name for c in frame if c.name in ("description", "base_depth_m") and not c.count())
    check_cells(frame)
    fields = {name: name if name in FIELDS else COORDINATES.get(name) for name in frame.columns if name != ROW}
    draft = Draft(frame, {name: Column(name, field) for name, field in fields.items()})
    if "lab_classification" in fields:
        assign_class(draft, draft.columns["lab_classification"], is_texture=False)
    if "group_index" in fields:
        draft.change(draft.columns["group_index"], kept_as="VARCHAR")
    columns = tuple(with_markers(column, options) for column in draft.columns.values())
    return Table(Layout(columns, kind, sheet, ".", is_exchange=True, notes=tuple(draft.notes)), in_chunks(frame))


def read_diggs(text: str, options: ReadOptions) -> Content:
    document = parse(text)
    site, tests = Site(document), list(document.root.all("Test"))
    results = _frame([row for test in tests for row in _results(test, site)])
    points = _frame([row for test in tests for row in _points(test, site)])
    results, points = site.described([results, points])
    content = Content("DIGGS", rest=[(None, row, [line]) for row, line in enumerate(text.splitlines(), 1)])
    if not results.is_empty():
        content.tables.append(_table(results, "samples", "results", options))
    if not points.is_empty():
        content.tables.append(_table(points, "curve", "ParticleSizeTest", options))
    if strata := site.strata():
        content.tables.append(ground_table(_frame(strata), "strata", "LithologySystem", {}, options))
    if not content.tables:
        raise NotLabDataError("it is a DIGGS file with no particle sizes, limits, water contents or logs.")
    if sites := site.sites():
        content.tables.append(ground_table(_frame(sites), "sites", "Borehole", {}, options))
    for note in dict.fromkeys(site.notes):
        content.tables[0].note(note)
    return content
