"""Finds which samples of a run are the soils of the run before, when rows have moved or ids have changed.

Samples are paired by one set of columns after another, from the strongest evidence to the weakest. Only a pair that
`is_certain` carries a decision. The others serve the history, in which a corrected cell is a change of class.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from ..store import soils
from ..store.soils import CONTENT, KEY, PLACE, RECORD, TESTS

OLD = "_old"
_has_name = pl.col("name").is_not_null()
_has_tests = pl.sum_horizontal(pl.col(TESTS).is_not_null()) >= 2
_ALWAYS = pl.lit(True)


def _same(name: str) -> pl.Expr:
    return (pl.col(name) == pl.col(name + OLD)).fill_null(False)


def _differ(*names: str) -> pl.Expr:
    """How many of these columns have two values that differ. A blank that was filled in is no difference."""
    return pl.sum_horizontal((pl.col(name) != pl.col(name + OLD)).fill_null(False) for name in names)


def _others_agree() -> pl.Expr:
    """True where the cells of the user's other columns were only added, or only taken away."""
    new, old = (pl.col(name).str.split(soils.OTHERS_SEPARATOR) for name in ("others", "others" + OLD))
    lost, gained = (one.list.set_difference(other).list.join("") for one, other in ((old, new), (new, old)))
    return (lost == "") | (gained == "")


_agreeing = pl.sum_horizontal(_same(name) for name in TESTS)
_mostly_agree = (_agreeing >= _differ(*TESTS)) & (_agreeing > 0) & (_differ(*PLACE) == 0)
_nothing_differs = (_differ(*TESTS, *PLACE) == 0) & _others_agree()
# With several records under one id, or with ids that were numbered again, the id does not show which soil is meant.
_id_shows_the_soil = ~(pl.col("is_disputed") | pl.col("is_disputed" + OLD) | pl.col("is_elsewhere" + OLD))


@dataclass(frozen=True)
class Evidence:
    """One way to pair samples.

    Two that `qualify`, and are alone in having equal `columns`, are a pair if it `is_likely`.
    """

    columns: Sequence[str]
    is_certain: pl.Expr
    qualify: pl.Expr = _ALWAYS
    is_likely: pl.Expr = _ALWAYS


_NEVER = pl.lit(False)
_UNCHANGED = (Evidence((*KEY, *RECORD), _ALWAYS), Evidence((*KEY, *CONTENT, "source_row", "twins"), _ALWAYS))
_MOVED = (
    Evidence(("project", *RECORD), _ALWAYS),
    Evidence(RECORD, _ALWAYS),
    Evidence((*CONTENT, "source_row", "twins"), _ALWAYS, pl.col("twins") != 0),
    Evidence((*CONTENT, "source_file"), _ALWAYS),
    Evidence(CONTENT, _ALWAYS),
    # Rows that are equal in every way are paired in their order, and nothing shows which is which.
    Evidence((*CONTENT, "turn"), _NEVER),
)
_EDITED = (
    Evidence(("project", "name", *PLACE, *TESTS), _has_name | _others_agree(), _has_name | _has_tests),
    Evidence(("project", "name", *PLACE, "source_file"), _id_shows_the_soil | _nothing_differs, _has_name),
    Evidence(("project", "name", *PLACE), _id_shows_the_soil | _nothing_differs, _has_name),
    Evidence(("project", "name", *TESTS), _differ("location_id") == 0, _has_name),
    Evidence(("project", "name"), _id_shows_the_soil, _has_name, _differ(*PLACE) == 0),
    Evidence((*KEY, *PLACE), _NEVER, _has_name),
    # The id was typed again, or the table gained or lost its ids.
    Evidence(("project", *TESTS), _nothing_differs, _has_tests, _others_agree() & (_differ("location_id") == 0)),
    *(
        Evidence(("project", "others", name), _nothing_differs, ~_has_name & pl.col(name).is_not_null(), _mostly_agree)
        for name in ("fines_pct", "liquid_limit", "plastic_limit", "usda_clay_pct", "usda_sand_pct")
    ),
    Evidence(KEY, _NEVER, ~_has_name, _mostly_agree),
)


@dataclass
class Matching:
    """The samples of each side that have no partner yet."""

    old: pl.DataFrame
    new: pl.DataFrame

    def _alone(self, side: pl.DataFrame, evidence: Evidence) -> pl.DataFrame:
        keyed = side.with_row_index("index").with_columns(key=side.select(*dict.fromkeys(evidence.columns)).hash_rows())
        return keyed.filter(evidence.qualify).filter(pl.col("key").is_unique())

    def pair(self, evidence: Evidence) -> pl.DataFrame:
        """Takes the pairs out of both sides. The columns of the old sample end in `_old`."""
        old, new = (self._alone(side, evidence) for side in (self.old, self.new))
        pairs = new.join(old, on="key", suffix=OLD, maintain_order="left").filter(evidence.is_likely)
        self.old, self.new = (
            side.filter(~pl.int_range(pl.len(), dtype=pl.UInt32).is_in(pairs[index].implode()))
            for side, index in ((self.old, "index" + OLD), (self.new, "index"))
        )
        return pairs.with_columns(is_certain=evidence.is_certain)

    def _pair_all(self, evidences: Iterable[Evidence]) -> Iterator[pl.DataFrame]:
        return (self.pair(evidence) for evidence in evidences if self.old.height and self.new.height)

    def _pair_the_rest(self) -> Iterator[pl.DataFrame]:
        turn = pl.int_range(pl.len()).over(pl.struct(CONTENT).hash())
        for evidence in _MOVED:
            if "turn" in evidence.columns:
                self.old, self.new = self.old.with_columns(turn=turn), self.new.with_columns(turn=turn)
            yield from self._pair_all([evidence])
        tests = pl.struct(TESTS).hash()
        is_elsewhere = tests.is_in(self.new.select(tests).to_series().implode()) & _has_tests
        self.old, self.new = self.old.with_columns(is_elsewhere=is_elsewhere), self.new.with_columns(is_elsewhere=False)
        yield from self._pair_all(_EDITED)

    def pairs(
        self, olds: Iterable[Callable[[], pl.DataFrame]], news: Iterable[Callable[[], pl.DataFrame]]
    ) -> Iterator[pl.DataFrame]:
        """All the pairs among these parts. What is left on each side afterwards was removed, or added.

        Both sides are in about the same order, so they are read in step, and only samples with no partner are held.
        """
        old_parts, new_parts = deque(olds), deque(news)
        while old_parts or new_parts:
            if old_parts and (self.old.height <= self.new.height or not new_parts):
                self.old = pl.concat([self.old, old_parts.popleft()()])
            else:
                self.new = pl.concat([self.new, new_parts.popleft()()])
            yield from self._pair_all(_UNCHANGED)
        yield from self._pair_the_rest()
