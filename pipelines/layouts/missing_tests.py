"""Refuses a table that holds no soil test, and names first the unread columns that look most like one."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ...schema.errors import NotLabDataError
from ...schema.fields import DESCRIPTIONS, FIELDS, FRACTIONS, KEYS, LIMITS, PLACE, RECORDED
from ...schema.vocabulary import cell_texts
from .column_names import match_text
from .draft import Draft
from .phrases import meanings_in
from .sieve_names import plain

_ABOUT_A_SAMPLE = {*KEYS, *PLACE, *DESCRIPTIONS}
_MOST_LISTED = 12


@lru_cache(maxsize=20_000)
def looks_like_a_test(name: str) -> bool:
    """Some word of the header is one of grading, limits or classes, as in `LL_2` or `Wet mass`."""
    words = re.findall(r"[a-z]{2,}", plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name[:200])))
    fields = {match.field for text in (name, *words) for match in match_text(text) if not match.is_weak}
    return bool(fields - _ABOUT_A_SAMPLE or meanings_in(" ".join(words)) & {*cell_texts("of_a_test")})


def tests_first(names: Iterable[str]) -> list[str]:
    """Unread columns in the order in which to name them to the user."""
    return sorted(names, key=lambda name: not looks_like_a_test(name))


def _layers(draft: Draft) -> list[str]:
    """The columns of a table that has each layer of a profile in columns of its own: `SAND1`, `CLAY1`, `SAND2`."""
    by_field: dict[str, list[str]] = {}
    for column in draft.unread():
        numbered = re.fullmatch(r"(?i)(?:sol_)?(\D+?)[ _]?\d{1,2}", column.name)
        for match in match_text(numbered[1]) if numbered else ():
            by_field.setdefault(match.field, []).append(column.name)
    repeated = [names for field, names in by_field.items() if field in FRACTIONS | LIMITS and len(names) > 1]
    return [name for names in repeated for name in names[:2]] if len(repeated) > 1 else []


def check_has_tests(draft: Draft) -> None:
    """A register, which gives named samples a place, a description or a class, passes too."""
    if draft.kind != "samples":
        return
    weak = {name for name, match in draft.matches.items() if match.is_weak and name not in draft.stated}
    sure = {c.field for c in draft.of(*FIELDS) if c.name not in weak or c.field in RECORDED}
    if sure - _ABOUT_A_SAMPLE - RECORDED.keys():
        return
    if layers := _layers(draft):
        draft.ask(
            None,
            f"it has several layers in each row ({', '.join(layers)}), and a row must be one sample. Turn the layers "
            "into rows with --query, as in: SELECT id, 1 AS layer, SAND1 AS sand, CLAY1 AS clay FROM soils UNION ALL "
            "SELECT id, 2, SAND2, CLAY2 FROM soils.",
        )
    elif not ("sample_id" in sure and len(sure - {"project"}) > 1 and not draft.unused):
        raise NotLabDataError(_why_refused(draft))


def _why_refused(draft: Draft) -> str:
    unknown = tests_first(name for name in draft.columns if name not in draft.matches)
    shown = max(_MOST_LISTED, min(sum(map(looks_like_a_test, unknown)), 5 * _MOST_LISTED))
    more = f" and {len(unknown) - shown} more" if len(unknown) > shown else ""
    listed = ", ".join(repr(name[:40]) for name in unknown[:shown]) + more or "none"
    found = ", ".join(f"{column.name!r} as {column.field}" for column in draft.unused)
    return (
        (f"it has {found}, but not the rest of that test. " if found else "no column holds a soil test. ")
        + f"Columns not understood: {listed}. Name them with --map COLUMN=FIELD; "
        "`soilbatch inspect --fields` lists the fields."
    )
