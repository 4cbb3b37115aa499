"""Points of the grading curve from a hydrometer or a pipette, by Stokes' law."""

import polars as pl

from ..schema.fields import COMPOSITES, CONSTANTS, CORRECTIONS, FIELDS, ROW_FIELDS
from .checks import Check, Checked, find, gather, say, shown
from .clock import with_elapsed
from .constants import oven_dry, shared
from .frames import filled
from .numbers import exact, is_faulty

LITRE_CM3 = 1000
_NUMBERS = [name for name in ROW_FIELDS["hydrometer"] if FIELDS[name].kind == "number"]
_is_pipette = pl.coalesce("residue_g", "dry_g").is_not_null()


def water_viscosity(celsius: pl.Expr) -> pl.Expr:
    """The viscosity of water in poise, from 0 to 40 °C: a fit of log(η / η20), with η20 = 0.01002."""
    below = 20 - celsius
    return 0.01002 * 10 ** (below / (celsius + 96) * (1.2364 - 1.37e-3 * below + 5.7e-6 * below**2))


def water_density(celsius: pl.Expr) -> pl.Expr:
    """The density of water in g/cm³, from 0 to 40 °C."""
    return 0.99997495 * (1 - (celsius - 3.983035) ** 2 * (celsius + 301.797) / (522528.9 * (celsius + 69.34881)))


def stokes_constant(celsius: pl.Expr, specific_gravity: pl.Expr) -> pl.Expr:
    """K = √(30 η / (980.7 (Gs − ρw))), so that D = K √(L / t) with D in mm, L in cm and t in minutes."""
    return (30 * water_viscosity(celsius) / (980.7 * (specific_gravity - water_density(celsius)))).sqrt()


def _in_divisions(readings: pl.DataFrame) -> pl.DataFrame:
    """Adds each reading in `divisions`: a density of 1.025 is 25.

    Its corrections are converted too, so that 0.003, or a control cylinder's 1.003, becomes 3.
    """
    reading = pl.col("reading")
    could_be_density = reading.fill_nan(None).is_between(0.99, 1.06)
    # No scale of divisions is read as finely as 1.025, so one mistyped reading does not change the scale of the rest.
    shows_density = (could_be_density & (reading != 1)).any().over("sample")
    is_152h = pl.col("hydrometer").eq_missing("152h")
    is_density = (shows_density | could_be_density.all().over("sample")) & ~is_152h

    def correction(name: str) -> pl.Expr:
        value = pl.col(name)
        return (
            pl.when(is_density & (value.abs() < 0.1))
            .then(1000 * value)
            .when(is_density & value.is_between(0.99, 1.02) & (value != 1))
            .then(1000 * (value - 1))
            .otherwise(value)
            .alias(name)
        )

    return readings.with_columns(
        *map(correction, filled(readings, ("meniscus_correction", *CORRECTIONS))),
        divisions=pl.when(is_density).then(1000 * (reading - 1)).otherwise(reading),
        is_wrong_scale=is_152h & shows_density,
    )


def effective_depth() -> pl.Expr:
    """L in cm: as given, from the calibration, or from the standard 152H or 151H. Null for an unknown instrument."""
    at_meniscus = pl.col("divisions") + pl.col("meniscus_correction").fill_null(0)
    neck = pl.col("calibration_intercept_cm") - pl.col("calibration_slope_cm") * at_meniscus
    return pl.coalesce(
        "effective_depth_cm",
        neck + (pl.col("bulb_height_cm") - pl.col("bulb_volume_cm3") / pl.col("cylinder_area_cm2")) / 2,
        pl.when(pl.col("hydrometer") == "152h").then(16.295 - 0.164 * at_meniscus),
        pl.when(pl.col("hydrometer") == "151h").then(16.295 - 0.2645 * at_meniscus),
    )


def finer_by_hydrometer() -> pl.Expr:
    """The percent of the specimen that is finer.

    The 152H reads grams per litre of solids with Gs 2.65. The others read density.
    """
    meniscus, dispersant, temperature = (
        pl.col(f"{part}_correction").fill_null(0) for part in ("meniscus", "dispersant", "temperature")
    )
    subtracted = pl.coalesce("composite_correction", -pl.col("correction_added"), "correction_of_either_sign")
    corrected = pl.col("divisions") + pl.coalesce(-subtracted, meniscus - dispersant + temperature)
    gs = pl.col("specific_gravity")
    scale = pl.when(pl.col("hydrometer") == "152h").then(0.6226).otherwise(1.0)
    litres = pl.col("suspension_volume_cm3").fill_null(LITRE_CM3) / LITRE_CM3
    return 100 * scale * gs / (gs - 1) * corrected * litres / pl.col("dry_mass_g")


def finer_by_pipette() -> pl.Expr:
    """100 (residue − the dispersant's residue) (suspension volume / pipette volume) / M, in percent of the specimen."""
    residue = pl.coalesce("residue_g", pl.col("dry_g") - pl.col("tare_g"))
    pipettes = pl.col("suspension_volume_cm3") / pl.col("pipette_volume_cm3")
    return 100 * (residue - pl.col("dispersant_residue_g").fill_null(0)) * pipettes / pl.col("dry_mass_g")


def with_test_constants(readings: pl.DataFrame) -> pl.DataFrame:
    """Each reading with its test's constants, dry mass and elapsed time."""
    may_vary = ("temperature_c", *CORRECTIONS)
    constants = [name for name in ("specific_gravity", *CONSTANTS["hydrometer"]) if name not in may_vary]
    is_one_depth = _is_pipette & (pl.col("effective_depth_cm").count().over("sample") == 1)
    completed = readings.with_columns(
        *map(shared, filled(readings, constants)),
        *(
            pl.when(pl.col(name).count().over("sample") == 1).then(shared(name)).otherwise(name).alias(name)
            for name in filled(readings, may_vary)
        ),
        effective_depth_cm=pl.when(is_one_depth).then(shared("effective_depth_cm")).otherwise("effective_depth_cm"),
    )
    dried = oven_dry(pl.col("air_dry_mass_g"), pl.col("hygroscopic_moisture_pct"))
    timed = with_elapsed(completed.with_columns(pl.coalesce("dry_mass_g", dried)))
    return timed.filter(pl.col("reading").is_not_null() | _is_pipette)


def _lacks() -> pl.Expr:
    """What a reading needs and does not have, in words."""

    def blank(name: str, words: str | None = None, where: pl.Expr | bool = True) -> pl.Expr:
        return pl.when(pl.col(name).is_null() & where).then(pl.lit(words or name))

    by_stokes, is_air_dry = pl.col("size_mm").is_null(), pl.col("air_dry_mass_g").is_not_null()
    has_clock, has_start = pl.col("clock_time").is_not_null(), pl.col("start_time").is_not_null()
    return pl.concat_list(
        blank("elapsed_min", "elapsed_min, or a stopwatch_time as h:mm:ss", by_stokes & ~has_clock),
        blank("elapsed_min", "the start_time, or elapsed_min", by_stokes & has_clock & ~has_start),
        blank("elapsed_min", "a time after the start, as 13:10 or 1:10 pm", by_stokes & has_clock & has_start),
        blank("temperature_c", where=by_stokes),
        blank("specific_gravity", where=by_stokes),
        blank("dry_mass_g", where=~is_air_dry),
        blank("dry_mass_g", "the hygroscopic_moisture_pct of its air-dry mass", is_air_dry),
        blank("reading", where=~_is_pipette),
        blank("depth", "the hydrometer (152H or 151H) or its calibration", ~_is_pipette),
        blank("depth", "the sampling depth, effective_depth_cm", _is_pipette & by_stokes),
        blank("tare_g", where=_is_pipette & pl.col("residue_g").is_null()),
        blank("pipette_volume_cm3", where=_is_pipette),
        blank("suspension_volume_cm3", where=_is_pipette),
    ).list.drop_nulls()


def _check_corrections(reduced: pl.DataFrame) -> Checked:
    """Drops the tests that have a negative correction of unknown sign.

    Indian sheets add their composite correction and ASTM sheets subtract it, so a negative one could be either.
    """
    either = pl.col("correction_of_either_sign")
    is_negative = (either < 0) & pl.coalesce(COMPOSITES[:2]).is_null()
    is_first = pl.col("sample").is_first_distinct()
    findings = find(
        reduced,
        Check(
            "correction_sign_unknown",
            is_negative & (is_negative.cum_sum().over("sample") == 1),
            pl.lit(
                "The correction is negative, so the readings are not used. If it is added to them, give "
                "--map COLUMN=correction_added for its column. If it is taken away, --map COLUMN=composite_correction."
            ),
            "correction_of_either_sign",
        ),
        Check(
            "hydrometer_assumed",
            is_first & pl.coalesce(*CORRECTIONS, "dispersant_residue_g").is_null(),
            pl.lit("No composite or dispersant correction is given, so none is applied."),
        ),
    )
    return reduced.filter(~is_negative.any().over("sample")), findings


def points_from_readings(readings: pl.DataFrame) -> Checked:
    """Size and percent finer of each reading, scaled by `specimen_pct`, the percent of the sample that it stands for.

    `finest_sieve_mm` is null for a sample that was not sieved. A reading that lacks a value gives no point.
    """
    size, finer, depth = pl.col("size"), pl.col("finer"), pl.col("depth")
    stokes = stokes_constant(pl.col("temperature_c"), pl.col("specific_gravity"))
    reduced, correction_findings = _check_corrections(
        _in_divisions(readings)
        .with_columns(
            depth=effective_depth(),
            finer=exact(pl.when(_is_pipette).then(finer_by_pipette()).otherwise(finer_by_hydrometer())),
            is_sound=~is_faulty(*_NUMBERS),
        )
        .with_columns(size=pl.coalesce("size_mm", stokes * (depth / pl.col("elapsed_min")).sqrt()), lacks=_lacks())
    )
    is_wrong_scale, lacks = pl.col("is_wrong_scale"), pl.col("lacks")
    is_sound = pl.col("is_sound") & ~is_wrong_scale
    # A first reading a little over 100 % is usual, and is capped.
    is_possible = finer.is_between(-2, 105) & (depth.fill_null(1) > 0)
    overlaps = ((size >= pl.col("finest_sieve_mm")) & (pl.col("finest_sieve_mm") <= 0.075)).fill_null(False)
    findings = find(
        reduced,
        Check(
            "incomplete_reading",
            is_sound & (lacks.list.len() > 0),
            pl.format("This reading needs {}.", lacks.list.join("; ")),
        ),
        Check(
            "out_of_range",
            is_wrong_scale,
            pl.lit("The readings are densities, but a 152H reads grams per litre. Was it a 151H?"),
            "reading",
            shown("reading"),
        ),
        Check(
            "out_of_range",
            is_sound & ~is_possible & (lacks.list.len() == 0),
            say("The reading gives {} % finer at a depth of {} cm. Check it and its corrections.", finer, depth),
            "reading",
            shown("reading"),
        ),
        Check(
            "hydrometer_assumed",
            is_sound & overlaps,
            say("This reading is for {} mm, where the sieves are used instead.", size),
        ),
    )
    points = reduced.filter(is_sound, is_possible, ~overlaps).select(
        "sample", "origin", size_mm=exact(size), passing_pct=exact(finer.clip(0, 100) * pl.col("specimen_pct") / 100)
    )
    return points.drop_nulls(), gather([correction_findings, findings])
