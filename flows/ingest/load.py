"""Storing new and changed files as raw rows."""

from flows.errors import BankriskError, InputError
from flows.ingest.discover import FeedFile
from flows.ingest.reader import Reading, read_file
from flows.settings import Settings
from flows.warehouse.database import Database
from flows.warehouse.sql import Query


def load_feeds(database: Database, files: list[FeedFile], settings: Settings) -> list[int]:
    """Load what is new, and return the load of each file that is in the folders now."""
    return [_load_if_new(database, file) for file in files]


def _load_if_new(database: Database, file: FeedFile) -> int:
    identity = {"feed": file.feed.name, "file": file.name, "file_hash": file.content_hash()}
    load_id: int | None = database.value(Query.from_file("load/find_load", None, **identity))
    if load_id is not None:
        return load_id
    reading = read_file(file)
    if file.content_hash() != identity["file_hash"]:
        raise BankriskError(f"{file.name} changed while it was being read. Run again when it is complete.")

    load_id = int(database.value("select coalesce(max(load_id), 0) + 1 from meta.loads"))
    record = {
        **identity,
        "load_id": load_id,
        "n_read": reading.rows.num_rows,
        "n_unchanged": _store_rows(database, file, reading, load_id),
        "is_supplement": _is_supplement(file, reading),
        "ignored_columns": ", ".join(reading.ignored_columns) or None,
    }
    database.execute(Query.from_file("load/record_load", None, **record))
    return load_id


def _is_supplement(file: FeedFile, reading: Reading) -> bool:
    """Whether the file leaves the required columns to others, as an income statement does."""
    feed, rows = file.feed, reading.rows
    unreadable = set(rows["defect_column"].drop_null().unique().to_pylist())
    filled = {
        name
        for name in feed.values
        if name in rows.column_names and (rows[name].null_count < rows.num_rows or name in unreadable)
    }
    if len(filled & set(feed.required)) >= feed.n_required or rows["defect"].null_count == 0:
        return False
    if not filled:
        found = f"; it has {', '.join(reading.ignored_columns)[:200]}" if reading.ignored_columns else ""
        raise InputError(
            f"{file.name}: missing column: it gives no {feed.requirement}{found}. "
            "Add or rename the column, or remove the file."
        )
    return True


def _store_rows(database: Database, file: FeedFile, reading: Reading, load_id: int) -> int:
    """Store the rows that the file's previous version lacked, and count the others.

    A file that grows by a line a day would otherwise be stored whole every day.
    """
    feed = file.feed
    parts = {"feed": feed.name, "key": ", ".join(feed.row_key), "columns": ", ".join(feed.columns)}

    def step(name: str) -> Query:
        return Query.from_file(f"load/{name}", parts, load_id=load_id, file=file.name)

    with database.viewing("incoming", reading.rows):
        database.execute(step("insert_rows"))
    if not database.value(Query("select count(*) from meta.loads where file = $file", {"file": file.name})):
        return 0
    database.create("temp table unchanged_rows", step("unchanged_rows"))
    database.execute(step("mark_dropped_rows"))
    return int(database.value(step("delete_unchanged_rows")))
