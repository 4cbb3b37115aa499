"""Gathers each sample's measured points: as reported, from sieve masses, from a washing, and from sedimentation."""

import polars as pl

from ..schema.fields import CONSTANTS
from ..schema.options import Rules
from .checks import Checked, gather
from .constants import with_sample_constants
from .frames import blank, filled
from .points import METHOD, POINT_SCHEMA, clean_points, find_hydrometer_steps, with_fines_sieve
from .records import Records
from .sedimentation import sedimentation_points
from .sieve import fines_from_washing, passing_from_masses
from .stages import PAN
from .tares import without_tares

# The most soil that a sedimentation test puts in a litre, in grams.
MOST_SPECIMEN_G = 200
_UNREDUCED = ["fines_unknown", "total_may_be_moist", "split_size_unknown"]

_sample, _air_dry = pl.col("sample"), pl.col("air_dry_mass_g")


def _by(method: str, checked: Checked) -> Checked:
    return checked[0].with_columns(method=pl.lit(method, METHOD)).select(POINT_SCHEMA.names()), checked[1]


def _has(readings: pl.DataFrame) -> pl.Expr:
    return _sample.is_in(readings["sample"].unique().implode())


def _air_dry_is_specimen(records: Records) -> pl.Expr:
    """True where an air-dry mass in another table is that of the sedimentation specimen, and not that of the sieving.

    That is so if the specimen has no mass of its own, and the mass is small enough.
    """
    weighed = records.hydrometer.filter(pl.coalesce("dry_mass_g", _air_dry).is_not_null())
    return _has(records.hydrometer) & ~_has(weighed) & pl.col("dry_mass_g").is_null() & (_air_dry <= MOST_SPECIMEN_G)


def _constants(records: Records) -> tuple[pl.DataFrame, pl.DataFrame]:
    """What each sample's other tables give for its sieving, and for its sedimentation."""
    absent = [name for name in (*CONSTANTS["curve"], "dry_mass_g") if name not in records.samples.columns]
    samples = records.samples.with_columns(blank(dict.fromkeys(absent, pl.Float64)))
    if not filled(samples, ["air_dry_mass_g"]):
        return samples, samples
    is_specimen = _air_dry_is_specimen(records)
    for_sieving, for_sedimentation = (
        samples.with_columns(air_dry_mass_g=pl.when(is_its).then(_air_dry)) for is_its in (~is_specimen, is_specimen)
    )
    return for_sieving, for_sedimentation


def _from_masses(records: Records, constants: pl.DataFrame, rules: Rules) -> Checked:
    """The points from retained masses.

    Masses that cannot be reduced are no error where the sheet gives the percent passing beside each.
    """
    masses, tare_findings = without_tares(records.masses)
    if filled(constants, CONSTANTS["curve"]):
        masses = pl.concat(
            [
                masses.filter("is_percent"),
                with_sample_constants(constants, masses.filter(~pl.col("is_percent")), CONSTANTS["curve"]),
            ]
        )
    moisture = pl.coalesce("hygroscopic_moisture_pct", constants["water_content_pct"].gather(masses["sample"]))
    points, findings = passing_from_masses(masses.with_columns(moisture=moisture), rules.split_size)
    if findings["code"].is_in(_UNREDUCED).any():
        sieves = masses.filter(pl.col("size_mm") > PAN, pl.col("retained").is_not_null())
        unreported = sieves.join(records.points, on=["sample", "size_mm"], how="anti")
        findings = findings.filter(~pl.col("code").is_in(_UNREDUCED) | _has(unreported) | ~_has(records.points))
    return points, gather([tare_findings, findings])


def _from_washing(records: Records, constants: pl.DataFrame) -> Checked:
    washed = constants.filter(pl.col("washed_mass_g").is_not_null(), ~_has(records.masses))
    return fines_from_washing(
        washed.with_columns(moisture=pl.coalesce("hygroscopic_moisture_pct", "water_content_pct"))
    )


def _from_sedimentation(
    records: Records, constants: pl.DataFrame, points: pl.DataFrame, fraction_points: pl.DataFrame, rules: Rules
) -> Checked:
    """The points from hydrometer and pipette readings.

    Reported fractions stand for the sieves of a sample that has no points.
    """
    by_fractions = fraction_points.filter(pl.col("field") != "clay_pct", ~_has(points)).select(POINT_SCHEMA.names())
    is_sieved = (
        _has(points)
        | _has(records.masses)
        | pl.coalesce("gravel_pct", "fines_pct", "washed_mass_g", "washed_and_tare_g").is_not_null()
    )
    readings = with_sample_constants(constants, records.hydrometer, ("specific_gravity", *CONSTANTS["hydrometer"]))
    readings = readings.with_columns(is_sieved=constants.select(is_sieved).to_series().gather(readings["sample"]))
    return sedimentation_points(readings, pl.concat([points, by_fractions]), rules)


def measured_points(records: Records, fraction_points: pl.DataFrame, rules: Rules) -> Checked:
    """The cleaned points of all the samples."""
    for_sieving, for_sedimentation = _constants(records)
    for_sieving, tare_findings = without_tares(for_sieving)
    parts: list[Checked] = [(records.points.select(POINT_SCHEMA.names()), tare_findings)]
    if not records.masses.is_empty():
        parts.append(_by("sieve", _from_masses(records, for_sieving, rules)))
    if filled(for_sieving, ["washed_mass_g"]):
        parts.append(_by("sieve", _from_washing(records, for_sieving)))
    if not records.hydrometer.is_empty():
        sieved = pl.concat(points for points, _ in parts)
        parts.append(_by("hydrometer", _from_sedimentation(records, for_sedimentation, sieved, fraction_points, rules)))
    points, point_findings = clean_points(pl.concat(points for points, _ in parts))
    points, notes = with_fines_sieve(points)
    return points, gather([*(findings for _, findings in parts), point_findings, notes, find_hydrometer_steps(points)])
