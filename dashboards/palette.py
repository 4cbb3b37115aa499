"""The colour and shape of each class. The hues are the mapping colours of IS 1498 Table 2."""

from typing import NamedTuple

INK = "#22303c"
MUTED = "#5d6b78"
FAINT = "#e4e8ec"

# The lightest and the darkest shade of each hue.
_HUES = {
    "red": ("#f4a09a", "#96141e"),
    "yellow": ("#f7e07a", "#b08800"),
    "blue": ("#8fc1ea", "#17488f"),
    "green": ("#9ad48f", "#14663a"),
    "brown": ("#c4a283", "#5a3a1e"),
    "orange": ("#f28118", "#f28118"),
}
_SHAPES = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross")


class Swatch(NamedTuple):
    colour: str
    shape: str


NO_CLASS = Swatch("#a9b2bb", "circle")


def _shade(name: str, darkness: float) -> str:
    light, dark = (bytes.fromhex(end[1:]) for end in _HUES[name])
    return "#" + bytes(round(a + (b - a) * darkness) for a, b in zip(light, dark, strict=True)).hex()


def swatches(hues: dict[str, str]) -> dict[str, Swatch]:
    """A swatch for each class of a system, given their hues. Classes of one hue differ in lightness and shape."""
    found = {}
    for symbol, hue in hues.items():
        same_hue = [other for other in hues if hues[other] == hue]
        place = same_hue.index(symbol)
        found[symbol] = Swatch(_shade(hue, place / max(len(same_hue) - 1, 1)), _SHAPES[place % len(_SHAPES)])
    return found
