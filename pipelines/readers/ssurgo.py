"""Reads SSURGO, from files or a database: the horizons of `chorizon`, each with its representative classes."""

import re
from collections.abc import Iterable
from pathlib import Path

import polars as pl

from ...schema.errors import InputError
from ...schema.options import ReadOptions
from ...schema.vocabulary import cell_texts
from ..layouts.content import Content
from ..layouts.layout import Column
from ..layouts.sheets import as_content
from ..layouts.table import Table
from ..layouts.values.cells import as_text
from . import frames, text
from .csv_records import split_records
from .databases.database import Database
from .lookups import column_named, look_up

HORIZONS = "chorizon"
# The tables of classes. Their columns are in the order of a file with no header, as the Web Soil Survey ships it.
_COLUMNS = {
    "chunified": ("unifiedcl", "rvindicator", "chkey", "chunifiedkey"),
    "chaashto": ("aashtocl", "rvindicator", "chkey", "chaashtokey"),
    "chtexturegrp": ("texture", "stratextsflag", "rvindicator", "texdesc", "chkey", "chtgkey"),
    "chtexture": ("texcl", "lieutex", "chtgkey", "chtkey"),
}
_NEEDED = {"unifiedcl", "aashtocl", "texcl", "rvindicator", "chkey", "chtgkey"}
# A table's file may have a name of eight letters.
_TABLES = {"chunifie": "chunified", "chtexgrp": "chtexturegrp", "chtextur": "chtexture"} | {n: n for n in _COLUMNS}
_SUFFIXES = ("", ".txt", ".csv", ".tsv", ".psv", ".dat", ".parquet")
_HORIZON_COLUMNS = 171
# The positions, from 1, of the columns that are read.
# fmt: off
_HORIZON_PLACES = {
    1: "hzname", 7: "hzdept_r", 10: "hzdepb_r", 16: "fraggt10_r", 19: "frag3to10_r", 22: "sieveno4_r",
    25: "sieveno10_r", 28: "sieveno40_r", 31: "sieveno200_r", 34: "sandtotal_r", 52: "silttotal_r", 61: "claytotal_r",
    104: "ll_r", 107: "pi_r", 170: "cokey", 171: "chkey",
}
# fmt: on
_ADDED = (
    Column("unifiedcl", "recorded_uscs"),
    Column("aashtocl", "recorded_aashto"),
    Column("texcl", "recorded_usda"),
    Column("lieutex", kept_as="VARCHAR"),
)


def _class_table(rows: pl.DataFrame, table: str, shown: str) -> pl.DataFrame:
    columns = {column.name.lower(): as_text(column) for column in rows}
    if missing := [name for name in _COLUMNS[table] if name in _NEEDED and name not in columns]:
        raise InputError(f"{shown} should have the columns {', '.join(missing)}. Export it again.")
    return pl.DataFrame({name: columns[name] for name in _COLUMNS[table] if name in columns})


def _add_classes(horizons: Table, classes: dict[str, pl.DataFrame]) -> None:
    """Adds each horizon's representative classes as recorded ones. Several are joined, as `CL/ML`."""
    key = column_named(horizons, "chkey") or horizons.layout.column("sample_id")
    if key is None:
        return
    if "chtexturegrp" in classes and "chtexture" in classes:
        classes["chtexturegrp"] = classes["chtexturegrp"].join(classes["chtexture"], on="chtgkey")
    is_representative = pl.col("rvindicator").str.to_lowercase().is_in(cell_texts("yes"))
    for column in _ADDED:
        is_present = column_named(horizons, column.name) or (column.field and horizons.layout.column(column.field))
        for rows in classes.values():
            if {column.name, "rvindicator"} <= set(rows.columns) and not is_present:
                chosen = rows.filter(is_representative).drop_nulls(column.name)
                joined = chosen.group_by("chkey").agg(pl.col(column.name).unique().sort().str.join("/"))
                look_up(horizons, {key.name: "chkey"}, joined, [column])


def _is_horizons_file(path: Path) -> bool:
    return path.stem.lower() == HORIZONS and path.suffix.lower() in _SUFFIXES


def recognises(path: Path, _: bytes) -> bool:
    return _is_horizons_file(path)


def companions(path: Path) -> list[Path]:
    """The tables of classes beside a `chorizon` file."""
    beside = path.parent.iterdir() if _is_horizons_file(path) else ()
    return sorted(other for other in beside if other.stem.lower() in _TABLES and other.suffix == path.suffix)


def _missing_header(start: str) -> bytes:
    """The header line to add to a `chorizon` file that has none. Empty if it has one."""
    line = start.partition("\n")[0]
    if "|" not in line or re.search(r"(?i)chkey|_r\b", line):
        return b""
    if (width := len(split_records(line, "|")[0])) != _HORIZON_COLUMNS:
        raise InputError(
            f"it has no header and {width} columns, where SSURGO's {HORIZONS} has {_HORIZON_COLUMNS}. "
            "Add a line that names the columns."
        )
    return "|".join(_HORIZON_PLACES.get(place, "") for place in range(1, width + 1)).encode() + b"\n"


def _file_rows(path: Path, names: tuple[str, ...]) -> tuple[pl.DataFrame, int]:
    """The rows of a table of classes, and the number of the first."""
    data, empty = path.read_bytes(), pl.DataFrame(schema=dict.fromkeys(names, pl.String))
    if not data.strip():
        return empty, 1
    if frames.is_parquet(path, data):
        return pl.concat(list(frames.parquet_chunks(path)) or [empty]), 1
    first = data.partition(b"\n")[0]
    has_header = b"key" in first.lower()
    separator = max("|,\t;", key=lambda mark: first.count(mark.encode()))
    try:
        rows = pl.read_csv(data, separator=separator, has_header=has_header, infer_schema=False, encoding="utf8-lossy")
        rows.columns = rows.columns if has_header else list(names)
    except pl.exceptions.PolarsError:
        raise InputError(
            f"{path.name} beside it should have the columns {', '.join(names)}. Export it again."
        ) from None
    return rows, 1 + has_header


def read_files(path: Path, options: ReadOptions) -> Content:
    """Reads a `chorizon` file with the tables of classes beside it."""
    is_parquet = path.suffix.lower() == ".parquet"
    found = frames.read_parquet(path, options) if is_parquet else text.read_text(path, options, _missing_header)
    content = as_content(found, options).checked()
    classes = {}
    for other in companions(path):
        table = _TABLES[other.stem.lower()]
        rows, first_row = _file_rows(other, _COLUMNS[table])
        classes[table] = _class_table(rows, table, f"{other.name} beside it")
        content.rest += [(other.name, row, list(cells)) for row, cells in enumerate(classes[table].rows(), first_row)]
        content.format = "SSURGO"
    _add_classes(content.tables[0], classes)
    return content


def class_tables(horizons: str, names: Iterable[str]) -> dict[str, str]:
    """If `horizons` is a `chorizon` table, the names of the tables of classes in its schema, by their SSURGO names."""
    schema, is_horizons, rest = horizons.lower().rpartition(HORIZONS)
    if not is_horizons or rest or schema[-1:] not in ("", "."):
        return {}
    wanted = {schema + name: table for name, table in _TABLES.items()}
    return {wanted[name.lower()]: name for name in names if name.lower() in wanted}


def add_classes_from(database: Database, horizons: Table) -> None:
    names = class_tables(horizons.layout.sheet or "", database.names)
    tables = {table: (database.whole_table(name), name) for table, name in names.items()}
    _add_classes(horizons, {t: _class_table(rows, t, f"its table {name}") for t, (rows, name) in tables.items()})
