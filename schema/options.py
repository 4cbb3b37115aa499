"""The options of a run."""

from dataclasses import dataclass, field
from typing import Literal

from .errors import UsageError

Scale = Literal["log", "linear"]
BlankLimits = Literal["unknown", "np"]
FractionScheme = Literal["astm", "iso", "usda"]


def _check_choice(name: str, value: str | None, *choices: str | None) -> None:
    if value not in choices:
        raise UsageError(f"{name} is {value!r}; use {' or '.join(filter(None, choices))}.")


@dataclass(frozen=True)
class Rules:
    """The options that change results. A store remembers them."""

    interpolation: Scale = "log"
    cone_fit: Scale = "log"
    boundary_tolerance: float = 0.5
    blank_limits: BlankLimits = "unknown"
    pair_by_depth: bool = False

    def __post_init__(self) -> None:
        _check_choice("interpolation", self.interpolation, "log", "linear")
        _check_choice("cone_fit", self.cone_fit, "log", "linear")
        _check_choice("blank_limits", self.blank_limits, "unknown", "np")
        if not 0 <= self.boundary_tolerance <= 5:
            raise UsageError(f"The boundary tolerance is {self.boundary_tolerance}; give a number from 0 to 5.")


@dataclass(frozen=True)
class Assignment:
    """What the user says that one column holds."""

    field: str
    unit: str | None = None
    missing: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    """The options that say how to read the inputs of one run."""

    columns: dict[str, Assignment] = field(default_factory=dict)
    missing: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    encoding: str | None = None
    fractions: FractionScheme | None = None
    project: str | None = None
    project_per_file: bool = False

    def __post_init__(self) -> None:
        _check_choice("fractions", self.fractions, "astm", "iso", "usda", None)
        if self.project and self.project_per_file:
            raise UsageError("Give --project or --project-per-file, not both.")
