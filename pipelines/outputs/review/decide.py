"""Imports the decisions of a review list into the store: all of them, or none."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

import polars as pl

from ....schema.classes import spellings
from ....schema.errors import InputError
from ....schema.notebook import html_table
from ....schema.results import SYSTEMS
from ...runs import placing
from ...runs.digests import engine
from ...store import decisions
from ...store.connection import open_tables, write_open_script
from ...store.folder import PathLike, Store, user_path
from . import review_list
from .listed_samples import with_samples
from .review_list import CHOICES, WITHDRAWN, normalised, spelling_of

MOST_PROBLEMS = 20
_HAS_CHANGED = (
    "the soil that was '{}' has been changed or removed since this list was written. "
    "Delete this row, and look for the soil in a new list."
)
_decision, _row = pl.col("decision"), pl.col("row")


@dataclass
class Decided:
    """The result of `decide`.

    `taken` counts the new decisions of each kind, and `known` the rows that the store had already. `lapsed` names the
    samples whose recorded or computed class has changed since the list was written: their decisions are stored, but do
    not apply. `still_open` counts the recorded classes that have no accepted class yet.
    """

    taken: dict[str, int]
    known: int
    lapsed: list[str]
    still_open: int

    def _repr_html_(self) -> str:
        others = {"in the store already": self.known, "lapsed": len(self.lapsed), "still open": self.still_open}
        return html_table("Decisions", (self.taken | others).items())


def _with_own_classes(matched: pl.DataFrame) -> pl.DataFrame:
    """Gives decisions that are classes their usual spelling, and adds `is_known`: whether the decision is valid."""
    classes = {f"{system} {key}": name for system in SYSTEMS for key, name in spellings(system).items()}
    key = pl.col("system_now") + " " + spelling_of("decision")
    own = key.replace_strict(classes, default=None, return_dtype=pl.String)
    is_known = own.is_not_null() | _decision.is_in([*CHOICES, WITHDRAWN]).fill_null(True)
    return matched.with_columns(decision=pl.coalesce(own, _decision), is_known=is_known)


def _seen(matched: pl.DataFrame, name: str) -> pl.Expr:
    """The recorded or computed class that the reviewer saw. For a row that they added, it is the store's class."""
    now = pl.col(f"{name}_now")
    if name not in matched.columns:
        return now
    shown = (pl.col(column).is_null() for column in ("recorded", "computed", "as_of") if column in matched.columns)
    return pl.when((normalised(name) == normalised(f"{name}_now")) | pl.all_horizontal(shown)).then(now).otherwise(name)


def _as_decisions(matched: pl.DataFrame, reviewer: str | None) -> pl.DataFrame:
    """The list's rows as decisions. A blank cell keeps the earlier decision or note.

    `recorded` and `computed` are the classes that the reviewer saw. `given_project` and `given_id` are the sample's key
    as of the list's `run`, and `project` and `sample_id` are its present key.
    """
    recorded, computed = _seen(matched, "recorded"), _seen(matched, "computed")
    stands = recorded.eq_missing(pl.col("recorded_now")) & computed.eq_missing(pl.col("computed_now"))
    # A list shows the earlier reviewer's name, which must not be put on a decision that someone else has changed.
    is_changed = _decision.is_not_null() & _decision.ne_missing(pl.col("decision_now"))
    is_earlier = pl.col("reviewer").eq_missing(pl.col("reviewer_now")) & is_changed & (reviewer is not None)
    named = pl.coalesce(pl.when(~is_earlier).then("reviewer"), pl.when(is_changed).then(pl.lit(reviewer, pl.String)))
    return matched.select(
        "row",
        "run",
        *(pl.col(f"{name}_now").alias(name) for name in ("project", "sample_id", "system")),
        given_project="project_then",
        given_id="sample_id_then",
        reviewer=pl.coalesce(named, pl.when(stands & ~is_changed).then("reviewer_now"), pl.lit(reviewer, pl.String)),
        recorded=recorded,
        computed=computed,
        decision=pl.coalesce(_decision, pl.when(stands).then("decision_now")).replace(WITHDRAWN, None),
        note=pl.coalesce("note", pl.when(stands).then("note_now")),
        stands=stands,
    )


def _problems(matched: pl.DataFrame, last_run: int) -> list[str]:
    """A message for each row of the list that cannot be imported."""
    is_unknown = pl.col("sample_id_now").is_null()
    sample, choices = pl.col("sample_id").fill_null(""), ", ".join(CHOICES)
    question = ("project_now", "sample_id_now", "system_now")
    unknown = pl.format(
        "the store has no recorded class for a sample '{}'. Check the id, or add a column `system`.", sample
    )
    if "system" in matched.columns:
        system = pl.col("system")
        no_system = pl.format(f"'{{}}' is no system. Write one of {', '.join(SYSTEMS)}.", system.fill_null(""))
        no_sample = pl.format("the store has no sample '{}'. Check the id.", sample)
        unknown = pl.when(system.is_in(list(SYSTEMS))).then(no_sample).otherwise(no_system)
    not_a_decision = f"'{{}}' is no decision. Write one of {choices}, a class of {{}}, or {WITHDRAWN} to take one back."
    message = (
        pl.when(pl.col("is_another_soil") | (is_unknown & (pl.col("run") < last_run)))
        .then(pl.format(_HAS_CHANGED, sample))
        .when(is_unknown)
        .then(unknown)
        .when(_row.is_duplicated())
        .then(pl.format("'{}' fits several records. Keep the columns project, system and source_row.", sample))
        .when(~pl.col("is_known"))
        .then(pl.format(not_a_decision, _decision, pl.col("system_now").replace(SYSTEMS)))
        .when(_decision == "recorded", pl.col("recorded_now").is_null())
        .then(pl.format("'{}' has no recorded class in that system. Write the class itself.", sample))
        .when(_decision == "computed", _seen(matched, "computed").is_null())
        .then(pl.format("the tests give '{}' no computed class. Choose recorded or retest, or write a class.", sample))
        .when(_decision.drop_nulls().n_unique().over(question) > 1)
        .then(pl.format("'{}' is listed twice, with different decisions. Keep one.", sample))
    )
    lines = matched.select(pl.format("row {}: {}", _row, message)).to_series()
    return lines.drop_nulls().unique(maintain_order=True).to_list()


def _refusal(file: PathLike, problems: list[str]) -> InputError:
    more = [f"… and {len(problems) - MOST_PROBLEMS:,} more"] if len(problems) > MOST_PROBLEMS else []
    return InputError("\n  ".join([f"{file}: no decision was taken in.", *problems[:MOST_PROBLEMS], *more]))


def decide(file: PathLike, store: PathLike, reviewer: str | None = None) -> Decided:
    """Import a review list from `audit`, whose `decision` column says `recorded`, `computed`, `retest` or a class.

    For a sample that is not on the list, add a row with its `sample_id` and the `system`. `reviewer` names who decided,
    for rows whose `reviewer` column does not.

    If any row names an unknown sample or decision, `InputError` lists every such row, and nothing is imported.
    """
    opened = Store(store)
    opened.read()
    try:
        listed = review_list.read(user_path(file))
    except InputError as error:
        raise error.within(str(file)) from None
    with opened.writing() as previous:
        manifest = previous.copy()
        with open_tables(opened, manifest) as database:
            matched = _with_own_classes(with_samples(listed, database, opened, manifest))
        if problems := _problems(matched, len(manifest.history)):
            raise _refusal(file, problems)
        given = _as_decisions(matched, reviewer).sort(_decision.is_not_null(), "row")
        compared = [*decisions.QUESTION, "decision", "note", "reviewer"]
        standing = decisions.standing(decisions.placed(opened, manifest))
        new = given.join(standing, on=compared, how="anti", nulls_equal=True, maintain_order="left")
        if not new.is_empty():
            now = datetime.now(UTC).replace(tzinfo=None)
            decisions.add(opened, new.with_columns(project="given_project", sample_id="given_id", taken_at=now))
            # The decisions are saved by now. If the disk has no room for the copy, the next run writes it.
            with suppress(OSError):
                placing.renew(opened, manifest, previous)
                opened.publish(manifest, previous)
                if manifest.engine == engine():
                    write_open_script(opened, manifest)
        with open_tables(opened, opened.read()) as database:
            still_open = database.table("audit").filter("accepted IS NULL AND recorded IS NOT NULL").shape[0]
    kinds = new.filter("stands").select(
        pl.when(~_decision.is_in(CHOICES)).then(pl.lit("another class")).otherwise(_decision)
    )
    taken = dict(kinds.to_series().fill_null("open").value_counts(sort=True).iter_rows())
    lapsed = given.filter(~pl.col("stands"))["sample_id"].unique(maintain_order=True)
    return Decided(taken, given.height - new.height, lapsed.to_list(), still_open)
