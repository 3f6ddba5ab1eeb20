"""Prices, corporate actions and CDS quotes from the simulated paths."""

import numpy as np
import pandas as pd

from flows.sample.assets import Paths
from flows.sample.banks import Banks
from flows.sample.scenario import Scenario
from flows.sample.shocks import wander
from riskmodels.arrays import Booleans, Floats

SPLIT_RATIO = 4.0


def split_factors(scenario: Scenario) -> Floats:
    """Shares held for each original one, by (day, bank). The first bank splits a third of the way in."""
    factors = np.ones((len(scenario.days), scenario.n_banks))
    factors[len(scenario.days) // 3 :, 0] = SPLIT_RATIO
    return factors


def long_frame(
    dates: pd.DatetimeIndex, banks: Banks, kept: Booleans, date_column: str = "date", **columns: Floats
) -> pd.DataFrame:
    """Arrays of (dates, banks) as rows, in the order of the dates."""
    day, bank = np.nonzero(kept)
    values = {name: array[kept] for name, array in columns.items()}
    return pd.DataFrame({"bank_id": banks.bank_id[bank], date_column: dates[day], **values})


def is_open(scenario: Scenario, banks: Banks) -> Booleans:
    return np.arange(len(scenario.days))[:, None] <= banks.failure_day


def prices_feed(scenario: Scenario, banks: Banks, paths: Paths, rng: np.random.Generator) -> pd.DataFrame:
    shares = paths.shares * split_factors(scenario)
    # One exchange publishes market values. On the other, they must come from the statements' share counts.
    has_market_cap = (banks.country == 1) | (not scenario.eventful)
    return long_frame(
        scenario.days,
        banks,
        is_open(scenario, banks) & banks.is_listed,
        close=np.maximum(np.round(paths.equity / shares, 4), 0.0001),
        market_cap=np.where(has_market_cap, np.ceil(paths.equity), np.nan),
        volume=np.round(shares * rng.lognormal(np.log(0.002), 0.6, shares.shape)),
    )


def actions_feed(scenario: Scenario, banks: Banks, paths: Paths) -> pd.DataFrame:
    factors = split_factors(scenario)
    before = np.vstack([factors[:1], factors[:-1]])
    splits, pays = factors != before, paths.dividend > 0
    return long_frame(
        scenario.days,
        banks,
        (splits | pays) & is_open(scenario, banks) & banks.is_listed,
        "ex_date",
        split_ratio=np.where(splits, factors / before, np.nan),
        dividend=np.where(pays, paths.dividend / before, np.nan),
    )


def cds_feed(scenario: Scenario, banks: Banks, paths: Paths, rng: np.random.Generator) -> pd.DataFrame:
    """Weekly quotes for two banks in three. They rise with leverage and stress, with some noise."""
    cushion = np.log1p(paths.equity / paths.liabilities) / banks.asset_vol
    noise = 0.15 * wander(rng, cushion.shape, 0.99)
    spread = 420 * np.maximum(cushion, 0.15) ** -1.2 * np.exp(0.7 * scenario.crisis[:, None] + noise)
    is_quoted = (scenario.days.day_of_week == 4).reshape(-1, 1) & ~banks.is_islamic & banks.is_listed
    return long_frame(scenario.days, banks, is_quoted & is_open(scenario, banks), spread_bp=spread.round(1))
