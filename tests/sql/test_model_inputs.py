"""What the models read, and what is made of their results."""

import pytest

from tests.sql.given import calm, closes, statement

PERIOD = {"bank_id": "A", "frequency": "quarter", "period_end": "2020-03-31"}


def test_a_bank_with_no_prices_gets_its_status_rows_from_no_model(rules):
    rules.settings(default_risk={"methods": ["merton", "kmv", "book"]})
    rules.given("screened.statements", statement("2019-12-31", short_term_liabilities=700.0))
    assert rules.rows("core.default_risk_methods", "method, basis") == [
        ("book", "book"),
        ("kmv", "market"),
        ("merton", "market"),
    ]
    assert rules.rows("core.inputs_without_feed", "basis, status") == [("market", "no_prices")]
    assert rules.rows("risk.default_risk", "method, default_point") == [
        ("kmv", 700 + 200 / 2),
        ("merton", 900),
    ]
    assert rules.rows("core.spreads_without_feed", "method, status") == [
        ("calibrated", "no_prices"),
        ("merton", "no_prices"),
        ("reduced_form", "no_cds"),
    ]


def test_investment_accounts_count_as_debt_by_their_alpha(rules):
    rules.settings(default_risk={"investment_account_alpha": 0.3})
    rules.given("screened.statements", statement("2019-12-31", investment_accounts=300.0))
    assert rules.row("core.credit_inputs", "debt_share * total_liabilities") == pytest.approx(600 + 0.3 * 300)


def test_weekly_prices_are_no_origin_of_a_daily_forecast(rules):
    rules.given("screened.prices", *closes(*calm(60))[::5], *closes(*calm(12), bank_id="daily"))
    assert rules.rows("core.forecast_days", "bank_id, is_daily, flags", "day_no = 12") == [
        ("A", False, "sparse_prices"),
        ("daily", True, None),
    ]


def test_a_months_hash_changes_with_its_own_and_earlier_returns_only(rules):
    same, corrected = calm(60), [*calm(30), 100.5, *calm(60)[31:]]
    rules.given("screened.prices", *closes(*same), *closes(*corrected, bank_id="B"))
    grouped = "true group by month_end"
    assert rules.rows("core.return_months", "month(month_end), count(distinct hash_to_date)", grouped) == [
        (1, 1),
        (2, 2),
        (3, 2),
    ]


def test_a_history_of_rates_has_each_month_end_so_far(rules):
    rates = {"2020-01-15": 0.01, "2020-03-02": 0.02, "2020-04-01": 0.03}
    rules.given(
        "screened.rates", *({"currency": "USD", "date": day, "rate": rate} for day, rate in rates.items())
    )
    assert rules.rows("core.rate_histories", "month_end_rates")[-1] == [0.01, 0.01, 0.02]


def test_only_a_months_last_forecast_can_end_a_period(rules):
    days = (("2020-03-30", "2020-03-31"), ("2020-03-31", "2020-04-01"), ("2020-04-01", None))
    forecast = {"bank_id": "A", "method": "ewma", "confidence": 0.99, "status": "ok"}
    rules.given(
        "model.var_forecasts", *(forecast | {"origin_date": origin, "date": day} for origin, day in days)
    )
    assert rules.rows("risk.period_forecasts", "price_date") == ["2020-03-31", "2020-04-01"]


@pytest.mark.parametrize(("status", "method"), [("no_market_cap", "book"), ("stale_prices", "merton")])
def test_the_headline_falls_back_for_want_of_a_feed_and_not_for_a_gap(rules, status, method):
    rules.settings(default_risk={"methods": ["merton", "book"]}).given("screened.prices", *closes(1, 1))
    rules.given("screened.statements", statement("2019-09-30"))
    rules.given(
        "model.default_risk",
        PERIOD | {"method": "merton", "status": status},
        PERIOD | {"method": "book", "status": "ok", "dd": 2.0},
    )
    assert rules.row("risk.headline", "dd_method", "period_end = '2020-03-31'") == method


def test_the_failure_drivers_compare_a_statement_with_that_of_a_year_before(rules):
    later = statement("2019-12-31", assets=1200.0, equity=60.0, cash=120.0, investments=240.0)
    rules.given("screened.statements", statement("2018-12-31"), later)
    drivers, last = (
        "equity_to_assets, equity_growth, asset_growth, liquid_to_assets",
        "period_end = '2020-03-31'",
    )
    assert rules.row("risk.failure_inputs", drivers, last) == pytest.approx((0.05, -0.4, 0.2, 0.3))
    assert "capital fell from 10.0% to 5.0% of assets in a year" in rules.row(
        "risk.failure_risk", "reasons", last
    )


def test_an_alert_has_the_gravest_level_whose_threshold_is_reached(rules):
    for bank, bad in (("A", 4.9), ("B", 5.0), ("C", 20.0)):
        loans = {"gross_loans": 100.0, "non_performing_loans": bad}
        rules.given("screened.statements", statement("2019-12-31", bank_id=bank, **loans))
    assert rules.rows("risk.alert_measures", "bank_id, level, threshold", "rule = 'npl_ratio'") == [
        ("A", "none", None),
        ("B", "watch", 0.05),
        ("C", "critical", 0.2),
    ]
    assert rules.rows("risk.alerts", "message", "rule = 'npl_ratio'") == [
        "Non-performing loans were 20.0% of gross loans on 2019-12-31.",
        "Non-performing loans were 5.0% of gross loans on 2019-12-31.",
    ]
