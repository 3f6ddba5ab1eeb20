"""Basel III's four minimums. Each expected figure is worked by hand from the given statement."""

import pytest

from tests.sql.given import statement

SOUND = {"cet1_capital": 60.0, "tier1_capital": 70.0, "tier2_capital": 40.0, "risk_weighted_assets": 1000.0}


def unshocked(rules, columns, assets=1500.0, **items):
    rules.given("screened.statements", statement("2023-12-31", None, assets, 70.0, **SOUND | items))
    return rules.row("risk.capital_stress", columns, "scenario is null")


@pytest.mark.parametrize(
    ("items", "binding", "shortfall"),
    [
        ({}, "tier1", 0),
        ({"cet1_capital": 40.0}, "cet1", 5),
        ({"cet1_capital": 50.0, "tier1_capital": 52.0}, "tier1", 8),
        ({"tier2_capital": 3.0}, "total", 7),
        ({"assets": 3000.0}, "leverage", 20),
    ],
)
def test_a_bank_must_meet_every_minimum(rules, items, binding, shortfall):
    assert unshocked(rules, "binding_minimum, shortfall", **items) == (binding, pytest.approx(shortfall))
    levels = rules.rows("risk.alerts", "level", "rule = 'capital_ratio'")
    assert levels == ["critical" if shortfall else "watch"]


def test_the_alert_names_the_minimum_and_a_country_may_have_its_own(rules):
    rules.settings(capital={"minimum_cet1_ratio_by_country": {"KE": 0.07}})
    unshocked(rules.given("screened.banks", {"bank_id": "A", "country": "KE"}), "shortfall")
    assert rules.row("risk.alerts", "message", "rule = 'capital_ratio'") == (
        "CET1 capital was 6.00% of risk-weighted assets on 2023-12-31, against a minimum of 7%."
    )


@pytest.mark.parametrize(
    ("bad_loans", "missing", "new_bad_loans"), [(10.0, 0, 10 / 0.47), (18.0, 4, 6 / 0.47)]
)
def test_missing_provisions_are_deducted_so_more_bad_loans_lower_the_breaking_point(
    rules, bad_loans, missing, new_bad_loans
):
    loans = {"gross_loans": 800.0, "non_performing_loans": bad_loans, "loan_loss_allowance": 5.0}
    found = unshocked(rules, "missing_provisions, breaking_npl_ratio", **loans)
    assert found == (missing, pytest.approx(new_bad_loans / (800 - bad_loans)))


def test_the_settings_bring_back_one_minimum_and_no_deduction(rules):
    rules.settings(capital={"tests_every_minimum": False, "deducts_missing_provisions": False})
    loans = {"gross_loans": 800.0, "non_performing_loans": 200.0, "loan_loss_allowance": 5.0}
    assert unshocked(rules, "shortfall, missing_provisions", cet1_capital=40.0, **loans) == (0, None)
    assert rules.row("core.capital_tests", "[each.test for each in tests]") == ["total"]
