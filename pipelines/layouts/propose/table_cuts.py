"""Cuts a grid that holds several tables of samples, one under another or side by side."""

import re

import polars as pl

from ....schema.fields import KEYS
from ....schema.options import ReadOptions
from ..grid import FEW_ROWS, Grid, Row
from ..headers.label_words import heads_numbers, is_label_or_title, match_cell
from ..headers.meanings import Match, match_header
from ..headers.sieve_names import bare_number
from ..reading_kinds import SAMPLE_KEYS
from ..values.cell_kinds import is_value, number_in
from ..values.cells import true_indexes
from .header_rows import HeaderRows, count_fields
from .labels import title_labels

_STARTS_WITH_A_NUMBER = r"^\W*\d"
_MOST_WORDS_TRIED = 200
_MOST_TITLE_ROWS = 8
# A row of titles holds up to three labels, each with its value.
_MOST_TITLE_CELLS = 6


def _matches(header_rows: HeaderRows) -> list[Match | None]:
    return [next(iter(match_header(header)), None) for header in header_rows.headers]


def _number_columns(header_rows: HeaderRows) -> list[int]:
    return [n for n, match in enumerate(_matches(header_rows)) if heads_numbers(match)]


def _is_word(text: str | None) -> bool:
    return bool(text and text.strip() and not re.match(_STARTS_WITH_A_NUMBER, text) and not is_value(text.strip()))


def _rows_with_words(cells: pl.Series) -> list[int]:
    """The indexes of the cells that hold a word. `NP` does not count."""
    numbers = cells.cast(pl.Float64, strict=False)
    if numbers.null_count() == cells.null_count():
        return []
    if cells.len() <= FEW_ROWS:
        pairs = enumerate(zip(cells.to_list(), numbers.to_list(), strict=True))
        return [index for index, (text, number) in pairs if number is None and _is_word(text)]
    texts = cells.filter(numbers.is_null())
    texts = texts.filter(~texts.str.contains(_STARTS_WITH_A_NUMBER)).unique(maintain_order=True)
    words = list(filter(_is_word, texts.head(_MOST_WORDS_TRIED)))
    return true_indexes(cells.is_in(words)).head(_MOST_WORDS_TRIED).to_list() if words else []


def _is_other_header(row: Row, header_rows: HeaderRows, is_after_a_gap: bool, options: ReadOptions) -> bool:
    """Whether a row names a field where this table has another, or is all different words after a blank row."""
    cells = [cell for cell in row if cell]
    if any(bare_number(cell) for cell in cells) and count_fields(row, options) < 3:
        return False
    pairs = [(cell, h) for cell, h in zip(row, header_rows.headers, strict=False) if cell and cell not in h.parts]
    moved = [
        cell
        for cell, header in pairs
        if (new := {(match.field, match.size_mm) for match in match_cell(cell, options)})
        and not new & {(match.field, match.size_mm) for match in match_header(header)}
    ]
    has_numbers = any(number_in(cell) is not None for cell in cells)
    if moved and count_fields(row, options) > 1 and (is_after_a_gap or not has_numbers):
        return True
    is_words = not any(map(is_value, cells)) and len(set(cells)) == len(cells) > 2
    return is_after_a_gap and is_words and len(pairs) > 1 and not any(cell.endswith(":") for cell in cells)


def _title_rows(body: Grid, place: int, numbers: list[int], options: ReadOptions) -> list[Row]:
    """The rows right above `place` that are no records."""
    titles: list[Row] = []
    for row in reversed(body.rows(max(place - _MOST_TITLE_ROWS, 1), place)):
        first = next(filter(None, row), "")
        is_label = (
            not is_value(first) and is_label_or_title(first, options) and sum(map(bool, row)) <= _MOST_TITLE_CELLS
        )
        if any(is_value(row[n] or "") for n in numbers) and not is_label:
            break
        titles.insert(0, row)
    return titles


def next_table(body: Grid, header_rows: HeaderRows, options: ReadOptions) -> int | None:
    """The index of the row at which another table begins, with its titles. None if there is no other.

    A repeat of the same header begins a table only if its titles name a sample or a borehole.
    """
    numbers = _number_columns(header_rows)
    for place in sorted({row for column in numbers[:2] for row in _rows_with_words(body.head.to_series(column))}):
        row, titles = body.rows(place, place + 1)[0], _title_rows(body, place, numbers, options)
        start = place - len(titles)
        is_after_a_gap = start > 0 and body.number(place) - body.number(start - 1) > len(titles) + 1
        is_repeat = sum(cell in h.parts for cell, h in zip(row, header_rows.headers, strict=False)) > 1
        is_renamed = is_repeat and any(label.field in SAMPLE_KEYS for label in title_labels(titles, options))
        has_rows = place + 1 < body.height and any(is_value(cell or "") for cell in body.rows(place + 1, place + 2)[0])
        if is_renamed or _is_other_header(row, header_rows, is_after_a_gap and has_rows, options):
            return start
    return None


def side_by_side(header_rows: HeaderRows, columns: list[int]) -> int | None:
    """The index of the column where a second table begins: after a blank one, with its own id and its own tests."""
    matches, headers = _matches(header_rows), header_rows.headers
    ids = [n for n, match in enumerate(matches) if match and match.field == "sample_id"]
    tests = [n for n, match in enumerate(matches) if match and match.field not in KEYS]
    if not ids or not tests:
        return None
    starts = (n for n in range(1, len(headers)) if not headers[n - 1].parts or columns[n] > columns[n - 1] + 1)
    return next((n for n in starts if headers[n].parts and ids[0] < n <= ids[-1] and tests[0] < n <= tests[-1]), None)
