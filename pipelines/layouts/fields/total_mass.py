"""Looks for the total mass of a sieving, and for signs of washing. Without them a washed clay reads as a sand."""

import re

import polars as pl

from ....schema import vocabulary
from ....schema.errors import Choice
from ....schema.fields import STAGE_MASSES
from ....schema.units import FACTORS
from ....schema.vocabulary import pattern
from ....transforms.sieve import MERE_SUM
from ..headers.sieve_names import plain
from ..layout import Column
from ..mapping import ALL_SIEVES, IGNORE
from ..values.cells import SIEVING_METHODS, as_text
from .bench_columns import guessed, header_says
from .draft import PROBE_ROWS, Draft, most
from .sieve_stack import sizes_in_rows

_MASS = rf"\b{pattern('mass')}\b"
_NOT_NEGATED = "".join(rf"(?<!\b{word} )" for word in vocabulary.table("patterns")["negation"])
_WASHING = rf"{_NOT_NEGATED}\b{pattern('washing')}"
_NOT_OF_THE_SPECIMEN = pattern("not_the_specimen")
_NOT_DRY_OR_WHOLE = rf"\b{pattern('not_dry_or_whole')}"
_QUALIFIER = pattern("mass_qualifier")
# `Dry mass before washing (g): 500`. Nothing but such words may stand between the mass and its number.
_STATED_MASS = (
    rf"(?P<words>[a-z -]{{0,20}}{_MASS}(?:[ .,-]+(?:{_QUALIFIER})\b)*)[ .,]*(?:[(\[](?P<heading>k?g)\w*[)\]])?"
    r"(?P<sign>[ :=|]*)(?P<number>\d+(?:[ .,]\d{3}(?!\d))?(?:[.,]\d+)?)[ |]*(?:(?P<unit>k?g)(?:ms?|r|rams)?\b)?"
)


def _words(header: str) -> str:
    return plain(header).replace("_", " ")


def _find_washing(draft: Draft) -> None:
    for name, column in draft.columns.items():
        words = set(draft.texts(column).str.to_lowercase().str.replace_all(r"[\s_-]+", " "))
        says_so = re.search(rf"{_WASHING}|{pattern('sieving', 'method')}", plain(" ".join([name, *words])))
        if column.field is None and name not in draft.stated and words and words <= SIEVING_METHODS.keys() and says_so:
            draft.change(column, field="washed")
            draft.assume(f"By its values, {name!r} says which sievings were washed.")
            return


def _recovered(
    draft: Draft, masses: list[Column], marks: pl.Series, sieves: tuple[tuple[str, float], ...]
) -> pl.Series:
    """On each of the first rows, the grams that the sieves and pan of its sample hold."""
    is_single = masses[0].field == "retained_g"
    on_row = (pl.sum_horizontal if is_single else pl.max_horizontal)(draft.numbers(column) for column in masses)
    if masses[0].size_mm is None:
        on_row = pl.when(sizes_in_rows(draft, sieves, PROBE_ROWS).is_not_null()).then(on_row)
    in_sample = (on_row.sum() if is_single else on_row.max()).over("sample").replace(0, None)
    return marks.to_frame("sample").select(in_sample * FACTORS["g"][masses[0].unit or "g"]).to_series()


def _ask_about_columns(draft: Draft, recovered: pl.Series, marks: pl.Series) -> None:
    has_moisture = draft.of("water_content_pct", "hygroscopic_moisture_pct")
    for name, column in draft.columns.items():
        words = _words(name)
        if (
            column.field
            or name in draft.stated
            or not re.search(rf"{_MASS}|^{pattern('total')}$|{_WASHING}|\b(g|gms?|kg)\b", words)
        ):
            continue
        if re.search(_NOT_OF_THE_SPECIMEN, words):
            continue
        values = draft.numbers(column) * (1000 if re.search(r"\bkg\b", words) else 1)
        given = pl.DataFrame({"sample": marks, "value": values}).drop_nulls().unique()
        is_constant = most(given["sample"].is_unique())
        if is_constant and ((values > MERE_SUM * recovered).any() or re.search(_WASHING, words)):
            draft.ask(
                name,
                f"{name!r} may show that fines were washed out, and no column is known to be the dry total.",
                Choice({name: "total_mass_g"}, "if it is that mass"),
                *([Choice({name: "air_dry_mass_g"}, "if it is that mass with its moisture")] if has_moisture else []),
                Choice({name: "washed_mass_g"}, "if it is the mass after washing"),
                Choice({name: IGNORE}, "if nothing was washed out"),
            )


def _grams(found: re.Match[str], recovered: pl.Series) -> float:
    """`1,000` is a thousand where the sieves hold more than its decimal reading."""
    factor = 1000 if (found["unit"] or found["heading"]) == "kg" else 1
    *groups, last = re.split("[ .,]", found["number"])
    grams = factor * float(f"{''.join(groups)}.{last}" if groups else last)
    return 1000 * grams if groups and len(last) == 3 and most(2 * grams < recovered) else grams


def _larger_masses(text: str, recovered: pl.Series) -> dict[float, str]:
    """The masses of soil that the text states and the sieves fall short of, each with its words."""
    stated = {
        _grams(found, recovered): found["words"]
        for found in re.finditer(_STATED_MASS, text)
        if (found["unit"] or found["heading"] or found["sign"].strip())
        and not re.search(_NOT_OF_THE_SPECIMEN, found["words"])
    }
    return {grams: words for grams, words in stated.items() if most(grams > MERE_SUM * recovered)}


def _remarks(draft: Draft, has_mass: pl.Series) -> str:
    """The cells beside and under the table that speak of a mass or of washing, each with the number after it."""
    cells = (
        pl.when(~has_mass | (column.field is None)).then(as_text(draft.head[name].head(PROBE_ROWS))).fill_null("")
        for name, column in draft.columns.items()
    )
    rows = pl.select(pl.concat_str(cells, separator=" | ")).to_series()
    remark, number = rf"(?i)[^|]*(?:{_MASS}|{pattern('washing_stem')})[^|]*", r"\| [\d.,]+ ?(?:\||$)"
    in_rows = rows.str.extract_all(f"{remark}(?:{number})?").explode().drop_nulls().unique(maintain_order=True)
    return " | ".join(
        [*re.findall(remark + number, " | ".join(name[:200] for name in draft.columns)), *in_rows.head(20)]
    )


def _label_choices(titles: str, words: list[str]) -> list[Choice]:
    """A form's label can be mapped as a column is."""
    labels = [cell.strip(" :=") for cell in titles.split("|") if any(said.strip() in plain(cell) for said in words)]
    ways = {"total_mass_g": "if it is dry", "air_dry_mass_g": "if it holds the moisture that the sheet gives"}
    is_label = len(labels) == 1 and not re.search(r"\d\d", labels[0])
    return [Choice({labels[0]: field}, when) for field, when in ways.items()] if is_label else []


def _ask_about_factor(draft: Draft, titles: str, *if_dry: Choice) -> None:
    """A factor of 0.97 beside a mass that is not called dry is likely to make it so."""
    factor = pattern("moisture_factor")
    in_columns = (
        most(draft.numbers(c).is_between(0.5, 0.9999)) for c in draft.unread() if header_says(c, "moisture_factor")
    )
    if any(in_columns) or re.search(rf"{factor}\D{{0,30}}0[.,][5-9]", plain(titles)):
        found = (
            "a correction factor stands beside a total that is not called dry. If the total holds moisture, multiply "
            "it by the factor, and put that in a column named total_mass_g."
        )
        draft.ask(None, found, *if_dry)


def settle_total(draft: Draft, titles: str, sieves: tuple[tuple[str, float], ...]) -> float | None:
    """The total in grams, where only a title gives it."""
    masses = draft.of("retained_g") or draft.of("cumulative_retained_g")
    if unsaid := [c for c in guessed(draft, "total_mass_g", "subsample_mass_g") if not header_says(c, "dry")]:
        _ask_about_factor(draft, titles, Choice({c.name: c.field or "" for c in unsaid}, "if it is dry"))
    if not masses:
        return None
    if not draft.of("washed"):
        _find_washing(draft)
    if draft.of(*STAGE_MASSES, "passing_pct"):
        return None
    is_long = masses[0].size_mm is None
    if not titles.strip() and all(c.field for c in draft.columns.values()) and not draft.numbers(masses[0]).has_nulls():
        return None
    marks = draft.sample_marks()
    marks = marks if is_long else pl.int_range(marks.len(), eager=True)
    recovered = _recovered(draft, masses, marks, sieves)
    _ask_about_columns(draft, recovered, marks)
    if is_long:
        has_mass = draft.numbers(masses[0]).is_not_null()
        titles, marks = f"{titles} | {_remarks(draft, has_mass)}", marks.filter(has_mass)
    larger = _larger_masses(plain(titles), recovered)
    totals = [grams for grams, words in larger.items() if not re.search(_NOT_DRY_OR_WHOLE, words)]
    by_label = _label_choices(draft.headers[0].titles, list(larger.values()))
    if len(totals) == 1 and marks.n_unique() == 1:
        if not re.search(pattern("dry"), larger[totals[0]]):
            _ask_about_factor(draft, titles, *by_label[:1])
        draft.assume(f"The mass of {totals[0]:g} g in a title or remark is taken as the dry mass before sieving.")
        return totals[0]
    is_doubtful = larger or (re.search(_WASHING, plain(titles)) and not draft.of("washed"))
    if is_doubtful and masses[0].name not in draft.stated:
        draft.ask(
            masses[0].name,
            "a title or remark speaks of washing, or of more soil than the sieves hold. Put the dry mass before "
            "sieving in a column named total_mass_g.",
            *by_label,
            Choice({masses[0].name if is_long else ALL_SIEVES: masses[0].field or ""}, "if nothing was washed out"),
        )
    return None
