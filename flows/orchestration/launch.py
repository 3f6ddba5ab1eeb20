"""Running the monitoring flow from a command."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from flows.orchestration.server import prefect_api
from flows.workspace import Workspace


@contextmanager
def flow_session(workspace: Workspace) -> Iterator[None]:
    """Within this, flows can be called."""
    with prefect_api(workspace) as wait_until_ready:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        import flows.monitor  # noqa: F401 (slow, so it is imported while the server starts)

        wait_until_ready()
        try:
            yield
        finally:
            # Both send from threads, which would otherwise keep retrying a server that has gone.
            EventsWorker.drain_all()
            APILogWorker.drain_all()


def run_monitor_flow(workspace: Workspace, as_of: date | None) -> None:
    with flow_session(workspace):
        from flows.monitor import monitor

        monitor(str(workspace.root), as_of)
