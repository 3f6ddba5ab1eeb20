"""RiskMetrics: normal returns with zero mean and exponentially weighted variance."""

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.market.models.normal import normal_tail
from riskmodels.market.windows import Estimate, Windows


def ewma_vol(windows: Windows) -> Floats:
    """Next day's s, from s2 <- decay s2 + (1 - decay) r^2 started at the window's mean square."""
    decay, n = windows.options.ewma_decay, windows.options.window
    weights = (1 - decay) * decay ** np.arange(n - 1, -1, -1.0) + decay**n / n
    # Not a matrix product: BLAS rounds a row differently according to the rows around it.
    variance: Floats = (windows.returns**2 * weights).sum(axis=1)
    return np.sqrt(variance)


def ewma(windows: Windows) -> Estimate:
    """VaR = s z, with s the exponentially weighted volatility."""
    vol = windows.shared(ewma_vol)[:, None]
    var, es = normal_tail(windows.levels)
    return Estimate(vol * var, vol * es)
