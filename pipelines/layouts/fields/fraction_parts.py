"""Fractions that a table gives in parts, as `Coarse sand` and `Fine sand`. The parts share a field, and are summed."""

import re
from dataclasses import replace

from ....schema.fields import FRACTIONS
from ....schema.vocabulary import pattern
from ..caching import cache_by_text
from ..headers.meanings import Match, match_text
from ..headers.sieve_names import plain
from ..layout import Column
from .draft import Draft, most

_SPLIT = ("gravel_pct", "sand_pct", "silt_pct")


def _graded(name: str) -> tuple[str, list[str]]:
    """A header without its words such as `coarse`, and those words."""
    grade, text = rf"\b{pattern('grade')}\b", plain(name).replace("_", " ")
    return re.sub(grade, " ", text), re.findall(grade, text)


@cache_by_text
def _as_part(name: str) -> Match | None:
    rest, grades = _graded(name)
    return next((match for match in match_text(rest) if match.field in _SPLIT), None) if grades else None


def are_parts(columns: list[Column]) -> bool:
    """Whether the columns that claim one fraction each name another grade of it."""
    grades = {tuple(_graded(column.name)[1]) for column in columns}
    return (columns[0].field or "").removeprefix("usda_") in _SPLIT and len(grades - {()}) == len(columns)


def _make_a_whole(draft: Draft, columns: list[Column]) -> bool:
    """Whether the columns sum to about 100 %, or 1000 g/kg, in most rows."""
    return bool(columns) and any(most(draft.total(columns).is_between(0.95 * n, 1.05 * n)) for n in (100, 1000))


def claim_parts(draft: Draft) -> None:
    """Claims the parts of fractions, if they make a whole with the other fractions.

    Without that check, a `Very fine sand` that is included in the `Fine sand` would be counted twice.
    """
    unread = {column.name for column in draft.unmatched()}
    named = ((h.name, _as_part(h.name) or _as_part(" ".join([h.group, *h.parts]))) for h in draft.headers)
    found = {name: match for name, match in named if name in unread and match and not draft.of(match.field)}
    in_groups = {header.name for header in draft.headers if header.group or len(header.parts) > 1}
    fields = [match.field for match in found.values()]
    parts = [Column(name, m.field, unit=m.unit) for name, m in found.items() if fields.count(m.field) > 1]
    shares = [*parts, *draft.of(*FRACTIONS)]
    if any(column.field == "fines_pct" for column in shares):
        shares = [column for column in shares if column.field not in ("silt_pct", "clay_pct")]
    fine_earth = [column for column in shares if column.field != "gravel_pct"]
    if parts and (_make_a_whole(draft, shares) or _make_a_whole(draft, fine_earth)):
        for column in parts:
            match = found[column.name]
            draft.claim(column.name, replace(match, is_absorbed=match.is_absorbed and column.name not in in_groups))
        names = ", ".join(repr(column.name) for column in parts)
        draft.assume(f"{names} make a whole with the other fractions, so the parts of each fraction are summed.")


def ask_about_scale(draft: Draft) -> None:
    """Asks whether fractions with no unit are in g/kg, if an unmatched part such as `Fine sand` exceeds 100."""
    shares = draft.of(*FRACTIONS)
    unspecified = [column for column in shares if column.unit is None and column.name not in draft.exact]
    if not unspecified or _make_a_whole(draft, shares):
        return
    for column in draft.unmatched():
        without_sizes = re.sub(r"[(\[]?[<>\d].*", "", column.name)
        if _as_part(without_sizes) and (draft.numbers(column) > 100).any():
            for share in unspecified:
                found = f"{column.name!r} passes 100, so {share.name!r} may be in g/kg."
                draft.ask(share.name, found, f"{share.field}:g/kg", f"{share.field}:%")
            return
