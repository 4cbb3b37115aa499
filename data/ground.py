"""The demo survey's site table, its logs and the places of its road. All are generated."""

import numpy as np
import polars as pl

ROAD_PITS = 48
# The strata along the road: from the top down, for each stretch of pits.
_STRETCHES = (
    ("red loam", "laterite", "weathered basalt"),
    ("black soil", "black soil", "weathered basalt"),
    ("flood silt", "channel sand", "river gravel"),
    ("old clay", "old clay", "channel sand"),
)
_LAYERS_M = (0.0, 0.5, 1.5, 3.0)
_LAND_USES = ("cropland", "pasture", "woodland", "built up")


def road_places() -> pl.DataFrame:
    """Three layers in each pit, and a pit every 250 m."""
    pit, layer = np.divmod(np.arange(3 * ROAD_PITS), 3)
    location = pl.lit("TP-") + pl.Series(pit + 1).cast(pl.String).str.zfill(2)
    return pl.select(
        sample_id=location + "/" + pl.Series(layer + 1).cast(pl.String),
        location_id=location,
        depth_m=np.array(_LAYERS_M)[layer],
        base_depth_m=np.array(_LAYERS_M)[layer + 1],
        stratum=np.array(_STRETCHES)[pit * len(_STRETCHES) // ROAD_PITS, layer],
    )


def sites(boreholes: pl.DataFrame, road: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    """A row for each location. The boreholes' positions are in their tables of samples, and the pits' are here."""
    holes = boreholes.unique("location_id", maintain_order=True)
    holes = holes.select("location_id", ground_level_m=(380 * (78.7 - pl.col("longitude"))).round(1))
    metres = 10_000 + 250 * np.arange(ROAD_PITS)
    pits = pl.select(
        road["location_id"].unique(maintain_order=True),
        ground_level_m=(452 + 2.5 * np.sin(metres / 1100) - metres / 2500).round(2),
        chainage=pl.format("{}+{}", pl.Series(metres // 1000), pl.Series(metres % 1000).cast(pl.String).str.zfill(3)),
        side=np.array(["LHS", "RHS"])[np.arange(ROAD_PITS) % 2],
        latitude=(20.36 + 0.006 * np.sin(metres / 2500)).round(5),
        longitude=(77.4 + metres / 104_500).round(5),
        district=pl.lit("Red Hills"),
    )
    every = pl.concat([holes, pits], how="diagonal")
    return every.with_columns(land_use=rng.choice(_LAND_USES, every.height, p=(0.55, 0.2, 0.15, 0.1)))


def strata(samples: pl.DataFrame) -> pl.DataFrame:
    """The log of each borehole, with each contact half way between two samples."""
    depth = pl.col("depth_m")
    return (
        samples.group_by("location_id", pl.col("stratum").rle_id().alias("run"), maintain_order=True)
        .agg(
            top_depth_m=(depth.min() - 0.75).clip(0),
            base_depth_m=depth.max() + 0.75,
            description=pl.col("description").first(),
            geology=pl.col("stratum").first(),
        )
        .drop("run")
    )
