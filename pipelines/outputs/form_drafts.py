"""Drafts the `[[form]]` that names a sheet's cells, and shows those cells with their addresses."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice
from typing import Any

import polars as pl

from ...schema.errors import SoilbatchError
from ...schema.fields import FIELDS
from ...schema.options import Reading
from ..layouts.grid import Address, Range, Sheet
from ..layouts.headers.meanings import unit_of
from ..layouts.layout import Column, Layout
from ..layouts.mapping import field_name
from ..layouts.propose.forms.blocks import Block, BlockColumn, kind_of
from ..layouts.propose.forms.mapped_forms import forms_for, read_forms
from ..layouts.table import Content, unique_names
from ..layouts.values.cell_kinds import is_filled_in, is_value

Form = dict[str, Any]
_MOST_ROWS_SHOWN = 80
_MOST_CELLS_IN_A_ROW = 14
_MOST_HINTS = 30


def _short(text: str) -> str:
    words = " ".join(text.split())
    try:
        return f"{float(words):.6g}" if "." in words else words[:30]
    except ValueError:
        return words[:30]


def cells_shown(sheet: Sheet) -> list[str]:
    """A line for each row: `B2 Borehole | C2 P7`."""
    lines = []
    for row, cells in islice(sheet.rows.items(), _MOST_ROWS_SHOWN):
        shown = [f"{Address(row, column)} {_short(text)}" for column, text in cells.items()]
        lines.append(" | ".join(shown[:_MOST_CELLS_IN_A_ROW] + ["…"] * (len(shown) > _MOST_CELLS_IN_A_ROW)))
    more = len(sheet.rows) - _MOST_ROWS_SHOWN
    return lines + [f"… and {more:,} more rows"] * (more > 0)


def _number_runs(sheet: Sheet) -> Iterator[tuple[Range, str]]:
    """Down each column: the values that follow one another, with the nearest words above them."""
    for column, cells in sheet.columns.items():
        words = ""
        for (are_values, _), run in groupby(enumerate(cells), lambda at: (is_value(cells[at[1]]), at[1] - at[0])):  # noqa: B023
            rows = [row for _, row in run]
            if are_values and words and any(is_filled_in(cells[row]) for row in rows):
                yield Range(Address(rows[0], column), Address(rows[-1], column)), words
            words = "" if are_values else cells[rows[-1]]


def hints(sheet: Sheet, blocks: list[Block]) -> list[str]:
    """The labelled numbers that no block holds, each with its range."""
    taken = {address for block in blocks for c in block.columns for cells in c.ranges for address in cells}
    down = [(cells, words) for cells, words in _number_runs(sheet) if len(cells) > 1]
    in_columns = {address for cells, _ in down for address in cells}
    along = [(cells.turned(), words) for cells, words in _number_runs(sheet.turned())]
    along = [(cells, words) for cells, words in along if not in_columns.issuperset(cells)]
    runs = sorted((run for run in (*down, *along) if run[0].first not in taken), key=lambda run: run[0].first)
    return [f'"{cells}" after {_short(words)!r}' for cells, words in runs[:_MOST_HINTS]]


def _entry(column: BlockColumn, settled: Column | None, sheet: Sheet) -> Any:
    """A unit that stood in the next cell is written into the entry."""
    if not column.ranges:
        return {"value": column.texts[0] if len(set(column.texts)) == 1 else [text or "" for text in column.texts]}
    cells, text = column.ranges[0], column.texts[0] or ""
    is_joined = len(cells) == 1 and text not in sheet.cells.get(cells.first, text)
    unit = unit_of(text.split()[-1]) if is_joined else settled and settled.unit
    field = FIELDS.get((settled.field if settled else column.field) or "")
    is_usual = not unit or (field is not None and unit == field.unit)
    return str(cells) if is_usual else {"cell": str(cells), "unit": unit}


def _draft(blocks: list[Block], layouts: list[Layout], sheet: Sheet) -> Form:
    """Of one sample's blocks. A block with a layout gets the fields that were settled, and any other its headers'."""
    cells: dict[str, Any] = {}
    tables = []
    for block in blocks:
        layout = next(
            (one for one in layouts if one.cells and one.cells[0][1] == str(block.columns[0].ranges[0])), None
        )
        by_name = {column.name: column for column in layout.columns} if layout else {}
        table: dict[str, Any] = {}
        for name, column in zip(unique_names(column.name for column in block.columns), block.columns, strict=True):
            settled = by_name.get(name)
            field = (settled.field and field_name(settled)) if settled else column.field
            is_label = kind_of(block.fields) == "samples" or (column.suffix and column.field != "test")
            if field and (settled or field in FIELDS):
                (cells if is_label else table)[field] = _entry(column, settled, sheet)
        tables += [table] if table else []
    return {"cells": cells, "tables": tables}


def draft_forms(blocks: list[Block], layouts: list[Layout], sheet: Sheet) -> list[Form]:
    """One for each sample of the sheet."""
    samples: dict[tuple[Range, ...], list[Block]] = {}
    for block in blocks:
        keys = tuple(cells for column in block.columns if column.suffix for cells in column.ranges)
        samples.setdefault(keys, []).append(block)
    return [_draft(own, layouts, sheet) for own in samples.values()]


def _values(tables: list[tuple[Layout, pl.DataFrame]]) -> set[tuple[object, ...]]:
    """Without the units that follow the numbers."""
    values: set[tuple[object, ...]] = {(layout.total_mass_g,) for layout, _ in tables}
    for layout, head in tables:
        for column in (column for column in layout.columns if column.field):
            texts = head[column.name].drop_nulls().unique(maintain_order=True)
            values.add((field_name(column), *(text.split()[0] for text in texts)))
    return values


def reads_the_same(
    forms: list[Form], sheet: Sheet, tables: list[tuple[Layout, pl.DataFrame]], reading: Reading
) -> bool:
    """Whether the drafts give the values that the sheet gives without them."""
    content, reading = Content(""), replace(reading, forms=tuple(forms))
    try:
        read_forms(forms_for("", reading), sheet, reading, content, lambda _: sheet)
    except SoilbatchError:
        return False
    return _values([(table.layout, next(table.chunks)) for table in content.tables]) == _values(tables)
