"""Asks about a proposed reading that is mostly in error, and keeps only the answers that work on the sheet."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from ...schema.errors import Choice, InputError, Question, UsageError
from ...schema.fields import FIELDS, GROUND
from ...schema.options import ReadOptions
from ...schema.units import FACTORS
from .assignments import IGNORE, field_name
from .fields.draft import PROBE_ROWS
from .grid import Grid
from .headers.meanings import key
from .layout import Column
from .mapping import option
from .plan import TablePlan
from .read_plan import SheetReading
from .reading_kinds import NUMBER_FIELDS, SAMPLE_KEYS
from .table import Table
from .values.cells import read_numbers

# In a table of fewer records, most of a column may be faulty through typing mistakes alone.
_FEWEST_RECORDS = 4
# A unit is offered as an answer if it leaves less than this share of the cells faulty.
_FAULTY_IN_RIGHT_UNIT = 0.1


def _faulty_share(table: Table, column: Column) -> float:
    """The share of the first records that have a cell in this column which cannot be used."""
    cells = table.head()[column.name].head(PROBE_ROWS)
    values = read_numbers(cells, column, table.layout.decimal).values
    return float(values.eq(math.nan).sum()) / cells.len() if math.isnan(values.sum()) else 0


def faulty_columns(table: Table) -> Iterator[Column]:
    """The numeric columns in which most cells cannot be read as values of their field."""
    for column in table.layout.columns if table.head().height >= _FEWEST_RECORDS else ():
        is_plain = column.field in NUMBER_FIELDS and column.field not in ("size_mm", *GROUND)
        if is_plain and not column.has_dittos and not column.is_filled and _faulty_share(table, column) > 0.5:
            yield column


def _about_faulty_columns(table: Table, options: ReadOptions) -> Iterator[Question]:
    """A question for each faulty column that the user has not mapped: it may be another quantity or unit."""
    mapped = set(map(key, options.columns))
    for column in (column for column in faulty_columns(table) if key(column.name) not in mapped):
        name, field = field_name(column), FIELDS[column.field or ""]
        units = [
            unit
            for unit in FACTORS[field.unit]
            if _faulty_share(table, replace(column, unit=unit)) < _FAULTY_IN_RIGHT_UNIT
        ]
        choices = (
            *(Choice({column.name: f"{name}:{unit}"}, "if it is in that unit") for unit in units),
            Choice({column.name: IGNORE}, "if it is something else"),
            Choice({column.name: name}, "to have those cells listed as errors"),
        )
        yield Question(column.name, f"most of the cells under {column.name!r} are no values of {name}.", choices)


def _about_merged_records(table: Table, part: TablePlan, grid: Grid) -> Iterator[Question]:
    """Asks for the id column of a table whose records are merged over several rows, and would count repeatedly."""
    if table.layout.kind != "samples" or any(map(table.layout.column, SAMPLE_KEYS)) or part.is_across or part.pairs:
        return
    merged = Counter(
        c.first.column for c in grid.merged if c.first.row > part.header.last.row and c.last.row > c.first.row
    )
    columns = dict(enumerate(table.layout.columns, part.header.first.column))
    if any(number in columns and columns[number].field for number in merged) and len(merged) > len(columns) / 2:
        texts = {c.name: table.head()[c.name].drop_nulls() for n, c in columns.items() if n in merged and not c.field}
        names = sorted(texts, key=lambda name: -texts[name].n_unique())[:3]
        choices = tuple(Choice({name: "sample_id"}, f"if {name!r} does") for name in names)
        yield Question(None, "each record is merged over several rows, and no column is known to name it.", choices)


def with_questions(sheet: SheetReading, options: ReadOptions) -> SheetReading:
    """Adds questions about merged records and faulty columns to a reading that soilbatch proposed."""
    if sheet.holds_no_test or sheet.rivals or not sheet.plan or not sheet.grid:
        return sheet
    parts = [part for part in sheet.plan.parts if isinstance(part, TablePlan)]
    questions = list(sheet.questions)
    for part, table in zip(parts, (table for table in sheet.tables if not table.layout.cells), strict=True):
        questions += [*_about_merged_records(table, part, sheet.grid), *_about_faulty_columns(table, options)]
    return replace(sheet, error=InputError.asking(questions)) if questions else sheet


def answered(options: ReadOptions, choice: Choice) -> ReadOptions:
    """The options, with one answer applied to them."""
    columns = {name: option(name, field) for name, field in choice.columns.items()}
    changes: dict[str, Any] = dict(choice.options)
    return replace(options, columns=options.columns | columns, **changes)


def with_tried_choices(
    sheet: SheetReading, options: ReadOptions, read: Callable[[ReadOptions], SheetReading]
) -> SheetReading:
    """Tries each answer on the sheet, and drops those that leave it with no test or with the same question."""

    def works(question: Question, choice: Choice) -> bool:
        try:
            again = read(answered(options, choice))
        except (InputError, UsageError):
            return False
        return not again.holds_no_test and all(other.message != question.message for other in again.questions)

    if not sheet.questions or sheet.rivals:
        return sheet
    tried = [replace(q, choices=tuple(choice for choice in q.choices if works(q, choice))) for q in sheet.questions]
    return replace(sheet, error=InputError.asking(tried))
