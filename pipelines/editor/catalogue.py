"""Lists the sheets of the inputs, and groups those that have one layout."""

from dataclasses import dataclass, field, replace
from typing import Literal

from ...schema.errors import BlankFormError, EmptySheetError, InputError, NotLabDataError, UnreadTestsError
from ...schema.options import ReadOptions
from ..layouts.content import Content
from ..layouts.fields.missing_tests import looks_like_a_test
from ..layouts.grid import Address
from ..layouts.plan import TablePlan
from ..layouts.propose.header_rows import HEADER_SEARCH_ROWS
from ..layouts.read_plan import SheetReading
from ..layouts.saved_plans import expected_texts
from ..layouts.values.cell_kinds import is_value
from ..runs.advice import unknown_columns
from ..runs.discovery import Input
from ..runs.folder_options import FolderOptions
from ..runs.landing import reading_errors

State = Literal["needs an answer", "check", "read", "not read"]
_MOST_URGENT_FIRST: tuple[State, ...] = ("needs an answer", "check", "read", "not read")
# The share of labels that two copies of a form have in common. They differ in their names, dates and remarks.
_SHARED_WORDS = 0.6
# A sheet with no known test is shown as a table if it has this many headers, and this share of its rows are records.
_LEAST_HEADERS = 3
_LEAST_SHARE_OF_RECORDS = 0.75
Texts = frozenset[tuple[str, str]]


@dataclass
class Member:
    """One sheet of the input numbered `file`. `expected` are its headers, and `words` the labels in its first rows."""

    file: int
    sheet: str | None
    state: State
    expected: Texts = frozenset()
    words: Texts = frozenset()
    is_table: bool = False

    def is_like(self, other: "Member") -> bool:
        """Whether two sheets have the same headers, or as forms have most of their words in the same cells."""
        if self.expected and self.expected == other.expected:
            return True
        if (self.is_table and other.is_table) or not self.words or not other.words:
            return False
        return len(self.words & other.words) >= _SHARED_WORDS * max(len(self.words), len(other.words))


def looks_like_a_table(sheet: SheetReading) -> bool:
    """Whether a sheet's likeliest header is a row of words, under which most rows fill most of its columns."""
    part = sheet.plan.parts[0] if sheet.plan and sheet.plan.parts else None
    if not isinstance(part, TablePlan) or not sheet.grid or not sheet.tables:
        return False
    if not sheet.holds_no_test:
        return True
    start = sheet.grid.index(part.header.last.row + 1)
    header = sheet.grid.rows(sheet.grid.index(part.header.first.row), start)
    named = [n for n, cells in enumerate(zip(*header, strict=True)) if any(cells)]
    rows = sheet.grid.rows(start, start + HEADER_SEARCH_ROWS)
    if len(named) < _LEAST_HEADERS or not rows:
        return False
    records = [row for row in rows if sum(bool(row[n]) for n in named) > len(named) / 2]
    ends_in_values = all(is_value(row[named[-1]]) for row in rows if row[named[-1]])
    return len(records) >= _LEAST_SHARE_OF_RECORDS * len(rows) and (len(named) > _LEAST_HEADERS or ends_in_values)


def state_of(sheet: SheetReading) -> State:
    is_ignored = sheet.plan is not None and sheet.plan.is_given and not sheet.plan.parts
    if is_ignored or isinstance(sheet.error, BlankFormError | EmptySheetError):
        return "not read"
    if sheet.error:
        return "needs an answer"
    layouts = [table.layout for table in sheet.tables]
    is_saved = sheet.plan is not None and sheet.plan.is_given
    has_unread_tests = any(code == "not_read" for layout in layouts for code, _ in layout.messages())
    has_odd_columns = not is_saved and any(map(looks_like_a_test, unknown_columns(layouts)))
    return "check" if has_unread_tests or has_odd_columns else "read"


def _member(file: int, sheet: SheetReading) -> Member:
    if not sheet.grid:
        return Member(file, sheet.name, state_of(sheet))
    is_table, plan = looks_like_a_table(sheet), sheet.plan
    parts = plan.parts if plan and (is_table or not sheet.holds_no_test) else ()
    expected = (item for part in parts if plan for item in expected_texts(part, plan, sheet.grid).items())
    cells: dict[Address, str] = sheet.grid.between(0, HEADER_SEARCH_ROWS).sheet.cells
    words = frozenset((str(address), text) for address, text in cells.items() if not is_value(text))
    return Member(file, sheet.name, state_of(sheet), frozenset(expected), words, is_table)


def read_input(found: Input, folders: FolderOptions, given: ReadOptions) -> Content:
    """Reads a file as a run would. An error is returned as the content's `refusal`."""
    try:
        with reading_errors():
            return found.read(folders.of(found.found_at).updated(given))
    except InputError as error:
        return Content("", refusal=error)


def members_of(file: int, content: Content) -> list[Member]:
    """A file's sheets that hold tests or seem to. If there are none, its likeliest sheet."""
    sheets = [sheet for sheet in content.sheets if sheet.grid]
    if not sheets:
        is_other_file = isinstance(content.refusal, NotLabDataError)
        is_open = content.refusal or content.problems
        return [Member(file, None, "not read" if is_other_file else "needs an answer" if is_open else "read")]
    members = [_member(file, sheet) for sheet in sheets if not sheet.holds_no_test]
    unread = [sheet for sheet in sheets if isinstance(sheet.error, UnreadTestsError)]
    if members:
        return [*members, *(replace(_member(file, sheet), state="check") for sheet in unread)]
    blank = [sheet for sheet in sheets if isinstance(sheet.error, BlankFormError)]
    fullest = max(sheets, key=lambda sheet: sum(cells.count() for cells in sheet.grid.head) if sheet.grid else 0)
    return [_member(file, [*blank, *unread, fullest][0])]


@dataclass
class Catalogue:
    """The sheets, grouped: each item of `layouts` has the sheets of one layout. `done` counts the files read so far."""

    layouts: list[list[Member]] = field(default_factory=list)
    done: int = 0

    def add(self, member: Member) -> None:
        layout = next((layout for layout in self.layouts if layout[0].is_like(member)), None)
        if layout is None:
            self.layouts.append([member])
        else:
            layout.append(Member(member.file, member.sheet, member.state))

    def layout_of(self, file: int, sheet: str | None) -> list[Member]:
        """The sheets that are like this one. A sheet that was not listed becomes a layout of its own."""
        for layout in self.layouts:
            if any((member.file, member.sheet) == (file, sheet) for member in layout):
                return layout
        self.layouts.append([Member(file, sheet, "needs an answer")])
        return self.layouts[-1]

    def by_urgency(self) -> list[list[Member]]:
        """The layouts and their sheets, sorted so that those that need an answer come first."""

        def urgency(member: Member) -> int:
            return _MOST_URGENT_FIRST.index(member.state)

        # A copy of the list, since another thread may still be adding to it.
        layouts = [sorted(layout, key=urgency) for layout in [*self.layouts]]
        return sorted(layouts, key=lambda layout: urgency(layout[0]))
