"""Which kind of table a set of fields makes: one row for each sample, or the readings of one test."""

from ...schema.errors import InputError, NotLabDataError
from ...schema.fields import GRADING_FIELDS, LIMITS, MASSES, Kind
from .draft import Draft, option
from .mapping import IGNORE


def _blows_are_no_trials(draft: Draft) -> bool:
    """Beside a depth and a water content, blows are as likely to be a penetration test's."""
    blows = [column for column in draft.of("blows", "penetration_mm") if column.name not in draft.stated]
    keys = draft.keys()
    if not blows or not keys.width or keys.n_unique() < keys.height:
        return False
    if draft.of("liquid_limit"):
        return True
    if draft.of("depth_m") and blows[0].name != blows[0].field:
        raise InputError(
            f"{blows[0].name!r} could be liquid limit trials or a test in the field. Give "
            f"{option(blows[0].name, blows[0].field or '')} or {option(blows[0].name, IGNORE)}."
        )
    return False


def table_kind(draft: Draft, sieves: list[str]) -> Kind:
    fields = {column.field for name, column in draft.columns.items() if name not in sieves}
    sizes, has_quantity = draft.of("size_mm", "sieve"), bool(fields & set(GRADING_FIELDS))
    # In a summary, a `Diameter` or a `Maximum size` is just another result.
    if sieves and sizes and (has_quantity or not fields & {*LIMITS, "sample_id", "location_id"}):
        raise NotLabDataError(
            f"it has both a column of sizes, {sizes[0].name!r}, and columns named as sieves, such as {sieves[0]!r}. "
            f"Set one or the other aside, as with {option(sizes[0].name, IGNORE)}."
        )
    if sizes and has_quantity:
        return "curve"
    if {"elapsed_min", "reading"} <= fields:
        return "hydrometer"
    if sieves:
        return "samples"
    if "wet_volume_cm3" in fields and fields >= set(MASSES):
        return "shrinkage"
    if fields >= set(MASSES):
        return "trials"
    if fields & {"blows", "penetration_mm", "test"} and "water_content_pct" in fields:
        return "samples" if _blows_are_no_trials(draft) else "trials"
    return "samples"
