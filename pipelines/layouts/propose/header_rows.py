"""Finds the header in the first rows of a grid: under titles, and over several rows."""

import re
from dataclasses import dataclass

import polars as pl

from ....schema.fields import FRACTIONS, GRADING_FIELDS, KEYS
from ....schema.options import Reading
from ....schema.vocabulary import cell_texts, pattern
from ..headers.meanings import Header, Match, key, match_text, unit_of
from ..headers.sieve_names import bare_number, plain
from ..layout import BROKEN, ROW
from ..table import Cell, unique_names

Row = list[Cell]
DASHES = ("-", "(-)", "[-]")
UNIT_LABELS = tuple(cell_texts("unit_label"))
_SIZE_RANGE = rf"(?i)^\W*\d[\d.,]*[^a-z]*({pattern('up_to')} [\d.,]+ ?)?(mm|[µμu]m?|{pattern('micron')})\b"
_DIGITS = re.compile(r"[\d.,]+")
_GOOD_SCORE = 5
_OVER_SIZES = ("size_mm", "sieve", "hydrometer", *GRADING_FIELDS)


@dataclass
class HeaderRows:
    """`rows` counts the grid's rows down to the last one of the header, and `score` the fields that it names."""

    headers: list[Header]
    rows: int
    score: int
    title_rows: list[Row]


def as_rows(grid: pl.DataFrame) -> list[Row]:
    places = [place for place, name in enumerate(grid.columns) if name not in (ROW, BROKEN)]
    return [[(row[place] or "").strip() or None for place in places] for row in grid.iter_rows()]


def meanings(cell: Cell, reading: Reading) -> list[Match]:
    """What a cell could head, by its words or else by the user's. A bare number is left out: most are values."""
    if cell is None or bare_number(cell) is not None:
        return []
    # `35 %` and `3.1 g` are values too, unlike `Passing 200`.
    matches = tuple(match for match in match_text(cell) if match.bare is None or re.search("[A-Za-z]{4}", cell))
    if not matches and reading.columns:
        given = next((given for name, given in reading.columns.items() if key(name) == key(cell) != ""), None)
        matches = match_text(given.field) if given else ()
    return list(matches)


def count_fields(row: Row, reading: Reading) -> int:
    return len(
        {(found[0].field, found[0].size_mm, found[0].bare) for cell in row if (found := meanings(cell, reading))}
    )


def has_sieve_numbers(row: Row) -> bool:
    numbers = [number for cell in row if (number := bare_number(cell or "")) is not None]
    is_ordered = numbers in (sorted(set(numbers)), sorted(set(numbers), reverse=True))
    return is_ordered and bool({0.08, 0.075, 0.063} & set(numbers)) and bool({0.425, 4.75, 2, 0.15} & set(numbers))


def _words_of(row: Row) -> dict[int, str]:
    """The cells that say something. A row that numbers the columns, (1), (2), (3), says nothing."""
    cells = {place: cell for place, cell in enumerate(row) if cell and cell not in DASHES}
    if cells.get(0, "").lower() in UNIT_LABELS and any(map(unit_of, cells.values())):
        del cells[0]
    is_numbering = len(cells) > 3 and all(key(cell) == str(n) for n, cell in enumerate(cells.values(), 1))
    return {} if is_numbering and not any("." in cell for cell in cells.values()) else cells


def _divides_or_ends_names(cells: dict[int, str], over: list[str]) -> bool:
    """Words such as `Coarse, Fine` under `Sand`, or `No., Limit` under `Sample, Liquid`."""
    non_plastic, no_value = cell_texts("non_plastic"), cell_texts("no_value")
    if any(re.search(r"\d", cell) or key(cell) in non_plastic or cell.lower() in no_value for cell in cells.values()):
        return False
    divides = len(cells) > 1 and 0 not in cells and any(not over[place] for place in cells)
    return divides or sum(bool(over[n] and match_text(f"{over[n]} {cell}")) for n, cell in cells.items()) > 1


def _continues_header(row: Row, above: list[Row], reading: Reading) -> bool:
    """It holds only units, header words and sizes, and no value of a named column."""
    cells = _words_of(row)
    over = [" ".join(filter(None, column)) for column in zip(*above, strict=True)]
    if not cells or _divides_or_ends_names(cells, over):
        return True
    units, heads, sizes = 0, 0, 0
    for place, cell in cells.items():
        fields = [match for line in above for match in meanings(line[place], reading)]
        if unit_of(cell) and not any(match.field in KEYS and match.field != "depth_m" for match in fields):
            units += 1
        elif meanings(cell, reading) or (re.search(_SIZE_RANGE, cell) and any(m.field in FRACTIONS for m in fields)):
            heads += 1
        elif (number := bare_number(cell)) is not None:
            is_spanned = "" in over[place : place + 2] or (bool(fields) and 0 not in cells)
            is_group = is_spanned and all(match.field in _OVER_SIZES and not match.is_sieve for match in fields)
            if not is_group and number not in (match.size_mm for match in fields):
                return False
            sizes += 1
        elif any(match.is_sieve or match.field not in GRADING_FIELDS for match in fields):
            return False
    return sizes + heads > 1 if sizes else bool(units) or heads > len(cells) / 2


def _is_group_row(row: Row, below: list[Row], reading: Reading) -> bool:
    """Group names over a header are spread along their row, or fill a gap in it. A title does neither."""
    cells = {place: cell for place, cell in enumerate(row) if cell}
    gaps = [place for place in cells if not any(line[place] for line in below)]
    has_values = any(cell.endswith(":") or bare_number(cell) is not None for cell in cells.values())
    is_caption = _is_caption(row, reading) and any(meanings(cells[n], reading) for n in cells if n not in gaps)
    is_spread = len(cells) > 1 and (bool(gaps) or max(cells) >= len(cells))
    return not has_values and not is_caption and (is_spread or gaps not in ([], [0]))


def is_header_of(topic: str, cell: str) -> bool:
    return len(cell) < 30 and bool(re.fullmatch(pattern(topic), plain(cell).replace("_", " ").strip(" (%)")))


def _heads_results(row: Row) -> bool:
    """As in a table with one row for each result, whose tests are named in its cells."""
    return any(is_header_of("result_header", cell) for cell in row if cell)


def _without_repeated_unit(parts: list[str]) -> list[str]:
    """`mm` under `4.75 mm` says nothing new. Nor does it say what the sieve holds."""
    is_repeat = (
        len(parts) > 1 and unit_of(parts[-1]) in ("mm", "um", "in") and any(m.size_mm for m in match_text(parts[-2]))
    )
    return parts[:-1] if is_repeat else parts


def _is_caption(row: Row, reading: Reading) -> bool:
    """`Project, Dam, Borehole, BH1`: each key is followed by its value, and no test is named."""
    found = [meanings(cell, reading) for cell in row if cell]
    return (
        not _heads_results(row)
        and not any(found[1::2])
        and all(match.field in KEYS for matches in found for match in matches)
    )


def _without_blank_labels(row: Row, reading: Reading) -> Row:
    """After `Sample No:, 7`, a last `Depth:` is a label that was not filled in, and heads no column."""
    cells = [cell for cell in row if cell]
    if len(cells) > 2 and cells[0].endswith(":") and not cells[1].endswith(":") and not meanings(cells[1], reading):
        while cells[-1].endswith(":"):
            cells.pop()
    return list(cells)


def _scores(rows: list[Row], reading: Reading) -> list[int]:
    """How much each row looks like a header. Under a good one, a row with one word among its numbers is a record."""
    scores, best = [], 0
    for row in rows:
        is_record = best >= _GOOD_SCORE and sum(not _DIGITS.fullmatch(cell) for cell in row if cell) <= 1
        score = 0 if is_record else count_fields(_without_blank_labels(row, reading), reading) + has_sieve_numbers(row)
        scores.append(score + 2 * (score > 0 and _heads_results(row)))
        best = max(best, score)
    return scores


def find_header_rows(rows: list[Row], reading: Reading) -> HeaderRows | None:
    scores = _scores(rows, reading)
    if not any(scores):
        return None
    # A value such as `Clay` may score, but never half as much as the header above it.
    best = [place for place, score in enumerate(scores) if score == max(scores) or 4 < 2 * score >= max(scores)]
    anchor = first = last = next((place for place in best if not _is_caption(rows[place], reading)), best[0])
    while last + 1 < min(len(rows), anchor + 4) and _continues_header(rows[last + 1], rows[anchor : last + 1], reading):
        last += 1
    while first > max(anchor - 2, 0) and _is_group_row(rows[first - 1], rows[first : last + 1], reading):
        first -= 1
    titles = " | ".join(cell for row in rows[:first] for cell in row if cell)[:500]
    band = [[words.get(place) for place in range(len(rows[0]))] for words in map(_words_of, rows[first : last + 1])]
    parts, groups = [], []
    spans: Row = [None] * len(band)
    for column in zip(*band, strict=True):
        for level, cell in enumerate(column):
            if cell:
                spans[level:] = [cell] + [None] * (len(band) - level - 1)
        own = _without_repeated_unit([cell for cell in column if cell])
        parts.append(tuple(own))
        groups.append(" ".join(span for span in spans[:-1] if span and span not in own))
    names = unique_names(" ".join(own) for own in parts)
    headers = [Header(name, own, group, titles) for name, own, group in zip(names, parts, groups, strict=True)]
    return HeaderRows(headers, last + 1, max(scores), rows[:first])


def first_full_row(rows: list[Row]) -> HeaderRows:
    """Where no header is known, the row that the user will want to map."""
    counts = [sum(map(bool, row)) for row in rows]
    place = next(place for place, count in enumerate(counts) if count >= 0.75 * max(counts))
    return HeaderRows([Header(name, (name,)) for name in unique_names(rows[place])], place + 1, 0, rows[:place])
