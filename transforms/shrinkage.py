"""The shrinkage limit and its ratios, from a pat that is weighed and measured wet and dry."""

import polars as pl

from ..schema.fields import MASSES, PATS
from .checks import Check, Checked, find, say
from .constants import shared
from .numbers import exact, is_faulty, usable
from .water_content import dry, impossible_masses, tare, water_content, wet

MERCURY_G_CM3 = 13.6
WATER_G_CM3 = 1.0


def volume_by_wax() -> pl.Expr:
    """Vd = (coated mass in air − in water) / ρw − wax mass / wax density, in cm³."""
    in_air = pl.col("coated_in_air_g")
    wax = pl.coalesce("wax_g", in_air - (dry - tare))
    return (in_air - pl.col("coated_in_water_g")) / WATER_G_CM3 - wax / pl.col("wax_density")


def reduce_pats(pats: pl.DataFrame) -> Checked:
    """For each sample, the means over its pats. With Ms the dry mass, and V0 and Vd the wet and dry volumes in cm³:

    SL = 100 (water mass − (V0 − Vd)) / Ms; ratio = Ms / Vd;
    degree = 100 (V0 − Vd) / V0; volumetric = 100 (V0 − Vd) / Vd.
    """
    pats = pats.with_columns(shared("wax_density"))
    wet_volume = usable("wet_volume_cm3")
    dry_volume = pl.coalesce("dry_volume_cm3", pl.col("mercury_g") / MERCURY_G_CM3, volume_by_wax()).fill_nan(None)
    lost = exact(wet_volume - dry_volume)
    solids = pl.when(water_content().is_not_null()).then(dry - tare)
    limit = exact(100 * (wet - dry - lost) / solids)
    is_impossible = ((lost < 0) | (limit < 0) | (dry_volume <= 0) | (pl.col("coated_in_air_g") < solids)).fill_null(
        False
    )
    findings = find(
        pats,
        impossible_masses(),
        Check(
            "shrinkage_impossible",
            is_impossible,
            say("The pat lost {} cm³ and {} g of water, which cannot be. This row is left out.", lost, wet - dry),
        ),
        Check(
            "incomplete_reading",
            (tare + wet + dry + lost).is_null() & ~is_faulty(*MASSES, *PATS),
            pl.lit(
                "A shrinkage test needs the three masses, the wet volume, and the dry volume: as given, "
                "by mercury_g, or by coated_in_air_g, coated_in_water_g and wax_density."
            ),
        ),
    )
    means = (
        pats.filter(~is_impossible)
        .group_by("sample")
        .agg(
            measured_shrinkage_limit=exact(limit.mean()),
            shrinkage_ratio=exact((solids / dry_volume).mean()),
            degree_of_shrinkage_pct=exact((100 * lost / wet_volume).mean()),
            volumetric_shrinkage_pct=exact((100 * lost / dry_volume).mean()),
        )
    )
    return means.sort("sample"), findings
