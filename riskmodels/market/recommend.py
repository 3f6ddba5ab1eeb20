"""Which VaR method to believe, from its past backtests alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Integers, as_floats
from riskmodels.market.coverage import Codes

# Mean losses compare fairly only over nearly the same days: a method that gave no VaR in a crisis would
# otherwise win by having missed it.
MIN_SHARE_OF_DAYS = 0.98


class Reason(IntEnum):
    """Why `recommend_method` chose a method, or chose none. `EXPLANATIONS` has each in words."""

    PASSES_BOTH_TESTS = 0
    PASSES_KUPIEC_ONLY = 1
    NONE_PASSES = 2
    INSUFFICIENT_HISTORY = 3
    NO_FORECAST = 4


EXPLANATIONS: Mapping[Reason, str] = {
    Reason.PASSES_BOTH_TESTS: "lowest quantile loss of the methods that pass Kupiec and conditional coverage",
    Reason.PASSES_KUPIEC_ONLY: "lowest quantile loss of the methods that pass Kupiec; none passes both tests",
    Reason.NONE_PASSES: "every method fails Kupiec; this one comes closest",
    Reason.INSUFFICIENT_HISTORY: "no method has been tested on enough days",
    Reason.NO_FORECAST: "no method that has been tested on enough days has a current forecast",
}


@dataclass(frozen=True)
class Recommendation:
    """The `method` chosen, as its position on the last axis or -1 for none, and the `Reason` code for it."""

    method: Integers
    reason: Codes


def recommend_method(
    n_days: ArrayLike,
    kupiec_p: ArrayLike,
    cc_p: ArrayLike,
    quantile_loss: ArrayLike,
    has_forecast: ArrayLike = True,
    test_size: float = 0.05,
    min_days: int = 250,
) -> Recommendation:
    """Choose along the last axis of (..., methods) backtest figures, all of one span and level.

    A candidate has a current forecast, and was tested on `min_days` and on nearly as many days as any
    other. Coverage comes first, as a VaR must mean what it says; quantile loss then picks the sharpest.
    A tie goes to the earlier method.

    Args:
        n_days, kupiec_p, cc_p, quantile_loss: Those fields of each method's `Backtest`. A method with NaN
            in `kupiec_p` or `quantile_loss` is no candidate.
        has_forecast: Whether each method has a current VaR.
        test_size: A test is passed with a p-value of at least this.
        min_days: The fewest tested days of a candidate.

    Returns:
        A `Recommendation` in the shape (...).
    """
    if not 0 < test_size < 1:
        raise ValueError(f"test_size must be between 0 and 1; got {test_size!r}")
    days, kupiec, cc, loss, current = as_floats(n_days, kupiec_p, cc_p, quantile_loss, has_forecast)
    tested = (days >= min_days) & np.isfinite(kupiec) & np.isfinite(loss)
    most_days = np.where(tested, days, 0).max(axis=-1, keepdims=True)
    candidate = tested & (current == 1) & (days >= MIN_SHARE_OF_DAYS * most_days)
    covers = candidate & (kupiec >= test_size)
    both = covers & (cc >= test_size)

    tiers = [(both, loss), (covers, loss), (candidate, -kupiec)]
    occupied = [members.any(axis=-1) for members, _ in tiers]
    winners = [np.where(members, score, np.inf).argmin(axis=-1) for members, score in tiers]
    reason = np.select([*occupied, ~tested.any(axis=-1)], list(Reason)[:-1], Reason.NO_FORECAST)
    return Recommendation(np.select(occupied, winners, -1), reason.astype(np.uint8))
