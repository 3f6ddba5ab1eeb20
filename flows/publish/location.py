"""Whether `published/` is in a place where it can be replaced whole, as far as that is known beforehand."""

import errno
import os
from pathlib import Path

from flows.common.workspace import Workspace
from flows.errors import InputError

ONE_FILE_SYSTEM = (
    "Each run builds the folder in .bankrisk/ and moves it into place, which works only within one mount. "
    "Mount the whole workspace instead, or copy the files elsewhere after each run."
)


def check_location(workspace: Workspace) -> None:
    published = workspace.published.resolve()
    if published.is_file():
        raise InputError(f"{published} is a file, where a run puts a folder. Move it away.")
    if not published.parent.is_dir():
        raise InputError(
            f"published/ links to {published}, and {published.parent} does not exist. Correct the link."
        )
    moved_between = [folder for folder in (published.parent, published) if folder.exists()]
    # A folder that is mounted further in would leave with the old publication, and be emptied with it.
    inner = [Path(folder) for folder, _, _ in os.walk(published)]
    staging = workspace.private if workspace.private.exists() else workspace.root
    for folder in [*moved_between, *inner]:
        if _are_on_different_mounts(staging, folder):
            name = published if folder == published.parent else folder
            raise InputError(
                f"{name} is a mount point, or on another file system than {staging}. {ONE_FILE_SYSTEM}"
            )
    for folder in moved_between:
        if not os.access(folder, os.W_OK):
            raise InputError(
                f"This user may not write to {folder}, and so cannot replace published/. "
                "Give the user that right, or run bankrisk as the folder's owner."
            )


def _are_on_different_mounts(first: Path, second: Path) -> bool:
    """Two mounts of one disk share a device number, but Linux refuses a rename before it seeks the file."""
    absent = ".bankrisk-no-such-file"
    try:
        (first / absent).rename(second / absent)
    except OSError as error:
        if error.errno == errno.EXDEV:
            return True
    return first.stat().st_dev != second.stat().st_dev
