"""From quotes and actions to returns and market values. Expected values are worked out in each test."""

from math import log, sqrt
from statistics import stdev

import pytest

from tests.sql.given import calm, closes, statement

SPLIT = {"ex_date": "2020-01-08", "split_ratio": 2.0}
SHORT_WINDOW = {"vol_window": 20, "min_returns": 20}


def test_a_later_file_replaces_only_the_values_that_it_has(rules):
    rules.given("screened.prices", *closes(10, volume=5.0), *closes(11, load_id=2))
    assert rules.row("core.quotes", "close, volume, load_id") == (11, 5, 2)


def test_a_split_in_both_feeds_a_few_days_apart_is_one_split(rules):
    rules.given("screened.actions", SPLIT)
    rules.given("screened.prices", *closes(100, 100, 50, 50, split_ratio=[None, None, None, 2.0]))
    assert rules.rows("core.recorded_actions", "ex_date, split_ratio") == [("2020-01-08", 2)]


def test_splits_and_rights_issues_multiply_the_shares(rules):
    rules.given("screened.prices", *closes(*calm(9)))
    rules.given(
        "screened.actions", SPLIT, {"ex_date": "2020-01-10", "rights_ratio": 0.5, "rights_price": 1.0}
    )
    assert rules.rows("core.actions", "split_factor") == [2, 3]


@pytest.mark.parametrize(("prices", "has_jump"), [((100, 100, 50), True), ((50, 50, 50), False)])
def test_closes_that_do_not_jump_at_a_split_are_taken_back_to_the_traded_price(rules, prices, has_jump):
    rules.given("screened.actions", SPLIT).given("screened.prices", *closes(*prices))
    assert rules.row("core.split_jumps", "has_jump") is has_jump
    assert rules.rows("core.traded_quotes", "close") == [50, 100, 100]
    assert rules.rows("core.returns", "log_return") == [0, 0, None]


def test_a_close_that_is_adjusted_for_a_dividend_gets_it_back(rules):
    rules.given("screened.actions", {"ex_date": "2020-01-07", "dividend": 5.0})
    adjusted = {"adjusted_for": "splits_and_dividends", "adjusted_through": "2020-01-07"}
    rules.given("screened.prices", *closes(95, 95, **adjusted))
    assert rules.rows("core.adjusted_quotes", "adjustment") == pytest.approx([1, 100 / 95])


def test_a_dividend_counts_at_the_next_price_unless_it_is_in_another_unit(rules):
    rules.given("screened.prices", *closes(100, 98, 98, start="2020-01-03"))
    rules.given(
        "screened.actions",
        {"ex_date": "2020-01-04", "dividend": 2.0},
        {"ex_date": "2020-01-07", "dividend": 200.0},
    )
    assert rules.rows("core.price_actions", "date, dividend_yield, is_dividend_doubtful") == [
        ("2020-01-06", 0.02, False),
        ("2020-01-07", 0, True),
    ]


def test_classes_of_shares_add_up_and_the_larger_leads(rules):
    rules.given("screened.prices", *closes(10, share_class="small", shares_outstanding=1.0))
    rules.given("screened.prices", *closes(20, share_class="large", shares_outstanding=4.0))
    rules.given("screened.banks", {"currency": "USD"})
    assert rules.row("core.class_quotes", "share_class, close, market_cap") == ("large", 20, 90)


def test_weekends_that_repeat_fridays_price_are_no_trading_days(rules):
    prices = {"02": 10, "03": 11, "04": 11, "05": 11, "06": 12}
    rules.given(
        "screened.prices", *({"date": f"2020-01-{day}", "close": 1.0 * n} for day, n in prices.items())
    )
    assert rules.rows("core.prices", "day(date)") == [2, 3, 6]


def test_the_return_into_a_download_that_was_adjusted_anew_comes_from_one_download(rules):
    rules.given("screened.prices", *closes(100, 102, 104, 106))
    rules.given("screened.prices", *closes(52, 53, 54, start="2020-01-08", load_id=2))
    assert rules.row("core.download_joins", "date, joined_ratio") == ("2020-01-08", 104 / 102)


def test_a_share_count_moves_with_later_splits(rules):
    rules.given("screened.actions", SPLIT)
    rules.given("screened.prices", *closes(100, 100, 50, shares_outstanding=[3.0, None, None]))
    assert rules.row("core.share_counts", "original_shares") == 3
    assert rules.row("core.market_values", "date, equity_value") == ("2020-01-08", 300)


def test_a_period_ends_at_its_last_price_and_has_its_own_returns(rules):
    rules.given("screened.prices", *closes(100, 101, 103, 102, start="2020-03-27"))
    assert rules.rows("core.period_days", "date") == ["2020-03-31", "2020-04-01"]
    expected = stdev([log(101 / 100), log(103 / 101)]) * sqrt(2)
    assert rules.row("core.period_returns", "period_vol", "period_end = '2020-03-31'") == pytest.approx(
        expected
    )
    assert rules.rows("mart.fact_return_stats", "n_returns, status") == [
        (1, "insufficient_history"),
        (2, "ok"),
    ]


def test_volatility_is_that_of_the_last_returns_scaled_to_a_year(rules):
    rules.settings(default_risk=SHORT_WINDOW).given("screened.prices", *closes(50, *calm(21)))
    expected = stdev([log(1.01), -log(1.01)] * 10) * sqrt(252)
    assert rules.row("core.return_windows", "n_returns, equity_vol") == (20, pytest.approx(expected))


def test_the_market_basis_takes_the_statement_and_rate_of_the_last_price(rules):
    rules.settings(default_risk=SHORT_WINDOW).given("screened.prices", *closes(*calm(30), market_cap=100.0))
    rules.given(
        "screened.rates", *({"currency": "USD", "date": f"2020-0{n}-01", "rate": n / 100} for n in (1, 3))
    )
    rules.given(
        "screened.statements", statement("2019-09-30"), statement("2019-12-31", "2020-03-02", assets=1100.0)
    )
    first = "period_end = '2020-03-31'"
    assert rules.row("core.period_markets", "price_date, total_liabilities, rate, status", first) == (
        "2020-02-14",
        900,
        0.01,
        "ok",
    )
    assert rules.rows("core.credit_inputs", "basis, total_liabilities, rate", first) == [
        ("book", 1000, 0.03),
        ("market", 900, 0.01),
    ]


def test_a_rate_is_old_after_400_days(rules):
    rules.given("screened.rates", {"currency": "usd", "date": "2019-02-25", "rate": 0.01})
    rules.given("screened.prices", *closes(1, 1, start="2020-03-31"))
    assert rules.row("core.rates", "currency, old_from") == ("USD", "2020-04-01")
    assert rules.rows("core.period_rates", "period_end, is_old_rate") == [
        ("2020-03-31", False),
        ("2020-06-30", True),
    ]


def test_a_named_pair_outranks_the_countrys_exchange_rate_and_serves_both_ways(rules):
    rules.given("screened.banks", {"country": "KE", "currency": "KES"})
    series = (("exchange_rate", 1, 90.0), ("USD/KES", 2, 100.0), ("exchange_rate", 3, 95.0))
    rules.given(
        "screened.macro",
        *({"country": "KE", "series": s, "date": f"2020-01-0{d}", "value": v} for s, d, v in series),
    )
    assert rules.rows("core.exchange_rates", "exchange_rate, is_assumed", "currency = 'USD'") == [
        (90, True),
        (100, False),
    ]
    assert rules.row("core.exchange_rates", "exchange_rate", "currency = 'KES' and not is_assumed") == 0.01


def test_a_macro_value_counts_from_its_release_and_an_average_is_no_price(rules):
    quarter = {"country": "US", "series": "gdp", "date": "2020-01-01"}
    rules.given(
        "screened.macro",
        quarter | {"value": 1.0},
        quarter | {"value": 1.0, "published_on": "2020-04-29"},
        quarter | {"value": 2.0, "published_on": "2020-05-28"},
        quarter | {"value": 3.0, "series": "market_index"},
    )
    assert rules.rows("core.macro", "known_on, value", "series = 'gdp'") == [
        ("2020-04-29", 1),
        ("2020-05-28", 2),
    ]
    assert rules.rows("core.macro_prices", "series") == ["market_index"]


def test_an_estimated_release_does_not_take_the_run_into_the_future(rules):
    rules.given("screened.prices", *closes(1))
    rules.given(
        "screened.macro", {"series": "gdp", "date": "2020-01-01", "published_on": "2199-01-01", "value": 1.0}
    )
    assert rules.row("core.as_of_date", "as_of") == "2020-01-06"


def test_a_cds_quote_is_the_last_one_loaded_and_serves_for_a_while(rules):
    rules.given("screened.cds", *({"date": "2020-03-30", "spread_bp": bp} for bp in (50.0, 60.0)))
    rules.given("screened.statements", statement("2019-12-31"), statement("2020-03-31"))
    assert rules.row("core.cds", "spread_bp") == 60
    assert rules.rows("core.period_quotes", "period_end, cds_status, cds_bp") == [
        ("2020-03-31", "ok", 60),
        ("2020-06-30", "stale_cds", None),
    ]
