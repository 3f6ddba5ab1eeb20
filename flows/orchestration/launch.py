"""Calling flows from a command. Prefect reads its settings on import, so flows are imported late."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any
from zoneinfo import available_timezones

from flows.common.imports import importing
from flows.common.progress import report_warning
from flows.common.terminal import console, printable, showing_progress
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.orchestration.environment import has_users_server
from flows.orchestration.server import prefect_api


@contextmanager
def running_flow(workspace: Workspace, *, logs_progress: bool = False, **request: Any) -> Iterator[None]:
    """Call one flow within this. It shows progress meanwhile, and the summary afterwards.

    `request` holds the arguments that the flow will give to `run_pipeline`.
    """
    with prefect_api(workspace) as connect, showing_progress(in_logs=logs_progress):
        # The slow imports come after the server has been set going.
        with importing():
            from flows.commands.summary import run_summary
            from flows.orchestration.head_start import head_start
            from flows.publish.webhook import telling_failure

        if has_users_server():
            _check_settings_and_connect(workspace, connect)
            yield
        else:
            with telling_failure(workspace), head_start(workspace, **request):
                connect()
                yield
    console().print(run_summary(workspace))


@contextmanager
def serving(workspace: Workspace, cron: str, timezone: str, port: int) -> Iterator[Callable[[], None]]:
    """Run the schedule within this. It gives a function that tells the user where the UI is."""
    if timezone not in available_timezones():
        raise InputError(f"--timezone {timezone} is not a known time zone. Give one like Asia/Karachi.")
    # Nobody watches a schedule, so each run's start and end go to the log.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "INFO")
    os.environ.setdefault("PREFECT_LOGGING_EXTRA_LOGGERS", "bankrisk")

    def announce() -> None:
        address = os.environ["PREFECT_API_URL"].removesuffix("/api")
        server = "Prefect is at PREFECT_API_URL" if has_users_server() else f"The Prefect UI is at {address}"
        console().print(printable(f"Running {workspace.root} on '{cron}' ({timezone}). {server}"))
        if not has_users_server() and not os.environ.get("PREFECT_SERVER_API_AUTH_STRING"):
            report_warning(
                "The Prefect server has no password, so every account on this machine can read its records, "
                "and run code through it as this user. To close it, set "
                "PREFECT_SERVER_API_AUTH_STRING=name:password."
            )

    workspace.private.mkdir(exist_ok=True)
    with suppress(KeyboardInterrupt), prefect_api(workspace, port) as connect:
        _check_settings_and_connect(workspace, connect)
        yield announce


def _check_settings_and_connect(workspace: Workspace, connect: Callable[[], None]) -> None:
    from flows.publish.webhook import telling_failure
    from flows.settings import read_settings

    with telling_failure(workspace):
        read_settings(workspace.settings_file)
        connect()
