"""Reads and checks a mapping file."""

import json
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...schema.errors import UsageError
from ...schema.options import Assignment, ReadOptions
from .assignments import assignment, markers, parse_columns
from .plan import Scope
from .plan_parsing import PartKind, mapped_parts

# The reading options that a mapping file may set.
OPTIONS = ("fractions", "depth_unit", "date_order", "crs")


def _classes(entries: Any) -> dict[str, str]:
    """Parses `[classes]`: an archive's own codes, each with its class. Codes are compared without letter case."""
    if not isinstance(entries, dict):
        raise UsageError('`classes` must be a table: [classes], and under it lines such as "SF" = "SC".')
    meanings: dict[str, str] = {}
    for code, meaning in entries.items():
        if not isinstance(meaning, str) or not meaning.strip() or not code.strip():
            raise UsageError(f'in [classes], give the code {code!r} a class in quotes, as in "SF" = "SC".')
        if meanings.setdefault(code.strip().lower(), meaning.strip()) != meaning.strip():
            raise UsageError(f"[classes] gives the code {code!r} two meanings. Keep one.")
    return {code.strip(): meaning.strip() for code, meaning in entries.items()}


def option(column: str, field: str) -> Assignment:
    """The assignment of `--map COLUMN=FIELD`."""
    return replace(assignment(column, field), is_option=True)


def written_plans(document: dict[str, Any], kind: PartKind) -> tuple[dict[str, Any], ...]:
    written = document.get(kind, [])
    if not isinstance(written, list):
        raise UsageError(f"start each {kind} with [[{kind}]], in double brackets.")
    # The store keeps them as JSON, which has no dates.
    return tuple(json.loads(json.dumps(written, default=lambda _: None)))


def _check_plans(options: ReadOptions, path: Path) -> None:
    """Raises all the faults of the plans at once, if they leave no sheet readable or their scope is unknown."""
    parts = mapped_parts(options)
    faults = [f"{path}, {part.title}: {part.fault}" for part in parts if part.fault]
    stops_all = len(faults) == len(parts) and all(part.kind == "form" or part.scope == Scope() for part in parts)
    if faults and (stops_all or any(part.scope is None for part in parts)):
        raise UsageError("\n".join(faults))


def options_of(document: dict[str, Any]) -> ReadOptions:
    """What a mapping file says besides its tables and forms."""
    options: dict[str, Any] = {name: str(document[name]) for name in OPTIONS if name in document}
    columns, missing = parse_columns(document.get("columns", {})), markers(document.get("missing", []))
    return ReadOptions(columns, missing, classes=_classes(document.get("classes", {})), **options)


def from_document(document: dict[str, Any], path: Path) -> ReadOptions:
    if unknown := document.keys() - {"columns", "missing", "classes", "form", "table", *OPTIONS}:
        raise UsageError(
            f"{path} has the key {min(unknown)!r}, and may hold only missing, {', '.join(OPTIONS)}, [columns], "
            "[classes], [[table]] and [[form]]. `soilbatch inspect` writes a sound one."
        )
    try:
        forms, tables = written_plans(document, "form"), written_plans(document, "table")
        options = replace(options_of(document), forms=forms, table_plans=tables)
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None
    _check_plans(options, path)
    return options


def from_file(path: Path) -> ReadOptions:
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError, RecursionError) as error:
        raise UsageError(
            f"The mapping file {path} cannot be read: {error}. `soilbatch inspect` writes a sound one."
        ) from None
    return from_document(document, path)
