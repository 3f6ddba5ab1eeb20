"""The demo workspace."""

from pathlib import Path

from flows.errors import InputError
from flows.sample.scenario import Scenario
from flows.sample.system import simulate
from flows.scaffold import create_workspace
from flows.workspace import Workspace

NOTICE = "The banks, countries and figures of this demo are fictional: a seeded simulation made them all."
NOTICE_FILE = "FICTIONAL.txt"


def create_demo(folder: Path) -> Workspace:
    """Fill a new or empty folder. An earlier demo is kept as it is, with any edits."""
    if not (folder / NOTICE_FILE).is_file():
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(
                f"{folder} is already in use, and fictional banks must not mix with real ones. "
                "Name a new or empty folder."
            )
        simulate(Scenario()).write(folder)
        (folder / NOTICE_FILE).write_text(NOTICE + "\n", encoding="utf-8")
    return create_workspace(folder)
