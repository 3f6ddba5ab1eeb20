"""Reading the published marts, as any other reader would."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

import duckdb

from flows.common.sql import Query, identifier, literal
from flows.common.workspace import Workspace
from flows.errors import BankriskError, InputError
from flows.warehouse.database import Database, connect


@contextmanager
def open_marts(workspace: Workspace) -> Iterator[Database]:
    """A connection that can read the marts, by `mart.name` or plain `name`, and touch nothing else."""
    if not workspace.marts.is_file():
        raise InputError(f"Nothing has been published in {workspace.root}. Run `bankrisk run` on it first.")
    # Connecting to the path itself would give a cached, older file if this process had opened it before.
    with closing(connect()) as connection:
        try:
            connection.execute(f"attach {literal(workspace.marts)} as marts (read_only)")
        except duckdb.Error as error:
            raise BankriskError(
                f"published/marts.duckdb cannot be opened: {error}. Close any program that has it open for "
                "writing, or run again to publish a new one."
            ) from error
        confine(connection)
        yield Database(connection)


def confine(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute("use marts.mart")
    connection.execute("set temp_directory = ''")
    connection.execute("set enable_external_access = false")
    connection.execute("set lock_configuration = true")


@dataclass(frozen=True)
class PublishedColumn:
    name: str
    type: str
    comment: str


@dataclass(frozen=True)
class PublishedMart:
    name: str
    comment: str
    n_rows: int
    columns: tuple[PublishedColumn, ...]

    @property
    def key(self) -> list[str]:
        return self.comment.rpartition("Key: ")[2].removesuffix(".").split(", ")


def published_marts(database: Database) -> list[PublishedMart]:
    """The marts as their own file describes them, whichever release wrote it."""
    return [
        PublishedMart(
            table["name"],
            table["comment"],
            database.value(f"select count(*) from mart.{identifier(table['name'])}"),
            tuple(PublishedColumn(**column) for column in table["columns"]),
        )
        for table in database.rows(Query.from_file("warehouse/published_marts"))
    ]
