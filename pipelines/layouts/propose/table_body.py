"""Judges the first rows under a header: whether they are the records of a table, and which cells they explain."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ....schema.fields import GRADING_FIELDS, KEYS, LIMITS, SAMPLE_FIELDS, STAGE_MASSES, WHEREABOUTS
from ....schema.options import ReadOptions
from ..grid import Grid, Row
from ..headers.band import header_range
from ..headers.label_words import is_label_or_title, match_cell
from ..headers.meanings import ANY_GRADING, Header, match_header
from ..headers.sieve_names import FEWEST_RANGES, adjoining, bare_number
from ..layout import ROW
from ..reading_kinds import FAMILY_OF, NUMBER_FIELDS, SAMPLE_KEYS, SIZE_FIELDS, kind_of
from ..values.cell_kinds import is_filled_in, is_no_value, is_result, is_sieve, is_value
from .header_rows import HEADER_SEARCH_ROWS, HeaderRows
from .labels import key_in

# Enough rows to tell a table from a form, and to rank it among the other plans of a sheet.
MOST_ROWS_JUDGED = 400
_FIRST_ROWS = 12


@dataclass
class Body:
    """The first `rows` under some `headers`, with their row `numbers`. `fields` is blank for an unmatched column."""

    headers: list[Header]
    fields: list[str]
    rows: list[Row]
    numbers: list[int]
    options: ReadOptions

    @staticmethod
    def of(header_rows: HeaderRows, grid: Grid, options: ReadOptions) -> "Body":
        headers, start = header_rows.headers, header_rows.stop
        matches = (match_cell(header.name, options) or match_header(header) for header in headers)
        fields = [found[0].field if found else "" for found in matches]
        shares = adjoining([header_range(header) for header in headers])
        fields = [
            ANY_GRADING if len(shares) >= FEWEST_RANGES and n in shares else field for n, field in enumerate(fields)
        ]
        stop = start + (MOST_ROWS_JUDGED if grid.height <= MOST_ROWS_JUDGED else HEADER_SEARCH_ROWS)
        return Body(headers, fields, grid.rows(start, stop), grid.head[ROW][start:stop].to_list(), options)

    def column(self, place: int) -> Row:
        return [row[place] for row in self.rows]

    @cached_property
    def key_columns(self) -> list[int]:
        """The indexes of the id, location and depth columns. Depth is left out of hydrometer tables."""
        names = set(SAMPLE_KEYS) - ({"depth_m"} if "reading" in self.fields else set())
        return [place for place, name in enumerate(self.fields) if name in names]

    @cached_property
    def test_columns(self) -> list[int]:
        """The indexes of the columns that hold the numbers of a test, sizes aside."""
        names = ((n, name) for n, name in enumerate(self.fields) if name and name not in (*WHEREABOUTS, *SIZE_FIELDS))
        return [n for n, name in names if name == ANY_GRADING or name in NUMBER_FIELDS]

    @property
    def holds_readings(self) -> bool:
        return kind_of(self.fields) != "samples"

    @cached_property
    def has_labels(self) -> bool:
        """Whether the header has colons, or numbers that are no sieves, as a row of a form does."""
        cells = [header.parts[-1] for header in self.headers if header.parts]
        numbers = [cell for cell in cells if bare_number(cell) is not None]
        are_sieves = not self.holds_readings and len(set(numbers)) == len(numbers) and "0" not in numbers
        return any(cell.endswith(":") for cell in cells) or (bool(numbers) and not are_sieves)

    def is_label(self, cell: str) -> bool:
        """Whether an id is really a label. A sample may well be called `Clay`, but not `Liquid limit`."""
        fields = {match.field for match in match_cell(cell, self.options) if not match.is_sieve}
        return cell.endswith(":") or bool(fields & {*KEYS, *LIMITS, *SIZE_FIELDS, *STAGE_MASSES, *GRADING_FIELDS})

    def is_record(self, row: Row) -> bool:
        """Whether a row has a result under some test, and no label in place of its keys."""
        names = [cell for place in self.key_columns if (cell := row[place])]
        is_labelled = bool(names) and not any(map(is_value, names)) and all(map(self.is_label, names))
        return not is_labelled and any(is_result(row[place]) for place in self.test_columns)

    @cached_property
    def _first_rows(self) -> list[Row]:
        """The first rows that hold anything under a test."""
        filled = (
            row
            for row in self.rows
            if any(cell and not is_no_value(cell) for cell in map(row.__getitem__, self.test_columns))
        )
        return list(islice(filled, _FIRST_ROWS))

    @cached_property
    def record_count(self) -> int:
        """How many of the first rows are records."""
        return sum(map(self.is_record, self._first_rows))

    @cached_property
    def starts_with_records(self) -> bool:
        """Whether records follow the header closely, and make up half of the rows that have something under a test."""
        return any(map(self.is_record, self._first_rows[:2])) and 2 * self.record_count >= len(self._first_rows)

    @cached_property
    def is_plain(self) -> bool:
        """Whether records stand under a header that names two results, or a key and a test."""
        if self.has_labels or not self.starts_with_records:
            return False
        if self.key_columns:
            is_named = any(row[place] for row in filter(self.is_record, self._first_rows) for place in self.key_columns)
            return is_named and (not self.holds_readings or self.record_count > 1)
        results = [
            n
            for n in self.test_columns
            if self.fields[n] in SAMPLE_FIELDS or any(m.size_mm for m in match_header(self.headers[n]))
        ]
        has_headings = any(
            m.field in FAMILY_OF for cell in self._words_among_numbers for m in match_cell(cell, self.options)
        )
        return not self.holds_readings and len(results) > 1 and not has_headings

    @cached_property
    def is_mostly_zeros(self) -> bool:
        """Whether half of the first records hold only zeros, as the formulas of a blank form show."""
        filled = sum(
            any(is_filled_in(row[n]) and is_result(row[n]) for n in self.test_columns) for row in self._first_rows
        )
        return bool(self._first_rows) and 2 * filled <= self.record_count

    @cached_property
    def _words_among_numbers(self) -> set[str]:
        places = [*self.test_columns, *(n for n, field in enumerate(self.fields) if field in SIZE_FIELDS)]
        return {cell for row in self.rows for n in places if (cell := row[n]) and not is_value(cell)}

    def has_labels_among_records(self) -> bool:
        """Whether a label or a title stands in a column of numbers. The table then runs on into something else."""
        return any(
            is_label_or_title(cell, self.options) or key_in(cell, self.options) for cell in self._words_among_numbers
        )

    def is_mostly_unnamed(self) -> bool:
        """Whether more of the numbers stand under no header than under one."""
        counts = [sum(map(is_result, self.column(place))) for place in range(len(self.headers))]
        unnamed = sum(count for count, header in zip(counts, self.headers, strict=True) if not header.parts)
        return unnamed > sum(counts) / 2

    @property
    def is_under_a_record(self) -> bool:
        """Whether the header is itself a row of numbers, with no known word to show that they are sieves."""
        has_numbers = any(bare_number(part) is not None for header in self.headers for part in header.parts)
        return has_numbers and not any(match_cell(part, self.options) for h in self.headers for part in h.parts)

    def sample_count(self) -> int:
        records = [row for row in self.rows if self.is_record(row)]
        if not self.holds_readings:
            return len(records)
        return (
            len({tuple(row[n] for n in self.key_columns) for row in records if any(row[n] for n in self.key_columns)})
            or 1
        )

    def results(self) -> Iterator[tuple[int, int, str]]:
        """The row number, column index and text of each result. In a curve, a row with no size has none."""
        sizes = [n for n, field in enumerate(self.fields) if field in SIZE_FIELDS and kind_of(self.fields) == "curve"]
        for number, row in zip(self.numbers, self.rows, strict=True):
            if not sizes or any(is_sieve(row[n] or "") for n in sizes):
                yield from (
                    (number, place, text) for place in self.test_columns if (text := row[place]) and is_result(text)
                )
