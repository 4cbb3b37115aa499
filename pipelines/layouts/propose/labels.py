"""Finds the values that a sheet writes once, each with its label: in one cell, to its right, or under it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ....schema.fields import FIELDS, FRACTIONS, KEYS
from ....schema.options import ReadOptions
from ....schema.vocabulary import pattern
from ..caching import cache_by_text
from ..grid import Address, Cell, Range, Sheet
from ..headers.band import names_a_standard
from ..headers.label_words import LabelWords, is_symbol, match_label, match_last_cells
from ..headers.meanings import ANY_CLASS, Match, unit_of
from ..headers.sieve_names import bare_number
from ..layout import FROM_TITLE
from ..plan import SHEET_NAME, Entry
from ..reading_kinds import FAMILY_OF, NUMBER_FIELDS, SAMPLE_KEYS
from ..values.cell_kinds import LONGEST_LABEL, is_no_value, is_sieve, is_value, number_in, split_label
from ..values.labelled_numbers import value_pattern
from .forms.group_titles import is_requirement

HOLE = rf"(?i){pattern('hole_prefix')}[ ._-]?\d+[a-z]?"
_NAMES = ("sample_id", "location_id")
# A label is often merged over several columns.
_MOST_COLUMNS_AWAY = 10
_MOST_ROWS_AWAY = 2
# A label and its value are among this many neighbouring cells.
_MOST_CELLS_BESIDE = 6
# Lengths in characters: of a name, of a number with a remark, and of a lone word under its label.
_LONGEST_NAME, _LONGEST_NUMBER, _LONGEST_WORD_UNDER = 40, 19, 11


@dataclass(frozen=True)
class Label:
    """A label and its value. `start` is the label's cell, and `address` the value's.

    `text` finds the value in a cell that holds more, and `unit` is one that stands in the next cell. A value that
    `is_one_of_several` in a row or column is not used.
    """

    parts: tuple[str, ...]
    match: Match
    value: str
    address: Address
    start: Address
    is_one_of_several: bool = False
    text: str | None = None
    unit: str | None = None

    @property
    def field(self) -> str:
        return self.match.field

    def entry(self) -> Entry:
        parts = tuple(part.rstrip(":= ") for part in self.parts)
        name = " ".join(parts) + (FROM_TITLE if self.field in KEYS else "")
        if not self.address.row:
            return Entry(name, self.field, values=(SHEET_NAME,), label=parts)
        return Entry(
            name, self.field, (Range(self.address, self.address),), text=self.text, unit=self.unit, label=parts
        )


def _can_label(match: Match) -> bool:
    """Whether a match may label a single value. Readings and ambiguous words, such as `w` or `Top`, may not."""
    if match.is_sieve:
        return match.field == "passing_pct"
    is_reading = match.field in FAMILY_OF and match.field != "water_content_pct"
    is_sure = not match.is_weak or match.field in ("sample_id", ANY_CLASS)
    return is_sure and not is_reading and match.field in (*FIELDS, ANY_CLASS) and match.field not in ("project", "test")


def _names_one_thing(text: str, match: Match) -> bool:
    """Whether a text can be one key. `BH1 and BH2` and `BH1-BH5` are several, and `500 g` is none."""
    is_list = re.search(
        r",|\s\S*\s|\d ?k?g$|\d ?- ?[A-Za-z]+-?\d" if match.field == "location_id" else r"\d ?k?g$", text
    )
    return not is_list and len(text) <= _LONGEST_NAME and number_in(text) != 0


def _fits(text: str, match: Match, is_marked: bool, options: ReadOptions) -> bool:
    """Whether a cell can be this field's value. `is_marked` says that a colon leads to it."""
    if text.endswith(":") or is_no_value(text):
        return False
    if match.field in ("liquid_limit", "plastic_limit") and text in ("1", "2", "3"):
        return False  # The label is a title, and these number its trials.
    if match.is_sieve or match.field in NUMBER_FIELDS:
        is_other_sieve = number_in(text) is None and is_sieve(text) and match.field != "split_size_mm"
        return not is_other_sieve and (is_value(text) or (text[0].isdigit() and len(text) <= _LONGEST_NUMBER))
    other = match_label([text.partition(":")[0]], options)
    if other and not other.is_sieve and (other.field not in FRACTIONS or ":" in text) and not text.isalpha():
        return False
    if other and other.field in KEYS:
        return False
    if match.field in KEYS:
        is_name = any(map(str.isdigit, text)) or ((is_marked or len(text) < 3) and not match.is_weak)
        return is_name and _names_one_thing(text, match)
    return bare_number(text) is None or (match.field in FIELDS and FIELDS[match.field].kind == "flag")


@cache_by_text
def _split_at_space(text: str) -> tuple[str, str]:
    """The words and the value of a cell such as `Depth 1.5 m`. Both are empty for any other cell."""
    found = re.fullmatch(r"(\D{2,40}?)\s+([^\s:]*\d[^:;&]{0,16}|[A-Z])", text)
    return (found[1], found[2]) if found else ("", "")


@cache_by_text
def _is_borehole_name(text: str) -> bool:
    return bool(re.fullmatch(HOLE, text))


def _in_one_cell(text: str, options: ReadOptions) -> tuple[str, Match, str] | None:
    """The label, match and value of a cell such as `Borehole No: BH-1`, `Depth 1.5 m` or just `BH-1`."""
    if _is_borehole_name(text):
        return "Borehole", Match("location_id"), text
    marked = split_label(text)
    words, value = marked or _split_at_space(text)
    match = match_label([words], options) if value else None
    if not match or not _can_label(match) or (not marked and (match.is_weak or match_label([text], options))):
        return None
    return (words, match, value) if _fits(value, match, bool(marked), options) else None


def label_pattern(text: str, field: str) -> str | None:
    """The `text` pattern for a cell that holds this field's value and its label. `Sample 7` is a whole id."""
    found = (
        _in_one_cell(piece, ReadOptions()) for piece in _pieces(text) if field != "sample_id" or split_label(piece)
    )
    own = next(((words, value) for words, match, value in filter(None, found) if match.field == field), None)
    words, value = own or split_label(text) or ("", text)
    return value_pattern(text, words, value) if value else f"{text} {{}}"


@cache_by_text
def _pieces(text: str) -> tuple[str, ...]:
    """Splits a cell that holds several labels into a piece for each."""
    pieces = re.split(r"\s{3,}|\n|[;,.]\s+(?=[^:=,;.]+[:=])", text[:LONGEST_LABEL])
    return tuple(one for piece in pieces for one in _cut_before_labels(piece.strip()))


def _cut_before_labels(text: str) -> list[str]:
    """Splits a text such as `LL = 44 PL = 20` before each known label that follows a value."""
    for gap in re.finditer(r"(?<=[\w%])\s+(?=([^\W\d][^:=]*)[:=])", text):
        if split_label(text[: gap.start()]) and match_label([gap[1].strip()], ReadOptions()):
            return [text[: gap.start()], *_cut_before_labels(text[gap.end() :])]
    return [text]


def key_in(text: str, options: ReadOptions) -> tuple[str, str] | None:
    """The field and value of a cell that names a sample, a location or a depth."""
    found = _in_one_cell(text, options)
    return (found[1].field, found[2]) if found and found[1].field in SAMPLE_KEYS else None


@dataclass
class _LabelFinder:
    """Finds the value of a label among the `free` cells, which no table or other label has taken."""

    sheet: Sheet
    free: dict[Address, str]
    options: ReadOptions

    def _to_the_right(self, address: Address) -> list[Address]:
        """The next free cells of the row, as far as they follow one another."""
        cells: list[Address] = []
        last = address.column
        for column in (column for column in self.sheet.rows[address.row] if column > address.column):
            if (
                column - last > _MOST_COLUMNS_AWAY
                or Address(address.row, column) not in self.free
                or len(cells) >= _MOST_CELLS_BESIDE
            ):
                break
            cells.append(Address(address.row, column))
            last = column
        return cells

    def _is_in_a_list(self, start: Address, value: Address) -> bool:
        """Whether a value is far from the label and among unlabelled numbers, as the data of a chart are."""

        def has_label(row: int) -> bool:
            texts = (self.sheet.at(row, column) for column in range(value.column - 1, start.column - 1, -1))
            return not is_value(next(filter(None, texts), "0"))

        rows = [row for row in (value.row - 1, value.row + 1) if number_in(self.sheet.at(row, value.column) or "")]
        return value.column - start.column > 2 and not all(map(has_label, rows))

    def _inside(self, address: Address) -> Iterator[Label]:
        for piece in _pieces(self.free[address]):
            if found := _in_one_cell(piece, self.options):
                words, match, value = found
                text = value_pattern(self.free[address], words if words in piece else "", value)
                yield Label((words,), match, value, address, address, text=text)

    def _value_at(self, found: LabelWords, start: Address, cells: list[Address], has_colon: bool) -> Label | None:
        """The label with the first of `cells` as its value, if that fits the field.

        The others are the cells after it.
        """
        (text, *after), match = (self.free[cell] for cell in cells), found[2]
        is_far = cells[0].column - start.column > _MOST_COLUMNS_AWAY / 2
        # With an id left blank, the next words are another label, and have their own value after them.
        is_marked = has_colon and not is_far and not any(map(is_value, after[:1]))
        if not re.search(r"\w", text) or not _fits(text, match, is_marked, self.options):
            return None
        label = _label(found, text, after, cells[0], start)
        return None if self._is_in_a_list(start, cells[0]) or (is_far and label.is_one_of_several) else label

    def _beside(self, address: Address) -> Label | None:
        """The label with its value to the right.

        It may take two cells, and a unit, symbol or colon may come between.
        """
        following = self._to_the_right(address)
        own = match_label([self.free[address]], self.options)
        if own and (own.is_sieve or own.field in NUMBER_FIELDS):
            following = [cell for cell in following if not names_a_standard(self.free[cell])]
            results = [c for c in following if not is_requirement(c, self.sheet)]
            following = results if any(is_value(self.free[cell]) for cell in results) else following
        elif own and own.field == ANY_CLASS:
            following = [c for c in following if not names_a_standard(self.free[c]) and not is_no_value(self.free[c])]
        for count, place in enumerate(following[:4]):
            words = [self.free[cell] for cell in (address, *following[:count])]
            found = match_last_cells(words, self.options)
            is_label = found and found[0] == 0 and _can_label(found[2])
            if found and is_label and (label := self._value_at(found, address, following[count:], ":" in words[-1])):
                return label
            if is_value(self.free[place]) or (count and not is_symbol(self.free[place])):
                break
        return None

    def _slashed(self, address: Address) -> list[Label]:
        """The labels of a cell such as `LL/PL/PI`, whose values are written as `44/20/24`."""
        words, value = split_label(self.free[address]) or (self.free[address], "")
        place = address if value else next(iter(self._to_the_right(address)), address)
        names, values = ([part.strip() for part in text.split("/")] for text in (words, value or self.free[place]))
        if not 1 < len(names) == len(values) or not all(map(is_value, values)):
            return []
        matches = [match for name in names if (match := match_label([name], self.options)) and _can_label(match)]
        start = self.free[address].removesuffix(value) if value else ""
        patterns = (start + "/".join("{}" if n == own else "*" for n in range(len(names))) for own in range(len(names)))
        found = zip(names, matches, values, patterns, strict=True) if len(matches) == len(names) else ()
        return [Label((name,), m, v, place, address, text=text) for name, m, v, text in found if not is_no_value(v)]

    def beside_or_inside(self, address: Address) -> list[Label]:
        """The labels of a cell, with values in it or to its right. A value after a colon in the cell itself wins."""
        inside = self._slashed(address) or list(self._inside(address))
        label = None if inside and split_label(self.free[address]) else self._beside(address)
        return [label] if label else inside

    def under(self, address: Address) -> list[Label]:
        """The label with its value under it, as in a table of one row. The value's neighbours must have headers too."""
        found = match_last_cells([self.free[address]], self.options)
        rows = range(address.row + 1, address.row + _MOST_ROWS_AWAY + 1)
        place = next((Address(row, address.column) for row in rows if self.sheet.at(row, address.column)), None)
        if not found or not _can_label(found[2]) or place not in self.free:
            return []
        beside = (place.column - 1, place.column + 1)
        if any(self.sheet.at(place.row, column) and not self.sheet.at(address.row, column) for column in beside):
            return []
        is_in_a_row = any(self.sheet.at(place.row, column) for column in beside)
        is_short = is_in_a_row or is_value(self.free[place]) or len(self.free[place]) <= _LONGEST_WORD_UNDER
        if not is_short or not _fits(self.free[place], found[2], is_in_a_row, self.options):
            return []
        below = (self.sheet.at(place.row + step, place.column) for step in range(1, _MOST_ROWS_AWAY + 1))
        has_more = is_value(next(filter(None, below), "?"))
        return [Label(found[1], found[2], self.free[place], place, address, has_more)]


def _label(found: LabelWords, value: str, after: list[str], address: Address, start: Address) -> Label:
    """Builds a label. `after` are the next cells, which may hold a unit, the value rounded, or a depth's base."""
    _, parts, match = found
    number, other = number_in(value), number_in(after[0]) if after else None
    has_unit = number is not None and after and unit_of(after[0]) and value[-1].isdigit() and match.field not in _NAMES
    differs = number is not None and other is not None and other not in (round(number + 1e-9, n) for n in range(9))
    return Label(
        parts, match, value, address, start, differs and match.field != "depth_m", unit=after[0] if has_unit else None
    )


def find_labels(sheet: Sheet, taken: set[Address], options: ReadOptions) -> list[Label]:
    """The labelled values outside `taken`, in reading order.

    Their cells are added to `taken`, except those of a label that has several values and may be a title.
    """
    finder = _LabelFinder(
        sheet, {address: text for address, text in sheet.cells.items() if address not in taken}, options
    )
    labels: dict[Address, list[Label]] = {}
    words = [address for address, text in finder.free.items() if not is_value(text)]
    # A value to the right is the surer, so all of those are taken before any that stands under its label.
    for find in (finder.beside_or_inside, finder.under):
        for address in words:
            if address in finder.free and not labels.get(address):
                labels[address] = find(address)
                used = (label for label in labels[address] if not label.is_one_of_several)
                for cell in (cell for label in used for cell in Range.around([label.start, label.address])):
                    finder.free.pop(cell, None)
                    taken.add(cell)
    return [label for address in sorted(labels) for label in labels[address]]


def title_labels(rows: list[list[str | None]], options: ReadOptions) -> list[Label]:
    """The labelled values in some rows of titles."""
    cells = {Address(n, place): cell for n, row in enumerate(rows, 1) for place, cell in enumerate(row, 1) if cell}
    return find_labels(Sheet(None, cells), set(), options)


def entry_of_tests(tests: Sequence[Cell]) -> Entry:
    """The entry that says which test each tin is of, as titles give it."""
    values = tuple(test or "" for test in (tests if len(set(tests)) > 1 else tests[:1]))
    return Entry("Test" + FROM_TITLE, "test", values=values, is_for_all=len(values) == 1, label=("Test",))


def sheet_label(name: str | None) -> list[Label]:
    """The location that a sheet's name gives, if it is like `BH-1`. The label's address is row 0, column 0."""
    nowhere = Address(0, 0)
    is_hole = name and _is_borehole_name(name)
    return [Label(("Borehole",), Match("location_id"), name, nowhere, nowhere)] if name and is_hole else []
