"""Historical simulation."""

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.market.windows import Estimate, Windows


def at_position(ordered: Floats, position: Floats) -> Floats:
    """Each sorted row, interpolated linearly at (rows, levels) positions counted from zero."""
    # q (n - 1) can miss a whole number by rounding, which would drop that loss from the tail.
    position = np.round(position, 9)
    below = position.astype(np.int64)
    low = np.take_along_axis(ordered, below, axis=1)
    high = np.take_along_axis(ordered, np.minimum(below + 1, ordered.shape[1] - 1), axis=1)
    values: Floats = low + (position - below) * (high - low)
    return values


def sorted_quantile(ordered: Floats, levels: Floats) -> Floats:
    """The quantiles at positions q (n - 1) of each sorted row."""
    return at_position(ordered, levels[None, :] * (ordered.shape[1] - 1))


def mean_beyond(losses: Floats, var: Floats) -> Floats:
    """The mean of each row's losses at or beyond each of its VaRs."""
    es = np.empty_like(var)
    for level in range(var.shape[1]):
        # Averaging the excess keeps ES >= VaR in floating point when the tail is all ties.
        excess = losses - var[:, level, None]
        es[:, level] = var[:, level] + np.maximum(excess, 0).sum(axis=1) / (excess >= 0).sum(axis=1)
    return es


def historical(windows: Windows) -> Estimate:
    """VaR is the loss at position q (n - 1), interpolated linearly; ES is the mean loss at or beyond it."""
    losses = np.sort(-windows.returns, axis=1)
    var = sorted_quantile(losses, windows.levels)
    return Estimate(var, mean_beyond(losses, var))
