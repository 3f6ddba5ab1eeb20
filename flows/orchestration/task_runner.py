"""Carrying out each stage of a run as a Prefect task."""

from collections.abc import Callable
from typing import Generic, TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE

from flows.orchestration.discretion import as_task
from flows.runner import Runner

T = TypeVar("T")


class _KeptHere(Generic[T]):
    """Work that holds the connection. Prefect sends a job's parent task to a Dask worker, without this."""

    def __init__(self, work: Callable[[], T]) -> None:
        self.work = work

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return object, ()


class TaskRunner(Runner):
    def __init__(self, shows_details: bool = False) -> None:
        self.shows_details = shows_details

    def stage(self, name: str, work: Callable[[], T]) -> T:
        # The work is in a closure because Prefect would hash and walk any argument.
        kept = _KeptHere(work)
        make_task = task(name=name, cache_policy=NO_CACHE, persist_result=False)
        return as_task(make_task, lambda: kept.work(), self.shows_details)
