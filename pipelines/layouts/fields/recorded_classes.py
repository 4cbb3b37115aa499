"""Finds the system of a column of classes by its values. The SQL rules say what is a class of each."""

import re
from collections import Counter
from dataclasses import replace

import polars as pl

from .... import sql
from ....schema.errors import map_option
from ....schema.fields import GRADING_FIELDS, LIMITS
from ....schema.results import SYSTEMS
from ....schema.vocabulary import pattern
from ..headers.label_words import mentions
from ..headers.meanings import ANY_CLASS
from ..layout import Column
from ..values.cells import as_text, read_text, without_dittos
from .draft import PROBE_ROWS, Draft
from .terse_headers import terse_match

_SYSTEMS = ("uscs", "is1498", "aashto", "usda")
_SYMBOL = "[GSCMOP][WPMCLIHTt]"
# Only a first look, which spares most columns a query. Plain `A-1` and `A2` may as well be labels.
_LIKE_A_CLASS = re.compile(rf"{_SYMBOL}(\W{{1,3}}{_SYMBOL})?$|A-\d|(?i:[a-z ]*{pattern('loam')})")
_ONLY_AASHTO = re.compile(r"A-\d(-\w| ?\()")
_MOST_REMEMBERED = 50_000
_systems_of: dict[str, list[str]] = {}
# The share of its cells that must be classes, for a column that is headed as a class and for any other.
_SHARE_UNDER_CLASS_HEADER, _SHARE_UNDER_OTHER_HEADER = 0.5, 0.9
# A longer text is a sentence, unless it names a loam.
_LONGEST_CLASS = 12


def _count_by_system(written: dict[str, int]) -> Counter[str]:
    """How many cells each system can read. An archive has few distinct classes, and each is looked up once."""
    found = {text: _systems_of.get(text) for text in written}
    if new := [text for text, systems in found.items() if systems is None]:
        with sql.cursor_with(*sql.FOR_RECORDS) as cursor:
            sql.register(cursor, "written", pl.DataFrame({"recorded": new}))
            found |= dict(cursor.execute(sql.script("reports/systems_of_classes")).fetchall())
        if len(_systems_of) < _MOST_REMEMBERED:
            _systems_of.update({text: found[text] or [] for text in new})
    counts: Counter[str] = Counter()
    for text, count in written.items():
        counts.update(dict.fromkeys(found[text] or (), count))
    return counts


def _written(raw: pl.Series, column: Column) -> dict[str, int]:
    """The commonest cells, each with its count."""
    texts = read_text(without_dittos(raw), column).drop_nulls().alias("text")
    return dict(texts.value_counts(sort=True).head(PROBE_ROWS).rows())


def _has_loam(written: dict[str, int]) -> bool:
    return any(re.search(pattern("loam"), text.lower()) for text in written)


def _has_symbols(written: dict[str, int]) -> bool:
    return any(re.search(rf"(?i:\b{_SYMBOL}\b|^({_SYMBOL}){{2}}$|\bA\W?\d)", text) for text in written)


def _best_systems(written: dict[str, int], is_texture: bool, least_share: float) -> list[str]:
    """The systems that read the most cells, if that is more than `least_share` of them.

    Words such as `Clay` and `Silty sand` fit any system. So USDA needs a loam or `is_texture`, and USCS and IS 1498
    need a symbol or a word such as `lean` or `graded`.
    """
    counts = _count_by_system(written)
    if not is_texture and not _has_loam(written):
        counts["usda"] = 0
    if not _has_symbols(written) and not any(re.search(pattern("group_name"), text.lower()) for text in written):
        counts["uscs"] = counts["is1498"] = 0
    best = max(counts.values(), default=0)
    systems = [system for system in _SYSTEMS if counts[system] == best > least_share * sum(written.values())]
    # Under `Texture`, `cl` is a clay loam.
    return ["usda"] if is_texture and "usda" in systems and not all(map(str.isupper, written)) else systems


def _record(draft: Draft, column: Column, systems: list[str]) -> None:
    """Gives the column the first of the systems that read its values, or the one that its header names."""
    words = next((f"{h.group} {h.name}" for h in draft.headers if h.name == column.name), column.name)
    first, *others = [system for system in systems if mentions(f"names_{system}", words)] or systems
    draft.change(column, field=f"recorded_{first}", remark="")
    message = f"By its values, {column.name!r} is read as the recorded {SYSTEMS[first]} class."
    if others:
        message += f" If it is {SYSTEMS[others[0]]}, give {map_option(column.name, f'recorded_{others[0]}')}."
    draft.assume(message)


def assign_class(draft: Draft, column: Column, is_texture: bool) -> None:
    """Gives a column that is headed only `class` to the system that reads most of its values, or releases it."""
    written = _written(as_text(draft.head[column.name]), column)
    free = [
        system
        for system in _best_systems(written, is_texture, _SHARE_UNDER_CLASS_HEADER)
        if not draft.of(f"recorded_{system}")
    ]
    if not free:
        draft.release(column, "Its values are not the classes of a system that has no column yet")
        return
    _record(draft, column, free)
    is_usual = _has_loam(written) if free[0] == "usda" else _has_symbols(written)
    if not is_usual and column.name in draft.matches:
        # A column of texture codes or of group names keeps its own name too.
        draft.matches[column.name] = replace(draft.matches[column.name], is_absorbed=False)


def assign_classes(draft: Draft) -> None:
    """Finds the system of each column of classes. Beside sand, silt and clay alone, a class may be a texture."""
    has_shares = all(map(draft.of, ("sand_pct", "silt_pct", "clay_pct")))
    is_survey = has_shares and not draft.of("gravel_pct", "fines_pct", *LIMITS, *GRADING_FIELDS)
    for column in draft.of(ANY_CLASS):
        assign_class(draft, column, is_texture=is_survey or mentions("texture", column.name))


def _systems_shown(draft: Draft, column: Column) -> list[str]:
    """The systems whose classes fill an unmatched column. With one distinct value, the header must hint at a class."""
    if draft.head[column.name].dtype.is_numeric() or mentions("not_a_class", column.name):
        return []
    texts = draft.texts(column).head(200).to_list()
    if not any(map(_LIKE_A_CLASS.match, texts)):
        return []
    written = _written(draft.texts(column), column)
    has_hint = terse_match(column.name, ANY_CLASS) or any(mentions(f"names_{s}", column.name) for s in _SYSTEMS)
    # A sentence that names a class is a remark or a description.
    in_sentences = sum(
        count for text, count in written.items() if len(text) > _LONGEST_CLASS and not _has_loam({text: count})
    )
    if in_sentences > sum(written.values()) / 10 or (len(written) < 2 and not has_hint):
        return []
    systems = _best_systems(written, is_texture=False, least_share=_SHARE_UNDER_OTHER_HEADER)
    return [] if systems == ["aashto"] and not (has_hint or any(map(_ONLY_AASHTO.match, written))) else systems


def find_classes_by_values(draft: Draft) -> None:
    """Reads an unmatched column of classes as the recorded class, unless another column is of the same system."""
    shown = {column: systems for column in draft.unmatched() if (systems := _systems_shown(draft, column))}
    for column, systems in shown.items():
        has_twin = any(set(systems) & set(others) for other, others in shown.items() if other is not column)
        if has_twin or draft.of(*(f"recorded_{system}" for system in systems)):
            draft.release(
                column, f"It holds classes. To use it, give {map_option(column.name, f'recorded_{systems[0]}')}"
            )
        else:
            _record(draft, column, systems)
