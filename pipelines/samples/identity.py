"""Which records are one sample. Every laboratory has an S1, and two soils must never become one.

Until the records are joined, `sample` is a record's own number, and `group` that of the first record of its sample.
"""

import polars as pl

from ...transforms.checks import Check, Checked, find, gather
from ...transforms.places import without_zero_pairs
from . import conflicts
from .resurveys import split_by_date

_group, _record, _location, _depth = (pl.col(name) for name in ("group", "sample", "location_id", "depth_m"))
_AT_SEVERAL_PLACES = "The id {} is used at several locations or depths, so the place is added to it."
_PLACE_UNKNOWN = "The id {} is used at several places, and this record does not say which. Add its location and depth."
_ACROSS_FOLDERS = (
    "This record was joined to one in {}, in another folder, on the id alone. "
    "If they are different soils, run each folder with its own --project."
)


def _fill_where_sole(records: pl.DataFrame, name: str, *within: str) -> pl.DataFrame:
    """Fills a blank where all the records of its set that give a value give the same."""
    if not 0 < records[name].count() < records.height:
        return records
    # Hashes, since the least and greatest of numbers are found several times sooner than those of text.
    value = pl.col(name)
    given = (
        records.drop_nulls(name)
        .group_by(within)
        .agg(sole=value.first(), is_sole=value.hash().min() == value.hash().max())
    )
    beside = records.select(within).join(
        given.filter("is_sole"), on=within, how="left", maintain_order="left", nulls_equal=True
    )
    return records.with_columns(value.fill_null(beside["sole"]))


def _with_places_filled(records: pl.DataFrame) -> pl.DataFrame:
    """Fills a record's blank location or depth with the only one that its id can have."""
    records = _fill_where_sole(records, "location_id", "group")
    at_same_depth = _fill_where_sole(records, "location_id", "group", "depth_m")["location_id"]
    records = records.with_columns(location_id=pl.when(_depth.is_null()).then(_location).otherwise(at_same_depth))
    return _fill_where_sole(records, "depth_m", "group", "location_id")


def _split_by_place(records: pl.DataFrame) -> Checked:
    """Separates the records of one id that lie at different places. S1 becomes S1@BH1:1.5 and S1@BH2:3."""
    if not records["location_id"].count() and not records["depth_m"].count():
        return records, gather([])
    lacks_location = _location.is_null() & (_location.count().over(_group) > 0)
    lacks_depth = _depth.is_null() & (_depth.count().over(_group, _location) > 0)
    first_record, is_scattered, lacks_place = (pl.col(name) for name in ("first_record", "is_scattered", "lacks_place"))
    placed = (
        _with_places_filled(records)
        .with_columns(
            first_record=_record.min().over(_group, _location, _depth), lacks_place=lacks_location | lacks_depth
        )
        .with_columns(is_scattered=first_record.max().over(_group) != _group)
    )
    is_reported = is_scattered & (_record == first_record)
    findings = find(
        placed,
        Check("id_at_several_places", is_reported & ~lacks_place, pl.format(_AT_SEVERAL_PLACES, "sample_id")),
        Check("place_unknown", is_reported & lacks_place, pl.format(_PLACE_UNKNOWN, "sample_id")),
    )
    place = pl.concat_str(_location, _depth.cast(pl.String).str.strip_suffix(".0"), separator=":", ignore_nulls=True)
    renamed = pl.when(is_scattered & (place != "")).then(pl.col("sample_id") + "@" + place).otherwise("sample_id")
    return placed.with_columns(sample_id=renamed, group=first_record).select(records.columns), findings


def _joins_across_folders(records: pl.DataFrame) -> pl.DataFrame:
    """A warning, on the first record from another folder, where neither a project nor a location backs the join."""
    folder = pl.col("folder")
    is_by_id_alone = (pl.col("project") == "") & ~pl.col("has_location").all().over(_group)
    is_first_from_elsewhere = _record == _record.filter(folder != folder.first()).min().over(_group)
    return find(
        records.with_columns(first_source=pl.col("source").first().over(_group)),
        Check(
            "joined_across_folders",
            is_by_id_alone & is_first_from_elsewhere,
            pl.format(_ACROSS_FOLDERS, "first_source"),
        ),
    )


def identify(
    records: pl.DataFrame, readings: dict[str, pl.DataFrame], slices: pl.DataFrame, faults: pl.DataFrame
) -> Checked:
    """`records` with their final `sample_id` and `group`. `faults` are the findings of reading their cells."""
    if records.select("project", "sample_id").hash_rows().n_unique() == records.height:
        return records.with_columns(group=_record), gather([])
    grouped = records.with_columns(group=_record.min().over("project", "sample_id")).hstack(slices[records["slice"]])
    is_shared = grouped["group"].is_duplicated()
    shared = without_zero_pairs(grouped.filter(is_shared)).with_columns(has_location=_location.is_not_null())
    placed, place_findings = _split_by_place(shared)
    dated, date_findings = split_by_date(placed, readings, faults)
    resolved, conflict_findings = conflicts.resolve(dated, readings, faults)
    joins = [_joins_across_folders(resolved)] if slices["folder"].n_unique() > 1 else []
    merged = pl.concat([grouped.filter(~is_shared), resolved.select(grouped.columns)]).sort("sample")
    return merged.drop(slices.columns), gather([place_findings, date_findings, conflict_findings, *joins])
