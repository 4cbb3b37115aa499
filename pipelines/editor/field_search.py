"""Searches the fields by the words that the user types."""

import re
from functools import cache
from typing import Any

from ...schema import vocabulary
from ...schema.fields import FIELDS, GRADING_FIELDS
from ...schema.units import FACTORS
from ..layouts.assignments import IGNORE, field_name
from ..layouts.headers.meanings import ANY_GRADING, match_text, unit_of
from ..layouts.headers.sieve_names import plain
from ..layouts.layout import Column

_MOST_FOUND = 30
_LONGEST_QUERY = 100
_FIRST_FOR_READINGS = (
    "size_mm",
    "sieve",
    "passing_pct",
    "retained_g",
    "blows",
    "penetration_mm",
    "tare_g",
    "wet_g",
    "dry_g",
    "water_content_pct",
)
_FIRST = (
    "sample_id",
    "location_id",
    "depth_m",
    "liquid_limit",
    "plastic_limit",
    "plasticity_index",
    "gravel_pct",
    "sand_pct",
    "fines_pct",
)
_OTHERS = (
    {"value": "sample_id", "label": "A further part of the sample's id, joined to it", "units": [], "is_added": True},
    {"value": IGNORE, "label": "No field: ignore it, and keep it as it is", "units": [], "is_added": False},
)


def short_name(field: str) -> str:
    """A field's name as the page shows it on the sheet, such as `passing 0.075mm`."""
    name = re.sub(r"(_mass)?_g$", "_mass", field)
    return re.sub(r"_(m|mm|cm|cm3|kpa|min|c)$", "", name).replace("_pct", " %").replace("_", " ")


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|%", plain(text))


@cache
def _keywords(field: str) -> set[str]:
    headers = [*vocabulary.table("headers").get(field, []), *FIELDS[field].words]
    return set(
        _words(" ".join([field, FIELDS[field].description, *headers, "mass weight" * (FIELDS[field].unit == "g")]))
    )


def _found(field: str, size_mm: float | None, unit: str | None) -> dict[str, Any]:
    own = FIELDS[field]
    label = own.description.replace("`", "").split(". ")[0]
    label += "" if size_mm is None else f": {size_mm:g} mm" if size_mm else ": the pan"
    units = list(FACTORS[own.unit]) if own.unit and len(FACTORS[own.unit]) > 1 else []
    name = field_name(Column("", field, size_mm=size_mm))
    return {"value": name, "label": label, "units": units, "unit": unit if unit in units else None, "is_added": False}


def _as_a_header(text: str) -> list[dict[str, Any]]:
    """The fields that the text could mean as a header. A sieve's name gives each kind of grading value."""
    found = []
    for match in match_text(text) if text else ():
        size = match.size_mm if match.size_mm is not None else match.bare
        if size is not None:
            fields = sorted(GRADING_FIELDS, key=lambda field: (field != match.field, field != "passing_pct"))
            found += [_found(field, size, match.unit) for field in fields if size or field.startswith("retained")]
        elif match.field in FIELDS and match.field != ANY_GRADING:
            found.append(_found(match.field, None, match.unit))
    return found


def search(query: str, header: str = "", is_for_readings: bool = False) -> list[dict[str, Any]]:
    """The fields that match a query, likeliest first.

    With no query, the `header` is matched and the usual ones follow.
    """
    query = query.strip()[:_LONGEST_QUERY]
    words, unit = _words(query), unit_of(query.split()[-1]) if " " in query else None
    words = _words(query.rpartition(" ")[0]) if unit and unit != "%" else words
    usual = _FIRST_FOR_READINGS if is_for_readings else _FIRST

    def has_the_words(keywords: set[str]) -> bool:
        return all(any(keyword.startswith(word) for keyword in keywords) for word in words)

    def rank(field: str) -> tuple[bool, bool, bool]:
        is_named = has_the_words(set(_words(short_name(field))))
        is_described = has_the_words(set(_words(FIELDS[field].description)))
        return not is_named, not is_described and not is_named, field not in usual

    fields = sorted((field for field in dict.fromkeys((*usual, *FIELDS)) if has_the_words(_keywords(field))), key=rank)
    found = [*_as_a_header(query or header[:_LONGEST_QUERY]), *(_found(field, None, unit) for field in fields)]
    unique = list({one["value"]: one for one in reversed(found)}.values())
    unique.sort(key=lambda one: (is_for_readings and one["value"] not in usual, found.index(one)))
    return [*unique[:_MOST_FOUND], *(one for one in _OTHERS if has_the_words(set(_words(str(one["label"])))))]
