"""What to simulate."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from riskmodels.arrays import Floats

TRADING_DAYS = 252


@dataclass(frozen=True)
class Scenario:
    n_banks: int = 24
    years: int = 12
    seed: int = 1
    last_day: date = date(2025, 12, 31)
    eventful: bool = True
    """Fat tails, volatility clusters, a crisis, failures, moving rates, unlisted banks and bad rows.

    Without them, assets follow Merton's own assumptions, and a model should recover the truth.
    """

    def __post_init__(self) -> None:
        if self.n_banks < 1 or self.years < 1:
            raise ValueError("a scenario needs at least one bank and one year")

    @cached_property
    def days(self) -> pd.DatetimeIndex:
        return pd.bdate_range(date(self.last_day.year - self.years + 1, 1, 1), self.last_day)

    @cached_property
    def crisis(self) -> Floats:
        """Stress on each day, from 0 to 1: a sharp rise past the middle of the sample, and a slow ebb."""
        years_since_peak = (np.arange(len(self.days)) - self.crisis_peak) / TRADING_DAYS
        stress: Floats = np.exp(-((years_since_peak / np.where(years_since_peak < 0, 0.25, 0.5)) ** 2))
        return stress * self.eventful

    @property
    def crisis_peak(self) -> int:
        return int(0.6 * len(self.days))
