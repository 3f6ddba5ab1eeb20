"""The fictional banks and their lasting traits."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from flows.sample.economy import COUNTRIES, CURRENCIES
from flows.sample.scenario import TRADING_DAYS, Scenario
from riskmodels.arrays import Booleans, Floats, Integers

NAMES = (
    "Amber Basalt Cobalt Dolomite Emerald Flint Garnet Halite Iolite Jasper Kyanite Lazuli "
    "Marble Nickel Onyx Pumice Quartz Ruby Slate Topaz Umber Verdite Wolfram Zircon"
)


@dataclass(frozen=True)
class Banks:
    """One element for each bank."""

    bank_id: NDArray[np.str_]
    country: Integers
    is_islamic: Booleans
    is_listed: Booleans
    first_liabilities: Floats
    target_equity_ratio: Floats
    """Market value over liabilities, towards which the bank steers its balance sheet."""
    asset_vol: Floats
    failure_day: Integers
    """Position of the bank's last day, which may lie beyond the data. The number of days if it survives."""


def draw_banks(scenario: Scenario, rng: np.random.Generator) -> Banks:
    number = np.arange(scenario.n_banks)
    is_islamic = number % 3 == 2
    equity_ratio = rng.uniform(0.08, 0.16, scenario.n_banks) + 0.02 * is_islamic
    return Banks(
        bank_id=np.array([f"B{n + 1:03}" for n in number]),
        country=number % len(COUNTRIES),
        is_islamic=is_islamic,
        is_listed=(number % 12 != 9) | (not scenario.eventful),
        first_liabilities=rng.lognormal(np.log(4e10), 1, scenario.n_banks).round(-3),
        target_equity_ratio=equity_ratio,
        asset_vol=rng.uniform(0.18, 0.32, scenario.n_banks) * equity_ratio / (1 + equity_ratio),
        failure_day=_failure_days(scenario),
    )


def _failure_days(scenario: Scenario) -> Integers:
    """A listed and an unlisted bank fail in the crisis and a third in calm times. Two more are sliding."""
    n_days = len(scenario.days)
    days = {
        1: min(scenario.crisis_peak + TRADING_DAYS // 4, n_days - 2),
        9: min(scenario.crisis_peak + TRADING_DAYS, n_days - 2),
        14: int(0.85 * n_days),
        18: n_days + TRADING_DAYS // 3,
        21: n_days + TRADING_DAYS * 3 // 4,
    }
    return np.array([days.get(n, n_days) if scenario.eventful else n_days for n in range(scenario.n_banks)])


def _name(number: int, is_islamic: bool) -> str:
    stems = NAMES.split()
    kind = "Islamic Bank" if is_islamic else "Bank"
    serial = f" {number + 1}" if number >= len(stems) else ""
    return f"{stems[number % len(stems)]} {kind}{serial} (fictional)"


def banks_feed(scenario: Scenario, banks: Banks) -> pd.DataFrame:
    names = [_name(number, is_islamic) for number, is_islamic in enumerate(banks.is_islamic)]
    return pd.DataFrame(
        {
            "bank_id": banks.bank_id,
            "name": names,
            "country": COUNTRIES[banks.country],
            "currency": CURRENCIES[banks.country],
            "bank_type": np.where(banks.is_islamic, "islamic", "conventional"),
            "ownership": np.where(np.arange(len(names)) % 5 == 4, "public", "private"),
            "failed_on": pd.Series(scenario.days).reindex(banks.failure_day).to_numpy(),
        }
    )
