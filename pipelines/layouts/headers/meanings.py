"""Matches a column's header to fields, by their names and the vocabulary. `fields/` then checks the values."""

import re
from dataclasses import dataclass, replace
from functools import cache

from ....schema import vocabulary
from ....schema.fields import FIELDS, FRACTIONS, GRADING_FIELDS, GROUND, LIMITS, RECORDED, WEIGHED_SIEVE
from ....schema.units import FACTORS, FRACTION_CUTS, HEMISPHERES
from ....schema.vocabulary import by_word, cell_texts, pattern
from ..caching import cache_by_text
from ..reading_kinds import NUMBER_FIELDS
from .phrases import fields_named, meanings_in
from .sieve_names import NUMBERINGS, PAN, bare_number, named_size, plain

# The letters from Cyrillic on. Greek ones are left, since symbols and units have them.
_OTHER_SCRIPT = "[\u0400-\u1fff\u2e80-\ud7ff]+"
# Stand-ins for a field that the values must choose.
ANY_CLASS, ANY_GRADING = "class", "grading"


@dataclass(frozen=True)
class Header:
    """A column's header. `parts` are its cells from the top down, and `group` the text of the cells that span it."""

    name: str
    parts: tuple[str, ...]
    group: str = ""
    titles: str = ""


@dataclass(frozen=True)
class Match:
    """A field that a header may mean. A sieve has a `size_mm`, or a `bare` number that may be mm, microns or a US
    number.

    A fraction that names its sizes, as `Gravel (>2 mm)` does, has the `schemes` that cut it there. `group` is the text
    above the words that matched. A column that `is_absorbed` does not keep its own name in `samples`.
    """

    field: str
    unit: str | None = None
    size_mm: float | None = None
    bare: float | None = None
    is_weak: bool = False
    is_exact: bool = False
    is_absorbed: bool = False
    schemes: frozenset[str] = frozenset(FRACTION_CUTS)
    group: str = ""

    @property
    def is_sieve(self) -> bool:
        return self.size_mm is not None or self.bare is not None


@cache_by_text
def key(text: str) -> str:
    """A text reduced to its letters and digits, for comparing headers."""
    return re.sub(r"[\W_ø]", "", plain(text).replace("n°", "no"))


_WEAK = vocabulary.table("weak_headers")
_ABSORBED = {kind: set(words) for kind, words in vocabulary.table("absorbed").items()}


def is_absorbed_header(header: str) -> bool:
    return key(header) in _ABSORBED["headers"]


def _index() -> dict[str, list[Match]]:
    index: dict[str, list[Match]] = {}
    own_names = {name: [name] for name in FIELDS}
    for field in (name for name in (*FIELDS, ANY_CLASS) if name not in GROUND):
        for table, is_weak in ((own_names, False), (vocabulary.table("headers"), False), (_WEAK, True)):
            for header in table.get(field, ()):
                unit = by_word("header_units").get(header)
                match = Match(field, unit, is_weak=is_weak, is_absorbed=is_absorbed_header(header))
                if match not in index.setdefault(key(header), []):
                    index[key(header)].append(match)
    return index


_ALIASES = _index()
_MASS_UNIT = pattern("mass_unit")
_STANDARD = rf"[(\[]{pattern('standard')}\W?[^()\[\]]*\d[^()\[\]]*[)\]]"
_UNDER = rf"[%\s]*(?:<|-|{pattern('under')}|p ?[#\d])"
# For each fraction, which of a scheme's three cuts bound it.
_BOUNDS = {"gravel_pct": (0,), "sand_pct": (0, 1), "fines_pct": (1,), "silt_pct": (1, 2), "clay_pct": (2,)}
# In mm. A size from here up is the top of the gravel, and no cut between two fractions.
_TOP_OF_GRAVEL = 60
_LONGEST_HEADER = 200
_SAME_CUT = {4.76: 4.75, 0.074: 0.075, 0.06: 0.063}


@cache
def _words(*topics: str) -> str:
    return rf"(?<![a-z]){pattern(*topics)}(?![a-z])\.?"


@cache_by_text
def unit_of(text: str) -> str | None:
    return by_word("units").get(re.sub(rf"^{pattern('before_unit')} |[\s.()\[\]]", "", plain(text)))


@cache_by_text
def without_unit(text: str) -> tuple[str, str | None]:
    """A plain header's words, and its unit if it has one."""
    for bracket in re.finditer(r"[(\[]([^()\[\]]*)[)\]]", text):
        if unit := unit_of(bracket[1]):
            return re.sub(rf"\b{pattern('before_unit')}\s+$", "", text.replace(bracket[0], " ")), unit
    if "%" in text:
        return re.sub(rf"(\b{pattern('before_unit')} )?%", " ", text), "%"
    for gap in re.finditer(r"[\s_,]+", text):
        if unit := unit_of(text[gap.end() :].replace("_", "/")):
            words = text[: gap.start()]
            # `Clay fraction` is the name of a share, and says nothing of its scale.
            is_name = unit == "fraction" and any(f"{meaning}_pct" in FRACTIONS for meaning in meanings_in(words))
            return words, None if is_name else unit
    if match := re.match(rf"{pattern('percent')}[\s_]+(.*)", text):
        return match[1], "%"
    return text, None


def _by_repeated_name(words: str) -> list[Match]:
    """Matches a header that names one field twice, as `Liquid limit (LL)` and `USCS soil type` do."""
    for gap in re.finditer(r"[\s_(\[,]+", words):
        first, second = (_ALIASES.get(key(half), []) for half in (words[: gap.start()], words[gap.end() :]))
        for matches, others in ((first, second), (second, first)):
            fields = {other.field for other in others}
            if same := [m for m in matches if m.field in fields or (m.field in RECORDED and ANY_CLASS in fields)]:
                return [replace(m, is_absorbed=m.is_absorbed and others[0].is_absorbed) for m in same]
    return []


def _cut_fraction(words: str) -> list[Match]:
    """Matches a fraction that is named with its sizes, as in `Fines (<0.075 mm)`."""
    sized = re.fullmatch(r"([a-z/&+ ]+)[(\[]?([-+<>\d][-+–<>\d.,a-zμ ]*)[)\]]?\s*", words)
    match = next(iter(_ALIASES.get(key(sized[1]), [])), None) if sized else None
    # `SAND2` is a layer's number, and no size.
    if not sized or not match or match.field not in _BOUNDS or sized[2].strip().isdigit():
        return []
    sizes = set()
    for number, unit in re.findall(r"(\d+(?:[.,]\d+)?)(?=.*?(mm|[μu]|mic|$))", sized[2]):
        size = float(number.replace(",", ".")) / (1 if unit in ("mm", "") else 1000)
        if match.field != "gravel_pct" or size < _TOP_OF_GRAVEL:
            sizes.add(_SAME_CUT.get(size, size))
    schemes = [name for name, cuts in FRACTION_CUTS.items() if sizes <= {cuts[n] for n in _BOUNDS[match.field]}]
    # Gravel or fines that no scheme has are matched all the same, since the sand beside them is cut there too.
    is_known = schemes or (len(sizes) == 1 and min(sizes) < {"gravel_pct": 6, "fines_pct": 0.1}.get(match.field, 0))
    return [replace(match, schemes=frozenset(schemes))] if sizes and is_known else []


def _by_alias(words: str) -> list[Match]:
    core = re.sub(_words("header_filler"), " ", words).strip()
    return _ALIASES.get(key(words)) or _ALIASES.get(key(core)) or _by_repeated_name(core) or _cut_fraction(words)


def _in_unit(matches: list[Match], unit: str | None) -> list[Match]:
    """The matches whose field can have this unit. So `Cu (kPa)`, which is a strength, matches nothing."""
    if unit is None:
        return matches
    matches = [replace(m, is_absorbed=m.is_absorbed and unit in _ABSORBED["units"]) for m in matches]
    numbers = [m for m in matches if m.field in NUMBER_FIELDS]
    sieves = [m for m in matches if m.field == "sieve" and unit in ("mm", "um", "in")]
    return [replace(m, unit=unit) for m in numbers if unit in FACTORS[FIELDS[m.field].unit]] + [
        replace(m, field="size_mm", unit=unit) for m in sieves
    ]


def _quantity(text: str) -> str | None:
    """The field of grading that the words name: passing, or retained in grams or percent, single or cumulative."""
    is_passing, is_retained = (bool(re.search(_words(words), text)) for words in ("passing", "retained"))
    if is_passing == is_retained:
        return None
    if is_passing:
        return "passing_pct"
    is_percent = "%" in text or re.search(_words("percent"), text)
    return ("cumulative_" if re.search(_words("cumulative"), text) else "") + (
        "retained_pct" if is_percent else "retained_g"
    )


def sized_name(field: str, size: str) -> str:
    """The name of one sieve's column, such as `passing_2mm`, `retained_pan` or `retained_pct_2mm`."""
    return f"{'passing' if field == 'passing_pct' else field.removesuffix('_g')}_{size}"


def _as_exact_sieve(text: str) -> Match | None:
    """Matches a sieve's column under its own name, such as `passing_2mm`, or under a survey's."""
    if in_survey := re.fullmatch(pattern("passing_column"), text):
        size = named_size(next(filter(None, in_survey.groups())))
        return Match("passing_pct", size_mm=size, is_exact=True) if size else None
    label = text.rpartition("_")[2]
    field = next((field for field in (*GRADING_FIELDS, *WEIGHED_SIEVE) if text == sized_name(field, label)), None)
    size = named_size(label) if re.fullmatch(r"\d+(\.\d+)?mm|pan", label) else None
    if field is None or size is None or (size == PAN and field == "passing_pct"):
        return None
    return Match(field, size_mm=size, is_exact=True)


def _mass_unit(text: str) -> str | None:
    found = re.search(rf"[(\[]\s*({_MASS_UNIT})\s*[)\]]|\s({_MASS_UNIT})$", text)
    return unit_of(found[1] or found[2]) if found else None


def _sieve_label(text: str) -> str:
    """The sieve's name in a header, without words such as `passing` and `%`."""
    label = re.sub(rf"[(\[]\s*(%|{_MASS_UNIT})\s*[)\]]|%|\s({_MASS_UNIT})$", " ", text)
    label = re.sub(rf"^\s*(?:-|{pattern('under')}) ?(?=(?:4|10|40|200)\b)", "#", label)
    label = re.sub(r"(?<=[a-z]{4})(?=no\.?\d)", " ", label)
    label = re.sub(_words("passing", "retained", "cumulative", "mass", "percent", "sieve_filler", "under"), " ", label)
    label = re.sub(r"[(\[]\s*[)\]]", "", label).strip(" -:,<")
    label = re.sub(r"^p ?(?=\d+[.,]\d|\d+ ?(?:mm|[μu]|mic))|^p(?=(?:63|75|425)$)", "", label)
    return re.sub(r"^[(\[](.*)[)\]]$|[(\[]\s*(mm|μm|in)\s*[)\]]$", lambda m: m[1] or m[2] or "", label)


def _as_sieve(text: str, context: str) -> Match | None:
    """Matches a sieve's header. `context` is the text above it, which may give the quantity and the unit."""
    if re.fullmatch(r"[^\W\dnp]\d+", text):
        return None  # `A1` is a name, though `a` is a word in some languages.
    text = re.sub(r"(?<=\d)_(?=\d)", ".", text).replace("_", " ")
    label, mass_unit = _sieve_label(text), _mass_unit(text)
    is_mass = bool(mass_unit or re.search(_words("mass"), text)) and not re.search(rf"%|{_words('percent')}", text)
    is_under = re.match(_UNDER, text) and named_size(label)
    unspecified = "retained_g" if is_mass else "passing_pct" if is_under else ANY_GRADING
    field = _quantity(text) or (label and (_quantity(context) or unspecified))
    if not field or (field == "passing_pct" and is_mass):
        return None
    if "%" in text:
        field = re.sub("_g$", "_pct", field)
    elif mass_unit:
        field = re.sub("_pct$", "_g", field)
    unit = (mass_unit or _mass_unit(context)) if field.endswith("_g") else None
    if not label:
        return Match(field, unit)
    size, bare = named_size(label), bare_number(label if named_size(label) else label.removeprefix("#")) or None
    if bare and (stated := re.search(r"(?<![\d\s])\s*[(\[ ](mm|[μu]m|microns?|inches|in(?=\.?\)))\b", context)):
        size, bare = NUMBERINGS[unit_of(stated[1]) or "mm"](bare), None
    return Match(field, unit, size, bare) if size is not None or bare else None


def _by_listed_header(text: str, context: str) -> list[Match]:
    words, unit = without_unit(text)
    return (_in_unit(_by_alias(words), unit) if words != text else []) or ([] if "%" in text else _by_alias(text))


def _by_size(text: str, context: str) -> list[Match]:
    """Matches a sieve, or gravel that is written as `+4.75 mm`."""
    over = re.fullmatch(rf"\s*(?:[+>]|{pattern('over')})(.+)", re.sub(r"\(%\)|%", "", text))
    is_gravel = over and named_size(over[1]) == 4.75
    match = Match("gravel_pct", schemes=frozenset({"astm"})) if is_gravel else _as_sieve(text, plain(context))
    is_absorbed = _ABSORBED["sieve_words"].issuperset(re.findall("[a-z]+", re.sub(_STANDARD, "", text)))
    return [replace(match, is_absorbed=is_absorbed)] if match else []


def _without_standard(text: str, context: str) -> list[Match]:
    """Matches a header without its standard, as in `Plastic limit (ASTM D4318)`, unless that is of another test."""
    shorter = re.sub(_STANDARD, " ", text)
    is_ours = shorter != text and not re.search(pattern("other_test_standard"), text)
    return list(match_text(shorter, context)) if is_ours else []


def _by_phrase(text: str, context: str) -> list[Match]:
    words, unit = without_unit(text)
    # In `tare + sol sec`, the last word is no unit after all.
    with_unit = _in_unit([Match(field) for field in fields_named(words, unit)], unit)
    return with_unit or [Match(field) for field in fields_named(text, None) if unit and unit != "%"]


def _with_hemisphere(text: str, context: str) -> list[Match]:
    """Matches a coordinate that is named with its hemisphere, as `Latitude (S)` or `Longitud oeste`."""
    name, *sides = [word for word in re.findall(r"[^\W_]+", text) if word != "deg"] or [""]
    field = next((match.field for match in _ALIASES.get(name, []) if match.field in HEMISPHERES), None)
    if field is None or len(sides) != 1:
        return []
    positive, negative, unit = HEMISPHERES[field]
    return [Match(field, u) for side, u in ((positive, None), (negative, unit)) if sides[0] in cell_texts(side)]


def _without_other_script(text: str, context: str) -> list[Match]:
    """Matches a header such as `液限 (Liquid limit)` by its Latin words. A lone letter such as `w` is not enough."""
    latin = re.sub(_OTHER_SCRIPT, " ", text).strip(" /,")
    latin = re.sub(r"^[(\[](.{4,})[)\]]$", r"\1", latin)
    matches = match_text(latin, context) if latin != text and re.search(_OTHER_SCRIPT, text) else ()
    return [replace(match, is_absorbed=False) for match in matches if not match.is_weak and not match.is_sieve]


@cache_by_text
def match_text(header: str, context: str = "") -> tuple[Match, ...]:
    """The fields that one header can mean. If there are several, the values or the user must choose."""
    if len(header) > _LONGEST_HEADER:
        return ()
    text = plain(header).strip("*: ")
    if text in FIELDS:
        return (Match(text, is_exact=True, is_absorbed=is_absorbed_header(text)),)
    if exact := _as_exact_sieve(text):
        return (replace(exact, is_absorbed=True),)
    for read in (_by_listed_header, _by_size, _without_standard, _by_phrase, _with_hemisphere, _without_other_script):
        if matches := read(text, context):
            return tuple(matches)
    return ()


def _by_parts(header: Header) -> tuple[Match, ...]:
    """Matches all the parts of a header together, or else the most of its lowest parts that mean something."""
    units = [part for part in header.parts[1:] if unit_of(part)]
    words = [part for part in header.parts if part not in units]
    unit = f" ({units[-1].strip('()[] ')})" if units else ""
    for start in range(len(words)):
        group, own = " ".join([header.group, *words[:start]]), " ".join(words[start:])
        text = own if units and own.endswith(f" {units[-1]}") else own + unit
        if matches := match_text(text, f"{header.titles} {group}".strip()):
            return tuple(replace(match, group=group.strip()) for match in matches)
    return ()


def _unflattened(header: Header) -> tuple[Match, ...]:
    """Matches a header whose rows a program joined with full stops, as `AtterbergLimits.LL.%`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", header.name)
    parts = tuple(re.split(r"(?<=\D)\.(?=\S)", spaced))
    if len(parts) < 2 or not re.search(pattern("general_group", "grading_title"), plain(parts[0])):
        return ()
    matches = () if match_text(parts[0]) else _by_parts(replace(header, parts=parts))
    is_whole = [m for m in matches if m.is_sieve or (m.field in LIMITS | FRACTIONS and m.group in ("", parts[0]))]
    return tuple(replace(match, is_absorbed=False) for match in is_whole)


def _by_upper_parts(header: Header) -> tuple[Match, ...]:
    """Matches a tall header without its symbols and its words in another script, as in `Liquid limit`, `ω`, `L`.

    Under a fraction, `C` and `F` mean its coarse and fine parts, so they are not left out.
    """
    parts = [part for part in header.parts if re.search(r"[A-Za-z]{2}", part) or unit_of(part)]
    left_out = [part for part in header.parts if part not in parts]
    if not left_out or any(re.search(r"\d", part) for part in left_out):
        return ()
    matches = _by_parts(replace(header, parts=tuple(parts)))
    return () if any(m.field in FRACTIONS for m in matches) and any(map(str.isascii, left_out)) else matches


@cache_by_text
def match_header(header: Header) -> tuple[Match, ...]:
    """The fields that a header of one or more rows can mean."""
    return _by_parts(header) or _unflattened(header) or _by_upper_parts(header)
