"""The value and spread of a firm's debt in Merton's model."""

from dataclasses import dataclass

import numpy as np
import scipy  # It loads `special` on first use, and the settings import this module.
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, as_floats
from riskmodels.credit.distance import distance_to_default


@dataclass(frozen=True)
class RiskyDebt:
    """Risk-neutral figures for a zero-coupon claim, each in the shape of the arguments.

    Attributes:
        pd: Probability of default by maturity. It is cumulative, not yearly.
        survival: 1 - pd.
        debt_value: Today's value, in the unit of the face value.
        spread: Continuously compounded yield over the risk-free rate, as a fraction: 0.01 is 100 bp.
        expected_loss: Share of face value. It is pd x (1 - recovery_rate), except in `reduced_form_debt`.
        recovery_rate: Expected share of face value that is recovered in a default. In `reduced_form_debt` it
            is a share of market value.
        hazard_rate: The constant default intensity a year that gives the same survival.
    """

    pd: Floats
    survival: Floats
    debt_value: Floats
    spread: Floats
    expected_loss: Floats
    recovery_rate: Floats
    hazard_rate: Floats


def merton_debt(
    asset_value: ArrayLike, asset_vol: ArrayLike, face_value: ArrayLike, rate: ArrayLike, maturity: ArrayLike
) -> RiskyDebt:
    """The value, spread and default probability of debt that can default only at maturity.

        pd = N(-d2)        spread = -(1/T) ln(N(d2) + V / (X e^(-rT)) N(-d1))

    Args:
        asset_value: V, as from `solve_assets`.
        asset_vol: s, a fraction a year.
        face_value: X, the debt due at maturity, in the unit of V.
        rate: r, the continuously compounded risk-free rate, as a fraction.
        maturity: T, in years.

    Returns:
        A `RiskyDebt` in the shape to which the arguments broadcast. NaN gives NaN.
    """
    value, vol, face, rates, years = as_floats(asset_value, asset_vol, face_value, rate, maturity)
    d2 = distance_to_default(value, vol, face, rates, years)
    d1 = d2 + vol * np.sqrt(years)
    # In logs throughout: the formula as written rounds a safe bank's spread to zero or below.
    with np.errstate(divide="ignore", invalid="ignore"):
        log_pd, log_survival = scipy.special.log_ndtr(-d2), scipy.special.log_ndtr(d2)
        log_recovered = np.log(value / face) + rates * years + scipy.special.log_ndtr(-d1)
        log_recovery_rate = np.minimum(log_recovered - log_pd, 0)
        expected_loss = np.exp(log_pd) * np.abs(np.expm1(log_recovery_rate))
        log_price = np.where(
            expected_loss < 0.5, np.log1p(-expected_loss), np.logaddexp(log_survival, log_recovered)
        )
    return RiskyDebt(
        pd=np.exp(log_pd),
        survival=np.exp(log_survival),
        debt_value=face * np.exp(log_price - rates * years),
        spread=np.abs(log_price) / years,
        expected_loss=expected_loss,
        recovery_rate=np.exp(log_recovery_rate),
        hazard_rate=np.abs(log_survival) / years,
    )


def risk_premium(drift: ArrayLike, rate: ArrayLike, asset_vol: ArrayLike) -> Floats:
    """(mu - r) / s: the assets' excess return for each unit of their risk.

    All three are fractions a year. They broadcast, and NaN gives NaN.
    """
    growth, rates, vol = as_floats(drift, rate, asset_vol)
    return (growth - rates) / vol
