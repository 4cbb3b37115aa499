"""Parses one slice into records. A record is a row of a table of samples, or one sample's run of readings."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ...schema.fields import (
    CURVE_SHAPE,
    FIELDS,
    FRACTIONS,
    GRADING_FIELDS,
    LIMITS,
    RECORDED,
    RETAINED_FIELDS,
    ROW_FIELDS,
    USDA_FRACTIONS,
)
from ...transforms.checks import FINDING_SCHEMA, gather
from ...transforms.points import METHOD
from ..layouts.cells import as_text, read_cells, read_sizes, read_text
from ..layouts.layout import ROW, Column, Layout
from . import skipped_rows
from .raw_slices import RawSlice

EXTRA = "+"
_NAN = float("nan")
_POLARS_TYPES = {"BIGINT": pl.Int64, "DOUBLE": pl.Float64, "BOOLEAN": pl.Boolean, "DATE": pl.Date}


def dtype_of(field: str) -> type[pl.DataType]:
    return pl.Float64 if FIELDS[field].kind in ("number", "flag") else pl.String


def _schema(*fields: str, **others: pl.DataType | type[pl.DataType]) -> pl.Schema:
    return pl.Schema({"sample": pl.UInt32, "origin": pl.Int64} | {name: dtype_of(name) for name in fields} | others)


READING_SCHEMAS = {
    "points": _schema("size_mm", "passing_pct", method=METHOD),
    "masses": _schema(
        "size_mm",
        "total_mass_g",
        "washed",
        "cumulative_retained_g",
        retained=pl.Float64,
        is_cumulative=pl.Boolean,
        row_total=pl.Float64,
    ),
    "hydrometer": _schema(*ROW_FIELDS["hydrometer"]),
    "trials": _schema(*ROW_FIELDS["trials"], is_np=pl.Boolean),
    "shrinkage": _schema(*ROW_FIELDS["shrinkage"]),
}


@dataclass
class Parsed:
    """In every frame, `sample` is as yet the number of the record. It is null for a row that was set aside."""

    records: pl.DataFrame
    readings: dict[str, pl.DataFrame]
    findings: pl.DataFrame


def _conformed(frame: pl.DataFrame, kind: str) -> pl.DataFrame:
    schema = READING_SCHEMAS[kind]
    absent = (pl.lit(None, dtype).alias(name) for name, dtype in schema.items() if name not in frame.columns)
    return frame.with_columns(absent).select(schema.names())


def _extra(raw: pl.Series, column: Column, sql_type: str, layout: Layout) -> pl.Series:
    if sql_type == "VARCHAR":
        return as_text(raw)
    if raw.dtype == pl.String:
        raw = read_text(raw, column).str.strip_suffix("%").str.replace(layout.decimal or ".", ".", literal=True)
    return (
        raw.cast(_POLARS_TYPES[sql_type], strict=False)
        if raw.count()
        else raw.cast(pl.Null).cast(_POLARS_TYPES[sql_type])
    )


def _by_sieve(rows: pl.DataFrame, sieves: list[tuple[Column, pl.Series]], name: str) -> pl.DataFrame:
    """A row for each cell with a value, by sample and then from coarse to fine."""
    cells = pl.DataFrame({str(place): values for place, (_, values) in enumerate(sieves)})
    # No value is below 0, so -1 can stand for a blank on the way through numpy.
    values = cells.fill_null(-1).to_numpy(order="c").ravel()
    long = rows[np.repeat(np.arange(rows.height, dtype=np.uint32), len(sieves))].with_columns(
        pl.Series("size_mm", np.tile(np.array([column.size_mm for column, _ in sieves], float), rows.height)),
        pl.Series(name, values),
    )
    return long.filter(pl.col(name) != -1) if any(column.has_nulls() for column in cells) else long


def _masses(rows: pl.DataFrame, field: str) -> pl.DataFrame:
    total = {"total_mass_g": 100.0, "washed": 1.0} if field.endswith("_pct") else {}
    return _conformed(rows.with_columns(is_cumulative=field.startswith("cumulative"), **total), "masses")


def _sieve_readings(rows: pl.DataFrame, values: dict[str, pl.Series], layout: Layout) -> dict[str, pl.DataFrame]:
    """Of several ways to give what is retained, the first in the registry is used."""
    readings = {}
    sieves = {field: [(c, values[c.name]) for c in layout.sieve_columns(field)] for field in GRADING_FIELDS}
    if sieves["passing_pct"]:
        points = _by_sieve(rows.select("sample", "origin"), sieves["passing_pct"], "passing_pct")
        readings["points"] = points.with_columns(method=pl.lit("reported", METHOD))
    if field := next((field for field in RETAINED_FIELDS if sieves[field]), None):
        constants = rows.select("sample", "origin", *(name for name in ROW_FIELDS["samples"] if name in rows.columns))
        readings["masses"] = _masses(_by_sieve(constants, sieves[field], "retained"), field)
    return readings


def _curve_readings(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    readings = {}
    if "passing_pct" in rows.columns:
        method = (
            pl.col("grading_method").fill_null("reported").cast(METHOD)
            if "grading_method" in rows.columns
            else pl.lit("reported", METHOD)
        )
        points = rows.select("sample", "origin", "size_mm", "passing_pct", method=method)
        readings["points"] = points.filter(
            pl.col("size_mm").is_between(0, 1e9, closed="right"), pl.col("passing_pct").is_not_null()
        )
    if field := next((field for field in RETAINED_FIELDS if field in rows.columns), None):
        masses = rows.with_columns(
            *(
                pl.col(name).fill_null(pl.col(name).max().over("sample"))
                for name in ROW_FIELDS["samples"]
                if name in rows.columns
            ),
            pl.col("size_mm").fill_null(_NAN),
            retained=field,
        )
        readings["masses"] = _masses(masses.drop_nulls("retained"), field)
    return readings


def _record_starts(key_changes: pl.Series, rows: pl.DataFrame, layout: Layout) -> pl.Series:
    """A record ends where the keys change, a sample's own value changes, or the sieves start again."""
    changes = [pl.lit(key_changes)]
    for column in layout.sample_columns():
        value = pl.col(column.field or "")
        changes.append(value != value.forward_fill().shift(1))
    if layout.kind == "curve":
        step = rows["size_mm"].diff()
        changes.append(
            pl.lit(step >= 0 if ((step < 0) & ~key_changes).sum() >= ((step > 0) & ~key_changes).sum() else step <= 0)
        )
    return rows.select(pl.any_horizontal(changes).fill_null(False)).to_series()


def _unnamed_readings(raw_slice: RawSlice, raw: pl.DataFrame, key_changes: pl.Series) -> pl.Series:
    is_unnamed = raw_slice.keys(raw.filter(key_changes))["sample_id"].is_null()
    return is_unnamed.gather(key_changes.cum_sum() - 1).arg_true() if is_unnamed.any() else is_unnamed.arg_true()


def _read_columns(raw: pl.DataFrame, layout: Layout) -> tuple[dict[str, pl.Series], pl.Series, list[pl.DataFrame]]:
    """The values by raw name, the rows that say non-plastic, and the faults."""
    values, faults = {}, []
    is_np = pl.repeat(False, raw.height, eager=True)
    for column in layout.columns:
        if column.field in (None, "project", "sample_id", "location_id"):
            continue
        cells = (read_sizes if column.field in ("size_mm", "sieve") else read_cells)(raw[column.name], column, layout)
        values[column.name] = cells.values
        if column.field == "sieve" and (sizes := layout.column("size_mm")):
            cells = cells._replace(faults=cells.faults.filter(raw[sizes.name].gather(cells.faults["index"]).is_null()))
        if cells.non_plastic.len() and (column.field in LIMITS or layout.kind == "trials"):
            is_np = is_np.scatter(cells.non_plastic, True)
        if not cells.faults.is_empty():
            faults.append(
                cells.faults.with_columns(field=pl.lit(column.field), size_mm=pl.lit(column.size_mm, pl.Float64))
            )
    return values, is_np, faults


def _located(faults: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    located = faults.drop("index").hstack(rows.select("sample", "origin")[faults["index"]])
    return pl.concat([FINDING_SCHEMA.to_frame(), located], how="diagonal")


def parse(
    raw_slice: RawSlice, raw: pl.DataFrame, number: int, first_record: int, extras: dict[str, tuple[str, str]]
) -> Parsed:
    """`number` is the slice's place in its batch. With the row, it makes the `origin` of each value."""
    layout, is_long = raw_slice.layout, raw_slice.layout.kind != "samples"
    origin = pl.col(ROW) + (number << 32)
    key_changes = raw_slice.key_changes(raw) if is_long else pl.Series(dtype=pl.Boolean)
    set_aside = skipped_rows.find_rows(
        raw, layout, _unnamed_readings(raw_slice, raw, key_changes) if is_long else key_changes.arg_true()
    )
    findings, row_totals = [], skipped_rows.totals_below(raw, layout)
    if not set_aside.is_empty():
        findings.append(_located(set_aside, raw.select(origin=origin, sample=pl.lit(None, pl.UInt32))))
        is_kept = pl.repeat(True, raw.height, eager=True).scatter(set_aside["index"], False)
        raw, row_totals = raw.filter(is_kept), None if row_totals is None else row_totals.filter(is_kept)
        key_changes = raw_slice.key_changes(raw)

    values, is_np, faults = _read_columns(raw, layout)
    fields = {c.field: values[c.name] for c in layout.columns if c.field and c.size_mm is None and c.name in values}
    rows = raw.select(origin=origin).with_columns(**fields, is_np=is_np)
    if layout.total_mass_g:
        rows = rows.with_columns(total_mass_g=layout.total_mass_g)
    if row_totals is not None:
        rows = rows.with_columns(row_total=row_totals)
    if "sieve" in fields:
        rows = rows.with_columns(size_mm=pl.coalesce("size_mm", "sieve") if "size_mm" in fields else "sieve")
    kept = {EXTRA + extras[c.name][0]: _extra(raw[c.name], c, extras[c.name][1], layout) for c in layout.extras()}
    own = [column.field or "" for column in layout.sample_columns()]
    if is_long:
        starts = _record_starts(key_changes, rows, layout)
        rows = rows.with_columns(sample=starts.cum_sum() - 1 + first_record)
        records = (
            rows.select("sample", "origin")
            .filter(starts)
            .hstack(raw_slice.keys(raw.select(*raw_slice.key_columns(), ROW).filter(starts)))
        )
        if own or kept:
            firsts = (
                rows.with_columns(**kept)
                .group_by("sample", maintain_order=True)
                .agg(pl.col(*own, *kept).first(ignore_nulls=True), pl.col("is_np").any())
            )
            records = records.hstack(firsts.drop("sample"))
    else:
        rows = rows.with_row_index("sample", first_record)
        records = rows.select("sample", "origin", *own, "is_np").hstack(raw_slice.keys(raw)).with_columns(**kept)
    findings += [_located(fault, rows) for fault in faults]

    if layout.kind == "curve":
        readings = _curve_readings(rows)
        no_size = rows["size_mm"].is_null().arg_true().to_frame("index")
        findings.append(
            _located(
                no_size.with_columns(
                    code=pl.lit("incomplete_reading"), message=pl.lit("The row has no sieve or size.")
                ),
                rows,
            )
        )
    else:
        readings = {layout.kind: _conformed(rows, layout.kind)} if is_long else _sieve_readings(rows, values, layout)
    present = {column.field for column in layout.columns}
    records = records.with_columns(
        slice=pl.lit(number, pl.UInt32),
        **{
            name: pl.col("origin")
            for name, group in (
                ("limits_origin", [*LIMITS]),
                ("grading_origin", [*FRACTIONS, *USDA_FRACTIONS, *CURVE_SHAPE, *GRADING_FIELDS]),
            )
            if present.intersection(group)
        },
    )
    if layout.kind == "samples" and not readings:
        records = records.with_columns(rows[name] for name in ROW_FIELDS["samples"] if name in fields)
    if recorded := [name for name in RECORDED if name in present]:
        records = records.with_columns(
            pl.when(pl.col(name).is_not_null()).then("origin").alias(f"{name}_origin") for name in recorded
        )
    if layout.classes:
        codes = {code.strip().lower(): meaning for code, meaning in layout.classes}
        records = records.with_columns(
            pl.col(name).str.to_lowercase().replace_strict(codes, default=None).alias(f"{name}_meaning")
            for name in recorded
        )
    if layout.crs and "easting_m" in present:
        records = records.with_columns(
            crs=pl.col("crs").fill_null(layout.crs) if "crs" in present else pl.lit(layout.crs)
        )
    if layout.fractions:
        has_fractions = pl.any_horizontal(pl.col(name).is_not_null() for name in FRACTIONS if name in present)
        records = records.with_columns(fraction_scheme=pl.when(has_fractions).then(pl.lit(layout.fractions)))
    return Parsed(records, readings, gather(findings))
