"""One sample's results in words, for `explain`."""

import re
from itertools import groupby, pairwise
from typing import Any

import polars as pl

from ....dashboards.labels import DECIDED, shown
from ....schema import systems
from ....schema.fields import ROW_FIELDS
from ....schema.results import ENGINEERING_USE, SAMPLES
from .retracing import InputRow

Row = dict[str, Any]

# A test's constants are shown on its first row only.
_CONSTANTS = {*ROW_FIELDS["samples"], "specific_gravity"}
_TESTS = {"atterberg_limits": "the limits", "grading": "a grading", "grading_curve": "a curve that gives Cu and Cc"}
_DECISIONS = {"recorded": "the recorded class stands", "computed": "the computed class stands", "retest": "retest"}
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_NAMES = list(SAMPLES)
# The first column of each group of values, in the order of `samples`. The last ends the groups.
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


def title(sample: Row) -> str:
    depth = sample["depth_m"]
    details = (
        sample["project"] and f"project {sample['project']}",
        sample["location_id"],
        sample["shown_chainage"] and " ".join(filter(None, (sample["shown_chainage"], sample["road_side"]))),
        depth is not None and f"{depth:g} m",
    )
    return ", ".join([f"Sample {sample['sample_id']}", *(detail for detail in details if detail)])


def inputs(rows: list[InputRow]) -> pl.DataFrame:
    """A row for each input row, with its cells as `header = text`."""
    lines = []
    for above, row in pairwise([InputRow("", None, 0, []), *rows]):
        fresh = (cell for cell in row.cells if cell.field not in _CONSTANTS or cell not in above.cells)
        lines.append((row.file, row.sheet, row.row, ", ".join(f"{cell.header} = {cell.text}" for cell in fresh)))
    schema = {"source_file": pl.String, "source_sheet": pl.String, "source_row": pl.Int64, "cells": pl.String}
    return pl.DataFrame(lines, pl.Schema(schema), orient="row")


def _column_in_line(texts: list[str | None]) -> str:
    """A column's values joined by commas, or only one value if they are all the same."""
    distinct = {text for text in texts if text}
    return distinct.pop() if len(distinct) == 1 else ", ".join(text or "–" for text in texts)


def _columns_in_line(rows: list[InputRow]) -> str:
    """Several rows as one line, such as "blows 17, 22, 30; tare_g 21.2"."""
    cells = [{cell.header: cell.text for cell in row.cells} for row in rows]
    headers = dict.fromkeys(header for row in cells for header in row)
    return "; ".join(f"{header} {_column_in_line([row.get(header) for row in cells])}" for header in headers)


def readings(rows: list[InputRow]) -> dict[str, str]:
    """The input cells in a compact form: one line for each file or sheet, under its name and rows."""
    lines = {}
    for place, group in groupby(rows, lambda row: (row.file, row.sheet)):
        own = list(group)
        span = f"row {own[0].row}" if len(own) == 1 else f"rows {own[0].row} to {own[-1].row}"
        lines[", ".join([*filter(None, place), span])] = _columns_in_line(own) or "no values"
    return lines


def values(sample: Row, expansion_indicators: str) -> list[dict[str, str]]:
    """The measured and derived values that are known, by column name, in groups of one subject."""
    places = [_NAMES.index(name) for name in _GROUP_STARTS]
    groups = [_NAMES[start:stop] for start, stop in pairwise(places)]
    groups.append(["usda_texture", "bpr_texture", "is1498_fines_symbol", "uscs_fines_symbol", "bs5930_symbol"])
    if expansion_indicators:
        sample = sample | {"expansion_degree": f"{sample['expansion_degree']}, by {expansion_indicators}"}
    return [
        {name: shown(name, sample[name]) for name in group if sample[name] is not None and sample[name] is not False}
        for group in groups
    ]


def explained_systems(sample: Row) -> list[str]:
    """The systems to explain. Texture is included only if it is recorded, decided, or the sample's only class."""
    names, textures = [system.name for system in systems.WITH_CONDITIONS], systems.TEXTURES
    computed, final = sample[textures.class_column], sample[f"{textures.name}_final"]
    is_only_class = computed and not any(sample[system.class_column] for system in systems.WITH_CONDITIONS)
    return names + [textures.name] * bool(is_only_class or final != computed or sample[f"recorded_{textures.name}"])


def outcome(system: str, sample: Row, review: Row | None) -> str:
    """The final class in words, with the computed one if it differs. `review` is the sample's row of `audit`."""
    computed, final = _computed(system, sample), sample[f"{system}_final"]
    if review and final and sample[f"{system}_shown"].endswith(DECIDED):
        return f"{final}, as {review['reviewer'] or 'a reviewer'} decided (computed: {computed})"
    return f"{computed} (not final)" if review and not final and review["computed"] else computed


def _computed(system: str, sample: Row) -> str:
    """The computed class in words, or what is known of it if the tests do not decide it."""
    declared = systems.ALL[system]
    symbol = sample[declared.symbol_column] or sample[declared.class_column]
    name = sample.get(declared.name_column or "")
    if symbol:
        return f"{symbol}, {name}" if name else str(symbol)
    candidates = sample.get(f"{system}_candidates")
    if group := sample[declared.group_column]:
        return f"not decided, but of the basic group {group}"
    if candidates:
        return f"not decided; it could be {', '.join(candidates)}"
    fines = sample.get(f"{system}_fines_symbol")
    return f"not decided; its fines are {fines}" if fines else "not decided"


def closing_steps(system: str, sample: Row, review: Row | None) -> list[str]:
    """The lines that follow a system's rule steps: missing tests, borderline flags, the record and the decision."""
    steps = []
    declared = systems.ALL[system]
    if declared.names_missing_tests and sample["missing_tests"]:
        steps.append(f"to settle it: {' and '.join(_TESTS.get(test, test) for test in sample['missing_tests'])}")
    if (group := sample[declared.group_column]) and sample[declared.class_column] not in (None, group):
        steps.append(f"basic group: {group}")
    if system == "aashto" and (capped := sample["aashto_group_index_capped"]) != sample["aashto_group_index"]:
        steps.append(f"by the older, capped formula the index is {capped}")
    if sample.get(f"{system}_is_borderline"):
        steps.append("borderline: a move of 1 in one input would change the class")
    if review and review["recorded"]:
        cause = f" ({review['cause']})" if review["cause"] else ""
        steps.append(f"recorded as {review['recorded']}: {review['verdict']}{cause}")
    if review and review["decision"]:
        who = f" by {review['reviewer']}" if review["reviewer"] else ""
        decision = _DECISIONS.get(review["decision"], f"the class is {review['decision']}")
        note = f". {review['note']}" if review["note"] else ""
        steps.append(f"decided{who} on {review['decided_at']:%Y-%m-%d}: {decision}{note}")
    return steps


def _figure(number: float) -> str:
    """A number as text. A small power of ten, such as a permeability, is written as 10⁻⁶."""
    power = re.fullmatch(r"1e-0?(\d+)", f"{number:.0e}") if number < 0.1 else None
    return "10⁻" + power[1].translate(_RAISED) if power else f"{number:g}"


def _range(low: float | None, high: float | None) -> str:
    ends = [_figure(end) for end in (low, high) if end is not None]
    return " to ".join(ends) + (" or less" if low is None else " or more" if high is None else "")


def use(guidance: Row) -> dict[str, str]:
    """A row of `engineering_use` in words, with each minimum and maximum joined into a range."""
    worded = {
        meaning: shown(name, guidance[name])
        for name, meaning in ENGINEERING_USE.items()
        if guidance[name] is not None and "_min" not in name and "_max" not in name
    }
    for meaning, pattern in _RANGES.items():
        low, high = (guidance[pattern.format(end)] for end in ("min", "max"))
        if low is not None or high is not None:
            worded[meaning] = _range(low, high)
    return worded
