"""Workspaces with one path on one Prefect server. Folders that take turns at a path stand for hosts."""

import hashlib
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest

from flows.orchestration import server_process
from flows.orchestration.environment import NO_TELEMETRY
from tests.flows.orchestration.client import prefect_client
from tests.processes import COMMAND, environment, eventually, needs_proc, started
from tests.workspaces import Folder

YEARLY = "0 0 1 1 *"


@pytest.fixture
def prefect(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-m", server_process.__name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=environment(PREFECT_HOME=str(tmp_path), **NO_TELEMETRY),
    ) as server:
        address = server.stdout.readline().strip()
        assert server.stdout.readline() == "ready\n"
        with prefect_client(address) as client:
            yield client


@pytest.mark.slow
@needs_proc
def test_each_workspace_keeps_its_own_deployments(prefect, tmp_path):
    path = Folder(tmp_path / "banks").root
    released_name = f"banks-{hashlib.sha256(bytes(path)).hexdigest()[:6]}"
    flow_id = prefect.post("/flows/", json={"name": "bankrisk-monitor"}).json()["id"]
    left_by_0_2 = {"name": released_name, "flow_id": flow_id, "schedules": [{"schedule": {"cron": YEARLY}}]}
    released_id = prefect.post("/deployments/", json=left_by_0_2).raise_for_status().json()["id"]

    def monitors():
        found = prefect.post("/deployments/filter", json={"flows": {"id": {"any_": [flow_id]}}}).json()
        return {one["name"]: one for one in found}

    @contextmanager
    def serving(host, meanwhile=lambda: None):
        log = tmp_path / f"{host}.log"
        variables = {"PREFECT_API_URL": str(prefect.base_url), "PREFECT_HOME": str(tmp_path / "home")}
        with started([*COMMAND, "serve", path, "--cron", YEARLY], log, **variables) as serve:
            eventually(lambda: meanwhile() or "Prefect is at" in log.read_text() or serve.poll() is not None)
            yield serve

    def ask_for_work_as_0_2():
        prefect.post("/deployments/get_scheduled_flow_runs", json={"deployment_ids": [released_id]})

    with serving("newcomer", meanwhile=ask_for_work_as_0_2):
        (newcomers,) = monitors().keys() - {released_name}
    shutil.rmtree(path)
    Folder(path)
    prefect.post(f"/deployments/{released_id}/pause_deployment").raise_for_status()

    with ExitStack() as hosts:
        first = hosts.enter_context(serving("first"))
        assert not monitors()[released_name]["paused"]
        assert monitors().keys() == {released_name, newcomers}
        path.rename(tmp_path / "first")

        Folder(path)
        with serving("second"):
            names = monitors().keys()
        assert len(names) == 3
        path.rename(tmp_path / "second")

        shutil.copytree(tmp_path / "first", path)
        with serving("copy") as copy:
            assert copy.wait(timeout=30) == 1
        assert "delete .bankrisk/workspace-id" in (tmp_path / "copy.log").read_text()
        assert not monitors()[released_name]["paused"]

        # Once the original has stopped, the copy is the same workspace in a new container.
        first.terminate()
        first.wait(timeout=60)
        with serving("moved"):
            assert monitors().keys() == names
            assert not monitors()[released_name]["paused"]
