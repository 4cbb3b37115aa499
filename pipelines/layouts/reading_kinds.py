"""Which test a set of fields makes, as far as the fields alone show it."""

from collections.abc import Collection

from ...schema.fields import DIAL, FIELDS, GRADING_FIELDS, MASSES, ROW_FIELDS, TIMES, WEIGHED_SIEVE, Kind

# The keys that tell one sample from another.
SAMPLE_KEYS = ("sample_id", "location_id", "depth_m")
NUMBER_FIELDS = {name for name, field in FIELDS.items() if field.kind == "number"}
SIZE_FIELDS = {"size_mm", "sieve"}
# The fields that can give what passes a sieve or stays on it.
SIEVE_VALUES = {*GRADING_FIELDS, *WEIGHED_SIEVE}
# The fields that tell a liquid limit trial from a plain water content.
STROKES = ("blows", "penetration_mm", *DIAL)
# A trial that has none of these was not made.
WEIGHINGS = ("wet_g", "dry_g", "water_content_pct")
# The fields that have a cell for each reading, by the test that they are of.
_FAMILIES = {
    "sieving": SIZE_FIELDS | SIEVE_VALUES,
    "hydrometer": {"reading", "residue_g", *TIMES},
    "tins": {*STROKES, *MASSES, "water_content_pct", "wet_volume_cm3", "dry_volume_cm3", "mercury_g"},
}
FAMILY_OF = {field: family for family, fields in _FAMILIES.items() for field in fields}


def kind_of(fields: Collection[str]) -> Kind:
    """The kind of table that these fields make. `fields/table_kinds.py` has the last word, since it sees the values."""
    present = set(fields)
    if present & SIZE_FIELDS and present & SIEVE_VALUES - {"sieve_mass_g"}:
        return "curve"
    if present & {"reading", "residue_g"} and present & set(TIMES):
        return "hydrometer"
    if present >= set(MASSES):
        return "shrinkage" if "wet_volume_cm3" in present else "trials"
    is_trial = "water_content_pct" in present and present & {*STROKES, "one_point_factor", "test"}
    return "trials" if is_trial else "samples"


def takes_constant(fields: Collection[str], constant: str | None) -> bool:
    """Whether a value that is written once, such as a total mass, belongs with readings that have these fields."""
    return constant in ROW_FIELDS[kind_of(fields)] and constant != "water_content_pct" and constant not in fields
