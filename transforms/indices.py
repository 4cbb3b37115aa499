"""The indices that combine a sample's tests. Each is null where a value is unknown or a divisor is zero."""

import polars as pl

from .checks import Checked, find, reported_differs
from .frames import filled, with_formulas
from .numbers import exact, ratio, usable

# Each result that may be reported or derived: its label, and the column of the derived value.
_DERIVED = {
    "water_content_pct": ("The water content", "natural_mean"),
    "flow_index": ("The flow index", "fitted_flow_index"),
    "shrinkage_limit": ("The shrinkage limit", "measured_shrinkage_limit"),
    "free_swell_pct": ("Free swell", "measured_swell"),
}
_AS_READ = (
    *("specific_gravity", "liquid_limit_oven_dried", "ucs_undisturbed_kpa", "ucs_remoulded_kpa"),
    *("latitude", "longitude", "easting_m", "northing_m"),
)


def free_swell(in_water: pl.Expr, in_kerosene: pl.Expr) -> pl.Expr:
    """100 (Vwater − Vkerosene) / Vkerosene, in percent."""
    return ratio(100 * (in_water - in_kerosene), in_kerosene)


def add_indices(frame: pl.DataFrame) -> Checked:
    """Adds the indices.

    `frame` has the resolved limits, the clay, the other reported values, and those derived from readings.
    """
    frame = with_formulas(frame, measured_swell=free_swell(usable("swell_water_cm3"), usable("swell_kerosene_cm3")))
    derived = {name: pl.col(source) for name, (_, source) in _DERIVED.items() if filled(frame, [name, source])}
    findings = find(frame, *(reported_differs(name, _DERIVED[name][0], value) for name, value in derived.items()))
    resolved = frame.with_columns(
        *(exact(pl.coalesce(name, value).fill_nan(None)).alias(name) for name, value in derived.items()),
        *map(usable, filled(frame, _AS_READ)),
    )
    ll, plastic, pi = pl.col("liquid_limit"), pl.col("plastic_limit"), pl.col("plasticity_index")
    water, shrinkage = pl.col("water_content_pct"), pl.col("shrinkage_limit")
    indexed = with_formulas(
        resolved.drop("measured_swell"),
        liquidity_index=ratio(water - plastic, pi),
        consistency_index=ratio(ll - water, pi),
        toughness_index=ratio(pi, pl.col("flow_index")),
        activity=ratio(pi, pl.col("clay_pct")),
        sensitivity=ratio(pl.col("ucs_undisturbed_kpa"), pl.col("ucs_remoulded_kpa")),
        shrinkage_index=exact(plastic - shrinkage),
        shrinkage_range=exact(ll - shrinkage),
    )
    return indexed, findings
