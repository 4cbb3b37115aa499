"""Runs the files of `sql/engine/steps/`. Each is one SELECT, which reads frames by name and gives a frame."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import duckdb
import polars as pl

from .... import sql
from ....schema.options import Rules
from ....schema.systems import System
from ....sql import workings
from .memory import remembered
from .queries import run_query

Item = TypeVar("Item")
Result = TypeVar("Result")

# What a step needs beside the macros of every run.
_NEEDS = {
    **dict.fromkeys(("sweep_grading", "sweep_shape", "sweep_plasticity", "texture_moves"), ("engine/points",)),
    **dict.fromkeys(("read", "pair", "judge"), sql.FOR_RECORDS),
    "field": ("engine/field", "reference/field_tests"),
}


def rules_database() -> duckdb.DuckDBPyConnection:
    """A cursor with the macros that every run needs. The first call loads them."""
    return sql.cursor_with(*sql.FOR_RUNS)


@dataclass(frozen=True)
class Shared:
    """A small table that many rows share. `places` says which of its rows each of them has."""

    table: pl.DataFrame
    places: pl.Series

    def spread(self, *columns: pl.Expr | str) -> pl.DataFrame:
        """These columns, or all, with a row for each of the many. Text becomes Categorical, which is cheap to copy."""
        chosen = self.table.select(*columns) if columns else self.table
        return chosen.with_columns(pl.col(pl.String).cast(pl.Categorical)).select(pl.all().gather(self.places))


def distinct(frame: pl.DataFrame, by: Sequence[str] | None = None) -> Shared:
    """The first row with each set of values in the columns `by`, or in all columns."""
    keys = (frame.select(by) if by else frame).hash_rows()
    firsts = keys.arg_unique()
    numbers = pl.int_range(firsts.len(), dtype=pl.UInt32, eager=True)
    return Shared(frame[firsts], keys.replace_strict(keys.gather(firsts), numbers, return_dtype=pl.UInt32))


def side_by_side(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """The result for each item, each from a thread of its own. DuckDB plans a query on one core, and that is slow."""
    with ThreadPoolExecutor() as threads:
        return list(threads.map(work, items))


def true_at(rows: pl.Series, length: int) -> pl.Series:
    """A mask of this length that is true at these indexes."""
    return pl.repeat(False, length, eager=True).scatter(rows.unique().sort(), True)


@dataclass(frozen=True)
class Steps:
    rules: Rules

    def query(self, query: str, *needs: str, **inputs: pl.DataFrame) -> pl.DataFrame:
        """The result of a query. The one keyword gives the table that it reads."""
        ((table, rows),) = inputs.items()
        return run_query(query, (*sql.FOR_RUNS, *needs), self.rules.boundary_tolerance, table, rows)

    def run(self, step: str, **inputs: pl.DataFrame) -> pl.DataFrame:
        return self.query(sql.script(f"engine/steps/{step}"), *_NEEDS.get(step, ()), **inputs)

    def for_each(self, step: str, soils: pl.DataFrame) -> pl.DataFrame:
        """The step's answer for each row of `soils`, in order. The step reads that table, and gives back its `row`."""
        return in_order(self.run(step, soils=soils.with_row_index("row")))

    def once(self, name: str, rows: pl.DataFrame, answer: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
        """The answers for `rows`, as `remembered` gives them. `name` tells this work from any other."""
        return remembered((name, self.rules.boundary_tolerance), rows, answer)

    def classes(self, system: System, codes: pl.Series) -> Shared:
        """A system's columns for each of these codes. Each distinct code is classified once."""
        kinds = distinct(codes.to_frame("code"))
        query = workings.classes_query(system)
        answers = self.once(query, kinds.table, lambda new: self.query(query, soils=new))
        return Shared(in_order(answers), kinds.places)


def in_order(answers: pl.DataFrame) -> pl.DataFrame:
    """A step's answers in the order of their `row`, without that column."""
    return (answers if answers["row"].is_sorted() else answers.sort("row")).drop("row")
