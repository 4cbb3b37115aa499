"""The table of samples by borehole and depth, cut into pages."""

from collections.abc import Iterator, Mapping
from html import escape
from itertools import groupby
from math import ceil
from textwrap import shorten
from typing import Any, NamedTuple

from .labels import shown

Sample = dict[str, Any]

# A page's room, and what a row takes beyond its lines of text, both in lines.
_PAGE_LINES, _ROW_PADDING = 69, 0.32
# The characters in a line of the two columns that wrap.
_ID_WIDTH, _DESCRIPTION_WIDTH = 22, 38
_NUMBERS = {
    "water_content_pct": "Water<br>(%)",
    "liquid_limit": "LL<br>(%)",
    "plastic_limit": "PL<br>(%)",
    "plasticity_index": "PI<br>(%)",
    "gravel_pct": "Gravel<br>(%)",
    "sand_pct": "Sand<br>(%)",
    "fines_pct": "Fines<br>(%)",
}
KEY = "NP: non-plastic. A symbol in brackets is that of the fines alone. * The sample has a warning or an error."


class _Row(NamedTuple):
    borehole: str
    html: str
    lines: float


def _borehole(sample: Sample) -> str:
    project = sample["project"] and f"project {sample['project']}"
    return ", ".join(filter(None, (sample["location_id"] or "No location", project)))


def _symbol(sample: Sample, system: str) -> str:
    fines = sample[f"{system}_fines_symbol"]
    return sample[f"{system}_symbol"] or (f"({fines})" if fines else "")


def _row(sample: Sample, page: int | None) -> _Row:
    name = sample["sample_id"] + ("" if sample["status"] == "ok" else " *")
    soil = sample.get("description") or sample["uscs_name"] or ""
    soil = shorten(soil, 3 * _DESCRIPTION_WIDTH - 10, placeholder="…")
    numbers = {column: shown(column, sample[column]) for column in _NUMBERS}
    if sample["is_non_plastic"]:
        numbers["plasticity_index"] = "NP"
    classes = (_symbol(sample, "is1498"), _symbol(sample, "uscs"), sample["aashto_symbol"] or sample["aashto_group"])
    cells = [
        f'<td class="number">{shown("depth_m", sample["depth_m"])}',
        f'<td class="words">{escape(name)}<td class="words">{escape(soil)}',
        *(f'<td class="number">{number}' for number in numbers.values()),
        *(f"<td>{escape(symbol or '')}" for symbol in classes),
        f'<td class="number"><a href="#page-{page}">{page}</a>' if page else "",
    ]
    lines = max(ceil(len(name) / _ID_WIDTH), ceil(len(soil) / _DESCRIPTION_WIDTH))
    return _Row(_borehole(sample), f"<tr>{''.join(cells)}", lines + _ROW_PADDING)


def _cut_into_pages(rows: list[_Row]) -> Iterator[list[_Row]]:
    page: list[_Row] = []
    used = 0.0
    for row in rows:
        heading = 1 + _ROW_PADDING
        if page and used + heading + row.lines > _PAGE_LINES:
            yield page
            page, used = [], 0
        used += row.lines + (0 if page and page[-1].borehole == row.borehole else heading)
        page.append(row)
    if page:
        yield page


def _table(rows: list[_Row], has_pages: bool) -> str:
    headings = [
        '<th class="number">Depth<br>(m)<th style="width: 15%">Sample',
        '<th style="width: 27%">Description,<br>or else USCS name',
        *(f'<th class="number">{heading}' for heading in _NUMBERS.values()),
        "<th>IS 1498<th>USCS<th>AASHTO",
        '<th class="number">Page' if has_pages else "",
    ]
    body = "".join(
        f'<tr><th colspan="{13 + has_pages}">{escape(borehole)}{"".join(row.html for row in own)}'
        for borehole, own in groupby(rows, lambda row: row.borehole)
    )
    return f'<table><thead><tr>{"".join(headings)}<tbody>{body}</table><p class="small muted">{KEY}</p>'


def whole_table(samples: list[Sample]) -> str:
    return _table([_row(sample, None) for sample in samples], has_pages=False)


def table_pages(samples: list[Sample], sheet_pages: Mapping[int, int]) -> list[str]:
    """`sheet_pages` has the page of each sample's sheet, by its place among the samples. It changes no cut."""
    rows = [_row(sample, sheet_pages.get(place)) for place, sample in enumerate(samples)]
    return [f"<h1>Summary of results</h1>{_table(page, bool(sheet_pages))}" for page in _cut_into_pages(rows)]
