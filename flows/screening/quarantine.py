"""Running a feed's suite on the loads that need it, and recording the rows that fail."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import pyarrow as pa

from expectations.context import FeedContext
from flows.common.feeds import Feed
from flows.common.imports import postponing
from flows.common.progress import in_steps
from flows.common.sql import Parts, Query
from flows.common.version import package_folder, source_digest
from flows.screening.resolve import canonical_columns
from flows.settings.data import FeedSettings
from flows.warehouse.database import Database

# Great Expectations works in memory and has a fixed cost a call, so rows go to it in large batches.
BATCH_ROWS = 1_000_000


def quarantine_bad_rows(
    database: Database, feed: Feed, settings: FeedSettings, known_banks: list[str] | None
) -> None:
    context = FeedContext(
        key=feed.key,
        requirement=feed.requirement,
        n_required=feed.n_required,
        never_negative=feed.never_negative,
        known_banks=known_banks if "bank_id" in feed.key else None,
        balance_tolerance=settings.balance_tolerance,
        min_rate=settings.min_rate,
        max_rate=settings.max_rate,
        max_minority_share=settings.max_minority_share,
    )
    digest = hashlib.sha256(f"{context}{source_digest(package_folder('expectations'))}".encode()).hexdigest()
    pending = database.rows(Query.from_file("screening/pending_loads", feed=feed.name, digest=digest))
    if not pending:
        return
    scope = {"load_ids": [load["load_id"] for load in pending], "digest": digest}
    for statement in (
        "delete from raw.rejections",
        "delete from meta.expectation_results",
        "update meta.loads set validated_with = $digest",
    ):
        database.execute(Query(f"{statement} where load_id in (select unnest($load_ids))", scope))

    # Imported here because it takes seconds, which a run with nothing new to check need not pay.
    # A third of that would go on scipy.stats, for expectations that no suite uses.
    with postponing("scipy.stats"):
        from expectations.runner import check_rows

    # Somewhere it is already tomorrow.
    context = replace(context, latest_date=date.today() + timedelta(days=1))
    # Partial files go last, so that they cannot lean on a row that is about to be quarantined.
    batches = [
        Query.from_file(f"screening/{kind}_file_rows", _sql_parts(feed), n_needed=feed.n_required, **batch)
        for kind, is_partial in (("complete", False), ("partial", True))
        for batch in _batches([load for load in pending if load["is_partial"] == is_partial])
    ]
    columns = ", ".join(["*", *feed.derived])
    for batch in in_steps(batches):
        rows = database.frame(replace(batch, text=f"select {columns} from (\n{batch.text}\n)"))
        if len(rows):
            verdict = check_rows(feed.name, rows, context)
            database.append("raw.rejections", pa.table(verdict.rejections.reset_index(drop=True)))
            database.append("meta.expectation_results", pa.table(verdict.counts))


def _batches(loads: list[dict[str, Any]]) -> Iterator[dict[str, object]]:
    """Small loads together, and a large one in parts."""
    together: list[int] = []
    n_rows = 0
    for load in loads:
        if load["n_stored"] > BATCH_ROWS:
            for after_row in range(0, load["n_read"], BATCH_ROWS):
                yield {
                    "load_ids": [load["load_id"]],
                    "after_row": after_row,
                    "to_row": after_row + BATCH_ROWS,
                }
            continue
        if n_rows + load["n_stored"] > BATCH_ROWS:
            yield {"load_ids": together, "after_row": 0, "to_row": 2**31}
            together, n_rows = [], 0
        together.append(load["load_id"])
        n_rows += load["n_stored"]
    if together:
        yield {"load_ids": together, "after_row": 0, "to_row": 2**31}


def _sql_parts(feed: Feed) -> Parts:
    return {
        "feed": feed.name,
        "key": feed.key,
        "canonical": canonical_columns(feed),
        "required": feed.required,
        "n_required": " + ".join(
            f"{feed.weight_of(name)} * ({name} is not null)::tinyint" for name in feed.required
        )
        or "0",
    }
