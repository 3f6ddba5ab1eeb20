"""Keeping a workspace's files from the other accounts on its host. On Windows, the folder's ACL decides."""

import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def make_private(*paths: Path) -> None:
    """Close what is open to every account. A group that may write shares the work, and keeps its rights.

    Any narrower mode is somebody's choice, and stays.
    """
    for path in paths if os.name == "posix" else ():
        with suppress(OSError):  # It is absent, or another's. `bankrisk check` names what stays open.
            mode = stat.S_IMODE(path.stat().st_mode)
            if mode & stat.S_IRWXO:
                path.chmod(mode & ~stat.S_IRWXO & ~(0 if mode & stat.S_IWGRP else stat.S_IRWXG))


def open_to_all(path: Path) -> Iterator[Path]:
    """The files at or under a path that every account may read, once it has reached that path."""
    for each in [path] if os.name == "posix" else ():
        with suppress(OSError):
            mode = each.stat().st_mode
            if stat.S_ISREG(mode) and mode & stat.S_IROTH:
                yield each
            elif stat.S_ISDIR(mode) and mode & stat.S_IXOTH:
                for entry in sorted(each.iterdir()):
                    yield from open_to_all(entry)
