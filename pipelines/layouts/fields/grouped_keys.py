"""Keys that are written once for a group of rows: finding them, and carrying them down.

A key is not carried beyond its group. A borehole ends where a new site starts, and a sample at a new borehole.
"""

import re
from dataclasses import dataclass

import polars as pl

from ....schema.fields import KEYS
from ....schema.vocabulary import pattern
from ..headers.sieve_names import plain
from ..layout import Column, Layout
from ..values.cells import as_text, has_dittos, read_numbers, with_dittos_repeated, without_dittos
from .draft import Draft, nearly_all

# The last value of each key above a part of a table. Two more entries have the depths of the borehole that it is in.
Carry = dict[str, str]
_FIRST_DEPTH, _LAST_DEPTH = "\0first depth", "\0last depth"
# A key ends where one of a lower level changes. The column of a site has no field.
_LEVELS = {"project": 0, None: 1, "location_id": 2, "sample_id": 3, "depth_m": 3, "test": 4}


def _changes(text: pl.Series, above: str | None = None) -> pl.Series:
    """True where a value is written that differs from the last one above it."""
    previous = text.forward_fill().shift(1).fill_null(pl.Series([above], dtype=pl.String))
    return (text != previous).fill_null(False)


def _sites(draft: Draft) -> list[Column]:
    """The unmatched columns that name a site, and change mostly on the rows where the location is written."""
    locations = draft.of("location_id")
    if not locations:
        return []
    is_written, sites = draft.cells(locations[0]).is_not_null(), []
    for column in draft.columns.values():
        if column.field is None and re.search(rf"\b{pattern('place', 'site')}\b", plain(column.name).replace("_", " ")):
            text = without_dittos(draft.cells(column))
            if text[0] is not None and is_written.filter(_changes(text)).not_().sum() <= is_written.sum():
                sites.append(column)
    return sites


def _depths_go_down(draft: Draft, locations: pl.Series) -> bool:
    """Whether the depth nearly always increases on the rows where the location is blank."""
    is_same_group = locations.is_null()
    for column in (*draft.of("project"), *_sites(draft)):
        is_same_group &= ~_changes(without_dittos(draft.cells(column)))
    return nearly_all(draft.numbers(draft.of("depth_m")[0]).diff().filter(is_same_group) >= 0)


def _names_every_test(draft: Draft, tests: pl.Series) -> bool:
    """Whether a column of tests can be carried down: each sample starts with one, and cup or cone trials are named.

    If they are not named, a blank beside blows is a liquid limit trial, and not the test above it.
    """
    names_liquid_limit = tests.str.contains(f"(?i)^(ll|{pattern('liquid_limit_test')})").any()
    starts_each_sample = not tests.filter(draft.sample_numbers().is_first_distinct()).has_nulls()
    return starts_each_sample and (names_liquid_limit or not draft.of("blows", "penetration_mm"))


def _is_written_once(draft: Draft, column: Column) -> bool:
    """Whether a key is written once for each group: on the first row, never twice running, and often not at all."""
    text = draft.cells(column)
    if draft.kind == "samples" and column.field in ("sample_id", "depth_m"):
        return False
    if text[0] is None or not text.has_nulls() or (text == text.shift(1)).any():
        return False
    if draft.kind == "samples" and column.field == "location_id" and draft.of("depth_m"):
        return _depths_go_down(draft, text)
    if column.field == "test":
        return _names_every_test(draft, text)
    return text.null_count() >= text.len() / 3


def find_group_keys(draft: Draft) -> None:
    """Marks the columns that are to be carried down."""
    for column in draft.of(*KEYS, "test"):
        text = draft.cells(column)
        if (written := without_dittos(text)).count() < text.count() and written[0] is not None:
            draft.change(column, is_filled=True)
            draft.assume(f"{column.name!r} has ditto marks, and is carried down them and the blank cells.")
        elif _is_written_once(draft, column):
            draft.change(column, is_filled=True)
            draft.assume(f"{column.name!r} is written once for each group, and is carried down the blank cells.")
    if any(column.is_filled for column in draft.of("location_id")):
        for column in _sites(draft):
            draft.change(column, is_filled=True)


def find_dittos(draft: Draft) -> None:
    """Marks the other columns that have ditto marks under a value. Their blank cells stay blank."""
    for column in draft.columns.values():
        raw = draft.head[column.name]
        if not column.is_filled and raw.dtype == pl.String and has_dittos(raw):
            draft.change(column, has_dittos=True)
            draft.assume(f"{column.name!r} has ditto marks, which repeat the cell above.")


def _carried_keys(layout: Layout) -> list[Column]:
    """The keys that carrying down needs, from the widest group to the narrowest."""
    if not any(column.is_filled for column in layout.columns):
        return []
    columns = (column for column in layout.columns if column.is_filled or column.field in KEYS)
    return sorted(columns, key=lambda column: _LEVELS.get(column.field, 1))


def carried_columns(layout: Layout) -> list[Column]:
    """The columns that carrying down needs. Most tables have none."""
    return _carried_keys(layout) + [column for column in layout.columns if column.has_dittos]


@dataclass
class Carried:
    """`rows` have their keys filled in, and `carry` is for the part that follows them."""

    rows: pl.DataFrame
    carry: Carry


def _depth_restarts(raw: pl.DataFrame, is_new_hole: pl.Series, layout: Layout, carry: Carry) -> tuple[pl.Series, Carry]:
    """For each row, whether the depth goes back to its borehole's first depth or above; and the new carry."""
    column = layout.column("depth_m")
    if column is None or layout.kind != "samples":
        return pl.repeat(False, raw.height, eager=True), {}
    above = pl.Series([carry.get(_FIRST_DEPTH), carry.get(_LAST_DEPTH)], dtype=pl.String).cast(pl.Float64)
    depths = above.append(read_numbers(raw[column.name], column, layout.decimal).values.fill_nan(None))
    depth, hole = pl.col("depth"), pl.col("is_new").cum_sum()
    rows = pl.DataFrame({"depth": depths, "is_new": pl.Series([True, False]).append(is_new_hole)}).with_columns(
        first=depth.first(ignore_nulls=True).over(hole), last=depth.forward_fill()
    )
    restarts = rows.select((depth < pl.col("last").shift(1)) & (depth <= pl.col("first"))).to_series()
    ends = {_FIRST_DEPTH: rows["first"][-1], _LAST_DEPTH: rows["last"][-1]}
    return restarts.slice(2).fill_null(False), {key: str(value) for key, value in ends.items() if value is not None}


def carry_down(raw: pl.DataFrame, layout: Layout, carry: Carry) -> Carried:
    """Fills in ditto marks and grouped keys. A ditto mark always repeats the cell above, a blank only in its group."""
    after: Carry = {}
    changes_by_level: list[tuple[int, pl.Series]] = []
    for column in (column for column in layout.columns if column.has_dittos and raw.height):
        repeated = with_dittos_repeated(raw[column.name], carry.get(column.name))
        raw, after[column.name] = raw.with_columns(repeated), repeated.forward_fill()[-1] or carry.get(column.name, "")
    for column in _carried_keys(layout) if raw.height else ():
        level, above = _LEVELS.get(column.field, 1), carry.get(column.name)
        text = without_dittos(raw[column.name])
        ends = [changes for other, changes in changes_by_level if other < level]
        if column.is_filled and column.field == "location_id":
            restarts, depths = _depth_restarts(raw, text.is_not_null(), layout, carry)
            ends.append(restarts)
            after |= depths
        if column.is_filled:
            # An empty text stands for a group with no name, so that it is carried down like any other.
            is_unnamed = pl.select(pl.any_horizontal(False, *ends) & as_text(raw[column.name]).is_null())
            text = text.set(is_unnamed.to_series(), "")
        changes_by_level.append((level, _changes(text, above)))
        filled = text.forward_fill().fill_null(above or "")
        if filled[-1]:
            after[column.name] = filled[-1]
        if column.is_filled:
            raw = raw.with_columns(filled.replace("", None))
    return Carried(raw, after)
