"""Which kind of table a set of fields makes: one row for each sample, or the readings of one test."""

from ....schema.errors import map_option
from ....schema.fields import DIAL, GRADING_FIELDS, LIMITS, MASSES, TIMES, WITH_TARE, Kind
from ..assignments import IGNORE
from ..headers.sieve_names import PAN
from .bench_columns import name_by_neighbours
from .draft import Draft


def _blows_are_no_trials(draft: Draft) -> bool:
    """Whether blows with one row for each sample stand beside a liquid limit. Beside a depth, it asks what they are."""
    blows = [column for column in draft.of("blows", "penetration_mm") if column.name not in draft.mapped]
    keys = draft.key_cells()
    if not blows or not keys.width or keys.n_unique() < keys.height:
        return False
    if draft.of("liquid_limit"):
        return True
    if draft.of("depth_m") and blows[0].name != blows[0].field:
        found = f"{blows[0].name!r} could be liquid limit trials or a test in the field."
        draft.ask(blows[0].name, found, blows[0].field or "", IGNORE)
    return False


def _kind(draft: Draft) -> Kind:
    sieves = draft.sieve_columns
    fields = {column.field for name, column in draft.columns.items() if name not in sieves}
    sizes, has_quantity = draft.of("size_mm", "sieve"), bool(fields & {*GRADING_FIELDS, "sieve_and_soil_g"})
    # In a summary, a `Diameter` or a `Maximum size` is just another result.
    if sieves and sizes and (has_quantity or not fields & {*LIMITS, "sample_id", "location_id"}):
        draft.refusal = (
            f"it has both a column of sizes, {sizes[0].name!r}, and columns named as sieves, such as {sieves[0]!r}. "
            f"Set one or the other aside, as with {map_option(sizes[0].name, IGNORE)}."
        )
        return "samples"
    if sizes and has_quantity:
        return "curve"
    is_pipette = "residue_g" in fields or {"pipette_volume_cm3", "dry_g"} <= fields
    if fields & set(TIMES) and ("reading" in fields or is_pipette):
        return "hydrometer"
    if is_pipette and {"size_mm", "pipette_volume_cm3"} <= fields:
        return "hydrometer"
    if sieves:
        return "samples"
    if "wet_volume_cm3" in fields and fields >= set(MASSES):
        return "shrinkage"
    if fields >= set(MASSES):
        return "trials"
    if fields & {"blows", "penetration_mm", *DIAL, "one_point_factor", "test"} and "water_content_pct" in fields:
        return "samples" if _blows_are_no_trials(draft) else "trials"
    return "samples"


def _release_lone_pan(draft: Draft) -> None:
    """Beside a washing or a column of sizes, takes a lone `Tray mass` as a container and not as a stack of sieves."""
    is_washing = draft.of("washed_mass_g", *WITH_TARE)
    columns = [draft.columns[name] for name in draft.sieve_columns]
    if (is_washing or draft.of("size_mm", "sieve")) and all(column.size_mm == PAN for column in columns):
        draft.sieve_columns = []
        for column in columns:
            if is_washing and column.field == "retained_g":
                draft.change(column, field="tare_g", size_mm=None)
            else:
                draft.release(column)


def table_kind(draft: Draft) -> Kind:
    """The kind of the table, after the columns whose field depends on their neighbours are given one."""
    _release_lone_pan(draft)
    name_by_neighbours(draft)
    return _kind(draft)
