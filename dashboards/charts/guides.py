"""The lines and labels drawn behind the samples. They classify nothing, and a test checks them against the rules."""

from typing import Literal, NamedTuple

Point = tuple[float, float]


class Line(NamedTuple):
    """A line from (`ll`, `pi`) to (`ll2`, `pi2`). Its `label` is drawn at the second end, aligned by `align`."""

    ll: float
    pi: float
    ll2: float
    pi2: float
    kind: Literal["line", "dashed", "hatch"] = "line"
    label: str | None = None
    align: Literal["left", "right"] = "right"


class _Slope(NamedTuple):
    """PI = `rise` × (LL − `origin`)."""

    rise: float
    origin: float

    def ll_at(self, pi: float) -> float:
        return self.origin + pi / self.rise

    def ends(self, first_pi: float, ll_end: float, pi_end: float) -> tuple[float, float, float, float]:
        last_ll = min(ll_end, self.ll_at(pi_end))
        return self.ll_at(first_pi), first_pi, last_ll, self.rise * (last_ll - self.origin)


_A_LINE, _U_LINE, _A_7_LINE = _Slope(0.73, 20), _Slope(0.9, 8), _Slope(1, 30)
_HATCH_FOOT, _HATCH_HEAD = 4, 7
_HIGH_LL, _LONG_AXIS = 50, 200

# Where each zone's label stands, as (LL, PI).
_ZONES: dict[str, dict[str, Point]] = {
    "is1498": {
        **{"CL": (29, 14), "CI": (42.5, 25), "CH": (70, 52)},
        **{"ML, OL": (29.5, 2), "MI, OI": (42.5, 6), "MH, OH": (75, 18)},
    },
    "uscs": {"CL": (39, 22), "CH": (70, 52), "ML, OL": (41, 6), "MH, OH": (75, 18)},
    "aashto": {"A-4": (10, 5), "A-5": (70, 5), "A-6": (33, 17), "A-7-5": (80, 25), "A-7-6": (62, 42)},
}
_HATCHED_ZONES = {"is1498": "ML-CL", "uscs": "CL-ML"}

# The corners of each USDA texture, as (sand, clay).
TEXTURES: dict[str, list[Point]] = {
    "sand": [(100, 0), (85, 0), (90, 10)],
    "loamy sand": [(85, 0), (70, 0), (85, 15), (90, 10)],
    "sandy loam": [(70, 0), (50, 0), (43, 7), (52, 7), (52, 20), (80, 20), (85, 15)],
    "loam": [(43, 7), (23, 27), (45, 27), (52, 20), (52, 7)],
    "silt loam": [(50, 0), (20, 0), (8, 12), (0, 12), (0, 27), (23, 27)],
    "silt": [(20, 0), (0, 0), (0, 12), (8, 12)],
    "sandy clay loam": [(80, 20), (52, 20), (45, 27), (45, 35), (65, 35)],
    "clay loam": [(45, 27), (20, 27), (20, 40), (45, 40)],
    "silty clay loam": [(20, 27), (0, 27), (0, 40), (20, 40)],
    "sandy clay": [(65, 35), (45, 35), (45, 55)],
    "silty clay": [(20, 40), (0, 40), (0, 60)],
    "clay": [(45, 40), (20, 40), (0, 60), (0, 100), (45, 55)],
}

# The range of PI / clay in which each class is labelled.
ACTIVITIES = {"inactive": (0.0, 0.75), "normal": (0.75, 1.25), "active": (1.25, 2.0)}

FINEST, COARSEST = 0.0005, 300
DECADES = [0.001, 0.01, 0.1, 1, 10, 100]
SIZE_BANDS = {
    "Clay": (FINEST, 0.002),
    "Silt": (0.002, 0.075),
    "Sand": (0.075, 4.75),
    "Gravel": (4.75, 75),
    "Cobbles": (75, COARSEST),
}


def _hatched_zone() -> list[Line]:
    foot, head = _A_LINE.ll_at(_HATCH_FOOT), _A_LINE.ll_at(_HATCH_HEAD)
    strokes = (Line(foot - 1.5 * step, _HATCH_FOOT, head - 1.5 * step, _HATCH_HEAD, "hatch") for step in range(1, 11))
    return [Line(10, _HATCH_FOOT, foot, _HATCH_FOOT), Line(10, _HATCH_HEAD, head, _HATCH_HEAD), *strokes]


def plasticity_lines(system: str, ll_end: float, pi_end: float) -> list[Line]:
    def upright(ll: int, align: Literal["left", "right"] = "right") -> Line:
        return Line(ll, 0, ll, pi_end, label=f"LL {ll}", align=align)

    u_line = Line(*_U_LINE.ends(_HATCH_HEAD, ll_end, pi_end), "dashed", "U-line")
    if system == "aashto":
        a_7_line = Line(*_A_7_LINE.ends(10, ll_end, pi_end), label="PI = LL − 30")
        return [u_line, upright(40), Line(0, 10, ll_end, 10), a_7_line]
    a_line = Line(*_A_LINE.ends(_HATCH_FOOT, ll_end, pi_end), label="A-line")
    bands = [upright(35), upright(50, "left")] if system == "is1498" else [upright(50)]
    return [a_line, u_line, *bands, *_hatched_zone()]


def plasticity_zones(system: str, ll_end: float) -> dict[str, Point]:
    """The position of each zone's label. A system with no chart of its own gets that of USCS.

    On a long axis, the zones of low LL are too narrow for labels.
    """
    system = system if system in _ZONES else "uscs"
    zones = _ZONES[system] | ({_HATCHED_ZONES[system]: (5, 5.5)} if system in _HATCHED_ZONES else {})
    return {label: (ll, pi) for label, (ll, pi) in zones.items() if ll > _HIGH_LL or ll_end <= _LONG_AXIS}
