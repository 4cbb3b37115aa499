"""Joins the sheets of a workbook that holds one sample. Its other sheets add to that sample, or are skipped."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from ...schema.errors import NotLabDataError, map_option
from ...schema.fields import FIELDS, FRACTIONS, GRADING_FIELDS, MASSES, WEIGHED_SIEVE
from ...schema.options import Assignment, ReadOptions
from .apply import OpenSheet, texts_of
from .assignments import IGNORE
from .fields.draft import PROBE_ROWS
from .grid import Cell
from .headers.meanings import match_text
from .layout import FROM_TITLE
from .plan import SHEET_NAME, Entry, Part, Plan
from .read_plan import SheetReading, read_plan
from .reading_kinds import SAMPLE_KEYS, STROKES
from .table import sample_count
from .values.cell_kinds import number_in

# The distinct numbers of each field.
_Numbers = dict[str, set[float]]
_TESTS = {
    "grading": {*GRADING_FIELDS, *WEIGHED_SIEVE, *FRACTIONS},
    "liquid limit": {*STROKES, "liquid_limit", "plasticity_index"},
    "plastic limit": {"plastic_limit"},
    "hydrometer": {"reading"},
    "water content": {"water_content_pct"},
}
_MEASURED = set().union(*_TESTS.values(), MASSES)


def _measured(sheet: SheetReading) -> _Numbers:
    """The numbers of each measured field, to four digits. Zeros are left out, since any test has them."""
    values: _Numbers = {}
    for table in sheet.tables:
        for column in (column for column in table.layout.columns if column.field in _MEASURED):
            numbers = (number_in(text) for text in table.head()[column.name].head(PROBE_ROWS) if text)
            values.setdefault(column.field or "", set()).update(float(f"{number:.4g}") for number in numbers if number)
    return values


def _tests(values: _Numbers) -> set[str]:
    return {test for test, fields in _TESTS.items() if fields & values.keys()}


def _is_a_copy(values: _Numbers, known: _Numbers) -> bool:
    """Whether a sheet adds no test, and has mostly the same numbers in some field."""
    is_repeated = any(2 * len(own & known.get(name, set())) > len(own) for name, own in values.items())
    return is_repeated and _tests(values) <= _tests(known)


def _has_own_keys(sheet: SheetReading) -> bool:
    """Whether a sheet names its samples in a column, and not once by a label."""
    return any(c.field in SAMPLE_KEYS for table in sheet.tables for c in table.layout.columns) and not sheet.keys


def _header_names(sheet: SheetReading) -> set[tuple[str, ...]]:
    """The headers of a sheet's tables, which are the same on each copy of one form."""
    return {tuple(c.name for c in table.layout.columns if not c.name.endswith(FROM_TITLE)) for table in sheet.tables}


def _is_another_sample(sheet: SheetReading, cover: SheetReading, values: _Numbers, known: _Numbers) -> bool:
    """Whether a sheet is the cover's form filled in again: it has the same headers, and weighings or new numbers."""
    is_same_form = sheet is not cover and _header_names(sheet) == _header_names(cover) != set()
    has_new_numbers = not values or any(own - known.get(name, set()) for name, own in values.items())
    return is_same_form and (has_new_numbers or any(FIELDS[name].unit == "g" for name in values))


def _sample_name(sheet: SheetReading, open_sheet: OpenSheet) -> Cell:
    """The id of the only sample on a sheet. An ambiguous label, such as `Code`, does not count."""
    ids = (entry for entry in sheet.keys if entry.field == "sample_id")
    entry = next((entry for entry in ids if not any(m.is_weak for m in match_text(" ".join(entry.label)))), None)
    is_one_sample = sheet.holds_no_test or all(sample_count(table) == 1 for table in sheet.tables)
    return texts_of(entry, sheet.grid.sheet, open_sheet)[0] if entry and sheet.grid and is_one_sample else None


def _borrowed_keys(cover: SheetReading) -> list[Entry]:
    """The keys of the sheet that names the sample, as entries for the plan of another sheet."""
    entries = [
        replace(
            entry,
            name=f"{entry.field} ({cover.name}){FROM_TITLE}",
            ranges=tuple(replace(cells, sheet=cells.sheet or cover.name) for cells in entry.ranges),
            values=tuple(value.replace(SHEET_NAME, cover.name or "") for value in entry.values),
        )
        for entry in cover.keys
    ]
    for table in () if cover.error else cover.tables:
        if project := table.layout.column("project"):
            value = table.head()[project.name][0] or ""
            return [*entries, Entry(f"project{FROM_TITLE}", "project", values=(value,), label=("project",))]
    return entries


def _with_keys(plan: Plan, keys: list[Entry]) -> Plan:
    def with_keys(part: Part) -> Part:
        own = {entry.field for entry in part.cells}
        return replace(part, cells=(*part.cells, *(entry for entry in keys if entry.field not in own)))

    return replace(plan, parts=tuple(map(with_keys, plan.parts)))


def _opt_out_column(cover: SheetReading) -> str:
    """The column name that a user maps to `ignore` to keep the sheets apart."""
    return f"sample_id ({cover.name})"


def _skipped(sheet: SheetReading, why: str) -> SheetReading:
    return replace(sheet, tables=[], error=NotLabDataError(why), plan=Plan(), rivals=())


def _warn(sheets: Iterable[SheetReading], tests: set[str], message: str) -> None:
    """Adds a warning of an unread test to the first table that was read, and so to its sample."""
    test = "grading" if tests == {"grading"} else "limits"
    for table in islice((table for sheet in sheets if not sheet.error for table in sheet.tables), 1):
        table.layout = replace(table.layout, unread=(*table.layout.unread, (test, message, "")))


def join_sheets(sheets: list[SheetReading], options: ReadOptions, open_sheet: OpenSheet) -> list[SheetReading]:
    """Joins the sheets of a workbook whose forms all name the same sample. Other workbooks are left as they are.

    A sheet that repeats the sample's numbers is skipped. One that names no sample takes the sample's keys if it adds a
    test, and is skipped with a warning if it gives a test a second time. A table that names its own samples is left as
    it is, and so is another copy of the form that has weighings or new numbers.
    """
    names = {sheet.name: name for sheet in sheets if (name := _sample_name(sheet, open_sheet))} if sheets[1:] else {}
    if len(set(names.values())) != 1:
        return sheets
    naming = sorted((sheet for sheet in sheets if sheet.name in names), key=lambda sheet: bool(sheet.error))
    cover = naming[0]
    if options.columns.get(_opt_out_column(cover), Assignment("")).field == IGNORE:
        return sheets
    joined, known = {sheet.name: sheet for sheet in sheets}, _Numbers()
    others = sorted((sheet for sheet in sheets if sheet.name not in names), key=lambda sheet: bool(sheet.error))
    for sheet in (sheet for sheet in (*naming, *others) if not sheet.holds_no_test and sheet.proposed and sheet.grid):
        values, is_named = _measured(sheet), sheet.name in names
        if _is_another_sample(sheet, cover, values, known) or _has_own_keys(sheet) or sheet.has_only_ground:
            continue
        if _is_a_copy(values, known):
            joined[sheet.name] = _skipped(sheet, f"it repeats the tests of {names[cover.name]}.")
        elif sheet.keys and not is_named:
            continue
        elif not is_named and (_tests(values) & _tests(known) or any(sample_count(t) > 1 for t in sheet.tables)):
            joined[sheet.name] = _skipped(sheet, f"it names no sample, beside a form of {names[cover.name]}.")
            message = f"The sheet {sheet.name!r} seems to hold other tests, and names no sample. --sheet NAME reads it."
            _warn((joined[one.name] for one in naming), _tests(values), message)
        else:
            known |= {name: own | known.get(name, set()) for name, own in values.items()}
            if not is_named:
                joined[sheet.name] = _read_with_cover_keys(sheet, cover, options, open_sheet)
    return list(joined.values())


def _read_with_cover_keys(
    sheet: SheetReading, cover: SheetReading, options: ReadOptions, open_sheet: OpenSheet
) -> SheetReading:
    """Reads a sheet again, with the cover's keys."""
    assert sheet.proposed and sheet.grid
    note = (
        f"Only the sheet {cover.name!r} names a sample, so the others are taken to be of "
        f"{_sample_name(cover, open_sheet)} too. If they are not, give {map_option(_opt_out_column(cover), IGNORE)}."
    )
    plan = replace(
        _with_keys(sheet.proposed, _borrowed_keys(cover)), notes=(*sheet.proposed.notes, ("reading_assumed", note))
    )
    again = read_plan(plan, sheet.grid, options, open_sheet)
    return replace(again, error=sheet.error, rivals=sheet.rivals) if sheet.error else again
