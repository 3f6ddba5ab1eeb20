"""What the report says of capital and peers. Expected figures are by hand, or from the marts."""

from unittest.mock import patch

import pandas as pd
import pytest

from flows.common.workspace import Workspace
from flows.report import contents, write_report
from flows.warehouse.reader import open_marts
from tests.flows.report.runs import for_the_report
from tests.workspaces import Folder

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("report")]
SETTINGS = """
periods.frequencies = ["quarter"]
[stress.scenarios]
"<b>rates</b>" = { rate_shift = 0.025 }
loans = { npl_rise = 0.2 }
"""
LENDER = {"total_assets": 200, "tier1_capital": 12, "tier2_capital": 2, "risk_weighted_assets": 100}
BANKS = {
    "Valley": {"total_assets": 209, "total_equity": 16, "tier1_capital": 14.6, "uninsured_deposits": 166}
    | {"fixed_rate_assets": 191, "fixed_rate_duration": 4.2},
    "Keen": LENDER | {"total_equity": 12, "gross_loans": 150},
    "Middling": LENDER | {"total_equity": 20, "gross_loans": 100},
    "Shy": LENDER | {"total_equity": 30, "gross_loans": 10},
}


@pytest.fixture(scope="module")
def four_banks(run_once):
    def create(root):
        banks = {"bank_id": list(BANKS), "currency": "USD", "peer_group": [None, *["lenders"] * 3]}
        statements = [
            {"bank_id": bank, "period_end": day, **items}
            for bank, items in BANKS.items()
            for day in ("2022-09-30", "2022-12-31")
        ]
        feeds = {"banks": pd.DataFrame(banks), "statements": pd.DataFrame(statements)}
        return for_the_report(Folder(root).configure(SETTINGS).write_feeds(feeds).unchecked())

    return run_once("report-capital", create)


def test_a_sentence_tells_of_the_run_that_would_make_a_bank_insolvent(open_report, four_banks):
    page = open_report(four_banks)
    # 14.6 (209 / 19.038 - 1) / 166, where the loss is 191 (1 - e^-0.105).
    sentence = (
        "Valley would be insolvent after a run on 87.8% of its uninsured deposits"
        " in scenario <b>rates</b> (rates rise by 2.5 points)."
    )
    assert sentence in page.text("#stress")
    page.choose("bank-choice", "Valley")
    assert sentence in page.texts("#bank .notice")
    assert page.unformatted() == []


def test_each_scenario_lists_its_breaches_by_shortfall(open_report, four_banks):
    page = open_report(four_banks)
    rates, loans = page.texts("#stress figure")
    assert "1 of 4 banks would be below the minimum." in rates
    assert "Not tested, for want of the items that it shocks: 3." in rates
    assert "2 of 4 banks would be below the minimum" in loans
    assert "hold 49.4% of the assets, and need 12.3 USD" in loans  # 400 of 809
    # Losses of 15 and 10: (14 - 15) / 85 and (14 - 10) / 90, against 8%.
    # The leverage minimum binds: 3% of 185 against tier 1 of 12 - 15, and 3% of 190 against 12 - 10.
    # The breaking point is 6 / 0.485 of loans.
    minimum = "8%short of the leverage minimum"
    assert page.rows("#stress figure:nth-of-type(2)") == [
        ["Keen", "14.00%", "\N{MINUS SIGN}1.18%", minimum, "8.55 USD", "8.2%"],
        ["Middling", "14.00%", "4.44%", minimum, "3.7 USD", "12.4%"],
    ]


def test_the_soundness_indicators_say_how_much_of_the_sector_they_cover(open_report, four_banks):
    rows = open_report(four_banks).rows("#soundness")
    assert rows[0] == ["Capital to risk-weighted assets", "14.00%", "74.2%"]  # 600 of 809
    assert ["Equity to assets", "9.64%", "100.0%"] in rows  # 78 of 809


def test_a_bank_stands_against_its_peer_group_or_else_its_country(open_report, four_banks):
    page = open_report(four_banks)
    page.choose("bank-choice", "Keen")
    assert page.rows("#peers")[0] == ["Equity", "6.00%", "10.00%", "8.00% to 12.50%", "3", "lowest quarter"]
    page.choose("bank-choice", "Valley")
    assert page.rows("#peers") == [["Equity", "7.66%", "8.83%", "7.24% to 11.25%", "4", "middle half"]]


def test_beyond_its_budget_the_report_keeps_the_counts_and_the_largest_shortfalls(
    open_report, four_banks, tmp_path
):
    path = tmp_path / "report.html"
    budget = {"most_near_rows": 4, "most_breaches": 1}
    with patch.dict(contents.LIMITS, budget), open_marts(Workspace(four_banks.root)) as marts:
        write_report(marts, path)
    page = open_report(path)
    page.choose("period", "2022-12-31")
    assert "2 of 4 banks would be below" in page.text("#stress")
    assert [row[0] for row in page.rows("#stress figure:nth-of-type(2)")] == ["Keen"]
    assert "mart.fact_capital_stress has every bank" in page.text("#stress .left-out")
    page.choose("bank-choice", "Shy")
    assert "The report leaves these figures out" in page.text("#bank")


def test_the_curve_can_show_default_and_survival_by_maturity(open_report, small_system):
    page = open_report(small_system)
    page.choose("bank-choice", "B001")
    published = small_system.frame(
        "select pd, survival from fact_credit_spread where bank_id = 'B001' and method = 'merton'"
        " and period_end = '2025-12-31' order by maturity_years"
    )
    for column, name in (("pd", "Default probability"), ("survival", "Survival")):
        page.choose("curve-choice", column)
        traces = page.charts("#bank")[f"{name} by maturity"]["traces"]
        drawn = next(trace["y"] for trace in traces if trace["name"] == "Merton")
        assert drawn == pytest.approx(published[column].tolist(), rel=1e-6)
    page.choose("curve-choice", "spread")

    assets, liabilities = page.charts("#bank")["Assets against liabilities"]["traces"]
    assert (assets["y"][-1], liabilities["y"][-1]) == pytest.approx(
        small_system.row(
            "select total_assets, total_liabilities from input_statements where bank_id = 'B001'"
            " order by period_end desc limit 1"
        )
    )


def test_the_league_table_splits_by_group(open_report, small_system):
    page = open_report(small_system)
    page.choose("league-split", "bank_type")
    labels, rows = page.texts("#league h3"), page.rows("#league")
    page.choose("league-split", "all")

    expected = small_system.rows("""
        with last as (
            from fact_var_backtest join fact_capital_charge using (bank_id, period_end, method, confidence)
            where span = 'to_date' and confidence = 0.99 and method = 'ewma'
            qualify period_end = max(period_end) over (partition by bank_id)
        )
        select bank_type, count_if(independence_p >= 0.05) || ' of ' || count(*),
            printf('%.1f%%', 100 * median(charge))
        from last join dim_bank using (bank_id) group by all order by all""")
    shown = [(row[7], row[9]) for row in rows if "EWMA" in row[0]]
    assert len(expected) == 2
    assert [(label, *cells) for label, cells in zip(labels, shown, strict=True)] == expected
