"""The failure probability in a country that the model does not know, on a few given banks."""

import pytest

from tests.sql.given import calm, closes, statement

LAST = "period_end = '2024-03-31'"
BANKS = "ABCDEFGH"


def system(rules, country="ZZ", inflation=0.05, **items_of_a):
    """Equity runs from 6% of assets for A to 13% for H."""
    rules.given("screened.banks", *({"bank_id": bank, "country": country} for bank in BANKS))
    for number, bank in enumerate(BANKS):
        for day, prices in (("2022-12-31", 1), ("2023-12-31", 1 + inflation)):
            row = statement(day, assets=1000 * prices, equity=(60 + 10 * number) * prices, bank_id=bank)
            rules.given("screened.statements", row | (items_of_a if bank == "A" else {}))
    return rules


def of(rules, bank, columns):
    return rules.row("risk.failure_risk", columns, f"{LAST} and bank_id = '{bank}'")


def test_an_assumed_level_is_flagged_and_never_minimal_and_the_riskiest_are_explained(rules):
    system(rules)
    assert rules.rows(
        "risk.failure_risk", "distinct contains(flags, 'level_assumed'), grade_1 = 'minimal'"
    ) == [(True, False)]
    rank, n_banks, reasons = of(rules, "A", "country_rank, n_in_country, reasons")
    assert (rank, n_banks) == (1, 8)
    assert reasons == "capital is 6.0% of assets, against 9.5% for its peers"


def test_a_known_country_is_no_assumption(rules):
    assert of(system(rules, "US"), "H", "flags, grade_1") == (None, "minimal")


def test_an_assumed_level_puts_on_watch_only_the_riskiest_of_a_country(rules):
    system(rules).settings(alerts={"failure_probability": {"watch": 0.001}})
    watched = f"{LAST} and rule = 'failure_probability' and level = 'watch'"
    assert rules.rows("risk.alert_measures", "bank_id", watched) == ["A", "B", "C"]
    rules.settings(failure={"long_run_rate": 0.02}, alerts={"failure_probability": {"watch": 0.001}})
    assert rules.rows("risk.alert_measures", "bank_id", watched) == list(BANKS)


def test_growth_that_only_keeps_up_with_the_system_is_no_risk(rules):
    assert of(system(rules, inflation=0.6), "D", "read_asset_growth, read_equity_growth") == pytest.approx(
        (0.05, 0.05)
    )


def test_losses_that_the_books_leave_out_come_off_capital_and_are_named(rules):
    items = {"gross_loans": 500, "non_performing_loans": 110, "loan_loss_allowance": 13}
    system(rules, "US", 0, **items, deposits=800, uninsured_deposits=600, unrealised_losses=20)
    equity, probability, reasons = of(rules, "A", "read_equity_to_assets, probability_1, reasons")
    # By hand: 60 - (0.5 x 110 - 13) - 0.75 x 20.
    assert equity == pytest.approx(0.003)
    assert probability > 0.01
    assert reasons.endswith(
        "its bad loans lack provisions of 4.2% of assets; "
        "unrealised losses are 2.0% of assets, and 75% of deposits are uninsured"
    )


def test_a_fall_in_equity_counts_only_as_far_as_it_was_a_loss(rules):
    for bank, income in (("A", 10), ("B", -30)):
        earlier, later = (
            statement("2022-12-31"),
            statement("2023-12-31", equity=60, net_income=income, period_months=12),
        )
        rules.given("screened.statements", earlier | {"bank_id": bank}, later | {"bank_id": bank})
    assert [of(rules, bank, "read_equity_growth") for bank in "AB"] == pytest.approx([0, -0.3])


def test_a_frozen_price_keeps_its_volatility_and_no_price_saves_an_insolvent_bank(rules):
    rules.given("screened.banks", *({"bank_id": bank, "country": "US"} for bank in "ABC"))
    for bank, prices in (("A", calm(300)), ("B", calm(230) + [101] * 70)):
        rules.given("screened.prices", *closes(*prices, start="2023-01-02", bank_id=bank))
    for bank in "AC":
        rules.given("screened.statements", statement("2023-12-31", equity=-10, bank_id=bank))
    assert of(rules, "B", "read_recent_equity_vol") == pytest.approx(of(rules, "A", "read_recent_equity_vol"))
    assert of(rules, "A", "probability_1") == pytest.approx(of(rules, "C", "probability_1"))
    assert "statements_look_worse" in of(rules, "A", "flags")


def test_a_sovereign_spread_counts_once_it_is_public_and_for_a_year(rules):
    rules.given("screened.banks", {"bank_id": "A", "country": "ZZ"})
    rules.given("screened.statements", statement("2021-12-31"), statement("2023-12-31"))
    rules.given(
        "screened.macro", {"country": "zz", "series": "sovereign_spread", "date": "2022-05-01", "value": 0.05}
    )
    assert rules.rows("core.sovereign_spreads", "period_end, sovereign_spread_bp") == [
        (day, 500) for day in ("2022-06-30", "2022-09-30", "2022-12-31", "2023-03-31")
    ]
