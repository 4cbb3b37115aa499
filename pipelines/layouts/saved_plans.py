"""Turns the plan of one sheet into entries of a mapping file that fit every sheet of the same layout."""

import re
from dataclasses import replace
from itertools import chain

from .grid import Address, Grid, Sheet
from .plan import Entry, FormPlan, FormTable, Part, Plan, TablePlan
from .plan_parsing import PartKind
from .plan_text import Written, written_plan
from .reading_kinds import WEIGHINGS
from .values.cell_kinds import is_filled_in, is_value, split_label

_MOST_LABELS = 12
_LONGEST_TEXT = 200


def _header_texts(table: TablePlan, grid: Grid) -> dict[Address, str]:
    cells = grid.between(grid.index(table.header.first.row), grid.index(table.header.last.row + 1)).sheet.cells
    return {address: text for address, text in cells.items() if address in table.header}


def _label_of(entry: Entry, sheet: Sheet, plan: Plan) -> Address | None:
    """The address of an entry's label: the nearest unused words to the left of its first cell, or above it."""
    cells = entry.ranges[0]
    row, column = cells.first
    left = [Address(row, n) for n in sheet.rows.get(row, {}) if n < column][::-1]
    above = [Address(n, column) for n in sheet.columns.get(column, {}) if n < row][::-1]
    before = chain(left, above) if cells.is_along_a_row or entry.is_for_all else chain(above, left)
    return next((cell for cell in before if not is_value(sheet.cells[cell]) and not plan.covers(cell)), None)


def _label_texts(form: FormPlan, sheet: Sheet, plan: Plan) -> dict[Address, str]:
    entries = [entry for entry in form.entries() if entry.ranges and not entry.ranges[0].sheet]
    inside = {
        entry.ranges[0].first: entry.text.replace("{}", "*") for entry in entries if entry.text and entry.is_for_all
    }
    labels = (_label_of(entry, sheet, plan) for entry in entries if not entry.text)
    # A label with digits in it may hold a value, which the next copy would not have.
    texts = {cell: sheet.cells[cell] for cell in labels if cell and not (split_label(sheet.cells[cell]) or ("", ""))[1]}
    return dict(sorted((texts | inside).items())[:_MOST_LABELS])


def expected_texts(part: Part, plan: Plan, grid: Grid) -> dict[str, str]:
    """The texts by which the layout of a part is known: a table's header, or the labels of a form."""
    texts = _header_texts(part, grid) if isinstance(part, TablePlan) else _label_texts(part, grid.sheet, plan)
    return {
        str(address): re.sub(r"\*.*", "*", " ".join(text.split())[:_LONGEST_TEXT] + "*" * (len(text) > _LONGEST_TEXT))
        for address, text in texts.items()
    }


def _for_any_copy(part: Part, sheet: Sheet) -> Part:
    """The part without the `skip` of trials that are blank on this copy, since the next copy may have them."""

    def is_made(table: FormTable, line: int) -> bool:
        ranges = [
            entry.ranges[0]
            for entry in table.entries
            if entry.field in WEIGHINGS and not entry.is_for_all and entry.ranges
        ]
        cells = (Address(r.first.row, line) if r.is_along_a_row else Address(line, r.first.column) for r in ranges)
        return not ranges or any(is_filled_in(sheet.cells.get(cell)) for cell in cells)

    if isinstance(part, TablePlan):
        return part
    return replace(part, tables=tuple(replace(t, skip=tuple(n for n in t.skip if is_made(t, n))) for t in part.tables))


def is_for_one_file(plan: Plan) -> bool:
    """Whether a plan names rows that another file of the same layout need not have."""
    return any(isinstance(part, TablePlan) and (part.last or part.skip) for part in plan.parts)


def saved_parts(plan: Plan, grid: Grid, file_name: str) -> list[tuple[PartKind, Written]]:
    """The entries that read this sheet, and any other that has its texts.

    A plan that holds `last` or `skip` is for this file and sheet alone, so that a longer one is not cut short. So is
    one that has no text to expect.
    """
    expected = [expected_texts(part, plan, grid) for part in plan.parts] or [{}]
    if any(isinstance(part, FormPlan) for part in plan.parts):
        plan = replace(plan, parts=tuple(_for_any_copy(part, grid.sheet) for part in plan.parts))
    scope: Written = {}
    if is_for_one_file(plan) or not all(expected):
        scope = {"files": file_name} | ({"sheets": grid.name} if grid.name else {})
    return [
        (kind, scope | written | ({"expect": texts} if texts else {}))
        for (kind, written), texts in zip(written_plan(plan), expected, strict=True)
    ]
