"""Runs a user's query on a store, and turns what DuckDB raises into a message."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
import polars as pl

from ... import sql
from ...schema.errors import SoilbatchError
from ...schema.results import TABLES
from ..store.connection import connect
from ..store.folder import PathLike
from .files import refuse_input, save


@contextmanager
def sql_errors(subject: str, has_store: bool = True) -> Iterator[None]:
    try:
        yield
    # An error in a late row comes through the reader of the rows.
    except (duckdb.Error, pl.exceptions.ComputeError) as error:
        hint = ""
        if isinstance(error, duckdb.CatalogException | duckdb.BinderException):
            hint = f"\nThe tables are {', '.join(TABLES)} and engineering_use. `DESCRIBE samples` lists its columns."
            hint = hint if has_store else "\nNo store is open. Give --store DIR for its tables."
        raise SoilbatchError(f"{subject} failed. {str(error).strip()}{hint}") from None


def _text_of(file: Path) -> str:
    try:
        data = file.read_bytes()
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise SoilbatchError(
            f"The query in {file} cannot be read: {error}. Check the path, and save it as UTF-8."
        ) from None


def _frame(relation: duckdb.DuckDBPyRelation) -> pl.DataFrame:
    """Repeated names are numbered, and the types that polars lacks become text."""
    if len(set(relation.columns)) < len(relation.columns):
        relation = relation.select("*")
    lacking = [
        f"{sql.identifier(name)}::VARCHAR AS {sql.identifier(name)}"
        for name, kind in zip(relation.columns, relation.types, strict=True)
        if re.search(r"INTERVAL|MAP|UNION|BIGNUM|\bBIT\b|TIME WITH|VARIANT|GEOMETRY", str(kind))
    ]
    return pl.DataFrame(relation.select(f"* REPLACE ({', '.join(lacking)})") if lacking else relation)


def query(statements: str | Path, store: PathLike | None, output: PathLike | None = None) -> pl.DataFrame:
    """The result of the last statement of a text or a file."""
    text = _text_of(statements) if isinstance(statements, Path) else statements
    if output and Path(output).exists():
        named = (Path(name).resolve() for name in re.findall(r"""['"]([^'"\0]{1,250})['"]""", text))
        if Path(output).resolve() in named:
            raise refuse_input(output)
    with connect(store) as database, sql_errors("The query", has_store=store is not None):
        relation = database.sql(text)
        result = pl.DataFrame() if relation is None else _frame(relation)
    if output:
        save({"query": result}, output, store)
    return result
