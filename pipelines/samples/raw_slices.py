"""A slice is one raw part, with all that is needed to load its rows and to say which sample each belongs to."""

from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import numpy as np
import polars as pl

from ..layouts.cells import as_text, read_numbers, read_text, without_dittos
from ..layouts.layout import ROW, Layout
from ..store import parquet
from ..store.manifest import Manifest, RawPart

KEY_FIELDS = ("project", "sample_id", "location_id", "depth_m")


@dataclass(frozen=True)
class Rows:
    """The rows from `start` up to `stop`; of those, only the ones whose bit is set, where there are `bits`."""

    start: int
    stop: int
    bits: bytes = b""


@dataclass(frozen=True)
class RawSlice:
    """`table` numbers the source's tables. `project` is the one that an option gives."""

    part: RawPart
    layout: Layout
    source_name: str
    source_hash: str
    folder: str
    table: int
    project: str | None
    rows: Rows

    def taking(self, rows: Rows) -> "RawSlice":
        return replace(self, rows=rows)

    def key_columns(self) -> list[str]:
        return [column.name for column in self.layout.columns if column.field in KEY_FIELDS]

    def load(self, folder: Path, columns: list[str] | None = None) -> pl.DataFrame:
        scan = parquet.scan(folder / self.part.blob.name)
        scan = scan.drop("_file", "_sheet") if columns is None else scan.select(*columns, ROW)
        start, length = self.rows.start, self.rows.stop - self.rows.start
        if filled := [
            column.name
            for column in self.layout.columns
            if column.is_filled and (columns is None or column.name in columns)
        ]:
            raw = scan.head(self.rows.stop).collect()
            raw = raw.with_columns(
                pl.lit(without_dittos(raw[name])).forward_fill().fill_null(pl.lit(self.part.carry.get(name), pl.String))
                for name in filled
            ).slice(start, length)
        else:
            raw = scan.slice(start, length).collect()
        if self.rows.bits:
            raw = raw.filter(pl.Series(np.unpackbits(np.frombuffer(self.rows.bits, np.uint8), count=length).view(bool)))
        return raw.rechunk()

    def key_changes(self, raw: pl.DataFrame) -> pl.Series:
        """True on the first row of each run of rows with the same keys."""
        changes = [pl.col(name).ne_missing(pl.col(name).shift(1)) for name in self.key_columns()]
        return raw.select(pl.any_horizontal(pl.int_range(pl.len()) == 0, *changes)).to_series()

    def keys(self, raw: pl.DataFrame) -> pl.DataFrame:
        """`project`, `sample_id`, `location_id` and `depth_m` of each row. The id is null for a reading with none."""
        layout = self.layout
        given: dict[str, pl.Expr] = {name: pl.lit(None, pl.String) for name in KEY_FIELDS} | {
            "depth_m": pl.lit(None, pl.Float64)
        }
        for name in KEY_FIELDS:
            if column := layout.column(name):
                cells = raw[column.name]
                if name == "depth_m":
                    given[name] = pl.lit(read_numbers(cells, column, layout.decimal).values.fill_nan(None).round(6))
                else:
                    given[name] = pl.lit(as_text(cells) if name == "project" else read_text(cells, column))
        keys = raw.select(ROW, **given).with_columns(
            project=pl.lit(self.project)
            if self.project and layout.is_exchange
            else pl.col("project").fill_null(self.project or "")
        )
        if keys["sample_id"].has_nulls():
            keys = keys.with_columns(sample_id=pl.coalesce("sample_id", self._made_id()))
        return keys.drop(ROW)

    def _made_id(self) -> pl.Expr:
        location, depth = pl.col("location_id"), pl.col("depth_m").cast(pl.String).str.strip_suffix(".0")
        file = pl.lit(":".join(filter(None, (self.source_name, self.layout.sheet))))
        by_place = location + ":" + depth
        if self.layout.kind == "samples":
            return pl.coalesce(by_place, file + ":" + pl.col(ROW).cast(pl.String))
        if self.layout.column("sample_id"):
            return by_place
        return (
            pl.coalesce(by_place, location, file + ":" + depth)
            if {"location_id", "depth_m"} & {c.field for c in self.layout.columns}
            else file
        )


def slices_of(manifest: Manifest) -> list[RawSlice]:
    return [
        RawSlice(
            part,
            table.layout,
            name,
            source.hash,
            str(PurePosixPath(source.path).parent),
            number,
            name if source.reading.project_per_file else source.reading.project,
            Rows(0, part.rows),
        )
        for source, name in zip(manifest.sources, manifest.source_names(), strict=True)
        for number, table in enumerate(source.tables)
        for part in table.parts
    ]
