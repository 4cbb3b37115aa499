"""Proposes the tables of a grid. Those that run across are found by the same search, on the transposed grid."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from ....schema.options import Assignment, ReadOptions
from ..apply import header_line_width
from ..assignments import IGNORE
from ..fields.draft import PROBE_ROWS
from ..grid import LAST_ROW, Address, Grid, Range, Row, Sheet, column_letters, renamed
from ..headers.label_words import match_cell
from ..headers.meanings import Header, match_header, unit_of
from ..plan import Explained, TablePlan, place_key
from ..reading_kinds import SAMPLE_KEYS
from ..values.cell_kinds import is_result
from .header_rows import HEADER_SEARCH_ROWS, HeaderRows, find_header_rows, first_full_row
from .record_names import (
    caption_columns,
    captions_name_quantities,
    first_test,
    has_running_sum,
    id_column,
    ids_name_records,
    non_record_rows,
)
from .table_body import MOST_ROWS_JUDGED, Body
from .table_cuts import next_table, side_by_side
from .table_shapes import find_pairs, find_result_columns

# A header that repeats more of its words than this is a column of values, such as the names of tests.
_MOST_REPEATS = 0.3
# Samples with no ids may have one blank column between them.
_LONGEST_STEP = 2


@dataclass(eq=False)
class FoundTable:
    """A table's plan, with what stands under its header. `columns` are the sheet's numbers for the body's columns."""

    plan: TablePlan
    body: Body
    columns: list[int]
    has_titles: bool
    notes: tuple[tuple[str, str], ...] = ()

    @property
    def is_reshaped(self) -> bool:
        return bool(self.plan.results or self.plan.pairs)

    @property
    def is_plain(self) -> bool:
        return self.is_reshaped or (self.body.is_plain and not self.is_unfilled)

    @property
    def is_unfilled(self) -> bool:
        """Whether it is only the zeros of a blank form. A table with keys, or with no titles above it, is not."""
        return (self.plan.is_across or (self.has_titles and not self.body.key_columns)) and self.body.is_mostly_zeros

    @property
    def has_several_records(self) -> bool:
        return self.is_reshaped or self.body.record_count > 1

    def with_note(self, message: str) -> "FoundTable":
        return replace(self, notes=(*self.notes, ("reading_assumed", message)))

    def address(self, row: int, place: int) -> Address:
        address = Address(row, self.columns[place])
        return address.turned() if self.plan.is_across else address

    def explained(self) -> dict[Address, Explained]:
        """The cells that the plan reads: each result in the first records, and one cell for each key."""
        body = self.body
        cells = {self.address(number, n): Explained(body.fields[n], text) for number, n, text in body.results()}
        records = [
            pair
            for pair in zip(body.numbers, body.rows, strict=True)
            if body.is_record(pair[1]) or not body.test_columns
        ]
        for place in body.key_columns:
            for number, name in islice(((number, name) for number, row in records if (name := row[place])), 1):
                cells[self.address(number, place)] = Explained(body.fields[place], name)
        return cells | {e.ranges[0].first: Explained(e.field or "", "") for e in self.plan.cells if e.ranges}


def _cuts(region: Grid, rows: list[Row], header: HeaderRows, options: ReadOptions) -> list[Grid]:
    """The two regions that a region with several tables is cut into. Empty if it holds one table."""
    above = find_header_rows(rows[: header.start], options) if header.start > 1 else None
    body = above and Body.of(above, region.between(0, header.start), options)
    if above and body and body.is_plain and (body.record_count > 1 or body.key_columns):
        place = next_table(region.between(above.stop), above, options)
        start = min(above.stop + place, header.start) if place else header.start
        return [region.between(0, start), region.between(start)]
    if region.later is None and (column := side_by_side(header, region.columns)):
        return [region.beside(region.columns[:column]), region.beside(region.columns[column:])]
    place = next_table(region.between(header.stop), header, options)
    return [region.between(0, header.stop + place), region.between(header.stop + place)] if place else []


def _regions(view: Grid, options: ReadOptions) -> Iterator[tuple[Grid, HeaderRows]]:
    """Each region of a grid that holds one table, with its header."""
    regions = [view]
    while regions:
        region = regions.pop()
        rows = region.rows(0, HEADER_SEARCH_ROWS)
        header = find_header_rows(rows, options) or first_full_row(rows)
        cuts = _cuts(region, rows, header, options)
        regions += reversed(cuts)
        if not cuts:
            yield region, header


def _upright_table(region: Grid, header: HeaderRows, view: Grid, options: ReadOptions) -> FoundTable:
    top, bottom = region.number(header.start), region.number(header.stop - 1)
    last_column = min(region.columns[-1], max(header_line_width(region, bottom) or LAST_ROW, region.columns[0]))
    ends_early = region.later is not view.later or region.number(-1) < view.number(-1)
    last = max(region.number(-1), bottom + 1) if ends_early else None
    plan = TablePlan(Range(Address(top, region.columns[0]), Address(bottom, last_column)), last=last)
    return FoundTable(plan, Body.of(header, region, options), region.columns, header.start > 0)


def _with_shape(table: FoundTable, region: Grid, header: HeaderRows, options: ReadOptions) -> FoundTable:
    """The table with `results` or `pairs` in its plan, if its columns have one of those shapes."""
    head = region.head[header.stop : header.stop + PROBE_ROWS]
    head = renamed(head, {str(column): h.name for column, h in zip(region.columns, header.headers, strict=True)})
    results = find_result_columns(header.headers, head, options)
    plan = replace(table.plan, results=results, pairs=() if results else find_pairs(header.headers, options))
    return replace(table, plan=plan)


def _with_ids(table: FoundTable, ids: int | None, is_across: bool) -> FoundTable:
    """Names the column of ids in the plan, where its own header does not say so."""
    if ids is None or table.body.fields[ids] == "sample_id":
        return table
    key = place_key(table.columns[ids], is_across)
    body = replace(table.body, fields=["sample_id" if n == ids else name for n, name in enumerate(table.body.fields)])
    return replace(table, plan=replace(table.plan, columns={key: Assignment("sample_id")}), body=body)


def find_tables(grid: Grid, options: ReadOptions) -> list[FoundTable]:
    """The tables that have their records in rows. Together they cover the whole grid."""
    tables = []
    for region, header in _regions(grid, options):
        table = _with_shape(_upright_table(region, header, grid, options), region, header, options)
        if not table.body.key_columns and not table.is_reshaped and not table.body.holds_readings:
            table = _with_ids(table, id_column(table.body, is_across=False), is_across=False)
        tables.append(table)
    return tables


def _repeated_sieve(body: Body) -> int | None:
    """The index of the first column that repeats a sieve. The columns from there on hold another quantity."""
    sieves = [
        (n, header.parts) for n, header in enumerate(body.headers) if any(m.is_sieve for m in match_header(header))
    ]
    return next((n for index, (n, parts) in enumerate(sieves) if parts in dict(sieves[:index]).values()), None)


def _is_a_list_of_values(headers: list[Header]) -> bool:
    """Whether so many headers repeat that they must be values, such as the names of tests."""
    known = [header.parts[-1] for header in headers if header.parts and not unit_of(header.parts[-1])]
    return len(set(known)) < (1 - _MOST_REPEATS) * len(known)


def _has_lines_longer_than_ids(table: FoundTable, ids: int | None, grid: Grid) -> bool:
    """Whether a line of delimited text has more cells than the line of ids, as a decimal comma would give it."""
    width = grid.line_widths.get(table.columns[ids]) if ids is not None else None
    return width is not None and any(number > width for number in table.body.numbers)


def _with_fields_blanked(body: Body, places: Container[int]) -> Body:
    return replace(body, fields=["" if place in places else field for place, field in enumerate(body.fields)])


def _without_rows(body: Body, indexes: Container[int]) -> Body:
    kept = [index for index in range(len(body.rows)) if index not in indexes]
    return replace(body, rows=[body.rows[n] for n in kept], numbers=[body.numbers[n] for n in kept])


def _rows_are_samples(table: FoundTable, body: Body, ids: int | None) -> bool:
    """Whether the rows of `body`, which is the table's without its captions, are samples and not a form's workings."""
    first = first_test(body)
    if body.holds_readings or has_running_sum(body) or first == len(body.fields):
        return False
    if not body.test_columns and any(body.is_label(cell) for cell in body.column(first) if cell):
        return False
    if ids is not None:
        return ids_name_records(body, ids)
    # With no ids, only rows that follow the header closely are taken for samples.
    steps = (after - before for before, after in pairwise([table.plan.header.last.row, *body.numbers]))
    return not table.has_titles and all(step <= _LONGEST_STEP for step in steps)


def _across(table: FoundTable, grid: Grid) -> FoundTable | None:
    """Turns a table of the transposed grid into one that runs across the sheet. None if its rows are not samples."""
    width, repeat = len(table.columns), _repeated_sieve(table.body)
    end = repeat or width
    body = _with_fields_blanked(table.body, range(end, width))
    ids = id_column(body, is_across=True)
    captions, non_records = caption_columns(body, ids), non_record_rows(body, ids)
    has_unnamed_words = any(ids is None or not body.rows[index][ids] for index in non_records)
    if has_unnamed_words or captions_name_quantities(body, captions, ids) or _is_a_list_of_values(body.headers[:end]):
        return None
    skip = tuple(body.numbers[index] for index in non_records)
    body = _without_rows(_with_fields_blanked(body, captions), non_records)
    if not _rows_are_samples(table, body, ids) or _has_lines_longer_than_ids(table, ids, grid):
        return None
    table = _with_ids(replace(table, body=body), ids, is_across=True)
    first = next(place for place in range(width) if place not in captions)
    header = Range(
        Address(table.plan.header.first.row, table.columns[first]),
        Address(table.plan.header.last.row, table.columns[end - 1]),
    )
    ignored = {place_key(table.columns[n], is_across=True): Assignment(IGNORE) for n in captions if n > first}
    plan = replace(
        table.plan, header=header.turned(), records="across", skip=skip, columns=table.plan.columns | ignored
    )
    table = replace(table, plan=plan, has_titles=table.has_titles or first > 0)
    if repeat:
        sieve = body.headers[repeat].parts[-1]
        return table.with_note(f"The sieve {sieve} comes a second time. The rows from there on are not read.")
    return table


def _starts_with_keys(left: Sheet, options: ReadOptions) -> bool:
    """Whether a key heads a column of values to the left of the labels, which shows that the table runs down."""
    tops = (next(iter(cells.values())) for cells in left.rows.values() if len(cells) > 2)
    return any(match.field in SAMPLE_KEYS for text in tops for match in match_cell(text, options))


def find_tables_across(grid: Grid, options: ReadOptions) -> list[FoundTable]:
    """The tables that have their samples in columns. A long sheet is not searched."""
    if grid.later is not None or grid.height > MOST_ROWS_JUDGED:
        return []
    view, tables = grid.turned(), []
    for region, header in _regions(view, options):
        left = region.between(0, header.start).sheet
        if header.score <= 1 or _starts_with_keys(left, options):
            continue
        if table := _across(_upright_table(region, header, view, options), grid):
            unread = ", ".join(sorted({column_letters(at.row) for at, text in left.cells.items() if is_result(text)}))
            note = f"Samples are read to the right of the labels only, so not from column {unread}."
            tables.append(table.with_note(note) if unread else table)
    return tables
