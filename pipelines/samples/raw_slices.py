"""A slice is one raw part, with all that is needed to load its rows and to say which sample each belongs to."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path, PurePosixPath

import polars as pl

from ..layouts.fields.grouped_keys import carried_columns, carry_down
from ..layouts.layout import BROKEN, ROW, SET_ASIDE, Column, Layout
from ..layouts.values.cells import as_text, read_numbers, read_text
from ..store import parquet
from ..store.manifest import Manifest, RawPart, Source

KEY_FIELDS = ("project", "sample_id", "location_id", "depth_m")
# Well under the 256 open files that macOS allows a process.
FILES_AT_ONCE = 50
# A larger slice repays its own loading and parsing, and joining it to others would only copy it.
MOST_STACKED_ROWS = 20_000
# The raw columns that a part has only if one of its rows needs them.
_ONLY_IN_SOME = dict.fromkeys((BROKEN, SET_ASIDE), pl.String())
_WITH_SCHEMAS = ("PostgreSQL", "DuckDB")
_STORED_AS_TEXT = ("delimited text", "workbook", "AGS3", "AGS4")
_NO_TEXT = pl.lit(None, pl.String)


@dataclass(frozen=True)
class Rows:
    """The rows from `start` up to `stop`; of those, only the ones whose bit is set, where there are `bits`."""

    start: int
    stop: int
    bits: bytes = b""


@dataclass(frozen=True)
class RawSlice:
    """Some rows of one raw part.

    `table` numbers the source's tables. `project` is the one that an option gives. `schema` is a database's.
    `is_text` is true for a format whose cells have no types of their own.
    """

    part: RawPart
    layout: Layout
    source_name: str
    folder: str
    table: int
    project: str | None
    rows: Rows
    schema: str = ""
    is_text: bool = False

    @property
    def chainages(self) -> Column | None:
        """The column of chainages, in a table of samples that has no ids and no locations."""
        has_keys = self.layout.id_columns() or self.layout.column("location_id") or self.layout.kind != "samples"
        return None if has_keys else self.layout.column("chainage_m")

    @property
    def label(self) -> str:
        """The file and the sheet, with which an id starts where a row has none."""
        return ":".join(filter(None, (self.source_name, self.layout.sheet)))

    def taking(self, rows: Rows) -> "RawSlice":
        return replace(self, rows=rows)

    def key_columns(self) -> list[str]:
        chainages = self.chainages
        return [column.name for column in self.layout.columns if column.field in KEY_FIELDS or column is chainages]

    def load(self, folder: Path, columns: list[str] | None = None) -> pl.DataFrame:
        """The rows, with their keys carried down. `columns` names the only ones that are needed."""
        return self.own_rows(self.scan(folder, columns).collect())

    def scan(self, folder: Path, columns: list[str] | None) -> pl.LazyFrame:
        """A lazy read of the slice. It starts at the part's first row if a key is carried down from earlier rows."""
        scan = parquet.scan(folder / self.part.blob.name)
        carried = [column.name for column in carried_columns(self.layout)]
        scan = scan.drop("_file", "_sheet") if columns is None else scan.select(*dict.fromkeys(columns + carried), ROW)
        start = 0 if carried else self.rows.start
        return scan.slice(start, self.rows.stop - start)

    def own_rows(self, scanned: pl.DataFrame) -> pl.DataFrame:
        """The slice's rows out of what `scan` read, with their keys carried down."""
        raw, length = scanned, self.rows.stop - self.rows.start
        if carried_columns(self.layout):
            raw = carry_down(raw, self.layout, self.part.carry).rows.slice(self.rows.start, length)
        if self.rows.bits:
            import numpy as np

            raw = raw.filter(pl.Series(np.unpackbits(np.frombuffer(self.rows.bits, np.uint8), count=length).view(bool)))
        return raw.rechunk()

    def key_changes(self, raw: pl.DataFrame) -> pl.Series:
        """True on the first row of each run of rows with the same keys."""
        changes = [pl.col(name).ne_missing(pl.col(name).shift(1)) for name in self.key_columns()]
        return raw.select(pl.any_horizontal(pl.int_range(pl.len()) == 0, *changes)).to_series()

    def keys(self, raw: pl.DataFrame, label: pl.Expr | None = None, project: pl.Expr | None = None) -> pl.DataFrame:
        """The `project`, `sample_id`, `location_id` and `depth_m` of each row. The id is null for a reading with none.

        Where `raw` stacks several slices of this layout, `label` and `project` give those of each row's own slice.
        """
        label = pl.lit(self.label) if label is None else label
        project = pl.lit(self.project or None, pl.String) if project is None else project
        location = self.layout.column("location_id")
        keys = raw.select(
            ROW,
            project=self._project(raw, project),
            sample_id=self._written_id(raw),
            location_id=pl.lit(read_text(raw[location.name], location)) if location else _NO_TEXT,
            depth_m=self._depth(raw),
        )
        if keys["sample_id"].has_nulls():
            keys = keys.with_columns(sample_id=pl.coalesce("sample_id", self._made_id(label)))
        return keys.drop(ROW)

    def _project(self, raw: pl.DataFrame, option: pl.Expr) -> pl.Expr:
        """The project of each row. An option fills blank cells, and replaces the project of an AGS or DIGGS file."""
        column = self.layout.column("project")
        written = pl.lit(as_text(raw[column.name])) if column else _NO_TEXT
        return pl.coalesce(*((option, written) if self.layout.is_exchange else (written, option)), pl.lit(""))

    def _written_id(self, raw: pl.DataFrame) -> pl.Expr:
        """The id as written.

        Several columns make one id, as `12:3:B`. A blank part keeps its place, so that `12::B` is not `12:B:`.
        """
        parts = [pl.lit(read_text(raw[column.name], column)) for column in self.layout.id_columns()]
        if len(parts) < 2:
            return parts[0] if parts else _NO_TEXT
        joined = pl.concat_str([part.fill_null("") for part in parts], separator=":")
        return joined.str.strip_chars_end(":").replace("", None)

    def _depth(self, raw: pl.DataFrame) -> pl.Expr:
        column = self.layout.column("depth_m")
        if column is None:
            return pl.lit(None, pl.Float64)
        return pl.lit(read_numbers(raw[column.name], column, self.layout.decimal).values.fill_nan(None).round(6))

    def _made_id(self, file: pl.Expr) -> pl.Expr:
        """An id for a row that has none: its location and depth, or else a name that starts with its file's."""
        location, depth = pl.col("location_id"), pl.col("depth_m").cast(pl.String).str.strip_suffix(".0")
        by_place = location + ":" + depth
        if self.layout.is_form:
            return pl.coalesce(by_place, file)
        if self.layout.kind == "samples":
            return pl.coalesce(by_place, file + ":" + pl.col(ROW).cast(pl.String))
        if self.layout.column("sample_id"):
            return by_place
        if self.layout.column("location_id") or self.layout.column("depth_m"):
            return pl.coalesce(by_place, location, file + ":" + depth)
        # A table of readings with no key at all is one sample.
        return file


def _read_together(slices: list[RawSlice], folder: Path) -> list[pl.DataFrame]:
    """The whole parts of slices with the same columns, from one scan. It raises if their types differ."""
    paths = [folder / raw_slice.part.blob.name for raw_slice in slices]
    types = parquet.scan(paths[0]).collect_schema()
    rows = parquet.scan_all(
        paths, {n: types[n] for n in types if n not in ("_file", "_sheet")} | _ONLY_IN_SOME
    ).collect()
    rows = rows[[name for name in rows.columns if name not in _ONLY_IN_SOME or rows[name].count()]]
    starts = accumulate((raw_slice.part.rows for raw_slice in slices), initial=0)
    return [rows.slice(start, raw_slice.part.rows) for raw_slice, start in zip(slices, starts, strict=False)]


def _read_like_parts(slices: Sequence[RawSlice], folder: Path) -> dict[int, pl.DataFrame]:
    """The rows of the small, whole parts that have the columns of another, by their slices' indexes.

    Typed parts are left out, since one scan would give them all the time zones of the first.
    """
    alike: dict[tuple[str, ...], list[int]] = {}
    for index, one in enumerate(slices):
        if one.is_text and one.rows == Rows(0, one.part.rows) and one.part.rows <= MOST_STACKED_ROWS:
            alike.setdefault(tuple(column.name for column in one.layout.columns), []).append(index)
    read: dict[int, pl.DataFrame] = {}
    for indexes in (indexes for indexes in alike.values() if len(indexes) > 2):
        with suppress(pl.exceptions.SchemaError):
            read |= zip(indexes, _read_together([slices[index] for index in indexes], folder), strict=True)
    return read


def load_all(slices: Sequence[RawSlice], folder: Path, keys_only: bool = False) -> list[pl.DataFrame]:
    """The rows of each slice, or only its keys. Small files load faster many at a time."""
    read = {} if keys_only else _read_like_parts(slices, folder)
    others = [index for index in range(len(slices)) if index not in read]
    for start in range(0, len(others), FILES_AT_ONCE):
        group = others[start : start + FILES_AT_ONCE]
        scans = [slices[n].scan(folder, slices[n].key_columns() if keys_only else None) for n in group]
        read |= zip(group, pl.collect_all(scans, engine="in-memory"), strict=True)
    return [raw_slice.own_rows(read[index]) for index, raw_slice in enumerate(slices)]


def _option_project(source: Source, name: str, layout: Layout) -> str | None:
    """The project that the options give a source.

    With one project per file, a file of sites or strata alone gets none, since it describes the samples of other files.
    """
    has_own_tests = layout.is_exchange or any(table.layout.has_tests for table in source.tables)
    return (name if has_own_tests else None) if source.reading.project_per_file else source.reading.project


def slices_of(manifest: Manifest) -> list[RawSlice]:
    return [
        RawSlice(
            part,
            table.layout,
            name,
            str(PurePosixPath(source.path).parent),
            number,
            _option_project(source, name, table.layout),
            Rows(0, part.rows),
            (table.layout.sheet or "").rpartition(".")[0] if source.format in _WITH_SCHEMAS else "",
            source.format in _STORED_AS_TEXT,
        )
        for source, name in zip(manifest.sources, manifest.source_names(), strict=True)
        for number, table in enumerate(source.tables)
        for part in table.parts
    ]
