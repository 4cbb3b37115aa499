"""Reads a review list that a reviewer has filled in, and protects it from being overwritten before it is imported."""

from pathlib import Path

import polars as pl

from ....schema.classes import NOT_SPELLING, spelling_key
from ....schema.errors import InputError, SoilbatchError
from ....schema.results import SYSTEMS
from ...readers.own_results import file_header
from ...runs.landing import reading_errors
from ...store import decisions, moves
from ...store.folder import Store
from ..small_tables import Rows, table_with

CHOICES = ("recorded", "computed", "retest")
# Takes an earlier decision back. A blank cell changes nothing, so that reviewers can share out a list.
WITHDRAWN = "open"

# Values on a list that are compared with the store's, to detect an id that has since passed to another soil.
VALUES = ("gravel_pct", "fines_pct", "liquid_limit", "plastic_limit", "usda_sand_pct", "usda_clay_pct")
_READ = (*decisions.QUESTION, "decision", "note", "reviewer", "source_file", "source_row", "as_of", *VALUES)
_SYSTEM_NAMES = {spelling_key(title): name for name, title in SYSTEMS.items()}
_NEEDED = {"sample_id", "decision"}
_START_BYTES = 100_000


def _columns(rows: Rows, header_row: int) -> pl.DataFrame:
    header, body = [cell.strip().lower() for cell in rows[header_row]], rows[header_row + 1 :]
    places = {name: header.index(name) for name in _READ if name in header}
    cells = {name: [row[place] if place < len(row) else "" for row in body] for name, place in places.items()}
    # Our CSV has an apostrophe before text that looks like a formula.
    text = pl.all().str.replace(r"^'(\s*[=+@-])", "$1").str.strip_chars().replace("", None)
    listed = pl.DataFrame(cells, dict.fromkeys(cells, pl.String)).select(text)
    return listed.with_row_index("row", header_row + 2)


def read(path: Path) -> pl.DataFrame:
    """The rows that hold a decision or a note, each with its `row` number. Columns that were deleted are absent."""
    with reading_errors():
        found = table_with(path, _NEEDED)
    if found is None:
        raise InputError("it has no columns sample_id and decision. `soilbatch audit -o FILE` writes a review list.")
    listed = _columns(*found)
    decision, word = pl.col("decision"), pl.col("decision").str.to_lowercase()
    listed = listed.with_columns(decision=pl.when(word.is_in([*CHOICES, WITHDRAWN])).then(word).otherwise(decision))
    if "system" in listed.columns:
        listed = listed.with_columns(spelling_of("system").replace(_SYSTEM_NAMES))
    absent = [name for name in ("note", "reviewer", "as_of", *VALUES) if name not in listed.columns]
    listed = listed.with_columns(pl.lit(None, pl.String).alias(name) for name in absent)
    return listed.filter(pl.col("decision").is_not_null() | pl.col("note").is_not_null())


def spelling_of(column: str) -> pl.Expr:
    return pl.col(column).str.to_lowercase().str.replace_all(NOT_SPELLING, "")


def normalised(column: str) -> pl.Expr:
    """A column's texts normalised for comparison, since a spreadsheet may rewrite numbers: `007` equals `7.0`."""
    text = pl.col(column).fill_null("").str.strip_chars()
    return pl.coalesce(text.str.replace(",", ".").cast(pl.Float64, strict=False).cast(pl.String), text)


def _imported(store: Store) -> pl.DataFrame:
    """The stored decisions, each repeated under every id that its soil has had since its list was written."""
    manifest = store.read()
    placed = decisions.placed(store, manifest)
    given = placed.with_columns(project="given_project", sample_id="given_id", as_of=pl.col("run").fill_null(0))
    under_each_id = [given, placed]
    for run in manifest.history:
        under_each_id.append(given := moves.after_run(store, run, given, only_certain=True))
    return pl.concat(under_each_id)


def _not_imported(listed: pl.DataFrame, store: Store | None) -> pl.DataFrame:
    """The rows of a list whose decision or note is not in the store."""
    taken = _imported(store) if store else decisions.SCHEMA.to_frame()
    listed = listed.with_columns(pl.col("decision").replace(WITHDRAWN, None))
    key = [normalised(name) for name in ("project", "sample_id", "system") if name in listed.columns]
    given = {"decision": spelling_of("decision"), "note": pl.col("note")}
    rows = [listed.drop_nulls(name).join(taken, on=[*key, value], how="anti") for name, value in given.items()]
    return pl.concat(rows).unique("row")


def _may_be_a_list(path: Path) -> bool:
    """True if the file may be a review list. Only its start is read, since it may be a large export."""
    if path.suffix.lower() in (".csv", ".json"):
        with path.open("rb") as file:
            return b"decision" in file.read(_START_BYTES).replace(b"\0", b"").lower()
    header = file_header(path)
    return not header or "decision" in map(str.lower, header)


def check_is_imported(path: Path, store: Store | None) -> None:
    """Raises if the file is a review list with decisions or notes that the store does not have."""
    if path.suffix.lower() not in (".csv", ".xlsx", ".parquet", ".json") or not _may_be_a_list(path):
        return
    try:
        listed = read(path)
    except InputError:
        return
    if count := _not_imported(listed, store).height:
        raise SoilbatchError(
            f"{path} has decisions or notes that were not taken in, on {count:,} of its rows. It is left as it is. "
            f"Run `soilbatch decide {path}` on its store first, or choose another name."
        )
