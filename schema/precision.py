"""The precision to which a laboratory reports each result: 13.6 %, not 13.6226. Stored values are never rounded."""

from decimal import ROUND_HALF_UP, Context, Decimal
from math import isfinite
from typing import Literal, NamedTuple

from .results import CURVES, SAMPLES

# Wide enough for any float, so that rounding never fails.
_HALVES_UP = Context(prec=400, rounding=ROUND_HALF_UP)


class Precision(NamedTuple):
    """A number of `digits`: fixed `decimals`, `decimals at most` (no trailing zeros), or significant `figures`."""

    digits: int
    kind: Literal["decimals", "decimals at most", "figures"] = "decimals"

    def text(self, value: float) -> str:
        """The rounded value. Halves go up, so 2.25 is 2.3. Digits before the decimal point are always kept."""
        if not isfinite(value):
            return str(value)
        number = Decimal(repr(float(value)))
        decimals = max(self.digits - 1 - number.adjusted(), 0) if self.kind == "figures" else self.digits
        rounded = _HALVES_UP.plus(_HALVES_UP.quantize(number, Decimal(1).scaleb(-decimals)))
        return f"{rounded if self.kind == 'decimals' else rounded.normalize(_HALVES_UP):f}"

    @property
    def number_format(self) -> str:
        """The Excel number format. It only approximates significant figures, since it allows two conditions."""
        if self.kind == "figures":
            return "[<0.1]0.0000#;[<10]0.00#;0.0"
        return f"{0:.{self.digits}f}"


_BY_UNIT = {
    "%": Precision(1),
    "mm": Precision(3, "figures"),
    "m": Precision(2),
    "°": Precision(6),
    "kPa": Precision(1, "decimals at most"),
}
_RATIO = Precision(2)
# Limits are usually whole numbers. A decimal in the input is shown, since the class may depend on it.
_LIMITS = ("liquid_limit", "plastic_limit", "plasticity_index", "liquid_limit_oven_dried", "free_swell_pct")

# For each column of `samples` and `curves` that holds a measured number.
PRECISION: dict[str, Precision] = {
    **{
        name: _BY_UNIT.get(column.unit, _RATIO)
        for name, column in (SAMPLES | CURVES).items()
        if column.type == "DOUBLE"
    },
    **dict.fromkeys(_LIMITS, Precision(1, "decimals at most")),
    **dict.fromkeys(("cu", "cc"), Precision(3, "figures")),
    "sensitivity": Precision(1),
}
