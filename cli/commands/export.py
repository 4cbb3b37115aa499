"""The `export` command."""

from typing import Annotated

from typer import Argument, Option

from ...schema.wording import plural
from .. import options as shared
from ..app import app
from ..options import DEFAULT_STORE
from ..terminal import progress, tell

_TARGETS = ".csv, .xlsx, .parquet, .json or .geojson for one table; .duckdb, .sqlite, .gpkg or postgresql://… for all."


@app.command()
def export(
    file: Annotated[str, Argument(help=_TARGETS, show_default=False)],
    store: shared.Store = DEFAULT_STORE,
    table: Annotated[str, Option(metavar="NAME", help="The table to write, such as findings.")] = "samples",
    where: Annotated[str | None, Option(metavar="SQL", help='Write only these samples, as "depth_m < 3".')] = None,
    schema: Annotated[str | None, Option(metavar="NAME", help="The PostgreSQL schema. Default: soilbatch.")] = None,
) -> None:
    """Write the results as one file, or into PostgreSQL.

    soilbatch export results.xlsx --store survey
    """
    from ...pipelines.outputs.exports import export as exporting
    from ...pipelines.readers import without_password

    with progress() as report:
        rows = exporting.export(file, store, table, where=where, schema=schema, progress=report)
    others = ", with the other tables" if exporting.takes_every_table(file) else ""
    tell(f"Wrote {plural(rows, 'row')} of {table} to {without_password(file)}{others}.")
