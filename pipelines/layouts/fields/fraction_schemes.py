"""Decides at which sizes a table's gravel, sand, silt and clay are cut, and what they are shares of."""

from ....schema.errors import Choice
from ....schema.fields import FRACTIONS, GRADING_FIELDS, LIMITS, OVERSIZE
from ....schema.units import FRACTION_CUTS
from ..layout import Column
from ..values.cells import read_text
from .draft import Draft, is_about_100, nearly_all

_FINE_EARTH = ("sand_pct", "silt_pct", "clay_pct")
# In percent. Less gravel than this could hide in the rounding of the other fractions.
_LEAST_GRAVEL = 5


def _fits(draft: Draft, column: Column, scheme: str) -> bool:
    """Whether the sizes that a column's header names, if any, are those of the scheme."""
    return column.name not in draft.matches or scheme in draft.matches[column.name].schemes


def _release_odd_cuts(draft: Draft) -> None:
    """Releases gravel or fines that are cut at a size which no scheme has, and the sand with them."""
    if odd := [c for c in draft.of(*FRACTIONS) if not any(_fits(draft, c, scheme) for scheme in FRACTION_CUTS)]:
        for column in (*odd, *(sand for sand in draft.of("sand_pct") if sand.name not in draft.mapped)):
            draft.release(column, f"{odd[0].name!r} is cut at a size that no scheme has")


def _has_gravel_beside(draft: Draft) -> bool:
    """Whether sand, silt and clay sum to 100 without the gravel, and so are shares of the part under 2 mm."""
    shares, gravel = draft.of(*_FINE_EARTH), draft.of("gravel_pct")
    if not all(map(draft.of, _FINE_EARTH)) or not gravel or draft.of("fines_pct"):
        return False
    is_whole = is_about_100(draft.total(shares))
    is_survey = shares[0].unit == "g/kg"
    return nearly_all(is_whole) and bool(is_survey or (is_whole & (draft.total(gravel) > _LEAST_GRAVEL)).any())


def _read_as_fine_earth(draft: Draft) -> None:
    for column in draft.of("gravel_pct", *OVERSIZE):
        draft.release(column, "Sand, silt and clay sum to 100 without it")
    free = [field for field in _FINE_EARTH if not draft.of(f"usda_{field}")]
    for column in draft.of(*_FINE_EARTH):
        if column.field in free:
            draft.change(column, field=f"usda_{column.field}")
        else:
            draft.release(column, f"Another column is used for usda_{column.field}")
    draft.assume(
        "Sand, silt and clay sum to 100 without the gravel, so they are read as usda: shares of the fine earth."
    )


def _schemes_in_headers(draft: Draft) -> list[str]:
    """The schemes that fit the sizes in the headers. Fractions that fit none together are set aside."""
    schemes = [name for name in FRACTION_CUTS if all(_fits(draft, c, name) for c in draft.of(*FRACTIONS))]
    if schemes and not (len(schemes) == 2 and draft.of(*GRADING_FIELDS)):
        return schemes
    for column in draft.of(*FRACTIONS):
        if not _fits(draft, column, "astm") or column.field == "sand_pct":
            draft.release(column, "The fractions are not all cut at the sizes of one scheme")
    return ["astm"]


def _choose_scheme(draft: Draft, schemes: list[str]) -> None:
    fields = {column.field for column in draft.of(*FRACTIONS)}
    is_fine_earth = "sand_pct" in fields and len(fields) > 1 and not fields & {"gravel_pct", "fines_pct"}
    scheme = schemes[0] if len(schemes) == 1 else "usda" if is_fine_earth else "astm"
    choices = [Choice(options={"fractions": name}) for name in schemes]
    has_limits = is_fine_earth and any(read_text(draft.texts(c), c).count() for c in draft.of(*LIMITS))
    if len(schemes) > 1 and has_limits and not draft.of(*GRADING_FIELDS):
        draft.ask(
            None,
            "it has sand, silt and clay beside the limits, and no gravel, fines or curve. They could be an engineer's "
            "fractions or a soil survey's shares of the part under 2 mm.",
            *choices,
        )
    elif scheme not in schemes:
        name = next(column.name for column in draft.of(*FRACTIONS) if not _fits(draft, column, scheme))
        draft.ask(name, f"{name!r} does not say where the fines begin.", *choices)
    else:
        cuts = "{:g}, {:g} and {:g}".format(*FRACTION_CUTS[scheme])
        draft.assume(f"Fractions are read as {scheme}, cut at {cuts} mm. --fractions sets another scheme.")
        draft.fractions = scheme


def choose_fraction_scheme(draft: Draft) -> None:
    """Sets the scheme of the fractions, from the user's option or else from the headers and values, or asks."""
    given = draft.options.fractions
    _release_odd_cuts(draft)
    may_be_usda = given == "usda" or (not given and all(_fits(draft, c, "usda") for c in draft.of(*_FINE_EARTH)))
    if may_be_usda and _has_gravel_beside(draft):
        _read_as_fine_earth(draft)
    schemes: list[str] = [given] if given else _schemes_in_headers(draft)
    if draft.of(*FRACTIONS) and given:
        draft.fractions = given
    elif draft.of(*FRACTIONS):
        _choose_scheme(draft, schemes)
