"""Tells a table from a form, and from a sheet that has its samples in columns."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ....schema.fields import FIELDS, KEYS, LIMITS, MASSES, STAGE_MASSES, TIMES
from ....schema.options import Reading
from ..grid import Sheet
from ..headers.label_words import starts_something
from ..headers.meanings import match_header
from ..headers.sieve_names import bare_number
from ..layout import ROW
from ..values.cell_kinds import is_filled_in, is_value, number_in
from .forms.blocks import SIZE_FIELDS, STROKES, kind_of
from .forms.plain_forms import PlainForm
from .header_rows import HeaderRows, Row, meanings
from .labels import SAMPLE_KEYS, Label
from .pieces import Piece
from .table_cuts import next_table
from .transposed import HeaderColumn

# Without ids, fewer rows than this may be a form's results, or what its chart is drawn from.
_FEWEST_UNNAMED_SAMPLES = 12
_MOST_ROW_SHAPES = 8


@dataclass
class Body:
    """The first rows under a header, to judge whether they are a table's.

    `fields` is blank for a column with none. A header `has_labels` if it holds colons, or numbers that are no sieves.
    """

    fields: list[str]
    rows: list[Row]
    reading: Reading
    has_labels: bool

    @staticmethod
    def of(header_rows: HeaderRows, rows: list[Row], reading: Reading) -> "Body":
        matches = (meanings(header.name, reading) or match_header(header) for header in header_rows.headers)
        filled = [row for row in rows[header_rows.rows :] if sum(map(bool, row)) > (len(row) > 1)]
        fields = [found[0].field if found else "" for found in matches]
        cells = [header.parts[-1] for header in header_rows.headers if header.parts]
        numbers = [cell for cell in cells if bare_number(cell) is not None]
        are_sieves = kind_of(fields) == "samples" and len(set(numbers)) == len(numbers) and "0" not in numbers
        has_labels = any(cell.endswith(":") for cell in cells) or (bool(numbers) and not are_sieves)
        return Body(fields, filled, reading, has_labels)

    @cached_property
    def keys(self) -> list[int]:
        """A hydrometer's depth is no sample's."""
        names = set(SAMPLE_KEYS) - ({"depth_m"} if "reading" in self.fields else set())
        return [place for place, name in enumerate(self.fields) if name in names]

    @cached_property
    def tests(self) -> list[int]:
        numbers = (n for n, name in enumerate(self.fields) if name and name not in KEYS)
        return [n for n in numbers if self.fields[n] not in FIELDS or FIELDS[self.fields[n]].kind == "number"]

    def _has_test(self, row: Row) -> bool:
        return any(is_filled_in(cell) and is_value(cell) for place in self.tests if (cell := row[place]))

    def _is_label(self, cell: str) -> bool:
        """A sample may well be called `Clay`, but not `Liquid limit`."""
        fields = {match.field for match in meanings(cell, self.reading)}
        return cell.endswith(":") or bool(fields & {*KEYS, *LIMITS, *SIZE_FIELDS, *STAGE_MASSES})

    def _is_record(self, row: Row) -> bool:
        ids = (cell for place in self.keys if (cell := row[place]))
        has_key = any(is_value(cell) or not self._is_label(cell) for cell in ids)
        return (has_key or not self.keys) and self._has_test(row)

    def starts_with_a_test(self) -> bool:
        return any(map(self._has_test, self.rows[:1]))

    def is_unfilled(self) -> bool:
        """The header is of readings, and only its sieves or times are printed under it."""
        written = [n for n in self.tests if self.fields[n] not in (*SIZE_FIELDS, *TIMES)]
        cells = (cell for row in self.rows[:_FEWEST_UNNAMED_SAMPLES] for n in written if (cell := row[n]))
        return kind_of(self.fields) != "samples" and not self.keys and not any(map(number_in, cells))

    def holds_many_samples(self) -> bool:
        """Then it is plainly a table, and no form."""
        if self.has_labels:
            return False
        if kind_of(self.fields) != "samples":
            return bool(self.keys) and len(list(islice(filter(self._is_record, self.rows), 2))) == 2
        fewest = 2 if self.keys else _FEWEST_UNNAMED_SAMPLES
        return len(self.rows) >= fewest and all(map(self._is_record, self.rows[:fewest]))

    def is_mostly_records(self) -> bool:
        return any(map(self._has_test, self.rows[:2])) and 2 * sum(map(self._has_test, self.rows)) >= len(self.rows)

    def is_of_a_form(self) -> bool:
        """Under the tests stand more labels than values: the header is only a row of a form."""
        cells = [cell for row in self.rows[:_FEWEST_UNNAMED_SAMPLES] for n in self.tests if (cell := row[n])]
        values = sum(is_value(cell) for cell in cells)
        has_labels = any(starts_something(cell, self.reading) for cell in cells if not is_value(cell))
        return bool(self.tests) and (
            not values or (has_labels and not self.starts_with_a_test()) or 2 * values < len(cells)
        )


@dataclass
class Clues:
    """One piece in each of the three views: under a header, beside a column of labels, and as a form."""

    piece: Piece
    header_rows: HeaderRows
    body: Body
    side: HeaderColumn | None
    form: PlainForm
    sheet: Sheet

    def is_form(self) -> bool:
        kinds = {kind_of(block.fields) for block in self.form.blocks}
        # Samples in columns have sieves and results there. Trials in columns may have ids too, but are no samples.
        has_trials = any(block.fields & {*STROKES, *MASSES, "reading"} for block in self.form.blocks)
        if not kinds or (self.side and self.side.names_several_samples and not has_trials):
            return False
        return self._labels_are_a_form() if kinds == {"samples"} else not self._is_just_a_table()

    def _is_header(self, label: Label) -> bool:
        """In a table of one row, each header looks like a label with its value under it."""
        band = self.piece.grid[ROW][len(self.header_rows.title_rows) : self.header_rows.rows]
        return label.start.row in band and label.address.row not in band

    def _is_just_a_table(self) -> bool:
        """One upright table with nothing around it is read whole. So is one with a row that overruns its header."""
        table, *others = (block for block in self.form.blocks if kind_of(block.fields) != "samples")
        cells, under_header = table.columns[0].ranges[0], self.piece.grid[ROW][self.header_rows.rows :]
        if others or self.form.unread or cells.is_along_a_row or not all(map(self._is_header, self.form.labels)):
            return False
        is_broken = self.piece.broken_rows.is_between(cells.first.row, cells.last.row).any()
        is_whole = not self.header_rows.title_rows or is_broken or len(under_header) == 1
        return cells.first.row in under_header[:1] and is_whole

    def _labels_are_a_form(self) -> bool:
        """With no readings beside them, they may as well be the header of a table, or its first column."""
        rows, form = self.piece.grid.slice(self.header_rows.rows), self.form
        band = self.piece.grid[ROW][len(self.header_rows.title_rows) : self.header_rows.rows]
        is_header = all(label.start.row in band or label.address.row > label.start.row for label in form.labels)
        if self.body.starts_with_a_test() and (is_header or next_table(rows, self.header_rows, self.body.reading)):
            return is_header and self.is_no_table() and not any(label.is_one_of_several for label in form.labels)
        is_column = self.side and self.side.id_row is not None and len({one.start.column for one in form.labels}) == 1
        has_lists = any(label.is_one_of_several for label in form.labels)
        return len(form.blocks) > 1 or form.has_foreign_labels or not (is_column or form.unread or has_lists)

    @cached_property
    def is_scattered(self) -> bool:
        """Unlike a form, a table has a header over all its columns near the top, or rows that fill the same ones."""
        shapes = [frozenset(cells) for cells in self.sheet.rows.values()]
        has_header = any(len(shape) >= 0.9 * len(self.sheet.columns) for shape in shapes[:3])
        return not has_header and len(set(shapes)) > min(max(len(shapes) / 5, 2), _MOST_ROW_SHAPES)

    def sure_side(self) -> HeaderColumn | None:
        """Among scattered cells, only named columns that are well filled with numbers are samples."""
        return self.side if self.side and (not self.is_scattered or self.side.is_full) else None

    def _header_is_a_title(self) -> bool:
        """A lone `Liquid limit` over many columns of numbers names their test, and no one of them."""
        pairs = enumerate(zip(self.header_rows.headers, self.body.fields, strict=True))
        bare = [place for place, (header, field) in pairs if not header.parts and not field]
        filled = sum(any(number_in(row[place] or "") for row in self.body.rows[:3]) for place in bare)
        return not self.body.keys and any(self.body.fields) and filled > len(self.body.fields) - len(bare) + 1

    def is_no_table(self) -> bool:
        """What looks like a header may be a row of a form that is blank, or whose words are not known."""
        side, body = self.sure_side(), self.body
        if side and side.id_row is not None and side.score > self.header_rows.score:
            return False
        is_under_something = self.piece.is_cut or bool(self.header_rows.title_rows)
        is_doubtful = is_under_something and (body.is_unfilled() or body.is_of_a_form())
        is_sparse = self.is_scattered and any(body.fields) and not body.is_mostly_records()
        is_sparse = (is_sparse or self._header_is_a_title()) and not side
        has_labels = sum(header.name.endswith(":") for header in self.header_rows.headers) > 1
        return self.form.is_blank or is_doubtful or is_sparse or (has_labels and not body.starts_with_a_test())
