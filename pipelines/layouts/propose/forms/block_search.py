"""Finds the tables of readings on a form: how far each runs under its headings, and which other columns it has."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count, pairwise, takewhile

from .....schema.fields import KEYS, LIMITS, MASSES, ROW_FIELDS, SAMPLE_FIELDS, STAGE_MASSES
from .....schema.options import ReadOptions
from .....schema.vocabulary import pattern
from ...grid import Address, Range, Sheet
from ...headers.label_words import is_label_or_title, match_label, match_last_cells, mentions, tests_named
from ...headers.meanings import unit_of
from ...headers.sieve_names import PAN, is_usual_size, named_size, names_the_fines, plain
from ...plan import Entry
from ...reading_kinds import FAMILY_OF, SIZE_FIELDS, STROKES, kind_of
from ...values.cell_kinds import is_filled_in, is_result, is_sieve, is_value, number_in
from ...values.labelled_numbers import value_pattern
from ..labels import key_in
from .blocks import Block, BlockColumn
from .headings import Heading, heading_runs, is_test

_MOST_BLANK_ROWS = 5
_IS_MEAN = re.compile(rf"\W*{pattern('mean')}\b")
_IS_TOTAL = re.compile(rf"{pattern('total')}\W*")
# The fields that show a reading to be made. Sieves, times and blows may be printed on a blank form.
_MEASURED = {"wet_g", "dry_g", "water_content_pct", "reading", "residue_g"}


@dataclass
class Search:
    """The blocks of a sheet. `taken` are their cells, and `unread` the ranges that hold only part of a test."""

    blocks: list[Block] = field(default_factory=list)
    taken: set[Address] = field(default_factory=set)
    unread: list[Range] = field(default_factory=list)
    has_blank_tables: bool = False


@dataclass
class _Table:
    """A run of headings and the `rows` under it. `sheet` is transposed if the table runs along the real one's rows."""

    sheet: Sheet
    is_turned: bool
    headings: list[Heading]
    rows: list[int] = field(default_factory=list)

    @property
    def band(self) -> range:
        return range(min(h.top for h in self.headings), max(h.bottom for h in self.headings) + 1)

    @property
    def body(self) -> range:
        return range(self.rows[0], self.rows[-1] + 1)

    @property
    def fields(self) -> set[str]:
        return {heading.field for heading in self.headings}

    def texts(self, row: int, fields: set[str] | None = None) -> list[str]:
        cells = (self.sheet.at(row, h.column) for h in self.headings if fields is None or h.field in fields)
        return [text for text in cells if text]

    def column(self, place: int, parts: tuple[str, ...], field: str | None, readings: list[int]) -> BlockColumn:
        """One column of the block. Its texts are None in the rows that are not among the `readings`."""
        entry = Entry(" ".join(parts), field, (self.cells(place, self.body),), is_for_all=False, label=parts)
        return BlockColumn(entry, [self.sheet.at(row, place) if row in readings else None for row in self.body])

    def cells(self, column: int, rows: range) -> Range:
        """The range of some rows of a column, on the sheet as it really is."""
        cells = Range(Address(rows[0], column), Address(rows[-1], column))
        return cells.turned() if self.is_turned else cells


def _is_total(text: str) -> bool:
    return bool(_IS_TOTAL.fullmatch(plain(text)))


def _numbers_the_columns(table: _Table, row: int) -> bool:
    """Whether a row only numbers the columns, as 1, 2, 3."""
    first, last = table.headings[0].column, table.headings[-1].column
    texts = [text for column, text in table.sheet.rows.get(row, {}).items() if first <= column <= last]
    return len(texts) > 2 and texts[0] in ("1", "2") and texts == [str(int(texts[0]) + n) for n in range(len(texts))]


def _is_no_sieve(name: str) -> bool:
    """True for the pan, however it is written, and for any other words."""
    return not is_sieve(name) or named_size(name) == PAN or names_the_fines(name)


def _is_sieving_row(table: _Table, row: int, above: list[int]) -> bool:
    """Whether a row continues a sieving: a sieve, or the pan or total right under the stack.

    After the pan, only a usual sieve on the very next row continues it.
    """

    def names(row: int) -> list[str]:
        return table.texts(row, SIZE_FIELDS)

    has_sieve, is_next = any(map(is_sieve, names(row))), not above or above[-1] == row - 1
    is_closed = bool(above) and all(_is_no_sieve(name) for name in names(above[-1]))
    if has_sieve:
        is_usual = any(named_size(name) is not None or is_usual_size(number_in(name) or 0) for name in names(row))
        return not is_closed or len(above) == 1 or (is_next and is_usual)
    has_number = any(number_in(text) is not None for text in table.texts(row, table.fields - SIZE_FIELDS))
    is_total = any(map(_is_total, names(row)))
    return has_number and bool(above) and (is_total or (is_next and not is_closed))


def _is_reading_row(table: _Table, row: int, above: list[int]) -> bool:
    if table.fields & SIZE_FIELDS and "reading" not in table.fields:
        return _is_sieving_row(table, row, above)
    values = sum(map(is_value, table.texts(row)))
    return values > len(table.headings) / 2 or (values > 0 and (not above or above[-1] == row - 1))


def _is_other_numbers(table: _Table, row: int, above: list[int]) -> bool:
    """Whether a row after a gap has numbers further to the sides than the first reading has, as a chart's data do."""
    step = above[1] - above[0] if len(above) > 1 else 1
    if not above or row - above[-1] <= step or table.fields & SIZE_FIELDS or not table.texts(row):
        return False
    left, right = table.headings[0].column, table.headings[-1].column
    sides = (*range(left - 3, left), *range(right + 1, right + 4))
    return any(is_value(table.sheet.at(row, side) or "") and not table.sheet.at(above[0], side) for side in sides)


def _names_a_last_row(table: _Table, row: int, text: str) -> bool:
    """True for a total, and for a word such as `Passing` that has a mass beside it and so names the pan."""
    has_number = any(map(is_result, table.texts(row, table.fields - SIZE_FIELDS)))
    is_pan = (
        has_number and text in table.texts(row, SIZE_FIELDS) and bool(re.fullmatch(pattern("passing"), plain(text)))
    )
    return is_pan or _is_total(text)


def _follows_a_label(table: _Table, row: int, options: ReadOptions) -> bool:
    """Whether the number under a stack of sieves is the value of a label to its left, such as `Liquid limit`."""
    left = [text for column, text in table.sheet.rows.get(row, {}).items() if column < table.headings[0].column]
    label = match_label(left[-1:], options) if left and table.fields & SIZE_FIELDS and not table.is_turned else None
    return label is not None and label.field in (*LIMITS, *STAGE_MASSES, "water_content_pct")


def _rows_from(table: _Table, start: int, options: ReadOptions) -> list[int]:
    """The rows of readings from `start` on. They end at a label, a title, another header or a long gap."""
    rows: list[int] = []
    first_value = max(start, min(heading.first_value for heading in table.headings))
    for row in range(start, table.sheet.extent.last.row + 1):
        words = [text for text in table.texts(row) if not is_value(text) and not _names_a_last_row(table, row, text)]
        if row - (rows[-1] if rows else first_value) > _MOST_BLANK_ROWS + 1:
            break
        if any(is_label_or_title(text, options) or key_in(text, options) for text in words):
            break
        if _is_other_numbers(table, row, rows) or _follows_a_label(table, row, options):
            break
        if _is_reading_row(table, row, rows) and (rows or not _numbers_the_columns(table, row)):
            rows.append(row)
    return rows


def _next_band(table: _Table, options: ReadOptions) -> int | None:
    """The row after a table, if it is a title such as `Sample 2` or `Plastic limit` under which the columns go on."""
    row = next((row for row in range(table.rows[-1] + 1, table.rows[-1] + 4) if table.texts(row)), None)
    texts = table.texts(row) if row else []
    is_title = len(texts) == 1 and {"LL", "PL"} & set(tests_named(texts[0])) and "wet_g" in table.fields
    label = match_label(texts[:1], options) if texts and table.fields & SIZE_FIELDS else None
    is_stage = label and label.field in STAGE_MASSES
    return row if is_title or is_stage or (0 < len(texts) < 3 and key_in(" ".join(texts), options)) else None


def _tables(sheet: Sheet, is_turned: bool, headings: list[Heading], options: ReadOptions) -> Iterator[_Table]:
    """The table under a run of headings, and each further one that uses the same headings."""
    end: int | None = max(heading.bottom for heading in headings)
    while end is not None:
        table = _Table(sheet, is_turned, headings)
        table.rows = _rows_from(table, end + 1, options)
        if not table.rows:
            return
        yield table
        end = _next_band(table, options)


def _is_reading(table: _Table, row: int) -> bool:
    """Whether a row is a reading. A mean of some trials is not, and nor is a trial that was never filled in."""
    if FAMILY_OF[table.headings[0].field] == "sieving":
        return True
    columns = range(table.headings[0].column - 3, table.headings[-1].column + 1)
    if any(_IS_MEAN.match(plain(text)) for column in columns if (text := table.sheet.at(row, column))):
        return False
    has_only_water = table.fields >= set(MASSES) and not table.texts(row, table.fields - {"water_content_pct"})
    is_numeric = any(number_in(text) is not None for text in table.texts(row))
    return any(map(is_filled_in, table.texts(row, _MEASURED))) and not (has_only_water and is_numeric)


def _is_blank_sieving(table: _Table) -> bool:
    """Whether a sieving has no values, or only the 100 % passing that a blank form's formulas show."""
    if FAMILY_OF[table.headings[0].field] != "sieving":
        return False
    texts = [text for row in table.rows for text in table.texts(row, table.fields - SIZE_FIELDS) if number_in(text)]
    has_empty_masses = any(
        (found := match_last_cells([text], ReadOptions())) and found[2].field == "retained_g"
        for row in table.band
        for text in table.sheet.rows.get(row, {}).values()
    )
    return not texts or (has_empty_masses and all(number_in(text) == 100 for text in texts))


def _filled_columns_between(table: _Table) -> list[Range]:
    """The unknown columns between the headings of a blank sieving that may hold its masses."""
    known = [heading.column for heading in table.headings]
    others = (column for column in range(known[0], known[-1]) if column not in known and table.fields & SIZE_FIELDS)
    numbers = {column: [number_in(table.sheet.at(row, column) or "") for row in table.rows] for column in others}
    filled = {column: list(filter(None, values)) for column, values in numbers.items()}
    return [table.cells(column, table.body) for column, own in filled.items() if own != sorted(own, reverse=True)]


def _other_column(table: _Table, column: int, readings: list[int], options: ReadOptions) -> BlockColumn | None:
    """A column beside the headings, if it belongs to the table: it has a header, and is no label or sample's result."""
    words = [text for row in table.band if (text := table.sheet.at(row, column)) and not is_value(text)]
    texts = [table.sheet.at(row, column) if row in readings else None for row in table.body]
    filled = [text for text in texts if text]
    found = match_last_cells(words, options)
    parts, name = (found[1], found[2].field) if found else (tuple(words), None)
    kind = kind_of(table.fields)
    if not words or all(map(unit_of, filled)) or (name != "test" and any(":" in t and not is_value(t) for t in filled)):
        return None
    if name != "test" and any(is_label_or_title(text, options) for text in filled if not is_value(text)):
        return None
    is_label = name is not None and len(filled) == 1 and (len(readings) > 1 or name in KEYS)
    is_result = name in SAMPLE_FIELDS and name not in ROW_FIELDS[kind]
    counts_trials = table.fields & set(STROKES) and filled == [str(n + 1) for n in range(len(filled))]
    is_no_key = name in KEYS and (counts_trials or ("reading" in table.fields and name == "depth_m"))
    if is_label or is_result or is_no_key or (name is None and any(map(tests_named, words))):
        return None
    return table.column(column, parts, name, readings)


def _key_column(table: _Table, column: int, options: ReadOptions) -> BlockColumn | None:
    """A column with no header whose cells each name a sample, as `Sample 2` does. None for any other."""
    texts = [table.sheet.at(row, column) for row in table.body]
    keys = [key_in(text, options) if text else None for text in texts]
    fields = {key and key[0] for key, text in zip(keys, texts, strict=True) if text}
    if not keys[0] or len(fields) > 1 or len(set(filter(None, keys))) < 2:
        return None
    name, first = keys[0]
    entry = table.column(column, (name,), name, table.rows).entry
    text = value_pattern(texts[0] or "", (texts[0] or "").removesuffix(first).strip(), first)
    return BlockColumn(replace(entry, text=text), [key and key[1] for key in keys])


def _columns(table: _Table, readings: list[int], search: Search, options: ReadOptions) -> dict[int, BlockColumn]:
    """The headings' columns, those between them, and those that follow on at either side."""
    columns = {h.column: table.column(h.column, h.parts, h.field, readings) for h in table.headings}
    left, right = min(columns), max(columns)
    step = min(max((second - first for first, second in pairwise(columns)), default=1), _MOST_BLANK_ROWS)

    def take(column: int) -> bool:
        is_free = search.taken.isdisjoint(table.cells(column, range(table.band[0], table.rows[-1] + 1)))
        if is_free and (other := _other_column(table, column, readings, options)):
            columns[column] = other
        return column in columns

    for column in range(left, right):
        take(column)
    headed = sorted({column for row in table.band for column in table.sheet.rows.get(row, {})})
    for side in ([c for c in reversed(headed) if c <= left], [c for c in headed if c >= right]):
        for last, column in pairwise(side):
            if abs(column - last) > step or not take(column):
                break
    before = min(columns) - 1
    if (keys := _key_column(table, before, options)) and keys.field not in {c.field for c in columns.values()}:
        columns[before] = keys
    return dict(sorted(columns.items()))


def _mark_taken(table: _Table, columns: list[int], search: Search) -> None:
    for column in columns:
        search.taken.update(table.cells(column, table.band), table.cells(column, table.body))


def _take_unmade_trials(table: _Table, columns: dict[int, BlockColumn], search: Search) -> None:
    """Marks as taken the names of tests under the last reading, so that an `LL` there is not read as a label."""
    for place in (place for place, column in columns.items() if column.field == "test"):
        rows = takewhile(lambda row: table.sheet.at(row, place), count(table.rows[-1]))  # noqa: B023
        search.taken.update(table.cells(place, range(table.rows[-1], max(rows, default=table.rows[-1]) + 1)))


def _is_named_tins(table: _Table) -> bool:
    """Whether bare water contents stand under a title such as `Plastic limit`, which makes them trials."""
    water = next((heading for heading in table.headings if heading.field == "water_content_pct"), None)
    if water is None or water.count < 2:
        return False
    near = Range(Address(water.top - 3, table.headings[0].column - 3), Address(water.first_value, water.column))
    titles = (address for address in near if tests_named(table.sheet.cells.get(address, "")) == ("PL",))
    beside = (
        table.sheet.at(table.rows[0], t.column) if table.is_turned or t.row in table.band else None for t in titles
    )
    is_titled = any(text == "1" or number_in(text or "") is None for text in beside)
    return is_titled or mentions("plastic_limit_test", table.sheet.name or "")


def _candidates(sheet: Sheet, options: ReadOptions) -> list[_Table]:
    """The tables that run down or along the sheet. Whole tests come first, and so get the first claim on cells."""
    tables = [
        table
        for view, is_turned in ((sheet, False), (sheet.turned(), True))
        for headings in filter(None, heading_runs(view, options))
        for table in _tables(view, is_turned, headings, options)
    ]
    return sorted(tables, key=lambda table: not is_test(table.headings))


def find_blocks(sheet: Sheet, options: ReadOptions) -> Search:
    """Finds the blocks of readings on a sheet, in reading order."""
    search, tables = Search(), []
    for table in _candidates(sheet, options):
        cells = [address for heading in table.headings for address in table.cells(heading.column, table.body)]
        words = (table.cells(heading.column, range(heading.top, heading.bottom + 1)) for heading in table.headings)
        is_shared = not is_test(table.headings) and not all(map(search.taken.isdisjoint, words))
        if is_shared or not search.taken.isdisjoint(cells):
            continue
        if is_test(table.headings) or _is_named_tins(table):
            _mark_taken(table, [heading.column for heading in table.headings], search)
            tables.append(table)
        elif len(table.fields - SIZE_FIELDS) > 1 and any(_is_reading(table, row) for row in table.rows):
            search.unread.append(Range.around(cells))
    for table in tables:
        readings = [row for row in table.rows if _is_reading(table, row)]
        if not readings or _is_blank_sieving(table):
            search.has_blank_tables = True
            search.unread += _filled_columns_between(table)
            continue
        columns = _columns(table, readings, search, options)
        _mark_taken(table, list(columns), search)
        _take_unmade_trials(table, columns, search)
        skip = (row for row in table.body if row not in readings and any(table.sheet.at(row, c) for c in columns))
        search.blocks.append(Block(list(columns.values()), tuple(skip)))
    search.blocks.sort(key=lambda block: block.area.first)
    return search
