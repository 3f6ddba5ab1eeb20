"""Quarterly statements with every item that the ratios need."""

import numpy as np
import pandas as pd

from flows.sample.assets import Paths
from flows.sample.banks import Banks
from flows.sample.economy import Economy
from flows.sample.market_feeds import is_open, long_frame, split_factors
from flows.sample.scenario import Scenario
from flows.sample.shocks import wander
from riskmodels.arrays import Floats


def statements_feed(
    scenario: Scenario, banks: Banks, economy: Economy, paths: Paths, rng: np.random.Generator
) -> pd.DataFrame:
    days = np.flatnonzero(scenario.days.is_quarter_end)
    period_ends = scenario.days[days] + pd.offsets.QuarterEnd(0)
    liabilities, stress = paths.liabilities[days], scenario.crisis[days, None]
    rate = economy.rate[days][:, banks.country]
    weakness = np.clip(1 - paths.equity[days] / liabilities / banks.target_equity_ratio, -0.5, 1)

    def around(usual: float, spread: float) -> Floats:
        """A positive ratio with a level for each bank and a slow drift about it."""
        level = rng.standard_normal(scenario.n_banks)
        return usual * np.exp(spread * 0.7 * (level + wander(rng, liabilities.shape, 0.85)))

    # Book equity lags the market's view, and never shows the whole of a loss.
    equity = np.round(liabilities * banks.target_equity_ratio * (1 - 0.4 * weakness) * around(0.8, 0.06), -3)
    assets = liabilities + equity
    loans, investments = assets * around(0.54, 0.07), assets * around(0.22, 0.12)
    earning_assets, deposits = loans + investments, liabilities * np.minimum(around(0.8, 0.05), 0.97)
    short_term = np.round(liabilities * np.minimum(around(0.75, 0.06), 0.97), -3)
    npl_ratio = np.minimum(around(0.035, 0.3) * np.exp(0.7 * stress + 1.1 * weakness), 0.6)
    interest_income = earning_assets * (np.maximum(rate, 0) + around(0.036, 0.12)) / 4
    interest_expense = deposits * np.maximum(rate, 0.002) * around(0.7, 0.1) / 4
    other_income = assets * around(0.01, 0.25) / 4
    costs = (assets * around(0.02, 0.1) + loans * npl_ratio * around(0.25, 0.2)) / 4
    income = {
        "net_income": 0.7 * (interest_income - interest_expense + other_income - costs),
        "interest_income": interest_income,
        "interest_expense": interest_expense,
        "non_interest_income": other_income,
    }
    stocks = {
        "total_assets": assets,
        "total_liabilities": liabilities,
        "total_equity": equity,
        "short_term_liabilities": short_term,
        "long_term_liabilities": liabilities - short_term,
        "gross_loans": loans,
        "non_performing_loans": loans * npl_ratio,
        "deposits": deposits,
        "cash": assets * around(0.08, 0.15),
        "investments": investments,
        "earning_assets": earning_assets,
        "current_assets": assets * around(0.5, 0.12),
        "fixed_assets": assets * around(0.015, 0.2),
        "tier1_capital": equity * around(0.82, 0.07),
        "tier2_capital": equity * around(0.18, 0.25),
        "risk_weighted_assets": assets * around(0.58, 0.08),
    }

    # One country's banks report each quarter's income, and the other's the year to date.
    is_cumulative = banks.country == 1
    for name, quarterly in income.items():
        to_date = pd.DataFrame(quarterly).groupby(period_ends.year).cumsum().to_numpy()
        income[name] = np.where(is_cumulative, to_date, quarterly)
    frame = long_frame(
        period_ends,
        banks,
        is_open(scenario, banks)[days],
        "period_end",
        period_months=np.where(is_cumulative, period_ends.month.to_numpy()[:, None], 3.0),
        shares_outstanding=(paths.shares * split_factors(scenario))[days],
        **{name: values.round(-3) for name, values in (stocks | income).items()},
    )
    frame.insert(
        2, "published_on", frame["period_end"] + pd.to_timedelta(rng.integers(25, 60, len(frame)), "D")
    )
    return frame[frame["published_on"] <= pd.Timestamp(scenario.last_day)]
