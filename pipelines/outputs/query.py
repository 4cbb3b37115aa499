"""Runs a user's query on a store, and turns DuckDB's errors into messages."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
import polars as pl

from ... import sql
from ...schema.errors import SoilbatchError
from ..store.connection import connect
from ..store.folder import PathLike, user_path
from ..store.user_views import VIEWS
from .exports.map_layer import write_layer
from .exports.result_tables import NAMES, ResultTable
from .files import TABLE_SUFFIXES, overwrite_error, save, suffix_of


@contextmanager
def sql_errors(subject: str, has_store: bool = True) -> Iterator[None]:
    try:
        yield
    # An error in a late row is raised by polars, which fetches the rows.
    except (duckdb.Error, pl.exceptions.ComputeError) as error:
        hint = ""
        if isinstance(error, duckdb.CatalogException | duckdb.BinderException):
            hint = f"\nThe tables are {', '.join(NAMES)}. `DESCRIBE samples` lists its columns."
            hint = hint if has_store else "\nNo store is open. Give --store DIR for its tables."
        raise SoilbatchError(f"{subject} failed. {str(error).strip()}{hint}") from None


def decode(statements: bytes, place: str) -> str:
    try:
        return statements.decode("utf-16" if statements[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError as error:
        raise SoilbatchError(f"The query in {place} cannot be read: {error}. Save it as UTF-8.") from None


def _text_of(file: Path) -> str:
    try:
        return decode(user_path(file).read_bytes(), str(file))
    except OSError as error:
        raise SoilbatchError(f"The query in {file} cannot be read: {error}. Check the path.") from None


def _frame(relation: duckdb.DuckDBPyRelation) -> pl.DataFrame:
    """A relation's rows as a frame. Repeated names are numbered, and types that polars lacks become text."""
    if len(set(relation.columns)) < len(relation.columns):
        relation = relation.select("*")
    lacking = [
        f"{sql.identifier(name)}::VARCHAR AS {sql.identifier(name)}"
        for name, kind in zip(relation.columns, relation.types, strict=True)
        if re.search(r"INTERVAL|MAP|UNION|BIGNUM|\bBIT\b|TIME WITH|VARIANT|GEOMETRY", str(kind))
    ]
    return pl.DataFrame(relation.select(f"* REPLACE ({', '.join(lacking)})") if lacking else relation)


def _with_comments(result: pl.DataFrame, text: str, database: duckdb.DuckDBPyConnection) -> pl.DataFrame:
    """Adds each column's meaning to the result of a DESCRIBE of one of our tables."""
    described = re.search(r'(?i)\b(?:describe|desc|show)\s+(?:table\s+)?"?(\w+)"?[\s;]*$', text)
    if not described or described[1].lower() not in NAMES or "column_name" not in result.columns:
        return result
    table = ResultTable(described[1].lower(), database.table(described[1]))
    comment = pl.Series([table.meaning(name) for name in result["column_name"]], dtype=pl.String)
    return result.select("column_name", "column_type", comment.alias("comment"), pl.exclude("^column_.*$"))


def result_of(database: duckdb.DuckDBPyConnection, text: str, has_store: bool) -> pl.DataFrame:
    """Runs the statements in a text, and returns the result of the last."""
    with sql_errors("The query", has_store):
        relation = database.sql(text)
        if has_store and (view := re.search(r'(?i)\bCREATE\s+(?:OR\s+REPLACE\s+)?VIEW\s+"?(\w+)', text)):
            advice = f"To keep it, save its SELECT in the store's folder as {VIEWS}/{view[1]}.sql."
            warnings.warn(f"The view {view[1]} lasts only for this connection. {advice}", stacklevel=2)
        return pl.DataFrame() if relation is None else _with_comments(_frame(relation), text, database)


def query(statements: str | Path, store: PathLike | None, output: PathLike | None = None) -> pl.DataFrame:
    """Runs the statements in a text or a file. Returns the result of the last, and writes it to any `output`."""
    text = _text_of(statements) if isinstance(statements, Path) else statements
    if output and user_path(output).exists():
        named = (user_path(name).resolve() for name in re.findall(r"""['"]([^'"\0]{1,250})['"]""", text))
        if user_path(output).resolve() in named:
            raise overwrite_error(output)
    with connect(store) as database:
        result = result_of(database, text, has_store=store is not None)
    if output and suffix_of(output, *TABLE_SUFFIXES, ".gpkg") == ".gpkg":
        write_layer(result, output, store)
    elif output:
        save({"query": result}, output, store)
    return result
