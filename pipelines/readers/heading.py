"""Finds the header in the first rows of a grid: under titles, over several rows, or down the first column."""

from dataclasses import dataclass

from ...schema.fields import FIELDS, KEYS
from ...schema.options import Reading
from ..layout import GRADING_FIELDS
from ..sieves import bare_number
from .headers import Header, key, match_text, unit_of
from .table import Cell, unique_names

Row = list[Cell]
_SIZES = {"sieve", "size_mm"}
_DASHES = ("-", "(-)", "[-]")


@dataclass
class Heading:
    """`rows` counts the grid's rows down to the last one of the header, and `score` the fields that it names."""

    headers: list[Header]
    rows: int
    score: int


def _is_mapped(cell: Cell, reading: Reading) -> bool:
    return cell is not None and bare_number(cell) is None and key(cell) in map(key, reading.columns)


def _fields(cell: Cell, reading: Reading) -> set[str]:
    """What a cell could head. A bare number is left out: most are values."""
    if cell is None:
        return set()
    if _is_mapped(cell, reading):
        return {f"mapped {cell}"}
    return {f"{match.field} {match.size_mm}" for match in match_text(cell) if match.bare is None}


def _score(row: Row, reading: Reading) -> int:
    return len({min(fields) for cell in row if (fields := _fields(cell, reading))})


def _has_sieve_numbers(row: Row) -> bool:
    numbers = [number for cell in row if (number := bare_number(cell or "")) is not None]
    is_ordered = numbers in (sorted(set(numbers)), sorted(set(numbers), reverse=True))
    return is_ordered and bool({0.075, 0.063} & set(numbers)) and bool({0.425, 4.75, 2, 0.15} & set(numbers))


def _continues_header(row: Row, above: list[Row], reading: Reading) -> bool:
    """It holds only units and header words, or the sizes under a spanning cell, and no value of a named column."""
    cells = {place: cell for place, cell in enumerate(row) if cell and cell not in _DASHES}
    units, heads = set(), {place for place, cell in cells.items() if _fields(cell, reading)}
    for place, cell in cells.items():
        over = [match for line in above for match in match_text(line[place] or "")]
        if unit_of(cell) and not any(match.field in KEYS and match.field != "depth_m" for match in over):
            units.add(place)
        elif place not in heads and any(match.is_sieve or match.field not in GRADING_FIELDS for match in over):
            return False
    numbers = [place for place, cell in cells.items() if bare_number(cell) is not None]
    if numbers:
        return len(numbers) > 1 and any(not any(line[place] for line in above) for place in numbers)
    return bool(units) or len(heads) > len(cells) / 2


def find_heading(rows: list[Row], reading: Reading) -> Heading | None:
    scores = [_score(row, reading) for row in rows]
    scores = [score + _has_sieve_numbers(row) for score, row in zip(scores, rows, strict=True)]
    if not any(scores):
        return None
    # A value such as `Clay` may score, but never half as much as the header above it.
    anchor = first = next(
        place for place, score in enumerate(scores) if score == max(scores) or (score > 2 and 2 * score >= max(scores))
    )
    last = anchor
    while (
        last + 1 < len(rows)
        and last - anchor < 3
        and _continues_header(rows[last + 1], rows[anchor : last + 1], reading)
    ):
        last += 1
    while first > 0 and anchor - first < 2 and _is_group_row(rows[first - 1], rows[first : last + 1]):
        first -= 1
    titles = " ".join(cell for row in rows[:first] for cell in row if cell)[:500]
    band, parts, contexts = rows[first : last + 1], [], []
    spans: Row = [None] * len(band)
    for column in zip(*band, strict=True):
        for level, cell in enumerate(column):
            if cell:
                spans[level:] = [cell] + [None] * (len(band) - level - 1)
        own = [cell for cell in column if cell and cell not in _DASHES]
        parts.append(tuple(own))
        contexts.append(" ".join([titles, *(span for span in spans[:-1] if span and span not in own)]))
    names = unique_names(" ".join(own) for own in parts)
    return Heading([Header(*header) for header in zip(names, parts, contexts, strict=True)], last + 1, max(scores))


def first_full_row(rows: list[Row]) -> Heading:
    """Where no header is known, the row that the user will want to map."""
    counts = [sum(map(bool, row)) for row in rows]
    place = next(place for place, count in enumerate(counts) if count >= 0.75 * max(counts))
    return Heading([Header(name, (name,)) for name in unique_names(rows[place])], place + 1, 0)


def _is_group_row(row: Row, below: list[Row]) -> bool:
    """Group names over a header come several to a row, or fill a gap in it. A title does neither."""
    places = [place for place, cell in enumerate(row) if cell]
    fills_gap = any(not any(line[place] for line in below) for place in places)
    has_values = any((row[place] or "").endswith(":") or bare_number(row[place] or "") is not None for place in places)
    return not has_values and (len(places) > 1 or (fills_gap and places != [0]))


@dataclass
class SideHeading:
    """Where samples stand in columns: a header for each of `rows`, and the columns that are `samples`."""

    headers: list[Header]
    rows: list[int]
    samples: list[int]
    score: int


def _heads(cell: Cell) -> set[str]:
    return {match.field for match in match_text(cell or "") if not match.is_sieve}


def _label_scores(rows: list[Row], reading: Reading) -> list[int]:
    """For the first few columns: how much each looks like a header. A column of values repeats itself."""
    scores = []
    for column in map(list, list(zip(*rows, strict=True))[:4]):
        heads = {field for cell in column for field in _heads(cell)}
        numbers = sum(bare_number(cell or "") is not None for cell in column)
        has_sizes = numbers > 1 and (bool(heads & _SIZES) or _has_sieve_numbers(column))
        fields = [cell for cell in column if _heads(cell)]
        score = _score(column, reading) + has_sizes * (numbers + 5 * ("size_mm" in heads))
        scores.append(score if len(set(fields)) > len(fields) * 0.7 or not fields else 0)
    return scores


def find_side_heading(rows: list[Row], reading: Reading) -> SideHeading | None:
    scores = _label_scores(rows, reading)
    place = scores.index(max(scores))
    if scores[place] < 2:
        return None
    labels = [row[place] or "" for row in rows]
    is_filled = [any(row[place + 1 :]) for row in rows]
    first_label = next(n for n, label in enumerate(labels) if match_text(label) or _fields(label, reading))
    size_rows = [n for n, label in enumerate(labels) if _heads(label) & _SIZES][:1]
    id_rows = [
        *(n for n, label in enumerate(labels) if "sample_id" in _heads(label) and is_filled[n]),
        *(n for n in size_rows if is_filled[n]),
        *(n for n in reversed(range(first_label)) if is_filled[n] and not labels[n]),
    ][:1]
    ids = rows[id_rows[0]] if id_rows else [None] * len(rows[0])
    # Beside a column of sizes, `% passing` or a column of ids makes it an ordinary table of readings.
    above = [cell for row in rows[: max([first_label, *id_rows]) + 1] for cell in row[place + 1 :]]
    if any(_heads(cell) & (FIELDS.keys() - KEYS.keys() - _SIZES) for cell in (ids[place + 1 :] if any(ids) else above)):
        return None
    if any(
        _heads(cell) & KEYS.keys() or _is_mapped(cell, reading)
        for n in size_rows
        for cell in rows[n]
        if cell != labels[n]
    ):
        return None
    start = min([first_label, *(n for n, has_cells in enumerate(is_filled) if has_cells)])
    # A second block of the same sieves holds something else.
    sieves = [n for n, label in enumerate(labels) if any(match.is_sieve for match in match_text(label))]
    end = next((n for n in sieves if labels[n] in labels[sieves[0] : n]), len(rows))
    titles = [cell for row in rows[:start] for cell in row if cell]
    context = " ".join([*titles, *(labels[n] for n in size_rows)])[-500:]
    kept = [n for n in range(start, end) if n in id_rows or n not in size_rows]
    headers = [
        Header(name, ("sample_id" if n in id_rows else labels[n],), context)
        for n, name in zip(kept, unique_names(labels[n] for n in kept), strict=True)
    ]
    samples = [
        n
        for n in range(place + 1, len(ids))
        if key(ids[n] or "") not in ("unit", "units") and not _heads(ids[n]) & _SIZES
    ]
    return SideHeading(headers, kept, samples, scores[place]) if samples and kept else None
