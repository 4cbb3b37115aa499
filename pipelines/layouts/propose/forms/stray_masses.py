"""Looks for the mass that was sieved among the numbers of a form whose labels are not understood.

Without it the fines that were washed out are lost, or a sub-sample's sieves are taken as shares of the whole sample.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .....schema.errors import Choice, Question
from .....schema.fields import STAGE_MASSES
from .....schema.options import Assignment, Reading
from .....schema.units import FACTORS
from .....transforms.sieve import MERE_SUM
from ...grid import Address, Range, Sheet
from ...headers.label_words import is_symbol, says
from ...headers.meanings import key, without_unit
from ...headers.phrases import meanings_in
from ...headers.sieve_names import plain
from ...mapping import IGNORE
from ...values.cell_kinds import is_value, number_in, split_label
from .blocks import Block, BlockColumn, kind_of

_ROWS_AROUND = 8


@dataclass(frozen=True)
class Stray:
    """A number that no block or label took, and the words before it."""

    words: str
    text: str
    address: Address

    @property
    def unit(self) -> str | None:
        return without_unit(plain(self.text))[1] or without_unit(plain(self.words))[1]

    @property
    def grams(self) -> float:
        """`5,000` may be five thousand."""
        thousands = 1000 if re.match(r"[1-9]\d{0,2}[.,]\d{3}(?![\d.,])", self.text) and self.unit != "kg" else 1
        return (number_in(self.text) or 0) * thousands * FACTORS["g"].get(self.unit or "g", 0)

    @property
    def may_be_a_mass(self) -> bool:
        """`Job No` and `Level (m)` are none."""
        meanings = meanings_in(plain(self.words))
        is_name = not self.unit and "mass" not in meanings and ("number" in meanings or says("date", self.words))
        return self.grams > 0 and not is_name and not meanings & {"project", "retained"}

    @property
    def has_a_container(self) -> bool:
        return bool(meanings_in(plain(self.words)) & {"container", "plus"}) or says("not_the_specimen", self.words)

    @property
    def is_of_dry_soil(self) -> bool:
        meanings = meanings_in(plain(self.words))
        is_other = self.has_a_container or says("not_dry_or_whole", self.words) or says("washing", self.words)
        return bool(self.unit or "mass" in meanings) and not is_other and not meanings & {"wet", "air_dry"}


def find_strays(sheet: Sheet, taken: set[Address], reading: Reading) -> Iterator[Stray]:
    """Those that may be masses, unless the user has said what they are."""
    stated = set(map(key, reading.columns))
    for row, cells in sheet.rows.items():
        words = ""
        for column, text in cells.items():
            address = Address(row, column)
            if address in taken:
                words = ""
                continue
            if not is_value(text) and not (words and is_symbol(text)):
                words, text = split_label(text) or (text, "")
            if words and number_in(text) is not None:
                stray, words = Stray(words.rstrip(":= "), text, address), ""
                if stray.may_be_a_mass and key(stray.words) not in stated:
                    yield stray


def _area(block: Block) -> Range:
    """Without the labels that it was given."""
    return Block([column for column in block.columns if len(column.texts) == len(block.columns[0].texts)]).area


def _recovered(block: Block) -> float:
    """In grams. It is 0 where the sieves were weighed with their soil."""
    column = block.column("retained_g") or block.column("cumulative_retained_g")
    if column is None:
        return 0
    masses = [number_in(text or "") or 0 for text in column.texts]
    unit = without_unit(plain(column.name))[1] or "g"
    return (sum(masses) if column.field == "retained_g" else max(masses)) * FACTORS["g"].get(unit, 1)


def _question(block: Block, strays: list[Stray], field: str, what: str) -> Question:
    listed = ", ".join(f"{stray.words!r} in {stray.address}" for stray in strays)
    message = (
        f"the sieves of {_area(block)} have no dry mass of their own, and {listed} may give it. "
        f"If it must be worked out, write it above them under the label {field}."
    )
    choices = [Choice({stray.words: field}, "if it is that mass") for stray in strays if not stray.has_a_container]
    return Question(strays[0].words, message, (*choices, Choice({stray.words: IGNORE for stray in strays}, what)))


def _settle_later_stage(block: Block, before: Block, strays: list[Stray]) -> None:
    """One mass between it and the stage before, or beside it, is its sub-sample's."""
    area, earlier = _area(block), _area(before)
    is_beside = area.first.row <= earlier.last.row
    top = area.first.row - _ROWS_AROUND if is_beside else earlier.last.row + 1
    left = earlier.last.column + 1 if is_beside else 0
    near = [s for s in strays if top <= s.address.row <= area.last.row + 2 and s.address.column >= left]
    masses = [stray for stray in near if stray.unit or says("mass", stray.words)]
    mass = masses[0] if len(masses) == 1 else None
    if (
        mass
        and mass.is_of_dry_soil
        and mass.address.row <= area.last.row
        and MERE_SUM * mass.grams >= _recovered(block)
    ):
        field = "subsample_mass_g"
        cells = (Range(mass.address, mass.address),)
        block.columns = [*block.columns, BlockColumn((mass.words,), [mass.text], cells, field, Assignment(field))]
        block.notes.append(("reading_assumed", f"{mass.words!r} is taken as the dry mass that was sieved in {area}."))
    elif near:
        block.question = _question(block, near, "subsample_mass_g", "if all the soil went through these sieves")


def settle_masses(blocks: list[Block], strays: list[Stray]) -> None:
    """Each weighed sieving of one sample that has no mass of its own gets one, or a question, or is left as it is."""
    sievings = [block for block in blocks if kind_of(block.fields) == "curve" and "passing_pct" not in block.fields]
    sievings = [block for block in sievings if block.column("retained_g", "cumulative_retained_g", "sieve_and_soil_g")]
    for before, block in zip([None, *sievings], sievings, strict=False):
        if block.column(*STAGE_MASSES, "dry_mass_g"):
            continue
        if before:
            _settle_later_stage(block, before, strays)
        elif larger := [stray for stray in strays if stray.grams > MERE_SUM * _recovered(block) > 0]:
            block.question = _question(block, larger, "total_mass_g", "if nothing was washed out")
