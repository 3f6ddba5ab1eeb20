"""The Prefect server that a command starts for itself."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import duckdb
import pytest

from flows.orchestration import server_process
from flows.orchestration.environment import NO_TELEMETRY
from tests.flows.orchestration.client import prefect_client
from tests.flows.orchestration.surroundings import awkward_workspace, names_in, users_prefect_project
from tests.processes import bankrisk, environment, needs_proc
from tests.workspaces import QUICK_SETTINGS, random_prices


@pytest.mark.slow
def test_a_run_is_not_misled_by_its_surroundings(tmp_path, start_server):
    folder = awkward_workspace(tmp_path)
    folder.write("prices/a.csv", random_prices())
    project, variables = users_prefect_project(tmp_path)
    project_files = names_in(project)
    # Release 0.1.0 could leave this empty file, and took it for a migrated database.
    (tmp_path / "cache/bankrisk").mkdir(parents=True)
    (tmp_path / f"cache/bankrisk/prefect-{version('prefect')}.db").touch()
    proxy = start_server()
    variables |= {
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
        "HTTP_PROXY": proxy.url,
        "ALL_PROXY": proxy.url.replace("http", "socks5"),
        "NO_PROXY": "fd00::/8",
        # Prefect only warns when its websocket fails.
        "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
    }

    run = bankrisk("run", folder.root, cwd=project, **variables)

    assert (run.returncode, run.stderr) == (0, "")
    assert folder.rows("select bank_id from dim_bank") == [("A",)]
    assert names_in(folder.root.parent) == [folder.root.name]
    assert names_in(project) == project_files
    assert proxy.requests == []
    assert names_in(folder.root / ".bankrisk/prefect") == ["run.log"]
    assert (folder.root / ".bankrisk/prefect/run.log").read_text() == ""


@pytest.mark.slow
def test_a_bad_file_is_reported_without_the_server_and_each_failure_is_told_once(
    folder, start_server, tmp_path
):
    hook = start_server()
    folder.configure(f'{QUICK_SETTINGS}\nwebhook.url = "{hook.url}"')
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['prefect'] = None")
    without_prefect = os.pathsep.join([str(tmp_path), environment()["PYTHONPATH"]])
    folder.write("prices/a.csv", b"")

    refused = bankrisk("run", folder.root, PYTHONPATH=without_prefect)
    assert refused.returncode == 2
    assert refused.stderr.startswith("Error: feeds/prices/a.csv")

    # An unknown bank is found later, within the flow.
    folder.write("prices/a.csv", random_prices(n_days=5))
    failed = bankrisk("backfill", folder.root, "--from", "2019-01-01", "--to", "2019-12-31", "--bank", "ZZ")
    assert failed.returncode == 2
    assert "ZZ" in failed.stderr

    assert [post["event"] for post in hook.posts] == ["run_failed"] * 2
    with duckdb.connect(folder.root / "warehouse.duckdb") as warehouse:
        assert warehouse.execute("select status from meta.runs").fetchall() == [("failed",)] * 2


@needs_proc
def test_the_server_keeps_to_its_folder_and_off_its_standard_input(tmp_path):
    home = tmp_path / "why?"
    (home / "scratch").mkdir(parents=True)
    with subprocess.Popen(
        [sys.executable, "-m", server_process.__name__, "--scratch=scratch"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=environment(PREFECT_HOME=str(home), **NO_TELEMETRY),
    ) as server:
        address = server.stdout.readline().strip()
        # On Windows, a read of standard input would stop native modules from loading.
        assert Path(f"/proc/{server.pid}/fd/0").readlink() == Path(os.devnull)
        assert server.stdout.readline() == "ready\n"
        with prefect_client(address) as prefect:
            prefect.post("/flows/", json={"name": "a"}).raise_for_status()
    assert server.returncode == 0
    assert list(tmp_path.rglob("*")) == [home]


@pytest.mark.parametrize(
    ("damage", "is_set_aside"),
    [
        pytest.param(lambda content: content, False, id="sound"),
        pytest.param(lambda content: b"", False, id="empty, which Prefect migrates"),
        pytest.param(lambda content: content[:5000], True, id="cut short"),
        pytest.param(lambda content: content[:4096] + bytes(len(content) - 4096), True, id="zeroed"),
        pytest.param(lambda content: b"no database" * 100, True, id="overwritten"),
    ],
)
def test_only_a_damaged_history_is_set_aside(tmp_path, damage, is_set_aside):
    database = tmp_path / "prefect.db"
    with closing(sqlite3.connect(database)) as connection:
        connection.execute("create table flow_run as select zeroblob(20000) as state")
    content = damage(database.read_bytes())
    database.write_bytes(content)
    server_process.set_aside_if_damaged(database)
    (kept,) = tmp_path.iterdir()
    assert (kept.name, kept.read_bytes()) == ("prefect.damaged" if is_set_aside else "prefect.db", content)
