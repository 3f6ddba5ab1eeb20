"""The same numbers from a real Dask scheduler with two workers, on loopback."""

import re
import sys
from contextlib import ExitStack

import pytest
from distributed import Client

from flows.sample import Scenario, simulate
from tests.processes import COMMAND, bankrisk, eventually, free_port, needs_proc, started
from tests.workspaces import QUICK_SETTINGS, Folder, assert_same_figures, random_prices

SETTINGS = 'market_risk.methods = ["garch", "filtered_historical"]\n'
DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.mark.slow
@needs_proc
def test_a_cluster_gives_the_same_numbers(tmp_path):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    here, there = Folder(tmp_path / "here").configure(SETTINGS), Folder(tmp_path / "there")
    there.configure(SETTINGS + 'dask = { address = "${SCHEDULER}", timeout_seconds = 120 }')
    for feed, rows in simulate(Scenario(n_banks=6, years=3)).feeds.items():
        for folder in (here, there):
            folder.write(f"{feed}/all.csv", rows)

    with ExitStack() as stack:
        stack.enter_context(started([*DASK, "scheduler", "--port", port, *LOCAL], tmp_path / "scheduler"))
        for name in ("one", "two"):
            worker = [*DASK, "worker", address, "--no-nanny", "--nthreads", 1, *LOCAL]
            home = str(tmp_path / f"{name}-home")
            stack.enter_context(started(worker, tmp_path / name, PREFECT_HOME=home, DO_NOT_TRACK="1"))
        here.run()
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            run = bankrisk("run", there.root, SCHEDULER=address)
            assert run.returncode == 0, run.stderr
            n_jobs = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(n_jobs) == 2
    assert min(n_jobs.values()) > 0
    assert_same_figures(there.figures(), here.figures())


@pytest.mark.slow
@needs_proc
@pytest.mark.parametrize(
    ("lost", "words"), [("worker", "has had no worker"), ("scheduler", "does not answer")]
)
def test_a_cluster_that_dies_ends_the_run_and_the_next_resumes(folder, tmp_path, lost, words):
    port, log = free_port(), tmp_path / "log"
    address = f"tcp://127.0.0.1:{port}"
    folder.configure(f'{QUICK_SETTINGS}\ndask = {{ address = "{address}", timeout_seconds = 5 }}')
    folder.write("prices/a.csv", random_prices(market_cap=10))
    folder.write("statements/a.csv", "bank_id,period_end,total_assets,total_equity\nA,2019-03-31,100,8\n")
    backfill = [*COMMAND, "backfill", folder.root, "--from", "2019-01-01", "--to", "2020-12-31"]
    with (
        started([*DASK, "scheduler", "--port", port, *LOCAL], tmp_path / "scheduler") as scheduler,
        started(
            [*DASK, "worker", address, "--no-nanny", "--nthreads", 1, *LOCAL],
            tmp_path / "worker",
            PREFECT_HOME=str(tmp_path / "home"),
            DO_NOT_TRACK="1",
        ) as worker,
    ):
        eventually(lambda: "Registered to" in (tmp_path / "worker").read_text())
        with started(backfill, log) as run:
            eventually(lambda: "default_risk: 1 of 1 chunks" in log.read_text() or run.poll() is not None)
            {"worker": worker, "scheduler": scheduler}[lost].kill()
            assert run.wait(timeout=120) == 1
    assert re.search(rf"Error: The Dask scheduler \S+ {words}", log.read_text())
    assert "Traceback" not in log.read_text()
    folder.only("dim_bank", models=["default_risk"]).run()
    assert folder.units_computed()["default_risk"] == 0
