"""How unusual a value of Acerbi and Szekely's Z2 is."""

from itertools import count

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riskmodels.arrays import Floats, as_floats

# From this many expected violations, three moments give the p-value to within 0.002.
_MANY_EXPECTED = 20.0
_NEGLIGIBLE = 1e-18


def z2_p_value(z2: ArrayLike, n_days: ArrayLike, level: float, var_to_es: ArrayLike) -> Floats:
    """The probability of a Z2 this low or lower if VaR and ES are right; NaN with no days.

    Z2 = 1 - S / (n (1 - q)), where S sums loss / ES over the violations. Their number is binomial. A
    forecast gives no shape for its tail, so each term is taken to be v + (1 - v) X, with v = `var_to_es`,
    the mean of VaR / ES, and X exponential with mean 1. Nothing is simulated.

    For 250 days at 0.99 and a normal tail (v = 0.873), a Z2 of -1.1 has a p-value of about 0.05.
    """
    z2, n, v = as_floats(z2, n_days, var_to_es)
    chance, v = 1 - level, np.clip(v, 0, 1 - 1e-6)
    total = (1 - z2) * n * chance
    known = (n > 0) & np.isfinite(total + v)
    p_value = np.where(known, 1.0, np.nan)
    is_long = n * chance > _MANY_EXPECTED - 1e-9
    for spans, upper_tail in ((is_long, _by_three_moments), (~is_long, _by_number_of_violations)):
        rows = spans & known & (total > 0)
        p_value[rows] = np.clip(upper_tail(total[rows], n[rows], chance, v[rows]), 0, 1)
    return p_value


def _by_number_of_violations(total: Floats, n: Floats, chance: float, v: Floats) -> Floats:
    """P(S >= total). Given k violations, (S - k v) / (1 - v) is gamma with shape k."""
    p_value, rows, binomial = np.zeros_like(total), np.arange(len(total)), (1 - chance) ** n
    for k in count(1):
        binomial *= (n[rows] - k + 1) / k * chance / (1 - chance)
        excess = (total[rows] - k * v[rows]) / (1 - v[rows])
        is_open = (excess > 0) & (k <= n[rows]) & (binomial > _NEGLIGIBLE)
        # So many violations reach the total whatever their size, or are too rare to matter.
        closed = rows[~is_open & (k <= n[rows])]
        p_value[closed] += special.bdtrc(k - 1, n[closed].astype(np.int64), chance)
        rows, binomial = rows[is_open], binomial[is_open]
        if not len(rows):
            break
        p_value[rows] += binomial * special.gammaincc(k, excess[is_open])
    return p_value


def _by_three_moments(total: Floats, n: Floats, chance: float, v: Floats) -> Floats:
    """The same from the shifted gamma distribution that has the mean, variance and skewness of S."""
    square, cube = 1 + (1 - v) ** 2, 1 + 3 * (1 - v) ** 2 + 2 * (1 - v) ** 3
    variance = n * chance * (square - chance)
    third_moment = n * chance * (cube - 3 * chance * square + 2 * chance**2)
    scale = third_moment / (2 * variance)
    shape = variance / scale**2
    p_value: Floats = special.gammaincc(shape, np.maximum(shape + (total - n * chance) / scale, 0))
    return p_value
