"""Leaves one column for each field, where several claim it."""

import polars as pl

from ....schema.errors import Choice, map_option
from ....schema.fields import DESCRIPTIONS, FIELDS, FRACTIONS, LIMITS, ROW_FIELDS, USDA_FRACTIONS
from ....schema.units import FACTORS
from ..assignments import IGNORE, field_name
from ..layout import Column
from .draft import Draft, most
from .fraction_parts import are_parts

_DECIDE_A_CLASS = {"sample_id", "passing_pct", *FRACTIONS, *USDA_FRACTIONS, *LIMITS}
_MOST_DECIMALS = 9


def _rank(draft: Draft, column: Column) -> tuple[bool, ...]:
    """A sort key for the columns that claim one field. The greatest has the best claim."""
    match = draft.matches.get(column.name)
    is_sure, is_absorbed = (not match.is_weak, match.is_absorbed) if match else (False, False)
    holds_masses = column.field == "passing_pct" and most(draft.numbers(column).drop_nulls() > 100)
    return column.name in draft.mapped, not draft.texts(column).is_empty(), not holds_masses, is_sure, is_absorbed


def _decimals(values: pl.Series) -> int:
    return next((n for n in range(_MOST_DECIMALS) if (values.round(n) == values).all()), _MOST_DECIMALS)


def _holds_all_of(draft: Draft, column: Column, twin: Column) -> bool:
    """Whether the column has every value of its twin, either the same or before it was rounded."""
    cells, twin_cells = (draft.head[c.name].cast(pl.String) for c in (column, twin))
    agrees = twin_cells.is_null() | (cells.eq_missing(twin_cells) & (column.unit == twin.unit))
    field = FIELDS[column.field or ""]
    if field.kind == "number":
        factor, twin_factor = (FACTORS[field.unit].get(c.unit or "", 1) for c in (column, twin))
        values, rounded = draft.numbers(column, None) * factor / twin_factor, draft.numbers(twin, None)
        is_near = (values - rounded).abs() <= 0.5 * 10 ** -_decimals(rounded) + 1e-9
        agrees |= is_near.fill_null(False) | (values.is_null() & cells.eq_missing(twin_cells))
    return agrees.all()


def _ask_which(draft: Draft, columns: list[Column]) -> None:
    first = columns[0]
    names = ", ".join(repr(column.name) for column in columns[:-1]) + f" and {columns[-1].name!r}"
    claimed = f"{first.field} at {first.size_mm:g} mm" if first.size_mm else first.field
    choices = (Choice({c.name: IGNORE for c in columns if c is not used}, f"to use {used.name!r}") for used in columns)
    draft.ask(
        columns[1].name, f"the columns {names} {'both' if len(columns) == 2 else 'all'} claim {claimed}.", *choices
    )


def _chosen(draft: Draft, field: str, columns: list[Column]) -> list[Column]:
    """The columns to use among those of equal rank. If they differ and the field matters, it asks the user."""
    if len(columns) == 1 or are_parts(columns) or (field == "sample_id" and columns[0].name in draft.mapped):
        return columns
    fullest = [c for c in columns if all(_holds_all_of(draft, c, twin) for twin in columns if twin is not c)]
    if fullest or field in DESCRIPTIONS:
        return (fullest or columns)[:1]
    is_mapped, *_, is_absorbed = _rank(draft, columns[0])
    if not (is_mapped or is_absorbed or field in _DECIDE_A_CLASS or field in ROW_FIELDS[draft.kind]):
        return []
    _ask_which(draft, columns)
    return columns[:1]


def resolve_duplicates(draft: Draft) -> None:
    """Leaves one column for each field. A mapped column wins, then one whose values fit, then a sure header."""
    rivals: dict[tuple[str, float | None], list[Column]] = {}
    for column in draft.of(*FIELDS):
        rivals.setdefault((column.field or "", column.size_mm), []).append(column)
    for (field, _), columns in rivals.items():
        if len(columns) == 1:
            continue
        best = max(_rank(draft, column) for column in columns)
        chosen = _chosen(draft, field, [column for column in columns if _rank(draft, column) == best])
        for column in (column for column in columns if column not in chosen):
            option = map_option(column.name, field_name(column))
            advice = f"Another column claims {field} too. To use this one, give {option}"
            draft.release(column, f"{chosen[0].name!r} is used for {field}" if chosen else advice)
