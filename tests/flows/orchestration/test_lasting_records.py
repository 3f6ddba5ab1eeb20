"""What `serve` keeps from one start to the next: Prefect's records and the log. Both are bounded."""

import os
import sqlite3
from contextlib import closing, contextmanager

import pytest

from flows.orchestration import server_log
from tests.flows.orchestration.client import prefect_client
from tests.processes import COMMAND, eventually, free_port, needs_proc, started


@contextmanager
def serving(folder, log):
    port = free_port()
    with (
        started([*COMMAND, "serve", folder.root, "--cron", "0 0 1 1 *", "--port", port], log) as serve,
        prefect_client(f"http://127.0.0.1:{port}/api") as prefect,
    ):
        eventually(lambda: "The Prefect UI" in log.read_text() or serve.poll() is not None)
        assert serve.poll() is None, log.read_text()
        yield prefect


def add_finished_run(prefect, name):
    def add(kind, **fields):
        return prefect.post(f"/{kind}/", json=fields).raise_for_status().json()["id"]

    run = add("flow_runs", flow_id=add("flows", name="earlier"), name=name, state={"type": "COMPLETED"})
    add("task_runs", flow_run_id=run, name=name, task_key="load", dynamic_key="0")
    add("artifacts", flow_run_id=run, description=name)


@pytest.mark.slow
@needs_proc
def test_a_restart_prunes_old_runs_keeps_the_log_and_pauses_what_an_old_path_left(folder, tmp_path):
    with serving(folder, tmp_path / "first") as prefect:
        add_finished_run(prefect, "old")
        add_finished_run(prefect, "recent")
    # It was killed, so its deployments are not paused.
    folder.root = folder.root.rename(tmp_path / "moved")
    home = folder.root / ".bankrisk/prefect"
    with closing(sqlite3.connect(home / "prefect.db")) as database, database:
        database.executemany(
            "update flow_run set end_time = datetime('now', ?) || '.000000' where name = ?",
            [("-100 days", "old"), ("-80 days", "recent")],
        )
    with (home / "serve.log").open("a") as log:
        log.write("Why the server stopped.\n")

    def kept():
        query = """select name from flow_run where deployment_id is null
            union all select name from task_run union all select description from artifact"""
        with closing(sqlite3.connect(home / "prefect.db")) as database:
            return [name for (name,) in database.execute(query)]

    with serving(folder, tmp_path / "second") as prefect:
        eventually(lambda: kept() == ["recent"] * 3, seconds=30)
        assert "Why the server stopped." in (home / "serve.log").read_text()
        deployments = prefect.post("/deployments/filter").json()
    paused = [(one["name"].partition("-")[0], one["paused"]) for one in deployments]
    assert sorted(paused) == [("moved", False)] * 2 + [("workspace", True)] * 2


def test_the_log_is_bounded_while_the_server_runs_and_keeps_the_latest_lines(tmp_path, monkeypatch):
    monkeypatch.setattr(server_log, "MOST_BYTES", 1000)
    with server_log.rotating_log(tmp_path / "serve.log") as log:
        for number in range(500):
            os.write(log, b"100%% of line %d \xff\n" % number)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["serve.log", "serve.log.1"]
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < 2100
    assert "100% of line 499" in (tmp_path / "serve.log").read_text(encoding="utf-8")
