"""Classifies the parameters of one batch, by running the SQL steps in order."""

from dataclasses import dataclass

import polars as pl

from ....schema.options import Rules
from ....schema.systems import WITH_CONDITIONS
from ....transforms.checks import Check, Checked, find, gather
from ....transforms.descriptions import read_descriptions
from ....transforms.frames import align, filled
from .classes import codes_of, find_classes
from .details import with_details
from .search import named_in, possible
from .steps import Shared, Steps
from .textures import find_textures
from .verdicts import audit, organic_records, read_records

_HAND_TESTS = (
    "dry_strength",
    "dilatancy",
    "toughness",
    "particles_visible",
    "feel",
    "crumbling",
    "hand_plasticity",
    "shine",
)
# All but the user's own columns.
_FOR_STEPS = pl.exclude(r"^\+.*$")

_FIELD_CHECKS = (
    Check(
        "field_conflict",
        pl.col("field_symbols_conflict"),
        pl.format(
            "The hand tests fit {}, but the limits give {}. Check both.",
            pl.col("field_symbols").list.join(", "),
            "is1498_fines_symbol",
        ),
    ),
    Check(
        "field_conflict",
        pl.col("field_type_conflicts"),
        pl.format(
            "By hand the soil is a {}, which the laboratory's tests do not bear out. Check both.", "field_soil_type"
        ),
    ),
    Check(
        "field_fits_no_group", pl.col("fits_no_field_group"), pl.lit("The hand tests fit no group of IS 1498 Table 2.")
    ),
)
_CHECKS = (
    Check(
        "assumed_non_plastic",
        pl.col("is_assumed_non_plastic"),
        pl.lit("With under 5 % fines and no limits, the soil is taken as non-plastic."),
    ),
    Check("taken_as_peat", pl.col("peat_reason").is_not_null(), pl.format("Taken as peat: {}.", "peat_reason")),
    Check(
        "may_be_organic",
        pl.col("may_be_organic"),
        pl.format(
            "The soil may be organic: {}. Its symbols are an inorganic soil's, and its rating, expansion and "
            "engineering use are withheld. An oven-dried LL or a column `organic` settles it.",
            "organic_sign",
        ),
    ),
    Check(
        "black_cotton",
        pl.col("may_be_black_cotton"),
        pl.lit(
            "It may behave as a black cotton soil, even below the A-line. "
            "Its soaked CBR may be far under Table 5's range."
        ),
    ),
)


@dataclass
class Classified:
    samples: pl.DataFrame
    audit: pl.DataFrame
    findings: pl.DataFrame


def _add(steps: Steps, step: str, samples: pl.DataFrame) -> pl.DataFrame:
    return samples.with_columns(steps.for_each(step, named_in(step, samples)))


def _measure(steps: Steps, parameters: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    described = read_descriptions(parameters).with_columns(organic_records(records, parameters.height))
    return _add(steps, "measure", described)


def _add_classes(steps: Steps, samples: pl.DataFrame) -> tuple[pl.DataFrame, dict[str, Shared]]:
    classes, others = find_classes(steps, samples)
    own = (classes[one.name].spread(pl.exclude(*map(possible, one.searched))) for one in WITH_CONDITIONS)
    classed = with_details(steps, pl.concat([samples, *own, others], how="horizontal"), classes)
    described = _add(steps, "describe", classed).with_columns(
        plasticity_index="pi",
        aashto_rating=pl.when(~pl.col("may_be_organic")).then("aashto_rating"),
    )
    return described.with_columns(pl.when(~pl.col("is_log_row")).then(pl.col("^missing_tests$"))), classes


def _add_hand_tests(steps: Steps, samples: pl.DataFrame) -> Checked:
    tests = filled(samples, _HAND_TESTS)
    if not tests:
        return samples, gather([])
    tested = samples.select(_FOR_STEPS).filter(pl.any_horizontal(pl.col(tests).is_not_null()))
    identified = align(samples, steps.for_each("field", tested).with_columns(tested["sample"]))
    return identified, find(identified, *_FIELD_CHECKS)


def classify(parameters: pl.DataFrame, rules: Rules) -> Classified:
    steps = Steps(rules)
    records = read_records(steps, parameters)
    samples, classes = _add_classes(steps, _measure(steps, parameters, records))
    samples, field_findings = _add_hand_tests(steps, samples.hstack(find_textures(steps, parameters)))
    verdicts = audit(steps, records, samples, classes)
    for (system,), own in verdicts.group_by("system", maintain_order=True):
        samples = align(samples, own.select("sample", pl.col("verdict").alias(f"{system}_verdict")))
    return Classified(samples, verdicts, gather([field_findings, find(samples, *_CHECKS)]))


def steps_of(parameters: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """The decisions that give each sample its classes, in words and in order: `sample`, `system` and `step`."""
    steps = Steps(rules)
    soils = _measure(steps, parameters, read_records(steps, parameters)).select(_FOR_STEPS)
    least, most = (
        codes_of(steps, soils.with_columns(fines_pct=end), "grading").own for end in ("fines_min", "fines_max")
    )
    explained = []
    for system in (system for system in WITH_CONDITIONS if system.has("explain")):
        code, query = f"{system.name}_code", (system.folder / "explain.sql").read_text(encoding="utf-8")
        listed = steps.query(query, "engine/wording", soils=soils.with_columns(throughout=least[code] & most[code]))
        listed = soils.select("sample", "is_peat", "peat_reason", "organic_sign").join(listed, on="sample")
        explained.append(steps.run("explain", soils=listed).with_columns(system=pl.lit(system.name)))
    return pl.concat(explained)
