"""Looks up tested samples in registers: tables that list samples with their locations and depths, and add none."""

import re
from itertools import chain

import polars as pl

from ....schema.fields import PLACE
from ....schema.options import ReadOptions
from ....schema.vocabulary import pattern
from ...layouts.fields.ground_tables import DESCRIBING
from ...layouts.headers.meanings import key, match_text
from ...layouts.layout import Column, Layout
from ...layouts.table import Table
from ...layouts.values.cells import as_text
from .. import frames
from ..lookups import look_up
from .database import Database


def is_row_number(column: Column) -> bool:
    return re.fullmatch(pattern("row_number"), key(column.name)) is not None


def _subject(layout: Layout) -> str:
    """The singular of a table's name: `sample` for `survey.Samples`."""
    return key((layout.sheet or "").rpartition(".")[2]).removesuffix("s")


def _lists_samples(layout: Layout) -> bool:
    return any(match.field == "sample_id" for match in match_text(_subject(layout)))


def key_columns(referring: Column, layout: Layout) -> list[Column]:
    """The columns of `layout` that a foreign key may refer to: one of its name, or `samples.id` for a `sample_id`."""
    # A column that was itself looked up is named as `samples.borehole_id`.
    word, subject = key(referring.name.rpartition(".")[2]), _subject(layout)
    same = [c for c in layout.columns if key(c.name) == word and not is_row_number(c)]
    numbers = filter(is_row_number, layout.columns)
    return same + [c for c in numbers if word in (subject + key(c.name), key(c.name) + subject)]


def _cells(database: Database, table: str, columns: list[str], options: ReadOptions) -> pl.DataFrame:
    chunks, _ = frames.raw_chunks(database.chunks(database.rows(table)), options, database.systems)
    return pl.concat((chunk[list(dict.fromkeys(columns))] for chunk in chunks), how="vertical_relaxed")


def referred_to(values: pl.Series, columns: list[Column], database: Database, table: str) -> Column:
    """Of these columns of a table, the first that holds the most of the values."""
    if len(columns) == 1:
        return columns[0]
    rows = _cells(database, table, [column.name for column in columns], ReadOptions())
    return max(columns, key=lambda column: as_text(values).is_in(as_text(rows[column.name]).implode()).sum())


def _shared_keys(table: Table, name: str, register: Layout, database: Database) -> dict[str, tuple[str, str]]:
    """The table's column and the register's, for each key field that they share.

    Depth is a key only if the register lists samples and the table has no sample ids.
    """
    head, keys = next(table.chunks), {}
    table.chunks = chain([head], table.chunks)
    is_by_depth = _lists_samples(register) and not table.layout.column("sample_id")
    for field in ("project", "location_id", "depth_m" if is_by_depth else "sample_id"):
        if (own := table.layout.column(field)) and (columns := key_columns(own, register)):
            keys[field] = own.name, referred_to(head[own.name], columns, database, name).name
    return keys


def _lacking(tests: Layout, register: Layout, fields: set[str]) -> list[Column]:
    """The register's columns whose fields the tests lack.

    A position is never mixed from two tables, and a field that two columns claim is not taken.
    """
    wanted = fields - set(PLACE) if any(map(tests.column, PLACE)) else fields
    claims = [column.field for column in register.columns]
    sole = [c for c in register.columns if c.field in wanted and claims.count(c.field) == 1]
    return [column for column in sole if not tests.column(column.field or "")]


def _looked_up(column: Column, register: str, options: ReadOptions) -> Column:
    """A register's column under the name `register.column`, with the unit that its own name implied."""
    implied = options.depth_unit if column.field in ("depth_m", "base_depth_m") else None
    unit = column.unit or ("m" if column.name.lower() in ("easting_m", "northing_m", "depth_m") else implied)
    return Column(f"{register}.{column.name}", column.field, unit=unit, missing=column.missing)


def _join(
    table: Table, name: str, on: dict[str, str], columns: list[Column], database: Database, options: ReadOptions
) -> bool:
    """Adds a register's columns to a table, and returns whether any had values.

    If the register has two different rows for one key, neither is used.
    """
    keys = list(on.values())
    rows = _cells(database, name, keys + [column.name for column in columns], options)
    rows = rows.with_columns(as_text(rows[column]) for column in keys).drop_nulls(keys).unique()
    is_twice = rows[keys].is_duplicated()
    rows, doubts = rows.filter(~is_twice), rows[keys].filter(is_twice).n_unique()
    columns = [column for column in columns if as_text(rows[column.name]).count()]
    if not columns:
        return False
    names = [column.name for column in columns]
    added = [_looked_up(column, name, options) for column in columns]
    renamed = (rows[old].alias(new.name) for old, new in zip(names, added, strict=True))
    look_up(table, on, rows.with_columns(renamed), added)
    left_out = f" Keys left out, since their rows there differ: {doubts:,}." if doubts else ""
    table.note(f"These columns are looked up in the table {name}, by {', '.join(keys)}: {', '.join(names)}.{left_out}")
    return True


def look_up_registers(table: Table, others: dict[str, Layout], database: Database, options: ReadOptions) -> set[str]:
    """Adds to a table of tests the columns that registers give for its samples. Returns the names of those used."""
    used = set()
    for name, register in sorted(others.items(), key=lambda other: not _lists_samples(other[1])):
        if columns := _lacking(table.layout, register, DESCRIBING - {"sample_id"}):
            keys = _shared_keys(table, name, register, database)
            names_a_sample = "sample_id" in keys or {"location_id", "depth_m"} <= set(keys)
            if names_a_sample and _join(table, name, dict(keys.values()), columns, database, options):
                used.add(name)
    return used


def is_register_for(table: Table, other: Layout) -> bool:
    ids = table.layout.column("sample_id")
    return _lists_samples(other) or bool(ids and key_columns(ids, other))


def location_key(table: Table, name: str, other: Layout, database: Database) -> Column | None:
    """The column of another table that a table of tests refers to by its locations."""
    own = table.layout.column("location_id") or table.layout.column("site_id")
    columns = key_columns(own, other) if own else []
    return referred_to(table.head()[own.name], columns, database, name) if own and columns else None
