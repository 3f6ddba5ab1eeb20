"""From files to accepted rows, as a run and `bankrisk check` both do it."""

from collections.abc import Callable, Iterator
from typing import Any

from flows.common.sql import Query
from flows.errors import RefusedFiles
from flows.ingest.reading.feed_file import FeedFile
from flows.ingest.reading.names import codes_in, differ_only_in_period
from flows.ingest.storing.load import load_feeds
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
    return [*problems, *_files_of_two_banks(database)]


def _files_of_two_banks(database: Database) -> Iterator[str]:
    reported = set()
    for pair in database.rows(Query.from_file("screening/files_of_two_banks")):
        files = pair["first_file"], pair["second_file"]
        if pair["feed"] == "prices":
            first, second = map(codes_in, files)
            are_two = pair["move_apart"] or (first and second and first != second)
        else:  # A later report may restate any figure of an earlier one.
            are_two = not differ_only_in_period(*files)
        if pair["bank_id"] in reported or not are_two:
            continue
        reported.add(pair["bank_id"])
        yield (
            f"{files[0]} and {files[1]} are both taken for {pair['bank_id']} by their names, but their "
            "figures for the same dates cannot be one bank's. Rename them, or set `bank` in a "
            "[[sources]] entry, "
            f"with `{'share_class' if pair['feed'] == 'prices' else 'scope'}` if that is how they differ."
        )
