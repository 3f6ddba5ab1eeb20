"""Duan's transformed-data maximum likelihood estimate of asset value and volatility."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.credit import asset_kernel
from riskmodels.credit.equity_windows import DEFAULT_OPTIONS, EquityWindows, FitOptions, fit_windows
from riskmodels.status import Flags, Statuses


@dataclass(frozen=True)
class MleFit:
    """One entry a window, NaN unless its status is OK. `drift` is mu in dV/V = mu dt + s dW."""

    asset_value: Floats
    asset_vol: Floats
    drift: Floats
    dd: Floats
    asset_vol_se: Floats
    asset_vol_lower: Floats
    asset_vol_upper: Floats
    dd_lower: Floats
    dd_upper: Floats
    status: Statuses
    flags: Flags


def mle(windows: EquityWindows, options: FitOptions = DEFAULT_OPTIONS, *, confidence: float = 0.95) -> MleFit:
    """The mu and s that make the equity path most likely, and dd = d2 on each window's last day.

    With V(s) the assets implied by each day's equity, R their n log returns and h the step, the
    log-likelihood is, up to a constant and summing over all days but the first,

        -n ln s - sum (R - (mu - s^2/2) h)^2 / (2 s^2 h) - sum ln V - sum ln N(d1).

    The standard error comes from its curvature, with mu profiled out. The interval for s is symmetric
    in ln s. As d2 falls steadily with s and does not involve mu, its values at the two ends are an
    interval for dd with the same coverage.

    The intervals measure sampling error under the model's normal returns and constant volatility.
    Real returns have fat tails, so the real uncertainty is wider.

    `windows` and `options` are as in `iterative`, and `confidence` is the coverage of the intervals.
    """
    if not 0 < confidence < 1:
        raise ValueError("confidence must be between 0 and 1")
    z = NormalDist().inv_cdf(0.5 + confidence / 2)
    asset_value, figures, status, flags = fit_windows(windows, options, likelihood=True, z=z)
    asset_vol, log_error = figures[:, asset_kernel.ASSET_VOL], figures[:, asset_kernel.LOG_VOL_SE]
    return MleFit(
        asset_value=asset_value,
        asset_vol=asset_vol,
        drift=figures[:, asset_kernel.DRIFT],
        dd=figures[:, asset_kernel.DD],
        asset_vol_se=asset_vol * log_error,
        asset_vol_lower=asset_vol * np.exp(-z * log_error),
        asset_vol_upper=asset_vol * np.exp(z * log_error),
        dd_lower=figures[:, asset_kernel.DD_LOWER],
        dd_upper=figures[:, asset_kernel.DD_UPPER],
        status=status,
        flags=flags,
    )
