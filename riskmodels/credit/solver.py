"""Asset value and volatility from equity value and volatility: Merton's two equations, for arrays.

    E = V N(d1) - K N(d2)        sE E = N(d1) s V        with K = X e^(-rT)

Write e = E/K and v = sE √T. The two equations give s√T = v e / (e + N(d2)), and the definition of d2
gives ln(V/K) = s√T d2 + s²T/2. That leaves one unknown, d2, and one equation with no money in it:

    g(d2) = ln(V/K) + ln N(d1) - ln(e + N(d2)) = 0

It is solved by Halley's method inside a bracket, so it converges however levered the firm is.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # It loads `special` on first use, and the settings import this module.
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, as_floats
from riskmodels.status import Status, Statuses

MAX_STEPS = 100
# The last step is still taken, so the error left is about the cube of this.
STEP_TOLERANCE = 1e-5
# Rounding moves the root by about 1e-16 / s√T, so below this the answer would be noise.
SMALLEST_ASSET_SD = 1e-10
# Blocks this size keep the temporaries in the processor's cache.
BLOCK = 8192


@dataclass(frozen=True)
class AssetFit:
    """The solution in the arguments' shape; NaN wherever `status` is not OK."""

    asset_value: Floats
    asset_vol: Floats
    d2: Floats
    status: Statuses


def solve_assets(
    equity_value: ArrayLike,
    equity_vol: ArrayLike,
    strike: ArrayLike,
    rate: ArrayLike,
    horizon: ArrayLike = 1.0,
) -> AssetFit:
    """Solve for V and s. Arguments broadcast. A missing or non-positive one (bar `rate`) is INVALID_INPUT."""
    equity, vol, debt, rates, years = as_floats(equity_value, equity_vol, strike, rate, horizon)
    with np.errstate(all="ignore"):
        discounted_debt = debt * np.exp(-rates * years)
        equity_ratio = equity / discounted_debt
        equity_sd = vol * np.sqrt(years)
        valid = (equity > 0) & (equity_ratio > 0) & (equity_sd > 0) & np.isfinite(equity_ratio * equity_sd)

        ratios, sds = equity_ratio[valid], equity_sd[valid]
        roots = np.empty(ratios.size)
        for start in range(0, roots.size, BLOCK):
            block = slice(start, start + BLOCK)
            roots[block] = _find_d2(ratios[block], sds[block])
        d2 = np.full(equity.shape, np.nan)
        d2[valid] = roots

        asset_sd = equity_sd * equity_ratio / (equity_ratio + scipy.special.ndtr(d2))
        converged = asset_sd > SMALLEST_ASSET_SD
        asset_sd = np.where(converged, asset_sd, np.nan)
        status = np.where(converged, Status.OK, np.where(valid, Status.NOT_CONVERGED, Status.INVALID_INPUT))
        return AssetFit(
            asset_value=discounted_debt * np.exp(asset_sd * (d2 + asset_sd / 2)),
            asset_vol=asset_sd / np.sqrt(years),
            d2=np.where(converged, d2, np.nan),
            status=status.astype(np.uint8),
        )


def _find_d2(equity_ratio: Floats, equity_sd: Floats) -> Floats:
    # V <= E + K bounds d2 on both sides. The upper bound is the root itself when debt is riskless,
    # which makes it a good start.
    equity_share = equity_ratio / (1 + equity_ratio)
    lowest_sd = equity_sd * equity_share
    d2 = np.log1p(equity_ratio) / lowest_sd - lowest_sd / 2
    low, high = -np.sqrt(-2 * np.log(equity_share)) - equity_sd - 1, d2 + 1

    roots = np.full(d2.size, np.nan)
    unsolved = np.arange(d2.size)
    for _ in range(MAX_STEPS):
        residual, slope, curvature = _equation(d2, equity_ratio, equity_sd)
        above_root = residual > 0
        low, high = np.where(above_root, low, d2), np.where(above_root, d2, high)
        newton_step = residual / slope
        d2 = d2 - newton_step / np.maximum(1 - 0.5 * newton_step * curvature / slope, 0.5)
        solved = np.abs(newton_step) <= STEP_TOLERANCE
        roots[unsolved[solved]] = d2[solved]
        rest = np.flatnonzero(~solved)
        if rest.size == 0:
            break
        unsolved, d2, low, high = unsolved[rest], d2[rest], low[rest], high[rest]
        equity_ratio, equity_sd = equity_ratio[rest], equity_sd[rest]
        d2 = np.where((d2 > low) & (d2 < high), d2, (low + high) / 2)
    return roots


def _equation(d2: Floats, equity_ratio: Floats, equity_sd: Floats) -> tuple[Floats, Floats, Floats]:
    """g and its first two derivatives."""
    hedge_value = equity_ratio + scipy.special.ndtr(d2)
    asset_sd = equity_sd * equity_ratio / hedge_value
    d1 = d2 + asset_sd
    delta = scipy.special.ndtr(d1)
    residual = asset_sd * (d2 + 0.5 * asset_sd) + np.log(delta / hedge_value)

    hedge_growth = _normal_density(d2) / hedge_value
    delta_growth = _normal_density(d1) / delta
    sd_slope = -asset_sd * hedge_growth
    d1_slope = 1 + sd_slope
    slope = asset_sd + d1 * sd_slope + delta_growth * d1_slope - hedge_growth

    sd_curvature = -sd_slope * (d2 + 2 * hedge_growth)
    curvature = (
        sd_slope * (1 + d1_slope)
        + (d1 + delta_growth) * (sd_curvature - delta_growth * d1_slope**2)
        + hedge_growth * (d2 + hedge_growth)
    )
    return residual, slope, curvature


def _normal_density(x: Floats) -> Floats:
    density: Floats = np.exp(-0.5 * x * x) / np.sqrt(2 * np.pi)
    return density
