"""Replacing `published/` in one step, so that readers see the old run or the new and never a mix."""

import ctypes
import errno
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from flows.common.marts import marts
from flows.common.workspace import Workspace
from flows.errors import BankriskError, TransientError
from flows.publish.location import ONE_FILE_SYSTEM
from flows.publish.permissions import carry_over_permissions, prepare_folder
from flows.warehouse.writer import FULL_DISK

AT_CURRENT_FOLDER = -100
EXCHANGE = 2  # RENAME_EXCHANGE on Linux, and RENAME_SWAP on macOS


def recover_publication(workspace: Workspace) -> None:
    """Clear up after a run that died while publishing."""
    previous = workspace.private / "previous"
    if previous.exists() and not workspace.published.exists():
        previous.rename(workspace.published.resolve())
    for leftover in (previous, workspace.private / "next"):
        shutil.rmtree(leftover, ignore_errors=True)


@contextmanager
def staging_folder(workspace: Workspace) -> Iterator[Path]:
    """An empty folder in which to build the next publication. It is removed afterwards."""
    # Nobody else can enter the outer folder, so a file is out of reach until it has its permissions.
    # On Windows the files would inherit that mode as an ACL, and keep it.
    folder = workspace.private / "next" / workspace.published.name
    folder.parent.mkdir(mode=0o700 if os.name == "posix" else 0o777)
    try:
        folder.mkdir()
        prepare_folder(workspace.published, folder)
        yield folder
    finally:
        recover_publication(workspace)


def switch_publication(
    workspace: Workspace, staged: Path, confirm: Callable[[], None] = lambda: None
) -> None:
    """`confirm` is called once the new folder is in place. If it fails, the old one is put back."""
    # `published` may be a link to another folder on the same disk; that folder is what readers watch.
    published, previous = workspace.published.resolve(), workspace.private / "previous"
    with ExitStack() as undo:
        with _explaining_failure("published/ cannot be replaced, so the previous publication stands"):
            if published.exists():
                _carry_over_other_files(published, staged)
                carry_over_permissions(published, staged)
            flush(staged)
            if published.exists() and _exchange(staged, published):
                undo.callback(_move_back, _exchange, published, staged)
            else:
                if published.exists():
                    published.rename(previous)
                    undo.callback(_move_back, Path.rename, previous, published)
                staged.rename(published)
                undo.callback(_move_back, Path.rename, published, staged)
            _flush_one(published.parent)
        confirm()
        undo.pop_all()


def _move_back(move: Callable[[Path, Path], object], source: Path, target: Path) -> None:
    with _explaining_failure("The run failed as it published, and the previous folder cannot be put back"):
        move(source, target)


@contextmanager
def _explaining_failure(outcome: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in FULL_DISK:
            raise  # The run explains a full disk wherever it meets one.
        cause = f"{outcome}: {error.strerror or error}" + (f" ({error.filename})" if error.filename else "")
        if error.errno == errno.EXDEV:
            raise BankriskError(f"{cause}. {ONE_FILE_SYSTEM}") from error
        raise TransientError(
            f"{cause}. Close any program that has a file in published/ open, check that this user may "
            "read and move the folder, and run again."
        ) from error


def _carry_over_other_files(published: Path, staged: Path) -> None:
    """Keep what users have saved beside the marts, such as a dashboard file."""
    for entry in published.iterdir():
        target = staged / entry.name
        if published.name == "parquet" and entry.name in {f"{mart.name}.parquet" for mart in marts()}:
            continue  # It is out of date, even if the settings no longer ask for a new one.
        if entry.name == "marts.duckdb.wal":
            continue  # A reader's changes to the old marts must not be replayed into the new.
        if entry.is_dir() and not entry.is_symlink():
            target.mkdir(exist_ok=True)
            _carry_over_other_files(entry, target)
        elif not target.exists():
            shutil.copy2(entry, target, follow_symlinks=False)


def flush(folder: Path) -> None:
    """Without this, a power cut just after the switch could leave empty files under the new name."""
    for path in (*folder.rglob("*"), folder):
        if not path.is_symlink():
            _flush_one(path)


def _flush_one(path: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders atomically. False where the system or the file system cannot."""
    if os.name != "posix":
        return False
    libc = ctypes.CDLL(None, use_errno=True)
    if sys.platform == "darwin":
        failed = libc.renamex_np(bytes(first), bytes(second), EXCHANGE)
    elif hasattr(libc, "renameat2"):
        failed = libc.renameat2(AT_CURRENT_FOLDER, bytes(first), AT_CURRENT_FOLDER, bytes(second), EXCHANGE)
    else:
        return False
    if not failed:
        return True
    code = ctypes.get_errno()
    if code in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):
        return False
    raise OSError(code, os.strerror(code), str(second))
