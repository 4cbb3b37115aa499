"""Merges all the site tables and logs of a store into one table of sites and one of strata."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from ...schema.fields import GROUND, PLACE
from ...transforms.checks import Check, find, gather
from ...transforms.layers import usable_bases, with_bases
from ...transforms.places import IN_GRID_UNITS, without_zero_pairs
from ..layouts.values.cells import read_text
from .assembly import parse_slices
from .batch import Batch
from .ground_lookup import EVERYWHERE, SCOPED, scopes_of
from .raw_slices import RawSlice, load_all
from .readings import dtype_of
from .records import EXTRA, FAULTS

_OF_A_SITE = (*PLACE, IN_GRID_UNITS, "ground_level_m", "chainage_m", "road_side", "sampled_on")
_OF_A_STRATUM = ("depth_m", "base_depth_m", "stratum_description", "stratum_geology")
_SITES_DIFFER = (
    "The rows for the site {} differ in {}, so neither is used, but for samples in its own file or folder where it is "
    "the only one. Correct one, or give them different projects."
)
_LOGS_DIFFER = (
    "Another table logs {} differently from {} m, so neither log is used, but for samples in its own file or folder "
    "where it is the only one. Take one out, or give them different projects."
)


@dataclass
class Ground:
    """`sites` and `strata` have a `scope`. `raws` are the cells of the batch's slices."""

    sites: pl.DataFrame
    strata: pl.DataFrame
    findings: pl.DataFrame
    raws: list[pl.DataFrame]


def _sole_projects(tests: Sequence[RawSlice], batch: Batch) -> pl.DataFrame:
    """For each `folder` and `location_id`: the project of its samples, where they all have the same one."""
    frames = [pl.DataFrame(schema=dict.fromkeys(("project", "location_id", "folder"), pl.String))]
    for one in tests:
        if names := one.layout.column("location_id") or one.layout.column("site_id"):
            raw = one.load(batch.folder, list({*one.key_columns(), names.name}))
            keys = one.keys(raw).select("project", location_id=read_text(raw[names.name], names))
            frames.append(keys.unique().with_columns(folder=pl.lit(f"\0{one.folder}")))
    return pl.concat(frames).unique().unique(["folder", "location_id"], keep="none")


def _with_projects(rows: pl.DataFrame, tests: Sequence[RawSlice], batch: Batch) -> pl.DataFrame:
    """Gives each row that names no project that of its location's samples in the same folder."""
    folders = set(rows.filter(project="")["folder"])
    beside = [one for one in tests if f"\0{one.folder}" in folders and not one.layout.is_exchange]
    if not any(one.project or one.layout.column("project") for one in beside):
        return rows
    found = rows.join(_sole_projects(beside, batch), on=["folder", "location_id"], how="left", maintain_order="left")
    return rows.with_columns(
        project=pl.coalesce(pl.col("project").replace("", None), found["project_right"], pl.lit(""))
    )


def _in_scopes(
    rows: pl.DataFrame, disputes: Callable[[pl.DataFrame], pl.DataFrame]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Returns the rows, repeated for each scope in which no other row contradicts them, and the contradicted rows.

    `disputes` finds the contradictions among rows with a `scope`, and its columns are added to the second result.
    """
    everywhere = rows.with_columns(scope=pl.lit(EVERYWHERE))
    disputed = disputes(everywhere)
    open_rows = everywhere.join(disputed, on=SCOPED, maintain_order="left")
    narrower = pl.concat(open_rows.select(rows.columns).with_columns(scope=level) for level in ("source", "folder"))
    usable = [
        everywhere.join(disputed, on=SCOPED, how="anti", maintain_order="left"),
        narrower.join(disputes(narrower), on=SCOPED, how="anti", maintain_order="left"),
    ]
    return pl.concat(usable), open_rows


def _sites(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """One row for each site and scope, with the first value of each column; and the findings."""
    values = [name for name in rows.columns if name in _OF_A_SITE or name.startswith(EXTRA)]
    compared = [name for name in values if name not in ("crs", IN_GRID_UNITS)]

    def disputes(scoped: pl.DataFrame) -> pl.DataFrame:
        names = (pl.when(pl.col(c).drop_nulls().n_unique() > 1).then(pl.lit(c.removeprefix(EXTRA))) for c in compared)
        repeated = scoped.filter(pl.struct(SCOPED).is_duplicated()).group_by(SCOPED)
        differing = repeated.agg(differing=pl.concat_str(names, separator=", ", ignore_nulls=True))
        return differing.filter(pl.col("differing") != "")

    usable, open_rows = _in_scopes(without_zero_pairs(rows.with_columns(pl.col(pl.Float64).fill_nan(None))), disputes)
    sites = usable.group_by(SCOPED, maintain_order=True).agg(
        pl.col("sample", "origin", *values).first(ignore_nulls=True)
    )
    message = pl.format(_SITES_DIFFER, "location_id", "differing")
    return sites, find(open_rows, Check("conflicting_sites", pl.col("sample").is_not_null(), message))


def _disputed_logs(scoped: pl.DataFrame) -> pl.DataFrame:
    """The logs in which two tables start different strata at one depth, with the first such depth."""
    content = pl.struct("base_depth_m", "stratum_description").hash().min()
    by_table = scoped.group_by(*SCOPED, "depth_m", "table").agg(content=content)
    differing = by_table.filter(pl.col("content").n_unique().over(*SCOPED, "depth_m") > 1)
    return differing.group_by(SCOPED).agg(differs_from=pl.col("depth_m").min())


def _strata(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each distinct stratum in each scope; and the findings."""
    rows, findings = usable_bases(rows.drop_nulls("depth_m"))
    usable, open_rows = _in_scopes(rows, _disputed_logs)
    strata = usable.unique([*SCOPED, *_OF_A_STRATUM[:3]], keep="first", maintain_order=True)
    is_first = pl.col("depth_m") == pl.col("differs_from")
    disputes = find(
        open_rows, Check("conflicting_sites", is_first, pl.format(_LOGS_DIFFER, "location_id", "differs_from"))
    )
    kept = [name for name in rows.columns if name.startswith(EXTRA) and rows[name].count()]
    return with_bases(strata.select(*SCOPED, "origin", *_OF_A_STRATUM, *kept), [*SCOPED]), gather([findings, disputes])


def read_ground(batch: Batch, tests: Sequence[RawSlice]) -> Ground:
    """Reads the sites and the strata.

    `batch` has the slices of all the site tables and logs, and `tests` are all the others.
    """
    raws = load_all(batch.slices, batch.folder)
    parsed = parse_slices(batch, raws)
    absent = (name for name in (*PLACE, *GROUND, "stratum_description") if name not in parsed.records.columns)
    of_slices = pl.DataFrame(
        {"role": one.layout.role, "table": f"{one.source_name}\0{one.table}"} for one in batch.slices
    )
    rows = parsed.records.with_columns(pl.lit(None, dtype_of(name)).alias(name) for name in absent)
    rows = rows.hstack(scopes_of(rows, batch)).hstack(of_slices[rows["slice"]])
    rows = rows.with_columns(location_id=pl.coalesce("location_id", "site_id")).drop_nulls("location_id")
    rows = _with_projects(rows, tests, batch)
    sites, site_findings = _sites(rows.filter(role="sites"))
    strata, strata_findings = _strata(rows.filter(role="strata"))
    unread = parsed.findings.with_columns(pl.col("code").replace(FAULTS, "place_unreadable"))
    return Ground(sites, strata, gather([unread, site_findings, strata_findings]), raws)
