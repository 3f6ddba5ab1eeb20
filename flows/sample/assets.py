"""Each bank's true assets, and its equity as Merton's one-year call on them."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import newton
from scipy.special import ndtr

from flows.sample.banks import Banks
from flows.sample.economy import Economy
from flows.sample.scenario import TRADING_DAYS, Scenario
from flows.sample.shocks import daily_shocks
from riskmodels.arrays import Floats

MARKET_LOADING = 0.6
DIVIDEND_YIELD = 0.03
QUARTERLY_GROWTH = 0.015
# Below this share of its target equity, a bank that is to survive issues shares.
RESCUE_LEVEL = 0.35


@dataclass(frozen=True)
class Paths:
    """Arrays of (days, banks), at each day's close."""

    asset_value: Floats
    asset_vol: Floats
    """Volatility of the day's own shock, annualised."""
    liabilities: Floats
    equity: Floats
    shares: Floats
    """Before any split."""
    dividend: Floats
    """For each share, on its ex-date; otherwise zero."""


def simulate_assets(scenario: Scenario, banks: Banks, economy: Economy, rng: np.random.Generator) -> Paths:
    log_growth, true_vol = _asset_returns(scenario, banks, economy, rng)
    discount = np.exp(-economy.rate[:, banks.country])
    paths = Paths(true_vol * 0, true_vol, *(np.zeros_like(true_vol) for _ in range(4)))

    debt = banks.first_liabilities
    equity = debt * banks.target_equity_ratio
    shares = np.round(equity / rng.uniform(20, 120, len(debt)), -3)
    assets = _assets_worth(equity, banks.asset_vol, debt * discount[0])
    quarter_ends = scenario.days.is_quarter_end
    dividend_days = scenario.days.is_month_start & (scenario.days.month == 5)
    for day in range(len(scenario.days)):
        assets = assets * np.exp(log_growth[day])
        equity = _call(assets, banks.asset_vol, debt * discount[day])[0]
        if dividend_days[day]:
            paths.dividend[day] = np.round(DIVIDEND_YIELD * equity / shares, 4)
            equity = equity - paths.dividend[day] * shares
        if quarter_ends[day]:
            # Deposits follow capital, which keeps leverage from drifting off over decades.
            strength = equity / (debt * banks.target_equity_ratio)
            growth = QUARTERLY_GROWTH + 0.06 * np.log(strength) + rng.normal(0, 0.008, len(debt))
            debt = np.round(debt * np.exp(np.clip(growth, -0.03, 0.05)), -3)
            is_rescued = (strength < RESCUE_LEVEL) & (banks.failure_day == len(scenario.days))
            dilution = np.where(is_rescued, 2 * RESCUE_LEVEL / strength, 1)
            shares, equity = np.round(shares * dilution), equity * dilution
        if dividend_days[day] or quarter_ends[day]:
            # Neither paying out nor taking deposits makes a shareholder richer or poorer.
            assets = _assets_worth(equity, banks.asset_vol, debt * discount[day])
        paths.asset_value[day], paths.liabilities[day] = assets, debt
        paths.equity[day], paths.shares[day] = equity, shares
    return paths


def _asset_returns(
    scenario: Scenario, banks: Banks, economy: Economy, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    n_days = len(scenario.days)
    own_shock, own_variance = daily_shocks(rng, (n_days, scenario.n_banks), scenario.eventful)
    market_share = MARKET_LOADING**2
    shock = MARKET_LOADING * economy.market_shock[:, banks.country] + np.sqrt(1 - market_share) * own_shock
    variance = market_share * economy.market_variance[:, banks.country] + (1 - market_share) * own_variance

    days_left = banks.failure_day - np.arange(n_days)[:, None]
    doom = np.where(banks.failure_day != n_days, np.exp(-np.abs(days_left) / (TRADING_DAYS / 2)), 0)
    stress = scenario.crisis[:, None] * np.where(banks.is_islamic, 0.7, 1)
    vol = banks.asset_vol * (1 + stress + 1.2 * doom)
    drift = banks.target_equity_ratio * (0.13 - 0.55 * stress - 2.0 * doom)

    is_open = days_left >= 0
    log_growth = (drift - vol**2 / 2) / TRADING_DAYS + vol * shock / np.sqrt(TRADING_DAYS)
    return log_growth * is_open, vol * np.sqrt(variance)


def _call(assets: Floats, vol: Floats, discounted_debt: Floats) -> tuple[Floats, Floats]:
    """Value and delta. Written out here so that the simulator does not lean on the code that it tests."""
    d1 = np.log(assets / discounted_debt) / vol + vol / 2
    return assets * ndtr(d1) - discounted_debt * ndtr(d1 - vol), ndtr(d1)


def _assets_worth(equity: Floats, vol: Floats, discounted_debt: Floats) -> Floats:
    one, target = np.ones_like(equity), equity / discounted_debt

    # In logs, Newton's method stays quick for equity that is almost worthless.
    def error(ratio: Floats) -> Floats:
        return np.log(_call(ratio, vol, one)[0] / target)

    def slope(ratio: Floats) -> Floats:
        value, delta = _call(ratio, vol, one)
        return delta / value

    return np.asarray(newton(error, 1 + target, slope, tol=1e-11) * discounted_debt)
