"""Reading the published marts, as any other reader would."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from flows.errors import InputError
from flows.warehouse.database import Database, connect
from flows.warehouse.sql import literal
from flows.workspace import Workspace


@contextmanager
def open_marts(workspace: Workspace) -> Iterator[Database]:
    """A connection that can read the marts, by `mart.name` or plain `name`, and touch nothing else."""
    if not workspace.marts.is_file():
        raise InputError(f"Nothing has been published in {workspace.root}. Run `bankrisk run` on it first.")
    # Connecting to the path itself would give a cached, older file if this process had opened it before.
    with closing(connect()) as connection:
        connection.execute(f"attach {literal(workspace.marts)} as marts (read_only)")
        connection.execute("use marts.mart")
        connection.execute("set temp_directory = ''")
        connection.execute("set enable_external_access = false")
        connection.execute("set lock_configuration = true")
        yield Database(connection)
