"""Builds what the page shows for a sheet: the coloured marks of its plan, and its questions with their buttons."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...schema.errors import Choice
from ...schema.fields import WHEREABOUTS
from ..layouts.assignments import IGNORE, field_name
from ..layouts.grid import Address, Range
from ..layouts.plan import Entry, FormPlan, Part, TablePlan
from . import form_edits
from .field_search import short_name
from .trial import Trial

Mark = dict[str, Any]
_TESTS_OF_TINS = {"PL": "The plastic limit", "natural": "The natural water content"}


def mark(cells: Range, kind: str, label: str) -> Mark:
    return {"cells": [*cells.first, *cells.last], "kind": kind, "label": label}


def _field_mark(cells: Range, field: str, unit: str | None) -> Mark:
    if field == IGNORE:
        return mark(cells, "kept", "kept")
    label = short_name(field) + (f" ({unit})" if unit and unit != "%" else "")
    return mark(cells, "key" if field in WHEREABOUTS else "field", label)


def _entry_marks(entry: Entry) -> Iterator[Mark]:
    unit = entry.given.unit if entry.given else None
    return (_field_mark(cells, entry.field or IGNORE, unit) for cells in entry.ranges if not cells.sheet)


def line_mark(table: TablePlan, line: int, label: str) -> Mark:
    """The mark of one record that is not read."""
    header = table.upright_header
    cells = Range(Address(line, header.first.column), Address(line, header.last.column))
    return mark(cells.turned() if table.is_across else cells, "skipped", label)


def _table_marks(trial: Trial, table: TablePlan, extent: Address) -> Iterator[Mark]:
    names, header = trial.column_names(table), table.upright_header
    fields = {
        name: (table.columns[key].field, table.columns[key].unit) for key, name in trial.names_of_keys(table).items()
    }
    layouts = (one.layout for one in trial.sheet.tables if not one.layout.cells)
    for layout in [layout for layout in layouts if set(names.values()) <= {c.name for c in layout.columns}][:1]:
        fields = {column.name: (field_name(column), column.unit) for column in layout.columns} | fields
    fields |= {name: (field.partition(":")[0], field.partition(":")[2]) for name, field in trial.draft.answers.items()}
    made = {name: f"result {role}" for role, name in table.results._asdict().items()} if table.results else {}
    made |= {name: role for pair in table.pairs for name, role in zip(pair, ("size", "grading"), strict=True)}
    last = max(table.last or (extent.column if table.is_across else extent.row), header.last.row + 1)
    yield mark(table.header, "header", "header")
    for place, name in names.items():
        cells = Range(Address(header.last.row + 1, place), Address(last, place))
        field, unit = (made[name], None) if name in made else fields.get(name, (IGNORE, None))
        yield _field_mark(cells.turned() if table.is_across else cells, field, unit)
    yield from (line_mark(table, line, "skipped") for line in table.skip)


def _as_read(trial: Trial, part: Part) -> Part:
    """The part, with a table's last row set to the one that reading found."""
    read = (one for one in (trial.sheet.plan.parts if trial.sheet.plan else ()) if isinstance(one, TablePlan))
    if isinstance(part, TablePlan):
        return replace(part, last=next((one.last for one in read if one.header == part.header), part.last))
    return part


def marks(trial: Trial, extent: Address) -> list[Mark]:
    """A rectangle, kind and label for each header, field, skipped row and unread test."""
    found: list[Mark] = []
    for part in (_as_read(trial, part) for part in trial.parts):
        found += _table_marks(trial, part, extent) if isinstance(part, TablePlan) else []
        found += [one for entry in part.entries() for one in _entry_marks(entry)]
        found += [mark(one.cells, "unread", "test not read") for one in part.unread]
    return found


def _button(choice: Choice) -> dict[str, Any]:
    given = [*(f"{name} is {short_name(field)}" for name, field in choice.columns.items()), *choice.options.values()]
    label = re.sub("^(if|to|for) ", "", choice.when) or ", ".join(given)
    edit = {"action": "answer", "answers": choice.columns, "options": choice.options}
    return {"label": label[:1].upper() + label[1:], "title": str(choice), "edit": edit}


def _plan_button(number: int, part: Part) -> dict[str, Any]:
    way = "columns" if isinstance(part, TablePlan) and part.is_across else "rows"
    label = "It is a form" if isinstance(part, FormPlan) else f"It is a table with its samples in {way}"
    return {"label": label, "edit": {"action": "plan", "value": str(number)}}


def questions(trial: Trial) -> list[dict[str, Any]]:
    """Each open question, with a button for each answer."""
    sheet = trial.sheet
    if sheet.rivals:
        buttons = [_plan_button(number, rival.parts[0]) for number, rival in enumerate(sheet.rivals)]
        return [{"message": "This sheet can be read in two ways. Which is right?", "buttons": buttons}]
    tins = (
        t for part in trial.parts if isinstance(part, FormPlan) for t in part.tables if form_edits.lacks_its_test(t)
    )
    about_tins = [
        {
            "message": f"Which test are the water contents in {cells} of? For a liquid limit, mark the blows.",
            "buttons": [
                {"label": label, "edit": {"action": "test", "cells": str(cells), "value": test}}
                for test, label in _TESTS_OF_TINS.items()
            ],
        }
        for cells in map(form_edits.area_of, tins)
    ]
    return about_tins or [
        {"message": one.message, "buttons": list(map(_button, one.choices))} for one in sheet.questions
    ]


def problem(trial: Trial) -> str | None:
    """Why the sheet gives no samples, with advice for the page in place of that for the command line."""
    error = trial.sheet.error
    if error is None or trial.grid is None:
        return str(error) if error else None
    if trial.is_ignored:
        return "This sheet is not read."
    if any(isinstance(part, FormPlan) for part in trial.parts) and re.search("make no test|hold no test", str(error)):
        return "The marked cells make no whole test yet. Mark the rest of it, such as the masses beside the sieves."
    sentences = re.split(r"(?<=\.) ", str(error).replace("as the [[table]] reads it, ", ""))
    why = " ".join(sentence for sentence in sentences if not re.search(r"`soilbatch |--map|mapping file\.", sentence))
    advice = (
        "Click a column to say what it holds, or drag over the header if it is elsewhere."
        if any(isinstance(part, TablePlan) for part in trial.parts)
        else "For a table, drag over its header. For a form, click each value and drag over each range of readings."
    )
    return f"{why[:1].upper()}{why[1:]} {advice}".strip()
