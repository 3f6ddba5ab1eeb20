"""Default as the first jump of a Poisson process: hazard rates from spreads, and back."""

import numpy as np
import scipy  # It loads `special` on first use, and the settings import this module.
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, as_floats
from riskmodels.credit.spreads import RiskyDebt

# Past this, default within the piece is certain for all purposes, and the spread can rise no further.
LARGEST_HAZARD = 1e4


def constant_hazard(spread: ArrayLike, recovery_rate: ArrayLike) -> Floats:
    """λ = spread / (1 - R). For premiums paid continuously it is exact at any maturity and interest rate.

    Both arguments are fractions, and λ is a rate a year. They broadcast, and NaN gives NaN.
    """
    spreads, recovery = as_floats(spread, recovery_rate)
    return spreads / (1 - recovery)


def reduced_form_debt(
    spread: ArrayLike, recovery_rate: ArrayLike, face_value: ArrayLike, rate: ArrayLike, maturity: ArrayLike
) -> RiskyDebt:
    """The default probability and debt value that a CDS spread implies (Duffie and Singleton, 1999).

        λ = spread / (1 - R)        pd = 1 - e^(-λT)        debt value = X e^(-(r + spread) T)

    The hazard λ is constant, and the debt yields the CDS spread. Only `debt_value` needs X and r.

    Args:
        spread: The CDS spread, as a fraction: 0.01 is 100 bp.
        recovery_rate: R, the share of the debt's market value that is recovered, below 1.
        face_value: X, in money.
        rate: r, the continuously compounded risk-free rate, as a fraction.
        maturity: T, in years.

    Returns:
        A `RiskyDebt` in the shape to which the arguments broadcast. NaN gives NaN in what depends on it.
    """
    spreads, recovery, face, rates, years = as_floats(spread, recovery_rate, face_value, rate, maturity)
    hazard = constant_hazard(spreads, recovery)
    return RiskyDebt(
        pd=-np.expm1(-hazard * years),
        survival=np.exp(-hazard * years),
        debt_value=face * np.exp(-(rates + spreads) * years),
        spread=spreads,
        expected_loss=-np.expm1(-spreads * years),
        recovery_rate=np.where(np.isnan(spreads), np.nan, recovery),
        hazard_rate=hazard,
    )


def piecewise_survival(maturities: ArrayLike, hazards: ArrayLike) -> Floats:
    """The probability of surviving to each maturity: exp(-sum of hazard x years).

    Args:
        maturities: Years, above zero and rising, or else `ValueError` is raised.
        hazards: Default intensities a year, as (..., maturities). Hazard i holds from maturity i - 1 (or now)
            to maturity i.

    Returns:
        An array in the shape of `hazards`. It is NaN from the first missing hazard on.
    """
    return np.exp(-np.cumsum(np.asarray(hazards, dtype=np.float64) * _lengths(maturities), axis=-1))


def par_spreads(maturities: ArrayLike, hazards: ArrayLike, recovery_rate: float, rate: float = 0.0) -> Floats:
    """The CDS spread at each maturity: (1 - R) times the mean hazard, weighted by discounted survival.

    Args:
        maturities, hazards: As in `piecewise_survival`.
        recovery_rate: R, as a fraction.
        rate: The continuously compounded risk-free rate, the same at every maturity.

    Returns:
        Fractions a year, for premiums paid continuously, in the shape of `hazards`. They are NaN from the
        first missing hazard on.
    """
    intensity, lengths = as_floats(hazards, _lengths(maturities))
    decay = (intensity + rate) * lengths
    annuities = np.exp(decay - np.cumsum(decay, axis=-1)) * lengths * scipy.special.exprel(-decay)
    spreads: Floats = (
        (1 - recovery_rate) * np.cumsum(intensity * annuities, axis=-1) / np.cumsum(annuities, axis=-1)
    )
    return spreads


def piecewise_hazards(
    maturities: ArrayLike, spreads: ArrayLike, recovery_rate: float, rate: float = 0.0
) -> Floats:
    """Bootstrap hazard rates from one curve of CDS quotes: the inverse of `par_spreads`.

    Args:
        maturities: Years, above zero and rising, or else `ValueError` is raised.
        spreads: The quote at each maturity, as a fraction: 0.01 is 100 bp.
        recovery_rate, rate: As in `par_spreads`.

    Returns:
        The hazard a year between each maturity and the one before. It is NaN from the first quote that is
        missing or that no hazard can match, as when the curve falls too steeply.
    """
    from scipy.optimize import brentq  # slow to import, and no run of the pipeline needs it

    years, quotes = as_floats(maturities, spreads)
    hazards = np.full(len(_lengths(years)), np.nan)

    def miss(hazard: float, piece: int) -> float:
        curve = par_spreads(years[: piece + 1], [*hazards[:piece], hazard], recovery_rate, rate)
        return float(curve[-1] - quotes[piece])

    for piece in range(len(hazards)):
        at_zero = miss(0, piece)
        if not at_zero <= 1e-15 < miss(LARGEST_HAZARD, piece):
            break
        hazards[piece] = brentq(miss, 0, LARGEST_HAZARD, args=(piece,), xtol=1e-15) if at_zero < 0 else 0
    return hazards


def _lengths(maturities: ArrayLike) -> Floats:
    lengths = np.diff(np.asarray(maturities, dtype=np.float64), prepend=0)
    if not (lengths > 0).all():
        raise ValueError("maturities must be above zero and rising")
    return lengths
