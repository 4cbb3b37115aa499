"""The edits that are offered for a selection of cells, and the draft that each one gives."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from ...schema.errors import UsageError
from ...schema.fields import FIELDS
from ...schema.options import Assignment
from ..layouts.assignments import IGNORE, assignment
from ..layouts.grid import Address, Grid, Range, column_letters
from ..layouts.plan import FormPlan, Part, Plan, TablePlan
from ..layouts.plan_text import written_part, written_plan
from ..layouts.values.cell_kinds import is_result, is_value, split_label
from . import form_edits, table_edits
from .table_edits import table_at, upright
from .trial import Draft, Trial

# How far to the right of a label its value is looked for.
_MOST_COLUMNS_TO_A_VALUE = 8


@dataclass(frozen=True)
class Edit:
    """One `action` on some `cells`. `value` is a field, a test or a plan's number. See `with_cell` for `is_added`."""

    action: str
    cells: str = "A1"
    value: str = ""
    is_added: bool = False
    answers: dict[str, str] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)

    @property
    def range(self) -> Range:
        return range_of(self.cells)

    @property
    def given(self) -> Assignment:
        return assignment(self.cells, self.value)


def range_of(text: str) -> Range:
    cells = Range.parse(text)
    if cells is None or cells.sheet:
        raise UsageError(f"{text!r} is no cell or range.")
    return cells


def _row_cells(grid: Grid, row: int) -> dict[int, str]:
    return grid.between(grid.index(row), grid.index(row + 1)).sheet.rows.get(row, {})


def _lines(cells: Range, table: TablePlan) -> str:
    """The rows of a selection in words, or its columns where the table runs across."""
    own = upright(cells, table)
    first, last = (column_letters(n) if table.is_across else str(n) for n in (own.first.row, own.last.row))
    noun = "column" if table.is_across else "row"
    return f"{noun} {first}" if first == last else f"{noun}s {first} to {last}"


def _scopes(trial: Trial, cells: Range, table: TablePlan | None) -> list[dict[str, Any]]:
    """What a field could be assigned to (a column, a cell or a range of readings), likeliest first."""
    scopes = []
    if table and (own := upright(cells, table)).first.column == own.last.column:
        place = f"Row {own.first.column}" if table.is_across else f"Column {column_letters(own.first.column)}"
        name = trial.column_names(table).get(own.first.column, "")
        scopes.append({"action": "column", "label": f"{place} of the table", "hint": name})
    if len(cells) == 1:
        scopes.append({"action": "cell", "label": f"Cell {cells}, for the whole sheet", "hint": ""})
    elif cells.first.row == cells.last.row or cells.first.column == cells.last.column:
        scopes.append({"action": "readings", "label": f"Readings {cells} of a form", "hint": ""})
    return scopes


def _table_actions(cells: Range, table: TablePlan) -> dict[str, str]:
    own, lines = upright(cells, table), _lines(cells, table)
    actions: dict[str, str] = {}
    if own.first.row > table.upright_header.last.row:
        is_skipped = own.first.row in table.skip
        actions |= {"unskip": f"Read {lines} again"} if is_skipped else {"skip": f"Skip {lines}"}
        actions["end"] = f"End the table at {_lines(Range(cells.last, cells.last), table)}"
    return actions | {"remove": "This is no table"}


def choices(trial: Trial, cells: Range) -> dict[str, Any]:
    """The `scopes` that a field can be given to, and the other `actions`, for a selection."""
    table = table_at(trial.parts, cells)
    is_one_row, is_one_column = cells.first.row == cells.last.row, cells.first.column == cells.last.column
    actions: dict[str, str] = {}
    if len(cells) == 1:
        actions["header down"] = f"Row {cells.first.row} is a header"
    else:
        actions |= {} if is_one_column else {"header down": "Header, with records below"}
        actions |= {} if is_one_row else {"header across": "Header, with records to the right"}
    if not is_one_row and not is_one_column:
        actions |= {"table down": "Table, headed by its first row", "table across": "Table, headed by its first column"}
    actions |= _table_actions(cells, table) if table else {}
    if any(form_edits.without_cells(part, cells).entries() != part.entries() for part in trial.parts):
        actions["unmark"] = "Do not read these cells"
    return {
        "scopes": _scopes(trial, cells, table),
        "actions": [{"action": action, "label": label} for action, label in actions.items()],
    }


def _in_table(change: Callable[[Trial, TablePlan, Edit], TablePlan | None]) -> Callable[[Trial, Edit], list[Part]]:
    """Makes an edit that applies `change` to the table that holds the selection. If that gives None, it is removed."""

    def edited(trial: Trial, edit: Edit) -> list[Part]:
        table = table_at(trial.parts, edit.range)
        if table is None:
            raise UsageError(f"{edit.cells} is in no table. Mark the table's header first.")
        return [new for part in trial.parts if (new := change(trial, table, edit) if part is table else part)]

    return edited


def _column(trial: Trial, table: TablePlan, edit: Edit) -> TablePlan:
    return table_edits.with_column(trial, table, upright(edit.range, table).first.column, edit.given, edit.is_added)


def _new_table(trial: Trial, edit: Edit) -> list[Part]:
    kind, _, direction = edit.action.partition(" ")
    grid, cells, is_across = trial.file.whole_grid(trial.name), edit.range, direction == "across"
    if len(cells) == 1 and (filled := _row_cells(grid, cells.first.row)):
        cells = Range.around([Address(cells.first.row, column) for column in filled])
    last = None
    if kind == "table":
        last = cells.last.column if is_across else cells.last.row
        last = last if last < (grid.columns[-1] if is_across else grid.number(-1)) else None
        end = cells.last._replace(column=cells.first.column) if is_across else cells.last._replace(row=cells.first.row)
        cells = Range(cells.first, end)
    return table_edits.with_new_table(trial.parts, cells, "across" if is_across else "down", last)


def _unmarked(trial: Trial, edit: Edit) -> list[Part]:
    return [form_edits.without_cells(part, edit.range) for part in trial.parts]


def _nearest(parts: list[Part], cells: Range) -> Part:
    """The part that holds these cells, or else the one whose rows are nearest."""

    def rows_apart(part: Part) -> int:
        return max(part.area.first.row - cells.first.row, cells.first.row - part.area.last.row, 0)

    return min(parts, key=rows_apart)


def _value_cell(grid: Grid, cell: Address, field: str) -> Address:
    """The cell itself, or the one to its right if it holds only a label."""
    row = _row_cells(grid, cell.row)
    text, wants_a_number = row.get(cell.column, ""), field not in FIELDS or FIELDS[field].kind == "number"
    right = [n for n in row if cell.column < n <= cell.column + _MOST_COLUMNS_TO_A_VALUE and row[n] not in (":", "=")]
    numbers = [n for n in right if is_result(row[n])]
    if wants_a_number and text and numbers and not is_value(text) and not (split_label(text) or ("", ""))[1]:
        return Address(cell.row, numbers[0])
    return Address(cell.row, right[0]) if right and text.endswith((":", "=", ".")) else cell


def _cell(trial: Trial, edit: Edit) -> list[Part]:
    given = edit.given
    address = _value_cell(trial.file.whole_grid(trial.name), edit.range.first, given.field)
    cells = Range(address, address)
    parts = [form_edits.without_cells(part, cells) for part in trial.parts] or [FormPlan()]
    if given.field == IGNORE:
        return parts
    target, entry = _nearest(parts, cells), form_edits.entry_of(cells, given, is_for_all=True)
    return [form_edits.with_cell(part, entry, edit.is_added) if part is target else part for part in parts]


def _readings(trial: Trial, edit: Edit) -> list[Part]:
    """Marks the selection as readings of a form.

    Tables that overlap it or hold no test are removed, and a new form takes over their single cells.
    """
    cells = edit.range
    parts = [form_edits.without_cells(part, cells) for part in trial.parts]
    if edit.given.field == IGNORE:
        return parts
    tables = [part for part in parts if isinstance(part, TablePlan)]
    dropped = [table for table in tables if table.area.overlaps(cells) or not table_edits.has_tests(table)]
    forms = [part for part in parts if isinstance(part, FormPlan)]
    forms = forms or [FormPlan(tuple(entry for table in dropped for entry in table.cells))]
    target, entry = _nearest([*forms], cells), form_edits.entry_of(cells, edit.given, is_for_all=False)
    edited = (form_edits.with_readings(form, entry) if form is target else form for form in forms)
    return [*(table for table in tables if table not in dropped), *edited]


def _test(trial: Trial, edit: Edit) -> list[Part]:
    return [form_edits.with_test(p, edit.range, edit.value) if isinstance(p, FormPlan) else p for p in trial.parts]


_PLAN_EDITS: dict[str, Callable[[Trial, Edit], list[Part]]] = {
    "column": _in_table(_column),
    "skip": _in_table(lambda _, table, edit: table_edits.with_skipped(table, edit.range, True)),
    "unskip": _in_table(lambda _, table, edit: table_edits.with_skipped(table, edit.range, False)),
    "end": _in_table(lambda _, table, edit: replace(table, last=upright(edit.range, table).last.row)),
    "remove": _in_table(lambda *_: None),
    **dict.fromkeys(("header down", "header across", "table down", "table across"), _new_table),
    "cell": _cell,
    "readings": _readings,
    "unmark": _unmarked,
    "test": _test,
    "clear": lambda *_: [],
    "plan": lambda trial, edit: list(trial.sheet.rivals[int(edit.value)].parts),
}


def edited(trial: Trial, edit: Edit) -> Draft:
    """The draft after one edit."""
    draft = trial.draft
    if edit.action == "answer":
        options = {key: value for key, value in (draft.options | edit.options).items() if value}
        return replace(draft, answers=draft.answers | edit.answers, options=options)
    if edit.action == "ignore":
        return replace(draft, parts=written_plan(Plan()))
    if edit.action not in _PLAN_EDITS:
        raise UsageError(f"There is no edit {edit.action!r}.")
    parts = [part for part in _PLAN_EDITS[edit.action](trial, edit) if isinstance(part, TablePlan) or part.entries()]
    # An answer would overrule the field that its column is given now.
    table = table_at(trial.parts, edit.range) if edit.action == "column" else None
    name = table and trial.column_names(table).get(upright(edit.range, table).first.column)
    answers = {} if edit.action == "clear" else {key: value for key, value in draft.answers.items() if key != name}
    return replace(draft, parts=list(map(written_part, parts)), answers=answers)
