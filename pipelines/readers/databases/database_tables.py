"""Finds the tables of a database that hold tests, and places their samples by the tables that hold none."""

import re
from dataclasses import replace

from ....schema.errors import Choice, InputError, NotLabDataError, Question
from ....schema.fields import LIMITS
from ....schema.options import Assignment, Reading
from ....schema.vocabulary import pattern
from ...layouts.column_names import key
from ...layouts.columns.draft import PROBE_ROWS
from ...layouts.columns.surveys import with_defaults
from ...layouts.layout import Layout
from ...layouts.mapping import IGNORE
from ...layouts.sheet import SheetReport
from ...layouts.table import Content, Table
from .. import frames, ssurgo
from . import gint
from .database import QUERY, Database, DatabaseError, listed
from .registers import DESCRIBING, is_row_number, place_samples


def _table(database: Database, name: str, reading: Reading, limit: int | None = None) -> Table:
    return frames.typed_table(database.chunks(database.rows(name, limit)), reading, name, database.systems)


def _holds_tests(layout: Layout, is_named: bool) -> bool:
    """The fractions in a table of logged strata are estimates by eye, unless it has limits or sieves too."""
    tests = {column.field for column in layout.columns if column.field} - DESCRIBING
    if not is_named and re.search(pattern("strata_table"), (layout.sheet or "").lower()):
        tests &= {*LIMITS, "passing_pct"}
    return bool(tests)


class _Sorting:
    """The tables of a database, sorted by their first rows into `tests` and `others`. Empty ones are left out."""

    def __init__(self, database: Database, names: list[str], reading: Reading) -> None:
        self.tests: dict[str, Layout] = {}
        self.others: dict[str, Layout] = {}
        self.refusals: dict[str, InputError] = {}
        for name in names:
            try:
                layout = _table(database, name, reading, PROBE_ROWS).layout
            except DatabaseError:
                raise
            except InputError as error:
                if error.so_far and error.so_far[1].is_empty():
                    continue
                self.refusals[name] = error
                layout = error.so_far[0] if error.so_far else Layout((), sheet=name)
            is_refused = isinstance(self.refusals.get(name), NotLabDataError)
            is_test = not is_refused and _holds_tests(layout, is_named=bool(reading.tables))
            (self.tests if is_test else self.others)[name] = layout

    def refusal(self, database: Database) -> InputError:
        """With why the likeliest table is none."""
        fields = {name: sum(1 for c in self.others[name].columns if c.field) for name in self.others}
        nearest = max(fields, key=lambda name: fields[name], default=None)
        why = self.refusals.get(nearest or "", "it names or describes soils, and has no test of them.")
        error = NotLabDataError(
            f"no table holds soil tests{f'. Table {nearest!r}: {why}' if nearest else '.'} Its tables are "
            f"{listed(database.names)}. --table reads a view, and --query joins or reshapes tables."
        )
        error.so_far = getattr(why, "so_far", None)
        return error


def _without_row_numbers(name: str, tests: dict[str, Layout], reading: Reading) -> Reading:
    """Each table may number its own rows under `id`, and then the numbers must not join one table to another."""
    stated = {key(column) for column in reading.columns}
    ids = {table: layout.column("sample_id") for table, layout in tests.items()}
    numbered = {table: c for table, c in ids.items() if c and is_row_number(c) and key(c.name) not in stated}
    if name not in numbered or len(tests) == 1:
        return reading
    column = numbered[name].name
    if tests[name].column("location_id") and tests[name].column("depth_m"):
        return with_defaults(reading, {column: Assignment(IGNORE)})
    message = f"{column!r} may only number its rows, so it is not joined to the other tables of tests."
    choices = (
        Choice({column: "sample_id"}, when="if it names the same samples in each"),
        Choice({"COLUMN": "sample_id"}, when="for the column that does"),
    )
    raise InputError.asking([Question(column, message, choices)])


def _names_to_read(database: Database, reading: Reading) -> list[str]:
    if not reading.tables and database.is_own_export():
        return ["samples"]
    names = [database.find(name) for name in reading.tables] or database.tables
    read_with_others = {other for name in names for other in ssurgo.class_tables(name, names).values()}
    with_points = dict.fromkeys([*names, gint.points_table(database)])
    return [name for name in with_points if name and name not in read_with_others]


def _read_tables(database: Database, reading: Reading) -> Content:
    sorting, content = _Sorting(database, _names_to_read(database, reading), reading), Content(database.format)
    if not sorting.tests:
        raise sorting.refusal(database)
    used: set[str] = set()
    refusals = []
    for name in sorting.tests:
        try:
            table = _table(database, name, _without_row_numbers(name, sorting.tests, reading))
        except DatabaseError:
            raise
        except InputError as error:
            refusals.append(error.within(f"table {name!r}"))
            content.sheets.append(SheetReport(name, error))
            continue
        ssurgo.add_classes_from(database, table)
        used |= place_samples(table, sorting.others, database, reading)
        content.tables.append(table)
    if not content.tables:
        refusals[0].args = ("\n".join(map(str, refusals)),)
        refusals[0].sheets = tuple(content.sheets)
        raise refusals[0]
    content.problems = list(map(str, refusals))
    if unused := [name for name in sorting.others if name not in used]:
        content.tables[0].note(f"These tables hold no soil tests, and are skipped: {listed(unused, 12)}.")
    return content


def read_database(database: Database, reading: Reading) -> Content:
    """The rows of `reading.query`, or the tables of tests among `reading.tables`, or among all."""
    unit = None if reading.depth_unit else gint.input_unit(database)
    reading = replace(reading, depth_unit=reading.depth_unit or unit)
    if reading.query:
        chunks = database.chunks(database.query(reading.query))
        content = Content(database.format, [frames.typed_table(chunks, reading, QUERY, database.systems)])
    else:
        content = _read_tables(database, reading)
    if unit:
        content.tables[0].note(f"Depths with no unit are read in {unit}, as Input Units in the table PROJECT says.")
        for table in () if reading.crs else content.tables:
            gint.set_coordinate_unit(table, unit)
    return content
