"""`bankrisk status`: the last runs, and how fresh the feeds are."""

from contextlib import closing
from datetime import date
from typing import Any

from flows.common.sql import Query
from flows.common.terminal import console, printable, table
from flows.common.workspace import Workspace
from flows.ingest.collecting.discover import feed_files
from flows.warehouse.database import Database, connect
from flows.warehouse.lock import WorkspaceBusyError, writer_lock
from flows.warehouse.reader import open_marts


def print_status(workspace: Workspace) -> None:
    output = console()
    loaded: set[tuple[str, str]] = set()
    if workspace.marts.is_file():
        with open_marts(workspace) as marts:
            (run,) = marts.rows(Query.from_file("commands/run_totals"))
            age = (date.today() - run["as_of"]).days
            output.print(f"Published: run {run['run_id']}, as of {run['as_of']} ({age:,} days ago).\n")
            freshness = marts.rows(Query.from_file("commands/freshness"))
            output.print(table(list(freshness[0]), [row.values() for row in freshness]))
            loaded = {(row["feed"], row["file_hash"]) for row in marts.rows("from mart.loads")}
    else:
        output.print("Nothing has been published.")

    waiting = [
        file.name for file in feed_files(workspace) if (file.feed.name, file.content_hash()) not in loaded
    ]
    if waiting:
        more = f" and {len(waiting) - 5} more" if len(waiting) > 5 else ""
        output.print(printable(f"\nNew or changed since: {', '.join(waiting[:5])}{more}."))

    try:
        runs = _last_runs(workspace)
    except WorkspaceBusyError as busy:
        output.print(printable(f"\nA run is under way: {busy}"))
        return
    if runs:
        output.print()
        output.print(table(list(runs[0]), [run.values() for run in runs]))


def _last_runs(workspace: Workspace) -> list[dict[str, Any]]:
    """Only the warehouse knows of failed runs. Even a reader of it blocks a writer, hence the lock."""
    if not workspace.warehouse.is_file():
        return []
    with (
        writer_lock(workspace, wait_seconds=0),
        closing(connect(workspace.warehouse, read_only=True)) as connection,
    ):
        return Database(connection).rows(Query.from_file("commands/last_runs"))
