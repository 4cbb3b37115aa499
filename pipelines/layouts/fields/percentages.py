"""Finds the columns that hold 0.35 for 35 %, as a spreadsheet's percent format does, or 350 g/kg."""

import math

import polars as pl

from ....schema.fields import FRACTIONS, GRADING_FIELDS, LIMITS, MASSES, OVERSIZE, USDA_FRACTIONS
from ..assignments import field_name
from ..headers.phrases import meanings_in
from ..headers.sieve_names import FINES_SIEVES, PAN, plain
from ..layout import Column
from .draft import Draft, most, nearly_all

# No soil has a limit under 5 %, and few have one over 500 %.
_HIGHEST_LIMIT_AS_FRACTION = 4.99
_UNBOUNDED = ("water_content_pct", "free_swell_pct")
_SILT_AND_CLAY = ("silt_pct", "clay_pct", "usda_silt_pct", "usda_clay_pct")
_CURVES = ("passing_pct", "cumulative_retained_pct")
# Shares that are fractions sum to more than this, even when rounded.
_LEAST_SUM_OF_FRACTIONS = 0.94
# A water content under this share of the liquid limit is not in the limit's unit.
_LEAST_WATER_OVER_LL = 0.02


def _unscaled(draft: Draft, *fields: str) -> list[Column]:
    """The columns of these fields whose scale is still open: no unit was mapped, and no cell has a percent sign."""
    columns = [c for c in draft.of(*fields) if c.unit in (None, "%") and not (c.name in draft.mapped and c.unit)]
    return [column for column in columns if "%" not in "".join(draft.texts(column).to_list())]


def _exceeds(values: pl.Series, ceiling: float) -> bool:
    greatest = values.max()
    return isinstance(greatest, float) and greatest > ceiling


def _are_under(draft: Draft, columns: list[Column], ceiling: float) -> bool:
    """Whether some value is above 0, and none is above the ceiling."""
    if any(_exceeds(draft.numbers(column), ceiling) for column in columns):
        return False
    whole = [draft.numbers(column, None) for column in columns]
    return any(_exceeds(values, 0) for values in whole) and not any(_exceeds(values, ceiling) for values in whole)


def _scale(draft: Draft, columns: list[Column], code: str = "reading_assumed") -> None:
    for column in columns:
        draft.change(column, unit="fraction")
    names = ", ".join(repr(column.name) for column in columns)
    draft.assume(f"The values under {names} are fractions, as 0.35 for 35 %, and are multiplied by 100.", code)


def _is_index_in_percent(draft: Draft) -> bool:
    """Whether PI is a hundred times LL less PL, which shows that only those two are fractions."""
    limits = [draft.numbers(column) for field in LIMITS for column in draft.of(field)]
    return len(limits) == len(LIMITS) and most((limits[2] / (limits[0] - limits[1])).is_between(90, 110))


def _scale_groups(draft: Draft) -> None:
    """Reads the limits, a curve or a set of shares as fractions, if all its values are too small to be percentages."""
    limits = _unscaled(draft, *LIMITS, "liquid_limit_oven_dried", "shrinkage_limit")
    limits = [column for column in limits if column.field != "plasticity_index" or not _is_index_in_percent(draft)]
    if draft.of("liquid_limit", "plastic_limit") and _are_under(draft, limits, _HIGHEST_LIMIT_AS_FRACTION):
        _scale(draft, limits, "limits_scaled")
    for field in (*_CURVES, "retained_pct"):
        curve = _unscaled(draft, field)
        has_points = len(curve) > 1 or any(c.size_mm is None and draft.numbers(c).count() > 1 for c in curve)
        if has_points and _are_under(draft, curve, 1) and (field == "passing_pct" or _has_pan_or_rows(draft, curve)):
            _scale(draft, curve)
    for fields in (FRACTIONS | OVERSIZE, USDA_FRACTIONS):
        shares = _unscaled(draft, *fields)
        if len(shares) > 1 and _are_under(draft, shares, 1):
            total = draft.row_sums(shares)
            if most(total.filter(total > 0) > _LEAST_SUM_OF_FRACTIONS):
                _scale(draft, shares)


def _sand_in_parts(draft: Draft) -> list[Column]:
    """Unread columns such as `Coarse sand` and `Fine sand`."""
    parts = [column for column in draft.unmatched() if "sand" in meanings_in(plain(column.name))]
    return [column for column in parts if draft.numbers(column).count()]


def _scale_grams_per_kg(draft: Draft) -> None:
    """Reads fractions as g/kg if they sum to 1000. Surveys often do not state that unit."""
    for fields in (FRACTIONS | OVERSIZE, USDA_FRACTIONS):
        shares = _unscaled(draft, *fields)
        if not any((draft.numbers(column) > 100).any() for column in shares):
            continue
        sand = draft.of("sand_pct", "usda_sand_pct") or _sand_in_parts(draft)
        fines = [c for c in shares if c.field == "fines_pct"] or [c for c in shares if c.field in _SILT_AND_CLAY]
        sets = ([*sand, *fines], [*draft.of("gravel_pct"), *sand, *fines])
        if fines and any(nearly_all(draft.total(columns).is_between(950, 1050)) for columns in sets):
            for column in shares:
                draft.change(column, unit="g/kg")
            names = ", ".join(repr(column.name) for column in shares)
            draft.assume(f"The fractions sum to 1000, so the values under {names} are read as g/kg.")


def _has_pan_or_rows(draft: Draft, columns: list[Column]) -> bool:
    """Whether the pan is known, or may be. Without it, values under 1 may be a clay's percentages retained."""
    return any(column.size_mm == PAN for column in columns) or bool(draft.of("sieve", "size_mm"))


def _are_likely_fractions(draft: Draft, column: Column) -> bool:
    """Whether values under 5 are more likely fractions, as of a wet clay, than percentages, as of a dry sand."""
    values = draft.numbers(column)
    is_far_under_ll = any(
        most(values / draft.numbers(limit) < _LEAST_WATER_OVER_LL) for limit in draft.of("liquid_limit")
    )
    return column.field == "free_swell_pct" or most(values <= 1) or is_far_under_ll


def _masses_show_fractions(draft: Draft, column: Column) -> bool:
    """Whether the tin's masses give the water content as a fraction, and not as a percentage."""
    masses = [draft.numbers(mass) for field in MASSES for mass in draft.of(field)]
    if column.field != "water_content_pct" or len(masses) != len(MASSES):
        return False
    tare, wet, dry = masses
    return most((draft.numbers(column) * (dry - tare) / (wet - dry)).is_between(0.9, 1.1))


def _is_fines_of_plastic_soil(draft: Draft, column: Column) -> bool:
    """Whether the column is the fines of plastic soils, which would hardly be under 1 %, and has no sand beside it."""
    is_fines = column.field == "fines_pct" or (column.field == "passing_pct" and column.size_mm in FINES_SIEVES)
    limits = draft.of("plastic_limit", "plasticity_index")
    return is_fines and not draft.of("sand_pct") and any((draft.numbers(limit) > 0).any() for limit in limits)


def scale_fractions(draft: Draft) -> None:
    """Finds the columns in g/kg or in fractions.

    A lone column of small values follows the others, or is asked about.
    """
    _scale_grams_per_kg(draft)
    _scale_groups(draft)
    has_fractions = any(column.unit == "fraction" for column in draft.columns.values())
    grading = draft.of(*FRACTIONS, *GRADING_FIELDS)
    is_all_small = _are_under(draft, grading, 1)
    for column in _unscaled(draft, *_UNBOUNDED, *FRACTIONS, *_CURVES, "retained_pct"):
        may_pass_1 = column.field in _UNBOUNDED
        has_high_ceiling = may_pass_1 and (has_fractions or _are_likely_fractions(draft, column))
        ceiling = _HIGHEST_LIMIT_AS_FRACTION if has_high_ceiling else 1
        if not _are_under(draft, [column], ceiling):
            continue
        if not (may_pass_1 or is_all_small or _is_fines_of_plastic_soil(draft, column)):
            continue
        if has_fractions or _masses_show_fractions(draft, column):
            _scale(draft, [column])
        elif column.name not in draft.exact and (draft.numbers(column) % 1 > 0).any():
            field = field_name(column)
            found = f"no value under {column.name!r} is above {math.ceil(ceiling)}, so 0.35 could be 35 % or 0.35 %."
            draft.ask(column.name, found, f"{field}:fraction", f"{field}:%")
