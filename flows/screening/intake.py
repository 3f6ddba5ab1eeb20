"""From files to accepted rows, as a run and `bankrisk check` both do it."""

from collections.abc import Callable
from typing import Any

from flows.errors import RefusedFiles
from flows.ingest.discover import FeedFile
from flows.ingest.load import load_feeds
from flows.screening.stage import screen_feeds
from flows.settings import Settings
from flows.warehouse.database import Database


def load_and_screen(
    database: Database,
    files: list[FeedFile],
    settings: Settings,
    stage: Callable[..., Any] = lambda name, work, *arguments: work(*arguments),
) -> list[str]:
    """Load and screen all that can be, and return a message for each file that must stop a run."""
    problems: list[str] = []
    try:
        loads = stage("load", load_feeds, database, files, settings)
    except RefusedFiles as refused:
        problems, loads = refused.problems, refused.other_loads
    try:
        # The stage keeps the name under which mart.runs has always timed it.
        stage("validate", screen_feeds, database, settings.feeds, loads)
    except RefusedFiles as refused:
        problems = problems + refused.problems
    return problems
