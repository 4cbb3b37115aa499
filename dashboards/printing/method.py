"""The report's account of its method: the standards, and the conventions that shaped its results."""

from collections.abc import Collection, Sequence
from html import escape

from ...schema.options import Rules
from ...schema.results import SYSTEMS

_STANDARDS = {
    "is1498": "IS 1498:1970",
    "uscs": "the Unified Soil Classification System (USCS, ASTM D2487)",
    "aashto": "AASHTO M 145",
    "usda": "the USDA texture triangle",
}
_FRACTIONS = (
    "Gravel is 75 to 4.75 mm, sand 4.75 to 0.075 mm, and fines are under 0.075 mm, as shares of the part under 75 mm."
)
_SHARES = "USDA sand is 2 to 0.05 mm, silt 0.05 to 0.002 mm and clay finer, as shares of the part under 2 mm."
_ALWAYS = "A class is given only where the tests decide it. It is decided before the values are rounded for print."
# A convention that is stated where some sample has this finding.
_BY_FINDING = {
    "d10_extended": "Where D10 lies just below the finest sieve, it is read on the curve's last segment, extended.",
    "taken_as_peat": "A soil that is described as peat, or that is very wet and logged in peat, is classed as peat.",
    "may_be_organic": "A soil with signs of organic matter and no test for it has an inorganic symbol, and a warning.",
    "paired_by_depth": "A grading with no limits takes those of the one other sample at the same location and depth.",
    "joined_by_chainage": "A grading and limits with no ids are one sample where each is the only one at its place.",
}


def _conventions(rules: Rules, systems: Sequence[str], codes: Collection[str], has_records: bool) -> list[str]:
    tolerance, scale = rules.boundary_tolerance, "the logarithm of size" if rules.interpolation == "log" else "size"
    near = f"less than {tolerance:g} from" if tolerance else "exactly on"
    lines = {
        f"Boundary tolerance: in IS 1498, a point {near} the A-line, LL 35 or LL 50 has a boundary class, "
        "such as CI-CH (clause 3.5.4).": "is1498" in systems,
        "USCS compares the values as they were measured, without rounding.": "uscs" in systems,
        "AASHTO compares whole numbers, with halves rounded up.": "aashto" in systems,
        f"Between two sieves, a curve is taken as straight in {scale}.": True,
        "A blank plastic limit is taken to mean non-plastic.": rules.blank_limits == "np",
        "A soil with under 5 % fines and no limits is taken as non-plastic.": "assumed_non_plastic" in codes,
        "The cone's line is fitted to the penetration, and not to its logarithm.": rules.cone_fit == "linear",
        f"A hydrometer specimen is taken to have passed {rules.split_size} mm, where no file says.": rules.split_size,
        "A recorded class is a boundary call where a change of 1 in one input, or of 3 for a dual symbol, "
        "would give it. "
        "A class that differs from its record is not final until a reviewer decides.": has_records,
    }
    return [*(line for line, applies in lines.items() if applies), *(_BY_FINDING[c] for c in _BY_FINDING if c in codes)]


def method(rules: Rules, systems: Sequence[str], codes: Collection[str], has_records: bool) -> str:
    """The Method section as HTML. `codes` are the codes of the samples' findings."""
    *others, last = (_STANDARDS.get(name, SYSTEMS[name]) for name in systems)
    standards = f"Classes follow {', '.join(others)}{' and ' * bool(others)}{last}."
    sizes = [_FRACTIONS] * (set(systems) != {"usda"}) + [_SHARES] * ("usda" in systems)
    conventions = "".join(f"<li>{escape(line)}</li>" for line in _conventions(rules, systems, codes, has_records))
    return (
        f"<p>{escape(' '.join([standards, _ALWAYS, *sizes]))}</p>"
        f"<p>Where the standards leave a choice, these conventions were applied:</p><ul>{conventions}</ul>"
    )
