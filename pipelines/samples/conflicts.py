"""Records with one key that give the same test twice. Equal ones count once; different ones become separate samples."""

import polars as pl

from ...schema.fields import DESCRIPTIONS, ROW_FIELDS, SAMPLE_FIELDS
from ...transforms.checks import Check, Checked, find, gather
from ..readers.exchange import DESCRIPTION_SEPARATOR, joined_descriptions
from .facts import DECISIVE, SPLITTING_WEIGHT, comparable, facts_of, fingerprint

_MINOR_FIELDS = {*SAMPLE_FIELDS, *ROW_FIELDS["samples"]} - DECISIVE - {*DESCRIPTIONS, "site_id", "road_side"}
# The ways to cut a disputed sample, from the finest to the coarsest.
_LEVELS = ("table", "sheet", "source", "folder")
_CONFLICT = (
    "Records with the id {} differ in {}, so each is a sample of its own. The file and row tell them apart. "
    "Give them different ids or projects, or take out the wrong one."
)
_group, _record, _value = (pl.col(name) for name in ("group", "sample", "value"))


def _compare(facts: pl.DataFrame, groups: pl.DataFrame) -> pl.DataFrame:
    """Compares the facts within sets of records. `groups` has each record's `sample`, and the columns that put it in a
    set.

    Returns, for each set: whether it `splits`, the `tests` in which it differs, and the last record that repeats
    another.
    """
    within = groups.drop("sample").columns
    differs, weight = pl.col("differs"), pl.col("weight")
    repeats = ~differs & pl.col("is_stated_twice")
    by_test = (
        facts.join(groups, on="sample")
        .group_by(*within, "test", "detail")
        .agg(
            weight.max(),
            _record.max(),
            is_stated_twice=pl.col("stated_by").min() != pl.col("stated_by").max(),
            differs=_value.max() - _value.min() > pl.col("slack").max() + 1e-9,
        )
    )
    return (
        by_test.filter(differs | repeats)
        .group_by(within)
        .agg(
            splits=(weight * differs).sum() >= SPLITTING_WEIGHT,
            tests=pl.col("test").filter(differs),
            repeater=pl.when((weight * repeats).sum() >= SPLITTING_WEIGHT).then((_record * repeats).max()),
        )
    )


def _first_records(records: pl.DataFrame, facts: pl.DataFrame) -> pl.DataFrame:
    """For each disputed record, the first record of its new sample, and that sample's `number` under the old id.

    A sample is cut as coarsely as ends the dispute. If two files each hold a grading and limits for S1, each file is
    one soil. Only a table that contradicts itself is cut into its records, and equal records still stay together.
    """
    contents = facts.group_by("sample").agg(content=fingerprint(pl.struct("test", "detail", "value")).sum())
    cuts = records.join(contents, on="sample", how="left", maintain_order="left").select(
        "sample",
        "group",
        *(_record.min().over("group", level).alias(level) for level in _LEVELS),
        first_record=_record.min().over("group", "table", "content"),
    )
    for level in _LEVELS:
        still_disputed = _compare(facts, cuts.select("sample", "group", level)).filter("splits")["group"]
        cuts = cuts.with_columns(
            first_record=pl.when(_group.is_in(still_disputed.implode())).then("first_record").otherwise(level)
        )
    return cuts.select("sample", "first_record", number=pl.col("first_record").rank("dense").over("group"))


def _split(records: pl.DataFrame, facts: pl.DataFrame, disputed: pl.DataFrame) -> Checked:
    """Makes separate samples of disputed records. Those of S1 become S1#1, S1#2 and so on."""
    firsts = _first_records(records.join(disputed, on="group", how="semi", maintain_order="left"), facts)
    tests = disputed.select("group", pl.col("tests").list.unique().list.sort().list.head(3).list.join(", "))
    marked = records.join(firsts, on="sample", how="left", maintain_order="left").join(
        tests, on="group", how="left", maintain_order="left"
    )
    is_first = _record == pl.col("first_record")
    findings = find(marked, Check("conflicting_records", is_first, pl.format(_CONFLICT, "sample_id", "tests")))
    renamed = marked.with_columns(
        sample_id=pl.coalesce(pl.format("{}#{}", "sample_id", "number"), "sample_id"),
        group=pl.coalesce("first_record", "group"),
    )
    return renamed.select(records.columns), findings


def _find_repeats(records: pl.DataFrame, compared: pl.DataFrame) -> pl.DataFrame:
    """A finding on each record that repeats an earlier one. The overlapping pieces of an AGS curve are no repeats."""
    is_repeat = _record.is_in(compared["repeater"].drop_nulls().implode()) & ~pl.all_horizontal(
        "is_exchange", "is_long"
    )
    message = pl.lit("An earlier record of this sample has the same values. They count once.")
    return find(records, Check("repeated_record", is_repeat, message))


def _disagreeing(records: pl.DataFrame, name: str) -> pl.DataFrame:
    """The records that give this field, in the samples where not all give the same."""
    given = records.select("sample", "origin", "group", "is_exchange", name, value=comparable(records, name))
    given = given.drop_nulls(name).with_columns(_value.fill_nan(float("-inf")))
    return given.filter(_value.min().over(_group) != _value.max().over(_group))


def _resolve_minor_value(records: pl.DataFrame, name: str) -> Checked:
    """Resolves differing values of a field that does not decide a class.

    The specimens of an AGS or DIGGS sample are averaged. Where two tables disagree, neither value is used.
    """
    disagreeing = _disagreeing(records, name)
    if disagreeing.is_empty():
        return records, gather([])
    value, is_mean, is_number = pl.col(name), pl.col("is_mean"), records.schema[name] == pl.Float64
    disagreeing = disagreeing.with_columns(
        is_mean=pl.col("is_exchange").all().over(_group) & is_number,
        listed=value.cast(pl.String).str.join(" and ").over(_group),
    )
    unused = pl.format(f"{name} is given as {{}}. Neither is used. Correct one.", "listed")
    averaged = pl.format(f"The specimens give {name} as {{}}. The mean is used.", "listed")
    findings = find(
        disagreeing,
        Check("conflicting_values", ~is_mean, unused, name),
        Check("reading_assumed", is_mean, averaged, name),
    )
    resolved = pl.when(is_mean).then(value.mean().over(_group)).otherwise(float("nan")) if is_number else pl.lit(None)
    values = disagreeing.select("sample", resolved.cast(records.schema[name]).alias(name))
    return records.update(values, on="sample", include_nulls=True), findings


def _join_descriptions(records: pl.DataFrame, name: str) -> pl.DataFrame:
    """Joins the differing descriptions of a sample. All are kept, since any one may say that the soil is peat."""
    each = _disagreeing(records, name).select("group", pl.col(name).str.split(DESCRIPTION_SEPARATOR)).explode(name)
    return records.update(each.group_by("group").agg(joined_descriptions(pl.col(name))), on="group")


def resolve(records: pl.DataFrame, readings: dict[str, pl.DataFrame], faults: pl.DataFrame) -> Checked:
    """Splits the samples whose records contradict each other, and resolves lesser differences.

    `records` are those of samples with several, and have their slice's folder, source and table.
    """
    records = records.with_columns(pl.col("is_np").fill_null(False))
    facts, findings = facts_of(records, readings, faults), []
    compared = _compare(facts, records.select("sample", "group"))
    if compared["splits"].any():
        was_disputed = records["group"].is_in(compared.filter("splits")["group"].implode())
        records, conflicts = _split(records, facts, compared.filter("splits"))
        findings.append(conflicts)
        # The pieces may hold repeats of their own.
        pieces = records.filter(was_disputed).select("sample", "group")
        compared = pl.concat([compared.filter(~pl.col("splits")), _compare(facts, pieces)])
    findings.append(_find_repeats(records, compared))
    for name in sorted(_MINOR_FIELDS.intersection(records.columns)):
        records, minor = _resolve_minor_value(records, name)
        findings.append(minor)
    for name in set(DESCRIPTIONS).intersection(records.columns):
        records = _join_descriptions(records, name)
    return records, gather(findings)
