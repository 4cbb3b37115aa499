"""PostgreSQL and PostGIS."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import polars as pl

from .... import sql
from ....schema.addresses import for_driver, mask_passwords
from ....sql import identifier
from ..frames import from_arrow
from .database import NO_TABLE, Database, DatabaseError, missing_extra, query_failed

# How the comment begins on each table that an export made.
OWN_TABLE = "Written by soilbatch."
LOCK_WAITS_SECONDS = 30
_LOST = r"closed the connection|terminating connection|no connection to the server|SSL SYSCALL|could not receive data"
_READ_AS_THEY_COME = ("bool", "int2", "int4", "int8", "float4", "float8", "numeric", "bytea", "geometry", "geography")
# These may be `infinity`, which no other program takes for a date.
_MOMENTS = ("date", "timestamp", "timestamptz")
_POSTGIS_SYSTEMS_TABLE = """
    SELECT oid::regclass::text FROM pg_class
    WHERE relname = 'spatial_ref_sys' AND has_schema_privilege(relnamespace, 'USAGE')
        AND has_table_privilege(oid, 'SELECT')
"""
_OTHER_SYSTEMS = """
    SELECT srid, CASE
        WHEN upper(auth_name) IN ('EPSG', 'ESRI') AND auth_srid IS NOT null THEN upper(auth_name) || ':' || auth_srid
        ELSE coalesce(nullif(srtext, ''), proj4text)
    END
    FROM {} WHERE (upper(auth_name), auth_srid) IS DISTINCT FROM ('EPSG', srid)
"""


def server_message(error: Exception) -> str:
    """The server's or libpq's message on one line, without the driver's prefix or any password."""
    text = mask_passwords(str(error))
    said = re.search(r"(?:ERROR|FATAL): +(.*)(?:\nDETAIL: +(.*))?", text)
    line = " ".join(filter(None, said.groups())) if said else text.partition("\n")[0].rpartition("[libpq] ")[2]
    return line.strip().rstrip(".")[:400]


def is_lost(error: Exception) -> bool:
    return re.search(_LOST, str(error)) is not None


def _refusal(error: Exception) -> DatabaseError:
    said = server_message(error).removeprefix("Failed to connect: ")
    if re.search("authentication failed|no password supplied", said):
        return DatabaseError(
            f"the server refused the user or the password ({said}). Give the password in PGPASSWORD or ~/.pgpass."
        )
    if re.search("Connection refused|timeout expired|could not translate|No such file", said):
        return DatabaseError(f"no server answers ({said}). Check the host and the port, and that it is running.")
    return DatabaseError(f"it cannot be opened: {said}. Check the address: postgresql://USER@HOST:PORT/DATABASE.")


@contextmanager
def transaction(address: str) -> Iterator[Any]:
    """Yields a cursor in one transaction, which is rolled back unless the caller commits it."""
    try:
        from adbc_driver_postgresql import dbapi
    except ImportError:
        raise missing_extra("PostgreSQL", "postgres") from None
    try:
        connection = dbapi.connect(for_driver(address), autocommit=True)
    except dbapi.Error as error:
        raise _refusal(error) from None
    cursor = connection.cursor()
    try:
        cursor.execute("BEGIN")
        cursor.execute(f"SET LOCAL lock_timeout = '{LOCK_WAITS_SECONDS}s'")
        yield cursor
    finally:
        for handle in (cursor, connection):
            with suppress(dbapi.Error):
                handle.close()


def driver_errors() -> tuple[type[Exception], ...]:
    """The exceptions that the driver can raise. An error in a late row is raised by Arrow."""
    import pyarrow
    from adbc_driver_manager import Error

    return Error, pyarrow.ArrowException, OSError


def _plain(column: str, type_name: str) -> str:
    if type_name in _MOMENTS:
        return f"CASE WHEN isfinite({column}) THEN {column} END"
    return column if type_name in _READ_AS_THEY_COME else f"{column}::text"


def _in_plain_types(cursor: Any, statement: str) -> tuple[str, list[str]]:
    """The statement with its UUIDs, arrays and the like as text, and the names of its columns."""
    fields = cursor.adbc_execute_schema(statement)
    if not len(fields):
        raise query_failed(NO_TABLE)
    types = [(field.metadata or {}).get(b"POSTGRESQL:type", b"").decode() for field in fields]
    columns = [_plain(f"c{place}", name) for place, name in enumerate(types)]
    places = ", ".join(f"c{place}" for place in range(len(fields)))
    inner = re.sub(r";(\s|--.*|;)*\Z", "", statement)
    return f"WITH given ({places}) AS (\n{inner}\n) SELECT {', '.join(columns)} FROM given", fields.names


class PostgreSQL(Database):
    format = "PostgreSQL"

    def __init__(self, address: str) -> None:
        self._address = address
        self.tables, self.others, self._statements = [], [], {}
        for table in pl.concat(self._read(sql.script("postgres/tables"))).iter_rows(named=True):
            name = table["name"] if table["is_visible"] else f"{table['schema']}.{table['name']}"
            is_searched = table["is_plain_table"] and not (table["comment"] or "").startswith(OWN_TABLE)
            (self.tables if is_searched else self.others).append(name)
            order = f" ORDER BY {table['primary_key']}" if table["primary_key"] else ""
            own = f" WHERE tableoid NOT IN ({table['heirs_apart']})" if table["heirs_apart"] and is_searched else ""
            whole = f"SELECT * FROM {identifier(table['schema'])}.{identifier(table['name'])}"
            self._statements[name] = f"{whole}{own}{order}"
        self.systems = self._systems()

    def _systems(self) -> dict[int, str]:
        """The coordinate systems in PostGIS's `spatial_ref_sys` whose SRID is not their EPSG code, by SRID."""
        homes = pl.concat(self._read(_POSTGIS_SYSTEMS_TABLE)).to_series()
        return dict(row for home in homes for row in pl.concat(self._read(_OTHER_SYSTEMS.format(home))).rows())

    def _read(self, statement: str, is_query: bool = False) -> Iterator[pl.DataFrame]:
        try:
            with transaction(self._address) as cursor:
                cursor.execute("SET TRANSACTION READ ONLY")
                # With either of these on, a table with no primary key would come in a different order each time.
                cursor.execute("SET LOCAL synchronize_seqscans = off")
                cursor.execute("SET LOCAL max_parallel_workers_per_gather = 0")
                plain, names = _in_plain_types(cursor, statement)
                cursor.execute(plain)
                batches = cursor.fetch_record_batch()
                yield from_arrow(batches.schema.empty_table().rename_columns(names))
                yield from (from_arrow(batch.rename_columns(names)) for batch in batches)
        except DatabaseError:
            raise
        except driver_errors() as error:
            said = server_message(error)
            if is_lost(error):
                raise DatabaseError(f"the connection was lost ({said}). Run again.") from None
            raise (query_failed(said) if is_query else DatabaseError(f"it cannot be read: {said}.")) from None

    def rows(self, table: str, limit: int | None = None) -> Iterator[pl.DataFrame]:
        return self._read(f"{self._statements[table]} LIMIT {limit or 'ALL'}")

    def query(self, statement: str) -> Iterator[pl.DataFrame]:
        return self._read(statement, is_query=True)
