"""Block maxima."""

import math

import numpy as np
from scipy import special

from riskmodels.arrays import Floats
from riskmodels.market.fits.extremes import fit_gev
from riskmodels.market.windows import Estimate, Windows

# The series for ES is in a = -ln q < 0.7, and a^18 / 18! is below rounding.
ES_TERMS = 18


def gev_tail(xi: Floats, levels: Floats, block: int) -> tuple[Floats, Floats]:
    """Daily VaR and ES when the block's maximum is standard GEV: (samples, levels).

    With a = -ln q, VaR is the block quantile at q^block: ((block a)^-xi - 1)/xi. ES is the mean of VaR over
    the levels above q. Integrating term by term gives a series that is exact at xi = 0 too:
    sum over k >= 1 of -(-a)^k (k VaR + 1) / (k! (k - xi)), divided by 1 - q.
    """
    a = -np.log(levels)
    var = special.boxcox(1 / (block * a), xi[:, None])
    es = np.zeros_like(var)
    for k in range(1, ES_TERMS):
        es -= (-a) ** k / math.factorial(k) * (k * var + 1) / (k - xi[:, None])
    return var, es / (1 - levels)


def gev(windows: Windows) -> Estimate:
    """A GEV fitted to each block's worst loss. Blocks end at the origin; spare days are the oldest."""
    options = windows.options
    blocks = windows.returns[:, options.window % options.block_size :]
    maxima = -blocks.reshape(len(blocks), -1, options.block_size).min(axis=2)
    fit = fit_gev(maxima, options.xi_bounds)
    var, es = gev_tail(fit.xi, windows.levels, options.block_size)
    location, scale = fit.location[:, None], fit.scale[:, None]
    return Estimate(location + scale * var, location + scale * es, fit.status, fit.flags)
