"""Publishing the marts to PostgreSQL in one transaction.

Tables are never dropped or truncated: grants and views stay, and readers neither wait nor see half a run.
Only the months whose rows differ are replaced. What each table holds is noted in the comment on its primary
key, so a server that missed some runs catches up, and the note is lost with the table.
"""

import io
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psycopg
import pyarrow.csv
from psycopg import sql

from flows.common.progress import in_steps
from flows.common.secrets import with_secrets, without_secrets
from flows.common.sql import Query, identifier
from flows.errors import BankriskError, InputError, TransientError
from flows.publish.plan import DIMENSIONS
from flows.publish.postgres_merge import Connection, merge_rows, references_to
from flows.settings.operations import PostgresSettings
from flows.warehouse.database import Database
from flows.warehouse.reader import PublishedMart, published_marts

TYPES = {"VARCHAR": "text", "DOUBLE": "double precision"}
NOTE = "bankrisk "
# Why a connection failed, by libpq's words. Its whole message can quote a misread URL, password and all.
CONNECTION_FAULTS = {
    "server does not support SSL": "it offers no TLS, which sslmode requires",
    "does not match host name": "its TLS certificate is for another host name",
    "certificate verify failed": "its TLS certificate is expired, or not from the authority (sslrootcert)",
    "root certificate file": "the TLS root certificate (sslrootcert) cannot be read",
    "invalid sslmode": "sslmode is not one of disable, allow, prefer, require, verify-ca and verify-full",
    "SSL|certificate|private key": "the TLS handshake failed",
    "Connection refused": "Connection refused",
    "timeout expired": "timeout expired",
    "no password supplied": "no password supplied",
    "closed the connection": "it closed the connection",
    "resolve host|translate host|getaddrinfo|not known|name resol|No such file": "there is no such server",
}


class Transaction:
    """Readers see nothing of it until it is committed. Closing it before that discards it."""

    def __init__(self, settings: PostgresSettings) -> None:
        self.settings = settings
        self.server = f"PostgreSQL ({without_secrets(settings.url or '')})"
        self.connection = _connect(settings, self.server)

    def write(self, database: Database) -> None:
        connection, schema = self.connection, self.settings.schema_name
        with self._explaining_failure():
            timeout = f"{self.settings.timeout_seconds}s"
            connection.execute("select set_config('lock_timeout', %s, true)", [timeout])
            # CREATE SCHEMA IF NOT EXISTS needs a right that the owner of a ready-made schema may lack.
            if not connection.execute("select from pg_namespace where nspname = %s", [schema]).rowcount:
                connection.execute(sql.SQL("create schema {}").format(sql.Identifier(schema)))
            # Users may have given the other marts foreign keys to the dimensions.
            in_order = sorted(published_marts(database), key=lambda mart: mart.name not in DIMENSIONS)
            for mart in in_steps(in_order, lambda mart: mart.n_rows):
                _publish_mart(database, connection, schema, mart)

    def commit(self) -> None:
        with self._explaining_failure():
            self.connection.commit()

    def close(self) -> None:
        # A pooler would drop its own connection to the server if ours ended within a transaction.
        with suppress(psycopg.Error):
            self.connection.rollback()
        self.connection.close()

    @property
    def is_lost(self) -> bool:
        return self.connection.broken

    @contextmanager
    def _explaining_failure(self) -> Iterator[None]:
        try:
            yield
        except psycopg.Error as error:
            kind = TransientError if isinstance(error, psycopg.OperationalError) else BankriskError
            cause = error.diag.message_primary or "the connection was lost"
            raise kind(f"{self.server} was not updated: {cause}. The next run catches up.") from None


def _connect(settings: PostgresSettings, server: str) -> Connection:
    try:
        return psycopg.connect(
            with_secrets(settings.url or ""),
            connect_timeout=settings.timeout_seconds,
            client_encoding="utf8",
            # A pooler such as PgBouncer hands the session, with its prepared statements, to the next client.
            prepare_threshold=None,
        )
    except (psycopg.ProgrammingError, UnicodeError):
        raise InputError(
            "postgres.url is not valid. Write it as postgresql://user:password@host/database."
        ) from None
    except psycopg.Error as error:
        raise TransientError(
            f"{server} cannot be reached: {_connection_fault(str(error))}. "
            "Check the server and postgres.url. The next run catches up."
        ) from None


def _connection_fault(message: str) -> str:
    if refusal := re.search(r"(?:FATAL|ERROR):  (.*)", message):
        return refusal[1]
    causes = (cause for words, cause in CONNECTION_FAULTS.items() if re.search(words, message))
    return next(causes, "the connection failed, and psql with the same URL will say why")


def _publish_mart(database: Database, connection: Connection, schema: str, mart: PublishedMart) -> None:
    table = sql.Identifier(schema, mart.name)
    held = _prepare_table(connection, table, mart)
    dates = [column.name for column in mart.columns if column.name in mart.key and column.type == "DATE"]
    # The same SQL in both databases.
    month = f"extract(year from {dates[0]}) * 100 + extract(month from {dates[0]})" if dates else "0"
    slices = Query.from_file("publish/slices", {"table": mart.name, "slice": month})
    wanted = {str(row["slice"]): [row["n_rows"], row["digest"]] for row in database.rows(slices)}
    changed = [int(name) for name in wanted.keys() | held.keys() if wanted.get(name) != held.get(name)]
    if changed or not held:
        replaced = sql.SQL("{} = any({})").format(sql.SQL(month), changed) if held else sql.SQL("true")

        def copy_into(target: sql.Identifier) -> None:
            _copy_rows(database, connection, target, mart, f"list_contains({changed}, {month})")

        if references_to(connection, table):
            merge_rows(connection, schema, mart, replaced, copy_into)
        else:
            connection.execute(sql.SQL("delete from {} where {}").format(table, replaced))
            copy_into(table)
    note = sql.SQL("comment on constraint {} on {} is {}")
    connection.execute(note.format(_key_name(mart), table, NOTE + json.dumps(wanted)))


def _key_name(mart: PublishedMart) -> sql.Identifier:
    return sql.Identifier(f"{mart.name}_pkey")


def _prepare_table(
    connection: Connection, table: sql.Identifier, mart: PublishedMart
) -> dict[str, list[int]]:
    """Create the table or add what it lacks, and return the count and digest of each slice in it."""
    name = table.as_string(connection)
    described = connection.execute(Query.from_file("publish/postgres_table").text, {"name": name}).fetchone()
    note, existing = described or (NOTE + "{}", [])
    if not (note or "").startswith(NOTE):
        raise InputError(
            f"PostgreSQL already has a table {name} that bankrisk did not make. "
            f"Set another postgres.schema_name."
        )
    additions = [
        sql.SQL("add column {} {}").format(
            sql.Identifier(column.name), sql.SQL(TYPES.get(column.type, column.type))
        )
        for column in mart.columns
        if column.name not in existing
    ]
    if described is None:
        connection.execute(sql.SQL("create table {} ()").format(table))
        key = sql.SQL(", ").join(map(sql.Identifier, mart.key))
        additions.append(sql.SQL("add constraint {} primary key ({})").format(_key_name(mart), key))
    if additions:
        connection.execute(sql.SQL("alter table {} {}").format(table, sql.SQL(", ").join(additions)))
    comments = [sql.SQL("comment on table {} is {}").format(table, mart.comment)] + [
        sql.SQL("comment on column {}.{} is {}").format(table, sql.Identifier(column.name), column.comment)
        for column in mart.columns
    ]
    connection.execute(sql.SQL("; ").join(comments))

    held: dict[str, list[int]] = json.loads(note.removeprefix(NOTE))
    ((n_rows,),) = connection.execute(sql.SQL("select count(*) from {}").format(table))
    return held if not additions and n_rows == sum(count for count, _ in held.values()) else {}


def _copy_rows(
    database: Database, connection: Connection, table: sql.Identifier, mart: PublishedMart, condition: str
) -> None:
    # PostgreSQL's text cannot hold a NUL.
    columns = ", ".join(
        f"replace({identifier(c.name)}, chr(0), '\ufffd')" if c.type == "VARCHAR" else identifier(c.name)
        for c in mart.columns
    )
    names = sql.SQL(", ").join(sql.Identifier(column.name) for column in mart.columns)
    with connection.cursor().copy(
        sql.SQL("copy {} ({}) from stdin (format csv)").format(table, names)
    ) as copy:
        for batch in database.batches(f"select {columns} from mart.{mart.name} where {condition}"):
            text = io.BytesIO()
            pyarrow.csv.write_csv(batch, text, pyarrow.csv.WriteOptions(include_header=False))
            copy.write(text.getvalue())
