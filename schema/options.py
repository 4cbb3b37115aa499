"""The options of a run."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from .errors import UsageError

FOLDER_FILE = "soilbatch.toml"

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
    split_size: float | None = None

    def __post_init__(self) -> None:
        _check_choice("interpolation", self.interpolation, "log", "linear")
        _check_choice("cone_fit", self.cone_fit, "log", "linear")
        _check_choice("blank_limits", self.blank_limits, "unknown", "np")
        if not 0 <= self.boundary_tolerance <= 5:
            raise UsageError(f"The boundary tolerance is {self.boundary_tolerance}; give a number from 0 to 5.")
        if self.split_size is not None and not 0.01 <= self.split_size <= 75:
            raise UsageError(f"The split size is {self.split_size}; give a sieve from 0.01 to 75 mm, such as 2.")

    def non_default(self) -> list[str]:
        """Each option that is not the default, as it is typed: `["--blank-limits np", "--pair-by-depth"]`."""
        typed = []
        for rule in fields(self):
            flag, value = f"--{rule.name.replace('_', '-')}", getattr(self, rule.name)
            if value != rule.default:
                typed.append(flag if value is True else f"{flag} {value}".removesuffix(".0"))
        return typed


@dataclass(frozen=True)
class Assignment:
    """The field that the user assigns to a column. If `is_option`, it came from `--map` and overrides any plan."""

    field: str
    unit: str | None = None
    missing: tuple[str, ...] = ()
    is_option: bool = False


def _merged(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """`old` updated with `new`. A new key replaces an old one that differs only in letter case."""
    renamed = {name.casefold() for name in new} - {name.casefold() for name in new if name in old}
    return {name: value for name, value in old.items() if name.casefold() not in renamed} | new


@dataclass(frozen=True)
class ReadOptions:
    """The options that say how to read the inputs of one run.

    `forms`, `table_plans` and `classes` are a mapping file's. `about` and `folder_plans` come from `soilbatch.toml`.
    `folder_plans` has an item for each such file, the nearest first: its `table` and `form` entries, and their `lines`.
    """

    columns: dict[str, Assignment] = field(default_factory=dict)
    missing: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    encoding: str | None = None
    fractions: FractionScheme | None = None
    project: str | None = None
    project_per_file: bool = False
    tables: tuple[str, ...] = ()
    query: str | None = None
    crs: str | None = None
    depth_unit: str | None = None
    forms: tuple[dict[str, Any], ...] = ()
    classes: dict[str, str] = field(default_factory=dict)
    table_plans: tuple[dict[str, Any], ...] = ()
    folder_plans: tuple[dict[str, Any], ...] = ()
    about: dict[str, str] = field(default_factory=dict)
    date_order: str | None = None

    def __post_init__(self) -> None:
        _check_choice("fractions", self.fractions, "astm", "iso", "usda", None)
        _check_choice("depth_unit", self.depth_unit, "m", "cm", "ft", None)
        _check_choice("date_order", self.date_order, "dmy", "mdy", None)
        if self.tables and self.query:
            raise UsageError("Give --table or --query, not both.")
        if self.project and self.project_per_file:
            raise UsageError("Give --project or --project-per-file, not both.")

    def updated(self, given: "ReadOptions") -> "ReadOptions":
        """A copy with each option that `given` sets replaced. Columns and class codes are merged key by key."""
        changes = {option.name: value for option in fields(given) if (value := getattr(given, option.name))}
        if given.project or given.project_per_file:
            changes |= {"project": given.project, "project_per_file": given.project_per_file}
        if given.tables or given.query:
            changes |= {"tables": given.tables, "query": given.query}
        if given.forms or given.table_plans:
            changes |= {"forms": given.forms, "table_plans": given.table_plans}
        changes |= {"columns": _merged(self.columns, given.columns), "classes": _merged(self.classes, given.classes)}
        changes |= {"folder_plans": given.folder_plans + self.folder_plans, "about": self.about | given.about}
        return replace(self, **changes)
