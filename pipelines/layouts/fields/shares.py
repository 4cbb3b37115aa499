"""Finds gradings that are given as the share of each class of size. The shares are known by their sum."""

import math
from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from ....schema.errors import Choice
from ....schema.fields import FRACTIONS, GRADING_FIELDS
from ..assignments import IGNORE, field_name
from ..headers.band import header_range
from ..headers.meanings import ANY_GRADING, Match
from ..headers.sieve_names import PAN, SizeRange, adjoining
from ..layout import Column
from .draft import Draft, most, nearly_all

# Shares that were rounded may miss their whole by this part of it.
_SLACK = 0.02
_FEWEST_CLASSES = 3


def _is_whole(total: pl.Series, whole: pl.Series | float) -> bool:
    return nearly_all((total / whole).filter(total > 0).is_between(1 - _SLACK, 1 + _SLACK))


def _quantity(draft: Draft, total: pl.Series) -> str | None:
    """`retained_pct` for values that sum to 100 or to 1, and `retained_g` for those that sum to the total mass."""
    if _is_whole(total, 100) or _is_whole(total, 1):
        return "retained_pct"
    return "retained_g" if any(_is_whole(total, draft.numbers(c)) for c in draft.of("total_mass_g")) else None


def _sum_of(draft: Draft, names: Iterable[str]) -> pl.Series:
    """The sum of the named columns in each of the first rows."""
    return draft.row_sums(draft.columns[name] for name in names)


def _claim(draft: Draft, matches: dict[str, Match], field: str) -> None:
    for name, match in matches.items():
        is_absorbed = name in draft.matches and draft.matches[name].is_absorbed
        draft.claim(name, replace(match, field=field, unit=None, is_absorbed=is_absorbed))
    draft.exact.update(matches)
    first, *_, last = matches
    draft.assume(f"The values from {first!r} to {last!r} sum to the whole sample, so they are read as shares retained.")


def _claim_ranges(draft: Draft, ranges: dict[str, SizeRange]) -> None:
    """Reads each range of sizes as what its finer sieve retains, if the values make a whole. Otherwise it may ask.

    Depths come in ranges too, so it asks only if some range is under 1 and another has an open end.
    """
    total = _sum_of(draft, ranges)
    if field := _quantity(draft, total):
        _claim(draft, {name: Match(field, size_mm=sizes.low) for name, sizes in ranges.items()}, field)
        return
    has_open_end = any(sizes.low == 0 or sizes.high == math.inf for sizes in ranges.values())
    is_graded = draft.of(*FRACTIONS) or any(c.name not in ranges for c in draft.of(*GRADING_FIELDS))
    has_fine_sizes = any(sizes.high < 1 for sizes in ranges.values())
    if has_open_end and has_fine_sizes and not is_graded and (total > 0).any():
        first, *_, last = ranges
        choices = (
            Choice({name: field_name(Column(name, field, sizes.low)) for name, sizes in ranges.items()}, when)
            for field, when in (("retained_g", "if they are masses"), ("retained_pct", "if they are percentages"))
        )
        found = f"the columns from {first!r} to {last!r} are classes of size, and their values do not sum to 100."
        draft.ask(first, found, *choices, Choice(dict.fromkeys(ranges, IGNORE), "to leave them out"))
        for name, sizes in ranges.items():
            draft.claim(name, Match("retained_g", size_mm=sizes.low))


def _claim_sieves(draft: Draft, ranges: dict[str, SizeRange | None]) -> None:
    """Reads sieves with no stated quantity as retained, if they make a whole. A lone finest `<x` is the pan."""
    pans = {name: sizes for name, sizes in ranges.items() if sizes and sizes.low == 0}
    unspecified = {c.name: draft.matches[c.name] for c in draft.of(ANY_GRADING) if c.name not in pans}
    sizes = {match.size_mm or match.bare for match in unspecified.values() if match.size_mm != PAN}
    if len(pans) == 1 and min(filter(None, sizes), default=None) in [pan.high for pan in pans.values()]:
        unspecified |= dict.fromkeys(pans, Match(ANY_GRADING, size_mm=PAN))
    elif pans:
        return
    if len(unspecified) < _FEWEST_CLASSES or not (field := _quantity(draft, _sum_of(draft, unspecified))):
        return
    steps = pl.select(pl.concat_list(pl.lit(draft.numbers(draft.columns[name])) for name in unspecified)).to_series()
    steps = steps.list.drop_nulls().list.diff(null_behavior="drop")
    has_pan = any(match.size_mm == PAN for match in unspecified.values())
    if has_pan or most((steps.list.max() > 0) & (steps.list.min() < 0)):
        _claim(draft, unspecified, field)


def claim_share_columns(draft: Draft) -> None:
    """Finds a grading with a column for each class: ranges such as `2-0.5 mm`, or sieves that sum to the whole."""
    is_free = {c.name for c in (*draft.unmatched(), *draft.of(ANY_GRADING, "passing_pct"))} - draft.mapped
    ranges = {header.name: header_range(header) if header.name in is_free else None for header in draft.headers}
    named = list(ranges.items())
    run = [named[place] for place in adjoining(list(ranges.values()))]
    if len(run) >= _FEWEST_CLASSES:
        _claim_ranges(draft, {name: sizes for name, sizes in run if sizes})
    else:
        _claim_sieves(draft, ranges)


def claim_share_rows(draft: Draft) -> None:
    """In a table with a row for each size and no grading, claims the one column that sums to 100 or to 1."""
    if not draft.of("size_mm", "sieve") or draft.of(*GRADING_FIELDS, "sieve_and_soil_g", "reading"):
        return
    wholes = []
    for column in draft.unmatched():
        rows = pl.DataFrame({"sample": draft.sample_numbers(), "value": draft.numbers(column)})
        samples = rows.group_by("sample").agg(total=pl.col("value").sum(), classes=pl.col("value").count())
        if most(samples["classes"] >= _FEWEST_CLASSES) and _quantity(draft, samples["total"]) == "retained_pct":
            wholes.append(column.name)
    if len(wholes) == 1:
        draft.claim(wholes[0], Match("retained_pct"))
        draft.exact.add(wholes[0])
        draft.assume(f"The values under {wholes[0]!r} sum to the whole sample, so they are read as shares retained.")
