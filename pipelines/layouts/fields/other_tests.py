"""Sets aside the columns whose header fits a field, but whose group, title or neighbours show another test."""

import re

from ....schema.errors import map_option
from ....schema.fields import FRACTIONS, MASSES, WHEREABOUTS
from ....schema.vocabulary import cell_texts, pattern
from ..assignments import field_name
from ..headers.meanings import ANY_GRADING, Match
from ..headers.sieve_names import plain
from .draft import Draft
from .sieve_columns import has_distinctive_sieve

_KNOWN_GROUPS = pattern("natural_water", "general_group", "grading_group")
# In mm. A size this small is taken for a sieve, and not for a penetration or a pressure.
_FINE_SIEVE = 0.6
# A bare `Cu` may be copper. A longer header says more.
_LONGEST_SYMBOL = 3


def _words(text: str) -> str:
    """A plain text without full stops, so that `C.B.R.` is `cbr`."""
    return plain(text).replace(".", "")


def _shows_a_stack(sieves: list[Match]) -> bool:
    """Whether some sizes include a usual sieve, which the penetrations of a CBR or a row of pressures do not."""
    return has_distinctive_sieve(sieves) or any(
        match.size_mm is not None and match.size_mm <= _FINE_SIEVE for match in sieves
    )


def _foreign_sieves(matches: dict[str, Match]) -> list[str]:
    """The names of the columns that look like sieves but are blow counts, or stand under another test's group."""
    unspecified = {name: match for name, match in matches.items() if match.field == ANY_GRADING}
    counts = {name: int(found[1]) for name in unspecified if (found := re.search(r"(?i)\bn[ _-]?(\d+)", name))}
    # `N60` and `N4` are blow counts, unless `N40` or `N200` shows that sieves are written so.
    foreign = [] if {40, 140, 200} & set(counts.values()) else list(counts)
    for group in {match.group for match in unspecified.values()} - {""}:
        members = {name: match for name, match in unspecified.items() if match.group == group}
        if not re.search(pattern("grading_group"), _words(group)) and not _shows_a_stack(list(members.values())):
            foreign += members
    return foreign


def _is_other_water(draft: Draft, name: str, match: Match, titles: str) -> bool:
    """Whether a water content is that of another test, by its group, the titles or the columns beside it."""
    group = _words(match.group)
    if re.search(pattern("natural_water"), _words(name)):
        # Beside the masses of cup or cone trials, it is not the water content of each.
        return bool(draft.of("blows", "penetration_mm")) and len(draft.of(*MASSES)) == len(MASSES)
    if group and (re.search(pattern("other_water"), group) or not re.search(_KNOWN_GROUPS, group)):
        return True
    is_only_test = all(other.field in (None, match.field, *WHEREABOUTS) for other in draft.columns.values())
    keys = draft.key_cells()
    has_density = any(re.search(pattern("density"), _words(other)) for other in draft.columns)
    has_proctor_points = has_density and keys.width > 0 and keys.n_unique() < keys.height
    return is_only_test and bool(re.search(pattern("other_water"), titles) or has_proctor_points)


def _is_of_a_compaction(draft: Draft, titles: str) -> bool:
    """Whether the tins are those of a compaction test, which has the same masses as the limits, and blows too."""
    if draft.of("test", "wet_volume_cm3") or re.search(pattern("liquid_limit_test", "plastic_limit_test"), titles):
        return False
    if re.search(pattern("natural_water"), titles) or (draft.key_cells().width and draft.key_cells().is_unique().all()):
        return False
    return any(re.search(pattern("compaction"), _words(text)) for text in (titles, *draft.columns))


def _is_serial(draft: Draft, name: str) -> bool:
    """Whether a column is a serial number: it is the first, or mostly goes up by 1."""
    steps = draft.numbers(draft.columns[name]).drop_nulls().diff().drop_nulls()
    return name == next(iter(draft.columns)) or (steps.len() > 1 and (steps == 1).sum() > steps.len() / 2)


def _is_foreign(draft: Draft, name: str, match: Match, titles: str) -> bool:
    group = _words(match.group)
    has_tins = match.field in (*MASSES, "water_content_pct") and draft.of("wet_g")
    if has_tins and _is_of_a_compaction(draft, titles):
        return True
    if match.field == "water_content_pct":
        return _is_other_water(draft, name, match, titles)
    if match.field == "depth_m":
        return match.is_weak and bool(group) and not re.search(pattern("depth_group"), group)
    if match.field == "shrinkage_limit":
        return match.is_weak and _is_serial(draft, name)
    if match.field == "cu":
        return (
            len(name) <= _LONGEST_SYMBOL
            and len(set(cell_texts("metal")) & {other.lower() for other in draft.columns}) > 1
        )
    return match.field in FRACTIONS and bool(re.search(pattern("mineral_group"), group))


def release_other_tests(draft: Draft) -> None:
    matches = draft.matches
    titles = _words(" ".join([draft.sheet or "", *(h.titles for h in draft.headers[:1])]))
    doubtful = {name: match for name, match in matches.items() if name not in draft.mapped | (draft.exact - {"Cu"})}
    foreign = [name for name, match in doubtful.items() if _is_foreign(draft, name, match, titles)]
    for name in dict.fromkeys([*foreign, *_foreign_sieves(doubtful)]):
        column = draft.columns[name]
        field = "passing_<size>mm" if matches.pop(name).is_sieve else field_name(column)
        draft.release(column, f"It seems to belong to another test. If it does not, give {map_option(name, field)}")
