"""Finds the tables of a database that hold tests, and places their samples by the tables that hold none."""

import re
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from ...schema.errors import Choice, InputError, NotLabDataError, Question
from ...schema.fields import KEYS, LIMITS, PLACE, RECORDED
from ...schema.options import Assignment, Reading
from ...schema.vocabulary import pattern
from ..layouts.cells import as_text
from ..layouts.column_names import key
from ..layouts.draft import PROBE_ROWS
from ..layouts.layout import Column, Layout
from ..layouts.mapping import IGNORE
from ..layouts.surveys import with_defaults
from ..layouts.table import Content, Table
from . import frames, gint, ssurgo
from .database import QUERY, Database, DatabaseError, in_full_chunks, listed
from .lookups import look_up

# What a log or a register says of a soil, with no test.
_DESCRIBING = {*KEYS, *PLACE, *RECORDED, "description", "stratum_description", "organic", "peat"}


def _chunks(database: Database, fetched: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    if database.is_loosely_typed:
        fetched = (pl.DataFrame([as_text(c) if c.dtype.is_numeric() else c for c in frame]) for frame in fetched)
    return (chunk.with_columns(pl.col(pl.Null).cast(pl.String)) for chunk in in_full_chunks(fetched))


def _table(database: Database, name: str, reading: Reading, limit: int | None = None) -> Table:
    return frames.typed_table(_chunks(database, database.rows(name, limit)), reading, name, database.systems)


def _holds_tests(layout: Layout, is_named: bool) -> bool:
    """The fractions in a table of logged strata are estimates by eye, unless it has limits or sieves too."""
    tests = {column.field for column in layout.columns if column.field} - _DESCRIBING
    if not is_named and re.search(pattern("strata_table"), (layout.sheet or "").lower()):
        tests &= {*LIMITS, "passing_pct"}
    return bool(tests)


def _is_row_number(column: Column) -> bool:
    return re.fullmatch(pattern("row_number"), key(column.name)) is not None


class _Survey:
    """The tables of a database, sorted by their first rows into `tests` and `others`."""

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
    numbered = {table: c for table, c in ids.items() if c and _is_row_number(c) and key(c.name) not in stated}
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


def _shared_keys(tests: Layout, other: Layout) -> dict[str, tuple[str, str]]:
    """For each key field, the columns that both tables call by one name. The `id` of `samples` is a `sample_id`."""
    thing = key((other.sheet or "").rpartition(".")[2]).removesuffix("s")
    names = {thing + key(c.name) if _is_row_number(c) else key(c.name): c.name for c in other.columns}
    own = {field: tests.column(field) for field in ("project", "location_id", "sample_id")}
    # A column that was itself looked up is named as `samples.borehole_id`.
    called = {field: (c.name, key(c.name.rpartition(".")[2])) for field, c in own.items() if c}
    return {field: (name, names[word]) for field, (name, word) in called.items() if word in names}


def _place_by(table: Table, other: Layout, field: str, database: Database, reading: Reading) -> bool:
    """Give a table of tests what a register of its samples, or a table of its locations, says and it does not."""
    name, keys = other.sheet or "", _shared_keys(table.layout, other)
    is_of_locations = not other.column("depth_m") and "sample_id" not in keys
    if field not in keys or (field == "location_id" and not is_of_locations):
        return False
    has_position = any(map(table.layout.column, PLACE))
    wanted = (_DESCRIBING - {"sample_id"} if field == "sample_id" else set(PLACE)) - (
        set(PLACE) if has_position else set()
    )
    columns = [c for c in other.columns if c.field in wanted and not table.layout.column(c.field or "")]
    if not columns or len({column.field for column in columns}) < len(columns):
        return False
    chunks, _ = frames.raw_chunks(_chunks(database, database.rows(name)), reading, database.systems)
    on, renamed = dict(keys.values()), {column.name: f"{name}.{column.name}" for column in columns}
    rows = pl.concat((chunk[[*on.values(), *renamed]] for chunk in chunks), how="vertical_relaxed")
    rows = rows.with_columns(as_text(rows[column]) for column in on.values()).drop_nulls(list(on.values())).unique()
    if rows[list(on.values())].is_duplicated().any():
        return False
    added = [Column(renamed[c.name], c.field, unit=c.unit, missing=c.missing) for c in columns]
    look_up(table, on, rows.rename(renamed), added)
    table.note(f"These columns are looked up in the table {name}, by {', '.join(on.values())}: {', '.join(renamed)}.")
    return True


def _names_to_read(database: Database, reading: Reading) -> list[str]:
    names = [database.find(name) for name in reading.tables] or database.tables
    read_with_others = {other for name in names for other in ssurgo.class_tables(name, names).values()}
    return [
        name for name in dict.fromkeys([*names, gint.points_table(database)]) if name and name not in read_with_others
    ]


def _read_tables(database: Database, reading: Reading) -> Content:
    survey, content = _Survey(database, _names_to_read(database, reading), reading), Content(database.format)
    if not survey.tests:
        raise survey.refusal(database)
    unused, refusals = dict(survey.others), []
    for name in survey.tests:
        try:
            table = _table(database, name, _without_row_numbers(name, survey.tests, reading))
        except DatabaseError:
            raise
        except InputError as error:
            refusals.append(error.within(f"table {name!r}"))
            continue
        ssurgo.add_classes_from(database, table)
        for field in ("sample_id", "location_id"):
            for other, layout in survey.others.items():
                if _place_by(table, layout, field, database, reading):
                    unused.pop(other, None)
        content.tables.append(table)
    if not content.tables:
        refusals[0].args = ("\n".join(map(str, refusals)),)
        raise refusals[0]
    content.problems = list(map(str, refusals))
    if unused:
        content.tables[0].note(f"These tables hold no soil tests, and are skipped: {listed(list(unused), 12)}.")
    return content


def read_database(database: Database, reading: Reading) -> Content:
    """The rows of `reading.query`, or the tables of tests among `reading.tables`, or among all."""
    unit = None if reading.depth_unit else gint.depth_unit(database)
    reading = replace(reading, depth_unit=reading.depth_unit or unit)
    if reading.query:
        chunks = _chunks(database, database.query(reading.query))
        content = Content(database.format, [frames.typed_table(chunks, reading, QUERY, database.systems)])
    else:
        content = _read_tables(database, reading)
    if unit:
        content.tables[0].note(f"Depths with no unit are read in {unit}, as Input Units in the table PROJECT says.")
    return content
