"""The monitoring flow: the pipeline, with a Prefect task for each stage and model."""

from datetime import date

from prefect import flow

from flows.orchestration.tasks import run_as_tasks


@flow(name="bankrisk-monitor", persist_result=False)
def monitor(workspace: str, as_of: date | None = None, withdrawn_file: str | None = None) -> int:
    """Load what is new, recompute what it affects, audit the marts and publish them."""
    return run_as_tasks(workspace, as_of=as_of, withdrawn_file=withdrawn_file)
