"""Finding the files in a workspace's feed folders."""

from pathlib import Path

from flows.common.feeds import FEEDS, Feed
from flows.common.workspace import Workspace
from flows.ingest.reading.feed_file import FeedFile

TEMPLATE_NAME = "template.csv"
_SYSTEM_FILES = {"thumbs.db", "desktop.ini"}


def feed_files(workspace: Workspace) -> list[FeedFile]:
    """The files to load, in the order of the feeds and then of their names."""
    return [
        FeedFile(feed, path, _name(workspace, path))
        for feed in FEEDS.values()
        if (workspace.feeds / feed.name).is_dir()
        for path in sorted((workspace.feeds / feed.name).iterdir(), key=lambda path: path.name)
        if not path.is_dir() and not _is_incidental(path) and not _is_blank_template(path, feed)
    ]


def misplaced_entries(workspace: Workspace) -> list[str]:
    """Files and folders under `feeds/` that no feed reads, such as a misspelt `feeds/price`."""
    misplaced = []
    for entry in workspace.feeds.glob("*"):
        if entry.name in FEEDS and entry.is_dir():
            misplaced += [inner for inner in entry.iterdir() if inner.is_dir()]
        else:
            misplaced.append(entry)
    return sorted(_name(workspace, path) for path in misplaced if not _is_incidental(path))


def _name(workspace: Workspace, path: Path) -> str:
    # A name in a legacy encoding is not valid text, and the database would refuse it.
    return path.relative_to(workspace.root).as_posix().encode(errors="backslashreplace").decode()


def _is_incidental(path: Path) -> bool:
    return path.name.startswith((".", "~$")) or path.name.lower() in _SYSTEM_FILES


def _is_blank_template(path: Path, feed: Feed) -> bool:
    """An earlier release's template has fewer columns."""
    if path.name != TEMPLATE_NAME or not path.is_file():
        return False
    return set(path.read_bytes().removesuffix(b"\n").split(b",")) <= set(map(str.encode, feed.columns))
