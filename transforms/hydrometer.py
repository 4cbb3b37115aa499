"""Points of the grading curve from hydrometer readings, by Stokes' law."""

import polars as pl

from .checks import Check, Checked, find, say, shown
from .numbers import exact, is_faulty, shared

_CORRECTIONS = ("meniscus_correction", "composite_correction", "dispersant_correction", "temperature_correction")
_CALIBRATION = (
    "calibration_intercept_cm",
    "calibration_slope_cm",
    "bulb_height_cm",
    "bulb_volume_cm3",
    "cylinder_area_cm2",
)
_NEEDED = ("elapsed_min", "reading", "temperature_c", "specific_gravity", "dry_mass_g")


def water_viscosity(celsius: pl.Expr) -> pl.Expr:
    """In poise, from 0 to 40 °C: a fit of log(η / η20), with η20 = 0.01002."""
    below = 20 - celsius
    return 0.01002 * 10 ** (below / (celsius + 96) * (1.2364 - 1.37e-3 * below + 5.7e-6 * below**2))


def water_density(celsius: pl.Expr) -> pl.Expr:
    """In g/cm³, from 0 to 40 °C."""
    return 0.99997495 * (1 - (celsius - 3.983035) ** 2 * (celsius + 301.797) / (522528.9 * (celsius + 69.34881)))


def stokes_constant(celsius: pl.Expr, specific_gravity: pl.Expr) -> pl.Expr:
    """K = √(30 η / (980.7 (Gs − ρw))), so that D = K √(L / t) with D in mm, L in cm and t in minutes."""
    return (30 * water_viscosity(celsius) / (980.7 * (specific_gravity - water_density(celsius)))).sqrt()


def _in_divisions(readings: pl.DataFrame) -> pl.DataFrame:
    """A density of 1.025 becomes 25, and its corrections follow: 0.003, or a control cylinder's 1.003, becomes 3."""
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
        *map(correction, _CORRECTIONS),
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


def percent_finer() -> pl.Expr:
    """Of the specimen. The 152H reads grams per litre of solids with Gs 2.65; the others read density."""
    meniscus, composite, dispersant, temperature = (pl.col(name) for name in _CORRECTIONS)
    by_parts = meniscus.fill_null(0) - dispersant.fill_null(0) + temperature.fill_null(0)
    corrected = pl.col("divisions") + pl.coalesce(-composite, by_parts)
    gs = pl.col("specific_gravity")
    scale = pl.when(pl.col("hydrometer") == "152h").then(0.6226).otherwise(1.0)
    return 100 * scale * gs / (gs - 1) * corrected / pl.col("dry_mass_g")


def with_test_constants(readings: pl.DataFrame) -> pl.DataFrame:
    constants = ("hydrometer", "specific_gravity", "dry_mass_g", "split_size_mm", "meniscus_correction", *_CALIBRATION)
    written_once = [
        pl.when(pl.col(name).count().over("sample") == 1).then(shared(name)).otherwise(name).alias(name)
        for name in ("temperature_c", *_CORRECTIONS[1:])
    ]
    return readings.with_columns(*(shared(name) for name in constants), *written_once)


def points_from_readings(readings: pl.DataFrame) -> Checked:
    """Size and percent finer of each reading, scaled by `split_passing`, the percent that passes the split size.

    `finest_sieve_mm` is null for a sample that was not sieved. A reading that lacks a value gives no point.
    """
    size, finer, split = pl.col("size_mm"), pl.col("finer"), pl.col("split_size_mm")
    reduced = (
        _in_divisions(readings)
        .with_columns(depth=effective_depth(), finer=exact(percent_finer()))
        .with_columns(
            size_mm=stokes_constant(pl.col("temperature_c"), pl.col("specific_gravity"))
            * (pl.col("depth") / pl.col("elapsed_min")).sqrt(),
            share=pl.when(split.is_null()).then(100.0).otherwise("split_passing") / 100,
            is_first=pl.col("sample").is_first_distinct(),
            is_sound=~is_faulty(*_NEEDED, *_CORRECTIONS, *_CALIBRATION, "effective_depth_cm", "split_size_mm"),
        )
    )
    lacks = pl.concat_list(
        *(pl.when(pl.col(name).is_null()).then(pl.lit(name)) for name in _NEEDED),
        pl.when(pl.col("depth").is_null()).then(pl.lit("the hydrometer (152H or 151H) or its calibration")),
        pl.when(pl.col("share").is_null()).then(say("the percent passing the split size of {} mm", split)),
    ).list.drop_nulls()
    is_first, is_wrong_scale = pl.col("is_first"), pl.col("is_wrong_scale")
    is_sound = pl.col("is_sound") & ~is_wrong_scale
    # A first reading a little over 100 % is usual, and is capped.
    is_possible = finer.is_between(-2, 105) & (pl.col("depth") > 0)
    overlaps = ((size >= pl.col("finest_sieve_mm")) & (pl.col("finest_sieve_mm") <= 0.075)).fill_null(False)
    findings = find(
        reduced,
        Check(
            "incomplete_reading",
            is_sound & (lacks.list.len() > 0),
            pl.format("This hydrometer reading needs {}.", lacks.list.join(", ")),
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
            is_sound & ~is_possible,
            say("The reading gives {} % finer at a depth of {} cm. Check it and its corrections.", finer, "depth"),
            "reading",
            shown("reading"),
        ),
        Check(
            "hydrometer_assumed",
            is_first & pl.all_horizontal(pl.col(*_CORRECTIONS[1:]).is_null()),
            pl.lit("No composite or dispersant correction is given, so none is applied."),
        ),
        Check(
            "hydrometer_assumed",
            is_first & split.is_null(),
            pl.lit("No split_size_mm is given, so the specimen is taken as the whole sample."),
        ),
        Check(
            "hydrometer_assumed",
            is_sound & overlaps,
            say("This reading is for {} mm, where the sieves are used instead.", size),
        ),
    )
    points = reduced.filter(is_sound, is_possible, ~overlaps).select(
        "sample", "origin", exact(size), passing_pct=exact(finer.clip(0, 100) * pl.col("share"))
    )
    return points.drop_nulls(), findings
