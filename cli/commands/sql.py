"""The `sql` and `rules` commands."""

import sys
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from ...schema.errors import UsageError
from ...schema.wording import plural
from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import show, tell


@app.command()
def sql(
    query: Annotated[str | None, Argument(help="A query in DuckDB's SQL.", show_default=False)] = None,
    file: Annotated[Path | None, Option("--file", "-f", metavar="FILE", help="Read the query from a file.")] = None,
    store: Annotated[
        str | None, Option(metavar="DIR", help=f"The store's folder. Default: {DEFAULT_STORE}, if it is there.")
    ] = None,
    format: shared.Format = "table",
    output: shared.Output = None,
) -> None:
    """Query the store's tables. With no QUERY, read standard input, or open a prompt.

    soilbatch sql "SELECT uscs_symbol, count(*) FROM samples GROUP BY ALL" --store survey
    """
    if query is not None and file is not None:
        raise UsageError("Give a query or -f FILE, not both.")
    from ...pipelines.outputs import query as querying
    from ..fitting import show_result

    store = store or (DEFAULT_STORE if Path(DEFAULT_STORE).is_dir() else None)
    if query is None and file is None and sys.stdin.isatty() and not output:
        from ..prompt import run_prompt

        run_prompt(store, format)
        return
    statements = file or query
    if statements in (None, "-"):
        statements = querying.decode(sys.stdin.buffer.read(), "standard input")
    if isinstance(statements, str) and not statements.strip():
        raise UsageError('Give a query or -f FILE, as in: soilbatch sql "SELECT * FROM samples" --store DIR')
    result = querying.query(statements or "", store, output)
    if output:
        tell(f"Wrote {plural(result.height, 'row')} to {output}.")
    else:
        show_result(result, format)


@app.command()
def rules(dialect: Annotated[Literal["duckdb", "postgresql"], Option(help="The kind of database.")] = "duckdb") -> None:
    """Print a script that creates the classification functions in your own database.

    soilbatch rules --dialect postgresql > rules.sql
    """
    from ...sql import RULES, functions, scripts

    show(scripts(*RULES) if dialect == "duckdb" else "\n\n".join(functions.postgresql_statements()))
