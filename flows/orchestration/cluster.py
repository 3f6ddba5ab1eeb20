"""Computing the models' jobs on a Dask cluster. A job carries its own rows, so workers read no file."""

import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect_dask.task_runners import DaskTaskRunner

from flows.common.secrets import with_secrets, without_secrets
from flows.common.version import code_version
from flows.errors import BankriskError, TransientError
from flows.orchestration.cluster_watch import explaining_loss, watched_result
from flows.orchestration.task_runner import TaskRunner
from flows.runner import Job, Label, Result
from flows.settings.operations import DaskSettings

JOBS_A_WORKER = 2


@task(cache_policy=NO_CACHE, persist_result=False)
def compute_job(version: str, pickled_call: bytes) -> bytes:
    """The call comes as bytes, which Prefect and Dask leave alone. They would walk a job's every field."""
    if version != code_version():
        raise BankriskError(
            f"A Dask worker has bankrisk {code_version()}, and this run {version}. Install the same."
        )
    function, job = pickle.loads(pickled_call)
    return pickle.dumps(function(job))


class ClusterRunner(TaskRunner):
    def __init__(
        self, dask: DaskTaskRunner, settings: DaskSettings, n_workers: int, shows_details: bool
    ) -> None:
        super().__init__(shows_details)
        self.dask, self.settings = dask, settings
        self.most_in_flight = JOBS_A_WORKER * n_workers

    def compute(
        self, name: str, function: Callable[[Job], Result], jobs: Iterable[tuple[Label, Job]]
    ) -> Iterator[tuple[Label, Result]]:
        named = compute_job.with_options(name=f"{name} job")
        in_flight: deque[tuple[Label, Any]] = deque()

        def oldest() -> tuple[Label, Result]:
            label, future = in_flight.popleft()
            with explaining_loss(self.settings):
                state = watched_result(future.wrapped_future, self.settings.timeout_seconds)
            # A fault in the job itself comes within the state, and is no loss of the cluster.
            return label, pickle.loads(state.result())

        for label, job in jobs:
            parameters = {"version": code_version(), "pickled_call": pickle.dumps((function, job))}
            with explaining_loss(self.settings):
                in_flight.append((label, self.dask.submit(named, parameters)))
            if len(in_flight) >= self.most_in_flight:
                yield oldest()
        while in_flight:
            yield oldest()


@contextmanager
def cluster_runner(settings: DaskSettings, shows_details: bool = False) -> Iterator[ClusterRunner]:
    address = settings.address or ""
    dask = DaskTaskRunner(address=with_secrets(address), client_kwargs={"timeout": settings.timeout_seconds})
    with ExitStack() as stack:
        stack.callback(_disconnect, dask)
        try:
            client: Any = dask.__enter__().client  # type: ignore[no-untyped-call]
            client.sync(client.wait_for_workers, 1, callback_timeout=settings.timeout_seconds)
            n_workers = len(client.nthreads(callback_timeout=settings.timeout_seconds))
        except (OSError, ValueError) as error:
            raise TransientError(
                f"The Dask scheduler ({without_secrets(address)}) does not answer, or has no worker "
                f"({type(error).__name__}). Start them, or remove dask.address."
            ) from None
        yield ClusterRunner(dask, settings, n_workers, shows_details)


def _disconnect(dask: DaskTaskRunner) -> None:
    """A silent scheduler makes this time out, which must neither hide the cause nor fail a published run."""
    with suppress(OSError):
        dask.__exit__(None, None, None)
