"""Loads a batch's slices, and joins their records into samples with their readings."""

from dataclasses import dataclass

import polars as pl

from ...schema.fields import DESCRIPTIONS, LIMITS, RECORDED, RESULTS, SAMPLE_FIELDS
from ...transforms import Records
from ...transforms.checks import gather
from .batch import Batch
from .chainages import join_by_chainage
from .ground_lookup import with_ground
from .identity import identify
from .pairing import pair_by_depth
from .raw_slices import RawSlice, load_all
from .readings import READING_SCHEMAS, dtype_of
from .records import EXTRA, UNREAD_LIMIT, Parsed, parse_rows
from .specimens import without_lesser_points
from .stacks import stacks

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


def _table_of(raw_slice: RawSlice) -> tuple[str, str | int | None]:
    """The key of the table that a slice is from.

    The blocks of one form count as one table, since they are about one sample.
    """
    return raw_slice.source_name, raw_slice.layout.sheet if raw_slice.layout.is_form else raw_slice.table


def _describe_slices(batch: Batch) -> pl.DataFrame:
    tables: dict[tuple[str, str | int | None], int] = {}
    return pl.DataFrame(
        {
            "folder": raw_slice.folder,
            "source": raw_slice.source_name,
            "sheet": f"{raw_slice.source_name}\0{raw_slice.layout.sheet}",
            "table": tables.setdefault(_table_of(raw_slice), len(tables)),
            "is_long": raw_slice.layout.kind != "samples",
            "is_exchange": raw_slice.layout.is_exchange,
            "has_only_chainages": raw_slice.chainages is not None,
        }
        for raw_slice in batch.slices
    )


def _with_unused_limits(
    written: pl.DataFrame, keys: pl.DataFrame, trials: pl.DataFrame, findings: pl.DataFrame
) -> pl.DataFrame:
    """Adds `has_unused_limits`, for limits that are unknown though not blank.

    They are a bound, a test that is not read, or limits of another record with the same id that may be this sample's.
    """
    record, code = pl.col("sample"), pl.col("code")
    bounded = findings.filter(
        code.is_in(["bound_not_value", "specimen_set_aside", "not_read"]),
        pl.col("field").is_in([*LIMITS, UNREAD_LIMIT]),
    )["sample"]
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


def _renumbered(parsed: Parsed, numbers: pl.Series) -> Parsed:
    """Gives the records new numbers. `numbers` has the new number of each."""
    records, findings, *readings = (
        frame.with_columns(sample=numbers.gather(frame["sample"]))
        for frame in (parsed.records, parsed.findings, *parsed.readings.values())
    )
    return Parsed(records, dict(zip(parsed.readings, readings, strict=True)), findings)


def _in_input_order(parsed: Parsed) -> Parsed:
    """Sorts the records by their slices again, after like tables were parsed together."""
    if parsed.records["slice"].is_sorted():
        return parsed
    parsed = _renumbered(parsed, parsed.records["slice"].rank("ordinal") - 1)
    readings = {kind: rows.sort("sample", maintain_order=True) for kind, rows in parsed.readings.items()}
    return Parsed(parsed.records.sort("sample"), readings, parsed.findings)


def parse_slices(batch: Batch, raws: list[pl.DataFrame]) -> Parsed:
    """The records of all the slices, in the order of the input."""
    parsed: list[Parsed] = []
    count = 0
    for stack in stacks(batch.slices, raws):
        parsed.append(parse_rows(stack.layout, stack.raw, stack.keys, count, batch.extras))
        count += parsed[-1].records.height
    records = pl.concat(
        [pl.DataFrame(schema={"is_np": pl.Boolean}), *(p.records for p in parsed)], how="diagonal", rechunk=True
    )
    readings = {
        kind: pl.concat([schema.to_frame(), *(p.readings[kind] for p in parsed if kind in p.readings)], rechunk=True)
        for kind, schema in READING_SCHEMAS.items()
    }
    return _in_input_order(Parsed(records, readings, gather([p.findings for p in parsed])))


def _identify(batch: Batch, parsed: Parsed) -> Parsed:
    """Finds the sample of each record.

    In the result, `sample` is the sample's number, which several records may share.
    """
    slices = _describe_slices(batch)
    records, joins = join_by_chainage(parsed.records, parsed.readings, slices)
    records, findings = identify(records, parsed.readings, slices, parsed.findings)
    readings = parsed.readings | {"points": without_lesser_points(parsed.readings["points"], records, slices)}
    findings = gather([parsed.findings, joins, findings])
    keys = parsed.records.select("project", "sample_id")
    records = _with_unused_limits(records, keys, parsed.readings["trials"], findings)
    identified, is_first = Parsed(records, readings, findings), records["group"] == records["sample"]
    return identified if is_first.all() else _renumbered(identified, (is_first.cum_sum() - 1).gather(records["group"]))


def _joined(records: pl.DataFrame) -> pl.DataFrame:
    """A row for each sample, with the first value that its records give for each field."""
    if records.height and records["sample"].max() != records.height - 1:
        records = records.group_by("sample", maintain_order=True).agg(
            pl.exclude(*_FLAGS).first(ignore_nulls=True), pl.col(*_FLAGS).any()
        )
    return records.drop("group", "slice").with_columns(
        pl.col("is_np").fill_null(False),
        *(pl.lit(None, dtype).alias(name) for name, dtype in _ABSENT.items() if name not in records.columns),
    )


def _is_log_row(samples: pl.DataFrame, readings: dict[str, pl.DataFrame], findings: pl.DataFrame) -> pl.Expr:
    """True for a row of a bore log that has no test: only a depth, with a description or a column such as SPT N."""
    tests = (pl.col(name).is_null() for name in RESULTS if name not in DESCRIPTIONS and samples[name].count())
    unread = findings.filter(pl.col("code").is_in(["not_read", "unreadable_value", "bound_not_value"]))
    tested = (~pl.col("sample").is_in(rows["sample"].implode()) for rows in (unread, *readings.values()))
    logged = [name for name in samples.columns if name in DESCRIPTIONS or name.startswith(EXTRA)]
    is_logged = pl.col("depth_m").is_not_null() & pl.any_horizontal(pl.col(logged).is_not_null())
    may_be_one = samples.select(pl.all_horizontal(is_logged, ~pl.col("is_np"), *tests)).to_series()
    return pl.all_horizontal(may_be_one, *tested).fill_null(False) if may_be_one.any() else pl.lit(False)


def assemble(batch: Batch) -> Assembled:
    raws = load_all(batch.slices, batch.folder)
    identified = _identify(batch, parse_slices(batch, raws))
    samples, findings = _joined(identified.records), identified.findings
    samples = samples.with_columns(is_log_row=_is_log_row(samples, identified.readings, findings))
    samples, overlaps = with_ground(samples, batch)
    records, findings = Records(samples, **identified.readings), gather([findings, overlaps])
    if batch.rules.pair_by_depth:
        records, pairs = pair_by_depth(records)
        findings = gather([findings, pairs])
    return Assembled(records, findings, raws, identified.records)
