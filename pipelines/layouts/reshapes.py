"""Reshapes tables that have one row for each result, sizes and values in pairs, or rows that name a borehole."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import polars as pl

from ...schema.errors import InputError
from ...schema.fields import KEYS
from ...schema.options import ReadOptions
from ...schema.vocabulary import pattern
from .caching import cache_by_text
from .grid import Cell, check_width, chunk_length
from .headers.label_words import header_field, match_label, mentions
from .headers.meanings import Header, match_text
from .headers.sieve_names import plain
from .layout import BROKEN, ROW
from .plan import ResultColumns
from .propose.labels import key_in
from .table import unique_names
from .values.cell_kinds import is_no_value
from .values.cells import as_text

Chunks = Iterator[pl.DataFrame]
_MOST_TESTS = 500
_MOST_LOCATIONS = 5000
# Where fewer rows than this share have a key, the keys are written once for each sample.
_LEAST_SHARE_WITH_KEYS = 2 / 3
_SIGNS = ["<", ">", "<=", ">=", "≤", "≥"]
_NEGATION = rf"\b{pattern('negation')}\b"
_PAIR_MARK = re.compile(r"(?<![A-Za-z])[A-Z](?![A-Za-z.])|\d+")


@dataclass
class Shaped:
    """A table's headers and rows. `note` says how it was reshaped, if it was.

    `by_sample` turns a chunk that has several rows for each sample into the rows from which the fields are inferred.
    """

    headers: list[Header]
    chunks: Chunks
    by_sample: Callable[[pl.DataFrame], pl.DataFrame] = lambda chunk: chunk
    note: str | None = None


def _with_signs(values: pl.Series, others: list[pl.Series]) -> pl.Series:
    """The values, each with the `<` or `>` that another column has on its row."""
    for column in (column for column in others if column.dtype == pl.String):
        signs = column.str.strip_chars()
        if (is_sign := signs.is_in(_SIGNS).fill_null(False)).any():
            values = (signs + values).zip_with(is_sign, values)
    return values


def _qualified(name: str, test: str, options: ReadOptions) -> tuple[str, str]:
    """A parameter's name and group. The group is the name of its test, if that changes what the parameter means."""
    match = match_label([name], options) or next(iter(match_text(name)), None)
    if match is None:
        return name, ""
    if match.field == "liquid_limit" and mentions("oven", test) and not re.search(_NEGATION, plain(test)):
        return "liquid_limit_oven_dried", ""
    is_other_water = mentions("other_water", test) or (
        mentions("other_test_standard", test) and not mentions("oven", test)
    )
    is_other_quantity = match.is_sieve and match_text(name, test) != match_text(name)
    return name, test if is_other_quantity or (match.field == "water_content_pct" and is_other_water) else ""


def _parameters(names: pl.Series, tests: list[pl.Series], options: ReadOptions) -> pl.DataFrame:
    """The parameter's `name` and `group` on each row, as `_qualified` gives them."""
    # A column with more values than this holds the numbers or dates of the tests.
    tests = [column for column in tests if column.n_unique() <= _MOST_TESTS]
    test = pl.concat_str(map(as_text, tests), separator=" ", ignore_nulls=True) if tests else pl.lit("")
    written = names.to_frame("written").with_columns(test=test)
    pairs = written.unique().drop_nulls()
    check_width(names.n_unique())
    qualified = [(name, text, *_qualified(name, text, options)) for name, text in pairs.rows()]
    known = pl.DataFrame(qualified, dict.fromkeys(("written", "test", "name", "group"), pl.String), orient="row")
    return written.join(known, on=["written", "test"], how="left", maintain_order="left").select("name", "group")


def _with_repeats_joined(written: pl.DataFrame, keys: pl.DataFrame) -> pl.DataFrame:
    """Joins different results for one parameter of a sample into its first cell, so that neither is used."""
    named = keys.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    slots = keys.select(pl.struct(pl.all()).alias("keys")).hstack(written.select("name", "group")).hash_rows()
    if not slots.is_duplicated().any():
        return written
    value, slot = pl.col("value"), pl.col("slot")
    marked = written.with_columns(slot=slots).with_row_index()
    joined = (
        marked.filter(named & slots.is_duplicated(), value.is_not_null())
        .filter(value.n_unique().over(slot) > 1)
        .select(
            "index",
            value=pl.when(slot.is_first_distinct()).then(value.unique(maintain_order=True).str.join("; ").over(slot)),
        )
    )
    return marked.update(joined, on="index", include_nulls=True).select(written.columns)


def _with_keys_filled(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """Carries the keys down, if they are written only on the first row of each sample."""
    has_key = pl.any_horizontal(pl.col(keys).is_not_null())
    if rows.select(has_key.mean()).item() < _LEAST_SHARE_WITH_KEYS:
        return rows.with_columns(pl.col(keys).forward_fill().over(has_key.cum_sum()))
    return rows


def _spread_results(
    chunks: Chunks,
    others: list[Header],
    keys: list[str],
    columns: tuple[Header, Header, Header | None],
    options: ReadOptions,
) -> Shaped:
    """Moves each row's result into a column for its parameter. The rows stay apart, and are joined later by key."""
    rows = pl.concat(chunks, how="diagonal_relaxed")
    parameter, result, unit = columns
    names = as_text(rows[parameter.name])
    values = _with_signs(as_text(rows[result.name]), [rows[header.name] for header in others])
    tests = [rows[h.name] for h in others if h.name not in keys and mentions("test_header", h.name)]
    units = as_text(rows[unit.name]) if unit else names.clear(rows.height)
    units = units.str.replace(r"^%.*", "%").replace(
        {text: None for text in units.drop_nulls().unique() if is_no_value(text)}
    )
    written = _parameters(names, tests, options).with_columns(unit=units, value=values)
    first_unit = pl.col("unit").first(ignore_nulls=True)
    usual = written.drop_nulls("name").group_by("name", "group", maintain_order=True).agg(first_unit)
    check_width(len(others) + usual.height)
    # A row in another unit than its parameter's first carries that unit in its cell.
    is_other_unit = pl.col("unit") != first_unit.over("name", "group")
    written = written.with_columns(
        value=pl.when(is_other_unit).then(pl.format("{} {}", "value", "unit")).otherwise("value")
    )
    new_names = unique_names([*rows.columns, *(f"{group} {name}" for name, group, _ in usual.rows())])[rows.width :]
    headers = [
        Header(new, (name, unit) if unit else (name,), group)
        for new, (name, group, unit) in zip(new_names, usual.rows(), strict=True)
    ]
    rows = _with_keys_filled(rows, keys)
    written = _with_repeats_joined(written, rows.select(keys))

    def spread() -> Chunks:
        length = chunk_length(rows.width + usual.height)
        columns = {h.name: pl.when(name=h.parts[0], group=h.group).then("value") for h in headers}
        for chunk, cells in zip(rows.iter_slices(length), written.iter_slices(length), strict=True):
            yield chunk.hstack(cells.select(**columns))

    def by_sample(chunk: pl.DataFrame) -> pl.DataFrame:
        return chunk.group_by(keys, maintain_order=True).agg(pl.all().first(ignore_nulls=True))

    note = f"Each row is one result. {parameter.name!r} names the column that its {result.name!r} goes to."
    return Shaped([*others, *headers], spread(), by_sample, note)


def _stack_pairs(chunks: Chunks, others: list[Header], keys: list[str], pairs: list[list[Header]]) -> Shaped:
    """Makes a row of each pair of size and value. Only a record's first pair keeps its other columns."""
    names = unique_names([*(h.name for h in others), *(" ".join(unmarked(h)) for h in pairs[0])])[-2:]

    def stacked(chunk: pl.DataFrame) -> pl.DataFrame:
        pieces = []
        for pair in pairs:
            own = [as_text(chunk[header.name]).alias(name) for header, name in zip(pair, names, strict=True)]
            if pair is pairs[0]:
                pieces.append(chunk.with_columns(own))
            else:
                whole = chunk.select(*keys, ROW, *own, *(name for name in chunk.columns if name == BROKEN))
                pieces.append(whole.drop_nulls(names[1]))
        return pl.concat(pieces, how="diagonal").sort(ROW, maintain_order=True)

    headers = [Header(name, unmarked(header)) for name, header in zip(names, pairs[0], strict=True)]
    note = f"The columns from {pairs[0][0].name!r} to {pairs[-1][1].name!r} are read in pairs: a size, then its value."
    return Shaped([*others, *headers], map(stacked, chunks), note=note)


@cache_by_text
def unmarked(header: Header) -> tuple[str, ...]:
    """A header's parts without the mark that numbers its pair: the `A` of `A size`, or the `2` of `size_2`."""
    parts = (" ".join(_PAIR_MARK.sub(" ", part.replace("_", " ")).split()) for part in header.parts)
    return tuple(filter(None, parts))


def key_names(headers: list[Header], options: ReadOptions) -> list[str]:
    """The names of the key columns."""
    return [header.name for header in headers if header_field(header, options) in KEYS]


def reshaped(
    table: Shaped, results: ResultColumns | None, pairs: Sequence[tuple[str, str]], options: ReadOptions
) -> Shaped:
    """The table with a column for each of its `results`, or a row for each of its `pairs`."""
    if not results and not pairs:
        return table
    by_name, keys = {header.name: header for header in table.headers}, key_names(table.headers, options)
    if not keys:
        raise InputError("a table with `results` or `pairs` needs a column that names its samples. Map one.")
    used = set(results or chain.from_iterable(pairs))
    others = [header for header in table.headers if header.name not in used]
    if results:
        columns = by_name[results.name], by_name[results.value], by_name.get(results.unit or "")
        return _spread_results(table.chunks, others, keys, columns, options)
    return _stack_pairs(table.chunks, others, keys, [[by_name[name] for name in pair] for pair in pairs])


def row_locations(chunk: pl.DataFrame) -> pl.Series:
    """For each row, the location that its first cell names, if the row holds nothing else. Otherwise null."""
    first = chunk.to_series(0)
    is_alone = chunk.select(pl.all_horizontal(True, pl.exclude(first.name, ROW).is_null())).to_series()
    alone = first.set(~is_alone, None)
    keys = {
        text: key_in(re.split(rf"[(\[,;]| - | {pattern('at')} ", text)[0].strip(), ReadOptions())
        for text in alone.drop_nulls().unique().head(_MOST_LOCATIONS)
    }
    locations = {text: found[1] for text, found in keys.items() if found and found[0] == "location_id"}
    return alone.replace_strict(locations, default=None, return_dtype=pl.String)


def with_constants(chunks: Chunks, constants: dict[str, Cell], location: str | None) -> Chunks:
    """Adds a column for each constant. The one named `location` changes at each row that names a borehole."""
    values = dict(constants)
    for chunk in chunks:
        columns = {name: pl.lit(value, pl.String) for name, value in values.items()}
        if location and chunk.height:
            carried = row_locations(chunk).forward_fill().fill_null(pl.Series([values[location]], dtype=pl.String))
            values[location], columns[location] = carried[-1], pl.lit(carried)
        yield chunk.with_columns(**columns) if columns else chunk
