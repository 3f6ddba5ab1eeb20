"""Filtered historical simulation."""

import numpy as np

from riskmodels.arrays import Floats, Integers
from riskmodels.market.kernels.ewma import standardise_losses
from riskmodels.market.models.ewma import ewma_vol
from riskmodels.market.models.historical import at_position, mean_beyond
from riskmodels.market.windows import Estimate, Windows
from riskmodels.status import Status

# The tail nearly always lies above this standardised loss, and sorting the rest would double the time.
_USUAL_FLOOR = 0.9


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
    weights = (1 - decay) * decay ** np.arange(n - 1, -1, -1.0)
    of_fall, of_rise = (weights * (1 + sign * asymmetry) + decay**n / n for sign in (1, -1))
    variance = (windows.returns**2 * np.where(windows.returns < 0, of_fall, of_rise)).sum(axis=1)
    return _filtered(windows, np.sqrt(variance), decay, asymmetry)


def _largest_losses(windows: Windows, decay: float, asymmetry: float) -> tuple[Floats, Integers]:
    """As many of each origin's standardised losses as the levels read, rising; and how many it has in all."""
    history, tail_share = windows.options.filtered_history, 1 - windows.levels[0]
    losses, counts = np.empty((len(windows.origins), history)), np.empty((len(windows.origins), 2), np.int64)
    for floor in (_USUAL_FLOOR, -np.inf):
        standardise_losses(
            windows.series, windows.origins, windows.options.window, decay, asymmetry, floor, losses, counts
        )
        n_losses, n_above = counts.T
        if (n_above >= tail_share * (n_losses + 1) + 2).all():
            break
    kept = min(int(tail_share * (history + 1)) + 2, history)
    return np.sort(losses[:, : max(n_above.max(), kept)], axis=1)[:, -kept:], n_losses


def _filtered(windows: Windows, next_vol: Floats, decay: float, asymmetry: float) -> Estimate:
    tail, counts = _largest_losses(windows, decay, asymmetry)
    levels, kept, n = windows.levels, tail.shape[1], counts[:, None]
    rank: Floats = levels * (n + 1.0)
    known = rank <= n + 1e-9
    var = at_position(tail, np.where(known, rank, n) + (kept - n - 1))
    vol = next_vol[:, None]
    status = np.where(known, Status.OK, Status.INSUFFICIENT_HISTORY).astype(np.uint8)
    return Estimate(vol * var, vol * mean_beyond(tail, var), status)
