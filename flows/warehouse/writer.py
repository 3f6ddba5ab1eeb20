"""Opening the warehouse for a run."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager

import duckdb

from flows.errors import BankriskError
from flows.warehouse.database import Database, connect
from flows.warehouse.lock import writer_lock
from flows.warehouse.migrations import migrate
from flows.workspace import Workspace


@contextmanager
def open_warehouse(
    workspace: Workspace, parameters: Mapping[str, object], wait_seconds: float
) -> Iterator[Database]:
    """The locked and migrated warehouse, with an empty `core` beside it."""
    with writer_lock(workspace, wait_seconds):
        try:
            connection = connect(workspace.warehouse)
        except duckdb.Error as error:
            raise BankriskError(
                f"warehouse.duckdb cannot be opened: {error}. Close any program that has it open "
                "(readers should use published/marts.duckdb), or restore it from a backup."
            ) from error
        with closing(connection):
            database = Database(connection, parameters)
            migrate(database)
            # Core tables follow from the raw rows, the settings and the date, so they are never stored.
            database.execute("attach ':memory:' as core")
            yield database
