import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import pytest

from flows.common.marts import marts
from flows.common.workspace import Workspace
from flows.errors import InputError, TransientError
from flows.publish import switch
from tests.processes import environment
from tests.workspaces import random_prices

READER = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for _ in range(2):
    print(connection.execute("select count(*) from mart.dim_bank").fetchone()[0], flush=True)
    input()
"""


def assert_parquet_matches(folder):
    with duckdb.connect() as connection:
        connection.execute(f"attach '{folder.root}/published/marts.duckdb' as marts (read_only)")
        for mart in marts():
            table, file = f"marts.mart.{mart.name}", f"'{folder.root}/published/parquet/{mart.name}.parquet'"
            differences = (
                f"(from {table} except all from {file}) union all (from {file} except all from {table})"
            )
            assert connection.sql(differences).fetchall() == []


@pytest.mark.slow
def test_parquet_holds_the_same_rows_as_the_database_when_new_unchanged_and_patched(folder):
    for n_days in (600, 600, 601):
        folder.write("prices/a.csv", random_prices(n_days=n_days))
        assert_parquet_matches(folder.run())


def test_a_reader_neither_blocks_a_run_nor_fails(folder):
    folder.unchecked().only("dim_bank", models=[]).write("prices/0.csv", random_prices("0"))
    folder.run()
    # Many BI tools open a file for writing though they only read.
    for n_banks, read_only in enumerate([True, False], start=1):
        command = [sys.executable, "-c", READER, folder.root / "published/marts.duckdb", str(read_only)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as reader:
            assert int(reader.stdout.readline()) == n_banks
            folder.write(f"prices/{n_banks}.csv", random_prices(str(n_banks), n_days=5))
            assert folder.run().value("select count(*) from dim_bank") == n_banks + 1
            assert int(reader.communicate("\n\n")[0]) == n_banks
        assert reader.returncode == 0


def test_marts_that_someone_altered_are_not_built_upon(folder):
    folder.unchecked().only("fact_var_daily", models=["var_forecasts"]).write("prices/a.csv", random_prices())
    n_rows = folder.run().value("select count(*) from fact_var_daily")
    with duckdb.connect(folder.root / "published/marts.duckdb") as connection:
        connection.execute("delete from mart.fact_var_daily")
    assert folder.run().value("select count(*) from fact_var_daily") == n_rows > 0


@pytest.mark.parametrize("can_exchange", [True, False])
def test_the_switch_keeps_a_users_own_files(tmp_path, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(switch, "_exchange", lambda first, second: False)
    workspace = Workspace(tmp_path)
    for folder in (workspace.private, workspace.published):
        folder.mkdir()
    workspace.marts.write_text("old")
    (workspace.published / "dashboard.pbix").write_text("mine")
    with switch.staging_folder(workspace) as staged:
        (staged / "marts.duckdb").write_text("new")
        switch.switch_publication(workspace, staged)
    assert {path.name: path.read_text() for path in workspace.published.iterdir()} == {
        "marts.duckdb": "new",
        "dashboard.pbix": "mine",
    }
    assert list(workspace.private.iterdir()) == []


def test_a_switch_that_died_between_its_two_renames_is_undone(tmp_path):
    workspace = Workspace(tmp_path)
    (workspace.private / "previous").mkdir(parents=True)
    (workspace.private / "previous/marts.duckdb").write_text("old")
    switch.recover_publication(workspace)
    assert workspace.marts.read_text() == "old"


def test_so_is_one_of_a_folder_that_published_links_to(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.published.symlink_to(tmp_path / "shared")
    (workspace.private / "previous").mkdir(parents=True)
    (workspace.private / "previous/marts.duckdb").write_text("old")
    switch.recover_publication(workspace)
    assert (tmp_path / "shared/marts.duckdb").read_text() == "old"


def assert_stops_at_once(folder, words):
    folder.unchecked().only("dim_bank", models=[]).write("prices/a.csv", random_prices(n_days=5))
    with pytest.raises(InputError, match=words):
        folder.run()
    assert not (folder.root / "warehouse.duckdb").exists()


def test_a_link_to_another_file_system_stops_the_run_before_it_begins(folder):
    if not Path("/dev/shm").is_dir() or Path("/dev/shm").stat().st_dev == folder.root.stat().st_dev:
        pytest.skip("there is no second file system")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as elsewhere:
        (folder.root / "published").symlink_to(elsewhere)
        assert_stops_at_once(folder, "another file system.*Mount the whole workspace")


def test_so_does_a_link_to_nowhere(folder):
    (folder.root / "published").symlink_to(folder.root / "unmounted/marts")
    assert_stops_at_once(folder, "unmounted does not exist")


def test_so_does_a_file_of_that_name(folder):
    (folder.root / "published").touch()
    assert_stops_at_once(folder, "is a file")


def test_so_does_a_folder_that_the_user_may_not_write(folder, monkeypatch):
    (folder.root / "published").mkdir()
    # Root may write anywhere, so the system's answer is given here.
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).name != "published")
    assert_stops_at_once(folder, "may not write")


@pytest.mark.parametrize("mount_point", ["published", "published/parquet"])
def test_so_does_a_mount_even_of_the_same_disk(folder, tmp_path, mount_point):
    """A container's volume is such a mount. This one is made in a namespace that ends with the process."""
    private_mounts = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*private_mounts, "true"]).returncode:
        pytest.skip("this system gives no private mounts")
    for path in (folder.root / mount_point, tmp_path / "volume"):
        path.mkdir(parents=True)
    run = "import sys, flows.pipeline; flows.pipeline.run_pipeline(sys.argv[1])"
    script = 'mount --bind "$0" "$1" && shift && exec "$@"'
    arguments = [tmp_path / "volume", folder.root / mount_point, sys.executable, "-c", run, folder.root]
    done = subprocess.run(
        [*private_mounts, "sh", "-c", script, *arguments], capture_output=True, text=True, env=environment()
    )
    assert f"{mount_point} is a mount point" in done.stderr
    assert not (folder.root / "warehouse.duckdb").exists()


@pytest.mark.parametrize("can_exchange", [True, False])
@pytest.mark.parametrize("before", [[], ["old"]])
def test_a_switch_that_is_not_confirmed_is_undone(tmp_path, monkeypatch, can_exchange, before):
    if not can_exchange:
        monkeypatch.setattr(switch, "_exchange", lambda first, second: False)
    workspace = Workspace(tmp_path)
    workspace.private.mkdir()
    for text in before:
        workspace.published.mkdir()
        workspace.marts.write_text(text)

    def refuse():
        raise TransientError(workspace.marts.read_text())

    with switch.staging_folder(workspace) as staged:
        (staged / "marts.duckdb").write_text("new")
        with pytest.raises(TransientError, match=r"^new$"):
            switch.switch_publication(workspace, staged, refuse)
    assert [path.read_text() for path in tmp_path.rglob("marts.duckdb")] == before
    assert workspace.marts.exists() == bool(before)
