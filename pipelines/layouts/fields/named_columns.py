"""Gives each column the field that the user or its header names, unless its values are of another type."""

import re
from collections.abc import Container
from dataclasses import replace

import polars as pl

from ....schema.fields import FIELDS, GRADING_FIELDS, READINGS
from ....schema.options import Assignment, ReadOptions
from ....schema.units import FACTORS
from ..assignments import ALL_SIEVES, IGNORE
from ..headers.meanings import Header, Match, match_header, match_text, unit_of
from ..layout import Column
from ..reading_kinds import NUMBER_FIELDS
from ..values.cells import read_text, read_words
from .draft import Draft
from .surveys import with_survey_names

_FEWEST_TRANSLATED = 3
_BOOLEANS = {"t", "f", "true", "false"}


def assignment_for(header: Header, options: ReadOptions, table: Container[str]) -> Assignment | None:
    """The user's assignment for a header: by its name, or else by its lowest cells in any letter case.

    An assignment for `LL` does not apply to `LL (2)` where the table has both.
    """
    if header.name in options.columns:
        return options.columns[header.name]
    spellings = {text.casefold() for text in (header.name, *header.parts[-2:])}
    repeat_of = re.sub(r" \(\d+\)$", "", header.name).casefold()
    for name, given in options.columns.items():
        is_of_its_twin = name.casefold() == repeat_of and name in table
        if " ".join(name.split()).casefold() in spellings and not is_of_its_twin:
            return given
    return None


def _unit_in_header(header: Header, field: str) -> str | None:
    """The unit of a mapped column, such as `Tiefe (ft)`."""
    units = (unit_of(text) for part in header.parts for text in (part, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", part)))
    known = FACTORS[FIELDS[field].unit] if field in NUMBER_FIELDS else {}
    return next((unit for unit in units if unit in known), None)


def _mapped_match(header: Header, given: Assignment) -> Match | None:
    """The match for a column that the user mapped. Its header may still give the unit, the sieve or the scheme."""
    if given.field == IGNORE:
        return None
    found, match = next(iter(match_header(header)), None), match_text(given.field)[0]
    unit = given.unit or _unit_in_header(header, match.field)
    if found and found.is_sieve and given.field in GRADING_FIELDS:
        return Match(given.field, unit, found.size_mm, found.bare)
    if found and found.field == match.field and found.schemes:
        return Match(match.field, unit or found.unit, match.size_mm, schemes=found.schemes)
    return Match(match.field, unit, match.size_mm)


def claim_columns(draft: Draft) -> None:
    """Gives each column the field that the user, a survey's own names or its header gives it."""
    options = with_survey_names(draft.headers, draft.options)
    matches = {header.name: match_header(header) for header in draft.headers}
    sure = {found[0].field for found in matches.values() if len(found) == 1}
    for header in draft.headers:
        found, given = matches[header.name], assignment_for(header, options, matches)
        match = next((m for m in found if m.field not in sure), next(iter(found), None))
        if given is None and match and match.is_sieve:
            given = options.columns.get(ALL_SIEVES)
        if given:
            is_absorbed = match.is_absorbed if match else assignment_for(header, draft.options, matches) is not None
            match = (stated := _mapped_match(header, given)) and replace(stated, is_absorbed=is_absorbed)
            draft.mapped.add(header.name)
        draft.columns[header.name] = Column(header.name)
        if match:
            draft.claim(header.name, match, given.missing if given else ())
            if match.is_exact:
                draft.exact.add(header.name)


def _has_numbers(draft: Draft, column: Column) -> bool:
    """Whether a column has any number. The first cell or a cast answers for most, far sooner than reading them."""
    cells = draft.cells(column)
    if (cells[0] or "").replace(".", "", 1).isdecimal():
        return True
    return (cells.cast(pl.Float64, strict=False) >= 0).any() or draft.numbers(column).count() > 0


def release_wrong_types(draft: Draft) -> None:
    """Releases the columns whose values are of the wrong type, such as an `Organic` of 3.5 where a flag is expected."""
    for column in draft.of(*FIELDS):
        if column.name in draft.mapped:
            continue
        kind = FIELDS[column.field or ""].kind
        if kind in ("word", "flag"):
            texts = read_text(draft.texts(column), column).drop_nulls()
            unread = read_words(texts, column).faults.height
            is_numeric = texts.cast(pl.Float64, strict=False).count() == texts.len()
            if (unread > texts.len() / 2 and (is_numeric or column.field in READINGS)) or (unread and is_numeric):
                draft.release(column, f"Its values are not those of {column.field}")
        elif kind == "number" and not _has_numbers(draft, column):
            words = set(draft.texts(column).str.to_lowercase())
            if draft.matches[column.name].is_weak or (words and words <= _BOOLEANS):
                draft.release(column)


def _halves(header: Header) -> tuple[str, str] | None:
    """The two texts of a header's lowest words, where a line end, a slash, a wide gap or brackets part them."""
    words = next((part for part in reversed(header.parts) if not unit_of(part)), "")
    pieces = [piece.strip() for piece in re.split(r"\n| / |\s{3,}|\((?=[^()]{5,}\)$)|(?<=[^()]{5})\)$", words)]
    texts = [piece for piece in pieces if piece and not unit_of(piece)]
    return (texts[0], texts[1]) if len(texts) == 2 else None


def claim_translated_headers(draft: Draft) -> None:
    """Reads a header that says each thing in two languages, of which one is known.

    `Sand` over `equivalent` looks the same, so several columns must show it, with the known words on one side. Those
    words must come last, unless the others have letters that English lacks.
    """
    unread = {column.name for column in draft.unmatched()}
    pairs = {header: halves for header in draft.headers if header.name in unread and (halves := _halves(header))}
    for side in (1, 0):
        found = {h: m[0] for h, halves in pairs.items() if (m := match_text(halves[side])) and not m[0].bare}
        found = {header: match for header, match in found.items() if not match_text(pairs[header][1 - side])}
        is_foreign = any(not pairs[header][1 - side].isascii() for header in found)
        if len(found) >= _FEWEST_TRANSLATED - is_foreign and (side == 1 or is_foreign):
            for header, match in found.items():
                unit = match.unit or (_unit_in_header(header, match.field) if match.field in FIELDS else None)
                draft.claim(header.name, replace(match, unit=unit, is_absorbed=False))
            draft.assume("The headers are in two languages, and are read by the one that is known.")
            return
