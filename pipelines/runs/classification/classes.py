"""The classes of USCS, IS 1498 and AASHTO, and whether each is borderline.

Samples that meet the same conditions have the same classes. A survey has few such sets, so the rules run once for each.
"""

import polars as pl

from .search import search
from .steps import Shared, Steps, distinct, true_at

# For each system: the column of its class, and that of the classes which are possible.
CLASS = {"uscs": "uscs_symbol", "is1498": "is1498_symbol", "aashto": "aashto_group"}
POSSIBLE = {system: f"{column}s" for system, column in CLASS.items()}

_KEYS = ["grading_key", "shape_key", "plasticity_key"]
_VALUES = [
    "gravel_pct",
    "sand_pct",
    "fines_pct",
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
    "is_organic",
    "is_peat",
    "has_gap",
]
_IS_INCOMPLETE = pl.any_horizontal(pl.col("uscs_name", "is1498_symbol", "is1498_group", "aashto_group").is_null())


def _nudged(steps: Steps, soils: pl.DataFrame) -> pl.DataFrame:
    """`soils` after each move of 1 that changes a condition. `row` says which soil was moved."""
    moves = steps.run("nudge", soils=soils.with_row_index("row"))
    unmoved = soils[moves["row"]]
    return unmoved.with_columns(moves["row"], *(moves[name].fill_null(unmoved[name]) for name in moves.columns[1:]))


def _decide(steps: Steps, soils: pl.DataFrame) -> tuple[Shared, pl.DataFrame]:
    """The classes that the known values decide, and for each of those whether a move of 1 would change it."""
    nudged = _nudged(steps, soils)
    tried = distinct(pl.concat([soils, nudged.drop("row")]), [*_KEYS, "has_gap"])
    classes = steps.for_each("decide", tried.table.drop(_KEYS))
    own = Shared(classes, tried.places[: soils.height])
    before = own.spread(*CLASS.values())
    after = Shared(classes, tried.places[soils.height :]).spread(*CLASS.values())
    borderline = {}
    for system, name in CLASS.items():
        changed = nudged["row"].filter(after[name].ne_missing(before[name].gather(nudged["row"])))
        is_changed = true_at(changed, soils.height)
        borderline[f"{system}_is_borderline"] = pl.when(pl.col(name).is_not_null()).then(is_changed)
    return own, before.select(**borderline)


def _settle(steps: Steps, soils: pl.DataFrame, decided: Shared) -> Shared:
    """`decided`, with new rows for the incomplete records."""
    rows = decided.spread(_IS_INCOMPLETE).to_series().arg_true()
    if rows.is_empty():
        return decided
    possible = search(steps, soils.with_columns(reach=0)[rows])
    cases = distinct(
        pl.DataFrame(
            {"decided": decided.places[rows], "possible": possible.places, "has_grading": soils["has_grading"][rows]}
        )
    )
    known = decided.table[cases.table["decided"]].hstack(possible.table[cases.table["possible"]])
    settled = steps.for_each("settle", known.with_columns(cases.table["has_grading"]))
    places = decided.places.clone().scatter(rows, cases.places + decided.table.height)
    return Shared(pl.concat([decided.table, settled], how="diagonal"), places)


def _settle_borderline(steps: Steps, soils: pl.DataFrame, classes: Shared, borderline: pl.DataFrame) -> pl.DataFrame:
    """A class that only the search decides is borderline if a search that reaches 1 further finds another."""
    is_given = classes.spread(*(pl.col(name).is_not_null() for name in CLASS.values()))
    is_open = pl.DataFrame(given & flag.is_null() for given, flag in zip(is_given, borderline, strict=True))
    rows = is_open.select(pl.any_horizontal(pl.all())).to_series().arg_true()
    if rows.is_empty():
        return borderline
    has_others = search(steps, soils.with_columns(reach=1)[rows]).spread(pl.col(POSSIBLE.values()).list.len() > 1)
    return pl.DataFrame(
        flag.clone().scatter(rows.filter(opened[rows]), others.filter(opened[rows]))
        for flag, opened, others in zip(borderline, is_open, has_others, strict=True)
    )


def find_classes(steps: Steps, soils: pl.DataFrame) -> tuple[Shared, pl.DataFrame]:
    """The classes of each measured sample, and its three `*_is_borderline` columns."""
    decided, borderline = _decide(steps, soils.select(*_VALUES, *_KEYS))
    classes = _settle(steps, soils, decided)
    named = classes.table.hstack(steps.for_each("name", classes.table.select(CLASS.values())))
    return Shared(named, classes.places), _settle_borderline(steps, soils, classes, borderline)
