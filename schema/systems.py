"""The classification systems, as the `system.toml` of each folder in `sql/systems/` declares them."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# Found by its path, since importing the package `sql` loads DuckDB.
FOLDER = Path(__file__).resolve().parents[1] / "sql" / "systems"


@dataclass(frozen=True)
class System:
    """One `system.toml`, whose keys `docs/development.md` explains. A system has conditions or else `triangles`."""

    name: str
    folder: Path
    title: str
    order: int
    class_column: str
    group_column: str
    symbol_column: str
    groups: list[list[str]]
    name_column: str | None = None
    fines_column: str | None = None
    searched: list[str] = field(default_factory=list)
    has_dual_symbols: bool = False
    names_missing_tests: bool = False
    arguments: str = "fractions"
    functions: dict[str, list[str]] = field(default_factory=dict)
    limits: dict[str, list[Any]] = field(default_factory=dict)
    triangles: dict[str, list[float]] = field(default_factory=dict)

    @property
    def hues(self) -> dict[str, str]:
        """The hue of each group, in the standard's order."""
        return {group: hue for hue, *groups in self.groups for group in groups}

    def has(self, file: str) -> bool:
        return (self.folder / f"{file}.sql").is_file()


def _read_system(file: Path) -> System:
    keys = tomllib.loads(file.read_text(encoding="utf-8"))
    defaults = dict.fromkeys(("group_column", "symbol_column"), keys["class_column"])
    given: dict[str, Any] = {"name": file.parent.name, "searched": [keys["class_column"]], **defaults, **keys}
    return System(folder=file.parent, **given)


ALL = {one.name: one for one in sorted(map(_read_system, FOLDER.glob("*/system.toml")), key=lambda one: one.order)}
WITH_CONDITIONS = [system for system in ALL.values() if not system.triangles]
WITH_RECORDS = [system for system in ALL.values() if system.has("recorded")]
TEXTURES = next(system for system in ALL.values() if system.triangles)
