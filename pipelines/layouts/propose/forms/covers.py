"""Joins the sheets of a workbook that holds one sample, and names it on only one of them."""

from dataclasses import replace
from itertools import chain
from operator import methodcaller

import polars as pl

from .....schema.errors import map_option
from .....schema.fields import FRACTIONS, GRADING_FIELDS, KEYS, LIMITS, WEIGHED_SIEVE
from .....schema.options import Reading
from ...layout import Column
from ...mapping import IGNORE
from ...table import Content, Table
from .blocks import STROKES

_TESTS = {
    "grading": {*GRADING_FIELDS, *WEIGHED_SIEVE, *FRACTIONS},
    "liquid limit": {*STROKES, *LIMITS} - {"plastic_limit", "shrinkage_limit"},
    "plastic limit": {"plastic_limit"},
}


def _has_keys(table: Table) -> bool:
    return any(column.field in KEYS and column.field != "project" for column in table.layout.columns)


def _head(table: Table) -> pl.DataFrame:
    head = next(table.chunks)
    table.chunks = chain([head], table.chunks)
    return head


def _is_one_sample(table: Table) -> bool:
    head = _head(table)
    keys = [column.name for column in table.layout.columns if column.field in KEYS]
    is_many = keys and head.select(keys).n_unique() > 1
    return not is_many and (table.layout.kind != "samples" or head.height == 1)


def _repeats_a_test(tables: list[Table]) -> bool:
    """Two sheets with the same test are two soils."""
    for fields in (*_TESTS.values(), {"reading"}, {"water_content_pct"}):
        having = (table for table in tables if any(column.field in fields for column in table.layout.columns))
        if len({table.layout.sheet for table in having}) > 1:
            return True
    return False


def lend_keys(content: Content, reading: Reading) -> None:
    naming = [report for report in content.sheets if any(label.field == "sample_id" for label in report.keys)]
    if len(naming) != 1:
        return
    cover, tables = naming[0], content.tables
    others = [table for table in tables if table.layout.sheet != cover.name]
    name = f"sample_id ({cover.name})"
    is_declined = name in reading.columns and reading.columns[name].field == IGNORE
    if not others or is_declined or any(map(_has_keys, others)) or _repeats_a_test(tables):
        return
    if not all(map(_is_one_sample, tables)):
        return
    keys = {label.field: label.value for label in cover.keys}
    units = {label.field: label.match.unit or reading.depth_unit for label in cover.keys if label.field == "depth_m"}
    for table in tables:
        if table not in others and (project := table.layout.column("project")):
            keys["project"] = _head(table)[project.name][0]
    for table in others:
        lent = [
            Column(f"{field} ({cover.name})", field, unit=units.get(field))
            for field in keys
            if not table.layout.column(field)
        ]
        values = {column.name: pl.lit(keys[column.field], pl.String) for column in lent}
        table.layout = replace(table.layout, columns=(*table.layout.columns, *lent))
        table.chunks = map(methodcaller("with_columns", **values), table.chunks)
    others[0].note(
        f"Only the sheet {cover.name!r} names a sample, so the others are taken to be of {keys['sample_id']} too. "
        f"If they are not, give {map_option(name, IGNORE)}."
    )
