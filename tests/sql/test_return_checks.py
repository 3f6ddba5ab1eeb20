"""The checks on returns. Each expected figure follows from the given rows, by docs/return-checks.md."""

import pytest

from flows.settings import Settings
from tests.sql.given import statement

ITEMS = {
    "gross_loans": 600.0,
    "non_performing_loans": 60.0,
    "deposits": 800.0,
    "tier1_capital": 95.0,
    "risk_weighted_assets": 700.0,
}
MARCH, JUNE = "2024-03-31", "2024-06-30"


def two_returns(bank="A", published_on=None, assets=1010.0, equity=101.0, **changed):
    return [
        statement(MARCH, bank_id=bank, **ITEMS),
        statement(JUNE, published_on, assets, equity, bank_id=bank, **ITEMS | changed),
    ]


def failed(rules, *rows, where="true"):
    return rules.given("screened.statements", *rows).rows("core.return_checks", "rule, item", where)


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        ({}, []),
        ({"risk_weighted_assets": 350.0}, [("unusual_change", "risk_weighted_assets")]),
        ({"non_performing_loans": 20.0}, [("unusual_change", "non_performing_loans")]),
        ({"non_performing_loans": 0.0}, [("turned_to_zero", "non_performing_loans")]),
        ({"deposits": 950.0}, [("part_exceeds_total", "deposits")]),
        (
            {"tier1_capital": 160.0},
            [("capital_above_equity", "tier1_capital"), ("unusual_change", "tier1_capital")],
        ),
        ({"equity": 150.0, "tier1_capital": 144.0}, [("unusual_change", "total_equity")]),
        # A profit or a loss explains a change in equity.
        ({"equity": 40.0, "tier1_capital": 35.0, "net_income": -60.0, "period_months": 3}, []),
    ],
)
def test_a_doctored_item_is_questioned_and_no_other(rules, changed, expected):
    assert failed(rules, *two_returns(**changed)) == expected


def test_each_kind_of_check_has_its_own_figures(rules):
    rules.given(
        "screened.statements", *two_returns(deposits=950.0, gross_loans=0.0, non_performing_loans=0.0)
    )
    assert rules.row("core.previous_statements", "previous_date, months_between, deposits") == (MARCH, 3, 800)
    assert rules.row("core.return_changes", "value, expected", "item = 'deposits'") == (950, 808)
    assert rules.row("core.return_identities", "value, expected") == (950, 909)
    assert rules.rows("core.return_breaks", "item, expected") == [
        ("gross_loans", 600),
        ("non_performing_loans", 60),
    ]
    assert rules.rows("core.unusual_changes", "item") == ["gross_loans", "non_performing_loans"]


def test_the_question_has_the_figures_and_flags_only_what_reads_the_item(rules):
    rules.given("screened.statements", *two_returns(risk_weighted_assets=350.0))
    assert rules.row("mart.fact_return_checks", "message") == (
        "The risk-weighted assets went from 700 to 350 since 2024-03-31, where about 707 would fit the rest "
        "of the return. What explains the change?"
    )
    flags = "flags_on(flags, ['risk_weighted_assets']), flags_on(flags, ['non_performing_loans'])"
    assert rules.row("core.statement_flags", flags, f"period_end = '{JUNE}'") == ("questioned_return", None)
    assert "questioned_return" in rules.row("risk.failure_risk", "flags", "period_end = '2024-09-30'")
    assert rules.row("core.statements", "risk_weighted_assets", f"period_end = '{JUNE}'") == 350


def test_a_run_on_all_banks_is_blamed_on_none_but_the_first_to_file_has_no_peers_yet(rules):
    rows = [row for n in range(6) for row in two_returns(f"B{n}", "2024-08-10", deposits=500.0 + n)]
    early = two_returns("EARLY", "2024-07-20", deposits=500.0)
    worse = two_returns("WORSE", "2024-08-12", deposits=200.0)
    rules.given("screened.statements", *rows, *early, *worse)
    assert rules.rows("core.return_checks", "bank_id, item") == [("EARLY", "deposits"), ("WORSE", "deposits")]


def test_a_copy_is_questioned_unless_the_figures_are_round_and_never_moved(rules):
    rows = [
        statement(day, None, assets, bank_id=bank)
        for bank, assets in (("COPY", 1234.0), ("ROUND", 1000.0))
        for day in (MARCH, JUNE)
    ]
    assert rules.given("screened.statements", *rows).rows("core.return_checks", "bank_id, rule") == [
        ("COPY", "copied_return")
    ]


def test_a_year_to_date_that_starts_again_flags_the_trailing_income_for_a_year(rules):
    days = [
        (MARCH, 3, 10),
        (JUNE, 6, 20),
        ("2024-09-30", 9, 10),
        ("2024-12-31", 12, 20),
        ("2025-12-31", 12, 40),
    ]
    rows = [
        statement(day, None, 1000.0 + n, period_months=months, interest_income=float(income))
        for n, (day, months, income) in enumerate(days)
    ]
    assert failed(rules, *rows) == [("year_to_date_fell", "interest_income")]
    flagged = rules.rows("core.statement_flags", "period_end", "is_questioned(flags, ['income'])")
    assert flagged == ["2024-09-30", "2024-12-31"]


def test_a_gap_of_years_is_questioned_and_no_change_across_it(rules):
    assert failed(rules, statement("2019-12-31"), statement("2023-12-31", None, 2500.0)) == [
        ("gap_in_returns", "period_end")
    ]


def test_a_corrected_return_ends_its_question_from_the_day_of_the_correction(rules):
    corrected = two_returns(published_on="2024-09-15")[1]
    rules.given(
        "screened.statements", *two_returns(published_on="2024-08-01", risk_weighted_assets=350.0), corrected
    )
    assert rules.rows("core.return_checks", "known_on") == ["2024-08-01"]
    assert rules.rows("mart.fact_return_checks", "rule") == []


def test_a_users_own_check_is_applied_and_a_rule_can_be_skipped(rules):
    checks = {
        "formulas": {"loan_limit": "gross_loans <= 0.7 * deposits"},
        "skipped_rules": ["unusual_change"],
    }
    rules.settings(checks=checks).given(
        "screened.statements", *two_returns(risk_weighted_assets=350.0, deposits=900.0)
    )
    found = rules.row("mart.fact_return_checks", "statement_date, rule, item, value, expected")
    assert found == (MARCH, "loan_limit", "gross_loans", 600, 560)
    assert rules.row("core.own_return_checks", "items") == "gross_loans:deposits"


@pytest.mark.parametrize("formula", ["gross_loans", "1 < 2", "loans <= deposits", "cash < 1; drop table x"])
def test_a_faulty_check_is_refused_by_name(formula):
    with pytest.raises(ValueError, match=r"checks\.formulas\.mine"):
        Settings.model_validate({"checks": {"formulas": {"mine": formula}}})


def test_a_year_that_is_not_twelve_months_long_still_has_the_year_before(rules):
    rules.given(
        "screened.statements", statement("2023-03-31", period_months=12), statement("2023-12-31", equity=45.0)
    )
    assert rules.row("core.earlier_years", "statement_date, equity_to_assets") == ("2023-12-31", 0.1)
