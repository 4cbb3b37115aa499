"""Finds the dry mass that went onto a stack of sieves, where no column is named for it.

Without that mass a washed clay reads as a sand, and the sieves of a sub-sample as shares of the whole sample. It may
stand in an unread column, a title, a remark or any labelled cell of a form. It is taken only where its words leave no
doubt. Any other number that could be it is asked about.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import polars as pl

from ....schema import vocabulary
from ....schema.errors import Choice
from ....schema.fields import STAGE_MASSES
from ....schema.units import FACTORS
from ....schema.vocabulary import pattern
from ....transforms.sieve import MERE_SUM
from ..assignments import ALL_SIEVES, IGNORE
from ..grid import Address
from ..headers.label_words import match_label, mentions
from ..headers.meanings import key, without_unit
from ..headers.phrases import meanings_in
from ..headers.sieve_names import plain
from ..layout import Column
from ..plan import Entry
from ..values.cell_kinds import numbers_in
from ..values.cells import SIEVING_METHODS
from ..values.labelled_numbers import LabelledNumber, labelled_numbers
from .bench_columns import header_mentions, matched_by_header
from .draft import PROBE_ROWS, Draft, most
from .sieve_stack import sizes_in_rows

_MASS = rf"\b{pattern('mass')}\b"
_NOT_NEGATED = "".join(rf"(?<!\b{word} )" for word in vocabulary.table("patterns")["negation"])
_WASHING = rf"{_NOT_NEGATED}\b{pattern('washing')}"
# The words of `Dry mass before washing (g)`: nothing but qualifiers and a unit may follow the word for mass.
_CALLED_A_MASS = rf"{_MASS}(?:[ .,-]+{pattern('mass_qualifier')}\b)*[ .,]*(?:[(\[]k?g\w*[)\]])?$"
_MOST_REMARKS = 20
# The range of a factor that turns a moist mass into a dry one.
_MOISTURE_FACTORS = (0.5, 0.9999)


@dataclass(frozen=True)
class _Candidate:
    """A number that may be the mass. `entry` names its cell, and is None for a column or a remark."""

    words: str
    grams: float
    has_unit: bool
    entry: Entry | None = None
    is_column: bool = False

    def mentions(self, topic: str) -> bool:
        return bool(re.search(rf"\b{pattern(topic)}", plain(self.words)))

    @property
    def has_a_container(self) -> bool:
        return bool(meanings_in(plain(self.words)) & {"container", "plus"}) or self.mentions("not_the_specimen")

    @property
    def is_called_a_mass(self) -> bool:
        return bool(re.search(_CALLED_A_MASS, plain(self.words))) and not self.mentions("not_the_specimen")

    @property
    def is_of_dry_soil(self) -> bool:
        return not self.has_a_container and not self.mentions("not_dry_or_whole")

    def __str__(self) -> str:
        return f"{self.words!r} in {self.entry.ranges[0]}" if self.entry else repr(self.words)


def _find_washing(draft: Draft) -> None:
    """Gives `washed` to a column whose values say how each sample was sieved."""
    for column in draft.unmatched():
        words = set(draft.texts(column).str.to_lowercase().str.replace_all(r"[\s_-]+", " "))
        says_so = re.search(rf"{_WASHING}|{pattern('sieving', 'method')}", plain(" ".join([column.name, *words])))
        if words and words <= SIEVING_METHODS.keys() and says_so:
            draft.change(column, field="washed")
            draft.assume(f"By its values, {column.name!r} says which sievings were washed.")
            return


def _recovered(draft: Draft, masses: list[Column], samples: pl.Series) -> pl.Series:
    """For each of the first rows, the grams that the sieves and pan of its sample hold."""
    is_single = masses[0].field == "retained_g"
    on_row = (pl.sum_horizontal if is_single else pl.max_horizontal)(draft.numbers(column) for column in masses)
    if masses[0].size_mm is None:
        on_row = pl.when(sizes_in_rows(draft, PROBE_ROWS).is_not_null()).then(on_row)
    in_sample = (on_row.sum() if is_single else on_row.max()).over("sample").replace(0, None)
    return samples.to_frame("sample").select(in_sample * FACTORS["g"][masses[0].unit or "g"]).to_series()


def _in_columns(draft: Draft, recovered: pl.Series, samples: pl.Series) -> Iterator[_Candidate]:
    """The unread columns of masses that have one value for each sample, and are over what the sieves hold."""
    for column in draft.unmatched():
        words = plain(column.name).replace("_", " ")
        is_mass = re.search(rf"{_MASS}|^{pattern('total')}$|{_WASHING}|\b(g|gms?|kg)\b", words)
        if not is_mass or mentions("not_the_specimen", words):
            continue
        values = draft.numbers(column) * (1000 if re.search(r"\bkg\b", words) else 1)
        given = pl.DataFrame({"sample": samples, "value": values}).drop_nulls().unique()
        if most(given["sample"].is_unique()) and ((values > MERE_SUM * recovered).any() or re.search(_WASHING, words)):
            yield _Candidate(column.name, math.inf, has_unit=True, is_column=True)


def _remarks(draft: Draft, has_mass: pl.Series) -> list[list[str]]:
    """The rows that speak of a mass or of washing, in unread columns or under the readings."""
    cells = pl.select(
        pl.when(~has_mass | (column.field is None)).then(draft.cells(column)).alias(str(place))
        for place, column in enumerate(draft.columns.values())
    )
    speaks = pl.any_horizontal(pl.all().str.contains(rf"(?i){_MASS}|{pattern('washing_stem')}"))
    return [
        list(filter(None, row)) for row in cells.filter(speaks).unique(maintain_order=True).head(_MOST_REMARKS).rows()
    ]


def _candidate(found: LabelledNumber, recovered: float) -> _Candidate | None:
    """A labelled number as a candidate mass. None for a job number, a date or a length.

    `1,000` is read as a thousand where the sieves hold far more than 1 g.
    """
    unit = without_unit(plain(found.text))[1] or without_unit(plain(found.words))[1]
    meanings = meanings_in(plain(found.words))
    is_name = not unit and "mass" not in meanings and ("number" in meanings or mentions("date", found.words))
    grams = [number * FACTORS["g"].get(unit or "g", 0) for number in numbers_in(found.text)]
    if is_name or meanings & {"project", "retained"} or max(grams, default=0) <= 0:
        return None
    entry = found.entry and replace(found.entry, unit=unit)
    return _Candidate(found.words, next((g for g in grams if 2 * g >= recovered), grams[-1]), bool(unit), entry)


def _in_cells(draft: Draft, remarks: list[list[str]], recovered: float) -> list[_Candidate]:
    """The labelled numbers around the table. Beside a plain table, only those that are called a mass count."""
    rows: list[Sequence[tuple[Address | None, str]]] = [*draft.surroundings.rows]
    rows += [[(None, text) for text in row] for row in remarks]
    found = (_candidate(number, recovered) for row in rows for number in labelled_numbers(row))
    return [one for one in found if one and (draft.surroundings.is_on_a_form or one.is_called_a_mass)]


def _ask_about_factor(draft: Draft, words: str, *if_dry: Choice) -> None:
    """Asks whether a total is dry, if a moisture correction factor such as 0.97 stands beside it."""
    factors = (draft.numbers(c) for c in draft.unmatched() if header_mentions(c, "moisture_factor"))
    is_in_a_column = any(most(values.is_between(*_MOISTURE_FACTORS)) for values in factors)
    if is_in_a_column or re.search(rf"{pattern('moisture_factor')}\D{{0,30}}0[.,][5-9]", words):
        found = (
            "a correction factor stands beside a total that is not called dry. If the total holds moisture, multiply "
            "it by the factor, and put that in a column named total_mass_g."
        )
        draft.ask(None, found, *if_dry)


def _use_as_total(draft: Draft, mass: _Candidate) -> None:
    draft.total_mass_g, draft.total_entry = mass.grams, mass.entry
    draft.assume(f"The mass of {mass.grams:g} g after {mass.words!r} is taken as the dry mass before sieving.")


def _ask(draft: Draft, doubtful: list[_Candidate], masses: Column | None) -> None:
    """Asks which candidate is the dry mass. If words speak of washing, mapping `masses` says that nothing was lost."""
    is_later = draft.surroundings.is_later_stage
    field = "subsample_mass_g" if is_later else "total_mass_g"
    ways = {field: "if it is that mass"}
    if draft.of("water_content_pct", "hygroscopic_moisture_pct"):
        ways["air_dry_mass_g"] = "if it is that mass with its moisture"
    choices = [Choice({c.words: way}, when) for c in doubtful if not c.has_a_container for way, when in ways.items()]
    choices += [Choice({c.words: "washed_mass_g"}, "if it is the mass after washing") for c in doubtful if c.is_column]
    denial = {candidate.words: IGNORE for candidate in doubtful}
    if masses:
        denial[masses.name if masses.size_mm is None else ALL_SIEVES] = masses.field or ""
    when = "if all the soil went through these sieves" if is_later else "if nothing was washed out"
    found = f"{', '.join(map(str, doubtful))} may give it" if doubtful else "a title or remark speaks of washing"
    draft.ask(
        doubtful[0].words if doubtful else next(iter(denial)),
        f"the sieves have no dry mass of their own, and {found}. If that mass must be worked out, put it in a column "
        f"named {field}, or on a form under that label.",
        *choices,
        Choice(denial, when),
    )


def _certain_mass(draft: Draft, candidates: list[_Candidate], recovered: float) -> _Candidate | None:
    """The candidate that the user mapped, or else the only one whose words say that it is the dry soil."""
    for candidate in (candidate for candidate in candidates if _is_mapped(draft, candidate)):
        if (match := match_label([candidate.words], draft.options)) and match.field in (
            "total_mass_g",
            "subsample_mass_g",
        ):
            return candidate
    candidates = [candidate for candidate in candidates if not _is_mapped(draft, candidate)]
    if draft.surroundings.is_later_stage:
        masses = [c for c in candidates if c.has_unit or mentions("mass", c.words)]
        sure = [c for c in masses if c.is_of_dry_soil and not c.mentions("washing") and MERE_SUM * c.grams >= recovered]
        return sure[0] if len(sure) == len(masses) == 1 else None
    sure = [c for c in candidates if c.is_called_a_mass and c.is_of_dry_soil]
    return sure[0] if len({candidate.grams for candidate in sure}) == 1 else None


def _is_mapped(draft: Draft, candidate: _Candidate) -> bool:
    return key(candidate.words) in map(key, draft.options.columns)


def find_sieved_mass(draft: Draft) -> None:
    """Gives a sieving that has no total the mass that stands by it, or asks, or leaves it as it is."""
    around = plain(" | ".join(text for row in draft.surroundings.rows for _, text in row))
    if unspecified := [
        c for c in matched_by_header(draft, "total_mass_g", "subsample_mass_g") if not header_mentions(c, "dry")
    ]:
        _ask_about_factor(draft, around, Choice({c.name: c.field or "" for c in unspecified}, "if it is dry"))
    masses = draft.of("retained_g") or draft.of("cumulative_retained_g")
    if masses and not draft.of("washed"):
        _find_washing(draft)
    if not masses or draft.of(*STAGE_MASSES, "passing_pct"):
        return
    has_mass = draft.numbers(masses[0]).is_not_null()
    if around or not all(column.field for column in draft.columns.values()) or not has_mass.all():
        _search_for_mass(draft, masses, has_mass, around)


def _search_for_mass(draft: Draft, masses: list[Column], has_mass: pl.Series, around: str) -> None:
    """Looks for the total in unmatched columns, remarks and nearby cells, and uses it or asks."""
    is_long, samples = masses[0].size_mm is None, draft.sample_numbers()
    samples = samples if is_long else pl.int_range(samples.len(), eager=True)
    recovered = _recovered(draft, masses, samples)
    usual = float(pl.select(recovered.median()).item() or 0)
    remarks = _remarks(draft, has_mass) if is_long else []
    candidates = _in_cells(draft, [*remarks, list(draft.columns)] if is_long else [], usual)
    if not draft.surroundings.is_later_stage:
        candidates = [candidate for candidate in candidates if candidate.grams > MERE_SUM * usual > 0]
    words = plain(" | ".join([around, *chain.from_iterable(remarks)]))
    doubtful = list(_in_columns(draft, recovered, samples))
    is_one_sample = (samples.filter(has_mass) if is_long else samples).n_unique() == 1
    if is_one_sample and not doubtful and (mass := _certain_mass(draft, candidates, usual)):
        if not mentions("dry", mass.words) and not _is_mapped(draft, mass):
            _ask_about_factor(draft, words, Choice({mass.words: "total_mass_g"}, "if it is dry"))
        _use_as_total(draft, mass)
        return
    is_answered = masses[0].name in draft.mapped
    doubtful += [candidate for candidate in candidates if not _is_mapped(draft, candidate) and not is_answered]
    is_washed = bool(re.search(_WASHING, words)) and not draft.of("washed") and not is_answered
    if doubtful or is_washed:
        _ask(draft, doubtful, masses[0] if is_washed else None)
