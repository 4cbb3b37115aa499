"""The prompt of `soilbatch sql`, with history and completion."""

import os
from pathlib import Path

import duckdb
from prompt_toolkit import PromptSession
from prompt_toolkit.completion import WordCompleter
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from .. import sql
from ..pipelines.outputs.exports.result_tables import NAMES, ResultTable
from ..pipelines.outputs.query import result_of
from ..pipelines.store.connection import connect
from ..schema.errors import SoilbatchError
from ..sql.functions import functions
from .fitting import show_result
from .terminal import tell

_KEYWORDS = "SELECT FROM WHERE GROUP ORDER HAVING LIMIT JOIN USING DISTINCT BETWEEN DESCRIBE SUMMARIZE"
_MACROS = (*(function.name for function in functions()), "passing_at", "textures")
_LEAVE = ("exit", "quit", ".exit", ".quit", "\\q")


def _history() -> History:
    folder = Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state", "soilbatch").expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "sql_history").touch(mode=0o600)
    except OSError:
        return InMemoryHistory()
    return FileHistory(folder / "sql_history")


def _completer(database: duckdb.DuckDBPyConnection, tables: tuple[str, ...]) -> WordCompleter:
    """Completes keywords, macros, tables and columns, and shows each column's meaning."""
    words = dict.fromkeys(_KEYWORDS.split(), "") | dict.fromkeys(_MACROS, "macro")
    for table in reversed(tables):
        described = ResultTable(table, database.table(table))
        for name in described.rows.columns:
            words[name if name.isidentifier() else sql.identifier(name)] = described.meaning(name)
    words |= dict.fromkeys(tables, "table")
    return WordCompleter(sorted(words, key=str.lower), ignore_case=True, meta_dict=words)


def _statement(session: PromptSession[str]) -> str:
    """Reads lines until one ends in a semicolon."""
    lines = [session.prompt("soilbatch> ")]
    if not lines[0].strip() or lines[0].strip(" ;").lower() in _LEAVE:
        return lines[0]
    while not lines[-1].rstrip().endswith(";"):
        lines.append(session.prompt("       ... "))
    return "\n".join(lines)


def run_prompt(store: str | None, format: str) -> None:
    tables = NAMES if store else ()
    with connect(store) as database:
        session = PromptSession[str](
            history=_history(), completer=_completer(database, tables), complete_while_typing=False
        )
        tell(f"The store {store} has {', '.join(tables)}." if store else "No store is open. --store DIR opens one.")
        tell("End a statement with a semicolon. Tab completes, `DESCRIBE samples;` explains, and Ctrl-D leaves.")
        while True:
            try:
                text = _statement(session)
                if text.strip(" ;").lower() in _LEAVE:
                    return
                if text.strip(" ;\n"):
                    show_result(result_of(database, text, has_store=bool(store)), format)
            except EOFError:
                return
            except KeyboardInterrupt:
                continue
            except RuntimeError as error:
                # This is how DuckDB reports a Ctrl-C during a query.
                if "interrupted" not in str(error).lower():
                    raise
            except SoilbatchError as error:
                tell(f"Error: {error}")
