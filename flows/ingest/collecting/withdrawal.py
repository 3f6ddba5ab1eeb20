"""Retracting a file. Its rows stay in the warehouse, and no longer count."""

from pathlib import Path, PurePosixPath

from flows.common.sql import Query
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.collecting.discover import feed_files
from flows.ingest.reading.feed_file import FeedFile
from flows.warehouse.database import Database


def withdraw_file(database: Database, workspace: Workspace, given: str) -> None:
    """Withdraw every version of a file, named by its path or by as much of its end as is unambiguous."""
    loaded = database.value("select coalesce(list(distinct file), []) from meta.loads")
    present = {file.name: file for file in feed_files(workspace)}
    name = _only_match(workspace, given, {*loaded, *present})
    if name not in loaded:
        # A copy or a renamed file is not loaded again, so its rows are under the original's name.
        content = {"feed": present[name].feed.name, "file_hash": present[name].content_hash()}
        original = database.value(Query.from_file("ingest/withdraw/original_of_copy", None, **content))
        if original is None:
            raise InputError(f"{name} has not been loaded, so there is nothing to withdraw. Just remove it.")
        name = original
    database.execute(Query.from_file("ingest/withdraw/mark_withdrawn", file=name))


def _only_match(workspace: Workspace, given: str, names: set[str]) -> str:
    ending = Path(given).parts
    matches = [
        name for name in names if (workspace.root / name).resolve() == Path(given).resolve()
    ] or sorted(name for name in names if PurePosixPath(name).parts[-len(ending) :] == ending)
    if len(matches) > 1:
        raise InputError(f"{given} could be {' or '.join(matches)}. Give the path in full.")
    if not matches:
        raise InputError(f"No file named {given} has been loaded. The column file of mart.loads lists them.")
    return matches[0]


def forget_removed_files(database: Database, files: list[FeedFile]) -> None:
    """A withdrawn file is passed over while it stays in its folder. Once it has left, it may come back."""
    feeds = database.value(Query.from_file("ingest/withdraw/feeds_with_withdrawn_files"))
    if feeds:
        hashes = [file.content_hash() for file in files if file.feed.name in feeds]
        database.execute(
            Query.from_file("ingest/withdraw/mark_gone", files=[f.name for f in files], hashes=hashes)
        )
