"""Writes the result tables to a schema of a PostgreSQL database, in one transaction.

A table is emptied and filled again, and never dropped, so that a user's views and grants stay.
"""

import re
import warnings
from typing import Any, NamedTuple

import polars as pl

from .... import sql
from ....schema.addresses import without_password
from ....schema.errors import InputError, SoilbatchError, UsageError
from ....schema.progress import Progress
from ....schema.results import ENGINEERING_USE
from ....sql import identifier, literal
from ....sql.functions import postgresql_statements
from ...readers.databases.postgres import OWN_TABLE, driver_errors, is_lost, server_message, transaction
from .result_tables import SAMPLE_KEY, ResultTable

DEFAULT_SCHEMA = "soilbatch"
_NAME_BYTES = 63
_POINT = "geom"
_RESERVED = ("tableoid", "xmin", "cmin", "xmax", "cmax", "ctid", _POINT)
_SAMPLE_KEY = ", ".join(SAMPLE_KEY)
# PostgreSQL's type for each of DuckDB's. Any other is written as text.
_TYPES = {
    "DOUBLE": "double precision",
    "BIGINT": "bigint",
    "INTEGER": "integer",
    "BOOLEAN": "boolean",
    "DATE": "date",
    "TIMESTAMP": "timestamp without time zone",
    "VARCHAR[]": "text[]",
}
_FIRST_WITH_FUNCTIONS = 140000
_FUNCTIONS = """
    SELECT proname::text, oid::regprocedure::text, obj_description(oid, 'pg_proc') FROM pg_proc
    WHERE pronamespace = (SELECT oid FROM pg_namespace WHERE nspname::text = $1)
"""
_OWN_TEXTS = ("message", "cause", "detail", *ENGINEERING_USE)
_IN_ASCII = {
    "−": "-", "–": "-", "—": "-", "…": "...", "≥": ">=", "≤": "<=", "×": "x", "µ": "u", "μ": "u", "²": "2", "³": "3",
    "°": " deg", "±": "+/-", "’": "'", "“": '"', "”": '"',
}  # fmt: skip


class _OldColumn(NamedTuple):
    type: str
    view: str | None


class _Conflict(Exception):
    """A table, view or function of the user's prevents the export."""


def _fetch(cursor: Any, statement: str, *parameters: str) -> list[tuple[Any, ...]]:
    cursor.execute(statement, parameters or None)
    return list(cursor.fetchall())


class _Writer:
    """Writes one table. `signs` maps the characters in our own texts that the database's encoding may lack to ASCII."""

    def __init__(self, cursor: Any, schema: str, table: ResultTable, signs: dict[str, str]) -> None:
        self.cursor, self.schema, self.table, self.signs = cursor, schema, table, signs
        self.target = f"{identifier(schema)}.{table.name}"
        self.names = table.column_names(_RESERVED, _NAME_BYTES)
        self.types = {self.names[column]: _TYPES.get(kind, "text") for column, kind in table.types.items()}

    def alter(self, change: str) -> None:
        self.cursor.execute(f"ALTER TABLE {self.target} {change}")

    def create(self) -> None:
        """Creates the table, unless an earlier export did. Raises if the user has a table of that name."""
        comment = "SELECT coalesce(obj_description(oid, 'pg_class'), '') FROM pg_class WHERE oid = to_regclass($1)"
        if found := _fetch(self.cursor, comment, self.target):
            if not found[0][0].startswith(OWN_TABLE):
                raise _Conflict(
                    f"{self.schema}.{self.table.name} was not made by soilbatch, and is never touched. "
                    "Give --schema another name"
                )
            return
        columns = [f"{identifier(name)} {kind}" for name, kind in self.types.items()]
        key = [f"PRIMARY KEY ({', '.join(self.table.key)})"] if self.table.key else []
        self.cursor.execute(f"CREATE TABLE {self.target} ({', '.join(columns + key)})")
        self.cursor.execute(f"COMMENT ON TABLE {self.target} IS '{OWN_TABLE} The next export replaces its rows.'")
        if self.table.needs_index:
            self.cursor.execute(f"CREATE INDEX ON {self.target} ({_SAMPLE_KEY})")

    def match_columns(self) -> None:
        """Adds, drops and retypes columns to match this export. A column that a view reads is kept if possible."""
        described = _fetch(self.cursor, sql.script("postgres/columns"), self.target)
        old = {name: _OldColumn(kind, view) for name, kind, view in described}
        for name, before in old.items():
            if name not in self.types and not before.view:
                self.alter(f"DROP COLUMN {identifier(name)}")
        for name, kind in self.types.items():
            if name not in old:
                self.alter(f"ADD COLUMN {identifier(name)} {kind}")
            elif old[name].type != kind:
                self._change_type(name, old[name])
        for column, name in self.names.items():
            meaning = literal(self.table.meaning(column).translate(str.maketrans(self.signs)))
            self.cursor.execute(f"COMMENT ON COLUMN {self.target}.{identifier(name)} IS {meaning}")

    def _change_type(self, name: str, old: _OldColumn) -> None:
        if not old.view:
            self.alter(f"ALTER COLUMN {identifier(name)} TYPE {self.types[name]} USING null")
        elif old.type == "text" or (old.type, self.types[name]) == ("double precision", "bigint"):
            self.types[name] = old.type
        else:
            raise _Conflict(
                f"the column {name!r} of {self.table.name} was {old.type} and is now {self.types[name]}, and the view "
                f"{old.view} reads it. Drop that view, export, and create it again"
            )

    def add_point(self) -> None:
        """Adds a generated geometry column, if the database has PostGIS."""
        postgis = "SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'postgis'"
        for (home,) in _fetch(self.cursor, postgis):
            point = f"{home}.ST_SetSRID({home}.ST_MakePoint(longitude, latitude), 4326)"
            self.alter(
                f"ADD COLUMN IF NOT EXISTS {_POINT} {home}.geometry(Point, 4326) GENERATED ALWAYS AS ({point}) STORED"
            )
            self.cursor.execute(f"COMMENT ON COLUMN {self.target}.{_POINT} IS 'The longitude and latitude as a point'")

    def _cells(self, chunk: pl.DataFrame) -> pl.DataFrame:
        """Casts a chunk to the table's types, which the driver does not check. NUL is replaced: text cannot hold it."""
        chunk.columns = list(self.types)
        if self.signs and (own_texts := [name for name in _OWN_TEXTS if self.types.get(name) == "text"]):
            chunk = chunk.with_columns(pl.col(own_texts).cast(pl.String).str.replace_many(self.signs))
        texts = [chunk[name].cast(pl.String) for name, kind in self.types.items() if kind == "text"]
        numbers = [chunk[name].cast(pl.Float64) for name, kind in self.types.items() if kind == "double precision"]
        return chunk.with_columns(*numbers, *(text.str.replace_all("\0", "�", literal=True) for text in texts))

    def fill(self, progress: Progress) -> None:
        """Inserts the rows. The foreign key is added afterwards, which is much faster than checking each row."""
        reference = f"{self.table.name}_sample"
        if self.table.refers_to_samples:
            self.alter(f"DROP CONSTRAINT IF EXISTS {reference}")
        for chunk in self.table.chunks(progress):
            rows = self._cells(chunk).to_arrow(compat_level=pl.CompatLevel.oldest())
            self.cursor.adbc_ingest(self.table.name, rows, mode="append", db_schema_name=self.schema)
        if self.table.refers_to_samples:
            samples = f"{identifier(self.schema)}.samples"
            self.alter(f"ADD CONSTRAINT {reference} FOREIGN KEY ({_SAMPLE_KEY}) REFERENCES {samples}")


def _create_functions(cursor: Any, schema: str) -> None:
    """Creates the classification functions, from PostgreSQL 14 on. Raises if the user has a function of such a name."""
    if int(_fetch(cursor, "SELECT current_setting('server_version_num')")[0][0]) < _FIRST_WITH_FUNCTIONS:
        warnings.warn("The tables are written. The functions need PostgreSQL 14 or later.", stacklevel=2)
        return
    statements = postgresql_statements()
    names = re.findall(r"FUNCTION (\w+)", " ".join(statements))
    for name, _, comment in _fetch(cursor, _FUNCTIONS, schema):
        if name in names and not (comment or "").startswith(OWN_TABLE):
            raise _Conflict(f"the function {schema}.{name} was not made by an export. Give --schema another name")
    cursor.execute(f"SET LOCAL search_path = {identifier(schema)}")
    for statement in statements:
        cursor.execute(statement)
    for name, signature, _ in _fetch(cursor, _FUNCTIONS, schema):
        if name in names:
            cursor.execute(f"COMMENT ON FUNCTION {signature} IS '{OWN_TABLE}'")


def _write(cursor: Any, tables: list[ResultTable], schema: str, progress: Progress) -> None:
    # Two exports to one schema take turns.
    _fetch(cursor, "SELECT pg_advisory_xact_lock(hashtext($1))::text", f"soilbatch {schema}")
    # Even with IF NOT EXISTS, this needs a right that the owner of a schema may lack.
    if not _fetch(cursor, "SELECT 1 FROM pg_namespace WHERE nspname::text = $1", schema):
        cursor.execute(f"CREATE SCHEMA {identifier(schema)}")
    is_unicode = _fetch(cursor, "SELECT current_setting('server_encoding')")[0][0] in ("UTF8", "SQL_ASCII")
    writers = [_Writer(cursor, schema, table, {} if is_unicode else _IN_ASCII) for table in tables]
    for writer in writers:
        writer.create()
    cursor.execute(f"TRUNCATE {', '.join(f'ONLY {writer.target}' for writer in writers)}")
    for writer in writers:
        writer.match_columns()
        if writer.table.name in ("samples", "sample_locations"):
            writer.add_point()
        writer.fill(progress)
    _create_functions(cursor, schema)
    cursor.execute("COMMIT")


def write_postgres(tables: list[ResultTable], address: str, schema: str, progress: Progress) -> None:
    if not 0 < len(schema.encode()) <= _NAME_BYTES:
        raise UsageError(f"The schema's name must have from 1 to {_NAME_BYTES} bytes. Give --schema another.")
    failed = f"Nothing was written to {without_password(address)}:"
    try:
        with transaction(address) as cursor:
            _write(cursor, tables, schema, progress)
    except InputError as error:
        raise SoilbatchError(f"{failed} {error}") from None
    except _Conflict as error:
        raise SoilbatchError(f"{failed} {error}.") from None
    except driver_errors() as error:
        advice = "Export again." if is_lost(error) else "Put that right, or give --schema another name."
        raise SoilbatchError(f"{failed} {server_message(error)}. {advice}") from None
