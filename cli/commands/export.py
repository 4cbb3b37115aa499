"""The `export` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import count, tell


@app.command()
def export(
    file: Annotated[Path, Argument(help=".csv, .xlsx, .parquet, .json, .geojson or .duckdb", show_default=False)],
    store: shared.Store = DEFAULT_STORE,
    table: Annotated[str, Option(metavar="NAME", help="Another table, such as findings.")] = "samples",
) -> None:
    """Write the results as one file.

    soilbatch export results.xlsx --store survey
    """
    from ...pipelines.outputs.export import export as run_export

    tell(f"Wrote {count(run_export(file, store, table), 'row')} of {table} to {file}.")
