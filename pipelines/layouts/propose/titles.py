"""Gives a table the columns that its sheet says only once: in a title, in its name, or in a row across the table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import polars as pl

from ....schema.fields import KEYS, MASSES, PLACE
from ....schema.options import Reading
from ....schema.vocabulary import pattern
from ..headers.label_words import says, tests_named
from ..headers.meanings import Header
from ..layout import FROM_TITLE, ROW, Layout
from ..table import Table
from .header_rows import Row
from .labels import HOLE, SAMPLE_KEYS, key_in, sheet_label, title_labels
from .reshapes import Shaped


@dataclass(frozen=True)
class Caption:
    field: str
    label: str
    value: str


@dataclass(frozen=True)
class Titles:
    """The text above a table, and the keys that it gives one value."""

    text: str
    captions: dict[str, Caption]

    @staticmethod
    def of(rows: list[Row], sheet: str | None, reading: Reading, above: "Titles | None" = None) -> "Titles":
        """A borehole that is named above an earlier table of the sheet still holds."""
        labels = [one for one in title_labels(rows, reading) if not one.match.is_weak and not one.is_one_of_several]
        captions = {name: one for name, one in above.captions.items() if name == "location_id"} if above else {}
        for name in SAMPLE_KEYS:
            same = [one for one in labels if one.field == name] or (sheet_label(sheet) if name == "location_id" else [])
            if len({label.value for label in same}) == 1:
                captions[name] = Caption(name, " ".join(same[0].column().parts), same[0].value)
            elif same:
                captions.pop(name, None)
        return Titles(" ".join(filter(None, chain(*rows))), captions)


def _test(layout: Layout, title: str) -> Caption | None:
    """Bare water contents are of the test that the sheet is named for."""
    fields = {column.field for column in layout.columns} - {None, *KEYS, *PLACE}
    named = tests_named(layout.sheet or "") or tests_named(title)
    is_mixed = (
        says("other_water", f"{layout.sheet} {title}")
        or "LL" in named
        or ("PL" in named and says("natural_water", title))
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
        text: key_in(re.split(rf"[(\[,;]| - | {pattern('at')} ", text)[0].strip(), Reading())
        for text in alone.drop_nulls().unique().head(5000)
    }
    locations = {text: found[1] for text, found in captions.items() if found and found[0] == "location_id"}
    return alone.replace_strict(locations, default=None, return_dtype=pl.String)


def _has_bands(head: pl.DataFrame) -> bool:
    """Where rows with tests start with `BH-2` too, a `BH-1` that stands alone is only a sample with none."""
    bands = _bands(head)
    return bands.count() > 0 and not head.to_series(0).filter(bands.is_null()).str.contains(f"^{HOLE}$").any()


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


def _wanted(layout: Layout, head: pl.DataFrame, titles: Titles) -> list[Caption]:
    """Only a sheet of one sample takes its id and depth from a title. A location alone would not name it."""
    found, test = dict(titles.captions), _test(layout, titles.text)
    first_band = head.width - head.row(0).count(None) <= 2 and _bands(head.head(1))[0]
    if first_band and _has_bands(head):
        found["location_id"] = Caption("location_id", "Borehole", first_band)
    has_keys = any(map(layout.column, SAMPLE_KEYS))
    is_one_sample = not has_keys and (layout.kind != "samples" or test or head.height == 1)
    if not is_one_sample:
        found = {field: caption for field, caption in found.items() if field == "location_id"}
    elif not found.keys() & {"sample_id", "depth_m"}:
        found = {}
    return [caption for caption in (*found.values(), test) if caption and not layout.column(caption.field)]


def captioned_table(shaped: Shaped, titles: Titles, reading: Reading, sheet: str | None) -> Table:
    table = shaped.table(reading, sheet)
    head = next(table.chunks)
    chunks: Iterator[pl.DataFrame] = chain([head], table.chunks)
    captions = {caption.label + FROM_TITLE: caption for caption in _wanted(table.layout, head, titles)}
    captions = {name: caption for name, caption in captions.items() if name not in head.columns}
    if not captions:
        return Table(table.layout, chunks)
    headers = [*shaped.headers, *(Header(name, (caption.label,)) for name, caption in captions.items())]
    chunks = _with_columns(chunks, captions, _has_bands(head))
    table = replace(shaped, headers=headers, chunks=chunks).table(reading, sheet)
    table.note(f"These columns are made from a title or the sheet's name: {', '.join(captions)}.")
    return table
