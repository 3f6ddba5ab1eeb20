"""The simulator, and what the pipeline recovers from it."""

import pandas as pd
import pytest

from flows.common.feeds import FEEDS
from flows.sample import Scenario, simulate
from tests.workspaces import Folder


def test_a_seed_fixes_every_feed():
    first, again, other = (simulate(Scenario(n_banks=3, years=2, seed=seed)).feeds for seed in (1, 1, 2))
    assert set(FEEDS) - set(first) == {"reviews", "scenarios", "exposures"}
    for feed in first:
        pd.testing.assert_frame_equal(first[feed], again[feed])
    assert not first["prices"].equals(other["prices"])


def test_the_demo_has_all_that_it_promises(demo):
    assert "fictional" in (demo.root / "FICTIONAL.txt").read_text()
    assert {feed for (feed,) in demo.rows("select feed from loads where n_accepted > 0")} == set(FEEDS)
    assert demo.row(
        "select count(distinct currency), list_sort(list(distinct bank_type)), count(failed_on) from dim_bank"
    ) == (2, ["conventional", "islamic"], 3)
    assert demo.value("select count(*) from quarantine") == 3
    assert demo.value("select median(kurtosis) from fact_return_stats where frequency = 'year'") > 1
    assert pd.read_csv(demo.root / "feeds/actions/actions.csv").split_ratio.max() >= 2
    assert demo.value("select count(*) from data_quality where check_name = 'probable_split'") == 0


def test_the_accounts_are_believable():
    statements = simulate(Scenario(n_banks=12, years=6, eventful=False)).feeds["statements"]
    quarterly = statements[statements.bank_id.isin(["B001", "B003", "B005"])]
    change = quarterly.groupby("bank_id").total_equity.diff()
    # Equity gains no more than the profit, unless shares were issued, and loses no more than the loss.
    is_issue = quarterly.groupby("bank_id").shares_outstanding.diff() != 0
    assert change.between(quarterly.net_income.clip(upper=0), quarterly.net_income)[~is_issue].all()
    assert 0.005 < (4 * quarterly.net_income / quarterly.total_assets).median() < 0.02
    assert (
        statements.gross_loans + statements.investments + statements.cash < 1.05 * statements.total_assets
    ).all()


@pytest.mark.slow
def test_under_mertons_assumptions_the_pipeline_recovers_the_true_assets(tmp_path):
    system = simulate(Scenario(n_banks=20, years=6, eventful=False))
    system.write(tmp_path)
    folder = Folder(tmp_path).configure('periods.frequencies = ["year"]')
    folder.only("fact_default_risk", models=["default_risk"]).run()
    fits = folder.frame(
        """select *, as_of_date::timestamp as date from fact_default_risk
        where method in ('merton', 'iterative', 'mle') and status = 'ok'"""
    ).merge(system.truth, on=["bank_id", "date"], suffixes=("", "_true"))
    for method, rows in fits.groupby("method"):
        assert len(rows) >= 100
        # The latest statement is a quarter old, so the debt has grown since. 250 returns leave a
        # sampling error of 4.5% in each volatility.
        assert (rows.asset_value / rows.asset_value_true).median() == pytest.approx(1, abs=0.03), method
        assert (rows.asset_vol / rows.asset_vol_true).median() == pytest.approx(1, abs=0.05), method
