"""The classes of each system that has conditions, and whether each is borderline."""

from dataclasses import dataclass
from functools import partial

import polars as pl

from ....schema.systems import WITH_CONDITIONS, System
from ....sql.workings import INPUTS
from .search import CODES, possible, search
from .steps import Shared, Steps, distinct, in_order, side_by_side, true_at


@dataclass
class Codes:
    """The codes of one group of inputs.

    `own` has a row for each sample. `moved` has one for each move by 1 that changes a code, with the sample's index in
    `soil`.
    """

    own: pl.DataFrame
    moved: pl.DataFrame


def codes_of(steps: Steps, soils: pl.DataFrame, group: str) -> Codes:
    kinds = distinct(soils.select(INPUTS[group]))
    tried = steps.run(f"move_{group}", soils=kinds.table.with_row_index("row"))
    own, moved = in_order(tried.filter(~pl.col("is_moved"))).select(CODES), tried.filter("is_moved")
    changed = moved.filter(pl.any_horizontal(moved[code] != own[code].gather(moved["row"]) for code in CODES))
    return Codes(own[kinds.places], kinds.places.to_frame("row").with_row_index("soil").join(changed, on="row"))


def _decide(steps: Steps, system: System, groups: list[Codes], has_flags: pl.Series) -> tuple[Shared, pl.Series]:
    """The classes that the known values decide, and for each of those whether a move of 1 would change it.

    A flag of organic matter or peat that could not be read leaves the soil to the search.
    """
    name, samples = f"{system.name}_code", has_flags.len()
    own = pl.select(pl.sum_horizontal(group.own[name] for group in groups)).to_series()
    rows = pl.concat(group.moved["soil"] for group in groups)
    moved = [(own - group.own[name]).gather(group.moved["soil"]) + group.moved[name] for group in groups]
    tried = steps.classes(system, pl.concat([own, *moved]))
    classes = tried.spread(system.class_column).to_series()
    is_changed = true_at(rows.filter(classes[samples:].ne_missing(classes.gather(rows))), samples)
    flagless = tried.table.with_columns(pl.lit(None, pl.String).alias(column) for column in system.searched)
    places = tried.places[:samples] + (~has_flags).cast(pl.UInt32) * tried.table.height
    borderline = pl.select(pl.when(classes[:samples].is_not_null() & has_flags).then(is_changed)).to_series()
    return Shared(pl.concat([tried.table, flagless]), places), borderline


def _with_sole_classes(system: System, cases: pl.DataFrame) -> pl.DataFrame:
    """Gives an incomplete record a class where every possibility has the same one, and else its candidates."""
    sole = {name: pl.col(possible(name)).list for name in system.searched}
    resolved = cases.with_columns(
        pl.coalesce(name, pl.when(one.len() == 1).then(one.first())) for name, one in sole.items()
    )
    is_open = pl.col(system.class_column).is_null() | pl.col(system.group_column).is_null()
    columns = {f"{system.name}_candidates": pl.when(is_open, "has_grading").then(possible(system.group_column))}
    if system.names_missing_tests:
        # A grading that is yet to be made will give its curve too.
        tests = pl.col("tests").fill_null([])
        wanted = pl.when("has_grading").then(tests).otherwise(tests.list.filter(pl.element() != "grading_curve"))
        columns["missing_tests"] = pl.when(pl.col(system.class_column).is_null()).then(wanted)
    return resolved.with_columns(**columns).drop("has_grading", "tests", strict=False)


def _search_incomplete(steps: Steps, soils: pl.DataFrame, decided: dict[str, Shared]) -> dict[str, Shared]:
    """`decided`, with the results of the search for the samples that it leaves without a class."""
    gaps = (decided[one.name].spread(pl.any_horizontal(pl.col(one.searched).is_null())) for one in WITH_CONDITIONS)
    rows = pl.select(pl.any_horizontal(gap.to_series() for gap in gaps)).to_series().arg_true()
    if rows.is_empty():
        return decided
    found, resolved = search(steps, soils, rows, reach=0), {}
    for system in WITH_CONDITIONS:
        known, others = decided[system.name], found[system.name]
        parts = {"known": known.places[rows], "others": others.places, "has_grading": soils["has_grading"][rows]}
        cases = distinct(pl.DataFrame(parts))
        both = known.table[cases.table["known"]].hstack(others.table[cases.table["others"]])
        table = pl.concat(
            [known.table, _with_sole_classes(system, both.hstack([cases.table["has_grading"]]))], how="diagonal"
        )
        resolved[system.name] = Shared(table, known.places.clone().scatter(rows, cases.places + known.table.height))
    return resolved


def _search_borderline(
    steps: Steps, soils: pl.DataFrame, classes: dict[str, Shared], flags: pl.DataFrame
) -> pl.DataFrame:
    """Fills in the borderline flag of the classes that only the search decided.

    Such a class is borderline if a search that reaches 1 further finds another.
    """
    given = (classes[one.name].spread(pl.col(one.class_column).is_not_null()).to_series() for one in WITH_CONDITIONS)
    is_open = pl.DataFrame(flag.is_null() & is_given for flag, is_given in zip(flags, given, strict=True))
    rows = is_open.select(pl.any_horizontal(pl.all())).to_series().arg_true()
    if rows.is_empty():
        return flags
    found, resolved = search(steps, soils, rows, reach=1), []
    for system, flag, opened in zip(WITH_CONDITIONS, flags, is_open[rows], strict=True):
        has_others = found[system.name].spread(pl.col(possible(system.class_column)).list.len() > 1).to_series()
        resolved.append(flag.clone().scatter(rows.filter(opened), has_others.filter(opened)))
    return pl.DataFrame(resolved)


def find_classes(steps: Steps, soils: pl.DataFrame) -> tuple[dict[str, Shared], pl.DataFrame]:
    """Each system's classes for the measured samples; and their `*_is_borderline` columns, and codes of the chart."""
    groups = dict(zip(INPUTS, side_by_side(partial(codes_of, steps, soils), INPUTS), strict=True))
    has_flags = soils["is_organic"].is_not_null() & soils["is_peat"].is_not_null()
    decisions = side_by_side(lambda system: _decide(steps, system, list(groups.values()), has_flags), WITH_CONDITIONS)
    decided = {system.name: decision for system, decision in zip(WITH_CONDITIONS, decisions, strict=True)}
    classes = _search_incomplete(steps, soils, {name: own for name, (own, _) in decided.items()})
    flags = pl.DataFrame({f"{name}_is_borderline": flag for name, (_, flag) in decided.items()})
    return classes, _search_borderline(steps, soils, classes, flags).hstack(groups["plasticity"].own)
