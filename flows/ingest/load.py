"""Storing new and changed files as raw rows, and reading a file again when the way to read it changes."""

import json
from dataclasses import replace
from typing import Any

import pyarrow as pa

from flows.common.feeds import FEEDS
from flows.common.progress import in_steps, report_progress
from flows.common.sql import Query
from flows.errors import InputError, TransientError
from flows.ingest.changes import changed_keys
from flows.ingest.discover import FeedFile
from flows.ingest.entries import digest_of, entries_for, feed_for
from flows.ingest.formats.sizes import check_file_size
from flows.ingest.names import KnownBanks, Surroundings
from flows.ingest.reader import Reading, read_file
from flows.ingest.refusal import Refusal
from flows.settings import Settings
from flows.warehouse.database import Database

Load = dict[str, Any]


def load_feeds(database: Database, files: list[FeedFile], settings: Settings) -> list[int]:
    """Load what is new, and return the loads of the files that are in the folders now.

    A file has one load, and one more for each other feed that a [[sources]] entry takes from it.
    """
    hashes = {file.name: _content_hash(file, settings) for file in files}
    uses = [
        replace(file, feed=feed)
        for feed in FEEDS.values()
        for file in files
        if feed == file.feed or any(feed_for(source, file.name) == feed.name for source in settings.sources)
    ]
    present = {"files": [use.name for use in uses], "feeds": [use.feed.name for use in uses]}
    _retire(database, database.value(Query.from_file("ingest/unused_feeds", None, **present)))

    while True:
        loads: list[int] = []
        banks = None
        for use in in_steps(uses, lambda use: use.path.stat().st_size):
            if banks is None and use.feed.name != "banks":
                banks = KnownBanks(database.rows(Query.from_file("ingest/listed_banks")))
            loads.append(_load_if_new(database, use, hashes[use.name], settings, banks or KnownBanks()))
        # A copy shares the load of its original, which a later file in the list may have just replaced.
        if not database.value(Query.from_file("ingest/count_replaced", load_ids=loads)):
            return loads


def _content_hash(file: FeedFile, settings: Settings) -> str:
    try:
        if file.path.exists():
            check_file_size(file.path, settings.limits)
    except Refusal as refusal:
        raise InputError(refusal.explain(file.name)) from refusal
    return file.content_hash()


def _load_if_new(
    database: Database, file: FeedFile, file_hash: str, settings: Settings, banks: KnownBanks
) -> int:
    identity = {"feed": file.feed.name, "file": file.name, "file_hash": file_hash}
    entries = entries_for(settings.sources, file.name, file.feed.name)
    surroundings, digest = Surroundings(file.name, banks), digest_of(entries)

    misread: list[Load] = []
    outgrown: Load | None = None
    for load in database.rows(Query.from_file("ingest/find_load", None, **identity)):
        is_read_alike = load["sources_digest"] == digest and surroundings.still_give(
            json.loads(load["relied_on"])
        )
        if load["file_hash"] == file_hash and (is_read_alike or load["is_withdrawn"]):
            is_own = load["file"] == file.name and not load["is_withdrawn"]
            if not (is_own and load["unread_columns"]):
                return int(load["load_id"])
            outgrown = load
        # Renaming a file can be the way to correct its bank.
        is_ours = load["file"] == file.name or not (file.path.parents[2] / load["file"]).exists()
        if not is_read_alike and is_ours and load["is_latest_version"]:
            misread.append(load)

    report_progress(f"load {file.name}")
    reading = read_file(file, entries, settings.limits, surroundings)
    pa.default_memory_pool().release_unused()  # The file's text, which DuckDB could not otherwise reuse.
    if file.content_hash() != file_hash:
        raise TransientError(f"{file.name} changed while it was being read. Run again when it is complete.")

    load_id = int(database.value("select coalesce(max(load_id), 0) + 1 from meta.loads"))
    if outgrown and not _make_way_for_new_columns(database, outgrown, reading, load_id):
        return int(outgrown["load_id"])
    for load in misread:
        _retire(database, _versions(database, load["feed"], load["file"]))
    # Reading a file again must not move it ahead of those that came after it.
    same_content = outgrown or next((load for load in misread if load["file_hash"] == file_hash), {})
    record = {
        **identity,
        "load_id": load_id,
        "arrival_load_id": same_content.get("arrival_load_id", load_id),
        "arrival_run_id": same_content.get("arrival_run_id"),
        "n_read": reading.rows.num_rows,
        "n_unchanged": _store_rows(database, file, reading, load_id),
        "n_skipped": reading.n_skipped,
        "is_partial": reading.is_partial,
        "ignored_columns": ", ".join(reading.ignored_columns) or None,
        "how_read": reading.how_read,
        "sources_digest": digest,
        "relied_on": json.dumps(surroundings.answers),
    }
    database.execute(Query.from_file("ingest/record_load", None, **record))
    return load_id


def _make_way_for_new_columns(database: Database, load: Load, reading: Reading, new_load_id: int) -> bool:
    """Retire a load whose file has columns that its feed has gained since, and say whether it has.

    The file's earlier versions stay, so that a rolling download keeps its history.
    """
    ids = {"old": load["load_id"], "new": new_load_id}
    database.execute(Query("update meta.loads set unread_columns = null where load_id = $old", ids))
    if set(load["unread_columns"]).isdisjoint(reading.rows.column_names):
        return False
    _retire(database, [load["load_id"]])
    dropped = f"update raw.{load['feed']} set dropped_in_load_id = $new where dropped_in_load_id = $old"
    database.execute(Query(dropped, ids))
    return True


def _versions(database: Database, feed: str, file: str) -> list[int] | None:
    load_ids: list[int] | None = database.value(Query.from_file("ingest/versions", feed=feed, file=file))
    return load_ids


def _retire(database: Database, load_ids: list[int] | None) -> None:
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


def _store_rows(database: Database, file: FeedFile, reading: Reading, load_id: int) -> int:
    """Store the rows that the file's previous version lacked, and count the others.

    A file that grows by a line a day would otherwise be stored whole every day.
    """
    feed, rows = file.feed, reading.rows
    earlier = _versions(database, feed.name, file.name)
    parts = {
        "feed": feed.name,
        "key": ", ".join(feed.row_key),
        # This moves on with every download, and a row that it would change has another close too.
        "columns": [name for name in feed.columns if name != "adjusted_through"],
        "absent": "".join(
            f", null::{feed.type_of(name)} as {name}"
            for name in feed.columns
            if name not in rows.column_names
        ),
    }

    def step(name: str, **more: object) -> Query:
        return Query.from_file(
            f"ingest/{name}", parts, load_id=load_id, earlier=earlier, file=file.name, incoming=rows, **more
        )

    database.execute(step("mark_withdrawn_rows_dropped"))
    if not earlier:
        database.execute(step("insert_rows"))
        return 0
    changed = changed_keys(*(database.table(step("row_hashes", is_new=is_new)) for is_new in (False, True)))
    database.execute(step("mark_dropped_rows", changed_keys=changed))
    return int(rows.num_rows - database.value(step("insert_changed_rows", changed_keys=changed)))
