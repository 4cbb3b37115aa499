"""Classifies the parameters of one batch, by running the SQL steps in order."""

from dataclasses import dataclass

import polars as pl

from ...schema.options import Rules
from ...transforms.checks import Check, find, gather
from ...transforms.frames import align
from .classes import POSSIBLE, find_classes
from .steps import Steps, rules_database
from .verdicts import audit, read_records

__all__ = ["Classified", "classify", "rules_database", "steps_of"]

_HAND_TESTS = ("dry_strength", "dilatancy", "toughness", "particles_visible", "feel")
# The user's own columns, and the names, are of no use to the rules.
_READ_BY_RULES = pl.exclude(r"^\+.*$", "project", "sample_id", "location_id", "^.*_key$")


@dataclass
class Classified:
    samples: pl.DataFrame
    audit: pl.DataFrame
    findings: pl.DataFrame


def _add(steps: Steps, step: str, samples: pl.DataFrame, where: pl.Expr | None = None) -> pl.DataFrame:
    """`samples` with the step's columns. Given `where`, the step runs on those samples alone, if there are any."""
    soils = samples.select(_READ_BY_RULES)
    if where is None:
        return samples.with_columns(steps.for_each(step, soils))
    soils = soils.filter(where)
    if soils.is_empty():
        return samples
    return align(samples, steps.for_each(step, soils).with_columns(soils["sample"]))


def _field_findings(field: pl.DataFrame) -> pl.DataFrame:
    groups = pl.col("field_symbols").list.join(", ")
    return find(
        field,
        Check(
            "field_conflict",
            pl.col("field_symbols_conflict"),
            pl.format("The hand tests fit {}, but the limits give {}. Check both.", groups, "is1498_fines_symbol"),
        ),
        Check(
            "field_conflict",
            pl.col("field_type_conflicts"),
            pl.format(
                "By hand the soil is a {}, which the laboratory's tests do not bear out. Check both.", "field_soil_type"
            ),
        ),
        Check(
            "field_fits_no_group",
            pl.col("fits_no_field_group"),
            pl.lit("The hand tests fit no group of IS 1498 Table 2."),
        ),
    )


def classify(parameters: pl.DataFrame, rules: Rules) -> Classified:
    steps, findings = Steps(rules), []
    records = read_records(steps, parameters)
    samples = _add(steps, "measure", parameters)
    classes, borderline = find_classes(steps, samples)
    samples = samples.hstack(classes.spread(pl.exclude(POSSIBLE.values()))).hstack(borderline)
    samples = _add(steps, "describe", samples).with_columns(plasticity_index="pi")
    samples = _add(steps, "textures", samples)
    samples = _add(steps, "field", samples, pl.any_horizontal(pl.col(_HAND_TESTS).is_not_null()))
    if "field_symbols" in samples.columns:
        findings.append(_field_findings(samples))
    verdicts = audit(steps, records, samples, classes)
    for (system,), own in verdicts.group_by("system", maintain_order=True):
        samples = align(samples, own.select("sample", pl.col("verdict").alias(f"{system}_verdict")))
    findings.append(
        find(
            samples,
            Check(
                "assumed_non_plastic",
                pl.col("is_assumed_non_plastic"),
                pl.lit("With under 5 % fines and no limits, the soil is taken as non-plastic."),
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
    )
    return Classified(samples, verdicts, gather(findings))


def steps_of(parameters: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """The decisions that give each sample its classes, in words and in order: `sample`, `system` and `step`."""
    steps = Steps(rules)
    soils = _add(steps, "measure", parameters).select(_READ_BY_RULES)
    return steps.query("reports/explain", "rules/wording", soils=soils)
