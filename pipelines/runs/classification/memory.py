"""Remembers what the SQL steps have answered, since the parts of a run ask about many of the same values."""

from collections.abc import Callable, Hashable
from threading import Lock

import polars as pl

# A question's answers are dropped when they reach this many rows, which is about 15 MB.
MOST_ROWS = 400_000

# For each question, its answers. Their `row` is the hash of the row that was asked about.
_answers: dict[Hashable, pl.DataFrame] = {}
_changing = Lock()


def _keep(question: Hashable, answers: pl.DataFrame) -> None:
    with _changing:
        kept = _answers.get(question)
        if kept is not None and kept.height < MOST_ROWS:
            # Another thread may have answered some of these rows meanwhile.
            answers = pl.concat([kept, answers.join(kept, "row", "anti")], rechunk=True)
        _answers[question] = answers


def remembered(question: Hashable, rows: pl.DataFrame, answer: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
    """The answers for each of `rows`, in order, with its index in `row`. Only new, distinct rows go to `answer`.

    `answer` gets them with a column `row`, and returns any number of rows for each. What it returns for one row must
    depend on nothing but that row and the `question`. `rows` may have no Categorical column, as its hashes can change.
    """
    question, hashes = (question, *rows.schema.items()), rows.hash_rows().alias("row")
    asked, known = hashes.to_frame().with_row_index(), _answers.get(question)
    new = asked if known is None else asked.join(known, "row", "anti")
    if known is None or new.height:
        firsts = new["index"][new["row"].arg_unique()]
        answers = answer(rows.hstack([hashes])[firsts])
        _keep(question, answers)
        known = answers if known is None else pl.concat([known, answers])
    return asked.join(known, "row", maintain_order="left").drop("row").rename({"index": "row"})
