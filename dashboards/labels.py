"""Result columns and their values, as people read them."""

import re
from typing import Any

from ..schema.precision import PRECISION
from ..schema.results import SAMPLES, SYSTEMS

# SVG cannot hold these, so a replacement mark stands in their place.
CONTROL = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"

_INITIALS = SYSTEMS | {"iso": "ISO", "bpr": "BPR", "ucs": "UCS", "bs5930": "BS 5930"}
_LABELS = {
    "sample_id": "Sample",
    "location_id": "Location",
    "crs": "Grid",
    "p2_pct": "Passing 2 mm",
    "p425_pct": "Passing 0.425 mm",
    "liquid_limit_fitted": "LL from trials",
    "plastic_limit_mean": "PL from trials",
    "liquid_limit_oven_dried": "LL, oven-dried",
    "is_non_plastic": "Non-plastic",
}


def printable(text: str) -> str:
    return re.sub(CONTROL, "�", text)


def label(column: str) -> str:
    """`d10_mm` is "D10 (mm)", and `uscs_name` is "USCS name"."""
    words = " ".join(_INITIALS.get(word, word) for word in re.sub(r"^is_|_(pct|mm|m|kpa)$", "", column).split("_"))
    unit = SAMPLES[column].unit
    return _LABELS.get(column, words[0].upper() + words[1:]) + (f" ({unit})" if unit else "")


def shown(column: str, value: Any) -> str:
    """A number has a laboratory's precision, and null is blank."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if column in PRECISION:
        return PRECISION[column].text(value)
    return ", ".join(value) if isinstance(value, list) else str(value)
