"""Loads a batch's slices, and joins their records into samples with their readings."""

from dataclasses import dataclass

import polars as pl

from ...schema.fields import LIMITS, RECORDED, SAMPLE_FIELDS
from ...transforms import Records
from ...transforms.checks import gather
from .batch import Batch
from .identity import identify
from .pairing import pair_by_depth
from .records import READING_SCHEMAS, Parsed, dtype_of, parse

_FLAGS = ("is_np", "has_unused_limits")
_ABSENT = {name: dtype_of(name) for name in (*SAMPLE_FIELDS, "total_mass_g", "washed")} | {
    "limits_origin": pl.Int64,
    "grading_origin": pl.Int64,
    "fraction_scheme": pl.String,
    **{f"{name}_meaning": pl.String for name in RECORDED},
}


@dataclass
class Assembled:
    """`raws` are the slices' cells, and `written` the records before they were joined, each with its `sample`."""

    records: Records
    findings: pl.DataFrame
    raws: list[pl.DataFrame]
    written: pl.DataFrame


def _describe_slices(batch: Batch) -> pl.DataFrame:
    tables = {key: number for number, key in enumerate(dict.fromkeys((p.source_hash, p.table) for p in batch.slices))}
    return pl.DataFrame(
        {
            "folder": raw_slice.folder,
            "source": raw_slice.source_name,
            "table": tables[raw_slice.source_hash, raw_slice.table],
            "is_long": raw_slice.layout.kind != "samples",
            "is_exchange": raw_slice.layout.is_exchange,
        }
        for raw_slice in batch.slices
    )


def _with_unused_limits(
    written: pl.DataFrame, keys: pl.DataFrame, trials: pl.DataFrame, findings: pl.DataFrame
) -> pl.DataFrame:
    """Limits that are only a bound, or that may be this soil's or a namesake's, are unknown but not blank."""
    record, code = pl.col("sample"), pl.col("code")
    bounded = findings.filter(code == "bound_not_value", pl.col("field").is_in(list(LIMITS)))["sample"]
    parted = findings.filter(code.is_in(["conflicting_records", "place_unknown"]))["sample"]
    is_unused = record.is_in(bounded.implode())
    if not parted.is_empty():
        namesakes = pl.lit(keys.hash_rows())
        has_limits = record.is_in(trials["sample"].implode())
        if "limits_origin" in written.columns:
            has_limits |= pl.col("limits_origin").is_not_null()
        is_parted = record.is_in(parted.implode()).any().over(namesakes) & has_limits.any().over(namesakes)
        is_unused |= is_parted & ~has_limits.any().over("group")
    return written.with_columns(has_unused_limits=is_unused)


def assemble(batch: Batch) -> Assembled:
    raws = [raw_slice.load(batch.folder) for raw_slice in batch.slices]
    parsed: list[Parsed] = []
    count = 0
    for number, (raw_slice, raw) in enumerate(zip(batch.slices, raws, strict=True)):
        parsed.append(parse(raw_slice, raw, number, count, batch.extras))
        count += parsed[-1].records.height
    written = pl.concat(
        [pl.DataFrame(schema={"is_np": pl.Boolean}), *(p.records for p in parsed)], how="diagonal", rechunk=True
    )
    readings = {
        kind: pl.concat([schema.to_frame(), *(p.readings[kind] for p in parsed if kind in p.readings)], rechunk=True)
        for kind, schema in READING_SCHEMAS.items()
    }
    identified, identity_findings = identify(written, readings, _describe_slices(batch))
    findings = gather([*(p.findings for p in parsed), identity_findings])
    written = _with_unused_limits(identified, written.select("project", "sample_id"), readings["trials"], findings)

    samples = written
    is_leader = written["group"] == written["sample"]
    if not is_leader.all():
        numbers = (is_leader.cum_sum() - 1).gather(written["group"])
        written, findings, *renumbered = (
            frame.with_columns(sample=numbers.gather(frame["sample"]))
            for frame in (written, findings, *readings.values())
        )
        readings = dict(zip(readings, renumbered, strict=True))
        samples = written.group_by("sample", maintain_order=True).agg(
            pl.exclude(*_FLAGS).first(ignore_nulls=True), pl.col(*_FLAGS).any()
        )
    samples = samples.drop("group", "slice").with_columns(
        pl.col("is_np").fill_null(False),
        *(pl.lit(None, dtype).alias(name) for name, dtype in _ABSENT.items() if name not in samples.columns),
    )
    records = Records(samples, **readings)
    if batch.rules.pair_by_depth:
        records, pairs = pair_by_depth(records)
        findings = gather([findings, pairs])
    return Assembled(records, findings, raws, written)
