"""Picks the parts of a mapping file that are for one sheet, and fills in what they leave to be found on it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

from ....schema.errors import BlankFormError, InputError, NotLabDataError
from ....schema.fields import FIELDS, KEYS, READINGS, WHEREABOUTS
from ....schema.options import ReadOptions
from ..apply import OpenSheet, find_in, first_number, texts_of
from ..grid import Address, Cell, Grid, Range, Sheet
from ..plan import Entry, FormPlan, FormTable, Part, Plan, TablePlan
from ..plan_parsing import MappedPart, mapped_parts
from ..reading_kinds import SIZE_FIELDS, WEIGHINGS, kind_of, takes_constant
from ..values.cell_kinds import is_filled_in, is_value
from .header_rows import HeaderRows
from .labels import label_pattern
from .table_cuts import next_table
from .titles import LOCATION_OF_ROWS

# The fields that are printed on a blank form, and so do not show that it was filled in.
_PRINTED = {*WHEREABOUTS, *SIZE_FIELDS, "test", "elapsed_min"}


def parts_named_for(file: str, sheet: str, options: ReadOptions) -> list[MappedPart]:
    """The parts whose `files` and `sheets` patterns match.

    Raises `NotLabDataError` if there are none, and `--mapping` has a form for this file that expects no texts. Such a
    form's `sheets` says which sheets are read.
    """
    parts = mapped_parts(options)
    named = [part for part in parts if part.scope and part.scope.names(file, sheet)]
    forms = (part for part in parts if part.kind == "form" and not part.distance)
    scopes = [p.scope for p in forms if p.scope and not p.scope.expect and (p.part or p.fault)]
    scopes = [scope for scope in scopes if replace(scope, sheets=("*",)).names(file, sheet)]
    if scopes and not named:
        patterns = " or ".join(dict.fromkeys(repr(pattern) for scope in scopes for pattern in scope.sheets))
        raise NotLabDataError(f"no [[form]] is for it: `sheets` is {patterns}, which {sheet!r} does not match.")
    return named


def has_expected_texts(mapped: MappedPart, grid: Grid) -> bool:
    """Whether the sheet has the texts that a part expects. A table's header may not go on past its last cell."""
    expect = mapped.scope.expect if mapped.scope else {}
    if not expect:
        return True
    cells = grid.between(0, grid.index(max(expect).row + 2)).sheet.cells
    has_more = False
    if isinstance(mapped.part, TablePlan):
        header = mapped.part.upright_header
        beyond = [Address(row, header.last.column + 1) for row in range(header.first.row, header.last.row + 1)]
        beyond = [address.turned() for address in beyond] if mapped.part.is_across else beyond
        has_more = any(address in cells and address not in expect for address in beyond)
    return not has_more and all(find_in(cells.get(address, ""), text) for address, text in expect.items())


def _with_label_pattern(entry: Entry, sheet: Sheet, open_sheet: OpenSheet) -> Entry:
    """The entry with a `text` pattern, if its one cell holds a label as well as the value, as `Depth: 1.5` does."""
    if not entry.is_for_all or len(entry.ranges) != 1:
        return entry
    cells = entry.ranges[0]
    text = (open_sheet(cells.sheet) if cells.sheet else sheet).cells.get(cells.first)
    is_found = not text or (entry.text and find_in(text, entry.text))
    return entry if is_found else replace(entry, text=label_pattern(text or "", entry.field or ""))


def _next_cell(cells: Range) -> Address:
    row, column = cells.last
    return Address(row, column + 1) if cells.is_along_a_row else Address(row + 1, column)


@dataclass
class _PartCompleter:
    """Fills in what the parts of a mapping file leave to be found on one sheet, and collects notes about it."""

    grid: Grid
    options: ReadOptions
    open_sheet: OpenSheet
    notes: list[tuple[str, str]] = field(default_factory=list)

    def _texts(self, entry: Entry) -> list[Cell]:
        return texts_of(entry, self.grid.sheet, self.open_sheet)

    def _is_filled_in(self, entries: Iterable[Entry]) -> bool:
        written = (self._texts(entry) for entry in entries if entry.ranges and entry.field not in _PRINTED)
        return any(map(is_filled_in, chain.from_iterable(list(written))))

    def _note_short_ranges(self, table: FormTable) -> None:
        """Adds a note if all the ranges of a table are followed by further values."""
        ends = [cells for entry in table.entries for cells in entry.ranges[-1:] if len(cells) > 1]
        sheets = (self.open_sheet(cells.sheet) if cells.sheet else self.grid.sheet for cells in ends)
        beyond = [sheet.cells.get(_next_cell(cells)) for cells, sheet in zip(ends, sheets, strict=True)]
        if len(ends) > 1 and all(text and is_value(text) for text in beyond):
            advice = "If they are readings too, lengthen the [[form]]'s ranges."
            self.notes.append(("not_read", f"The values go on past {table.entries[0]}. {advice}"))

    def _without_unmade_trials(self, table: FormTable) -> FormTable:
        """The table with its unweighed tins in `skip`. A form's formulas show zeros for them."""
        weighed = [self._texts(entry) for entry in table.entries if entry.field in WEIGHINGS and not entry.is_for_all]
        if kind_of([entry.field or "" for entry in table.entries]) != "trials":
            return table
        trials = enumerate(zip(*weighed, strict=True), first_number(table.entries[0].ranges[0]))
        return replace(table, skip=(*table.skip, *(n for n, texts in trials if not any(map(is_filled_in, texts)))))

    def form(self, form: FormPlan) -> FormPlan | None:
        """The form without the tests that were not made on this copy. None where it has none left."""
        self.grid.load()
        complete = partial(_with_label_pattern, sheet=self.grid.sheet, open_sheet=self.open_sheet)
        cells = [entry for entry in map(complete, form.cells) if self._texts(entry)[0]]
        tables = [replace(table, entries=tuple(map(complete, table.entries))) for table in form.tables]
        tables = [self._without_unmade_trials(table) for table in tables if self._is_filled_in(table.entries)]
        for table in tables:
            self._note_short_ranges(table)
        fields = [{entry.field or "" for entry in table.entries} for table in tables]
        unused = [e for e in cells if e.field not in KEYS and not any(takes_constant(own, e.field) for own in fields)]
        names = [entry.field or "" for entry in unused]
        if kind_of(names) == "samples" and all(name in FIELDS and name != "washed_mass_g" for name in names):
            # The constants of a test that was not made, such as its total mass, are dropped.
            cells = [entry for entry in cells if entry not in unused or entry.field not in READINGS]
        has_tests = tables or self._is_filled_in(entry for entry in unused if entry in cells)
        return replace(form, cells=tuple(cells), tables=tuple(tables)) if has_tests else None

    def _last_record(self, table: TablePlan, others: list[Part]) -> int | None:
        """The row before the next part of the plan, or before another table. None if the table runs to the end."""
        view, header = self.grid.turned() if table.is_across else self.grid, table.upright_header
        areas = [other.area.turned() if table.is_across else other.area for other in others]
        starts = [
            area.first.row
            for area in areas
            if area.first.row > header.last.row
            and area.first.column <= header.last.column
            and area.last.column >= header.first.column
        ]
        columns = [column for column in view.columns if header.first.column <= column <= header.last.column]
        view = view.between(0, view.index(min(starts))) if starts else view
        view = view.beside(columns) if columns and columns != view.columns else view
        headers = HeaderRows.at(view, header.first.row, header.last.row)
        place = next_table(view.between(headers.stop), headers, self.options) if columns else None
        if not place:
            return min(starts) - 1 if starts else None
        next_start = view.number(headers.stop + place)
        if not starts:
            line = f"{'column' if table.is_across else 'row'} {next_start}"
            self.notes.append(("not_read", f"Another table begins at {line}, and no [[table]] names it."))
        return next_start - 1

    def table(self, table: TablePlan, others: list[Part]) -> TablePlan:
        """The table with its end, and with the labels that its cells hold."""
        if others or table.is_across or table.header.last.row >= self.grid.number(-1):
            self.grid.load()
        own_rows = [cells.last.row for entry in table.cells for cells in entry.ranges if not cells.sheet]
        top = self.grid.between(0, self.grid.index(max(own_rows, default=0) + 1)).sheet
        cells = tuple(_with_label_pattern(entry, top, self.open_sheet) for entry in table.cells)
        if table.location_rows and not any(entry.field == "location_id" for entry in cells):
            cells += (LOCATION_OF_ROWS,)
        return replace(table, cells=cells, last=table.last or self._last_record(table, others))


def parts_in_force(named: list[MappedPart], grid: Grid) -> list[MappedPart]:
    """The parts that apply to a sheet, from the nearest file that has any. Of two that overlap, the more precise."""

    def gives_way(part: MappedPart, other: MappedPart) -> bool:
        if not (part.scope and other.scope and part.part and other.part):
            return False
        return part.scope.precision < other.scope.precision and part.part.area.overlaps(other.part.area)

    matching = [mapped for mapped in named if has_expected_texts(mapped, grid)]
    nearest = [mapped for mapped in matching if mapped.distance == matching[0].distance]
    return [mapped for mapped in nearest if not any(gives_way(mapped, other) for other in nearest)]


def given_plan(named: list[MappedPart], grid: Grid, options: ReadOptions, open_sheet: OpenSheet) -> Plan | None:
    """The plan that these parts make for a sheet. None where they leave it to be read in the usual way."""
    matching = parts_in_force(named, grid)
    if faults := [f"{mapped.title}: {mapped.fault}" for mapped in matching if mapped.fault]:
        raise InputError(f"in {'' if matching[0].line else 'the mapping file, '}{' '.join(faults)}")
    if any(mapped.part is None for mapped in matching):
        return Plan(is_given=True)
    given = [mapped.part for mapped in matching if mapped.part and mapped.part != FormPlan()]
    if not given:
        return None
    completer = _PartCompleter(grid, options, open_sheet)
    parts = [
        completer.form(part)
        if isinstance(part, FormPlan)
        else completer.table(part, [p for p in given if p is not part])
        for part in given
    ]
    if not any(parts):
        raise BlankFormError("the cells that the [[form]] names hold no test.")
    return Plan(tuple(filter(None, parts)), tuple(completer.notes), is_given=True)
