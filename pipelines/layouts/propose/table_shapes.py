"""Finds the columns of two kinds of export: one row for each result, and sizes and percentages in pairs."""

from itertools import pairwise

import polars as pl

from ....schema.fields import FRACTIONS, GRADING_FIELDS, LIMITS, RESULTS
from ....schema.options import ReadOptions
from ..fields.draft import PROBE_ROWS
from ..headers.label_words import header_field, is_header_of, match_label
from ..headers.meanings import ANY_GRADING, Header, Match
from ..plan import ResultColumns
from ..reading_kinds import SIZE_FIELDS
from ..reshapes import key_names, unmarked
from ..values.cells import as_text

_MOST_NAMES_TRIED = 100


def _named(headers: list[Header], topic: str) -> Header | None:
    return next((header for header in headers if is_header_of(topic, header.name)), None)


def _is_a_result(match: Match) -> bool:
    return match.is_sieve or match.field in RESULTS


def _count_tests(cells: pl.Series, options: ReadOptions) -> int:
    names = as_text(cells.head(PROBE_ROWS)).drop_nulls().unique(maintain_order=True).head(_MOST_NAMES_TRIED)
    return sum(_is_a_result(match) for name in names if (match := match_label([name], options)))


def find_result_columns(headers: list[Header], head: pl.DataFrame, options: ReadOptions) -> ResultColumns | None:
    """The columns of a table with one row for each result. None if the header itself names several results."""
    result, unit = _named(headers, "result_header"), _named(headers, "unit_header")
    if result is None or header_field(result, options) or not key_names(headers, options) or head.is_empty():
        return None
    fields = {header: header_field(header, options) for header in headers if header not in (result, unit)}
    if sum(field in (*FRACTIONS, *LIMITS, *GRADING_FIELDS, ANY_GRADING) for field in fields.values()) > 1:
        return None
    counts = {h.name: _count_tests(head[h.name], options) for h, field in fields.items() if field in (None, "test")}
    if not any(counts.values()):
        return None
    return ResultColumns(max(counts, key=counts.__getitem__), result.name, unit.name if unit else None)


def find_pairs(headers: list[Header], options: ReadOptions) -> tuple[tuple[str, str], ...]:
    """The names of each column of sizes and the column of values after it, if there are two or more such pairs."""

    def field(header: Header) -> str | None:
        match = match_label(unmarked(header), options) if unmarked(header) else None
        return match.field if match and not match.is_sieve else None

    pairs = [pair for pair in pairwise(headers) if field(pair[0]) in SIZE_FIELDS and field(pair[1]) in GRADING_FIELDS]
    if len(pairs) < 2 or len({tuple(map(unmarked, pair)) for pair in pairs}) > 1 or not key_names(headers, options):
        return ()
    return tuple((size.name, value.name) for size, value in pairs)
