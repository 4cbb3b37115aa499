"""gINT projects. They are Access databases whose tables are keyed by `PointID` and `Depth`."""

from ..layouts.cells import as_text
from .database import Database

_UNITS = {"E": "ft", "M": "m"}


def _table(database: Database, name: str) -> str | None:
    return next((table for table in database.tables if table.upper() == name), None)


def points_table(database: Database) -> str | None:
    """The table of boreholes, which places the samples of any other."""
    return _table(database, "POINT")


def depth_unit(database: Database) -> str | None:
    """`Input Units` in the table PROJECT is `E` for feet, and nothing else in the file says so."""
    project = _table(database, "PROJECT")
    for column in database.whole_table(project, limit=2) if project else ():
        if column.name.lower().replace("_", " ") == "input units":
            written = set(as_text(column).str.head(1).str.to_uppercase())
            return _UNITS.get(written.pop()) if len(written) == 1 else None
    return None
