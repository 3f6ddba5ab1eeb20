"""Historical simulation."""

import numpy as np

from riskmodels.market.windows import Estimate, Windows


def historical(windows: Windows) -> Estimate:
    """VaR is the loss at position q(n-1), interpolated linearly; ES is the mean loss at or beyond it."""
    losses = np.sort(-windows.returns, axis=1)
    position = windows.levels * (losses.shape[1] - 1)
    below = position.astype(np.int64)
    var = losses[:, below] + (position - below) * (losses[:, below + 1] - losses[:, below])
    es = np.empty_like(var)
    for level in range(var.shape[1]):
        # Averaging the excess keeps ES >= VaR in floating point when the tail is all ties.
        excess = losses - var[:, level, None]
        es[:, level] = var[:, level] + np.maximum(excess, 0).sum(axis=1) / (excess >= 0).sum(axis=1)
    return Estimate(var, es)
