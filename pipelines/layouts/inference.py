"""Decides which field each column holds, and so what kind of table it is. It asks where it would have to guess."""

from dataclasses import replace

import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.fields import (
    FIELDS,
    FRACTIONS,
    GRADING_FIELDS,
    KEYS,
    OVERSIZE,
    READINGS,
    ROW_FIELDS,
    SAMPLE_FIELDS,
)
from ...schema.options import Assignment, Reading
from . import (
    bench_columns,
    fraction_schemes,
    missing_tests,
    other_tests,
    percentages,
    recorded_classes,
    rivals,
    sieve_columns,
    sieve_stack,
    terse_headers,
    total_mass,
    unread_columns,
    value_checks,
)
from .cells import read_text, read_words
from .column_names import ANY_CLASS, ANY_GRADING, Header, Match, match_header, match_text
from .draft import Draft
from .grouped_keys import find_group_keys
from .layout import Column, Layout
from .mapping import ALL_SIEVES, IGNORE
from .surveys import with_survey_names
from .table_kinds import table_kind

_BOOLEANS = {"t", "f", "true", "false"}


def _assignment(header: Header, reading: Reading) -> Assignment | None:
    if header.name in reading.columns:
        return reading.columns[header.name]
    spellings = {text.casefold() for text in (header.name, *header.parts[-2:])}
    return next(
        (given for name, given in reading.columns.items() if " ".join(name.split()).casefold() in spellings), None
    )


def _stated(header: Header, given: Assignment) -> Match | None:
    if given.field == IGNORE:
        return None
    found, match = next(iter(match_header(header)), None), match_text(given.field)[0]
    unit = given.unit or value_checks.unit_in_header(header, match.field)
    if found and found.is_sieve and given.field in GRADING_FIELDS:
        return Match(given.field, unit, found.size_mm, found.bare)
    if found and found.field == match.field and found.schemes:
        return Match(match.field, unit or found.unit, match.size_mm, schemes=found.schemes)
    return Match(match.field, unit, match.size_mm)


def _claim(draft: Draft) -> None:
    """Give each column the field that the user, a survey's own names or its header gives it."""
    reading = with_survey_names(draft.headers, draft.reading)
    options = {header.name: match_header(header) for header in draft.headers}
    sure = {found[0].field for found in options.values() if len(found) == 1}
    for header in draft.headers:
        found, given = options[header.name], _assignment(header, reading)
        match = next((m for m in found if m.field not in sure), next(iter(found), None))
        if given is None and match and match.is_sieve:
            given = reading.columns.get(ALL_SIEVES)
        if given:
            is_absorbed = match.is_absorbed if match else _assignment(header, draft.reading) is not None
            match = (stated := _stated(header, given)) and replace(stated, is_absorbed=is_absorbed)
            draft.stated.add(header.name)
        draft.columns[header.name] = Column(header.name)
        if match:
            draft.claim(header.name, match, given.missing if given else ())
            if match.is_exact:
                draft.exact.add(header.name)


def _release_misfits(draft: Draft) -> None:
    """A `Toughness` of numbers is an index, and an `Organic` of 3.5 is a content: neither is our field."""
    for column in draft.of(*FIELDS):
        if column.name in draft.stated:
            continue
        kind = FIELDS[column.field or ""].kind
        if kind in ("word", "flag"):
            texts = read_text(draft.texts(column), column).drop_nulls()
            unread = read_words(texts, column).faults.height
            is_numeric = texts.cast(pl.Float64, strict=False).count() == texts.len()
            if (unread > texts.len() / 2 and (is_numeric or column.field in READINGS)) or (unread and is_numeric):
                draft.release(column, f"Its values are not those of {column.field}")
        elif kind == "number" and not draft.numbers(column).count():
            words = set(draft.texts(column).str.to_lowercase())
            if draft.matches[column.name].is_weak or (words and words <= _BOOLEANS):
                draft.release(column)


def _choose_kind(draft: Draft) -> None:
    draft.kind = table_kind(draft, draft.sieve_columns)


def _release_unused(draft: Draft) -> None:
    """A field that this kind of table has no use for, such as blows in a summary, is no field."""
    is_summary = draft.kind == "samples"
    takes = {*KEYS, *SAMPLE_FIELDS, *ROW_FIELDS[draft.kind], ANY_CLASS}
    sieves = draft.sieve_columns if is_summary else []
    draft.unused = [c for c in draft.of(*FIELDS, ANY_GRADING) if c.field not in takes and c.name not in sieves]
    if not draft.of(*FRACTIONS):
        draft.unused += [c for c in draft.of(*OVERSIZE) if not sieves or draft.matches[c.name].is_weak]
    if is_summary:
        draft.unused += [c for c in draft.of(*ROW_FIELDS["samples"]) if not bench_columns.is_for_a_test(draft, c)]
    for column in draft.unused:
        draft.release(column)


def _ask_about_unread_columns(draft: Draft) -> None:
    unread_columns.ask_about_unread_columns(draft, draft.kind)


def _settle_total(draft: Draft) -> None:
    draft.total_mass_g = total_mass.settle_total(draft, draft.headers[0].titles, draft.sieves)


def _find_group_keys(draft: Draft) -> None:
    find_group_keys(draft, draft.kind)


def _name_columns(draft: Draft) -> None:
    """From the headers and the user's mapping: each column's field, as far as its values and group bear it out."""
    _claim(draft)
    if draft.head.is_empty():
        raise NotLabDataError("it has a header and no rows.")
    value_checks.find_decimal_mark(draft)
    _release_misfits(draft)
    other_tests.release_other_tests(draft)
    sieve_columns.find_sieve_columns(draft)
    terse_headers.read_by_values(draft)


def _settle_kind(draft: Draft) -> None:
    """From the fields: whether a row is a sample or a reading, and so which of the fields count."""
    _choose_kind(draft)
    _release_unused(draft)


def _give_each_field_one_column(draft: Draft) -> None:
    """From the kind: the size of each sieve column, and then one column for each field, sieve and recorded class."""
    sieve_stack.settle_columns(draft)
    rivals.choose_between_rivals(draft)
    recorded_classes.assign_classes(draft)


def _check_is_complete(draft: Draft) -> None:
    """From the final fields: that the table holds a test, and that no unread column would change its results."""
    missing_tests.check_has_tests(draft)
    value_checks.check_samples_are_named(draft)
    _ask_about_unread_columns(draft)


def _settle_grading(draft: Draft) -> None:
    """From the sizes, and then the scale of the percentages: what the values on the sieves are, and of what total."""
    sieve_stack.settle_rows(draft)
    percentages.scale_fractions(draft)
    sieve_stack.release_redundant_retained(draft)
    sieve_stack.settle_accumulation(draft)
    _settle_total(draft)


def _settle_summary_values(draft: Draft) -> None:
    """From the grading: whether Cu and Cc are its coefficients, and at which sizes the fractions are cut."""
    value_checks.check_coefficients(draft)
    fraction_schemes.settle_fraction_scheme(draft)


def _settle_other_columns(draft: Draft) -> None:
    """From all the above: classes under any header, the keys, and the columns that keep their own names."""
    recorded_classes.find_classes_by_values(draft)
    value_checks.settle_depth_unit(draft)
    _find_group_keys(draft)
    value_checks.keep_extras(draft)


STEPS = (
    _name_columns,
    _settle_kind,
    _give_each_field_one_column,
    _check_is_complete,
    _settle_grading,
    _settle_summary_values,
    _settle_other_columns,
)


def _refusal(draft: Draft, error: InputError) -> InputError:
    for column in draft.of(ANY_CLASS, ANY_GRADING):
        draft.change(column, field="passing_pct" if column.size_mm else None)
    error.so_far = draft.layout(), draft.head
    return error


def infer_layout(headers: list[Header], head: pl.DataFrame, reading: Reading, sheet: str | None) -> Layout:
    """`head` is the first chunk of the table's rows. A refusal carries all its `questions`, and the layout `so_far`."""
    draft = Draft(head, headers=headers, reading=reading, sheet=sheet)
    try:
        for step in STEPS:
            step(draft)
    except InputError as error:
        # Nothing is worth asking about a table that holds no test.
        if isinstance(error, NotLabDataError) or not draft.questions:
            raise _refusal(draft, error) from None
        draft.ask(None, str(error))
    if draft.questions:
        raise _refusal(draft, InputError.asking(draft.questions))
    return draft.layout()
