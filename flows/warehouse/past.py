"""Choosing a past publication, by its run or by a day on which it stood, and opening it."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import date, datetime
from typing import Any

from flows.common.sql import literal
from flows.common.workspace import Workspace
from flows.errors import BankriskError, InputError
from flows.warehouse.database import Database, connect
from flows.warehouse.history import History
from flows.warehouse.reader import confine, open_marts


@contextmanager
def open_publication(workspace: Workspace, run_id: int | None) -> Iterator[Database]:
    """Like `open_marts`, for the marts that the history keeps of a run. None is the present publication."""
    history = History(workspace)
    if run_id is not None and run_id in history.run_ids():
        with closing(connect()) as connection:
            database = Database(connection)
            paths = history.attach(database, history.run(run_id), "marts")
            connection.execute(f"set allowed_paths = [{', '.join(map(literal, paths))}]")
            confine(connection)
            yield database
        return
    with open_marts(workspace) as marts:
        if run_id is not None and run_id != marts.value("select max(run_id) from runs"):
            raise InputError(_why_not_on_record(history, run_id, _runs(marts)))
        yield marts


def run_standing_on(workspace: Workspace, day: date) -> int:
    """The last run that had published by the end of the day, in UTC, whether it is on record or not."""
    times = publication_times(History(workspace))
    if not times or workspace.marts.is_file():
        with open_marts(workspace) as marts:
            published = [run for run in _runs(marts).values() if run["status"] == "published"]
        times = {run["run_id"]: run["finished_at"] for run in published} | times
    if by_then := [run_id for run_id, time in times.items() if time.date() <= day]:
        return max(by_then)
    raise InputError(
        f"Nothing had been published by {day}. The first publication was on {min(times.values()):%Y-%m-%d}. "
        "--published-on is the day of a run: for the figures of an earlier period, filter on period_end."
    )


def publication_times(history: History) -> dict[int, datetime]:
    times = {}
    for run_id in history.run_ids():
        with suppress(BankriskError):  # Only a question about that run should fail on its damage.
            times[run_id] = history.run(run_id).published_at
    return times


def last_published_run_id(workspace: Workspace) -> int:
    """A warehouse that was restored from a backup does not know of the latest runs."""
    run_ids = History(workspace).run_ids()
    with suppress(BankriskError), open_marts(workspace) as marts:
        run_ids += _runs(marts)
    return max(run_ids, default=0)


def _runs(marts: Database) -> dict[int, dict[str, Any]]:
    return {run["run_id"]: run for run in marts.rows("select run_id, status, finished_at from runs")}


def _why_not_on_record(history: History, run_id: int, runs: dict[int, dict[str, Any]]) -> str:
    first = min(history.run_ids(), default=max(runs))
    if run_id not in runs:
        return f"No run {run_id} has published. The history goes from run {first} to run {max(runs)}."
    if runs[run_id]["status"] != "published":
        return f"Run {run_id} published nothing: its status is {runs[run_id]['status']}."
    if run_id < first:
        return (
            f"What run {run_id} published was not kept: the history starts with run {first}. "
            "mart.revisions has the old values of the figures that have changed since."
        )
    return f"{history.folder(run_id)} is missing. Restore it from a backup."
