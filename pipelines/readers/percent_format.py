"""Finds the cells of an .xlsx workbook that hold 0.35 and show 35 %. fastexcel gives no formats."""

import re
import zipfile

import polars as pl

_BUILT_IN = {"9", "10"}


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    """The attributes of each such element."""
    return [dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in re.findall(rf"<(?:\w+:)?{name}\s[^<>]*>", xml)]


def _percent_styles(styles: str) -> list[str]:
    """A percent sign in quotes, or after a backslash, is only text."""
    formats = _BUILT_IN | {
        tag.get("numFmtId")
        for tag in _tags(styles, "numFmt")
        if "%" in re.sub(r"&quot;.*?&quot;|\\.", "", tag.get("formatCode", ""))
    }
    of_cells = styles.partition("cellXfs")[2].partition("cellXfs")[0].replace("xf/>", "xf />").replace("<xf>", "<xf >")
    return [str(place) for place, tag in enumerate(_tags(of_cells, "xf")) if tag.get("numFmtId") in formats]


def percent_cells(archive: zipfile.ZipFile) -> dict[int, pl.DataFrame]:
    """For each sheet that has some, by its place in the workbook: their column `letters` and their `row`."""
    names = set(archive.namelist())

    def text(name: str) -> str:
        return archive.read(name).decode(errors="replace") if name in names else ""

    styles = _percent_styles(text("xl/styles.xml"))
    if not styles:
        return {}
    targets = {
        tag.get("Id"): tag.get("Target", "") for tag in _tags(text("xl/_rels/workbook.xml.rels"), "Relationship")
    }
    cell = rf'<(?:\w+:)?c(?=[^<>]{{0,200}}\ss="(?:{"|".join(styles)})")[^<>]{{0,200}}?\sr="([A-Z]{{1,3}})(\d{{1,7}})"'
    found = {}
    for place, sheet in enumerate(_tags(text("xl/workbook.xml"), "sheet")):
        xml = text("xl/" + targets.get(sheet.get("id"), "").removeprefix("/xl/"))
        if cells := re.findall(cell, xml):
            found[place] = pl.DataFrame(cells, ["letters", "row"], orient="row").cast({"row": pl.Int64})
    return found
