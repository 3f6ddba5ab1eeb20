"""A fitted failure model: two scorecards, the weights that join them, and the rule for spreads."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.failure.countries import Countries
from riskmodels.failure.drivers import MARKET_KNOTS, RANK, STATEMENT_KNOTS, YEARS_AHEAD
from riskmodels.failure.scorecard import Scorecard
from riskmodels.failure.spread import SpreadRule

PARTS = ("statements", "market", "both", "spread")


@dataclass(frozen=True)
class Blend:
    """A bank with both readings has the log-odds intercept + statements S + market M, in each year ahead."""

    intercept: Floats
    statements: Floats
    market: Floats

    def __post_init__(self) -> None:
        numbers = (self.intercept, self.statements, self.market)
        if any(row.shape != (YEARS_AHEAD,) or not np.isfinite(row).all() for row in numbers):
            raise ValueError(f"intercept, statements and market each need {YEARS_AHEAD} finite numbers")
        if min(self.statements.min(), self.market.min()) < 0:
            raise ValueError("a weight must not be negative")


@dataclass(frozen=True)
class Source:
    """What one part of a model was fitted to."""

    data: str
    vintage: date
    """The last day of that data. A figure for an earlier day has the benefit of hindsight."""


@dataclass(frozen=True)
class FailureModel:
    name: str
    long_run_rate: float
    """The share of banks that failed in a year, in the data behind `statements`."""
    statements: Scorecard
    market: Scorecard
    both: Blend
    spread: SpreadRule
    sources: Mapping[str, Source]
    """By the name of each of those four parts, and `countries` if it has them."""
    countries: Countries | None = None
    """None for a model of one country, as all were in 0.2.0. That reads every driver as it is given."""

    def __post_init__(self) -> None:
        if not 0 < self.long_run_rate < 1:
            raise ValueError("long_run_rate must lie between 0 and 1")
        for scorecard, known in ((self.statements, STATEMENT_KNOTS), (self.market, MARKET_KNOTS)):
            if strange := {name for name in scorecard.curves if not name.startswith(RANK)} - set(known):
                raise ValueError(f"{min(strange)} is not one of the drivers {', '.join(known)}")

    def vintage(self, basis: str) -> date:
        """The last day of the data behind a probability on the basis statements, market or both."""
        parts = ("statements", "market", "both") if basis == "both" else (basis,)
        return max(self.sources[part].vintage for part in parts)
