"""Sieves by name: `No. 200`, `3/8 in.`, `75 µ`, `4.75 mm`, and bare numbers that could be any of these."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ....schema.vocabulary import cell_texts, pattern
from ..caching import cache_by_text

PAN = 0.0
# Fewer adjoining ranges of size than this do not show a grading.
FEWEST_RANGES = 3
FINES_SIEVES = (0.075, 0.074, 0.063)
# Sizes in mm that nobody would choose for a depth, a load or a penetration.
DISTINCTIVE_SIZES = frozenset({0.002, *FINES_SIEVES, 0.106, 0.212, 0.42, 0.425, 1.18, 2.36, 4.75, 4.76})

# fmt: off
US_NUMBERS = {
    3.5: 5.6, 4: 4.75, 5: 4.0, 6: 3.35, 7: 2.8, 8: 2.36, 10: 2.0, 12: 1.7, 14: 1.4, 16: 1.18, 18: 1.0, 20: 0.85,
    25: 0.71, 30: 0.6, 35: 0.5, 40: 0.425, 45: 0.355, 50: 0.3, 60: 0.25, 70: 0.212, 80: 0.18, 100: 0.15, 120: 0.125,
    140: 0.106, 170: 0.09, 200: 0.075, 230: 0.063, 270: 0.053, 325: 0.045, 400: 0.038,
}
INCHES = {
    12: 300, 6: 150, 5: 125, 4: 100, 3: 75, 2.5: 63, 2: 50, 1.5: 37.5, 1.25: 31.5, 1: 25, 0.75: 19, 0.625: 16,
    0.5: 12.5, 0.375: 9.5, 0.3125: 8, 0.25: 6.3,
}
MICRONS = (38, 45, 53, 63, 74, 75, 90, 106, 125, 150, 180, 212, 250, 300, 355, 420, 425, 500, 600, 710, 850)
# fmt: on
COARSE_MICRONS = (1180, 2000, 2360, 4750)
_METRIC_SIZES = (80, 63, 40, 31.5, 20, 16, 14, 10, 5, 2.5, 1.25, 0.63, 0.4, 0.315, 0.2, 0.16, 0.1)
_USUAL_NUMBERS = {*US_NUMBERS, *US_NUMBERS.values(), *INCHES.values(), *MICRONS, *COARSE_MICRONS, *_METRIC_SIZES}
_FINEST_USUAL_SIEVE = 0.063
# A smaller difference in percent passing may be rounding, and does not show which sieve is the coarser.
_LEAST_EXCESS = 0.5

_NUMBER = r"(\d{1,6}(?:[.,]\d{1,20})?|[.,]\d{1,20})"
_NUMBERED_SIEVE = rf"({pattern('sieve_series')}\W*)*[\d\W]+{pattern('mesh')}?"
_INCH = rf"(?:{pattern('inch')}|\"|''|′′|”)"


@cache_by_text
def plain(text: str) -> str:
    """A text in lower case with single spaces, without accents, and with º as o and ½ as 1/2."""
    if text.isascii():
        return " ".join(text.lower().split())
    spaced = re.sub(r"(?<=\d)([¼½¾⅜⅝])", r" \1", text)
    letters = (c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join("".join(letters).replace("⁄", "/").lower().split())


def is_usual_size(number: float) -> bool:
    """Whether a bare number is that of a usual sieve, in any numbering, or a size from a sedimentation."""
    return number in _USUAL_NUMBERS or number < _FINEST_USUAL_SIEVE


def _number(text: str) -> float:
    return float(text.replace(",", "."))


@cache_by_text
def bare_number(label: str) -> float | None:
    """The value of a text that is only an unsigned number. None for any other text."""
    text = label.strip()
    return _number(text) if re.fullmatch(rf"{_NUMBER}(?:[eE][+-]0?\d)?", text) else None


@cache_by_text
def named_size(label: str) -> float | None:
    """The size in mm of a sieve whose name has a unit or a numbering, as `No. 4` has. The pan is 0."""
    text = plain(label)
    if text in cell_texts("pan"):
        return PAN
    if match := re.fullmatch(r"(.+?) ?\((.+)\)", text) or re.fullmatch(r"(.+\d|.+\") (\S+ ?mm)", text):
        first, second = (named_size(part) for part in match.groups())
        # `No. 9 (2.2 mm)` is a sieve, and `CBR (2.5 mm)` is not.
        return second if first is None and re.fullmatch(_NUMBERED_SIEVE, match[1]) else first
    if match := re.fullmatch(rf"{_NUMBER}[ _-]?mm\.?", text):
        return _number(match[1]) or None
    if match := re.fullmatch(rf"{_NUMBER}[ _-]?(?:[μu]m?|{pattern('micron')})\.?", text):
        return _number(match[1]) / 1000 or None
    if match := re.fullmatch(
        rf"(?:{pattern('number', 'mesh')}|#|p)[ ._°#-]{{0,3}}(\d{{1,3}})|(\d{{1,3}}) ?(?:#|{pattern('mesh')})", text
    ):
        return US_NUMBERS.get(int(match[1] or match[2]))
    if match := re.fullmatch(rf"(?:(\d{{1,2}})[ .-])?(\d{{1,2}}/(?:2|4|8|16))[ -]?{_INCH}?", text):
        inches = int(match[1] or 0) + float(Fraction(match[2]))
    elif match := re.fullmatch(rf"{_NUMBER}[ _-]?{_INCH}", text):
        inches = _number(match[1])
    else:
        return None
    return float(INCHES.get(inches, inches * 25.4)) or None


@cache_by_text
def names_the_fines(label: str) -> bool:
    """Whether a label is like `< No. 200`, `-200` or `Passing 0.075 mm`. In a list of masses, that is the pan."""
    under = re.fullmatch(rf"(?:<|-|{pattern('under', 'passing')}) ?(.+)", plain(label))
    size = under and (named_size(under[1]) or bare_number(under[1]))
    return size in (*FINES_SIEVES, 0.08, 200)


def _as_mm(number: float) -> float | None:
    return number if 0 < number <= 1000 else None


def _as_micron(number: float) -> float | None:
    return number / 1000 if number in MICRONS or number >= 1000 else None


NUMBERINGS: dict[str, Callable[[float], float | None]] = {
    "mm": _as_mm,
    "us": US_NUMBERS.get,
    "um": lambda number: number / 1000 or None,
    "in": lambda number: INCHES.get(number, number * 25.4) or None,
}


def _mixed_stacks(numbers: list[float]) -> Iterator[list[float | None]]:
    """The sizes of these numbers, listed from coarse to fine, if their numbering changes once on the way."""
    for coarse, fine in ((_as_mm, US_NUMBERS.get), (_as_mm, _as_micron), (INCHES.get, US_NUMBERS.get)):
        for cut in range(len(numbers) + 1 if coarse == _as_mm else len(numbers)):
            head, tail = [coarse(n) for n in numbers[:cut]], [fine(n) for n in numbers[cut:]]
            # Where a stack changes from sizes to US numbers, it does so from a fine gravel sieve to No. 4 or 10.
            is_joint = bool(head) and len(tail) > 1 and numbers[cut] in (4, 10) and 6 <= (head[-1] or 0) <= 25
            if not head or not tail or fine == _as_micron or is_joint:
                yield head + tail


def _sizes_of_numbers(numbers: list[float]) -> Iterator[list[float | None]]:
    """Each way to turn these bare numbers into sizes: as mm, microns, US numbers or inches, or a mixture."""
    yield [_as_micron(n) or _as_mm(n) for n in numbers]
    if max(numbers, default=0) > 1000:
        yield [n / 1000 or None for n in numbers]
    yield [US_NUMBERS.get(n) or (n if n >= 4.75 else None) for n in numbers]
    if any(n in US_NUMBERS for n in numbers):
        yield [US_NUMBERS.get(n) or INCHES.get(n) for n in numbers]
    yield from _mixed_stacks(numbers)
    yield from (sizes[::-1] for sizes in _mixed_stacks(numbers[::-1]))


def _possible_stacks(named: list[float | None], bare: list[float | None]) -> set[tuple[float, ...]]:
    """The stacks that keep the `named` sizes, and give each `bare` number a size that no other sieve has."""
    places = [place for place, size in enumerate(named) if size is None]
    stacks = set()
    for sizes in _sizes_of_numbers([bare[place] or 0 for place in places]):
        by_place = dict(enumerate(named)) | dict(zip(places, sizes, strict=True))
        stacks.add(tuple(size for size in by_place.values() if size is not None))
    return {stack for stack in stacks if len(set(stack)) == len(named)}


def read_stack(
    named: list[float | None],
    bare: list[float | None],
    excess: Callable[[int, int], float],
    neighbours: list[tuple[int, int]],
) -> list[tuple[float, ...]]:
    """The sizes that best fit a stack of sieves. There are several results if the file does not say which is right.

    Each sieve has a `named` size or a `bare` number. `excess(a, b)` is how much more passes sieve a than sieve b on
    average, or 0 where that is not known. `neighbours` are the pairs that some sample lists one after the other.
    """
    pairs = [(a, b, excess(a, b)) for a, b in combinations(range(len(named)), 2)]

    def misfit(sizes: tuple[float, ...]) -> tuple[int, int]:
        rises = sum((sizes[a] - sizes[b]) * more < 0 for a, b, more in pairs if abs(more) > _LEAST_EXCESS)
        is_unordered = len({sizes[a] < sizes[b] for a, b in neighbours}) > 1
        finest = min((size for size in sizes if size), default=0)
        # A stack for gravel ends at 4.75 mm, and then says so.
        ends_early = finest > (2 if len(sizes) >= 3 else 63) and not (finest == 4.75 and 4.75 in (*named, *bare))
        return rises, is_unordered + ends_early

    misfits = {sizes: misfit(sizes) for sizes in _possible_stacks(named, bare)}
    best = min(misfits.values(), default=None)
    return sorted(sizes for sizes, score in misfits.items() if score == best)


class SizeRange(NamedTuple):
    """A range of sizes in mm. `<0.005` starts at 0, and `>2` ends at infinity."""

    low: float
    high: float


@cache_by_text
def size_range(label: str) -> SizeRange | None:
    """The sizes of `2-0.5 mm`, `0.25~0.075`, `>2` or `<5 µm`. A percent sign or grams may follow them."""
    unit = rf"(mm|[μu]m?|{pattern('micron')})?"
    text = re.sub(r"[\s()\[\]]|%|\bg\b", "", plain(label))
    found = re.fullmatch(rf"(?:([<>≤≥])|{_NUMBER}{unit}(?:[-–—~]|{pattern('up_to')})){_NUMBER}{unit}", text)
    if not found:
        return None
    sign, first, first_unit, second, second_unit = found.groups()
    size = _number(second) / (1 if second_unit in (None, "mm") else 1000)
    if sign:
        return SizeRange(0, size) if sign in "<≤" else SizeRange(size, math.inf)
    other = _number(first) / (1 if (first_unit or second_unit) in (None, "mm") else 1000)
    return SizeRange(min(size, other), max(size, other)) if size != other else None


def adjoining(ranges: list[SizeRange | None]) -> list[int]:
    """The indexes of the longest run of ranges in which each begins where its neighbour ends."""
    best: list[int] = []
    run: list[int] = []
    for place, sizes in enumerate(ranges):
        before = ranges[place - 1] if run else None
        follows = sizes and before and sizes != before and (sizes.high == before.low or sizes.low == before.high)
        run = [*run, place] if follows else [place] if sizes else []
        best = max(best, run, key=len)
    return best
