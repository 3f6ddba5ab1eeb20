"""The correlation of two banks' defaults that each factor model implies."""

from functools import cache

import numpy as np
import scipy  # It loads `special` on first use, and the settings import this module.
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, as_floats


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Nodes and weights on [-1, 1]. Finding them costs far more than using them."""
    return np.polynomial.legendre.leggauss(64)


def gaussian_default_correlation(pd: ArrayLike, other_pd: ArrayLike, correlation: float) -> Floats:
    """(P(both default) - p q) / √(p (1 - p) q (1 - q)), when the banks' assets have that `correlation`.

    The two probabilities broadcast. The result is NaN where either is 0 or 1.

    >>> round(float(gaussian_default_correlation(0.01, 0.01, 0.2)), 4)
    0.0241
    """
    if not 0 <= correlation < 1:
        raise ValueError("correlation must be in [0, 1)")
    p, q = as_floats(pd, other_pd)
    h, k = scipy.special.ndtri(p)[..., None], scipy.special.ndtri(q)[..., None]
    # The covariance is the bivariate normal density integrated over the correlation, here as sin(angle).
    # Subtracting p q from the joint probability would leave only rounding error for sound banks.
    nodes, weights = _quadrature()
    widest = np.arcsin(correlation)
    angle = widest * (nodes + 1) / 2
    with np.errstate(invalid="ignore", divide="ignore"):
        density = np.exp(-(h**2 - 2 * h * k * np.sin(angle) + k**2) / (2 * np.cos(angle) ** 2))
        covariance = (density * weights).sum(axis=-1) * widest / (4 * np.pi)
        default_correlation: Floats = covariance / np.sqrt(p * (1 - p)) / np.sqrt(q * (1 - q))
    return default_correlation


def poisson_gamma_default_correlation(pd: ArrayLike, other_pd: ArrayLike, factor_variance: float) -> Floats:
    """v √(p q) / √((1 + v p) (1 + v q)): that of the banks' counts of defaults, with v the factor's variance.

    The two probabilities broadcast.
    """
    if not factor_variance > 0:
        raise ValueError("factor_variance must be above zero")
    p, q = (factor_variance * each for each in as_floats(pd, other_pd))
    default_correlation: Floats = np.sqrt(p / (1 + p)) * np.sqrt(q / (1 + q))
    return default_correlation
