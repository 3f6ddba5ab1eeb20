"""From rows to a statement's versions and its capital. Expected values are worked out in each test."""

from math import exp

import pytest

from tests.sql.given import statement

TOTALS = "total_assets, total_liabilities, total_equity"
CAPITAL = {"tier1_capital": 12.0, "tier2_capital": 3.0, "risk_weighted_assets": 100.0}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ((100.0, None, 8.0), (100, 92, 8, "ok")),
        ((None, 92.0, 8.0), (100, 92, 8, "ok")),
        ((100.0, 92.0, None), (100, 92, 8, "ok")),
        ((None, 92.0, None), (None, 92, None, "ok")),
        ((100.0, 100.00001, 8.0), (100, 92, 8, "ok")),
        ((100.0, 100.0, None), (100, None, None, "liabilities_include_equity")),
    ],
)
@pytest.mark.parametrize("n_files", [1, 3])
def test_two_totals_give_the_third_whether_they_come_in_one_file_or_several(rules, given, expected, n_files):
    totals = [{name: value} for name, value in zip(TOTALS.split(", "), given, strict=True)]
    rows = totals if n_files == 3 else [totals[0] | totals[1] | totals[2]]
    rules.given("screened.statements", *({"period_end": "2020-12-31"} | row for row in rows))
    assert rules.row("core.statements", f"{TOTALS}, statement_status") == expected


def test_screening_and_the_core_tables_agree_on_liabilities_that_include_equity(folder):
    header = "bank_id,period_end,total_assets,total_liabilities,total_equity\n"
    folder.write("statements/a.csv", header + "A,2020-12-31,100000000,100000001,8000000\n")
    assert folder.screen().stored("select count(*) from quarantine") == [(0,)]


def test_a_foreign_statement_is_converted_at_the_rate_of_its_date(rules):
    rules.given("screened.banks", {"currency": "HKD"})
    rules.given("screened.macro", {"country": "HK", "series": "USD/HKD", "date": "2020-12-30", "value": 8.0})
    rules.given(
        "screened.statements", *(statement(f"{year}-12-31", currency="USD") for year in (2019, 2020, 2021))
    )
    assert rules.rows("core.statement_rows", "period_end, total_equity, exchange_flag") == [
        ("2019-12-31", None, "no_exchange_rate"),
        ("2020-12-31", 800, None),
        ("2021-12-31", 800, "old_exchange_rate"),
    ]


def test_a_statement_is_the_latest_until_a_newer_one_and_then_goes_stale(rules):
    late_restatement = statement("2019-12-31", "2021-06-01", assets=900.0)
    rules.given("screened.statements", statement("2019-12-31"), statement("2020-12-31"), late_restatement)
    assert rules.rows("core.latest_statements", "holds_from, statement_date, status") == [
        ("2020-02-14", "2019-12-31", "ok"),
        ("2021-02-14", "2020-12-31", "ok"),
        ("2022-07-01", "2020-12-31", "stale_statement"),
    ]


def test_a_period_has_no_statement_and_then_one_and_then_a_stale_one(rules):
    rules.given("screened.prices", {"date": "2019-12-02", "close": 1.0}, {"date": "2021-07-01", "close": 1.0})
    rules.given("screened.statements", statement("2019-12-31"))
    expected = ["no_statement", *["ok"] * 6, "stale_statement"]
    assert [status for _, status in rules.rows("core.period_statements", "period_end, status")] == expected


def test_cet1_stands_in_for_tier_1_in_every_figure_alike(rules):
    like = {"assets": 160.0, "equity": 8.0, "tier2_capital": 0.0, "risk_weighted_assets": 100.0}
    rules.given(
        "screened.statements",
        statement("2020-12-31", tier1_capital=5.0, **like),
        statement("2020-12-31", bank_id="B", cet1_capital=5.0, **like),
    )
    assert rules.rows("core.regulatory_capital", "tier1") == [5, 5]
    assert rules.rows("mart.fact_bank_ratios", "tier1_ratio, capital_adequacy_ratio") == [(0.05, 0.05)] * 2
    assert rules.row("mart.fact_sector_soundness", "value, n_banks", "indicator = 'tier1_ratio'") == (0.05, 2)
    first, second = rules.rows("mart.bank_period", "capital_ratio, failure_probability")
    assert first == second
    for flags in ("failure_flags", "capital_flags"):
        assert rules.rows("mart.bank_period", "bank_id", f"contains({flags}, 'cet1_for_tier1')") == ["B"]


def test_tier_2_that_is_not_reported_counts_as_none_with_a_flag_or_gives_no_figure(rules):
    rules.given("screened.statements", statement("2020-12-31", **CAPITAL | {"tier2_capital": None}))
    assert rules.row("core.capital", "capital_ratio, flags") == (0.12, "no_tier2")
    assert rules.row("mart.fact_bank_ratios", "capital_adequacy_ratio, flags") == (None, None)
    assert rules.rows("mart.fact_sector_soundness", "indicator", "flags = 'no_tier2'") == [
        "capital_adequacy_ratio"
    ]


def test_without_risk_weights_capital_is_equity_against_the_countrys_leverage_minimum(rules):
    rules.settings(capital={"minimum_leverage_ratio_by_country": {"KE": 0.05}})
    rules.given("screened.banks", {"country": "KE"}).given("screened.statements", statement("2020-12-31"))
    columns = "tests[1].capital, tests[1].capital_base, tests[1].minimum_ratio, flags"
    assert rules.row("core.capital_statements", columns) == (100, 1000, 0.05, "leverage_basis")


def test_a_scenario_that_counts_no_gains_has_no_fall_in_rates(rules):
    rules.settings(stress={"scenarios": {"cut": {"rate_shift": -0.01, "counts_gains": False}}})
    assert rules.rows("risk.capital_scenarios", "scenario, rate_shift") == [("cut", 0), (None, 0)]


def test_the_stress_takes_each_loss_from_capital(rules):
    """The example of docs/capital.md."""
    shocks = {"npl_rise": 0.1, "rate_shift": 0.02, "sovereign_haircut": 0.25}
    rules.settings(stress={"scenarios": {"all": shocks}}, capital={"minimum_ratio": 0.1})
    items = {"gross_loans": 100.0, "fixed_rate_assets": 80.0, "fixed_rate_duration": 2.5}
    items |= {"government_securities": 20.0, "unrealised_losses": 1.0, "uninsured_deposits": 60.0}
    rules.given("screened.statements", statement("2020-12-31", assets=200.0, equity=15.0, **CAPITAL, **items))
    left = 15 - 5 - 80 * (1 - exp(-0.05)) - 5 - 1
    columns = "stressed_capital_ratio, shortfall, breaking_npl_ratio"
    assert rules.row("risk.capital_stress", columns, "scenario = 'all'") == pytest.approx(
        (left / 95, 9.5 - left, 5 / 0.45 / 100)
    )
    assert rules.rows("risk.capital_measures", "rule, value") == [
        ("capital_ratio", pytest.approx(1.5)),
        ("hidden_losses", pytest.approx(12 * 199 / 60)),
    ]


def test_yearly_assets_step_back_from_the_latest_statement(rules):
    assets = {"2018-06-30": 80.0, "2019-06-29": 90.0, "2019-12-31": 95.0, "2020-06-30": 100.0}
    rules.given(
        "screened.statements", *(statement(end, assets=total, equity=8.0) for end, total in assets.items())
    )
    assert rules.row("core.yearly_assets", "yearly_assets", "known_on = '2020-08-14'") == [100, 90, 80]
