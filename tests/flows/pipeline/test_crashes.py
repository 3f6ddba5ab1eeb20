"""Whatever stops a run, the marts are wholly old or wholly new, and the next run finishes unaided."""

import signal

import duckdb
import pytest

from flows.modelling.registry import MODELS
from flows.pipeline import run_pipeline
from flows.runner import Runner
from tests.flows.pipeline.crashing import exit_code, run_on_full_disk, run_until_killed
from tests.processes import COMMAND, bankrisk, eventually, needs_proc, started
from tests.workspaces import QUICK_SETTINGS, Folder, assert_same_figures, random_prices


def with_bank(folder, bank_id):
    folder.write(f"prices/{bank_id}.csv", random_prices(bank_id, market_cap=10))
    folder.write(
        f"statements/{bank_id}.csv",
        f"bank_id,period_end,total_assets,total_equity\n{bank_id},2019-03-31,100,8\n",
    )
    return folder


class Recorder(Runner):
    def __init__(self):
        self.stages = []

    def stage(self, name, work):
        self.stages.append(name)
        return work()


@pytest.fixture(scope="module")
def both_banks(run_once):
    return run_once(
        "both", lambda root: with_bank(with_bank(Folder(root).configure(QUICK_SETTINGS), "A"), "B")
    )


@pytest.mark.slow
def test_sigkill_in_each_stage(folder, both_banks):
    recorder = Recorder()
    run_pipeline(with_bank(folder, "A").root, runner=recorder)
    assert {"load", "validate", "marts", "audit", "publish", *(model.name for model in MODELS)} < set(
        recorder.stages
    )
    old = folder.published_bytes()
    with_bank(folder, "B")

    # Each run starts from the wreck of the one before.
    stages = recorder.stages
    switch = stages.index("publish")
    for position, stage in enumerate(stages[: switch + 1]):
        n_statements = 0 if stage == "publish" else 5 + position % 4
        assert exit_code(run_until_killed, folder.root, stage, n_statements) == -signal.SIGKILL, stage
        assert folder.published_bytes() == old, stage

    for stage in stages[switch:]:
        assert exit_code(run_until_killed, folder.root, stage, 1) == -signal.SIGKILL, stage
        assert_same_figures(folder.figures(), both_banks.figures())
        assert duckdb.sql(
            f"select count(*) from '{folder.root}/published/parquet/dim_bank.parquet'"
        ).fetchall() == [(2,)]

    assert_same_figures(folder.run().figures(), both_banks.figures())
    statuses = folder.value("select list(status order by run_id) from runs")
    assert statuses == [
        "published",
        *["interrupted"] * (switch + 1),
        *["published"] * (len(statuses) - switch - 2),
    ]


@pytest.mark.slow
def test_a_full_disk_in_each_stage_that_writes(folder, both_banks):
    old = with_bank(folder, "A").run().published_bytes()
    with_bank(folder, "B")
    for stage in ("load", "default_risk", "var_forecasts", "marts", "parquet"):
        assert exit_code(run_on_full_disk, folder.root, stage) == 7, stage
        assert folder.published_bytes() == old, stage
    assert_same_figures(folder.run().figures(), both_banks.figures())
    assert not (folder.root / ".bankrisk/next").exists()


@pytest.mark.slow
@needs_proc
def test_a_killed_command_leaves_no_server_and_finishes_when_repeated(folder, both_banks, tmp_path):
    with_bank(with_bank(folder, "A"), "B")
    arguments = ["backfill", folder.root, "--from", "2019-01-01", "--to", "2020-12-31"]
    log = tmp_path / "log"
    with started([*COMMAND, *arguments], log) as command:
        eventually(lambda: "default_risk: 1 of 1 chunks" in log.read_text())
        assert len(command.family()) == 2
        command.kill()
        command.wait()
        eventually(lambda: not command.family(), seconds=20)
    assert bankrisk(*arguments).returncode == 0
    assert folder.units_computed()["default_risk"] == 0
    assert_same_figures(folder.figures(), both_banks.figures())
