"""Asks about the unknown columns of a table of readings that would change its results."""

import re

from ...schema.errors import InputError
from ...schema.fields import RETAINED_FIELDS, Kind
from ...schema.vocabulary import pattern
from .draft import Draft, option
from .mapping import IGNORE
from .sieve_names import plain


def _unknown(draft: Draft, words: str, unless: str = "^$") -> str | None:
    """The first such column of numbers."""
    for name, column in draft.columns.items():
        is_named = re.search(words, plain(name)) and not re.search(unless, plain(name))
        if is_named and column.field is None and name not in draft.stated and draft.numbers(column).count():
            return name
    return None


def _check_grading(draft: Draft) -> None:
    used = (draft.of("passing_pct") or draft.of(*RETAINED_FIELDS))[0]
    quantity = pattern("passing_stem" if used.field == "passing_pct" else "retained_stem")
    if name := _unknown(draft, rf"^(?=.*({pattern('corrected')}))(?=.*({quantity}))"):
        raise InputError(
            f"{name!r} may be the corrected {used.name!r}. To use it, give {option(name, used.field or '')}. "
            f"If not, give {option(name, IGNORE)}."
        )
    if used.field != "passing_pct" and (name := _unknown(draft, pattern("stage"))):
        raise InputError(
            f"{name!r} shows a sieving in two stages, which is not reduced. Give the percent passing, or masses "
            f"scaled to the whole sample. If they are so already, give {option(name, IGNORE)}."
        )


def _check_corrections(draft: Draft) -> None:
    if not draft.of("composite_correction", "dispersant_correction") and (
        name := _unknown(draft, pattern("correction"), pattern("factor"))
    ):
        raise InputError(
            f"{name!r} does not say which correction it is. Give {option(name, 'composite_correction')} if it is "
            f"all that is taken from the reading, or dispersant_correction, temperature_correction or {IGNORE}."
        )


def _check_drying(draft: Draft) -> None:
    for name, column in draft.columns.items():
        is_dried = draft.texts(column).str.contains(f"(?i){pattern('oven')}")
        if column.field is None and name not in draft.stated and is_dried.any() and not is_dried.all():
            raise InputError(
                f"{name!r} marks some trials as oven-dried. Take those out, and give their limit as "
                f"liquid_limit_oven_dried. To fit them all together, give {option(name, IGNORE)}."
            )


def ask_about_unread_columns(draft: Draft, kind: Kind) -> None:
    if kind == "curve":
        _check_grading(draft)
    elif kind == "hydrometer":
        _check_corrections(draft)
    elif kind == "trials":
        _check_drying(draft)
