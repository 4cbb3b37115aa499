"""Finds the header in the first rows of a grid: under titles, and over several rows."""

import re
from dataclasses import dataclass

from ....schema.fields import FRACTIONS, GRADING_FIELDS, KEYS
from ....schema.options import ReadOptions
from ....schema.vocabulary import cell_texts, pattern
from ..grid import Grid, Row
from ..headers.band import LONGEST_TITLES, header_range, header_words, headers_of
from ..headers.label_words import heads_numbers, is_header_of, match_cell
from ..headers.meanings import Header, key, match_text, unit_of
from ..headers.sieve_names import FEWEST_RANGES, adjoining, bare_number, size_range
from ..reading_kinds import SIZE_FIELDS
from ..values.cell_kinds import is_no_value, is_result, is_value

_SIZE_RANGE = rf"(?i)^\W*\d[\d.,]*[^a-z]*({pattern('up_to')} [\d.,]+ ?)?(mm|[µμu]m?|{pattern('micron')})\b"
_OVER_SIZES = ("size_mm", "sieve", "hydrometer", *GRADING_FIELDS)

HEADER_SEARCH_ROWS = 60
# How far a header may reach below and above its best row.
_MOST_ROWS_UNDER, _MOST_ROWS_OVER = 12, 4
# A title or a row of labels can score 2 by chance, so a row that is not the best needs more.
_LEAST_SCORE = 3
# Where no header is known, a row counts as full with this share of the cells of the fullest.
_FULL_ROW = 0.75


@dataclass
class HeaderRows:
    """A header that takes a grid's rows from index `start` up to `stop`. `score` counts the fields that it names."""

    headers: list[Header]
    start: int
    stop: int
    score: int

    @staticmethod
    def at(grid: Grid, first_row: int, last_row: int) -> "HeaderRows":
        """The header that a plan says is in these rows of the sheet."""
        start, stop = grid.index(first_row), grid.index(last_row + 1)
        return HeaderRows(headers_of(grid.rows(start, stop), len(grid.columns), ""), start, stop, 0)


def count_fields(row: Row, options: ReadOptions) -> int:
    """How many different fields and sieves the cells of a row name."""
    return len(
        {(found[0].field, found[0].size_mm, found[0].bare) for cell in row if (found := match_cell(cell, options))}
    )


def _has_sieve_numbers(row: Row) -> bool:
    """Whether a row's bare numbers are in order, and include a sieve for fines and a usual coarser one."""
    numbers = [number for cell in row if (number := bare_number(cell or "")) is not None]
    is_ordered = numbers in (sorted(set(numbers)), sorted(set(numbers), reverse=True))
    return is_ordered and bool({0.08, 0.075, 0.063} & set(numbers)) and bool({0.425, 4.75, 2, 0.15} & set(numbers))


def _count_sizes(row: Row, options: ReadOptions) -> int:
    """How many bare sizes follow a caption such as `Sieve (mm)`, or how many ranges of size follow one another."""
    cells = [cell for cell in row if cell]
    if (ranges := len(adjoining([size_range(cell) for cell in cells]))) >= FEWEST_RANGES:
        return ranges
    captions = (n for n, cell in enumerate(cells) if any(m.field in SIZE_FIELDS for m in match_cell(cell, options)))
    following = cells[next(captions, len(cells)) + 1 :]
    numbers = sum(bare_number(cell) is not None for cell in following)
    return numbers if numbers > 1 else 0


def _number_columns(row: Row, options: ReadOptions) -> list[int]:
    """The indexes of the cells that head numbers."""
    return [n for n, cell in enumerate(row) if (found := match_cell(cell, options)) and heads_numbers(found[0])]


def _precedes_records(row: Row, above: list[Row], options: ReadOptions) -> bool:
    """Whether a row still belongs to the header: it repeats it, or has words, no first cell and no values.

    Such a row must have several words, unless the header is tall already, since its symbols may stand one to a row.
    """
    if any(sum(a == b for a, b in zip(row, line, strict=True) if a) > len(row) / 2 for line in above):
        return True
    known = {place for line in above for place in _number_columns(line, options)}
    first = next(place for place, column in enumerate(zip(*above, strict=True)) if any(column))
    cells = header_words(row)
    has_values = any(is_result(cell) or is_no_value(cell) for place, cell in cells.items() if place in known)
    words = [place for place, cell in cells.items() if not is_value(cell)]
    has_words = len(words) > 2 or len(known.intersection(words)) > 1
    return first not in cells and not has_values and (has_words or len(above) > 2)


def _divides_or_ends_names(cells: dict[int, str], over: list[str]) -> bool:
    """Whether a row divides the names above it, as `Coarse, Fine` does `Sand`, or ends them, as `Limit` does."""
    non_plastic, no_value = cell_texts("non_plastic"), cell_texts("no_value")
    if any(re.search(r"\d", cell) or key(cell) in non_plastic or cell.lower() in no_value for cell in cells.values()):
        return False
    divides = len(cells) > 1 and 0 not in cells and any(not over[place] for place in cells)
    return divides or sum(bool(over[n] and match_text(f"{over[n]} {cell}")) for n, cell in cells.items()) > 1


def _continues_header(row: Row, above: list[Row], options: ReadOptions) -> bool:
    """Whether a row holds only units, header words and sizes, and no value of a named column."""
    cells = header_words(row)
    over = [" ".join(filter(None, column)) for column in zip(*above, strict=True)]
    if not cells or _divides_or_ends_names(cells, over) or _count_sizes(row, options):
        return True
    units, heads, sizes = 0, 0, 0
    for place, cell in cells.items():
        fields = [match for line in above for match in match_cell(line[place], options)]
        if unit_of(cell) and not any(match.field in KEYS and match.field != "depth_m" for match in fields):
            units += 1
        elif match_cell(cell, options) or (re.search(_SIZE_RANGE, cell) and any(m.field in FRACTIONS for m in fields)):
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


def _is_group_row(row: Row, below: list[Row], options: ReadOptions) -> bool:
    """Whether a row above a header names groups of columns. Unlike a title, it is spread out or fills a gap."""
    cells = {place: cell for place, cell in enumerate(row) if cell}
    gaps = [place for place in cells if not any(line[place] for line in below)]
    has_values = any(cell.endswith(":") or bare_number(cell) is not None for cell in cells.values())
    is_caption = _is_caption(row, options) and any(match_cell(cells[n], options) for n in cells if n not in gaps)
    is_spread = len(cells) > 1 and (bool(gaps) or max(cells) >= len(cells))
    return not has_values and not is_caption and (is_spread or gaps not in ([], [0]))


def _heads_results(row: Row) -> bool:
    """Whether a row has a header such as `Result`, as a table with one row for each result does."""
    return any(is_header_of("result_header", cell) for cell in row if cell)


def _is_caption(row: Row, options: ReadOptions) -> bool:
    """Whether a row is keys with their values and names no test, as `Project, Dam, Borehole, BH1` is."""
    found = [match_cell(cell, options) for cell in row if cell]
    return (
        not _heads_results(row)
        and not any(found[1::2])
        and all(match.field in KEYS for matches in found for match in matches)
    )


def _without_blank_labels(row: Row, options: ReadOptions) -> Row:
    """A row's filled cells, without last labels that have no value, as `Depth:` after `Sample No:, 7`."""
    cells = [cell for cell in row if cell]
    if len(cells) > 2 and cells[0].endswith(":") and not cells[1].endswith(":") and not match_cell(cells[1], options):
        while cells[-1].endswith(":"):
            cells.pop()
    return list(cells)


def _is_record(row: Row, columns: list[int]) -> bool:
    """Whether a row has numbers under two of these columns, and does not list sieves."""
    return sum(is_result(row[place]) for place in columns) > 1 and not _has_sieve_numbers(row)


def _repeats_numbers(row: Row, above: Row) -> bool:
    """Whether two rows have several numbers in the same columns, as the records under an unknown header do."""
    return sum(is_result(cell) and is_result(other) for cell, other in zip(row, above, strict=True)) > 2


def _scores(rows: list[Row], options: ReadOptions) -> list[int]:
    """How much each row looks like a header. A record scores nothing, whatever words such as `Clay` it holds."""
    scores: list[int] = []
    columns: list[int] = []
    for above, row in zip([None, *rows], rows, strict=False):
        if _is_record(row, columns):
            scores.append(0)
            continue
        sizes = _count_sizes(row, options) or 2 * _has_sieve_numbers(row)
        is_record = not sizes and above is not None and _repeats_numbers(row, above)
        score = 0 if is_record else count_fields(_without_blank_labels(row, options), options) + sizes
        if score > max(scores, default=0):
            columns = _number_columns(row, options)
        scores.append(score + 2 * (score > 0 and _heads_results(row)))
    return scores


def _extended(rows: list[Row], anchor: int, score: int, options: ReadOptions) -> HeaderRows:
    """The header around the row `anchor`, with the rows of groups above it and of units and symbols under it."""
    start, stop = anchor, anchor + 1
    while stop < min(len(rows), anchor + _MOST_ROWS_UNDER):
        row, above = rows[stop], rows[anchor:stop]
        is_last = stop == len(rows) - 1
        if not _continues_header(row, above, options) and (is_last or not _precedes_records(row, above, options)):
            break
        stop += 1
    while start > max(anchor - _MOST_ROWS_OVER, 0):
        row, below = rows[start - 1], rows[start:stop]
        is_group = _is_group_row(row, below, options) and (anchor - start < 2 or _fills_a_gap(row, below))
        if not is_group and _count_ranges([row, *below]) <= max(_count_ranges(below), 2):
            break
        start -= 1
    titles = " | ".join(cell for row in rows[:start] for cell in row if cell)[:LONGEST_TITLES]
    return HeaderRows(headers_of(rows[start:stop], len(rows[0]), titles), start, stop, score)


def _count_ranges(band: list[Row]) -> int:
    """How many adjoining ranges of size a header has. The two ends of each may stand on rows of their own."""
    return len(adjoining([header_range(header) for header in headers_of(band, len(band[0]), "")]))


def _fills_a_gap(row: Row, below: list[Row]) -> bool:
    """Whether a row has several cells over columns that the rows below leave blank."""
    return sum(bool(cell) and not any(line[place] for line in below) for place, cell in enumerate(row)) > 1


def find_header_rows(rows: list[Row], options: ReadOptions) -> HeaderRows | None:
    """The first header that names at least half as many fields as the best one does. None if no row names any."""
    scores = _scores(rows, options)
    if not any(scores):
        return None
    least_score = min(max(scores), max(_LEAST_SCORE, max(scores) / 2))
    best = [n for n, score in enumerate(scores) if score >= least_score]
    anchor = next((place for place in best if not _is_caption(rows[place], options)), best[0])
    return _extended(rows, anchor, max(scores), options)


def first_full_row(rows: list[Row]) -> HeaderRows:
    """The first row that is nearly as full as any, as the header to offer for mapping where none is recognised."""
    counts = [sum(map(bool, row)) for row in rows]
    place = next(place for place, count in enumerate(counts) if count >= _FULL_ROW * max(counts))
    return HeaderRows(headers_of([rows[place]], len(rows[0]), ""), place, place + 1, 0)
