"""A rolling download's older versions, whose rows must outlast a change in the way that it is read."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from flows.common.feeds import Feed
from flows.common.sql import Query
from flows.errors import InputError
from flows.ingest.reading.feed_file import FeedFile
from flows.ingest.reading.reader import Reading, numbered
from flows.ingest.storing.storage import Load, feed_query, standing_versions
from flows.settings.sources import LimitSettings
from flows.warehouse.database import Database


@dataclass(frozen=True)
class OlderVersion:
    load: Load
    reading: Reading | None
    """None if its rows are lost."""
    content: bytes | None = None
    """Set if it was read again, and so can be read once more."""


def older_versions(
    database: Database,
    feed: Feed,
    file: str,
    file_hash: str,
    current: Reading,
    read: Callable[[bytes], Reading],
) -> list[OlderVersion]:
    """The versions with rows that only they have, oldest first, each read as `read` now reads the file."""
    stored = _rows_by_last_version(database, feed, file)
    if pc.all(pc.equal(stored["file_hash"], file_hash)).as_py() is not False:
        return []
    # The rows were right, so either the change does not touch them or it follows a change of format.
    was_right = _read_alike(database, feed, stored, current.rows)
    versions = []
    for load_id in pc.unique(stored["version_id"]).to_pylist():
        (load,) = database.rows(Query("from meta.loads where load_id = $load_id", {"load_id": load_id}))
        if load["file_hash"] == file_hash:
            continue
        rows = stored.filter(pc.equal(stored["version_id"], load_id))
        content, again = _kept_content(database, load), None
        with suppress(InputError):
            again = read(content) if content else None
        if again and (not was_right or _read_alike(database, feed, rows, again.rows)):
            versions.append(OlderVersion(load, again, content))
        else:
            # A version that the new entry cannot read at all is of another format, and was read by its own.
            is_sound = was_right or content is not None
            rows = _with_qualifiers(rows, current.rows, feed) if was_right else rows
            versions.append(OlderVersion(load, _as_first_read(load, rows) if is_sound else None))
    return versions


def content_to_keep(file: FeedFile, limits: LimitSettings) -> bytes | None:
    """Parquet is written by programs, which can write it again, and would not shrink."""
    if file.path.stat().st_size > limits.max_kept_mb * 1e6:
        return None
    content = file.path.read_bytes()
    return None if content.startswith(b"PAR1") else content


def keep_version(database: Database, feed: Feed, file: str, file_hash: str, content: bytes | None) -> None:
    if content:
        version = {
            "feed": feed.name,
            "file": file,
            "file_hash": file_hash,
            "content": zlib.compress(content, 1),
        }
        database.execute(Query.from_file("ingest/keep_version", None, **version))


def forget_unneeded_versions(database: Database, feed: Feed, file: str) -> None:
    """Delete the kept content that no row depends on. A file that only grows thus has one copy."""
    if database.value(Query("select count(*) from raw.kept_versions where file = $file", {"file": file})):
        needed = pc.unique(_rows_by_last_version(database, feed, file)["file_hash"]).to_pylist()
        database.execute(Query.from_file("ingest/forget_versions", feed=feed.name, file=file, needed=needed))


def _rows_by_last_version(database: Database, feed: Feed, file: str) -> pa.Table:
    earlier = standing_versions(database, feed, file)
    return database.table(feed_query("rows_by_last_version", feed, earlier=earlier))


def _kept_content(database: Database, load: Load) -> bytes | None:
    kept = "select content from raw.kept_versions where (feed, file, file_hash) = ($feed, $file, $file_hash)"
    packed = database.value(Query(kept, load))
    return zlib.decompress(packed) if packed else None


def _read_alike(database: Database, feed: Feed, stored: pa.Table, rows: pa.Table) -> bool:
    return bool(database.value(feed_query("share_read_alike", feed, rows, stored=stored)) > 0.5)


def _with_qualifiers(rows: pa.Table, current: pa.Table, feed: Feed) -> pa.Table:
    """What the whole file is now known to be, such as adjusted or solo, its older rows were too."""
    for column in (name for name in feed.qualifiers if name in current.column_names):
        stated = pc.unique(current[column])
        if len(stated) == 1 and stated.null_count == 0:
            default = rows["version_last_day"] if column == "adjusted_through" else stated[0]
            rows = rows.set_column(
                rows.column_names.index(column), column, pc.coalesce(rows[column], default)
            )
    return rows


def _as_first_read(load: Load, rows: pa.Table) -> Reading:
    rows = rows.drop_columns(["row_no", "version_id", "version_last_day", "file_hash"])
    how_read = f"{load['how_read']}\nIts own rows are kept as load {load['load_id']} read them."
    return Reading(numbered(rows), (), 0, load["is_partial"], how_read)
