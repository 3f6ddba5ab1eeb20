"""Merton's model with a short rate that follows Vasicek (1977): dr = κ(θ - r) dt + v dW."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, as_floats
from riskmodels.credit.spreads import RiskyDebt, merton_debt
from riskmodels.status import Flag, Flags, Status, Statuses

# Half-lives of 69 years and of three weeks. Ten years of rates cannot tell slower or faster ones apart.
SLOWEST_REVERSION, FASTEST_REVERSION = 0.01, 12.0
# A constant series leaves a variance about its mean that is only rounding.
SMALLEST_RATE_VARIANCE = 1e-24


@dataclass(frozen=True)
class ShortRate:
    """The parameters of dr = κ(θ - r) dt + v dW, as numbers or arrays. `fit_short_rate` estimates them.

    Attributes:
        reversion: κ, a year; above zero.
        long_run_rate: θ, as a fraction.
        rate_vol: v, in the rate's own units: 0.01 is one percentage point over a year.
    """

    reversion: ArrayLike
    long_run_rate: ArrayLike
    rate_vol: ArrayLike


@dataclass(frozen=True)
class ShortRateFit:
    """The parameters of a `ShortRate`, with one element for each history; NaN wherever `status` is not OK."""

    reversion: Floats
    long_run_rate: Floats
    rate_vol: Floats
    status: Statuses
    flags: Flags


def fit_short_rate(rates: ArrayLike, step_years: float = 1 / 12, min_rates: int = 12) -> ShortRateFit:
    """Fit Vasicek's short rate, dr = κ(θ - r) dt + v dW, through its exact AR(1) form.

    θ is the sample mean. Estimating it from the regression's intercept instead divides by one minus the
    slope, and sends θ anywhere when rates have been trending.

    Args:
        rates: Evenly spaced fractions, as (..., dates), oldest first and padded at the end with NaN.
        step_years: The time between them.
        min_rates: A history with fewer rates, or with fewer than 3, is INSUFFICIENT_HISTORY.

    Returns:
        A `ShortRateFit` in the shape (...). κ is held between 0.01 and 12, and is flagged AT_BOUND there. A
        rate that never moves has v = 0.
    """
    history = np.asarray(rates, dtype=np.float64)
    n_rates = np.isfinite(history).sum(axis=-1)
    ok = n_rates >= max(min_rates, 3)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = np.nansum(history, axis=-1) / n_rates
        gaps = history - mean[..., None]
        after = gaps[..., 1:]
        before = np.where(np.isnan(after), np.nan, gaps[..., :-1])
        squares = np.nansum(before**2, axis=-1)
        moves = squares > SMALLEST_RATE_VARIANCE
        free_slope = np.where(moves, np.nansum(before * after, axis=-1) / squares, 1)
        slope = np.clip(
            free_slope, np.exp(-FASTEST_REVERSION * step_years), np.exp(-SLOWEST_REVERSION * step_years)
        )
        reversion = -np.log(slope) / step_years
        step_variance = np.nansum((after - slope[..., None] * before) ** 2, axis=-1) / (n_rates - 1)
        rate_vol = np.where(moves, np.sqrt(step_variance * 2 * reversion / (1 - slope**2)), 0)
    return ShortRateFit(
        reversion=np.where(ok, reversion, np.nan),
        long_run_rate=np.where(ok, mean, np.nan),
        rate_vol=np.where(ok, rate_vol, np.nan),
        status=np.where(ok, Status.OK, Status.INSUFFICIENT_HISTORY).astype(np.uint8),
        flags=np.where(ok & moves & (slope != free_slope), Flag.AT_BOUND, 0).astype(np.uint32),
    )


def zero_yield(rate: ArrayLike, short_rate: ShortRate, maturity: ArrayLike) -> Floats:
    """The continuously compounded yield of a riskless zero-coupon bond.

    `rate` is today's short rate as a fraction, and `maturity` is in years. They broadcast with the fields of
    `short_rate`, and NaN gives NaN.
    """
    now, reversion, long_run, rate_vol, years = as_floats(
        rate, short_rate.reversion, short_rate.long_run_rate, short_rate.rate_vol, maturity
    )
    duration, _, mean_square = _durations(reversion, years)
    return long_run + (now - long_run) * duration / years - rate_vol**2 * mean_square / 2


def vasicek_debt(
    asset_value: ArrayLike,
    asset_vol: ArrayLike,
    face_value: ArrayLike,
    rate: ArrayLike,
    maturity: ArrayLike,
    short_rate: ShortRate,
    correlation: ArrayLike = 0.0,
) -> RiskyDebt:
    """Merton's formula with the zero yield for r and, for s², the mean of s² + 2 rho s v B(t) + v² B(t)².

    B(t) = (1 - e^(-κt)) / κ, and rho is the correlation of assets with the short rate. The spread is over the
    model's own zero yield, and pd is under the forward measure, which is the one that prices the debt.

    Args:
        asset_value, asset_vol, face_value, maturity: As in `merton_debt`.
        rate: Today's short rate, as a fraction.
        short_rate: The process that it follows.
        correlation: rho, from -1 to 1.

    Returns:
        A `RiskyDebt` in the shape to which the arguments broadcast. NaN gives NaN.
    """
    vol, reversion, rate_vol, rho, years = as_floats(
        asset_vol, short_rate.reversion, short_rate.rate_vol, correlation, maturity
    )
    _, mean, mean_square = _durations(reversion, years)
    forward_vol = np.sqrt(vol**2 + 2 * rho * vol * rate_vol * mean + rate_vol**2 * mean_square)
    return merton_debt(asset_value, forward_vol, face_value, zero_yield(rate, short_rate, years), years)


def _durations(reversion: Floats, years: Floats) -> tuple[Floats, Floats, Floats]:
    """B(T), and the means of B(t) and B(t)² over the bond's life."""
    duration = -np.expm1(-reversion * years) / reversion
    mean = (1 - duration / years) / reversion
    return duration, mean, (mean - duration**2 / (2 * years)) / reversion
