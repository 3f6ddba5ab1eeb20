"""Who can read a workspace's files, and restoring it from a backup."""

import os
import re
import shutil
import signal
import stat
import subprocess
from pathlib import Path

import pytest

from flows.commands.export import export_marts
from flows.commands.init import create_workspace
from flows.commands.privacy import warning_of_open_files
from flows.common.privacy import make_private, open_to_all
from flows.common.workspace import Workspace
from flows.errors import BankriskError
from riskmodels.failure import model_to_toml, shipped_model
from tests.flows.pipeline.crashing import exit_code, run_until_killed
from tests.flows.publish.test_history import HEADER, quick
from tests.workspaces import Folder, Witness


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


@pytest.mark.parametrize(("before", "after"), [(0o644, 0o600), (0o664, 0o660), (0o640, 0o640)])
def test_a_group_keeps_the_rights_that_it_was_given_on_purpose(tmp_path, before, after):
    (tmp_path / "file").touch()
    (tmp_path / "file").chmod(before)
    make_private(tmp_path / "file")
    assert stat.S_IMODE((tmp_path / "file").stat().st_mode) == after


def test_our_own_files_are_private_and_check_names_the_rest(tmp_path):
    workspace = create_workspace(tmp_path / "banks")
    folder = quick(Folder(workspace.root))
    folder.write("statements/a.csv", HEADER + "A,2023-12-31,100,10,50,1\n")
    folder.run()
    export_marts(workspace, False, workspace.root / "export", ["bank_period"])
    assert list(open_to_all(workspace.root)) == [workspace.marts]

    (workspace.root / "notes; mine.txt").touch()
    *listed, remedy = warning_of_open_files(workspace)
    assert listed[1:] == ["  notes; mine.txt", "  published/: 1 file(s)"]
    subprocess.run(remedy.partition(": ")[2], shell=True, check=True)
    assert list(warning_of_open_files(workspace)) == []

    folder.configure("runs.private_files = false")
    assert list(open_to_all(export_marts(workspace, False, tmp_path / "shared", ["bank_period"])[0]))


def manuals_commands(heading, **variables):
    page = (Path(__file__).parents[2] / "docs/operations.md").read_text(encoding="utf-8")
    script = re.search(rf"(?s)### {heading}\n.*?```sh\n(.*?)```", page)[1]
    subprocess.run(["sh", "-ec", script], env=os.environ | variables, check=True)


@pytest.mark.slow
def test_the_manuals_restore_after_a_kill_loses_no_publication(folder, tmp_path):
    places = {"DIR": str(folder.root), "BACKUP": str(tmp_path / "backup.tar")}
    (folder.root / "ours.toml").write_text(model_to_toml(shipped_model()))
    witness = Witness(folder.configure('failure.model = "ours.toml"'))
    for bad_loans in (1, 2):
        folder.write(f"statements/{bad_loans}.csv", HEADER + f"A,2023-12-31,100,10,50,{bad_loans}\n")
        folder.run()
        witness.look()
        if bad_loans == 1:
            manuals_commands("Backing up", **places)
            shutil.copy(folder.root / "warehouse.duckdb", tmp_path / "old.duckdb")
    assert exit_code(run_until_killed, folder.root, "marts", 1) == -signal.SIGKILL
    assert not list(open_to_all(folder.root / "warehouse.duckdb.wal"))

    shutil.copy(tmp_path / "old.duckdb", folder.root / "warehouse.duckdb")
    with pytest.raises(BankriskError, match="move the log out of the workspace"):
        folder.run()

    manuals_commands("Restoring", **places)
    assert folder.run().last_run_id() == 3
    assert folder.value("select max(npl_ratio) from bank_period") == 0.04
    witness.look()
    witness.assert_all_come_back()

    # On another disk, the backup alone is enough.
    elsewhere = Folder(tmp_path / "elsewhere")
    manuals_commands("Restoring", **places | {"DIR": str(elsewhere.root)})
    assert elsewhere.run().kept_marts(1)["bank_period"].equals(witness.seen[1]["bank_period"])
    assert Workspace(elsewhere.root).report.is_file()
