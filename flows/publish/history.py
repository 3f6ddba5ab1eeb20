"""Adding a publication to `history/`.

Its record is written aside before the switch, and moved into place after it. A publication that stands with
no record, after a kill between the two or from an earlier release, gets one from the next run.
"""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb

from flows.common.marts import Mart, marts
from flows.common.progress import in_steps, report_warning
from flows.common.sql import Parts, Query, identifier, literal
from flows.common.workspace import Workspace
from flows.publish.plan import PublicationPlan
from flows.publish.previous import Previous
from flows.publish.switch import flush
from flows.warehouse.database import Database
from flows.warehouse.history import DamagedHistoryError, History, RecordedMart, RecordedRun

OPTIONS = "format parquet, compression zstd, compression_level 1, write_bloom_filter false"


@dataclass(frozen=True)
class Publication:
    """A run's marts, which SQL reads as `<catalog>.mart.<name>`."""

    catalog: str
    run_id: int
    columns: Mapping[str, Mapping[str, str]]
    """By mart, each with its type."""

    @classmethod
    def attached_as(cls, database: Database, catalog: str, run_id: int) -> "Publication":
        tables = database.rows(Query.from_file("publish/history/columns", catalog=catalog))
        columns = {table["name"]: {c["name"]: c["type"] for c in table["columns"]} for table in tables}
        return cls(catalog, run_id, columns)

    def table(self, mart: str) -> str:
        return f"{self.catalog}.mart.{mart}"


@contextmanager
def last_on_record(
    database: Database, workspace: Workspace, previous: Previous | None
) -> Iterator[Publication | None]:
    """The last publication in the history. None if there is none, or none that can still be read."""
    history = History(workspace)
    shutil.rmtree(_aside(workspace), ignore_errors=True)
    last_id = max(history.run_ids(), default=0)
    try:
        last = _attach(database, history, last_id, previous) if last_id else None
        if previous and previous.run_id > last_id:
            standing = Publication.attached_as(database, "previous", previous.run_id)
            _write_aside(database, workspace, standing, last, PublicationPlan())
            _move_into_place(workspace, standing.run_id)
            last = standing
        yield last
    finally:
        with suppress(duckdb.Error):
            database.execute("detach database if exists recorded")
        shutil.rmtree(_aside(workspace), ignore_errors=True)


def prepare_record(
    database: Database, workspace: Workspace, last: Publication | None, plan: PublicationPlan, run_id: int
) -> None:
    # The plan knows which rows can differ from the publication that stands, and of no other.
    known = plan if last and last.catalog == "previous" else PublicationPlan()
    _write_aside(database, workspace, Publication.attached_as(database, "publication", run_id), last, known)


def commit_record(workspace: Workspace, run_id: int) -> None:
    """The marts are out, so nothing may fail the run now."""
    try:
        _move_into_place(workspace, run_id)
    except OSError as error:
        report_warning(f"This run is not yet in history/: {error}. The next run adds it.")


def _attach(
    database: Database, history: History, run_id: int, previous: Previous | None
) -> Publication | None:
    try:
        run = history.run(run_id)
        if previous and previous.run_id == run_id and previous.is_unaltered:
            # These are the same rows, and far quicker to read than a long series of changes.
            history.files(run)
            standing = Publication.attached_as(database, "previous", run_id)
            return Publication("previous", run_id, {name: standing.columns[name] for name in run.marts})
        history.attach(database, run, "recorded")
    except DamagedHistoryError as damage:
        report_warning(f"{damage} The runs that rest on it cannot be shown, so this one is recorded whole.")
        return None
    return Publication.attached_as(database, "recorded", run_id)


def _write_aside(
    database: Database,
    workspace: Workspace,
    new: Publication,
    last: Publication | None,
    plan: PublicationPlan,
) -> None:
    folder = _aside(workspace)
    folder.mkdir()
    kept = [mart for mart in marts() if mart.history and mart.name in new.columns]
    cost = database.cost_of_reading()
    recorded = {
        mart.name: _write_mart(database, folder / f"{mart.name}.parquet", mart, new, last, plan)
        for mart in in_steps(kept, lambda mart: cost([mart.table]))
    }
    published_at = database.value(f"select finished_at from {new.table('runs')} where run_id = {new.run_id}")
    RecordedRun(new.run_id, published_at, last.run_id if last else None, recorded).write(folder)
    flush(folder)


def _write_mart(
    database: Database,
    path: Path,
    mart: Mart,
    new: Publication,
    last: Publication | None,
    plan: PublicationPlan,
) -> RecordedMart:
    columns = new.columns[mart.name]
    if last is None or list(last.columns.get(mart.name, {}).items()) != list(columns.items()):
        whole = f"select *, {new.run_id} as _run_id, false as _is_removed from {new.table(mart.name)}"
        database.execute(f"copy ({whole}) to {literal(path)} ({OPTIONS})")
        return RecordedMart(list(mart.key), is_whole=True, n_bytes=path.stat().st_size)
    if not plan.keeps(mart):
        parts: Parts = {
            "old": last.table(mart.name),
            "new": new.table(mart.name),
            "key": [identifier(name) for name in mart.key],
            "columns": [identifier(name) for name in columns],
            "changed": plan.changed_rows(mart),
            "run_id": str(new.run_id),
        }
        changes = Query.from_file("publish/history/changes", parts).text
        if not database.value(f"copy (\n{changes}\n) to {literal(path)} ({OPTIONS})"):
            path.unlink()
    return RecordedMart(list(mart.key), is_whole=False, n_bytes=path.stat().st_size if path.exists() else 0)


def _aside(workspace: Workspace) -> Path:
    return workspace.history / ".next"


def _move_into_place(workspace: Workspace, run_id: int) -> None:
    _aside(workspace).rename(History(workspace).folder(run_id))
