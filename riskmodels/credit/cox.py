"""Default as the first jump of a Cox process, whose intensity follows dh = k(m - h) dt + v √h dW."""

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, as_floats


def cox_survival(
    intensity: ArrayLike, speed: ArrayLike, mean: ArrayLike, vol: ArrayLike, maturity: ArrayLike
) -> Floats:
    """E[exp(-∫h)], which has the form of a bond's price in Cox, Ingersoll and Ross (1985).

    Args:
        intensity: h today, a year.
        speed: k, above zero.
        mean: m, to which the intensity reverts.
        vol: v. At zero the intensity is certain.

    Returns:
        The probability of no default by the maturity. NaN where an input is outside its range.
    """
    start, k, m, v, years = as_floats(intensity, speed, mean, vol, maturity)
    is_valid = (start >= 0) & (k > 0) & (m >= 0) & (v >= 0) & (years >= 0)
    k, years = np.where(is_valid, k, np.nan), np.where(is_valid, years, np.nan)
    root = np.sqrt(k**2 + 2 * v**2)
    # Written so that nothing is divided by v², and no exponent grows with the maturity.
    grown = -np.expm1(-root * years) / root
    small = v**2 * grown / (root + k)
    stretch = np.divide(-np.log1p(-small), small, out=np.ones_like(small), where=small > 0)
    return np.asarray(
        np.exp(2 * k * m * (grown * stretch - years) / (root + k) - start * grown / (1 - small))
    )


def cox_spread(survival: ArrayLike, maturity: ArrayLike, recovery_rate: ArrayLike = 0.4) -> Floats:
    """The spread of a zero-coupon bond that pays `recovery_rate` at its maturity after a default."""
    alive, years, recovery = as_floats(survival, maturity, recovery_rate)
    return np.asarray(-np.log(recovery + (1 - recovery) * alive) / years)
