"""The demo workspace."""

from dataclasses import replace
from pathlib import Path

from flows.commands.init import create_workspace
from flows.common.workspace import FICTIONAL_NOTICE, Workspace
from flows.errors import InputError
from flows.sample.events import with_merger_and_late_bank, with_reviews, with_scenario_and_exposures
from flows.sample.scenario import Scenario
from flows.sample.system import simulate


def create_demo(folder: Path) -> Workspace:
    """Fill a new or empty folder. An earlier demo is kept as it is, with any edits."""
    marker = Workspace(folder).fictional_marker
    if not marker.is_file():
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(
                f"{folder} is already in use, and fictional banks must not mix with real ones. "
                "Name a new or empty folder."
            )
        system = simulate(Scenario())
        feeds = with_reviews(with_merger_and_late_bank(system.feeds))
        replace(system, feeds=with_scenario_and_exposures(feeds)).write(folder)
        marker.write_text(FICTIONAL_NOTICE + "\n", encoding="utf-8")
    return create_workspace(folder)
