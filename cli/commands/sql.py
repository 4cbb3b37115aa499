"""The `sql` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...schema.errors import UsageError
from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import count, show_frame, tell


@app.command()
def sql(
    query: Annotated[str | None, Argument(help="DuckDB SQL.", show_default=False)] = None,
    file: Annotated[Path | None, Option("--file", "-f", metavar="FILE", help="Read the query from a file.")] = None,
    store: Annotated[
        str | None, Option(metavar="DIR", help=f"The store's folder. Default: {DEFAULT_STORE}, if it is there.")
    ] = None,
    format: shared.Format = "table",
    output: shared.Output = None,
) -> None:
    """Query samples, curves, findings, audit, sources and engineering_use.

    soilbatch sql "SELECT uscs_symbol, count(*) FROM samples GROUP BY ALL" --store survey
    """
    if (query is None) == (file is None):
        raise UsageError('Give a query or -f FILE, as in: soilbatch sql "SELECT * FROM samples" --store DIR')
    from ...pipelines.outputs.query import query as run_query

    result = run_query(query or file or "", store or (DEFAULT_STORE if Path(DEFAULT_STORE).is_dir() else None), output)
    if output:
        tell(f"Wrote {count(result.height, 'row')} to {output}.")
    else:
        show_frame(result, format)
