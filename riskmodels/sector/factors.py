"""The Gaussian model with several factors: bank i defaults if b_i . X + s_i e_i < N⁻¹(pd_i)."""

from collections.abc import Iterator

import numpy as np
import scipy
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats
from riskmodels.sector.losses import BLOCK, Losses, checked_inputs


def principal_loadings(returns: ArrayLike, n_factors: int) -> Floats:
    """Loadings by (bank, factor), from the principal components of returns by (day, bank).

    Days on which any return is NaN are left out. With few banks, a component also holds some of each
    bank's own noise, so the correlations that it implies are too high.
    """
    days = np.asarray(returns, dtype=np.float64)
    days = days[np.isfinite(days).all(axis=1)]
    if not 1 <= n_factors <= days.shape[1] or len(days) < 3 or not days.std(axis=0).all():
        raise ValueError(
            "it needs three whole days, returns that vary, and from 1 factor to one for each bank"
        )
    variances, vectors = np.linalg.eigh(np.atleast_2d(np.corrcoef(days, rowvar=False)))
    loadings = (vectors * np.sqrt(np.maximum(variances, 0)))[:, ::-1][:, :n_factors]
    return np.asarray(loadings * np.where(loadings.sum(axis=0) < 0, -1, 1))


def factor_losses(
    loss_if_default: ArrayLike,
    pd: ArrayLike,
    loadings: ArrayLike,
    confidence: float,
    n_draws: int = 1_000_000,
    seed: int = 0,
) -> Losses:
    """By simulation, so VaR and ES have an error of about 1 / √(n_draws (1 - confidence)) of themselves.

    `loadings` is by (bank, factor), and each bank's squares add up to at most 1. With one factor and every
    loading √rho, this is `gaussian_losses`, which has the other arguments.
    """
    sizes, pds = checked_inputs(loss_if_default, pd, confidence)
    weights = np.asarray(loadings, dtype=np.float64).reshape(len(sizes), -1)
    own_variance = 1 - (weights**2).sum(axis=1)
    if not (own_variance > -1e-9).all():
        raise ValueError("the squares of a bank's loadings must add up to at most 1")
    own_sd, thresholds = np.sqrt(np.maximum(own_variance, 0)), scipy.special.ndtri(pds)

    def defaults() -> Iterator[Booleans]:
        """The same draws at each call, a block at a time."""
        rng, block = np.random.default_rng(seed), max(BLOCK // (4 * len(sizes)), 1)
        for n_rows in np.diff([*range(0, n_draws, block), n_draws]):
            shared = rng.standard_normal((n_rows, weights.shape[1])) @ weights.T
            yield shared + own_sd * rng.standard_normal(shared.shape) < thresholds

    totals = np.concatenate([block @ sizes for block in defaults()])
    var = float(np.quantile(totals, confidence, method="inverted_cdf"))
    n_tail = (1 - confidence) * n_draws
    in_tail = np.where(totals == var, (n_tail - (totals > var).sum()) / (totals == var).sum(), totals > var)
    contributions, start = np.zeros(len(sizes)), 0
    for block in defaults():
        contributions += sizes * (in_tail[start : start + len(block)] @ block) / n_tail
        start += len(block)
    return Losses(float(pds @ sizes), var, float(contributions.sum()), contributions)
