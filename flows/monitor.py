"""The monitoring flow: the pipeline, with a Prefect task for each stage and model."""

from collections.abc import Callable
from datetime import date
from typing import TypeVar

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from flows.pipeline import run_pipeline
from flows.runner import Runner

T = TypeVar("T")


class TaskRunner(Runner):
    def stage(self, name: str, work: Callable[[], T]) -> T:
        # The work is a closure because Prefect would hash and walk any argument, a connection included.
        return task(name=name, cache_policy=NO_CACHE, persist_result=False)(work)()


@flow(name="bankrisk-monitor", persist_result=False)
def monitor(workspace: str, as_of: date | None = None) -> int:
    """Load what is new, model it, audit the marts and publish them."""
    return run_pipeline(workspace, as_of, TaskRunner())
