"""One sample's results in words, for `explain`."""

from itertools import pairwise
from typing import Any

import polars as pl

from ...schema.results import ENGINEERING_USE, SAMPLES

Row = dict[str, Any]
_NAMES = list(SAMPLES)
_GROUP_STARTS = (
    "oversize_pct",
    "d10_mm",
    "liquid_limit",
    "water_content_pct",
    "shrinkage_limit",
    "dry_strength",
    "source_file",
)
_RANGES = {
    "CBR, %": "cbr_{}",
    "Subgrade modulus, kg/cm³": "subgrade_modulus_{}_kg_cm3",
    "Dry density under heavy compaction, g/cm³": "heavy_dry_density_{}_g_cm3",
    "Dry density under light compaction, g/cm³": "light_dry_density_{}_g_cm3",
    "Permeability, cm/s": "permeability_{}_cm_s",
}


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.4g}" if abs(value) < 1000 else f"{value:.0f}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ", ".join(value) if isinstance(value, list) else str(value)


def title(sample: Row) -> str:
    depth = sample["depth_m"]
    details = (
        sample["project"] and f"project {sample['project']}",
        sample["location_id"],
        depth is not None and f"{depth:g} m",
    )
    return ", ".join([f"Sample {sample['sample_id']}", *(detail for detail in details if detail)])


def values(sample: Row) -> list[dict[str, str]]:
    """The measured and derived values that are known, by column name, in groups of one subject."""
    places = [_NAMES.index(name) for name in _GROUP_STARTS]
    groups = [_NAMES[start:stop] for start, stop in pairwise(places)]
    groups.append(["usda_texture", "bpr_texture", "bs5930_symbol"])
    return [
        {name: _shown(sample[name]) for name in group if sample[name] is not None and sample[name] is not False}
        for group in groups
    ]


def outcome(system: str, sample: Row) -> str:
    if system == "aashto":
        symbol, name = sample["aashto_symbol"] or sample["aashto_group"], sample["aashto_rating"]
    else:
        symbol, name = sample[f"{system}_symbol"], sample[f"{system}_name"]
    if symbol:
        return f"{symbol}, {name}" if name else str(symbol)
    candidates = sample[f"{system}_candidates"]
    return f"not decided; it could be {_shown(candidates)}" if candidates else "not decided"


def closing_steps(system: str, sample: Row, audit: pl.DataFrame) -> list[str]:
    steps = []
    if system == "uscs" and sample["missing_tests"]:
        steps.append(f"to settle it: {_shown(sample['missing_tests'])}")
    if system == "is1498" and sample["is1498_group"] not in (None, sample["is1498_symbol"]):
        steps.append(f"basic group: {sample['is1498_group']}")
    if system == "aashto" and (index := sample["aashto_group_index"]) is not None:
        steps.append(f"group index {index}; by the older, capped formula {sample['aashto_group_index_capped']}")
    if sample[f"{system}_is_borderline"]:
        steps.append("borderline: a move of 1 in one input would change the class")
    for recorded, verdict, cause in audit.filter(system=system).select("recorded", "verdict", "cause").iter_rows():
        steps.append(f"recorded as {recorded}: {verdict}" + (f" ({cause})" if cause else ""))
    return steps


def use(guidance: Row) -> dict[str, str]:
    worded = {
        meaning: _shown(guidance[name])
        for name, meaning in ENGINEERING_USE.items()
        if guidance[name] is not None and "_min" not in name and "_max" not in name
    }
    for meaning, pattern in _RANGES.items():
        low, high = (guidance[pattern.format(end)] for end in ("min", "max"))
        if low is not None or high is not None:
            worded[meaning] = (
                f"{high:g} or less" if low is None else f"{low:g} or more" if high is None else f"{low:g} to {high:g}"
            )
    return worded
