"""Ranks the plans that could read a sheet, and accepts one or asks. `docs/inputs.md` lists the rules."""

import re
from dataclasses import dataclass, replace
from itertools import chain

from ...schema.errors import BlankFormError, InputError, NotLabDataError, Question, UnreadTestsError
from ...schema.fields import KEYS, SAMPLE_FIELDS
from ...schema.options import ReadOptions
from .apply import OpenSheet, titles_of_table
from .grid import Address, Grid, Sheet
from .plan import Entry, Explained, Part, Plan
from .propose.forms.form_search import FoundForms, find_forms
from .propose.table_body import MOST_ROWS_JUDGED
from .propose.tables import FoundTable, find_tables, find_tables_across
from .propose.titles import title_keys, titles_may_add_cells, with_titles
from .read_plan import NAME_THE_CELLS, SheetReading, read_plan
from .values.cell_kinds import is_result

# A sheet with more cells, or more different texts, is no form: each text of a form is looked up.
_MOST_FORM_CELLS, _MOST_FORM_TEXTS = 200_000, 1500
# A plan that explains this share of what the best one does is close to it.
_CLOSE = 0.75

# A longer list of sites or strata is not searched for forms: each `BH-1` in it would be tried as a label.
_MOST_ROWS_OF_A_FORM = 60


@dataclass
class Candidate:
    """A plan with the cells that it reads. Candidates are ranked by how many they read, and then by `precedence`."""

    plan: Plan
    explains: dict[Address, Explained]
    samples: int
    description: str
    precedence: int = 0

    @property
    def is_unfilled(self) -> bool:
        """Whether it reads only the zeros and the `N.P` that the formulas of a blank form show."""
        cells = self.explains.values()
        return bool(cells) and not any(re.search("[1-9]", cell.text) or cell.field in KEYS for cell in cells)

    def contradicts(self, other: "Candidate") -> bool:
        """Whether the two give different numbers of samples, or read one cell as different results."""
        pairs = ((own.field, other.explains[at].field) for at, own in self.explains.items() if at in other.explains)
        differs = any(a != b and a in SAMPLE_FIELDS and b in SAMPLE_FIELDS for a, b in pairs)
        return differs or self.samples != other.samples


def _may_be_a_form(grid: Grid) -> bool:
    """Whether the grid is small enough to be searched for forms."""
    if grid.later is not None or grid.height * len(grid.columns) > _MOST_FORM_CELLS:
        return False
    return sum(text[0].isalpha() for text in set(grid.sheet.cells.values())) <= _MOST_FORM_TEXTS


def _outside(grid: Grid, tables: list[FoundTable]) -> Sheet:
    """The cells outside these tables. Of a table that may be part of a form, only the records are left out."""
    cells: dict[Address, str] = {}
    start = 0
    for table in sorted(tables, key=lambda table: table.plan.header.first):
        area = table.plan.area
        if start < grid.index(area.first.row):
            cells |= grid.between(start, grid.index(area.first.row)).sheet.cells
        if not (table.has_several_records and (table.body.key_columns or table.is_reshaped)):
            cells |= _beside_records(table)
        start = max(start, grid.index(area.last.row + 1))
    cells |= grid.between(start, start + MOST_ROWS_JUDGED).sheet.cells if start < grid.height else {}
    return Sheet(grid.name, dict(sorted(cells.items())))


def _beside_records(table: FoundTable) -> dict[Address, str]:
    """The cells of a table's body that are in no record, or under no header."""
    body = table.body
    unnamed = [place for place, header in enumerate(body.headers) if not header.parts]
    return {
        table.address(number, place): text
        for number, row in zip(body.numbers, body.rows, strict=True)
        for place in (unnamed if body.is_record(row) else range(len(row)))
        if (text := row[place])
    }


def _is_part_of_a_form(table: FoundTable, forms: FoundForms) -> bool:
    """Whether the forms around a plain table show that it is only one sample's results, or a chart's data."""
    if not table.has_several_records:
        return bool(forms.forms)
    return forms.has_readings and not table.body.key_columns and not table.is_reshaped


def _is_plausible(table: FoundTable, forms: FoundForms) -> bool:
    """False for a table that is really some rows of a form, or whose header does not belong to its numbers."""
    body = table.body
    if forms.has_readings and ((not body.key_columns and not body.holds_readings) or body.has_labels_among_records()):
        return False
    if table.is_plain:
        return True
    if table.is_unfilled or (forms.has_blank_tables and not forms.has_readings):
        return False
    is_a_row_of_labels = body.has_labels and not body.holds_readings and not (table.plan.is_across and body.key_columns)
    if table.has_titles and (is_a_row_of_labels or (body.is_under_a_record and not body.key_columns)):
        return False
    if not body.key_columns and not table.plan.is_across and body.is_mostly_unnamed():
        return False
    return body.starts_with_records or not (
        body.test_columns and (table.has_titles or body.has_labels or table.plan.is_across)
    )


@dataclass
class _Chooser:
    """Builds, reads and ranks the candidate plans of one grid."""

    grid: Grid
    options: ReadOptions
    open_sheet: OpenSheet

    def read(self, plan: Plan) -> SheetReading:
        return read_plan(plan, self.grid, self.options, self.open_sheet)

    def with_titles(self, tables: list[FoundTable]) -> list[FoundTable]:
        """The tables with the keys and the test that their titles give them."""
        titled, keys = [], dict[str, Entry]()
        for table in tables:
            others: list[Part] = [other.plan for other in tables if other is not table]
            rows = titles_of_table(table.plan, self.grid, others)
            titles = Sheet(self.grid.name, dict(chain.from_iterable(rows)))
            keys = title_keys(titles, self.options, keys)
            if not table.plan.results and titles_may_add_cells(table, keys, titles):
                untitled = self.read(Plan((table.plan,))).tables[0]
                table = replace(table, plan=with_titles(table.plan, untitled, keys, titles))
            elif "location_id" in keys and "location_id" not in table.body.fields:
                table = replace(table, plan=replace(table.plan, cells=(keys["location_id"],)))
            titled.append(table)
        return titled

    def of_tables(self, tables: list[FoundTable], forms: FoundForms | None = None, precedence: int = 0) -> Candidate:
        """The candidate that reads these tables, and the forms outside them."""
        tables, forms = self.with_titles(tables), forms or FoundForms()
        parts: list[Part] = [*(table.plan for table in tables), *forms.forms]
        parts.sort(key=lambda part: part.area.first)
        notes = (*(note for table in tables for note in table.notes), *forms.notes)
        explains = forms.explained | {at: cell for table in tables for at, cell in table.explained().items()}
        samples = sum(table.body.sample_count() for table in tables) + len(forms.forms)
        lines = "columns" if tables and tables[0].plan.is_across else "rows"
        description = f"a table with its samples in {lines}" if tables else "a form"
        return Candidate(Plan(tuple(parts), notes), explains, samples, description, precedence)

    def beside_plain_tables(self, down: list[FoundTable]) -> list[Candidate]:
        """The candidates that keep the sheet's plain tables, with and without the forms around them."""
        plain = [table for table in down if table.is_plain]
        forms = find_forms(_outside(self.grid, plain), self.options) if plain else FoundForms()
        standing = [table for table in plain if not _is_part_of_a_form(table, forms)]
        if standing and standing != plain:
            forms = find_forms(_outside(self.grid, standing), self.options)
        if not standing:
            return []
        with_forms = [self.of_tables(standing, forms, precedence=1)] if forms.has_readings else []
        return [*with_forms, self.of_tables([table for table in down if table in standing or table not in plain])]

    def of_whole_sheet(self, down: list[FoundTable], forms: FoundForms) -> list[Candidate]:
        """The candidates that read the whole sheet: as forms, as tables down, and as tables across."""
        candidates = []
        is_doubtful = not forms.has_readings and (forms.unread or forms.has_lists)
        if forms.forms and not is_doubtful:
            candidates.append(self.of_tables([], forms, precedence=2 if forms.has_readings else 0))
        across = [table for table in find_tables_across(self.grid, self.options) if _is_plausible(table, forms)]
        if tables := [table for table in down if _is_plausible(table, forms)]:
            tables = [
                table if table.body.test_columns or not across else self._with_fields_by_values(table)
                for table in tables
            ]
            is_alone = len(down) == 1 and (not down[0].has_titles or _has_numbers_beyond_header(down[0]))
            candidates.append(self.of_tables(tables, precedence=3 if is_alone else 1))
        if across := [table for table in across if table.body.key_columns or not (candidates and forms.forms)]:
            candidates.append(self.of_tables(across, precedence=1))
        return [candidate for candidate in candidates if not candidate.is_unfilled]

    def _with_fields_by_values(self, table: FoundTable) -> FoundTable:
        """The table with the fields that its values show, so that one with terse headers can be ranked."""
        found = [column.field or "" for column in self.read(Plan((table.plan,))).tables[0].layout.columns]
        fields = [*found, *[""] * len(table.columns)][: len(table.columns)]
        return replace(table, body=replace(table.body, fields=fields))

    def best(self, candidates: list[Candidate]) -> SheetReading | None:
        """Reads the best candidate that holds a test. If a close one contradicts it, the result asks which is right."""
        ranked = sorted(candidates, key=lambda one: (len(one.explains), one.precedence), reverse=True)
        for place, candidate in enumerate(ranked):
            if (sheet := self.read(candidate.plan)).holds_no_test or sheet.has_only_ground:
                continue
            for rival in ranked[place + 1 :]:
                is_close = len(rival.explains) >= _CLOSE * len(candidate.explains) > 0
                if is_close and candidate.contradicts(rival) and not (other := self.read(rival.plan)).error:
                    return _asking_which(sheet, other, (candidate, rival))
            return sheet
        return None


def _has_numbers_beyond_header(table: FoundTable) -> bool:
    """Whether a record has a number beyond the header's last cell. A form would drop that number in silence."""
    beyond = [place for place, column in enumerate(table.columns) if column > table.plan.header.last.column]
    return any(is_result(row[place]) for row in table.body.rows for place in beyond[:1])


def _asking_which(best: SheetReading, other: SheetReading, candidates: tuple[Candidate, Candidate]) -> SheetReading:
    """The best reading, with a question that offers both plans."""
    ways = " or as ".join(f"{one.description} ({one.samples:,} sample{'s' * (one.samples != 1)})" for one in candidates)
    message = f"it can be read as {ways}. `soilbatch inspect` writes both plans into a mapping file: keep one."
    rivals = tuple(sheet.plan for sheet in (best, other) if sheet.plan)
    return replace(best, error=InputError.asking([Question(None, message)]), rivals=rivals)


def _likeliest(tables: list[FoundTable]) -> FoundTable:
    """The table with the most cells under named columns."""
    return max(tables, key=lambda table: len(table.body.rows) * sum(bool(h.parts) for h in table.body.headers))


def _as_sites_or_strata(chooser: _Chooser, down: list[FoundTable]) -> SheetReading | None:
    """Reads the sheet as a list of sites or strata, in which a code such as `LL` is no label. None if it is not one."""
    table = _likeliest(down)
    if table.body.has_labels or (table.has_titles and len(table.body.rows) < 2):
        return None
    sheet = chooser.read(Plan(tuple(table.plan for table in down)))
    return sheet if sheet.has_only_ground else None


def _refusal(chooser: _Chooser, down: list[FoundTable], forms: FoundForms) -> SheetReading:
    """The reading of a sheet that no plan fits. It has the reason as its error, and the likeliest table to show."""
    likeliest = _likeliest(down)
    sheet = chooser.read(Plan((likeliest.plan,)))
    if forms.unread:
        error: InputError = UnreadTestsError(f"{'. '.join(one.reason for one in forms.unread)}. {NAME_THE_CELLS}")
    elif forms.has_blank_tables or (forms.forms and not forms.has_lists):
        error = BlankFormError("it is a form that is not filled in.")
    elif sheet.error and sheet.holds_no_test and not likeliest.has_titles:
        error = sheet.error
    else:
        why = sheet.error if sheet.holds_no_test else "no table or form with soil tests was found on it."
        error = NotLabDataError(f"{why} For a form, {NAME_THE_CELLS}")
    return replace(sheet, error=error)


def choose_plan(grid: Grid, options: ReadOptions, open_sheet: OpenSheet) -> SheetReading:
    """Reads a sheet that no mapping file has a plan for."""
    chooser, down = _Chooser(grid, options, open_sheet), find_tables(grid, options)
    if chosen := chooser.best(chooser.beside_plain_tables(down)):
        return chosen
    is_long_list = len(down) == 1 and len(down[0].body.rows) > _MOST_ROWS_OF_A_FORM
    if is_long_list and (ground := _as_sites_or_strata(chooser, down)):
        return ground
    forms = find_forms(grid.sheet, options) if _may_be_a_form(grid) else FoundForms()
    if not forms.has_readings and not is_long_list and (ground := _as_sites_or_strata(chooser, down)):
        return ground
    return replace(chooser.best(chooser.of_whole_sheet(down, forms)) or _refusal(chooser, down, forms), keys=forms.keys)
