"""Finds the header of a sheet that has its samples in columns, and its sieves and tests in rows."""

from dataclasses import dataclass

from ...schema.fields import FIELDS, GRADING_FIELDS, KEYS, READINGS
from ...schema.options import Reading
from .cell_kinds import is_value
from .column_names import Header, unit_of
from .header_rows import DASHES, UNIT_LABELS, Row, count_fields, has_sieve_numbers, meanings
from .sieve_names import bare_number
from .table import Cell, unique_names

_SIZES = {"sieve", "size_mm"}
_LABEL_COLUMNS = 4


@dataclass
class HeaderColumn:
    """A header for each of `rows`, and the columns that are `samples`. `score` is as that of a `HeaderRows`.

    `notes` name what is not read.
    """

    headers: list[Header]
    rows: list[int]
    samples: list[int]
    id_row: int | None
    notes: list[str]
    score: int
    names_several_samples: bool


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
        if is_full and not _fields([*names], reading) - _SIZES - KEYS.keys():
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


def _holds_words(label: Cell, reading: Reading) -> bool:
    return any(name not in FIELDS or FIELDS[name].kind != "number" for name in _fields([label], reading))


def find_header_column(rows: list[Row], reading: Reading) -> HeaderColumn | None:
    scores = [_score(list(column), reading) for column in list(zip(*rows, strict=True))[:_LABEL_COLUMNS]]
    if max(scores, default=0) < 2:
        return None
    place = scores.index(max(scores))
    labels, values = [row[place] for row in rows], [row[place + 1 :] for row in rows]
    filled = [n for n, row in enumerate(values) if any(row)]
    tests = _test_rows(labels, filled, reading)
    # Words where the results should be are the labels of a form.
    results = [
        cell for n in tests if not _holds_words(labels[n], reading) for cell in values[n] if cell and not _is_unit(cell)
    ]
    if not tests or sum(not is_value(cell) for cell in results) > max(len(results) / 3, len(tests)):
        return None
    id_row = _id_row(labels, values, tests[0], reading)
    size_rows = [n for n in range(tests[0]) if _fields([labels[n]], reading) & _SIZES]
    # Beside a column of sizes, a key, or tests that are not one quantity over named samples, make an ordinary table.
    beside = [cell for n in size_rows for cell in rows[n]]
    above = _fields([cell for row in values[: tests[0] + 1] for cell in row], reading) - _SIZES - KEYS.keys()
    has_ids = id_row is not None and (sum(map(bool, values[id_row])) > 1 or bool(_fields([labels[id_row]], reading)))
    is_one_quantity = has_ids and len(above) == 1 and above <= set(GRADING_FIELDS)
    if _fields(beside, reading) & KEYS.keys() or (above and not is_one_quantity and (size_rows or id_row is None)):
        return None
    unlabelled = [n for n in filled if not labels[n] and not any(bare_number(cell or "") for cell in values[n])]
    captions = [n for n in range(tests[0]) if n in size_rows or n in unlabelled or n not in filled]
    titles = " | ".join(cell for n in captions for cell in rows[n] if cell)[-500:]
    # A second block of the same sieves holds something else.
    sieves = [n for n, label in enumerate(labels) if _is_sieve(label, reading)]
    end = next((n for n in sieves if labels[n] in labels[sieves[0] : n]), len(rows))
    kept = [n for n in range(end) if n == id_row or n not in captions]
    columns = {n: [row[n] for row in rows] for n in range(place + 1, len(rows[0]))}
    units = next((cells for cells in columns.values() if _holds_units([cells[n] for n in tests])), None)
    samples = [n for n, cells in columns.items() if cells is not units and not _fields(cells, reading) & _SIZES]
    names = unique_names(
        "Sample" if n == id_row and "sample_id" not in _fields([labels[n]], reading) else labels[n] for n in kept
    )
    headers = [
        Header(
            name, ("sample_id",) if n == id_row else tuple(filter(None, (labels[n], _unit(units, n)))), titles=titles
        )
        for n, name in zip(kept, names, strict=True)
    ]
    left = [] if id_row is None else [n for n in range(place) if bare_number(rows[tests[0]][n] or "")]
    notes = []
    if passed_over := [name for n in left if (name := rows[id_row or 0][n]) and not meanings(name, reading)]:
        notes.append(f"Samples are read to the right of the labels only, so not from {', '.join(passed_over)}.")
    if end < len(rows):
        notes.append(f"The sieve {labels[end]} comes a second time. The rows from there on are not read.")
    is_several = id_row is not None and _names_several(rows, id_row, size_rows, tests, samples)
    return HeaderColumn(headers, kept, samples, id_row, notes, scores[place], is_several) if samples and kept else None


def _names_several(rows: list[Row], id_row: int, size_rows: list[int], tests: list[int], columns: list[int]) -> bool:
    """On a form, other labels follow the id, and the columns beside the sieves have different headers."""
    filled = [n for n in columns if rows[id_row][n] and any(rows[test][n] for test in tests)]
    headers = {rows[row][n] for row in size_rows if row != id_row for n in filled} - {None}
    return (
        len(filled) > 1
        and len(headers) < 2
        and not any((cell or "").endswith(":") for cell in rows[id_row][filled[0] :])
    )


def _holds_units(cells: Row) -> bool:
    return any(unit_of(cell or "") for cell in cells) and all(map(_is_unit, filter(None, cells)))


def _unit(units: Row | None, row: int) -> Cell:
    return units[row] if units and unit_of(units[row] or "") else None
