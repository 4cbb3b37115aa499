"""Checks a `[[form]]` of a mapping file, which names the cells of a sheet that hold each field."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from ...schema.errors import UsageError
from ...schema.options import Assignment
from .grid import Range

Assign = Callable[[str, str, str | None], Assignment]
_LAST_ROW = 1_048_576
_ENTRY_KEYS = {"value", "cell", "unit"}
_WAYS = 'Write a cell as "C3", a range as "B9:B20", a value as { value = "PL" }, or { cell = "C4", unit = "ft" }.'


@dataclass(frozen=True)
class Entry:
    """One field of a form, with the `ranges` that hold it, or else its `values`."""

    given: Assignment
    ranges: tuple[Range, ...] = ()
    values: tuple[str, ...] = ()
    # A lone cell or a value holds for every reading of its table.
    is_for_all: bool = True

    def __len__(self) -> int:
        return sum(map(len, self.ranges)) + len(self.values)

    def __str__(self) -> str:
        return f"{self.given.field} = {', '.join(map(str, self.ranges or self.values))}"


@dataclass(frozen=True)
class Form:
    """One with a `fault` reads nothing, and stops the sheets that it matches."""

    sheets: list[str]
    cells: list[Entry]
    tables: list[list[Entry]]
    fault: str | None = None

    def matches(self, sheet: str) -> bool:
        """Only `*` and `?` are special, and letter case does not matter."""
        patterns = (pattern.strip().casefold().replace("[", "[[]") for pattern in self.sheets)
        return any(fnmatchcase(sheet.strip().casefold(), pattern) for pattern in patterns)


def _named_entries(entries: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """TOML reads the bare key `passing_0.075mm` as a table inside a table."""
    for name, written in entries.items():
        if name[-1:].isdigit() and isinstance(written, dict) and written and not written.keys() & _ENTRY_KEYS:
            yield from ((f"{name}.{rest}", inner) for rest, inner in written.items())
        else:
            yield name, written


def _range(text: Any, name: str) -> Range:
    cells = Range.parse(text) if isinstance(text, str) else None
    if cells is None or cells.last.row > _LAST_ROW:
        raise UsageError(f"{name} is given {text!r}, which is no address. {_WAYS}")
    if cells.is_along_a_row and cells.first.row != cells.last.row:
        raise UsageError(f"{name} is given {text}. A range must run down one column or along one row.")
    return cells


def _entry(name: str, written: Any, assign: Assign) -> Entry:
    entry = written if isinstance(written, dict) else {"cell": written}
    if entry.keys() - _ENTRY_KEYS or ("value" in entry) == ("cell" in entry):
        raise UsageError(f"{name} is given {written!r}. {_WAYS}")
    values = entry["value"] if isinstance(entry.get("value"), list) and entry["value"] else [entry.get("value", "")]
    if not all(isinstance(value, str | int | float) for value in values) or not isinstance(entry.get("unit", ""), str):
        raise UsageError(f"the value or unit of {name} must stand in quotes.")
    given = assign(str(entry.get("cell", entry.get("value"))), name, entry.get("unit"))
    if "value" in entry:
        return Entry(given, values=tuple(map(str, values)), is_for_all=len(values) == 1)
    texts = entry["cell"] if isinstance(entry["cell"], list) and entry["cell"] else [entry["cell"]]
    ranges = tuple(_range(text, name) for text in texts)
    return Entry(given, ranges, is_for_all=len(texts) == 1 and ":" not in texts[0].rpartition("!")[2])


def _entries(written: Any, assign: Assign) -> list[Entry]:
    if not isinstance(written, dict):
        raise UsageError(f'{written!r} must be fields with their cells, as in {{ sample_id = "C3" }}.')
    return [_entry(name, entry, assign) for name, entry in _named_entries(written)]


def _cells(written: Any, assign: Assign) -> list[Entry]:
    entries = _entries(written, assign)
    for entry in entries:
        if len(entry) > 1 and (entry.given.field != "sample_id" or len(entry) > len(entry.ranges)):
            raise UsageError(f"in `cells`, {entry} is more than one cell. Ranges belong in [[form.tables]].")
    return entries


def _table(written: Any, assign: Assign) -> list[Entry]:
    """The ranges come first."""
    entries = sorted(_entries(written, assign), key=lambda entry: (not entry.ranges, entry.is_for_all))
    if not any(entry.ranges for entry in entries):
        raise UsageError('a table names no cell. Give each field its range, as in size_mm = "B9:B20".')
    lengths = {str(entry): len(entry) for entry in entries if not entry.is_for_all}
    if len(set(lengths.values())) > 1:
        listed = "; ".join(f"{entry} has {length}" for entry, length in lengths.items())
        raise UsageError(f"a table has ranges of different lengths: {listed}. Make them as long as one another.")
    return entries


def parse_form(written: Any, assign: Assign) -> Form:
    """`assign` checks a field and its unit."""
    if not isinstance(written, dict) or written.keys() - {"sheets", "cells", "tables"}:
        raise UsageError("it may hold only `sheets`, `cells` and [[form.tables]].")
    sheets, tables = written.get("sheets", "*"), written.get("tables", [])
    sheets = sheets if isinstance(sheets, list) else [sheets]
    if not sheets or not all(isinstance(pattern, str) for pattern in sheets):
        raise UsageError('`sheets` must be a name or pattern in quotes, or a list of them, as in sheets = "Test*".')
    if not isinstance(tables, list):
        raise UsageError("start each table with [[form.tables]], in double brackets.")
    try:
        return Form(sheets, _cells(written.get("cells", {}), assign), [_table(table, assign) for table in tables])
    except UsageError as error:
        return Form(sheets, [], [], str(error))
