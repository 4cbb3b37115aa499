"""Turns the records that share a key into facts, which `conflicts` compares. A fact is one value of one test.

| Column | Meaning |
|---|---|
| `test`, `detail` | Facts are compared where both are equal. `detail` is a sieve's size, or the table |
| `value`, `slack` | Facts differ if their values are further apart than the slack. Text is hashed to a number |
| `weight` | What a difference counts toward `SPLITTING_WEIGHT` |
| `stated_by` | The record or table that states the fact. Equal facts from two of them are a repeated record |
"""

import re
from collections.abc import Iterator

import polars as pl

from ...schema.fields import CURVE_SHAPE, DESCRIPTIONS, FRACTIONS, GROUND, LIMITS, PLACE, SAMPLE_FIELDS, USDA_FRACTIONS
from ...schema.vocabulary import pattern
from ...transforms.points import RISE_ALLOWED
from .records import EXTRA, FAULTS

# One size of a table of points weighs half of this, since sieves and a hydrometer often overlap at one size.
SPLITTING_WEIGHT = 2
# A difference in these is another soil. Other values split a sample only where one table gives both.
DECISIVE = {*LIMITS, *FRACTIONS, *USDA_FRACTIONS, *CURVE_SHAPE, *PLACE}
# Two people describe one soil differently, and a grid has several names.
_NOT_COMPARED = {*DESCRIPTIONS, "crs", *GROUND}
_SLACK = {"latitude": 0.001, "longitude": 0.001, "easting_m": 100.0, "northing_m": 100.0}
# A place or a label that is stated twice is no repeated test, so all its facts have this one `stated_by`.
_NOBODY = 0
_WHO = ("sample", "group", "table", "is_long", "is_exchange")
_SCHEMA = pl.Schema(
    {
        "sample": pl.UInt32,
        "test": pl.String,
        "detail": pl.Float64,
        "value": pl.Float64,
        "slack": pl.Float64,
        "weight": pl.Int32,
        "stated_by": pl.Int64,
    }
)
_record, _value, _table, _is_long = (pl.col(name) for name in ("sample", "value", "table", "is_long"))


def states_a_test() -> pl.Expr:
    """True for a fact that is a result, and not a place or a label."""
    return pl.col("stated_by") != _NOBODY


def fingerprint(value: pl.Expr) -> pl.Expr:
    """A hash that is small enough for a sum of many to be exact as a float."""
    return value.hash() % 2**40


def comparable(records: pl.DataFrame, name: str) -> pl.Expr:
    """A field as a number. Text is compared in any letter case, and non-plastic is a plastic limit and PI of 0."""
    if records.schema[name] != pl.Float64:
        text = pl.col(name).cast(pl.String).str.to_lowercase()
        return pl.when(text.is_not_null()).then(fingerprint(text)).cast(pl.Float64)
    if name in ("plastic_limit", "plasticity_index"):
        return pl.coalesce(name, pl.when("is_np").then(0.0))
    return pl.col(name)


def _facts(rows: pl.DataFrame, **parts: pl.Expr | float) -> pl.DataFrame:
    """Makes facts of rows, with `parts` in place of the usual columns.

    A table of readings states a sample's own values once, however many of its rows repeat them.
    """
    usual: dict[str, pl.Expr | float] = {
        "detail": 0.0,
        "slack": 0.0,
        "weight": SPLITTING_WEIGHT,
        "stated_by": pl.when(_is_long).then(-1 - _table.cast(pl.Int64)).otherwise(_record.cast(pl.Int64) + 1),
    }
    return rows.with_columns(**usual | parts).select(_SCHEMA.names()).cast(_SCHEMA)


def _given_twice(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("group").is_duplicated())


def _with_faults_told_apart(rows: pl.DataFrame, faults: pl.DataFrame, key: str) -> pl.DataFrame:
    """Replaces each NaN by a number made from its finding, which quotes the cell.

    Different faulty cells then differ.
    """
    if not rows["value"].is_nan().any():
        return rows
    marks = faults.group_by(key).agg(mark=fingerprint(pl.col("message")).sum().cast(pl.Float64))
    below_any_value = -1e9 - pl.col("mark").fill_null(0)
    return rows.join(marks, on=key, how="left").with_columns(_value.fill_nan(below_any_value))


def _values_of(records: pl.DataFrame, name: str) -> pl.DataFrame:
    return _given_twice(records.select(*_WHO, value=comparable(records, name)).drop_nulls("value"))


def _of_fields(records: pl.DataFrame, faults: pl.DataFrame) -> Iterator[pl.DataFrame]:
    for name in sorted((SAMPLE_FIELDS.keys() & records.columns) - _NOT_COMPARED):
        given = _values_of(records, name)
        if name in PLACE:
            # A position that cannot be read does not show that two records are of different places.
            yield _facts(given.filter(_value.is_not_nan()), test=pl.lit(name), slack=_SLACK[name], stated_by=_NOBODY)
            continue
        given = _with_faults_told_apart(given, faults.filter(field=name), "sample")
        if name in DECISIVE:
            yield _facts(given, test=pl.lit(name))
        else:
            yield _facts(given.filter(~pl.col("is_exchange")), test=pl.lit(name), detail=_table)


def _of_kept_columns(records: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """Facts from the user's own columns.

    A place, such as `District`, tells soils apart in any table. A label, such as `Layer`, does so within one table.
    """
    for name in (name for name in records.columns if name.startswith(EXTRA)):
        words, test = name.lower().replace("_", " "), pl.lit(name.removeprefix(EXTRA))
        if "chainage_m" in records.columns and re.search(rf"\b{pattern('chainage')}\b", words):
            # One chainage has many spellings.
            as_read = records.with_columns(pl.coalesce(pl.col("chainage_m").cast(pl.String), name).alias(name))
            yield _facts(_values_of(as_read, name), test=test, stated_by=_NOBODY)
        elif re.search(rf"\b{pattern('place')}\b", words):
            yield _facts(_values_of(records, name), test=test, stated_by=_NOBODY)
        elif re.search(rf"\b{pattern('soil_label')}\b", words):
            yield _facts(_values_of(records, name), test=test, detail=_table, stated_by=_NOBODY)


def _of_grading(rows: pl.DataFrame, kind: str, faults: pl.DataFrame) -> pl.DataFrame:
    size = pl.col("size_mm")
    if kind == "points":
        # The one point that AGS gives beside the limits yields to a curve, and never disputes it.
        rows = rows.filter(_is_long | ~pl.col("is_exchange")).with_columns(value="passing_pct", detail=size)
    else:
        # The stages of one sieving each have a pan, and share a sieve that is empty in one of them.
        # Masses have negative details, so that they are not compared with percentages.
        rows = rows.filter(size > 0, pl.col("retained") != 0).with_columns(value="retained", detail=-1 - size)
    return _facts(
        _with_faults_told_apart(rows, faults, "origin"),
        test=pl.lit("the grading"),
        detail=pl.col("detail"),
        slack=pl.col("is_exchange") * float(RISE_ALLOWED),
        weight=pl.when(_is_long).then(SPLITTING_WEIGHT // 2).otherwise(SPLITTING_WEIGHT),
        stated_by=_record.cast(pl.Int64) + 1,
    )


def _of_whole_test(rows: pl.DataFrame, kind: str, holders: pl.DataFrame) -> pl.DataFrame:
    """One fact for all the readings that a table has of one test, so that its rows may stand in any order."""
    test = pl.lit(kind)
    if kind == "trials":
        test = (
            pl.when(pl.col("blows").is_not_null())
            .then(pl.lit("cup"))
            .when(pl.col("penetration_mm").is_not_null())
            .then(pl.lit("cone"))
            .otherwise(pl.col("test").fill_null("other"))
            + " trials"
        )
    readings = rows.select("group", "table", test=test, value=fingerprint(pl.struct(pl.exclude(*_WHO, "origin"))))
    return _facts(holders.join(readings.group_by("group", "table", "test").sum(), on=["group", "table"]))


def _of_readings(records: pl.DataFrame, kind: str, rows: pl.DataFrame, faults: pl.DataFrame) -> Iterator[pl.DataFrame]:
    with_readings = rows["sample"].rle().struct.field("value")
    holders = _given_twice(records.select(_WHO).filter(_record.is_in(with_readings.implode())))
    if not holders.is_empty():
        rows = rows.join(holders, on="sample")
        yield _of_grading(rows, kind, faults) if kind in ("points", "masses") else _of_whole_test(rows, kind, holders)


def facts_of(records: pl.DataFrame, readings: dict[str, pl.DataFrame], findings: pl.DataFrame) -> pl.DataFrame:
    """The facts that more than one record of a sample states. `findings` are those of reading the cells."""
    faults = findings.filter(pl.col("code").is_in(FAULTS))
    facts = [_SCHEMA.to_frame(), *_of_fields(records, faults), *_of_kept_columns(records)]
    for kind, rows in readings.items():
        facts += _of_readings(records, kind, rows, faults)
    return pl.concat(facts)
