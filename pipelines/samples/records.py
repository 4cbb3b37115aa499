"""Parses raw rows into records. A record is a row of a table of samples, or one sample's run of readings."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from ...schema.fields import (
    CONSTANTS,
    CURVE_SHAPE,
    FRACTIONS,
    GRADING_FIELDS,
    GROUND,
    LIMITS,
    RECORDED,
    ROW_FIELDS,
    USDA_FRACTIONS,
)
from ...schema.origins import slice_of
from ...transforms.checks import FINDING_SCHEMA, gather
from ...transforms.places import IN_GRID_UNITS
from ..layouts.layout import Column, Layout
from ..layouts.values.cells import Cells, as_text, read_cells, read_sizes, read_text
from ..layouts.values.places import range_ends, read_chainages, read_dates
from . import pans, readings, skipped_rows, specimens

EXTRA = "+"
# The field of a finding about a test that is not read, and may be a limit. No column has it.
UNREAD_LIMIT = "unread limit"
# The codes of a cell that gives no value of its field.
FAULTS = ["unreadable_value", "out_of_range"]
_POLARS_TYPES = {"BIGINT": pl.Int64, "DOUBLE": pl.Float64, "BOOLEAN": pl.Boolean, "DATE": pl.Date}
_ORIGINS = {"limits_origin": [*LIMITS], "grading_origin": [*FRACTIONS, *USDA_FRACTIONS, *CURVE_SHAPE, *GRADING_FIELDS]}
_slice = slice_of(pl.col("origin")).cast(pl.UInt32)

# For each raw column that is carried into `samples`, its name there and its SQL type.
Extras = dict[str, tuple[str, str]]


@dataclass
class Parsed:
    """Records with their readings and findings.

    `sample` is still the number of the record, and null for a row that was set aside.
    """

    records: pl.DataFrame
    readings: dict[str, pl.DataFrame]
    findings: pl.DataFrame


@dataclass
class _Values:
    """`rows` has `origin`, `is_np` and a column for each field. `by_name` has the sieves' columns too."""

    raw: pl.DataFrame
    rows: pl.DataFrame
    by_name: dict[str, pl.Series]
    kept: dict[str, pl.Series]
    faults: list[pl.DataFrame]


def _extra(raw: pl.Series, column: Column, sql_type: str, layout: Layout) -> pl.Series:
    """A kept column, cast to its SQL type."""
    if sql_type == "VARCHAR":
        return as_text(raw)
    if raw.dtype == pl.String:
        raw = read_text(raw, column).str.strip_suffix("%").str.replace(layout.decimal or ".", ".", literal=True)
    return (
        raw.cast(_POLARS_TYPES[sql_type], strict=False)
        if raw.count()
        else raw.cast(pl.Null).cast(_POLARS_TYPES[sql_type])
    )


def _cells(raw: pl.Series, column: Column, layout: Layout) -> Cells:
    """Reads one column. A faulty chainage, level or date is only a warning, since no class depends on it."""
    if column.field in ("size_mm", "sieve"):
        return read_sizes(raw, column, layout)
    if column.field == "chainage_m":
        cells = read_chainages(raw, column, layout.decimal)
    else:
        cells = read_dates(raw, column) if column.field == "sampled_on" else read_cells(raw, column, layout)
    if column.field not in GROUND or cells.faults.is_empty():
        return cells
    codes = pl.col("code").replace(FAULTS, "place_unreadable")
    return Cells(
        cells.values.fill_nan(None) if cells.values.dtype.is_float() else cells.values, cells.faults.with_columns(codes)
    )


def _read_columns(raw: pl.DataFrame, layout: Layout) -> tuple[dict[str, pl.Series], pl.Series, list[pl.DataFrame]]:
    """The values by raw name, the rows that say non-plastic, and the faults."""
    values, faults = {}, []
    is_np = pl.repeat(False, raw.height, eager=True)
    for column in layout.columns:
        if column.field in (None, "project", "sample_id", "location_id"):
            continue
        cells = _cells(raw[column.name], column, layout)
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
    """Turns faults, which have a row's `index`, into findings with that row's `sample` and `origin`."""
    located = faults.drop("index").hstack(rows.select("sample", "origin")[faults["index"]])
    return pl.concat([FINDING_SCHEMA.to_frame(), located], how="diagonal")


def _by_field(layout: Layout, by_name: dict[str, pl.Series]) -> dict[str, pl.Series]:
    """The values of each field. Columns that are parts of one fraction, such as coarse and fine sand, are summed."""
    fields: dict[str, pl.Series] = {}
    for column in layout.columns:
        if (field := column.field) and column.size_mm is None and column.name in by_name:
            is_part = field in fields and field in FRACTIONS | USDA_FRACTIONS
            fields[field] = (fields[field] + by_name[column.name]).round(9) if is_part else by_name[column.name]
    return fields


def _read_values(layout: Layout, raw: pl.DataFrame, keys: pl.DataFrame, extras: Extras) -> _Values:
    raw, unused = specimens.set_aside(raw, layout)
    raw, remarks = skipped_rows.without_remarks(raw, layout)
    by_name, is_np, faults = _read_columns(raw, layout)
    fields = _by_field(layout, by_name)
    rows = keys.select("origin").with_columns(**fields, is_np=is_np)
    if layout.total_mass_g:
        rows = rows.with_columns(total_mass_g=layout.total_mass_g)
    if "sieve" in fields:
        rows = rows.with_columns(size_mm=pl.coalesce("size_mm", "sieve") if "size_mm" in fields else "sieve")
    if (depth := layout.column("depth_m")) and (ends := range_ends(raw[depth.name], depth, layout.decimal)) is not None:
        rows = rows.with_columns(base_depth_m=fields.get("base_depth_m", ends).fill_null(ends).fill_nan(None))
    kept = {EXTRA + extras[c.name][0]: _extra(raw[c.name], c, extras[c.name][1], layout) for c in layout.extras()}
    return _Values(raw, rows, by_name, kept, [*faults, *unused, *remarks])


def _own_fields(layout: Layout, rows: pl.DataFrame) -> list[str]:
    """The fields that are about a whole sample. A range of depths gives a base, which has no column of its own."""
    fields = (column.field or "" for column in layout.sample_columns())
    return [name for name in dict.fromkeys((*fields, "base_depth_m")) if name in rows.columns]


def _parse_samples(layout: Layout, values: _Values, keys: pl.DataFrame, first_record: int) -> Parsed:
    """Parses a table in which each row is a record, and may hold a sieving in its columns."""
    rows = values.rows.with_row_index("sample", first_record)
    found = readings.of_sieve_columns(rows, values.by_name, layout)
    # The constants that no sieving here takes are meant for a test in another table.
    taken = CONSTANTS["curve"] if "masses" in found else ()
    constants_elsewhere = [name for name in ROW_FIELDS["samples"] if name in rows.columns and name not in taken]
    records = rows.select("sample", "origin", *_own_fields(layout, rows), *constants_elsewhere, "is_np")
    records = records.hstack(keys.drop("origin")).with_columns(**values.kept)
    return Parsed(records, found, gather([_located(fault, rows) for fault in values.faults]))


def _record_starts(layout: Layout, rows: pl.DataFrame, keys: pl.DataFrame) -> pl.Series:
    """True on the first row of each record in a table of readings.

    A record ends where the slice or the keys change, a sample's own value changes, or the sieves start again.
    """
    key_changes = [key.ne_missing(key.shift(1)) for key in (_slice, *map(pl.col, keys.drop("origin").columns))]
    rows = rows.with_columns(is_new=keys.select(pl.any_horizontal(key_changes)).to_series())
    is_new = pl.col("is_new")
    changes = [is_new]
    for value in (pl.col(name) for name in _own_fields(layout, rows) if name not in GROUND):
        is_same_sample = pl.when(value.is_not_null()).then(is_new.cum_sum()).forward_fill().diff() == 0
        changes.append(is_same_sample & (value != value.forward_fill().shift(1)))
    if layout.kind == "curve":
        step = pl.when(~is_new).then(pl.col("size_mm").fill_nan(None).diff())
        goes_finer = ((step < 0).sum() >= (step > 0).sum()).over(_slice)
        changes.append(pl.when(goes_finer).then(step >= 0).otherwise(step <= 0))
    return rows.select(pl.any_horizontal(changes).fill_null(False)).to_series()


def _faults_at(where: pl.Series, code: str, message: str) -> pl.DataFrame:
    return where.arg_true().to_frame("index").with_columns(code=pl.lit(code), message=pl.lit(message))


def _read_unsized_rows(layout: Layout, values: _Values, rows: pl.DataFrame) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """The rows of a table of sieves with their pans named and their sums left out, and the faults that remain."""
    if not rows["size_mm"].fill_nan(None).has_nulls():
        return rows, values.faults
    cells = (as_text(values.raw[c.name]) for c in layout.columns if c.field in ("sieve", "size_mm"))
    named, roles = pans.read_last_rows(rows, pl.select(pl.concat_str(cells, ignore_nulls=True)).to_series())
    is_explained = pl.col("index").is_in(roles.is_not_null().arg_true().implode())
    measured = [name for name in (*GRADING_FIELDS, "sieve_and_soil_g") if name in rows.columns]
    lacks_size = rows.select(pl.col("size_mm").is_null() & pl.coalesce(measured).is_not_null()).to_series()
    return named, [
        *(f.filter(~(is_explained & pl.col("field").is_in(["sieve", "size_mm"]))) for f in values.faults),
        *(_faults_at(roles == role, "reading_assumed", note) for role, note in pans.ROLES.items()),
        _faults_at(roles == "unclear", "incomplete_reading", pans.UNCLEAR),
        _faults_at(lacks_size & roles.is_null(), "incomplete_reading", "The row has no sieve or size."),
    ]


def _mark_masses_faulty(values: _Values, where: pl.Series) -> None:
    """Sets the retained masses of these rows to NaN, with a finding, since the row above each is broken."""
    if fields := [name for name in ("retained_g", "retained_pct", "sieve_and_soil_g") if name in values.rows.columns]:
        values.rows = values.rows.with_columns(values.rows[name].set(where, float("nan")) for name in fields)
        message = "The row above is broken, so the masses from here down cannot be summed. Mend that row."
        values.faults.append(_faults_at(where, "incomplete_reading", message))


def _parse_readings(layout: Layout, values: _Values, keys: pl.DataFrame, first_record: int) -> Parsed:
    """Parses a table in which each row is a reading, and a run of rows is a record."""
    starts = _record_starts(layout, values.rows, keys)
    rows = values.rows.with_columns(sample=starts.cum_sum() - 1 + first_record)
    records = rows.select("sample").hstack(keys).filter(starts)
    if own := [*_own_fields(layout, rows), *values.kept]:
        by_record = rows.with_columns(**values.kept).group_by("sample", maintain_order=True)
        firsts = by_record.agg(pl.col(*own).first(ignore_nulls=True), pl.col("is_np").any())
        records = records.hstack(firsts.drop("sample"))
    faults = values.faults
    if layout.kind == "curve":
        sized, faults = _read_unsized_rows(layout, values, rows)
        found = readings.of_curve_rows(sized)
    else:
        found = {layout.kind: readings.conformed(rows, layout.kind)}
    return Parsed(records, found, gather([_located(fault, rows) for fault in faults]))


def _from_layout(layout: Layout) -> dict[str, pl.Expr]:
    """The columns that say where a record's values came from, and how its table asks for them to be read."""
    present = {column.field for column in layout.columns}
    columns = {"slice": _slice} | {name: pl.col("origin") for name, of in _ORIGINS.items() if present.intersection(of)}
    codes = {code.strip().lower(): meaning for code, meaning in layout.classes}
    for name in (name for name in RECORDED if name in present):
        columns[f"{name}_origin"] = pl.when(pl.col(name).is_not_null()).then("origin")
        if codes:
            columns[f"{name}_meaning"] = pl.col(name).str.to_lowercase().replace_strict(codes, default=None)
    if layout.crs and "easting_m" in present:
        columns["crs"] = pl.col("crs").fill_null(layout.crs) if "crs" in present else pl.lit(layout.crs)
    if easting := layout.column("easting_m"):
        is_unstated = easting.unit is None and easting.name.lower() != "easting_m"
        columns[IN_GRID_UNITS] = pl.when(pl.col("easting_m").is_not_null()).then(is_unstated)
    if layout.fractions:
        has_fractions = pl.any_horizontal(pl.col(name).is_not_null() for name in FRACTIONS if name in present)
        columns["fraction_scheme"] = pl.when(has_fractions).then(pl.lit(layout.fractions))
    return columns


def _unread_tests(
    layout: Layout, raw: pl.DataFrame, keys: pl.DataFrame, records: pl.DataFrame
) -> Iterator[pl.DataFrame]:
    """A warning for each record that has a test which is not read.

    Where the test may be a limit, the warning has the field `UNREAD_LIMIT`, so that the limits do not count as blank.
    """
    for test, message, name in layout.unread:
        having = records.select("sample", "origin")
        if name:
            written = keys.filter(read_text(raw[name], Column(name)).is_not_null()).select("origin")
            having = written.sort("origin").join_asof(having.sort("origin"), on="origin").unique("sample", keep="first")
        field = pl.lit(None if test == "grading" else UNREAD_LIMIT, pl.String)
        warnings = having.with_columns(code=pl.lit("not_read"), message=pl.lit(message), field=field)
        yield pl.concat([FINDING_SCHEMA.to_frame(), warnings], how="diagonal")


def parse_rows(layout: Layout, raw: pl.DataFrame, keys: pl.DataFrame, first_record: int, extras: Extras) -> Parsed:
    """Parses the rows of one layout. `raw` may hold several slices, one after another.

    `keys` has, for each raw row, its `project`, `sample_id`, `location_id`, `depth_m` and `origin`.
    """
    set_aside = skipped_rows.find_rows(raw, layout, unnamed=keys["sample_id"].is_null().arg_true())
    row_totals, findings = skipped_rows.totals_below(raw, layout, keys["origin"]), []
    is_after_gap = skipped_rows.follows_broken_row(raw, keys)
    if not set_aside.is_empty():
        findings.append(_located(set_aside, keys.select("origin", sample=pl.lit(None, pl.UInt32))))
        is_kept = pl.repeat(True, raw.height, eager=True).scatter(set_aside["index"], False)
        raw, keys, is_after_gap = raw.filter(is_kept), keys.filter(is_kept), is_after_gap.filter(is_kept)
        row_totals = None if row_totals is None else row_totals.filter(is_kept)
    values = _read_values(layout, raw, keys, extras)
    if row_totals is not None:
        values.rows = values.rows.with_columns(row_total=row_totals)
    if layout.kind == "curve" and is_after_gap.any():
        _mark_masses_faulty(values, is_after_gap)
    parsed = (_parse_samples if layout.kind == "samples" else _parse_readings)(layout, values, keys, first_record)
    records = parsed.records.with_columns(**_from_layout(layout))
    return Parsed(
        records, parsed.readings, gather([*findings, parsed.findings, *_unread_tests(layout, raw, keys, records)])
    )
