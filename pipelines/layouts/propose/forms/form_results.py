"""Sorts the labelled values of a form: its keys and results, and the constants that belong to one of its blocks."""

from dataclasses import replace

from .....schema.errors import map_option
from .....schema.fields import CONSTANTS, CURVE_SHAPE, FRACTIONS, GRADING_FIELDS, KEYS, LIMITS, READINGS, SAMPLE_FIELDS
from .....schema.options import ReadOptions
from ...grid import Address, Range, Sheet
from ...headers.label_words import mentions
from ...headers.meanings import ANY_CLASS, key
from ...plan import FormPlan, Unread
from ...reading_kinds import SAMPLE_KEYS, SIZE_FIELDS, kind_of, takes_constant
from ...values.cell_kinds import agree, is_filled_in, number_in
from ..labels import Label
from .blocks import Block, BlockColumn
from .group_titles import is_specification, title_over

_MAIN_FRACTIONS = ("gravel_pct", "sand_pct", "fines_pct")


def _is_foreign(label: Label, title: str) -> bool:
    """Whether a title shows that a label's value is a requirement, or the water content of another test."""
    if is_specification(title):
        return label.field in (*LIMITS, *FRACTIONS, *CURVE_SHAPE, "water_content_pct") or label.match.is_sieve
    is_bare_water = label.field == "water_content_pct" and not mentions("natural_water", " ".join(label.parts))
    return is_bare_water and mentions("other_water", title.replace(".", ""))


def foreign_labels(sheet: Sheet, labels: list[Label], taken: set[Address], options: ReadOptions) -> dict[Label, str]:
    """The labels under a title such as `Specification` or `Compaction`, each with a note for the user."""
    found, mapped = {}, set(map(key, options.columns))
    for label in (label for label in labels if key(label.entry().name) not in mapped):
        for title in filter(None, (title_over(cell, sheet, taken) for cell in (label.start, label.address))):
            if _is_foreign(label, title):
                option = map_option(label.entry().name, label.field)
                cure = "" if label.match.is_sieve else f" If it is, give {option}."
                found[label] = f"{label.address} stands under {title!r}, so it is not taken as the soil's own.{cure}"
    return found


def _plausible_results(labels: list[Label], has_curve: bool) -> list[Label]:
    """The labels that can be taken as the sample's results.

    A zero is a blank form's formula, unless others of its kind are filled in. Beside a curve, fractions are kept only
    if they sum to 100, since `Sand, 0.075` may be a chart's legend. D-values with no fractions may be workings.
    """
    results = [one for one in labels if one.field in (*SAMPLE_FIELDS, ANY_CLASS) or one.match.is_sieve]
    filled = {label.field for label in results if is_filled_in(label.value)}
    may_be_zero = {name for group in (LIMITS, FRACTIONS) if filled & group.keys() for name in group} - {"liquid_limit"}
    results = [label for label in results if is_filled_in(label.value) or label.field in may_be_zero]
    if not has_curve:
        has_fines = any(label.field in FRACTIONS or label.match.is_sieve for label in results)
        return [label for label in results if has_fines or label.field not in CURVE_SHAPE]
    shares = {label.field: number_in(label.value) or 0 for label in results if label.field in _MAIN_FRACTIONS}
    checks = shares.keys() if "fines_pct" in shares and abs(sum(shares.values()) - 100) <= 2 else ()
    of_the_curve = {*FRACTIONS, *CURVE_SHAPE, *GRADING_FIELDS} - set(checks)
    return [label for label in results if label.field not in of_the_curve]


def sample_keys(labels: list[Label]) -> list[Label]:
    """The first label for each of the id, location and depth. An ambiguous one is used only if there is no other."""
    surest = sorted(labels, key=lambda label: label.match.is_weak)
    return [found for name in SAMPLE_KEYS if (found := next((one for one in surest if one.field == name), None))]


def _is_sum_of_masses(label: Label, block: Block) -> bool:
    """Whether a total under a sieving is only the sum of its masses, and so not the mass before washing."""
    masses = block.column("retained_g")
    total, recovered = number_in(label.value) or 0, sum(number_in(t or "") or 0 for t in masses.texts) if masses else 0
    is_under = label.address.row > block.area.last.row
    return label.field == "total_mass_g" and is_under and abs(total - recovered) <= total / 100


def _distance(label: Label, block: Block) -> tuple[bool, int, int]:
    """A sort key for how far a label is from a block. A block above the label sorts last."""
    first, last = block.area.first, block.area.last
    aside = max(first.column - label.address.column, label.start.column - last.column, 0)
    return last.row < label.address.row, abs(first.row - label.address.row), aside


def _as_column(label: Label) -> BlockColumn:
    return BlockColumn(label.entry(), [label.value])


def _assign_constants(labels: list[Label], blocks: list[Block]) -> None:
    """Adds each constant of a test, such as a total mass, to the nearest block of that test."""
    has_hydrometer = any("reading" in block.fields for block in blocks)
    shares: dict[int, dict[tuple[str, str], Label]] = {}
    for label in (label for label in labels if is_filled_in(label.value)):
        is_sieved_mass = label.field == "dry_mass_g" and not has_hydrometer
        takers = {
            place: _distance(label, block)
            for place, block in enumerate(blocks)
            if takes_constant(block.fields, label.field) or (is_sieved_mass and block.fields & SIZE_FIELDS)
        }
        place = min(takers, key=takers.__getitem__, default=None)
        if place is not None and not _is_sum_of_masses(label, blocks[place]):
            shares.setdefault(place, {}).setdefault((label.field, label.value), label)
    for place, share in shares.items():
        blocks[place].columns = blocks[place].columns + list(map(_as_column, share.values()))


def _give_moisture_to_sieving(results: list[Label], blocks: list[Block]) -> None:
    """Moves a water content to a sieving with a total mass, so that it can ask whether that total is moist."""
    water = next((label for label in results if label.field == "water_content_pct"), None)
    weighed = (block for block in blocks if "total_mass_g" in block.fields and "passing_pct" not in block.fields)
    if water and (sieving := next(weighed, None)):
        results.remove(water)
        sieving.columns = [*sieving.columns, _as_column(water)]


def _results(labels: list[Label], has_curve: bool, unread: list[Unread]) -> list[Label]:
    """One label for each of the sample's results. A number that is given two values is added to `unread` instead.

    With no curve, the masses of a washing are included, since they give the fines.
    """
    by_field: dict[tuple[str, float | None], list[Label]] = {}
    for label in _plausible_results(labels, has_curve):
        by_field.setdefault((label.field, label.match.size_mm), []).append(label)
    chosen = []
    for first, *others in by_field.values():
        rivals = [label for label in others if not agree(first.value, label.value)]
        if rivals and number_in(first.value) is not None:
            reason = f"{first.address} and {rivals[0].address} give {first.field} two values"
            unread.append(
                Unread(Range(first.address, first.address), "limits" if first.field in LIMITS else "other", reason)
            )
        else:
            chosen.append(first)
    if not has_curve and any(label.field == "washed_mass_g" and is_filled_in(label.value) for label in labels):
        chosen += [label for label in labels if label.field in CONSTANTS["curve"]]
    return chosen


def forms_of(blocks: list[Block], labels: list[Label], unread: list[Unread]) -> list[FormPlan]:
    """The plan of one sample's blocks and labels. A block that has keys of its own makes a further form."""
    labels, unread = [label for label in labels if not label.is_one_of_several], list(unread)
    _assign_constants(labels, blocks)
    results = _results(labels, any(kind_of(block.fields) == "curve" for block in blocks), unread)
    _give_moisture_to_sieving(results, blocks)
    fields = {label.field for label in results}
    if not (fields & {*LIMITS, *FRACTIONS, *CURVE_SHAPE, *READINGS} or (blocks and "water_content_pct" in fields)):
        # A class or a description is no test, and makes no table of its own.
        for block in blocks[:1]:
            block.columns = block.columns + [_as_column(label) for label in results if label.field not in block.fields]
        results = []
    keys = [label.entry() for label in sample_keys(labels)]
    keyed = [block for block in blocks if block.fields & KEYS.keys()]
    own = FormPlan((*keys, *(label.entry() for label in results)), tuple(b.table() for b in blocks if b not in keyed))
    location = tuple(entry for entry in keys if entry.field == "location_id")
    forms = [own] if own.tables or results else []
    forms += [FormPlan(location, (block.table(),)) for block in keyed]
    first, *others = forms or [FormPlan()]
    return [replace(first, unread=tuple(unread)), *others]
