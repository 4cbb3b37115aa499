"""What the user says that columns hold: `--map COLUMN=FIELD`, and the mapping file."""

import json
import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ...schema.errors import UsageError
from ...schema.fields import FIELDS
from ...schema.options import Assignment, Reading
from ...schema.units import FACTORS
from .column_names import match_text, sized_name, unit_of
from .form_mapping import parse_form
from .layout import Column
from .sieve_names import NUMBERINGS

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
    """As they are written, once they are known to be sound. The faults of all the forms are named together."""
    if not isinstance(forms, list):
        raise UsageError(f"{path}: start each form with [[form]], in double brackets, above its [[form.tables]].")
    faults = []
    for number, form in enumerate(forms, 1):
        try:
            parse_form(form, assignment)
        except UsageError as error:
            faults.append(f"{path}, form {number}: {error}")
    if faults:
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
    if document.keys() - {"columns", "missing", "classes", "form"} or not isinstance(entries, dict):
        raise UsageError(
            f"{path} may hold only `missing`, [columns], [classes] and [[form]]. `soilbatch inspect` writes one."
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
    return Reading(columns, missing, forms=forms, classes=classes)


def field_name(column: Column) -> str:
    """The field as `--map` takes it."""
    if column.size_mm is None or column.field is None:
        return column.field or IGNORE
    size = f"{column.size_mm:.10f}".rstrip("0").rstrip(".")
    return sized_name(column.field, f"{size}mm" if column.size_mm else "pan")


def to_text(columns: Iterable[Column], reading: Reading) -> str:
    """A name that is read in two ways, in two sheets or files, is left to be understood in each."""
    entries: dict[str, list[Assignment]] = {}
    for column in columns:
        own_markers = tuple(marker for marker in column.missing if marker not in reading.missing)
        entries.setdefault(column.name, []).append(Assignment(field_name(column), column.unit, own_markers))
    entries |= {name: [given] for name, given in reading.columns.items() if name not in entries}

    def quoted(value: object) -> str:
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

    lines = [
        "# Edit this file, then give it as --mapping FILE. `soilbatch inspect --fields` lists the fields and units.",
        f'# A column with the field "{IGNORE}" is kept under its own name, and takes no part in the results.',
        "",
        "# Text that means no value in any column, besides the usual markers.",
        f"missing = {quoted(reading.missing)}",
        "",
        "[columns]",
    ]
    for name, ways in entries.items():
        for given in dict.fromkeys(ways):
            pairs = ", ".join(f"{part} = {quoted(value)}" for part, value in vars(given).items() if value)
            lines.append(f"{'# ' if len(set(ways)) > 1 else ''}{quoted(name)} = {{ {pairs} }}")
    return "\n".join(lines) + "\n"
