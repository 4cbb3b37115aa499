"""Proposes the forms of a sheet: its blocks and labels make one sample, or one for each copy of the form."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from .....schema.fields import GRADING_FIELDS, KEYS
from .....schema.options import ReadOptions
from ...grid import LAST_ROW, Address, Range, Sheet
from ...headers.label_words import mentions
from ...headers.sieve_names import named_size
from ...plan import Entry, Explained, FormPlan, FormTable, Unread, UnreadTest
from ...reading_kinds import SIZE_FIELDS, STROKES, kind_of
from ...values.cell_kinds import agree, is_result, is_sieve, number_in
from ..labels import Label, find_labels, sheet_label
from .block_search import Search, find_blocks
from .blocks import Block
from .form_results import foreign_labels, forms_of, sample_keys
from .sections import by_section, section_finder
from .trial_titles import titles_of, with_tests
from .unread_cells import unread_tests

_ROWS_AROUND = 8
_WEIGHED = ("retained_g", "cumulative_retained_g", "sieve_and_soil_g")


@dataclass
class FoundForms:
    """The forms of a sheet. `explained` has each result and key that they read, and `keys` name a sole sample.

    `unread` is all that seems to be a test and is in no form. A blank form `has_blank_tables`. A sheet `has_lists` if
    some label has several values.
    """

    forms: list[FormPlan] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)
    explained: dict[Address, Explained] = field(default_factory=dict)
    keys: tuple[Entry, ...] = ()
    unread: list[Unread] = field(default_factory=list)
    has_blank_tables: bool = False
    has_lists: bool = False

    @property
    def has_readings(self) -> bool:
        return any(form.tables for form in self.forms)


def _by_size(block: Block, quantity: str) -> dict[float | None, str]:
    sizes, values = block.column("size_mm") or block.column("sieve"), block.column(quantity)
    pairs = zip(sizes.texts, values.texts, strict=False) if sizes and values else ()
    return {named_size(size) or number_in(size): value for size, value in pairs if size and value}


def _limits_tried(block: Block) -> set[str]:
    """The methods that a block has trials of: the fields of the cup or the cone, and `PL`."""
    tests = block.column("test")
    return block.fields & set(STROKES) | ({"PL"} & set(tests.texts if tests else ()))


@dataclass
class _Sample:
    """Chooses among the blocks of one sample. `free` are its cells that no block or label took."""

    sheet: Sheet
    search: Search
    free: list[Address]
    unread: list[Unread] = field(default_factory=list)

    def _leave(self, block: Block, test: UnreadTest, what: str) -> None:
        self.unread.append(Unread(block.area, test, f"{block.area} {what}"))

    def _is_a_copy(self, block: Block, earlier: list[Block]) -> bool:
        """Whether a block repeats earlier sieves under other headers, as a chart's data do. Differences are noted."""
        for other in earlier:
            is_same_form = [c.entry.label for c in block.columns] == [c.entry.label for c in other.columns]
            for quantity in () if is_same_form else GRADING_FIELDS:
                values, others = _by_size(block, quantity), _by_size(other, quantity)
                if len(shared := values.keys() & others.keys() - {None}) > 1:
                    if not all(agree(values[size], others[size]) for size in shared):
                        self._leave(block, "grading", f"gives other values for the sieves of {other.area}")
                    return True
        return False

    def _repeats_trials(self, block: Block, earlier: list[Block]) -> bool:
        """Whether an earlier block has trials by the same method.

        If their values differ, this one is noted as unread.
        """
        for other in (other for other in earlier if _limits_tried(other) & _limits_tried(block)):
            own = (column for column in block.columns if column.entry.ranges and column.field)
            shared = [(c.texts, twin.texts) for c in own if (twin := other.column(c.field or ""))]
            if not all(any(agree(a, b) for a in mine if a for b in theirs if b) for mine, theirs in shared):
                self._leave(block, "limits", f"holds a second set of the trials of {other.area}")
            return True
        return False

    def _tins(self, block: Block, is_alone: bool) -> Block | None:
        """The block with the test of each tin. None for the tins of another test, and for those of an unknown one."""
        titles = titles_of(block, self.search.blocks, self.sheet, self.search.taken)
        named = with_tests(block, titles, self.sheet, is_alone)
        has_strokes = bool(block.column(*STROKES))
        is_oven_dried = any(
            mentions("oven", title) and mentions("liquid_limit_test", title) for title in titles.values()
        )
        if has_strokes and is_oven_dried and not is_alone:
            self._leave(block, "limits", "holds trials of oven-dried soil")
            return None
        is_other_test = any(
            mentions("other_water", text) for text in (self.sheet.name or "", *self.sheet.cells.values())
        )
        if is_other_test and is_alone and not has_strokes and not (named and _limits_tried(named)):
            return None
        if named is None and not is_alone:
            self._leave(block, "other", "holds water contents, and no title says of which test")
        return named or (block if is_alone else None)

    def _with_surroundings(self, block: Block, earlier: list[Block]) -> Block:
        """The block with the free cells that may hold its total mass. A later stage gets only those after the last."""
        area = block.area
        before = next((other.area for other in reversed(earlier) if other.column(*_WEIGHED)), None)
        if before is None or not block.column(*_WEIGHED):
            return replace(block, nearby=tuple(self.free))
        is_beside = area.first.row <= before.last.row
        top = area.first.row - _ROWS_AROUND if is_beside else before.last.row + 1
        near = Range(Address(top, before.last.column + 1 if is_beside else 0), Address(area.last.row + 2, LAST_ROW))
        return replace(block, nearby=tuple(cell for cell in self.free if cell in near), is_later_stage=True)

    def readings(self, found: list[Block]) -> list[Block]:
        """The blocks that are this sample's tests. Of two sets of trials, the one with the masses is the original."""
        blocks: list[Block] = []
        for block in sorted(found, key=lambda one: "water_content_pct" in one.fields and "wet_g" not in one.fields):
            if kind_of(block.fields) in ("trials", "samples"):
                tins = self._tins(block, is_alone=len(found) == 1)
                blocks += [tins] if tins and not self._repeats_trials(tins, blocks) else []
            elif not self._is_a_copy(block, blocks):
                blocks.append(self._with_surroundings(block, blocks))
        return blocks


def _explained(forms: list[FormPlan], sheet: Sheet) -> Iterator[tuple[Address, Explained]]:
    """Each result with its field, and one cell for each key. A sieve's results count only where it has a size."""
    for table in (table for form in forms for table in (FormTable(form.cells), *form.tables)):
        entries = [entry for entry in table.entries if entry.field and entry.ranges]
        sizes = [list(entry.ranges[0]) for entry in entries if entry.field in SIZE_FIELDS]
        for entry in (entry for entry in entries if entry.field not in SIZE_FIELDS):
            if entry.is_for_all or entry.field in KEYS:
                yield entry.ranges[0].first, Explained(entry.field or "", sheet.cells.get(entry.ranges[0].first, ""))
                continue
            for index, address in enumerate(entry.ranges[0]):
                has_size = not sizes or any(is_sieve(sheet.cells.get(cells[index], "")) for cells in sizes)
                if has_size and is_result(sheet.cells.get(address)):
                    yield address, Explained(entry.field or "", sheet.cells[address])


def find_forms(sheet: Sheet, options: ReadOptions) -> FoundForms:
    """Finds the forms of a sheet: one for each sample, with the tests that could not be read."""
    search = find_blocks(sheet, options)
    labels = find_labels(sheet, search.taken, options)
    foreign = foreign_labels(sheet, labels, search.taken, options)
    count, section_of = section_finder(search.blocks, labels)
    free = by_section((address for address in sheet.cells if address not in search.taken), section_of)
    labels_of = by_section((label for label in labels if label not in foreign), lambda label: section_of(label.start))
    blocks_of = by_section(search.blocks, lambda block: section_of(block.area.first))
    sections: list[list[FormPlan]] = []
    location: list[Label] = []
    for section in range(count):
        own = labels_of[section]
        location = [label for label in own if label.field == "location_id"] or location
        sample = _Sample(sheet, search, free[section])
        blocks = sample.readings(blocks_of[section])
        sections.append(forms_of(blocks, [*own, *location, *sheet_label(sheet.name)], sample.unread))
    for unread in unread_tests(sheet, search, [form for forms in sections for form in forms]):
        forms = sections[section_of(unread.cells.first)]
        forms[0] = replace(forms[0], unread=(*forms[0].unread, unread))
    forms = [form for forms in sections for form in forms]
    filled = [form for form in forms if form.entries()]
    lost = [one for form in forms if not form.entries() for one in form.unread]
    return FoundForms(
        filled,
        [*(("reading_assumed", note) for note in foreign.values()), *(("not_read", f"{one.reason}.") for one in lost)],
        dict(_explained(filled, sheet)),
        tuple(label.entry() for label in sample_keys(labels)) if count == 1 else (),
        [one for form in forms for one in form.unread],
        search.has_blank_tables,
        any(label.is_one_of_several for label in labels),
    )
