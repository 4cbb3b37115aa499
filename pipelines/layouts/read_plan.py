"""Reads a sheet by one plan: applies it, infers the field of each column, and writes those fields into the plan."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import polars as pl

from ...schema.errors import InputError, NotLabDataError, Question
from ...schema.fields import FIELDS, KEYS
from ...schema.options import Assignment, ReadOptions
from .apply import BlockCells, OpenSheet, TableCells, Words, apply_plan
from .assignments import IGNORE, assignment_of
from .fields.draft import Surroundings
from .fields.inference import infer_table
from .fields.named_columns import assignment_for
from .grid import Grid, renamed
from .headers.band import LONGEST_TITLES, headers_of
from .headers.meanings import Header, match_header, unit_of
from .layout import ROW, Column
from .plan import Entry, FormPlan, FormTable, Part, Plan, ResultColumns, TablePlan, Unread, place_key
from .reshapes import Shaped, reshaped, with_constants
from .table import Table, unique_names

NAME_THE_CELLS = "`soilbatch inspect` drafts a [[form]], which names the cells to read."
_LONGEST_SURROUNDINGS = 5000
# The header of the ids in a table that runs across, where their own label does not say that they are ids.
_MADE_ID = Header("Sample", ("sample_id",))


@dataclass(eq=False)
class SheetReading:
    """The result of reading one sheet. With an `error`, its `tables` are incomplete, and are shown but not stored.

    `keys` are the labels that name the sample of a sheet that has only one. `rivals` are the plans that a question
    offers. `proposed` is the plan before its fields were inferred. A table of a database has a `SheetReading` too, with
    no `plan` or `grid`.
    """

    name: str | None
    tables: list[Table] = field(default_factory=list)
    error: InputError | None = None
    plan: Plan | None = None
    grid: Grid | None = None
    proposed: Plan | None = None
    keys: tuple[Entry, ...] = ()
    rivals: tuple[Plan, ...] = ()

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.error.questions if self.error else ()

    @property
    def has_only_ground(self) -> bool:
        """Whether it is read, and lists only sites or strata."""
        return not self.error and not any(table.layout.has_tests for table in self.tables)

    @property
    def holds_no_test(self) -> bool:
        return isinstance(self.error, NotLabDataError)


def error_of(tables: list[Table]) -> InputError | None:
    """One error with the questions of all the tables. If none holds a test, the first one's refusal. Otherwise None."""
    if questions := {str(question): question for table in tables for question in table.questions}:
        return InputError.asking(list(questions.values()))
    return NotLabDataError(tables[0].refusal) if all(table.refusal for table in tables) else None


def _joined(rows: Iterable[Words], longest: int) -> str:
    return " | ".join(text for row in rows for _, text in row)[:longest]


def column_named(given: str, cells: TableCells, headers: list[Header]) -> str | None:
    """The column that a plan's key names: by its exact header, by its position, or by its header in any case."""
    keys = [place_key(place, cells.plan.is_across) for place in cells.places]
    by_place = {way: h.name for key, h in zip(keys, headers, strict=False) for way in (key, key.split()[1])}
    stated, names = ReadOptions({given: Assignment(IGNORE)}), [header.name for header in headers]
    alike = (header.name for header in headers if assignment_for(header, stated, names))
    return given if given in names else by_place.get(given) or next(alike, None) or by_place.get(given.upper())


def _required_column(given: str, key: str, cells: TableCells, headers: list[Header]) -> str:
    if name := column_named(given, cells, headers):
        return name
    place = "row's number" if cells.plan.is_across else "column's letter"
    raise InputError(f"`{key}` names {given!r}, which is no header and no {place} in {cells.plan.header}.")


def table_headers(cells: TableCells) -> list[Header]:
    """The headers of a table's own columns. Across, the rows that are ignored or hold the ids count as titles."""
    plan, titles = cells.plan, _joined(cells.titles, LONGEST_TITLES)
    if not plan.is_across:
        return headers_of(cells.band, len(cells.places), titles)
    head = next(cells.chunks())
    keys = enumerate(place_key(place, is_across=True) for place in cells.places)
    numbered = {n: plan.columns[key].field for n, key in keys if key in plan.columns}
    captions = [n for n, given in numbered.items() if given in (IGNORE, "sample_id")]
    texts = [text for n in captions for text in (*(row[n] for row in cells.band), *head.to_series(n).head(3)) if text]
    headers = headers_of(cells.band, len(cells.places), " | ".join([titles, *texts])[-LONGEST_TITLES:], is_across=True)
    for n in (n for n, given in numbered.items() if given == "sample_id"):
        if not any(match.field == "sample_id" for match in match_header(headers[n])):
            name = unique_names([*(header.name for header in headers if header is not headers[n]), _MADE_ID.name])[-1]
            headers[n] = replace(_MADE_ID, name=name, titles=headers[n].titles)
    return headers


def _with_plans_columns(options: ReadOptions, cells: TableCells, headers: list[Header]) -> ReadOptions:
    """The options for one table: its plan's columns win over `[columns]`, and `--map` wins over both."""
    plan, names = cells.plan, [header.name for header in headers]
    own = {entry.name: entry.given for entry in plan.cells if entry.given}
    for key, given in plan.columns.items():
        is_made_later = (plan.results or plan.pairs) and key not in names and not re.fullmatch("(column )?[A-Z]", key)
        own[key if is_made_later else _required_column(key, "columns", cells, headers)] = given
    by_map = ReadOptions({name: given for name, given in options.columns.items() if given.is_option})
    overruled = {header.name for header in headers if assignment_for(header, by_map, names)} | by_map.columns.keys()
    return replace(options, columns=options.columns | {name: own[name] for name in own if name not in overruled})


def _constant_headers(cells: TableCells, own: list[Header]) -> list[Header]:
    """A header for each of the plan's `cells`, which become columns."""
    entries = cells.plan.cells
    names = unique_names([*(header.name for header in own), *(entry.name for entry in entries)])[len(own) :]
    return [Header(name, entry.label or (entry.field or "",)) for name, entry in zip(names, entries, strict=True)]


def _read_table(cells: TableCells, options: ReadOptions, sheet: str | None) -> tuple[Table, TablePlan]:
    """The table of some cells, and its plan with the inferred field of each column."""
    plan, own = cells.plan, table_headers(cells)
    constants = _constant_headers(cells, own)
    headers, names = own + constants, {str(place): h.name for place, h in zip(cells.places, own, strict=True)}
    options = _with_plans_columns(options, cells, headers)
    values = {header.name: value for header, value in zip(constants, cells.constants, strict=True)}
    location = next((h.name for h, e in zip(constants, plan.cells, strict=True) if e.field == "location_id"), None)
    chunks = with_constants(
        (renamed(c, names) for c in cells.chunks()), values, location if plan.location_rows else None
    )
    named = partial(_required_column, cells=cells, headers=own)
    results = plan.results and ResultColumns(*(named(name, "results") for name in plan.results if name))
    pairs = [(named(size, "pairs"), named(value, "pairs")) for size, value in plan.pairs]
    table = infer_table(
        reshaped(Shaped(headers, chunks), results, pairs, options), options, sheet, Surroundings(cells.titles)
    )
    table.layout = replace(table.layout, is_upright=cells.is_whole_width, unread=table.layout.unread + _unread(plan))
    if made := [header.name for header, entry in zip(constants, plan.cells, strict=True) if not entry.given]:
        table.note(f"These columns are made from a title or the sheet's name: {', '.join(made)}.")
    columns = {column.name: column for column in table.layout.columns}
    entries = [
        _with_inferred_field(entry, columns.pop(h.name), options)
        for h, entry in zip(constants, plan.cells, strict=True)
    ]
    plan = replace(plan, cells=(*filter(None, entries), *_total_entry(table)))
    if table.questions or table.refusal:
        return table, plan
    keys = {
        h.name: place_key(p, plan.is_across)
        for p, h in zip(cells.places, own, strict=True)
        if h.parts in ((), _MADE_ID.parts)
    }
    is_blank = {name for name, column in columns.items() if name in keys and not (column.field or column.kept_as)}
    inferred = {keys.get(n, n): assignment_of(column, options) for n, column in columns.items() if n not in is_blank}
    return table, replace(plan, columns=inferred)


def _unread(part: Part) -> tuple[tuple[str, str, str], ...]:
    """The tests that a part leaves unread, as `Layout.unread` lists them."""
    return tuple((one.test, f"{one.reason}. It is not read. {NAME_THE_CELLS}", "") for one in part.unread)


def _with_inferred_field(entry: Entry, column: Column, options: ReadOptions) -> Entry | None:
    """The entry with the field and unit that were inferred for its column. None if the column has no field."""
    if column.field is None:
        return None
    given = assignment_of(column, options)
    unit = unit_of(entry.unit) if entry.unit else given.unit
    is_usual = unit == FIELDS[column.field].unit and column.field != "depth_m" and not entry.given
    return replace(entry, field=given.field, unit=None, given=Assignment(given.field, None if is_usual else unit))


def _total_entry(table: Table) -> list[Entry]:
    """The entry for a total mass that was found beside the table, in a list that is empty if none was."""
    if table.total is None:
        return []
    given = Assignment("total_mass_g", table.total.unit if table.total.unit != "g" else None)
    return [replace(table.total, name=given.field, field=given.field, unit=None, given=given)]


def _read_block(cells: BlockCells, options: ReadOptions, sheet: str | None) -> Table:
    """The table of one block of a form. Its layout records the cells that each column came from."""
    entries = cells.table.entries
    names = unique_names(entry.name for entry in entries)
    named = list(zip(names, entries, strict=True))
    titles = _joined(cells.nearby, _LONGEST_SURROUNDINGS)
    headers = [Header(name, entry.label or (name,), titles=titles) for name, entry in named]
    columns = [pl.Series(name, texts, pl.String) for name, texts in zip(names, cells.texts, strict=True)]
    frame = pl.DataFrame([*columns, pl.Series(ROW, cells.rows, pl.Int64)])
    options = replace(options, columns=options.columns | {name: entry.given for name, entry in named if entry.given})
    surroundings = Surroundings(cells.nearby, True, cells.table.is_later_stage)
    table = infer_table(Shaped(headers, iter([frame])), options, sheet, surroundings)
    has_own_keys = any(entry.field in KEYS and not entry.is_for_all and entry.length > 1 for entry in entries)
    table.layout = replace(
        table.layout,
        cells=tuple(
            (name, str(one)) for name, entry in named for one in entry.ranges[: 1 if entry.is_for_all else None]
        ),
        is_form=not has_own_keys and (table.layout.kind != "samples" or frame.height == 1),
        is_upright=False,
    )
    return table


def _read_form(
    form: FormPlan, blocks: list[BlockCells], options: ReadOptions, sheet: str | None
) -> tuple[list[Table], FormPlan]:
    """A form's tables, and its plan with the inferred fields. A block that makes no test is listed as unread."""
    tables = [_read_block(cells, options, sheet) for cells in blocks]
    inferred: dict[Entry, Entry | None] = {}
    for cells, table in zip(blocks, tables, strict=True):
        for entry, column in zip(cells.table.entries, table.layout.columns, strict=True):
            inferred[entry] = inferred.get(entry) or _with_inferred_field(entry, column, options)
    own_tables, unread = [], list(form.unread)
    for own, table in zip(form.tables, tables, strict=False):
        if table.refusal:
            area = FormPlan(tables=(own,)).area
            unread.append(Unread(area, "other", f"{area} holds only part of a test"))
        else:
            entries = filter(None, (inferred[entry] for entry in own.entries))
            own_tables.append(FormTable((*entries, *_total_entry(table)), own.skip))
    form = FormPlan(tuple(filter(None, map(inferred.get, form.cells))), tuple(own_tables), tuple(unread))
    for table in islice((table for table in tables if not table.refusal), 1):
        table.layout = replace(table.layout, unread=table.layout.unread + _unread(form))
    return tables, form


def _refusal_of_given(table: Table) -> InputError:
    """The error for a part of a mapping file that gives no test. An empty one is only skipped."""
    if table.head().is_empty():
        return NotLabDataError(table.refusal)
    if not table.layout.cells:
        return InputError(f"as the [[table]] reads it, {table.refusal}")
    return InputError(
        f"the [[form]] gives {', '.join(column.name for column in table.layout.columns)} together, and they make no "
        'test. Add the rest of the test, or give trials without blows a test, as in test = { value = "PL" }.'
    )


def _read_part(
    part: Part, applied: list[TableCells | BlockCells], options: ReadOptions, sheet: str | None
) -> tuple[list[Table], Part]:
    if isinstance(part, FormPlan):
        return _read_form(part, [c for c in applied if isinstance(c, BlockCells) and c.form is part], options, sheet)
    table, inferred = _read_table(
        next(c for c in applied if isinstance(c, TableCells) and c.plan is part), options, sheet
    )
    return [table], inferred


def read_plan(plan: Plan, grid: Grid, options: ReadOptions, open_sheet: OpenSheet) -> SheetReading:
    """The tables that a plan gives, and the plan with its fields inferred. A proposed part with no test is left out.

    A plain table is read only as far as its first chunk, so that several plans can be tried on one grid.
    """
    if any(isinstance(part, TablePlan) and part.results for part in plan.parts):
        grid.load()
    applied = apply_plan(plan, grid, open_sheet)
    read = [_read_part(part, applied, options, grid.name) for part in plan.parts]
    tables = [table for own, _ in read for table in own]
    refused = [table for table in tables if table.refusal]
    error = _refusal_of_given(refused[0]) if plan.is_given and refused else error_of(tables)
    if isinstance(error, NotLabDataError) or (plan.is_given and refused):
        return SheetReading(grid.name, tables, error, replace(plan, parts=tuple(part for _, part in read)), grid, plan)
    tables = [table for table in tables if not table.refusal]
    for code, message in (*plan.notes, *(("reading_assumed", note) for note in grid.notes)):
        tables[0].note(message, code)
    for own, part in read:
        if isinstance(part, TablePlan) and own[0].refusal:
            tables[0].note(f"The table at {part.header} is not read: {own[0].refusal}", "not_read")
    parts = tuple(part for own, part in read if not all(table.refusal for table in own))
    return SheetReading(grid.name, tables, error, replace(plan, parts=parts), grid, plan)
