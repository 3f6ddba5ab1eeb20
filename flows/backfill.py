"""The backfill flow: the pipeline, confined to some dates and banks."""

from datetime import date

from prefect import flow

from flows.orchestration.tasks import run_as_tasks
from flows.scope import Scope


@flow(name="bankrisk-backfill", persist_result=False)
def backfill(
    workspace: str, start: date, end: date, banks: list[str] | None = None, force: bool = False
) -> int:
    """Compute a range in resumable chunks, and leave the published rows outside it alone."""
    return run_as_tasks(workspace, scope=Scope(start, end, tuple(banks or ()), force))
