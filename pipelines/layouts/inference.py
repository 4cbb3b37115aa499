"""Decides which field each column holds, and so what kind of table it is. It asks where it would have to guess."""

import re

import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.fields import (
    FIELDS,
    FRACTIONS,
    GRADING_FIELDS,
    KEYS,
    OVERSIZE,
    PLACE,
    READINGS,
    RECORDED,
    ROW_FIELDS,
    SAMPLE_FIELDS,
)
from ...schema.options import Assignment, Reading
from ...schema.vocabulary import pattern
from . import other_tests, percentages, sieve_stack, total_mass, unread_columns, value_checks
from .cells import read_text, read_words
from .column_names import ANY_CLASS, ANY_GRADING, Header, Match, key, match_header, match_text
from .draft import Draft, option
from .grouped_keys import find_group_keys
from .layout import Column, Layout
from .mapping import ALL_SIEVES, IGNORE
from .table_kinds import table_kind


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


def _claim(draft: Draft, headers: list[Header], reading: Reading) -> dict[str, Match]:
    """Give each column the field that the user or its header names."""
    matches: dict[str, Match] = {}
    options = {header.name: match_header(header) for header in headers}
    sure = {found[0].field for found in options.values() if len(found) == 1}
    for header in headers:
        given = _assignment(header, reading)
        match = next((m for m in options[header.name] if m.field not in sure), next(iter(options[header.name]), None))
        if given is None and match and match.is_sieve:
            given = reading.columns.get(ALL_SIEVES)
        if given:
            match = _stated(header, given)
            draft.stated.add(header.name)
        missing = reading.missing + (given.missing if given else ())
        draft.columns[header.name] = Column(header.name)
        if match:
            matches[header.name] = match
            draft.columns[header.name] = Column(header.name, match.field, match.size_mm, match.unit, missing)
            if match.is_exact:
                draft.exact.add(header.name)
    return matches


def _release_misfits(draft: Draft, matches: dict[str, Match]) -> None:
    """A `Toughness` of numbers is an index, and an `Organic` of 3.5 is a content: neither is our field."""
    for column in draft.of(*FIELDS):
        if column.name in draft.stated:
            continue
        kind, texts = FIELDS[column.field or ""].kind, read_text(draft.texts(column), column).drop_nulls()
        if kind in ("word", "flag"):
            unread = read_words(texts, column).faults.height
            is_numeric = texts.cast(pl.Float64, strict=False).count() == texts.len()
            if (unread > texts.len() / 2 and (is_numeric or column.field in READINGS)) or (unread and is_numeric):
                draft.release(column, f"Its values are not those of {column.field}")
        elif kind == "number" and matches[column.name].is_weak and not draft.numbers(column).count():
            draft.release(column)


def _choose_between_rivals(draft: Draft, matches: dict[str, Match]) -> None:
    rivals: dict[tuple[str, float | None], list[Column]] = {}
    for column in draft.of(*FIELDS):
        rivals.setdefault((column.field or "", column.size_mm), []).append(column)
    for (field, size), columns in rivals.items():
        if len(columns) == 1:
            continue
        ranks = [(c.name in draft.stated, not draft.texts(c).is_empty(), not matches[c.name].is_weak) for c in columns]
        first, *others = [column for column, rank in zip(columns, ranks, strict=True) if rank == max(ranks)]
        for other in others:
            if not draft.head[first.name].equals(draft.head[other.name], check_names=False):
                claimed = f"{field} at {size:g} mm" if size else field
                raise InputError(
                    f"the columns {first.name!r} and {other.name!r} both claim {claimed}. "
                    f"Set one aside, as with {option(other.name, IGNORE)}."
                )
        for column in columns:
            if column is not first:
                draft.release(column, f"{first.name!r} is used for {field}")


def _check_has_tests(draft: Draft, matches: dict[str, Match], partial: list[Column]) -> None:
    sure = {c.field for c in draft.of(*FIELDS) if c.name in draft.stated or not matches[c.name].is_weak}
    sure |= {column.field for column in draft.of(*RECORDED)}
    tests = sure - KEYS.keys() - PLACE.keys() - RECORDED.keys()
    is_register = "sample_id" in sure and len(sure - {"project"}) > 1 and not partial
    if tests or is_register:
        return
    found = ", ".join(f"{column.name!r} as {column.field}" for column in partial)
    unknown = [repr(name[:40]) for name in draft.columns if name not in matches]
    listed = ", ".join(unknown[:12]) + (" and more" if len(unknown) > 12 else "") or "none"
    raise NotLabDataError(
        (f"it has {found}, but not the rest of that test. " if partial else "no column holds a soil test. ")
        + f"Columns not understood: {listed}. Name them with --map COLUMN=FIELD; "
        "`soilbatch inspect --fields` lists the fields."
    )


def _settle(draft: Draft, headers: list[Header], reading: Reading, sheet: str | None) -> Layout:
    matches = _claim(draft, headers, reading)
    if draft.head.is_empty():
        raise NotLabDataError("it has a header and no rows.")
    draft.decimal = value_checks.decimal_mark(draft)
    _release_misfits(draft, matches)
    other_tests.release_other_tests(draft, matches, headers, sheet)
    sieves = sieve_stack.sieve_columns(draft, matches)
    kind = table_kind(draft, sieves)
    total_mass.claim_dry_mass(draft)
    takes = {*KEYS, *SAMPLE_FIELDS, *ROW_FIELDS[kind], ANY_CLASS}
    unused = [
        c
        for c in draft.of(*FIELDS, ANY_GRADING)
        if c.field not in takes and not (kind == "samples" and c.name in sieves)
    ]
    if not draft.of(*FRACTIONS):
        unused += draft.of(*OVERSIZE)
    if not sieves and kind == "samples":
        unused += [column for column in draft.of(*ROW_FIELDS[kind]) if not total_mass.is_of_a_sieving(draft, column)]
    for column in unused:
        draft.release(column)
    if kind == "samples":
        sieve_stack.settle_columns(draft, {name: matches[name].bare for name in sieves})
    _choose_between_rivals(draft, matches)
    for column in draft.of(ANY_CLASS):
        value_checks.assign_class(draft, column, is_texture=bool(re.search(pattern("texture"), key(column.name))))
    if kind == "samples":
        _check_has_tests(draft, matches, unused)
    else:
        value_checks.check_samples_are_named(draft, kind)
    unread_columns.ask_about_unread_columns(draft, kind)
    bare_sieves = sieve_stack.settle_rows(draft) if kind == "curve" else ()
    percentages.scale_fractions(draft)
    sieve_stack.release_redundant_retained(draft, bare_sieves)
    sieve_stack.settle_accumulation(draft, bare_sieves)
    total = total_mass.settle_total(draft, headers[0].titles, bare_sieves)
    value_checks.check_coefficients(draft)
    scheme = value_checks.fraction_scheme(draft, matches, reading.fractions)
    find_group_keys(draft, kind)
    value_checks.keep_extras(draft, kind)
    columns = tuple(draft.columns.values())
    return Layout(columns, kind, sheet, draft.decimal, scheme, bare_sieves, total, notes=tuple(draft.notes))


def infer_layout(headers: list[Header], head: pl.DataFrame, reading: Reading, sheet: str | None) -> Layout:
    """`head` is the first chunk of the table's rows."""
    draft = Draft(head)
    try:
        return _settle(draft, headers, reading, sheet)
    except InputError as error:
        for column in draft.of(ANY_CLASS, ANY_GRADING):
            draft.change(column, field="passing_pct" if column.size_mm else None)
        error.so_far = Layout(tuple(draft.columns.values()), sheet=sheet), head
        raise
