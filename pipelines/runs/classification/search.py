"""Finds every class that a record allows, by trying the rules all over the ranges that it leaves open.

Ranges that differ often allow the same conditions, and so ask the same question. Each question is answered once.
"""

import re
from functools import partial

import polars as pl

from ....schema.systems import WITH_CONDITIONS, System
from ....sql import script
from ....sql.workings import INPUTS
from .steps import Shared, Steps, distinct, in_order, side_by_side

CODES = [f"{system.name}_code" for system in WITH_CONDITIONS]
# For each group of inputs, the test that would give them.
_TESTS = {"plasticity": "atterberg_limits", "grading": "grading", "shape": "grading_curve"}
# Each row of ranges can give thousands of codes to try, so many rows at once would take gigabytes.
_ROWS_AT_ONCE = 20_000


def possible(column: str) -> str:
    """The name of the list of the values that a column may have."""
    return f"{column}s"


def named_in(step: str, frame: pl.DataFrame) -> pl.DataFrame:
    """The columns of a frame that a step's SQL names. Each further column would add to DuckDB's planning."""
    names = set(re.findall(r"\w+", re.sub("--.*", "", script(f"engine/steps/{step}"))))
    return frame.select(name for name in frame.columns if name in names)


def _distinct_sets(members: pl.DataFrame, owners: int) -> Shared:
    """Groups the owners, which `row` numbers from 0, by their sets of members. No row of `members` may repeat.

    The table has the first `row` of each distinct set, and its `digest`: a sum of hashes, since lists are slow.
    """
    hashes = members.select("row", digest=members.drop("row").hash_rows()).group_by("row").sum()
    digests = pl.zeros(owners, pl.UInt64, eager=True).scatter(hashes["row"], hashes["digest"])
    return distinct(digests.to_frame("digest").with_row_index("row"), ["digest"])


def _sweep(steps: Steps, ranges: pl.DataFrame, group: str) -> Shared:
    """For each range of one group of inputs, and each system: the list of the codes that it allows."""
    step = f"sweep_{group}"
    of_other_groups = (name for other, names in INPUTS.items() if other != group for name in names)
    own = named_in(step, ranges.drop("row", *of_other_groups, strict=False))
    kinds = distinct(own.hstack(ranges[CODES]), CODES) if group == "shape" else distinct(own)
    allowed = steps.once(step, kinds.table.select(own.columns), lambda new: steps.run(step, ranges=new))
    sets = _distinct_sets(allowed, kinds.table.height)
    lists = allowed.join(sets.table, "row", "semi").group_by("row").agg(pl.col(CODES).unique().sort())
    return Shared(sets.table.join(lists, "row", "left", maintain_order="left"), sets.places.gather(kinds.places))


def _missing_tests(system: System, tried: pl.DataFrame) -> pl.DataFrame:
    """For each row, the `tests` that are missing.

    A test is missing if the class can vary while the other two are held fixed.
    """
    wanted = (
        tried.filter(reach=0)
        .group_by("row", *(other for other in INPUTS if other != group))
        .agg(varies=pl.col(system.class_column).drop_nulls().n_unique() > 1)
        .filter("varies")
        .select("row", tests=pl.lit(test))
        for group, test in _TESTS.items()
    )
    return pl.concat(wanted).group_by("row").agg(pl.col("tests").unique().sort())


def _possible_values(steps: Steps, system: System, allowed: pl.DataFrame) -> pl.DataFrame:
    """For each `row`, the possible values of the system's searched columns.

    `allowed` has one or more rows for it, each with a `reach` and a list of codes for each group of inputs.
    """
    tried = allowed
    for group in INPUTS:
        tried = tried.explode(group).drop_nulls(group)
    tried = tried.unique()
    codes = tried["grading"] | tried["shape"] | tried["plasticity"]
    tried = tried.hstack(steps.classes(system, codes).spread(*system.searched))
    found = tried.group_by("row").agg(
        pl.col(name).drop_nulls().unique().alias(possible(name)) for name in system.searched
    )
    found = found.with_columns(pl.exclude("row").cast(pl.List(pl.String)).list.sort())
    if system.names_missing_tests:
        found = found.join(_missing_tests(system, tried), on="row", how="left")
    return allowed.select("row").unique().join(found, on="row", how="left")


def _answer(steps: Steps, system: System, asked: pl.DataFrame, sweeps: dict[str, Shared], rows: int) -> Shared:
    """For each `row` of `asked`, the possible values of the system's searched columns.

    `asked` has a `reach`, and for each group of inputs an index into the table of its sweep.
    """
    lists = [sweep.table[f"{system.name}_code"].alias(group) for group, sweep in sweeps.items()]
    # A list is known by its hash, so that a question has the same digest in every part.
    hashed = asked.with_columns(own.to_frame().hash_rows().gather(asked[own.name]).alias(own.name) for own in lists)
    questions = _distinct_sets(hashed.unique(), rows)

    def answer(new: pl.DataFrame) -> pl.DataFrame:
        own_rows = asked.join(questions.table, "row").join(new.rename({"row": "key"}), "digest")
        allowed = own_rows.select("reach", *(own.gather(own_rows[own.name]) for own in lists), row="key")
        pieces = allowed.group_by(pl.col("row") % (allowed.height // _ROWS_AT_ONCE + 1))
        return pl.concat(_possible_values(steps, system, piece) for _, piece in pieces)

    answers = steps.once(f"search {system.name}", questions.table.select("digest"), answer)
    return Shared(in_order(answers), questions.places)


def search(steps: Steps, soils: pl.DataFrame, rows: pl.Series, reach: int | pl.Series) -> dict[str, Shared]:
    """Each system's possible classes for each of these rows. `reach` is how far any one input may also move."""
    searched = named_in("ranges", soils)[rows].with_columns(reach=reach)
    ranges = steps.run("ranges", soils=searched.with_row_index("row"))
    sweeps = dict(zip(INPUTS, side_by_side(partial(_sweep, steps, ranges), INPUTS), strict=True))
    asked = ranges.select("row", "reach", **{group: sweep.places for group, sweep in sweeps.items()}).unique()
    questions = _distinct_sets(asked, searched.height)
    asked = asked.join(questions.table, "row", "semi")
    asked = asked.with_columns(row=questions.places.gather(asked["row"]))
    answers = side_by_side(lambda one: _answer(steps, one, asked, sweeps, questions.table.height), WITH_CONDITIONS)
    return {
        system.name: Shared(own.table, own.places.gather(questions.places))
        for system, own in zip(WITH_CONDITIONS, answers, strict=True)
    }
