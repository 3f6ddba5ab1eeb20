"""Groups and banks on any method's figure. Each expected number is worked out from the other marts."""

import pandas as pd
import pytest
from scipy import stats

from flows.sample import Scenario, simulate
from tests.workspaces import QUICK_SETTINGS, Folder, without_bad_prices

# Each measure, and the mart and column that hold it.
SOURCES = {
    "dd": ("bank_period", "dd"),
    "failure_probability": ("bank_period", "failure_probability"),
    "pd_logit": ("fact_default_risk where method = 'merton'", "pd_logit"),
    "equity_vol": ("fact_default_risk where method = 'merton'", "equity_vol"),
    "naive.dd": ("fact_default_risk where method = 'naive'", "dd"),
    "naive.pd_logit": ("fact_default_risk where method = 'naive'", "pd_logit"),
    "kmv.pd": ("fact_default_risk where method = 'kmv'", "pd"),
    "kmv.asset_vol": ("fact_default_risk where method = 'kmv'", "asset_vol"),
    "merton.spread_bp": ("fact_credit_spread where method = 'merton' and maturity_years = 1", "spread_bp"),
    "implied.spread_bp": ("fact_credit_spread where method = 'implied'", "spread_bp"),
    "var_95": ("fact_market_risk where method = 'historical' and confidence = 0.95", "var"),
    "ewma.es_975": ("fact_market_risk where method = 'ewma' and confidence = 0.975", "es"),
    "ewma.capital_charge_95": ("fact_capital_charge where method = 'ewma' and confidence = 0.95", "charge"),
    "period_vol": ("fact_return_stats", "period_vol"),
}
SETTINGS = f"""
periods.frequencies = ["quarter"]
market_risk.levels = [0.95, 0.975]
spreads.methods = ["merton", "implied"]
groups.groupings = ["region", "size_class", "region+peer_group"]
groups.measures = {[*SOURCES, "garch.var_95"]}
groups.eras = {{ early = {{ end = 2023-12-31 }}, "bank's \\"late\\"" = {{ start = 2024-07-01 }} }}
"""
LATE = 'bank\'s "late"'
REGIONS = ["north", "north", "north", "south", "south", "south", None]
PEER_GROUPS = ["a", "b", "a", "a", None, "a", "b"]


@pytest.fixture(scope="module")
def labelled(run_once):
    def create(root):
        feeds = without_bad_prices(simulate(Scenario(n_banks=7, years=4, eventful=False)).feeds)
        feeds["banks"] = feeds["banks"].assign(region=REGIONS, peer_group=PEER_GROUPS)
        prices = feeds["prices"]
        is_tick = (prices.bank_id == "B002") & (prices.date == "2023-03-15")
        feeds["prices"] = prices.assign(close=prices.close.where(~is_tick, 100 * prices.close))
        return Folder(root).configure(QUICK_SETTINGS + SETTINGS).write_feeds(feeds).unchecked().only()

    return run_once("labelled-groups", create)


def bank_periods(folder, measure):
    source, column = SOURCES[measure]
    return folder.frame(
        f"""select bank_id, period_end, region, peer_group, value
        from (select bank_id, frequency, period_end, {column} as value from {source})
        join dim_bank using (bank_id) join dim_period using (frequency, period_end)
        where is_complete and value is not null"""
    )


@pytest.mark.parametrize("measure", SOURCES)
def test_own_labels_are_compared_on_any_figure(labelled, measure):
    rows = bank_periods(labelled, measure)
    north, south = (group for _, group in rows.groupby("region").value)
    found = labelled.frame(
        f"from fact_group_tests where grouping = 'region' and measure = '{measure}' and sample = 'all'"
    ).set_index("test")
    welch = found.loc["welch_t"]
    assert (welch.first_n_obs, welch.first_mean) == pytest.approx((len(north), north.mean()), rel=1e-9, abs=0)
    assert welch.p_value == pytest.approx(stats.ttest_ind(north, south, equal_var=False).pvalue)
    north_is_riskier = (north.mean() < south.mean()) == measure.endswith("dd")
    assert welch.riskier_group == ("north" if north_is_riskier else "south")


def test_a_method_that_is_not_computed_has_a_reason(labelled):
    status, reason = labelled.row(
        "select distinct status, reason from fact_group_tests where measure = 'garch.var_95'"
    )
    assert status == "absent"
    assert "method and level in the settings" in reason


def test_crossed_groups_hold_the_banks_that_have_both_labels(labelled):
    found = labelled.rows(
        """select group_name, n_banks from fact_group_stats
        where grouping = 'region+peer_group' and measure = 'dd' and span = 'all' order by 1"""
    )
    assert found == [("north+a", 2), ("north+b", 1), ("south+a", 2)]


@pytest.mark.parametrize(("label", "since"), [("all", "2000"), (LATE, "2024-07-01"), ("2025-Q4", "2025-10")])
@pytest.mark.parametrize("measure", ["naive.dd", "var_95"])
def test_banks_are_summarised_and_ranked_within_their_group(labelled, measure, label, since):
    rows = bank_periods(labelled, measure).query("period_end >= @since")
    expected = rows.groupby("bank_id").value.agg(n_obs="count", mean="mean", sd="std", median="median")
    lowest_first = measure == "naive.dd"
    expected["rank"] = expected["mean"].rank(ascending=lowest_first)
    found = labelled.frame("from fact_bank_summary").query("measure == @measure and label == @label")
    pd.testing.assert_frame_equal(found.set_index("bank_id")[expected.columns], expected, check_dtype=False)

    within = expected["mean"].groupby(rows.groupby("bank_id").region.first()).rank(ascending=lowest_first)
    ranks = labelled.frame("from fact_group_bank_ranks where grouping = 'region'")
    ranks = ranks.query("measure == @measure and label == @label").set_index("bank_id")
    assert ranks["rank"].to_dict() == within.dropna().to_dict()
    assert list(ranks.n_banks) == [3] * 6


def test_a_bank_counts_in_the_last_size_class_that_it_had(labelled):
    whole, last = (
        labelled.rows(
            "select bank_id, group_name from fact_bank_groups "
            f"where grouping = 'size_class' and span = '{span}'"
        )
        for span in ("all", "period")
    )
    assert whole == last
    assert len(whole) == 7


def test_the_moments_of_a_banks_returns(labelled):
    days = labelled.frame(
        "from fact_var_daily where bank_id = 'B001' and method = 'ewma' and confidence = 0.95"
    )
    n_returns = labelled.value("select sum(n_returns) from fact_return_stats where bank_id = 'B001'")
    summary = labelled.frame("from fact_return_summary where bank_id = 'B001'").set_index("label")
    assert summary.n_returns["all"] == n_returns
    returns = days.realised_return[days.date >= "2024-07-01"]
    found = summary.loc[LATE, ["n_returns", "mean", "median", "sd", "min", "max", "skewness", "kurtosis"]]
    expected = returns.agg(["count", "mean", "median", "std", "min", "max", "skew", "kurt"])
    assert list(found) == pytest.approx(list(expected))


def test_summaries_say_when_they_rest_on_a_bad_tick(labelled):
    flags = dict(labelled.rows("select label, flags from fact_return_summary where bank_id = 'B002'"))
    assert "bad_tick" in flags["all"]
    assert "bad_tick" in flags["early"]
    assert flags[LATE] is None
    n_flagged = dict(
        labelled.rows(
            "select measure, n_flagged from fact_bank_summary where bank_id = 'B002' and span = 'all'"
        )
    )
    assert n_flagged["period_vol"] == 1
    for measure in ("pd_logit", "naive.dd", "var_95"):
        source, column = SOURCES[measure]
        expected = labelled.value(
            f"select count(flags) from {source} and bank_id = 'B002' and {column} is not null"
        )
        assert n_flagged[measure] == expected > 0


def test_the_league_table_adds_up_each_groups_backtests(labelled):
    records = labelled.frame(
        """from fact_var_backtest join dim_bank using (bank_id)
        where span = 'to_date' and period_end = '2025-12-31' and confidence = 0.95"""
    )
    league = labelled.frame("from fact_group_var_league where confidence = 0.95")
    for group, banks in {"all": records, "south": records[records.region == "south"]}.items():
        expected = banks.assign(both=banks.passes_kupiec & banks.passes_cc).groupby("method")
        expected = expected[["n_days", "n_violations", "passes_kupiec", "both"]].sum()
        found = league[league.group_name == group].set_index("method").loc[expected.index]
        assert (
            found[["n_days", "n_violations", "n_pass_kupiec", "n_pass_both"]].values == expected.values
        ).all()
        assert found.n_recommended.sum() == banks.bank_id.nunique()
        assert found.sort_values("rank").n_pass_both.is_monotonic_decreasing
