"""Makes columns of what a sheet says only once: in a title, in its name, or in a row across the table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import polars as pl

from ...schema.fields import KEYS, MASSES, PLACE
from ...schema.options import Reading
from ...schema.vocabulary import pattern
from .column_names import Header, match_text
from .header_rows import Row
from .inference import infer_layout
from .layout import FROM_TITLE, ROW, Layout
from .sieve_names import plain
from .table import Table

_HOLE = rf"(?i){pattern('hole_prefix')}[ ._-]?\d+[a-z]?"
_NAMED = ("sample_id", "location_id", "depth_m")
_TESTS = {"LL": "liquid_limit_test", "PL": "plastic_limit_test", "natural": "water_content_test"}


@dataclass(frozen=True)
class Caption:
    field: str
    label: str
    value: str


def tests_named(text: str) -> list[str]:
    return [test for test, topic in _TESTS.items() if re.search(pattern(topic), plain(text))]


def _caption(text: str) -> Caption | None:
    """`Borehole No: BH-1`, `Depth 1.5 m` or `BH-1`. The value names one thing, and has a digit."""
    if re.fullmatch(_HOLE, text):
        return Caption("location_id", "Borehole", text)
    parts = re.fullmatch(r"(\D{2,40}?)(?:\s*[:=]-?\s*|\s+)([^\s:]*\d[^:;&]{0,16})", text)
    match = next(iter(match_text(parts[1])), None) if parts else None
    if not parts or not match or match.is_weak or match.field not in _NAMED:
        return None
    is_list = match.field != "depth_m" and re.search(r",|\s\S*\s|\d ?k?g$|\d ?- ?[A-Za-z]+-?\d", parts[2])
    return None if is_list else Caption(match.field, parts[1], parts[2].strip())


def _in_titles(titles: list[Row], sheet: str | None) -> dict[str, Caption]:
    found: dict[str, list[Caption]] = {}
    for cells in ([cell for cell in row if cell] for row in titles):
        for cell, following in zip(cells, [*cells[1:], ""], strict=True):
            if caption := _caption(f"{cell.rstrip(':-= ')}: {following}" if match_text(cell) else cell):
                found.setdefault(caption.field, []).append(caption)
    if sheet and re.fullmatch(_HOLE, sheet):
        found.setdefault("location_id", [Caption("location_id", "Borehole", sheet)])
    return {field: same[0] for field, same in found.items() if len({caption.value for caption in same}) == 1}


def _test(layout: Layout, titles: list[Row]) -> Caption | None:
    """Bare water contents are of the test that the sheet is named for."""
    fields = {column.field for column in layout.columns} - {None, *KEYS, *PLACE}
    title = " ".join(filter(None, chain(*titles)))
    named = tests_named(layout.sheet or "") or tests_named(title)
    is_mixed = (
        re.search(pattern("other_water"), plain(f"{layout.sheet} {title}"))
        or "LL" in named
        or ("PL" in named and re.search(pattern("natural_water"), plain(title)))
    )
    if not fields or not fields <= {"water_content_pct", *MASSES} or is_mixed or not named:
        return None
    return Caption("test", "Test", named[0]) if named[0] == "PL" or layout.kind == "trials" else None


def _bands(chunk: pl.DataFrame) -> pl.Series:
    """The location that each row names, where a row holds nothing else."""
    first = chunk.to_series(0)
    is_alone = chunk.select(pl.all_horizontal(True, pl.exclude(first.name, ROW).is_null())).to_series()
    alone = first.set(~is_alone, None)
    # What follows the name, as in `BH-2 (Ch 0+200)`, is left aside.
    captions = {
        text: _caption(re.split(rf"[(\[,;]| - | {pattern('at')} ", text)[0].strip())
        for text in alone.drop_nulls().unique().head(5000)
    }
    locations = {text: found.value for text, found in captions.items() if found and found.field == "location_id"}
    return alone.replace_strict(locations, default=None, return_dtype=pl.String)


def _has_bands(head: pl.DataFrame) -> bool:
    """Where rows with tests start with `BH-2` too, a `BH-1` that stands alone is only a sample with none."""
    bands = _bands(head)
    return bands.count() > 0 and not head.to_series(0).filter(bands.is_null()).str.contains(f"^{_HOLE}$").any()


def _with_columns(
    chunks: Iterator[pl.DataFrame], captions: dict[str, Caption], has_bands: bool
) -> Iterator[pl.DataFrame]:
    values = {name: caption.value for name, caption in captions.items()}
    for chunk in chunks:
        columns = {name: pl.lit(value) for name, value in values.items()}
        for name in (name for name, caption in captions.items() if has_bands and caption.field == "location_id"):
            bands = _bands(chunk)
            carried = bands.forward_fill().fill_null(values[name])
            values[name], columns[name] = carried[-1], pl.lit(carried)
        yield chunk.with_columns(**columns)


def _wanted(layout: Layout, head: pl.DataFrame, titles: list[Row]) -> list[Caption]:
    """Only a sheet of one sample takes its id and depth from a title. A location alone would not name it."""
    found, test = _in_titles(titles, layout.sheet), _test(layout, titles)
    first_band = _bands(head.head(1))[0]
    if first_band and _has_bands(head):
        found["location_id"] = Caption("location_id", "Borehole", first_band)
    has_keys = any(map(layout.column, _NAMED))
    is_one_sample = not has_keys and (layout.kind != "samples" or test or head.height == 1)
    if not is_one_sample:
        found = {field: caption for field, caption in found.items() if field == "location_id"}
    elif not found.keys() & {"sample_id", "depth_m"}:
        found = {}
    return [caption for caption in (*found.values(), test) if caption and not layout.column(caption.field)]


def captioned_table(
    headers: list[Header], chunks: Iterator[pl.DataFrame], titles: list[Row], reading: Reading, sheet: str | None
) -> Table:
    head = next(chunks)
    layout = infer_layout(headers, head, reading, sheet)
    captions = {caption.label + FROM_TITLE: caption for caption in _wanted(layout, head, titles)}
    captions = {name: caption for name, caption in captions.items() if name not in head.columns}
    if not captions:
        return Table(layout, chain([head], chunks))
    chunks = _with_columns(chain([head], chunks), captions, _has_bands(head))
    head = next(chunks)
    headers = [*headers, *(Header(name, (caption.label,)) for name, caption in captions.items())]
    table = Table(infer_layout(headers, head, reading, sheet), chain([head], chunks))
    table.note(f"These columns are made from a title or the sheet's name: {', '.join(captions)}.")
    return table
