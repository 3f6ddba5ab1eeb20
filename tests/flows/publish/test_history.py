"""What was published can be shown again: the history, the revisions that come from it, and archives."""

import json
import shutil
import subprocess
import zipfile
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest

from flows.commands.archive import verify_archive, write_archive
from flows.commands.explain import print_explanation
from flows.commands.query import print_query
from flows.common.terminal import OutputFormat
from flows.common.workspace import Workspace
from flows.errors import BankriskError, InputError
from flows.warehouse.past import run_standing_on
from tests.processes import bankrisk
from tests.workspaces import Folder, Witness

pytestmark = pytest.mark.xdist_group("history")
HEADER = "bank_id,period_end,total_assets,total_equity,gross_loans,non_performing_loans\n"
FEBRUARY = "bank_id = 'A' and period_end = '2024-02-29'"


def quick(folder):
    folder.configure('periods.frequencies = ["month"]\nchecks.skipped_rules = []')
    return folder.unchecked().only("revisions", "bank_period", "dim_bank", "dim_period", models=[])


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    """Run 1 gives A NPLs of 2.4% in February. Run 2 brings the next quarter and makes them 12%."""
    # DuckDB would take this name for a pattern and a partition.
    folder = quick(Folder(tmp_path_factory.mktemp("history") / "[2024] it's a=b"))
    folder.only(models=[]).runner.results.pop("report")
    folder.write("statements/1.csv", HEADER + "A,2023-12-31,100,10,50,1.2\nB,2023-12-31,100,10,50,1\n")
    folder.run()
    folder.write("statements/2.csv", HEADER + "A,2023-12-31,100,10,50,6\nB,2024-03-31,100,9,50,1.1\n")
    return folder.run()


def test_a_past_run_is_queried_and_explained_as_it_was_published(corrected, capsys):
    query = f"select npl_ratio, alert_level from bank_period where {FEBRUARY}"
    assert corrected.rows(query) == [(0.12, "warning")]
    assert (
        bankrisk("query", corrected.root, query, "--run", 1).stdout == "npl_ratio,alert_level\n0.024,none\n"
    )
    print_explanation(Workspace(corrected.root), "A", date(2024, 2, 29), None, 1)
    past = capsys.readouterr().out
    assert "Published by run 1 " in past
    assert "non_performing_loans 1.2" in past
    assert "statements/2.csv" not in past


def test_a_correction_that_comes_with_new_data_revises_the_running_period_of_its_bank_alone(corrected):
    revised = corrected.rows(
        """select bank_id, column_name, old_value, new_value, old_text, new_text from revisions
        where table_name = 'bank_period' and column_name in ('npl_ratio', 'alert_level', 'is_complete')"""
    )
    assert sorted(revised) == [
        ("A", "alert_level", None, None, "none", "warning"),
        ("A", "npl_ratio", 0.024, 0.12, None, None),
    ]


def test_a_day_chooses_the_last_run_that_had_published_by_its_end(corrected, tmp_path):
    workspace = Workspace(Folder.copy_of(corrected.root, tmp_path / "copy").root)
    manifest = workspace.history / "000001/run.json"
    manifest.write_text(
        json.dumps(json.loads(manifest.read_text()) | {"published_at": "2024-03-05 23:59:00"})
    )
    tomorrow = datetime.now(UTC).date() + timedelta(days=1)
    assert [run_standing_on(workspace, day) for day in (date(2024, 3, 5), tomorrow)] == [1, 2]
    with pytest.raises(InputError, match="The first publication was on 2024-03-05"):
        run_standing_on(workspace, date(2024, 3, 4))


@pytest.mark.parametrize(
    ("sql", "run_id", "words"),
    [
        ("from runs", 3, "No run 3 has published"),
        ("from fact_var_daily", 1, "that are kept of a past run"),
        ("from read_text('{}/bankrisk.toml')", 1, "disabled by configuration"),
    ],
)
def test_what_is_not_on_record_gets_a_clear_answer(corrected, sql, run_id, words):
    sql = sql.format(str(corrected.root).replace("'", "''"))
    with pytest.raises(InputError, match=words):
        print_query(Workspace(corrected.root), sql, OutputFormat.CSV, run_id)


@pytest.mark.slow
def test_the_history_outlasts_the_publication_and_a_gap_in_it_is_never_read_over(folder, caplog):
    witness, history = Witness(quick(folder)), Workspace(folder.root).history

    def run_with(bad_loans):
        folder.write("statements/a.csv", HEADER + f"A,2023-12-31,100,10,50,{bad_loans}\n")
        folder.run()
        witness.look()

    run_with(1)
    run_with(1)
    assert sorted(path.name for path in (history / "000002").iterdir()) == ["run.json", "runs.parquet"]
    shutil.rmtree(folder.root / "published")
    run_with(2)
    assert folder.rows("select old_value, new_value from revisions where column_name = 'npl_ratio'") == [
        (0.02, 0.04)
    ]
    witness.assert_all_come_back()

    (history / "000003/bank_period.parquet").unlink()
    with pytest.raises(BankriskError, match=r"000003.bank_period.parquet is missing"):
        folder.kept_marts(3)
    run_with(3)
    assert "recorded whole" in caplog.text
    del witness.seen[3]
    witness.assert_all_come_back()


def test_an_archive_is_verified_with_and_without_bankrisk(corrected, tmp_path):
    path, seal = write_archive(Workspace(corrected.root), tmp_path / "sealed.zip")
    assert seal in bankrisk("archive", "--verify", path).stdout
    shutil.unpack_archive(path, tmp_path / "unpacked")
    checked = subprocess.check_output(["sha256sum", "--check", "SHA256SUMS"], cwd=tmp_path / "unpacked")
    assert {b"marts.duckdb: OK", b"report.html: OK", b"settings.json: OK"} < set(checked.splitlines())
    assert (tmp_path / "unpacked/marts.duckdb").read_bytes() == Workspace(corrected.root).marts.read_bytes()
    with pytest.raises(InputError, match="never replaced"):
        write_archive(Workspace(corrected.root), path)


def test_any_change_to_an_archive_is_found(corrected, tmp_path):
    path, _ = write_archive(Workspace(corrected.root), tmp_path / "sealed.zip")
    with zipfile.ZipFile(path) as sealed, zipfile.ZipFile(tmp_path / "altered.zip", "w") as altered:
        for name in set(sealed.namelist()) - {"report.html"}:
            altered.writestr(name, sealed.read(name) + b" " * (name == "settings.json"))
        altered.writestr("more.txt", "")
    with pytest.raises(
        BankriskError, match=r"more.txt was added; settings.json has changed; report.html is m"
    ):
        verify_archive(Path(altered.filename))
    path.write_bytes(path.read_bytes()[:-1000])
    with pytest.raises(BankriskError, match="is damaged"):
        verify_archive(path)
