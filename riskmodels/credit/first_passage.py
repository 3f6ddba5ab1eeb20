"""Debt of a firm that can be liquidated before maturity: Black and Cox (1976), with a grace period.

The barrier is a share of the face value discounted at the riskless rate. With a grace period, the firm
is liquidated only once its assets have stayed below the barrier for that long without a break.

Let Z = ln(V / discounted face value) / s: a Brownian motion with drift m = -s/2, or +s/2 when the assets
are the numeraire. A firm defaults if Z ends below 0, as in Merton's model, or if it is liquidated on a
path that would have ended above 0. Only the chance of that second event is new, and it is wanted under
both drifts: the first gives pd, and the second gives the assets that creditors receive.
"""

import numpy as np
import scipy  # It loads `special` on first use, and the settings import this module.
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, as_floats
from riskmodels.credit.spreads import RiskyDebt, merton_debt

# Abate and Whitt's (1995) Euler inversion: the relative error from aliasing is about e^-DAMPING.
DAMPING = 20.0
PLAIN_TERMS, AVERAGED_TERMS = 40, 12


def first_passage_debt(
    asset_value: ArrayLike,
    asset_vol: ArrayLike,
    face_value: ArrayLike,
    rate: ArrayLike,
    maturity: ArrayLike,
    barrier: float,
    grace_years: float = 0.0,
    liquidation_cost: float = 0.0,
) -> RiskyDebt:
    """The value, spread and default probability of debt whose issuer can be liquidated before maturity.

    With no cost it equals `merton_debt` when `barrier` is 0 or the grace period reaches the maturity.
    For a firm already below the barrier, the grace period starts now; with none, its hazard is infinite.

    Args:
        asset_value, asset_vol, face_value, rate, maturity: As in `merton_debt`.
        barrier: The level of assets that triggers liquidation, as a share of the discounted face value, from
            0 to 1.
        grace_years: How long assets must stay below the barrier without a break.
        liquidation_cost: Share of the assets lost in any default, below 1. Creditors get the rest.

    Returns:
        A `RiskyDebt` in the shape to which the first five arguments broadcast. NaN in them gives NaN.

    Raises:
        ValueError: One of the last three arguments is outside its range.
    """
    if not (0 <= barrier <= 1 and grace_years >= 0 and 0 <= liquidation_cost < 1):
        raise ValueError("barrier must be in [0, 1], liquidation_cost in [0, 1) and grace_years 0 or more")
    value, vol, face, rates, years = as_floats(asset_value, asset_vol, face_value, rate, maturity)
    at_maturity = merton_debt(value, vol, face, rates, years)
    with np.errstate(all="ignore"):
        start = (np.log(value / face) + rates * years) / vol
        early, early_assets = np.zeros(start.shape), np.zeros(start.shape)
        at_risk = np.isfinite(start) & (years > grace_years) & (barrier > 0)
        paths = start[at_risk], np.log(barrier) / vol[at_risk], vol[at_risk], years[at_risk]
        early[at_risk], early_assets[at_risk] = (
            _after_grace(*paths, grace_years) if grace_years else _at_touch(*paths)
        )

        is_liquidated = at_risk & (start * vol <= np.log(barrier)) & (grace_years == 0)
        survival = np.where(is_liquidated, 0, np.maximum(at_maturity.survival - early, 0))
        pd = np.where(is_liquidated, 1, np.minimum(at_maturity.pd + early, 1))
        assets = np.minimum(at_maturity.pd * at_maturity.recovery_rate + early_assets, pd)
        recovered = (1 - liquidation_cost) * assets
        expected_loss = (
            np.maximum(at_maturity.expected_loss + early - early_assets, 0) + liquidation_cost * assets
        )
        log_price = np.where(expected_loss < 0.5, np.log1p(-expected_loss), np.log(survival + recovered))
        return RiskyDebt(
            pd=pd,
            survival=survival,
            debt_value=face * np.exp(log_price - rates * years),
            spread=np.abs(log_price) / years,
            expected_loss=expected_loss,
            recovery_rate=np.where(
                pd > 1e-300, recovered / pd, (1 - liquidation_cost) * at_maturity.recovery_rate
            ),
            hazard_rate=np.abs(np.where(pd < 0.5, np.log1p(-pd), np.log(survival))) / years,
        )


def _at_touch(start: Floats, barrier: Floats, vol: Floats, years: Floats) -> tuple[Floats, Floats]:
    """The reflection principle: P = e^(2m(l - z)) N((2l - z + mT) / √T), for a start z and a barrier l."""
    level = np.minimum(barrier, start)
    reflected, root = 2 * level - start, np.sqrt(years)
    return (
        np.exp(vol * (start - level) + scipy.special.log_ndtr((reflected - vol * years / 2) / root)),
        np.exp(vol * level + scipy.special.log_ndtr((reflected + vol * years / 2) / root)),
    )


def _after_grace(
    start: Floats, barrier: Floats, vol: Floats, years: Floats, grace: float
) -> tuple[Floats, Floats]:
    """The same two figures, by inverting their Laplace transforms in the time beyond the grace period.

    The transform is that of a Parisian option (Chesney, Jeanblanc-Picqué and Yor, 1997). With
    θ² = 2λ + m² and D the grace period, it is e^(-mz) e^(-θ(z - 2l)) G / (θ(θ - m)), where
    G = ψ(-θ√D) / ψ(θ√D) and ψ(x) = 1 + x √(2π) e^(x²/2) N(x).
    """
    time = years - grace
    above, depth = np.maximum(start - barrier, 0), np.maximum(barrier - start, 0)
    distance = above - barrier
    is_below = depth > 0
    # A contour through the saddle point keeps the relative accuracy of a safe bank's tiny probability.
    damping = DAMPING + distance**2 / time
    log_scale = damping / 2 + vol * start / 2 - vol**2 * grace / 8

    chance, assets = np.zeros(start.shape), np.zeros(start.shape)
    for term, weight in enumerate(_euler_weights()):
        theta = np.sqrt((damping + 2j * np.pi * term) / time + vol**2 / 4)
        x = theta * np.sqrt(grace)
        psi = 1 - x * np.sqrt(np.pi / 2) * scipy.special.erfcx(x / np.sqrt(2))
        delay = np.exp(-(x**2) / 2)
        excursion = psi / (psi * delay + x * np.sqrt(2 * np.pi))
        transform = excursion * np.exp(-theta * depth)
        # A firm that starts below may also use up its first grace period without touching the barrier.
        x_below, gap = x[is_below], depth[is_below] / np.sqrt(grace)
        stays_below = (
            np.exp(x_below**2 / 2 - x_below * gap + scipy.special.log_ndtr(gap - x_below))
            - np.exp(-(gap**2) / 2) * scipy.special.erfcx((x_below + gap) / np.sqrt(2)) / 2
        )
        transform[is_below] += stays_below * (1 - (excursion * delay)[is_below])
        transform *= np.exp(log_scale - theta * distance) / theta
        chance += weight * (transform / (theta + vol / 2)).real
        assets += weight * (transform / (theta - vol / 2)).real
    return np.maximum(chance / time, 0), np.maximum(assets / time, 0)


def _euler_weights() -> Floats:
    """An alternating series whose last partial sums are averaged with binomial weights."""
    shares = scipy.special.comb(AVERAGED_TERMS, np.arange(AVERAGED_TERMS + 1)) / 2**AVERAGED_TERMS
    weights: Floats = np.concatenate([[0.5], np.ones(PLAIN_TERMS - 1), np.cumsum(shares[::-1])[::-1]])
    weights[1::2] *= -1
    return weights
