"""Quarterly statements with every item that the models read. Equity moves by income, payouts and issues."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from flows.sample.assets import Paths
from flows.sample.banks import Banks
from flows.sample.economy import Economy
from flows.sample.market_feeds import is_open, long_frame, split_factors
from flows.sample.scenario import TRADING_DAYS, Scenario
from flows.sample.shocks import wander
from riskmodels.arrays import Floats, Integers

Around = Callable[[float, float], Floats]
BOOK_TO_MARKET = 0.9
TAX_RATE = 0.25
# The share of a bad loan that is provided for, and the share of bad loans written off in a quarter.
COVERAGE, WRITE_OFFS = 0.6, 0.08


def statements_feed(
    scenario: Scenario, banks: Banks, economy: Economy, paths: Paths, rng: np.random.Generator
) -> pd.DataFrame:
    days = np.flatnonzero(scenario.days.is_quarter_end)
    period_ends = scenario.days[days] + pd.offsets.QuarterEnd(0)
    liabilities, rate = paths.liabilities[days], economy.rate[days][:, banks.country]
    usual_equity = liabilities * banks.target_equity_ratio * BOOK_TO_MARKET
    size = liabilities + usual_equity

    def around(usual: float, spread: float) -> Floats:
        """A positive ratio with a level for each bank and a slow drift about it."""
        level = rng.standard_normal(scenario.n_banks)
        return usual * np.exp(spread * 0.7 * (level + wander(rng, liabilities.shape, 0.93)))

    loans, investments = size * around(0.54, 0.07), size * around(0.22, 0.12)
    earning_assets, deposits = loans + investments, liabilities * np.minimum(around(0.8, 0.05), 0.97)
    short_term = np.round(liabilities * np.minimum(around(0.75, 0.06), 0.97), -3)
    bad_loans = loans * _npl_ratios(scenario, banks, paths, days, around)
    income = {
        "interest_income": earning_assets * (np.maximum(rate, 0) + around(0.036, 0.12)) / 4,
        "interest_expense": deposits * np.maximum(rate, 0.002) * around(0.85, 0.07) / 4,
        "non_interest_income": size * around(0.01, 0.25) / 4,
    }
    revenue = income["interest_income"] - income["interest_expense"] + income["non_interest_income"]
    income["non_interest_expense"] = revenue * around(0.55, 0.08)
    provisions = COVERAGE * (np.diff(bad_loans, axis=0, prepend=bad_loans[:1]) + WRITE_OFFS * bad_loans)
    before_tax = revenue - income["non_interest_expense"] - provisions
    income["net_income"] = np.round(before_tax - TAX_RATE * np.maximum(before_tax, 0), -3)

    equity = _book_equity(income["net_income"], usual_equity, _share_issues(paths, days))
    stocks = {
        "total_assets": liabilities + equity,
        "total_liabilities": liabilities,
        "total_equity": equity,
        "short_term_liabilities": short_term,
        "long_term_liabilities": liabilities - short_term,
        "gross_loans": loans,
        "non_performing_loans": bad_loans,
        "loan_loss_allowance": COVERAGE * bad_loans,
        "deposits": deposits,
        "uninsured_deposits": deposits * np.minimum(around(0.35, 0.4), 1),
        "investment_accounts": np.where(banks.is_islamic, deposits * np.minimum(around(0.5, 0.2), 1), np.nan),
        "cash": size * around(0.08, 0.15),
        "investments": investments,
        "government_securities": investments * np.minimum(around(0.5, 0.3), 1),
        "unrealised_losses": investments * 0.02 * (around(1, 0.5) - 0.8),
        "earning_assets": earning_assets,
        "fixed_rate_assets": earning_assets * np.minimum(around(0.4, 0.3), 1),
        "current_assets": size * around(0.5, 0.12),
        "fixed_assets": size * around(0.015, 0.2),
        "tier1_capital": equity - usual_equity * around(0.08, 0.3),
        "tier2_capital": usual_equity * around(0.15, 0.25),
        "risk_weighted_assets": size * around(0.58, 0.08),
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
        fixed_rate_duration=around(2.5, 0.3).round(2),
        **{name: values.round(-3) for name, values in (stocks | income).items()},
    )
    frame.insert(
        2, "published_on", frame["period_end"] + pd.to_timedelta(rng.integers(25, 60, len(frame)), "D")
    )
    return frame[frame["published_on"] <= pd.Timestamp(scenario.last_day)]


def _npl_ratios(scenario: Scenario, banks: Banks, paths: Paths, days: Integers, around: Around) -> Floats:
    """Bad loans follow the market's view with a lag, and mount for two years before a failure."""
    weakness = np.clip(1 - paths.equity[days] / paths.liabilities[days] / banks.target_equity_ratio, -0.5, 1)
    pressure = lfilter([0.3], [1, -0.7], 0.9 * scenario.crisis[days, None] + 0.8 * weakness, axis=0)
    years_left = np.maximum(banks.failure_day - days[:, None], 0) / TRADING_DAYS
    ruin = np.where(banks.failure_day == len(scenario.days), 0, np.exp(-years_left / 1.1))
    return np.asarray(
        np.minimum(around(0.025, 0.3) * np.exp(pressure) + 2.4 * banks.target_equity_ratio * ruin, 0.6)
    )


def _share_issues(paths: Paths, days: Integers) -> Floats:
    shares = paths.shares[days]
    return np.asarray(np.diff(shares, axis=0, prepend=shares[:1]) / shares * paths.equity[days])


def _book_equity(net_income: Floats, usual_equity: Floats, issued: Floats) -> Floats:
    """A bank pays out whatever part of its profit it does not need to keep its usual equity."""
    equity = usual_equity.copy()
    for quarter in range(1, len(equity)):
        before_payout = equity[quarter - 1] + net_income[quarter] + issued[quarter]
        payout = np.clip(before_payout - usual_equity[quarter], 0, np.maximum(net_income[quarter], 0))
        equity[quarter] = before_payout - payout
    return np.round(equity, -3)
