"""Reads values off grading curves: the percent that passes a size, and the size that a percent passes."""

from collections.abc import Iterable, Iterator

import polars as pl

from ..schema.options import Scale
from .numbers import exact
from .points import TOP_SIZE_MM, position

WIDE_RATIO = 15
NEAR_RATIO = 1.3
BOULDER_MM = 300

# The ends of one segment: the coarser point and the finer one.
_d1, _p1, _d0, _p0 = (pl.col(name) for name in ("d1", "p1", "d0", "p0"))


def _is_readable(size: pl.Expr) -> pl.Expr:
    """True where a value at this size may be interpolated on its segment.

    Points that are far apart, or have a faulty one between them, only bound the values that lie between.
    """
    slack = 1 + 1e-9
    is_near = (_d1 <= NEAR_RATIO * slack * size) | (size <= NEAR_RATIO * slack * _d0)
    return ((_d1 <= WIDE_RATIO * slack * _d0) | is_near) & ~pl.col("precedes_fault")


class Curves:
    """The cleaned points of many samples, rebased to the part under 75 mm.

    `heads` has a row for each sample with a curve, and the `*_at` methods answer in its order. Each finds one
    segment per sample with a mask over all the points, which is many times faster than grouping.
    """

    def __init__(self, cleaned: pl.DataFrame, scale: Scale) -> None:
        points = cleaned if cleaned["is_used"].all() else cleaned.filter("is_used")
        self._scale = scale
        self._points = points.select("sample", "size_mm", "passing_pct", "precedes_fault").rechunk()
        sample = self._points["sample"]
        self._is_top = sample.ne_missing(sample.shift(1)).rechunk()
        self._has_finer = ~self._is_top.shift(-1, fill_value=True).rechunk()
        self.heads = points.select(
            "sample", "is_fine_end_faulty", curve_origin="origin", top_mm="size_mm", top_pct="passing_pct"
        ).filter(self._is_top)
        self._rebase()

    def _rebase(self) -> None:
        """Adds `under_75` and `under_300` to `heads`, and scales each curve to its part under 75 mm."""
        size, passing = pl.col("size_mm"), pl.col("passing_pct")
        base = self._points_at(self._finest(self._points["size_mm"] >= TOP_SIZE_MM))
        under_300 = pl.lit(100.0)
        if (self.heads["top_mm"] >= BOULDER_MM).any():
            boulders = self._points_at(self._finest(self._points["size_mm"] >= BOULDER_MM))
            under_300 = pl.lit(boulders.select(pl.when(_d1 >= BOULDER_MM).then(_p1).otherwise(100.0)).to_series())
        self.heads = self.heads.with_columns(
            # Null where no sieve says how much is under 75 mm.
            under_75=base.select(pl.when((_d1 >= TOP_SIZE_MM) | (_p1 == 100)).then(_p1)).to_series(),
            under_300=under_300,
        )
        if (self.heads["under_75"] < 100).any():
            under = self.heads["under_75"].replace(0, None).fill_null(100).gather(self._is_top.cum_sum() - 1)
            rebased = pl.when(under < 100).then(exact(100 * passing / under).clip(0, 100)).otherwise(passing)
            self._points = self._points.with_columns(passing_pct=rebased)
        if base["d1"].is_in([76.2, 80.0]).any():
            self._points = self._points.with_columns(
                pl.when(size.is_between(76.2, 80)).then(75.0).otherwise(size).alias("size_mm")
            )

    def _finest(self, holds: pl.Series) -> pl.Series:
        """Marks one point of each sample: the finest that `holds`, or the top one if none does."""
        next_holds = holds.shift(-1, fill_value=False) & self._has_finer
        return ((holds & ~next_holds) | (self._is_top & ~holds)).rechunk()

    def _points_at(self, marked: pl.Series) -> pl.DataFrame:
        size, passing = self._points["size_mm"], self._points["passing_pct"]
        return pl.DataFrame([size.filter(marked).alias("d1"), passing.filter(marked).alias("p1")])

    def _segments_from(self, marked: pl.Series) -> pl.DataFrame:
        """The segment under the marked point of each sample. Its finer end is null at the end of the curve."""
        finer = ((marked & self._has_finer).shift(1, fill_value=False) | (marked & ~self._has_finer)).rechunk()
        size, passing, has_finer = self._points["size_mm"], self._points["passing_pct"], self._has_finer.filter(marked)
        ends = [size.filter(finer).alias("d0"), passing.filter(finer).alias("p0")]
        if not has_finer.all():
            ends = [end.set(~has_finer, None) for end in ends]
        return self._points_at(marked).hstack([*ends, self._points["precedes_fault"].filter(marked)])

    def _segments_under(self, rows: pl.Series) -> pl.DataFrame:
        """The segment under each of these rows of points, which may be in any order."""
        coarser, finer = self._points[rows], self._points[(rows + 1).set(~self._has_finer.gather(rows), None)]
        return coarser.select("precedes_fault", d1="size_mm", p1="passing_pct").with_columns(
            row=rows, d0=finer["size_mm"], p0=finer["passing_pct"]
        )

    def _passing_between(self, size: pl.Expr) -> pl.Expr:
        along = (size / _d0).log() / (_d1 / _d0).log() if self._scale == "log" else (size - _d0) / (_d1 - _d0)
        return exact(_p0 + along * (_p1 - _p0))

    def _size_between(self, percent: float) -> pl.Expr:
        along = (percent - _p0) / (_p1 - _p0)
        return _d0 * (along * (_d1 / _d0).log()).exp() if self._scale == "log" else _d0 + along * (_d1 - _d0)

    def _bounds(self, segments: pl.DataFrame, size: pl.Expr) -> pl.DataFrame:
        """The `low` and `high` percent that can pass a size on each segment."""
        is_above_top = _d1 < size
        value = (
            pl.when(_d1 == size).then(_p1).when(~is_above_top & _is_readable(size)).then(self._passing_between(size))
        )
        return segments.with_columns(value=value).select(
            low=pl.coalesce("value", pl.when(is_above_top).then(_p1).otherwise(_p0.fill_null(0))),
            high=pl.coalesce("value", pl.when(is_above_top).then(100.0).otherwise(_p1)),
        )

    def passing_at(self, sizes: Iterable[float]) -> Iterator[pl.DataFrame]:
        """For each size, `low` and `high`: the range of the percent that passes, equal where the curve gives it."""
        marked, segments = pl.Series(dtype=pl.Boolean), pl.DataFrame()
        for size in sizes:
            # Most sizes are sieves that every sample has, and neighbouring sizes often lie on one segment.
            is_sieve = self._points["size_mm"] == size
            if is_sieve.sum() == self.heads.height:
                passing = self._points["passing_pct"].filter(is_sieve)
                yield pl.DataFrame([passing.alias("low"), passing.alias("high")])
                continue
            before, marked = marked, self._finest(self._points["size_mm"] >= size)
            if not marked.equals(before):
                segments = self._segments_from(marked)
            yield self._bounds(segments, pl.lit(size))

    def passing_for(self, asked: pl.DataFrame) -> pl.DataFrame:
        """`asked` (sample, size_mm) with `low` and `high`, for the rows whose sample has a curve."""
        asked = asked.join(self.heads, on="sample", how="semi", maintain_order="left")
        return asked.hstack(self._bounds(self._segments_for(asked), pl.col("size_mm")))

    def _segments_for(self, asked: pl.DataFrame) -> pl.DataFrame:
        """The segment that holds each `size_mm` of each `sample`."""
        place = position(pl.col("sample"), pl.col("size_mm"))
        points = self._points.with_row_index().filter(pl.col("sample").is_in(asked["sample"].implode()))
        places = points.select(place).to_series()
        after = places.search_sorted(asked.select(place).to_series(), side="right").cast(pl.Int64)
        top = points["sample"].search_sorted(asked["sample"]).cast(pl.Int64)
        rows = points["index"].gather(pl.select(pl.max_horizontal(after - 1, top)).to_series())
        return self._segments_under(rows).with_columns(asked["size_mm"])

    def size_at(self, percent: float) -> pl.Series:
        """The smallest size that `percent` passes, not rounded. Null outside the curve."""
        segments = self._segments_from(self._finest(self._points["passing_pct"] >= percent)).with_columns(
            size=self._size_between(percent)
        )
        size = pl.col("size")
        found = pl.when(_p1 == percent).then(_d1).when((_p1 > percent) & _is_readable(size)).then(size)
        return segments.select(found.clip(upper_bound=TOP_SIZE_MM)).to_series()

    def extended_d10(self) -> pl.Series:
        """D10 on the last segment extended, where the finest point passes over 10 % and no more than 12 %."""
        passing = self._points["passing_pct"]
        last = (~self._has_finer & ~self._is_top & (passing > 10) & (passing <= 12)).arg_true()
        unknown = pl.repeat(None, self.heads.height, dtype=pl.Float64, eager=True)
        if last.is_empty():
            return unknown
        size = pl.col("size")
        is_close = (_d1 <= WIDE_RATIO * _d0) | (_d0 <= NEAR_RATIO * size)
        is_sound = ~pl.col("precedes_fault") & ~pl.lit(self._points["precedes_fault"].gather(last))
        extended = (
            self._segments_under(last - 1)
            .with_columns(size=self._size_between(10))
            .select(pl.when((_p1 > _p0) & (exact(size) > 0) & is_close & is_sound).then(size))
        )
        places = self.heads["sample"].search_sorted(self._points["sample"].gather(last))
        return unknown.scatter(places, extended.to_series())

    def has_gap(self) -> pl.Series:
        """True for a gap-graded curve: a fourfold span of sizes holds under 5 %, with at least 20 % on each side."""
        size, sizes, passing = pl.col("size_mm"), self._points["size_mm"], self._points["passing_pct"]
        # Such a span starts or ends at a point, and lies along a segment that is at least as flat as it is.
        is_central = self._has_finer & (passing >= 20) & (passing <= 80).shift(-1, fill_value=False)
        is_next = is_central.shift(1, fill_value=False)
        drop, span = (
            passing.filter(is_central) - passing.filter(is_next),
            sizes.filter(is_central) / sizes.filter(is_next),
        )
        rows = is_central.arg_true().filter((drop < 5) | (span > 4))
        if rows.is_empty():
            return pl.repeat(False, self.heads.height, eager=True)
        flat = self._segments_under(rows).filter((_p1 - _p0) * pl.lit(4).log() < 5 * (_d1 / _d0).log())["row"]
        ends = self._points[pl.concat([flat, flat + 1])].select("sample", "size_mm")
        spans = pl.concat([ends, ends.with_columns(size / 4)])

        def on_curve(asked: pl.DataFrame) -> pl.Series:
            inside = pl.when(_d1 > size).then(self._passing_between(size))
            return self._segments_for(asked).select(pl.when(_d1 == size).then(_p1).otherwise(inside)).to_series()

        below, above = on_curve(spans), on_curve(spans.with_columns(size * 4))
        gapped = spans.filter((below >= 20) & (above <= 80) & ((above - below).round(6) < 5))
        return self.heads["sample"].is_in(gapped["sample"].implode())
