"""Creating an empty workspace."""

from pathlib import Path

from flows.common.example_scenario import EXAMPLE_SCENARIO
from flows.common.feeds import FEEDS
from flows.common.privacy import make_private
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.collecting.discover import TEMPLATE_NAME
from flows.settings import settings_template


def create_workspace(folder: Path) -> Workspace:
    """Add whatever a workspace in `folder` lacks. Nothing that is there is overwritten."""
    workspace = Workspace(folder.resolve())
    example = workspace.root / "example-scenario.csv"
    new = [path for path in (workspace.feeds, workspace.settings_file, example) if not path.exists()]
    try:
        for feed in FEEDS.values():
            feed_folder = workspace.feeds / feed.name
            feed_folder.mkdir(parents=True, exist_ok=True)
            if not any(feed_folder.iterdir()):
                (feed_folder / TEMPLATE_NAME).write_bytes(feed.template.encode())
        if not workspace.settings_file.exists():
            # It lies outside the feeds, so that nothing made up is published until the user moves it there.
            if not example.exists():
                example.write_bytes(EXAMPLE_SCENARIO.encode())
            workspace.settings_file.write_text(settings_template(), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"A workspace cannot be made in {folder}: {error.strerror}. Name a folder that you can write to."
        ) from error
    make_private(*new)
    return workspace
