"""Finds the headings of readings anywhere on a sheet, and groups them into tests.

Everything here looks down columns. Tables that run along rows are found on the transposed sheet.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from .....schema.fields import MASSES
from .....schema.options import ReadOptions
from ...grid import Sheet
from ...headers.label_words import match_last_cells, tests_named, without_item_number
from ...headers.meanings import unit_of
from ...headers.sieve_names import DISTINCTIVE_SIZES
from ...reading_kinds import FAMILY_OF, SIEVE_VALUES, SIZE_FIELDS, STROKES, kind_of
from ...values.cell_kinds import is_no_value, is_result, is_value, number_in, split_label
from ..labels import key_in

_MOST_CELLS = 4
_MOST_ROWS_APART = 6


@dataclass(frozen=True)
class Heading:
    """Words in the rows from `top` to `bottom`, which name a field of readings, and `count` values under them."""

    column: int
    top: int
    bottom: int
    parts: tuple[str, ...]
    field: str
    first_value: int
    count: int


def _runs(cells: dict[int, str]) -> Iterator[tuple[list[int], list[int]]]:
    """Down one column: the rows of each run of words, and of the values that follow it."""
    words: list[int] = []
    values: list[int] = []
    for row, text in cells.items():
        if is_value(text):
            values += [row] * (bool(words) and not is_no_value(text))
        elif not without_item_number(text)[0].isdigit():
            if values:
                yield words, values
                words, values = [], []
            words.append(row)
    if values:
        yield words, values


def _has_own_value(text: str, options: ReadOptions) -> bool:
    """Whether a cell is a label with its value, as `Sample 2` and `LL = 32 %` are. It is no part of a heading."""
    return bool(key_in(text, options)) or is_result((split_label(text) or ("", ""))[1])


def _are_sieve_sizes(texts: list[str]) -> bool:
    """Whether the numbers under a bare `mm` fall, through a size that only sieves have."""
    sizes = [number_in(text) or 0 for text in texts]
    return len(sizes) > 3 and sizes == sorted(set(sizes), reverse=True) and not DISTINCTIVE_SIZES.isdisjoint(sizes)


def find_headings(sheet: Sheet, options: ReadOptions) -> Iterator[Heading]:
    for column, cells in sheet.columns.items():
        for words, values in _runs(cells):
            rows = [row for row in words[-_MOST_CELLS:] if not _has_own_value(cells[row], options)]
            # A unit that stands far before the words belongs to something else.
            rows = rows[1:] if rows[1:] and rows[1] - rows[0] > _MOST_CELLS and unit_of(cells[rows[0]]) else rows
            found = match_last_cells([cells[row] for row in rows], options)
            if found and found[2].field in FAMILY_OF and not found[2].is_sieve:
                start, parts, match = found
                yield Heading(column, rows[start], rows[-1], parts, match.field, values[0], len(values))
            elif rows and unit_of(cells[rows[-1]]) == "mm" and _are_sieve_sizes([cells[row] for row in values]):
                yield Heading(column, rows[-1], rows[-1], (cells[rows[-1]],), "size_mm", values[0], len(values))


def _side_by_side(headings: list[Heading]) -> list[list[Heading]]:
    """Groups the headings that stand side by side: all of a group end above the first value of any of them."""
    groups: list[list[Heading]] = []
    for heading in headings:
        for group in reversed(groups):
            bottoms = [other.bottom for other in (*group, heading)]
            first_value = min(other.first_value for other in (*group, heading))
            if max(bottoms) < first_value and max(bottoms) - min(bottoms) <= _MOST_ROWS_APART:
                group.append(heading)
                break
        else:
            groups.append([heading])
    return groups


def is_test(headings: list[Heading]) -> bool:
    return kind_of([heading.field for heading in headings]) != "samples"


def _has_title_between(sheet: Sheet, before: Heading, after: Heading) -> bool:
    """Whether a title such as `Plastic limit` stands between two headings, and so parts two sets of tins."""
    rows = range(min(before.top, after.top) - 2, after.first_value + 1)
    texts = (sheet.at(row, column) for column in range(before.column + 1, after.column) for row in rows)
    return any({"LL", "PL"} & set(tests_named(text)) for text in texts if text)


def _starts_another(run: list[Heading], heading: Heading) -> bool:
    """Whether a heading starts another table, by repeating a field or being of another test.

    The sizes beside a hydrometer's readings do not.
    """
    fields, family, own = {other.field for other in run}, FAMILY_OF[heading.field], FAMILY_OF[run[0].field]
    if family != own:
        return (own, family) != ("hydrometer", "sieving") and (is_test(run) or "tins" in (own, family))
    return heading.field in fields - SIEVE_VALUES and (is_test(run) or family == "tins")


def _without_labels(group: list[Heading]) -> list[Heading]:
    """The headings without those that are labels of one value, as `Water content, 18` beside a longer table."""
    is_long = any(heading.count > 1 for heading in group)
    always = {*MASSES, *STROKES, *SIZE_FIELDS, *SIEVE_VALUES}
    return [heading for heading in group if heading.count > 1 or heading.field in always or not is_long]


def heading_runs(sheet: Sheet, options: ReadOptions) -> Iterator[list[Heading]]:
    """The headings of each table, from left to right. A run may lack part of its test."""
    for group in _side_by_side(list(find_headings(sheet, options))):
        run: list[Heading] = []
        for heading in _without_labels(group):
            is_titled = bool(run) and FAMILY_OF[heading.field] == "tins" and _has_title_between(sheet, run[-1], heading)
            if run and (is_titled or _starts_another(run, heading)):
                yield run
                run = []
            run.append(heading)
        yield run
