"""Which deployments on a Prefect server are a workspace's.

A path does not say, since two hosts may share a server, and nor does a host's name, which a container
changes at each start. So a workspace keeps a random id, and tags its deployments with it.
"""

import asyncio
import hashlib
import re
import secrets

from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.filters import FlowFilter
from prefect.client.schemas.responses import DeploymentResponse
from prefect.exceptions import ObjectNotFound

from flows.common.workspace import Workspace
from flows.errors import BankriskError, InputError

POLL_SECONDS = 5
# A serve that is alive asks for work at least twice in this time.
WATCH_SECONDS = 3 * POLL_SECONDS
OWNER_TAG = "bankrisk-workspace:"


def workspace_id(workspace: Workspace) -> str:
    path = workspace.id_file
    if not path.exists() or not path.stat().st_size:
        path.write_text(f"{secrets.token_hex(4)}\n", encoding="utf-8")
    found = path.read_text(encoding="utf-8-sig", errors="replace").strip()
    if not re.fullmatch(r"[\w-]{1,64}", found):
        raise InputError(f"{path} must hold one word of letters and digits. Correct or delete it.")
    return found


def owner_tag(workspace: Workspace) -> str:
    return OWNER_TAG + workspace_id(workspace)


def name_from_path(workspace: Workspace) -> str:
    """The name on a workspace's own server, and the one that release 0.2.0 gave on every server."""
    plain = "".join(letter if letter.isalnum() else "-" for letter in workspace.root.name)
    return f"{plain}-{hashlib.sha256(bytes(workspace.root)).hexdigest()[:6]}"


async def name_on_shared_server(client: PrefectClient, flow_name: str, workspace: Workspace) -> str:
    """A deployment from 0.2.0 is taken over, so that its name works and its runs are not left untaken."""
    old_name = name_from_path(workspace)
    new_name = f"{old_name}-{workspace_id(workspace)}"
    ours = await _find(client, f"{flow_name}/{new_name}")
    if ours is None and (old := await _find(client, f"{flow_name}/{old_name}")):
        if not _owners(old) and not await _is_served(client, old):
            return old_name
        if owner_tag(workspace) in _owners(old):
            ours = old
    if ours is None:
        return new_name
    if await _is_served(client, ours):
        raise BankriskError(
            f"Another `bankrisk serve` is taking the runs of {flow_name}/{ours.name}. Stop it first. If this "
            "workspace is a copy of that one, delete .bankrisk/workspace-id here to give it its own runs."
        )
    return ours.name


async def pause_leftovers(client: PrefectClient, flow_names: list[str], current_name: str) -> None:
    """A workspace that was moved or copied brings its own server along, with the old path's deployments."""
    of_flows = FlowFilter.model_validate({"name": {"any_": flow_names}})
    for deployment in await client.read_deployments(flow_filter=of_flows):
        # One with an owner belongs to a workspace that uses this server through PREFECT_API_URL.
        if deployment.name != current_name and not deployment.paused and not _owners(deployment):
            await client.pause_deployment(deployment.id)


def _owners(deployment: DeploymentResponse) -> list[str]:
    return [tag for tag in deployment.tags if tag.startswith(OWNER_TAG)]


async def _find(client: PrefectClient, name: str) -> DeploymentResponse | None:
    try:
        return await client.read_deployment_by_name(name)
    except ObjectNotFound:
        return None


async def _is_served(client: PrefectClient, deployment: DeploymentResponse) -> bool:
    """A serve that stops pauses its deployments. One that was killed shows only by asking for no work."""
    if deployment.paused:
        return False
    for _ in range(WATCH_SECONDS):
        await asyncio.sleep(1)
        if (await client.read_deployment(deployment.id)).last_polled != deployment.last_polled:
            return True
    return False
