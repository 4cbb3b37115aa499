"""Finds every class that a record allows, by trying the rules all over the ranges that it leaves open.

Ranges that differ often allow the same conditions, and so ask the same question. Each question is answered once.
"""

import polars as pl
import polars.selectors as cs

from .steps import Shared, Steps, distinct

# For each group of conditions: the step that sweeps its ranges, and the columns that the step reads.
_SWEEPS = {
    "grading": (
        "gradings",
        "gravel_min gravel_max fines_min fines_max sand_min sand_max has_lone_sand total has_cobbles has_boulders",
    ),
    "shape": ("shapes", "cu cc p2_min p2_max p425_min p425_max"),
    "plasticity": ("plasticities", "ll_min ll_max pi_min pi_max lone_pl is_organic is_peat"),
}
_SETS = [f"{group}_set" for group in _SWEEPS]
_RECORD = [
    "reach",
    "gravel_pct",
    "sand_pct",
    "fines_pct",
    "gravel_min",
    "gravel_max",
    "fines_min",
    "fines_max",
    "lone_sand",
    "has_cobbles",
    "has_boulders",
    "cu",
    "cc",
    "p2_min",
    "p2_max",
    "p425_min",
    "p425_max",
    "ll",
    "pi",
    "plastic_limit",
    "is_assumed_non_plastic",
    "is_organic",
    "is_peat",
]


def _fingerprint(members: pl.Expr) -> pl.Expr:
    """One number for a set, whatever the order of its members."""
    return members.hash().sum()


def _split(members: pl.DataFrame) -> pl.DataFrame:
    """Each member twice: with AASHTO's conditions alone, and with the others alone.

    No rule reads both kinds, and trying them apart takes a tenth of the combinations.
    """
    of_aashto, of_both = cs.starts_with("whole_", "caps_"), cs.matches("_set$|^is_peat$")
    halves = (members.select(of_aashto | of_both, is_aashto=True), members.select(~of_aashto, is_aashto=False))
    return pl.concat([half.unique() for half in halves], how="diagonal")


def _sweep(steps: Steps, ranges: pl.DataFrame, group: str) -> tuple[pl.Series, pl.DataFrame]:
    """The set of conditions that each row of `ranges` allows, and the members of those sets."""
    name, columns = _SWEEPS[group]
    number, key, its_set = f"{group}_range", f"{group}_key", f"{group}_set"
    allowed = steps.run(f"sweep_{name}", ranges=ranges.select(number, *columns.split()).unique(number))
    allowed = allowed.with_columns(_fingerprint(pl.col(key)).over(number).alias(its_set))
    sets = ranges.select(number).join(allowed.select(number, its_set).unique(), number, "left", maintain_order="left")
    members = _split(allowed.drop(number, key))
    return sets[its_set], members.with_columns(members.drop(its_set).hash_rows().alias(key))


def search(steps: Steps, soils: pl.DataFrame) -> Shared:
    """For each row, the columns of `steps/possible.sql`. Its `reach` is how far any one input may also move."""
    ranges = steps.run("ranges", soils=soils.select(_RECORD).with_row_index("row"))
    asked, members = ranges.select("row", "reach"), {}
    for group, (name, _) in _SWEEPS.items():
        sets, members[name] = _sweep(steps, ranges, group)
        asked = asked.with_columns(sets)
    asked = asked.unique()

    by_row = asked.group_by("row").agg(question=_fingerprint(pl.struct("reach", *_SETS))).sort("row")
    questions = distinct(by_row, ["question"])
    answers = steps.run("possible", questions=asked.join(questions.table, "row", "semi"), **members)
    in_order = questions.table.select("row").join(answers, "row", "left", maintain_order="left")
    return Shared(in_order.drop("row"), questions.places)
