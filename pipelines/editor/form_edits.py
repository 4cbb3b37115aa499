"""Edits the forms of a plan, and the single cells that apply to a whole table."""

from collections.abc import Iterable
from dataclasses import replace

from ...schema.fields import MASSES
from ...schema.options import Assignment
from ..layouts.grid import Range
from ..layouts.plan import Entry, FormPlan, FormTable, Part, TablePlan
from ..layouts.reading_kinds import FAMILY_OF, STROKES

# The moisture tins of two tests often share columns, so only rows this close together belong to one test.
_MOST_LINES_BETWEEN_TINS = 4


def entry_of(cells: Range, given: Assignment, is_for_all: bool) -> Entry:
    return Entry(given.field, given.field, (cells,), is_for_all=is_for_all, given=given)


def _outside(entries: Iterable[Entry], cells: Range) -> tuple[Entry, ...]:
    return tuple(e for e in entries if not any(own.overlaps(cells) and not own.sheet for own in e.ranges))


def without_cells(part: Part, cells: Range) -> Part:
    """The part without the entries that read any of these cells, and without its mark that they are unread."""
    unread = tuple(one for one in part.unread if not one.cells.overlaps(_with_labels(cells)))
    part = replace(part, cells=_outside(part.cells, cells), unread=unread)
    if isinstance(part, TablePlan):
        return part
    tables = (replace(table, entries=_outside(table.entries, cells)) for table in part.tables)
    return replace(part, tables=tuple(table for table in tables if _readings(table)))


def _with_labels(cells: Range) -> Range:
    """The cells, with those to their left and just above them. An unread test is listed by the cell of its label."""
    return Range(cells.first._replace(row=max(cells.first.row - 1, 1), column=1), cells.last)


def with_cell(part: Part, entry: Entry, is_added: bool) -> Part:
    """The part with one cell that applies to all its records. If `is_added`, it is appended to the id's cells."""
    old = next((own for own in part.cells if own.field == entry.field), None)
    entry = replace(entry, ranges=old.ranges + entry.ranges) if old and is_added else entry
    return replace(part, cells=(*(own for own in part.cells if own is not old), entry))


def _readings(table: FormTable) -> list[Entry]:
    return [entry for entry in table.entries if entry.ranges and not entry.is_for_all]


def _upright(cells: Range) -> Range:
    return cells.turned() if cells.is_along_a_row else cells


def _lines_between(table: FormTable, new: Entry) -> int | None:
    """The distance from a form's table to new readings, in rows or columns. None if they cannot belong to it."""
    own, cells = _readings(table), new.ranges[0]
    families = {FAMILY_OF.get(entry.field or "") for entry in (*own, new)} - {None}
    mixes_tests = "tins" in families and len(families) > 1
    if mixes_tests or any(entry.field == new.field or len(entry.ranges) > 1 for entry in own):
        return None
    ranges, line = [entry.ranges[0] for entry in own], _upright(cells)
    is_level = all(_upright(r).first.row <= line.last.row and line.first.row <= _upright(r).last.row for r in ranges)
    if not is_level or any(r.is_along_a_row != cells.is_along_a_row for r in ranges):
        return None
    apart = min(abs(_upright(r).first.column - line.first.column) for r in ranges)
    return None if "tins" in families and cells.is_along_a_row and apart > _MOST_LINES_BETWEEN_TINS else apart


def _with_one_length(table: FormTable) -> FormTable:
    """Stretches each range over the rows that any of them has."""
    span = Range.around([corner for e in _readings(table) for corner in (e.ranges[0].first, e.ranges[0].last)])

    def stretched(cells: Range) -> Range:
        if cells.is_along_a_row:
            return Range(cells.first._replace(column=span.first.column), cells.last._replace(column=span.last.column))
        return Range(cells.first._replace(row=span.first.row), cells.last._replace(row=span.last.row))

    entries = (replace(e, ranges=(stretched(e.ranges[0]),)) if e in _readings(table) else e for e in table.entries)
    return replace(table, entries=tuple(entries))


def with_readings(form: FormPlan, entry: Entry) -> FormPlan:
    """Adds a range to the nearest table that runs beside it and lacks its field, or else starts a table."""
    near = [(apart, n) for n, table in enumerate(form.tables) if (apart := _lines_between(table, entry)) is not None]
    if not near:
        return replace(form, tables=(*form.tables, FormTable((entry,))))
    tables, place = list(form.tables), min(near)[1]
    others = tuple(own for own in tables[place].entries if own.field != entry.field)
    tables[place] = _with_one_length(replace(tables[place], entries=(*others, entry)))
    return replace(form, tables=tuple(tables))


def area_of(table: FormTable) -> Range:
    return FormPlan(tables=(table,)).area


def lacks_its_test(table: FormTable) -> bool:
    """Whether a table holds water contents, and nothing that says which test they are of."""
    fields = {entry.field for entry in table.entries}
    is_tins = fields >= set(MASSES) or "water_content_pct" in fields
    return is_tins and fields.isdisjoint((*STROKES, "test", "wet_volume_cm3", "one_point_factor"))


def with_test(form: FormPlan, cells: Range, test: str) -> FormPlan:
    """The form, with `test` named as the test of the table in these cells."""
    entry = Entry("test", "test", values=(test,), given=Assignment("test"))
    tables = (replace(t, entries=(*t.entries, entry)) if area_of(t) == cells else t for t in form.tables)
    return replace(form, tables=tuple(tables))
