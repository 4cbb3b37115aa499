"""Refuses a table that holds no soil test, and names first the unread columns that look most like one."""

import re
from collections.abc import Iterable

from ....schema.errors import Choice
from ....schema.fields import DESCRIPTIONS, FIELDS, FRACTIONS, LIMITS, RECORDED, WHEREABOUTS
from ....schema.vocabulary import cell_texts
from ....sql import identifier
from ..caching import cache_by_text
from ..headers.meanings import match_text
from ..headers.phrases import meanings_in
from ..headers.sieve_names import plain
from .draft import Draft

_ABOUT_A_SAMPLE = {*WHEREABOUTS, *DESCRIPTIONS}
_MOST_LISTED = 12


@cache_by_text
def looks_like_a_test(name: str) -> bool:
    """Whether some word of a header is about grading, limits or classes, as in `LL_2` or `Wet mass`."""
    words = re.findall(r"[a-z]{2,}", plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name[:200])))
    fields = {match.field for text in (name, *words) for match in match_text(text) if not match.is_weak}
    return bool(fields - _ABOUT_A_SAMPLE or meanings_in(" ".join(words)) & {*cell_texts("of_a_test")})


def tests_first(names: Iterable[str]) -> list[str]:
    """Sorts column names for a message, with those that look like a test first."""
    return sorted(names, key=lambda name: not looks_like_a_test(name))


def _layers(draft: Draft) -> list[dict[str, str]]:
    """The columns of each layer by field, in a table that numbers its layers, as `SAND1`, `CLAY1`, `SAND2`."""
    layers: dict[int, dict[str, str]] = {}
    for column in draft.unmatched():
        if numbered := re.fullmatch(r"(?i)(?:sol_)?(\D+?)[ _]?(\d{1,2})", column.name):
            for match in (match for match in match_text(numbered[1]) if match.field in FRACTIONS | LIMITS):
                layers.setdefault(int(numbered[2]), {})[match.field] = column.name
    in_order = [layers[number] for number in sorted(layers)]
    return [layer for layer in in_order if len(layer) > 1 and layer.keys() == in_order[0].keys()]


def _ask_about_layers(draft: Draft, first: dict[str, str], second: dict[str, str]) -> None:
    named = ", ".join(f"{identifier(name)} AS {field}" for field, name in first.items())
    others, table = ", ".join(identifier(second[field]) for field in first), identifier(draft.sheet or "FILE.csv")
    draft.ask(
        None,
        f"it has several layers in each row ({', '.join([*first.values(), *second.values()])}), and a row must be one "
        "sample. For a database, turn them into rows with "
        f"--query 'SELECT 1 AS layer, {named} FROM {table} UNION ALL SELECT 2, {others} FROM {table}'. "
        "For a CSV file, save that query's rows with `soilbatch sql QUERY -o layers.csv`.",
        Choice({name: field for field, name in first.items()}, "to read the first layer alone"),
    )


def check_has_tests(draft: Draft) -> None:
    """Refuses a table with no test, unless it is a register that gives named samples a place, description or class."""
    if draft.kind != "samples":
        return
    weak = {name for name, match in draft.matches.items() if match.is_weak and name not in draft.mapped}
    sure = {c.field for c in draft.of(*FIELDS) if c.name not in weak or c.field in RECORDED}
    if sure - _ABOUT_A_SAMPLE - RECORDED.keys():
        return
    if len(layers := _layers(draft)) > 1:
        _ask_about_layers(draft, *layers[:2])
    elif not ("sample_id" in sure and len(sure - {"project"}) > 1 and not draft.unused):
        draft.refusal = _why_refused(draft)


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
