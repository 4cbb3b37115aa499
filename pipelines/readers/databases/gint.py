"""gINT projects. They are Access databases whose tables are keyed by `PointID` and `Depth`."""

from dataclasses import replace

from ...layouts.layout import Column
from ...layouts.table import Table
from ...layouts.values.cells import as_text
from .database import Database

_UNITS = {"E": "ft", "M": "m"}


def _table(database: Database, name: str) -> str | None:
    return next((table for table in database.tables if table.upper() == name), None)


def points_table(database: Database) -> str | None:
    """The name of gINT's table of boreholes, if the database has it."""
    return _table(database, "POINT")


def input_unit(database: Database) -> str | None:
    """The project's length unit, `ft` or `m`, from `Input Units` in the table PROJECT. Nothing else states it."""
    project = _table(database, "PROJECT")
    for column in database.whole_table(project, limit=2) if project else ():
        if column.name.lower().replace("_", " ") == "input units":
            written = set(as_text(column).str.head(1).str.to_uppercase())
            return _UNITS.get(written.pop()) if len(written) == 1 else None
    return None


def set_coordinate_unit(table: Table, unit: str) -> None:
    """Gives the project's unit to eastings and northings that have no unit and no coordinate system."""

    def is_bare(column: Column) -> bool:
        return column.field in ("easting_m", "northing_m") and not column.unit and column.name != column.field

    if any(map(is_bare, table.layout.columns)) and not table.layout.column("crs"):
        columns = tuple(replace(column, unit=unit) if is_bare(column) else column for column in table.layout.columns)
        table.layout = replace(table.layout, columns=columns)
        table.note(f"Eastings and northings are read in {unit}, as Input Units says. --crs names their grid.")
