"""Records with one key that give the same test twice. Equal ones count once; different ones become separate samples.

Each value that two records of a sample both give is a fact. Facts that differ add their weight, and a sample splits
at a weight of 2. A single size on a long curve weighs 1, since sieves and hydrometer often overlap at one.
"""

import re

import polars as pl

from ...schema.fields import CURVE_SHAPE, FRACTIONS, LIMITS, PLACE, SAMPLE_FIELDS, USDA_FRACTIONS
from ...schema.vocabulary import pattern
from ...transforms.checks import Check, Checked, find, gather
from ...transforms.points import RISE_ALLOWED
from .records import EXTRA

# A difference in these is another soil. Other values split a sample only where one table gives both.
_DECISIVE = {*LIMITS, *FRACTIONS, *USDA_FRACTIONS, *CURVE_SHAPE, *PLACE}
# Kept columns that tell soils apart: a place in any table, and a label within one.
_PLACE_WORDS = rf"\b{pattern('place')}\b"
_LABEL_WORDS = rf"\b{pattern('soil_label')}\b"
_SLACK = {"latitude": 0.001, "longitude": 0.001, "easting_m": 100.0, "northing_m": 100.0}
_group, _record, _value, _table, _is_long = (pl.col(name) for name in ("group", "sample", "value", "table", "is_long"))
_FACT = pl.Schema(
    {
        "sample": pl.UInt32,
        "test": pl.String,
        "detail": pl.Float64,
        "value": pl.Float64,
        "slack": pl.Float64,
        "weight": pl.Int32,
        "witness": pl.Int64,
    }
)


def _facts(frame: pl.DataFrame, **parts: pl.Expr | float) -> pl.DataFrame:
    """`witness` is who states the fact: a table of readings states a sample's own values only once."""
    usual: dict[str, pl.Expr | float] = {
        "detail": 0.0,
        "slack": 0.0,
        "weight": 2,
        "witness": pl.when(_is_long).then(-1 - _table.cast(pl.Int64)).otherwise(_record),
    }
    return frame.with_columns(**usual | parts).with_columns(_value.fill_nan(-2)).select(_FACT.names()).cast(_FACT)


def _comparable(records: pl.DataFrame, name: str) -> pl.Expr:
    if records.schema[name] != pl.Float64:
        text = pl.col(name).cast(pl.String).str.to_lowercase()
        return pl.when(text.is_not_null()).then(text.hash() % 2**52).cast(pl.Float64)
    is_np = pl.col("is_np") & (name in ("plastic_limit", "plasticity_index"))
    return pl.coalesce(name, pl.when(is_np).then(0.0)) if name in LIMITS else pl.col(name)


def _twice(records: pl.DataFrame) -> pl.DataFrame:
    return records.filter(_group.is_duplicated())


def _all_facts(records: pl.DataFrame, readings: dict[str, pl.DataFrame]) -> pl.DataFrame:
    who = records.select("sample", "group", "table", "is_long", "is_exchange")
    facts = [_FACT.to_frame()]
    for name in SAMPLE_FIELDS.keys() & records.columns:
        given = _twice(who.with_columns(records.select(value=_comparable(records, name))).drop_nulls("value"))
        if name in PLACE:
            facts.append(_facts(given, test=pl.lit(name), slack=_SLACK.get(name, 0.0), witness=0))
        elif name in _DECISIVE:
            facts.append(_facts(given, test=pl.lit(name)))
        else:
            facts.append(_facts(given.filter(~pl.col("is_exchange")), test=pl.lit(name), detail=_table))
    for name in records.columns:
        words = name.lower().replace("_", " ") if name.startswith(EXTRA) else ""
        if (is_place := re.search(_PLACE_WORDS, words)) or re.search(_LABEL_WORDS, words):
            given = _twice(who.with_columns(records.select(value=_comparable(records, name))).drop_nulls("value"))
            detail = pl.lit(0) if is_place else _table
            facts.append(_facts(given, test=pl.lit(name.removeprefix(EXTRA)), detail=detail, witness=0))
    for kind, rows in readings.items():
        holders = _twice(who.filter(_record.is_in(rows["sample"].rle().struct.field("value").implode())))
        if holders.is_empty():
            continue
        rows = rows.join(holders, on="sample")
        if kind in ("points", "masses"):
            is_points = kind == "points"
            facts.append(
                _facts(
                    rows,
                    test=pl.lit("the grading"),
                    detail=pl.col("size_mm") if is_points else -1 - pl.col("size_mm"),
                    value=pl.col("passing_pct" if is_points else "retained"),
                    slack=pl.col("is_exchange") * float(RISE_ALLOWED),
                    weight=2 - _is_long,
                    witness=_record,
                )
            )
            continue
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
        fingerprint = pl.struct(pl.exclude(*who.columns, "origin")).hash() % 2**40
        tests = rows.select("group", "table", test=test, value=fingerprint).group_by("group", "table", "test").sum()
        facts.append(_facts(holders.join(tests.cast({"value": pl.Float64}), on=["group", "table"])))
    return pl.concat(facts)


def _compare(facts: pl.DataFrame, *within: str) -> pl.DataFrame:
    """For each set of records: the tests in which they differ, if they do, and the last record that repeats one."""
    differs, weight = pl.col("differs"), pl.col("weight")
    repeats = ~differs & (pl.col("witnesses") > 1)
    return (
        facts.group_by(*within, "test", "detail")
        .agg(
            weight.max(),
            _record.max(),
            witnesses=pl.col("witness").n_unique(),
            differs=_value.max() - _value.min() > pl.col("slack").max() + 1e-9,
        )
        .group_by(within)
        .agg(
            splits=weight.filter(differs).sum() >= 2,
            tests=pl.col("test").filter(differs).unique().sort().head(3).str.join(", "),
            repeater=pl.when(weight.filter(repeats).sum() >= 2).then(_record.filter(repeats).max()),
        )
    )


def _split(records: pl.DataFrame, facts: pl.DataFrame, disputed: pl.DataFrame) -> pl.DataFrame:
    """Cuts each disputed sample by folder, file, sheet or record: the first of these that leaves no dispute."""
    marks = facts.group_by("sample").agg(mark=(pl.struct("test", "detail", "value").hash() % 2**40).sum())
    levels = (
        records.join(disputed, on="group", how="semi")
        .join(marks, on="sample", how="left", maintain_order="left")
        .select(
            "sample",
            "group",
            by_folder=_record.min().over("group", "folder"),
            by_source=_record.min().over("group", "source"),
            by_table=_record.min().over("group", "table"),
            leader=_record.min().over("group", "table", "mark"),
        )
    )
    for level in ("by_table", "by_source", "by_folder"):
        unsettled = _compare(facts.join(levels.drop("group"), on="sample"), "group", level).filter("splits")["group"]
        levels = levels.with_columns(leader=pl.when(_group.is_in(unsettled.implode())).then("leader").otherwise(level))
    numbered = levels.select("sample", "leader", number=pl.col("leader").rank("dense").over("group"))
    return records.join(numbered, on="sample", how="left", maintain_order="left").join(
        disputed.select("group", "tests"), on="group", how="left", maintain_order="left"
    )


def _settle_minor_values(records: pl.DataFrame) -> Checked:
    """Specimens of an AGS or DIGGS sample are averaged. Where two tables disagree, neither value is used."""
    findings = []
    for name in sorted((SAMPLE_FIELDS.keys() & records.columns) - _DECISIVE):
        value, is_number = pl.col(name), records.schema[name] == pl.Float64
        if not records.filter(value.is_not_null())["group"].is_duplicated().any():
            continue
        differs = (_comparable(records, name).drop_nulls().n_unique().over(_group) > 1) & value.is_not_null()
        is_mean = pl.col("is_exchange").all().over(_group) & is_number
        marked = records.with_columns(listed=value.drop_nulls().cast(pl.String).str.join(" and ").over(_group))
        findings.append(
            find(
                marked,
                Check(
                    "conflicting_values",
                    differs & ~is_mean,
                    pl.format(f"{name} is given as {{}}. Neither is used. Correct one.", "listed"),
                    name,
                ),
                Check(
                    "reading_assumed",
                    differs & is_mean,
                    pl.format(f"The specimens give {name} as {{}}. The mean is used.", "listed"),
                    name,
                ),
            )
        )
        settled = pl.when(is_mean).then(value.mean().over(_group)).otherwise(float("nan")) if is_number else None
        records = records.with_columns(pl.when(differs).then(settled).otherwise(value).alias(name))
    return records, gather(findings)


def settle(records: pl.DataFrame, readings: dict[str, pl.DataFrame]) -> Checked:
    """`records` are those of samples with several, and have their slice's folder, source and table."""
    records = records.with_columns(is_np=pl.col("is_np").fill_null(False))
    facts = _all_facts(records, readings).join(records.select("sample", "group"), on="sample")
    compared = _compare(facts, "group")
    disputed, findings = compared.filter("splits"), []
    if not disputed.is_empty():
        marked = _split(records, facts, disputed)
        message = (
            "Records with the id {} differ in {}, so each is a sample of its own. The file and row tell them apart. "
            "Give them different ids or projects, or take out the wrong one."
        )
        findings.append(
            find(
                marked,
                Check("conflicting_records", _record == pl.col("leader"), pl.format(message, "sample_id", "tests")),
            )
        )
        records = marked.with_columns(
            sample_id=pl.coalesce(pl.format("{}#{}", "sample_id", "number"), "sample_id"),
            group=pl.coalesce("leader", "group"),
        ).select(records.columns)
        compared = _compare(facts.drop("group").join(records.select("sample", "group"), on="sample"), "group")
    is_repeat = _record.is_in(compared["repeater"].drop_nulls().implode()) & ~(pl.col("is_exchange") & _is_long)
    findings.append(
        find(
            records,
            Check(
                "repeated_record",
                is_repeat,
                pl.lit("An earlier record of this sample has the same values. They count once."),
            ),
        )
    )
    records, minor = _settle_minor_values(records)
    return records, gather([*findings, minor])
