"""The record of each run: when, with which code and settings, and how it ended."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

import duckdb

from flows.common.sql import Query
from flows.common.version import code_version
from flows.errors import recognising_ctrl_c
from flows.warehouse.database import Database


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


@dataclass
class RunRecord:
    database: Database
    run_id: int
    seconds: dict[str, float] = field(default_factory=dict)
    units_computed: dict[str, int] = field(default_factory=dict)

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[stage] = round(self.seconds.get(stage, 0) + time.perf_counter() - start, 3)

    def update(self, **columns: object) -> None:
        columns |= {
            "stage_seconds": json.dumps(self.seconds),
            "units_computed": json.dumps(self.units_computed),
            "finished_at": utc_now(),
        }
        assignments = ", ".join(f"{name} = ${name}" for name in columns)
        self.database.execute(Query(f"update meta.runs set {assignments} where run_id = $run_id", columns))


@contextmanager
def recorded_run(
    database: Database,
    command: str,
    settings_json: str,
    requested_as_of: date | None,
    last_published_id: int = 0,
) -> Iterator[RunRecord]:
    """Record a run, whose id the record's `database` knows as `$run_id`."""
    # We hold the lock, so any run that is still marked as running has died.
    database.execute("update meta.runs set status = 'interrupted' where status = 'running'")
    run_id = database.value(
        Query.from_file(
            "warehouse/start",
            last_published_id=last_published_id,
            command=command,
            started_at=utc_now(),
            requested_as_of=requested_as_of,
            code_version=code_version(),
            settings=settings_json,
        )
    )
    record = RunRecord(database.with_parameters(run_id=run_id), run_id)
    try:
        with recognising_ctrl_c():
            yield record
    except BaseException as error:
        # If the database itself has failed, the next run marks this one as interrupted.
        with suppress(duckdb.Error):
            record.update(
                status="failed" if isinstance(error, Exception) else "interrupted", error=str(error)
            )
        raise
    # The marts are out, so a failure here must not fail the run. The next one finds them and corrects this.
    with suppress(duckdb.Error):
        record.update(status="published")
