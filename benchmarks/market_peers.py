"""The market-risk fits as arch, scivol and SciPy do them, and the real windows to compare them on.

The peers get returns in percent, as they fit poorly at the scale of fractions.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from arch import arch_model
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats

from riskmodels.arrays import Floats
from riskmodels.market import VarOptions
from riskmodels.market.fits.extremes import fit_gev, fit_gpd
from riskmodels.market.fits.garch import fit_garch
from riskmodels.market.fits.student import fit_student_t

OPTIONS = VarOptions()


def read_returns(workspace: Path) -> dict[str, pd.Series]:
    """Each bank's daily log returns by date, from the closes in a workspace's CSV and Parquet files."""
    folder = workspace / "feeds" / "prices"
    tables = [pd.read_csv(file, dtype={"bank_id": str}) for file in sorted(folder.glob("*.csv"))]
    tables += [pd.read_parquet(file) for file in sorted(folder.glob("*.parquet"))]
    if not tables:
        raise FileNotFoundError(f"no CSV or Parquet file in {folder}")
    prices = pd.concat(tables)
    return {
        bank: np.log(rows.set_index("date")["close"].sort_index()).diff().iloc[1:]
        for bank, rows in prices.groupby("bank_id")
    }


def sample_windows(returns: dict[str, pd.Series], count: int, seed: int = 1) -> Floats:
    """Windows drawn evenly from all bank-days, in percent."""
    views = [sliding_window_view(series.to_numpy(), OPTIONS.window) for series in returns.values()]
    windows = [window for view in views for window in view]
    chosen = np.random.default_rng(seed).choice(len(windows), count, replace=False)
    return 100 * np.array([windows[i] for i in chosen])


def block_maxima(windows: Floats) -> Floats:
    return (-windows).reshape(*windows.shape[:-1], -1, OPTIONS.block_size).max(axis=-1)


def threshold(windows: Floats) -> Floats:
    return np.quantile(-windows, OPTIONS.threshold_quantile, axis=-1)


def _inside(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


# Each peer gives its log-likelihood, or NaN if its parameters lie outside our bounds.


def arch_garch(window: Floats, dist: str = "normal") -> float:
    model = arch_model(window, mean="AR", lags=1, dist=dist, rescale=False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = model.fit(disp="off", show_warning=False)
        result.forecast(horizon=1)
    _, phi, _, alpha, beta, *dof = result.params
    inside = abs(phi) <= 1 and alpha + beta <= 1 + 1e-6 and all(_inside(v, OPTIONS.dof_bounds) for v in dof)
    return result.loglikelihood if inside else np.nan


def scipy_t(window: Floats) -> float:
    parameters = stats.t.fit(window)
    return -stats.t.nnlf(parameters, window) if _inside(parameters[0], OPTIONS.dof_bounds) else np.nan


def scipy_gev(window: Floats) -> float:
    maxima = block_maxima(window)
    parameters = stats.genextreme.fit(maxima)
    return (
        -stats.genextreme.nnlf(parameters, maxima) if _inside(-parameters[0], OPTIONS.xi_bounds) else np.nan
    )


def scipy_gpd(window: Floats) -> float:
    u = threshold(window)
    excesses = -window[-window > u + 1e-9 * abs(u)] - u
    parameters = stats.genpareto.fit(excesses, floc=0)
    return (
        -stats.genpareto.nnlf(parameters, excesses) if _inside(parameters[0], OPTIONS.xi_bounds) else np.nan
    )


def scivol_garch(window: Floats, student: bool = False, autoregressive: bool = True) -> None:
    """For timing only: scivol starts its recursion differently, so its likelihood is not comparable."""
    import scivol  # in the `bench` extra, which the tests do without

    model = scivol.ARMA(1, 0) + scivol.GARCH(1, 1) if autoregressive else scivol.GARCH(1, 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (model + (scivol.StudentT() if student else scivol.Normal())).fit(window).forecast(1)


@dataclass(frozen=True)
class Reference:
    peer: str
    fit: Callable[[Floats], float]


REFERENCES = {
    "garch": Reference("arch", arch_garch),
    "garch_t": Reference("arch", partial(arch_garch, dist="t")),
    "student_t": Reference("SciPy", scipy_t),
    "gev": Reference("SciPy", scipy_gev),
    "gpd_static": Reference("SciPy", scipy_gpd),
}


def our_log_likelihoods(method: str, windows: Floats) -> Floats:
    """Minus infinity where our fit fails, so that a failure counts as a shortfall."""
    fit = {
        "garch": lambda: fit_garch(windows),
        "garch_t": lambda: fit_garch(windows, "t"),
        "student_t": lambda: fit_student_t(windows),
        "gev": lambda: fit_gev(block_maxima(windows)),
        "gpd_static": lambda: fit_gpd(-windows, threshold(windows)),
    }[method]()
    return np.nan_to_num(fit.log_likelihood, nan=-np.inf)
