"""The `export` command."""

from typing import Annotated

from typer import Argument, Option

from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import count, progress, tell

_TARGETS = ".csv, .xlsx, .parquet, .json or .geojson for one table; .duckdb, .sqlite, .gpkg or postgresql://… for all."


@app.command()
def export(
    file: Annotated[str, Argument(help=_TARGETS, show_default=False)],
    store: shared.Store = DEFAULT_STORE,
    table: Annotated[str, Option(metavar="NAME", help="Another table, such as findings.")] = "samples",
    where: Annotated[str | None, Option(metavar="SQL", help='Only these samples, as in "depth_m < 3".')] = None,
    schema: Annotated[str | None, Option(metavar="NAME", help="In PostgreSQL. By default, soilbatch.")] = None,
) -> None:
    """Write the results as one file, or into PostgreSQL.

    soilbatch export results.xlsx --store survey
    """
    from ...pipelines.outputs.exports import export as exporting
    from ...pipelines.readers import without_password

    with progress() as report:
        rows = exporting.export(file, store, table, where=where, schema=schema, progress=report)
    others = ", with the other tables" if exporting.takes_every_table(file) else ""
    tell(f"Wrote {count(rows, 'row')} of {table} to {without_password(file)}{others}.")
