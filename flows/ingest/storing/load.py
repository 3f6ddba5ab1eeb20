"""Loading new and changed files, and reading a file again when the way to read it changes."""

import json
from dataclasses import replace

import pyarrow as pa

from flows.common.progress import in_steps, report_progress
from flows.common.sql import Query
from flows.common.workspace import Workspace
from flows.errors import InputError, RefusedFiles, TransientError
from flows.ingest.collecting.notices import Notice, record_notices
from flows.ingest.reading.entries import digest_of, entries_for, feed_for
from flows.ingest.reading.feed_file import FeedFile
from flows.ingest.reading.formats.sizes import check_file_size
from flows.ingest.reading.names import KnownBanks, Surroundings
from flows.ingest.reading.reader import Reading, read_file
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.returns.recipes import Recipes
from flows.ingest.storing import history
from flows.ingest.storing.storage import (
    Load,
    is_stored_already,
    note_finding,
    note_findings,
    retire,
    standing_versions,
    store_version,
)
from flows.settings import Settings
from flows.warehouse.database import Database


def load_feeds(database: Database, files: list[FeedFile], settings: Settings) -> list[int]:
    """Load what is new, and return the loads of the files that are in the folders now.

    A file has one load, and one more for each other feed that a [[sources]] entry takes from it. A refused
    file does not stop the others from being tried, and `RefusedFiles` then names them all.
    """
    uses = [
        replace(file, feed=feed)
        for feed in settings.declarations.feeds.values()
        for file in files
        if feed.name == file.feed.name
        or any(feed_for(source, file.name) == feed.name for source in settings.sources)
    ]
    present = {"files": [use.name for use in uses], "feeds": [use.feed.name for use in uses]}
    retire(database, database.value(Query.from_file("ingest/unused_feeds", None, **present)))

    workspace = Workspace(files[0].path.parents[2]) if files else None
    recipes = Recipes(workspace, settings.declarations.feeds["statements"], settings.limits)
    hashes: dict[str, str] = {}
    refused: dict[FeedFile, str] = {}
    while True:
        loads: list[int] = []
        banks = None
        for use in in_steps([use for use in uses if use not in refused], _size):
            if banks is None and use.feed.name != "banks":
                banks = KnownBanks(database.rows(Query.from_file("ingest/listed_banks")))
            try:
                hashes[use.name] = hashes.get(use.name) or _content_hash(use, settings)
                loader = _Loader(database, use, hashes[use.name], settings, banks or KnownBanks(), recipes)
                loads.append(loader.load())
            except InputError as error:
                refused[use] = str(error)
        # A copy shares the load of its original, which a later file in the list may have just replaced.
        if not database.value(Query.from_file("ingest/count_replaced", load_ids=loads)):
            break
    database.execute(Query.from_file("ingest/report_load_findings", load_ids=loads))
    if refused:
        raise RefusedFiles(list(dict.fromkeys(refused.values())), loads)
    return loads


def _size(file: FeedFile) -> int:
    return file.path.stat().st_size if file.path.exists() else 0


def _content_hash(file: FeedFile, settings: Settings) -> str:
    try:
        if file.path.exists():
            check_file_size(file.path, settings.limits)
    except Refusal as refusal:
        raise InputError(refusal.explain(file.name)) from refusal
    return file.content_hash()


class _Loader:
    """One file, as one feed."""

    def __init__(
        self,
        database: Database,
        file: FeedFile,
        file_hash: str,
        settings: Settings,
        banks: KnownBanks,
        recipes: Recipes,
    ) -> None:
        self._database, self._file, self._hash, self._limits = database, file, file_hash, settings.limits
        self._identity = {"feed": file.feed.name, "file": file.name, "file_hash": file_hash}
        self._entries = entries_for(settings.sources, file.name, file.feed.name)
        if file.feed.name == "statements":
            self._entries = recipes.with_mapping(self._entries, file.name)
        self._recipes, self._digest = recipes, digest_of(self._entries, recipes.digests(self._entries))
        self._surroundings = Surroundings(file.name, banks)

    def load(self) -> int:
        file, misread = self._file, []
        for load in self._database.rows(Query.from_file("ingest/find_load", None, **self._identity)):
            is_read_alike = load["sources_digest"] == self._digest and self._surroundings.still_give(
                json.loads(load["relied_on"])
            )
            # Renaming a file can be the way to correct its bank.
            is_ours = load["file"] == file.name or not (file.path.parents[2] / load["file"]).exists()
            if load["file_hash"] == self._hash and (is_read_alike or load["is_withdrawn"]):
                is_own = is_ours and load["is_latest_version"] and not load["is_withdrawn"]
                return (
                    self._after_upgrade(load) if is_own and load["unread_columns"] else int(load["load_id"])
                )
            if not is_read_alike and is_ours and load["is_latest_version"]:
                misread.append(load)
        return self._store(*self._read(), misread)

    def _read(self) -> tuple[Reading, bytes | None]:
        file = self._file
        report_progress(f"load {file.name}")
        reading = read_file(file, self._entries, self._limits, self._surroundings, self._recipes)
        pa.default_memory_pool().release_unused()  # The file's text, which DuckDB could not otherwise reuse.
        content = history.content_to_keep(file, self._limits)
        if file.content_hash() != self._hash:
            raise TransientError(
                f"{file.name} changed while it was being read. Run again when it is complete."
            )
        return reading, content

    def _after_upgrade(self, load: Load) -> int:
        """Another release read it, or the items were others. Its load stands unless its rows now differ."""
        database, file = self._database, self._file
        try:
            reading, content = self._read()
        except InputError as error:
            detail = f"its rows stand as they were read before, though it is now refused: {error}"
            record_notices(database, [Notice("no_longer_readable", file.name, detail)])
            return int(load["load_id"])
        if not is_stored_already(database, file.feed, file.name, reading.rows):
            return self._store(reading, content, [load])
        values = {"load_id": load["load_id"], "relied_on": json.dumps(self._surroundings.answers)}
        update = (
            "update meta.loads set unread_columns = null, relied_on = $relied_on where load_id = $load_id"
        )
        database.execute(Query(update, values))
        note_findings(database, load["load_id"], reading)
        self._keep(content)
        return int(load["load_id"])

    def _store(self, reading: Reading, content: bytes | None, misread: list[Load]) -> int:
        n_lost = sum(self._replace_versions(load["file"], reading) for load in misread)
        # Reading a file again must not move it ahead of those that came after it.
        same_content = next((load for load in misread if load["file_hash"] == self._hash), {})
        load_id = self._store_version(reading, self._hash, same_content)
        self._keep(content)
        if n_lost:
            detail = (
                f"the way to read the file changed, and {n_lost:,} of its older versions could not be read "
                "again: rows that only they had no longer count"
            )
            note_finding(self._database, load_id, "earlier_version_dropped", detail)
        return load_id

    def _replace_versions(self, name: str, reading: Reading) -> int:
        """Retire the loads under a name, load its older versions again, and count those that are lost."""
        database, file = self._database, self._file

        def read(content: bytes) -> Reading:
            return read_file(file, self._entries, self._limits, self._surroundings, self._recipes, content)

        older = history.older_versions(database, file.feed, name, self._hash, reading, read)
        retire(database, standing_versions(database, file.feed, name))
        history.forget_unneeded_versions(database, file.feed, name)
        for version in older:
            if version.reading:
                self._store_version(version.reading, version.load["file_hash"], version.load)
                history.keep_version(
                    database, file.feed, file.name, version.load["file_hash"], version.content
                )
        return sum(version.reading is None for version in older)

    def _store_version(self, reading: Reading, file_hash: str, first_load: Load) -> int:
        record = self._identity | {
            "file_hash": file_hash,
            "arrival_load_id": first_load.get("arrival_load_id"),
            "arrival_run_id": first_load.get("arrival_run_id"),
            "sources_digest": self._digest,
            "relied_on": json.dumps(self._surroundings.answers),
        }
        return store_version(self._database, self._file.feed, reading, record)

    def _keep(self, content: bytes | None) -> None:
        feed, name = self._file.feed, self._file.name
        history.forget_unneeded_versions(self._database, feed, name)
        history.keep_version(self._database, feed, name, self._hash, content)
