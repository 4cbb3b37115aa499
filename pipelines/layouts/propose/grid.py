"""Makes tables of a grid of text cells, which a delimited file or a worksheet gives.

A grid is a table, a form, or a sheet with its samples in columns. One that holds several is cut into pieces first.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

import polars as pl

from ....schema.errors import InputError, NotLabDataError
from ....schema.options import Reading
from ..grid import Sheet, SheetReport
from ..layout import BROKEN, ROW
from ..table import Content, Line, Table, UnreadTestsError, check_width, one_refusal
from . import table_cuts
from .forms.blocks import block_tables
from .forms.plain_forms import PlainForm, read_plain_form
from .header_rows import HeaderRows, as_rows, find_header_rows, first_full_row
from .pieces import Piece, without_blank_rows
from .reshapes import Shaped, find_reshape, in_usual_shape
from .shapes import Body, Clues
from .titles import Titles, captioned_table
from .transposed import HeaderColumn, find_header_column

HEADER_SEARCH_ROWS = 60
MOST_TRANSPOSED_ROWS = 400
MOST_FORM_CELLS = 200_000
MOST_FORM_WORDS = 1500
_NAME_THE_CELLS = "`soilbatch inspect` drafts a [[form]], which names the cells to read."


def _lines(sheet: str | None, grid: pl.DataFrame) -> list[Line]:
    return [(sheet, cells.pop(ROW), list(cells.values())) for cells in grid.iter_rows(named=True)]


def _may_be_a_form(piece: Piece) -> bool:
    """Each different text of a form is looked up, and a list of thousands is none."""
    if piece.later is not None or piece.cells.height * piece.cells.width > MOST_FORM_CELLS:
        return False
    texts = pl.concat(piece.cells.drop(ROW).get_columns()).unique()
    return texts.str.contains(r"^\W*[^\W\d]").sum() <= MOST_FORM_WORDS


def _as_of_a_form(error: InputError, form: PlainForm) -> InputError:
    """The refusal of a sheet that looks like a form, with the way through."""
    if form.unread and isinstance(error, NotLabDataError):
        return UnreadTestsError(f"{'. '.join(form.unread)}. {_NAME_THE_CELLS}")
    error.args = (f"{error} For a form, {_NAME_THE_CELLS}",)
    return error


@dataclass
class _Reader:
    """Reads the pieces of one grid. `titles` are those of the last table, whose borehole may hold for the next.

    `rest` gets the titles and header of a plain table. Of any other grid it gets all, so that it can be read again.
    """

    sheet: str | None
    reading: Reading
    rest: list[Line]
    report: SheetReport
    tables: list[Table] = field(default_factory=list)
    plain_header: pl.DataFrame | None = None
    titles: Titles | None = None

    def _checked(self, later: Iterator[pl.DataFrame], header_rows: HeaderRows) -> Iterator[pl.DataFrame]:
        for chunk in later:
            if (place := table_cuts.next_table(chunk, header_rows, self.reading)) is not None:
                raise InputError(
                    f"another table begins at row {chunk[ROW][place]}. Give it a file or sheet of its own."
                )
            if self.plain_header is None:
                self.rest += _lines(self.sheet, chunk)
            yield chunk

    def _upright(self, piece: Piece, header_rows: HeaderRows) -> None:
        names = {str(place): header.name for place, header in enumerate(header_rows.headers)}
        head = piece.grid.slice(header_rows.rows).rename(names)
        later = (chunk.rename(names) for chunk in self._checked(piece.later or iter(()), header_rows))
        shaped = in_usual_shape(header_rows.headers, head, later, self.reading)
        if not shaped.note and not piece.is_cut:
            self.plain_header = piece.grid.head(header_rows.rows)
        self.titles = Titles.of(header_rows.title_rows, self.sheet, self.reading, self.titles)
        table = captioned_table(shaped, self.titles, self.reading, self.sheet)
        table.layout = replace(table.layout, is_upright=not piece.is_beside_another)
        self.tables.append(table)

    def _transposed(self, piece: Piece, side: HeaderColumn) -> None:
        """A sample's row number is that of its column."""
        turned = piece.grid[side.rows, side.samples].transpose(column_names=[header.name for header in side.headers])
        turned = without_blank_rows(turned.with_columns(pl.Series(ROW, side.samples) + piece.first_column))
        titles = Titles.of([], self.sheet, self.reading)
        table = captioned_table(Shaped(side.headers, iter([turned])), titles, self.reading, self.sheet)
        table.layout = replace(table.layout, is_upright=False)
        for note in side.notes:
            table.note(note)
        self.tables.append(table)
        self.plain_header = None

    def _form(self, form: PlainForm) -> None:
        try:
            tables, unread = block_tables(form.blocks, self.reading, self.sheet)
        except InputError as error:
            raise _as_of_a_form(error, form) from None
        for part in (*form.unread, *unread):
            tables[0].note(f"{part}. It is not read. {_NAME_THE_CELLS}", "not_read")
        self.tables += tables

    def _pieces(self, piece: Piece, header_rows: HeaderRows) -> list[Piece]:
        """None where the piece is one table. Its titles may hold a form, or a table with fewer known headers."""
        above = header_rows.title_rows
        if len(above) > 1 and (first := find_header_rows(above, self.reading)) and first.rows < len(above):
            sheet = Sheet.of(piece.cells.head(len(above)), self.sheet, piece.first_column)
            is_table = Body.of(first, above, self.reading).holds_many_samples()
            if is_table or read_plain_form(sheet, self.reading).has_tables:
                body = piece.grid.slice(first.rows)
                place = table_cuts.next_table(body, first, self.reading) if is_table else None
                return piece.cut_at_row(first.rows + place if place else len(above))
        if piece.later is None and (column := table_cuts.side_by_side(header_rows)):
            return piece.cut_at_column(column)
        place = table_cuts.next_table(piece.grid.slice(header_rows.rows), header_rows, self.reading)
        return piece.cut_at_row(header_rows.rows + place) if place else []

    def _as_table(self, piece: Piece, header_rows: HeaderRows, side: HeaderColumn | None) -> list[Piece]:
        if side is None or side.score <= header_rows.score:
            if pieces := self._pieces(piece, header_rows):
                return pieces
            try:
                self._upright(piece, header_rows)
                return []
            except NotLabDataError:
                if side is None:
                    raise
        self._transposed(piece, side)
        return []

    def read(self, piece: Piece) -> list[Piece]:
        """Reads the piece, or else gives the pieces that it must be cut into."""
        is_short = piece.later is None and piece.grid.height <= MOST_TRANSPOSED_ROWS
        rows = as_rows(piece.grid if is_short else piece.grid.head(HEADER_SEARCH_ROWS))
        top = rows[:HEADER_SEARCH_ROWS]
        header_rows = find_header_rows(top, self.reading) or first_full_row(top)
        head = piece.grid.slice(header_rows.rows).rename({str(n): h.name for n, h in enumerate(header_rows.headers)})
        body = Body.of(header_rows, rows, self.reading)
        if (body.keys and body.holds_many_samples()) or find_reshape(header_rows.headers, head, self.reading):
            return self._as_table(piece, header_rows, None)
        side = find_header_column(rows, self.reading) if is_short and piece.broken_rows.is_empty() else None
        if not _may_be_a_form(piece):
            return self._as_table(piece, header_rows, side)
        sheet = Sheet.of(piece.cells, self.sheet, piece.first_column)
        form = read_plain_form(sheet, self.reading)
        return self._as_form_or_table(Clues(piece, header_rows, body, side, form, sheet))

    def _as_form_or_table(self, clues: Clues) -> list[Piece]:
        piece, form, sheet = clues.piece, clues.form, clues.sheet
        self.report.keys += form.keys
        if clues.is_form():
            self.report.cells, self.report.blocks = sheet, form.blocks
            self._form(form)
            return []
        try:
            if clues.is_no_table():
                raise NotLabDataError("it is a form, and no readings were found on it.")
            return self._as_table(piece, clues.header_rows, clues.sure_side())
        except InputError as error:
            if not form.unread and (piece.is_cut or not clues.is_scattered):
                raise
            self.report.cells = sheet
            raise _as_of_a_form(error, form) from None


def _read_pieces(reader: _Reader, whole: Piece) -> None:
    """A piece that holds no test is named. A question stops the sheet, since a piece may be half of a sample."""
    pieces, errors = [whole], []
    while pieces:
        piece = pieces.pop()
        try:
            pieces += reversed(reader.read(piece))
        except InputError as error:
            errors.append((piece.grid[ROW][0], error))
    if not reader.tables or not all(isinstance(error, NotLabDataError) for _, error in errors):
        raise one_refusal([error for _, error in errors])
    for row, reason in errors:
        reader.tables[0].note(f"The table from row {row} on is not read: {reason}", "not_read")


def read_grid(
    chunks: Iterator[pl.DataFrame],
    sheet: str | None,
    reading: Reading,
    content: Content,
    first_column: int = 1,
    whole: pl.DataFrame | None = None,
) -> None:
    """Add the grid's tables to `content`. A chunk has a text column for each of the grid's, and then `_row`."""
    filled = (chunk for chunk in map(without_blank_rows, chunks) if not chunk.is_empty())
    grid = next(filled, None)
    if grid is None:
        raise NotLabDataError("it is empty.")
    check_width(len(set(grid.columns) - {ROW, BROKEN}))
    second = next(filled, None)
    later = None if second is None else chain([second], filled)
    piece = Piece(grid, first_column, later, None if whole is None else without_blank_rows(whole))
    reader = _Reader(sheet, reading, content.rest, SheetReport(sheet))
    content.sheets.append(reader.report)
    try:
        _read_pieces(reader, piece)
    except InputError as error:
        reader.report.error, error.sheets = error, tuple(content.sheets)
        raise
    content.tables += reader.tables
    content.rest += _lines(sheet, piece.cells if reader.plain_header is None else reader.plain_header)
