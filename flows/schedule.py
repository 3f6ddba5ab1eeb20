"""`bankrisk serve`: the two deployments, and the loop that starts their runs. Prefect must be up."""

import asyncio
import os
from collections.abc import Callable
from uuid import UUID

from prefect.client.orchestration import PrefectClient, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import StateType
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Cancelled, Crashed
from prefect.types.entrypoint import EntrypointType

from flows.backfill import backfill
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.monitor import monitor
from flows.orchestration.deployments import (
    POLL_SECONDS,
    name_from_path,
    name_on_shared_server,
    owner_tag,
    pause_leftovers,
)
from flows.orchestration.environment import has_users_server


def serve(workspace: Workspace, cron: str, timezone: str, when_ready: Callable[[], None]) -> None:
    """Run until SIGTERM or Ctrl-C, which pauses the schedule."""
    try:
        schedule = Cron(cron, timezone=timezone)
    except ValueError:
        raise InputError(
            f"--cron {cron!r} is not a cron expression. For 18:30 on weekdays: '30 18 * * 1-5'."
        ) from None
    # A run imports from its working folder first, and one named `flows` is common among Prefect's users.
    os.chdir(workspace.private)

    async def run_schedule() -> None:
        runner = Runner(name="bankrisk", limit=1, query_seconds=POLL_SECONDS, prefetch_seconds=POLL_SECONDS)
        async with get_client() as client:
            if has_users_server():
                name = await name_on_shared_server(client, monitor.name, workspace)
                tags = [owner_tag(workspace)]
            else:
                name, tags = name_from_path(workspace), []
                await pause_leftovers(client, [monitor.name, backfill.name], name)
            for flow, flow_schedule in ((monitor, schedule), (backfill, None)):
                deployment_id = await runner.aadd_flow(
                    flow,
                    name=name,
                    tags=tags,
                    schedule=flow_schedule,
                    parameters={"workspace": str(workspace.root)},
                    entrypoint_type=EntrypointType.MODULE_PATH,
                )
                await _close_abandoned_runs(client, deployment_id)
        when_ready()
        await runner.start()

    asyncio.run(run_schedule())


async def _close_abandoned_runs(client: PrefectClient, deployment_id: UUID) -> None:
    """After a kill, its run would be shown as running for ever, and each missed one would start."""
    unfinished = [StateType.PENDING, StateType.RUNNING, StateType.SCHEDULED]
    wanted = FlowRunFilter.model_validate(
        {"deployment_id": {"any_": [deployment_id]}, "state": {"type": {"any_": unfinished}}}
    )
    runs = await client.read_flow_runs(flow_run_filter=wanted)
    missed = [run for run in runs if run.state_name == "Late" and run.auto_scheduled]
    for run in runs:
        if run.state_type != StateType.SCHEDULED:
            await client.set_flow_run_state(run.id, Crashed(message="serve was killed."), force=True)
    for run in missed[1:]:
        await client.set_flow_run_state(run.id, Cancelled(message="One run makes up for all."), force=True)
