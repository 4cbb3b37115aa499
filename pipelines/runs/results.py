"""Computes the result tables of one batch, and writes them as one part of the store."""

from collections import Counter
from collections.abc import Iterable, Mapping

import polars as pl

from ...schema.findings import CODES
from ...schema.results import AUDIT, CURVES, FINDINGS, SAMPLES, SOURCES, TABLES, Column
from ...transforms import compute
from ...transforms.checks import gather
from ..samples import origins
from ..samples.assembly import assemble
from ..samples.batch import Batch
from ..samples.records import EXTRA
from ..store import parquet
from ..store.folder import Store
from ..store.manifest import Manifest, ResultPart
from . import digests
from .classification import classify

_TYPES: dict[str, pl.DataType | type[pl.DataType]] = {
    "VARCHAR": pl.String,
    "DOUBLE": pl.Float64,
    "BOOLEAN": pl.Boolean,
    "INTEGER": pl.Int32,
    "BIGINT": pl.Int64,
    "VARCHAR[]": pl.List(pl.String),
}


def conform(frame: pl.DataFrame, columns: Mapping[str, Column], *extras: pl.Expr) -> pl.DataFrame:
    """A column with no value at all is left out. The overview's empty tables give every column its place."""
    filled = [name for name in columns if name == "sample_id" or (name in frame.columns and frame[name].count())]
    return frame.select(*filled, *extras)


def _table(columns: Mapping[str, Column], rows: Iterable[Mapping[str, object]] = ()) -> pl.DataFrame:
    return pl.DataFrame(list(rows), {name: _TYPES[column.type] for name, column in columns.items()})


def _keyed(frame: pl.DataFrame, samples: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(samples[name].gather(frame["sample"]) for name in ("project", "sample_id"))


def _with_places(audit: pl.DataFrame, samples: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    """Where each class is recorded, which need not be where its sample first appears."""
    written = (
        pl.when(pl.col("system") == system).then(samples[f"recorded_{system}_origin"].gather(audit["sample"]))
        for system in audit["system"].unique()
    )
    rows = audit.with_columns(origin=pl.coalesce(*written, pl.lit(None, pl.Int64)))["origin"]
    return audit.hstack(origins.places(rows, batch.slices))


def _severity() -> pl.Expr:
    return pl.col("code").replace_strict({name: code.severity for name, code in CODES.items()}, return_dtype=pl.String)


def compute_tables(batch: Batch) -> tuple[dict[str, pl.DataFrame], dict[str, int]]:
    """The tables by name, and how many rows of each source were set aside."""
    assembled = assemble(batch)
    parameters = compute(assembled.records, batch.rules)
    classified = classify(parameters.samples, batch.rules)
    samples = classified.samples.cast({"project": pl.Categorical})

    findings = gather([assembled.findings, parameters.findings, classified.findings])
    findings = origins.with_cells(findings, batch.slices, assembled.raws).with_columns(severity=_severity())
    findings = _keyed(findings.sort("sample", "origin", "code", "source_column", "message", nulls_last=True), samples)
    status = pl.repeat("ok", samples.height, eager=True).cast(pl.Enum(["ok", "warning", "error"]))
    for severity in ("warning", "error"):
        is_worse = samples["sample"].is_in(findings.filter(severity=severity)["sample"].implode())
        status = status.zip_with(~is_worse, pl.Series([severity], dtype=status.dtype))
    samples = samples.with_columns(origins.places(samples["origin"], batch.slices)).with_columns(status=status)
    extras = [pl.col(name).alias(name.removeprefix(EXTRA)) for name in samples.columns if name.startswith(EXTRA)]
    tables = {
        "samples": conform(samples, SAMPLES, *extras),
        "curves": conform(_keyed(parameters.points, samples), CURVES),
        "findings": conform(findings.hstack(origins.places(findings["origin"], batch.slices)), FINDINGS),
        "audit": conform(_keyed(_with_places(classified.audit, samples, batch), samples), AUDIT),
    }
    set_aside: Counter[str] = Counter()
    for number, count in findings.filter(pl.col("sample").is_null())["slice"].value_counts().iter_rows():
        set_aside[batch.slices[number].source_hash] += count
    return {name: frame for name, frame in tables.items() if frame.height}, dict(sorted(set_aside.items()))


def _written(store: Store, recipe: str, tables: dict[str, pl.DataFrame], set_aside: dict[str, int]) -> ResultPart:
    blobs = {name: parquet.put(store, f"results/{name}", frame) for name, frame in tables.items()}
    return ResultPart(recipe, blobs, set_aside)


def write_part(batch: Batch) -> ResultPart:
    return _written(Store(batch.folder), digests.recipe(batch), *compute_tables(batch))


def write_overview(store: Store, manifest: Manifest, parts: list[ResultPart]) -> ResultPart:
    """The first part: the sources, the notes on whole files, and the other tables with their columns and no rows."""
    set_aside = sum((Counter(part.set_aside) for part in parts), Counter[str]())
    named = list(zip(manifest.sources, manifest.source_names(), strict=True))
    sources = (
        {"source_file": name, "path": source.path, "format": source.format, "hash": source.hash}
        | {"rows_read": source.rows, "rows_used": source.rows - aside, "rows_set_aside": aside}
        for source, name in named
        for aside in [set_aside[source.hash]]
    )
    notes = (
        {"severity": CODES[code].severity, "code": code, "message": message}
        | {"source_file": name, "source_sheet": table.layout.sheet}
        for source, name in named
        for table in source.tables
        for code, message in table.layout.notes
    )
    tables = {name: _table(columns) for name, columns in TABLES.items()}
    return _written(store, "", tables | {"sources": _table(SOURCES, sources), "findings": _table(FINDINGS, notes)}, {})
