"""Which records are one sample. Every laboratory has an S1, and two soils must never become one."""

import polars as pl

from ...transforms.checks import Check, Checked, find, gather
from . import conflicts

_group, _record, _location, _depth = (pl.col(name) for name in ("group", "sample", "location_id", "depth_m"))


def _sole(value: pl.Expr, *within: pl.Expr) -> pl.Expr:
    return pl.when(value.drop_nulls().n_unique().over(*within) == 1).then(value.first(ignore_nulls=True).over(*within))


def _split_by_place(records: pl.DataFrame) -> Checked:
    """A record that does not give its place takes the only one that its id can have."""
    if not records["location_id"].count() and not records["depth_m"].count():
        return records, gather([])
    place = pl.struct(_location, _depth)
    placed = (
        records.with_columns(location_id=pl.coalesce(_location, _sole(_location, _group)))
        .with_columns(
            location_id=pl.coalesce(_location, pl.when(_depth.is_not_null()).then(_sole(_location, _group, _depth)))
        )
        .with_columns(depth_m=pl.coalesce(_depth, _sole(_depth, _group, _location)))
        .with_columns(
            is_scattered=place.n_unique().over(_group) > 1,
            is_lost=(_location.is_null() & (_location.count().over(_group) > 0))
            | (_depth.is_null() & (_depth.count().over(_group, _location) > 0)),
            leader=_record.min().over(_group, _location, _depth),
        )
    )
    is_scattered, is_lost, is_leader = pl.col("is_scattered"), pl.col("is_lost"), _record == pl.col("leader")
    findings = find(
        placed,
        Check(
            "id_at_several_places",
            is_scattered & ~is_lost & is_leader,
            pl.format("The id {} is used at several locations or depths, so the place is added to it.", "sample_id"),
        ),
        Check(
            "place_unknown",
            is_scattered & is_lost & is_leader,
            pl.format(
                "The id {} is used at several places, and this record does not say which. Add its location and depth.",
                "sample_id",
            ),
        ),
    )
    suffix = pl.concat_str(_location, _depth.cast(pl.String).str.strip_suffix(".0"), separator=":", ignore_nulls=True)
    renamed = pl.when(is_scattered & (suffix != "")).then(pl.col("sample_id") + "@" + suffix).otherwise("sample_id")
    return placed.with_columns(sample_id=renamed, group="leader").select(records.columns), findings


def _joins_across_folders(records: pl.DataFrame) -> pl.DataFrame:
    folder = pl.col("folder")
    is_bare = (pl.col("project") == "") & ~pl.col("has_location").all().over(_group)
    is_first_stranger = _record == _record.filter(folder != folder.first()).min().over(_group)
    message = (
        "This record was joined to one in {}, in another folder, on the id alone. "
        "If they are different soils, run each folder with its own --project."
    )
    return find(
        records.with_columns(first_source=pl.col("source").first().over(_group)),
        Check("joined_across_folders", is_bare & is_first_stranger, pl.format(message, "first_source")),
    )


def identify(records: pl.DataFrame, readings: dict[str, pl.DataFrame], slices: pl.DataFrame) -> Checked:
    """`records` with their final `sample_id` and `group`: the number of the first record of their sample."""
    keys = records.select("project", "sample_id").hash_rows()
    if keys.n_unique() == records.height:
        return records.with_columns(group=_record), gather([])
    grouped = records.with_columns(group=_record.min().over("project", "sample_id")).hstack(slices[records["slice"]])
    is_shared = grouped["group"].is_duplicated()
    stated = grouped.filter(is_shared).with_columns(has_location=_location.is_not_null())
    placed, place_findings = _split_by_place(stated)
    split, conflict_findings = conflicts.settle(placed, readings)
    joins = [_joins_across_folders(split)] if slices["folder"].n_unique() > 1 else []
    merged = pl.concat([grouped.filter(~is_shared), split.select(grouped.columns)]).sort("sample")
    return merged.drop(slices.columns), gather([place_findings, conflict_findings, *joins])
