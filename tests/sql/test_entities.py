"""The calendar, and banks over time. Expected values follow from the rule in each test's name."""

from datetime import date

from tests.sql.given import closes, statement

QUARTERS = ("2019-12-31", "2020-03-31", "2020-06-30", "2020-09-30")


def test_the_as_of_date_is_the_last_day_of_news_up_to_the_one_asked_for(rules):
    rules.given("screened.statements", statement("2019-12-31"), statement("2020-03-31", "2020-04-20"))
    rules.given("screened.actions", {"ex_date": "2021-01-04", "dividend": 1.0})
    assert rules.row("core.as_of_date", "as_of") == "2020-04-20"
    assert rules.settings(as_of=date(2020, 4, 19)).row("core.as_of_date", "as_of") == "2020-02-14"


def test_the_running_period_is_cut_off_at_the_as_of_date(rules):
    rules.given("screened.statements", statement("2019-12-31"), statement("2020-03-31", "2020-04-20"))
    assert rules.rows("core.periods", "period_end, cutoff, is_complete") == [
        ("2020-03-31", "2020-03-31", True),
        ("2020-06-30", "2020-04-20", False),
    ]
    assert rules.rows("mart.dim_period", "label") == ["2020-Q1", "2020-Q2"]


def test_a_later_file_of_banks_changes_only_the_columns_that_it_has(rules):
    rules.given("screened.banks", {"name": "Old", "country": "ke"}, {"name": "New"})
    assert rules.row("core.listed_banks", "name, country") == ("New", "KE")


def test_a_bank_with_no_country_is_in_a_sector_all_the_same(rules):
    rules.given("screened.statements", statement("2019-12-31"))
    assert rules.row("core.banks", "name, country, sector_country") == ("A", None, "unknown")


def test_a_currency_comes_from_the_banks_feed_or_the_figures_or_is_assumed(rules):
    rules.given("screened.banks", {"currency": "kes"}, {"bank_id": "B"}, {"bank_id": "C"})
    rules.given("screened.prices", *closes(1, currency="USD"), *closes(1, bank_id="B", currency="USD"))
    assert rules.rows("core.bank_currencies", "bank_id, currency, is_currency_assumed") == [
        ("A", "KES", False),
        ("B", "USD", False),
        ("C", "KES", True),
    ]


def test_a_bank_that_stops_reporting_is_followed_longer_than_one_known_to_have_left(rules):
    rules.given("screened.banks", {"closed_on": "2020-03-01"}, {"bank_id": "B", "failed_on": "2030-01-01"})
    rules.given("screened.statements", statement("2019-12-31"), statement("2020-03-31", bank_id="B"))
    assert rules.rows("core.bank_lives", "bank_id, left_on, followed_until") == [
        ("A", "2020-03-01", "2020-03-01"),
        ("B", None, "2022-03-31"),
    ]


def test_a_bank_is_open_until_the_day_on_which_it_fails_or_closes(rules):
    rules.given("screened.banks", {"failed_on": "2020-06-30", "closed_on": "2020-07-01"})
    rules.given("screened.statements", *map(statement, QUARTERS[:3]))
    rules.given("screened.prices", *closes(1, start="2020-06-29"))
    assert rules.rows(
        "core.bank_periods", "period_end, is_open, began_open, exit_flags, price_exit_flags"
    ) == [
        ("2020-03-31", True, True, None, None),
        ("2020-06-30", False, True, "after_failure", None),
        ("2020-09-30", False, False, "after_failure,after_closure", "after_failure,after_closure"),
    ]
    assert rules.rows("mart.bank_period", "period_end", "is_open") == ["2020-03-31"]


def test_a_sector_counts_the_open_banks_whose_statement_is_whole_and_current(rules):
    rules.given("screened.banks", {"bank_id": "closed", "closed_on": "2020-11-01"})
    for bank in ("A", "B", "closed"):
        rules.given("screened.statements", *(statement(end, bank_id=bank) for end in QUARTERS))
    rules.given("screened.statements", *(statement(end, bank_id="silent") for end in QUARTERS[:2]))
    rules.given(
        "screened.statements", {"bank_id": "part", "period_end": QUARTERS[3], "total_liabilities": 9.0}
    )
    last = "period_end = '2020-12-31'"
    assert rules.rows("core.sector_members", "bank_id, is_in_sector, status, flags", last) == [
        ("A", True, "ok", None),
        ("B", True, "ok", None),
        ("closed", False, "ok", "after_closure"),
        ("part", False, "no_equity", None),
        ("silent", False, "ok", "overdue_statement"),
    ]
    severe = f"{last} and scenario = 'severe'"
    assert rules.row("mart.fact_sector_capital_stress", "n_banks, n_left_out, total_assets", severe) == (
        2,
        2,
        2000,
    )
    assert rules.rows("mart.fact_capital_stress", "bank_id", f"{severe} and is_in_sector") == ["A", "B"]
