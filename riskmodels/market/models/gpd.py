"""Peaks over a threshold, on the losses themselves or on GARCH's standardised ones."""

import numpy as np
from scipy import special

from riskmodels.arrays import Floats
from riskmodels.market.fits.extremes import fit_gpd
from riskmodels.market.models.garch import garch_filter
from riskmodels.market.models.historical import sorted_quantile
from riskmodels.market.models.normal import rescale
from riskmodels.market.options import VarOptions
from riskmodels.market.windows import Estimate, Windows
from riskmodels.status import Status


def gpd_tail(returns: Floats, levels: Floats, options: VarOptions) -> Estimate:
    """VaR = u + (b/xi)(p^-xi - 1) and ES = (VaR + b - xi u)/(1 - xi), with p = (n/Nu)(1 - q).

    Ties at the threshold u can leave so few excesses that p > 1. The quantile is then one of the ties, and
    ES averages them with the excesses.
    """
    losses = np.sort(-returns, axis=1)
    threshold = sorted_quantile(losses, np.array([options.threshold_quantile]))
    fit = fit_gpd(losses, threshold, options.xi_bounds)
    scale, xi = fit.scale[:, None], fit.xi[:, None]
    p = losses.shape[1] / fit.n_excesses[:, None] * (1 - levels)
    excess = scale * special.boxcox(1 / np.minimum(p, 1), xi)
    var = threshold + excess
    return Estimate(var, var + (scale + xi * excess) / (1 - xi) / np.maximum(p, 1), fit.status, fit.flags)


def gpd_static(windows: Windows) -> Estimate:
    """The tail of the window's losses."""
    return gpd_tail(windows.returns, windows.levels, windows.options)


def gpd_dynamic(windows: Windows) -> Estimate:
    """McNeil and Frey: VaR = sqrt(h) z - m, with z from the tail of `garch`'s standardised losses."""
    filtered = windows.shared(garch_filter)
    tail = gpd_tail(filtered.residuals, windows.levels, windows.options)
    return Estimate(
        *rescale(filtered.mean, filtered.vol, tail.var, tail.es),
        np.where(filtered.status == Status.OK, tail.status, filtered.status),
        filtered.flags | tail.flags,
    )
