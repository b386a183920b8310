"""Opens a warehouse file, and says clearly why when it cannot."""

import contextlib
import os
from os import PathLike
from pathlib import Path

import duckdb

from mortalis.errors import MortalisError
from mortalis.files import is_duckdb

FORMAT_VERSION = 1
DEFAULT_FILE = "mortalis.duckdb"
# DuckDB 2 writes files that 1.x drivers refuse, unless told otherwise. profiles.yml says the same.
STORAGE = {"storage_compatibility_version": "v1.0.0"}
_SPARE_NAME = "mortalis_warehouse"  # for a file whose own name would be ambiguous in SQL


class LockedError(MortalisError):
    """Another program has the file open in a way that excludes us."""


def connect(
    path: str | PathLike[str] | None = DEFAULT_FILE, read_only: bool = True
) -> duckdb.DuckDBPyConnection:
    """A DuckDB connection to a warehouse, with every UDF and its macros registered.

    It is read-only unless asked otherwise, so that BI tools can hold the file too. With `None` or
    `":memory:"` it is an empty database, for using the UDFs on tables of your own. After a rebuild,
    connect again to see the new tables.

    Example:
        >>> mortalis.connect("mortalis.duckdb").sql("from longevity").df()
    """
    from mortalis.udfs import sql

    if path is None or path == ":memory:":
        connection = duckdb.connect()
    else:
        file = Path(path).expanduser()
        connection = _latest(file) if read_only else opened(file, read_only=False)
    sql.register(connection)
    return connection


def _latest(path: Path) -> duckdb.DuckDBPyConnection:
    """A read-only connection to the file that is at `path` now.

    While this process holds a warehouse that a build has since replaced, DuckDB answers every new
    connection from the old file. Only an attached file is opened afresh.
    """
    with opened(path) as held:
        [(name,)] = held.sql("select current_database()").fetchall()
        stamps = info(held, "build")
    attached = _attached(path, _SPARE_NAME if name == "memory" else name)
    if info(attached, "build") != stamps:
        return attached
    attached.close()
    return opened(path)


def _attached(path: Path, name: str) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect()
    connection.execute(
        f"attach {literal(path.absolute())} as {quoted(name)} (type duckdb, read_only)"
    )
    return connection.execute(f"use {quoted(name)}")


def is_named_as_schema(connection: duckdb.DuckDBPyConnection) -> bool:
    """Whether the file has a schema of its own name: in bi.duckdb, bi.mortality is ambiguous."""
    query = """
        from duckdb_schemas()
        where database_name = current_database() and lower(schema_name) = lower(database_name)
    """
    return bool(connection.sql(query).fetchall())


def opened(path: Path, read_only: bool = True) -> duckdb.DuckDBPyConnection:
    """A plain connection to an existing DuckDB file of a format that this version knows."""
    if not path.is_file():
        raise MortalisError(f"{path}: no such file. Run `mortalis build`, or name another.")
    try:
        if not is_duckdb(path):
            raise MortalisError(f"{path} is not a DuckDB file. Move it away, or name another file.")
        connection = duckdb.connect(path.absolute(), read_only=read_only)
        if read_only and is_named_as_schema(connection):
            connection.close()
            connection = _attached(path, _SPARE_NAME)
        if prefix := schema_prefix(connection):
            with contextlib.suppress(duckdb.CatalogException):  # no mart was run yet
                connection.execute("set search_path = ?", [quoted(prefix + "main") + ",main"])
        version = info(connection, "version").get("format_version", "0")
    except (duckdb.Error, PermissionError) as error:
        raise _explained(path, error) from None
    if not version.isdigit() or int(version) > FORMAT_VERSION:
        connection.close()
        raise MortalisError(
            f"{path} has format version {version}, and this Mortalis knows only up to "
            f"{FORMAT_VERSION}. Upgrade Mortalis, or name another file."
        )
    return connection


def schema_prefix(connection: duckdb.DuckDBPyConnection) -> str:
    """What the schemas of the warehouse start with, where a dbt project has moved them aside."""
    query = """
        select regexp_replace(schema_name, '(main|raw)$', '') from duckdb_tables()
        where (schema_name, table_name) = ('main', 'warehouse_info')
            or (schema_name like '%raw' and comment = 'Made by Mortalis as build.')
        order by length(schema_name)
    """
    return next((prefix for (prefix,) in connection.sql(query).fetchall()), "")


def _explained(path: Path, error: Exception) -> MortalisError:
    # Windows refuses even to read a file that another program has open for writing.
    is_held = isinstance(error, PermissionError) and os.access(path, os.R_OK)
    if (
        is_held
        or "lock" in str(error).lower().replace("block", "")
        or "being used by" in str(error)
    ):
        return LockedError(
            f"{path} is open for writing in another program. Close it there, or reconnect that "
            "program read-only, and try again."
        )
    if "different configuration" in str(error):
        return MortalisError(
            f"This program already has {path} open in another mode, read-only or for writing. "
            "Close that connection first."
        )
    cause = str(error).splitlines()[0]
    return MortalisError(f"{path} cannot be opened ({cause}). Move it away, or name another file.")


def info(connection: duckdb.DuckDBPyConnection, kind: str) -> dict[str, str]:
    """The entries of one kind in `warehouse_info`; none if the file has no such table."""
    try:
        query = "select key, value from warehouse_info where kind = ?"
        return dict(connection.execute(query, [kind]).fetchall())
    except (duckdb.CatalogException, duckdb.BinderException):
        return {}


def row_count(connection: duckdb.DuckDBPyConnection, table: str) -> int | None:
    """The rows of one of our tables; None if the file lacks it."""
    try:
        return connection.sql(f"select count(*) from {table}").fetchall()[0][0]
    except (duckdb.CatalogException, duckdb.BinderException):
        return None


def quoted(*names: str) -> str:
    """A SQL identifier, qualified if several names are given."""
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)


def literal(text: object) -> str:
    """A SQL string."""
    return "'" + str(text).replace("'", "''") + "'"
