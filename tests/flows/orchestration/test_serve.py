"""`bankrisk serve` with its real Prefect server."""

import socket
import sys

import pytest

from flows.modelling.registry import MODELS
from tests.flows.orchestration.client import prefect_client
from tests.flows.orchestration.surroundings import awkward_workspace, names_in, users_prefect_project
from tests.processes import COMMAND, bankrisk, eventually, free_port, needs_proc, started
from tests.workspaces import QUICK_SETTINGS, Folder, random_prices

EVERY_TEN_SECONDS = "* * * * * */10"
SECRET_BANK = "HUSHBANK"


@pytest.mark.slow
@needs_proc
def test_a_scheduled_run_retries_a_transient_fault_and_publishes_a_new_file(start_server, tmp_path):
    rates = b"currency,date,rate\nUSD,2019-01-01,0.01\n"
    source, proxy, hook = start_server(503, *[rates] * 100), start_server(), start_server()
    folder = awkward_workspace(tmp_path).configure(
        f"""{QUICK_SETTINGS}
        runs.retry_seconds = 0
        webhook.url = "{hook.url}/${{KEY}}"
        [[downloads]]
        feed = "rates"
        file = "usd.csv"
        url = "{source.url}/${{KEY}}"
        headers.Seen = "${{HTTP_PROXY}} ${{NO_PROXY}}"
        retries = 0"""
    )
    (folder.root / ".bankrisk/prefect").mkdir(parents=True)
    (folder.root / ".bankrisk/prefect/prefect.db").write_text("damaged")
    project, variables = users_prefect_project(tmp_path)
    project_files = names_in(project)
    variables |= {"KEY": "hunter2", "HTTP_PROXY": proxy.url, "NO_PROXY": "fd00::/8"}
    port, log = free_port(), tmp_path / "log"
    command = [
        *COMMAND,
        "serve",
        folder.root,
        "--cron",
        EVERY_TEN_SECONDS,
        "--timezone",
        "Asia/Karachi",
        "--port",
        port,
    ]
    with (
        started(command, log, cwd=project, **variables) as serve,
        prefect_client(f"http://127.0.0.1:{port}") as prefect,
    ):

        def listed(kind, **filters):
            return prefect.post(f"/api/{kind}/filter", json=filters).json()

        def task_names(**filters):
            return {run["name"].rpartition("-")[0] for run in listed("task_runs", **filters)}

        eventually(lambda: f"The Prefect UI is at http://127.0.0.1:{port}" in log.read_text())
        folder.write("prices/a.csv", random_prices(SECRET_BANK))
        assert "<html" in prefect.get("/", follow_redirects=True).text
        schedules = {
            one["entrypoint"]: [s["schedule"]["timezone"] for s in one["schedules"]]
            for one in listed("deployments")
        }
        assert schedules == {"flows.monitor.monitor": ["Asia/Karachi"], "flows.backfill.backfill": []}

        artifact = eventually(lambda: listed("artifacts"))[-1]
        assert "Loaded 301 rows" in artifact["data"]
        assert folder.rows("select bank_id from dim_bank") == [(SECRET_BANK,)]
        assert "The Prefect server has no password" in log.read_text()
        assert folder.value("select list(status order by run_id) from runs")[:2] == ["failed", "published"]
        wanted = {"load", "validate", "audit", "publish", *(model.name for model in MODELS)}
        eventually(lambda: wanted <= task_names())
        assert "run_failed" not in [post["event"] for post in hook.posts]

        # Downloads see the user's proxy settings as they were, and Prefect does not follow them.
        assert {request.headers["Seen"] for request in source.requests} == {f"{proxy.url} fd00::/8"}
        assert proxy.requests == []

        # To another command, this is a server of the user's own.
        other = Folder(tmp_path / "other").configure(QUICK_SETTINGS)
        other.write("prices/a.csv", random_prices())
        run = bankrisk("run", other.root, PREFECT_API_URL=f"http://127.0.0.1:{port}/api")
        assert (run.returncode, run.stderr) == (0, "")
        assert not (other.root / ".bankrisk/prefect").exists()
        (flow_run,) = listed("flow_runs", flow_runs={"deployment_id": {"is_null_": True}})
        assert (flow_run["parameters"]["workspace"], flow_run["state_type"]) == (str(other.root), "COMPLETED")
        eventually(lambda: wanted <= task_names(flow_runs={"id": {"any_": [flow_run["id"]]}}))

        # Its errors reach the user whole, and reach Prefect only where the settings say so.
        for setting, bank in (("", SECRET_BANK), ("runs.details_in_prefect = true", "OPENBANK")):
            other.configure(QUICK_SETTINGS + setting).write(
                f"prices/{bank}.csv", "bank_id,date,close\nA,2019-01-02,-1\n"
            )
            run = bankrisk("run", other.root, PREFECT_API_URL=f"http://127.0.0.1:{port}/api")
            assert (run.returncode, bank in run.stderr) == (2, True)
            (other.root / f"feeds/prices/{bank}.csv").unlink()
        folder.write(f"prices/{SECRET_BANK}.csv", "bank_id,date,close\nA,2019-01-02,-1\n")
        eventually(lambda: f"Error: feeds/prices/{SECRET_BANK}.csv" in log.read_text())

        serve.terminate()
        assert serve.wait(timeout=90) == 0
        eventually(lambda: not serve.family(), seconds=20)
    assert names_in(folder.root.parent) == [folder.root.name]
    assert names_in(project) == project_files
    records = b"".join(path.read_bytes() for path in folder.root.glob(".bankrisk/prefect/prefect.db*"))
    assert (b"OPENBANK" in records, SECRET_BANK.encode() in records) == (True, False)
    written = [log, *(path for path in folder.root.rglob("*") if path.is_file())]
    assert not [path for path in written if b"hunter2" in path.read_bytes()]


def test_a_port_in_use_and_an_unknown_time_zone_are_refused(folder):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        busy = bankrisk("serve", folder.root, "--cron", "0 6 * * *", "--port", port)
        lost = bankrisk("serve", folder.root, "--cron", "0 6 * * *", "--port", port, "--timezone", "Mars")
    assert (busy.returncode, lost.returncode) == (2, 2)
    assert f"Port {port} cannot be used" in busy.stderr
    assert "--timezone Mars" in lost.stderr


@needs_proc
def test_a_run_ends_with_the_serve_that_started_it(tmp_path):
    run = (
        "import time; from flows.orchestration import lifetime; lifetime.end_with_scheduler(); "
        "print('running', flush=True); time.sleep(600)"
    )
    # Prefect starts a scheduled run in this way.
    scheduler = (
        "import multiprocessing; "
        f"run = multiprocessing.get_context('spawn').Process(target=exec, args=[{run!r}]); run.start()"
    )
    log = tmp_path / "log"
    with started([sys.executable, "-c", scheduler], log) as serve:
        eventually(lambda: "running" in log.read_text())
        assert serve.poll() is None
        serve.kill()
        eventually(lambda: not serve.family(), seconds=20)


def test_the_servers_log_outlasts_a_start(folder):
    log = folder.root / ".bankrisk/prefect/serve.log"
    log.parent.mkdir(parents=True)
    log.write_text("Why the server stopped.\n")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        bankrisk("serve", folder.root, "--cron", "0 6 * * *", "--port", listener.getsockname()[1])
    assert log.read_text().startswith("Why the server stopped.")
