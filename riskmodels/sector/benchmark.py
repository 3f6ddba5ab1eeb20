"""The market that a bank is measured against, over the same spans as its own returns.

Returns are log returns by (bank, day): NaN on a day without a price, and otherwise since the last price.
"""

import numpy as np

from riskmodels.arrays import Floats


def value_weighted_level(returns: Floats, equity_value: Floats) -> Floats:
    """The log level of a portfolio of all the banks' shares, as many as there are on the last day.

    Each day's weights are the values of the day before. A bank counts from its first return to its last,
    and not at all if its value is NaN. The level is NaN on days when fewer than two banks count.
    """
    traded = np.isfinite(returns) & (equity_value > 0)[:, None]
    steps = np.where(traded, returns, 0)
    is_listed = (np.cumsum(traded, axis=1) > 0) & (np.cumsum(traded[:, ::-1], axis=1)[:, ::-1] > 0)
    still_to_come = np.cumsum(steps[:, ::-1], axis=1)[:, ::-1]
    weights = np.where(is_listed, equity_value[:, None] * np.exp(-still_to_come), 0)
    total = weights.sum(axis=0)
    growth = np.divide(
        (weights * np.exp(steps)).sum(axis=0), total, out=np.ones(total.shape), where=total > 0
    )
    return np.where(is_listed.sum(axis=0) >= 2, np.cumsum(np.log(growth)), np.nan)


def matching_returns(returns: Floats, log_level: Floats) -> Floats:
    """The change in the level since each bank's previous price; NaN if it is unknown at either end."""
    traded = np.isfinite(returns)
    latest = np.maximum.accumulate(np.where(traded, np.arange(returns.shape[1]), -1), axis=1)
    previous = np.concatenate([np.full((len(returns), 1), -1), latest], axis=1)[:, :-1]
    return np.where(traded & (previous >= 0), log_level - log_level[previous], np.nan)
