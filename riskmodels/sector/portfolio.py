"""A sector as one firm, and the value of standing behind its banks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats, as_floats
from riskmodels.credit.distance import distance_to_default
from riskmodels.credit.spreads import merton_debt

# The one-factor model needs a correlation in [0, 1), and its integral gets sharp near 1.
HIGHEST_CORRELATION = 0.95


@dataclass(frozen=True)
class Comovement:
    """How banks' assets move together. In Merton's model they are as correlated as their shares.

    Build one with `of_returns` or `assumed`.

    Attributes:
        mean_correlation: Over the pairs that could be measured. It stands for the pairs that could not.
        is_measured: For each bank, whether its own returns are used.
        scores: The measured banks' returns, scaled so that the product of two rows is their correlation.
    """

    mean_correlation: float
    is_measured: Booleans
    scores: Floats

    @classmethod
    def assumed(cls, n_banks: int, correlation: float) -> "Comovement":
        """The same `correlation` for every pair of `n_banks` banks."""
        return cls(correlation, np.zeros(n_banks, bool), np.empty((0, 0)))

    @classmethod
    def of_returns(cls, returns: Floats, min_returns: int, fallback: float) -> "Comovement":
        """Measure the correlations from the banks' shares. Their mean is held between 0 and 0.95.

        Args:
            returns: Daily returns as (banks, days). NaN counts as the bank's mean, so that no sum of banks
                has a negative variance.
            min_returns: A bank with fewer, or whose returns never vary, is not measured.
            fallback: The correlation of every pair, if fewer than two banks are measured.
        """
        counts = np.isfinite(returns).sum(axis=1)
        centred = np.nan_to_num(returns - (np.nansum(returns, axis=1) / np.maximum(counts, 1))[:, None])
        norms = np.sqrt((centred**2).sum(axis=1))
        is_measured = (counts >= min_returns) & (norms > 0)
        n_measured = int(is_measured.sum())
        if n_measured < 2:
            return cls.assumed(len(returns), fallback)
        scores = centred[is_measured] / norms[is_measured, None]
        mean = ((scores.sum(axis=0) ** 2).sum() - n_measured) / (n_measured * (n_measured - 1))
        return cls(float(np.clip(mean, 0, HIGHEST_CORRELATION)), is_measured, scores)

    def sd_of_sum(self, sds: Floats) -> float:
        """sqrt(sum of rho_ij sd_i sd_j): the standard deviation of a sum, from one of `sds` for each bank."""
        measured, others = sds[self.is_measured], (sds[~self.is_measured] ** 2).sum()
        other_pairs = sds.sum() ** 2 - measured.sum() ** 2 - others
        among_measured = ((measured[:, None] * self.scores).sum(axis=0) ** 2).sum()
        return float(np.sqrt(among_measured + others + self.mean_correlation * other_pairs))


def portfolio_dd(
    asset_value: ArrayLike,
    asset_vol: ArrayLike,
    default_point: ArrayLike,
    drift: ArrayLike,
    comovement: Comovement,
    horizon: float = 1.0,
) -> float:
    """d2 of one firm that holds all the banks' assets and owes all their debts.

    Its volatility and drift are those of the banks' assets, weighted by value. One bank's capital covers
    another's loss here, so the figure is optimistic.

    Args:
        asset_value, asset_vol, default_point, drift: As in `distance_to_default`, with one element for each
            bank. Any NaN makes the result NaN.
        comovement: The correlations of the same banks, in the same order.
        horizon: T, in years.
    """
    values, vols, debts, drifts = as_floats(asset_value, asset_vol, default_point, drift)
    weights = values / values.sum()
    vol = comovement.sd_of_sum(weights * vols)
    return float(distance_to_default(values.sum(), vol, debts.sum(), (weights * drifts).sum(), horizon))


def implicit_put(
    asset_value: ArrayLike, asset_vol: ArrayLike, face_value: ArrayLike, rate: ArrayLike, horizon: float = 1.0
) -> Floats:
    """X e^(-rT) N(-d2) - V N(-d1): what a guarantee of each bank's liabilities is worth.

    The arguments are those of `merton_debt`, with `horizon` as the maturity in years. They broadcast, and NaN
    gives NaN. The result is in the unit of `face_value`.
    """
    face, rates = as_floats(face_value, rate)
    return (
        face
        * np.exp(-rates * horizon)
        * merton_debt(asset_value, asset_vol, face, rates, horizon).expected_loss
    )
