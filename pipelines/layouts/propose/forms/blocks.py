"""A block is a region of a sheet that makes one table: readings, or the labelled values of one sample."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import polars as pl

from .....schema.errors import InputError, NotLabDataError, Question
from .....schema.fields import (
    DIAL,
    GRADING_FIELDS,
    KEYS,
    MASSES,
    READINGS,
    ROW_FIELDS,
    STAGE_MASSES,
    TIMES,
    WEIGHED_SIEVE,
    Kind,
)
from .....schema.options import Assignment, Reading
from ...fields.inference import infer_layout
from ...grid import Range
from ...headers.meanings import Header
from ...layout import ROW, Layout
from ...table import Cell, Table, one_refusal, unique_names

SIZE_FIELDS = {"size_mm", "sieve"}
# What a sieve holds, in any of the ways to say so.
SIEVE_VALUES = {*GRADING_FIELDS, *WEIGHED_SIEVE}
# What tells a trial of the liquid limit from a mere water content.
STROKES = ("blows", "penetration_mm", *DIAL)
# The fields that have a cell for each reading, by the test that they are of.
_FAMILIES = {
    "sieving": SIZE_FIELDS | SIEVE_VALUES,
    "hydrometer": {"reading", "residue_g", *TIMES},
    "tins": {*STROKES, *MASSES, "water_content_pct", "wet_volume_cm3", "dry_volume_cm3", "mercury_g"},
}
FAMILY_OF = {field: family for family, fields in _FAMILIES.items() for field in fields}


@dataclass(frozen=True)
class BlockColumn:
    """`texts` has a cell for each reading, or one for them all. `ranges` is empty where no cell holds the value.

    `field` is what the header seems to mean, and `given` what the user says that it does.
    """

    parts: tuple[str, ...]
    texts: list[Cell]
    ranges: tuple[Range, ...] = ()
    field: str | None = None
    given: Assignment | None = None
    suffix: str = ""

    @property
    def name(self) -> str:
        return " ".join(self.parts) + self.suffix


@dataclass
class Block:
    """The first column's cells number the rows. `titles` is the text around the block.

    `question` is about the mass that was sieved, and is asked unless the titles give one.
    """

    columns: list[BlockColumn]
    titles: str = ""
    notes: list[tuple[str, str]] = field(default_factory=list)
    question: Question | None = None

    @property
    def fields(self) -> set[str]:
        return {column.field for column in self.columns if column.field}

    @property
    def area(self) -> Range:
        return Range.around(
            [corner for c in self.columns for cells in c.ranges for corner in (cells.first, cells.last)]
        )

    def column(self, *fields: str) -> BlockColumn | None:
        return next((column for column in self.columns if column.field in fields), None)

    def takes(self, label: BlockColumn) -> bool:
        """Whether a value that is written once, such as a total mass, belongs with these readings."""
        is_of_the_test = label.field in ROW_FIELDS[kind_of(self.fields)] and label.field != "water_content_pct"
        return is_of_the_test and label.field not in self.fields


def kind_of(fields: Collection[str]) -> Kind:
    """The test that a block's fields make. `infer_layout` has the last word."""
    present = set(fields)
    if present & SIZE_FIELDS and present & SIEVE_VALUES - {"sieve_mass_g"}:
        return "curve"
    if present & {"reading", "residue_g"} and present & set(TIMES):
        return "hydrometer"
    if present >= set(MASSES):
        return "shrinkage" if "wet_volume_cm3" in present else "trials"
    is_trial = "water_content_pct" in present and present & {*STROKES, "one_point_factor", "test"}
    return "trials" if is_trial else "samples"


def _frame(block: Block, names: list[str]) -> pl.DataFrame:
    """Readings that run along a row are numbered by their columns. A reading with no cell of its own is left out."""
    length = max(len(column.texts) for column in block.columns)
    cells = {n: c.texts * length if len(c.texts) == 1 else c.texts for n, c in zip(names, block.columns, strict=True)}
    start = _first_number(next((column.ranges[0] for column in block.columns if column.ranges), None))
    own = zip(*(column.texts for column in block.columns if len(column.texts) == length), strict=True)
    kept = [index for index, texts in enumerate(own) if any(texts)]
    columns = [pl.Series(name, [texts[index] for index in kept], pl.String) for name, texts in cells.items()]
    return pl.DataFrame([*columns, pl.Series(ROW, [start + index for index in kept], pl.Int64)])


def _first_number(cells: Range | None) -> int:
    return 1 if cells is None else cells.first.column if cells.is_along_a_row else cells.first.row


def block_table(block: Block, reading: Reading, sheet: str | None) -> Table:
    names = unique_names(column.name for column in block.columns)
    named = list(zip(names, block.columns, strict=True))
    headers = [Header(name, column.parts or (name,), titles=block.titles) for name, column in named]
    frame = _frame(block, names)
    reading = replace(reading, columns=reading.columns | {name: c.given for name, c in named if c.given})

    def located(layout: Layout) -> Layout:
        has_own_keys = any(column.field in KEYS and len(column.texts) > 1 for column in block.columns)
        return replace(
            layout,
            cells=tuple((name, str(cells)) for name, column in named for cells in column.ranges),
            is_form=not has_own_keys and (layout.kind != "samples" or frame.height == 1),
            is_upright=False,
            notes=(*layout.notes, *block.notes),
        )

    try:
        layout, questions = infer_layout(headers, frame, reading, sheet), []
    except InputError as error:
        if not error.questions or not error.so_far:
            error.so_far = error.so_far and (located(error.so_far[0]), frame)
            raise
        layout, questions = error.so_far[0], list(error.questions)
    has_mass = layout.total_mass_g or any(map(layout.column, STAGE_MASSES))
    if block.question and not has_mass and block.question.column not in (other.column for other in questions):
        questions.append(block.question)
    if questions:
        refusal = InputError.asking(questions)
        refusal.so_far = located(layout), frame
        raise refusal
    return Table(located(layout), iter([frame]))


def block_tables(blocks: list[Block], reading: Reading, sheet: str | None) -> tuple[list[Table], list[str]]:
    """The tables, and what is said of the blocks that make none. All the blocks' questions are asked at once."""
    tables, errors, unread = [], [], []
    for block in blocks:
        try:
            tables.append(block_table(block, reading, sheet))
        except InputError as error:
            errors.append(error)
            if block.fields & READINGS.keys():
                unread.append(f"{block.area} holds only part of a test")
    if not tables or not all(isinstance(error, NotLabDataError) for error in errors):
        raise one_refusal(errors)
    return tables, unread


def cell_of(layout: Layout, name: str, row: int) -> Range | None:
    """The cell that a block's value came from, by its raw column and `_row`."""
    ranges = [cells for column, text in layout.cells if column == name and (cells := Range.parse(text))]
    if sum(map(len, ranges)) <= 1:
        return next(iter(ranges), None)
    index = row - _first_number(Range.parse(layout.cells[0][1]))
    for cells in ranges:
        if index < len(cells):
            return cells.cell(index)
        index -= len(cells)
    return None
