"""Normal returns with the window's moments."""

from statistics import NormalDist

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.market.windows import Estimate, Windows


def normal_tail(levels: Floats) -> tuple[Floats, Floats]:
    """VaR z = N^-1(q) and ES n(z) / (1 - q) of a standard normal loss."""
    standard = NormalDist()
    var = np.array([standard.inv_cdf(level) for level in levels])
    return var, np.array([standard.pdf(z) for z in var]) / (1 - levels)


def rescale(mean: Floats, scale: Floats, var: Floats, es: Floats) -> tuple[Floats, Floats]:
    """VaR and ES of the return mean + scale z, from those of z."""
    return scale[:, None] * var - mean[:, None], scale[:, None] * es - mean[:, None]


def normal(windows: Windows) -> Estimate:
    """VaR = s z - m, with the window's mean m and sample standard deviation s."""
    returns = windows.returns
    return Estimate(*rescale(returns.mean(axis=1), returns.std(axis=1, ddof=1), *normal_tail(windows.levels)))
