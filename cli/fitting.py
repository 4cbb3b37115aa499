"""Fits a query's result to the width of the terminal."""

import shutil
import sys

import polars as pl

from ..pipelines.outputs.formats import flat
from ..schema.wording import plural
from .terminal import TERMINAL_ROWS, show, show_frame, table, tell

_GAP = 2
_NARROWEST_CUT = 24


def _cut(text: pl.Series, width: int) -> pl.Series:
    is_long = text.str.len_chars() > width
    return pl.select(pl.when(is_long).then(text.str.slice(0, width - 1) + "…").otherwise(text)).to_series()


def _width(frame: pl.DataFrame) -> int:
    return max(map(len, table(frame).splitlines()), default=0)


def _transposed(row: pl.DataFrame) -> pl.DataFrame:
    values = [table(column.to_frame("v")).splitlines()[-1].strip() for column in row]
    return pl.DataFrame({"column": row.columns, "value": values})


def _with_texts_cut(frame: pl.DataFrame, room: int) -> pl.DataFrame:
    """Cuts the widest text columns until the frame fits in `room` characters, but not below `_NARROWEST_CUT`."""
    widths = {column.name: _width(column.to_frame()) for column in frame}
    texts = [column for column in frame if column.dtype == pl.String]

    def total(longest: int) -> int:
        saved = sum(max(widths[column.name] - max(longest, len(column.name)), 0) for column in texts)
        return sum(widths.values()) + _GAP * (frame.width - 1) - saved

    longest = next((width for width in range(room, _NARROWEST_CUT, -1) if total(width) <= room), _NARROWEST_CUT)
    return frame.with_columns(_cut(column, longest).alias(column.name) for column in texts)


def fitted(frame: pl.DataFrame, room: int) -> pl.DataFrame:
    """The frame reduced to `room` characters in width.

    Empty columns are dropped first. Then a single row is transposed, long texts are cut, and last columns are dropped.
    """
    frame = flat(frame)
    if _width(frame) <= room:
        return frame
    if frame.height and (filled := [column for column in frame if column.count()]):
        frame = pl.DataFrame(filled)
    if frame.height == 1 and _width(frame) > room:
        frame = _transposed(frame)
    frame = _with_texts_cut(frame, room)
    ends = pl.Series([_width(column.to_frame()) + _GAP for column in frame]).cum_sum()
    return frame[:, : max(int((ends - _GAP <= room).sum()), 1)]


def show_result(frame: pl.DataFrame, format: str) -> None:
    """Prints a query's result. On a terminal, a table is cut to fit."""
    if format != "table" or not sys.stdout.isatty():
        show_frame(frame, format)
        return
    is_description = frame.columns[:3] == ["column_name", "column_type", "comment"]
    rows = frame[:, :3] if is_description else frame.head(TERMINAL_ROWS)
    shown = fitted(rows, shutil.get_terminal_size().columns - 1)
    show(table(shown))
    names = shown["column"] if shown.columns == ["column", "value"] != rows.columns else shown.columns
    left_out = {"more row": frame.height - rows.height, "more column": rows.width - len(names)}
    if missing := " and ".join(plural(number, noun) for noun, number in left_out.items() if number):
        tell(f"… and {missing}. Name the columns that you want; --format csv or -o FILE gives everything.")
