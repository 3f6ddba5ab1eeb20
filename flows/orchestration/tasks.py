"""Running the pipeline within a flow, with its stages as Prefect tasks."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, cast

from prefect import task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.runtime import deployment
from prefect.states import Failed

from flows.commands.summary import summary_markdown, summary_without_banks
from flows.common.workspace import Workspace
from flows.errors import TransientError, describe_error
from flows.orchestration.direct import reach_own_server_directly
from flows.orchestration.discretion import Withheld, as_task, without_details
from flows.orchestration.head_start import REST_OF_RUN
from flows.orchestration.lifetime import end_with_scheduler
from flows.orchestration.task_runner import TaskRunner
from flows.pipeline import run_pipeline
from flows.preflight import check_dask
from flows.publish.webhook import telling_failure
from flows.runner import Runner
from flows.settings import Settings, read_settings

# A scheduled run's process calls the server as soon as it has imported its flow, and before running it.
reach_own_server_directly()


def run_as_tasks(folder: str, **request: Any) -> int:
    """`request` holds `run_pipeline`'s arguments. Only a deployment retries: at a terminal, someone waits."""
    if deployment.id:
        end_with_scheduler()
    workspace = Workspace.open(folder)
    rest_of_run, shows_details = REST_OF_RUN.get(), False
    try:
        # A command that has begun the run tells the webhook itself, of a failure at any point.
        with nullcontext() if rest_of_run else telling_failure(workspace):
            settings = read_settings(workspace.settings_file)
            shows_details = settings.runs.details_in_prefect

            def attempt() -> int:
                with _runner(settings) as runner:
                    if rest_of_run:
                        return rest_of_run(runner)
                    return run_pipeline(workspace.root, runner=runner, **request)

            make_task = task(
                name="pipeline",
                cache_policy=NO_CACHE,
                persist_result=False,
                retries=settings.runs.retries if deployment.id else 0,
                retry_delay_seconds=settings.runs.retry_seconds,
                retry_condition_fn=_is_transient,
            )
            run_id = as_task(make_task, attempt, shows_details)
    except Exception as error:
        if shows_details:
            raise
        if deployment.id:
            print(f"Error: {describe_error(error)}", file=sys.stderr)
        # Prefect stores only this state's message, and raises its error to whoever called the flow.
        return cast(int, Failed(message=without_details(error), data=error))
    summary = summary_markdown(workspace) if shows_details else summary_without_banks(workspace)
    create_markdown_artifact(summary, key="bankrisk-summary", description=f"Run {run_id}")
    return run_id


def _is_transient(task: object, task_run: object, state: State[Any]) -> bool:
    return isinstance(state.data.error if isinstance(state.data, Withheld) else state.data, TransientError)


@contextmanager
def _runner(settings: Settings) -> Iterator[Runner]:
    if settings.dask.address is None:
        yield TaskRunner(settings.runs.details_in_prefect)
        return
    check_dask(settings.dask)
    from flows.orchestration.cluster import cluster_runner

    with cluster_runner(settings.dask, settings.runs.details_in_prefect) as runner:
        yield runner
