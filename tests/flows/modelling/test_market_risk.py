"""Every default VaR method on the US, Pakistani and demo banks, through the whole pipeline."""

import numpy as np
import pytest
from scipy.stats import chi2

from flows.settings.market import MarketRiskSettings
from riskmodels.market import DEFAULT_METHODS


@pytest.fixture(params=["us", "pakistan"])
def market(request):
    return request.getfixturevalue(request.param)


def whole_history(us, method):
    return us.frame(
        f"""from fact_var_backtest
        where method = '{method}' and confidence = 0.99 and span = 'to_date' and frequency = 'year'
        qualify period_end = max(period_end) over (partition by bank_id)"""
    )


def test_jpmorgan_on_the_day_lehman_failed(us):
    """Computed by a plain SciPy implementation."""
    day = us.frame(
        "from fact_var_daily where bank_id = 'JPM' and date = '2008-09-15' and confidence = 0.99"
    ).set_index("method")
    expected = {"historical": 0.0626935, "normal": 0.0752680, "ewma": 0.0883612}
    assert day.loc[list(expected), "var"].to_dict() == pytest.approx(expected, abs=1e-7)
    assert day.realised_return["ewma"] == pytest.approx(-0.1067919, abs=1e-7)
    assert day.is_violation["ewma"]


def test_every_us_bank_day_after_the_first_window_has_every_method(us):
    counts = dict(us.rows("select method, count(*) from fact_var_daily where confidence = 0.99 group by 1"))
    assert counts == dict.fromkeys(DEFAULT_METHODS, 90_840 - 20 * 251)


def test_nearly_every_forecast_is_ok(market):
    shares = market.rows("select avg((status = 'ok')::integer) from fact_var_daily group by method")
    assert min(shares)[0] >= 0.995


def test_forecasts_are_ordered_and_none_is_absurd(market):
    es_below_var, levels_crossed, lowest, highest_in_calm = market.row(
        """with days as (
            select *, max(abs(realised_return)) over (
                partition by bank_id, method order by date rows between 250 preceding and 1 preceding
            ) as largest_move
            from fact_var_daily where confidence = 0.99
        )
        select
            count(*) filter (high.es < high.var or low.es < low.var), count(*) filter (high.var < low.var),
            min(low.var), max(high.var) filter (largest_move < 0.29)
        from days as high join (from fact_var_daily where confidence = 0.95) as low using (bank_id, date,
        method)"""
    )
    assert (es_below_var, levels_crossed) == (0, 0)
    assert lowest > 0.004
    # Only a window with a fall of over 25% in a day may give a VaR of losing 60%.
    assert highest_in_calm < 0.92


def test_backtests_on_the_us_firms(us):
    # A plain SciPy implementation passes no firm by the first three, and by the last 20 and 13.
    for method in ("historical", "normal", "ewma"):
        assert whole_history(us, method).passes_kupiec.sum() == 0
    symmetric = whole_history(us, "filtered_historical")
    assert symmetric.passes_kupiec.sum() >= 19
    assert symmetric.passes_cc.sum() >= 12
    assert 0.8 <= whole_history(us, "gpd_dynamic").violation_ratio.median() <= 1.7


def test_the_headline_passes_conditional_coverage_at_little_cost_in_loss(market):
    (method,) = market.row("select distinct var_method from bank_period where var_99 is not null")
    headline, symmetric = whole_history(market, method), whole_history(market, "filtered_historical")
    assert method == "filtered_asymmetric"
    assert headline.passes_cc.mean() >= 0.9
    assert headline.quantile_loss.median() <= 1.04 * symmetric.quantile_loss.median()


@pytest.mark.parametrize(
    ("settings", "headline"),
    [
        ({"headline": "filtered_historical"}, "filtered_historical"),
        ({"methods": ["garch", "filtered_historical"]}, "filtered_historical"),
        ({"methods": ["garch", "ewma"]}, "garch"),
    ],
)
def test_settings_choose_another_headline(settings, headline):
    assert MarketRiskSettings(**settings).headline_method == headline


@pytest.mark.parametrize("span", ["period", "trailing_250", "to_date"])
def test_a_backtest_and_charge_follow_from_the_published_days(demo, span):
    key = "bank_id = 'B001' and method = 'garch' and confidence = 0.99"
    period = f"{key} and frequency = 'quarter' and period_end = '2021-03-31'"
    days = demo.frame(f"from fact_var_daily where {key} and date <= '2021-03-31' order by date")
    tested = {"period": days[days.date >= "2021-01-01"], "trailing_250": days[-250:], "to_date": days}[span]
    n, x = len(tested), tested.is_violation.sum()
    kupiec = 2 * (x * np.log(x / n / 0.01) + (n - x) * np.log((1 - x / n) / 0.99))
    assert demo.row(
        f"select n_days, n_violations, kupiec_p, var_volatility from fact_var_backtest where {period} "
        f"and span = '{span}'"
    ) == pytest.approx((n, x, chi2.sf(kupiec, 1), tested["var"].std()))

    latest = demo.value(f"select var from fact_market_risk where {period}")
    exceptions, multiplier, charge = demo.row(
        f"select n_exceptions, multiplier, charge from fact_capital_charge where {period}"
    )
    assert exceptions == days.is_violation[-250:].sum()
    assert charge == pytest.approx(max(latest, multiplier * np.mean([*days["var"][-59:], latest])))


def test_the_recommended_method_has_the_lowest_loss_of_those_that_pass(demo):
    agrees = demo.rows(
        """select any_value(recommended_method) = arg_min(method, quantile_loss)
        from fact_var_backtest join fact_var_recommendation using (bank_id, frequency, period_end, confidence)
        where span = 'to_date' and period_end = '2025-12-31' and passes_kupiec and passes_cc
        group by bank_id, frequency, confidence"""
    )
    assert len(agrees) > 50
    assert set(agrees) == {(True,)}


def test_the_agencies_crash_reaches_the_filtered_var_and_a_runaway_tail_gets_a_status(us):
    for bank in ("FNMA", "FMCC"):
        before, after = us.value(
            f"""select list(var order by date) from fact_var_daily where bank_id = '{bank}'
            and confidence = 0.99
            and method = 'filtered_historical' and date in ('2008-09-08', '2008-09-09')"""
        )
        assert 2 * before < after < 2
    assert us.row(
        """select status, var from fact_var_daily
        where bank_id = 'FNMA' and confidence = 0.99 and method = 'gpd_dynamic' and date = '2008-09-09'"""
    ) == ("degenerate", None)


def test_in_pakistans_frozen_market_the_filtered_var_goes_on_and_a_collapsed_garch_is_refused(pakistan):
    frozen = "from fact_var_daily where date between '2008-09-02' and '2008-12-31' and confidence = 0.99"
    assert pakistan.value(
        f"select bool_and((var between 0.01 and 0.3) is true) {frozen} and method = 'filtered_historical'"
    )
    assert pakistan.value(f"select count(*) {frozen} and method = 'garch_t' and status = 'degenerate'") > 0
