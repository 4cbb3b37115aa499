"""Reads the data of the charts: exact counts of all the chosen samples, and the samples to show one by one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import duckdb
import polars as pl

from .. import sql
from ..schema import systems
from ..schema.errors import UsageError
from ..schema.precision import PRECISION
from ..schema.results import SAMPLES, TABLES, UNDECIDED_FINALS
from ..schema.units import FACTORS
from . import system_columns
from .labels import CONTROL, as_on_pages, printable
from .system_columns import UNCLASSIFIED as UNCLASSIFIED

# The last stands for a pandas frame or an Arrow table.
Source = str | os.PathLike[str] | duckdb.DuckDBPyConnection | pl.DataFrame | Any

MOST_LISTED = 50_000
LISTED_OF_MANY = 20_000
MOST_DRAWN = 6_000
DRAWN_OF_MANY = 2_500
MOST_SPLITS = 20


def _of_classes(system: systems.System) -> list[str]:
    names = (system.symbol_column, system.name_column, system.group_column, system.fines_column)
    return [name for name in (*names, f"{system.name}_candidates") if name and name in SAMPLES]


def _of_review(system: systems.System) -> list[str]:
    recorded = [f"recorded_{system.name}", f"{system.name}_verdict"] * (system in systems.WITH_RECORDS)
    return [*recorded, *(f"{system.name}_{part}" for part in (*system_columns.REVIEWED, "final"))]


REVIEW = "Recorded, computed and final classes"
# The columns that the page shows for one sample and puts in its CSV, under their headings.
_DETAILS = {
    "Sample": (
        "project sample_id location_id chainage_m road_side depth_m base_depth_m ground_level_m sampled_on description "
        "latitude longitude easting_m northing_m crs"
    ),
    "Classes": " ".join(dict.fromkeys(name for system in systems.ALL.values() for name in _of_classes(system))),
    "Grading": "gravel_pct sand_pct fines_pct clay_pct usda_sand_pct usda_clay_pct d10_mm d60_mm cu cc",
    "Water and limits": (
        "water_content_pct liquid_limit plastic_limit plasticity_index is_non_plastic liquidity_index activity "
        "specific_gravity shrinkage_limit free_swell_pct expansion_degree"
    ),
    REVIEW: " ".join(name for system in systems.ALL.values() for name in _of_review(system)),
    "Record": "status source_file source_sheet source_row",
}
DETAILS = {heading: columns.split() for heading, columns in _DETAILS.items()}
_COLUMNS = [
    *(name for names in DETAILS.values() for name in names if name in SAMPLES),
    "missing_tests",
    "fines_max_pct",
]
# What a page reads beside `samples`. A frame of samples has none of them.
_OTHER_TABLES = ("curves", "findings", "audit", "logged_strata")
_STRATA = """
    SELECT project, location_id, top_m, base_m, left(coalesce(description, geology), 200) AS stratum
    FROM logged_strata SEMI JOIN listed USING (project, location_id) WHERE base_m > top_m
"""
_USUAL_SPLITS = ("district", "region", "county", "state", "zone", "area", "site", "stratum", "project", "source_file")


@dataclass(frozen=True)
class Survey:
    """The chosen samples, as the charts and pages need them.

    `cube` counts the samples by every dimension. `rows` has those dimensions too, and each sample's values.

    `rows` is as it is shown: rounded, and with no control characters. `keys` are its projects and ids as stored.
    Unless it `lists_all`, `rows` holds only some samples, and those marked `is_drawn` are a random choice.
    `strata` has the logs of their boreholes. Depths and levels are in `depth_unit`, whatever their columns are called.
    `cell` is the width of a cell of LL × PI, or None where the plasticity chart draws every sample.
    `loose_findings` are the warnings and errors that belong to a file or a row, and to no sample.
    """

    samples: int
    lists_all: bool
    most_drawn: int
    has_all_curves: bool
    ll_end: float
    pi_end: float
    cell: float | None
    cube: pl.DataFrame
    rows: pl.DataFrame
    keys: pl.DataFrame
    strata: pl.DataFrame
    depth_unit: str
    by: str | None
    splits: list[str]
    has_records: bool
    loose_findings: int

    @cached_property
    def labels(self) -> dict[str, pl.Series]:
        """The distinct values of each dimension of the cube, sorted."""
        distinct = self.cube.select(pl.exclude("samples").unique().drop_nulls().sort().implode())
        return {column.name: column.item().alias(column.name) for column in distinct}

    @cached_property
    def systems(self) -> list[str]:
        """The systems that the pages show, the default first. Texture comes first if no other system has a class."""
        has_classes = {name: any(label != UNCLASSIFIED for label in self.labels[name]) for name in systems.ALL}
        textures = [systems.TEXTURES.name] * has_classes.pop(systems.TEXTURES.name)
        has_limits = any(label != "unknown" for label in self.labels["limits"])
        if any(has_classes.values()) or not textures:
            return [*has_classes, *textures]
        return [*textures, *(has_classes if has_limits else ())]

    @cached_property
    def drawn(self) -> pl.DataFrame:
        return self.rows.filter("is_drawn")


def _results_frame(table: Any) -> pl.DataFrame:
    if "uscs_symbol" not in getattr(table, "column_names", getattr(table, "columns", ())):
        raise UsageError("A chart takes a store's path, a connection to it, or the table that `classify` returns.")
    frame: pl.DataFrame = pl.from_pandas(table) if hasattr(table, "iloc") else pl.DataFrame(table)
    # DuckDB cannot read a column that has no type.
    return frame.cast({pl.Null: pl.String})


@contextmanager
def _opened(source: Source) -> Iterator[duckdb.DuckDBPyConnection]:
    """Yields a separate connection to the source, so that the working tables never appear in the caller's."""
    if isinstance(source, duckdb.DuckDBPyConnection):
        database = source.cursor()
    elif isinstance(source, str | os.PathLike):
        # The public function, since this package knows nothing of how a store is kept.
        from .. import connect

        database = connect(source)
    else:
        database = sql.open_database()
        sql.register(database, "samples", _results_frame(source))
    with database:
        for name in set(_OTHER_TABLES) - {name for (name,) in database.sql("SHOW TABLES").fetchall()}:
            columns = ", ".join(f'"{column}" {kind.type}' for column, kind in TABLES[name].items())
            database.execute(f"CREATE TEMP TABLE {name} ({columns})")
        yield database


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


def _is_mostly_filled(chosen: duckdb.DuckDBPyRelation, column: str) -> bool:
    filled = f"count(nullif({sql.identifier(column)}::VARCHAR, ''))"
    return bool(chosen.aggregate(f"2 * {filled} > count(*)").fetchall()[0][0])


def _usual_column(chosen: duckdb.DuckDBPyRelation) -> str | None:
    columns = {name.lower(): name for name in chosen.columns}
    present = (columns[name] for name in _USUAL_SPLITS if name in columns)
    return next(
        (name for name in present if _is_mostly_filled(chosen, name) and _count_values(chosen, name, 2) > 1), None
    )


def _typed_columns(chosen: duckdb.DuckDBPyRelation) -> str:
    """A SELECT list of the columns that pages need, cast to their types. Older stores and frames may lack some."""
    values = {name: name if name in chosen.columns else "null" for name in _COLUMNS}
    values["project"] = f"coalesce({values['project']}::VARCHAR, '')"
    return ", ".join(f"try_cast({value} AS {SAMPLES[name].type}) AS {name}" for name, value in values.items())


def _with_finals(typed: duckdb.DuckDBPyRelation, given: list[str]) -> duckdb.DuckDBPyRelation:
    absent = ", ".join(f"{rule} AS {name}" for name, rule in UNDECIDED_FINALS.items() if name not in given)
    return typed.select(f"* REPLACE ({absent})") if absent else typed


def _choose(database: duckdb.DuckDBPyConnection, conditions: list[str], by: str | None) -> str | None:
    """Creates the view `chosen` and the table `splits`. Returns the column that splits the groups."""
    chosen = database.sql("FROM samples")
    for condition in conditions:
        chosen = chosen.filter(condition)
    by = _named_column(chosen, by) if by else _usual_column(chosen)
    split_value = sql.identifier(by) if by else "null::VARCHAR"
    typed = _with_finals(chosen.select(f"{_typed_columns(chosen)}, {split_value} AS split_value"), chosen.columns)
    database.register("chosen", typed.select(f"*, {system_columns.groups()}"))
    is_number = sql.fetch(database, "SELECT split_value FROM chosen LIMIT 0").dtypes[0].is_numeric()
    is_ranged = by and is_number and _count_values(chosen, by, MOST_SPLITS + 1) > MOST_SPLITS
    database.execute(sql.script("dashboard/split_by_range" if is_ranged else "dashboard/split_by_value"))
    return by


def _rounded(column: str) -> pl.Expr:
    """A column rounded as `Precision.text` does.

    The tiny factor rounds up a half, such as 1.005, that is stored low.
    """
    digits, kind = PRECISION[column]
    value = pl.col(column) * (1 + 1e-12)
    if kind != "figures":
        return value.round(digits)
    return pl.when(value < 10**digits).then(value.round_sig_figs(digits)).otherwise(value.round())


def _as_shown(rows: pl.DataFrame, unit: str) -> pl.DataFrame:
    measured = [column for column in _COLUMNS if column in PRECISION]
    rows = as_on_pages(rows, unit).cast({pl.Date: pl.String})
    return rows.with_columns(*map(_rounded, measured), _printable())


def _printable() -> pl.Expr:
    return pl.col(pl.String).str.replace_all(CONTROL, "�")


def _strata(database: duckdb.DuckDBPyConnection, rows: pl.DataFrame, unit: str) -> pl.DataFrame:
    boreholes = rows.select("project", "location_id", "borehole").unique()
    strata = sql.fetch(database, _STRATA).join(boreholes, on=["project", "location_id"])
    lengths = (pl.col("top_m", "base_m") / FACTORS["m"][unit]).round(2)
    return strata.select("borehole", lengths, "stratum").with_columns(_printable()).sort("borehole", "top_m")


def read(
    source: Source,
    where: str | None = None,
    by: str | None = None,
    locations: list[str] | None = None,
    depth_unit: str = "m",
) -> Survey:
    conditions = [where] if where and where.strip() else []
    if locations:
        conditions.append(f"location_id IN ({', '.join(map(sql.literal, locations))})")
    limits = {
        "most_listed": MOST_LISTED,
        "listed_of_many": LISTED_OF_MANY,
        "most_drawn": MOST_DRAWN,
        "drawn_of_many": DRAWN_OF_MANY,
        "most_splits": MOST_SPLITS,
    }
    with _opened(source) as database:
        database.execute("".join(f"SET VARIABLE {name} = {number};" for name, number in limits.items()))
        database.execute(sql.script("dashboard/macros"))
        by = _choose(database, conditions, by)
        sql.register(database, "class_order", system_columns.class_order())
        for step in ("scales", "placed", "listed", "curves"):
            database.execute(sql.script(f"dashboard/{step}"))
        database.execute(f"{system_columns.placed_macro()}; {system_columns.reviews_view()}")
        scales = sql.fetch(database, "FROM scales").row(0, named=True)
        loose = "SELECT count(*) FROM findings WHERE sample_id IS null AND severity != 'note'"
        rows = sql.fetch(database, sql.script("dashboard/rows"))
        return Survey(
            **scales,
            has_all_curves=sql.fetch(database, "SELECT count(*) FROM graded").item() <= scales["most_drawn"],
            cube=sql.fetch(database, sql.script("dashboard/cube")),
            rows=_as_shown(rows, depth_unit),
            strata=_strata(database, rows, depth_unit),
            depth_unit=depth_unit,
            keys=rows.select("project", "sample_id"),
            by=by and printable(by),
            splits=sql.fetch(database, "SELECT split FROM splits ORDER BY place")["split"].to_list(),
            loose_findings=sql.fetch(database, loose).item(),
        )
