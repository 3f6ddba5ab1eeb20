"""Losses divided by the exponentially weighted volatility known the day before."""

import math

from riskmodels.arrays import Floats, Integers
from riskmodels.market.kernels.jit import kernel

# Once a run of unchanged prices has cut the variance to this share (38 days at a decay of 0.94), it
# measures the halt and not the risk. Dividing the reopening loss by it would distort the tail for years.
HALTED_SHARE = 0.1


@kernel
def standardise_losses(
    series: Floats,
    origins: Integers,
    window: int,
    decay: float,
    asymmetry: float,
    floor: float,
    losses: Floats,
    counts: Integers,
) -> None:
    """Fill each origin's row of `losses` with those above `floor`, and pad it with minus infinity.

    A row of `counts` gets the number of all the origin's losses, and the number above the floor.

    The history is as long as a row, or runs back to the last missing return. The variance starts at the
    mean square of its first `window` returns. A fall's square weighs 1 + `asymmetry`, and a rise's
    1 - `asymmetry`.
    """
    history = losses.shape[1]
    for row in range(len(origins)):
        stop = start = origins[row] + 1
        while start > max(stop - history, 0) and math.isfinite(series[start - 1]):
            start -= 1
        early = series[start : min(start + window, stop)]
        variance = 0.0
        for value in early:
            variance += value * value
        variance /= len(early)

        count, n_above, share = 0, 0, 1.0
        for value in series[start:stop]:
            if share > HALTED_SHARE and variance > 0.0:
                losses[row, n_above] = loss = -value / math.sqrt(variance)
                n_above += loss > floor
                count += 1
            share = share * decay if value == 0.0 else 1.0
            weight = 1.0 + asymmetry if value < 0.0 else 1.0 - asymmetry
            variance = decay * variance + (1.0 - decay) * weight * value * value
        counts[row, 0], counts[row, 1] = count, n_above
        for unused in range(n_above, history):
            losses[row, unused] = -math.inf
