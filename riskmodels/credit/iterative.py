"""The iterative (Vassalou-Xing) estimate of asset value and volatility."""

from dataclasses import dataclass

from riskmodels.arrays import Floats
from riskmodels.credit import asset_kernel
from riskmodels.credit.equity_windows import DEFAULT_OPTIONS, EquityWindows, FitOptions, fit_windows
from riskmodels.status import Flags, Statuses


@dataclass(frozen=True)
class IterativeFit:
    """One entry a window, NaN unless its status is OK. `drift` is mu in dV/V = mu dt + s dW."""

    asset_value: Floats
    asset_vol: Floats
    drift: Floats
    dd: Floats
    status: Statuses
    flags: Flags


def iterative(windows: EquityWindows, options: FitOptions = DEFAULT_OPTIONS) -> IterativeFit:
    """The asset volatility s that reproduces itself, and dd = d2 on each window's last day.

    Each day's E = V N(d1) - F e^(-rT) N(d2) is inverted for V(s), and s solves

        s = sd(log returns of V(s)) / sqrt(step),

    with the sample standard deviation (n - 1). The fixed point is found by a bracketing solver,
    because repeated substitution slows to a crawl for a bank near default.

    Build `windows` with `EquityWindows.single` or `EquityWindows.rolling`. The result has one entry a window.
    A missing or non-positive value in a window is INVALID_INPUT, and `FitOptions` sets the other limits.
    """
    asset_value, figures, status, flags = fit_windows(windows, options, likelihood=False)
    return IterativeFit(
        asset_value=asset_value,
        asset_vol=figures[:, asset_kernel.ASSET_VOL],
        drift=figures[:, asset_kernel.DRIFT],
        dd=figures[:, asset_kernel.DD],
        status=status,
        flags=flags,
    )
