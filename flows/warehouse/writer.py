"""Opening the warehouse for a run."""

import ctypes
import errno
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

import duckdb

from flows.common.privacy import make_private
from flows.common.sql import literal
from flows.common.workspace import Workspace
from flows.errors import BankriskError, TransientError
from flows.settings import Settings
from flows.warehouse.core import prepare_for_building
from flows.warehouse.database import Database, connect
from flows.warehouse.detour import writable_path
from flows.warehouse.lock import writer_lock
from flows.warehouse.migrations import migrate, notice_changed_items

FULL_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# ERROR_HANDLE_DISK_FULL, ERROR_DISK_FULL, ERROR_FILE_TOO_LARGE and ERROR_DISK_QUOTA_EXCEEDED.
WINDOWS_FULL_DISK = (39, 112, 223, 1295)


@contextmanager
def open_warehouse(workspace: Workspace, settings: Settings) -> Iterator[Database]:
    """The locked and migrated warehouse, with an empty `core` and `risk` beside it."""
    with (
        _explaining_exhaustion(),
        writer_lock(workspace, settings.runs.lock_wait_seconds),
        writable_path(workspace.warehouse) as path,
    ):
        try:
            connection = connect(path)
        except duckdb.Error as error:
            raise BankriskError(f"warehouse.duckdb cannot be opened: {error}. {_remedy(error)}") from error
        with closing(connection):
            workspace.history.mkdir(exist_ok=True)
            protect_own_files(workspace, settings)
            database = Database(connection, settings.sql_parameters(), settings.declarations)
            # By default DuckDB keeps all that it has read, up to most of the machine's memory.
            database.execute(f"set memory_limit = '{settings.runs.sql_memory_gigabytes}GB'")
            spill = workspace.private / "spill"
            shutil.rmtree(spill, ignore_errors=True)  # A killed run leaves its files there.
            database.execute(f"set temp_directory = {literal(spill)}")
            # DuckDB then measures each query's progress, and leaves the showing of it to us.
            database.execute("set enable_progress_bar = true; set enable_progress_bar_print = false")
            migrate(database)
            notice_changed_items(database, settings.statements)
            prepare_for_building(database)
            yield database


def protect_own_files(workspace: Workspace, settings: Settings) -> None:
    if settings.runs.private_files:
        make_private(workspace.warehouse, workspace.warehouse_log, workspace.history, workspace.private)


def _remedy(error: duckdb.Error) -> str:
    if "WAL" in str(error):
        return (
            "warehouse.duckdb.wal is the log of a run that was killed. If warehouse.duckdb has been restored "
            "from a backup since, the log does not belong to it: move the log out of the workspace, and run "
            "again. That loses only the killed run's unfinished work."
        )
    return (
        "Close any program that has it open (readers should use published/marts.duckdb), or restore it from "
        "a backup as docs/operations.md describes."
    )


@contextmanager
def _explaining_exhaustion() -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise BankriskError(
            "SQL ran out of memory. The previous publication stands. Raise runs.sql_memory_gigabytes."
        ) from error
    except (OSError, duckdb.Error) as error:
        # DuckDB reports a failed write under several types, and always with the system's words.
        cause = next((words for words in _full_disk_wordings() if words in str(error)), None)
        if cause is None:
            raise
        raise TransientError(
            f"A write failed: {cause}. The previous publication stands. Free some space and run again."
        ) from error


def _full_disk_wordings() -> list[str]:
    """Windows has messages of its own, in the user's language."""
    wordings = [os.strerror(code) for code in FULL_DISK]
    if sys.platform == "win32":
        wordings += [ctypes.FormatError(code).rstrip(". \r\n") for code in WINDOWS_FULL_DISK]
    return wordings
