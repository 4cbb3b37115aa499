"""Writes a query's result as a layer of points in its own GeoPackage."""

import re
import sqlite3
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import polars as pl

from .... import sql
from ....schema.errors import SoilbatchError, UsageError
from ....schema.progress import quiet
from ...store.folder import PathLike
from ..files import checked_target, writing
from .result_tables import ResultTable
from .to_sqlite import write_geopackage

# The description of each column, by which a layer is known to be ours.
_DESCRIPTION = "A column of a query by soilbatch"


class _Layer(ResultTable):
    def meaning(self, column: str) -> str:
        return _DESCRIPTION


def _layer_name(path: Path) -> str:
    """A layer name made from the file's name. Its prefix keeps it apart from exported tables and SQL keywords."""
    return re.sub(r"[^a-z0-9]+", "_", f"layer_{path.stem.lower()}").rstrip("_")


def _has_our_layer(path: Path, name: str) -> bool:
    query = "SELECT 1 FROM gpkg_data_columns WHERE table_name = ? AND description = ?"
    with suppress(sqlite3.Error), closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as old:
        return bool(old.execute(query, [name, _DESCRIPTION]).fetchall())
    return False


def write_layer(result: pl.DataFrame, target: PathLike, store: PathLike | None) -> None:
    """Writes the layer. If it exists, it is replaced, and the rest of the file, such as its styles, is kept."""
    result = result.rename({name: name.lower() for name in result.columns if name.lower() in ("latitude", "longitude")})
    if not all(result.schema.get(name, pl.String()).is_numeric() for name in ("latitude", "longitude")):
        raise UsageError(
            "A GeoPackage needs the numbers `latitude` and `longitude` in the result. "
            "Select them from `samples`, or join `sample_locations`."
        )
    with sql.bare_database() as database, checked_target(target, store) as path, ExitStack() as stack:
        name, is_there = _layer_name(path), path.is_file() and path.stat().st_size > 0
        if is_there and not _has_our_layer(path, name):
            raise SoilbatchError(f"{path} was not made by `soilbatch sql`, and is left as it is. Choose another name.")
        numbers = (
            pl.col("latitude", "longitude").cast(pl.Float64),
            pl.selectors.decimal().exclude("latitude", "longitude").cast(pl.Float64),
        )
        sql.register(database, "result", result.with_columns(*numbers))
        written = path if is_there else stack.enter_context(writing(target, store))
        write_geopackage([_Layer(name, database.table("result"))], written, quiet)
