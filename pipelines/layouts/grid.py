"""Makes tables of a grid of text cells, which a delimited file or a worksheet gives.

A grid is a table, a form, or a sheet with its samples in columns. One that holds several is cut into pieces first.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.options import Reading
from . import table_cuts
from .blocks import Block, block_tables, kind_of
from .header_rows import HeaderRows, Row, as_rows, find_header_rows, first_full_row
from .layout import BROKEN, ROW
from .plain_forms import PlainForm, read_plain_form
from .reshapes import Shaped, find_reshape
from .sheet import Sheet, SheetReport
from .table import Content, Line, Table, UnreadTestsError, check_cells, check_width, one_refusal
from .table_cuts import Body
from .titles import Titles, captioned_table
from .transposed import HeaderColumn, find_header_column

HEADER_SEARCH_ROWS = 60
MOST_TRANSPOSED_ROWS = 400
MOST_FORM_CELLS = 200_000
_NAME_THE_CELLS = "`soilbatch inspect` drafts a [[form]], which names the cells to read."


@dataclass
class _Piece:
    """Rows of a grid, none blank. `later` are the chunks that follow them.

    `whole` is the same rows with all their cells, where delimited text has lines that are longer than its header.
    """

    grid: pl.DataFrame
    first_column: int
    later: Iterator[pl.DataFrame] | None = None
    whole: pl.DataFrame | None = None
    is_cut: bool = False
    is_beside_another: bool = False

    @property
    def cells(self) -> pl.DataFrame:
        return self.grid if self.whole is None else self.whole

    def cut_at_row(self, place: int) -> list["_Piece"]:
        upper = replace(self, grid=self.cells.head(place), later=None, whole=None, is_cut=True)
        return [upper, replace(self, grid=self.cells.slice(place), whole=None, is_cut=True)]

    def cut_at_column(self, place: int) -> list["_Piece"]:
        sides = {0: table_cuts.columns_of(self.cells, 0, place), place: table_cuts.columns_of(self.cells, place, None)}
        return [
            _Piece(_without_blank_rows(side), self.first_column + start, is_cut=True, is_beside_another=True)
            for start, side in sides.items()
        ]


def _lines(sheet: str | None, grid: pl.DataFrame) -> list[Line]:
    return [(sheet, row, list(cells)) for row, *cells in grid.select(ROW, pl.exclude(ROW)).iter_rows()]


def _without_blank_rows(grid: pl.DataFrame) -> pl.DataFrame:
    check_cells(grid)
    first = grid.to_series(0)
    if not first.has_nulls() and (first.str.strip_chars() != "").all():
        return grid
    return grid.filter(pl.any_horizontal(pl.exclude(ROW).str.strip_chars() != ""))


def _has_readings(block: Block) -> bool:
    return kind_of(block.fields) != "samples"


def _has_trials(block: Block) -> bool:
    return kind_of(block.fields) not in ("samples", "curve")


def _is_just_a_table(form: PlainForm, piece: _Piece, header_rows: HeaderRows) -> bool:
    """One upright table with nothing around it is read whole. So is one with a row that is longer than its header."""
    cells, rows = form.blocks[0].columns[0].ranges[0], piece.grid[ROW]
    if (
        len(form.blocks) > 1
        or form.unread
        or cells.is_along_a_row
        or cells.first.row not in rows[header_rows.rows :][:1]
    ):
        return False
    broken = rows.filter(piece.grid[BROKEN].is_not_null()) if BROKEN in piece.grid.columns else rows.clear()
    is_alone = not header_rows.title_rows and all(address.row < cells.first.row for address in form.labels)
    return is_alone or (not form.labels and broken.is_between(cells.first.row, cells.last.row).any())


def _is_form(form: PlainForm, piece: _Piece, header_rows: HeaderRows, side: HeaderColumn | None, body: Body) -> bool:
    if not form.blocks or (side and side.names_several_samples and not any(map(_has_trials, form.blocks))):
        return False
    if any(map(_has_readings, form.blocks)):
        return not _is_just_a_table(form, piece, header_rows)
    # Labels with no readings may as well be the header of a table, or its first column.
    band = set(piece.grid[ROW][len(header_rows.title_rows) : header_rows.rows])
    is_header = {address.row for address in form.labels} <= band or (
        table_cuts.next_table(piece.grid.slice(header_rows.rows), header_rows, body.reading) is not None
    )
    if is_header and body.starts_with_a_test():
        return False
    is_column = side and side.id_row is not None and len({address.column for address in form.labels}) == 1
    return len(form.blocks) > 1 or not (is_column or form.unread or form.has_several_values)


def _is_scattered(sheet: Sheet) -> bool:
    """The rows of a table fill the same columns, and those of a form do not."""
    return len({tuple(cells) for cells in sheet.rows.values()}) > max(len(sheet.rows) / 5, 2)


def _is_no_table(form: PlainForm, header_rows: HeaderRows, body: Body, is_cut: bool) -> bool:
    """What looks like a header may be a row of a form that is blank, or whose words are not known."""
    labels = sum(header.name.endswith(":") for header in header_rows.headers)
    has_bare_header = kind_of(body.fields) != "samples" and not form.has_tables and not body.keys
    is_doubtful = (is_cut or bool(header_rows.title_rows)) and (has_bare_header or body.is_of_a_form())
    return form.is_blank or is_doubtful or (labels > 1 and not body.holds_many_samples())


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

    def _upright(self, piece: _Piece, header_rows: HeaderRows) -> None:
        names = {str(place): header.name for place, header in enumerate(header_rows.headers)}
        head = piece.grid.slice(header_rows.rows).rename(names)
        later = (chunk.rename(names) for chunk in self._checked(piece.later or iter(()), header_rows))
        reshape = find_reshape(header_rows.headers, head, self.reading)
        if not reshape and not piece.is_cut:
            self.plain_header = piece.grid.head(header_rows.rows)
        shaped = reshape(chain([head], later)) if reshape else Shaped(header_rows.headers, chain([head], later))
        self.titles = Titles.of(header_rows.title_rows, self.sheet, self.reading, self.titles)
        table = captioned_table(shaped, self.titles, self.reading, self.sheet)
        table.layout = replace(table.layout, is_upright=not piece.is_beside_another)
        self.tables.append(table)

    def _transposed(self, piece: _Piece, side: HeaderColumn) -> None:
        """A sample's row number is that of its column."""
        turned = piece.grid[side.rows, side.samples].transpose(column_names=[header.name for header in side.headers])
        turned = _without_blank_rows(turned.with_columns(pl.Series(ROW, side.samples) + piece.first_column))
        titles = Titles.of([], self.sheet, self.reading)
        table = captioned_table(Shaped(side.headers, iter([turned])), titles, self.reading, self.sheet)
        table.layout = replace(table.layout, is_upright=False)
        for note in side.notes:
            table.note(note)
        self.tables.append(table)
        self.plain_header = None

    def _form(self, piece: _Piece, form: PlainForm) -> None:
        tables, unread = block_tables(form.blocks, self.reading, self.sheet)
        for part in (*form.unread, *unread):
            tables[0].note(f"{part}. It is not read. {_NAME_THE_CELLS}", "not_read")
        self.tables += tables

    def _pieces(self, piece: _Piece, header_rows: HeaderRows) -> list[_Piece]:
        """None where the piece is one table. Its titles may hold a form, or a table with fewer known headers."""
        above = header_rows.title_rows
        if len(above) > 1 and (first := find_header_rows(above, self.reading)) and first.rows < len(above):
            sheet = Sheet.of(piece.cells.head(len(above)), self.sheet, piece.first_column)
            is_table = Body.of(first, above, self.reading).holds_many_samples()
            if is_table or any(map(_has_readings, read_plain_form(sheet, self.reading).blocks)):
                body = piece.grid.slice(first.rows)
                place = table_cuts.next_table(body, first, self.reading) if is_table else None
                return piece.cut_at_row(first.rows + place if place else len(above))
        if piece.later is None and (column := table_cuts.side_by_side(header_rows)):
            return piece.cut_at_column(column)
        place = table_cuts.next_table(piece.grid.slice(header_rows.rows), header_rows, self.reading)
        return piece.cut_at_row(header_rows.rows + place) if place else []

    def _as_table(self, piece: _Piece, header_rows: HeaderRows, side: HeaderColumn | None) -> list[_Piece]:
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

    def read(self, piece: _Piece) -> list[_Piece]:
        """Reads the piece, or else gives the pieces that it must be cut into."""
        is_short = piece.later is None and piece.grid.height <= MOST_TRANSPOSED_ROWS
        rows = as_rows(piece.grid if is_short else piece.grid.head(HEADER_SEARCH_ROWS))
        top: list[Row] = rows[:HEADER_SEARCH_ROWS]
        header_rows = find_header_rows(top, self.reading) or first_full_row(top)
        head = piece.grid.slice(header_rows.rows).rename({str(n): h.name for n, h in enumerate(header_rows.headers)})
        body = Body.of(header_rows, rows, self.reading)
        if body.holds_many_samples() or find_reshape(header_rows.headers, head, self.reading):
            return self._as_table(piece, header_rows, None)
        is_unbroken = BROKEN not in piece.grid.columns or not piece.grid[BROKEN].count()
        side = find_header_column(rows, self.reading) if is_short and is_unbroken else None
        if piece.later is not None or piece.cells.height * piece.cells.width > MOST_FORM_CELLS:
            return self._as_table(piece, header_rows, side)
        sheet = Sheet.of(piece.cells, self.sheet, piece.first_column)
        form = read_plain_form(sheet, self.reading)
        if _is_form(form, piece, header_rows, side, body):
            self.report.cells, self.report.blocks = sheet, form.blocks
            self._form(piece, form)
            return []
        is_transposed = side is not None and side.id_row is not None and side.score > header_rows.score
        try:
            if not is_transposed and _is_no_table(form, header_rows, body, piece.is_cut):
                raise NotLabDataError("it is a form, and no readings were found on it.")
            return self._as_table(piece, header_rows, side)
        except NotLabDataError as error:
            if not piece.is_cut and (form.unread or _is_scattered(sheet)):
                self.report.cells = sheet
            if not form.unread:
                raise
            unread = UnreadTestsError(f"{error} {'. '.join(form.unread)}. {_NAME_THE_CELLS}")
            unread.so_far = error.so_far
            raise unread from None


def _read_pieces(reader: _Reader, whole: _Piece) -> None:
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
    for row, error in errors:
        reader.tables[0].note(f"The table from row {row} on is not read: {error}", "not_read")


def read_grid(
    chunks: Iterator[pl.DataFrame],
    sheet: str | None,
    reading: Reading,
    content: Content,
    first_column: int = 1,
    whole: pl.DataFrame | None = None,
) -> None:
    """Add the grid's tables to `content`. A chunk has a text column for each of the grid's, and then `_row`."""
    filled = (chunk for chunk in map(_without_blank_rows, chunks) if not chunk.is_empty())
    grid = next(filled, None)
    if grid is None:
        raise NotLabDataError("it is empty.")
    check_width(grid.drop(ROW, BROKEN, strict=False).width)
    second = next(filled, None)
    later = None if second is None else chain([second], filled)
    piece = _Piece(grid, first_column, later, None if whole is None else _without_blank_rows(whole))
    reader = _Reader(sheet, reading, content.rest, SheetReport(sheet))
    content.sheets.append(reader.report)
    try:
        _read_pieces(reader, piece)
    except InputError as error:
        reader.report.error, error.sheets = error, tuple(content.sheets)
        raise
    content.tables += reader.tables
    content.rest += _lines(sheet, piece.cells if reader.plain_header is None else reader.plain_header)
