"""Two fictional countries: their interest rates, share indexes and output."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from flows.sample.scenario import TRADING_DAYS, Scenario
from flows.sample.shocks import daily_shocks, wander
from riskmodels.arrays import Floats

# ISO 3166 leaves codes that start with X to private use.
COUNTRIES = np.array(["XA", "XB"])
CURRENCIES = np.array(["XAD", "XBR"])
USUAL_RATES = np.array([0.03, 0.07])


@dataclass(frozen=True)
class Economy:
    """Arrays of (days, countries)."""

    rate: Floats
    market_shock: Floats
    market_variance: Floats


def simulate_economy(scenario: Scenario, rng: np.random.Generator) -> Economy:
    shape = (len(scenario.days), len(COUNTRIES))
    cycle = 0.01 * wander(rng, shape, 0.9995) - 0.005 * scenario.crisis[:, None]
    rate = np.round(USUAL_RATES + cycle * scenario.eventful, 5)
    return Economy(rate, *daily_shocks(rng, shape, scenario.eventful))


def rates_feed(scenario: Scenario, economy: Economy) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame({"currency": currency, "date": scenario.days, "rate": economy.rate[:, column]})
        for column, currency in enumerate(CURRENCIES)
    )


def macro_feed(scenario: Scenario, economy: Economy, rng: np.random.Generator) -> pd.DataFrame:
    stress, shape, step = scenario.crisis[:, None], economy.rate.shape, 1 / TRADING_DAYS

    def level(start: float, growth: Floats, shocks: Floats) -> Floats:
        path: Floats = start * np.exp(np.cumsum(growth * step + shocks * np.sqrt(step), axis=0))
        return path

    daily = {"market_index": level(1000, 0.09 - 0.7 * stress, 0.16 * (1 + stress) * economy.market_shock)}
    monthly = {
        "policy_rate": np.round(economy.rate / 0.0025) * 0.0025,
        "exchange_rate": level(40, 0.02 + 0.2 * stress, 0.06 * rng.standard_normal(shape)),
        "industrial_production": level(100, 0.035 - 0.12 * stress, 0.025 * rng.standard_normal(shape)),
    }
    month_ends = np.flatnonzero(scenario.days.is_month_end)
    return pd.concat(
        pd.DataFrame(
            {
                "country": country,
                "series": name,
                "date": scenario.days[kept],
                "value": path[kept, column].round(4),
            }
        )
        for series, kept in ((daily, np.arange(len(stress))), (monthly, month_ends))
        for name, path in series.items()
        for column, country in enumerate(COUNTRIES)
    )
