"""Reads a form with no mapping file: its blocks and labels make one sample, and what is left over is said."""

from dataclasses import dataclass, field, replace

from ...schema.fields import CONSTANTS, CURVE_SHAPE, FRACTIONS, GRADING_FIELDS, KEYS, LIMITS, READINGS, SAMPLE_FIELDS
from ...schema.options import Reading
from .block_search import find_blocks
from .blocks import SIZE_FIELDS, STROKES, Block, BlockColumn, kind_of
from .cell_kinds import is_filled_in, number_in
from .column_names import ANY_CLASS
from .labels import SAMPLE_KEYS, Label, find_labels, sheet_label
from .leftovers import unread_parts
from .sections import Section, sections
from .sheet import Address, Sheet
from .sieve_names import named_size
from .trial_titles import titles_of, with_tests
from .wording import says

_ROWS_AROUND = 8


@dataclass
class PlainForm:
    """`unread` says what seems to be a test and is in no block. A blank form has tables with no readings.

    `labels` are all that were found, but for those of keys.
    """

    blocks: list[Block] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    has_tables: bool = False
    is_blank: bool = False


def _agree(first: str, second: str) -> bool:
    """As a result and its rounding do."""
    one, other = number_in(first), number_in(second)
    return first == second if one is None or other is None else abs(one - other) <= min(1, abs(one) / 20)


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
                    if not all(_agree(values[size], others[size]) for size in shared):
                        self.form.unread.append(f"{block.area} gives other values for the sieves of {other.area}")
                    return True
        return False

    def _repeats_trials(self, block: Block, earlier: list[Block]) -> bool:
        """One sample has one set of trials for each limit. Another is a chart's copy of it, or of some other soil."""
        for other in (other for other in earlier if _limits_tried(other) & _limits_tried(block)):
            shared = [
                (c.texts, twin.texts) for c in block.columns if c.ranges and c.field and (twin := other.column(c.field))
            ]
            if not all(any(_agree(a, b) for a in own if a for b in others if b) for own, others in shared):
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
        if (
            has_strokes
            and not is_alone
            and any(says("oven", t) and says("liquid_limit_test", t) for t in titles.values())
        ):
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
        for block in sorted(
            section.blocks, key=lambda block: "water_content_pct" in block.fields and "wet_g" not in block.fields
        ):
            if kind_of(block.fields) in ("trials", "samples"):
                tins = self._tins(block, is_alone=len(section.blocks) == 1)
                blocks += [tins] if tins and not self._repeats_trials(tins, blocks) else []
            elif not self._is_a_copy(block, blocks):
                blocks.append(replace(block, titles=self._text_around(block)))
        return blocks

    def results(self, labels: list[Label], has_curve: bool) -> list[Label]:
        """One label for each of the sample's own values."""
        by_field: dict[tuple[str, float | None], list[Label]] = {}
        for label in _believable(labels, has_curve):
            by_field.setdefault((label.field, label.match.size_mm), []).append(label)
        chosen = []
        for first, *others in by_field.values():
            rivals = [label for label in others if not _agree(first.value, label.value)]
            if rivals and number_in(first.value) is not None:
                self.form.unread.append(f"{first.address} and {rivals[0].address} give {first.field} two values")
            else:
                chosen.append(first)
        return chosen


def _limits_tried(block: Block) -> set[str]:
    """The cup and the cone are two ways to one limit, and may both be tried."""
    tests = block.column("test")
    return block.fields & set(STROKES) | ({"PL"} & set(tests.texts if tests else ()))


def _believable(labels: list[Label], has_curve: bool) -> list[Label]:
    """A zero is a blank form's formula, unless others of its kind are filled in.

    Beside a curve, only fractions that sum to 100 are taken, as a check: `Sand, 0.075` may be a chart's legend.
    D-values with no fractions beside them may be its workings.
    """
    results = [one for one in labels if one.field in (*SAMPLE_FIELDS, ANY_CLASS) or one.match.is_sieve]
    filled = {label.field for label in results if is_filled_in(label.value)}
    may_be_zero = {name for group in (LIMITS, FRACTIONS) if filled & group.keys() for name in group} - {"liquid_limit"}
    results = [label for label in results if is_filled_in(label.value) or label.field in may_be_zero]
    if not has_curve:
        has_fines = any(label.field in FRACTIONS or label.match.is_sieve for label in results)
        return [label for label in results if has_fines or label.field not in CURVE_SHAPE]
    three = {
        one.field: number_in(one.value) or 0 for one in results if one.field in ("gravel_pct", "sand_pct", "fines_pct")
    }
    checks = three.keys() if "fines_pct" in three and abs(sum(three.values()) - 100) <= 2 else ()
    of_the_curve = {*FRACTIONS, *CURVE_SHAPE, *GRADING_FIELDS} - set(checks)
    return [label for label in results if label.field not in of_the_curve]


def _keys(labels: list[Label]) -> list[Label]:
    """The first sure label of each. A location alone would join all its samples, so `is_form` tables keep it apart."""
    surest = sorted(labels, key=lambda label: label.match.is_weak)
    return [found for name in SAMPLE_KEYS if (found := next((one for one in surest if one.field == name), None))]


def _is_mere_sum(label: Label, block: Block) -> bool:
    masses = block.column("retained_g")
    total, recovered = number_in(label.value) or 0, sum(number_in(t or "") or 0 for t in masses.texts) if masses else 0
    is_under = label.address.row > block.area.last.row
    return label.field == "total_mass_g" and is_under and abs(total - recovered) <= total / 100


def _share_out(labels: list[Label], blocks: list[Block]) -> None:
    """A value that describes a test, as a total mass does, goes to the nearest block of that test under it."""
    has_hydrometer = any("reading" in block.fields for block in blocks)
    shares: dict[int, dict[tuple[str, str], Label]] = {}
    for label in (label for label in labels if is_filled_in(label.value)):
        is_sieved_mass = label.field == "dry_mass_g" and not has_hydrometer
        takers = {
            place: (block.area.last.row < label.address.row, abs(block.area.first.row - label.address.row))
            for place, block in enumerate(blocks)
            if block.takes(label.column()) or (is_sieved_mass and block.fields & SIZE_FIELDS)
        }
        place = min(takers, key=takers.__getitem__, default=None)
        if place is not None and not _is_mere_sum(label, blocks[place]):
            shares.setdefault(place, {}).setdefault((label.field, label.value), label)
    for place, share in shares.items():
        blocks[place].columns = blocks[place].columns + [label.column() for label in share.values()]


def _give_moisture_to_sieving(results: list[BlockColumn], blocks: list[Block]) -> None:
    """Beside a water content, a total that is not called dry may be moist. The sieving must see both to ask."""
    water = next((column for column in results if column.field == "water_content_pct"), None)
    weighed = (block for block in blocks if "total_mass_g" in block.fields and "passing_pct" not in block.fields)
    if water and (sieving := next(weighed, None)):
        results.remove(water)
        sieving.columns = [*sieving.columns, water]


def _sample_blocks(section: Section, reader: _Reader) -> list[Block]:
    labels = [label for label in section.labels if not label.is_one_of_several]
    blocks = reader.readings(section)
    _share_out(labels, blocks)
    has_curve = any(kind_of(block.fields) == "curve" for block in blocks)
    results = [label.column() for label in reader.results(labels, has_curve)]
    _give_moisture_to_sieving(results, blocks)
    if not has_curve and any(label.field == "washed_mass_g" and is_filled_in(label.value) for label in labels):
        results += [label.column() for label in labels if label.field in CONSTANTS["curve"]]
    is_test = [column.field in (*LIMITS, *FRACTIONS, *CURVE_SHAPE, *READINGS) for column in results]
    if results and (blocks or any(is_test)):
        blocks.append(Block(results))
    for block in blocks:
        own_keys = block.fields & KEYS.keys()
        keys = [key for key in _keys(labels) if not own_keys or key.field == "location_id"]
        block.columns = block.columns + [key.column() for key in keys if key.field not in own_keys]
    return blocks


def read_plain_form(sheet: Sheet, reading: Reading) -> PlainForm:
    search = find_blocks(sheet, reading)
    labels = find_labels(sheet, search.taken, reading)
    samples, form = sections(search.blocks, labels), PlainForm()
    reader = _Reader(sheet, search.taken, search.blocks, len(samples) == 1, form)
    for section in samples:
        section.labels += sheet_label(sheet.name)
        form.blocks += _sample_blocks(section, reader)
    form.unread += unread_parts(sheet, search, labels, form.blocks)
    form.is_blank = search.has_blank_tables and not form.blocks
    form.labels = [label for label in labels if label.field not in KEYS or label.is_one_of_several]
    form.has_tables = bool(search.blocks)
    return form
