"""The indices that combine a sample's tests. Each is null where a value is unknown or a divisor is zero."""

import polars as pl

from .checks import Checked, find, reported_differs
from .numbers import exact, ratio, usable


def free_swell(in_water: pl.Expr, in_kerosene: pl.Expr) -> pl.Expr:
    """100 (Vwater − Vkerosene) / Vkerosene, in percent."""
    return ratio(100 * (in_water - in_kerosene), in_kerosene)


def add_indices(frame: pl.DataFrame) -> Checked:
    """`frame` has the settled limits and clay, the other reported values, and those derived from readings."""
    derived = {
        "water_content_pct": ("The water content", pl.col("natural_mean")),
        "flow_index": ("The flow index", pl.col("fitted_flow_index")),
        "shrinkage_limit": ("The shrinkage limit", pl.col("measured_shrinkage_limit")),
        "free_swell_pct": ("Free swell", free_swell(usable("swell_water_cm3"), usable("swell_kerosene_cm3"))),
    }
    findings = find(frame, *(reported_differs(name, label, value) for name, (label, value) in derived.items()))
    ll, plastic, pi = pl.col("liquid_limit"), pl.col("plastic_limit"), pl.col("plasticity_index")
    water, shrinkage = pl.col("water_content_pct"), pl.col("shrinkage_limit")
    kept = ("specific_gravity", "liquid_limit_oven_dried", "ucs_undisturbed_kpa", "ucs_remoulded_kpa")
    place = ("latitude", "longitude", "easting_m", "northing_m")
    indexed = frame.with_columns(
        *(exact(pl.coalesce(name, value).fill_nan(None)).alias(name) for name, (_, value) in derived.items()),
        *(usable(name) for name in (*kept, *place)),
    ).with_columns(
        liquidity_index=ratio(water - plastic, pi),
        consistency_index=ratio(ll - water, pi),
        toughness_index=ratio(pi, pl.col("flow_index")),
        activity=ratio(pi, pl.col("clay_pct")),
        sensitivity=ratio(pl.col("ucs_undisturbed_kpa"), pl.col("ucs_remoulded_kpa")),
        shrinkage_index=exact(plastic - shrinkage),
        shrinkage_range=exact(ll - shrinkage),
    )
    return indexed, findings
