"""Running the pipeline within a flow, with its stages as Prefect tasks."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from prefect import task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.runtime import deployment

from flows.errors import InputError, PassingError
from flows.orchestration.lifetime import end_with_scheduler
from flows.pipeline import run_pipeline
from flows.report.summary import summary_markdown
from flows.runner import Runner
from flows.settings import Settings, read_settings
from flows.webhook import telling_failure
from flows.workspace import Workspace

T = TypeVar("T")


class _KeptHere(Generic[T]):
    """Work that holds the connection. Prefect sends a job's parent task to a Dask worker, without this."""

    def __init__(self, work: Callable[[], T]) -> None:
        self.work = work

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return object, ()


class TaskRunner(Runner):
    def stage(self, name: str, work: Callable[[], T]) -> T:
        # The work is in a closure because Prefect would hash and walk any argument.
        kept = _KeptHere(work)
        return task(name=name, cache_policy=NO_CACHE, persist_result=False)(lambda: kept.work())()


def run_as_tasks(folder: str, **request: Any) -> int:
    """`request` holds `run_pipeline`'s arguments. Only a deployment retries: at a terminal, someone waits."""
    end_with_scheduler()
    workspace = Workspace.open(folder)
    with telling_failure(workspace):
        settings = read_settings(workspace.settings_file)

        @task(
            name="pipeline",
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=settings.runs.retries if deployment.id else 0,
            retry_delay_seconds=settings.runs.retry_seconds,
            retry_condition_fn=_is_passing,
        )
        def attempt() -> int:
            with _runner(settings) as runner:
                return run_pipeline(workspace.root, runner=runner, **request)

        run_id = attempt()
    create_markdown_artifact(summary_markdown(workspace), key="bankrisk-summary", description=f"Run {run_id}")
    return run_id


def _is_passing(task: object, task_run: object, state: State[Any]) -> bool:
    return isinstance(state.data, PassingError)


@contextmanager
def _runner(settings: Settings) -> Iterator[Runner]:
    if settings.dask.address is None:
        yield TaskRunner()
        return
    try:
        from flows.orchestration.cluster import cluster_runner
    except ModuleNotFoundError as error:
        raise InputError(
            f"dask.address is set, and {error.name} is not installed. Install bankrisk with its dask extra."
        ) from error
    with cluster_runner(settings.dask) as runner:
        yield runner
