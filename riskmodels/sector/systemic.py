"""A bank's part in a fall of the whole market: MES, SRISK and delta-CoVaR.

Returns are daily log returns by (bank, day), with the market's over the same spans beside each bank's.
A day on which either is NaN is skipped. Losses are positive.
"""

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, as_floats
from riskmodels.sector.quantile_line import quantile_slope


def marginal_expected_shortfall(returns: ArrayLike, market: ArrayLike, tail: float = 0.05) -> Floats:
    """The bank's mean loss on days when the market is at or below its `tail` quantile.

    Args:
        returns: Daily log returns as (banks, days), or (days,) for one bank.
        market: The market's log returns, as (days,) or in the shape of `returns`. A day with NaN in either
            is skipped.
        tail: The share of days that count as bad.

    Returns:
        One loss for each bank, as a positive daily log return. NaN for a bank with no day.
    """
    own, markets = _paired(returns, market)
    is_bad_day = markets <= _quantile(markets, tail)[:, None]
    with np.errstate(invalid="ignore"):
        mes: Floats = -np.where(is_bad_day, own, 0).sum(axis=1) / is_bad_day.sum(axis=1)
    return mes


def market_beta(returns: ArrayLike, market: ArrayLike) -> Floats:
    """The least-squares slope of the bank's returns on the market's.

    The arguments are as in `marginal_expected_shortfall`. The result has one slope for each bank, and is NaN
    for a bank with fewer than two days.
    """
    own, markets = _paired(returns, market)
    with np.errstate(divide="ignore", invalid="ignore"):
        centred = markets - (np.nansum(markets, axis=1) / np.isfinite(markets).sum(axis=1))[:, None]
        beta: Floats = np.nansum(centred * own, axis=1) / np.nansum(centred**2, axis=1)
    return beta


def long_run_mes(beta: ArrayLike, market_fall: float = 0.4) -> Floats:
    """1 - (1 - fall)^beta: the share of its market value that a bank loses in a crisis.

    `market_fall` is the market's loss in that crisis, as a fraction. The result has the shape of `beta`, and
    NaN gives NaN.
    """
    with np.errstate(over="ignore"):
        loss: Floats = -np.expm1(np.asarray(beta, dtype=np.float64) * np.log(1 - market_fall))
    return loss


def capital_shortfall(
    equity_value: ArrayLike, liabilities: ArrayLike, lrmes: ArrayLike, capital_ratio: float = 0.08
) -> Floats:
    """The capital that a bank lacks in a crisis: k F - (1 - k) E (1 - LRMES). SRISK is its positive part.

    The arguments broadcast, and NaN gives NaN. A negative result is a surplus.

    Args:
        equity_value: E, the market value of all the shares.
        liabilities: F, in the same unit, which is also that of the result.
        lrmes: The share of E that the crisis takes, from `long_run_mes`.
        capital_ratio: k, the equity required as a share of E + F.
    """
    equity, debt, loss = as_floats(equity_value, liabilities, lrmes)
    return capital_ratio * debt - (1 - capital_ratio) * equity * (1 - loss)


def delta_covar(returns: ArrayLike, market: ArrayLike, tail: float = 0.05) -> Floats:
    """The rise in the market's VaR as the bank goes from its median to its own VaR.

    It is b (median - `tail` quantile of the bank's returns), with b the slope of the market's `tail` quantile
    regression on the bank. The arguments are as in `marginal_expected_shortfall`. The result is a daily log
    return for each bank, and is NaN where the bank's returns do not vary.
    """
    own, markets = _paired(returns, market)
    return quantile_slope(own, markets, tail) * (_quantile(own, 0.5) - _quantile(own, tail))


def _paired(returns: ArrayLike, market: ArrayLike) -> tuple[Floats, Floats]:
    own, markets = as_floats(np.atleast_2d(returns), market)
    present = np.isfinite(own) & np.isfinite(markets)
    return np.where(present, own, np.nan), np.where(present, markets, np.nan)


def _quantile(values: Floats, probability: float) -> Floats:
    """`np.nanquantile` of each row, without its loop over the rows or its warning at an empty one."""
    if not values.shape[1]:
        return np.full(len(values), np.nan)
    ordered, each = np.sort(values, axis=1), np.arange(len(values))
    position = probability * np.maximum(np.isfinite(values).sum(axis=1) - 1, 0)
    below, above = ordered[each, np.floor(position).astype(int)], ordered[each, np.ceil(position).astype(int)]
    quantiles: Floats = below + (above - below) * (position % 1)
    return quantiles
