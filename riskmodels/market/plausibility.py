"""Whether a method's figures could describe the window that they came from.

A likelihood can be at its true maximum and still be useless: a frozen market drives a GARCH variance to
zero, and one crash among 25 points gives a tail whose mean is many times anything seen. Such figures get
a status. They are never clipped, as a clipped figure would pass for the model's own.
"""

from statistics import NormalDist

import numpy as np

from riskmodels.arrays import Booleans, Floats
from riskmodels.market.models.historical import at_position
from riskmodels.market.models.normal import normal_tail
from riskmodels.market.windows import REFERENCE_LEVELS, Estimate, Windows

# An ES above this multiple of the window's largest move comes from the model's shape and not the data.
BEYOND_SAMPLE_MULTIPLE = 2.0


def _yardsticks(windows: Windows) -> tuple[Floats, Floats]:
    """A robust volatility of the days on which the price moved, and the largest move: (origins, 1) each."""
    moves = np.sort(np.abs(windows.returns), axis=1)
    unchanged = (moves == 0).sum(axis=1, keepdims=True)
    median = at_position(moves, (unchanged + moves.shape[1] - 1) / 2)
    return median / NormalDist().inv_cdf(0.75), moves[:, -1:]


def is_plausible(windows: Windows, estimate: Estimate) -> Booleans:
    """For each origin and level. A fit that fails at a reference level fails at every level."""
    options, var, es = windows.options, estimate.var, estimate.es
    typical_vol, largest = windows.shared(_yardsticks)
    within = (
        (var > options.min_var_share * typical_vol * normal_tail(windows.levels)[0])
        & (var <= options.max_var_multiple * largest)
        & (es >= var)
        & (es <= options.max_es_multiple * largest)
    )
    plausible: Booleans = within & within[:, windows.columns(REFERENCE_LEVELS)].all(axis=1, keepdims=True)
    return plausible


def is_beyond_sample(windows: Windows, estimate: Estimate) -> Booleans:
    """For each origin, by the ES at the higher reference level."""
    _, largest = windows.shared(_yardsticks)
    return estimate.es[:, windows.columns(REFERENCE_LEVELS)[-1]] > BEYOND_SAMPLE_MULTIPLE * largest[:, 0]
