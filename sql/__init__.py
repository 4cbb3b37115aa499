"""Loads the SQL files. `rules/` classifies, `reference/` holds tables, `steps/` and `reports/` apply them."""

import re
from contextlib import suppress
from functools import cache
from importlib.resources import files
from threading import Lock

import duckdb
import polars as pl

# Each file needs only those before it.
CLASS_RULES = ("numbers", "conditions", "organic", "uscs", "is1498", "aashto", "texture", "descriptive", "tables")
RULES = (*CLASS_RULES, "sweep", "field", "recorded", "verdicts", "tidy", "analyst")
REFERENCE = ("groups", "roads", "embankments", "canals", "field_tests")

_installing = Lock()
_installed: set[str] = set()


@cache
def script(name: str) -> str:
    """The text of one file, such as `rules/uscs`."""
    return files(__name__).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def bare_database() -> duckdb.DuckDBPyConnection:
    """An in-memory database that downloads nothing."""
    # With `type_pushdown` on, DuckDB 2.0 turns TRY_CAST on a CSV column into a cast that fails.
    connection = duckdb.connect(config={"autoinstall_known_extensions": False, "disabled_optimizers": "type_pushdown"})
    # In a notebook without ipywidgets the bar is off already, and turning it off raises.
    with suppress(duckdb.InvalidInputException):
        connection.execute("SET enable_progress_bar = false")
    return connection


def open_database() -> duckdb.DuckDBPyConnection:
    """An in-memory database that holds the rules and the reference tables."""
    connection = bare_database()
    install(connection)
    return connection


def replacing(statements: str) -> str:
    """The statements in a form that can be run again."""
    return re.sub(r"(?m)^CREATE (?=MACRO|TABLE|VIEW)", "CREATE OR REPLACE ", statements)


def install(connection: duckdb.DuckDBPyConnection, or_replace: bool = False) -> None:
    """Create the macros and reference tables in the connection's current database."""
    for name in (*(f"rules/{name}" for name in RULES), *(f"reference/{name}" for name in REFERENCE)):
        connection.execute(replacing(script(name)) if or_replace else script(name))


@cache
def _shared_database() -> duckdb.DuckDBPyConnection:
    """DuckDB cannot tell the size of a lent frame, so here joins run as written. Put the smaller table last."""
    database = bare_database()
    database.execute("SET disabled_optimizers = 'join_order, build_side_probe_side'")
    return database


def cursor_with(*scripts: str) -> duckdb.DuckDBPyConnection:
    """A new cursor on a database that the whole process shares, and that holds these files of rules or tables.

    Loading a file takes longer than running a small query, so each is loaded once, when it is first asked for.
    """
    with _installing:
        cursor = _shared_database().cursor()
        for name in scripts:
            if name not in _installed:
                # A file that Ctrl-C cuts short must leave nothing behind.
                cursor.execute(f"BEGIN; {script(name)} COMMIT;")
                _installed.add(name)
    return cursor


class _Stream:
    """Hides that it is a polars frame, which DuckDB would convert by importing pyarrow."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)


def lend(connection: duckdb.DuckDBPyConnection, name: str, frame: pl.DataFrame) -> None:
    """Let queries read a frame under a name, with no copy."""
    connection.register(name, _Stream(frame))


def fetch(connection: duckdb.DuckDBPyConnection, query: str, *parameters: object) -> pl.DataFrame:
    """The rows of a query, with a value for each `?` in it."""
    return pl.DataFrame(connection.sql(query, params=parameters or None))


def identifier(name: str) -> str:
    """A column name, quoted so that it stays a name whatever it holds."""
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    """Text, quoted for the statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"
