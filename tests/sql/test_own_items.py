"""A user's items pass through the same rules as ours."""

import pytest

from tests.sql.given import statement

ITEMS = {"insider_loans": {"kind": "balance"}, "months": {"kind": "income"}, "order": {"kind": "number"}}


def declaring(rules, **formulas):
    return rules.settings(statements={"items": ITEMS}, ratios={"formulas": formulas})


def test_income_is_summed_over_12_months_and_a_restatement_keeps_what_it_leaves_out(rules):
    """`months` and `order` are also words of the queries."""
    ends = ("2019-03-31", "2019-06-30", "2019-09-30", "2019-12-31")
    declaring(rules, costs="months / total_assets", both="insider_loans * order").given(
        "screened.statements",
        *(
            statement(end, period_months=3, months=n, insider_loans=50, order=2)
            for n, end in enumerate(ends, 1)
        ),
        statement("2019-12-31", "2020-06-01", insider_loans=70),
    )
    assert rules.rows("mart.fact_bank_ratios", 'statement_date, costs, "both"')[2:] == [
        ("2019-09-30", None, 100),
        ("2019-12-31", (1 + 2 + 3 + 4) / 1000, 140),
    ]


def test_money_is_converted_and_a_number_is_not(rules):
    declaring(rules, loans="insider_loans", costs="months", order="order")
    rules.given("screened.banks", {"bank_id": "A", "country": "HK", "currency": "HKD"})
    rules.given("screened.macro", {"country": "HK", "series": "USD/HKD", "date": "2019-12-31", "value": 8.0})
    rules.given(
        "screened.statements",
        statement("2019-12-31", currency="USD", period_months=12, months=3, insider_loans=5, order=2),
    )
    assert rules.row("mart.fact_bank_ratios", 'loans, costs, "order"') == (40, 24, 2)


@pytest.mark.parametrize(
    ("formula", "items", "expected"),
    [
        (
            "insider_loans / tier1_capital",
            {"insider_loans": 20, "cet1_capital": 80},
            (0.25, "cet1_for_tier1"),
        ),
        ("fixed_rate_duration / 2", {"fixed_rate_duration": 900}, (450, "implausible_item")),
    ],
)
def test_a_flag_on_an_item_reaches_a_ratio_that_reads_it(rules, formula, items, expected):
    declaring(rules, mine=formula).given("screened.statements", statement("2019-12-31", **items))
    assert rules.row("mart.fact_bank_ratios", "mine, flags") == expected
