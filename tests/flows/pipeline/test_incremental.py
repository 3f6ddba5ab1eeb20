"""However the figures came about, they are those of one full run."""

import random
import signal
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from flows import pipeline
from flows.common.marts import marts
from flows.publish import marts as publish_marts
from flows.sample import Scenario, simulate
from riskmodels.market import METHODS
from tests.flows.pipeline.crashing import exit_code, run_until_killed
from tests.workspaces import Folder, Witness, assert_same_figures, random_prices, without_bad_prices

SETTINGS = {
    "market_risk.methods": ['["ewma", "garch", "filtered_historical"]', '["filtered_historical", "normal"]'],
    "market_risk.window": [100, 120],
    "market_risk.filtered_history": [200, 150],
    "market_risk.levels": ["[0.95, 0.99]", "[0.99]"],
    "default_risk.vol_window": [250, 130],
    "default_risk.horizon_years": [1, 2],
    "statements.publication_lag_days": [45, 80],
    "periods.frequencies": ['["month", "quarter", "year"]', '["quarter"]'],
    "backtests.test_size": [0.05, 0.2],
    "checks.large_move_sds": [8, 3],
}


class History:
    """A workspace in daily use. Files are numbered as they arrive, which is how one full run orders them."""

    def __init__(self, folder, feeds, seed):
        self.folder, self.random = folder, random.Random(seed)
        self.feeds, self.witness = feeds, Witness(folder)
        self.settings = {name: values[0] for name, values in SETTINGS.items()}
        self.files, self.withdrawable = {}, []
        self.today = pd.Timestamp("2025-05-28")
        statements = self.feeds["statements"]
        self.feeds["statements"] = statements.assign(
            date=pd.to_datetime(statements.published_on).fillna(statements.period_end + pd.Timedelta(days=45))
        )
        prices = self.feeds["prices"]
        is_late = (prices.bank_id == prices.bank_id.iloc[0]) & prices.date.between("2024-02-10", "2024-03-20")
        self.late, self.feeds["prices"] = prices[is_late], prices[~is_late]
        for feed in ("banks", "actions"):
            self.add(feed, self.feeds.pop(feed))
        self.deliver(pd.Timestamp("2000-01-01"))
        self.configure()

    def add(self, feed, rows, withdrawable=False):
        name = f"{feed}/{len(self.files):03}.csv"
        self.files[name] = rows
        self.folder.write(name, rows)
        self.withdrawable += [name] * withdrawable

    def deliver(self, since):
        for feed, rows in self.feeds.items():
            new = rows[(rows.date > since) & (rows.date <= self.today)]
            if len(new):
                self.add(feed, new.drop(columns="date") if feed == "statements" else new)

    def configure(self):
        lines = [f"{name} = {value}" for name, value in self.settings.items()]
        self.folder.configure("\n".join([*lines, "feeds.max_bad_row_share = 1"]))

    def some(self, feed):
        rows = self.feeds[feed]
        return rows[rows.date <= self.today].sample(random_state=self.random.randrange(2**31))

    def new_days(self):
        since, self.today = self.today, self.today + pd.Timedelta(days=self.random.choice([1, 5, 40]))
        self.deliver(since)

    def late_file(self):
        self.add("prices", self.late, withdrawable=True)

    def correction(self):
        for feed, columns in (
            ("prices", ["close", "market_cap"]),
            ("rates", ["rate"]),
            ("cds", ["spread_bp"]),
        ):
            row = self.some(feed)
            row[columns] *= 1.3
            self.add(feed, row, withdrawable=True)

    def restatement(self):
        row = self.some("statements")
        row[["total_assets", "total_liabilities", "total_equity", "net_income"]] *= 1.1
        published_on = min(row.date.iloc[0] + pd.Timedelta(days=50), self.today)
        self.add("statements", row.drop(columns="date").assign(published_on=published_on), withdrawable=True)

    def split(self):
        row = self.some("prices")[["bank_id", "date"]].rename(columns={"date": "ex_date"})
        self.add("actions", row.assign(split_ratio=1.1), withdrawable=True)

    def setting_change(self):
        for name in self.random.sample(list(SETTINGS), 3):
            self.settings[name] = next(value for value in SETTINGS[name] if value != self.settings[name])
        self.configure()

    def withdrawal(self):
        if self.withdrawable:
            name = self.withdrawable.pop(self.random.randrange(len(self.withdrawable)))
            self.run()
            self.folder.withdraw(name)
            self.files[name] = None

    def backfill(self):
        start, end = sorted(str(self.some("prices").date.iloc[0].date()) for _ in range(2))
        banks = self.random.choice([(), (self.late.bank_id.iloc[0],)])
        self.folder.backfill(start, end, *banks, force=self.random.random() < 0.5)

    def kill(self):
        """Before the switch, or just after it and so before the run's record is in place."""
        self.correction()
        for stage in (self.random.choice(["revisions", "history"]), "publish"):
            assert exit_code(run_until_killed, self.folder.root, stage, 3) == -signal.SIGKILL

    def run(self):
        self.folder.run()
        self.witness.look()

    def in_one_run(self):
        fresh = Folder(self.folder.root.with_name("fresh")).configure(
            (self.folder.root / "bankrisk.toml").read_text()
        )
        fresh.is_checked = self.folder.is_checked
        for name, rows in self.files.items():
            if rows is not None:
                fresh.write(name, rows)
        return fresh.only().run()


def play(history, chance_of_run):
    history.run()
    events = ["new_days", "late_file", "correction", "restatement", "split", "setting_change", "backfill"]
    events += ["kill"] * history.folder.is_checked
    history.random.shuffle(events)
    events.insert(history.random.randrange(4, len(events)), "withdrawal")
    for event in events:
        getattr(history, event)()
        history.witness.look()
        if event not in ("backfill", "withdrawal", "kill") and history.random.random() < chance_of_run:
            history.run()
    # The last step is small, so the marts are patched rather than rebuilt.
    history.run()
    history.new_days()
    history.correction()
    history.run()
    assert_same_figures(history.folder.figures(), history.in_one_run().figures())
    history.witness.assert_all_come_back()


@pytest.mark.slow
def test_a_short_random_history_ends_with_the_marts_of_one_full_run(tmp_path):
    feeds = without_bad_prices(simulate(Scenario(n_banks=3, years=2)).feeds)
    play(History(Folder(tmp_path / "daily").only().unchecked(), feeds, seed=1), chance_of_run=0)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_history_ends_with_the_marts_of_one_full_run(tmp_path, seed):
    feeds = simulate(Scenario(n_banks=7, years=3, seed=seed)).feeds
    play(History(Folder(tmp_path / "daily"), feeds, seed), chance_of_run=0.5)


def test_a_run_recomputes_only_what_a_change_affects_and_records_the_revisions(folder):
    folder.unchecked().only(
        *("revisions", "bank_period", "fact_default_risk", "fact_var_daily", "fact_var_backtest"),
        models=["default_risk", "var_forecasts", "var_backtests"],
    )
    prices = random_prices("A", n_days=900, market_cap=10)
    folder.write("prices/a.csv", prices[:-1])
    folder.write("prices/b.csv", random_prices("B", n_days=900, seed=1, market_cap=10))
    folder.write("statements/s.csv", "bank_id,period_end,total_assets,total_equity\nA,2019-03-31,100,8\n")
    folder.write("statements/t.csv", "bank_id,period_end,total_assets,total_equity\nB,2019-03-31,100,8\n")
    folder.run()

    def revised(columns):
        return folder.rows(f"select {columns} from revisions where run_id = (select max(run_id) from runs)")

    # One more day: one month of one bank, by two methods.
    folder.write("prices/a.csv", prices)
    assert folder.run().units_computed()["var_forecasts"] == 2
    assert revised("distinct date > '2022-06-01'") == [(True,)]

    dd = (
        "select dd from fact_default_risk where bank_id = 'A' and method = 'naive' "
        "and period_end = '2020-01-31'"
    )
    old = folder.value(dd)
    folder.write("prices/fix.csv", "bank_id,date,close\nA,2020-01-15,150\n")
    # The 250 days that hold the corrected returns touch 13 months.
    assert folder.run().units_computed()["var_forecasts"] == 2 * 13
    assert revised("distinct cause") == [("loaded feeds/prices/fix.csv",)]
    # The other bank's figures stand, but for its place beside A.
    assert {
        name for bank, name in revised("bank_id, column_name") if bank == "B" and "rank" not in name
    } == set()
    assert ("fact_default_risk", date(2020, 1, 31), "month naive", "dd", old, folder.value(dd)) in revised(
        "table_name, date, row_key, column_name, old_value, new_value"
    )

    settings = (folder.root / "bankrisk.toml").read_text()
    computed = folder.configure(settings + "default_risk.naive_debt_vol = 0.06").run().units_computed()
    assert computed["var_forecasts"] == computed["var_backtests"] == 0
    assert computed["default_risk"] == 2 * 43
    assert revised("distinct row_key[-5:], cause") == [
        ("naive", "setting default_risk.naive_debt_vol 0.05 became 0.06")
    ]


def test_marts_are_patched_when_little_has_changed_and_no_stage_leaves_a_temporary_table(folder, monkeypatch):
    patched, temporary = [], []

    def build_marts(database, plan):
        patched.append({mart.name for mart in marts() if plan.patches(mart)})
        temporary.extend(database.rows("select table_name from duckdb_tables() where temporary"))
        return publish_marts.build_marts(database, plan)

    monkeypatch.setattr(pipeline, "build_marts", build_marts)
    folder.unchecked().only()
    for n_days in (600, 601):
        folder.write("prices/a.csv", random_prices(n_days=n_days))
        folder.run()
    assert patched[0] == set()
    assert patched[1] >= {"fact_var_daily", "fact_var_backtest", "fact_credit_spread"}
    assert folder.value("select count(distinct date) from fact_var_daily") == 601 - 251
    assert temporary == []


def test_a_new_version_of_a_model_recomputes_that_model_alone(folder, monkeypatch):
    folder.unchecked().only("runs", models=["default_risk", "var_forecasts"])
    folder.write("prices/a.csv", random_prices(market_cap=10))
    folder.write("statements/s.csv", "bank_id,period_end,total_assets,total_equity\nA,2019-03-31,100,8\n")
    first = folder.run().units_computed()
    assert first["default_risk"] > 0
    monkeypatch.setitem(METHODS, "ewma", replace(METHODS["ewma"], version=METHODS["ewma"].version + 1))
    computed = folder.run().units_computed()
    assert (computed["var_forecasts"], computed["default_risk"]) == (first["var_forecasts"] / 2, 0)
