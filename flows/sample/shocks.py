"""Random building blocks."""

import numpy as np
from scipy.signal import lfilter

from riskmodels.arrays import Floats

DEGREES_OF_FREEDOM = 6
GARCH_ALPHA, GARCH_BETA = 0.07, 0.9


def daily_shocks(rng: np.random.Generator, shape: tuple[int, int], eventful: bool) -> tuple[Floats, Floats]:
    """Shocks of unit variance for (days, series), and their conditional variance: GARCH-t, or else normal."""
    variance = np.ones(shape)
    if not eventful:
        return rng.standard_normal(shape), variance
    noise = rng.standard_t(DEGREES_OF_FREEDOM, shape) * np.sqrt(1 - 2 / DEGREES_OF_FREEDOM)
    for day in range(1, shape[0]):
        persistence = GARCH_ALPHA * noise[day - 1] ** 2 + GARCH_BETA
        variance[day] = 1 - GARCH_ALPHA - GARCH_BETA + persistence * variance[day - 1]
    return noise * np.sqrt(variance), variance


def wander(rng: np.random.Generator, shape: tuple[int, int], persistence: float) -> Floats:
    """AR(1) paths of unit variance down the first axis."""
    noise = rng.standard_normal(shape)
    noise[1:] *= np.sqrt(1 - persistence**2)
    return np.asarray(lfilter([1.0], [1.0, -persistence], noise, axis=0))
