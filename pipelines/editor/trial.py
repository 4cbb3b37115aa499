"""A draft holds the user's edits to one sheet so far. A trial is the result of reading the sheet with that draft."""

from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any

from ...schema.errors import Choice, InputError, UsageError
from ...schema.options import ReadOptions
from ..layouts.apply import TableCells, apply_plan
from ..layouts.grid import Grid
from ..layouts.plan import FormPlan, Part, Plan, TablePlan
from ..layouts.plan_parsing import MappedPart, PartKind, parse_part
from ..layouts.plan_text import Written
from ..layouts.propose.given_plans import parts_in_force, parts_named_for
from ..layouts.questions import answered
from ..layouts.read_plan import SheetReading, column_named, table_headers
from ..layouts.sheets import read_grid
from ..runs.folder_options import PLAIN_KEYS, option_of
from ..runs.landing import reading_errors
from .catalogue import looks_like_a_table
from .opened_file import OpenedFile

NOTHING_MARKED = "Nothing is marked yet."


@dataclass(frozen=True)
class Draft:
    """The edits to one sheet. The page sends its draft with each request, so the server has no state to undo.

    `parts` are entries of a mapping file, or None while the sheet is read as a run would read it. `answers` are as
    `--map` takes them, and `options` are for the whole folder. `seen` is what `soilbatch.toml` said at the start.
    """

    parts: list[tuple[PartKind, Written]] | None = None
    answers: dict[str, str] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)
    seen: dict[str, Any] = field(default_factory=dict)

    def applied_to(self, options: ReadOptions) -> ReadOptions:
        if unknown := self.options.keys() - set(PLAIN_KEYS):
            raise UsageError(f"There is no option {min(unknown)!r}.")
        own = (option_of(key, value) for key, value in self.options.items())
        return answered(reduce(ReadOptions.updated, own, options), Choice(self.answers))


@dataclass
class Trial:
    """The sheet `name` of a file, read with a draft. `options` has the options of the file's folders and the draft."""

    file: OpenedFile
    name: str | None
    draft: Draft
    options: ReadOptions

    @cached_property
    def _mapped(self) -> list[MappedPart]:
        return [parse_part(kind, written, n) for n, (kind, written) in enumerate(self.draft.parts or [], 1)]

    @cached_property
    def as_run(self) -> SheetReading:
        """The sheet as a run would read it with the draft's answers and options."""
        sheets = self.file.sheets(self.options)
        return next((sheet for sheet in sheets if sheet.name == self.name), sheets[0])

    @cached_property
    def grid(self) -> Grid | None:
        """The rows on which the draft is tried."""
        lowest = max((mapped.part.area.first.row for mapped in self._mapped if mapped.part), default=0)
        try:
            return self.file.tried_grid(self.name, from_row=lowest) if self.file.book else None
        except InputError:
            return None

    @cached_property
    def sheet(self) -> SheetReading:
        if self.draft.parts is None or self.grid is None:
            return self.as_run
        if not self._mapped:
            return SheetReading(self.name, error=InputError(NOTHING_MARKED), grid=self.grid)
        try:
            with reading_errors():
                return read_grid(self.grid, self._mapped, self.options, self.file.open_sheet)
        except InputError as error:
            return SheetReading(self.name, error=error, grid=self.grid)

    @cached_property
    def saved(self) -> list[MappedPart]:
        """The entries of mapping files that are in force for this sheet."""
        path = self.file.found.path
        try:
            named = parts_named_for(path.name, self.name or path.stem, self.options)
        except InputError:
            return []
        return parts_in_force(named, self.grid) if self.grid else []

    @cached_property
    def parts(self) -> list[Part]:
        """The parts that the next edit starts from: the draft's, a mapping file's, or those that are proposed."""
        if self.draft.parts is not None or self.saved:
            mapped = self.saved if self.draft.parts is None else self._mapped
            return [one.part for one in mapped if one.part and one.part != FormPlan()]
        sheet = self.sheet
        if not sheet.plan or (sheet.holds_no_test and not looks_like_a_table(sheet)):
            return []
        return [_without_open_entries(part, sheet) for part in sheet.plan.parts]

    @property
    def is_ignored(self) -> bool:
        """Whether the draft or a mapping file says that the sheet is not to be read."""
        return self.sheet.plan is not None and self.sheet.plan.is_given and not self.sheet.plan.parts

    def _cells(self, table: TablePlan) -> TableCells | None:
        try:
            applied = (
                apply_plan(Plan((replace(table, cells=()),)), self.grid, self.file.open_sheet) if self.grid else []
            )
        except InputError:
            return None
        return next((cells for cells in applied if isinstance(cells, TableCells)), None)

    def column_names(self, table: TablePlan) -> dict[int, str]:
        """The name of each of a table's columns, by its number. In a table that runs across, these are row numbers."""
        cells = self._cells(table)
        return dict(zip(cells.places, (header.name for header in table_headers(cells)), strict=True)) if cells else {}

    def names_of_keys(self, table: TablePlan) -> dict[str, str | None]:
        """The name of the column that each key of a table's `columns` means."""
        cells = self._cells(table)
        headers = table_headers(cells) if cells else []
        return {key: column_named(key, cells, headers) if cells else None for key in table.columns}


def _without_open_entries(part: Part, sheet: SheetReading) -> Part:
    """A proposed form without the cells that a question is about, so that no guess becomes part of a draft."""
    if isinstance(part, TablePlan):
        return part
    asked = {question.column for question in sheet.questions}
    tables = (replace(t, entries=tuple(e for e in t.entries if e.name not in asked)) for t in part.tables)
    cells = tuple(entry for entry in part.cells if entry.name not in asked)
    return replace(part, cells=cells, tables=tuple(t for t in tables if any(e.ranges for e in t.entries)))
