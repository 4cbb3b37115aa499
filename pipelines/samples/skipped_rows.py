"""The rows of a table that are no record: broken ones, totals, repeated headers, and rows with no test."""

import re

import polars as pl

from ...schema.fields import CONSTANTS, DESCRIPTIONS, FIELDS, GRADING_FIELDS, GROUND, KEYS, MASSES, WHEREABOUTS
from ...schema.origins import slice_of
from ...schema.vocabulary import pattern
from ..layouts.headers.band import names_a_standard
from ..layouts.layout import BROKEN, FROM_TITLE, SET_ASIDE, Column, Layout
from ..layouts.values.cell_kinds import is_no_value
from ..layouts.values.cells import FAULT_SCHEMA, blank_numbers, read_numbers, read_text
from ..layouts.values.numbers import is_non_plastic

# The label of a statistic, with any signs, symbols or words of another script around it.
_NO_SAMPLE = rf"(?i)^[^a-z0-9]*{pattern('statistic')}(?: values?)?[^a-z0-9]*$"
_MEASUREMENTS = {
    "curve": (*GRADING_FIELDS, "sieve_and_soil_g"),
    "hydrometer": ("reading", "residue_g", "dry_g"),
    "trials": ("water_content_pct", "wet_g", "dry_g"),
    "shrinkage": (*MASSES, "wet_volume_cm3"),
}


def _blank_in_all(raw: pl.DataFrame, columns: list[Column], rows: pl.Series | None) -> pl.Series:
    """Of `rows`, or of all rows, those with no value in any of the columns."""
    for column in columns:
        if rows is not None and rows.is_empty():
            break
        cells = raw[column.name] if rows is None else raw[column.name].gather(rows)
        if blanks := blank_numbers(column):
            cells = cells.set(cells.cast(pl.Float64, strict=False).is_in(blanks).fill_null(False), None)
        if cells.dtype == pl.String and rows is None:
            unread = cells.cast(pl.Float64, strict=False).is_null().arg_true()
            rows, cells = unread, cells.gather(unread)
        is_blank = cells.is_null() if cells.dtype.is_numeric() else read_text(cells, column).is_null()
        rows = is_blank.arg_true() if rows is None else rows.filter(is_blank)
    return pl.Series(dtype=pl.UInt32) if rows is None else rows


def _gives_a_constant(raw: pl.DataFrame, layout: Layout) -> pl.Series:
    """True for a row that alone gives a constant of its test, as an empty top sieve's row may give the total mass."""
    cells = [pl.lit(read_text(raw[c.name], c)) for c in layout.columns if c.field in CONSTANTS[layout.kind]]
    is_alone = (c.is_not_null() & c.ne_missing(c.shift(1)) & c.ne_missing(c.shift(-1)) for c in cells)
    return raw.with_columns(is_alone=pl.any_horizontal(False, *is_alone))["is_alone"]


def _without_tests(raw: pl.DataFrame, layout: Layout) -> pl.Series:
    """The indexes of the rows that hold no test."""
    tests = [c for c in layout.columns if c.field and c.field not in WHEREABOUTS]
    if not layout.has_tests:
        return pl.Series(dtype=pl.UInt32)
    if layout.is_exchange:
        tests = [column for column in tests if column.field not in DESCRIPTIONS]
        return _blank_in_all(raw, [c for c in tests if c.field == "size_mm"] or tests, None)
    if layout.kind != "samples":
        measured = [column for column in tests if column.field in _MEASUREMENTS[layout.kind]]
        rows = _blank_in_all(raw, measured + [c for c in layout.sample_columns() if c.field not in GROUND], None)
        return rows if rows.is_empty() else rows.filter(~_gives_a_constant(raw, layout).gather(rows))
    tests = [column for column in tests if not column.name.endswith(FROM_TITLE)] or tests
    # A sample that has an id is kept, even with no tests. A footnote under the ids is not.
    ids = layout.column("sample_id")
    rows = _blank_in_all(raw, tests or [column for column in layout.columns if column.field], None)
    if ids is None or rows.is_empty():
        return rows
    text = read_text(raw[ids.name].gather(rows), ids)
    is_footnote = text.str.contains(rf"^[*#] |^\*|^\W+$|^(?i:{pattern('footnote')})\b|: |(\s\S+){{3}}").fill_null(True)
    others = [c for c in layout.columns if c is not ids and not c.is_filled and not c.name.endswith(FROM_TITLE)]
    # The formula that makes the ids of a register leaves its prefix, as `BH1-`, on the rows that are not used.
    is_unnamed = text.str.contains("[_-]$").fill_null(True)
    return pl.concat([rows.filter(is_unnamed), _blank_in_all(raw, others, rows.filter(is_footnote))])


def _number_tests(layout: Layout) -> list[Column]:
    tests = (c for c in layout.columns if c.field and c.field not in WHEREABOUTS)
    return [column for column in tests if FIELDS[column.field or ""].kind == "number"]


def _rows_without_numbers(raw: pl.DataFrame, layout: Layout) -> pl.Series:
    """The rows of a sheet's table of samples that have no plain number under any test."""
    tests = [raw[column.name] for column in _number_tests(layout)]
    is_text = tests and all(cells.dtype == pl.String for cells in tests)
    if layout.kind != "samples" or layout.is_exchange or layout.is_form or not is_text:
        return pl.Series(dtype=pl.UInt32)
    rows = tests[0].cast(pl.Float64, strict=False).is_null().arg_true()
    for cells in tests[1:]:
        rows = rows.filter(cells.gather(rows).cast(pl.Float64, strict=False).is_null()) if rows.len() else rows
    return rows


def _rows_of_words(raw: pl.DataFrame, layout: Layout) -> pl.Series:
    """The rows of a table of samples that have words under its tests and no value, as `UDS slipped` or `Checked by`.

    In a table with only one test, words are a faulty value instead. So is a word that is as short as a number.
    """
    tests, rows = _number_tests(layout), _rows_without_numbers(raw, layout)
    if rows.is_empty() or len(tests) < 2:
        return rows.clear()
    texts = raw[[column.name for column in tests]][rows]
    kinds = {text: _is_remark(text) for column in texts for text in column.drop_nulls().unique()}
    is_remark = (
        pl.all().replace_strict(kinds, default=None, return_dtype=pl.Boolean) if kinds else pl.lit(None, pl.Boolean)
    )
    holds = texts.select(
        pl.any_horizontal(is_remark).fill_null(False) & ~pl.any_horizontal(~is_remark).fill_null(False)
    )
    return rows.filter(holds.to_series()) if kinds else rows.clear()


def _is_remark(text: str) -> bool | None:
    """True for words, or a required value such as `Max 35`. None for a mark that means no value."""
    if is_no_value(text := text.strip()):
        return None
    is_requirement = re.fullmatch(pattern("statistic"), re.sub(r"[\d\W]", "", text.lower()))
    is_words = re.search(r"[^\W\d]{4}", text) and not re.match(r"\W*\d", text)
    return bool(is_words or is_requirement or names_a_standard(text)) and not is_non_plastic(text)


def without_remarks(raw: pl.DataFrame, layout: Layout) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """The cells with each remark that stands in place of a sample's tests made blank, and a note on it.

    A single word, as `forty`, may be meant as a value, so it stays a faulty cell.
    """
    rows, names = _rows_of_words(raw, layout), [column.name for column in _number_tests(layout)]
    if rows.is_empty():
        return raw, []
    words = raw[names][rows].select(pl.concat_str(pl.all(), separator=" ", ignore_nulls=True).str.slice(0, 60))
    is_phrase = words.to_series().str.contains(r"\S\s+\S")
    rows, words = rows.filter(is_phrase), words.filter(is_phrase)
    message = pl.format("'{}' stands in place of the tests, and is taken as a remark.", words.to_series())
    notes = rows.to_frame("index").with_columns(code=pl.lit("reading_assumed"), message=message)
    return raw.with_columns(raw[name].clone().scatter(rows, None) for name in names), [notes]


def _unnamed_rows_of_words(raw: pl.DataFrame, layout: Layout) -> pl.Series:
    """The rows of words that have neither an id nor a depth, and so are no samples."""
    keys = [c for c in layout.columns if c.field in ("sample_id", "depth_m") and not c.name.endswith(FROM_TITLE)]
    rows = _rows_of_words(raw, layout)
    for column in keys if rows.len() else ():
        rows = rows.filter(read_text(raw[column.name].gather(rows), column).is_null())
    return rows


def _signatures(raw: pl.DataFrame, layout: Layout) -> pl.Series:
    """The rows with no number that start with `Tested by` or the like, and those right under them, with the names."""
    rows = _rows_without_numbers(raw, layout)
    if rows.is_empty():
        return rows
    first_cell = pl.coalesce(pl.col(pl.String).replace("", None))
    is_signed = raw[rows].select(first_cell.str.contains(rf"(?i)^\s*{pattern('signature')}\b")).to_series()
    signed = rows.filter(is_signed.fill_null(False))
    has_digits = pl.any_horizontal(pl.col([column.name for column in _number_tests(layout)]).str.contains(r"\d"))
    under = rows.filter(rows.is_in((signed + 1).implode()) & ~raw[rows].select(has_digits).to_series().fill_null(False))
    return pl.concat([signed, under])


def _totals(raw: pl.DataFrame, layout: Layout) -> pl.Series:
    """The indexes of the rows that are labelled as a total, a statistic or a specification."""
    if layout.is_exchange:
        return pl.Series(dtype=pl.UInt32)
    ids = layout.column("sample_id")
    texts = [column for column in layout.columns if raw[column.name].dtype == pl.String]
    labels = [c for c in texts if c.field in ("sample_id", "depth_m", "sieve", "size_mm")]
    first_test = next((n for n, c in enumerate(layout.columns) if c.field and c.field not in KEYS | GROUND), 0)
    unnamed = [c for c in texts if c in layout.columns[: max(first_test, 1)] or c.field == "location_id"]
    is_total = pl.any_horizontal(False, *(pl.col(column.name).str.contains(_NO_SAMPLE) for column in labels))
    if ids is None or raw[ids.name].has_nulls():
        is_unnamed = pl.col(ids.name).is_null() if ids else pl.lit(True)
        is_total |= is_unnamed & pl.any_horizontal(False, *(pl.col(c.name).str.contains(_NO_SAMPLE) for c in unnamed))
    return raw.select(is_total).to_series().arg_true()


def _repeated_headers(raw: pl.DataFrame, layout: Layout) -> pl.Series:
    read = (c for c in layout.columns if c.field and c.field not in GROUND)
    names = [c.name for c in read if raw[c.name].dtype == pl.String and not c.name[0].isdigit()][:2]
    return raw.select(pl.all_horizontal(bool(names), *(pl.col(name) == name for name in names))).to_series().arg_true()


def totals_below(raw: pl.DataFrame, layout: Layout, origins: pl.Series) -> pl.Series | None:
    """On the row above each `Total` in a stack of sieves, the mass that it gives."""
    sieves, masses = layout.column("sieve") or layout.column("size_mm"), layout.column("retained_g")
    if not sieves or not masses or raw[sieves.name].dtype != pl.String:
        return None
    is_total = raw[sieves.name].str.contains(rf"(?i)^{pattern('total')}\W?$").fill_null(False)
    is_total &= (slice_of(origins).diff() == 0).fill_null(False)
    if not is_total.any():
        return None
    return read_numbers(raw[masses.name], masses, layout.decimal).values.fill_nan(None).set(~is_total, None).shift(-1)


def follows_broken_row(raw: pl.DataFrame, keys: pl.DataFrame) -> pl.Series:
    """True for a row under a broken row of its sample.

    In a sieving, the broken row's mass is missing from every sum below.
    """
    if BROKEN not in raw.columns:
        return pl.repeat(False, raw.height, eager=True)
    ids = keys["sample_id"]
    return (raw[BROKEN].is_not_null().shift(1) & (ids == ids.shift(1)).fill_null(True)).fill_null(False)


def find_rows(raw: pl.DataFrame, layout: Layout, unnamed: pl.Series) -> pl.DataFrame:
    """The `index`, `code` and `message` of each row that is set aside. `unnamed` are readings with no id."""
    broken = raw[BROKEN].is_not_null().arg_true() if BROKEN in raw.columns else pl.Series(dtype=pl.UInt32)
    reasons = (
        (broken, "broken_row", "The row's cells do not line up with the header. Look for a stray separator or quote."),
        (_repeated_headers(raw, layout), "row_set_aside", "The row repeats the header."),
        (_totals(raw, layout), "row_set_aside", "The row is a total, a statistic or a specification."),
        (_without_tests(raw, layout), "row_set_aside", "The row holds no test that is read."),
        (_unnamed_rows_of_words(raw, layout), "row_set_aside", "The row has only words under the tests."),
        (_signatures(raw, layout), "row_set_aside", "The row is a signature or a remark."),
        (unnamed, "incomplete_reading", "The reading names no sample. Give it an id."),
    )
    rows = [
        index.to_frame("index").with_columns(code=pl.lit(code), message=pl.lit(message))
        for index, code, message in reasons
        if not index.is_empty()
    ]
    if SET_ASIDE in raw.columns:
        by_reader = raw.with_row_index("_index").select(index="_index", code=pl.lit("row_set_aside"), message=SET_ASIDE)
        rows.insert(0, by_reader.drop_nulls())
    return pl.concat([FAULT_SCHEMA.to_frame(), *rows]).unique("index", keep="first", maintain_order=True)
