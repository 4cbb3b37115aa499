"""The results of each row of one source, and where they go beside its cells."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

import duckdb
import polars as pl

from .... import sql
from ....schema.errors import UsageError
from ....schema.results import SAMPLES, SYSTEMS
from ...store import decisions
from ...store.folder import PathLike, Store
from ...store.manifest import Source

USUAL_COLUMNS = ("is1498_symbol", "uscs_symbol", "uscs_name", "aashto_symbol", "usda_texture", "status", "findings")
PREFIX = "soilbatch_"
_DECIDED = [(system, part) for system in SYSTEMS for part in ("accepted", "decision", "note")]
_HEADER_ROWS = 6


def _usual_columns(store: PathLike | None) -> list[str]:
    decided = set(decisions.read(Store(store))["system"]) if store else set()
    return [*(f"{system}_final" for system in SYSTEMS if system in decided), *USUAL_COLUMNS]


def chosen_columns(columns: str | Iterable[str] | None, store: PathLike | None) -> list[str]:
    given = columns.split(",") if isinstance(columns, str) else _usual_columns(store) if columns is None else columns
    names = list(dict.fromkeys(filter(None, map(str.strip, given))))
    known = [*SAMPLES, "findings", *map("_".join, _DECIDED)]
    if not names:
        raise UsageError(f"Name at least one result column, such as {USUAL_COLUMNS[0]}.")
    for name in names:
        if name not in known:
            near = get_close_matches(name.lower(), known, 3)
            hint = f"Did you mean {' or '.join(near)}? " if near else ""
            raise UsageError(
                f"There is no result column {name!r}. {hint}"
                "Give columns of `samples`, findings, or uscs_accepted and its like."
            )
    return names


def results_by_row(database: duckdb.DuckDBPyConnection, source_file: str, columns: list[str]) -> pl.DataFrame:
    """The columns `_sheet`, `_row`, `_sample` and those asked for, for each table row of one source."""
    database.execute("SET VARIABLE annotated = ?", [source_file])
    database.table("samples").select(*SAMPLES).create_view("result_columns")
    decided = (f"max({part}) FILTER (system = '{system}') AS {system}_{part}" for system, part in _DECIDED)
    database.sql(f"SELECT project, sample_id, {', '.join(decided)} FROM audit GROUP BY ALL").create_view("decided")
    database.execute(sql.script("reports/row_results"))
    selected = ", ".join(map(sql.identifier, columns))
    return sql.fetch(database, f"SELECT _sheet, _row, _sample, {selected} FROM row_results ORDER BY _sheet, _row")


def free_names(names: Iterable[str], taken: Iterable[object]) -> list[str]:
    """The names, with a prefix on each that is already taken in any letter case."""
    used, free = {str(name).strip().lower() for name in taken}, []
    for name in names:
        while name.lower() in used:
            name = PREFIX + name
        free.append(name)
    return free


@dataclass
class NewColumns:
    """The columns to add to one sheet: `cells` go in the rows numbered `rows`, and their names in `header_row`."""

    header_row: int | None
    rows: list[int]
    cells: pl.DataFrame
    is_beside_records: bool = True


def has_a_record_in_each_row(source: Source, sheet: str | None, results: pl.DataFrame) -> bool:
    """True if each row is one record. False for a form, a table with samples in columns, or tables side by side."""
    layouts = [table.layout for table in source.tables if table.layout.sheet == sheet]
    return (
        all(layout.is_upright and not layout.is_form for layout in layouts)
        and not results["_row"].is_duplicated().any()
    )


def _header_row(rows_above: list[list[object]]) -> int | None:
    """The number of the row with the column names: the fullest of the last few rows above the records."""
    filled = {number: sum(cell not in ("", None) for cell in row) for number, row in enumerate(rows_above, 1)}
    nearest = [number for number, count in filled.items() if count][-_HEADER_ROWS:]
    return max(nearest, key=filled.__getitem__, default=None)


def new_columns(source: Source, sheet: str | None, results: pl.DataFrame, top_rows: list[list[object]]) -> NewColumns:
    """The columns to add to a sheet. `top_rows` are its cells from row 1 down to at least its first record.

    If a row is not one record, the results are a separate small table, with a row for each sample.
    """
    if not has_a_record_in_each_row(source, sheet, results):
        samples = results.drop_nulls("_sample").unique("_sample", keep="first", maintain_order=True)
        cells = samples.select(pl.col("_sample").alias("sample_id"), pl.exclude("^_.*$", "sample_id"))
        return NewColumns(1, list(range(2, cells.height + 2)), cells, is_beside_records=False)
    above, cells = top_rows[: results["_row"][0] - 1], results.drop("^_.*$")
    cells.columns = free_names(cells.columns, (cell for row in above[-_HEADER_ROWS:] for cell in row))
    return NewColumns(_header_row(above), results["_row"].to_list(), cells)
