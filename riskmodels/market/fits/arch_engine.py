"""Volatility models fitted by the `arch` package, one window at a time."""

import threading
import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from arch.univariate import ARX, EGARCH, GARCH, Normal, StudentsT

from riskmodels.arrays import Floats
from riskmodels.market.options import MIN_GARCH_RETURNS

Process = Literal["garch", "gjr_garch", "egarch"]

# Warning filters belong to the process, so only one thread at a time may change and restore them.
_WARNINGS_LOCK = threading.Lock()


@dataclass(frozen=True)
class ArchFit:
    """The next day's mean and volatility in the returns' unit, with the fit's standardised residuals."""

    next_mean: float
    next_vol: float
    dof: float
    residuals: Floats
    at_bound: bool


class _BoundedT(StudentsT):
    def __init__(self, dof_bounds: tuple[float, float]) -> None:
        super().__init__()
        self._dof_bounds = dof_bounds

    def bounds(self, resids: object) -> list[tuple[float, float]]:
        return [self._dof_bounds]


class _StableEgarch(EGARCH):
    """With alpha >= |gamma|, so that no shock lowers the variance more for being larger.

    On a year of returns the free fit often breaks this. Its recursion then amplifies its own errors, and
    the forecast can be ten times too high or too low.
    """

    def constraints(self) -> tuple[Floats, Floats]:
        weights, limits = super().constraints()
        return np.vstack((weights, [0, 1, 1, 0], [0, 1, -1, 0])), np.append(limits, [0, 0])


def fit_with_arch(
    returns: Floats, process: Process, dof_bounds: tuple[float, float] | None = None
) -> ArchFit | None:
    """An AR(1) mean with normal errors, or Student's if `dof_bounds` is given.

    None if the fit fails, or has fewer than 100 returns.
    """
    # arch can report success at its starting values unless the data are of order one.
    unit = float(returns.std())
    if len(returns) < MIN_GARCH_RETURNS or not unit > 0:
        return None
    model = ARX(
        returns / unit,
        lags=1,
        volatility=_StableEgarch(1, 1, 1)
        if process == "egarch"
        else GARCH(1, int(process == "gjr_garch"), 1),
        distribution=_BoundedT(dof_bounds) if dof_bounds else Normal(),
        rescale=False,
    )
    with _WARNINGS_LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            result = model.fit(disp="off", show_warning=False, options={"maxiter": 500})
            forecast = result.forecast(horizon=1, reindex=False)
        except (ValueError, np.linalg.LinAlgError):
            return None
    # Each model contains that of constant variance, so ending below it is a failure reported as success.
    constant_variance = -0.5 * result.nobs * (np.log(2 * np.pi) + 1)
    if result.convergence_flag != 0 or not result.loglikelihood > constant_variance - 1:
        return None

    parameters = np.asarray(result.params)[model.num_params :]
    dof = float(parameters[-1]) if dof_bounds else np.inf
    weights, limits = model.volatility.constraints()
    slack = weights @ parameters[: model.volatility.num_params] - limits
    return ArchFit(
        next_mean=unit * float(forecast.mean.to_numpy()[-1, 0]),
        next_vol=unit * float(np.sqrt(forecast.residual_variance.to_numpy()[-1, 0])),
        dof=dof,
        residuals=np.asarray(result.std_resid)[1:],
        at_bound=bool((slack < 1e-6).any() or (dof_bounds and np.isclose(dof, dof_bounds).any())),
    )
