"""Storing one version of a file: the rows that changed, and what became of those that it no longer has."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from flows.common.feeds import Feed
from flows.common.sql import Query
from flows.ingest.reading.reader import Reading
from flows.ingest.storing.changes import changed_keys, lacks_keys
from flows.warehouse.database import Database

Load = dict[str, Any]


def feed_query(name: str, feed: Feed, incoming: pa.Table | None = None, **parameters: object) -> Query:
    """A file of `sql/ingest`, in which `$incoming` may lack some of the feed's columns."""
    if incoming is not None:
        incoming = incoming.rename_columns([feed.stored_name(name) for name in incoming.column_names])
    feed = feed.as_stored
    absent = [name for name in feed.columns if incoming is not None and name not in incoming.column_names]
    parts = {
        "feed": feed.name,
        "key": feed.key,
        "row_key": feed.row_key,
        "entity": feed.key[:-1],
        "date": feed.key[-1],
        "label": feed.version[-1:],
        "values": [name for name in feed.values if name not in feed.version],
        # This moves on with every download, and a row that it would change has other figures too.
        "columns": [name for name in feed.columns if name != "adjusted_through"],
        "absent": "".join(f", null::{feed.type_of(name)} as {name}" for name in absent),
    }
    return Query.from_file(f"ingest/{name}", parts, feed=feed.name, incoming=incoming, **parameters)


def standing_versions(database: Database, feed: Feed, file: str) -> list[int]:
    return list(database.value(Query.from_file("ingest/versions", feed=feed.name, file=file)) or [])


def store_version(database: Database, feed: Feed, reading: Reading, record: Mapping[str, object]) -> int:
    """Make a load. `record` has what `meta.loads` says of the file and of how it was read."""
    load_id = int(database.value("select coalesce(max(load_id), 0) + 1 from meta.loads"))
    counts = {
        "load_id": load_id,
        "arrival_load_id": record.get("arrival_load_id") or load_id,
        "n_read": reading.rows.num_rows,
        "n_unchanged": _store_rows(database, feed, str(record["file"]), reading.rows, load_id),
        "n_skipped": reading.n_skipped,
        "is_partial": reading.is_partial or reading.has_partial_rows,
        "ignored_columns": ", ".join(reading.ignored_columns) or None,
        "how_read": reading.how_read,
    }
    database.execute(Query.from_file("ingest/record_load", None, **{**record, **counts}))
    note_findings(database, load_id, reading)
    return load_id


def note_findings(database: Database, load_id: int, reading: Reading) -> None:
    for check_name, detail in reading.findings:
        note_finding(database, load_id, check_name, detail)


def note_finding(database: Database, load_id: int, check_name: str, detail: str) -> None:
    finding = pa.table({"load_id": [load_id], "check_name": [check_name], "detail": [detail]})
    database.append("meta.load_findings", finding)


def is_stored_already(database: Database, feed: Feed, file: str, rows: pa.Table) -> bool:
    """Whether these are exactly the rows of the file's latest version."""
    old, new = _hashes(database, feed, rows, standing_versions(database, feed, file))
    return np.array_equal(np.sort(old["row_hash"].to_numpy()), np.sort(new["row_hash"].to_numpy()))


def retire(database: Database, load_ids: list[int] | None) -> None:
    """Their rows stay in raw and count as superseded, whatever screening had made of them."""
    for statement in (
        "update meta.loads set replaced_in_run_id = $run_id",
        "delete from raw.rejections",
        "delete from meta.expectation_results",
    ):
        if load_ids:
            database.execute(
                Query(f"{statement} where load_id in (select unnest($load_ids))", {"load_ids": load_ids})
            )


def _hashes(database: Database, feed: Feed, rows: pa.Table, earlier: list[int]) -> list[pa.Table]:
    return [
        database.table(feed_query("row_hashes", feed, rows, earlier=earlier, is_new=is_new))
        for is_new in (False, True)
    ]


def _store_rows(database: Database, feed: Feed, file: str, rows: pa.Table, load_id: int) -> int:
    """Store the rows that the file's previous version lacked, and count the others.

    A file that grows by a line a day would otherwise be stored whole every day.
    """
    earlier = standing_versions(database, feed, file)

    def step(name: str, **more: object) -> Query:
        return feed_query(name, feed, rows, load_id=load_id, earlier=earlier, file=file, **more)

    database.execute(step("mark_withdrawn_rows_dropped"))
    if not earlier:
        database.execute(step("insert_rows"))
        return 0
    old, new = _hashes(database, feed, rows, earlier)
    changed = changed_keys(old, new)
    database.execute(step("mark_dropped_rows", changed_keys=changed))
    if feed.date_column and lacks_keys(old, new):
        database.execute(step("mark_corrected_rows"))
        if feed.version:
            database.execute(step("mark_relabelled_rows"))
        for left in database.rows(step("rows_left_behind")):
            detail = (
                f"{left['n_rows']:,} of its earlier rows, such as {left['example']}, are no longer in it and "
                "still count. To drop them, withdraw the file and load it again"
            )
            note_finding(database, load_id, "row_left_its_file", detail)
    return int(rows.num_rows - database.value(step("insert_changed_rows", changed_keys=changed)))
