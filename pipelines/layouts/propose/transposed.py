"""Finds the header of a sheet that has its samples in columns, and its sieves and tests in rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ....schema.fields import FIELDS, GRADING_FIELDS, KEYS, READINGS
from ....schema.options import Reading
from ..headers.meanings import Header, unit_of
from ..headers.sieve_names import bare_number
from ..table import Cell, unique_names
from ..values.cell_kinds import is_filled_in, is_value
from .header_rows import DASHES, UNIT_LABELS, Row, count_fields, has_sieve_numbers, meanings

_SIZES = {"sieve", "size_mm"}
_LABEL_COLUMNS = 4
_MARK = re.compile(r"\b(?:[A-Z]|[A-Z]{0,3}-?\d+)\b")


@dataclass
class HeaderColumn:
    """A header for each of `rows`, and the columns that are `samples`. `score` is as that of a `HeaderRows`.

    `notes` name what is not read. The last two fields are the signs that tell such a sheet from a form.
    """

    headers: list[Header]
    rows: list[int]
    samples: list[int]
    id_row: int | None
    notes: list[str]
    score: int
    names_several_samples: bool
    is_full: bool


def _fields(cells: Row, reading: Reading) -> set[str]:
    """Single sieves are left out."""
    return {match.field for cell in cells for match in meanings(cell, reading) if not match.is_sieve}


def _score(column: Row, reading: Reading) -> int:
    """How much a column looks like a header. A column of values repeats itself."""
    named = [cell for cell in column if _fields([cell], reading)]
    if named and len(set(named)) <= len(named) * 0.7:
        return 0
    fields, numbers = _fields(named, reading), sum(bare_number(cell or "") is not None for cell in column)
    has_sizes = numbers > 1 and (bool(fields & _SIZES) or has_sieve_numbers(column))
    return count_fields(column, reading) + has_sizes * (numbers + 5 * ("size_mm" in fields))


def _is_sieve(label: Cell, reading: Reading) -> bool:
    return bare_number(label or "") is not None or any(match.is_sieve for match in meanings(label, reading))


def _is_unit(cell: Cell) -> bool:
    return cell is not None and (cell.lower() in DASHES + UNIT_LABELS or bool(unit_of(cell)))


def _differ_by_a_mark(cells: Row, reading: Reading) -> bool:
    """`% passing A` and `% passing B` name two samples."""
    texts = [cell for cell in cells if cell]
    unmarked = {" ".join(_MARK.sub(" ", text).split()) for text in texts}
    fields = _fields([*texts, *unmarked], reading)
    return len(set(texts)) == len(texts) > 1 and len(unmarked) == 1 and bool(fields) and fields <= set(GRADING_FIELDS)


def _id_row(labels: Row, values: list[Row], first_test: int, reading: Reading) -> int | None:
    """The row that says so, or the one that names the sieves' column, or else the last one above the tests."""
    fields = [_fields([label], reading) for label in labels]
    above = range(first_test - 1, -1, -1)
    candidates = [
        *(n for n in range(len(labels)) if "sample_id" in fields[n]),
        *(n for n in above if fields[n] & _SIZES),
        *(n for n in above if not labels[n]),
        *(n for n in above if n == 0 or not any(values[n - 1]) if fields[n] <= {"test"}),
    ]
    widest = max(sum(map(bool, row)) for row in values)
    for n in candidates:
        names = [cell for cell in values[n] if cell and not _is_unit(cell)]
        is_full = len(names) > widest / 2 or bool(names and fields[n] & {"sample_id", *_SIZES})
        if is_full and (not _fields([*names], reading) - _SIZES - KEYS.keys() or _differ_by_a_mark([*names], reading)):
            return n
    return None


def _test_rows(labels: Row, filled: list[int], reading: Reading) -> list[int]:
    """Bare numbers are sieves only with a word of sizes, a named sieve or the usual sizes. They may well be depths."""
    is_stack = (
        bool(_fields(labels, reading) & {*_SIZES, *GRADING_FIELDS})
        or has_sieve_numbers(labels)
        or any(match.is_sieve for label in labels for match in meanings(label, reading))
    )
    return [
        n
        for n in filled
        if (is_stack and _is_sieve(labels[n], reading)) or _fields([labels[n]], reading) - KEYS.keys() - READINGS.keys()
    ]


@dataclass
class _Grid:
    """The rows, with their labels in the column at `place`. `tests` are the rows of sieves and results."""

    rows: list[Row]
    place: int
    reading: Reading

    def __post_init__(self) -> None:
        self.labels, self.values = [row[self.place] for row in self.rows], [row[self.place + 1 :] for row in self.rows]
        self.filled = [n for n, row in enumerate(self.values) if any(row)]
        self.tests = _test_rows(self.labels, self.filled, self.reading)

    def fields(self, row: int) -> set[str]:
        return _fields([self.labels[row]], self.reading)

    def column(self, place: int) -> Row:
        return [row[place] for row in self.rows]

    @cached_property
    def id_row(self) -> int | None:
        return _id_row(self.labels, self.values, self.tests[0], self.reading)

    @cached_property
    def size_rows(self) -> list[int]:
        """Those above the tests that say that the labels are sizes."""
        return [n for n in range(self.tests[0]) if self.fields(n) & _SIZES]

    @cached_property
    def captions(self) -> list[int]:
        """The rows above the tests that hold no value of a sample."""
        unlabelled = [
            n for n in self.filled if not self.labels[n] and not any(bare_number(c or "") for c in self.values[n])
        ]
        return [n for n in range(self.tests[0]) if n in self.size_rows or n in unlabelled or n not in self.filled]

    @cached_property
    def end(self) -> int:
        """A second block of the same sieves holds something else."""
        sieves = [n for n, label in enumerate(self.labels) if _is_sieve(label, self.reading)]
        return next((n for n in sieves if self.labels[n] in self.labels[sieves[0] : n]), len(self.rows))

    @cached_property
    def word_columns(self) -> list[int]:
        """Those with words where the results should be, such as the methods of the tests."""
        rows = [n for n in self.tests if all(f in FIELDS and FIELDS[f].kind == "number" for f in self.fields(n))]
        columns = {
            n: [cell for row in rows if (cell := self.rows[row][n])] for n in range(self.place + 1, len(self.rows[0]))
        }
        return [
            n
            for n, cells in columns.items()
            if len(cells) > 1 and not any(map(is_value, cells)) and not _holds_units([*cells])
        ]

    @cached_property
    def units(self) -> int | None:
        places = range(self.place + 1, len(self.rows[0]))
        return next((n for n in places if _holds_units([self.rows[row][n] for row in self.tests])), None)

    @cached_property
    def samples(self) -> list[int]:
        places = (n for n in range(self.place + 1, len(self.rows[0])) if n not in (self.units, *self.word_columns))
        return [n for n in places if not _fields(self.column(n), self.reading) & _SIZES]


def _is_ordinary_table(grid: _Grid) -> bool:
    """Beside a column of sizes stands a key, or tests that are not one quantity over named samples."""
    id_row, reading = grid.id_row, grid.reading
    beside = [cell for n in grid.size_rows for cell in grid.rows[n]]
    beside += [] if id_row is None else grid.rows[id_row][: grid.place]
    above = _fields([cell for row in grid.values[: grid.tests[0] + 1] for cell in row], reading) - _SIZES - KEYS.keys()
    has_ids = id_row is not None and (sum(map(bool, grid.values[id_row])) > 1 or bool(grid.fields(id_row)))
    is_one_quantity = has_ids and len(above) == 1 and above <= set(GRADING_FIELDS)
    has_other_tests = bool(above) and not is_one_quantity and (bool(grid.size_rows) or id_row is None)
    return bool(_fields(beside, reading) & KEYS.keys()) or has_other_tests


def _is_form(grid: _Grid) -> bool:
    """Words among the results, with no names over them, are the labels of another block."""
    names = [None] * len(grid.rows[0]) if grid.id_row is None else grid.rows[grid.id_row]
    return any(not names[place] or str(names[place]).endswith(":") for place in grid.word_columns)


def _names_several(grid: _Grid) -> bool:
    """On a form, other labels follow the id, and the columns beside the sieves have different headers."""
    ids = [] if grid.id_row is None else grid.rows[grid.id_row]
    named = [n for n in grid.samples if ids and ids[n] and any(grid.rows[test][n] for test in grid.tests)]
    headers = {grid.rows[row][n] for row in grid.size_rows if row != grid.id_row for n in named} - {None}
    return len(named) > 1 and len(headers) < 2 and not any((cell or "").endswith(":") for cell in ids[named[0] :])


def _is_full(grid: _Grid) -> bool:
    """Whether every column with a result has a name, and numbers other than 0 fill a good part of them."""
    results = [[grid.rows[test][n] for test in grid.tests] for n in grid.samples]
    used = [n for n, cells in zip(grid.samples, results, strict=True) if any(cells)]
    numbers = sum(bool(cell and is_value(cell) and is_filled_in(cell)) for cells in results for cell in cells)
    is_named = grid.id_row is not None and all(grid.rows[grid.id_row][n] for n in used)
    return is_named and 3 * numbers > len(grid.tests) * len(used)


def _headers(grid: _Grid, rows: list[int]) -> list[Header]:
    titles = " | ".join(cell for n in grid.captions for cell in grid.rows[n] if cell)[-500:]
    units = None if grid.units is None else grid.column(grid.units)
    names = ("Sample" if n == grid.id_row and "sample_id" not in grid.fields(n) else grid.labels[n] for n in rows)
    parts = (
        ("sample_id",) if n == grid.id_row else tuple(filter(None, (grid.labels[n], _unit(units, n)))) for n in rows
    )
    return [Header(name, own, titles=titles) for name, own in zip(unique_names(names), parts, strict=True)]


def _notes(grid: _Grid) -> Iterator[str]:
    ids = [] if grid.id_row is None else grid.rows[grid.id_row][: grid.place]
    left = [name for name, cell in zip(ids, grid.rows[grid.tests[0]], strict=False) if bare_number(cell or "")]
    if passed_over := [name for name in left if name and not meanings(name, grid.reading)]:
        yield f"Samples are read to the right of the labels only, so not from {', '.join(passed_over)}."
    if grid.end < len(grid.rows):
        yield f"The sieve {grid.labels[grid.end]} comes a second time. The rows from there on are not read."


def find_header_column(rows: list[Row], reading: Reading) -> HeaderColumn | None:
    scores = [_score(list(column), reading) for column in list(zip(*rows, strict=True))[:_LABEL_COLUMNS]]
    if max(scores, default=0) < 2:
        return None
    grid = _Grid(rows, scores.index(max(scores)), reading)
    if not grid.tests or _is_ordinary_table(grid) or _is_form(grid):
        return None
    kept = [n for n in range(grid.end) if n == grid.id_row or n not in grid.captions]
    if not kept or not grid.samples:
        return None
    notes = list(_notes(grid))
    signs = _names_several(grid), _is_full(grid)
    return HeaderColumn(_headers(grid, kept), kept, grid.samples, grid.id_row, notes, max(scores), *signs)


def _holds_units(cells: Row) -> bool:
    return any(unit_of(cell or "") for cell in cells) and all(map(_is_unit, filter(None, cells)))


def _unit(units: Row | None, row: int) -> Cell:
    return units[row] if units and unit_of(units[row] or "") else None
