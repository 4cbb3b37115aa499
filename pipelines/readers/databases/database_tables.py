"""Finds the tables of a database that hold tests, and takes their samples' locations from its other tables."""

from dataclasses import replace

import polars as pl

from ....schema.errors import Choice, InputError, NotLabDataError, Question
from ....schema.fields import LIMITS
from ....schema.options import Assignment, ReadOptions
from ...layouts.assignments import IGNORE
from ...layouts.content import Content
from ...layouts.fields.draft import PROBE_ROWS
from ...layouts.fields.ground_tables import DESCRIBING, is_named_as_log
from ...layouts.fields.surveys import with_defaults, with_survey_file
from ...layouts.headers.meanings import key
from ...layouts.layout import Layout
from ...layouts.read_plan import SheetReading, error_of
from ...layouts.table import Table
from .. import frames, ssurgo
from . import gint
from .database import QUERY, Database, DatabaseError, listed
from .registers import is_register_for, is_row_number, key_columns, location_key, look_up_registers, referred_to


def _probe(database: Database, name: str, options: ReadOptions, limit: int | None = PROBE_ROWS) -> SheetReading:
    """Reads the first rows of a table to find its layout, or all of them if `limit` is None."""
    options = with_survey_file(name, options)
    try:
        table = frames.typed_table(database.chunks(database.rows(name, limit)), options, name, database.systems)
    except DatabaseError:
        raise
    except InputError as error:
        return SheetReading(name, error=error)
    return SheetReading(name, [table], error_of([table]))


def _holds_tests(layout: Layout, is_named: bool) -> bool:
    """True if a table has test results. A log of strata needs limits or sieves, as its fractions are estimates."""
    tests = {column.field for column in layout.columns if column.field} - DESCRIBING
    if not is_named and is_named_as_log(layout.sheet):
        tests &= {*LIMITS, "passing_pct"}
    return bool(tests)


def _schema(name: str) -> str:
    return name.rpartition(".")[0]


class _ProbedTables:
    """The layouts of a database's tables, divided into `tests` and `others`. Empty tables are left out."""

    def __init__(self, database: Database, names: list[str], options: ReadOptions) -> None:
        self.tests: dict[str, Layout] = {}
        self.others: dict[str, Layout] = {}
        self.probes: dict[str, SheetReading] = {}
        for name in names:
            probe = self.probes[name] = _probe(database, name, options)
            if probe.tables and probe.tables[0].head().is_empty():
                continue
            layout = probe.tables[0].layout if probe.tables else Layout((), sheet=name)
            is_test = not probe.holds_no_test and _holds_tests(layout, is_named=bool(options.tables))
            (self.tests if is_test else self.others)[name] = layout

    def others_for(self, name: str) -> dict[str, Layout]:
        """The tables that may describe one table's samples: its schema's, then those of schemas with no tests."""
        own, with_tests = _schema(name), set(map(_schema, self.tests))
        usable = (other for other in self.others if _schema(other) == own or _schema(other) not in with_tests)
        return {other: self.others[other] for other in sorted(usable, key=lambda other: _schema(other) != own)}

    def refused(self, database: Database) -> Content:
        """The content of a database with no tests: an error that says why its likeliest table was not read."""
        fields = {name: sum(1 for c in self.others[name].columns if c.field) for name in self.others}
        nearest = max(fields, key=lambda name: fields[name], default=None)
        sheets = [self.probes[nearest]] if nearest and self.probes[nearest].error else []
        why = sheets[0].error if sheets else "it names or describes soils, and has no test of them."
        refusal = NotLabDataError(
            f"no table holds soil tests{f'. Table {nearest!r}: {why}' if nearest else '.'} Its tables are "
            f"{listed(database.names)}. --table reads a view, and --query joins or reshapes tables."
        )
        return Content(database.format, sheets=sheets, refusal=refusal)


def _referred_number(database: Database, name: str, tests: dict[str, Layout]) -> str | None:
    """The name of a table's row number column, if the `sample_id` of another table of tests refers to it."""
    for other, layout in tests.items():
        referring = layout.column("sample_id")
        columns = (
            key_columns(referring, tests[name])
            if referring and other != name and _schema(other) == _schema(name)
            else []
        )
        if referring and any(map(is_row_number, columns)):
            values = database.whole_table(other, PROBE_ROWS).get_column(referring.name, default=pl.Series())
            found = referred_to(values, columns + tests[name].id_columns(), database, name)
            return found.name if is_row_number(found) else None
    return None


def _with_join_key(
    database: Database, name: str, tests: dict[str, Layout], options: ReadOptions
) -> ReadOptions | Question:
    """`options` with the column that joins this table to the others, or a question if that is not clear.

    Each table may number its own rows under `id`. Such a column is a key only if another table refers to it.
    """
    own, stated = tests[name].column("sample_id"), {key(column) for column in options.columns}
    if len(tests) == 1 or (own and key(own.name) in stated):
        return options
    if (number := _referred_number(database, name, tests)) and key(number) not in stated:
        return replace(options, columns=options.columns | {number: Assignment("sample_id")})
    if not own or not is_row_number(own):
        return options
    column = own.name
    if tests[name].column("location_id") and tests[name].column("depth_m"):
        return with_defaults(options, {column: Assignment(IGNORE)})
    message = f"{column!r} may only number its rows, so it is not joined. --table picks the tables to read."
    choices = (
        Choice({column: "sample_id"}, when="if it names the same samples in each"),
        Choice({"COLUMN": "sample_id"}, when="for the column that does"),
    )
    return Question(column, message, choices)


def _names_to_read(database: Database, options: ReadOptions) -> list[str]:
    if not options.tables and database.is_own_export():
        return ["samples"]
    names = [database.find(name) for name in options.tables] or database.tables
    read_with_others = {other for name in names for other in ssurgo.class_tables(name, names).values()}
    with_points = dict.fromkeys([*names, gint.points_table(database)])
    return [name for name in with_points if name and name not in read_with_others]


def _ground_table(
    database: Database, name: str, layout: Layout, tests: list[Table], options: ReadOptions
) -> Table | None:
    """Reads a table as sites or strata, with the key that the tests refer to. None if it is neither."""
    defaults = {column.name: Assignment(IGNORE) for column in layout.columns if column.field not in (None, *DESCRIBING)}
    if location := next(filter(None, (location_key(table, name, layout, database) for table in tests)), None):
        if not any(is_register_for(table, layout) for table in tests):
            defaults |= {column.name: Assignment(IGNORE) for column in layout.id_columns()}
        defaults[location.name] = Assignment("location_id")
    stated = with_defaults(options, defaults)
    if not _probe(database, name, stated).has_only_ground:
        return None
    whole = _probe(database, name, stated, limit=None)
    return whole.tables[0] if whole.has_only_ground else None


def _ground_tables(
    database: Database, probed: _ProbedTables, tests: list[Table], used: set[str], options: ReadOptions
) -> list[Table]:
    """The tables of sites and strata. If one is named as a log, other tables of strata are skipped as remarks."""
    tables: list[Table] = []
    for name in (name for name in probed.others if name not in used):
        own_tests = [table for table in tests if name in probed.others_for(table.layout.sheet or "")]
        tables += filter(None, [_ground_table(database, name, probed.others[name], own_tests, options)])
    logs = [table for table in tables if table.layout.role == "strata" and is_named_as_log(table.layout.sheet)]
    return [table for table in tables if not logs or table in logs or table.layout.role == "sites"]


def _read_tables(database: Database, options: ReadOptions) -> Content:
    probed, content = _ProbedTables(database, _names_to_read(database, options), options), Content(database.format)
    used: set[str] = set()
    for name in probed.tests:
        keyed = _with_join_key(database, name, probed.tests, options)
        if isinstance(keyed, Question):
            sheet = replace(probed.probes[name], error=InputError.asking([keyed]))
        else:
            sheet = _probe(database, name, keyed, limit=None)
        content.sheets.append(sheet)
        if sheet.error:
            content.problems.append(f"table {name!r}: {sheet.error}")
            continue
        table = sheet.tables[0]
        before, after = probed.tests[name].column("sample_id"), table.layout.column("sample_id")
        if before and after and before.name != after.name:
            table.note(f"Other tables refer to the {after.name} of {name}, so it is the id in place of {before.name}.")
        ssurgo.add_classes_from(database, table)
        used |= look_up_registers(table, probed.others_for(name), database, options)
        content.tables.append(table)
    if probed.tests and not content.tables:
        content.refusal, content.problems = InputError("\n".join(content.problems)), []
        content.refusal.questions = tuple(question for sheet in content.sheets for question in sheet.questions)
        return content
    content.tables += _ground_tables(database, probed, content.tables, used, options)
    if not content.tables:
        return probed.refused(database)
    used |= {table.layout.sheet or "" for table in content.tables}
    if unused := [name for name in probed.others if name not in used]:
        content.note(f"These tables hold no soil tests, and are skipped: {listed(unused, 12)}.")
    return content


def read_database(database: Database, options: ReadOptions) -> Content:
    """Reads the result of `reading.query`, or else the tables that hold tests, among `reading.tables` if given."""
    unit = None if options.depth_unit else gint.input_unit(database)
    options = replace(options, depth_unit=options.depth_unit or unit)
    if options.query:
        chunks = database.chunks(database.query(options.query))
        content = frames.content_of(frames.typed_table(chunks, options, QUERY, database.systems), database.format)
    else:
        content = _read_tables(database, options)
    if unit:
        content.note(f"Depths with no unit are read in {unit}, as Input Units in the table PROJECT says.")
        for table in () if options.crs else content.tables:
            gint.set_coordinate_unit(table, unit)
    return content
