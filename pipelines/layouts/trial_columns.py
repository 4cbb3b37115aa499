"""Turns the usual bench sheet of limits or water contents, which has a column for each trial."""

import re
from dataclasses import dataclass

import polars as pl

from ...schema.fields import MASSES
from ...schema.options import Reading
from ...schema.vocabulary import pattern
from .column_names import Header
from .header_rows import Row, meanings
from .layout import ROW
from .sieve_names import bare_number, plain
from .table import unique_names
from .titles import tests_named

_LABEL_COLUMNS = 4
_SUMS_UP = rf"(?i)^\W*{pattern('mean')}\b"
_COUNTS_TRIALS = rf"\b{pattern('trial_count')}"


@dataclass
class Turned:
    """`trials` has a row for each column of the sheet, and `titles` are the rows above them."""

    headers: list[Header]
    trials: pl.DataFrame
    titles: list[Row]


def _tests_in(cells: Row) -> Row | None:
    """A row such as `Liquid limit, , , Plastic limit, ` names the test of each column."""
    named = [tests_named(cell) if cell and not re.search(r"\d", cell) else [] for cell in cells]
    if not any(cells) or not all(tests or not cell for cell, tests in zip(cells, named, strict=True)):
        return None
    return list(pl.Series([tests[0] if tests else None for tests in named], dtype=pl.String).forward_fill())


def _turn(rows: list[Row], place: int, reading: Reading, first_column: int) -> Turned | None:
    labels, values = [row[place] for row in rows], [row[place + 1 :] for row in rows]
    fields = [{match.field for match in meanings(label, reading)} for label in labels]
    readings = [
        n for n, found in enumerate(fields) if found & {*MASSES, "blows", "penetration_mm", "water_content_pct"}
    ]
    readings = [n for n in readings if any(bare_number(cell or "") for cell in values[n])]
    known = {field for n in readings for field in fields[n]}
    if not known >= set(MASSES) and not ("water_content_pct" in known and known & {"blows", "penetration_mm"}):
        return None
    tests = {n: found for n in range(readings[0]) if (found := _tests_in(values[n]))}
    counted = [n for n, label in enumerate(labels) if re.search(_COUNTS_TRIALS, plain(label or "").replace(".", ""))]
    if not tests and not counted and not known >= set(MASSES):
        return None
    columns = [n for n in range(len(values[0])) if any(re.search(r"\d", values[row][n] or "") for row in readings)]
    columns = [n for n in columns if not any(re.search(_SUMS_UP, row[n] or "") for row in values)]
    top = min(readings[0], *counted, *tests, len(rows))
    # Above the trials, a row with one value is a title, and one with several tells the columns apart.
    kept = [n for n in range(len(rows)) if sum(bool(values[n][column]) for column in columns) > (n < top)]
    names = unique_names("Test" if n in tests else labels[n] for n in kept)
    cells = {name: [tests.get(n, values[n])[column] for column in columns] for n, name in zip(kept, names, strict=True)}
    trials = pl.DataFrame(cells, dict.fromkeys(names, pl.String))
    return Turned(
        [Header(name, (name if n in tests else labels[n] or name,)) for n, name in zip(kept, names, strict=True)],
        trials.with_columns(pl.Series(ROW, columns) + place + 1 + first_column),
        [rows[n] for n in range(top) if n not in kept],
    )


def turn_trials(rows: list[Row], reading: Reading, first_column: int) -> Turned | None:
    """A trial's row number is that of its column."""
    turned = (_turn(rows, place, reading, first_column) for place in range(min(len(rows[0]) - 1, _LABEL_COLUMNS)))
    return next(filter(None, turned), None)
