"""Engle and Manganelli's (2004) test of whether a violation of VaR could have been foreseen."""

from itertools import combinations_with_replacement

import numpy as np
from scipy import special

from riskmodels.arrays import Booleans, Floats, Integers

LAGS = 4
# With fewer violations to expect, the statistic is nothing like chi-square.
FEWEST_EXPECTED = 2.0
# A VaR whose standard deviation is under this share of its mean counts as constant.
_STILL_VAR = 1e-3
# A regressor is left out if the earlier ones explain all but this share of its variation.
_COLLINEAR = 1e-6
# The variables are the violations of 1 to LAGS days before, then the VaR, and last the day's own violation.
_VAR, _TODAY = LAGS, LAGS + 1
_VIOLATIONS = [*range(LAGS), _TODAY]
_FIRST, _SECOND = np.array(
    [pair for pair in combinations_with_replacement(range(LAGS + 2), 2) if pair != (_VAR, _VAR)]
).T


def lag_products(
    violated: Booleans, tested: Booleans, var: Floats, starts: Integers, stops: Integers
) -> Floats:
    """The sums of the variables' products over the tested days of each span: (spans, products).

    A lag may reach before its span. A day that was not tested counts there as no violation.
    """
    padded = np.concatenate((np.zeros(LAGS, np.bool_), violated))
    lags = [padded[LAGS - lag : len(padded) - lag] for lag in range(1, LAGS + 1)]
    # Every product has a violation in it, so most days add nothing.
    days = np.flatnonzero(tested & np.any([*lags, violated], axis=0))
    variables = np.column_stack([daily[days] for daily in (*lags, var, violated)])
    running = np.zeros((len(days) + 1, len(_FIRST)))
    np.cumsum(variables[:, _FIRST] * variables[:, _SECOND], axis=0, out=running[1:])
    return running[days.searchsorted(stops)] - running[days.searchsorted(starts)]


def dynamic_quantile(
    n_days: Integers, products: Floats, var_mean: Floats, var_scatter: Floats, level: float
) -> tuple[Floats, Floats]:
    """Each span's statistic and its p-value, from its `Tally`; NaN if the span is too short.

    With p = 1 - q, regress [violation] - p on a constant, the last four days' violations and the day's VaR.
    DQ is the sum of the squared fitted values over p (1 - p). It is chi-square on as many degrees of
    freedom as there are independent regressors: six, unless the VaR stands still or is never violated.
    """
    chance = 1 - level
    statistic, p_value = np.full((2, len(n_days)), np.nan)
    spans = np.flatnonzero(n_days * chance > FEWEST_EXPECTED - 1e-9)
    n, var_mean, var_scatter = n_days[spans], var_mean[spans], var_scatter[spans]

    moments = np.zeros((LAGS + 2, LAGS + 2, len(spans)))
    moments[_FIRST, _SECOND] = moments[_SECOND, _FIRST] = products[spans].T
    means = np.empty(moments.shape[1:])
    means[_VIOLATIONS], means[_VAR] = moments[_VIOLATIONS, _VIOLATIONS] / n, var_mean
    moments -= n * means[:, None] * means
    moments[_VAR, _VAR] = np.where(var_scatter > n * (_STILL_VAR * var_mean) ** 2, var_scatter, 0)

    # Gaussian elimination on the centred moments, of all spans at once.
    explained, df = n * (means[_TODAY] - chance) ** 2, np.ones(len(spans))
    for regressor, variation in enumerate(moments.diagonal().T[:_TODAY].copy()):
        pivot, later = moments[regressor, regressor], moments[regressor, regressor + 1 :]
        is_used = (variation > 0) & (pivot > _COLLINEAR * variation)
        slopes = later / np.where(is_used, pivot, np.inf)
        explained += slopes[-1] * later[-1]
        df += is_used
        moments[regressor + 1 :, regressor + 1 :] -= slopes[:, None] * later
    statistic[spans] = explained / (chance * level)
    p_value[spans] = special.chdtrc(df, statistic[spans])
    return statistic, p_value
