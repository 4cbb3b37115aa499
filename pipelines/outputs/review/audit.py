"""Compares recorded classes with computed ones: a summary for the archive's owner, and a list for a reviewer."""

from dataclasses import dataclass, field, fields
from pathlib import Path

import duckdb
import polars as pl

from .... import sql
from ....schema.notebook import html_table
from ....schema.results import SAMPLES
from ...store import decisions, moves
from ...store.connection import open_tables
from ...store.folder import PathLike, Store
from .. import formats
from ..files import save, writing
from .review_list import CHOICES, WITHDRAWN

NOTHING_RECORDED = (
    "The store has no recorded classes. If a column holds them, give --map COLUMN=recorded_uscs to `run`."
)
_ADVICE = f"Is this a class of your own? Then keep it. Otherwise choose from the list, or type {WITHDRAWN} to undo."
# A written list has these columns even where they are empty.
_ALWAYS = ("project", "sample_id", "system", "recorded", "computed", "verdict", "cause", "decision", "note", "reviewer")


@dataclass
class Audit:
    """The result of `audit`.

    `review` lists each recorded class that does not simply agree, worst first. `unreadable` counts the recorded texts
    that are not classes, and `decisions` counts what reviewers have decided. `rule_options` are those that are not the
    default. `unplaced` lists the decisions whose soils can no longer be found for certain.
    """

    by_system: pl.DataFrame
    by_source: pl.DataFrame
    changes: pl.DataFrame
    retests: pl.DataFrame
    review: pl.DataFrame
    unreadable: pl.DataFrame
    decisions: pl.DataFrame
    rule_options: list[str]
    unplaced: pl.DataFrame = field(default_factory=pl.DataFrame)

    def overview(self) -> dict[str, pl.DataFrame]:
        """The summary tables, by their titles."""
        return {
            "Verdicts by system": self.by_system,
            "Verdicts by source file": self.by_source,
            "The commonest changes (`borderline` is a boundary call, and no mistake)": self.changes,
            "Tests that would settle the most USCS symbols": self.retests,
            "Decisions on the classes that do not simply agree": self.decisions,
            "Decisions that apply to no sample, since the soil is gone, changed or not told apart": self.unplaced,
            "Rule options that shaped these results": pl.DataFrame({"option": self.rule_options}),
        }

    def _repr_html_(self) -> str:
        tables = self.overview() | {"Recorded texts that are no class": self.unreadable}
        shown = (html_table(title, frame.iter_rows(), frame.columns) for title, frame in tables.items())
        return (f"<p>{NOTHING_RECORDED}</p>" if self.by_system.is_empty() else "") + "".join(shown)


def _with_own_columns(review: pl.DataFrame, database: duckdb.DuckDBPyConnection) -> pl.DataFrame:
    """Appends the archive's own columns to the review list.

    A name that the list has already gets `input_` before it.
    """
    own = [name for name in database.table("samples").columns if name not in SAMPLES]
    selected = ", ".join(map(sql.identifier, ["project", "sample_id", *own]))
    cells = sql.fetch(database, f"SELECT {selected} FROM samples SEMI JOIN audit_review USING (project, sample_id)")
    cells = cells.rename({name: f"input_{name}" for name in own if name.lower() in review.columns})
    return review.join(cells, on=["project", "sample_id"], how="left", maintain_order="left")


def _without_empty_columns(review: pl.DataFrame) -> pl.DataFrame:
    return review[[column.name for column in review if column.name in _ALWAYS or column.count()]]


def _write_workbook(report: Audit, path: Path) -> None:
    review = _without_empty_columns(report.review)
    others = {part.name: getattr(report, part.name) for part in fields(Audit) if part.name != "review"}
    others["rule_options"] = pl.DataFrame({"option": report.rule_options}, {"option": pl.String})
    with formats.open_workbook(path) as workbook:
        sheet, decision = formats.add_sheet(workbook, "review", review), review.columns.index("decision")
        choice = {"validate": "list", "source": list(CHOICES), "error_type": "information", "error_message": _ADVICE}
        sheet.data_validation(1, decision, max(review.height, 1), decision, choice)
        to_fill = workbook.add_format({"bg_color": "#FFF8DC", "num_format": "@"})
        sheet.set_column(decision, decision, 12, to_fill)
        sheet.set_column(decision + 1, decision + 1, 36, to_fill)
        sheet.set_column(decision + 2, decision + 2, 16, to_fill)
        for name, frame in others.items():
            formats.add_sheet(workbook, name, frame)


def audit(store: PathLike, output: PathLike | None = None) -> Audit:
    """Compare a store's recorded and computed classes. With `output`, also write a review list for `decide`."""
    opened = Store(store)
    manifest = opened.read()
    with open_tables(opened, manifest) as database:
        database.table("samples").select(*SAMPLES).create_view("result_columns")
        database.execute("SET VARIABLE as_of = ?", [moves.stamp(manifest.history[-1]) if manifest.history else None])
        database.execute(sql.script("reports/audit"))
        names = (part.name for part in fields(Audit) if part.name not in ("rule_options", "unplaced"))
        frames = {name: sql.fetch(database, f"FROM audit_{name}") for name in names}
        frames["review"] = _with_own_columns(frames["review"], database)
    unplaced = decisions.unplaced(decisions.placed(opened, manifest))
    report = Audit(**frames, rule_options=manifest.rules.non_default(), unplaced=unplaced)
    if output and Path(output).suffix.lower() == ".xlsx":
        with writing(output, store) as path:
            _write_workbook(report, path)
    elif output:
        save({"review": _without_empty_columns(report.review)}, output, store)
    return report
