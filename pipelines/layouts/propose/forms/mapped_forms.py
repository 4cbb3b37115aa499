"""Reads a sheet by the `[[form]]`s of a mapping file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain, islice

from .....schema.errors import InputError, NotLabDataError
from .....schema.fields import FIELDS, KEYS, PLACE, READINGS
from .....schema.options import Reading
from ...form_mapping import Entry, Form, parse_form
from ...grid import Address, Range, Sheet, SheetReport
from ...mapping import IGNORE, assignment
from ...table import Cell, Content, Table
from ...values.cell_kinds import is_filled_in, is_value
from ..labels import value_in
from .blocks import Block, BlockColumn, block_table, kind_of

# A form's last rows or columns may be blank on some of its copies, so a range may start just past the last cell.
_MARGIN = 3
# A blank form already holds these.
_PRINTED = {*KEYS, *PLACE, "size_mm", "sieve", "test", "elapsed_min"}


def forms_for(sheet: str, reading: Reading) -> list[Form]:
    """The forms that match a sheet. One that names no cell stands for reading the sheet in the usual way."""
    forms = [parse_form(written, assignment) for written in reading.forms]
    if not any(form.matches(sheet) for form in forms):
        patterns = " or ".join(dict.fromkeys(repr(pattern) for form in forms for pattern in form.sheets))
        raise NotLabDataError(f"no [[form]] is for it: `sheets` is {patterns}, which {sheet!r} does not match.")
    if faults := [f"form {n}: {form.fault}" for n, form in enumerate(forms, 1) if form.fault and form.matches(sheet)]:
        raise InputError(f"in the mapping file, {' '.join(faults)}")
    return [form for form in forms if form.matches(sheet) and (form.cells or form.tables)]


@dataclass
class _Cells:
    """The sheet that is being read, and a way to open another that an address names."""

    sheet: Sheet
    open_sheet: Callable[[str], Sheet]

    def _holding(self, cells: Range) -> Sheet:
        return self.open_sheet(cells.sheet) if cells.sheet else self.sheet

    def _texts(self, cells: Range, entry: Entry) -> list[Cell]:
        sheet = self._holding(cells)
        last = sheet.extent.last
        if cells.first.row > last.row + _MARGIN or cells.first.column > last.column + _MARGIN:
            raise InputError(f"{entry} lies outside the sheet, which ends at {last}. Correct the [[form]].")
        filled = [sheet.cells.get(address) for address in islice(cells, max(last))]
        return filled + [None] * (len(cells) - len(filled))

    def column(self, entry: Entry) -> BlockColumn:
        texts = [text for cells in entry.ranges for text in self._texts(cells, entry)]
        texts += [value.strip() or None for value in entry.values]
        if entry.is_for_all and entry.ranges and texts[0]:
            texts = [value_in(texts[0], entry.given.field)]
        return BlockColumn((entry.given.field,), texts, entry.ranges, entry.given.field, entry.given)

    def label(self, entry: Entry) -> BlockColumn:
        """An id may be made of several cells."""
        if len(entry.ranges) < 2:
            return self.column(entry)
        parts = [self.column(Entry(entry.given, (cells,))).texts[0] for cells in entry.ranges]
        joined = ":".join(filter(None, parts)) or None
        return BlockColumn((entry.given.field,), [joined], entry.ranges[:1], entry.given.field, entry.given)

    def block(self, entries: list[Entry]) -> Block:
        block = Block([self.column(entry) for entry in entries])
        ends = [cells for entry in entries for cells in entry.ranges[-1:] if len(cells) > 1]
        beyond = [self._holding(cells).cells.get(_next_cell(cells)) for cells in ends]
        if len(ends) > 1 and all(text and is_value(text) for text in beyond):
            message = f"The values go on past {entries[0]}. If they are readings too, lengthen the [[form]]'s ranges."
            block.notes.append(("not_read", message))
        return _without_unmade_trials(block)


def _without_unmade_trials(block: Block) -> Block:
    """A form's formulas show zeros for a tin that was never weighed."""
    measured = [column.texts for column in block.columns if column.field in ("wet_g", "dry_g", "water_content_pct")]
    if kind_of(block.fields) != "trials" or len({len(texts) for texts in measured}) > 1:
        return block
    is_made = [any(map(is_filled_in, texts)) for texts in zip(*measured, strict=True)]
    columns = [
        replace(column, texts=[text if made else None for text, made in zip(column.texts, is_made, strict=True)])
        if len(column.texts) == len(is_made)
        else column
        for column in block.columns
    ]
    return replace(block, columns=columns)


def _next_cell(cells: Range) -> Address:
    row, column = cells.last
    return Address(row, column + 1) if cells.is_along_a_row else Address(row + 1, column)


def _is_filled_in(columns: list[BlockColumn]) -> bool:
    written = (column.texts for column in columns if column.ranges and column.field not in _PRINTED)
    return any(map(is_filled_in, chain.from_iterable(written)))


def _blocks(form: Form, cells: _Cells) -> list[Block]:
    """Each table gets the keys and the values that its test takes. The other cells make a table of one row."""
    labels = [cells.label(entry) for entry in form.cells if entry.given.field != IGNORE]
    blocks = [block for block in map(cells.block, form.tables) if _is_filled_in(block.columns)]
    keys = [label for label in labels if label.field in KEYS and label.texts[0]]
    results = [label for label in labels if label.field not in KEYS and label.texts[0]]
    unused = [label for label in results if not any(block.takes(label) for block in blocks)]
    for block in blocks:
        block.columns += [key for key in keys if key.field not in block.fields] + list(filter(block.takes, results))
    has_sieves = any(label.field not in FIELDS or label.field == "washed_mass_g" for label in unused)
    if not has_sieves and kind_of([label.field or "" for label in unused]) == "samples":
        # What only describes a test, as a total mass does, says nothing where that test was not made.
        unused = [label for label in unused if label.field not in READINGS]
    if unused and (blocks or _is_filled_in(unused)):
        blocks.append(Block([*unused, *keys]))
    return blocks


def _table(block: Block, reading: Reading, sheet: str | None) -> Table:
    try:
        return block_table(block, reading, sheet)
    except NotLabDataError:
        raise InputError(
            f"the [[form]] gives {', '.join(column.name for column in block.columns)} together, and they make no "
            'test. Add the rest of the test, or give trials without blows a test, as in test = { value = "PL" }.'
        ) from None


def read_forms(
    forms: list[Form], sheet: Sheet, reading: Reading, content: Content, open_sheet: Callable[[str], Sheet]
) -> None:
    """Each form is one sample, unless its tables have keys of their own."""
    report = SheetReport(sheet.name)
    content.sheets.append(report)
    try:
        blocks = [block for form in forms for block in _blocks(form, _Cells(sheet, open_sheet))]
        if not blocks:
            raise NotLabDataError("the cells that the [[form]] names hold no test.")
        content.tables += [_table(block, reading, sheet.name) for block in blocks]
    except InputError as error:
        report.error, report.cells, error.sheets = error, sheet, tuple(content.sheets)
        raise
    content.rest += sheet.lines()
