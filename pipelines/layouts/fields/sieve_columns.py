"""Decides whether the columns that are headed by numbers or sizes are sieves. Depths, loads and years look the same."""

import re
from dataclasses import replace
from itertools import pairwise

from ....schema.errors import map_option
from ....schema.fields import FRACTIONS, LIMITS
from ....schema.vocabulary import pattern
from ..headers.meanings import ANY_GRADING, Match
from ..headers.sieve_names import COARSE_MICRONS, DISTINCTIVE_SIZES, is_usual_size, plain
from .draft import Draft, is_about_100, nearly_all

# This many usual sieves show a stack, however many other sizes it has.
_ENOUGH_USUAL_SIEVES = 8
# With more sizes over 100 than this, the table is a laser sizer's series in microns, and 1990 is no year.
_MOST_LARGE_NUMBERS = 5


def _treat_numbers_as_bare(draft: Draft) -> None:
    """Reads `#5` as a bare number, which may be mm, if it is beside one such as `#0,08` that is no US number."""
    matches = draft.matches
    numbered = {name: found for name in matches if (found := re.search(r"#\s*(\d+)\W*$|#\s*\d+[.,]\d", name))}
    if any(matches[name].bare for name in numbered):
        for name, found in numbered.items():
            if found[1] and matches[name].size_mm and name not in draft.mapped:
                matches[name] = replace(matches[name], size_mm=None, bare=float(found[1]))
                draft.change(draft.columns[name], size_mm=None)


def has_distinctive_sieve(sieves: list[Match]) -> bool:
    """Whether the sizes can only be of a grading: one such as 0.075 or 4.75, or 200 with 4, or 75 with 425."""
    numbers = {match.bare for match in sieves}
    return (
        not DISTINCTIVE_SIZES.isdisjoint({*numbers, *(match.size_mm for match in sieves)})
        or (200 in numbers and bool(numbers & {4, 10, 40}))
        or (bool(numbers & {63, 75}) and bool(numbers & {212, 425}))
    )


def _has_a_word_of_grading(draft: Draft, sieves: dict[str, Match]) -> bool:
    """Whether a header, group or title speaks of grading. `No. 10` and `3/4 in.` count, and `10 mm` does not."""
    if any(m.field != ANY_GRADING or not (m.bare or re.search(r"(?i)\d\W*mm\W*$", n)) for n, m in sieves.items()):
        return True
    above = " ".join([draft.sheet or "", draft.headers[0].titles, *sieves, *(m.group for m in sieves.values())])
    return bool(re.search(pattern("grading_title", "sieving"), plain(above)))


def _are_usual(numbers: list[float]) -> bool:
    """Whether many numbers are those of sieves, and they do not go up in even steps as depths and penetrations do."""
    usual = sum(map(is_usual_size, numbers))
    steps = [round(larger - smaller, 6) for smaller, larger in pairwise(sorted(numbers))]
    repeated_steps = sum(step == following for step, following in pairwise(steps))
    return usual >= min(len(numbers) / 2, _ENOUGH_USUAL_SIEVES) and repeated_steps <= len(steps) / 3


def _is_a_stack(draft: Draft, sieves: dict[str, Match]) -> bool:
    if has_distinctive_sieve(list(sieves.values())) or _has_a_word_of_grading(draft, sieves):
        return True
    numbers = [match.size_mm or match.bare or 0 for match in sieves.values()]
    is_lone_number = len(sieves) == 1 and any(match.bare not in (None, 75, 200, 425) for match in sieves.values())
    if is_lone_number or not _are_usual(numbers):
        return False
    columns = [draft.columns[name] for name in sieves]
    values = [draft.numbers(column) for column in columns]
    is_like_passing = any((v >= 50).any() for v in values) and not any((v > 100.5).any() for v in values)
    return is_like_passing or nearly_all(is_about_100(draft.total(columns))) or bool(draft.of(*LIMITS, *FRACTIONS))


def find_sieve_columns(draft: Draft) -> None:
    """Sets `draft.sieve_columns`, and releases the columns that look like sieves but make no stack."""
    _treat_numbers_as_bare(draft)
    found = {name: match for name, match in draft.matches.items() if match.is_sieve}
    years = {name for name, match in found.items() if (match.bare or 0) > 1000 and match.bare not in COARSE_MICRONS}
    sieves = {name: match for name, match in found.items() if name not in years}
    if sum((match.bare or 0) > 100 for match in sieves.values()) > _MOST_LARGE_NUMBERS:
        sieves = found
    draft.sieve_columns = list(sieves) if sieves and _is_a_stack(draft, sieves) else []
    for name in (name for name in found if name not in draft.sieve_columns):
        del draft.matches[name]
        draft.release(draft.columns[name], f"If it is a sieve, give {map_option(name, 'passing_<size>mm')}")
