"""Writes the parts of a plan as the entries of a mapping file, and those as TOML. `plan_parsing.py` reads them back."""

import json
import re
import textwrap
from collections.abc import Iterable
from typing import Any

from .assignments import written_assignment
from .grid import Range, column_letters
from .plan import Entry, FormPlan, FormTable, Part, Plan
from .plan_parsing import PartKind

Written = dict[str, Any]
_JSON = json.JSONEncoder(ensure_ascii=False)
# Longer tables are written with a line for each key.
_LONGEST_INLINE = 100


def _entry(entry: Entry) -> Any:
    unit = entry.given and entry.given.unit
    if entry.ranges:
        addresses = [str(cells) if entry.is_for_all else _as_range(cells) for cells in entry.ranges]
        written: Written = {"cell": addresses[0] if len(addresses) == 1 else addresses}
    else:
        written = {"value": entry.values[0] if entry.is_for_all else list(entry.values)}
    written |= {name: value for name, value in {"text": entry.text, "unit": unit}.items() if value}
    return written["cell"] if written.keys() == {"cell"} else written


def _as_range(cells: Range) -> str:
    """A range as text, with a colon even if it is one cell. A lone cell would hold for all the readings."""
    return str(cells) if len(cells) > 1 else f"{cells}:{cells.last}"


def _entries(entries: Iterable[Entry]) -> Written:
    return {entry.field: _entry(entry) for entry in entries if entry.field}


def _line(number: int, is_across: bool) -> int | str:
    return column_letters(number) if is_across else number


def _form_table(table: FormTable) -> Written:
    is_across = any(cells.is_along_a_row for entry in table.entries for cells in entry.ranges)
    return _entries(table.entries) | ({"skip": [_line(n, is_across) for n in table.skip]} if table.skip else {})


def written_part(part: Part) -> tuple[PartKind, Written]:
    """A part as a mapping file has it, without the keys that hold their defaults."""
    unread = {str(one.cells): one.test for one in part.unread}
    if isinstance(part, FormPlan):
        written = {"unread": unread, "cells": _entries(part.cells), "tables": list(map(_form_table, part.tables))}
        return "form", {name: value for name, value in written.items() if value}
    table = {
        "header": str(part.header),
        "records": part.is_across and part.records,
        "last": part.last and _line(part.last, part.is_across),
        "skip": [_line(number, part.is_across) for number in part.skip],
        "results": part.results and {name: value for name, value in part.results._asdict().items() if value},
        "pairs": list(map(list, part.pairs)),
        "location_rows": part.location_rows,
        "unread": unread,
        "cells": _entries(part.cells),
        "columns": {name: written_assignment(given) for name, given in part.columns.items()},
    }
    return "table", {name: value for name, value in table.items() if value}


def written_plan(plan: Plan) -> list[tuple[PartKind, Written]]:
    return list(map(written_part, plan.parts)) or [("form", {"ignore": True})]


def toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(toml_pairs(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    return _JSON.encode(value).replace("\x7f", "\\u007f")


def toml_pairs(entries: Written) -> list[str]:
    """A `key = value` for each entry."""
    keys = (key if re.fullmatch(r"[a-z0-9_]+|[A-Z]+\d+", key) else toml_value(key) for key in entries)
    return [f"{key} = {toml_value(value)}" for key, value in zip(keys, entries.values(), strict=True)]


def toml_comment(text: str) -> list[str]:
    """The lines of a comment, with line ends and control characters turned into spaces."""
    return [f"# {line}" for line in textwrap.wrap(re.sub(r"[\x00-\x1f\x7f]", " ", text), 116)]


def part_lines(kind: PartKind, written: Written) -> list[str]:
    """The TOML of one `[[table]]` or `[[form]]`."""
    long = {k: v for k, v in written.items() if isinstance(v, dict) and len(toml_value(v)) > _LONGEST_INLINE}
    tables = written.get("tables", []) if kind == "form" else []
    is_listed = isinstance(tables, list) and all(isinstance(table, dict) for table in tables)
    short = {k: v for k, v in written.items() if k not in long and not (k == "tables" and is_listed)}
    lines = [f"[[{kind}]]", *toml_pairs(short)]
    for name, entries in long.items():
        lines += [f"[{kind}.{name}]", *toml_pairs(entries)]
    for table in tables if is_listed else ():
        lines += ["[[form.tables]]", *toml_pairs(table)]
    return lines


def plan_text(plan: Plan, sheet: str | None) -> str:
    """The TOML of one sheet's plan."""
    scope = {"sheets": sheet} if sheet else {}
    return "\n\n".join("\n".join(part_lines(kind, scope | written)) for kind, written in written_plan(plan))
