"""What a column's header says, by the registry's names and aliases. The values have their say later."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from ...schema.fields import ALIAS_UNITS, CLASS_HEADERS, FIELDS
from ...schema.units import FACTORS, SPELLINGS
from ..sieves import NUMBERINGS, PAN, bare_number, named_size, plain

# Stand-ins for a field that the values must choose.
ANY_CLASS, ANY_GRADING = "class", "grading"


@dataclass(frozen=True)
class Header:
    """`parts` are its cells from the top down. `context` is the text of the cells that span it, and of titles."""

    name: str
    parts: tuple[str, ...]
    context: str = ""


@dataclass(frozen=True)
class Match:
    """A sieve has a `size_mm`, or a `bare` number that may be mm, microns or a US number."""

    field: str
    unit: str | None = None
    size_mm: float | None = None
    bare: float | None = None
    is_weak: bool = False
    is_exact: bool = False

    @property
    def is_sieve(self) -> bool:
        return self.size_mm is not None or self.bare is not None


def key(text: str) -> str:
    return re.sub(r"[\W_ø]", "", plain(text).replace("n°", "no"))


def _index() -> dict[str, list[Match]]:
    index: dict[str, list[Match]] = {}
    for field in FIELDS.values():
        for aliases, is_weak in ((f"{field.name}, {field.aliases}", False), (field.weak, True)):
            for alias in filter(None, map(str.strip, aliases.split(","))):
                index.setdefault(key(alias), []).append(Match(field.name, ALIAS_UNITS.get(alias), is_weak=is_weak))
    return index | {key(alias): [Match(ANY_CLASS, is_weak=True)] for alias in CLASS_HEADERS.split(",")}


_ALIASES = _index()
_PASSING = r"passing|passes|pass|finer than|finer|que pasa|pasante|pasa|passante|passando|que passa"
_RETAINED = r"retained|ret|retenidos?|retidos?|retida"
_CUMULATIVE = r"cumulative|cum|acumulad[oa]"
_MASS = r"mass|weight|wt|peso|massa"
_PERCENT = r"percentage|percent|pct|porcentaje|porcentagem"
_FILLER = r"sieves?|tamiz|malla|peneira|is|bs|us|astm|on|the|of|through|soil|el|la|na|en"
# The sizes that may stand in brackets after a fraction's name, as in `Fines (<0.075 mm)`.
_ASTM_CUTS = {
    "gravel_pct": {4.75, 75, 80},
    "sand_pct": {4.75, 0.075},
    "fines_pct": {0.075},
    "silt_pct": {0.075, 0.002},
    "clay_pct": {0.002},
}


def _words(*patterns: str) -> str:
    return rf"(?<![a-z])(?:{'|'.join(patterns)})(?![a-z])\.?"


def unit_of(text: str) -> str | None:
    return SPELLINGS.get(re.sub(r"[\s.()\[\]]", "", plain(text).removeprefix("in ").removeprefix("en ")))


def _without_unit(text: str) -> tuple[str, str | None]:
    for bracket in re.finditer(r"[(\[]([^()\[\]]*)[)\]]", text):
        if unit := unit_of(bracket[1]):
            return text.replace(bracket[0], " "), unit
    if "%" in text:
        return text.replace("%", " "), "%"
    for gap in re.finditer(r"[\s_,]+", text):
        if unit := unit_of(text[gap.end() :].replace("_", "/")):
            return text[: gap.start()], unit
    if match := re.match(rf"(?:{_PERCENT})[\s_]+(.*)", text):
        return match[1], "%"
    return text, None


def _by_alias(words: str, unit: str | None) -> list[Match]:
    matches = _ALIASES.get(key(words), [])
    pieces = [piece for piece in re.split(r"[(\[,\])]", words) if key(piece)]
    if not matches and len(pieces) > 1:
        # `Liquid limit (LL)` says one thing twice. `Sand (fine)` and `PI = 0.73 (LL-20)` say something else.
        first, *others = (_ALIASES.get(key(piece), []) for piece in pieces)
        matches = [match for match in first if all(match.field in {m.field for m in other} for other in others)]
    if not matches and (sized := re.fullmatch(r"([a-z/&+ ]+)[(\[]?([<>\d][-–<>\d.,a-zμ ]*)[)\]]?\s*", words)):
        scale = 1000 if re.search(r"μ|um|micron", sized[2]) else 1
        sizes = {float(n.replace(",", ".")) / scale for n in re.findall(r"\d+(?:[.,]\d+)?", sized[2])}
        matches = [m for m in _ALIASES.get(key(sized[1]), []) if sizes and sizes <= _ASTM_CUTS.get(m.field, set())]
    if unit is None:
        return matches
    # `Cu (kPa)` is a strength, and `cu_mg_kg` is copper.
    numbers = [m for m in matches if m.field in FIELDS and FIELDS[m.field].kind == "number"]
    sieves = [m for m in matches if m.field == "sieve" and unit in ("mm", "um", "in")]
    return [replace(m, unit=unit) for m in numbers if unit in FACTORS[FIELDS[m.field].unit]] + [
        replace(m, field="size_mm", unit=unit) for m in sieves
    ]


def _quantity(text: str) -> str | None:
    """Which of passing and retained the words name. Single or cumulative, and grams or percent, may stay open."""
    is_passing, is_retained = (bool(re.search(_words(words), text)) for words in (_PASSING, _RETAINED))
    if is_passing == is_retained:
        return None
    if is_passing:
        return "passing_pct"
    is_percent = "%" in text or re.search(_words(_PERCENT), text)
    return ("cumulative_" if re.search(_words(_CUMULATIVE), text) else "") + (
        "retained_pct" if is_percent else "retained_g"
    )


def _as_sieve(text: str, context: str) -> Match | None:
    if ssurgo := re.fullmatch(r"sieve(no\d+)_r", text):
        return Match("passing_pct", size_mm=size, is_exact=True) if (size := named_size(ssurgo[1])) else None
    if exact := re.fullmatch(r"(passing|retained)_(\d+(?:\.\d+)?mm|pan)", text):
        field, size = "passing_pct" if exact[1] == "passing" else "retained_g", named_size(exact[2])
        return Match(field, size_mm=size, is_exact=True) if size or (size == PAN and field == "retained_g") else None
    label = re.sub(r"(?<=\d)_(?=\d)", ".", text).replace("_", " ")
    is_grams = bool(re.search(rf"[(\[]\s*(g|gm|gms|gr)\s*[)\]]|\sg$|{_words(_MASS)}", label))
    label = re.sub(r"[(\[]\s*(%|g|gm|gms|gr)\s*[)\]]|%|\sg$|^<", " ", label)
    label = re.sub(_words(_PASSING, _RETAINED, _CUMULATIVE, _MASS, _PERCENT, _FILLER), " ", label)
    label = re.sub(r"[(\[]\s*[)\]]", "", label).strip(" -:,")
    label = re.sub(r"^[(\[](.*)[)\]]$|[(\[]\s*(mm|μm|in)\s*[)\]]$", lambda m: m[1] or m[2] or "", label)
    size, bare = named_size(label), bare_number(label)
    if size is None and not bare:
        return None
    field = _quantity(text) or _quantity(context) or ("retained_g" if is_grams else ANY_GRADING)
    if field.endswith("_g") and "%" in text:
        field = field.removesuffix("_g") + "_pct"
    if field == "passing_pct" and is_grams:
        return None
    if bare and (stated := re.search(r"(?<![\d\s])\s*[(\[ ](mm|μm|microns?|inches)\b", context)):
        size, bare = NUMBERINGS[unit_of(stated[1]) or "mm"](bare), None
    return Match(field, size_mm=size, bare=bare) if size is not None or bare else None


@lru_cache(maxsize=20_000)
def match_text(header: str, context: str = "") -> tuple[Match, ...]:
    """The fields that one header can mean. More than one is for the values or the user to settle."""
    if len(header) > 200:
        return ()
    text = plain(header).strip("*: ")
    if text in FIELDS:
        return (Match(text, is_exact=True),)
    words, unit = _without_unit(text)
    if matches := (_by_alias(words, unit) if unit else []) or (
        _by_alias(text, None) if unit != "%" or "%" not in text else []
    ):
        return tuple(matches)
    sieve = _as_sieve(text, plain(context))
    return (sieve,) if sieve else ()


def match_header(header: Header) -> tuple[Match, ...]:
    """By all its parts together, or else by the lowest ones that mean something."""
    units = [part for part in header.parts[1:] if unit_of(part)]
    words = [part for part in header.parts if part not in units]
    unit = f" ({units[-1].strip('()[] ')})" if units else ""
    for start in range(len(words)):
        context = " ".join([header.context, *words[:start]])
        if matches := match_text(" ".join(words[start:]) + unit, context):
            return matches
    return ()
