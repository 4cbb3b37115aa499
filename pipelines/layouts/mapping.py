"""What the user says that columns hold: `--map COLUMN=FIELD`, and the mapping file."""

import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ...schema.errors import UsageError
from ...schema.fields import FIELDS
from ...schema.options import Assignment, Reading
from ...schema.units import FACTORS
from .form_mapping import parse_form
from .headers.meanings import match_text, sized_name, unit_of
from .headers.sieve_names import NUMBERINGS
from .layout import Column

IGNORE = "ignore"
ALL_SIEVES = "sieves"
# The reading options that a mapping file may set.
OPTIONS = ("fractions", "depth_unit", "crs")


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
    known = NUMBERINGS if match.field == "sieve" else FACTORS[FIELDS[match.field].unit]
    if unit and unit not in known and (unit := unit_of(unit) or unit) not in known:
        raise UsageError(f"{column!r} is given the unit {unit!r}, but {field} takes {', '.join(known)}.")
    return Assignment(field, unit, tuple(missing))


def _markers(value: Any, where: str) -> tuple[str, ...]:
    if not isinstance(value, list):
        raise UsageError(f'{where}: `missing` must be a list, as in missing = ["n.m.", "-1"].')
    return tuple(map(str, value))


def _classes(entries: Any, path: Path) -> dict[str, str]:
    """An archive's own codes, each with the class that it means. Letter case does not tell two codes apart."""
    if not isinstance(entries, dict):
        raise UsageError(f'{path}: `classes` must be a table: [classes], and under it lines such as "SF" = "SC".')
    meanings: dict[str, str] = {}
    for code, meaning in entries.items():
        if not isinstance(meaning, str) or not meaning.strip() or not code.strip():
            raise UsageError(f'{path}: in [classes], give the code {code!r} a class in quotes, as in "SF" = "SC".')
        if meanings.setdefault(code.strip().lower(), meaning.strip()) != meaning.strip():
            raise UsageError(f"{path}: [classes] gives the code {code!r} two meanings. Keep one.")
    return {code.strip(): meaning.strip() for code, meaning in entries.items()}


def _forms(forms: Any, path: Path) -> tuple[dict[str, Any], ...]:
    """As they are written. Where no sheet could be read, or it is not known which, all the faults are named at once."""
    if not isinstance(forms, list):
        raise UsageError(f"{path}: start each form with [[form]], in double brackets, above its [[form.tables]].")
    faults, is_fatal = [], False
    for number, form in enumerate(forms, 1):
        try:
            fault = parse_form(form, assignment).fault
        except UsageError as error:
            fault, is_fatal = str(error), True
        faults += [f"{path}, form {number}: {fault}"] if fault else []
    if is_fatal or 0 < len(faults) == len(forms):
        raise UsageError("\n".join(faults))
    return tuple(forms)


def from_file(path: Path) -> Reading:
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError, RecursionError) as error:
        raise UsageError(
            f"The mapping file {path} cannot be read: {error}. `soilbatch inspect` writes a sound one."
        ) from None
    entries = document.get("columns", {})
    if document.keys() - {"columns", "missing", "classes", "form", *OPTIONS} or not isinstance(entries, dict):
        raise UsageError(
            f"{path} may hold only missing, {', '.join(OPTIONS)}, [columns], [classes] and [[form]]. "
            "`soilbatch inspect` writes a sound one."
        )
    columns = {}
    for name, given in entries.items():
        entry = {"field": given} if isinstance(given, str) else given
        if not isinstance(entry, dict) or "field" not in entry or entry.keys() - {"field", "unit", "missing"}:
            raise UsageError(f'{path}: write the column {name!r} as {{ field = "...", unit = "...", missing = [] }}.')
        unit = str(entry["unit"]) if entry.get("unit") else None
        columns[name] = assignment(name, str(entry["field"]), unit, _markers(entry.get("missing", []), str(path)))
    missing = _markers(document.get("missing", []), str(path))
    forms, classes = _forms(document.get("form", []), path), _classes(document.get("classes", {}), path)
    options: dict[str, Any] = {name: str(document[name]) for name in OPTIONS if name in document}
    return Reading(columns, missing, forms=forms, classes=classes, **options)


def field_name(column: Column) -> str:
    """The field as `--map` takes it."""
    if column.size_mm is None or column.field is None:
        return column.field or IGNORE
    size = f"{column.size_mm:.10f}".rstrip("0").rstrip(".")
    return sized_name(column.field, f"{size}mm" if column.size_mm else "pan")
