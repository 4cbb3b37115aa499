"""Field names as a user writes them, in `--map` and in a mapping file."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from ...schema.errors import UsageError
from ...schema.fields import DATE_ORDERS, FIELDS
from ...schema.options import Assignment, ReadOptions
from ...schema.units import FACTORS
from .headers.meanings import match_text, sized_name, unit_of
from .headers.sieve_names import NUMBERINGS
from .layout import Column

IGNORE = "ignore"
ALL_SIEVES = "sieves"


def assignment(column: str, field: str, unit: str | None = None, missing: Iterable[str] = ()) -> Assignment:
    """`field` may carry its unit, as `depth_m:ft`."""
    field, _, suffix = field.strip().partition(":")
    unit = unit or suffix or None
    if field == IGNORE:
        return Assignment(field)
    match = next(iter(match_text(field)), None)
    if match is None or not match.is_exact:
        near = [match.field] if match and match.field in FIELDS else get_close_matches(field.lower(), FIELDS, 3)
        hint = f"Did you mean {' or '.join(near)}? " if near else ""
        raise UsageError(
            f"{column!r} is mapped to {field!r}, which is no field. {hint}`soilbatch inspect --fields` lists them."
        )
    known = {"sieve": NUMBERINGS, "sampled_on": DATE_ORDERS}.get(match.field) or FACTORS[FIELDS[match.field].unit]
    if unit and unit not in known and (unit := unit_of(unit) or unit) not in known:
        raise UsageError(f"{column!r} is given the unit {unit!r}, but {field} takes {', '.join(known)}.")
    return Assignment(field, unit, tuple(missing))


def field_name(column: Column) -> str:
    """The field as `--map` takes it."""
    if column.size_mm is None or column.field is None:
        return column.field or IGNORE
    size = f"{column.size_mm:.10f}".rstrip("0").rstrip(".")
    return sized_name(column.field, f"{size}mm" if column.size_mm else "pan")


def markers(written: Any) -> tuple[str, ...]:
    """The texts that a mapping file lists as `missing`."""
    if not isinstance(written, list):
        raise UsageError('`missing` must be a list, as in missing = ["n.m.", "-1"].')
    return tuple(map(str, written))


def parse_columns(written: Any) -> dict[str, Assignment]:
    """The assignments of `[columns]`, or of the `columns` of a `[[table]]`."""
    if not isinstance(written, dict):
        raise UsageError('`columns` must give each column a field, as in columns = { A = "sample_id" }.')
    columns = {}
    for name, given in written.items():
        entry = {"field": given} if isinstance(given, str) else given
        if not isinstance(entry, dict) or "field" not in entry or entry.keys() - {"field", "unit", "missing"}:
            raise UsageError(f'write the column {name!r} as {{ field = "...", unit = "...", missing = [] }}.')
        unit = str(entry["unit"]) if entry.get("unit") else None
        columns[name] = assignment(name, str(entry["field"]), unit, markers(entry.get("missing", [])))
    return columns


def written_assignment(given: Assignment) -> str | dict[str, Any]:
    """The inverse of one line of `parse_columns`."""
    parts = {"field": given.field, "unit": given.unit, "missing": list(given.missing)}
    return {name: value for name, value in parts.items() if value} if given.unit or given.missing else given.field


def assignment_of(column: Column, options: ReadOptions) -> Assignment:
    """What a user would write to have a column read as it is."""
    own_markers = tuple(marker for marker in column.missing if marker not in options.missing)
    return Assignment(field_name(column), column.unit, own_markers)
