"""Tests samples against a specification."""

from collections.abc import Iterator

import duckdb
import polars as pl

from .... import sql
from ....schema import systems
from ....schema.specification import Requirement, Specification
from ....sql import literal
from ...store.connection import connect
from ...store.folder import PathLike, user_path
from ..files import overwrite_error, save
from ..query import sql_errors
from .specification_file import SYSTEM_OF, classes_meant, read_specification

_ON_THE_CURVE = {"p2_pct": 2, "p425_pct": 0.425, "clay_pct": 0.002}
_ORGANIC = {"ol", "oi", "oh", "pt", "a-8"}
_FLAGS = {"yes": "true", "no": "false"}


def _numbers(requirement: Requirement) -> str:
    """The call of the macro that gives the quantity's range."""
    if (column := requirement.column) is None:
        return f"of_sieve({requirement.size_mm})"
    if column in _ON_THE_CURVE:
        return f"of_curve('{column}', {_ON_THE_CURVE[column]})"
    if column in ("liquid_limit", "plasticity_index"):
        return f"of_limit('{column}', {requirement.low is not None})"
    return f"{'of_fraction' if column in ('gravel_pct', 'sand_pct', 'fines_pct') else 'of_number'}({literal(column)})"


def _classes(column: str) -> str:
    """The call of the macro that gives the possible classes. A column with no candidates is its own only candidate."""
    system = systems.ALL.get(SYSTEM_OF.get(column, ""))
    has_candidates = system in systems.WITH_CONDITIONS and system and column == system.group_column
    return f"of_class({literal(column)}, {literal(f'{SYSTEM_OF[column]}_candidates' if has_candidates else column)})"


def _list_test(items: tuple[str, ...], column: str, is_wanted: bool) -> str:
    """The SQL test that a sample's class is among the items, or with `is_wanted` false, that it is not."""
    listed = {name.lower() for item in items for name in classes_meant(item, column)}
    # A user's own class may have spaces in it, and a flag may be written as a word.
    listed |= {" ".join(items).lower()} | {_FLAGS[word] for word in listed if word in _FLAGS}
    names = f"[{', '.join(map(literal, sorted(listed)))}]"
    # A boundary class of IS 1498, such as OL-OI, may be either of its groups.
    parts = "flatten([string_split(class, '-') FOR class IN possible])"
    test = f"is_listed(possible, {names})"
    if SYSTEM_OF.get(column) == "is1498":
        test = f"({test} OR is_listed({parts}, {names}))"
    if is_wanted:
        return test
    excludes_organic = listed & _ORGANIC and column in SYSTEM_OF
    return f"NOT ({test} OR if(may_be_organic, null, false))" if excludes_organic else f"NOT {test}"


def _outcomes(requirement: Requirement) -> Iterator[tuple[str, str, str]]:
    """For each part of a requirement: the rows that it reads, its test and its value, in SQL."""
    if requirement.range_in_words:
        ends = ("null" if end is None else f"{end!r}::DOUBLE" for end in (requirement.low, requirement.high))
        yield _numbers(requirement), f"is_within(least, most, {', '.join(ends)})", "value"
    if column := requirement.column:
        lists = ((requirement.one_of, True), (requirement.none_of, False))
        if tests := [_list_test(items, column, is_wanted) for items, is_wanted in lists if items]:
            doubt = f"if(may_be_organic AND {column in SYSTEM_OF}, ', and the soil may be organic', '')"
            yield _classes(column), " AND ".join(tests), f"value || {doubt}"


def results_of(database: duckdb.DuckDBPyConnection, specification: Specification, where: str | None) -> pl.DataFrame:
    """`project`, `sample_id`, `result` and `reasons` for each sample that `where` chooses, in the store's order."""
    queries = [
        f"SELECT _row, {number} AS requirement, {test} AS is_met, {literal(f'{one.quantity} is ')} || "
        f"coalesce({value}, 'not known') || {literal(f' (required: {one.in_words})')} AS reason FROM {rows}"
        for number, one in enumerate(specification.requirements)
        for rows, test, value in _outcomes(one)
    ]
    with sql_errors(f"--where {where!r}" if where else "The check"):
        database.table("samples").filter(where or "true").create_view("chosen_samples")
        database.execute(sql.script("reports/check"))
    return sql.fetch(database, f"WITH outcomes AS ({' UNION ALL '.join(queries)}) FROM results_of(outcomes)")


def check_with_remarks(
    spec: PathLike, store: PathLike, where: str | None, output: PathLike | None
) -> tuple[pl.DataFrame, list[str]]:
    """As `check`, with the specification's own remarks."""
    if output and user_path(output).resolve() == user_path(spec).resolve():
        raise overwrite_error(output)
    with connect(store) as database:
        specification = read_specification(spec, database.table("samples").columns)
        results = results_of(database, specification, where)
    if output:
        save({"check": results}, output, store)
    return results, specification.remarks


def check(spec: PathLike, store: PathLike, *, where: str | None = None, output: PathLike | None = None) -> pl.DataFrame:
    """Test each sample against a specification: a CSV file or workbook, or an example such as `aashto-m57`.

    Returns `project`, `sample_id`, `result` (`pass`, `fail` or `undecided`) and `reasons`. `where` is a SQL condition
    on `samples`. With `output`, the result is also written to that file.
    """
    return check_with_remarks(spec, store, where, output)[0]
