"""Projections, runs on funding and contagion, on a few given banks."""

import math
import re
from pathlib import Path

import pytest

from tests.sql.given import statement

BANK = {
    **{"gross_loans": 600, "non_performing_loans": 30, "loan_loss_allowance": 12, "fx_loans": 100},
    **{"tier1_capital": 70, "tier2_capital": 10, "risk_weighted_assets": 700, "period_months": 12},
    **{"pre_tax_income": 12, "provision_expense": 8, "net_open_position": -20, "repricing_gap": -100},
}
# Growth of GDP, the policy rate and the depreciation in each quarter.
PATH = [(0.03, 0.05, 0.0), (-0.02, 0.08, 0.2), (-0.04, 0.1, 0.3), (-0.04, 0.1, 0.3)]


def given_scenario(rules, **changes):
    rules.given("screened.banks", {"bank_id": "A", "country": "ZZ"})
    rules.given("screened.statements", statement("2023-12-31", equity=80, **BANK | changes))
    rules.given(
        "screened.macro", {"country": "ZZ", "series": "policy_rate", "date": "2023-12-31", "value": 0.05}
    )
    names = ("gdp_growth", "policy_rate", "depreciation")
    rows = (
        {"scenario": "slump", "quarter": n, **dict(zip(names, row, strict=True))}
        for n, row in enumerate(PATH, 1)
    )
    return rules.given("screened.scenarios", *rows)


def by_hand(multiple=1):
    """An independent calculation, with the default settings: each quarter's figures, and its headroom."""
    log_odds, npl, capital, last_change = math.log(30 / 570), 30, 80 - (0.5 * 30 - 12), 0
    shift = 0
    for growth, rate, change in PATH:
        shift = 0.941 * shift - 4.98 * multiple * (growth - 0.03)
        change *= multiple
        last_npl, npl = npl, 600 / (1 + math.exp(-log_odds - shift)) + 0.2 * change * 100
        loss = 0.5 * max(npl - 0.85 * last_npl, 0)
        on_rates, on_currency = -100 * multiple * (rate - 0.05) / 4, -20 * (change - last_change)
        profit = 5 + on_rates + on_currency - loss
        paid = 0.25 * max(profit, 0) + 0.3 * 0.75 * max(profit, 0)
        capital, base, last_change = capital + profit - paid, 700 + 100 * change, change
        headroom = min(capital - 0.08 * base, capital - 10 - 0.06 * base)
        yield (npl / 600, on_rates, on_currency, loss, paid, capital, capital / base), headroom


FIGURES = "npl_ratio, rate_income, fx_gain, credit_loss, tax + dividends, closing_capital, capital_ratio"


def test_a_projection_equals_an_independent_calculation_and_the_manuals_table(rules):
    given_scenario(rules)
    assert rules.row("core.starting_positions", "capital_to_lose, pre_tax_income") == (67, 12)
    found = [row[1:] for row in rules.rows("risk.projection", f"quarter, {FIGURES}, shortfall")]
    expected = [(*figures, max(-headroom, 0)) for figures, headroom in by_hand()]
    assert found == [pytest.approx(row) for row in expected]
    assert rules.rows("risk.projection", "distinct first_breach_quarter, flags") == [(4, "default_npl_link")]
    assert rules.rows("risk.projection_paths", "distinct multiple") == [1]

    page = (Path(__file__).parents[2] / "docs/scenarios.md").read_text(encoding="utf-8")
    table = re.findall(r"(?m)^\| [1-4] \|(?:[^|]*\|){3}(.*)\|$", page.partition("## A worked example")[2])
    shown = [
        [float(cell.strip(" %")) / (100 if "%" in cell else 1) for cell in row.split("|")] for row in table
    ]
    assert shown == [pytest.approx(row, abs=0.006) for row in expected]


def test_the_breaking_multiple_is_the_least_that_breaks_it(rules):
    least = next(n / 100 for n in range(501) if any(headroom < 0 for _, headroom in by_hand(n / 100)))
    assert given_scenario(rules).rows("risk.projection", "distinct breaking_multiple") == [least]


def test_a_missing_item_is_flagged_where_the_scenario_needs_it(rules):
    given_scenario(
        rules, **dict.fromkeys(("fx_loans", "repricing_gap", "provision_expense", "non_performing_loans"))
    )
    assert rules.row("risk.projection", "distinct flags") == (
        "assumed_npl_ratio,default_npl_link,income_after_provisions,no_fx_loans,no_repricing_gap"
    )
    assert rules.row("risk.projection_banks", "starting_npl_ratio") == 0.03


def test_a_bank_with_no_loans_has_a_reason_and_no_figures(rules):
    given_scenario(rules, gross_loans=None)
    assert (
        rules.rows("risk.projection", "status, capital_ratio, shortfall")
        == [("no_loan_book", None, None)] * 4
    )


def test_a_countrys_own_rows_replace_the_general_ones_and_a_gap_keeps_the_last_value(rules):
    rules.given("screened.banks", {"bank_id": "A", "country": "KE"}, {"bank_id": "B", "country": "UG"})
    rules.given("screened.statements", statement("2023-12-31"), statement("2023-12-31", bank_id="B"))
    rows = [(None, 1, -0.01), (None, 3, 0.02), ("ke", 1, -0.05), (None, 13, 0.1)]
    rules.given(
        "screened.scenarios",
        *({"scenario": "s", "country": c, "quarter": q, "gdp_growth": g} for c, q, g in rows),
    )
    rules.given("screened.scenarios", {"scenario": "edited out", "quarter": 1, "dropped_in_load_id": 2})
    assert rules.rows("core.scenario_paths", "country, quarter, gdp_growth") == [
        *(("KE", 1, -0.05), ("UG", 1, -0.01), ("UG", 2, -0.01), ("UG", 3, 0.02))
    ]


def test_the_users_link_is_used_and_a_series_in_percent_is_not(rules):
    given_scenario(rules).settings(projection={"npl_link": {"persistence": 0.5, "policy_rate": 10.0}})
    rules.given(
        "screened.macro", {"country": "ZZ", "series": "gdp_growth", "date": "2023-12-31", "value": 4.2}
    )
    assert rules.row("core.macro_quarters", "gdp_growth, policy_rate") == (None, 0.05)
    assert rules.row("core.npl_history", "quarter_end, non_performing_loans") == ("2023-12-31", 30)
    rules.rows("risk.projection", "quarter")
    source, shocks = rules.row("risk.npl_links", "link_source, [shock.npl_shift for shock in shocks]")
    assert (source, shocks) == ("settings", pytest.approx([0, 0.3, 0.65, 0.825]))


def test_a_run_lasts_until_the_liquid_assets_are_gone(rules):
    funding = {"deposits": 800, "uninsured_deposits": 300, "borrowings": 100}
    rules.given(
        "screened.statements",
        statement("2023-12-31", cash=50, investments=110, unrealised_losses=10, **funding),
    )
    rules.given("screened.statements", statement("2023-12-31", bank_id="B", **funding))
    left, outflows = [500, 300, 100], []
    for _ in range(30):
        left = [amount * (1 - share) for amount, share in zip(left, (0.01, 0.05, 0.05), strict=True)]
        outflows.append(900 - sum(left))
    assert rules.rows(
        "risk.liquidity_stress", "days_survived, shortfall, status", "scenario = 'fast_run'"
    ) == [
        (sum(total <= 130 for total in outflows), pytest.approx(outflows[-1] - 130), "ok"),
        (None, None, "no_liquidity_items"),
    ]


def test_a_failure_spreads_through_the_latest_exposures(rules):
    rules.given("screened.statements", *(statement("2023-12-31", equity=40, bank_id=bank) for bank in "ABCD"))
    owed = [("B", "A", "2023-12-31", 100), ("C", "A", "2023-12-31", 50), ("C", "B", "2023-12-31", 50)]
    owed += [("D", "C", "2023-12-31", 20), ("D", "A", "2023-09-30", 500)]
    names = ("bank_id", "borrower_id", "date", "amount")
    rules.given("screened.exposures", *(dict(zip(names, row, strict=True)) for row in owed))
    assert rules.row("core.exposures", "count(*)") == 4
    # 45% of each claim is lost: B loses 45 of 40, then C 22.5 twice, then D 9.
    assert rules.row(
        "risk.contagion", "failed_banks, rounds, assets_failed, capital_lost, flags", "bank_id = 'A'"
    ) == (*('["B","C"]', 2, 2000, 89, None),)


def test_totals_stand_in_for_exposures_and_say_so(rules):
    totals = {"A": (0, 100), "B": (100, 0), "C": (None, None)}
    for bank, (assets, liabilities) in totals.items():
        items = {"interbank_assets": assets, "interbank_liabilities": liabilities}
        rules.given("screened.statements", statement("2023-12-31", equity=40, bank_id=bank, **items))
    assert rules.rows("risk.contagion", "bank_id, n_failed, status") == [
        *(("A", 1, "ok"), ("B", 0, "ok"), ("C", None, "no_interbank_items"))
    ]
    assert rules.row("risk.contagion_banks", "distinct flags") == "estimated_exposures,exposures_left_out"
