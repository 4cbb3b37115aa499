"""Finds the keys that are written once for a group of rows, and must be carried down."""

from ...schema.fields import KEYS, Kind
from ...schema.vocabulary import pattern
from .cells import as_text, without_dittos
from .draft import PROBE_ROWS, Draft


def find_group_keys(draft: Draft, kind: Kind) -> None:
    """A key that never repeats on the next row, and is often blank, is written once for each group."""
    for column in draft.of(*KEYS, "test"):
        text = as_text(draft.head[column.name].head(PROBE_ROWS))
        if without_dittos(text).count() < text.count() and without_dittos(text)[0] is not None:
            draft.change(column, is_filled=True)
            draft.assume(f"{column.name!r} has ditto marks, and is carried down them and the blank cells.")
            continue
        if kind == "samples" and column.field in ("sample_id", "depth_m"):
            continue
        if text[0] is None or not text.has_nulls() or ((text == text.shift(1)).any() and text.count() > 1):
            continue
        if kind == "samples" and column.field == "location_id" and draft.of("depth_m"):
            goes_down = draft.numbers(draft.of("depth_m")[0]).diff().filter(text.is_null()) >= 0
            is_grouped = goes_down.sum() >= 0.9 * goes_down.count() > 0
        elif column.field == "test":
            names_all = text.str.contains(f"(?i)^(ll|{pattern('liquid_limit_test')})").any() or not draft.of(
                "blows", "penetration_mm"
            )
            is_grouped = names_all and not text.filter(draft.sample_marks().is_first_distinct()).has_nulls()
        else:
            is_grouped = text.null_count() >= text.len() / 3
        if is_grouped:
            draft.change(column, is_filled=True)
            draft.assume(f"{column.name!r} is written once for each group, and is carried down the blank cells.")
