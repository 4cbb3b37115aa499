"""Depths as layers: a sample's base, layers that overlap, and the logged stratum at a depth."""

import polars as pl

from .checks import Check, Checked, find, say

_top, _base = pl.col("depth_m"), pl.col("base_depth_m")


def usable_bases(rows: pl.DataFrame) -> Checked:
    """Blanks each base that is not below its top.

    A base equal to its top, or 0, is a way of writing none, and gets no finding.
    """
    message = say("The base at {} m lies above the top at {} m, and is not used.", _base, _top)
    findings = find(rows, Check("base_above_top", (_base < _top) & (_base != 0), message, "base_depth_m"))
    return rows.with_columns(pl.when((_base > _top).fill_null(_base > 0)).then(_base.round(6))), findings


def find_overlaps(samples: pl.DataFrame) -> pl.DataFrame:
    """A note on each layer that starts above the base of a higher one, at the same location and date."""
    profile = pl.struct("project", "location_id", "sampled_on").hash()
    layers = samples.drop_nulls(["location_id", "depth_m", "base_depth_m"])
    layers = layers.select("sample", "origin", _top, _base, profile=profile).sort("profile", _top, "sample")
    layers = layers.with_columns(reached=_base.cum_max().shift(1).over("profile"))
    message = say("The layer starts at {} m, and another of this location reaches down to {} m.", _top, "reached")
    return find(layers, Check("layers_overlap", _top < pl.col("reached"), message, "depth_m"))


def with_bases(strata: pl.DataFrame, log: list[str]) -> pl.DataFrame:
    """The strata from the top down. In a log that gives no bases at all, each ends where the next begins."""
    next_top = pl.when(_base.count() == 0).then(pl.when(_top.shift(-1) > _top).then(_top.shift(-1))).over(log)
    return strata.sort(*log, _top, maintain_order=True).with_columns(_base.fill_null(next_top))


def stratum_descriptions(depths: pl.DataFrame, strata: pl.DataFrame) -> pl.Series:
    """For each `log` and `depth_m`: the description of the stratum from its top down to, but not at, its base.

    Logs put remarks such as "from 5.5 m with pockets of sand" inside a stratum, often with no base. So the thickest
    row that holds the depth is taken, and one with no base only where there is no other.
    """
    place = ["log", "depth_m"]
    logged = strata.drop_nulls("stratum_description").sort(_top, maintain_order=True)
    logged = logged.select(
        "log",
        "stratum_description",
        top=_top,
        end=pl.coalesce(_base, _top.shift(-1).over("log"), float("inf")),
        thickness=_base - _top,
    )
    found = (
        depths.unique()
        .join(logged, on="log")
        .filter(_top.is_between("top", "end", closed="left"))
        .sort("thickness", "stratum_description", descending=True, nulls_last=True)
        .unique(place, keep="first")
    )
    return depths.join(found, on=place, how="left", maintain_order="left")["stratum_description"]
