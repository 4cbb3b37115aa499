"""Asks about the unknown columns of a table of readings that would change its results."""

import re

from ....schema.errors import Choice, map_option
from ....schema.fields import COMPOSITES, GRADING_FIELDS, LIMITS
from ....schema.vocabulary import pattern
from ..assignments import IGNORE
from ..headers.meanings import match_text
from ..headers.sieve_names import plain
from ..layout import Column
from .bench_columns import header_mentions
from .draft import Draft


def _unmatched_numbers(draft: Draft, words: str, unless: str = "^$") -> str | None:
    """The name of the first unmatched column of numbers whose header matches `words`, and not `unless`."""
    for column in draft.unmatched():
        header = plain(column.name)
        if re.search(words, header) and not re.search(unless, header) and draft.numbers(column).count():
            return column.name
    return None


def _check_corrected(draft: Draft, used: Column) -> None:
    """Asks about an unmatched column that may be a corrected version of the grading in use."""
    quantity = pattern("passing_stem" if used.field == "passing_pct" else "retained_stem")
    if name := _unmatched_numbers(draft, rf"^(?=.*({pattern('corrected')}))(?=.*({quantity}))"):
        field = used.field if used.field in GRADING_FIELDS else "retained_g"
        draft.ask(
            name,
            f"{name!r} may be the corrected {used.name!r}.",
            Choice({name: field}, "to use it"),
            Choice({name: IGNORE}, "if not"),
        )


def _check_stages(draft: Draft, used: Column) -> None:
    """Asks about signs of a sieving in stages. Stages can be reduced only from masses and a sub-sample's dry mass."""
    subsamples = [column for column in draft.of("subsample_mass_g") if column.name not in draft.mapped]
    name = _unmatched_numbers(draft, pattern("stage"))
    if (used.field or "").endswith("_pct"):
        if name := name or next((column.name for column in subsamples), None):
            found = f"{name!r} shows a sieving in stages. Give the masses retained, or the percent passing."
            draft.ask(name, found, Choice({name: IGNORE}, "if the percentages are all of the whole sample"))
    elif name and not draft.of("subsample_mass_g"):
        as_mass = Choice({name: "subsample_mass_g"}, "if it is the dry mass that went on to the finer sieves")
        draft.ask(
            name,
            f"{name!r} may show a sieving in stages, which needs each later stage's dry mass as subsample_mass_g.",
            *([] if header_mentions(draft.columns[name], "factor") else [as_mass]),
            Choice({name: IGNORE}, "if the masses are all of the whole sample"),
        )
    elif draft.of("hygroscopic_moisture_pct") and not draft.of("air_dry_mass_g"):
        for column in (c for c in subsamples if c.name not in draft.exact and not header_mentions(c, "dry")):
            draft.ask(
                column.name,
                f"{column.name!r} is not called dry, and a hygroscopic moisture stands beside it.",
                Choice({column.name: "subsample_mass_g"}, "if it is dry"),
                Choice({column.name: "air_dry_mass_g"}, "if it holds that moisture"),
            )


def _check_corrections(draft: Draft) -> None:
    """Asks which correction an unmatched column is, in a sedimentation that has none."""
    if draft.of(*COMPOSITES, "dispersant_correction", "dispersant_residue_g"):
        return
    if name := _unmatched_numbers(draft, pattern("correction"), pattern("factor")):
        choices = [Choice({name: "dispersant_residue_g"}, "if it is the residue of the dispersant alone")]
        if draft.of("reading"):
            choices = [
                Choice({name: "composite_correction"}, "if it is all that is taken from the reading"),
                Choice({name: "correction_added"}, "if it is all that is added to it"),
                Choice({name: "dispersant_correction"}),
                Choice({name: "temperature_correction"}),
            ]
        draft.ask(name, f"{name!r} does not say which correction it is.", *choices, IGNORE)


def _check_halves_of_day(draft: Draft) -> None:
    """Asks about a column of AM and PM that stands apart from the clock times."""
    for column in draft.unmatched() if draft.of("clock_time") else []:
        halves = set(draft.texts(column).str.to_lowercase().str.replace_all(r"\W", ""))
        if "pm" in halves and halves <= {"am", "pm", ""}:
            found = f"{column.name!r} holds AM and PM apart from the times. Write them in one cell, as 1:10 PM."
            draft.ask(column.name, found, Choice({column.name: IGNORE}, "if the times are on a 24-hour clock"))


def _check_drying(draft: Draft) -> None:
    """Asks about a column that marks only some of the trials as oven-dried."""
    for column in draft.unmatched():
        name = column.name
        is_dried = draft.texts(column).str.contains(f"(?i){pattern('oven')}")
        if is_dried.any() and not is_dried.all():
            found = (
                f"{name!r} marks some trials as oven-dried. Take those out, and give their limit as "
                "liquid_limit_oven_dried."
            )
            draft.ask(name, found, Choice({name: IGNORE}, "to fit them all together"))


def _check_untimed_readings(draft: Draft) -> None:
    for column in draft.unused:
        if column.field == "reading" and draft.kind == "samples" and draft.sample_numbers().is_duplicated().any():
            advice = "Name the column of times with --map COLUMN=elapsed_min, stopwatch_time or clock_time"
            draft.assume(
                f"{column.name!r} has no times beside it, so no hydrometer test is read. {advice}.", "not_read"
            )


def ask_about_unread_columns(draft: Draft) -> None:
    _check_untimed_readings(draft)
    gradings = (column for field in (*GRADING_FIELDS, "sieve_and_soil_g") for column in draft.of(field))
    if used := next(gradings, None):
        if draft.kind == "curve":
            _check_corrected(draft, used)
        if used.field != "passing_pct":
            _check_stages(draft, used)
    elif draft.kind == "hydrometer":
        _check_corrections(draft)
        _check_halves_of_day(draft)
    elif draft.kind == "trials":
        _check_drying(draft)


def _limit_named(header: str) -> str | None:
    """The limit that some words of a header name, as in `LL_cone` or `Liquid limit by the old cup`."""
    words = re.findall(r"[a-z]+", plain(header))
    runs = (" ".join(words[start : start + length]) for length in (2, 1, 3) for start in range(len(words)))
    return next((m.field for run in runs for m in match_text(run) if m.field in LIMITS and not m.is_weak), None)


def find_unread_limits(draft: Draft) -> None:
    """Marks a column that seems to hold a limit which the table lacks, so that its soil is not taken as non-plastic."""
    if draft.kind == "trials" or not draft.of(*GRADING_FIELDS, "fines_pct", *LIMITS):
        return
    lacking = set() if draft.of("liquid_limit") else {"liquid_limit"}
    lacking |= set() if draft.of("plastic_limit", "plasticity_index") else {"plastic_limit", "plasticity_index"}
    for column in draft.unmatched():
        if (field := _limit_named(column.name)) in lacking and (draft.numbers(column) > 0).any():
            advice = f"If it is that limit, give {map_option(column.name, field or '')}; if not, map it to {IGNORE}."
            draft.unread_tests.append(
                ("limits", f"{column.name!r} names {field}, and is not read. {advice}", column.name)
            )
