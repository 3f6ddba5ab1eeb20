"""Owning a Prefect server for as long as a command runs."""

import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, chdir, contextmanager, suppress
from pathlib import Path

from flows.common.imports import importing
from flows.common.workspace import Workspace
from flows.errors import BankriskError, InputError
from flows.orchestration.environment import configure_for_own_server, configure_prefect, has_users_server
from flows.orchestration.server_log import rotating_log

STOP_SECONDS = 10
# A command's folder outlives it only after a power cut, or a kill that takes the server too.
LEFTOVER_SECONDS = 7 * 24 * 3600


@contextmanager
def prefect_api(workspace: Workspace, port: int | None = None) -> Iterator[Callable[[], None]]:
    """Point Prefect at the user's `PREFECT_API_URL`, or else at a server of our own on loopback.

    It gives a function that imports Prefect and waits until the server answers. Other work can be done
    before calling that, as long as it does not import Prefect. With a port, our server keeps its history
    and has a scheduler and a UI.
    """
    with ExitStack() as stack:
        if has_users_server():
            configure_prefect()
            reach_server = _reach_users_server
        else:
            reach_server = stack.enter_context(_own_server(workspace.private / "prefect", port))

        def connect() -> None:
            with importing():
                reach_server()
            from prefect.events.worker import EventsWorker
            from prefect.logging.handlers import APILogWorker

            # Both send from threads, which would otherwise keep retrying a server that has gone.
            stack.callback(APILogWorker.drain_all)
            stack.callback(EventsWorker.drain_all)

        yield connect


@contextmanager
def _own_server(home: Path, port: int | None) -> Iterator[Callable[[], None]]:
    home.mkdir(parents=True, exist_ok=True)
    # Other users of this machine can reach a loopback port too. A person must be able to open the UI.
    chosen_password = os.environ.get("PREFECT_SERVER_API_AUTH_STRING")
    configure_for_own_server(home, f"bankrisk:{secrets.token_urlsafe()}" if port is None else chosen_password)
    if port is None:
        os.environ["PREFECT_LOGGING_TO_API_ENABLED"] = "false"  # There is no UI in which to read them.
    log_path = home / ("run.log" if port is None else "serve.log")

    with ExitStack() as stack:
        arguments = (
            [f"--port={port}"] if port is not None else [f"--scratch={stack.enter_context(_scratch(home))}"]
        )
        server = subprocess.Popen(
            # -P, because a folder named `flows` in the current one is common among Prefect's users.
            [sys.executable, "-P", "-X", "utf8", "-m", "flows.orchestration.server_process", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stack.enter_context(rotating_log(log_path)),
            encoding="utf-8",
        )
        stack.callback(_stop, server)

        def next_line() -> str:
            assert server.stdout is not None
            line: str = server.stdout.readline().strip()
            if line.startswith("error: "):
                raise InputError(
                    f"Port {port} cannot be used: {line.removeprefix('error: ')}. Give another --port."
                )
            if line:
                return line
            raise BankriskError(f"The Prefect server did not start. Its log is {log_path}.")

        def reach_server() -> None:
            os.environ["PREFECT_API_URL"] = next_line()
            # On import, Prefect reads any prefect.toml, .env and pyproject.toml in the current folder.
            with chdir(home):
                import flows.orchestration.tasks  # noqa: F401
            # PyArrow imports it in every run, and here there is time to spare.
            import pandas  # noqa: F401

            next_line()

        yield reach_server


@contextmanager
def _scratch(home: Path) -> Iterator[str]:
    """The name of a folder for one command's database. Windows lets it go only once the server has ended."""
    for leftover in home.glob("command-*"):
        with suppress(OSError):
            if time.time() - leftover.stat().st_mtime > LEFTOVER_SECONDS:
                shutil.rmtree(leftover)
    with tempfile.TemporaryDirectory(prefix="command-", dir=home, ignore_cleanup_errors=True) as folder:
        yield Path(folder).name


def _stop(server: "subprocess.Popen[str]") -> None:
    try:
        server.communicate(timeout=STOP_SECONDS)  # Closing its input is the signal to stop.
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


def _reach_users_server() -> None:
    from prefect.client.orchestration import get_client

    import flows.orchestration.tasks  # noqa: F401

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise BankriskError(
                f"The Prefect server at PREFECT_API_URL does not answer ({type(error).__name__}). "
                "Start it, or unset PREFECT_API_URL to let bankrisk use its own."
            )
