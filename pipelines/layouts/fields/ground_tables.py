"""Tells whether a table with no test lists sites or logged strata. Such a table gives no samples."""

import re
from dataclasses import replace

from ....schema.fields import DESCRIPTIONS, FIELDS, FRACTIONS, LIMITS, PLACE, RECORDED, WHEREABOUTS
from ....schema.vocabulary import pattern
from ..headers.meanings import Match, key, match_text
from ..headers.sieve_names import plain
from ..layout import Column, Role
from .draft import Draft, most
from .ground_columns import claim_geology, claim_ground_columns
from .grouped_keys import find_dittos, find_group_keys
from .value_checks import assign_depth_unit, find_descriptions, keep_extras

# What a log or a register says of a soil, with no test.
DESCRIBING = {*WHEREABOUTS, *RECORDED, *DESCRIPTIONS, "organic", "peat"}
_LOCATION = ("project", "location_id", "site_id")
_FIELDS: dict[Role, set[str]] = {
    "sites": {*_LOCATION, *PLACE, "ground_level_m", "chainage_m", "road_side", "sampled_on"},
    "strata": {*_LOCATION, "depth_m", "base_depth_m", "stratum_description", "stratum_geology"},
}
_NOTES: dict[Role, str] = {
    "sites": "A table with no test is read as a table of sites, whose columns reach the samples of each location.",
    "strata": "A table with no test is read as logged strata, which describe the samples at their depths.",
}
# A log may have this many other columns of numbers, such as a blow count and a level.
_MOST_OTHER_NUMBERS = 2


def is_named_as_log(table: str | None) -> bool:
    return re.search(pattern("strata_table"), (table or "").lower()) is not None


def _numbers_the_rows(column: Column) -> bool:
    return re.fullmatch(pattern("program_row_number"), key(column.name)) is not None


def _unread_numbers(draft: Draft) -> list[Column]:
    columns = (column for column in draft.unmatched() if not _numbers_the_rows(column))
    return [c for c in columns if 2 * draft.numbers(c).count() > draft.cells(c).count()]


def _names_a_test(column: Column) -> bool:
    """Whether a word of the header is a limit or a fraction, as in `LL_2`."""
    words = re.findall(r"[a-z]{2,}", plain(column.name))
    return any(match.field in LIMITS | FRACTIONS for word in words for match in match_text(word))


def _are_strata(draft: Draft) -> bool:
    """Whether a table lists strata. Unless it is named as a log, it may have only a few unmatched numeric columns."""
    if not (draft.of("depth_m") and draft.of(*DESCRIPTIONS, "stratum_geology")):
        return False
    numbers = _unread_numbers(draft)
    has_no_tests = len(numbers) <= _MOST_OTHER_NUMBERS and not any(map(_names_a_test, numbers))
    is_a_log = draft.of("base_depth_m", "stratum_description", "stratum_geology")
    return is_named_as_log(draft.sheet) or bool(has_no_tests and is_a_log)


def _are_sites(draft: Draft, names: Column) -> bool:
    """Whether a table lists sites. If it has a depth, that must be the whole hole's, with one row for each site."""
    is_mapped = names.name in draft.mapped
    if is_mapped and names.field == "site_id" and not draft.of("depth_m"):
        return True
    if not is_mapped and any(map(_names_a_test, _unread_numbers(draft))):
        return False
    has_a_row_each = most(draft.cells(names).drop_nulls().is_unique())
    if draft.of("latitude", "easting_m"):
        return has_a_row_each or not draft.of("depth_m")
    headers = " ".join(plain(column.name).replace("_", " ") for column in draft.unmatched())
    is_about_sites = draft.of("ground_level_m", "chainage_m") or re.search(rf"\b{pattern('of_a_site')}\b", headers)
    return bool(is_about_sites) and not draft.of("depth_m") and draft.cells(names).drop_nulls().is_unique().any()


def _names(draft: Draft) -> Column | None:
    """The column that names the locations. Beside a position, a first column with no repeats does, under any header."""
    if named := draft.of("location_id") or draft.of("site_id"):
        return named[0]
    first = next((c for c in draft.columns.values() if not _numbers_the_rows(c) and c.field != "project"), None)
    if (
        first in draft.unmatched()
        and first
        and draft.of("latitude", "easting_m")
        and not draft.of("sample_id", "depth_m")
    ):
        cells = draft.cells(first)
        if not cells.has_nulls() and most(cells.is_unique()):
            draft.claim(first.name, Match("site_id"))
            return draft.columns[first.name]
    return None


def _with_role(draft: Draft, role: Role) -> Draft:
    """Turns the draft into a table of sites or strata, and releases the fields that such a table does not have."""
    draft.role, draft.refusal, draft.questions = role, None, []
    if role == "strata" and not draft.of("stratum_description"):
        for column in draft.of("description"):
            draft.change(column, field="stratum_description")
    for column in draft.columns.values():
        if column.field and column.field not in _FIELDS[role]:
            draft.release(column)
    if role == "sites":
        draft.notes = [note for note in draft.notes if "--depth-unit" not in note[1]]
    find_group_keys(draft)
    find_dittos(draft)
    keep_extras(draft)
    for column in filter(_numbers_the_rows, draft.columns.values()):
        draft.change(column, kept_as=None)
    draft.assume(_NOTES[role])
    return draft


def as_ground_table(given: Draft) -> Draft | None:
    """The draft as a table of sites or of strata. None where it is neither, and `given` is left as it was."""
    sure = [c for c in given.of(*FIELDS) if c.name in given.mapped or not given.matches[c.name].is_weak]
    names_samples = any(c in sure or not _numbers_the_rows(c) for c in given.of("sample_id"))
    is_a_test = given.kind != "samples" or given.unused or any(column.field not in DESCRIBING for column in sure)
    if names_samples or is_a_test or given.surroundings.is_on_a_form or given.head.is_empty():
        return None
    draft = replace(given, columns=dict(given.columns), matches=dict(given.matches), notes=[*given.notes])
    assign_depth_unit(draft)
    claim_ground_columns(draft)
    claim_geology(draft)
    find_descriptions(draft)
    if (names := _names(draft)) is None:
        return None
    if _are_strata(draft):
        return _with_role(draft, "strata")
    return _with_role(draft, "sites") if _are_sites(draft, names) else None
