"""Resolves a table's stack of sieves: the size of each bare number, and whether the values pass or are retained."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import polars as pl

from ....schema.errors import Choice
from ....schema.fields import GRADING_FIELDS, RETAINED_FIELDS
from ..assignments import ALL_SIEVES, field_name
from ..headers.meanings import ANY_GRADING
from ..headers.sieve_names import NUMBERINGS, PAN, bare_number, named_size, read_stack
from ..layout import Column, Layout
from ..values.cells import as_text, read_sizes
from .draft import PROBE_ROWS, Draft

# The sizes of a longer stack are taken as they are written.
_MOST_SIEVES = 200
# In percent: a smaller rise toward the fine end may be rounding, and so may a sum up to this one.
_LEAST_RISE = 2
_HIGHEST_SUM_OF_SHARES = 105


def _stack_text(sizes: tuple[float, ...]) -> str:
    return ", ".join(f"{size:g}" for size in sizes if size) + " mm"


def _resolve(
    labels: list[str],
    named: list[float | None],
    bare: list[float | None],
    passing: list[pl.Series | None],
    neighbours: list[tuple[int, int]],
    draft: Draft,
    answers: Callable[[list[tuple[float, ...]]], list[Choice]],
) -> tuple[float, ...]:
    """The size of each sieve. If several stacks fit equally, it asks with `answers`, and returns the first."""

    def excess(a: int, b: int) -> float:
        first, second = passing[a], passing[b]
        return 0 if first is None or second is None else float(pl.select((first - second).mean()).item() or 0)

    as_written = tuple(size if size is not None else number or 0 for size, number in zip(named, bare, strict=True))
    if len(labels) > _MOST_SIEVES:
        return as_written
    stacks = read_stack(named, bare, excess, neighbours)
    unclear = ", ".join(label for label, size in zip(labels, named, strict=True) if size is None)
    if len(stacks) != 1:
        choices = " or ".join(map(_stack_text, stacks[:3])) or "no stack of different sizes"
        found = f"the sieves {unclear} have no unit, and could be {choices}."
        draft.ask(None, found, *answers(stacks[:3] or [as_written]))
        return stacks[0] if stacks else as_written
    numbers = [(number, read) for number, read in zip(bare, stacks[0], strict=True) if number]
    whole = [(number, read) for number, read in numbers if not number % 1]
    if whole == numbers or any(number != read for number, read in whole):
        draft.assume(
            f"The sieves {unclear} have no unit. By their order, the stack is read as {_stack_text(stacks[0])}."
        )
    return stacks[0]


def _as_passing(draft: Draft, column: Column) -> pl.Series | None:
    """A column's values, signed so that a coarser sieve has the larger. None if they are not cumulative."""
    if column.field in ("passing_pct", ANY_GRADING):
        return draft.numbers(column)
    return -draft.numbers(column) if (column.field or "").startswith("cumulative") else None


def _sized_columns(columns: list[Column], stacks: list[tuple[float, ...]]) -> list[Choice]:
    """For each stack, the mapping that gives its sizes to the columns that have none."""

    def named(column: Column, size: float) -> str:
        field = "passing_pct" if column.field == ANY_GRADING else column.field
        return field_name(replace(column, field=field, size_mm=size))

    return [
        Choice({c.name: named(c, size) for c, size in zip(columns, stack, strict=True) if c.size_mm is None})
        for stack in stacks
    ]


def resolve_sieve_columns(draft: Draft) -> None:
    """Finds the size of each bare number and what the values are, in a table with a column for each sieve."""
    if draft.kind != "samples":
        return
    bare = {name: draft.matches[name].bare for name in draft.sieve_columns}
    for field in (*GRADING_FIELDS, ANY_GRADING):
        columns = [column for column in draft.of(field) if column.name in bare]
        if any(column.size_mm is None for column in columns):
            sizes = _resolve(
                [f"{bare[column.name] or 0:g}" for column in columns],
                [column.size_mm for column in columns],
                [bare[column.name] for column in columns],
                [_as_passing(draft, column) for column in columns],
                list(pairwise(range(len(columns)))),
                draft,
                partial(_sized_columns, columns),
            )
            for column, size in zip(columns, sizes, strict=True):
                draft.change(column, size_mm=size)
    _resolve_quantity(draft)


def _curves_in_columns(draft: Draft, columns: list[Column]) -> pl.DataFrame:
    ordered = sorted(columns, key=lambda column: -(column.size_mm or 0))
    values = pl.concat_list(pl.lit(draft.numbers(column)) for column in ordered).list.drop_nulls()
    return pl.select(values=values, has_pan=ordered[-1].size_mm == PAN)


def sizes_in_rows(draft: Draft, rows: int) -> pl.Series:
    """The size in mm on each of the first `rows`, in a table with a row for each sieve."""
    sieve = (draft.of("size_mm") or draft.of("sieve"))[0]
    layout = Layout((), decimal=draft.decimal, sieves=draft.sieves)
    return read_sizes(draft.head[sieve.name].head(rows), sieve, layout).values.fill_nan(None)


def _curves_in_rows(draft: Draft, column: Column) -> pl.DataFrame:
    sizes = sizes_in_rows(draft, PROBE_ROWS)
    return (
        pl.DataFrame({"size": sizes, "values": draft.numbers(column), "sample": draft.sample_numbers()})
        .drop_nulls()
        .unique(["sample", "size"], keep="first")
        .sort("size", descending=True)
        .group_by("sample")
        .agg("values", has_pan=pl.col("size").min() == PAN)
    )


def _steps(curves: pl.DataFrame) -> pl.DataFrame:
    """For each curve of two `values` or more: whether they `rise` or `fall` toward the fine end, and their `total`."""
    steps = pl.col("values").list.diff(null_behavior="drop")
    return curves.filter(pl.col("values").list.len() > 1).select(
        "has_pan", rise=steps.list.max() > _LEAST_RISE, fall=steps.list.min() < 0, total=pl.col("values").list.sum()
    )


def _resolve_quantity(draft: Draft) -> None:
    """Gives sieves with no stated quantity that of their neighbours, or else percent passing. It asks if they rise."""
    unspecified = draft.of(ANY_GRADING)
    if not unspecified:
        return
    said = {column.field for column in draft.of(*GRADING_FIELDS)}
    pans = [column for column in unspecified if column.size_mm == PAN and (draft.numbers(column) > 0).any()]
    field = said.pop() if len(said) == 1 else None
    if pans == unspecified and field:
        field = field if field != "passing_pct" else None
    elif field is None or field == "passing_pct":
        steps = _steps(_curves_in_columns(draft, unspecified))
        if pans or steps["rise"].sum() > steps.height / 2:
            draft.ask(
                ALL_SIEVES,
                f"the values under {unspecified[0].name!r} and the other sieves are not like percent passing, and the "
                "header does not say what they are.",
                *GRADING_FIELDS,
            )
        field = "passing_pct"
        draft.assume("The sieve columns do not say what they hold. They are read as percent passing.")
    for column in unspecified:
        if field is None or (field == "passing_pct" and column.size_mm == PAN):
            draft.release(column)
        else:
            draft.change(column, field=field)


def release_redundant_retained(draft: Draft) -> None:
    """Releases retained values that all have percent passing beside them, unless they are masses that check it."""
    passing = {column.size_mm: column for column in draft.of("passing_pct")}
    for field in RETAINED_FIELDS:
        columns = draft.of(field)
        sized = [column for column in columns if column.size_mm != PAN]
        if not sized or any(c.size_mm not in passing or c.name in draft.mapped for c in sized):
            continue
        is_pan = sizes_in_rows(draft, draft.head.height) == PAN if None in passing else pl.Series([False])
        can_check = field.endswith("_g") and (draft.of("total_mass_g") or is_pan.any() or sized != columns)
        alone = (
            draft.numbers(c, None).is_not_null() & draft.numbers(passing[c.size_mm], None).is_null() for c in sized
        )
        if not can_check and not any((rows & ~is_pan).any() for rows in alone):
            for column in columns:
                draft.release(column, "Percent passing is used")


def detect_cumulative_retained(draft: Draft) -> None:
    """Decides from the values whether `% retained` is single or cumulative, or asks."""
    columns = [column for column in draft.of("retained_pct") if column.name not in draft.certain]
    if not columns or draft.of("cumulative_retained_pct"):
        return
    is_long = columns[0].size_mm is None
    steps = _steps(_curves_in_rows(draft, columns[0]) if is_long else _curves_in_columns(draft, columns))
    if steps.is_empty() or steps["fall"].sum() > steps.height / 10:
        return
    totals = steps["total"] * (100 if columns[0].unit == "fraction" else 1)
    if (totals > _HIGHEST_SUM_OF_SHARES).sum() > steps.height / 10:
        draft.assume("The percentages retained only rise and sum to over 100, so they are read as cumulative.")
        for column in columns:
            draft.change(column, field="cumulative_retained_pct")
    elif not steps["has_pan"].any():
        name = columns[0].name if is_long else ALL_SIEVES
        found = f"the percentages under {columns[0].name!r} could be single or cumulative."
        draft.ask(name, found, "retained_pct", "cumulative_retained_pct")


def _may_hold_numbers(draft: Draft, column: Column) -> bool:
    """Whether a column of sizes may really hold US numbers or microns, since none of them is under 1."""
    if column.name in draft.certain or column.unit not in (None, "mm"):
        return False
    sizes = draft.numbers(column)
    return not ((sizes > 0) & (sizes < 1)).any() and (column.unit is None or (sizes == 425).any())


def _listed_order(draft: Draft, column: Column, spellings: dict[str, str]) -> tuple[list[str], list[tuple[str, str]]]:
    """The sieves in an order that fits every sample's stack, if one does, and the pairs that follow one another."""
    labels = draft.cells(column)
    steps = (
        pl.DataFrame({"label": labels.replace_strict(spellings, default=None, return_dtype=pl.String)})
        .with_columns(sample=draft.sample_numbers())
        .drop_nulls()
        .unique(maintain_order=True)
        .select(pl.col("label").shift(1).over("sample").alias("before"), "label")
        .drop_nulls()
        .unique(maintain_order=True)
        .rows()
    )
    order = list(dict.fromkeys(spellings.values()))
    before = {label: [first for first, second in steps if second == label] for label in order}
    with suppress(CycleError):
        order = list(TopologicalSorter(before).static_order())
    return order, steps


def resolve_sieve_rows(draft: Draft) -> None:
    """Finds the size of each bare number in the `sieve` column of a table with a row for each sieve."""
    if draft.kind != "curve":
        return
    if sizes_column := next(iter(draft.of("size_mm")), None):
        if draft.of("sieve") or not _may_hold_numbers(draft, sizes_column):
            return
        draft.change(sizes_column, field="sieve", unit=None)
    column = draft.of("sieve")[0]
    cells = as_text(draft.head[column.name].unique(maintain_order=True)).drop_nulls().unique(maintain_order=True)
    labels = [label for label in cells.head(5 * _MOST_SIEVES) if bare_number(label) or named_size(label) is not None]
    # One sieve may be spelled in two ways.
    spelled = {bare_number(label) or (named_size(label),): label for label in labels}
    if all(named_size(label) is not None for label in labels):
        return
    spellings = {label: spelled[bare_number(label) or (named_size(label),)] for label in labels}
    distinct, steps = _listed_order(draft, column, spellings)
    named, bare = [named_size(label) for label in distinct], [bare_number(label) for label in distinct]
    if column.unit:
        sizes = [NUMBERINGS[column.unit](number) if number else None for number in bare]
    else:
        values = next((p for c in draft.of(*GRADING_FIELDS) if (p := _as_passing(draft, c)) is not None), None)
        names = draft.cells(column)
        means = [
            None if values is None else pl.Series([values.filter(names == label).mean()], dtype=pl.Float64)
            for label in distinct
        ]
        units = [Choice({column.name: f"sieve:{unit}"}) for unit in ("mm", "us", "um")]
        neighbours = [(distinct.index(first), distinct.index(second)) for first, second in steps]
        sizes = list(_resolve(distinct, named, bare, means, neighbours, draft, lambda _: units))
    by_number = {number: size for number, size in zip(bare, sizes, strict=True) if number and size}
    draft.sieves = tuple((label, by_number[number]) for label in labels if (number := bare_number(label)) in by_number)
