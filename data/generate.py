"""Makes the demo survey. It is generated from a seed, and describes no real ground.

Run `python -m soilbatch.data.generate [FOLDER]` to write it again.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import numpy.typing as npt
import polars as pl

from .. import classify
from . import ground
from .sheets import bench_sheets

SEED = 1498
BOREHOLES = 760
ROUTINE_BOREHOLES = 100
BENCH_SAMPLES = 150
SIEVES = (80, 40, 20, 10, 4.75, 2, 0.425, 0.15, 0.075)

Numbers = npt.NDArray[np.float64]


class Stratum(NamedTuple):
    """Typical shares of gravel, sand, silt and clay; the sand's median in mm and its spread; the clay's activity."""

    shares: tuple[float, float, float, float]
    sand_mm: float
    spread: float
    activity: float


STRATA = {
    "black soil": Stratum((1, 12, 38, 49), 0.3, 0.6, 0.80),
    "weathered basalt": Stratum((34, 38, 17, 11), 1.0, 0.6, 1.30),
    "flood silt": Stratum((0.3, 24, 60, 16), 0.14, 0.35, 0.55),
    "old clay": Stratum((1.5, 20, 48, 30), 0.25, 0.5, 0.68),
    "channel sand": Stratum((9, 83, 6, 2), 0.7, 0.75, 0.50),
    "river gravel": Stratum((60, 35, 4, 1), 1.0, 0.6, 0.50),
    "dune sand": Stratum((0.01, 96, 3.5, 0.5), 0.26, 0.24, 0.30),
    "red loam": Stratum((7, 53, 21, 19), 0.4, 0.65, 0.72),
    "laterite": Stratum((42, 28, 14, 16), 0.9, 0.7, 1.00),
    "marine clay": Stratum((0.01, 6, 44, 50), 0.15, 0.3, 0.88),
    "marsh mud": Stratum((0.01, 10, 58, 32), 0.15, 0.3, 0.70),
}
# Each district's centre as latitude and longitude, and its strata from the top down.
DISTRICTS = {
    "Plateau": (20.62, 77.25, ("black soil", "black soil", "weathered basalt")),
    "Upper Valley": (20.58, 77.78, ("flood silt", "channel sand", "river gravel")),
    "Red Hills": (20.16, 77.30, ("red loam", "laterite", "red loam")),
    "River Plain": (20.22, 77.86, ("flood silt", "old clay", "channel sand")),
    "Delta": (20.10, 78.36, ("marsh mud", "marine clay", "old clay")),
    "Dune Coast": (20.52, 78.34, ("dune sand", "dune sand", "marine clay")),
}
DESCRIPTIONS = {
    "black soil": "Stiff fissured black CLAY",
    "weathered basalt": "Dense grey-brown silty gravelly SAND",
    "flood silt": "Firm light brown sandy clayey SILT",
    "old clay": "Stiff yellow-brown sandy CLAY",
    "channel sand": "Medium dense grey gravelly SAND",
    "river gravel": "Dense grey very sandy rounded GRAVEL",
    "dune sand": "Loose pale yellow fine SAND",
    "red loam": "Firm red-brown very clayey SAND",
    "laterite": "Dense red clayey sandy GRAVEL",
    "marine clay": "Soft blue-grey CLAY with shell fragments",
    "marsh mud": "Very soft dark grey organic SILT",
}


def _places(rng: np.random.Generator, holes: int, first_hole: int = 1) -> pl.DataFrame:
    hole = np.repeat(np.arange(holes), rng.integers(4, 10, holes))
    district = np.sort(rng.choice(len(DISTRICTS), holes, p=[0.23, 0.15, 0.17, 0.21, 0.13, 0.11]))[hole]
    number = np.arange(len(hole)) - np.searchsorted(hole, hole)
    depth = 0.5 + 1.5 * number
    contacts = np.cumsum(rng.uniform(0.4, 6, (holes, 2)), axis=1)[hole]
    centres = np.array([place[:2] for place in DISTRICTS.values()])[district]
    position = (centres + rng.normal(0, 0.085, (holes, 2))[hole]).round(5)
    strata = np.array([place[2] for place in DISTRICTS.values()])
    location = pl.lit("BH-") + pl.Series(hole + first_hole).cast(pl.String).str.zfill(3)
    return pl.select(
        sample_id=location + "/" + pl.Series(number + 1).cast(pl.String),
        location_id=location,
        depth_m=depth,
        latitude=position[:, 0],
        longitude=position[:, 1],
        district=np.array(list(DISTRICTS))[district],
        stratum=strata[district, (depth[:, None] > contacts).sum(axis=1)],
    )


def true_soils(places: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    """The true properties. A curve mixes four logistic curves in log size, and plasticity follows the clay."""
    count, kind = places.height, places["stratum"].replace_strict(list(STRATA), list(range(len(STRATA)))).to_numpy()
    shares, sand_mm, spread, activity = (np.array(values)[kind] for values in zip(*STRATA.values(), strict=True))
    weights = shares * rng.lognormal(0, (0.55, 0.4, 0.3, 0.3), (count, 4))
    medians = np.column_stack([np.full(count, 14), sand_mm, np.full(count, 0.016), np.full(count, 0.0005)])
    medians *= rng.lognormal(0, 0.25, (count, 4))
    spreads = np.column_stack([np.full(count, 0.42), spread, np.full(count, 0.55), np.full(count, 0.45)])

    def under(size: float) -> Numbers:
        return np.asarray((weights / (1 + (medians / size) ** (1 / spreads))).sum(axis=1))

    passing = {size: 100 * under(size) / under(80) for size in (*SIEVES, 0.02, 0.002)}
    is_mud = (places["stratum"] == "marsh mud").to_numpy()
    index = (activity * 100 * passing[0.002] / passing[0.425] - 2) * rng.lognormal(0, 0.14, count)
    index = np.clip(index, 0, 18 + 0.6 * index) * np.where(passing[0.075] < 30, 0.7, 1)
    is_silty = is_mud | places["stratum"].is_in(["weathered basalt", "laterite"]).to_numpy()
    liquid = np.maximum(15.5 + index * 1.3 + 9 * is_silty + 10 * is_mud + rng.normal(0, 3.4, count), 9 + index / 0.85)
    is_soft = is_mud | (places["stratum"] == "marine clay").to_numpy()
    water = liquid - index * (1 - rng.normal(np.where(is_soft, 0.75, 0.12), 0.17))
    return places.with_columns(
        **{f"passing_{size}mm": values.round(1) for size, values in passing.items()},
        liquid_limit=liquid.round(),
        plastic_limit=(liquid - index).round(),
        water_content_pct=np.where(index < 3, rng.uniform(4, 18, count), water).round(1),
        liquid_limit_oven_dried=np.where(is_mud, (liquid * rng.uniform(0.6, 0.92, count)).round(), np.nan),
        free_swell_pct=np.where((index > 25) & ~is_soft, (index * rng.normal(2.3, 0.35, count)).round(-1), np.nan),
        peat=np.where(is_mud & (rng.random(count) < 0.06), "yes", ""),
    ).fill_nan(None)


def _recorded(soils: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    """What a laboratory wrote down: classes from slightly different values, a few of them slips or cut short."""
    seen = soils.with_columns(
        pl.col("liquid_limit") + rng.normal(0, 0.7, soils.height).round(),
        pl.col("plastic_limit") + rng.normal(0, 0.7, soils.height).round(),
    )
    classes = classify(seen).select(
        recorded_is1498="is1498_symbol", recorded_uscs="uscs_symbol", recorded_aashto="aashto_group"
    )
    written = []
    for column, share in zip(classes, (0.7, 0.45, 0.25), strict=True):
        luck = pl.lit(rng.random(soils.height))
        written.append(
            pl.when(luck < 0.025 * share).then(column.shift(1))
            .when(luck < 0.03 * share).then(pl.lit("see log"))
            .when(luck < 0.2 * share).then(column.str.replace(r"-[A-Z]{2}$", "").str.replace("A-7-.", "A-7"))
            .when(luck < share).then(column)
            .alias(column.name)
        )  # fmt: skip
    return pl.select(written)


def _as_archived(soils: pl.DataFrame, on_bench: pl.Series, rng: np.random.Generator) -> pl.DataFrame:
    """With the gaps and mistakes of an old archive. The tests of the samples `on_bench` are on the raw sheets."""

    def some(share: float) -> pl.Expr:
        return pl.lit(pl.Series(rng.random(soils.height) < share) & ~on_bench)

    liquid, plastic, fines = pl.col("liquid_limit"), pl.col("plastic_limit"), pl.col("passing_0.075mm")
    sieves, sedimented = pl.col("^passing_.*$"), pl.col("passing_0.02mm", "passing_0.002mm")
    is_np, as_fraction = liquid - plastic < 2, some(0.002)
    untested = some(0.05) | (soils["passing_0.075mm"] < 5) | on_bench
    return (
        soils.with_columns(
            pl.when(~some(0.6) & (fines > 8)).then(sedimented).name.keep(),
            pl.when(some(0.004)).then(fines + 30).otherwise(fines).alias("passing_0.075mm"),
            liquid_limit=pl.when(some(0.004)).then(liquid * 10).when(as_fraction).then(liquid / 100).otherwise(liquid),
            plastic_limit=pl.when(some(0.004))
            .then((plastic / 2.5).round())
            .when(as_fraction)
            .then(plastic / 100)
            .otherwise(plastic),
            is_np=is_np,
        )
        .with_columns(pl.when(~some(0.025) & ~on_bench).then(sieves).name.keep())
        .with_columns(pl.col(pl.Float64).cast(pl.String).str.strip_suffix(".0"))
        .with_columns(
            liquid_limit=pl.when(~untested & ~pl.col("is_np")).then(
                pl.when(some(0.002)).then(liquid + "?").otherwise(liquid)
            ),
            plastic_limit=pl.when(untested).then(None).when("is_np").then(pl.lit("NP")).otherwise(plastic),
            water_content_pct=pl.when(~some(0.3) & ~on_bench).then("water_content_pct"),
            peat=pl.col("peat").replace("", None),
        )
        .drop("is_np")
    )


def _routine(rng: np.random.Generator) -> pl.DataFrame:
    """Boreholes tested as most real ones are: a water content for nearly every sample, and other tests for some."""
    soils = true_soils(_places(rng, ROUTINE_BOREHOLES, first_hole=BOREHOLES + 1), rng)
    luck, liquid, plastic = pl.lit(rng.random(soils.height)), pl.col("liquid_limit"), pl.col("plastic_limit")
    has_limits = (luck < 0.55) & (liquid - plastic >= 4)
    is_sieved = luck.is_between(0.4, 0.7)
    return soils.select(
        *("sample_id", "location_id", "depth_m", "latitude", "longitude", "district", "stratum"),
        pl.col("stratum").replace_strict(DESCRIPTIONS).alias("description"),
        pl.when(has_limits | ~is_sieved).then("water_content_pct"),
        pl.when(has_limits).then(pl.col("liquid_limit", "plastic_limit").cast(pl.Int64)).name.keep(),
        pl.when(is_sieved).then(pl.col(f"passing_{size}mm" for size in SIEVES)).name.keep(),
    )


def _road(rng: np.random.Generator) -> pl.DataFrame:
    """Trial pits along a road, each layer with its base."""
    soils = true_soils(ground.road_places(), rng)
    is_np = pl.col("liquid_limit") - pl.col("plastic_limit") < 2
    return soils.select(
        *("sample_id", "location_id", "depth_m", "base_depth_m", "stratum"),
        *(f"passing_{size}mm" for size in (*SIEVES, 0.02, 0.002)),
        pl.when(~is_np).then(pl.col("liquid_limit").cast(pl.Int64)),
        plastic_limit=pl.when(is_np)
        .then(pl.lit("NP"))
        .otherwise(pl.col("plastic_limit").cast(pl.Int64).cast(pl.String)),
    )


def survey(seed: int = SEED) -> dict[str, pl.DataFrame]:
    """The tables of the survey, by file name."""
    rng = np.random.default_rng(seed)
    soils = true_soils(_places(rng, BOREHOLES), rng)
    is_cohesive = (soils["liquid_limit"] - soils["plastic_limit"] > 6) & (soils["passing_0.075mm"] > 25)
    on_bench = is_cohesive & (is_cohesive.cum_sum() % (int(is_cohesive.sum()) // BENCH_SAMPLES) == 1)
    samples = _as_archived(soils, on_bench, rng).hstack(_recorded(soils, rng))
    entered_twice = samples.filter(~on_bench).gather_every(800, offset=400)
    sheets, routine, road = bench_sheets(soils.filter(on_bench), rng), _routine(rng), _road(rng)
    return {
        "borehole-samples.csv": pl.concat([samples, entered_twice]),
        **sheets,
        "routine-samples.csv": routine,
        "road-samples.csv": road,
        "sites.csv": ground.sites(pl.concat([soils, routine], how="diagonal_relaxed"), road, rng),
        "strata.csv": ground.strata(routine),
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "demo"
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in survey().items():
        table.write_csv(folder / name)
