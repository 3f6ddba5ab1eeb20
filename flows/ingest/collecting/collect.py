"""Gathering the files that a run will load."""

from flows.common.workspace import Workspace
from flows.ingest.collecting.discover import feed_files, misplaced_entries
from flows.ingest.collecting.fetch import fetch_downloads
from flows.ingest.collecting.notices import Notice, record_notices
from flows.ingest.collecting.settle import unsettled_files
from flows.ingest.collecting.withdrawal import forget_removed_files
from flows.ingest.reading.entries import feed_for
from flows.ingest.reading.feed_file import FeedFile
from flows.settings import Settings
from flows.warehouse.database import Database


def collect_files(database: Database, workspace: Workspace, settings: Settings) -> list[FeedFile]:
    """Fetch the downloads and list the complete files. What is passed over is noted in `meta.notices`."""
    notices = fetch_downloads(workspace, settings.downloads)
    found = feed_files(workspace)
    unsettled = unsettled_files(found, settings.runs)
    forget_removed_files(database, found)
    files = [file for file in found if file not in unsettled]
    notices += [
        Notice("still_being_written", file.name, "it is unfinished, and is left for the next run")
        for file in unsettled
    ]
    notices += [
        Notice("not_in_a_feed", name, "only the files directly inside the feed folders are read")
        for name in misplaced_entries(workspace)
    ]
    # A mistyped pattern would leave a file to be read without its scale.
    unused = {
        source.file for source in settings.sources if not any(feed_for(source, file.name) for file in files)
    }
    notices += [
        Notice("unused_source", pattern, "this [[sources]] entry matches no file")
        for pattern in sorted(unused)
    ]
    database.execute("delete from meta.notices")
    record_notices(database, notices)
    return files
