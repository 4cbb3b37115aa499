"""Looks for signs of a test in the cells of a form that no block took, so that none is dropped in silence."""

from collections.abc import Iterator
from itertools import groupby

from ...grid import Address, Range, Sheet
from ...headers.label_words import tests_named
from ...headers.sieve_names import named_size
from ...plan import FormPlan, Unread
from ...reading_kinds import STROKES, kind_of
from ...values.cell_kinds import number_in, split_label
from .block_search import Search
from .blocks import Block

_USUAL_SIZES = {0.063, 0.074, 0.075, 0.08, 0.15, 0.3, 0.42, 0.425, 0.6, 0.85, 1.18, 2.36, 4.75, 4.76, 9.5, 37.5}
_LIMITS = {"LL": "liquid_limit", "PL": "plastic_limit"}
# How far from a title, or from a sieve, its numbers may stand.
_ROWS, _COLUMNS = 8, 5
# A number up to this one beside `Liquid limit` counts the trials, and is not the limit.
_LAST_TRIAL_NUMBER = 9


def _has_number(sheet: Sheet, address: Address, taken: set[Address]) -> bool:
    return address not in taken and bool(number_in(sheet.cells.get(address, "")))


def _stacks(sheet: Sheet, taken: set[Address]) -> Iterator[Range]:
    """The ranges that have three or more usual sieves in order down a column, with other numbers beside them."""

    def size(row: int, column: int) -> float | None:
        text = "" if Address(row, column) in taken else sheet.at(row, column) or ""
        return named_size(text) or number_in(text) if text else None

    for column, cells in sheet.columns.items():
        for is_size, run in groupby(cells, key=lambda row: size(row, column) is not None):
            rows = [row for row in run if is_size and size(row, column) in _USUAL_SIZES]
            sizes = [size(row, column) or 0 for row in rows]
            if len(set(sizes)) < 3 or sizes not in (sorted(sizes), sorted(sizes, reverse=True)):
                continue
            beside = (Address(row, column + step) for row in rows for step in range(1, _COLUMNS))
            values = [a for a in beside if _has_number(sheet, a, taken) and size(*a) != size(a.row, column)]
            values = [address for address in values if size(*address) not in _USUAL_SIZES]
            if len(values) > len(rows) / 2:
                yield Range(Address(rows[0], column), Address(rows[-1], column))


def _unread_sieves(sheet: Sheet, taken: set[Address], blocks: list[Block]) -> Iterator[Unread]:
    """The stacks of sieves that no block took. Beside a sieving that was read, only those in its column count."""
    sievings = [block.first_range.first for block in blocks if kind_of(block.fields) == "curve"]
    along_rows = (cells.turned() for cells in _stacks(sheet.turned(), {address.turned() for address in taken}))
    for cells in (*_stacks(sheet, taken), *along_rows):
        if not sievings or any(first.column == cells.first.column for first in sievings):
            yield Unread(cells, "grading", f"{cells} lists sieves, under no header that is understood")


def _may_be_a_limit(text: str) -> bool:
    return (number_in(text) or 0) > _LAST_TRIAL_NUMBER


def unread_limits(sheet: Sheet, taken: set[Address], read: set[str]) -> Iterator[Unread]:
    """The first label of each limit that has numbers by it, unless that limit is among the fields that are `read`."""
    for test, name in _LIMITS.items():
        if read & {name, *(STROKES if test == "LL" else ("plasticity_index",))}:
            continue
        for address, text in sheet.cells.items():
            words, value = split_label(text) or (text, "")
            if address not in taken and test in tests_named(words):
                beside = Range(address, Address(address.row, address.column + _COLUMNS))
                texts = (value, *(sheet.cells.get(cell, "") for cell in beside if cell not in taken))
                under = Range(address, Address(address.row + _ROWS, address.column + _COLUMNS))
                if sum(_has_number(sheet, cell, taken) for cell in under) > 2 or any(map(_may_be_a_limit, texts)):
                    reason = f"{address} names the {name.replace('_', ' ')}, and the numbers by it are not understood"
                    yield Unread(Range(address, address), "limits", reason)
                    break


def _fields_read(forms: list[FormPlan]) -> set[str]:
    """The fields of the forms' entries, with the limits that their tins are of."""
    entries = [entry for form in forms for entry in form.entries()]
    tests = {test for entry in entries if entry.field == "test" for test in (_LIMITS if entry.ranges else entry.values)}
    return {entry.field or "" for entry in entries} | {name for test, name in _LIMITS.items() if test in tests}


def unread_tests(sheet: Sheet, search: Search, forms: list[FormPlan]) -> list[Unread]:
    """The signs of a test in the cells that no block and no label took."""
    areas = [area for area in search.unread if area.first not in search.taken]
    taken = search.taken | {address for area in search.unread for address in area}
    return [
        *(Unread(area, "other", f"{area} holds only part of a test") for area in areas),
        *_unread_sieves(sheet, taken, search.blocks),
        *unread_limits(sheet, taken, _fields_read(forms)),
    ]
