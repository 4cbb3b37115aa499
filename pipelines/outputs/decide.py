"""Takes the decisions of a review list into the store: all of them, or none."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from ... import sql
from ...schema.errors import InputError
from ...schema.notebook import html_table
from ..store import decisions
from ..store.connection import open_state
from ..store.folder import PathLike, Store
from . import review_list
from .review_list import CHOICES, WITHDRAWN, loosely

MOST_PROBLEMS = 20
_decision, _row = pl.col("decision"), pl.col("row")


@dataclass
class Decided:
    """`taken` counts the new decisions of each kind, and `known` the rows that the store had already.

    `lapsed` names the samples whose recorded or computed class has changed since the list was written. Their
    decisions are kept, but do not stand. `still_open` counts the departures that have no accepted class.
    """

    taken: dict[str, int]
    known: int
    lapsed: list[str]
    still_open: int

    def _repr_html_(self) -> str:
        others = {"in the store already": self.known, "lapsed": len(self.lapsed), "still open": self.still_open}
        return html_table("Decisions", (self.taken | others).items())


def _match(listed: pl.DataFrame, audit: pl.DataFrame) -> pl.DataFrame:
    """Each row of the list beside the rows of the audit that fit it best, whose columns end in `_now`.

    Where a spreadsheet has turned `007` into `7`, the file and row of the record tell it from a sample `7`.
    """
    key = [name for name in ("project", "sample_id", "system") if name in listed.columns]
    now = audit.select(pl.all().cast(pl.String).name.suffix("_now"))
    pairs = listed.join(
        now, left_on=list(map(loosely, key)), right_on=[loosely(f"{name}_now") for name in key], how="left"
    )
    same = {name: pl.col(name).eq_missing(pl.col(f"{name}_now")) for name in listed.columns if name != "row"}
    is_same_record = same.get("source_file", pl.lit(False)) & same.get("source_row", pl.lit(False))
    fit = 2 * is_same_record.cast(pl.Int8) + same["sample_id"].cast(pl.Int8)
    return pairs.filter(fit == fit.max().over("row")).sort("row")


def _as_decisions(matched: pl.DataFrame) -> pl.DataFrame:
    """The classes are those that the reviewer saw. A blank cell leaves the earlier decision or note as it is."""

    def seen(name: str) -> pl.Expr:
        now = pl.col(f"{name}_now")
        if name not in matched.columns:
            return now
        return pl.when(loosely(name) == loosely(f"{name}_now")).then(now).otherwise(name)

    stands = seen("recorded").eq_missing(pl.col("recorded_now")) & seen("computed").eq_missing(pl.col("computed_now"))
    return matched.select(
        "row",
        *(pl.col(f"{name}_now").alias(name) for name in ("project", "sample_id", "system")),
        recorded=seen("recorded"),
        computed=seen("computed"),
        decision=pl.coalesce(_decision, pl.when(stands).then("decision_now")).replace(WITHDRAWN, None),
        note=pl.coalesce("note", pl.when(stands).then("note_now")),
        stands=stands,
    )


def _problems(matched: pl.DataFrame) -> list[str]:
    sample, choices = pl.col("sample_id").fill_null(""), ", ".join(CHOICES)
    question = ("project_now", "sample_id_now", "system_now")
    system = pl.col("system").fill_null("") + " " if "system" in matched.columns else pl.lit("")
    message = (
        pl.when(pl.col("sample_id_now").is_null())
        .then(pl.format("the store has no recorded {}class for a sample '{}'. Check the id.", system, sample))
        .when(_row.is_duplicated())
        .then(pl.format("'{}' fits several records. Keep the columns project, system and source_row.", sample))
        .when(~_decision.is_in([*CHOICES, WITHDRAWN]))
        .then(pl.format(f"'{{}}' is no decision. Write one of {choices}, or {WITHDRAWN} to take one back.", _decision))
        .when(
            _decision == "computed", pl.col("computed" if "computed" in matched.columns else "computed_now").is_null()
        )
        .then(pl.format("the tests give '{}' no computed class. Choose recorded or retest.", sample))
        .when(_decision.drop_nulls().n_unique().over(question) > 1)
        .then(pl.format("'{}' is listed twice, with different decisions. Keep one.", sample))
    )
    lines = matched.select(pl.format("row {}: {}", _row, message)).to_series()
    return lines.drop_nulls().unique(maintain_order=True).to_list()


def _refusal(file: PathLike, problems: list[str]) -> InputError:
    more = [f"… and {len(problems) - MOST_PROBLEMS:,} more"] if len(problems) > MOST_PROBLEMS else []
    return InputError("\n  ".join([f"{file}: no decision was taken in.", *problems[:MOST_PROBLEMS], *more]))


def decide(file: PathLike, store: PathLike) -> Decided:
    """Take in a review list from `audit`, whose `decision` column says `recorded`, `computed` or `retest`.

    If a row names an unknown sample or decision, `InputError` lists every such row, and nothing is taken in.
    """
    opened = Store(store)
    opened.read()
    try:
        listed = review_list.read(Path(file).expanduser())
    except InputError as error:
        raise error.within(str(file)) from None
    with opened.writing() as manifest:
        with open_state(opened, manifest) as database:
            matched = _match(listed, sql.fetch(database, "FROM audit"))
        if problems := _problems(matched):
            raise _refusal(file, problems)
        given = _as_decisions(matched).sort(_decision.is_not_null(), "row")
        compared = [*decisions.QUESTION, "decision", "note"]
        new = given.join(decisions.standing(opened), on=compared, how="anti", nulls_equal=True, maintain_order="left")
        if not new.is_empty():
            decisions.add(opened, new.with_columns(taken_at=datetime.now(UTC).replace(tzinfo=None)))
        with open_state(opened, manifest) as database:
            still_open = database.table("audit").filter("accepted IS NULL").shape[0]
    kinds = new.filter("stands")["decision"].fill_null("open").value_counts(sort=True)
    lapsed = given.filter(~pl.col("stands"))["sample_id"].unique(maintain_order=True)
    return Decided(dict(kinds.iter_rows()), given.height - new.height, lapsed.to_list(), still_open)
