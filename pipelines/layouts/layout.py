"""How the columns of one raw table are to be understood. The manifest keeps it beside the table's parts."""

from dataclasses import dataclass
from typing import Any, Literal

from ...schema.fields import RETAINED_FIELDS, SAMPLE_FIELDS

ROW = "_row"
BROKEN = "_broken"
FROM_TITLE = " (title)"
RESERVED = (ROW, BROKEN, "_file", "_sheet")

Kind = Literal["samples", "curve", "hydrometer", "trials", "shrinkage"]
GRADING_FIELDS = ("passing_pct", *RETAINED_FIELDS)
MASSES = ("tare_g", "wet_g", "dry_g")

# The fields that belong to one row of a table of readings, and not to its sample.
ROW_FIELDS: dict[Kind, tuple[str, ...]] = {
    "samples": ("total_mass_g", "washed"),
    "curve": ("size_mm", "sieve", *GRADING_FIELDS, "grading_method", "total_mass_g", "washed"),
    "hydrometer": (
        *("elapsed_min", "reading", "temperature_c", "specific_gravity", "dry_mass_g", "hydrometer", "split_size_mm"),
        *("meniscus_correction", "composite_correction", "dispersant_correction", "temperature_correction"),
        *("effective_depth_cm", "calibration_intercept_cm", "calibration_slope_cm"),
        *("bulb_height_cm", "bulb_volume_cm3", "cylinder_area_cm2"),
    ),
    "trials": ("blows", "penetration_mm", "test", "water_content_pct", *MASSES),
    "shrinkage": (*MASSES, "wet_volume_cm3", "dry_volume_cm3", "mercury_g"),
}


@dataclass(frozen=True)
class Column:
    """A raw column. One with no `field` is carried into `samples` as the SQL type `kept_as`, or stays in `raw/`.

    `size_mm` is set for the sieves of a table with one row per sample, and is 0 for the pan. `is_filled` marks a key
    that is written only on the first row of its group.
    """

    name: str
    field: str | None = None
    size_mm: float | None = None
    unit: str | None = None
    missing: tuple[str, ...] = ()
    kept_as: str | None = None
    is_filled: bool = False
    remark: str = ""


@dataclass(frozen=True)
class Layout:
    """`decimal` is the table's decimal mark, where it shows one. `sieves` gives the size of each bare sieve number.

    `total_mass_g` is the one that a title gives. `is_exchange` marks AGS and DIGGS, whose several specimens of one
    sample are parts of one result. `notes` are the code and message of what was assumed.
    """

    columns: tuple[Column, ...]
    kind: Kind = "samples"
    sheet: str | None = None
    decimal: str | None = None
    fractions: str | None = None
    sieves: tuple[tuple[str, float], ...] = ()
    total_mass_g: float | None = None
    is_exchange: bool = False
    notes: tuple[tuple[str, str], ...] = ()

    def column(self, field: str) -> Column | None:
        return next((c for c in self.columns if c.field == field and c.size_mm is None), None)

    def sieve_columns(self, field: str) -> list[Column]:
        """From coarse to fine."""
        sized = [c for c in self.columns if c.field == field and c.size_mm is not None]
        return sorted(sized, key=lambda column: -(column.size_mm or 0))

    def sample_columns(self) -> list[Column]:
        return [c for c in self.columns if c.field in SAMPLE_FIELDS and c.field not in ROW_FIELDS[self.kind]]

    def extras(self) -> list[Column]:
        return [c for c in self.columns if c.kept_as]

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Layout":
        columns = tuple(Column(**c | {"missing": tuple(c["missing"])}) for c in data["columns"])
        pairs = {name: tuple(map(tuple, data[name])) for name in ("sieves", "notes")}
        values: dict[str, Any] = data | pairs | {"columns": columns}
        return Layout(**values)
