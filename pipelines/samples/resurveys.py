"""Records that repeat a test with different sampling dates are different samples."""

import polars as pl

from ...transforms.checks import Check, Checked, find, gather
from .facts import facts_of, states_a_test

_group, _record, _date = pl.col("group"), pl.col("sample"), pl.col("date")
_RESURVEYED = "{} has the same test from an earlier date, so this sample's id gains its own date."
_UNDATED = "{} was sampled on several dates, and this record does not say on which. Add its sampling date."


def _sole_date(*within: str) -> pl.Expr:
    given = pl.col("sampled_on")
    return pl.when(given.min() == given.max()).then(given.min()).over(*within)


def split_by_date(records: pl.DataFrame, readings: dict[str, pl.DataFrame], faults: pl.DataFrame) -> Checked:
    """Separates the surveys of one id. The earliest keeps the id, and a later one becomes `S1@2020-06-14`.

    A record with no date takes the only one that its sample has in the same file, or else in the same folder.
    """
    if "sampled_on" not in records.columns:
        return records, gather([])
    dated = records.filter(_sole_date("group").is_null(), pl.col("sampled_on").count().over(_group) > 1)
    if dated.is_empty():
        return records, gather([])
    dated = dated.with_columns(
        pl.col("is_np").fill_null(False),
        date=pl.coalesce("sampled_on", _sole_date("group", "source"), _sole_date("group", "folder")),
    )
    tests = facts_of(dated, readings, faults).filter(states_a_test()).select("sample", "test")
    repeats = tests.join(dated.select("sample", "group", "date"), on="sample").group_by("group", "test")
    repeated = repeats.agg(is_repeated=_date.min() != _date.max()).filter("is_repeated")["group"]
    split = dated.filter(_group.is_in(repeated.implode())).with_columns(
        first_record=_record.min().over(_group, _date), is_later=_date.ne_missing(_date.min().over(_group))
    )
    is_reported = pl.col("is_later") & (_record == pl.col("first_record"))
    findings = find(
        split,
        Check("resurveyed", is_reported & _date.is_not_null(), pl.format(_RESURVEYED, "sample_id")),
        Check("place_unknown", is_reported & _date.is_null(), pl.format(_UNDATED, "sample_id")),
    )
    later_id = pl.format("{}@{}", "sample_id", _date.cast(pl.String).fill_null("undated"))
    renamed = split.select(
        "sample", group="first_record", sample_id=pl.when("is_later").then(later_id).otherwise("sample_id")
    )
    return records.update(renamed, on="sample"), findings
