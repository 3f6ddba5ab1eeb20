import subprocess
import sys

import duckdb
import pytest

from flows.common.marts import marts
from flows.common.workspace import Workspace
from flows.publish import switch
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
