"""Computes the result tables of one batch, and writes them as one part of the store."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime

import polars as pl

from ...schema.findings import CODES
from ...schema.results import STORED_TABLES, Column
from ...transforms import compute
from ...transforms.checks import gather
from ..samples import origins, row_ranges
from ..samples.assembly import Assembled, assemble
from ..samples.batch import Batch
from ..samples.records import EXTRA
from ..samples.stacks import is_kept_as_result
from ..store import parquet
from ..store.folder import Store
from ..store.manifest import Manifest, ResultPart, Source
from . import digests
from .classification.classify import classify

_TYPES: dict[str, pl.DataType | type[pl.DataType]] = {
    "VARCHAR": pl.String,
    "DOUBLE": pl.Float64,
    "BOOLEAN": pl.Boolean,
    "INTEGER": pl.Int32,
    "BIGINT": pl.Int64,
    "DATE": pl.Date,
    "TIMESTAMP": pl.Datetime("us"),
    "VARCHAR[]": pl.List(pl.String),
}


def conform(frame: pl.DataFrame, table: str) -> pl.DataFrame:
    """The frame with the table's documented columns in order, and then the user's own.

    A column with no value at all is left out. The overview's empty tables give every column its place.
    """
    present = set(frame.columns)
    filled = [name for name in STORED_TABLES[table] if name in present and (name == "sample_id" or frame[name].count())]
    kept = (name for name in frame.columns if name.startswith(EXTRA))
    extras = [name for name in kept if table == "samples" or frame[name].count()]
    return frame.select(*filled, *(pl.col(name).alias(name.removeprefix(EXTRA)) for name in extras))


def with_own_spellings(samples: pl.DataFrame, manifest: Manifest) -> pl.DataFrame:
    """Adds kept columns such as `Description` under the user's spelling.

    SQL has no need of them, since it ignores letter case, but a frame or a file does.
    """
    layouts = dict.fromkeys(table.layout for source in manifest.sources for table in source.tables)
    names = {column.name: column.field for layout in layouts for column in layout.columns if is_kept_as_result(column)}
    return samples.with_columns(**names)


def _table(columns: Mapping[str, Column], rows: Iterable[Mapping[str, object]] = ()) -> pl.DataFrame:
    return pl.DataFrame(list(rows), {name: _TYPES[column.type] for name, column in columns.items()})


def _keyed(frame: pl.DataFrame, samples: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(samples[name].gather(frame["sample"]) for name in ("project", "sample_id"))


def _with_places(audit: pl.DataFrame, samples: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    """Adds the file, sheet and row of each recorded class, which need not be where its sample first appears."""
    written = (
        pl.when(pl.col("system") == system).then(samples[f"recorded_{system}_origin"].gather(audit["sample"]))
        for system in audit["system"].unique()
    )
    rows = audit.with_columns(origin=pl.coalesce(*written, pl.lit(None, pl.Int64)))["origin"]
    return audit.hstack(origins.places(rows, batch.slices))


def _severity() -> pl.Expr:
    return pl.col("code").replace_strict({name: code.severity for name, code in CODES.items()}, return_dtype=pl.String)


def located_findings(found: list[pl.DataFrame], raws: list[pl.DataFrame], batch: Batch) -> pl.DataFrame:
    """The findings in order, each with its file, row, cell and severity."""
    findings = origins.with_cells(gather(found), batch.slices, raws)
    findings = findings.sort("sample", "origin", "code", "source_column", "message", nulls_last=True)
    return findings.hstack(origins.places(findings["origin"], batch.slices)).with_columns(severity=_severity())


def _status(samples: pl.DataFrame, findings: pl.DataFrame) -> pl.Series:
    status = pl.repeat("ok", samples.height, eager=True).cast(pl.Enum(["ok", "warning", "error"]))
    for severity in ("warning", "error"):
        is_worse = samples["sample"].is_in(findings.filter(severity=severity)["sample"].implode())
        status = status.zip_with(~is_worse, pl.Series([severity], dtype=status.dtype))
    return status


def _row_ranges(assembled: Assembled, set_aside: pl.Series, batch: Batch) -> pl.DataFrame:
    samples = assembled.records.samples
    ranges = row_ranges.other_rows(batch.slices, assembled.raws, assembled.written, samples, set_aside)
    return ranges.hstack(origins.places(ranges["origin"], batch.slices)).rename({"source_row": "first_row"})


def compute_tables(batch: Batch) -> tuple[dict[str, pl.DataFrame], dict[str, int]]:
    """The tables by name, and how many rows of each source were set aside."""
    assembled = assemble(batch)
    parameters = compute(assembled.records, batch.rules)
    classified = classify(parameters.samples, batch.rules)
    findings = located_findings([assembled.findings, parameters.findings, classified.findings], assembled.raws, batch)
    set_aside = findings.filter(pl.col("sample").is_null())
    samples = classified.samples.cast({"project": pl.Categorical})
    samples = samples.with_columns(*origins.places(samples["origin"], batch.slices), status=_status(samples, findings))
    about_samples = {
        "curves": parameters.points,
        "findings": findings,
        "audit": _with_places(classified.audit, samples, batch),
        "row_ranges": _row_ranges(assembled, set_aside["origin"], batch),
    }
    tables = {"samples": samples} | {name: _keyed(frame, samples) for name, frame in about_samples.items()}
    counts = dict(sorted(set_aside["source_file"].value_counts().iter_rows()))
    return {name: conform(frame, name) for name, frame in tables.items() if frame.height}, counts


def _written(store: Store, recipe: str, tables: dict[str, pl.DataFrame], set_aside: dict[str, int]) -> ResultPart:
    blobs = {name: parquet.put(store, f"results/{name}", frame) for name, frame in tables.items()}
    return ResultPart(recipe, blobs, set_aside)


def write_part(batch: Batch) -> ResultPart:
    """Computes a batch, and writes its tables to the store."""
    return _written(Store(batch.folder), digests.batch_digest(batch), *compute_tables(batch))


def _source_row(source: Source, name: str, set_aside: int) -> dict[str, object]:
    rows: dict[str, object] = {
        "rows_read": source.rows,
        "rows_used": source.rows - set_aside,
        "rows_set_aside": set_aside,
    }
    rows |= {"plan": source.plan or None} | source.reading.about
    return {"source_file": name, "path": source.path, "format": source.format, "hash": source.hash, **rows}


def _notes(source: Source, name: str) -> Iterator[dict[str, object]]:
    """The findings about a whole file or table."""
    notes = [(table.layout.sheet, code, message) for table in source.tables for code, message in table.layout.notes]
    for sheet, code, message in (*notes, *((None, "not_read", problem) for problem in source.problems)):
        place = {"source_file": name, "source_sheet": sheet}
        yield {"severity": CODES[code].severity, "code": code, "message": message, **place}


def write_overview(store: Store, manifest: Manifest, parts: list[ResultPart]) -> ResultPart:
    """The first part: the sources, the runs, the notes on whole files, and the other tables with no rows."""
    set_aside = sum((Counter(part.set_aside) for part in parts), Counter[str]())
    named = list(zip(manifest.sources, manifest.source_names(), strict=True))
    rows = {
        "sources": [_source_row(source, name, set_aside[name]) for source, name in named],
        "findings": [note for source, name in named for note in _notes(source, name)],
        "runs": [vars(run) | {"time": datetime.fromisoformat(run.time)} for run in manifest.history],
    }
    tables = {name: _table(columns, rows.get(name, [])) for name, columns in STORED_TABLES.items()}
    return _written(store, "", tables, {})
