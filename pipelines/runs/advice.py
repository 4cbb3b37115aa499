"""What a run's results say about its inputs: tables that gave little, unread columns, and what would help."""

import os
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

import duckdb
import polars as pl

from ... import sql
from ...schema.errors import quoted
from ...schema.options import FOLDER_FILE, ReadOptions
from ..layouts.assignments import ALL_SIEVES, IGNORE
from ..layouts.fields.missing_tests import tests_first
from ..layouts.layout import Layout
from ..store.manifest import Manifest, Source
from .missing_options import MissingOptions

MOST_COLUMNS_NAMED = 5


def unknown_columns(layouts: list[Layout]) -> list[str]:
    """The names of the columns that have no field, with those that look like tests first.

    Empty columns and the other headings of AGS and DIGGS are left out.
    """
    columns = (column for layout in layouts if not layout.is_exchange for column in layout.columns)
    names = (c.name for c in columns if not c.field and (c.kept_as or not c.name.startswith("column ")))
    return tests_first(dict.fromkeys(names))


def unexplained_columns(source: Source) -> list[str]:
    """The source's `unknown_columns`, without those that the user has mapped to `ignore`."""
    ignored = {name.casefold() for name, given in source.reading.columns.items() if given.field == IGNORE}
    return [name for name in unknown_columns([t.layout for t in source.tables]) if name.casefold() not in ignored]


def assumptions(read: dict[str, Source]) -> list[str]:
    """A message for each distinct note on the tables, with the first file that it is about."""
    files: dict[str, dict[str, None]] = {}
    for name, source in read.items():
        for _, message in (note for table in source.tables for note in table.layout.messages()):
            files.setdefault(message, {})[name] = None
    return [
        f"{first}{f' and {len(others)} more' if others else ''}: {message}"
        for message, (first, *others) in files.items()
    ]


def unmatched_maps(read: dict[str, Source], options: ReadOptions) -> list[str]:
    """A message for each `--map` that names no column."""
    names = sorted({c.name for source in read.values() for table in source.tables for c in table.layout.columns})
    return [
        f"No column is named {mapped!r}, so its mapping was not used."
        + "".join(f" Did you mean {near!r}?" for near in get_close_matches(mapped, names, 1))
        for mapped in options.columns
        if names and mapped != ALL_SIEVES and not any(mapped.casefold() in name.casefold() for name in names)
    ]


def _why_empty(layouts: list[Layout]) -> str:
    if unknown := unknown_columns(layouts)[:MOST_COLUMNS_NAMED]:
        return f"The tests may be in columns that were not understood: {', '.join(unknown)}. --map names them."
    return "`soilbatch inspect` shows how the table is read."


def poor_tables(database: duckdb.DuckDBPyConnection, read: dict[str, Source]) -> list[str]:
    """A message for each table in which most records have an error or no test, with the likely cause."""
    suspects = [row for row in database.execute(sql.script("reports/poor_tables")).fetchall() if row[0] in read]
    if not suspects:
        return []
    sql.register(database, "suspect_files", pl.DataFrame({"file": [row[0] for row in suspects]}))
    rows = database.execute(sql.script("reports/table_faults")).fetchall()
    faults = {(file, sheet): fault for file, sheet, *fault in rows}
    messages = []
    for file, sheet, errors, set_aside, untested in suspects:
        layouts = [table.layout for table in read[file].tables if table.layout.sheet == sheet]
        if layouts and not any(layout.has_tests for layout in layouts):
            continue
        # In an AGS group, most rows may well be of other tests.
        empty = 0 if any(layout.is_exchange for layout in layouts) else set_aside + untested
        records, row, column, fault = faults[file, sheet]
        if errors + empty <= records / 2:
            continue
        place = f"{file}, {sheet}" if sheet else file
        example = f"row {row}{f', column {column!r}' if column else ''}: {fault}"
        if errors >= empty:
            messages.append(f"{place}: an error in {errors:,} of {records:,} records, as in {example}")
        else:
            cause = f"See {example} " if set_aside > untested else ""
            messages.append(f"{place}: no test in {empty:,} of {records:,} records. {cause}{_why_empty(layouts)}")
    return messages


def repeated_files(
    database: duckdb.DuckDBPyConnection, added: list[str], report: str
) -> list[tuple[str, str, int, int]]:
    """Each new file that mostly repeats an older one: the two, the samples that it repeats, and all its samples.

    `report` is `repeated_files`, which goes by the ids, or `repeated_rows`, for tables that have none.
    """
    sql.register(database, "added_files", pl.DataFrame({"file": added}))
    return database.execute(sql.script(f"reports/{report}")).fetchall()


def unmatched_keys(database: duckdb.DuckDBPyConnection, manifest: Manifest) -> list[str]:
    """Messages about the site tables and logs. An exchange format's are left out, since few of its holes are tested."""
    named = zip(manifest.source_names(), manifest.sources, strict=True)
    files = [name for name, s in named if any(not (t.layout.has_tests or t.layout.is_exchange) for t in s.tables)]
    if not files:
        return []
    sql.register(database, "ground_files", pl.DataFrame({"file": files}))
    messages = []
    for file, role, keys, unmatched, example in database.execute(sql.script("reports/unmatched_keys")).fetchall():
        if file is None:
            messages += [f"{unmatched:,} of the samples' {keys:,} locations are in no site table, such as {example}."]
        else:
            rest = f"; {unmatched:,} match no sample, such as {example}" if unmatched else ""
            messages += [f"{file}: {keys - unmatched:,} of {keys:,} {role} have samples{rest}."]
    return messages


def pairable(database: duckdb.DuckDBPyConnection) -> int:
    """How many samples `--pair-by-depth` would give the limits that they lack."""
    return int(database.execute(sql.script("reports/pairable")).fetchall()[0][0])


def options_to_save(missed: list[MissingOptions], names: dict[str, str]) -> list[str]:
    """One message for each set of options that new files lack. `names` has the name of each source by its path."""
    alike: dict[tuple[str, ...], list[MissingOptions]] = {}
    for one in missed:
        alike.setdefault(one.lines, []).append(one)
    return [
        f"{first.file}{f' and {len(others):,} more' if others else ''}: the headers are those of "
        f"{names.get(first.like.path, first.like.path)}, which was given options. To use them here too, save these "
        f"lines in {Path(first.file).with_name(FOLDER_FILE)} and run again:" + "".join(f"\n  {line}" for line in lines)
        for lines, (first, *others) in alike.items()
    ]


def where_to_answer(files: list[str]) -> list[str]:
    """The line that points to the page on which these files can be corrected."""
    paths = list(dict.fromkeys(files))
    if len(paths) > 1:
        with suppress(ValueError):  # Some are absolute and some are not.
            paths = [os.path.commonpath(paths) or "."]
    commands = (f"soilbatch inspect {quoted(path)} --open" for path in paths[:1])
    return [f"To see the sheets and answer by pointing: {command}" for command in commands]


def first_errors(database: duckdb.DuckDBPyConnection, files: list[str]) -> list[dict[str, object]]:
    """The first few findings that are errors, with those of these files first."""
    sql.register(database, "read_files", pl.DataFrame({"file": files}, {"file": pl.String}))
    return pl.DataFrame(database.sql(sql.script("reports/first_errors"))).to_dicts()
