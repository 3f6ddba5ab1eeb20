"""What the commands do and say about files that other accounts can read."""

import shlex
from collections import Counter
from collections.abc import Iterator

from flows.common.privacy import open_to_all
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.settings import read_settings


def keeps_files_private(workspace: Workspace) -> bool:
    """A mistake in the settings must not stop a command that only reads what was published."""
    try:
        return read_settings(workspace.settings_file).runs.private_files
    except InputError:
        return True


def warning_of_open_files(workspace: Workspace) -> Iterator[str]:
    counts = Counter(path.relative_to(workspace.root).parts[0] for path in open_to_all(workspace.root))
    if not counts:
        return
    yield "\nEvery account on this machine that can reach the workspace may read:"
    for name, n_files in counts.items():
        yield f"  {name}/: {n_files:,} file(s)" if (workspace.root / name).is_dir() else f"  {name}"
    paths = shlex.join(str(workspace.root / name) for name in counts)
    yield f"To close them: chmod -R o= {paths}"
