"""Turns the `[[table]]` and `[[form]]` entries of a mapping file into parts of plans, or names their faults."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, get_args

from ...schema.errors import UsageError
from ...schema.options import FOLDER_FILE, ReadOptions
from .assignments import IGNORE, assignment, parse_columns
from .grid import Range, column_number
from .layout import FROM_TITLE
from .plan import Direction, Entry, FormPlan, FormTable, Part, ResultColumns, Scope, TablePlan, Unread, UnreadTest

PartKind = Literal["table", "form"]

_LAST_SHEET_ROW = 1_048_576
# More wildcards would make a pattern slow to match.
_MOST_WILDCARDS = 4
_ENTRY_KEYS = {"value", "cell", "unit", "text"}
_SCOPE_KEYS = ("files", "sheets", "expect")
_KEYS = {
    "table": ("header", "records", "last", "skip", "cells", "columns", "results", "pairs", "location_rows", "unread"),
    "form": ("cells", "tables", "unread", "ignore"),
}
_WAYS = 'Write a cell as "C3", a range as "B9:B20", a value as { value = "PL" }, or { cell = "C4", unit = "ft" }.'


@dataclass(frozen=True)
class MappedPart:
    """One entry of a mapping file. With a `fault` it reads nothing, and stops the sheets that it is for.

    `scope` is None where the fault leaves it unknown. `part` is None where the sheets are to be ignored.
    An entry of a `soilbatch.toml` has its `line`, and a `distance` that is 1 for the nearest such file.
    """

    kind: PartKind
    number: int
    scope: Scope | None
    part: Part | None = None
    fault: str | None = None
    distance: int = 0
    line: int | None = None

    @property
    def title(self) -> str:
        return f"{FOLDER_FILE}, line {self.line}" if self.line else f"{self.kind} {self.number}"


def _range(text: Any, name: str) -> Range:
    cells = Range.parse(text) if isinstance(text, str) else None
    if cells is None or cells.last.row > _LAST_SHEET_ROW:
        raise UsageError(f"{name} is given {text!r}, which is no address. {_WAYS}")
    return cells


def _line(text: Any, name: str) -> Range:
    cells = _range(text, name)
    if cells.is_along_a_row and cells.first.row != cells.last.row:
        raise UsageError(f"{name} is given {text}. A range must run down one column or along one row.")
    return cells


def _as_list(written: Any) -> list[Any]:
    return written if isinstance(written, list) and written else [written]


def _is_pattern(text: Any) -> bool:
    return isinstance(text, str) and text.count("*") <= _MOST_WILDCARDS


def _entry(name: str, written: Any) -> Entry:
    entry = written if isinstance(written, dict) else {"cell": written}
    if entry.keys() - _ENTRY_KEYS or ("value" in entry) == ("cell" in entry):
        raise UsageError(f"{name} is given {written!r}. {_WAYS}")
    values, text = _as_list(entry.get("value", "")), entry.get("text")
    if not all(isinstance(value, str | int | float) for value in values) or not isinstance(entry.get("unit", ""), str):
        raise UsageError(f"the value or unit of {name} must stand in quotes.")
    if "text" in entry and not (_is_pattern(text) and entry["text"].count("{}") == 1):
        raise UsageError(f'the text of {name} must mark the value with one {{}}, as in text = "LL = {{}} %".')
    given = assignment(str(entry.get("cell", entry.get("value"))), name, entry.get("unit"))
    if "value" in entry:
        return Entry(given.field, given.field, (), tuple(map(str, values)), len(values) == 1, given=given)
    addresses = _as_list(entry["cell"])
    ranges = tuple(_line(address, name) for address in addresses)
    is_for_all = len(addresses) == 1 and ":" not in addresses[0].rpartition("!")[2]
    return Entry(given.field, given.field, ranges, is_for_all=is_for_all, text=text, given=given)


def _entries(written: Any) -> Iterator[Entry]:
    if not isinstance(written, dict):
        raise UsageError(f'{written!r} must be fields with their cells, as in {{ sample_id = "C3" }}.')
    for name, entry in written.items():
        # TOML reads the bare key `passing_0.075mm` as a table inside a table.
        if name[-1:].isdigit() and isinstance(entry, dict) and entry and not entry.keys() & _ENTRY_KEYS:
            yield from (_entry(f"{name}.{rest}", inner) for rest, inner in entry.items())
        else:
            yield _entry(name, entry)


def _cells(written: Any) -> tuple[Entry, ...]:
    entries = list(_entries(written))
    for entry in entries:
        if entry.length > 1 and (entry.field != "sample_id" or entry.length > len(entry.ranges)):
            raise UsageError(f"in `cells`, {entry} is more than one cell. Ranges belong in [[form.tables]].")
    return tuple(replace(entry, is_for_all=True) for entry in entries if entry.field != IGNORE)


def _line_number(written: Any, name: str, is_across: bool) -> int:
    """The number of a row, or of a column that is given by its letter."""
    if is_across and isinstance(written, str) and re.fullmatch("[A-Za-z]{1,3}", written):
        return column_number(written)
    if is_across or isinstance(written, bool) or not isinstance(written, int) or written < 1:
        way = 'a column\'s letter, such as "F"' if is_across else "a row's number, such as 41"
        raise UsageError(f"`{name}` is given {written!r}, and takes {way}.")
    return written


def _skip(written: dict[str, Any], is_across: bool) -> tuple[int, ...]:
    lines = _as_list(written["skip"]) if written.get("skip", []) != [] else []
    return tuple(_line_number(line, "skip", is_across) for line in lines)


def _unread(written: Any) -> tuple[Unread, ...]:
    if not isinstance(written, dict) or not all(test in get_args(UnreadTest) for test in written.values()):
        raise UsageError('`unread` gives cells their test, limits, grading or other, as in { "A7" = "limits" }.')
    reason = "{} holds a test that the mapping file lists as `unread`"
    return tuple(Unread(_range(cells, "`unread`"), test, reason.format(cells)) for cells, test in written.items())


def _form_table(written: Any) -> FormTable:
    fields = (
        {name: cells for name, cells in written.items() if name != "skip"} if isinstance(written, dict) else written
    )
    entries = sorted(_entries(fields), key=lambda entry: (not entry.ranges, entry.is_for_all))
    if not any(entry.ranges for entry in entries):
        raise UsageError('a table names no cell. Give each field its range, as in size_mm = "B9:B20".')
    lengths = {str(entry): entry.length for entry in entries if not entry.is_for_all}
    if len(set(lengths.values())) > 1:
        listed = "; ".join(f"{entry} has {length}" for entry, length in lengths.items())
        raise UsageError(f"a table has ranges of different lengths: {listed}. Make them as long as one another.")
    return FormTable(tuple(entries), _skip(written, entries[0].ranges[0].is_along_a_row))


def _flag(written: dict[str, Any], name: str) -> bool:
    if not isinstance(written.get(name, False), bool):
        raise UsageError(f"`{name}` is given {written[name]!r}, and takes true or false.")
    return bool(written.get(name))


def _form(written: dict[str, Any]) -> FormPlan | None:
    if not isinstance(tables := written.get("tables", []), list):
        raise UsageError("start each table with [[form.tables]], in double brackets.")
    form = FormPlan(
        _cells(written.get("cells", {})), tuple(map(_form_table, tables)), _unread(written.get("unread", {}))
    )
    return None if _flag(written, "ignore") else form


def _are_names(written: Any) -> bool:
    return all(isinstance(name, str) for name in written)


def _results(written: Any) -> ResultColumns:
    is_sound = isinstance(written, dict) and {"name", "value"} <= written.keys() <= set(ResultColumns._fields)
    if not is_sound or not _are_names(written.values()):
        raise UsageError('`results` names columns, as in results = { name = "Test", value = "Result", unit = "E" }.')
    return ResultColumns(**written)


def _pairs(written: Any) -> tuple[tuple[str, str], ...]:
    if not isinstance(written, list) or not all(isinstance(p, list) and len(p) == 2 and _are_names(p) for p in written):
        raise UsageError('`pairs` names each column of sizes and its values, as in pairs = [["B", "C"], ["D", "E"]].')
    return tuple((size, value) for size, value in written)


def _table(written: dict[str, Any]) -> TablePlan:
    if "header" not in written:
        raise UsageError('it has no `header`. Give the header\'s cells, as in header = "A3:M5".')
    header, records = _range(written["header"], "`header`"), written.get("records", "down")
    if header.sheet:
        raise UsageError(f"`header` is given {header}. Name the sheet with `sheets`, and give only the cells.")
    if records not in get_args(Direction):
        raise UsageError(f'`records` is given {records!r}, and takes "down" or "across".')
    is_across = records == "across"
    table = TablePlan(
        header,
        records,
        _line_number(written["last"], "last", is_across) if "last" in written else None,
        _skip(written, is_across),
        tuple(replace(entry, name=entry.name + FROM_TITLE) for entry in _cells(written.get("cells", {}))),
        parse_columns(written.get("columns", {})),
        _results(written["results"]) if "results" in written else None,
        _pairs(written.get("pairs", [])),
        _flag(written, "location_rows"),
        _unread(written.get("unread", {})),
    )
    if table.last and table.last <= table.upright_header.last.row:
        raise UsageError(f"`last` is {written['last']}, which leaves no record after the header {header}.")
    return table


def _scope(written: Any, kind: PartKind) -> Scope:
    if not isinstance(written, dict):
        raise UsageError(f"start it with [[{kind}]], in double brackets.")
    if unknown := written.keys() - {*_SCOPE_KEYS, *_KEYS[kind]}:
        keys = ", ".join(f"`{name}`" for name in ("sheets", "files", "expect", *_KEYS[kind]))
        raise UsageError(f"it has the key `{min(unknown)}`, and may hold only {keys}.")
    files, sheets = (_as_list(written.get(name, "*")) for name in ("files", "sheets"))
    if not _are_names([*files, *sheets]):
        raise UsageError('`files` and `sheets` take a name or pattern in quotes, or a list, as in sheets = "Test*".')
    expect = written.get("expect", {})
    if not isinstance(expect, dict) or not all(map(_is_pattern, expect.values())):
        raise UsageError('`expect` gives cells their texts, as in expect = { A1 = "Sample" }.')
    return Scope(tuple(files), tuple(sheets), {_range(cell, "`expect`").first: text for cell, text in expect.items()})


@lru_cache(maxsize=1000)
def _parsed(kind: PartKind, number: int, as_json: str) -> MappedPart:
    """Parses one entry. It is cached, since one entry may be for many files."""
    written, scope = json.loads(as_json), None
    try:
        scope = _scope(written, kind)
        return MappedPart(kind, number, scope, _table(written) if kind == "table" else _form(written))
    except UsageError as error:
        return MappedPart(kind, number, scope, fault=str(error))


def parse_part(kind: PartKind, written: Any, number: int = 1) -> MappedPart:
    return _parsed(kind, number, json.dumps(written))


def mapped_parts(options: ReadOptions) -> list[MappedPart]:
    """The tables and forms of the mapping file, and then those of each `soilbatch.toml`."""
    parts = [
        *(parse_part("table", written, number) for number, written in enumerate(options.table_plans, 1)),
        *(parse_part("form", written, number) for number, written in enumerate(options.forms, 1)),
    ]
    for distance, plans in enumerate(options.folder_plans, 1):
        for kind in get_args(PartKind):
            entries = enumerate(zip(plans[kind], plans["lines"][kind], strict=True), 1)
            parts += [replace(parse_part(kind, one, n), distance=distance, line=line) for n, (one, line) in entries]
    return parts
