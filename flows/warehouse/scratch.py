"""A copy of the warehouse to work on, for commands that must change nothing."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from flows.common.workspace import Workspace
from flows.settings import Settings
from flows.warehouse.database import Database
from flows.warehouse.lock import writer_lock
from flows.warehouse.runs import recorded_run
from flows.warehouse.writer import open_warehouse


@contextmanager
def scratch_warehouse(
    workspace: Workspace, settings: Settings, as_of: date | None = None
) -> Iterator[Database]:
    """The feeds would not do: the warehouse has rows whose files are gone, and knows what was withdrawn."""
    with TemporaryDirectory(prefix="bankrisk-") as folder:
        if workspace.warehouse.exists():
            with writer_lock(workspace, settings.runs.lock_wait_seconds):
                for path in workspace.root.glob(f"{workspace.warehouse.name}*"):
                    shutil.copyfile(path, Path(folder) / path.name)
        with (
            open_warehouse(Workspace(Path(folder)), settings) as copy,
            recorded_run(copy, "scratch", settings.model_dump_json(), as_of) as record,
        ):
            yield record.database
