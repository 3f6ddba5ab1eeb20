"""The publication that stands, which the next one is compared with and may build on."""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from flows.common.sql import Query, literal
from flows.common.version import code_version
from flows.common.workspace import Workspace
from flows.warehouse.database import Database


@dataclass(frozen=True)
class Previous:
    """SQL reads its marts as `previous.mart.<name>`."""

    folder: Path
    run_id: int
    columns: Mapping[str, Mapping[str, str]]
    """By mart, each with its comment. An earlier release may have published fewer marts and columns."""
    is_unaltered: bool
    """Its files are as this warehouse published them."""
    is_intact: bool
    """It is unaltered, and holds all that this warehouse had computed by then, by this code."""

    def parquet(self, mart: str) -> Path:
        return self.folder / "parquet" / f"{mart}.parquet"


def publication_stamp(folder: Path) -> str:
    files = [*folder.glob("marts.duckdb"), *sorted(folder.glob("parquet/*.parquet"))]
    return " ".join(f"{status.st_size}@{status.st_mtime_ns}" for status in map(Path.stat, files))


@contextmanager
def attached_previous(database: Database, workspace: Workspace) -> Iterator[Previous | None]:
    """None if nothing readable is published. A copy is read, so that no BI tool meets a lock or holds one."""
    copy = workspace.private / "previous.duckdb"
    last: dict[str, Any] = {}
    try:
        with suppress(FileNotFoundError):
            copy.touch(mode=0o600)  # The published file may be restricted.
            shutil.copyfile(workspace.marts, copy)
            with suppress(duckdb.Error):
                database.execute(f"attach {literal(copy)} as previous (read_only)")
                last = next(iter(database.rows(Query.from_file("publish/previous_run"))), {})
        _settle_unfinished_run(database, last)
        yield _described(database, workspace, last) if last else None
    finally:
        with suppress(duckdb.Error):
            database.execute("detach previous")
        with suppress(OSError):
            copy.unlink()


def _settle_unfinished_run(database: Database, last: dict[str, Any]) -> None:
    """Correct the records of a run that died just before or just after publishing."""
    identity = {"last_run_id": last.get("run_id"), "last_started_at": last.get("started_at")}
    database.execute(Query.from_file("warehouse/confirm_published", None, **identity))
    database.execute(Query.from_file("publish/revisions/drop_unpublished"))


def _described(database: Database, workspace: Workspace, last: dict[str, Any]) -> Previous:
    facts = {"last_run_id": last["run_id"], "stamp": publication_stamp(workspace.published)}
    (state,) = database.rows(
        Query.from_file("warehouse/is_intact", None, code_version=code_version(), **facts)
    )
    columns = {
        row["name"]: row["columns"] for row in database.rows(Query.from_file("publish/previous_columns"))
    }
    return Previous(workspace.published, last["run_id"], columns, **state)
