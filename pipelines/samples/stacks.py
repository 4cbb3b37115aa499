"""Stacks the rows of like tables, so that a thousand copies of one form are parsed as quickly as one long table."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import polars as pl

from ...schema.fields import FIELDS
from ...schema.origins import origin_of
from ...schema.results import SAMPLES
from ..layouts.layout import RESERVED, ROW, Column, Layout
from ..readers.exchange import WHY_NOT_NATURAL
from .raw_slices import MOST_STACKED_ROWS, RawSlice

# The fields for which an empty column is the same as none. The readers of AGS and DIGGS leave out the empty ones.
_OPTIONAL = {"description", "sampled_on", "base_depth_m", "crs", "grading_method", "ground_level_m", "stratum_geology"}


@dataclass
class Stack:
    """The rows of tables that have one layout. `keys` has each raw row's key and `origin`."""

    layout: Layout
    raw: pl.DataFrame
    keys: pl.DataFrame


def is_kept_as_result(column: Column) -> bool:
    """True if a kept column has the name of the result column that it is read as.

    SQL ignores letter case, so `Description` needs no column beside `description`.
    """
    return bool(column.kept_as) and column.name.lower() == column.field and column.field in SAMPLES


@lru_cache(1024)
def _essentials(layout: Layout) -> Layout:
    """The layout without what has no bearing on its values, such as notes and the unused headings of AGS."""
    columns = tuple(
        replace(column, remark="", kept_as="VARCHAR" if column.kept_as and not is_kept_as_result(column) else None)
        for column in layout.columns
        if column.field or column.kept_as or column.name == WHY_NOT_NATURAL or not layout.is_exchange
    )
    return replace(layout, columns=columns, sheet=None, notes=(), cells=())


def _stacked(layout: Layout, raws: dict[int, pl.DataFrame]) -> tuple[pl.DataFrame, pl.Series]:
    """The rows, and the number of the slice that each came from."""
    raw = pl.concat(raws.values(), how="diagonal_relaxed", rechunk=True)
    raw = raw.with_columns(pl.lit(None, pl.String).alias(c.name) for c in layout.columns if c.name not in raw.columns)
    used = [*(column.name for column in layout.columns), *(name for name in RESERVED if name in raw.columns)]
    heights = pl.Series([part.height for part in raws.values()], dtype=pl.UInt32)
    numbers = pl.select(pl.lit(pl.Series(list(raws))).repeat_by(heights).explode(empty_as_null=False)).to_series()
    return raw.select(used), numbers


def _has_other_mark(layout: Layout, raw: pl.DataFrame) -> pl.Series:
    """True for the rows with a number that holds the mark that is not the table's decimal mark.

    What `1,234` means depends on the other cells of its column, so a table with such cells is not stacked.
    """
    mark = "." if layout.decimal == "," else ","
    numbers = [c.name for c in layout.columns if c.field and FIELDS[c.field].kind == "number"]
    has_mark = (pl.col(name).str.contains(mark, literal=True) for name in numbers if raw.schema[name] == pl.String)
    return raw.select(pl.any_horizontal(pl.col(ROW).is_null(), *has_mark)).to_series().fill_null(False)


def _keys(slices: list[RawSlice], stacked: pl.DataFrame, places: pl.Series) -> pl.DataFrame:
    """The keys of the stacked rows. `places` has the index in `slices` of each row's slice."""
    labels = pl.Series([one.label for one in slices], dtype=pl.String)
    projects = pl.Series([one.project or None for one in slices], dtype=pl.String)
    return slices[0].keys(stacked, pl.lit(labels.gather(places)), pl.lit(projects.gather(places)))


def _alone(raw_slice: RawSlice, raw: pl.DataFrame, number: int) -> Stack:
    keys = raw_slice.keys(raw).with_columns(origin=origin_of(number, raw[ROW].cast(pl.Int64)))
    return Stack(_essentials(raw_slice.layout), raw, keys)


def _stack(layout: Layout, slices: Sequence[RawSlice], raws: dict[int, pl.DataFrame]) -> Iterator[Stack]:
    if len(raws) < 2:
        yield from (_alone(slices[number], raw, number) for number, raw in raws.items())
        return
    stacked, numbers = _stacked(layout, raws)
    if odd := set(numbers.filter(_has_other_mark(layout, stacked))):
        yield from (_alone(slices[number], raws[number], number) for number in sorted(odd))
        yield from _stack(layout, slices, {number: raw for number, raw in raws.items() if number not in odd})
    else:
        keys = _keys([slices[number] for number in raws], stacked, pl.Series(list(raws)).search_sorted(numbers))
        yield Stack(layout, stacked, keys.with_columns(origin=origin_of(numbers, stacked[ROW])))


@lru_cache(1024)
def _core(layout: Layout) -> Layout:
    """What the tables of one stack have in common. Those of AGS and DIGGS may differ in their optional columns."""
    if not layout.is_exchange:
        return layout
    return replace(layout, columns=tuple(column for column in layout.columns if column.field not in _OPTIONAL))


def _joined_layouts(layouts: Iterable[Layout]) -> dict[Layout, Layout]:
    """For each of some layouts with one core: that of its stack, which has the optional columns of all in it."""
    groups: list[tuple[dict[str, Column], list[Layout]]] = []
    for layout in layouts:
        own = {column.name: column for column in layout.columns}
        fitting = (group for group in groups if all(group[0].get(name, own[name]) == own[name] for name in own))
        if (group := next(fitting, None)) is None:
            groups.append(group := ({}, []))
        group[0].update(own)
        group[1].append(layout)
    return {one: replace(one, columns=tuple(columns.values())) for columns, members in groups for one in members}


def stacks(slices: Sequence[RawSlice], raws: Sequence[pl.DataFrame]) -> Iterator[Stack]:
    """Groups the rows of the slices into stacks. The stacks are not in the order of the slices."""
    alike: dict[tuple[Layout, tuple[pl.DataType, ...]], dict[int, Layout]] = {}
    for number, (raw_slice, raw) in enumerate(zip(slices, raws, strict=True)):
        if raw.height > MOST_STACKED_ROWS:
            yield _alone(raw_slice, raw, number)
        else:
            layout, types = _essentials(raw_slice.layout), raw.schema
            core = _core(layout)
            alike.setdefault((core, tuple(types[c.name] for c in core.columns)), {})[number] = layout
    for layouts in alike.values():
        joined = _joined_layouts(dict.fromkeys(layouts.values()))
        for layout in dict.fromkeys(joined.values()):
            yield from _stack(layout, slices, {n: raws[n] for n, own in layouts.items() if joined[own] == layout})
