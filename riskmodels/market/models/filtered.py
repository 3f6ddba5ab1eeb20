"""Filtered historical simulation."""

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.market.kernels.ewma import standardise_losses
from riskmodels.market.models.ewma import ewma_vol
from riskmodels.market.models.historical import at_position, mean_beyond
from riskmodels.market.windows import Estimate, Windows
from riskmodels.status import Status


def filtered_historical(windows: Windows) -> Estimate:
    """VaR = s z: `ewma`'s volatility times the standardised loss at position q (n + 1), counted from one.

    ES takes the mean standardised loss at or beyond z. A level whose position lies beyond the n losses
    has INSUFFICIENT_HISTORY.
    """
    return _filtered(windows, windows.shared(ewma_vol), windows.options.ewma_decay, asymmetry=0.0)


def filtered_asymmetric(windows: Windows) -> Estimate:
    """`filtered_historical` with a faster filter, which a fall raises more than a rise of the same size.

    s2 <- decay s2 + (1 - decay) (1 + asymmetry sign(-r)) r^2, started at the window's mean square.
    """
    decay, asymmetry, n = windows.options.asymmetric_decay, windows.options.asymmetry, windows.options.window
    squares = windows.returns**2
    weights = (1 - decay) * decay ** np.arange(n - 1, -1, -1.0)
    shocks = (squares * (1 - asymmetry * np.sign(windows.returns)) * weights).sum(axis=1)
    return _filtered(windows, np.sqrt(decay**n * squares.mean(axis=1) + shocks), decay, asymmetry)


def _filtered(windows: Windows, next_vol: Floats, decay: float, asymmetry: float) -> Estimate:
    options = windows.options
    history, levels = options.filtered_history, windows.levels
    losses = np.empty((len(windows.origins), history))
    counts = np.empty(len(losses), np.int64)
    standardise_losses(windows.series, windows.origins, options.window, decay, asymmetry, losses, counts)
    kept = min(int((1 - levels[0]) * (history + 1)) + 2, history)  # no level reads below these
    losses.partition(history - kept, axis=1)
    tail = np.sort(losses[:, history - kept :], axis=1)

    n = counts[:, None]
    rank: Floats = levels * (n + 1.0)
    known = rank <= n + 1e-9
    var = at_position(tail, np.where(known, rank, n) + (kept - n - 1))
    vol = next_vol[:, None]
    status = np.where(known, Status.OK, Status.INSUFFICIENT_HISTORY).astype(np.uint8)
    return Estimate(vol * var, vol * mean_beyond(tail, var), status)
