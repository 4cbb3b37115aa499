"""Reads a form with no mapping file: its blocks and labels make one sample, and what is left over is said."""

from dataclasses import dataclass, field, replace

from .....schema.fields import GRADING_FIELDS, KEYS
from .....schema.options import Reading
from ...grid import Address, Sheet
from ...headers.label_words import says
from ...headers.sieve_names import named_size
from ...values.cell_kinds import agree, number_in
from ..labels import Label, find_labels, sheet_label
from .block_search import find_blocks
from .blocks import STROKES, Block, kind_of
from .form_results import foreign_labels, sample_keys, with_labels
from .sections import Section, sections
from .stray_masses import find_strays, settle_masses
from .trial_titles import titles_of, with_tests
from .unread_cells import unread_parts

_ROWS_AROUND = 8


@dataclass
class PlainForm:
    """`unread` says what seems to be a test and is in no block. A blank form has tables with no readings.

    `labels` are all that were found, but for the `keys`, which are given for a sheet of one sample.
    """

    blocks: list[Block] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    keys: list[Label] = field(default_factory=list)
    has_foreign_labels: bool = False
    has_tables: bool = False
    is_blank: bool = False


def _by_size(block: Block, quantity: str) -> dict[float | None, str]:
    sizes, values = block.column("size_mm") or block.column("sieve"), block.column(quantity)
    pairs = zip(sizes.texts, values.texts, strict=True) if sizes and values else ()
    return {named_size(size) or number_in(size): value for size, value in pairs if size and value}


@dataclass
class _Reader:
    sheet: Sheet
    taken: set[Address]
    all_blocks: list[Block]
    is_one_sample: bool
    form: PlainForm

    def _is_a_copy(self, block: Block, earlier: list[Block]) -> bool:
        """A chart's table repeats the sieves under other headers. A second test has the same headers as the first."""
        for other in earlier:
            is_same_form = [c.parts for c in block.columns] == [c.parts for c in other.columns]
            for quantity in () if is_same_form else GRADING_FIELDS:
                values, others = _by_size(block, quantity), _by_size(other, quantity)
                if len(shared := values.keys() & others.keys() - {None}) > 1:
                    if not all(agree(values[size], others[size]) for size in shared):
                        self.form.unread.append(f"{block.area} gives other values for the sieves of {other.area}")
                    return True
        return False

    def _repeats_trials(self, block: Block, earlier: list[Block]) -> bool:
        """One sample has one set of trials for each limit. Another is a chart's copy of it, or of some other soil."""
        for other in (other for other in earlier if _limits_tried(other) & _limits_tried(block)):
            shared = [
                (c.texts, twin.texts) for c in block.columns if c.ranges and c.field and (twin := other.column(c.field))
            ]
            if not all(any(agree(a, b) for a in own if a for b in others if b) for own, others in shared):
                self.form.unread.append(f"{block.area} holds a second set of the trials of {other.area}")
            return True
        return False

    def _text_around(self, block: Block) -> str:
        """Words that no label took may still speak of washing, or of the mass that was sieved.

        On a sheet of one sample they may stand anywhere.
        """
        near = range(block.area.first.row - _ROWS_AROUND, block.area.last.row + _ROWS_AROUND + 1)
        lines = []
        for row, cells in self.sheet.rows.items():
            line = " | ".join(text[:200] for column, text in cells.items() if Address(row, column) not in self.taken)
            if row in near or (self.is_one_sample and (says("mass", line) or says("washing", line))):
                lines.append(line)
        return " | ".join(filter(None, lines))[:5000]

    def _tins(self, block: Block, is_alone: bool) -> Block | None:
        titles = titles_of(block, self.all_blocks, self.sheet, self.taken)
        named = with_tests(block, titles, self.sheet, is_alone)
        has_strokes = bool(block.column(*STROKES))
        is_oven_dried = any(says("oven", title) and says("liquid_limit_test", title) for title in titles.values())
        if has_strokes and is_oven_dried and not is_alone:
            self.form.unread.append(f"{block.area} holds trials of oven-dried soil")
            return None
        is_other_test = any(says("other_water", text) for text in (self.sheet.name or "", *self.sheet.cells.values()))
        if is_other_test and is_alone and not has_strokes and not (named and _limits_tried(named)):
            return None
        if named is None and not is_alone:
            self.form.unread.append(f"{block.area} holds water contents, and no title says of which test")
        return named or (block if is_alone else None)

    def readings(self, section: Section) -> list[Block]:
        blocks: list[Block] = []
        # Of two sets of trials, the one with the masses is the original.
        for block in sorted(
            section.blocks, key=lambda one: "water_content_pct" in one.fields and "wet_g" not in one.fields
        ):
            if kind_of(block.fields) in ("trials", "samples"):
                tins = self._tins(block, is_alone=len(section.blocks) == 1)
                blocks += [tins] if tins and not self._repeats_trials(tins, blocks) else []
            elif not self._is_a_copy(block, blocks):
                blocks.append(replace(block, titles=self._text_around(block)))
        return blocks


def _limits_tried(block: Block) -> set[str]:
    """The cup and the cone are two ways to one limit, and may both be tried."""
    tests = block.column("test")
    return block.fields & set(STROKES) | ({"PL"} & set(tests.texts if tests else ()))


def read_plain_form(sheet: Sheet, reading: Reading) -> PlainForm:
    search = find_blocks(sheet, reading)
    labels = find_labels(sheet, search.taken, reading)
    samples = sections(search.blocks, labels, list(find_strays(sheet, search.taken, reading)))
    foreign = foreign_labels(sheet, labels, search.taken, reading)
    form = PlainForm(has_foreign_labels=bool(foreign))
    reader = _Reader(sheet, search.taken, search.blocks, len(samples) == 1, form)
    for section in samples:
        own = [label for label in section.labels if label not in foreign] + sheet_label(sheet.name)
        readings = reader.readings(section)
        blocks = with_labels(readings, own, form.unread)
        settle_masses(readings, section.strays)
        for block in blocks[:1]:
            block.notes += [("reading_assumed", foreign[label]) for label in section.labels if label in foreign]
        form.blocks += blocks
    form.keys = sample_keys(labels) if len(samples) == 1 else []
    form.unread += unread_parts(sheet, search, labels, form.blocks)
    form.is_blank = search.has_blank_tables and not form.blocks
    form.labels = [label for label in labels if label.field not in KEYS or label.is_one_of_several]
    form.has_tables = bool(search.blocks)
    return form
