"""Edits the tables of a plan."""

from dataclasses import replace

from ...schema.fields import FRACTIONS, KEYS, USDA_FRACTIONS
from ...schema.options import Assignment
from ..layouts.assignments import IGNORE
from ..layouts.grid import Range
from ..layouts.plan import Direction, FormPlan, Part, TablePlan, place_key
from .form_edits import without_cells
from .trial import Trial

# A header that is marked this near to another corrects it. Further off, it starts a second table.
_NEAR_ROWS = 3


def table_at(parts: list[Part], cells: Range) -> TablePlan | None:
    """The table that holds the first of these cells. If two do, it is the one whose header is lower."""
    tables = (part for part in parts if isinstance(part, TablePlan) and cells.first in part.area)
    return max(tables, key=lambda table: table.header.first, default=None)


def upright(cells: Range, table: TablePlan) -> Range:
    """The cells as they would be if the table's records ran down the sheet."""
    return cells.turned() if table.is_across else cells


def has_tests(table: TablePlan) -> bool:
    return any(given.field not in (IGNORE, *KEYS) for given in table.columns.values())


def with_column(trial: Trial, table: TablePlan, place: int, given: Assignment, is_added: bool) -> TablePlan:
    """Gives one column a field. A column that had that field loses it, unless the two make a sum or one id."""
    name, keys = trial.column_names(table).get(place), trial.names_of_keys(table)
    is_shared = is_added or given.field in (IGNORE, *FRACTIONS, *USDA_FRACTIONS)
    columns = {
        key: Assignment(IGNORE) if old.field == given.field and not is_shared else old
        for key, old in table.columns.items()
        if keys[key] != name
    }
    # A column is keyed by its header's text, or by its position if the header is blank or repeated.
    is_own_text = name and not name.startswith("column ") and not table.is_across and not name.endswith(")")
    return replace(
        table, columns=columns | {name if name and is_own_text else place_key(place, table.is_across): given}
    )


def with_skipped(table: TablePlan, cells: Range, is_skipped: bool) -> TablePlan:
    own = upright(cells, table)
    lines = set(range(max(own.first.row, table.upright_header.last.row + 1), own.last.row + 1))
    return replace(table, skip=tuple(sorted(set(table.skip) | lines if is_skipped else set(table.skip) - lines)))


def with_new_table(parts: list[Part], header: Range, records: Direction, last: int | None) -> list[Part]:
    """Adds a table, in place of any that it corrects. The remaining single cells of forms apply to all its records."""
    new = TablePlan(header, records, last)

    def is_corrected(old: TablePlan) -> bool:
        apart = abs(old.upright_header.first.row - new.upright_header.first.row)
        is_another = (
            has_tests(old) and not old.header.overlaps(header) and (old.records != records or apart > _NEAR_ROWS)
        )
        return old.area.overlaps(new.area) and not is_another

    tables = [part for part in parts if isinstance(part, TablePlan)]
    for old in filter(is_corrected, tables):
        is_same_header = old.header == header and old.records == records
        new = replace(old, last=last) if is_same_header else replace(new, cells=old.cells)
    forms = [form for part in parts if isinstance(form := without_cells(part, new.area), FormPlan)]
    keys = (entry for form in forms if not form.tables for entry in form.cells)
    new = replace(new, cells=tuple({entry.field: entry for entry in (*new.cells, *keys)}.values()))
    return [*(old for old in tables if not is_corrected(old)), *(form for form in forms if form.tables), new]
