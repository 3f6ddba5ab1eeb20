"""Keeping, beside each new review, the figures that its author can have seen."""

from collections import defaultdict
from contextlib import suppress
from datetime import date

from flows.common.marts import marts
from flows.common.sql import Query
from flows.common.workspace import Workspace
from flows.warehouse.database import Database
from flows.warehouse.history import DamagedHistoryError, History
from flows.warehouse.past import publication_times


def keep_reviewed_figures(database: Database, workspace: Workspace, run_id: int) -> None:
    """They are those that stood on its date. A review older than the history takes the last publication's."""
    days = [row["date"] for row in database.rows(Query.from_file("publish/reviews/unmatched"))]
    if not days or all(mart.name != "fact_reviews" for mart in marts()):
        return
    history = History(workspace)
    times, days_of_run = publication_times(history), defaultdict(list)
    for day in days if times else ():
        by_then = [earlier for earlier, time in times.items() if time.date() <= day]
        days_of_run[max(by_then or times)].append(day)
    for earlier, its_days in days_of_run.items():
        with suppress(DamagedHistoryError):
            history.attach(database, history.run(earlier), "reviewed")
            _keep(database, "reviewed", earlier, its_days)
            database.execute("detach reviewed")
    # What is left is of banks and days that only this run publishes.
    _keep(database, "publication", run_id, days)


def _keep(database: Database, catalog: str, run_id: int, days: list[date]) -> None:
    parts = {"catalog": catalog}
    database.execute(Query.from_file("publish/reviews/keep_figures", parts, figures_run_id=run_id, days=days))
