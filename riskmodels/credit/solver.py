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
LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


@dataclass(frozen=True)
class AssetFit:
    """The result of `solve_assets`, in the arguments' shape. The figures are NaN wherever `status` is not OK.

    Attributes:
        asset_value: V, in the unit of the equity value.
        asset_vol: s, a fraction a year.
        d2: The risk-neutral distance to default.
        status: `Status` codes.
    """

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
    """The asset value V and volatility s that Merton's model implies from a firm's shares.

        E = V N(d1) - X e^(-rT) N(d2)        sE E = N(d1) s V
        d1 = (ln(V/X) + (r + s²/2) T) / (s √T)        d2 = d1 - s √T

    Args:
        equity_value: E, the market value of all the shares.
        equity_vol: sE, a fraction a year.
        strike: X, the debt due at the horizon, in the unit of E.
        rate: r, the continuously compounded risk-free rate, as a fraction. It may be zero or negative.
        horizon: T, in years.

    Returns:
        An `AssetFit` in the shape to which the arguments broadcast. The status is INVALID_INPUT where one is
        missing or, except for `rate`, not above zero. It is NOT_CONVERGED where no root is found, or where
        equity is so thin that the root would be rounding noise.
    """
    inputs = as_floats(equity_value, equity_vol, strike, rate, horizon)
    shape = inputs[0].shape
    rows = [values.reshape(-1) for values in inputs]
    figures, status = np.empty((3, rows[0].size)), np.empty(rows[0].size, np.uint8)
    with np.errstate(all="ignore"):
        for start in range(0, status.size, BLOCK):
            block = slice(start, start + BLOCK)
            status[block] = _solve_block(figures[:, block], *(values[block] for values in rows))
    asset_value, asset_vol, d2 = (values.reshape(shape) for values in figures)
    return AssetFit(asset_value, asset_vol, d2, status.reshape(shape))


def _solve_block(
    figures: Floats, equity: Floats, vol: Floats, debt: Floats, rate: Floats, years: Floats
) -> Statuses:
    """Fill `figures` with V, s and d2."""
    discounted_debt, root_years = debt * np.exp(-rate * years), np.sqrt(years)
    equity_ratio, equity_sd = equity / discounted_debt, vol * root_years
    valid = (equity > 0) & (equity_ratio > 0) & (equity_sd > 0) & np.isfinite(equity_ratio * equity_sd)
    d2 = np.full(len(equity), np.nan)
    d2[valid] = _find_d2(equity_ratio[valid], equity_sd[valid])

    asset_sd = equity_sd * equity_ratio / (equity_ratio + scipy.special.ndtr(d2))
    figures[0] = discounted_debt * np.exp(asset_sd * (d2 + 0.5 * asset_sd))
    figures[1], figures[2] = asset_sd / root_years, d2
    status = np.full(len(equity), Status.OK, np.uint8)
    failed = np.flatnonzero(~(asset_sd > SMALLEST_ASSET_SD))
    figures[:, failed] = np.nan
    status[failed] = np.where(valid[failed], Status.NOT_CONVERGED, Status.INVALID_INPUT)
    return status


def _find_d2(equity_ratio: Floats, equity_sd: Floats) -> Floats:
    # V <= E + K bounds d2 on both sides. The upper bound is the root itself when debt is riskless.
    equity_share = equity_ratio / (1 + equity_ratio)
    lowest_sd = equity_sd * equity_share
    d2 = np.log1p(equity_ratio) / lowest_sd - lowest_sd / 2
    low, high = -np.sqrt(-2 * np.log(equity_share)) - equity_sd - 1, d2 + 1
    # With little equity, the bound is d2 + n(d2)/N(d2). Roughly undoing that saves a step.
    density = _normal_density(d2)
    d2 = np.maximum(d2 - density * (1 + density * (2.3 + 12 * density)) * (1 - equity_share), low)

    roots = np.empty(d2.size)
    unsolved = np.arange(d2.size)
    for _ in range(MAX_STEPS):
        residual, slope, curvature = _equation(d2, equity_ratio, equity_sd)
        newton_step = residual / slope
        stepped = d2 - newton_step / np.maximum(1 - 0.5 * newton_step * curvature / slope, 0.5)
        roots[unsolved] = stepped
        rest = np.flatnonzero(~(np.abs(newton_step) <= STEP_TOLERANCE))
        if rest.size == 0:
            return roots
        unsolved, equity_ratio, equity_sd = unsolved[rest], equity_ratio[rest], equity_sd[rest]
        above_root, tried, d2 = residual[rest] > 0, d2[rest], stepped[rest]
        low, high = np.where(above_root, low[rest], tried), np.where(above_root, tried, high[rest])
        d2 = np.where((d2 > low) & (d2 < high), d2, (low + high) / 2)
    roots[unsolved] = np.nan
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
    density: Floats = np.exp(-0.5 * x * x - LOG_ROOT_TWO_PI)
    return density
