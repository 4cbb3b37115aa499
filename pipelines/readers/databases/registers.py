"""A database's tables of samples and of boreholes. They add no sample, and say where the tested ones were taken."""

import re

import polars as pl

from ....schema.fields import KEYS, PLACE, RECORDED
from ....schema.options import Reading
from ....schema.vocabulary import pattern
from ...layouts.cells import as_text
from ...layouts.column_names import key
from ...layouts.layout import Column, Layout
from ...layouts.table import Table
from .. import frames
from ..lookups import look_up
from .database import Database

# What a log or a register says of a soil, with no test.
DESCRIBING = {*KEYS, *PLACE, *RECORDED, "description", "stratum_description", "organic", "peat"}


def is_row_number(column: Column) -> bool:
    return re.fullmatch(pattern("row_number"), key(column.name)) is not None


def _shared_keys(tests: Layout, register: Layout) -> dict[str, tuple[str, str]]:
    """For each key field, the columns that both tables call by one name. The `id` of `samples` is a `sample_id`."""
    thing = key((register.sheet or "").rpartition(".")[2]).removesuffix("s")
    names = {thing + key(c.name): c.name for c in register.columns if is_row_number(c)}
    names |= {key(c.name): c.name for c in register.columns if not is_row_number(c)}
    own = {field: tests.column(field) for field in ("project", "location_id", "sample_id")}
    # A column that was itself looked up is named as `samples.borehole_id`.
    called = {field: (c.name, key(c.name.rpartition(".")[2])) for field, c in own.items() if c}
    return {field: (name, names[word]) for field, (name, word) in called.items() if word in names}


def _lacking(tests: Layout, register: Layout, fields: set[str]) -> list[Column]:
    """A position comes whole from one table. A field that two columns claim is not taken."""
    wanted = fields - set(PLACE) if any(map(tests.column, PLACE)) else fields
    claims = [column.field for column in register.columns]
    sole = [c for c in register.columns if c.field in wanted and claims.count(c.field) == 1]
    return [column for column in sole if not tests.column(column.field or "")]


def _looked_up(column: Column, register: str, reading: Reading) -> Column:
    """Under its new name, the column must state the unit that its old one implied."""
    implied = reading.depth_unit if column.field == "depth_m" else None
    unit = column.unit or ("m" if column.name.lower() in ("easting_m", "northing_m", "depth_m") else implied)
    return Column(f"{register}.{column.name}", column.field, unit=unit, missing=column.missing)


def _join(
    table: Table, name: str, on: dict[str, str], columns: list[Column], database: Database, reading: Reading
) -> bool:
    """False where the register says nothing, or two things of one key."""
    keys = list(on.values())
    needed = list(dict.fromkeys(keys + [column.name for column in columns]))
    chunks, _ = frames.raw_chunks(database.chunks(database.rows(name)), reading, database.systems)
    rows = pl.concat((chunk[needed] for chunk in chunks), how="vertical_relaxed")
    rows = rows.with_columns(as_text(rows[column]) for column in keys).drop_nulls(keys).unique()
    columns = [column for column in columns if as_text(rows[column.name]).count()]
    if not columns or rows[keys].is_duplicated().any():
        return False
    names = [column.name for column in columns]
    added = [_looked_up(column, name, reading) for column in columns]
    renamed = (rows[old].alias(new.name) for old, new in zip(names, added, strict=True))
    look_up(table, on, rows.with_columns(renamed), added)
    table.note(f"These columns are looked up in the table {name}, by {', '.join(keys)}: {', '.join(names)}.")
    return True


def place_samples(table: Table, others: dict[str, Layout], database: Database, reading: Reading) -> set[str]:
    """Give a table of tests what the others say of its samples, and then of its locations. Returns those used."""
    used = set()
    for field, fields in (("sample_id", DESCRIBING), ("location_id", set(PLACE))):
        for name, register in others.items():
            keys, columns = _shared_keys(table.layout, register), _lacking(table.layout, register, fields)
            is_finest_key = field in keys and (field == "sample_id" or "sample_id" not in keys)
            if is_finest_key and columns and _join(table, name, dict(keys.values()), columns, database, reading):
                used.add(name)
    return used
