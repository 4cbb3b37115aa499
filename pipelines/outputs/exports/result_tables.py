"""The tables that an export writes: their rows, whole or a subset, with each column's meaning and each table's key."""

from collections.abc import Iterator
from dataclasses import dataclass

import duckdb
import polars as pl

from ....schema.progress import Progress, Step
from ....schema.results import ENGINEERING_USE, SAMPLES, TABLES

NAMES = (*TABLES, "engineering_use")
SAMPLE_KEY = ("project", "sample_id")
LOCATION_KEY = ("project", "location_id")
_KEYS = {
    "samples": SAMPLE_KEY,
    "engineering_use": SAMPLE_KEY,
    "audit": (*SAMPLE_KEY, "system"),
    "sources": ("source_file",),
    "runs": ("run",),
    "sample_locations": LOCATION_KEY,
}
# These have a foreign key to `samples`. A finding, an input row or a change may have no sample.
_ALWAYS_OF_A_SAMPLE = ("curves", "audit", "engineering_use", "sample_intervals")
_CHUNK_CELLS = 2_000_000
_OF_CHOSEN_SAMPLES = """
    SELECT * EXCLUDE (_place) FROM (SELECT *, row_number() OVER () AS _place FROM {table})
    SEMI JOIN chosen_samples USING ({key}) ORDER BY _place
"""


@dataclass(frozen=True)
class ResultTable:
    name: str
    rows: duckdb.DuckDBPyRelation

    @property
    def types(self) -> dict[str, str]:
        """DuckDB's type for each column."""
        return dict(zip(self.rows.columns, map(str, self.rows.types), strict=True))

    @property
    def key(self) -> tuple[str, ...]:
        """The columns of the primary key. Empty if the table has none."""
        return _KEYS.get(self.name, ())

    @property
    def refers_to_samples(self) -> bool:
        return self.name in _ALWAYS_OF_A_SAMPLE

    @property
    def needs_index(self) -> bool:
        """True if the table can be joined to `samples`, and has no primary key to index the join."""
        return not self.key and set(SAMPLE_KEY) <= set(self.rows.columns)

    def meaning(self, column: str) -> str:
        known = TABLES.get(self.name, SAMPLES).get(column)
        guidance = ENGINEERING_USE.get(column) if self.name == "engineering_use" else None
        return guidance or (known.meaning if known else "A column of the input, kept as it was")

    def count(self) -> int:
        return int(self.rows.count("*").fetchall()[0][0])

    def chunks(self, progress: Progress) -> Iterator[pl.DataFrame]:
        done, total = 0, self.count()
        with self.rows.to_arrow_reader(max(_CHUNK_CELLS // len(self.rows.columns), 1000)) as batches:
            for batch in batches:
                progress(Step(f"Writing {self.name}", done, total))
                yield pl.DataFrame(batch)
                done += batch.num_rows

    def column_names(self, reserved: tuple[str, ...], most_bytes: int = 1000) -> dict[str, str]:
        """Each column's name in the target database: cut to `most_bytes`, and with `_2` if it is reserved or taken."""
        taken, names = set(reserved), {}
        for column in self.rows.columns:
            name, count = column.encode()[:most_bytes].decode(errors="ignore"), 1
            while name.lower() in taken:
                count += 1
                name = column.encode()[: most_bytes - len(f"_{count}")].decode(errors="ignore") + f"_{count}"
            taken.add(name.lower())
            names[column] = name
        return names


def result_table(database: duckdb.DuckDBPyConnection, name: str, where: str | None, is_alone: bool) -> ResultTable:
    """One table, limited to the samples that `where` selects, or to their locations.

    If the table `is_alone` in the export, `where` may be a condition on its own columns.
    """
    rows = database.table(name)
    if not where:
        return ResultTable(name, rows)
    if name == "samples":
        return ResultTable(name, rows.filter(where))
    key = next((key for key in (SAMPLE_KEY, LOCATION_KEY) if set(key) <= TABLES.get(name, SAMPLES).keys()), None)
    if is_alone:
        try:
            return ResultTable(name, rows.filter(where))
        except duckdb.BinderException:
            if not key:
                raise
    if not key:
        return ResultTable(name, rows)
    database.table("samples").filter(where).select(*SAMPLE_KEY, "location_id").create_view("chosen_samples")
    return ResultTable(name, database.sql(_OF_CHOSEN_SAMPLES.format(table=name, key=", ".join(key))))
