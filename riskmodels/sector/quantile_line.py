"""Quantile regression on one variable, solved exactly for many samples at once."""

import numpy as np

from riskmodels.arrays import Floats

MAX_TURNS = 100
# Far below any price tick, yet enough to keep three points off one line, where the search could stall.
NUDGE = 1e-11


def quantile_slope(x: Floats, y: Floats, quantile: float) -> Floats:
    """The b that minimises the check loss of y - a - b x, for each row. NaN pairs are skipped.

    The best line passes through two points. The best line through one point has a weighted quantile of
    the slopes to the others, and so passes through a second; turning about that one in its turn reaches
    the optimum in a few steps (Wesolowsky, 1981). NaN where x does not vary.
    """
    present = np.isfinite(x) & np.isfinite(y)
    slopes = np.full(len(x), np.nan)
    highest, lowest = (
        np.max(x, axis=1, where=present, initial=-np.inf),
        np.min(x, axis=1, where=present, initial=np.inf),
    )
    rows = np.flatnonzero(highest > lowest)
    if not len(rows):
        return slopes
    present = present[rows]
    x, y = np.where(present, x[rows], 0), np.where(present, y[rows], 0)
    y = y + NUDGE * np.abs(y).max(axis=1, keepdims=True) * np.sin(np.cumsum(present, axis=1) ** 2.0)

    by_height = np.argsort(np.where(present, y, np.inf), axis=1)
    pivot = by_height[np.arange(len(rows)), (quantile * present.sum(axis=1)).astype(int)]
    previous = np.full(len(rows), -1)
    for _ in range(MAX_TURNS):
        each = np.arange(len(rows))
        run, rise = np.where(present, x - x[each, pivot, None], 0), y - y[each, pivot, None]
        candidates = np.divide(rise, run, out=np.full(run.shape, np.inf), where=run != 0)
        order = np.argsort(candidates, axis=1)
        passed = np.cumsum(np.take_along_axis(np.abs(run), order, axis=1), axis=1)
        needed = np.where(run > 0, quantile * run, (quantile - 1) * run).sum(axis=1, keepdims=True)
        second = order[each, np.argmax(passed >= needed, axis=1)]
        slopes[rows] = candidates[each, second]
        turned = second != previous
        if not turned.any():
            break
        rows, x, y, present, previous, pivot = (part[turned] for part in (rows, x, y, present, pivot, second))
    return slopes
