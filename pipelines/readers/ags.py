"""AGS4 and AGS3. Few real files are valid, so a fault in one row or group never chunks the others."""

import re
from dataclasses import dataclass, field

import polars as pl

from ...schema.errors import NotLabDataError
from ...schema.fields import FIELDS
from ...schema.units import FACTORS
from ..layouts.column_names import unit_of
from ..layouts.layout import BROKEN, ROW, Column, Layout
from ..layouts.table import Content, Table, check_cells, check_width, in_chunks, unique_names
from .delimited import split_records

_CURVE = {"SIZE": "size_mm", "PERP": "passing_pct"}
_LIMITS = {"LL": "liquid_limit", "PL": "plastic_limit", "PI": "plasticity_index"}
# For each group, the field of each heading after the group's name.
TESTS = {
    "GRAT": _CURVE,
    "GRAD": _CURVE,
    "LLPL": _LIMITS,
    "CLSS": _LIMITS | {"NMC": "water_content_pct", "PD": "specific_gravity", "SLIM": "shrinkage_limit"},
    "LNMC": {"MC": "water_content_pct"},
    "LPDN": {"PDEN": "specific_gravity"},
    "LSLT": {"SLIM": "shrinkage_limit"},
}
PLACES = {"NATE": "easting_m", "NATN": "northing_m", "LAT": "latitude", "LON": "longitude"}
_ZERO_IS_BLANK = ("specific_gravity", "shrinkage_limit", "size_mm")


@dataclass
class Group:
    name: str
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: dict[int, list[str]] = field(default_factory=dict)

    def frame(self) -> pl.DataFrame:
        """A row with too many or too few cells is marked as broken."""
        width = len(self.headings)
        check_width(width)
        columns = {
            name: [(cells[place] if place < len(cells) else "") or None for cells in self.rows.values()]
            for place, name in enumerate(unique_names(self.headings))
        }
        is_broken = [len(cells) < width or any(cells[width:]) for cells in self.rows.values()]
        columns[BROKEN] = [
            ",".join(c[width:]) if broken else None for c, broken in zip(self.rows.values(), is_broken, strict=True)
        ]
        frame = pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String)).with_columns(
            pl.Series(ROW, list(self.rows), pl.Int64)
        )
        check_cells(frame)
        return frame

    def unit(self, heading: str) -> str | None:
        return unit_of(dict(zip(self.headings, self.units, strict=False)).get(heading, ""))


def edition(start: str) -> int | None:
    """AGS3 is tried first, since most of its files also have lines that start with "GROUP"."""
    start = "\n".join(filter(None, map(str.strip, start.splitlines())))
    if re.search(r'^"?\*\*\??[A-Z]{3,4}"?,*\n"?\*', start, re.MULTILINE):
        return 3
    return 4 if re.search(r'^"?GROUP"?, ?"?[A-Z0-9]{3,4}"?,*\n"?HEADING', start, re.MULTILINE) else None


def _groups_4(lines: dict[int, list[str]]) -> list[Group]:
    groups = [Group("")]
    for row, (kind, *cells) in lines.items():
        if kind == "GROUP" and cells:
            groups.append(Group(cells[0]))
        elif kind == "HEADING":
            groups[-1].headings = [cell for cell in cells if cell]
        elif kind == "UNIT":
            groups[-1].units = cells
        elif kind != "TYPE":
            # A line with no tag is the rest of a cell that held a line break.
            groups[-1].rows[row] = cells if kind == "DATA" else []
    return groups


def _groups_3(lines: dict[int, list[str]], open_ended: set[int]) -> list[Group]:
    groups, units_go_on = [Group("")], False
    for row, cells in lines.items():
        group, first = groups[-1], cells[0]
        if first.startswith("**"):
            groups.append(Group(first.lstrip("*?")))
        elif not group.rows and not group.units and (first.startswith("*") or not group.headings):
            group.headings += [cell.lstrip("*?") for cell in cells if cell]
        elif first == "<UNITS>" or (units_go_on and len(group.units) < len(group.headings)):
            group.units += cells[:-1] if row in open_ended else cells
            units_go_on = row in open_ended
            continue
        elif first == "<CONT>" and group.rows:
            above = group.rows[next(reversed(group.rows))]
            for place, cell in enumerate(cells[1 : len(above)], 1):
                above[place] += cell
        else:
            group.rows[row] = list(cells)
        units_go_on = False
    return groups


def _degrees(text: pl.Expr) -> pl.Expr:
    """-3:11:20.5 becomes decimal degrees. Other text stays as it is."""
    part = text.str.extract_groups(r"^(-?)(\d+):(\d+):(\d+\.?\d*)$").struct
    angle = sum(part.field(str(place + 2)).cast(pl.Float64) / 60**place for place in range(3))
    return pl.coalesce(part.field("1") + pl.lit(0).add(angle).round(7).cast(pl.String), text)


def _text(frame: pl.DataFrame, *headings: str) -> pl.Expr:
    found = [heading for heading in headings if heading in frame.columns]
    return pl.col(found[0]).str.strip_chars().replace("", None) if found else pl.lit(None, pl.String)


def _places(groups: list[Group]) -> pl.DataFrame:
    frames = [pl.DataFrame(schema=dict.fromkeys(["location_id", *PLACES.values()], pl.String))]
    for group in groups:
        if group.name in ("LOCA", "HOLE") and group.headings:
            frame = group.frame().filter(pl.col(BROKEN).is_null())
            cells = {name: _degrees(_text(frame, f"{group.name}_{suffix}")) for suffix, name in PLACES.items()}
            frames.append(
                frame.with_columns(location_id=_text(frame, f"{group.name}_ID"), **cells).select(frames[0].columns)
            )
    return pl.concat(frames).unique("location_id", keep="first", maintain_order=True)


def _table(group: Group, project: str | None, places: pl.DataFrame) -> Table | None:
    frame = group.frame()
    fields = {f"{group.name}_{suffix}": name for suffix, name in TESTS[group.name].items()} | {"SAMP_TOP": "depth_m"}
    fields = {heading: name for heading, name in fields.items() if heading in frame.columns}
    is_curve = TESTS[group.name] is _CURVE
    if frame.is_empty() or len(set(fields.values()) - {"depth_m"}) < 1 + is_curve:
        return None
    location, top = _text(frame, "LOCA_ID", "HOLE_ID"), _text(frame, "SAMP_TOP")
    depth = pl.coalesce(top.cast(pl.Float64, strict=False).cast(pl.String).str.strip_suffix(".0"), top)
    key = [location, depth, *(_text(frame, heading) for heading in ("SAMP_REF", "SAMP_TYPE", "SAMP_ID"))]
    derived = {
        "project": pl.lit(project, pl.String),
        "location_id": location,
        "sample_id": pl.concat_str([part.fill_null("") for part in key], separator=":").str.strip_chars_end(":"),
    }
    if is_curve:
        methods = {"WS": "sieve", "DS": "sieve", "HY": "hydrometer", "PP": "hydrometer"}
        derived["grading_method"] = _text(frame, f"{group.name}_TYPE").replace_strict(
            methods, default=None, return_dtype=pl.String
        )
    frame = frame.with_columns(**derived).join(places, on="location_id", how="left", maintain_order="left")
    fields |= {name: name for name in (*derived, *PLACES.values())}
    columns = []
    for name in frame.drop(ROW, BROKEN).columns:
        found = fields.get(name)
        unit = group.unit(name) if found and group.unit(name) in FACTORS[FIELDS[found].unit] else None
        columns.append(Column(name, found, unit=unit, missing=("0",) if found in _ZERO_IS_BLANK else ()))
    return Table(
        Layout(tuple(columns), "curve" if is_curve else "samples", group.name, ".", is_exchange=True), in_chunks(frame)
    )


def read_ags(text: str, version: int) -> Content:
    texts = {
        row: line.strip()
        for row, line in enumerate(re.split(r"\r\n|\n|\r", text), 1)
        if line.strip(' \t,"\0\x1a') or line.strip().startswith('"",')
    }
    lines = {row: records[0] for row, line in texts.items() if (records := split_records(line, ",")) and records[0]}
    open_ended = {row for row, line in texts.items() if line.endswith('",')}
    groups = _groups_4(lines) if version == 4 else _groups_3(lines, open_ended)
    projects = (
        dict(zip(g.headings, cells, strict=False)) for g in groups if g.name == "PROJ" for cells in g.rows.values()
    )
    project = next((row.get("PROJ_ID") or row.get("PROJ_NAME") for row in projects), None)
    content, places, landed = Content(f"AGS{version}"), _places(groups), set[int]()
    for group in groups:
        if group.name in TESTS and group.headings and (table := _table(group, project, places)):
            content.tables.append(table)
            landed |= group.rows.keys()
    if not content.tables:
        raise NotLabDataError(f"it is an AGS{version} file with none of the groups {', '.join(TESTS)}.")
    names = {row: group.name for group in groups for row in group.rows}
    content.rest = [
        (names.get(row), row, list(cells))
        for row, cells in lines.items()
        if row not in landed or not all(cells[:1]) or (version == 4 and cells[0] != "DATA")
    ]
    return content
