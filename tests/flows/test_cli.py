"""The command as a user meets it."""

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.common.feeds import FEEDS
from flows.errors import InputError
from tests.processes import bankrisk
from tests.workspaces import QUICK_SETTINGS, Folder, random_prices


def call(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def succeeding(*arguments):
    done = bankrisk(*arguments)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.slow
def test_init_run_as_of_withdraw_explain_export_and_then_a_bad_file(tmp_path):
    """One story, because each command that publishes has to start a Prefect server."""
    root = tmp_path / "it's a folder"
    call("init", root)
    assert {path.parent.name for path in root.glob("feeds/*/template.csv")} == set(FEEDS)
    folder = Folder(root).configure(QUICK_SETTINGS)
    folder.write("prices/a.csv", random_prices("[bold]A", market_cap=10))
    folder.write("prices/wrong.csv", "bank_id,date,close,market_cap\n[bold]A,2019-12-31,100,99\n")
    folder.write(
        "statements/a.csv", "bank_id,period_end,total_assets,total_equity\n[bold]A,2019-06-30,100,8\n"
    )
    december = """select equity_value, (select max(date)::varchar from input_prices) from fact_default_risk
        where method = 'naive' and frequency = 'month' and period_end = '2019-12-31'"""

    printed = succeeding("run", root, "--as-of", "2020-01-15")
    assert "as of 2020-01-15" in printed
    for words in ("Loaded 302 rows from 3", "0 quarantined", "[bold]A", "merton_zero_rate", "marts.duckdb"):
        assert words in printed
    assert folder.row(december) == (99, "2020-01-15")

    assert "Published figures that changed" in succeeding("withdraw", root, "wrong.csv")
    assert folder.row(december) == (10, "2020-02-24")

    # 2019-12-31 is the 261st weekday of its year.
    explanation = call("explain", root, "[bold]A", "2019-11-15", "--frequency", "quarter")
    assert "last price, 2019-12-31: feeds/prices/a.csv, line 262" in explanation

    exported = root / "export/dim_bank.csv"
    assert call("export", root, "--table", "dim_bank") == f"{exported}\n"
    assert list(pd.read_csv(exported).bank_id) == ["[bold]A"]
    call("export", root, "--format", "xlsx", "--output", tmp_path / "out", "--table", "dim_bank")
    assert openpyxl.load_workbook(tmp_path / "out/marts.xlsx")["dim_bank"]["A2"].value == "[bold]A"

    published = folder.published_bytes()
    folder.write("prices/b.csv", b"")
    with pytest.raises(InputError, match=r"^feeds/prices/b\.csv"):
        folder.run()
    assert folder.published_bytes() == published
    status = call("status", root)
    assert "New or changed since: feeds/prices/b.csv" in status
    assert "failed" in status


def test_a_folder_that_is_no_workspace_is_refused_and_left_alone(tmp_path):
    refused = bankrisk("run", tmp_path)
    assert refused.returncode == 2
    assert "is not a workspace" in refused.stderr
    assert list(tmp_path.iterdir()) == []


def test_an_unknown_setting_is_refused(folder):
    refused = bankrisk("run", folder.configure("[feeds]\nmax_bad_rows = 1").root)
    assert refused.returncode == 2
    assert "bankrisk.toml: unknown setting `feeds.max_bad_rows`" in refused.stderr
    assert refused.stderr.count("\n") == 1


def test_the_demo_will_not_mix_with_other_files(tmp_path):
    (tmp_path / "mine.txt").touch()
    with pytest.raises(InputError, match="already in use"):
        call("demo", tmp_path)
