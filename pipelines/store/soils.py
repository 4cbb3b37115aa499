"""The values that identify a soil from run to run, even if its sample id changes.

| Column | Holds |
|---|---|
| `name` | The laboratory's id, without an added `@place` or `#2`. Null for an id made from a file's name |
| `is_disputed` | Another record has the same id and other values |
| `source` | The hash of the file of its first record |
| `others` | Its recorded classes, position, description and own columns, as one text |
| `twins` | A digest of the rows of its file that are equal to it in every way. 0 where there is no other |
"""

import polars as pl

from ...schema.fields import RECORDED
from ...schema.results import CLASS_COLUMNS, SAMPLES
from . import parquet
from .folder import Store
from .manifest import Manifest, ResultPart

KEY = ("project", "sample_id")
PLACE = ("location_id", "depth_m")
RECORD = ("source", "source_sheet", "source_row")
# None of these follows from the others, so one corrected cell changes few of them.
TESTS = (
    "gravel_pct",
    "fines_pct",
    "p425_pct",
    "d10_mm",
    "usda_sand_pct",
    "usda_clay_pct",
    "liquid_limit",
    "plastic_limit",
    "water_content_pct",
)
CONTENT = ("project", "name", *PLACE, *TESTS, "others")
OTHERS_SEPARATOR = "\x1f"
_OTHERS = (*RECORDED, "latitude", "longitude", "easting_m", "northing_m", "description")
_TEXTS = (*KEY, "source_file", "source_sheet", "location_id", *CLASS_COLUMNS.values())
_STORED = pl.Schema(
    dict.fromkeys(_TEXTS, pl.String) | dict.fromkeys(("depth_m", *TESTS), pl.Float64) | {"source_row": pl.Int64}
)
_ADDED = pl.Schema(
    {"is_disputed": pl.Boolean, "source": pl.String, "others": pl.String, "name": pl.String, "twins": pl.UInt64}
)
SCHEMA = pl.Schema(_STORED | _ADDED)


def _as_text(column: str) -> pl.Expr:
    return pl.col(column).cast(pl.String).str.strip_suffix(".0")


def _name() -> pl.Expr:
    """The column `name`: the sample id without the suffixes that a run adds."""
    sample_id = pl.col("sample_id")
    undisputed = pl.when("is_disputed").then(sample_id.str.replace(r"#\d+$", "")).otherwise(sample_id)
    place = "@" + pl.concat_str("location_id", _as_text("depth_m"), separator=":", ignore_nulls=True)
    file = pl.concat_str("source_file", "source_sheet", separator=":", ignore_nulls=True)
    is_made = (undisputed + ":").str.starts_with(file + ":")
    return pl.when(~is_made).then(undisputed.str.strip_suffix(place))


def _disputed_rows(store: Store, part: ResultPart) -> pl.DataFrame:
    """The keys of a part's samples that have conflicting records."""
    rows = pl.Schema(dict.fromkeys(KEY, pl.String)).to_frame()
    if "findings" not in part.tables:
        return rows
    findings = parquet.scan(store.path(part.tables["findings"]))
    disputes = findings.filter(pl.col("code").cast(pl.String) == "conflicting_records").collect()
    return disputes.select(pl.col(KEY).cast(pl.String)) if disputes.height else rows


def _with_twins(soils: pl.DataFrame) -> pl.DataFrame:
    content = soils.select("source_file", *CONTENT).hash_rows()
    if content.n_unique() == soils.height:
        return soils.with_columns(twins=pl.lit(0, pl.UInt64))
    rows = (pl.col("source_row").hash() % 2**32).sum().over(pl.lit(content))
    return soils.with_columns(twins=pl.when(pl.lit(content.is_duplicated())).then(rows).otherwise(0).cast(pl.UInt64))


def of_part(store: Store, manifest: Manifest, part: ResultPart) -> pl.DataFrame:
    """The identifying values and classes of each sample of a part. `manifest` is the one that names the part."""
    samples = parquet.scan(store.path(part.tables["samples"]))
    present = samples.collect_schema().names()
    other_columns = sorted(name for name in present if name in _OTHERS or name not in SAMPLES)
    others = [pl.lit(f"{name}=") + _as_text("_" + str(place)) for place, name in enumerate(other_columns)]
    hashes = dict(zip(manifest.source_names(), (source.hash for source in manifest.sources), strict=True))
    soils = samples.select(
        *((pl.col(name) if name in present else pl.lit(None)).cast(kind).alias(name) for name, kind in _STORED.items()),
        # By position, since polars would take a name such as `^x$` for a pattern.
        *(pl.nth(present.index(name)).alias(f"_{place}") for place, name in enumerate(other_columns)),
    ).collect()
    disputed = _disputed_rows(store, part).hash_rows()
    soils = soils.select(
        *_STORED,
        is_disputed=soils.select(KEY).hash_rows().is_in(disputed.implode()),
        source=pl.col("source_file").replace_strict(hashes, default=None, return_dtype=pl.String),
        others=pl.concat_str(pl.lit(None, pl.String), *others, separator=OTHERS_SEPARATOR, ignore_nulls=True),
    )
    return _with_twins(soils.with_columns(pl.col(TESTS).round(6), name=_name()))


def parts_with_samples(manifest: Manifest) -> list[ResultPart]:
    """The result parts that hold samples. The first part is the overview, which has none."""
    return [part for part in manifest.results[1:] if "samples" in part.tables]
