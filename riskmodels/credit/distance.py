"""Distance to default and the probabilities that follow from it. Arguments broadcast; NaN gives NaN."""

import numpy as np
import scipy  # It loads `special` on first use, and the settings import this module.
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, as_floats


def distance_to_default(
    asset_value: ArrayLike,
    asset_vol: ArrayLike,
    default_point: ArrayLike,
    drift: ArrayLike,
    horizon: ArrayLike = 1.0,
) -> Floats:
    """Standard deviations between assets and the default point: d2 = (ln(V/X) + (drift - s²/2) T) / (s √T).

    The arguments broadcast, and NaN gives NaN.

    Args:
        asset_value: V, in money.
        asset_vol: s, a fraction a year.
        default_point: X, in the unit of V.
        drift: The assets' growth a year. With the risk-free rate, the distance is risk-neutral.
        horizon: T, in years.
    """
    value, vol, strike, growth, years = as_floats(asset_value, asset_vol, default_point, drift, horizon)
    with np.errstate(divide="ignore", invalid="ignore"):
        return (np.log(value / strike) + (growth - vol**2 / 2) * years) / (vol * np.sqrt(years))


def default_probability(dd: ArrayLike) -> Floats:
    """pd = N(-dd), as a fraction in the shape of `dd`. NaN gives NaN.

    It keeps full relative accuracy until it underflows near dd = 38.
    """
    return scipy.special.ndtr(-np.asarray(dd, dtype=np.float64))


def logit_probability(dd: ArrayLike) -> Floats:
    """1 / (1 + e^dd): a probability with heavier tails than N(-dd), in the shape of `dd`. NaN gives NaN."""
    return scipy.special.expit(-np.asarray(dd, dtype=np.float64))
