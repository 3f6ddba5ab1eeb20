"""Corrected dates, rolling downloads, and rows that several files give."""

import shutil
from contextlib import closing
from datetime import date, timedelta
from unittest.mock import patch

import numpy as np
import pytest

from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.collecting.collect import collect_files
from flows.intake import load_and_screen
from flows.settings import read_settings
from flows.warehouse.database import Database, connect
from flows.warehouse.migrations import migrate
from tests.flows.ingest.reading import CASES
from tests.workspaces import Folder


class Intake:
    """Loading and screening in memory, without the expectations."""

    def __init__(self, folder, connection):
        self.folder, self.connection, self.run_id = folder, connection, 0
        migrate(Database(connection))

    def load(self, files, entry=None):
        """Write the files, and return the problems that would stop a run."""
        if entry is not None:
            self.folder.configure(f'[[sources]]\nfile = "*"\n{entry}' if entry else "")
        for name, content in files.items():
            self.folder.write(name, content)
        workspace, self.run_id = Workspace(self.folder.root), self.run_id + 1
        settings = read_settings(workspace.settings_file)
        database = Database(self.connection, settings.sql_parameters() | {"run_id": self.run_id})
        with patch("flows.screening.stage.quarantine_bad_rows"):
            return load_and_screen(database, collect_files(database, workspace, settings), settings)

    def rows(self, sql):
        return self.connection.execute(sql).fetchall()

    def closes(self):
        return dict(
            self.rows("select day(date), arg_max(close, position) from screened.prices group by date")
        )

    def findings(self):
        return [name for (name,) in self.rows("select check_name from meta.notices")]


@pytest.fixture
def intake(folder):
    with closing(connect()) as connection:
        yield Intake(folder, connection)


def prices(closes, header="Date,Close"):
    return {
        "prices/A.csv": header
        + "\n"
        + "".join(f"2024-01-{day:02},{close}\n" for day, close in closes.items())
    }


def test_only_rows_whose_date_was_corrected_stop_counting(intake):
    """Each bank is a case. A day is counted from 1 January 2024."""
    cases = {
        "rolled": ({1: 5, 2: 6, 3: 7}, {2: 6, 3: 7, 4: 8}, {1, 2, 3, 4}),
        "rolled onto the same close": ({1: 5, 2: 6, 3: 7}, {2: 6, 3: 7, 4: 5}, {1, 2, 3, 4}),
        "rolled and readjusted": ({1: 3, 20: 6, 21: 8}, {20: 3, 21: 4, 22: 5}, {1, 20, 21, 22}),
        "one day at a time": ({1: 5}, {2: 5}, {1, 2}),
        "older days": ({3: 7, 4: 8, 5: 9}, {1: 8, 2: 6, 3: 7}, {1, 2, 3, 4, 5}),
        "cut short": ({1: 5, 2: 6, 3: 7}, {1: 5, 2: 6}, {1, 2, 3}),
        "too late": ({1: 5, 30: 6, 3: 7}, {1: 5, 2: 6, 3: 7}, {1, 2, 3}),
        "too early": ({5: 5, 1: 6, 7: 7}, {5: 5, 6: 6, 7: 7}, {5, 6, 7}),
        "a year early at the end": ({1: 5, 2: 6, -362: 7}, {1: 5, 2: 6, 3: 7}, {1, 2, 3}),
        "with its close": ({1: 5, 2: 60, 9: 7}, {1: 5, 3: 6, 9: 7}, {1, 3, 9}),
        "all a day early": ({1: 5, 2: 6, 3: 7, 8: 8}, {2: 5, 3: 6, 4: 7, 9: 8}, {2, 3, 4, 9}),
    }
    for version in (0, 1):
        lines = [
            f"{bank},{date(2023, 12, 31) + timedelta(day)},{close}\n"
            for bank, case in cases.items()
            for day, close in case[version].items()
        ]
        intake.load({"prices/all.csv": "bank_id,date,close\n" + "".join(lines)})
    days = intake.rows("select bank_id, list(date - date '2023-12-31') from screened.prices group by all")
    assert {bank: set(each) for bank, each in days} == {bank: case[2] for bank, case in cases.items()}
    assert intake.findings() == ["row_left_its_file"]


def test_random_rolling_downloads_lose_no_day(intake):
    """Prices on a coarse grid, so that a close that rolls off often equals one that comes in."""
    generator = np.random.default_rng(14)
    closes = 50 + generator.integers(-2, 3, (200, 24)).cumsum(axis=1)
    starts = generator.integers(0, 4, (200, 3)).cumsum(axis=1)
    expected = set()
    for version in range(3):
        keys = [
            (bank, day)
            for bank in range(200)
            for day in range(starts[bank, version], starts[bank, version] + 12)
        ]
        lines = [f"B{bank},2024-01-{day + 1:02},{closes[bank, day]}\n" for bank, day in keys]
        intake.load({"prices/all.csv": "bank_id,date,close\n" + "".join(lines)})
        expected |= {(f"B{bank}", day + 1) for bank, day in keys}
    assert set(intake.rows("select bank_id, day(date) from screened.prices")) == expected


def test_a_corrected_ex_date_and_a_named_class_do_not_count_twice(intake):
    intake.load({"actions/A.csv": "Date,Split\n2024-01-02,2\n", **prices({2: 5})})
    intake.load(
        {"actions/A.csv": "Date,Split\n2024-01-09,2\n", **prices({2: "5,ord"}, "Date,Close,Share class")}
    )
    assert intake.rows("select day(ex_date) from screened.actions") == [(9,)]
    assert intake.rows("select share_class from screened.prices") == [("ord",)]


def test_a_rolling_download_is_read_again_whole_when_its_entry_changes(intake):
    for closes in ({1: 100, 2: 200}, {1: 100, 2: 200, 3: 300}, {3: 300, 4: 400}):
        intake.load(prices(closes))
    # The first version adds nothing to the second.
    assert intake.rows("select count(*) from raw.kept_versions") == [(2,)]
    intake.load(prices({4: 400, 5: 500}), 'currency = "GBp"')
    assert (intake.closes(), intake.findings()) == ({1: 1, 2: 2, 3: 3, 4: 4, 5: 5}, [])
    intake.load({}, 'bank = "B"')
    assert intake.rows("select bank_id, sum(close) from screened.prices group by all") == [("B", 1500)]


@pytest.mark.parametrize(
    ("download", "entry"),
    [
        (prices({2: 200, 3: 300}), "scale = { close = 0.01 }"),
        (prices({2: 2, 3: 3}, "Date,Kurs"), 'columns = { close = "Kurs" }'),
    ],
    ids=["unit", "header"],
)
def test_an_entry_that_follows_a_change_of_format_leaves_the_history_as_it_was(intake, download, entry):
    intake.load(prices({1: 1, 2: 2}))
    intake.load(download, entry)
    intake.load({}, f"{entry}\nmissing = [0]")
    assert intake.closes() == {1: 1, 2: 2, 3: 3}


def test_history_with_no_kept_content_is_dropped_only_if_it_was_misread(intake):
    for closes in ({1: 100, 2: 200}, {2: 200, 3: 300}):
        intake.load(prices(closes))
    intake.connection.execute("delete from raw.kept_versions")
    intake.load({}, 'adjusted_for = "splits"')
    assert intake.rows("select day(adjusted_through) from screened.prices order by date") == [
        (2,),
        (3,),
        (3,),
    ]
    assert (intake.closes(), intake.findings()) == ({1: 100, 2: 200, 3: 300}, [])
    intake.load({}, 'currency = "GBp"')
    assert (intake.closes(), intake.findings()) == ({2: 2, 3: 3}, ["earlier_version_dropped"])


def test_an_upgrade_replaces_what_was_misread_and_keeps_what_is_now_refused(intake):
    intake.load(
        {
            **prices({2: "180,GBp"}, "Date,Close,Currency"),
            "prices/B.csv": "Date,Close\n2024-01-03,7",
            "prices/C.csv": "Date,Close\n2024-01-04,8",
        }
    )
    intake.connection.execute(
        "update raw.prices set close = 180, currency = null where bank_id = 'A';"
        "update meta.loads set unread_columns = ['any']"
    )
    intake.folder.configure("limits.max_cell_length = 9")
    assert (intake.load({}), intake.closes()[2], intake.findings()) == ([], 180, ["no_longer_readable"] * 3)
    intake.load({}, "")
    assert (intake.closes(), intake.findings()) == ({2: 1.8, 3: 7, 4: 8}, [])
    assert intake.rows("select file from meta.loads where replaced_in_run_id is not null") == [
        ("feeds/prices/A.csv",)
    ]


def test_files_whose_names_differ_in_a_code_are_two_banks(intake):
    shutil.copytree(CASES / "file-names-merge-banks", intake.folder.root, dirs_exist_ok=True)
    assert intake.load({}, 'date_format = "year_first"') == []
    assert intake.rows("select bank_id, max(close) from screened.prices group by all order by 1") == [
        ("1010", 11),
        ("1150", 52),
    ]


@pytest.mark.parametrize(
    ("feed", "names", "figures", "is_refused"),
    [
        ("prices", ("bank_1", "bank_2"), (50, 48, 53), True),
        ("prices", ("riyadh_1010", "riyadh_1150"), (5, 5.5, 5.25), True),
        ("prices", ("A 2023", "A 2024"), (5, 5.5, 5.25), False),
        ("statements", ("bank_1", "bank_2"), (50, 48, 53), True),
        ("statements", ("A 2023", "A 2024"), (50, 48, 53), False),
    ],
)
def test_two_banks_do_not_become_one_by_their_file_names(intake, feed, names, figures, is_refused):
    header = "Date,Close\n" if feed == "prices" else "Date,Total assets\n"
    files = {
        f"{feed}/{name}.csv": header
        + "".join(f"202{year}-12-31,{figure}\n" for year, figure in enumerate(each))
        for name, each in zip(names, ((10, 11, 10.5), figures), strict=True)
    }
    assert ["cannot be one bank's" in problem for problem in intake.load(files)] == [True] * is_refused


@pytest.mark.parametrize(
    ("close", "n_shares", "classes"), [(8, 4, ["ALD3", "ALD4"]), (1000, 6, [None]), (5, 12, [None])]
)
def test_aliases_are_classes_only_if_they_differ_in_count_and_value(intake, close, n_shares, classes):
    header = "bank_id,date,close,shares_outstanding\n"
    intake.load(
        {
            "banks/b.csv": "bank_id,aliases\nALD,ALD3;ALD4",
            "prices/3.csv": f"{header}ALD3,2024-01-02,10,6",
            "prices/4.csv": f"{header}ALD4,2024-01-02,{close},{n_shares}",
        }
    )
    assert intake.rows("select bank_id, share_class from screened.prices order by 2") == [
        ("ALD", each) for each in classes
    ]


def test_both_classes_of_a_bank_are_kept_on_every_day(intake):
    for feed in ("banks", "prices"):
        for path in (CASES.parents[1] / "meaning/cases/dual-class/feeds" / feed).iterdir():
            intake.folder.write(f"{feed}/{path.name}", path.read_bytes())
    intake.load({})
    counts = "select bank_id, share_class, count(*) from screened.prices group by all order by all"
    assert intake.rows(counts) == [("ALD", "ALD3", 300), ("ALD", "ALD4", 300)]


def test_a_solo_statement_does_not_replace_the_groups(intake):
    for title, figure in (("Consolidated", 9), ("Unconsolidated", 7)):
        intake.load({"statements/A.csv": f"{title} balance sheet\nRs m,2023\nTotal liabilities,{figure}"})
    assert intake.rows("select scope, total_liabilities from screened.statements order by 1") == [
        ("group", 9e6),
        ("solo", 7e6),
    ]


def test_rows_that_are_partial_or_nearly_balance_do_not_stop_a_run(tmp_path):
    folder = Folder.copy_of(CASES / "partial-row-refused", tmp_path / "workspace")
    shutil.copytree(CASES / "liabilities-only", folder.root, dirs_exist_ok=True)
    folder.write(
        "statements/c.csv",
        "bank_id,period_end,total_assets,total_liabilities,total_equity,net_income\n"
        "C,2022-12-31,,,,1\nC,2023-12-31,1000,900,85,1\n",
    )
    assert folder.screen().stored("select file, line from quarantine") == [("feeds/statements/c.csv", 2)]
    assert folder.stored(
        "select bank_id, year(period_end), max(total_assets), max(total_liabilities), "
        "max(shares_outstanding) "
        "from screened.statements where bank_id <> 'BETA' group by all order by all"
    ) == [("ALPHA", 2024, 1000, None, 50), ("ALPHA", 2025, None, 1e9, 1e6), ("C", 2023, 1000, 900, None)]
    with pytest.raises(InputError, match="assets differ"):
        folder.configure("feeds.max_minority_share = 0.0").screen()


@pytest.mark.slow
def test_a_corrected_date_gives_the_figure_of_the_right_statement(tmp_path):
    folder = Folder.copy_of(CASES / "corrected-date-stays", tmp_path / "workspace")
    folder.configure('default_risk.methods = ["merton"]\ndefault_risk.headline = ["merton"]')
    folder.only("fact_default_risk", "loads", models=["default_risk"]).run()
    folder.write("statements/s.csv", (folder.root / "step2/statements/s.csv").read_bytes())
    statement_date, dd = folder.run().row(
        "select statement_date, dd from fact_default_risk "
        "where frequency = 'month' and period_end = '2024-06-30'"
    )
    # The figure of the same files loaded into a fresh workspace.
    assert (statement_date, dd) == (date(2023, 12, 31), pytest.approx(3.104, abs=5e-4))
    assert folder.rows(
        "select n_accepted, n_superseded, n_duplicate from loads where feed = 'statements' order by load_id"
    ) == [(2, 1, 0), (1, 0, 2)]
