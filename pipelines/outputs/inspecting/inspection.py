"""Reports how files are read: the plan of each sheet and the field of each column. Also drafts a mapping file."""

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from ....schema.errors import InputError, NotLabDataError, SoilbatchError, UnreadTestsError
from ....schema.fields import FIELDS
from ....schema.options import ReadOptions
from ....schema.units import FACTORS
from ...layouts.assignments import field_name
from ...layouts.content import Content
from ...layouts.grid import Grid
from ...layouts.layout import Column, Layout
from ...layouts.plan import FormPlan, Plan, TablePlan
from ...layouts.plan_text import plan_text
from ...layouts.propose.table_body import MOST_ROWS_JUDGED
from ...layouts.read_plan import NAME_THE_CELLS, SheetReading
from ...layouts.saved_plans import saved_parts
from ...layouts.table import Table
from ...layouts.values.cells import as_text
from ...runs.discovery import Input, discover
from ...runs.folder_options import FolderOptions
from ...runs.landing import reading_errors
from ...store.folder import PathLike, user_path
from ..files import overwrite_error, writing
from .mapping_text import MappingDraft, PlanDraft, form_to_fill_in, to_text
from .sheet_cells import cells_shown, unread_numbers

# A column's examples: how many are shown, their length, and the rows that they are taken from.
_EXAMPLES, _LONGEST_EXAMPLE, _EXAMPLE_ROWS = 3, 16, 50
_ROWS_OF_A_LARGE_SHEET = 100
_CHECK_LINE = "\n# By this line, `inspect -o` sees whether the file has been edited: "


@dataclass
class InspectedTable:
    title: str
    columns: pl.DataFrame
    notes: list[str]


@dataclass
class Inspection:
    """What `inspect` found.

    `forms` has the title and cells of each form, and `plans` the title and lines of each plan. `alike` counts the
    sheets that are not shown because they repeat one of those plans. `mapping` is the mapping file that was written,
    and `kept` an existing one that was not replaced.
    """

    tables: list[InspectedTable] = field(default_factory=list)
    forms: list[tuple[str, list[str]]] = field(default_factory=list)
    alike: int = 0
    problems: list[str] = field(default_factory=list)
    mapping: Path | None = None
    kept: Path | None = None
    plans: list[tuple[str, list[str]]] = field(default_factory=list)


def field_list() -> pl.DataFrame:
    sized = [
        ("passing_<size>mm", "%", "Percent passing one sieve"),
        ("retained_<size>mm", "g", "Mass on one sieve; also retained_pan"),
        ("cumulative_retained_<size>mm", "g", "Mass on one sieve and those above it"),
        ("retained_pct_<size>mm", "%", "Percent retained on one sieve; also retained_pct_pan"),
        ("cumulative_retained_pct_<size>mm", "%", "Percent retained on one sieve and those above it"),
    ]
    rows = [(f.name, f.unit, f.description.replace("`", "")) for f in FIELDS.values()] + sized
    return pl.DataFrame(
        [(name, ", ".join(FACTORS[unit]) if unit else "", text) for name, unit, text in rows],
        ["field", "units", "meaning"],
        orient="row",
    )


def _subject(layout: Layout) -> str:
    return layout.kind if layout.has_tests else layout.role


def _described(title: str, table: Table) -> InspectedTable:
    layout, head = table.layout, table.head()

    def row(column: Column) -> tuple[str, str, str, str, str]:
        read_as = field_name(column) if column.field else "(kept)" if column.kept_as else "(not used)"
        unit = column.unit or (FIELDS[column.field].unit if column.field in FIELDS else "")
        values = as_text(head[column.name].drop_nulls().head(_EXAMPLE_ROWS)).drop_nulls()
        examples = values.unique(maintain_order=True).head(_EXAMPLES).str.slice(0, _LONGEST_EXAMPLE)
        return column.name, read_as, unit, ", ".join(examples), column.remark

    columns = pl.DataFrame(
        list(map(row, layout.columns)), ["column", "read as", "unit", "values", "remark"], orient="row"
    )
    if cells := dict(reversed(layout.cells)):
        columns = columns.insert_column(1, pl.Series("cells", [cells.get(name, "") for name in columns["column"]]))
    notes = [f"{'Not read' if code == 'not_read' else 'Assumed'}: {message}" for code, message in layout.messages()]
    return InspectedTable(title, columns, notes)


def _plan_lines(plan: Plan, unread: list[str]) -> list[str]:
    """The lines of a plan's TOML, without the fields of its columns, which are shown beside their values."""
    shown = replace(plan, parts=tuple(replace(p, columns={}) if isinstance(p, TablePlan) else p for p in plan.parts))
    return [*plan_text(shown, None).splitlines(), *(f"Not read: {numbers}" for numbers in unread)]


def _may_be_a_form(sheet: SheetReading) -> bool:
    """True if a sheet is or may be a form, so that its cells are worth showing."""
    parts = sheet.plan.parts if sheet.plan else ()
    if sheet.holds_no_test:
        return isinstance(sheet.error, UnreadTestsError) or NAME_THE_CELLS in str(sheet.error)
    return not parts or any(isinstance(part, FormPlan) for part in parts)


@dataclass
class _Inspector:
    options: ReadOptions
    inspection: Inspection
    draft: MappingDraft = field(default_factory=MappingDraft)
    folders: FolderOptions = field(default_factory=FolderOptions)

    def _add_draft(self, new: PlanDraft) -> bool:
        """Adds a plan to the draft. Returns False if an equal plan is there already, which then gets its sheets."""
        for known in self.draft.plans:
            is_alike = known.parts == new.parts and (not new.remark or known.unread[:2] == new.unread[:2])
            if is_alike and known.remark == new.remark:
                known.sheets += new.sheets
                return False
        self.draft.plans.append(new)
        return True

    def _add_plan(self, found: Input, sheet: SheetReading, grid: Grid, place: str) -> bool:
        """Adds a sheet's plan to the draft and to the inspection. Returns False if it repeats an earlier one."""
        plan = sheet.plan if sheet.plan and not sheet.holds_no_test else Plan()
        is_small = grid.later is None and grid.height <= MOST_ROWS_JUDGED
        unread = unread_numbers(grid.sheet, plan) if is_small and (plan.parts or _may_be_a_form(sheet)) else []
        where, is_new = [(found.path.name, sheet.name)], True
        if sheet.rivals:
            for number, rival in enumerate(sheet.rivals, 1):
                remark = f"Plan {number} of {len(sheet.rivals)}: take the # from the lines of one."
                self._add_draft(PlanDraft(saved_parts(rival, grid, found.path.name), where, remark=remark))
        elif _may_be_a_form(sheet) and not plan.parts:
            remark = "Correct this by the cells that `inspect` shows, and take the # from its lines."
            is_new = self._add_draft(PlanDraft(form_to_fill_in(sheet.name or found.path.stem), where, unread, remark))
        elif plan.parts and not plan.is_given:
            remark = "It has an open question. To use this plan instead, correct it and take the # from its lines."
            parts = saved_parts(plan, grid, found.path.name)
            is_new = self._add_draft(PlanDraft(parts, where, unread, remark if sheet.error else ""))
        if is_new and _may_be_a_form(sheet):
            shown = grid if is_small else grid.between(0, _ROWS_OF_A_LARGE_SHEET)
            self.inspection.forms.append((place, cells_shown(shown.sheet)))
        if is_new and plan.parts:
            self.inspection.plans.append((place, _plan_lines(plan, unread)))
        return is_new

    def _add_sheet(self, found: Input, sheet: SheetReading, format: str) -> None:
        place = ", ".join(filter(None, (found.shown, sheet.name)))
        if sheet.grid and not self._add_plan(found, sheet, sheet.grid, place) and not sheet.error:
            self.inspection.alike += 1
            return
        for question in sheet.questions if not sheet.rivals else ():
            self.draft.questions.setdefault(str(question), (place, question))
        for table in sheet.tables:
            what = "as far as it is understood" if sheet.error else f"{format}, a table of {_subject(table.layout)}"
            self.inspection.tables.append(_described(f"{place}: {what}", table))
            if not (table.layout.is_exchange or table.layout.cells or (sheet.grid and not sheet.error)):
                is_open = sheet.questions or (sheet.grid and _may_be_a_form(sheet))
                (self.draft.open_columns if is_open else self.draft.columns).extend(table.layout.columns)

    def add(self, found: Input) -> None:
        try:
            with reading_errors():
                folders = ReadOptions() if found.address else self.folders.of(found.found_at)
                content = found.read(folders.updated(self.options))
        except InputError as error:
            content = Content("", refusal=error)
        holds_no_test = isinstance(content.refusal, NotLabDataError)
        if content.refusal and (found.is_named or not holds_no_test):
            self.inspection.problems.append(f"{found.shown}: {content.refusal}")
        self.inspection.problems += [f"{found.shown}: {problem}" for problem in content.problems]
        names = {sheet.name for sheet in content.sheets}
        others = [SheetReading(t.layout.sheet, [t]) for t in content.tables if t.layout.sheet not in names]
        for sheet in (*content.sheets, *others):
            is_wanted = (content.refusal and found.is_named) or isinstance(sheet.error, UnreadTestsError)
            if is_wanted or not sheet.holds_no_test:
                self._add_sheet(found, sheet, content.format)


def _with_check_line(text: str) -> str:
    return f"{text}{_CHECK_LINE}{hashlib.sha256(text.encode()).hexdigest()[:8]}\n"


def _is_unedited(text: str) -> bool:
    return not text or text == _with_check_line(text.rpartition(_CHECK_LINE)[0])


def inspect(path: PathLike, options: ReadOptions, output: PathLike | None = None) -> Inspection:
    """Inspects a file, folder or database, and writes a mapping file.

    Without `output`, that file is named after the input, is put in the working folder, and never replaces another.
    """
    inputs, problems = discover([path])
    inspector = _Inspector(options, Inspection(problems=problems))
    for found in (found for found in inputs if not found.is_no_table):
        inspector.add(found)
    inspection, is_database = inspector.inspection, any(found.address for found in inputs)
    target = user_path(output or f"{'database' if is_database else Path(path).resolve().stem}.mapping.toml")
    if any(target.resolve() == found.path for found in inputs):
        raise overwrite_error(target)
    if inspector.draft.is_empty() and not options.forms and not options.table_plans:
        return inspection
    if not output and target.exists():
        inspection.kept = target
        return inspection
    with writing(target, None) as unfinished:
        if target.exists() and not _is_unedited(target.read_text("utf-8", errors="replace")):
            raise SoilbatchError(f"{target} has been edited, and is left as it is. Give -o another name.")
        unfinished.write_text(_with_check_line(to_text(inspector.draft, options)), encoding="utf-8")
    inspection.mapping = target
    return inspection
