"""The user's saved views. Each is a file `views/NAME.sql` in the store, which holds one SELECT."""

import duckdb

from ... import sql
from ...schema.wording import first_line
from .folder import Store

VIEWS = "views"


def _statement(database: duckdb.DuckDBPyConnection, name: str, text: str) -> str:
    statements = database.extract_statements(text)
    if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
        raise ValueError("it must hold one SELECT, with no CREATE VIEW before it")
    return f"CREATE VIEW {sql.identifier(name)} AS\n{statements[0].query.strip().removesuffix(';')}\n;"


def create(database: duckdb.DuckDBPyConnection, store: Store) -> tuple[list[str], list[str]]:
    """Creates the views. Returns their statements in an order that works, and a message for each one that failed.

    One view may read another, so those that fail are tried again until no more succeed.
    """
    waiting, made, faults = sorted((store.folder / VIEWS).glob("[!.]*.sql")), list[str](), dict[str, str]()
    while waiting:
        before, faults = len(made), {}
        for path in [*waiting]:
            try:
                database.execute(statement := _statement(database, path.stem, path.read_text(encoding="utf-8-sig")))
                made.append(statement)
                waiting.remove(path)
            except (duckdb.Error, OSError, ValueError) as error:
                faults[path.name] = first_line(error).rstrip(".")
        if len(made) == before:
            break
    return made, [f"The view {store.shown}/{VIEWS}/{name} is left out: {why}." for name, why in faults.items()]
