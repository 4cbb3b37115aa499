"""How the columns of a file are understood, and a mapping file that says so."""

from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.fields import FIELDS
from ...schema.options import Reading
from ...schema.units import FACTORS
from ..layouts.grid import SheetReport
from ..layouts.layout import Column, Layout
from ..layouts.mapping import field_name
from ..layouts.table import UnreadTestsError
from ..layouts.values.cells import as_text
from ..runs.discovery import Input, discover
from ..runs.landing import reading_errors
from ..store.folder import PathLike
from . import form_drafts
from .files import refuse_input, writing
from .mapping_text import FormDraft, MappingDraft, to_text

Head = tuple[Layout, pl.DataFrame]


@dataclass
class InspectedTable:
    title: str
    columns: pl.DataFrame
    notes: list[str]


@dataclass
class Inspection:
    """`forms` has the title and cells of each form. `alike` counts the further copies of those, which are not shown.

    `mapping` is the file that was written, and `kept` one that was in the way and was left as it is.
    """

    tables: list[InspectedTable] = field(default_factory=list)
    forms: list[tuple[str, list[str]]] = field(default_factory=list)
    alike: int = 0
    problems: list[str] = field(default_factory=list)
    mapping: Path | None = None
    kept: Path | None = None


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


def _described(title: str, layout: Layout, head: pl.DataFrame) -> InspectedTable:
    def row(column: Column) -> tuple[str, str, str, str, str]:
        read_as = field_name(column) if column.field else "(kept)" if column.kept_as else "(not used)"
        unit = column.unit or (FIELDS[column.field].unit if column.field in FIELDS else "")
        examples = as_text(head[column.name].drop_nulls().head(50)).drop_nulls().unique(maintain_order=True).head(3)
        return column.name, read_as, unit, ", ".join(examples.str.slice(0, 16)), column.remark

    columns = pl.DataFrame(
        list(map(row, layout.columns)), ["column", "read as", "unit", "values", "remark"], orient="row"
    )
    if cells := dict(reversed(layout.cells)):
        columns = columns.insert_column(1, pl.Series("cells", [cells.get(name, "") for name in columns["column"]]))
    notes = [f"{'Not read' if code == 'not_read' else 'Assumed'}: {message}" for code, message in layout.notes]
    return InspectedTable(title, columns, notes)


@dataclass
class _Inspector:
    reading: Reading
    inspection: Inspection
    draft: MappingDraft = field(default_factory=MappingDraft)

    def _add_form(self, report: SheetReport, name: str, place: str, tables: list[Head]) -> bool:
        """False for a further copy of a form that is known."""
        assert report.cells is not None
        forms = form_drafts.draft_forms(report.blocks, [layout for layout, _ in tables], report.cells)
        hints = form_drafts.hints(report.cells, report.blocks)
        is_sound = not report.error and form_drafts.reads_the_same(forms, report.cells, tables, self.reading)
        for known in self.draft.forms:
            if known.forms == forms and (forms or known.hints[:2] == hints[:2]):
                known.sheets.append(name)
                known.is_sound &= is_sound
                self.inspection.alike += 1
                return False
        self.draft.forms.append(FormDraft(forms, is_sound, hints, [name]))
        self.inspection.forms.append((place, form_drafts.cells_shown(report.cells)))
        return True

    def _add_refusal(self, error: InputError, place: str, is_form: bool) -> None:
        for question in error.questions:
            self.draft.questions.setdefault(str(question), (place, question))
        if error.so_far:
            self.inspection.tables.append(_described(f"{place}: as far as it is understood", *error.so_far))
            columns = self.draft.open_columns if is_form or error.questions else self.draft.columns
            columns += () if error.so_far[0].cells else error.so_far[0].columns

    def _add_sheet(self, found: Input, report: SheetReport, tables: list[Head], format: str) -> None:
        name, place = report.name or found.path.stem, ", ".join(filter(None, (found.shown, report.name)))
        is_skipped = isinstance(report.error, NotLabDataError)
        is_form = report.cells is not None
        if is_form and not self._add_form(report, name, place, tables) and not report.error:
            return
        if not is_form:
            (self.draft.skipped_sheets if is_skipped else self.draft.other_sheets).append(name)
        if report.error:
            self._add_refusal(report.error, place, is_form)
        for layout, head in tables:
            self.inspection.tables.append(_described(f"{place}: {format}, a table of {layout.kind}", layout, head))
            self.draft.columns += () if layout.is_exchange or layout.cells else layout.columns

    def add(self, found: Input) -> None:
        try:
            with reading_errors():
                content = found.read(self.reading)
                tables = [(table.layout, next(table.chunks)) for table in content.tables]
        except InputError as error:
            reports = error.sheets or (SheetReport(None, error),)
            if found.is_named or not isinstance(error, NotLabDataError):
                self.inspection.problems.append(f"{found.shown}: {error}")
            elif not any(report.cells for report in reports):
                return
            for report in reports:
                self._add_sheet(found, report, [], "")
            return
        self.inspection.problems += [f"{found.shown}: {problem}" for problem in content.problems]
        by_name = {layout.sheet: SheetReport(layout.sheet) for layout, _ in tables}
        for name, report in (by_name | {report.name: report for report in content.sheets}).items():
            if isinstance(report.error, NotLabDataError) and not isinstance(report.error, UnreadTestsError):
                report.cells = None
            self._add_sheet(found, report, [table for table in tables if table[0].sheet == name], content.format)


def inspect(path: PathLike, reading: Reading, output: PathLike | None = None) -> Inspection:
    """Without `output`, the mapping file is named after the input, in the working folder, and replaces nothing."""
    inputs, problems = discover([path])
    inspector = _Inspector(reading, Inspection(problems=problems))
    for found in (found for found in inputs if not found.is_no_table):
        inspector.add(found)
    inspection, is_database = inspector.inspection, any(found.address for found in inputs)
    target = Path(output or f"{'database' if is_database else Path(path).resolve().stem}.mapping.toml")
    if any(target.resolve() == found.path for found in inputs):
        raise refuse_input(target)
    if inspector.draft.is_empty() and not reading.forms:
        return inspection
    if not output and target.exists():
        inspection.kept = target
    else:
        with writing(target, None) as unfinished:
            unfinished.write_text(to_text(inspector.draft, reading), encoding="utf-8")
        inspection.mapping = target
    return inspection
