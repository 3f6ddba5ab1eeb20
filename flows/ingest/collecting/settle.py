"""Telling complete files from those that are still being written."""

import os
import stat
import time
from contextlib import suppress
from pathlib import Path

from flows.ingest.reading.feed_file import FeedFile
from flows.settings.operations import RunSettings

# Browsers and transfer programs write under such a name, and rename the file when it is whole.
UNFINISHED_ENDINGS = (".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp")


def unsettled_files(files: list[FeedFile], settings: RunSettings) -> list[FeedFile]:
    """Wait a little for files that are changing or open for writing, and return those that stay so."""
    unfinished = [file for file in files if file.name.lower().endswith(UNFINISHED_ENDINGS)]
    deadline = time.monotonic() + settings.settle_wait_seconds
    open_paths = _open_for_writing()
    watched = {
        file: state
        for file in files
        if file not in unfinished
        and (state := _state(file.path))
        # A share's clock may be ahead of ours. Such a file counts as young, and is watched for one pause.
        and (time.time() - state[0] < settings.settle_seconds or file.path.resolve() in open_paths)
    }
    while watched:
        time.sleep(max(settings.settle_seconds, 0.05))
        open_paths = _open_for_writing()
        watched = {
            file: state
            for file, before in watched.items()
            if (state := _state(file.path)) and (state != before or file.path.resolve() in open_paths)
        }
        if time.monotonic() >= deadline:
            break
    return [*unfinished, *watched]


def _state(path: Path) -> tuple[float, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None  # The loader says what is wrong with it.
    return status.st_mtime, status.st_size


def _open_for_writing() -> set[Path]:
    """Linux shows this for the user's own processes. It catches a writer that has only paused."""
    paths = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError), os.scandir(process / "fd") as descriptors:
            for descriptor in descriptors:
                with suppress(OSError):
                    if descriptor.stat(follow_symlinks=False).st_mode & stat.S_IWUSR:
                        paths.add(Path(descriptor.path).readlink())
    return paths
