"""The spread that a failure probability implies, for a market with no CDS."""

from dataclasses import dataclass

import numpy as np
import scipy

from riskmodels.arrays import Floats
from riskmodels.failure.drivers import YEARS_AHEAD

FEWEST_QUOTES = 100


@dataclass(frozen=True)
class SpreadRule:
    """A power law in the one-year hazard h = -ln(1 - p): ln spread = intercept + slope ln h.

    The slope is far below 1, because most of a sound bank's spread is a premium for risk and liquidity.
    """

    intercept: float
    slope: float

    def __post_init__(self) -> None:
        if not (np.isfinite(self.intercept) and 0 <= self.slope <= 1):
            raise ValueError("the intercept must be finite, and the slope between 0 and 1")

    def spread(self, probability: Floats, recovery_rate: float = 0.4, maturity: float = 5) -> Floats:
        """The spread as a fraction a year, from the probabilities by (years ahead, bank).

        It is never less than pays for the losses expected in those years.
        """
        hazard = -np.log1p(-probability)
        expected_loss = (1 - recovery_rate) * hazard[int(min(maturity, YEARS_AHEAD)) - 1] / maturity
        return np.asarray(np.maximum(np.exp(self.intercept) * hazard[0] ** self.slope, expected_loss))


def fit_spread_rule(probability: Floats, quote: Floats) -> SpreadRule | None:
    """The rule that best matches 5-year quotes, or None if there are too few. Large misses count less."""
    kept = np.isfinite(probability[0]) & (quote > 0)
    if kept.sum() < FEWEST_QUOTES:
        return None

    def log_misses(parameters: Floats) -> Floats:
        return np.asarray(np.log(SpreadRule(*parameters).spread(probability[:, kept]) / quote[kept]))

    fit = scipy.optimize.least_squares(
        log_misses,
        x0=[-3, 0.35],
        bounds=([-20, 0], [20, 1]),
        loss="soft_l1",
        f_scale=0.3,
    )
    return SpreadRule(float(fit.x[0]), float(fit.x[1]))
