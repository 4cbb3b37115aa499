"""Finds the id column of a table whose header does not label one, and the rows that are not records.

Every function takes the table with its records in rows. Most such tables run across the sheet, with the ids over the
columns, beside a corner that is blank or says `Sieve size`.
"""

import re
from collections.abc import Iterable
from itertools import chain, pairwise, permutations

from ....schema.fields import DESCRIPTIONS, GRADING_FIELDS, KEYS, RECORDED
from ....schema.options import ReadOptions
from ..grid import Cell, Row
from ..headers.label_words import is_header_of, match_cell
from ..headers.meanings import ANY_GRADING, match_header, unit_of, without_unit
from ..headers.sieve_names import bare_number, plain
from ..reading_kinds import SIZE_FIELDS
from ..values.cell_kinds import is_result, is_value, number_in
from .table_body import Body

_MARK = re.compile(r"\b(?:[A-Z]|[A-Z]{0,3}-?\d+)\b")
_MOST_RECORDS_COMPARED = 8
# How far the steps of a cumulative column may be from the values that they sum, as a share.
_SUM_SLACK = 0.05


def _fields(cells: Iterable[Cell], options: ReadOptions) -> set[str]:
    """The fields that cells name, single sieves aside."""
    return {match.field for cell in cells for match in match_cell(cell, options) if not match.is_sieve}


def _differ_by_a_mark(names: list[str], options: ReadOptions) -> bool:
    """Whether names are one quantity with different marks, as `% passing A` and `% passing B` are."""
    without_marks = {" ".join(_MARK.sub(" ", name).split()) for name in names}
    fields = _fields([*names, *without_marks], options)
    is_one_quantity = len(without_marks) == 1 and bool(fields) and fields <= set(GRADING_FIELDS)
    return len(set(names)) == len(names) > 1 and is_one_quantity


def _are_names(cells: list[str], options: ReadOptions) -> bool:
    """Whether cells can be ids. Known headers, words with a unit and repeated numbers cannot."""
    if any(is_header_of("result_header", cell) or unit_of(cell) in ("mm", "um", "%") for cell in cells):
        return False
    if all(bare_number(cell) is not None for cell in cells) and len(set(cells)) < len(cells):
        return False
    has_units = any(re.search(r"[(\[%]", cell) and without_unit(plain(cell))[1] for cell in cells)
    return _differ_by_a_mark(cells, options) or not (has_units or _fields(cells, options) - SIZE_FIELDS - KEYS.keys())


def first_test(body: Body) -> int:
    """The index of the first column that holds results, or else of the first that describes the samples."""
    tests = (n for n in body.test_columns if any(map(is_result, body.column(n))))
    described = (
        n for n, field in enumerate(body.fields) if field in (*DESCRIPTIONS, *RECORDED) and any(body.column(n))
    )
    return next(chain(tests, described), len(body.fields))


def id_column(body: Body, is_across: bool) -> int | None:
    """The index of the column that is labelled as the ids, or of the one under the caption of the sizes.

    Across, it may also be the last one before the tests that has no label, or the first that has an unknown one.
    """
    if "sample_id" in body.fields:
        return body.fields.index("sample_id")
    before = range(first_test(body) - 1, -1, -1)
    has_sieves = ANY_GRADING in body.fields or any(m.is_sieve for h in body.headers for m in match_header(h))
    candidates = [n for n in before if body.fields[n] in SIZE_FIELDS and has_sieves]
    if is_across:
        is_first = [n for n in before if n == 0 or not any(body.column(n - 1))]
        candidates += [n for n in before if not body.headers[n].parts]
        candidates += [n for n in is_first if body.fields[n] in ("", "test")]
    records = [row for row in body.rows if any(is_result(row[n]) for n in body.test_columns)]
    for place in candidates:
        names = [name for row in records if (name := row[place])]
        if len(set(names)) > len(records) / 2 and _are_names(names, body.options):
            return place
    return None


def ids_name_records(body: Body, ids: int) -> bool:
    """Whether a column of ids names most of the records, and holds no further labels, as a row of a form would."""
    records = [row for row in body.rows if any(is_result(row[n]) for n in body.test_columns)] or body.rows
    has_labels = any(name.endswith(":") for name in body.column(ids) if name)
    return not has_labels and 2 * sum(bool(row[ids]) for row in records) > len(records)


def caption_columns(body: Body, ids: int | None) -> list[int]:
    """The indexes of the columns before the tests that hold no value of a record, but titles or captions of sizes."""

    def is_caption(place: int) -> bool:
        cells = body.column(place)
        is_unlabelled = not body.headers[place].parts and not any(map(is_result, cells))
        return body.fields[place] in SIZE_FIELDS or is_unlabelled or not any(cells)

    return [place for place in range(first_test(body)) if place != ids and is_caption(place)]


def captions_name_quantities(body: Body, places: list[int], ids: int | None) -> bool:
    """Whether the captions show that each row is another quantity, as on a form, and not another sample."""
    cells = [cell for place in places for cell in body.column(place) if cell]
    fields = _fields(cells, body.options) - SIZE_FIELDS - KEYS.keys()
    is_one_quantity = ids is not None and len(fields) == 1 and fields <= set(GRADING_FIELDS)
    over_sizes = {cell for place in places if body.fields[place] in SIZE_FIELDS for cell in body.column(place) if cell}
    return (bool(fields) and not is_one_quantity) or len(over_sizes) > 1


def non_record_rows(body: Body, ids: int | None) -> list[int]:
    """The indexes of the rows that are no records: those with words under the tests, and those that list the sizes."""

    def is_no_record(row: Row) -> bool:
        cells = [cell for place in body.test_columns if (cell := row[place])]
        lists_sizes = ids is not None and bool(_fields([row[ids]], body.options) & SIZE_FIELDS)
        return lists_sizes or (len(cells) > 1 and not any(map(is_value, cells)))

    return [index for index, row in enumerate(body.rows) if is_no_record(row)]


def _sums_up(values: list[float], sums: list[float]) -> bool:
    """Whether the steps of `sums` are the `values`, in any unit."""
    steps = [abs(after - before) for before, after in pairwise(sums)]
    for own in (values[1:], values[:-1]):
        pairs = [(step, value) for step, value in zip(steps, own, strict=True) if value > max(own) / 20]
        is_varied = len({value for _, value in pairs}) > 3 and max(own) > 2 * min(own)
        ratios = [step / value for step, value in pairs]
        if is_varied and 0 < max(ratios) <= (1 + _SUM_SLACK) * min(ratios):
            return True
    return False


def has_running_sum(body: Body) -> bool:
    """Whether one record is the running sum of another, which shows that they are workings and not samples."""
    records = [[number_in(row[n] or "") for n in body.test_columns] for row in body.rows[:_MOST_RECORDS_COMPARED]]
    for first, second in permutations(records, 2):
        both = [(a, b) for a, b in zip(first, second, strict=True) if a is not None and b is not None]
        if len(both) > 4 and _sums_up([a for a, _ in both], [b for _, b in both]):
            return True
    return False
