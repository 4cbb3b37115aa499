"""Loads the SQL. `systems/` holds the rules, `engine/` applies them, and `store/` and `reports/` read the results."""

import re
from contextlib import suppress
from functools import cache
from importlib.resources import files
from threading import Lock

import duckdb
import polars as pl

from . import functions, workings

# The scripts that are made from the folders of the systems.
_MADE = {
    "made/functions": functions.macros,
    "made/codes": workings.codes,
    "made/triangles": workings.triangles,
    "made/records": workings.records,
    "made/lists": workings.lists,
}
# In each of these lists, a script needs only those before it.
RULES = ("engine/numbers", "engine/cells", "made/functions")
REFERENCE = ("reference/roads", "reference/embankments", "reference/canals")
FOR_ANALYSTS = (*RULES, "made/triangles", "engine/descriptive", *REFERENCE)
FOR_RUNS = ("engine/numbers", "made/codes", "made/triangles", "engine/organic", "engine/descriptive")
FOR_RECORDS = ("engine/numbers", "made/codes", "made/lists", "engine/verdicts", "engine/symbols", "made/records")

_installing = Lock()
_installed: set[str] = set()


@cache
def script(name: str) -> str:
    """The text of one file, such as `engine/numbers`, or of a script that is made from the systems."""
    return _MADE[name]() if name in _MADE else files(__name__).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def replacing(statements: str) -> str:
    """The statements in a form that can be run again."""
    return re.sub(r"(?m)^CREATE (?=MACRO|TABLE|VIEW)", "CREATE OR REPLACE ", statements)


def scripts(*names: str) -> str:
    """These scripts as one, which can be run again."""
    return replacing("\n".join(map(script, names)))


def bare_database() -> duckdb.DuckDBPyConnection:
    """An in-memory database that downloads nothing."""
    # With `type_pushdown` on, DuckDB 2.0 turns TRY_CAST on a CSV column into a cast that fails.
    connection = duckdb.connect(config={"autoinstall_known_extensions": False, "disabled_optimizers": "type_pushdown"})
    # In a notebook without ipywidgets the bar is off already, and turning it off raises.
    with suppress(duckdb.InvalidInputException):
        connection.execute("SET enable_progress_bar = false")
    return connection


def open_database(*names: str) -> duckdb.DuckDBPyConnection:
    """An in-memory database that holds these scripts, and the list of the systems."""
    connection = bare_database()
    connection.execute(scripts("made/lists", *names))
    return connection


@cache
def _shared_database() -> duckdb.DuckDBPyConnection:
    """The database that runs the rules.

    DuckDB cannot tell the size of a frame, so here joins run as written, and the smaller table should come last.
    """
    database = bare_database()
    database.execute("SET disabled_optimizers = 'join_order, build_side_probe_side'")
    return database


def load(*names: str) -> int:
    """Loads these files of rules or tables into the shared database, and returns how many it holds.

    Loading a file takes longer than running a small query, so each is loaded once, when it is first asked for.
    """
    with _installing:
        for name in names:
            if name not in _installed:
                # A file that Ctrl-C cuts short must leave nothing behind.
                with _shared_database().cursor() as cursor:
                    cursor.execute(f"BEGIN; {script(name)} COMMIT;")
                _installed.add(name)
        return len(_installed)


def cursor_with(*names: str) -> duckdb.DuckDBPyConnection:
    """A new cursor on a database that the whole process shares, and that holds these files."""
    load(*names)
    with _installing:
        return _shared_database().cursor()


class _Stream:
    """Wraps a polars frame as a plain Arrow stream, since DuckDB would import pyarrow to convert the frame itself."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)


def register(connection: duckdb.DuckDBPyConnection, name: str, frame: pl.DataFrame) -> None:
    """Lets queries read a frame under a name, with no copy."""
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
