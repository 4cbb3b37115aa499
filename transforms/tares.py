"""Takes the container's mass from a total, or a mass after washing, that was weighed in it."""

import polars as pl

from ..schema.fields import WITH_TARE
from .checks import Check, Checked, find, gather, say
from .constants import shared
from .frames import filled
from .numbers import exact


def without_tares(frame: pl.DataFrame) -> Checked:
    """Net = gross − `wash_tare_g`, where the net mass is not given. It is NaN with no tare, or a heavier one."""
    findings, tare = [], shared("wash_tare_g")
    for name in filled(frame, WITH_TARE):
        gross, given = pl.col(name), pl.col(WITH_TARE[name])
        is_needed, net = given.is_null() & gross.is_not_null(), exact(gross - tare)
        is_impossible = (net <= 0) if WITH_TARE[name] == "total_mass_g" else (net < 0)
        no_tare = say("The mass of {} g holds its container. Give the container's own mass as wash_tare_g.", gross)
        too_light = say("The container weighs {} g with its soil, and {} g empty. Check both.", gross, "tare")
        findings.append(
            find(
                frame.with_columns(tare=tare),
                Check("incomplete_reading", is_needed & tare.is_null(), no_tare, name),
                Check("masses_impossible", is_needed & is_impossible, too_light, name),
            )
        )
        usable = pl.when(~is_impossible).then(net).otherwise(float("nan"))
        frame = frame.with_columns(pl.when(is_needed).then(usable).otherwise(given).alias(WITH_TARE[name]))
    return frame.with_columns(pl.lit(None, pl.Float64).alias(name) for name in WITH_TARE), gather(findings)
