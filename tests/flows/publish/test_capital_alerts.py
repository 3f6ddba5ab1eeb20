"""The alerts on capital, and the ratio in bank_period."""

import pandas as pd
import pytest

from tests.workspaces import Folder

SOUND = {"total_assets": 209, "total_equity": 16, "tier1_capital": 14, "tier2_capital": 1}
SOUND |= {"risk_weighted_assets": 100, "uninsured_deposits": 166, "unrealised_losses": 1}
BANKS = {
    "sound": SOUND,
    "strict": SOUND,
    "near": SOUND | {"tier1_capital": 7.5},
    "thin": {"total_assets": 200, "total_equity": 7},
    "hidden": SOUND | {"unrealised_losses": 19},
    "insured": SOUND | {"unrealised_losses": 19, "uninsured_deposits": 10},
}


@pytest.fixture(scope="module")
def published(run_once):
    feeds = {
        "banks": pd.DataFrame({"bank_id": list(BANKS), "country": ["AA", "BB", *["AA"] * 4]}),
        "statements": pd.DataFrame(
            [{"bank_id": bank, "period_end": "2022-12-31", **items} for bank, items in BANKS.items()]
        ),
    }
    settings = 'periods.frequencies = ["quarter"]\ncapital.minimum_ratio_by_country.BB = 0.16'

    def create(root):
        folder = Folder(root).configure(settings).write_feeds(feeds).unchecked()
        return folder.only("fact_alerts", "bank_period", models=[])

    return run_once("capital_alerts", create)


def test_alerts_read_each_countrys_minimum_and_need_both_losses_and_flighty_funding(published):
    assert published.rows(
        "select bank_id, rule, level, message from fact_alerts"
        " where rule in ('capital_ratio', 'hidden_losses') order by all"
    ) == [
        (
            *("hidden", "hidden_losses", "critical"),
            # 14 (209 / 19 - 1) / 166 = 0.843
            "Unrealised losses were 136% of core capital on 2022-12-31."
            " A run of 84% of uninsured deposits would use that capital up.",
        ),
        (
            *("near", "capital_ratio", "warning"),
            "Capital was 8.50% of risk-weighted assets on 2022-12-31, against a minimum of 8%.",
        ),
        (
            *("strict", "capital_ratio", "critical"),
            "Capital was 15.00% of risk-weighted assets on 2022-12-31, against a minimum of 16%.",
        ),
        (
            *("thin", "capital_ratio", "watch"),
            "Equity was 3.50% of total assets on 2022-12-31, against a minimum of 3%.",
        ),
    ]


def test_bank_period_marks_a_ratio_that_is_not_risk_weighted(published):
    assert published.rows(
        "select capital_ratio, capital_flags from bank_period"
        " where bank_id in ('sound', 'thin') order by bank_id"
    ) == [(0.15, None), (0.035, "leverage_basis")]
