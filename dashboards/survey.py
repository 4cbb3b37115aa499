"""What the charts are drawn from: exact counts of all the chosen samples, and the samples to draw one by one."""

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

import duckdb
import polars as pl

from .. import sql
from ..schema.errors import UsageError

Source = duckdb.DuckDBPyConnection | pl.DataFrame

MOST_DRAWN = 6_000
DRAWN_OF_MANY = 2_500
MOST_SPLITS = 20
UNCLASSIFIED = "none"

_USUAL_SPLITS = ("district", "region", "county", "state", "zone", "area", "site", "stratum", "project", "source_file")
_COLUMNS = (
    "project, sample_id, location_id, depth_m, latitude, longitude, easting_m, northing_m, status, is1498_symbol, "
    "is1498_group, uscs_symbol, aashto_group, usda_texture, recorded_is1498, recorded_uscs, recorded_aashto, "
    "is1498_verdict, uscs_verdict, aashto_verdict, usda_verdict, fines_pct, clay_pct, usda_sand_pct, usda_clay_pct, "
    "recorded_usda, liquid_limit, plasticity_index, is_non_plastic, activity"
)


@dataclass(frozen=True)
class Survey:
    """`cube` counts the samples by every dimension; `points` has those dimensions too, and each sample's values.

    `cell` is the width of a cell of LL × PI, or None where every sample is among the points.
    `loose_findings` are the warnings and errors that belong to a file or a row, and to no sample.
    """

    samples: int
    ll_end: float
    pi_end: float
    cell: float | None
    cube: pl.DataFrame
    points: pl.DataFrame
    by: str | None
    splits: list[str]
    classes: dict[str, list[str]]
    has_records: bool
    loose_findings: int
    plasticity_guides: pl.DataFrame
    texture_guides: pl.DataFrame
    activity_guides: pl.DataFrame

    @cached_property
    def labels(self) -> dict[str, pl.Series]:
        """The distinct values of each dimension of the cube, sorted."""
        distinct = self.cube.select(pl.exclude("samples").unique().drop_nulls().sort().implode())
        return {column.name: column.item().alias(column.name) for column in distinct}


def _open(source: Source) -> duckdb.DuckDBPyConnection:
    """A connection of our own, so that the working tables never show in the caller's."""
    if not isinstance(source, pl.DataFrame):
        return source.cursor()
    database = sql.open_database()
    sql.lend(database, "samples", source)
    database.execute(sql.script("dashboard/samples_alone"))
    return database


def _named_column(chosen: duckdb.DuckDBPyRelation, by: str) -> str:
    columns = {name.lower(): name for name in chosen.columns}
    if by.lower() not in columns:
        near = ", ".join(columns[name] for name in get_close_matches(by.lower(), columns))
        hint = f"Did you mean {near}?" if near else '`soilbatch sql "DESCRIBE samples"` lists them.'
        raise UsageError(f"There is no column {by!r} to split the groups by. {hint}")
    return columns[by.lower()]


def _count_values(chosen: duckdb.DuckDBPyRelation, column: str, enough: int) -> int:
    name = sql.identifier(column)
    return len(chosen.filter(f"{name} IS NOT null").select(name).distinct().limit(enough).fetchall())


def _usual_column(chosen: duckdb.DuckDBPyRelation) -> str | None:
    columns = {name.lower(): name for name in chosen.columns}
    present = (columns[name] for name in _USUAL_SPLITS if name in columns)
    return next((name for name in present if _count_values(chosen, name, 2) == 2), None)


def _choose(database: duckdb.DuckDBPyConnection, where: str | None, by: str | None) -> str | None:
    """Make the views `chosen` and `placed`. Returns the column that splits the groups."""
    chosen = database.sql("FROM samples")
    if where and where.strip():
        chosen = chosen.filter(where)
    by = _named_column(chosen, by) if by else _usual_column(chosen)
    split_value = sql.identifier(by) if by else "null::VARCHAR"
    database.register("chosen", chosen.select(f"{_COLUMNS}, {split_value} AS split_value"))
    database.execute("SET VARIABLE most_drawn = ?", [MOST_DRAWN])
    database.execute("SET VARIABLE most_splits = ?", [MOST_SPLITS])
    database.execute(sql.script("dashboard/lines"))
    database.execute(sql.script("dashboard/scales"))
    is_number = sql.fetch(database, "SELECT split_value FROM chosen LIMIT 0").dtypes[0].is_numeric()
    is_ranged = by and is_number and _count_values(chosen, by, MOST_SPLITS + 1) > MOST_SPLITS
    database.execute(sql.script("dashboard/split_by_range" if is_ranged else "dashboard/split_by_value"))
    database.execute(sql.script("dashboard/placed"))
    return by


def plasticity_guides(ll_end: float, pi_end: float) -> pl.DataFrame:
    with sql.open_database() as database:
        database.execute(sql.script("dashboard/lines"))
        return sql.fetch(database, sql.script("dashboard/plasticity_guides"), ll_end, pi_end)


def read(source: Source, where: str | None = None, by: str | None = None) -> Survey:
    with _open(source) as database:
        database.execute("SET enable_progress_bar = false")
        by = _choose(database, where, by)
        scales = sql.fetch(database, "FROM scales").row(0, named=True)
        database.execute("SET VARIABLE drawn = ?", [DRAWN_OF_MANY if scales["cell"] else MOST_DRAWN])
        classes = sql.fetch(database, "SELECT system, list(class ORDER BY place) FROM class_order GROUP BY ALL")
        return Survey(
            **scales,
            cube=sql.fetch(database, sql.script("dashboard/cube")),
            points=sql.fetch(database, sql.script("dashboard/points")),
            by=by,
            splits=sql.fetch(database, "SELECT split FROM splits ORDER BY place")["split"].to_list(),
            classes=dict(classes.iter_rows()),
            loose_findings=sql.fetch(
                database, "SELECT count(*) FROM findings WHERE sample_id IS null AND severity != 'note'"
            ).item(),
            plasticity_guides=sql.fetch(
                database, sql.script("dashboard/plasticity_guides"), scales["ll_end"], scales["pi_end"]
            ),
            texture_guides=sql.fetch(database, sql.script("dashboard/texture_guides")),
            activity_guides=sql.fetch(database, sql.script("dashboard/activity_guides")),
        )
